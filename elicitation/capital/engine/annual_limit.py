"""A year's loss under cover that can run out. It is no longer a sum of independent losses.

With S the gross total, V what the cover would pay with no annual limit, and a the most that it pays, the net loss is
S − V in a year with V ≤ a, and S − a in any other. So

    P(net > x) = P(S − V > x)·(1 − ρ₁(x)) + P(S > x + a)·ρ₂(x + a)

where each ρ is the chance that the cover has run out, given that total. Both totals are exact. Only the two ρ need a
lattice in two dimensions, and they are smooth, so a coarse one serves.
"""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np
from scipy import special

from elicitation.capital.engine.compound import Compound, Floor
from elicitation.capital.engine.lasting_cover import LossPart, TotalAxis, lasting_tails
from elicitation.capital.engine.measuring import Measures, measure_cell
from elicitation.capital.engine.quantiles import SCORES, TAILS, at_scores, quantiles
from elicitation.distributions import Array
from elicitation.distributions.frequency import Transform
from elicitation.distributions.lattice import Lattice
from elicitation.distributions.retained import Retained

# The steps from nothing paid to the limit. They are doubled until the VaR moves by less than the tolerance.
_FEWEST_STEPS, _MOST_STEPS, _TOLERANCE = 32, 256, 1e-3
# What tabulating the quantiles may add to the error.
_TABLE_ERROR = 2e-4
_POINTS, _ZOOM, _USABLE = 512, 5, 0.55
# Further out than this, rounding would swamp ρ, and it is held.
_RAREST = 1e-7


@dataclass(frozen=True)
class Limited(Compound):
    """Its `severity` is what is retained of a loss while the cover lasts, and `most_paid` is where it runs out."""

    most_paid: float = field(kw_only=True)
    steps: int = field(default=_FEWEST_STEPS, kw_only=True)

    @property
    def terms(self) -> Retained:
        assert isinstance(self.severity, Retained)
        return self.severity

    @property
    def gross(self) -> Compound:
        return Compound(self.frequency, self.terms.gross, self.rate_variance, self.log_scale_sd, self.nodes)

    @property
    def unlimited(self) -> Compound:
        return retained_loss(self.gross, self.terms)

    @property
    def has_terms_per_loss(self) -> bool:
        """Without any, the net loss rises with the gross one, and has the greater of the two totals' quantiles."""
        return bool(self.terms.deductible) or self.terms.pays * self.terms.limit < self.most_paid

    @cached_property
    def table(self) -> Array:
        """Its quantiles at `SCORES`."""
        return _net_quantiles(self)

    @cached_property
    def _limited_means(self) -> Array:
        return self.table[0] + np.append(0, np.cumsum(np.diff(self.table) * (TAILS[1:] + TAILS[:-1]) / 2))

    def limited_mean(self, x: Array) -> Array:
        """E[min(net, x)], with a survival function that is straight between the quantiles."""
        table, x = self.table, np.minimum(x, self.table[-1])
        at = np.clip(np.searchsorted(table, x, "right") - 1, 0, len(table) - 2)
        past, width = x - table[at], np.maximum(table[at + 1] - table[at], 1e-300)
        inside = self._limited_means[at] + past * (TAILS[at] + (TAILS[at + 1] - TAILS[at]) * past / width / 2)
        return np.where(x < table[0], x, inside)

    @cached_property
    def mean(self) -> float:
        """The table's own, so that ES is consistent with it. Beyond its end, a year is one giant loss."""
        end = max(float(self.table[-1]), 1e-9)
        beyond = max(_excess(self.unlimited, end), _excess(self.gross, end + self.most_paid))
        return float(self._limited_means[-1]) + beyond

    @cached_property
    def chance_of_loss(self) -> float:
        return float(TAILS[np.flatnonzero(self.table == 0).max(initial=0)]) if self.table[-1] else 0.0

    @property
    def caps(self) -> list[float]:
        return []

    @property
    def is_plain(self) -> bool:
        return False

    @property
    def is_poisson(self) -> bool:
        return False

    @property
    def uses_quadrature(self) -> bool:
        """Its table has an error, as a quadrature has, which carries over to a total."""
        return True

    def guess(self, tail: float) -> float:
        return float(at_scores(self.table, np.array([-special.ndtri(min(tail, self.chance_of_loss / 2))]))[0])

    def floor(self, tail: float) -> Floor:
        return Floor()

    def hidden_ripple(self, var: float, step: float) -> float:
        return 0.0

    def _survival(self, lattice: Lattice) -> Array:
        return np.diff(self.limited_mean(lattice.step * np.arange(lattice.points + 1.0))) / lattice.step

    def gap(self, lattice: Lattice) -> Transform:
        return lattice.gap(self._survival(lattice))

    def weighted(self, lattice: Lattice) -> tuple[Transform, Transform]:
        survival = self._survival(lattice)
        return 1 - lattice.gap(survival), lattice.size_biased(survival)


def retained_loss(gross: Compound, terms: Retained) -> Compound:
    """The total of what is retained of each loss. A cover that pays everything leaves no loss at all."""
    if not terms.above_zero:
        return replace(gross, frequency=gross.frequency.with_mean(0), rate_variance=0.0)
    return replace(gross, severity=terms)


def _excess(loss: Compound, amount: float) -> float:
    """What single losses bring beyond an amount, on average."""
    if not loss.frequency.mean:
        return 0.0
    parts = (weight * (law.mean - float(law.limited_mean(amount))) for weight, law in loss.severities)
    return max(loss.frequency.mean * sum(parts), 0.0)


@lru_cache(maxsize=500)
def measure_limited(loss: Limited, level: float) -> tuple[Limited, Measures]:
    """VaR and ES, with as many steps as the error needs. The loss comes back with those steps."""
    kept, gross = (measure_cell(one, level)[1] for one in (loss.unlimited, loss.gross))
    least = min(max(kept.var, gross.var - loss.most_paid), gross.var)
    var, error = least, (kept.error if least <= kept.var else gross.error * gross.var / least)
    score = np.array([-special.ndtri(1 - level)])
    while loss.has_terms_per_loss:
        coarse, loss = loss, replace(loss, steps=2 * loss.steps)
        before, var = (float(np.clip(at_scores(one.table, score)[0], least, gross.var)) for one in (coarse, loss))
        error = 2 * abs(var - before) / max(var, before) + _TABLE_ERROR if var or before else 0.0
        if error <= _TOLERANCE or loss.steps >= _MOST_STEPS:
            break
    es = var + (loss.mean - float(loss.limited_mean(np.array([var]))[0])) / (1 - level)
    return loss, Measures(var, min(es, gross.es), error, gross.step, gross.points)


def expected_payout(loss: Compound, terms: Retained, most_paid: float) -> float:
    """E[min(V, a)], which is finite under any limit, whatever the tail."""
    laws = [(weight, replace(terms, gross=law)) for weight, law in loss.severities]
    whole = loss.frequency.mean * sum(weight * float(law.paid_mean_to(most_paid)) for weight, law in laws)
    if math.isinf(most_paid) or whole < 1e-6 * most_paid:
        return whole if loss.frequency.mean else 0.0
    lattice, gap = Lattice(most_paid / 2**13, 2**14), np.zeros(2**13 + 1, complex)
    for weight, law in laws:
        single = lattice.gap(np.diff(law.paid_mean_to(lattice.step * np.arange(lattice.points + 1.0))) / lattice.step)
        for share, counts in loss.frequencies:
            gap -= weight * share * special.expm1(counts.log_pgf(single))
    return float(lattice.tail(gap)[: 2**13].sum()) * lattice.step


def _net_quantiles(loss: Limited) -> Array:
    kept, gross = (quantiles(one, measure_cell(one, 0.999)[1].points) for one in (loss.unlimited, loss.gross))
    least = np.maximum(kept, gross - loss.most_paid)
    if not (loss.has_terms_per_loss and gross[-1]):
        return least
    # The net loss lies between these two tables.
    x = np.unique(np.concatenate([[0.0], kept, least, (least + gross) / 2, gross]))
    lasting = _survival(kept, x) * (1 - _run_out(loss, kept, loss.terms.kept, loss.terms.before, x))
    spent = _survival(gross, x + loss.most_paid) * _run_out(loss, gross, np.asarray, np.asarray, x + loss.most_paid)
    scores = -special.ndtri(np.clip(np.minimum.accumulate(lasting + spent), 1e-15, 1 - 1e-15))
    return np.clip(np.interp(SCORES, scores, x, left=0.0), least, gross)


def _survival(table: Array, x: Array) -> Array:
    return special.ndtr(-np.interp(x, table, SCORES, left=-np.inf, right=np.inf))


def _run_out(loss: Limited, table: Array, part: LossPart, before: LossPart, x: Array) -> Array:
    """ρ at each x, for the total that has these quantiles. It is read off lattices of ever smaller span."""
    span, usable = float(np.interp(-special.ndtri(_RAREST), SCORES, table)) / _USABLE, int(_USABLE * _POINTS)
    if not span:
        return np.zeros(len(x))
    amounts, chances = list[Array](), list[Array]()
    lowest = max(table[table > 0][0], x[0], 1e-3 * table[len(table) * 2 // 3])
    while not amounts or (len(amounts) < 20 and amounts[-1][0] > lowest):
        lattice = Lattice(span / _POINTS, _POINTS)
        tails = lasting_tails(loss.gross, loss.terms, TotalAxis(part, before, lattice), loss.most_paid, loss.steps)
        lasting, every = (one[:usable] for one in tails)
        amounts.append(((np.arange(usable) + 0.5) * lattice.step)[usable // _ZOOM :])
        chances.append((1 - lasting / np.maximum(every, _RAREST / 100))[usable // _ZOOM :])
        span /= _ZOOM
    return np.clip(np.interp(x, np.concatenate(amounts[::-1]), np.concatenate(chances[::-1])), 0, 1)
