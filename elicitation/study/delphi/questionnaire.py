"""What one expert sees: their questions, their own answers, and feedback that names nobody."""

import math
from dataclasses import dataclass

from elicitation.distributions import Severity
from elicitation.distributions.registry import parse_severity
from elicitation.panel.curves import Ranges
from elicitation.panel.estimate import Estimate, unit_slip
from elicitation.panel.review import Samples, simulate
from elicitation.panel.scenario import Scenario
from elicitation.study.access.people import all_people
from elicitation.study.access.work import ANSWERING, Role, User, Work, reading
from elicitation.study.data.cells import StudyCell, cells_in_use
from elicitation.study.delphi.briefing import Situation, situations_of
from elicitation.study.delphi.exercises import calibration_due
from elicitation.study.delphi.rounds import Round, round_of
from elicitation.study.delphi.tally import RoundOutcome, Status, Tally, estimate_of, ranges_of
from elicitation.study.storage.schema import AnswerRow, CellRow, RoundRow, SimulationRow


@dataclass(frozen=True)
class Review:
    """The pass that awaits the expert's verdict. `struck_from` is the estimate that a strike has just changed."""

    simulation_id: int
    estimate: Estimate
    shape: Severity
    seed: int
    struck_from: Estimate | None
    follows_percentage: bool
    needs_argument: bool
    slip: str | None
    ranges: Ranges | None

    def samples(self) -> Samples:
        return simulate(self.estimate, self.shape, self.seed, self.ranges.size if self.ranges else None)


@dataclass(frozen=True)
class TopDown:
    """`percentage` is the expert's own for this line: from this round, or else from the one before."""

    line: str
    activity: float
    share: float
    percentage: float | None


@dataclass(frozen=True)
class Question:
    """`history` is what was observed, unless it is hidden. `earlier` is the expert's answer in the round before.

    Only losses from `threshold` up are asked about. For a scenario, `told` is how it was first put, unless the history
    is hidden, and `sigma` the spread in the answer that the expert last accepted. `ranges` are the last they gave.
    """

    cell_id: int
    name: str
    situations: tuple[Situation, ...]
    has_history: bool
    history: Estimate | None
    outcome: RoundOutcome | None
    top_down: TopDown | None
    status: Status
    accepted: Estimate | None
    earlier: Estimate | None
    review: Review | None
    argument: str
    largest_loss: float | None
    threshold: float
    is_scenario: bool
    told: Scenario | None
    sigma: float | None
    ranges: Ranges | None
    cap: float | None

    @property
    def done(self) -> bool:
        return self.status in (Status.ACCEPTED, Status.DECLINED)

    def as_scenario(self, estimate: Estimate | None) -> Scenario | None:
        """One of the expert's own answers, in the words in which they gave it."""
        sigma = self.review.shape.log_sd if self.review and estimate is self.review.estimate else self.sigma
        return (
            Scenario.of(estimate, sigma)
            if self.is_scenario and sigma and estimate and estimate.frequency.events
            else None
        )


@dataclass(frozen=True)
class Questionnaire:
    """`round` is the latest, open or closed."""

    expert: str
    round: Round | None
    questions: list[Question]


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
            cell.key.business_line: answer.percentage
            for round_ in tally.rounds[-2:]
            for cell in cells
            if (answer := tally.answers(round_, cell.id).get(expert_id)) and answer.percentage is not None
        }
        rows = {row.id: row for row in work.rows(CellRow)}
        questions = [_question(tally, expert_id, cell, rows[cell.id], percentages) for cell in cells]
        return Questionnaire(expert.name, round_of(tally.rounds[-1]), questions)


def _question(tally: Tally, expert_id: int, cell: StudyCell, row: CellRow, percentages: dict[str, float]) -> Question:
    round_, period = tally.rounds[-1], tally.period
    answer = tally.answers(round_, cell.id).get(expert_id)
    earlier = tally.answers(tally.rounds[-2], cell.id).get(expert_id) if len(tally.rounds) > 1 else None
    assert cell.model
    observed = cell.model.observed
    history = Estimate(cell.model.frequency.rate, observed.mean_annual_loss or 0) if observed else None
    told = cell.scenario and cell.scenario.estimate(period)
    review, pending = None, pending_simulation(answer)
    if answer and tally.open and pending:
        estimate, before = estimate_of(pending, period), answer.simulations[-2:-1]
        review = Review(
            pending.id,
            estimate,
            parse_severity(pending.severity),
            pending.seed,
            estimate_of(before[0], period) if before and before[0].strike else None,
            answer.status == Status.REVIEWING and answer.percentage is not None,
            needs_argument(tally, cell.id, estimate),
            unit_slip(estimate.mean_annual_loss, told.mean_annual_loss if told else cell.model.mean_annual_loss),
            ranges_of(pending),
        )
    said = answer if answer and answer.status == Status.ACCEPTED else earlier
    # Old words are offered again only for the figures that they were written for.
    same = (
        said is not None
        and said.status == Status.ACCEPTED
        and (review is None or _alike(review.estimate, estimate_of(said, period)))
    )
    typed = pending.percentage if pending else None
    return Question(
        cell.id,
        cell.name,
        situations_of(row),
        history is not None,
        history if round_.show_history else None,
        tally.for_experts(cell.id),
        top_down_of(round_, cell, typed or percentages.get(cell.key.business_line)),
        Status(answer.status) if answer else Status.WAITING,
        estimate_of(answer, period) if answer and answer.status == Status.ACCEPTED else None,
        estimate_of(earlier, period) if earlier and earlier.status == Status.ACCEPTED else None,
        review,
        said.argument if said and same else "",
        said.largest_loss if said else None,
        cell.threshold,
        cell.scenario is not None,
        cell.scenario if round_.show_history else None,
        said.sigma if said else None,
        ranges_of(pending or said),
        cell.cap,
    )


def _alike(one: Estimate, other: Estimate) -> bool:
    pairs = ((one.frequency.events, other.frequency.events), (one.mean_annual_loss, other.mean_annual_loss))
    return all(math.isclose(a, b, rel_tol=0.01) for a, b in pairs)


def top_down_of(round_: RoundRow, cell: StudyCell, percentage: float | None) -> TopDown | None:
    if round_.top_down is None or str(cell.id) not in round_.top_down["shares"]:
        return None
    line = cell.key.business_line
    return TopDown(line, round_.top_down["activity"][line], round_.top_down["shares"][str(cell.id)], percentage)
