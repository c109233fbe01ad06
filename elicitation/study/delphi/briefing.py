"""What experts read before round 1: the briefing and the risk map."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.study.access.people import all_people
from elicitation.study.access.work import OVERSEERS, Role, User, Work, changing, clean_text, reading, revise
from elicitation.study.audit import actions
from elicitation.study.data.cells import cells_in_use
from elicitation.study.delphi.briefing_defaults import SECTIONS, SITUATIONS
from elicitation.study.storage.schema import CellRow
from elicitation.units import return_period

TITLES = {key: title for key, (title, _) in SECTIONS.items()}
MOST_SITUATIONS = 20


class Situation(NamedTuple):
    hazard: str
    event: str
    impact: str

    @property
    def sentence(self) -> str:
        parts = ((self.event, ""), (self.hazard, "Cause: "), (self.impact, "Cost: "))
        return " ".join(f"{label}{text.rstrip('.')}." for text, label in parts if text)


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


def situations_of(row: CellRow) -> tuple[Situation, ...]:
    usual = [SITUATIONS[row.category]] if row.category in SITUATIONS else []
    return tuple(Situation(*texts) for texts in (usual if row.situations is None else row.situations))


def get_briefing(user: User, study_id: int, expert_id: int | None = None) -> Briefing:
    """For an expert, the risk map holds their own risks only."""
    with reading(user, study_id, {*OVERSEERS, Role.EXPERT}) as work:
        cells = cells_in_use(work)
        if expert_id := work.participant_id if work.role is Role.EXPERT else expert_id:
            profile = all_people(work)[work.acting_as(expert_id, Role.EXPERT)[0].id].profile
            cells = [cell for cell in cells if profile.answers_for(cell)]
        rows = {row.id: row for row in work.rows(CellRow)}
        risks = [MappedRisk(cell.id, cell.name, situations_of(rows[cell.id]), cell.revision) for cell in cells]
        section = work.section("briefing")
        return Briefing(
            _default_texts(work) | (section.body if section else {}), risks, section.revision if section else 0
        )


def _default_texts(work: Work) -> dict[str, str]:
    words = {"period": work.period, "currency": work.study.currency, "return_period": return_period(work.study.level)}
    return {key: text.format(**words) for key, (_, text) in SECTIONS.items()}


def save_briefing(user: User, study_id: int, revision: int, texts: Mapping[str, str]) -> None:
    """Only what differs from the default is stored, so the rest follows a later change of period or currency."""
    with changing(user, study_id, actions.BRIEFING_SAVED) as work:
        defaults = _default_texts(work)
        cleaned = {key: clean_text(texts[key], f'"{title}"') for key, title in TITLES.items() if key in texts}
        work.save_section("briefing", {key: text for key, text in cleaned.items() if text != defaults[key]}, revision)


def save_situations(user: User, study_id: int, cell_id: int, revision: int, situations: Sequence[Situation]) -> None:
    with changing(user, study_id, actions.RISK_MAP_CHANGED) as work:
        rows = [[clean_text(text, "A risk situation") for text in situation] for situation in situations]
        rows = [row for row in rows if any(row)]
        if len(rows) > MOST_SITUATIONS:
            raise InputError(f"A risk holds {MOST_SITUATIONS} situations at most. Keep the main ones.")
        revise(work.row(CellRow, cell_id), revision, situations=rows)
