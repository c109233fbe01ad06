"""What one expert does in an open round: propose, strike, accept, keep, pass or withdraw."""

import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from elicitation.distributions.registry import severity_table
from elicitation.distributions.resizing import factor_for_mean
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase
from elicitation.panel.answers import Answer, Asked, Given
from elicitation.panel.answers.given import stored_strike
from elicitation.panel.distance import FAR, far_off
from elicitation.panel.strikes import Strike, largest_kept
from elicitation.panel.tail import Tail, require_sound
from elicitation.study.access.work import ANSWERING, Role, User, Work, changing, clean_text
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell
from elicitation.study.delphi.asking import asked_about, usual_answer
from elicitation.study.delphi.drafts import amend_draft, drop_draft
from elicitation.study.delphi.exercises import calibration_due
from elicitation.study.delphi.questionnaire import alike, as_simulated, assigned_cells, pending_simulation, to_argue
from elicitation.study.delphi.tally import (
    SimulationOutcome,
    Status,
    Tally,
    given_of,
    record,
    take_over,
)
from elicitation.study.options import options_of
from elicitation.study.storage.schema import AnswerRow, RoundRow, SimulationRow
from elicitation.units import money, number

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
        return asked_about(cell, self.round, options_of(self.work)[0].ranges)

    @property
    def earlier(self) -> AnswerRow | None:
        return self.tally.last_word(self.cell.id, self.answer.expert_id)

    @property
    def standing(self) -> AnswerRow | None:
        """The answer that counts if the expert does no more."""
        return self.answer if self.answer.status == Status.ACCEPTED else self.earlier

    def start_simulation(self, given: Given, asked: Asked, answer: AnswerRow) -> int:
        require_law(given, asked, self.work.study.currency)
        if pending := pending_simulation(answer):
            pending.outcome = SimulationOutcome.RETYPED.value
        new = SimulationRow(severity=severity_table(given.answer.shape(asked)), seed=secrets.randbelow(2**31))
        record(new, given)
        if asked.cap:
            new.detail = (new.detail or {}) | {"cap": asked.cap}
        answer.simulations.append(new)
        self.work.session.flush()
        return new.id

    def finish(self, outcome: SimulationOutcome) -> None:
        """The expert is done with this risk. A simulation that still awaits a verdict gets this one."""
        if pending := pending_simulation(self.answer):
            pending.outcome = outcome.value
        drop_draft(self.work, self.answer.expert_id, self.cell.id)

    def argued(self, given: Given, argument: str) -> str:
        return argued(self.tally, self.cell.id, self.asked(self.cell), given, argument, self.standing)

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


def checked(answer: Answer, asked: Asked, tail: Tail, currency: str) -> Given:
    """An answer with its tail, in rising order, if they can answer the question."""
    answer.check(asked)
    if any(years not in asked.return_periods for years, _ in tail):
        raise InputError(answer.unsuited)
    unstruck = answer.estimate(asked)
    if unstruck.frequency.events:
        _require_credible(unstruck.mean_single_loss, asked.threshold, currency)
    require_sound(tail, unstruck.frequency.yearly, asked.threshold, asked.cap, currency)
    return Given.of(answer, asked, tail)


def require_law(given: Given, asked: Asked, currency: str) -> None:
    """Refuse an estimate to which the law of a single loss cannot be scaled."""
    if given.estimate.frequency.events:
        _require_credible(given.estimate.mean_single_loss, asked.threshold, currency)
        factor_for_mean(given.answer.shape(asked), given.estimate.mean_single_loss)  # refuses one at or above the cap


def argued(tally: Tally, cell_id: int, asked: Asked, given: Given, argument: str, before: AnswerRow | None) -> str:
    """The argument to save. Where one is needed and none is typed, one given `before` for these figures stands."""
    argument = clean_text(argument, Phrase("Your argument"))
    if argument or not to_argue(tally, cell_id, asked, given):
        return argument
    if before and before.argument and alike(given, given_of(before, asked.period).restated(asked)):
        return before.argument
    raise InputError(
        Message(
            "argument-needed", "Your answer is outside the middle half of the last round. Say why in a sentence or two."
        )
    )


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
        if not round_.is_open_for(seat.cell_id):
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
        elif answer.status == Status.WAITING:  # the closing that had filled it in was undone
            answer.status = Status.REVIEWING.value
        yield _Desk(work, tally, round_, cell, cells, answer, in_room)


def propose(user: User, seat: Seat, answer: Answer, tail: Tail = (), afresh: bool = False) -> int:
    """Start the review of an answer of any kind, and return its simulation. Proposing it again changes nothing.

    The expert's strikes go on to the new figures, if they fit them, unless the answer is given `afresh`.
    """
    with _answering(user, seat, actions.ANSWER_PROPOSED) as desk:
        asked, pending = desk.asked(desk.cell), pending_simulation(desk.answer)
        given, last = checked(answer, asked, tuple(sorted(tail)), desk.work.study.currency), pending or desk.standing
        if last and (strikes := given_of(last, asked.period).strikes) and not afresh:
            with suppress(InputError):
                given = _with_strikes(desk, given, asked, strikes)
        amend_draft(desk.work, seat.expert_id, seat.cell_id, retyping=None)
        if pending and given_of(pending, asked.period) == given:
            return pending.id
        return desk.start_simulation(given, asked, desk.answer)


def _with_strikes(desk: _Desk, given: Given, asked: Asked, strikes: tuple[Strike, ...]) -> Given:
    currency = desk.work.study.currency
    struck = given.with_strikes(asked, strikes)
    require_sound(given.stated_tail, struck.estimate.frequency.yearly, asked.threshold, None, currency)
    for years, loss in given.stated_tail:
        if loss >= largest_kept(strikes):
            raise InputError(
                Message(
                    "strike-below-tail",
                    "You expect a loss above {loss} once in {years} years, so that cannot be struck. "
                    "Strike higher up, or change that figure.",
                    loss=money(loss, currency),
                    years=number(years),
                )
            )
    return struck


def strike(user: User, seat: Seat, simulation_id: int, struck: Strike) -> int:
    """Strike implausible values, and start the next simulation within the bounds. Striking them again does nothing."""
    with _answering(user, seat, actions.VALUES_STRUCK) as desk:
        shown = desk.reviewed(simulation_id)
        given, asked = given_of(shown, desk.work.period), as_simulated(desk.asked(desk.cell), shown)
        if (strikes := given.years(asked).struck(struck).strikes) == given.strikes:
            return simulation_id
        revised = _with_strikes(desk, given, asked, strikes)
        shown.outcome, shown.strike = SimulationOutcome.STRUCK.value, stored_strike(struck)
        return desk.start_simulation(revised, asked, desk.answer)


def undo_strike(user: User, seat: Seat, simulation_id: int) -> int:
    """Take back the last strike, and start the next simulation from what there was before it."""
    with _answering(user, seat, actions.STRIKE_UNDONE) as desk:
        shown = desk.reviewed(simulation_id)
        given, asked = given_of(shown, desk.work.period), as_simulated(desk.asked(desk.cell), shown)
        if not given.strikes:
            return simulation_id
        shown.outcome = SimulationOutcome.UNDONE.value
        return desk.start_simulation(given.with_strikes(asked, given.strikes[:-1]), asked, desk.answer)


def accept(
    user: User,
    seat: Seat,
    simulation_id: int,
    argument: str = "",
    largest_loss: float | None = None,
    confirmed: bool = False,
) -> None:
    """Accept a simulation as plausible. Only now does the answer count. One that is far off must be `confirmed`.

    The expert's largest credible loss is by default their bound on single losses.
    """
    with _answering(user, seat, actions.ANSWER_ACCEPTED) as desk:
        answer, asked = desk.answer, desk.asked(desk.cell)
        last = answer.simulations[-1] if answer.simulations else None
        again = last and (last.id, last.outcome) == (simulation_id, SimulationOutcome.ACCEPTED)
        if again and answer.status == Status.ACCEPTED and argument.strip() in ("", answer.argument):
            return
        given = given_of(desk.reviewed(simulation_id), desk.work.period)
        if not confirmed and far_off(given, usual_answer(desk.cell, asked)):
            raise InputError(
                Message(
                    "far-answer-unconfirmed",
                    "Your answer is {factor} times off or more. Confirm that you mean it, or change your numbers.",
                    factor=FAR,
                )
            )
        argument = desk.argued(given, argument)
        if largest_loss is not None and largest_loss <= given.estimate.mean_single_loss:
            raise InputError(
                Message(
                    "largest-loss-too-low",
                    "The largest credible loss must be above your average single loss, {single}.",
                    single=money(given.estimate.mean_single_loss, desk.work.study.currency),
                )
            )
        desk.finish(SimulationOutcome.ACCEPTED)
        record(answer, given)
        answer.status, answer.argument, answer.medium = Status.ACCEPTED.value, argument, None
        answer.largest_loss, answer.in_room, answer.carried_over = (
            largest_loss or given.largest_loss,
            desk.in_room,
            False,
        )
        _send_back_followers(desk, given.answer)


def _send_back_followers(desk: _Desk, accepted: Answer) -> None:
    """The expert's other answers in the business line go back to review, if the accepted one changes them."""
    if accepted.line_percentage is None:
        return
    for cell in (one for one in desk.cells if desk.round.is_open_for(one.id)):
        other = desk.tally.answers(desk.round, cell.id).get(desk.answer.expert_id)
        in_line = cell.key.business_line == desk.cell.key.business_line
        if not (in_line and other and (other.simulations or other.kind) and other.status != Status.DECLINED):
            continue
        last, asked = given_of(pending_simulation(other) or other, desk.work.period), desk.asked(cell)
        if asked.top_down and (follower := last.answer.following(last.estimate, accepted)):
            other.status, other.kind, other.stated = Status.REVIEWING.value, follower.kind, follower.to_dict()
            desk.start_simulation(Given.of(follower, asked, last.stated_tail), asked, other)


def keep(user: User, seat: Seat, argument: str | None = None) -> None:
    """Stand by the last accepted answer, which was reviewed then. With None, its argument stays too."""
    with _answering(user, seat, actions.ANSWER_KEPT) as desk:
        if (standing := desk.standing) is None:
            raise InputError(Message("nothing-to-keep", "You have no answer to keep on this risk. Give one."))
        asked = desk.asked(desk.cell)
        given = given_of(standing, asked.period).restated(asked)
        argument = desk.argued(given, standing.argument if argument is None else argument)
        desk.finish(SimulationOutcome.DECLINED)
        take_over(desk.answer, standing, asked)
        desk.answer.argument, desk.answer.in_room, desk.answer.carried_over = argument, desk.in_room, False


def pass_on(user: User, seat: Seat) -> None:
    """Say nothing new on a risk. An answer that the expert has already given stands."""
    with _answering(user, seat, actions.CELL_PASSED) as desk:
        standing = desk.standing
        desk.finish(SimulationOutcome.DECLINED)
        if standing is None:
            desk.answer.status, desk.answer.in_room = Status.DECLINED.value, desk.in_room
        elif standing is not desk.answer:
            take_over(desk.answer, standing, desk.asked(desk.cell))
            desk.answer.carried_over = True


def decline(user: User, seat: Seat) -> None:
    """Withdraw from a risk. No answer of the expert's counts for it, from this round or an earlier one."""
    with _answering(user, seat, actions.CELL_DECLINED) as desk:
        desk.finish(SimulationOutcome.DECLINED)
        desk.answer.status, desk.answer.in_room, desk.answer.carried_over = Status.DECLINED.value, desk.in_room, False
