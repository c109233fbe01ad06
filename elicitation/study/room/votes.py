"""What the votes on one risk came to, with no name and in no telling order. It checks no access itself."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.panel.delphi import Quantity
from elicitation.study.access.people import all_people
from elicitation.study.access.work import Work
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.asking import asked_about, usual_answer
from elicitation.study.delphi.calibration import calibration_of
from elicitation.study.delphi.tally import RoundOutcome, Tally, given_of
from elicitation.study.results.blending import build_draft
from elicitation.study.results.panel_view import panel_view
from elicitation.study.storage.schema import CellRow, RoundRow


@dataclass(frozen=True)
class Vote:
    """One closed round on one risk. With fewer than three answers it has no `outcome` and no `dots`.

    Each figure's dots are sorted apart, so that none leads to the same expert's other figures. `partly_implied` says
    that some stated a large loss which others left to follow from their figures.
    """

    round_number: int
    answers: int
    outcome: RoundOutcome | None
    dots: Mapping[Quantity, tuple[float, ...]]
    carried_over: int = 0
    partly_implied: bool = False


@dataclass(frozen=True)
class CapitalMove:
    """A risk's VaR on history alone, if it has one, and after each vote, by round. `totals` are the study's."""

    level: float
    history: float | None
    after: Mapping[int, float]
    totals: tuple[float, float]
    weight: float | None


def vote_in(tally: Tally, round_: RoundRow, cell_id: int) -> Vote:
    rows, outcome = tally.accepted(round_, cell_id), tally.outcome(round_, cell_id)
    if outcome is None or not outcome.feedback.anonymous:
        return Vote(round_.number, len(rows), None, {})
    panel = [given_of(row, tally.period) for row in rows]
    figures, stated = [one.figures for one in panel], set(outcome.feedback.asked) - outcome.feedback.implied
    dots = {quantity: tuple(sorted(one[quantity] for one in figures)) for quantity in outcome.feedback.asked}
    partly_implied = any(stated - set(one.own_figures) for one in panel)
    return Vote(round_.number, len(rows), outcome, dots, sum(row.carried_over for row in rows), partly_implied)


def usual_figures(cell: StudyCell, round_: RoundRow) -> dict[Quantity, float]:
    """History's, or a scenario's as it was first put."""
    usual = usual_answer(cell, asked_about(cell, round_))
    return usual.figures if usual else {}


def capital_move(work: Work, tally: Tally, cell: StudyCell, votes: list[Vote]) -> CapitalMove:
    """The blend if the rounds stopped at each of these votes. Raises `InputError` where there is none."""
    model, row, people = build_draft(work).model, work.row(CellRow, cell.id), all_people(work)
    calibration = calibration_of(work)
    views = {
        vote.round_number: panel_view(cell, row, tally.until(vote.round_number), people, calibration)
        for vote in votes
        if vote.outcome
    }
    if not all(view.model.judgement for view in views.values()):
        raise InputError(
            Message(
                "no-weight-for-capital",
                "No weight is validated yet, so these answers do not move capital. An evaluator validates them.",
            )
        )
    assert cell.model
    cells = [cell.model, *(view.model for view in views.values())]
    history = None if cell.model.judgement_only else _alone(model, cell.model, View.HISTORICAL)
    after = {number: _alone(model, view.model, View.BLENDED) for number, view in views.items()}
    before, last = (_total(model, one) for one in cells[-2:])
    return CapitalMove(model.level, history, after, (before, last), list(views.values())[-1].panel_weight)


def _alone(model: Model, cell: Cell, view: View) -> float:
    return Portfolio.of(replace(model, cells=(cell,), dependence=Dependence()), view).total().var


def _total(model: Model, cell: Cell) -> float:
    cells = tuple(cell if one.key == cell.key else one for one in model.cells)
    return Portfolio.of(replace(model, cells=cells), View.BLENDED).total().var
