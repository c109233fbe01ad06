"""Delphi rounds, from the facilitator's side: open, close and conclude."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import false

from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.panel.tail import checked_periods
from elicitation.study.access.work import ANSWERING, User, changing, clean_text, reading
from elicitation.study.audit import actions
from elicitation.study.data.cells import Basis, StudyCell, cells_in_use, require_decided, study_cells
from elicitation.study.data.histories import current_history, restatement_of
from elicitation.study.delphi import closing
from elicitation.study.delphi.asking import asked_about
from elicitation.study.delphi.boards import usual_periods
from elicitation.study.delphi.closing import Missing
from elicitation.study.delphi.tally import (
    Tally,
    given_of,
)
from elicitation.study.storage.schema import AnswerRow, RoundRow, SittingRow, now
from elicitation.taxonomy import label_of


def open_round(
    user: User,
    study_id: int,
    number: int,
    show_history: bool = True,
    activity: Mapping[str, float] | None = None,
    return_periods: Sequence[float] | None = None,
    skip_agreed: bool = False,
) -> int:
    """`number` is the round meant, so that a second click opens no second round. `activity` makes it top-down.

    `return_periods` are those of the tail; by default the last round's, or the study's. With `skip_agreed`, answers on
    risks with consensus are carried over at once, and only an expert who is well outside it must come back.
    """
    with changing(user, study_id, actions.round_opened(number)) as work:
        rounds, cells = work.rows(RoundRow), study_cells(work)
        if number != len(rounds) + 1 or (rounds and not rounds[-1].closed_at):
            raise InputError(
                Message(
                    "round-already-open",
                    "Round {number} has already been opened. The page now shows where it stands.",
                    number=len(rounds),
                )
            )
        require_decided(cells)
        if unrestated := restatement_of(work, current_history(work))[1]:
            raise InputError(unrestated)
        cells = [cell for cell in cells if cell.model]
        if not closing.seats_for(work, cells):
            raise InputError(
                Message("nobody-asked", "No expert is assigned to any risk. Add or assign experts on the Panel page.")
            )
        top_down = None if activity is None else _top_down(cells, activity)
        row = RoundRow(study_id=study_id, number=number, show_history=show_history or number > 1, top_down=top_down)
        periods = usual_periods(work, rounds) if return_periods is None else return_periods
        row.return_periods = list(checked_periods(periods))
        work.session.add(row)
        work.session.flush()
        if skip_agreed:
            tally = Tally(work)
            agreed = [cell for cell in cells if (outcome := tally.for_experts(cell.id)) and outcome.feedback.consensus]
            closing.carry_over(work, tally, row, _without_dissent(tally, row, closing.seats_for(work, agreed), agreed))
        return row.id


def lines_with_history(cells: list[StudyCell]) -> dict[str, list[StudyCell]]:
    """The cells that a top-down percentage is spread over. One without history has no share, and is asked directly."""
    lines: dict[str, list[StudyCell]] = {}
    for cell in cells:
        if cell.model and cell.basis is Basis.HISTORY:
            lines.setdefault(cell.key.business_line, []).append(cell)
    return lines


def _top_down(cells: list[StudyCell], activity: Mapping[str, float]) -> dict[str, Any]:
    lines = lines_with_history(cells)
    shares: dict[str, float] = {}
    if not lines:
        raise InputError(
            Message(
                "top-down-without-losses",
                "A top-down answer is spread by the observed losses, and there are none. Ask bottom-up.",
            )
        )
    for line, members in lines.items():
        if not activity.get(line, 0) > 0:
            raise InputError(
                Message("activity-missing", "Give an activity level above 0 for {line}.", line=label_of(line))
                if line
                else Message("firm-activity-missing", "Give an activity level above 0 for the firm.")
            )
        totals = {str(cell.id): cell.fit.losses.total for cell in members if cell.fit}
        shares |= {cell_id: total / sum(totals.values()) for cell_id, total in totals.items()}
    return {"activity": {line: activity[line] for line in lines}, "shares": shares}


def get_missing(user: User, study_id: int, round_id: int) -> Missing:
    """Whom closing this round would cut off."""
    with reading(user, study_id) as work:
        tally = Tally(work, AnswerRow.round_id == round_id)
        return closing.missing_from(work, tally, work.row(RoundRow, round_id), cells_in_use(work))


def close_round(user: User, study_id: int, round_id: int) -> None:
    """Freeze the round. Whoever skipped a cell keeps their last accepted answer, marked as carried over."""
    with changing(user, study_id, actions.ROUND_CLOSED) as work:
        round_ = work.row(RoundRow, round_id)
        if round_.closed_at:
            return
        if work.rows(SittingRow, SittingRow.ended_at.is_(None)):
            raise InputError(
                Message("round-in-sitting", "A sitting is on. End it on the Room page, which closes its rounds.")
            )
        closing.settle(work, Tally(work), round_, cells_in_use(work))
        round_.closed_at, round_.closed_cells = now(), []


def undo_closing(user: User, study_id: int, round_id: int) -> None:
    """Open the latest round again as it was, unless an expert has seen its feedback."""
    with changing(user, study_id, actions.CLOSING_UNDONE) as work:
        round_, tally = work.row(RoundRow, round_id), Tally(work, false())
        if not round_.closed_at:
            return
        if round_ is not tally.rounds[-1] or not (entry := closing.undoable(work, tally)):
            raise InputError(
                Message(
                    "closing-is-final",
                    "The feedback of round {number} has gone out, so it stays closed. Open another round instead.",
                    number=round_.number,
                )
            )
        closing.unsettle(work, entry)
        round_.closed_at, round_.closed_cells = None, None


def let_feedback_out(user: User, study_id: int) -> None:
    """An expert asks for the feedback of the round that has just closed. That closing is then final."""
    with changing(user, study_id, actions.FEEDBACK_SEEN, ANSWERING, even_if_frozen=True) as work:
        if closing.feedback_is_held(tally := Tally(work, false())):
            tally.rounds[-1].seen_at = now()


def _without_dissent(
    tally: Tally, round_: RoundRow, seats: list[tuple[int, StudyCell]], cells: list[StudyCell]
) -> list[tuple[int, StudyCell]]:
    """The seats whose standing answer calls for no argument."""
    asked = {cell.id: asked_about(cell, round_) for cell in cells}
    outcomes = {cell_id: tally.for_experts(cell_id, question) for cell_id, question in asked.items()}

    def dissents(expert_id: int, cell_id: int) -> bool:
        last, outcome = tally.last_word(cell_id, expert_id), outcomes[cell_id]
        if not (last and outcome):
            return False
        standing = given_of(last, asked[cell_id].period).restated(asked[cell_id])
        return bool(outcome.feedback.to_argue(standing.own_figures))

    return [(expert_id, cell) for expert_id, cell in seats if not dissents(expert_id, cell.id)]


def conclude_rounds(user: User, study_id: int, round_id: int, summary: str = "") -> None:
    """The facilitator decides that this round was the last."""
    with changing(user, study_id, actions.ROUNDS_CONCLUDED, reason=summary) as work:
        tally = Tally.of_final(work)
        if tally.open or not tally.closed or tally.closed[-1].id != round_id:
            raise InputError(
                Message("round-not-last", "Only the latest round can conclude the rounds, once it is closed.")
            )
        if not any(tally.final(cell.id) for cell in cells_in_use(work)):
            raise InputError(
                Message("round-without-answers", "The last round has no accepted answer. Open another one.")
            )
        tally.closed[-1].conclusion = clean_text(summary, Phrase("The summary"))
