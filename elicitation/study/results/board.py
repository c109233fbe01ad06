"""What the facilitator puts before the board: the decision that is asked, and the arguments that are quoted."""

import hashlib
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elicitation import limits
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.study.access.veil import Veil
from elicitation.study.access.work import User, Work, changing, clean_text, reading
from elicitation.study.audit import actions
from elicitation.study.delphi.tally import RoundOutcome
from elicitation.study.results.management import body_beside
from elicitation.study.storage.schema import ResultRow
from elicitation.taxonomy import CellKey

_KIND = "board"


class Quote(NamedTuple):
    """An argument that may be quoted. It is stored as its `mark`, so that the trail gets no second copy of it."""

    risk: CellKey
    text: str
    mark: str


@dataclass(frozen=True)
class BoardWords:
    """`arguments` are all that may be quoted, the latest of each risk first. `marks` are those that were picked."""

    decision: str
    arguments: tuple[Quote, ...]
    marks: tuple[str, ...]

    @property
    def quotes(self) -> list[Quote]:
        by_mark = {one.mark: one for one in self.arguments}
        return [by_mark[mark] for mark in self.marks if mark in by_mark]


def quotable(outcomes: Mapping[CellKey, Sequence[RoundOutcome]], veil: Veil) -> tuple[Quote, ...]:
    """Each argument once. `outcomes` are not veiled yet, and are only of rounds with enough answers to be anonymous."""
    found: dict[str, Quote] = {}
    for key, rounds in outcomes.items():
        for outcome in reversed(rounds):
            # In the order of what is shown, or a name that the veil took out would show in it.
            for shown in sorted(map(veil.text, outcome.arguments)):
                found.setdefault(_mark(shown), Quote(veil.over(key), shown, _mark(shown)))
    return tuple(found.values())


def _mark(shown: str) -> str:
    """Without what stands for a name, so that it is the same in every language, and after an erasure."""
    return hashlib.sha256(re.sub(r"\[[^\]]*\]", "", shown).encode(errors="replace")).hexdigest()[:16]


def board_words(work: Work, result: ResultRow | None, arguments: tuple[Quote, ...], veil: Veil) -> BoardWords:
    """Those of a validated version, as they last stood with it, or else today's."""
    body = body_beside(work, result, _KIND, actions.BOARD_WORDS_SET)
    return BoardWords(veil.text(body.get("decision", "")), arguments, tuple(body.get("quotes", ())))


def get_board_form(user: User, study_id: int) -> tuple[str, int]:
    """The decision as it was typed, and the revision that changing it or the quotes needs."""
    with reading(user, study_id) as work:
        section = work.section(_KIND)
        return (section.body["decision"], section.revision) if section else ("", 0)


def save_board_words(user: User, study_id: int, revision: int, decision: str, marks: Sequence[str]) -> None:
    """They are no part of what an evaluator signs, so they can change while the study is frozen."""
    with changing(user, study_id, actions.BOARD_WORDS_SET, even_if_frozen=True) as work:
        if len(marks) > limits.QUOTES:
            raise InputError(
                Message("too-many-quotes", "A slide has room for {most} quotes. Pick fewer.", most=limits.QUOTES)
            )
        decision = clean_text(decision, Phrase("The decision"), limits.DECISION_CHARACTERS)
        work.save_section(_KIND, {"decision": decision, "quotes": list(marks)}, revision)
