"""How a law stands to what happened: how rare it makes the largest loss and the worst year."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import special

from elicitation.capital.analysis.law_choice import Exposure
from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.quantiles import SCORES, at_scores, quantiles
from elicitation.distributions import Array, SeverityLaw
from elicitation.fitting.cell_fit import CellFit
from elicitation.units import Period

RETURN_PERIODS = np.geomspace(1.05, 2_000, 80)
_POINTS = 2**13


@dataclass(frozen=True, eq=False)
class TailCheck:
    """The two rarities are in years. `years` is the yearly recorded loss at each of `RETURN_PERIODS`."""

    law: SeverityLaw
    var: float
    largest_once_in: float
    worst_once_in: float | None
    years: Array


@lru_cache(maxsize=200)
def tail_check(fit: CellFit, exposure: Exposure, law: SeverityLaw) -> TailCheck:
    """One law's account of a cell's largest loss and worst year, and the capital that it gives."""
    counts, recorded = exposure.frequency.over(Period.YEAR), law.recorded(exposure.threshold).capped(exposure.cap)
    table, worst = quantiles(Compound(counts, recorded), _POINTS), max(fit.yearly_totals.values(), default=None)
    rate = counts.mean * float(recorded.sf(fit.sample.amounts[-1] * (1 - 1e-9)))
    return TailCheck(
        law,
        exposure.var(law),
        1 / rate if rate else math.inf,
        worst and 1 / float(special.ndtr(-np.interp(worst, table, SCORES))),
        at_scores(table, -special.ndtri(1 / RETURN_PERIODS)),
    )
