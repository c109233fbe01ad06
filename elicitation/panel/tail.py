"""Judging the tail: the single loss that is exceeded once in so many years.

The idea is that of de Jongh, de Wet, Raubenheimer and Venter (2015). The weighting against history is our own.
"""

import math
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from elicitation.distributions import Severity, SeverityLaw
from elicitation.distributions.pinned import Pinned
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.panel.delphi import weighted_median
from elicitation.units import money, number

USUAL_PERIODS = (10.0, 50.0)
MOST_PERIODS = 3
LONGEST_PERIOD = 10_000


class ReturnLoss(NamedTuple):
    """The single loss that is exceeded once in so many years."""

    years: float
    loss: float


Tail = tuple[ReturnLoss, ...]


class TailFigure(NamedTuple):
    """One period of an answer's tail. The expert either `stated` its loss, or left it to follow their other figures.

    `plain` is what it would be had they stated none. A loss is 0 where events are too rare for the period.
    """

    years: float
    loss: float
    plain: float
    stated: bool


def checked_periods(periods: Sequence[float]) -> tuple[float, ...]:
    """The periods that a round can ask about, in rising order."""
    if len(set(periods)) != len(periods) or len(periods) > MOST_PERIODS:
        raise InputError(
            Message(
                "return-periods-count",
                "Give up to {most} different numbers of years, such as 10 and 50.",
                most=MOST_PERIODS,
            )
        )
    if not all(1 <= years <= LONGEST_PERIOD for years in periods):
        raise InputError(
            Message("return-period-range", "A number of years lies between 1 and {most:,}.", most=LONGEST_PERIOD)
        )
    return tuple(sorted(map(float, periods)))


def require_sound(tail: Tail, yearly_events: float, threshold: float, cap: float | None, currency: str = "") -> None:
    """Refuse a tail that no law could pass through. Its periods are in rising order."""
    for years, loss in tail:
        period = number(years)
        if years * yearly_events <= 1:
            raise InputError(
                Message(
                    "tail-too-few-events",
                    "With so few events, no loss at all is exceeded once in {years} years. "
                    "Leave that figure out, or give more events.",
                    years=period,
                )
            )
        if loss <= threshold:
            raise InputError(
                Message(
                    "tail-below-threshold",
                    "The loss exceeded once in {years} years must be above {least}.",
                    years=period,
                    least=money(threshold, currency),
                )
            )
        if cap and loss >= cap:
            raise InputError(
                Message(
                    "tail-above-cap",
                    "The loss exceeded once in {years} years must be below {cap}, the cap on a single loss.",
                    years=period,
                    cap=money(cap, currency),
                )
            )
    for shorter, longer in pairwise(tail):
        if longer.loss <= shorter.loss:
            raise InputError(
                Message(
                    "tail-not-rising",
                    "The loss exceeded once in {longer} years must be larger than the one exceeded once in "
                    "{shorter} years. Raise the one or lower the other.",
                    longer=number(longer.years),
                    shorter=number(shorter.years),
                )
            )


def return_loss(recorded: Severity, yearly_events: float, years: float) -> float:
    """The x at which the yearly rate of larger losses is 1/years. It is 0 where all events together are rarer."""
    return float(recorded.isf(1 / (years * yearly_events))) if years * yearly_events > 1 else 0.0


def years_between(recorded: Severity, yearly_events: float, loss: float) -> float:
    """Once in how many years a single loss exceeds this one."""
    rate = yearly_events * float(recorded.sf(loss))
    return 1 / rate if rate > 1e-300 else math.inf


def through(
    severity: Severity,
    threshold: float,
    yearly_events: float,
    rates: Sequence[tuple[float, float]],
    upper: SeverityLaw | None = None,
) -> Severity:
    """The severity under which each amount is exceeded at its yearly rate. `yearly_events` are those recorded.

    It is the same severity where that holds already. `upper` gives the shape from the first amount up.
    """
    law, share = severity.law, severity.share_from(threshold) / yearly_events
    points = tuple((amount, rate * share) for amount, rate in rates)
    if all(math.isclose(float(law.sf(amount)), wanted, rel_tol=1e-9) for amount, wanted in points):
        return severity
    return severity.with_law(Pinned(law, threshold, points, upper))


def completed(
    stated: Tail, periods: Sequence[float], recorded: Severity, yearly_events: float, largest: float = math.inf
) -> tuple[TailFigure, ...]:
    """An answer's tail at each period. A loss that was not stated follows from the answer's law, and any that were,
    up to the `largest` that its author believes.

    What was stated for other periods shapes the law too, and every figure then counts as stated.
    """
    said = dict(stated)
    rates = [(loss, 1 / years) for years, loss in stated]
    law = through(recorded, recorded.threshold, yearly_events, rates) if said else recorded
    found = []
    for years in periods:
        loss, plain = (min(return_loss(one, yearly_events, years), largest) for one in (law, recorded))
        converted = bool(said.keys() - periods) and 0 < loss < largest
        found.append(TailFigure(years, said.get(years, loss), plain, years in said or converted))
    return tuple(found)


def panel_tail(tails: Sequence[Sequence[TailFigure]], weights: Sequence[float]) -> list[TailFigure]:
    """The weighted medians at each period. It is empty unless what the experts stated moves one of them."""
    found = []
    for years in sorted(set.intersection(*({one.years for one in tail} for tail in tails))):
        figures = [one for tail in tails for one in tail if one.years == years]
        loss = weighted_median([one.loss for one in figures], weights)
        plain = weighted_median([one.plain for one in figures], weights)
        found.append(TailFigure(years, loss, plain, not math.isclose(loss, plain, rel_tol=1e-9)))
    return found if any(one.stated for one in found) else []


def usable(tail: Tail, yearly_events: float, threshold: float, cap: float | None) -> Tail:
    """The part of a tail that `require_sound` allows. The first loss that reaches a cap is held just below it."""
    kept: list[ReturnLoss] = []
    for years, loss in tail:
        loss = min(loss, (1 - 1e-9) * (cap or math.inf))
        if years * yearly_events > 1 and loss > (kept[-1].loss if kept else threshold):
            kept.append(ReturnLoss(years, loss))
    return tuple(kept)
