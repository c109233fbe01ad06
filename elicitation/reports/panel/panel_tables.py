"""Tables of the Delphi rounds: who has answered, what the panel said, and each answer with its review."""

from collections.abc import Sequence

from elicitation.language import Message, Phrase, all_of, joined, tr
from elicitation.panel.delphi import Quartiles
from elicitation.panel.review import SampleKind
from elicitation.reports.table import Column, Table, amount
from elicitation.study.delphi.rounds import Board, NamedAnswer, Simulation
from elicitation.study.delphi.tally import RoundOutcome, Status
from elicitation.units import Period, number, percent

IN_ROOM = Phrase("entered by the facilitator")


def _middle_half(quartiles: Quartiles) -> str:
    return tr("{low}\u00a0to {high}", low=number(quartiles.lower), high=number(quartiles.upper))


def _events(period: Period) -> Column:
    return Column(tr("Events per {period}", period=period), "number")


def feedback_table(outcome: RoundOutcome, currency: str) -> Table:
    """What experts see of the last round, in the figures of the kind of answer that it asked for."""
    rows = [
        (title, number(quartiles.median), _middle_half(quartiles))
        for title, quartiles in outcome.kind.feedback_rows(outcome.feedback, currency)
    ]
    return Table(
        tr("The panel's answers"), [Column(""), Column(tr("Median"), "number"), Column(tr("Middle half"))], rows
    )


def arrivals_table(board: Board) -> Table:
    order = (Status.ACCEPTED, Status.DECLINED, Status.REVIEWING, Status.WAITING)
    rows = [(row.cell.name, *(row.statuses[status] for status in order)) for row in board.cells]
    return Table(tr("Answers so far"), [Column(tr("Risk")), *(Column(status.label, "count") for status in order)], rows)


def _round_row(outcome: RoundOutcome | None) -> tuple[object, ...]:
    if outcome is None:
        return 0, None, None, None, None, tr("No answer")
    feedback = outcome.feedback
    if not feedback.anonymous:
        return feedback.answers, None, None, None, None, tr("Too few answers to show")
    frequency, loss, spread = feedback.frequency, feedback.annual_loss, percent(min(feedback.spread, 99), 0)
    verdict = (
        Message("consensus-suggested", "Suggested")
        if feedback.consensus
        else tr("Not yet: spread of {spread}", spread=spread)
    )
    return feedback.answers, frequency.median, _middle_half(frequency), loss.median, _middle_half(loss), verdict


def round_table(board: Board, round_number: int, period: Period, currency: str) -> Table:
    """A closed round, for a projector: a risk with too few answers to be anonymous shows none."""
    columns = [
        Column(tr("Risk")),
        Column(tr("Answers"), "count"),
        Column(tr("Events per {period}, median", period=period), "number"),
        Column(tr("Middle half")),
        amount(tr("Mean annual loss, median"), currency),
        Column(tr("Middle half")),
        Column(tr("Consensus")),
    ]
    rows = [(row.cell.name, *_round_row(row.outcome(round_number))) for row in board.cells]
    note = tr(
        "Consensus is suggested when the middle half of the answers spans at most 20% of the median. "
        "Carried-over answers count."
    )
    return Table(tr("Round {number}", number=round_number), columns, rows, note=note)


def answers_table(answers: Sequence[NamedAnswer], period: Period, currency: str) -> Table:
    rows = []
    for one in answers:
        marks = [one.status.label, *[tr("carried over")] * one.carried_over, *[IN_ROOM] * one.in_room]
        figures = (one.estimate.frequency.events, one.estimate.mean_annual_loss) if one.estimate else (None, None)
        rows.append((one.expert, one.cell, joined(marks), *figures, one.largest_loss, one.argument))
    columns = [Column(tr("Expert")), Column(tr("Risk")), Column(tr("Status")), _events(period)]
    columns += [
        amount(tr("Mean annual loss"), currency),
        amount(tr("Largest credible loss"), currency),
        Column(tr("Argument")),
    ]
    return Table(tr("Answers by name"), columns, rows).remarked(
        [one.answer.remark if one.answer else "" for one in answers]
    )


def _verdict(simulation: Simulation, period: Period) -> str:
    if (strike := simulation.strike) is None:
        return simulation.outcome.label
    sides = [] if strike.below is None else [tr("below {bound}", bound=number(strike.below))]
    sides += [] if strike.above is None else [tr("above {bound}", bound=number(strike.above))]
    bounds = all_of(sides)
    if strike.sample is SampleKind.COUNTS:
        return tr("Struck events per {period} {bounds}", period=period, bounds=bounds)
    if strike.sample is SampleKind.SINGLE_LOSSES:
        return tr("Struck single losses {bounds}", bounds=bounds)
    return tr("Struck annual losses {bounds}", bounds=bounds)


def simulations_table(answers: Sequence[NamedAnswer], period: Period, currency: str) -> Table:
    rows = [
        (
            answer.expert,
            answer.cell,
            one.estimate.frequency.events,
            one.estimate.mean_annual_loss,
            str(one.seed),
            _verdict(one, period),
        )
        for answer in answers
        for one in answer.simulations
    ]
    columns = [Column(tr("Expert")), Column(tr("Risk")), _events(period), amount(tr("Mean annual loss"), currency)]
    return Table(tr("Simulations reviewed"), [*columns, Column(tr("Seed")), Column(tr("Verdict"))], rows)
