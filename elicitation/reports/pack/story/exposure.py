"""The screens on where the capital lies, and on the losses that have happened."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from elicitation.capital.analysis.result import CapitalResult
from elicitation.language import Phrase, Plural, sentences
from elicitation.reports.capital import capital_charts, risk_map
from elicitation.reports.capital import capital_tables as tables
from elicitation.reports.losses import record_views
from elicitation.reports.pack.shortening import shortened
from elicitation.reports.pack.story.screens import ROWS, Screen, Topic
from elicitation.reports.scale import in_round_figures
from elicitation.study.results.background import LossRecord
from elicitation.study.results.dossier import Showing
from elicitation.taxonomy import label_of
from elicitation.units import percent, round_money

_YEARS = 20


def topics(showing: Showing) -> Iterator[Topic]:
    result = showing.result.capital
    carrying = [result.final.cells[place] for place in result.final.largest()]
    if len(carrying) > 1:
        yield Topic("risk-map", Phrase("Risk map"), partial(_map, result))
    if sum(one.key not in result.model.withheld and one.expected_loss < float("inf") for one in carrying) > 2:
        yield Topic("frequency-and-size", Phrase("Frequency and size"), partial(_frequency_and_size, result))
    if record := showing.background.record:
        yield Topic("losses", Phrase("What happened"), partial(_losses, record, result))


def _map(result: CapitalResult) -> Screen:
    model, final, heat = result.model, result.final, risk_map.heat_map(result)
    how = (
        Phrase("Capital is shared out in proportion to each risk's own VaR, or to a scenario's part in theirs.")
        if model.taken_together
        else Phrase("Capital is shared out in proportion to each risk's own VaR.")
    )
    if heat is None:
        first = final.largest()[0]
        name, share = tables.board_names(model)[first], percent(final.cells[first].allocation.var_share or 0, 0)
        headline = Phrase("{name} carries {share} of the capital.", name=shortened(name), share=share)
        return Screen(headline, how, capital_charts.allocation_chart(result, "cells", "var", ROWS + 1), say=[how])
    categories, lines = final.shares("var", "categories"), final.shares("var", "business_lines")
    category = max(categories, key=categories.__getitem__)
    line = max((label_of(x.key.business_line) for x in final.cells if x.key.business_line), key=lines.__getitem__)
    headline = Phrase(
        "{category} carries {share} of the capital. Of the business lines, {line} carries most: {line_share}.",
        category=shortened(category, 50),
        share=percent(categories[category], 0),
        line=shortened(line, 40),
        line_share=percent(lines[line], 0),
    )
    return Screen(
        headline,
        risk_map.heat_unit(result),
        table=in_round_figures(heat, model.currency),
        say=[how, Phrase("A dash marks a pair with no risk in the model, which is not the same as no risk at all.")],
        details=[replace(heat, note=Phrase("In {currency}.", currency=model.currency))],
    )


def _frequency_and_size(result: CapitalResult) -> Screen:
    found = risk_map.frequency_and_size(result)
    assert found
    chart, table = found
    whole = sum(one.weight for one in chart.bubbles)
    rare = sum(one.weight for one in chart.bubbles if one.x < 1) / whole
    if rare >= 0.2:
        headline: str = Phrase(
            "Risks that strike less than once a year carry {share} of the capital.",
            share=percent(rare * whole / result.final.var, 0),
        )
    else:
        costliest = sorted(chart.bubbles, key=lambda one: -one.y)[: max(len(chart.bubbles) // 3, 1)]
        headline = Plural(
            "costliest-risks",
            "The risk with the costliest losses has {events} of the events, and {share} of the capital.",
            "The {count:,} risks with the costliest losses have {events} of the events, and {share} of the capital.",
            count=len(costliest),
            events=percent(sum(one.x for one in costliest) / sum(one.x for one in chart.bubbles), 0),
            share=percent(sum(one.weight for one in costliest) / result.final.var, 0),
        )
    return Screen(
        headline,
        risk_map.bubbles_meaning(result),
        chart,
        table,
        say=[
            Phrase(
                "Both axes go up tenfold at each step. Capital follows the size of losses far more than their number."
            )
        ],
    )


def _losses(record: LossRecord, result: CapitalResult) -> Screen:
    currency, first, last = result.model.currency, record.years[0].year, record.years[-1].year
    worst = max(record.years, key=lambda one: one.total)
    headline = Phrase(
        "Losses have cost {average} a year. The worst year was {year}, at {worst}.",
        average=round_money(record.average, currency),
        year=str(worst.year),
        worst=round_money(worst.total),
    )
    if first == last:
        headline = Phrase("Losses cost {total} in {year}.", total=round_money(record.total, currency), year=str(first))
    share = Plural(
        "largest-losses-share",
        "The largest makes {share} of their cost.",
        "The {count} largest make {share} of their cost.",
        count=len(record.largest),
        share=percent(sum(one.amount for one in record.largest) / record.total, 0),
    )
    count = Plural(
        "losses-recorded",
        "{count:,} loss is on record.",
        "{count:,} losses are on record.",
        count=sum(one.events for one in record.years),
    )
    partly = None if all(one.whole for one in record.years) else Phrase("A grey year is only partly covered.")
    chart = record_views.cost_chart(record, currency)
    cut = Phrase("The chart has the last {shown} years.", shown=_YEARS)
    return Screen(
        headline,
        sentences(count, share, partly, cut if chart.columns[_YEARS:] else None),
        replace(chart, columns=chart.columns[-_YEARS:]) if last > first else None,
        in_round_figures(record_views.largest_table(record, currency), currency),
        say=[Phrase("The amounts are as they were recorded, before any insurance and at the prices of their day.")],
        details=[record_views.years_table(record, currency), record_views.largest_table(record, currency)],
    )
