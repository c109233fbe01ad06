"""Finds people's names in a text, however they are spaced, accented or ordered."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

Span = tuple[int, int]
_Words = tuple[str, ...]

# Scripts that put no space between words, so that each sign counts as one.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]")
# A unit after a name, as a namesake has.
_UNIT = re.compile(r"\s*[(\[,;/]|\s[-–—]\s")
# What ends a sentence may stand inside a name too, as in "J. Smith", so only a long gap parts two words.
_MOST_MARKS = 2
_SHORTEST_PART = 3


class _Word(NamedTuple):
    folded: str
    start: int
    end: int
    small: bool


def _unseen(sign: str) -> bool:
    """Accents that stand apart, soft hyphens, joiners and marks of direction."""
    return unicodedata.category(sign) in ("Mn", "Mc", "Me", "Cf") or sign == "\u0640"


def _words(text: str) -> list[_Word]:
    spans: list[list[int]] = []
    inside = False
    for place, sign in enumerate(text):
        if _unseen(sign):
            if inside:
                spans[-1][1] = place + 1
        elif alone := _UNSPACED.match(sign):
            spans.append([place, place + 1])
            inside = not alone
        elif sign.isalnum():
            if not inside:
                spans.append([place, place])
            spans[-1][1], inside = place + 1, True
        else:
            inside = False
    return [_Word(_fold(text[start:end]), start, end, text[start].islower()) for start, end in spans]


def _fold(word: str) -> str:
    if word.isascii():
        return word.lower()
    return "".join(sign for sign in unicodedata.normalize("NFKD", word.casefold()) if not _unseen(sign)).casefold()


def _folded(text: str) -> _Words:
    return tuple(word.folded for word in _words(text))


def _forms(name: str) -> Iterator[tuple[_Words, bool]]:
    """The ways in which a name may be written, and whether each counts only with a capital."""
    own = _UNIT.split(name, maxsplit=1)[0]
    for written in {name, own}:
        words = _words(written)
        whole = tuple(word.folded for word in words)
        if not any(sign.isalpha() for sign in written):
            continue
        # Or "Will" would take "will" with it.
        yield whole, len(words) == 1 and not words[0].small
        if len(words) > 1:
            yield ("".join(whole),), False
        # "Smith, Ann" is all name, and "Ann Smith (Payments)" is not.
        if len(words) > 1 and all(word.isalpha() for word in whole) and (written == own or " " not in own):
            yield from ((whole[cut:] + whole[:cut], False) for cut in (1, -1))
            # "Head of payments" is a post, and its words are everybody's.
            if not any(word.small and word.folded in ("of", "for", "des", "and", "et") for word in words):
                yield from (((x.folded,), True) for x in words if not x.small and len(x.folded) >= _SHORTEST_PART)


class Spotter:
    """`addresses` count only whole. What is `common`, such as a risk's name, is nobody's, and nor is a word of it."""

    def __init__(self, names: Iterable[str], addresses: Iterable[str] = (), common: Iterable[str] = ()) -> None:
        labels = set(map(_folded, common))
        nobodys = labels | {(word,) for label in labels for word in label}
        forms = [form for name in names for form in _forms(name)] + [(_folded(one), False) for one in addresses]
        self._needs_capital: dict[_Words, bool] = {}
        for words, capital in forms:
            if words and words not in nobodys:
                self._needs_capital[words] = capital and self._needs_capital.get(words, True)
        self._lengths = sorted({len(words) for words in self._needs_capital}, reverse=True)
        self._first = {words[0] for words in self._needs_capital}

    def spans(self, text: str) -> list[Span]:
        """Where the names stand."""
        words = _words(text) if self._first else []
        found = (self._longest(text, words, place) for place, word in enumerate(words) if word.folded in self._first)
        return [span for span in found if span]

    def _longest(self, text: str, words: Sequence[_Word], place: int) -> Span | None:
        for length in self._lengths:
            run = words[place : place + length]
            capital = self._needs_capital.get(tuple(word.folded for word in run))
            gaps = ("".join(text[one.end : other.start].split()) for one, other in pairwise(run))
            if capital is not None and not (capital and run[0].small) and all(len(gap) <= _MOST_MARKS for gap in gaps):
                return run[0].start, run[-1].end
        return None


def replaced(text: str, spans: Iterable[Sequence[int]], stand_in: str) -> str:
    """The text with one stand-in for each run of these spans."""
    pieces: list[str] = []
    done = 0
    for start, end in sorted(map(tuple, spans)):
        if not pieces or text[done:start].strip():
            pieces += [text[done:start], stand_in]
        done = max(done, end)
    return "".join(pieces) + text[done:]
