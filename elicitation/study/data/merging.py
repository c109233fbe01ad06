"""Merging risks of a stored history, as can also be done when a file is read."""

import gzip
import hashlib
from collections.abc import Mapping, Sequence

from elicitation.errors import Conflict, InputError
from elicitation.language import Message
from elicitation.losses.loss_table import Losses
from elicitation.study.access.work import CHANGED_MEANWHILE, User, changing, revise
from elicitation.study.audit import actions
from elicitation.study.data.cells import Basis, StudyCell, study_cells
from elicitation.study.data.histories import current_history, follow_cells
from elicitation.study.storage.schema import CellRow, HistoryRow, RoundRow


def kindred(cell: StudyCell, cells: Sequence[StudyCell]) -> StudyCell | None:
    """The risk that a thin one would most naturally join: that of its category with the most losses."""
    others = [
        (other.fit.count, other)
        for other in cells
        if other.id != cell.id and other.fit and other.key.category == cell.key.category and other.model
    ]
    return max(others, key=lambda pair: pair[0])[1] if others and cell.fit else None


def merge_cells(user: User, study_id: int, into: Mapping[int, int]) -> None:
    """Give each cell's losses to another. This saves a new history, and next year's file is merged in the same way."""
    with changing(user, study_id, actions.RISKS_MERGED) as work:
        history, cells = current_history(work), {cell.id: cell for cell in study_cells(work)}
        if history is None or not all(i in cells and cells[i].fit for pair in into.items() for i in pair):
            raise Conflict(CHANGED_MEANWHILE)
        _require_mergeable(into, cells, asked=bool(work.rows(RoundRow)))
        table, last = history.losses.table.copy(), work.row(HistoryRow, history.id)
        merges = dict(history.options.merge)
        for source, target in ((cells[source].key, cells[target].key) for source, target in into.items()):
            own = (table["category"] == source.category) & (table["business_line"] == source.business_line)
            table.loc[own, ["category", "business_line"]] = [target.category, target.business_line]
            merges[str(source.name)] = str(target.name)
        losses = Losses(table)
        packed = losses.pack()
        work.session.add(
            HistoryRow(
                study_id=study_id,
                file_name=last.file_name,
                digest=hashlib.sha256(gzip.decompress(packed)).hexdigest(),
                reading=last.reading | {"options": last.reading["options"] | {"merge": merges}},
                losses=packed,
                set_aside=last.set_aside,
            )
        )
        follow_cells(work, set(losses.cells), set(history.losses.cells))
        for row in work.rows(CellRow, CellRow.id.in_(into)):  # those that work was done on are still there
            revise(row, row.revision, basis=Basis.LEFT_OUT.value)


def _require_mergeable(into: Mapping[int, int], cells: Mapping[int, StudyCell], asked: bool) -> None:
    if not into or set(into) & set(into.values()):
        raise InputError(Message("merge-needs-another", "Choose another risk to take the losses, and one that stays."))
    if asked:
        raise InputError(
            Message(
                "merge-changes-question",
                "The experts have been asked about these risks one by one, so they can no longer be merged. "
                "Answer the finding in writing, or start a new study.",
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
