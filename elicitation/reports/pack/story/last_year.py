"""The screen on the move since last year, and on how last year's forecasts fared."""

from collections.abc import Iterator, Sequence
from functools import partial

from elicitation.language import Message, Phrase, Plural, sentences
from elicitation.reports.capital import year_views
from elicitation.reports.pack.shortening import shortened
from elicitation.reports.pack.story.screens import Passage, Point, Screen, Topic
from elicitation.reports.table import Column, Table, amount, four_digits
from elicitation.study.results.background import Background, Fared
from elicitation.study.results.dossier import Showing
from elicitation.taxonomy import short_names
from elicitation.units import number, round_money, two_digits


def topics(showing: Showing) -> Iterator[Topic]:
    if showing.background.last_capital is not None:
        currency = showing.result.capital.model.currency
        yield Topic("last-year", Phrase("Since last year"), partial(_since, showing.background, currency))


def _fared(background: Background, currency: str) -> list[Point]:
    found = background.forecasts
    if not found:
        return [Point("", Phrase("They cannot be judged yet: the losses end where last year's did."))]
    held = Plural(
        "forecasts-held",
        "{held} of {count:,} risk ended inside its 90% forecast.",
        "{held} of {count:,} risks ended inside their 90% forecasts.",
        count=len(found),
        held=sum(one.forecast.inside for one in found),
    )
    expected = Phrase("About {expected} should.", expected=number(round(0.9 * len(found)))) if found[4:] else None
    assert background.forecast_window
    points = [Point(background.forecast_window.label, sentences(held, expected))]
    missed = [
        pair for pair in zip(short_names(one.key for one in found), found, strict=True) if not pair[1].forecast.inside
    ]
    for name, one in sorted(missed, key=lambda pair: -abs(pair[1].total - pair[1].forecast.median))[:3]:
        said = Phrase(
            "It lost {lost}, against a forecast of {low} to {high}.",
            lost=round_money(one.total, currency),
            low=two_digits(one.forecast.low),
            high=two_digits(one.forecast.high),
        )
        points.append(Point(shortened(name), said, alarming=one.total > one.forecast.high))
    return points


def forecasts_table(found: Sequence[Fared], currency: str) -> Table:
    yes, no = Phrase("Yes"), Phrase("No")
    rows = [
        (name, *map(four_digits, (told.low, told.median, told.high)), total, yes if told.inside else no)
        for name, (_, total, told) in zip(short_names(one.key for one in found), found, strict=True)
    ]
    titles = (Phrase("Low end"), Phrase("Median"), Phrase("High end"), Message("realised-loss-column", "Outcome"))
    columns = [Column(Phrase("Risk")), *(amount(title, currency) for title in titles), Column(Phrase("Inside"))]
    note = Phrase("The ends are the 5% and 95% points of the forecast that last year's capital rested on.")
    return Table(Phrase("Last year's forecasts"), columns, rows, note=note, key="forecasts")


def _since(background: Background, currency: str) -> Screen:
    bridge, forecasts = background.bridge, forecasts_table(background.forecasts, currency)
    assert bridge
    return Screen(
        year_views.bridge_sentence(bridge, currency),
        sentences(*background.changes_of_method) or Phrase("The method is the same as last year's."),
        year_views.bridge_chart(bridge, currency),
        passages=[Passage(Phrase("How last year's forecasts fared"), _fared(background, currency))],
        say=[
            year_views.BRIDGE_MEANING,
            Phrase("The three steps add up to the whole change. In another order, their sizes would differ a little."),
            Phrase("One year can refute a forecast of ordinary years. It says little about one year in a thousand."),
        ],
        details=[year_views.bridge_table(bridge, currency), forecasts],
        appendix=[forecasts],
    )
