"""A simulated sample in words: its title, what it says, and its main figures."""

import numpy as np

from elicitation.distributions import Array
from elicitation.language import Message, Phrase, all_of, tr
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.units import Period, money, number, round_money, two_digits

TITLES = {
    SampleKind.ANNUAL_LOSSES: Message("sample-years", "Years"),
    SampleKind.COUNTS: Message("sample-counts", "Events"),
    SampleKind.SINGLE_LOSSES: Phrase("Single losses"),
}


def strike_words(strike: Strike, period: Period) -> str:
    """Such as "Struck years above 50,000,000"."""
    shown = number if strike.sample is SampleKind.COUNTS else money
    sides = [] if strike.below is None else [tr("below {bound}", bound=shown(strike.below))]
    sides += [] if strike.above is None else [tr("above {bound}", bound=shown(strike.above))]
    if strike.sample is SampleKind.COUNTS:
        return tr("Struck events per {period} {bounds}", period=period, bounds=all_of(sides))
    if strike.sample is SampleKind.SINGLE_LOSSES:
        return tr("Struck single losses {bounds}", bounds=all_of(sides))
    return tr("Struck years {bounds}", bounds=all_of(sides))


def _seldom(period: Period, n: str) -> str:
    return {
        Period.YEAR: Phrase("Most of the time nothing happens. About one year in {n} has an event.", n=n),
        Period.HALF_YEAR: Phrase("Most of the time nothing happens. About one half-year in {n} has an event.", n=n),
        Period.QUARTER: Phrase("Most of the time nothing happens. About one quarter in {n} has an event.", n=n),
        Period.MONTH: Phrase("Most of the time nothing happens. About one month in {n} has an event.", n=n),
    }[period]


def _usual_counts(period: Period, low: str, high: str) -> str:
    return {
        Period.YEAR: Phrase(
            "A year usually has {low} to {high} events. At most one in ten has more.", low=low, high=high
        ),
        Period.HALF_YEAR: Phrase(
            "A half-year usually has {low} to {high} events. At most one in ten has more.", low=low, high=high
        ),
        Period.QUARTER: Phrase(
            "A quarter usually has {low} to {high} events. At most one in ten has more.", low=low, high=high
        ),
        Period.MONTH: Phrase(
            "A month usually has {low} to {high} events. At most one in ten has more.", low=low, high=high
        ),
    }[period]


def sample_sentence(kind: SampleKind, values: Array, period: Period, currency: str) -> str:
    """What an expert should check in a sample: its usual values, and the one in ten that is worse."""
    low, middle, high = np.quantile(values, [0.1, 0.5, 0.9], method="inverted_cdf")
    if not values.any():
        return tr("No event happens in any of the simulated years.")
    if high == 0:
        return _seldom(period if kind is SampleKind.COUNTS else Period.YEAR, number(1 / np.mean(values > 0), 2))
    if kind is SampleKind.COUNTS:
        return _usual_counts(period, number(low), number(high))
    typical, severe = two_digits(middle, currency), two_digits(high, currency)
    if kind is SampleKind.SINGLE_LOSSES:
        return tr(
            "Half of the losses are below {typical}. About one in ten is above {severe}.",
            typical=typical,
            severe=severe,
        )
    if middle == 0:
        return tr(
            "Most years cost nothing; the picture shows the others. About one year in ten costs more than {severe}.",
            severe=severe,
        )
    return tr("About one year in ten costs more than {severe}.", severe=severe)


def sample_figures(kind: SampleKind, values: Array, currency: str) -> dict[str, str]:
    figures = {
        tr("Smallest"): values.min(),
        tr("Median"): np.median(values),
        tr("Mean"): values.mean(),
        tr("Largest"): values.max(),
    }
    return {
        name: number(x, 3) if kind is SampleKind.COUNTS else round_money(x, currency) for name, x in figures.items()
    }
