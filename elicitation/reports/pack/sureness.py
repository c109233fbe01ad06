"""The screens on how far the figure can be trusted: its interval, what widens that, and the findings."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.dependence import Dependence
from elicitation.errors import InputError
from elicitation.language import Phrase, Plural, sentences
from elicitation.reports.capital import capital_charts as charts
from elicitation.reports.capital import capital_tables as tables
from elicitation.reports.capital import finding_views, interval_views
from elicitation.reports.figures import EXPERTS, HISTORY, NEUTRAL
from elicitation.reports.pack.screens import ROWS, Screen
from elicitation.reports.pack.shortening import shortened
from elicitation.reports.table import Column, Table, amount
from elicitation.units import percent, round_money

_SHOWN_FINDINGS, _FINDING_CHARACTERS = 3, 380


def sureness_screens(result: CapitalResult) -> Iterator[Screen]:
    """A result that has no interval yet, or no finding, has no screen on it."""
    if result.final.interval:
        yield _interval(result)
    yield _assumptions(result)
    if result.findings:
        yield _findings(result)


def _interval(result: CapitalResult) -> Screen:
    final, names = result.final, tables.cell_names(result.model)
    assert final.interval
    shares = [(cell.interval and cell.interval.width_share) or 0.0 for cell in final.cells]
    most = None
    if len(names) > 1 and max(shares):
        name = shortened(names[shares.index(max(shares))])
        most = Phrase("{risk} makes {share} of its width.", risk=name, share=percent(max(shares), 0))
    if final.interval.held:
        headline = Phrase("Nothing in this figure was estimated, so it has no interval.")
    else:
        headline = Phrase(
            "Capital could well be anywhere from {span}.",
            span=interval_views.span(final.interval, result.model.currency),
        )
    unsettled = Plural(
        "risks-unsettled",
        "The losses alone cannot settle {count:,} risk.",
        "The losses alone cannot settle {count:,} risks.",
        count=len(result.unsettled),
    )
    return Screen(
        "interval",
        Phrase("How sure we are"),
        headline,
        sentences(
            interval_views.interval_meaning(result),
            most,
            unsettled if result.unsettled else None,
            interval_views.why_narrower(result),
        ),
        charts.width_chart(result, ROWS) if most else None,
        tables.with_observed(interval_views.interval_table(result, brief=True), result.model),
        Phrase("Appendix: interval"),
    )


def _other_assumptions(result: CapitalResult) -> list[tuple[str, float, str]]:
    """The name, the VaR and the colour of this result, and of each way in which it could have been computed."""
    model = result.model
    rows: list[tuple[str, float, str]] = [(Phrase("This result"), result.final.var, charts.final_colour(result))]
    rows += [(Phrase("On history alone"), result.historical.var, HISTORY)] if result.blended else []
    weighed = not model.withheld and any(cell.judgement and not cell.judgement_only for cell in model.cells)
    others = [(Phrase("With the experts at full weight"), model.with_weight(1), EXPERTS)] if weighed else []
    if model.uncertainty == "none":
        others.append((Phrase("As predictive capital"), replace(model, uncertainty="predictive"), NEUTRAL))
    if model.largest_loss:
        cells = tuple(replace(cell, ceiling=None) for cell in model.cells)
        others.append((Phrase("With no largest possible loss"), replace(model, cells=cells), NEUTRAL))
    if model.dependence.kind != "sum":
        others.append((Phrase("With no diversification"), replace(model, dependence=Dependence()), NEUTRAL))
    for name, other, colour in others:
        with suppress(InputError):  # not every model can take every method
            rows.append((name, what_if.blended_var(other), colour))
    return rows


def _assumptions(result: CapitalResult) -> Screen:
    final, rows = result.final, _other_assumptions(result)
    low, high = (round_money(pick(var for _, var, _ in rows), result.model.currency) for pick in (min, max))
    headline = (
        Phrase("Under other assumptions, capital lies between {low} and {high}.", low=low, high=high)
        if low != high
        else Phrase("Capital stays at {capital} under the assumptions that were tried.", capital=low)
    )
    columns = [
        Column(Phrase("Assumption")),
        amount(Phrase("VaR"), result.model.currency),
        Column(Phrase("Against this result"), "signed-percent"),
    ]
    return Screen(
        "sureness",
        Phrase("Other assumptions"),
        headline,
        Phrase("Each changes one choice and keeps the fitted laws, so this is not the figure's uncertainty."),
        charts.amounts_chart(Phrase("VaR"), result, rows),
        Table(Phrase("Other assumptions"), columns, [(name, x, tables.change(final.var, x)) for name, x, _ in rows]),
        Phrase("Appendix: other assumptions"),
    )


def _findings(result: CapitalResult) -> Screen:
    findings = result.findings
    count = Plural(
        "validator-would-ask",
        "A validator would ask about {count:,} point.",
        "A validator would ask about {count:,} points.",
        count=len(findings),
    )
    return Screen(
        "findings",
        Phrase("Findings"),
        count,
        finding_views.findings_sentence(findings) or Phrase("None is grave."),
        table=finding_views.findings_table(findings),
        appendix=Phrase("Appendix: findings"),
        points=[
            (finding_views.heading(one), shortened(finding_views.told(one), _FINDING_CHARACTERS))
            for one in findings[:_SHOWN_FINDINGS]
        ],
    )
