"""The validator's chapters on the experts, their rounds and their reviews. No answer here has a name on it."""

from collections.abc import Iterator
from dataclasses import astuple

from elicitation.language import Phrase, Plural, all_of, joined, sentences
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.reports.capital.capital_tables import RISK
from elicitation.reports.pack.parts import Part
from elicitation.reports.panel import calibration_tables, panel_tables, people_tables
from elicitation.reports.table import Column, Table, amount
from elicitation.study.delphi.boards import Round
from elicitation.study.delphi.tally import SimulationOutcome, Status
from elicitation.study.results.dossier import Dossier, Showing
from elicitation.units import number

_ROUND = Column(Phrase("Round"), "count")
# The outcomes that are counted, each with the title of its column.
_REVIEWS = {
    SimulationOutcome.ACCEPTED: SimulationOutcome.ACCEPTED.label,
    SimulationOutcome.STRUCK: SimulationOutcome.STRUCK.label,
    SimulationOutcome.UNDONE: SimulationOutcome.UNDONE.label,
    SimulationOutcome.RETYPED: SimulationOutcome.RETYPED.label,
    SimulationOutcome.DECLINED: Status.DECLINED.label,
    SimulationOutcome.PENDING: SimulationOutcome.PENDING.label,
}


def panel_parts(dossier: Dossier) -> Iterator[Part]:
    """Who the experts are and, apart from their names, how they were rated and how well calibrated they are."""
    if not dossier.experts:
        yield Phrase("The study has no panel yet.")
        return
    yield (
        Phrase("The experts, in alphabetical order: {names}.", names=joined(dossier.roll, "; "))
        if dossier.roll
        else Phrase(
            "The experts are not named, because some risk has fewer than three answers, which names would give away."
        )
    )
    rows = [
        (
            place,
            *(one.profile.ratings.get(name) for name in EXPERT_CRITERIA),
            one.profile.score,
            one.profile.weight,
            people_tables.validation(one),
        )
        for place, one in enumerate(dossier.experts, 1)
    ]
    ratings = [Column(title, "count") for title in (*EXPERT_CRITERIA.values(), Phrase("Score"))]
    columns = [Column(Phrase("Rank")), *ratings, Column(Phrase("Weight"), "percent"), Column(Phrase("Validated"))]
    yield Table(Phrase("Experts' weights"), columns, rows)
    if dossier.scores:
        yield calibration_tables.scores_table(dossier.scores)
        yield calibration_tables.pools_table(dossier.scores)


def _rounds_table(showing: Showing) -> Table:
    study, yes, no = showing.study, Phrase("Yes"), Phrase("No")
    rows = [
        (
            showing.names[key],
            one.round_number,
            one.feedback.answers,
            *astuple(one.feedback.frequency),
            *astuple(one.feedback.annual_loss),
            yes if one.feedback.consensus else no,
        )
        for key, outcomes in showing.outcomes.items()
        for one in outcomes
    ]
    columns = [
        RISK,
        _ROUND,
        Column(Phrase("Answers"), "count"),
        Column(Phrase("Events, lower quartile"), "number"),
        Column(Phrase("Events, median"), "number"),
        Column(Phrase("Events, upper quartile"), "number"),
        amount(Phrase("Annual loss, lower quartile"), study.currency),
        amount(Phrase("Annual loss, median"), study.currency),
        amount(Phrase("Annual loss, upper quartile"), study.currency),
        Column(Phrase("Consensus")),
    ]
    note = Phrase(
        "Events are per {period}. A risk with fewer than three answers in a round is not shown.", period=study.period
    )
    return Table(Phrase("Rounds"), columns, rows, note=note)


def _arguments_table(showing: Showing) -> Table:
    rows = []
    for key, outcomes in showing.outcomes.items():
        first_made: dict[str, int] = {}
        for one in outcomes:
            for text in one.arguments:
                first_made.setdefault(text, one.round_number)
        rows += [(showing.names[key], number, text) for text, number in first_made.items()]
    note = Phrase("Each stands once, in the round where it was first made.")
    return Table(Phrase("Arguments"), [RISK, _ROUND, Column(Phrase("Argument"))], rows, note=note)


def _how_held(held: Round) -> str:
    number, day = held.number, held.closed_at
    if held.activity and held.show_history:
        return Phrase("Round {number} was top-down, and closed on {day}.", number=number, day=day)
    if held.activity:
        return Phrase(
            "Round {number} was top-down, with the history hidden, and closed on {day}.", number=number, day=day
        )
    if held.show_history:
        return Phrase("Round {number} was bottom-up, and closed on {day}.", number=number, day=day)
    return Phrase("Round {number} was bottom-up, with the history hidden, and closed on {day}.", number=number, day=day)


def round_parts(dossier: Dossier) -> Iterator[Part]:
    """How each round was held, what was answered and argued in it, and what became of the simulations."""
    showing = dossier.showing
    if not showing.rounds:
        yield Phrase("No round has closed yet.")
    for one in showing.rounds:
        why = one.conclusion
        periods = all_of(map(number, one.return_periods)) if one.return_periods else None
        tail = periods and Phrase("It asked for the loss exceeded once in {periods} years.", periods=periods)
        yield sentences(
            _how_held(one), tail, None if why is None else Phrase("It concluded the rounds. {why}", why=why)
        )
    yield _rounds_table(showing)
    outcomes = [(showing.names[key], one) for key, found in showing.outcomes.items() for one in found]
    yield panel_tables.other_figures_table(outcomes, showing.study.period, showing.study.currency)
    yield _arguments_table(showing)
    rows = [(name, counts.total(), *(counts[outcome] for outcome in _REVIEWS)) for name, counts in dossier.reviews]
    columns = [Column(title, "count") for title in (Phrase("Simulations"), *_REVIEWS.values())]
    note = Phrase("What the experts made of their simulations. The workbook lists each, with its seed.")
    yield Table(Phrase("Reviews"), [RISK, *columns], rows, note=note)
    yield _entered_table(dossier)


def _entered_table(dossier: Dossier) -> Table:
    """It has no rows where every expert gave and reviewed their own answers."""
    found = dossier.provenance
    titles = (Phrase("Answers"), Phrase("Entered for the expert"), Phrase("Not reviewed by simulation"))
    note = sentences(
        Plural(
            "answers-unreviewed",
            "Of the {answers:,} answers in all rounds, {count:,} came on paper or on a sheet, and was not reviewed by "
            "simulation.",
            "Of the {answers:,} answers in all rounds, {count:,} came on paper or on a sheet, and were not reviewed by "
            "simulation.",
            count=sum(one.unreviewed for one in found),
            answers=sum(one.answers for one in found),
        ),
        Phrase("An answer that is kept or carried over counts in each round, as it was first given."),
    )
    columns = [RISK, _ROUND, *(Column(title, "count") for title in titles)]
    rows = [one for one in found if one.entered or one.unreviewed]
    return Table(Phrase("Answers entered for experts"), columns, rows, note=note)


def simulations_table(dossier: Dossier) -> Table:
    """Every simulation that an expert reviewed, with the seed that draws it again."""
    study = dossier.showing.study
    rows = [
        (
            one.risk,
            one.round_number,
            one.estimate.frequency.events,
            one.estimate.mean_annual_loss,
            str(one.seed),
            one.outcome.label,
        )
        for one in dossier.simulations
    ]
    columns = [
        RISK,
        _ROUND,
        Column(Phrase("Events per {period}", period=study.period), "number"),
        amount(Phrase("Mean annual loss"), study.currency),
        Column(Phrase("Seed")),
        Column(Phrase("Verdict")),
    ]
    return Table(Phrase("Simulations reviewed"), columns, rows)
