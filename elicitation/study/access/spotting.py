"""Finds people's names in a text, however they are spaced, accented or ordered."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from elicitation.characters import legible
from elicitation.taxonomy import BUSINESS_LINES, CATEGORIES

Span = tuple[int, int]
_Words = tuple[str, ...]

# Scripts that put no space between words, so that each sign counts as one.
_UNSPACED = re.compile("[\u0e00-\u0e7f\u3040-\u30ff\u3400-\u9fff]")
# What parts a name from a unit, a post or the first name.
_PARTING = re.compile(r"[()\[\],;/]|\s[-–—]\s")
# Letters whose stroke or ligature Unicode does not take apart.
_PLAIN = str.maketrans({"ø": "o", "ł": "l", "ı": "i", "đ": "d", "ð": "d", "æ": "ae", "œ": "oe", "þ": "th", "ħ": "h"})
# With one of these, it is a post or a unit, and its single words are everybody's.
# untranslated: what is sought, in English and French
_POST_WORDS = (
    "the of for and et head chief officer manager director lead deputy senior analyst auditor controller member "
    "secretary chair president expert evaluator viewer facilitator placeholder committee board team unit group "
    "department division office branch bank risk audit compliance finance legal operations payments security treasury "
    "management business directeur directrice direction responsable chef comite conseil service equipe agence banque "
    "risque risques evaluateur evaluatrice experte"
)
_OF_POSTS = frozenset(_POST_WORDS.split())
# What ends a sentence may stand inside a name too, as in "J. Smith", so only a long gap parts two words.
_MOST_MARKS = 2
_SHORTEST_PART = 2
_WITH_APOSTROPHE = re.compile(r"\w+['’]\w+")
# Names that far more often begin a sentence, or give a date.
# untranslated: what is sought
_EVERYDAY_WORDS = "al an de do du el he la le ma on so to will march april may june august"
_EVERYDAY = frozenset(_EVERYDAY_WORDS.split())


class _Word(NamedTuple):
    folded: str
    start: int
    end: int
    small: bool


def _unseen(sign: str) -> bool:
    """Accents that stand apart, soft hyphens, joiners, marks of direction, and what the pack would drop."""
    return unicodedata.category(sign) in ("Mn", "Mc", "Me", "Cf") or sign == "\u0640" or not legible(sign)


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
    return (
        "".join(sign for sign in unicodedata.normalize("NFKD", word.casefold()) if not _unseen(sign))
        .casefold()
        .translate(_PLAIN)
    )


def _folded(text: str) -> _Words:
    return tuple(word.folded for word in _words(text))


_BASEL = [_folded(label) for label in (*CATEGORIES, *BUSINESS_LINES)]


def _whole_forms(name: str) -> Iterator[tuple[_Words, bool]]:
    """The ways in which all of a name may be written, and whether each counts only with a capital."""
    first, *others = _PARTING.split(name)
    beside = [piece for piece in others if len(_words(piece)) > 1 and _OF_POSTS.isdisjoint(_folded(piece))]
    for written in {name, first, name.rstrip("0123456789 ") if len(_words(name)) > 2 else name, *beside}:
        words, whole = _words(written), _folded(written)
        if any(sign.isalpha() for sign in written):
            # Or "Will" would take "will" with it.
            yield whole, len(words) == 1 and not words[0].small
        if len(words) > 1 and any(word.isalpha() for word in whole):
            turns = (0, 1, -1) if all(word.isalpha() for word in whole) else (0,)
            for turned in (whole[cut:] + whole[:cut] for cut in turns):
                yield from ((turned, False), (("".join(turned),), False))


def _single_words(name: str) -> Iterator[tuple[_Words, bool]]:
    """A first or a family name, but no particle such as "van"."""
    for piece in _PARTING.split(name):
        if _OF_POSTS.isdisjoint(_folded(piece)):
            named = (word.folded for word in _words(piece) if not word.small or name.islower())
            yield from (((x,), True) for x in named if x.isalpha() and len(x) >= _SHORTEST_PART and x not in _EVERYDAY)
            yield from ((_folded(word), False) for word in _WITH_APOSTROPHE.findall(piece))


class Spotter:
    """`addresses` count only whole. What is `common`, such as a risk's name, is nobody's, and nor is a word of it.

    With `whole_only`, a first or a family name alone is left.
    """

    def __init__(
        self, names: Iterable[str], addresses: Iterable[str] = (), common: Iterable[str] = (), whole_only: bool = False
    ) -> None:
        labels = set(map(_folded, common))
        nobodys = labels | {(word,) for label in labels for word in label}
        nobodys |= {label[start:end] for label in _BASEL for start, end in combinations(range(len(label) + 1), 2)}
        kinds = (_whole_forms,) if whole_only else (_whole_forms, _single_words)
        forms = [form for name in names for kind in kinds for form in kind(name)]
        forms += [(_folded(address), False) for address in addresses]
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
