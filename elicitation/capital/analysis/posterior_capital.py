"""A cell's capital under a Bayesian fit, with its credible interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from elicitation.capital.analysis.law_choice import Exposure
from elicitation.distributions import SeverityLaw
from elicitation.errors import InputError
from elicitation.fitting.cells import CellFit
from elicitation.fitting.fit import finite
from elicitation.fitting.options import FitOptions
from elicitation.fitting.runner import HERE, Runner
from elicitation.fitting.samplers.averaging import SplicedFits
from elicitation.fitting.samplers.convergence import Credible
from elicitation.fitting.samplers.pooling import MixtureFit, fit_mixture

_DRAWS, _PER_TASK = 100, 20


@dataclass(frozen=True)
class PosteriorCapital:
    """`var` is that of the one law which the cell would take; `spread` is over draws from the posterior."""

    var: float
    spread: Credible

    def to_dict(self) -> dict[str, Any]:
        return {"var": finite(self.var), "posterior": self.spread.to_dict()}


def _over_draws(law: SeverityLaw, draws: Sequence[SeverityLaw], exposure: Exposure, runner: Runner) -> PosteriorCapital:
    batches = [[law], *(draws[start : start + _PER_TASK] for start in range(0, len(draws), _PER_TASK))]
    first, *others = runner.run("Computing capital", [partial(exposure.vars, batch) for batch in batches])
    spread = Credible.of(np.minimum(np.concatenate(others), 1e300))
    return PosteriorCapital(first[0], Credible(*(x if x < 1e290 else math.inf for x in vars(spread).values())))


@dataclass(frozen=True)
class SplicedCapital:
    """`var` is under each sound law at its posterior means. `average` is None where that is not sound."""

    fits: SplicedFits
    var: dict[str, float] = field(default_factory=dict)
    average: PosteriorCapital | None = None


def spliced_capital(cell: CellFit, exposure: Exposure | None, runner: Runner = HERE) -> SplicedCapital:
    fits = cell.spliced
    assert fits
    if exposure is None:
        return SplicedCapital(fits)
    var = {name: exposure.var(one.fit.law) for name, one in fits.posteriors.items() if not one.fit.flaw}
    return SplicedCapital(
        fits, var, None if fits.flaw else _over_draws(fits.average, fits.draws(_DRAWS), exposure, runner)
    )


@dataclass(frozen=True)
class MixtureCapital:
    """`alone` is the same fit without the external losses, if there are any. A fit that is not sound has no capital."""

    pooled: MixtureFit
    capital: PosteriorCapital | None
    alone: MixtureFit | None
    capital_alone: PosteriorCapital | None
    notes: list[str]


def mixture_capital(
    cell: CellFit, law: str, options: FitOptions, exposure: Exposure | None, runner: Runner = HERE
) -> MixtureCapital:
    def capital(one: MixtureFit | None) -> PosteriorCapital | None:
        return (
            _over_draws(one.fit.law, one.draws(_DRAWS), exposure, runner)
            if exposure and one and not one.fit.flaw
            else None
        )

    if law not in cell.mixtures:
        raise InputError(cell.failures[law])
    pooled = cell.mixtures[law]
    alone = fit_mixture(law, cell.sample, None, options.sweeps, options.seed, runner) if pooled.sources[1:] else None
    return MixtureCapital(pooled, capital(pooled), alone, capital(alone), list(cell.notes))
