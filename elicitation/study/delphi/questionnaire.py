"""What one expert sees: their questions, their own answers, and feedback that names nobody."""

import math
from dataclasses import dataclass

from elicitation.distributions import Severity
from elicitation.distributions.registry import parse_severity
from elicitation.panel.answers import Answer, Asked, Given, LineShare, kinds_for
from elicitation.panel.estimate import Estimate, Slip, unit_slip
from elicitation.panel.review import Samples, simulate
from elicitation.panel.scenario import Scenario
from elicitation.study.access.people import all_people
from elicitation.study.access.work import ANSWERING, Role, User, Work, reading
from elicitation.study.data.cells import StudyCell, cells_in_use
from elicitation.study.delphi.briefing import Situation, situations_of
from elicitation.study.delphi.exercises import calibration_due
from elicitation.study.delphi.rounds import Round, round_of
from elicitation.study.delphi.tally import (
    RoundOutcome,
    Status,
    Tally,
    answer_of,
    estimate_of,
    given_of,
)
from elicitation.study.options import Options, options_of
from elicitation.study.storage.schema import AnswerRow, CellRow, RoundRow, SimulationRow
from elicitation.units import Period


@dataclass(frozen=True)
class Review:
    """The simulation that awaits the expert's verdict. `struck_from` is the estimate that a strike has just changed."""

    simulation_id: int
    given: Given
    shape: Severity
    seed: int
    struck_from: Estimate | None
    follows_percentage: bool
    needs_argument: bool
    slip: Slip | None

    def samples(self) -> Samples:
        return simulate(self.given.estimate, self.shape, self.seed, self.given.answer.count_size)


@dataclass(frozen=True)
class Question:
    """`history` is what was observed and `told` how a scenario was first put, unless the round hides them.

    `earlier` is the expert's answer in the round before. `line_percentage` is their own for the business line in a
    top-down round: from this round, or else from the one before.
    """

    cell_id: int
    name: str
    asked: Asked
    situations: tuple[Situation, ...]
    has_history: bool
    history: Estimate | None
    told: Scenario | None
    outcome: RoundOutcome | None
    status: Status
    accepted: Given | None
    earlier: Given | None
    review: Review | None
    argument: str
    largest_loss: float | None
    line_percentage: float | None

    @property
    def done(self) -> bool:
        return self.status in (Status.ACCEPTED, Status.DECLINED)

    @property
    def kinds(self) -> list[type[Answer]]:
        return kinds_for(self.asked)

    @property
    def start(self) -> Given | None:
        """What the form is filled in with: the expert's latest word."""
        return self.review.given if self.review else self.accepted or self.earlier


@dataclass(frozen=True)
class Questionnaire:
    """`round` is the latest, open or closed."""

    expert: str
    round: Round | None
    questions: list[Question]

    @property
    def done(self) -> int:
        return sum(question.done for question in self.questions)

    @property
    def unfinished(self) -> list[Question]:
        """In the order in which they are put: those under review first."""
        return [one for one in self.questions if one.review] + [one for one in self.questions if not one.done]


def assigned_cells(work: Work, expert_id: int) -> list[StudyCell]:
    profile = all_people(work)[expert_id].profile
    return [cell for cell in cells_in_use(work) if profile.answers_for(cell)]


def pending_simulation(answer: AnswerRow | None) -> SimulationRow | None:
    return answer.simulations[-1] if answer and answer.simulations and answer.simulations[-1].outcome is None else None


def needs_argument(tally: Tally, cell_id: int, estimate: Estimate) -> bool:
    """Only where the quartiles are shown: otherwise the demand itself would tell where the others stand."""
    outcome = tally.for_experts(cell_id)
    return outcome is not None and not outcome.feedback.holds(estimate)


def get_questionnaire(user: User, study_id: int, expert_id: int) -> Questionnaire:
    with reading(user, study_id, ANSWERING) as work:
        expert, _ = work.acting_as(expert_id, Role.EXPERT)
        cells = assigned_cells(work, expert_id)
        tally = Tally(work, AnswerRow.cell_id.in_([cell.id for cell in cells]))
        if not tally.rounds or calibration_due(work, expert_id):
            return Questionnaire(expert.name, None, [])
        percentages = {
            cell.key.business_line: answer.line_percentage
            for round_ in tally.rounds[-2:]
            for cell in cells
            if round_.top_down
            and (answer := answer_of(tally.answers(round_, cell.id).get(expert_id)))
            and answer.line_percentage is not None
        }
        rows, options = {row.id: row for row in work.rows(CellRow)}, options_of(work)[0]
        questions = [
            _question(tally, expert_id, cell, rows[cell.id], options, percentages.get(cell.key.business_line))
            for cell in cells
        ]
        return Questionnaire(expert.name, round_of(tally.rounds[-1]), questions)


def asked_about(cell: StudyCell, round_: RoundRow, period: Period, options: Options) -> Asked:
    """What a round asks about a cell that is in use."""
    assert cell.model
    line, top_down, share = cell.key.business_line, round_.top_down, None
    if top_down and str(cell.id) in top_down["shares"]:
        share = LineShare(line, top_down["activity"][line], top_down["shares"][str(cell.id)])
    return Asked(period, cell.model.recorded_severity, cell.threshold, cell.scenario is not None, options.ranges, share)


def _review(tally: Tally, cell: StudyCell, answer: AnswerRow | None) -> Review | None:
    pending, period = pending_simulation(answer), tally.period
    if not (answer and tally.open and pending):
        return None
    assert cell.model
    given, before = given_of(pending, period), answer.simulations[-2:-1]
    usual = cell.scenario.estimate(period).mean_annual_loss if cell.scenario else cell.model.mean_annual_loss
    return Review(
        pending.id,
        given,
        parse_severity(pending.severity),
        pending.seed,
        estimate_of(before[0], period) if before and before[0].strike else None,
        # Only an answer that was sent back to review has something stated without being accepted.
        answer.status == Status.REVIEWING and answer.kind is not None,
        needs_argument(tally, cell.id, given.estimate),
        unit_slip(given.estimate.mean_annual_loss, usual),
    )


def _question(
    tally: Tally, expert_id: int, cell: StudyCell, row: CellRow, options: Options, line_percentage: float | None
) -> Question:
    def accepted(answer: AnswerRow | None) -> Given | None:
        return given_of(answer, period) if answer and answer.status == Status.ACCEPTED else None

    round_, period = tally.rounds[-1], tally.period
    answer = tally.answers(round_, cell.id).get(expert_id)
    before = tally.answers(tally.rounds[-2], cell.id).get(expert_id) if len(tally.rounds) > 1 else None
    assert cell.model
    observed = cell.model.observed
    history = Estimate(cell.model.frequency.rate, observed.mean_annual_loss or 0) if observed else None
    review, now, earlier = _review(tally, cell, answer), accepted(answer), accepted(before)
    said, last = (answer, now) if now else (before, earlier)
    # Old words are offered again only for the figures that they were written for.
    same = last is not None and (review is None or _alike(review.given.estimate, last.estimate))
    return Question(
        cell_id=cell.id,
        name=cell.name,
        asked=asked_about(cell, round_, period, options),
        situations=situations_of(row),
        has_history=history is not None,
        history=history if round_.show_history else None,
        told=cell.scenario if round_.show_history else None,
        outcome=tally.for_experts(cell.id),
        status=Status(answer.status) if answer else Status.WAITING,
        accepted=now,
        earlier=earlier,
        review=review,
        argument=said.argument if said and same else "",
        largest_loss=said.largest_loss if said else None,
        line_percentage=(review.given.answer.line_percentage if review else None) or line_percentage,
    )


def _alike(one: Estimate, other: Estimate) -> bool:
    pairs = ((one.frequency.events, other.frequency.events), (one.mean_annual_loss, other.mean_annual_loss))
    return all(math.isclose(a, b, rel_tol=0.01) for a, b in pairs)
