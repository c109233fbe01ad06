"""Closing a round, for all its risks or for some, and undoing that. It checks no access itself."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import select

from elicitation.study.access.people import all_people, profile_of
from elicitation.study.access.work import Work
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.asking import asked_about
from elicitation.study.delphi.tally import Status, Tally, take_over
from elicitation.study.storage.schema import AnswerRow, AuditRow, DraftRow, ParticipantRow, RoundRow

# An expert's number, and a cell that they are asked about.
Seats = list[tuple[int, StudyCell]]
# What is left of an answer that the closing had added.
_EMPTIED = dict.fromkeys(("frequency", "mean_annual_loss", "kind", "stated", "detail", "largest_loss", "medium")) | {
    "status": Status.WAITING.value,
    "argument": "",
    "in_room": False,
    "carried_over": False,
}


@dataclass(frozen=True)
class Missing:
    """The names of those who have not finished. It says nothing of what they answered."""

    not_started: list[str]
    part_way: list[str]
    in_mid_answer: list[str]


def seats_for(work: Work, cells: Sequence[StudyCell]) -> Seats:
    """Each expert with each of their cells."""
    profiles = {row.id: profile_of(row) for row in work.rows(ParticipantRow, ~ParticipantRow.removed)}
    return [(i, cell) for i, profile in profiles.items() for cell in cells if profile.answers_for(cell)]


def missing_from(work: Work, tally: Tally, round_: RoundRow, cells: Sequence[StudyCell]) -> Missing:
    """Someone is in mid-answer who has typed or simulated figures on a risk, and not accepted them."""
    drafts = work.session.scalars(select(DraftRow).where(DraftRow.cell_id.in_([cell.id for cell in cells])))
    typed = {(row.expert_id, row.cell_id): row.body for row in drafts}
    begun, done, waited_for = set[int](), set[int](), set[int]()
    for expert_id, cell in seats_for(work, cells):
        answer, draft = tally.answers(round_, cell.id).get(expert_id), typed.get((expert_id, cell.id), {})
        finished = answer is not None and answer.status in (Status.ACCEPTED, Status.DECLINED)
        (done if finished else waited_for).add(expert_id)
        under_review = answer is not None and any(one.outcome is None for one in answer.simulations[-1:])
        if under_review or draft.get("retyping") == round_.id or (draft.get("fields") and not finished):
            begun.add(expert_id)
    people = all_people(work)
    groups = (waited_for - done - begun, (waited_for & done) - begun, begun)
    return Missing(*([people[i].name for i in sorted(group)] for group in groups))


def settle(work: Work, tally: Tally, round_: RoundRow, cells: Sequence[StudyCell]) -> None:
    """Make these cells' answers final: drop those of experts no longer asked, and carry over the skipped ones."""
    seats = seats_for(work, cells)
    still_asked = {(expert_id, cell.id) for expert_id, cell in seats}
    for given in (answer for cell in cells for answer in tally.accepted(round_, cell.id)):
        if (given.expert_id, given.cell_id) not in still_asked:
            given.status = Status.WITHDRAWN.value
    carry_over(work, tally, round_, seats)


def carry_over(work: Work, tally: Tally, round_: RoundRow, seats: Seats) -> None:
    for expert_id, cell in seats:
        answer = tally.answers(round_, cell.id).get(expert_id)
        last = tally.last_word(cell.id, expert_id)
        if last and (answer is None or answer.status in (Status.WAITING, Status.REVIEWING)):
            answer = answer or AnswerRow(round_id=round_.id, expert_id=expert_id, cell_id=cell.id)
            take_over(answer, last, asked_about(cell, round_))
            answer.carried_over = True
            work.session.add(answer)


def feedback_is_held(tally: Tally) -> bool:
    """Whether the last round's closing can be undone, so that its feedback goes to no expert unasked.

    An earlier release showed the feedback at once. It left `closed_cells` at None, where closing now makes it empty.
    """
    last = tally.rounds[-1] if tally.rounds else None
    return bool(last and last.closed_at and last.closed_cells == [] and not last.seen_at and last.conclusion is None)


def undoable(work: Work, tally: Tally) -> AuditRow | None:
    """The last closing while its feedback is held, unless an import has since given its rows other numbers."""
    if not feedback_is_held(tally):
        return None
    wanted = AuditRow.action.in_(actions.forms(actions.ROUND_CLOSED, actions.STUDY_IMPORTED))
    query = select(AuditRow).where(AuditRow.study_id == work.study.id, wanted).order_by(AuditRow.id.desc()).limit(1)
    entry = work.session.scalar(query)
    return entry if entry and entry.action in actions.forms(actions.ROUND_CLOSED) else None


def unsettle(work: Work, entry: AuditRow) -> None:
    """Put the answers back as they were before this closing. The trail's replay needs every row to stay."""
    for change in (one for one in entry.changes if one["table"] == AnswerRow.__tablename__):
        answer = work.session.get_one(AnswerRow, change["id"])
        for column, value in (change["before"] or _EMPTIED).items():
            setattr(answer, column, value)
