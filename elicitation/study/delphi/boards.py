"""Where the Delphi rounds stand: the board, which names nobody, and the answers by name."""

import datetime as dt
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

from elicitation.panel.answers import Answer
from elicitation.panel.answers.given import restored_strike
from elicitation.panel.delphi import Quantity
from elicitation.panel.distance import far_off
from elicitation.panel.estimate import Estimate
from elicitation.panel.strikes import Strike
from elicitation.panel.tail import Tail
from elicitation.study.access.people import all_people
from elicitation.study.access.veil import Veil
from elicitation.study.access.work import User, Work, reading
from elicitation.study.assumptions import assumptions_of
from elicitation.study.data.cells import StudyCell, cells_in_use, study_cells
from elicitation.study.delphi import closing
from elicitation.study.delphi.asking import asked_about, fitted_history, usual_answer
from elicitation.study.delphi.tally import (
    Medium,
    RoundOutcome,
    SimulationOutcome,
    Status,
    Tally,
    answer_of,
    estimate_of,
    given_of,
    outcome_of,
)
from elicitation.study.storage.schema import AnswerRow, RoundRow


@dataclass(frozen=True)
class Round:
    """`activity` gives the business lines' activity levels in a top-down round, and is None in a bottom-up one.

    `return_periods` are those of the tail that it asks for.
    """

    id: int
    number: int
    show_history: bool
    activity: dict[str, float] | None
    closed_at: dt.datetime | None
    conclusion: str | None
    return_periods: tuple[float, ...] = ()
    deadline: dt.datetime | None = None

    def without_summary(self) -> Self:
        """For experts and viewers: the facilitator's note is for the validator, and may say who held which view."""
        return replace(self, conclusion=self.conclusion and "")


@dataclass(frozen=True)
class CellRounds:
    """`statuses` counts the experts in the open round; `outcomes` are those of the closed ones.

    `answers` are those accepted in the last closed round, in an order that tells nothing. `far_off` counts the latest
    round's that are tenfold off history.
    """

    cell: StudyCell
    statuses: Counter[Status]
    outcomes: list[RoundOutcome]
    answers: list[Answer]
    far_off: int = 0

    @property
    def anonymous(self) -> list[RoundOutcome]:
        """The outcomes that rest on enough answers to give none away."""
        return [outcome for outcome in self.outcomes if outcome.feedback.anonymous]

    def outcome(self, round_number: int) -> RoundOutcome | None:
        return next((outcome for outcome in self.outcomes if outcome.round_number == round_number), None)

    @property
    def past(self) -> tuple[float | None, float | None]:
        """History's events in a period and its mean annual loss, to set beside the panel's."""
        history = fitted_history(self.cell)
        return (history.frequency.events, history.mean_annual_loss) if history else (None, None)


@dataclass(frozen=True)
class Board:
    """All that may stand on a projector: it names nobody. `return_periods` are the next round's, by default.

    `can_undo` says that the last round can be opened again.
    """

    rounds: list[Round]
    cells: list[CellRounds]
    experts: int
    experts_done: int
    return_periods: tuple[float, ...] = ()
    can_undo: bool = False

    @property
    def open_round(self) -> Round | None:
        return self.rounds[-1] if self.rounds and not self.rounds[-1].closed_at else None

    @property
    def statuses(self) -> Counter[Status]:
        return sum((cell.statuses for cell in self.cells), Counter())

    @property
    def last_closed(self) -> Round | None:
        return next((one for one in reversed(self.rounds) if one.closed_at), None)

    @property
    def answers_in(self) -> int:
        """In the open round. To pass on a risk is an answer too."""
        return self.statuses[Status.ACCEPTED] + self.statuses[Status.DECLINED]

    @property
    def last_activity(self) -> dict[str, float]:
        """The activity levels of the latest top-down round."""
        return next((one.activity for one in reversed(self.rounds) if one.activity), {})

    def agreed(self, round_number: int) -> int:
        """On how many risks a round suggests consensus, of those with enough answers to show."""
        shown = (one for cell in self.cells for one in cell.anonymous if one.round_number == round_number)
        return sum(one.feedback.consensus for one in shown)

    def dissent(self, round_number: int) -> dict[str, tuple[str, ...]]:
        """By risk, the arguments of those outside the middle half, where they can be shown without a name."""
        outcomes = {cell.cell.name: cell.outcome(round_number) for cell in self.cells}
        return {name: one.dissent for name, one in outcomes.items() if one and one.dissent and one.feedback.anonymous}


@dataclass(frozen=True)
class Simulation:
    estimate: Estimate
    seed: int
    outcome: SimulationOutcome
    strike: Strike | None


@dataclass(frozen=True)
class NamedAnswer:
    expert: str
    cell: str
    status: Status
    estimate: Estimate | None = None
    argument: str = ""
    largest_loss: float | None = None
    in_room: bool = False
    carried_over: bool = False
    simulations: tuple[Simulation, ...] = ()
    answer: Answer | None = None
    tail: Tail = ()
    strikes: tuple[Strike, ...] = ()
    far_off: Mapping[Quantity, float] = field(default_factory=dict)
    medium: Medium | None = None


def round_of(row: RoundRow) -> Round:
    activity = row.top_down["activity"] if row.top_down else None
    periods = tuple(row.return_periods or ())
    return Round(row.id, row.number, row.show_history, activity, row.closed_at, row.conclusion, periods, row.deadline)


def usual_periods(work: Work, rounds: Sequence[RoundRow]) -> tuple[float, ...]:
    return tuple(rounds[-1].return_periods or ()) if rounds else assumptions_of(work).return_periods


def _far_off(answers: Sequence[AnswerRow], cell: StudyCell, round_: RoundRow) -> list[dict[Quantity, float]]:
    if not (answers and cell.model):
        return [{} for _ in answers]
    asked = asked_about(cell, round_)
    usual = usual_answer(cell, asked)
    return [far_off(given_of(row, asked.period), usual) for row in answers]


def get_board(user: User, study_id: int) -> Board:
    with reading(user, study_id) as work:
        tally, cells = Tally(work), cells_in_use(work)
        asked = closing.seats_for(work, cells)
        statuses: dict[int, Counter[Status]] = {cell.id: Counter() for cell in cells}
        unfinished = set()
        for expert_id, cell in asked:
            answer = tally.answers(tally.latest(cell.id), cell.id).get(expert_id) if tally.open else None
            status = Status(answer.status) if answer else Status.WAITING
            statuses[cell.id][status] += 1
            if status in (Status.WAITING, Status.REVIEWING):
                unfinished.add(expert_id)
        veil = Veil(work)

        def outcomes(cell_id: int) -> list[RoundOutcome]:
            found = (tally.outcome(row, cell_id) for row in tally.rounds if row.is_closed_for(cell_id))
            return [replace(x, arguments=veil.over(x.arguments), dissent=veil.over(x.dissent)) for x in found if x]

        rows = [
            CellRounds(
                cell,
                statuses[cell.id],
                outcomes(cell.id),
                sorted(filter(None, map(answer_of, tally.final(cell.id))), key=repr),
                sum(
                    bool(one) for row in tally.rounds[-1:] for one in _far_off(tally.accepted(row, cell.id), cell, row)
                ),
            )
            for cell in cells
        ]
        experts = len({expert_id for expert_id, _ in asked})
        held = [round_of(row) for row in tally.rounds]
        periods, can_undo = usual_periods(work, tally.rounds), bool(closing.undoable(work, tally))
        return Board(held, rows, experts, experts - len(unfinished), periods, can_undo)


def named_answers(user: User, study_id: int, round_id: int) -> list[NamedAnswer]:
    """Who answered what, with every simulation that they reviewed, and in an open round who has not answered yet."""
    with reading(user, study_id) as work:
        tally, round_, people = Tally(work), work.row(RoundRow, round_id), all_people(work)
        cells = study_cells(work)
        waiting = {
            (i, cell.id) for i, cell in closing.seats_for(work, cells) if cell.model and round_.is_open_for(cell.id)
        }
        found = []
        for expert in people.values():
            for cell in cells:
                if (answer := tally.answers(round_, cell.id).get(expert.id)) and answer.status != Status.WAITING:
                    found.append(_named(work, expert.name, cell, round_, answer))
                elif (expert.id, cell.id) in waiting:
                    found.append(NamedAnswer(expert.name, cell.name, Status.WAITING))
        return found


def _named(work: Work, expert: str, cell: StudyCell, round_: RoundRow, row: AnswerRow) -> NamedAnswer:
    given = given_of(row, work.period) if row.status == Status.ACCEPTED else None
    simulations = tuple(
        Simulation(
            estimate_of(one, work.period),
            one.seed,
            outcome_of(one),
            restored_strike(one.strike) if one.strike else None,
        )
        for one in row.simulations
    )
    marks = (row.argument, row.largest_loss, row.in_room, row.carried_over)
    named = NamedAnswer(
        expert, cell.name, Status(row.status), given.estimate if given else None, *marks, simulations, answer_of(row)
    )
    if given is None:
        return named
    far, medium = _far_off([row], cell, round_)[0], Medium(row.medium) if row.medium else None
    return replace(named, tail=given.stated_tail, strikes=given.strikes, far_off=far, medium=medium)
