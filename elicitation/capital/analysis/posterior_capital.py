"""A cell's capital under a Bayesian fit, with its credible interval."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np

from elicitation.capital.analysis.law_choice import COMPUTING_CAPITAL, Exposure
from elicitation.distributions import SeverityLaw
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.external import External, external_samples
from elicitation.fitting.fit import finite
from elicitation.fitting.options import FitOptions
from elicitation.fitting.runner import HERE, Runner
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers.averaging import SplicedFits
from elicitation.fitting.samplers.convergence import Credible
from elicitation.fitting.samplers.pooling import OWN, MixtureFit, fit_mixture
from elicitation.language.fields import StoredText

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
    first, *others = runner.run(COMPUTING_CAPITAL, [partial(exposure.vars, batch) for batch in batches])
    spread = Credible.of(np.minimum(np.concatenate(others), 1e300))
    return PosteriorCapital(first[0], Credible(*(x if x < 1e290 else math.inf for x in vars(spread).values())))


@dataclass(frozen=True)
class SplicedCapital:
    """`var` is under each sound law at its posterior means. `average` is None where that is not sound."""

    fits: SplicedFits
    var: dict[str, float] = field(default_factory=dict)
    average: PosteriorCapital | None = None


def spliced_capital(cell: CellFit, exposure: Exposure | None, runner: Runner = HERE) -> SplicedCapital:
    """Price a cell's spliced posteriors: each sound law, and their average with its credible interval.

    Without an `exposure`, which takes a frequency, the fits come back with no capital.
    """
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
    notes: list[StoredText]


def mixture_capital(
    cell: CellFit, law: str, options: FitOptions, exposure: Exposure | None, runner: Runner = HERE
) -> MixtureCapital:
    """Price a cell's mixture with its credible interval, and again without the external losses if it has any."""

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


def source_samples(cell: CellFit, external: Sequence[External]) -> dict[str, Sample]:
    """The losses that a cell's mixture is fitted to, by the names of its sources."""
    return {OWN: cell.sample, **external_samples(external, cell.key, cell.sample)[0]}
