"""Tables and sentences about the panel, its rounds and the review by simulation."""

from collections.abc import Sequence
from dataclasses import astuple

import numpy as np

from elicitation.distributions import Array
from elicitation.panel.delphi import Feedback, Quartiles
from elicitation.panel.estimate import Estimate
from elicitation.panel.review import SampleKind
from elicitation.reports.panel.range_views import ranges_remark
from elicitation.reports.table import Column, Table, amount
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.delphi.rounds import Board, NamedAnswer
from elicitation.study.delphi.tally import Status
from elicitation.units import Period, money, number, percent, round_money

IN_ROOM = "entered by the facilitator"
STATUS = {
    Status.WAITING: "Not started",
    Status.REVIEWING: "Reviewing",
    Status.ACCEPTED: "Accepted",
    Status.DECLINED: "Passed",
    Status.WITHDRAWN: "Not counted: no longer asked",
}


def sample_title(kind: SampleKind, period: Period) -> str:
    return {SampleKind.COUNTS: f"Events per {period}", SampleKind.SINGLE_LOSSES: "Single losses"}.get(
        kind, "Annual losses"
    )


def sample_sentence(kind: SampleKind, values: Array, period: Period, currency: str) -> str:
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9], method="inverted_cdf")
    if not values.any():
        return "No event happens in any of the simulated years."
    if high == 0:
        unit = period if kind is SampleKind.COUNTS else "year"
        return (
            f"Most of the time nothing happens. About one {unit} in {number(1 / np.mean(values > 0), 2)} has an event."
        )
    if kind is SampleKind.COUNTS:
        return f"A {period} usually has {number(low)} to {number(high)} events. At most one in ten has more."
    typical, severe = round_money(middle, currency), round_money(high, currency)
    if kind is SampleKind.SINGLE_LOSSES:
        return f"Half of the losses are below {typical}. About one in ten is above {severe}."
    if middle == 0:
        return f"Most years cost nothing; the picture shows the others. About one year in ten costs more than {severe}."
    return f"A typical year costs {typical}. About one year in ten costs more than {severe}."


def sample_figures(kind: SampleKind, values: Array, currency: str) -> dict[str, str]:
    figures = {"Smallest": values.min(), "Median": np.median(values), "Mean": values.mean(), "Largest": values.max()}
    return {
        name: number(x, 3) if kind is SampleKind.COUNTS else round_money(x, currency) for name, x in figures.items()
    }


def estimate_sentence(estimate: Estimate, currency: str) -> str:
    if not estimate.frequency.events:
        return "no events, and no loss"
    return (
        f"{estimate.frequency} and {money(estimate.mean_annual_loss, currency)} a year, "
        f"so about {round_money(estimate.mean_single_loss, currency)} for an average single loss"
    )


def answer_sentence(question: Question, estimate: Estimate, currency: str) -> str:
    scenario = question.as_scenario(estimate)
    return f"this {scenario.sentence(currency)}" if scenario else estimate_sentence(estimate, currency)


def _middle_half(quartiles: Quartiles) -> str:
    return f"{number(quartiles.lower)}\u00a0to {number(quartiles.upper)}"


def feedback_table(feedback: Feedback, currency: str, scenario: bool = False) -> Table:
    often = (f"Events per {feedback.median.frequency.period}", feedback.frequency)
    if scenario and feedback.frequency.lower:
        periods = feedback.median.frequency.period.per_year
        often = (
            "Once in so many years",
            Quartiles(*(1 / (periods * x) for x in reversed(astuple(feedback.frequency)))),
        )
    rows = [
        (title, number(quartiles.median), _middle_half(quartiles))
        for title, quartiles in (
            often,
            (f"Annual loss ({currency})", feedback.annual_loss),
        )
    ]
    return Table("The panel's answers", [Column(""), Column("Median", "number"), Column("Middle half")], rows)


def arrivals_table(board: Board) -> Table:
    order = (Status.ACCEPTED, Status.DECLINED, Status.REVIEWING, Status.WAITING)
    rows = [(row.cell.name, *(row.statuses[status] for status in order)) for row in board.cells]
    return Table("Answers so far", [Column("Risk"), *(Column(STATUS[status], "count") for status in order)], rows)


def round_table(board: Board, round_number: int, period: Period, currency: str) -> Table:
    """For a projector: a cell with too few answers to be anonymous shows none."""
    rows: list[tuple[object, ...]] = []
    for row in board.cells:
        feedback = next((one.feedback for one in row.outcomes if one.round_number == round_number), None)
        if feedback is None or not feedback.anonymous:
            verdict = "Too few answers to show" if feedback else "No answer"
            rows.append((row.cell.name, feedback.answers if feedback else 0, None, None, None, None, verdict))
            continue
        frequency, loss = feedback.frequency, feedback.annual_loss
        verdict = "Suggested" if feedback.consensus else f"Not yet: spread of {percent(min(feedback.spread, 99), 0)}"
        rows.append(
            (
                row.cell.name,
                feedback.answers,
                frequency.median,
                _middle_half(frequency),
                loss.median,
                _middle_half(loss),
                verdict,
            )
        )
    columns = [Column("Risk"), Column("Answers", "count"), Column(f"Events per {period}, median", "number")]
    columns += [
        Column("Middle half"),
        amount("Mean annual loss, median", currency),
        Column("Middle half"),
        Column("Consensus"),
    ]
    note = (
        "Consensus is suggested when the middle half of the answers spans at most 20% of the median. "
        "Carried-over answers count."
    )
    return Table(f"Round {round_number}", columns, rows, note=note)


def answers_table(answers: Sequence[NamedAnswer], period: Period, currency: str) -> Table:
    rows = []
    for one in answers:
        marks = [
            STATUS[one.status],
            *(["carried over"] if one.carried_over else []),
            *([IN_ROOM] if one.in_room else []),
        ]
        figures = (one.estimate.frequency.events, one.estimate.mean_annual_loss) if one.estimate else (None, None)
        rows.append((one.expert, one.cell, ", ".join(marks), *figures, one.largest_loss, one.argument))
    columns = [Column("Expert"), Column("Risk"), Column("Status"), Column(f"Events per {period}", "number")]
    columns += [amount("Mean annual loss", currency), amount("Largest credible loss", currency), Column("Argument")]
    return Table("Answers by name", columns, rows).remarked([ranges_remark(one.ranges) for one in answers])


def simulations_table(answers: Sequence[NamedAnswer], period: Period, currency: str) -> Table:
    rows = []
    for answer in answers:
        for one in answer.simulations:
            verdict = (one.outcome or "no verdict").capitalize()
            if one.strike:
                bounds = [
                    f"{side} {number(one.strike[side])}" for side in ("below", "above") if one.strike[side] is not None
                ]
                verdict += f" {sample_title(SampleKind(one.strike['sample']), period).lower()} {' and '.join(bounds)}"
            figures = (one.estimate.frequency.events, one.estimate.mean_annual_loss)
            rows.append((answer.expert, answer.cell, *figures, str(one.seed), verdict))
    columns = [Column("Expert"), Column("Risk"), Column(f"Events per {period}", "number")]
    return Table(
        "Simulations reviewed",
        [*columns, amount("Mean annual loss", currency), Column("Seed"), Column("Verdict")],
        rows,
    )
