"""The grid in which paper answers are typed or pasted. Until saved, they are the facilitator's drafts."""

from collections.abc import Mapping
from dataclasses import dataclass

from elicitation import limits
from elicitation.study.access.work import FACILITATOR, User, reading, scribbling
from elicitation.study.delphi import boxes
from elicitation.study.delphi.asking import asked_about
from elicitation.study.delphi.blanks import calibration_first, open_seats
from elicitation.study.delphi.drafts import AnswerDraft, amend_draft, drafts_of
from elicitation.study.delphi.entered import Written, fingerprint
from elicitation.study.delphi.tally import Tally
from elicitation.study.storage.schema import CellRow, ParticipantRow

# Far more than can be saved, so that a text which is too long is refused by name, and kept while it is shortened.
_LONGEST, _LONGEST_FIGURE = {boxes.ARGUMENT: 10 * limits.TEXT_CHARACTERS}, 1_000


@dataclass(frozen=True)
class PaperRow:
    """`asked` are the boxes that this risk has, and `answered` says that the round has the expert's word on it."""

    expert: str
    risk: str
    entry: Written
    asked: tuple[str, ...]
    answered: bool


@dataclass(frozen=True)
class PaperGrid:
    rows: list[PaperRow]
    warnings: list[str]

    @property
    def columns(self) -> list[str]:
        return sorted({box for row in self.rows for box in row.asked}, key=boxes.place)

    @property
    def experts(self) -> dict[int, str]:
        return {row.entry.expert_id: row.expert for row in self.rows}


def _part(round_number: int) -> str:
    """Of a draft's widgets. What was typed for one round must not turn up in the next."""
    return f"paper-{round_number}"


def get_grid(user: User, study_id: int) -> PaperGrid:
    """A row for each expert and each of their open risks."""
    with reading(user, study_id, FACILITATOR) as work:
        tally, rows = Tally(work), []
        seats = open_seats(work, tally)
        asked: dict[int, tuple[str, ...]] = {}
        for person, theirs in seats.open:
            drafts = drafts_of(work, person.id)
            for cell, round_ in theirs:
                if cell.id not in asked:
                    asked[cell.id] = (*boxes.figure_boxes(asked_about(cell, round_)), boxes.INSTEAD, boxes.ARGUMENT)
                texts = drafts.get(cell.id, AnswerDraft()).widgets.get(_part(round_.number), {})
                answered = bool(fingerprint(tally.answers(round_, cell.id).get(person.id)))
                entry = Written(person.id, cell.id, round_.number, texts)
                rows.append(PaperRow(person.name, cell.name, entry, asked[cell.id], answered))
        return PaperGrid(rows, [calibration_first(name) for name in seats.calibrating])


def keep_typed(user: User, study_id: int, typed: Mapping[tuple[int, int, int], Mapping[str, str]]) -> None:
    """Change some boxes of the grid, by expert, risk and the round's number. It records no answer."""
    with scribbling(user, study_id, FACILITATOR) as work:
        people, cells = ({row.id for row in work.rows(table)} for table in (ParticipantRow, CellRow))
        for (expert_id, cell_id, round_number), texts in typed.items():
            if expert_id in people and cell_id in cells:  # one that has gone meanwhile must not hold up the others
                widgets, part = drafts_of(work, expert_id).get(cell_id, AnswerDraft()).widgets, _part(round_number)
                merged = {**widgets.get(part, {}), **texts}
                kept = {box: text[: _LONGEST.get(box, _LONGEST_FIGURE)] for box, text in merged.items() if text}
                amend_draft(work, expert_id, cell_id, widgets={**widgets, part: kept})
