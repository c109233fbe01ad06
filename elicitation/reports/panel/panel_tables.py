"""Tables of the Delphi rounds: who has answered, what the panel said, and each answer with its review."""

from collections.abc import Iterable, Sequence
from dataclasses import astuple

from elicitation.language import Message, Phrase, about, joined, sentences, tr, tr_plural
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK, Quantity, Quartiles, Term
from elicitation.panel.distance import FAR
from elicitation.reports.panel import figure_words
from elicitation.reports.panel.sample_words import strike_words
from elicitation.reports.table import Column, Table, amount, four_digits, with_unit
from elicitation.study.delphi.boards import Board, NamedAnswer, Simulation
from elicitation.study.delphi.tally import Medium, RoundOutcome, Status
from elicitation.units import Period, number, percent

_MEDIA = {Medium.PAPER: Phrase("on paper"), Medium.SHEET: Phrase("on a sheet")}


def _middle_half(quartiles: Quartiles) -> str:
    return tr("{low}\u00a0to {high}", low=number(quartiles.lower), high=number(quartiles.upper))


def _events(period: Period) -> Column:
    return Column(tr("Events per {period}", period=period), "number")


def arrivals_table(board: Board) -> Table:
    order = (Status.ACCEPTED, Status.DECLINED, Status.REVIEWING, Status.WAITING)
    rows = [(row.cell.name, *(row.statuses[status] for status in order)) for row in board.cells]
    columns = [Column(tr("Risk")), *(Column(status.label, "count") for status in order)]
    note = tr("An answer that stands from an earlier round counts as accepted.") if board.last_closed else ""
    return Table(tr("Answers so far"), columns, rows, note=note)


def far_off_warning(board: Board) -> str:
    """The risks with an answer that is tenfold off in the latest round. It is empty if there are none."""
    if not (flagged := [row for row in board.cells if row.far_off]):
        return ""
    return tr_plural(
        "{count:,} answer is {factor} times off history or more: {risks}.",
        "{count:,} answers are {factor} times off history or more: {risks}.",
        count=sum(row.far_off for row in flagged),
        factor=FAR,
        risks=joined((row.cell.name for row in flagged), "; "),
    )


def few_answers_warning(answers: Iterable[tuple[str, int]]) -> str:
    """Of risks by name, with how many answered each. It is empty unless one rests on one or two answers."""
    if not (few := [name for name, count in answers if 0 < count < FEWEST_FOR_FEEDBACK]):
        return ""
    return tr(
        "Only one or two experts answered on: {risks}. Such answers count with their authors' full weight, as a whole "
        "panel's would. Ask again, or set a lower weight under Blend and validation.",
        risks=joined(few, "; "),
    )


def other_figures_table(outcomes: Iterable[tuple[str, RoundOutcome]], period: Period, currency: str) -> Table:
    """The quartiles of what was asked beside events and the mean annual loss: a tail, or a scenario's figures."""
    rows = [
        (name, one.round_number, _figure_title(quantity, period, currency), *map(four_digits, astuple(quartiles)))
        for name, one in outcomes
        for quantity, quartiles in one.feedback.asked.items()
        if quantity.term not in (Term.EVENTS, Term.ANNUAL_LOSS) and quartiles.upper
    ]
    columns = [Column(Phrase("Risk")), Column(Phrase("Round"), "count"), Column(Phrase("Figure"))]
    columns += [
        Column(title, "number") for title in (Phrase("Lower quartile"), Phrase("Median"), Phrase("Upper quartile"))
    ]
    return Table(Phrase("Large losses and scenarios"), columns, rows, key="other-figures")


def _figure_title(quantity: Quantity, period: Period, currency: str) -> str:
    return with_unit(figure_words.full_title(quantity, period), currency if figure_words.is_money(quantity) else "")


def _round_row(outcome: RoundOutcome | None, period: Period) -> tuple[object, ...]:
    if outcome is None:
        return 0, None, None, None, None, tr("No answer")
    feedback = outcome.feedback
    if not feedback.anonymous:
        return feedback.answers, None, None, None, None, tr("Too few answers to show")
    frequency, loss, spread = feedback.frequency, feedback.annual_loss, percent(min(feedback.spread, 99), 0)
    verdict: str = Message("consensus-suggested", "Suggested")
    if not feedback.consensus:
        verdict = tr("Not yet: spread of {spread}", spread=spread)
        if (widest := feedback.widest).term not in (Term.EVENTS, Term.ANNUAL_LOSS):  # it is not in this table
            verdict = tr("{verdict} ({figure})", verdict=verdict, figure=figure_words.full_title(widest, period))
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
    rows = [(row.cell.name, *_round_row(row.outcome(round_number), period)) for row in board.cells]
    note = tr(
        "Consensus is suggested when the middle half of the answers spans at most 20% of the median. "
        "It shows that the experts agree, and not that they are right. Carried-over answers count."
    )
    return Table(tr("Round {number}", number=round_number), columns, rows, note=note)


def _how_entered(answer: NamedAnswer) -> list[str]:
    entered = [tr("entered for the expert")] * answer.in_room
    return [*entered, _MEDIA[answer.medium], tr("not reviewed by simulation")] if answer.medium else entered


def answers_table(answers: Sequence[NamedAnswer], period: Period, currency: str) -> Table:
    rows = []
    for one in answers:
        marks = [one.status.label, *[tr("carried over")] * one.carried_over, *_how_entered(one)]
        figures = (one.estimate.frequency.events, one.estimate.mean_annual_loss) if one.estimate else (None, None)
        rows.append((one.expert, one.cell, joined(marks), *figures, one.largest_loss, one.argument))
    columns = [Column(tr("Expert")), Column(tr("Risk")), Column(tr("Status")), _events(period)]
    columns += [
        amount(tr("Mean annual loss"), currency),
        amount(tr("Largest credible loss"), currency),
        Column(tr("Argument")),
    ]
    remarks = [
        sentences(
            about(tr("Far off"), figure_words.far_sentence(one.far_off, period, isinstance(one.answer, ScenarioAnswer)))
            if one.far_off
            else None,
            one.answer.remark if one.answer else None,
            *(tr("{strike}.", strike=strike_words(strike, period)) for strike in one.strikes),
            figure_words.tail_sentence(one.tail, currency),
        )
        for one in answers
    ]
    count = sum(one.medium is not None for one in answers)
    note = tr_plural(
        "{count:,} answer was not reviewed by simulation.",
        "{count:,} answers were not reviewed by simulation.",
        count=count,
    )
    return Table(tr("Answers by name"), columns, rows, note=note if count else "").remarked(remarks)


def _verdict(simulation: Simulation, period: Period) -> str:
    return strike_words(simulation.strike, period) if simulation.strike else simulation.outcome.label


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
