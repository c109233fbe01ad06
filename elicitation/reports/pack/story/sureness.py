"""The screens on how far the figure can be trusted: its interval and rivals, the average year, and the tornado."""

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.average_year import AverageYear, average_year
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.rival_laws import RIVALLED_RISKS
from elicitation.capital.analysis.tornado import has_estimates, tornado
from elicitation.capital.model.dependence import Dependence, DependenceKind
from elicitation.distributions import SEVERITIES
from elicitation.errors import InputError
from elicitation.language import Phrase, Plural, listed, sentences
from elicitation.reports.capital import capital_tables as tables
from elicitation.reports.capital import interval_views, sensitivity_views, year_views
from elicitation.reports.capital.capital_charts import final_colour
from elicitation.reports.charts import Level, Upright, Uprights
from elicitation.reports.figures import HISTORY, NEUTRAL, WARNING
from elicitation.reports.pack.story.screens import ROWS, Screen, Topic
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.study.results.background import LossRecord
from elicitation.study.results.dossier import Showing
from elicitation.units import round_money

# A loss that is this share of all that was lost moves the observed average by itself.
_DOMINANT = 0.1


def topics(showing: Showing) -> Iterator[Topic]:
    result, record = showing.result.capital, showing.background.record
    estimated = bool(result.final.var) and has_estimates(result)
    if estimated or (result.final.var and result.model.cells[1:]):
        yield Topic("sureness", Phrase("How sure we are"), partial(_sureness, showing))
    if record and (year := average_year(result, record.average)):
        yield Topic(
            "average-year", Phrase("The average year"), partial(_average_year, year, record, result.model.currency)
        )
    if estimated:
        yield Topic("tornado", Phrase("What matters most"), partial(_tornado, result))


def _rivals(showing: Showing) -> Iterator[Upright]:
    """Capital under each other choice that a validator would ask about."""
    result = showing.result.capital
    model = result.model
    if result.blended and result.historical.var:
        yield Upright(Phrase("On history alone"), result.historical.var, HISTORY)
    if then := showing.background.on_last_years_method:
        yield Upright(Phrase("Last year's method"), then, NEUTRAL)
    for name, var in showing.background.totals_by_law.items():
        yield Upright(Phrase("{law} sizes", law=SEVERITIES[name].title), var, NEUTRAL)
    others: dict[DependenceKind, str] = {
        "sum": Phrase("No diversification"),
        "independent": Phrase("Independent risks"),
    }
    for kind, name in others.items() if model.cells[1:] else ():
        with suppress(InputError):  # summed periods that differ take no dependence
            if kind != model.dependence.kind:
                yield Upright(name, what_if.rough_var_under(model, Dependence(kind=kind)), NEUTRAL)


def _against_interval(result: CapitalResult, rivals: list[Upright]) -> str | None:
    interval = result.final.interval
    if interval is None or interval.held or not rivals:
        return None
    low, high = interval_views.ends(interval)
    if all(one.value < low for one in rivals):
        return Phrase("Every other method that was tried gives less.")
    if outside := [one.name for one in rivals if not low <= one.value <= high]:
        return Phrase("It does not allow for other methods, and these fall outside it: {names}.", names=listed(outside))
    return Phrase("Every other method that was tried falls inside it.")


def _refuted(showing: Showing, rivals: list[Upright]) -> str | None:
    record, model = showing.background.record, showing.result.capital.model
    worst = max(one.total for one in record.years) if record and model.level >= 0.99 else 0.0
    if below := [one.name for one in rivals if one.value < worst]:
        return Phrase("Below a year that really happened, and so not to be believed: {names}.", names=listed(below))
    return None


def _sureness(showing: Showing) -> Screen:
    result, rivals = showing.result.capital, list(_rivals(showing))
    final, currency = result.final, result.model.currency
    columns, levels = [Upright(Phrase("This result"), final.var, final_colour(result)), *rivals], []
    if final.interval and not final.interval.held:
        headline = Phrase(
            "Capital could well be anywhere from {span}.", span=interval_views.span(final.interval, currency)
        )
        low, high = interval_views.ends(final.interval)
        levels = [Level(Phrase("Interval, high end"), high, WARNING), Level(Phrase("Interval, low end"), low, HISTORY)]
        note = sentences(
            interval_views.below_its_interval(result) or interval_views.allowed_for(result),
            _against_interval(result, rivals),
        )
    else:
        low, high = (pick(one.value for one in columns) for pick in (min, max))
        headline = Phrase(
            "Under other methods, capital lies between {low} and {high}.",
            low=round_money(low),
            high=round_money(high, currency),
        )
        note = Phrase("Nothing in this figure was estimated, so it has no interval.") if final.interval else ""
    unsettled = Plural(
        "risks-in-doubt",
        "For {count:,} risk, the losses leave its own figure in doubt more than tenfold.",
        "For {count:,} risks, the losses leave their own figures in doubt more than tenfold.",
        count=len(result.unsettled),
    )
    added = result.model.dependence.kind == "sum" and result.model.cells[1:]
    undiversified = Phrase("This result assumes that the risks have their bad years together.") if added else None
    rows = [(one.name, four_digits(one.value), tables.change(final.var, one.value)) for one in columns]
    each = Phrase(
        "Each column changes one choice. Another law of sizes is fitted to the largest risks, up to {most} of them.",
        most=RIVALLED_RISKS,
    )
    header = [
        Column(Phrase("Method")),
        amount(Phrase("VaR"), currency),
        Column(Phrase("Against this result"), "signed-percent"),
    ]
    return Screen(
        headline,
        sentences(note, undiversified, _refuted(showing, rivals)),
        Uprights(Phrase("Capital"), currency, columns, [one for one in levels if math.isfinite(one.value)]),
        say=[
            each,
            unsettled if result.unsettled else "",
            interval_views.blind_spot(result),
            interval_views.why_narrower(result),
        ],
        details=[Table(Phrase("Capital under other methods"), header, rows, note=each, key="other-methods")],
    )


def _average_year(year: AverageYear, record: LossRecord, currency: str) -> Screen:
    largest, without = record.largest[0].amount, None
    if record.total * _DOMINANT <= largest < record.total:
        without = Phrase(
            "Without its one largest loss, of {largest}, the observed average would be {rest}.",
            largest=round_money(largest, currency),
            rest=round_money(record.average * (1 - largest / record.total)),
        )
    return Screen(
        year_views.average_sentence(year, currency),
        sentences(year_views.average_meaning(year), without),
        year_views.average_chart(year, currency),
        say=[Phrase("This is the cost to budget for. Capital is for the rare year that costs many times as much.")],
        details=[year_views.average_table(year, currency)],
    )


def _tornado(result: CapitalResult) -> Screen:
    if not (swings := tornado(result)):
        return Screen(sensitivity_views.NO_SWINGS)
    return Screen(
        sensitivity_views.tornado_sentence(swings, result),
        sensitivity_views.tornado_reach(swings, result),
        sensitivity_views.tornado_chart(swings, result, ROWS),
        say=[
            Phrase("More evidence on the inputs at the top would narrow the interval most."),
            Phrase("The bars do not add up to the interval, in which all the inputs move at once."),
        ],
        details=[sensitivity_views.tornado_table(swings, result)],
    )
