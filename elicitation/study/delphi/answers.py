"""What one expert does in an open round: propose, strike, accept or decline."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass

from elicitation.distributions import Lognormal, Severity
from elicitation.distributions.registry import parse_severity, severity_table
from elicitation.errors import Conflict, InputError
from elicitation.language import Message
from elicitation.panel.activity import cell_annual_loss
from elicitation.panel.curves import Ranges
from elicitation.panel.estimate import Estimate
from elicitation.panel.review import Strike, apply_strike, simulate
from elicitation.panel.scenario import Scenario
from elicitation.study.access.work import ANSWERING, Role, User, Work, changing, clean_text
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.exercises import calibration_due
from elicitation.study.delphi.questionnaire import assigned_cells, needs_argument, pending_simulation, top_down_of
from elicitation.study.delphi.tally import Status, Tally, estimate_of, ranges_of
from elicitation.study.options import options_of
from elicitation.study.storage.schema import AnswerRow, RoundRow, SimulationRow
from elicitation.units import Rate, money

_SMALLEST_LOSS = 0.01


@dataclass(frozen=True)
class Seat:
    """Whose answer, to what."""

    study_id: int
    expert_id: int
    round_id: int
    cell_id: int


@dataclass(frozen=True)
class _Desk:
    work: Work
    tally: Tally
    round: RoundRow
    cell: StudyCell
    cells: list[StudyCell]
    answer: AnswerRow
    in_room: bool

    def start_simulation(
        self,
        estimate: Estimate,
        percentage: float | None,
        cell: StudyCell,
        answer: AnswerRow,
        own: Severity | None = None,
        ranges: Ranges | None = None,
    ) -> int:
        """`own` is the expert's own shape of single losses, in place of the cell's."""
        assert cell.model
        shape = own or cell.model.recorded_severity
        if estimate.frequency.events:
            if estimate.mean_single_loss < _SMALLEST_LOSS:
                raise InputError(
                    f"That makes each loss less than {_SMALLEST_LOSS} {self.work.study.currency}. "
                    "Give the annual loss in whole units: 2m or 2 000 000, not 2."
                )
            if estimate.mean_single_loss < cell.threshold:
                single, threshold = (
                    money(x, self.work.study.currency) for x in (estimate.mean_single_loss, cell.threshold)
                )
                raise InputError(
                    f"That makes the average loss {single}, yet only losses of {threshold} or more count here. "
                    "Give fewer events, or a higher annual loss."
                )
            shape.factor_for_mean(estimate.mean_single_loss)  # refuses a mean at or above the cap
        if pending := pending_simulation(answer):
            pending.outcome = "retyped"
        new = SimulationRow(
            frequency=estimate.frequency.events,
            mean_annual_loss=estimate.mean_annual_loss,
            percentage=percentage,
            severity=severity_table(shape),
            ranges=ranges and ranges.to_dict(),
            seed=secrets.randbelow(2**31),
        )
        answer.simulations.append(new)
        self.work.session.flush()
        return new.id

    def reviewed(self, simulation_id: int) -> SimulationRow:
        pending = pending_simulation(self.answer)
        if pending is None or pending.id != simulation_id:
            raise Conflict("These figures have already been dealt with, perhaps in another window. Here is the latest.")
        return pending


@contextmanager
def _answering(user: User, seat: Seat, action: Message) -> Iterator[_Desk]:
    # A frozen study has no open round, and "the round is closed" tells an expert more.
    with changing(user, seat.study_id, action, ANSWERING, even_if_frozen=True) as work:
        _, in_room = work.acting_as(seat.expert_id, Role.EXPERT)
        round_ = work.row(RoundRow, seat.round_id)
        if round_.closed_at:
            raise InputError(
                f"Round {round_.number} is closed, so this was not saved. What you accepted before counts."
            )
        if calibration_due(work, seat.expert_id):
            raise InputError("The calibration questions come first. Reload the page to answer them.")
        cells = assigned_cells(work, seat.expert_id)
        cell = next((cell for cell in cells if cell.id == seat.cell_id), None)
        if cell is None:
            raise InputError("This risk is no longer one of yours. Reload the page.")
        tally = Tally(work, (AnswerRow.cell_id == cell.id) | (AnswerRow.expert_id == seat.expert_id))
        answer = tally.answers(round_, cell.id).get(seat.expert_id)
        if answer is None:
            answer = AnswerRow(
                round_id=round_.id, expert_id=seat.expert_id, cell_id=cell.id, status=Status.REVIEWING.value
            )
            work.session.add(answer)
        yield _Desk(work, tally, round_, cell, cells, answer, in_room)


def propose(user: User, seat: Seat, frequency: float, amount: float) -> int:
    """Start a review and return its pass. `amount` is the mean annual loss or, top-down, the line's percentage."""
    with _answering(user, seat, actions.ANSWER_PROPOSED) as desk:
        top_down = top_down_of(desk.round, desk.cell, None)
        # No events in one cell says nothing about the rest of the line.
        percentage = amount if top_down and frequency else None
        annual = cell_annual_loss(percentage or 0, top_down.activity, top_down.share) if top_down else amount
        estimate = Estimate(Rate(frequency, desk.work.period), annual)
        pending = pending_simulation(desk.answer)
        if pending and not pending.ranges and estimate_of(pending, desk.work.period) == estimate:
            return pending.id
        return desk.start_simulation(estimate, percentage, desk.cell, desk.answer)


def propose_scenario(user: User, seat: Seat, scenario: Scenario) -> int:
    """The same for a scenario, where the expert's typical and severe losses also give the spread."""
    with _answering(user, seat, actions.ANSWER_PROPOSED) as desk:
        if desk.cell.scenario is None:
            raise InputError("This risk is no scenario. Give its frequency and its mean annual loss.")
        estimate, shape = scenario.estimate(desk.work.period), Lognormal(0, scenario.sigma).capped(desk.cell.cap)
        pending = pending_simulation(desk.answer)
        if pending and (estimate_of(pending, desk.work.period), parse_severity(pending.severity)) == (estimate, shape):
            return pending.id
        return desk.start_simulation(estimate, None, desk.cell, desk.answer, shape)


def propose_ranges(user: User, seat: Seat, ranges: Ranges, events: float = 0.0, single_loss: float = 0.0) -> int:
    """The same for fitted ranges. `events` and `single_loss` are the plain figures where no range was given."""
    with _answering(user, seat, actions.ANSWER_PROPOSED) as desk:
        if not options_of(desk.work)[0].ranges or desk.cell.scenario or top_down_of(desk.round, desk.cell, None):
            raise InputError("This risk takes no ranges now. Reload the page, and give the figures that it asks for.")
        own = ranges.loss.severity if ranges.loss else None
        if own and (own.threshold, own.cap) != (desk.cell.threshold, desk.cell.cap):
            raise Conflict("This risk's threshold or cap has just changed. Look at your curve again, then simulate.")
        estimate, pending = ranges.estimate(desk.work.period, events, single_loss), pending_simulation(desk.answer)
        if pending and (estimate_of(pending, desk.work.period), ranges_of(pending)) == (estimate, ranges):
            return pending.id
        return desk.start_simulation(estimate, None, desk.cell, desk.answer, own, ranges)


def _spread_percentage(desk: _Desk, percentage: float) -> None:
    """An expert has one percentage for a line. Accepting a new one sends their other answers in it back to review."""
    for cell in desk.cells:
        other = desk.tally.answers(desk.round, cell.id).get(desk.answer.expert_id)
        top_down = top_down_of(desk.round, cell, None)
        if not (other and top_down and cell.key.business_line == desk.cell.key.business_line):
            continue
        last = other.simulations[-1] if other.simulations and other.status != Status.DECLINED else None
        if last and last.percentage not in (None, percentage):
            other.status, other.percentage = Status.REVIEWING.value, percentage
            annual = cell_annual_loss(percentage, top_down.activity, top_down.share)
            desk.start_simulation(Estimate(Rate(last.frequency, desk.work.period), annual), percentage, cell, other)


def strike(user: User, seat: Seat, simulation_id: int, struck: Strike) -> int:
    """Strike implausible values from a pass's sample, and start the next pass from what is left."""
    with _answering(user, seat, actions.VALUES_STRUCK) as desk:
        shown = desk.reviewed(simulation_id)
        estimate = estimate_of(shown, desk.work.period)
        shape, ranges = parse_severity(shown.severity), ranges_of(shown)
        revised = apply_strike(estimate, simulate(estimate, shape, shown.seed, ranges.size if ranges else None), struck)
        if revised == estimate:
            raise InputError(
                "No simulated value lies beyond that, so nothing changes. Give a tighter bound, or accept."
            )
        shown.outcome, shown.strike = "struck", asdict(struck) | {"sample": struck.sample.value}
        own = shape if desk.cell.scenario or (ranges and ranges.loss) else None
        return desk.start_simulation(revised, shown.percentage, desk.cell, desk.answer, own, ranges)


def accept(user: User, seat: Seat, simulation_id: int, argument: str = "", largest_loss: float | None = None) -> None:
    """Only now does the answer count."""
    with _answering(user, seat, actions.ANSWER_ACCEPTED) as desk:
        answer, argument = desk.answer, clean_text(argument, "Your argument")
        last = answer.simulations[-1] if answer.simulations else None
        if last and (last.id, last.outcome, answer.argument, answer.largest_loss) == (
            simulation_id,
            "accepted",
            argument,
            largest_loss,
        ):
            return
        shown = desk.reviewed(simulation_id)
        estimate = estimate_of(shown, desk.work.period)
        if not argument and needs_argument(desk.tally, desk.cell.id, estimate):
            raise InputError("Your answer is outside the middle half of the last round. Say why in a sentence or two.")
        if largest_loss is not None and largest_loss <= estimate.mean_single_loss:
            single = money(estimate.mean_single_loss, desk.work.study.currency)
            raise InputError(f"The largest credible loss must be above your average single loss, {single}.")
        shown.outcome = answer.status = Status.ACCEPTED.value
        answer.frequency, answer.mean_annual_loss = shown.frequency, shown.mean_annual_loss
        answer.argument, answer.largest_loss, answer.in_room = argument, largest_loss, desk.in_room
        answer.percentage, answer.ranges, answer.sigma = shown.percentage, shown.ranges, None
        if shown.frequency and desk.cell.scenario:
            answer.sigma = parse_severity(shown.severity).log_sd
        elif shown.frequency and (ranges := ranges_of(shown)):
            answer.sigma = ranges.sigma
        if shown.percentage is not None:
            _spread_percentage(desk, shown.percentage)


def decline(user: User, seat: Seat) -> None:
    with _answering(user, seat, actions.CELL_DECLINED) as desk:
        if pending := pending_simulation(desk.answer):
            pending.outcome = Status.DECLINED.value
        desk.answer.status, desk.answer.in_room = Status.DECLINED.value, desk.in_room
