"""Merging risks of a stored history, as can also be done when a file is read."""

from collections.abc import Mapping, Sequence

from sqlalchemy import select

from elicitation.errors import Conflict, InputError
from elicitation.language import Message
from elicitation.study.access.work import CHANGED_MEANWHILE, User, Work, changing, reading
from elicitation.study.audit import actions
from elicitation.study.data import following
from elicitation.study.data.cells import Basis, StudyCell, study_cells
from elicitation.study.data.histories import BEFORE_MERGE, add_like, add_relabelled, current_history, unpacked
from elicitation.study.data.renamings import Renaming, forget_last_merge, note_renaming
from elicitation.study.delphi.tally import Status
from elicitation.study.storage.schema import AnswerRow, CellRow, HistoryRow, JobRow, ResultRow, RoundRow

# Beside BEFORE_MERGE in a history's reading: how far the study had got, and which answers were already out of date.
_STAGE, _OUTDATED = "merge_stage", "merge_outdated"


def kindred(cell: StudyCell, cells: Sequence[StudyCell]) -> StudyCell | None:
    """The risk that a thin one would most naturally join: that of its category with the most losses."""
    others = [
        (other.fit.count, other)
        for other in cells
        if other.id != cell.id and other.fit and other.key.category == cell.key.category and other.model
    ]
    return max(others, key=lambda pair: pair[0])[1] if others and cell.fit else None


def _answered(work: Work) -> set[int]:
    ours = (RoundRow.study_id == work.study.id) & (AnswerRow.status == Status.ACCEPTED.value)
    return set(work.session.scalars(select(AnswerRow.cell_id).join(RoundRow).where(ours).distinct()))


def answered_risks(user: User, study_id: int) -> set[int]:
    """The risks whose answers a merge would set aside."""
    with reading(user, study_id) as work:
        return _answered(work)


def merge_cells(user: User, study_id: int, into: Mapping[int, int], ask_again: bool = False) -> None:
    """Give each cell's losses to another. This saves a new history, and next year's file is merged in the same way.

    Answers on either were about other losses. They stay on record and no longer count, which `ask_again` accepts.
    """
    with changing(user, study_id, actions.RISKS_MERGED) as work:
        history, cells = current_history(work), {cell.id: cell for cell in study_cells(work)}
        if history is None or not all(i in cells and cells[i].fit for pair in into.items() for i in pair):
            raise Conflict(CHANGED_MEANWHILE)
        rounds, answered = work.rows(RoundRow), _answered(work)
        _require_mergeable(into, cells, rounds, set() if ask_again else answered)
        keys = {cells[source].key: cells[target].key for source, target in into.items()}
        merges = history.options.merge | {str(source.name): str(target.name) for source, target in keys.items()}
        outdated = following.outdate(work, [cells[i].key for i in answered & set(into.values())])
        way_back = {BEFORE_MERGE: work.row(HistoryRow, history.id).digest, _STAGE: _stage(work), _OUTDATED: outdated}
        add_relabelled(work, keys, merges, way_back)
        note_renaming(work, Renaming(keys, merge=True))
        for source, target in into.items():
            following.hand_over(work, work.row(CellRow, source), work.row(CellRow, target))
        if rounds:
            following.retire(work, work.rows(CellRow, CellRow.id.in_(into)))
            return
        for job in work.rows(JobRow, JobRow.cell_id.in_(into)):
            work.session.delete(job)
        work.session.flush()
        for row in work.rows(CellRow, CellRow.id.in_(into)):
            work.session.delete(row)


def _stage(work: Work) -> list[int]:
    return [len(work.rows(RoundRow)), len(work.rows(ResultRow))]


def _before_merge(work: Work) -> HistoryRow | None:
    """The history that the last merge was made from, unless the study has gone on since."""
    rows = work.rows(HistoryRow)
    if not rows or rows[-1].reading.get(_STAGE, [0, 0]) != _stage(work):
        return None
    return next((row for row in reversed(rows) if row.digest == rows[-1].reading.get(BEFORE_MERGE)), None)


def can_undo(user: User, study_id: int) -> bool:
    """Whether the history was made by a merge here, with no round opened and no version validated since."""
    with reading(user, study_id) as work:
        return _before_merge(work) is not None


def undo_merge(user: User, study_id: int, history_id: int) -> None:
    """Return to the history before the last merge. The answers that it set aside count again.

    Before round 1, the risks that come back take the study's usual laws.
    """
    with changing(user, study_id, actions.MERGE_UNDONE) as work:
        history = current_history(work)
        if history is None or history.id != history_id or BEFORE_MERGE not in history.reading:
            raise Conflict(CHANGED_MEANWHILE)
        if (earlier := _before_merge(work)) is None:
            raise InputError(
                Message(
                    "merge-stands",
                    "The study has gone on with the merged risks. To part them, upload the file again.",
                )
            )
        packed = {name: getattr(earlier, name) for name in ("losses", "digest", "postings", "postings_digest")}
        add_like(work, earlier, reading=earlier.reading, **packed)
        following.restore_outdated(work, history.reading.get(_OUTDATED, {}))
        following.follow_cells(work, unpacked(earlier))
        forget_last_merge(work)


def _require_mergeable(
    into: Mapping[int, int], cells: Mapping[int, StudyCell], rounds: list[RoundRow], answered: set[int]
) -> None:
    if not into or set(into) & set(into.values()):
        raise InputError(Message("merge-needs-another", "Choose another risk to take the losses, and one that stays."))
    if rounds and not rounds[-1].closed_at:
        raise InputError(
            Message(
                "merge-in-open-round",
                "Round {number} is asking about these risks one by one. Close it, and then merge them.",
                number=rounds[-1].number,
            )
        )
    if asked := sorted(answered & {*into, *into.values()}):
        raise InputError(
            Message(
                "merge-changes-question",
                "The experts have answered for {risk}, and a merge would set their answers aside. "
                "Merge it by itself on the Loss history page, and then ask again in another round.",
                risk=cells[asked[0]].name,
            )
        )
    if scenario := next((one for one in cells.values() if one.origin in into and one.basis is Basis.SCENARIO), None):
        raise InputError(
            Message(
                "merge-has-scenario",
                "A loss of that risk is set apart, as {risk}. Return it to the history first.",
                risk=scenario.name,
            )
        )
