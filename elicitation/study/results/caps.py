"""The three caps on a single loss: one adopted from the panel, one that a law needs, and the firm's own."""

from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase, about
from elicitation.study.access.work import CHANGED_MEANWHILE, User, Work, changing, clean_text, revise
from elicitation.study.assumptions import save_assumptions
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell, law_caps, study_cell, study_cells
from elicitation.study.data.following import LAW_CAPS
from elicitation.study.delphi.tally import Tally, estimate_of
from elicitation.study.storage.schema import AnswerRow, CellRow
from elicitation.units import money


def set_cap(user: User, study_id: int, cell_id: int, revision: int, cap: float | None, reason: str) -> None:
    """Adopt a largest credible loss. It applies last, to the blend alone, so history's figure stays as it is."""
    with changing(user, study_id, actions.CAP_SET, reason=reason) as work:
        cell, reason = study_cell(work, cell_id), _checked_reason(cap, reason)
        _require_above(work, [cell], cap)
        if cap and cell.law_cap:  # it may so far have been kept where the adopted one goes
            _save_law_cap(work, cell, cell.law_cap, cell.law_cap_reason)
        revise(work.row(CellRow, cell_id), revision, cap=cap, cap_reason=reason)


def set_law_cap(user: User, study_id: int, cell_id: int, revision: int, cap: float | None, reason: str) -> None:
    """Cap history's own law, as one with no mean needs."""
    with changing(user, study_id, actions.LAW_CAP_SET, reason=reason) as work:
        cell, reason, row = study_cell(work, cell_id), _checked_reason(cap, reason), work.row(CellRow, cell_id)
        _require_above(work, [cell], cap)
        if (cap, reason) != (cell.law_cap, cell.law_cap_reason):
            if row.revision != revision:
                raise Conflict(CHANGED_MEANWHILE)
            row.cap, row.cap_reason, row.revision = cell.cap, cell.cap_reason, revision + 1
            _save_law_cap(work, cell, cap, reason)


def set_largest_loss(user: User, study_id: int, revision: int, largest: float | None, reason: str) -> None:
    """Say what one event can cost the firm at most. It caps every law, in history and in the blend."""
    with changing(user, study_id, actions.LARGEST_LOSS_SET, reason=reason) as work:
        reason = _checked_reason(largest, reason)
        _require_above(work, [cell for cell in study_cells(work) if cell.model and not cell.scenario], largest)
        save_assumptions(work, revision, largest_loss=largest, largest_reason=reason)


def _save_law_cap(work: Work, cell: StudyCell, cap: float | None, reason: str) -> None:
    section, caps = work.section(LAW_CAPS), law_caps(work) | {str(cell.key.name): [cap, reason]}
    work.save_section(LAW_CAPS, {name: one for name, one in caps.items() if one[0]}, section.revision if section else 0)


def _checked_reason(cap: float | None, reason: str) -> str:
    if cap is not None and not cap > 0:
        raise InputError(Message("cap-not-positive", "Give an amount above 0, or leave it empty for none."))
    if cap and not reason.strip():
        raise InputError(Message("cap-needs-reason", "Give the reason for this amount. The evaluator will read it."))
    return clean_text(reason, Phrase("The reason")) if cap else ""


def _require_above(work: Work, cells: list[StudyCell], cap: float | None) -> None:
    """A cap lies above each cell's threshold, and above every mean single loss that stands for it."""
    if cap is None:
        return
    if any(cap <= cell.threshold for cell in cells):
        raise InputError(
            Message("cap-below-study-threshold", "The cap must lie above the collection threshold. Give a higher cap.")
        )
    tally = Tally(work, AnswerRow.cell_id.in_([cell.id for cell in cells]))
    for cell in cells:
        open_round = tally.open_for(cell.id)
        answers = [*tally.final(cell.id), *(tally.accepted(open_round, cell.id) if open_round else [])]
        singles = [estimate_of(answer, work.period).mean_single_loss for answer in answers]
        if cap <= (highest := max([*singles, cell.scenario.severity.mean if cell.scenario else 0])):
            refusal = Message(
                "cap-below-answer",
                "An expert's mean single loss, {single}, is not below the cap. Give a higher cap.",
                single=money(highest, work.study.currency),
            )
            raise InputError(about(cell.name, refusal))
