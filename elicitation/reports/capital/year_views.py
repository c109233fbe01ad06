"""From last year's capital to this year's, and from the observed average year to the modelled one."""

from elicitation.capital.analysis.average_year import AverageYear
from elicitation.capital.analysis.year_bridge import YearBridge
from elicitation.language import Message, Phrase, sentences
from elicitation.reports.charts import Upright, Uprights, waterfall
from elicitation.reports.figures import BLEND, EXPERTS, HISTORY, NEUTRAL
from elicitation.reports.table import Column, Table, amount
from elicitation.units import percent, round_money

_NO_CHANGE = 0.005


def _table(title: str, chart: Uprights, note: str, key: str) -> Table:
    rows = [(one.name, *((one.value, None) if one.start is None else (None, one.value))) for one in chart.columns]
    columns = [Column(""), amount(chart.title, chart.currency), amount(Phrase("Change"), chart.currency, signed=True)]
    return Table(title, columns, rows, note=note, key=key)


def bridge_chart(bridge: YearBridge, currency: str) -> Uprights:
    steps = [
        (Phrase("New losses"), bridge.losses, HISTORY),
        (Message("bridge-judgement", "Judgement"), bridge.judgement, EXPERTS),
        (Message("bridge-method", "Method"), bridge.method, NEUTRAL),
    ]
    first, last = (Phrase("Last year"), bridge.before, NEUTRAL), (Phrase("This year"), bridge.after, BLEND)
    return Uprights(Phrase("Capital"), currency, waterfall(first, steps, last))


BRIDGE_MEANING = Phrase(
    "Last year's model takes the new losses first, and then this year's experts and scenarios. "
    "What is left comes from changes of method."
)


def bridge_table(bridge: YearBridge, currency: str) -> Table:
    return _table(Phrase("From last year to this year"), bridge_chart(bridge, currency), BRIDGE_MEANING, "year-bridge")


def bridge_sentence(bridge: YearBridge, currency: str) -> str:
    change = bridge.after - bridge.before
    if abs(change) <= _NO_CHANGE * bridge.before:
        return Phrase("Capital is where it was last year.")
    causes = {
        Phrase("the new losses"): bridge.losses,
        Phrase("this year's judgement"): bridge.judgement,
        Phrase("changes of method"): bridge.method,
    }
    by, cause = round_money(abs(change), currency), max(causes, key=lambda cause: causes[cause] * change)
    if change > 0:
        return Phrase("Capital has risen by {by} since last year, mainly through {cause}.", by=by, cause=cause)
    return Phrase("Capital has fallen by {by} since last year, mainly through {cause}.", by=by, cause=cause)


def average_chart(year: AverageYear, currency: str) -> Uprights:
    """A step too small to see goes into the fit's."""
    basis = year.basis if abs(year.basis) > 1e-4 * year.observed else 0.0
    steps = [
        (Phrase("Restated or left out"), basis, NEUTRAL),
        (Phrase("Fit to the losses"), year.fit + year.basis - basis, HISTORY),
        (Message("bridge-judgement", "Judgement"), year.judgement, EXPERTS),
        (Phrase("Scenarios"), year.scenarios, EXPERTS),
    ]
    first, last = (Phrase("Observed"), year.observed, HISTORY), (Phrase("Modelled"), year.modelled, BLEND)
    columns = waterfall(first, [step for step in steps if abs(step[1]) > 1e-9 * year.modelled], last)
    columns += [] if year.experts is None else [Upright(Phrase("Experts alone"), year.experts, EXPERTS)]
    return Uprights(Phrase("An average year's loss"), currency, columns)


def average_meaning(year: AverageYear) -> str:
    return sentences(
        Phrase("The fit allows for large losses that a few years may not show, and evens out those that they do."),
        Phrase("The experts count at their weight.") if year.judgement else None,
        Phrase("Scenarios count in full.") if year.scenarios else None,
    )


def average_table(year: AverageYear, currency: str) -> Table:
    return _table(Phrase("The average year"), average_chart(year, currency), average_meaning(year), "average-year")


def average_sentence(year: AverageYear, currency: str) -> str:
    modelled, observed = round_money(year.modelled, currency), round_money(year.observed)
    gap = year.modelled / year.observed - 1
    if abs(gap) < _NO_CHANGE:
        return Phrase("The model expects {modelled} of losses a year, as was observed.", modelled=modelled)
    if gap > 0:
        return Phrase(
            "The model expects {modelled} of losses a year, {gap} more than the {observed} observed.",
            modelled=modelled,
            gap=percent(gap, 0),
            observed=observed,
        )
    return Phrase(
        "The model expects {modelled} of losses a year, {gap} less than the {observed} observed.",
        modelled=modelled,
        gap=percent(-gap, 0),
        observed=observed,
    )
