"""What one expert does in an open round: propose, strike, accept or decline."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict, dataclass

from elicitation.distributions.registry import parse_severity, severity_table
from elicitation.distributions.resizing import factor_for_mean
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase
from elicitation.panel.answers import Answer, Asked, Given
from elicitation.panel.review import Strike, apply_strike, simulate
from elicitation.study.access.work import ANSWERING, Role, User, Work, changing, clean_text
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.exercises import calibration_due
from elicitation.study.delphi.questionnaire import asked_about, assigned_cells, needs_argument, pending_simulation
from elicitation.study.delphi.tally import (
    SimulationOutcome,
    Status,
    Tally,
    given_of,
)
from elicitation.study.options import options_of
from elicitation.study.storage.schema import AnswerRow, RoundRow, SimulationRow
from elicitation.units import money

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

    def asked(self, cell: StudyCell) -> Asked:
        return asked_about(cell, self.round, self.work.period, options_of(self.work)[0])

    def start_simulation(self, given: Given, cell: StudyCell, answer: AnswerRow) -> int:
        shape, estimate = given.answer.shape(self.asked(cell)), given.estimate
        if estimate.frequency.events:
            _require_credible(estimate.mean_single_loss, cell.threshold, self.work.study.currency)
            factor_for_mean(shape, estimate.mean_single_loss)  # refuses a mean at or above the cap
        if pending := pending_simulation(answer):
            pending.outcome = SimulationOutcome.RETYPED.value
        new = SimulationRow(
            kind=given.answer.kind,
            stated=given.answer.to_dict(),
            frequency=estimate.frequency.events,
            mean_annual_loss=estimate.mean_annual_loss,
            severity=severity_table(shape),
            seed=secrets.randbelow(2**31),
        )
        answer.simulations.append(new)
        self.work.session.flush()
        return new.id

    def reviewed(self, simulation_id: int) -> SimulationRow:
        pending = pending_simulation(self.answer)
        if pending is None or pending.id != simulation_id:
            raise Conflict(
                Message(
                    "simulation-outdated",
                    "These figures have already been dealt with, perhaps in another window. Here is the latest.",
                )
            )
        return pending


def _require_credible(single_loss: float, threshold: float, currency: str) -> None:
    if single_loss < _SMALLEST_LOSS:
        raise InputError(
            Message(
                "single-loss-tiny",
                "That makes each loss less than {least}. Give the annual loss in whole units: 2m or 2 000 000, not 2.",
                least=money(_SMALLEST_LOSS, currency),
            )
        )
    if single_loss < threshold:
        raise InputError(
            Message(
                "single-loss-below-threshold",
                "That makes the average loss {single}, yet only losses of {threshold} or more count here. "
                "Give fewer events, or a higher annual loss.",
                single=money(single_loss, currency),
                threshold=money(threshold, currency),
            )
        )


@contextmanager
def _answering(user: User, seat: Seat, action: Message) -> Iterator[_Desk]:
    # A frozen study has no open round, and "the round is closed" tells an expert more.
    with changing(user, seat.study_id, action, ANSWERING, even_if_frozen=True) as work:
        _, in_room = work.acting_as(seat.expert_id, Role.EXPERT)
        round_ = work.row(RoundRow, seat.round_id)
        if round_.closed_at:
            raise InputError(
                Message(
                    "round-is-closed",
                    "Round {number} is closed, so this was not saved. What you accepted before counts.",
                    number=round_.number,
                )
            )
        if calibration_due(work, seat.expert_id):
            raise InputError(
                Message(
                    "calibration-comes-first", "The calibration questions come first. Reload the page to answer them."
                )
            )
        cells = assigned_cells(work, seat.expert_id)
        cell = next((cell for cell in cells if cell.id == seat.cell_id), None)
        if cell is None:
            raise InputError(Message("risk-not-yours", "This risk is no longer one of yours. Reload the page."))
        tally = Tally(work, (AnswerRow.cell_id == cell.id) | (AnswerRow.expert_id == seat.expert_id))
        answer = tally.answers(round_, cell.id).get(seat.expert_id)
        if answer is None:
            answer = AnswerRow(
                round_id=round_.id, expert_id=seat.expert_id, cell_id=cell.id, status=Status.REVIEWING.value
            )
            work.session.add(answer)
        yield _Desk(work, tally, round_, cell, cells, answer, in_room)


def propose(user: User, seat: Seat, answer: Answer) -> int:
    """Start the review of an answer of any kind, and return its simulation. Proposing it again changes nothing."""
    with _answering(user, seat, actions.ANSWER_PROPOSED) as desk:
        asked = desk.asked(desk.cell)
        answer.check(asked)
        given, pending = Given(answer, answer.estimate(asked)), pending_simulation(desk.answer)
        if pending and given_of(pending, asked.period) == given:
            return pending.id
        return desk.start_simulation(given, desk.cell, desk.answer)


def strike(user: User, seat: Seat, simulation_id: int, struck: Strike) -> int:
    """Strike implausible values from a simulation's samples, and start the next one from what is left."""
    with _answering(user, seat, actions.VALUES_STRUCK) as desk:
        if struck.above is None and struck.below is None:
            raise InputError(
                Message("strike-without-bound", "Give a bound above which, or below which, values are implausible.")
            )
        shown = desk.reviewed(simulation_id)
        given = given_of(shown, desk.work.period)
        samples = simulate(given.estimate, parse_severity(shown.severity), shown.seed, given.answer.count_size)
        revised = apply_strike(given.estimate, samples, struck)
        if revised == given.estimate:
            raise InputError(
                Message(
                    "strike-changes-nothing",
                    "No simulated value lies beyond that, so nothing changes. Give a tighter bound, or accept.",
                )
            )
        shown.outcome, shown.strike = SimulationOutcome.STRUCK.value, asdict(struck) | {"sample": struck.sample.value}
        return desk.start_simulation(Given(given.answer, revised), desk.cell, desk.answer)


def accept(user: User, seat: Seat, simulation_id: int, argument: str = "", largest_loss: float | None = None) -> None:
    """Accept a simulation as plausible. Only now does the answer count."""
    with _answering(user, seat, actions.ANSWER_ACCEPTED) as desk:
        answer, argument = desk.answer, clean_text(argument, Phrase("Your argument"))
        last = answer.simulations[-1] if answer.simulations else None
        again = last and (last.id, last.outcome) == (simulation_id, SimulationOutcome.ACCEPTED)
        if again and (answer.argument, answer.largest_loss) == (argument, largest_loss):
            return
        shown = desk.reviewed(simulation_id)
        given = given_of(shown, desk.work.period)
        if not argument and needs_argument(desk.tally, desk.cell.id, given.estimate):
            raise InputError(
                Message(
                    "argument-needed",
                    "Your answer is outside the middle half of the last round. Say why in a sentence or two.",
                )
            )
        if largest_loss is not None and largest_loss <= given.estimate.mean_single_loss:
            raise InputError(
                Message(
                    "largest-loss-too-low",
                    "The largest credible loss must be above your average single loss, {single}.",
                    single=money(given.estimate.mean_single_loss, desk.work.study.currency),
                )
            )
        shown.outcome, answer.status = SimulationOutcome.ACCEPTED.value, Status.ACCEPTED.value
        answer.kind, answer.stated = shown.kind, shown.stated
        answer.frequency, answer.mean_annual_loss = shown.frequency, shown.mean_annual_loss
        answer.argument, answer.largest_loss, answer.in_room = argument, largest_loss, desk.in_room
        _send_back_followers(desk, given.answer)


def _send_back_followers(desk: _Desk, accepted: Answer) -> None:
    """The expert's other answers in the business line go back to review, if the accepted one changes them."""
    if accepted.line_percentage is None:
        return
    for cell in desk.cells:
        other = desk.tally.answers(desk.round, cell.id).get(desk.answer.expert_id)
        in_line = cell.key.business_line == desk.cell.key.business_line
        if not (in_line and other and other.simulations and other.status != Status.DECLINED):
            continue
        last = given_of(other.simulations[-1], desk.work.period)
        if follower := last.answer.following(last.estimate, accepted):
            other.status, other.kind, other.stated = Status.REVIEWING.value, follower.kind, follower.to_dict()
            desk.start_simulation(Given(follower, follower.estimate(desk.asked(cell))), cell, other)


def decline(user: User, seat: Seat) -> None:
    """Pass on a risk. An answer that was accepted in this round no longer counts."""
    with _answering(user, seat, actions.CELL_DECLINED) as desk:
        if pending := pending_simulation(desk.answer):
            pending.outcome = SimulationOutcome.DECLINED.value
        desk.answer.status, desk.answer.in_room = Status.DECLINED.value, desk.in_room
