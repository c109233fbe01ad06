"""What experts read before round 1: the briefing and the risk map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.language import ENGLISH, Message, Phrase, quoted, restore, sentences, store, word
from elicitation.study.access.people import all_people
from elicitation.study.access.veil import as_allowed, veiled
from elicitation.study.access.work import OVERSEERS, Role, User, Work, changing, clean_text, reading, revise
from elicitation.study.audit import actions
from elicitation.study.data.cells import cells_in_use
from elicitation.study.delphi.briefing_defaults import SITUATIONS, TITLES, default_texts
from elicitation.study.storage.schema import CellRow

MOST_SITUATIONS = 20


class Situation(NamedTuple):
    """One way in which a risk comes about. Each part is the facilitator's text, or a default that can be worded."""

    hazard: str
    event: str
    impact: str

    @property
    def sentence(self) -> str:
        hazard, event, impact = (text.rstrip(".") if text.endswith(".") else text for text in self)
        return sentences(
            self.event and Message("situation-event", "{event}.", event=event),
            self.hazard and Message("situation-hazard", "Cause: {hazard}.", hazard=hazard),
            self.impact and Message("situation-impact", "Cost: {impact}.", impact=impact),
        )


@dataclass(frozen=True)
class MappedRisk:
    cell_id: int
    name: str
    situations: tuple[Situation, ...]
    revision: int


@dataclass(frozen=True)
class Briefing:
    texts: dict[str, str]
    risks: list[MappedRisk]
    revision: int


def _usual_situations(row: CellRow) -> list[tuple[str, str, str]]:
    return [SITUATIONS[row.category]] if row.category in SITUATIONS else []


def situations_of(row: CellRow) -> tuple[Situation, ...]:
    """A risk's situations: its category's usual one, until the facilitator changes that."""
    listed = _usual_situations(row) if row.situations is None else row.situations
    return tuple(Situation(*map(restore, texts)) for texts in listed)


def get_briefing(user: User, study_id: int, expert_id: int | None = None, as_written: bool = False) -> Briefing:
    """The briefing and the risk map, with defaults where nothing was written. An expert gets their own risks only.

    It is as experts read it, with no names, unless a facilitator asks for it `as_written`.
    """
    with reading(user, study_id, {*OVERSEERS, Role.EXPERT}) as work:
        cells = cells_in_use(work)
        if expert_id := work.participant_id if work.role is Role.EXPERT else expert_id:
            profile = all_people(work)[work.acting_as(expert_id, Role.EXPERT)[0].id].profile
            cells = [cell for cell in cells if profile.answers_for(cell)]
        rows = {row.id: row for row in work.rows(CellRow)}
        risks = [MappedRisk(cell.id, cell.name, situations_of(rows[cell.id]), cell.revision) for cell in cells]
        section = work.section("briefing")
        texts = _default_texts(work) | (section.body if section else {})
        return (as_allowed if as_written else veiled)(work, Briefing(texts, risks, section.revision if section else 0))


def _default_texts(work: Work) -> dict[str, str]:
    return default_texts(work.period, work.study.currency, work.study.level)


def _is_default(text: str, default: str) -> bool:
    """Whether a form sent back the default, in the writer's language or in English."""
    return text in (word(default), word(default, ENGLISH))


def save_briefing(user: User, study_id: int, revision: int, texts: Mapping[str, str]) -> None:
    """Save the sections that differ from their default.

    The rest follows each reader's language, and a later change of period or currency.
    """
    with changing(user, study_id, actions.BRIEFING_SAVED) as work:
        defaults = _default_texts(work)
        cleaned = {key: clean_text(texts[key], quoted(title)) for key, title in TITLES.items() if key in texts}
        own = {key: text for key, text in cleaned.items() if not _is_default(text, defaults[key])}
        work.save_section("briefing", own, revision)


def save_situations(user: User, study_id: int, cell_id: int, revision: int, situations: Sequence[Situation]) -> None:
    """Replace a risk's situations, without the empty ones. A part left at its default can still be translated."""
    with changing(user, study_id, actions.RISK_MAP_CHANGED) as work:
        what = Phrase("A risk situation")
        typed = [tuple(clean_text(text, what) for text in situation) for situation in situations]
        typed = [texts for texts in typed if any(texts)]
        if len(typed) > MOST_SITUATIONS:
            raise InputError(
                Message(
                    "too-many-situations",
                    "A risk holds {most} situations at most. Keep the main ones.",
                    most=MOST_SITUATIONS,
                )
            )
        row = work.row(CellRow, cell_id)
        usual = _usual_situations(row)
        defaults = usual[0] if usual else ("", "", "")
        kept = [
            tuple(
                default if _is_default(text, default) else text for text, default in zip(texts, defaults, strict=True)
            )
            for texts in typed
        ]
        stored = [[store(text) for text in texts] for texts in kept]
        revise(row, revision, situations=None if usual and kept == usual else stored)
