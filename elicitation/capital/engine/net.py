"""A portfolio under a what-if, and net of its cover. Both apply to the finished losses, in that order."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from elicitation.capital.engine.annual_limit import Limited, expected_payout, measure_limited, retained_loss
from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.measuring import Measures, measure_cell
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.decisions import Cover, WhatIf
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Array
from elicitation.distributions.frequency import require_bearable
from elicitation.distributions.retained import Retained
from elicitation.errors import naming


def changed_loss(
    loss: Compound, ceiling: float | None, frequency: float = 1.0, size: float = 1.0, cap: float | None = None
) -> Compound:
    """With its losses so many times as frequent and as large, then capped. An earlier cap is scaled with the losses,
    and the firm's largest possible loss still holds."""
    counts, severity = loss.frequency.with_mean(frequency * loss.frequency.mean), loss.severity
    require_bearable(counts.rate)
    if size != 1:
        severity = severity.law.scaled(size).capped(severity.cap and size * severity.cap).capped(ceiling)
    uncertain = loss.rate_variance if counts.mean else 0.0
    return replace(loss, frequency=counts, severity=severity.capped(cap), rate_variance=uncertain)


def under_what_if(gross: Portfolio, what_if: WhatIf) -> Portfolio:
    cells = gross.model.cells
    return gross.with_losses(
        {
            place: changed_loss(
                gross.losses[place], cells[place].ceiling, what_if.frequency, what_if.severity, what_if.cap
            )
            for place in what_if.places([cell.key for cell in cells])
        }
    )


def _terms(loss: Compound, cover: Cover, repeats: int) -> tuple[Retained, float]:
    """The terms for a single loss, and the most that is paid. Summed periods share the annual limit equally."""
    terms = Retained(loss.severity, cover.deductible, cover.limit or math.inf, cover.pays)
    return terms, cover.pays * cover.annual_limit / repeats if cover.annual_limit else math.inf


def net_loss(loss: Compound, cover: Cover, repeats: int) -> Compound:
    """A cell's loss over its horizon, less what its cover recovers."""
    terms, most_paid = _terms(loss, cover, repeats)
    if not (cover.pays and loss.frequency.mean):
        return loss
    if math.isinf(most_paid):
        return retained_loss(loss, terms)
    return Limited(loss.frequency, terms, loss.rate_variance, loss.log_scale_sd, most_paid=most_paid)


def expected_recovery(loss: Compound, cover: Cover, repeats: int) -> float:
    """What the cover pays in an average year."""
    return repeats * expected_payout(loss, *_terms(loss, cover, repeats)) if cover.pays else 0.0


@dataclass(frozen=True)
class NetPortfolio(Portfolio):
    """Its total is never more than `most_relief` below that of `gross`."""

    gross: Portfolio
    most_relief: float | None

    @classmethod
    def under(cls, gross: Portfolio, covers: Mapping[int, Cover], most_relief: float | None) -> "NetPortfolio":
        """`covers` are by the place of their cell."""
        losses, measures, level = list(gross.losses), list(gross.measures), gross.model.level
        for place, cover in covers.items():
            net = net_loss(losses[place], cover, gross.repeats[place])
            with naming(gross.model.cells[place].key.name):
                measured = measure_limited(net, level) if isinstance(net, Limited) else measure_cell(net, level)
            losses[place], measures[place] = measured
        return cls(gross.model, tuple(losses), tuple(measures), gross.repeats, gross, most_relief)

    @property
    def _counts_unknown(self) -> bool:
        """Frank counts and common shocks join the counts, and a loss under an annual limit no longer shows its own."""
        dependence = self.model.dependence
        joined = not self.added and bool(dependence.theta or dependence.rate)
        return joined and any(isinstance(loss, Limited) for loss in self.losses)

    @cached_property
    def _plain(self) -> Portfolio:
        plain = Portfolio(self.model, self.losses, self.measures, self.repeats)
        return _independent(plain) if self._counts_unknown else plain

    @cached_property
    def unheld(self) -> Measures:
        """The total as the cover leaves it, whatever the most relief."""
        return self._between() if self._counts_unknown else self._plain.total()

    def _between(self) -> Measures:
        """The independent total, and what joined counts add to it. That is known exactly with no annual limit, and
        with no cover on those cells, and is taken between the two. Their gap is the error."""
        limited = {place: loss for place, loss in enumerate(self.losses) if isinstance(loss, Limited)}
        whole = Portfolio(self.model, self.losses, self.measures, self.repeats)
        ends = (
            whole.with_losses({place: loss.unlimited for place, loss in limited.items()}, checked=False),
            whole.with_losses({place: loss.gross for place, loss in limited.items()}, checked=False),
        )
        (low, low_apart), (high, high_apart) = ((end.total(), _independent(end).total()) for end in ends)
        apart, reach = self._plain.total(), high_apart.var - low_apart.var
        share = min(max((apart.var - low_apart.var) / reach, 0.0), 1.0) if reach > 0 else 0.0
        lifts = low.var - low_apart.var, high.var - high_apart.var
        # The covers pay no more than their limits, whatever the counts do.
        most_paid = sum(self.repeats[place] * loss.most_paid for place, loss in limited.items())
        least = max(low.var, high.var - most_paid)
        var = min(max(apart.var + (1 - share) * lifts[0] + share * lifts[1], least), high.var)
        es_lifts = [one.es - other.es for one, other in ((low, low_apart), (high, high_apart)) if one.es < math.inf]
        es = apart.es + ((1 - share) * es_lifts[0] + share * es_lifts[-1] if es_lifts else 0.0)
        es = min(max(es, low.es, high.es - most_paid), high.es)
        doubt = min(max(share, 1 - share) * abs(lifts[1] - lifts[0]), max(var - least, high.var - var))
        return Measures(var, max(es, var), apart.error + (doubt / var if var else 0.0))

    def total(self) -> Measures:
        if self.most_relief is None or self.most_relief == 1:
            return self.unheld
        net, gross, least = self.unheld, self.gross.total(), 1 - self.most_relief
        error = gross.error if least * gross.var > net.var else net.error
        return Measures(max(net.var, least * gross.var), max(net.es, least * gross.es), error)

    def euler(self) -> Array | None:
        parts, es = self._plain.euler(), self.total().es
        if parts is None or math.isinf(es):
            return None
        if not parts.sum():  # all that is left is what the most relief holds back
            gross = self.gross.euler()
            parts = parts if gross is None else gross
        return parts * (es / parts.sum()) if parts.sum() else parts


def _independent(portfolio: Portfolio) -> Portfolio:
    return replace(portfolio, model=replace(portfolio.model, dependence=Dependence(kind="independent")))
