"""What a sampler's draws say: a mean with its credible interval, and whether the runs agree."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from elicitation.distributions import Array
from elicitation.fitting.fit import finite
from elicitation.language import Message, sentences

CREDIBILITY = 0.95
MOST_R_HAT = 1.05
FEWEST_EFFECTIVE = 100
# The first row of any table of sensitivity to the priors.
AS_FITTED = Message("prior-as-fitted", "As fitted")


@dataclass(frozen=True)
class Credible:
    """A posterior mean, and the central interval that holds 95% of the posterior."""

    mean: float
    low: float
    high: float

    @classmethod
    def of(cls, draws: ArrayLike) -> Self:
        ends = np.quantile(np.asarray(draws, float), [(1 - CREDIBILITY) / 2, (1 + CREDIBILITY) / 2], method="hazen")
        return cls(float(np.mean(np.asarray(draws))), *ends.tolist())

    def to_dict(self) -> dict[str, float | None]:
        return {name: finite(value) for name, value in vars(self).items()}


def unsound_verdict(flaw: str) -> str:
    """What is said of a sampler's result that may not be used."""
    return sentences(Message("sampled-result-unsound", "This result is not sound, and cannot be used."), flaw)


def _scores(chains: Array) -> Array:
    """Each chain cut in two, and every draw replaced by the normal score of its rank, as in Vehtari et al. (2021)."""
    halves = chains[:, chains.shape[1] % 2 :].reshape(2 * len(chains), -1)
    ordered = np.sort(halves, axis=None)
    ranks = (np.searchsorted(ordered, halves) + np.searchsorted(ordered, halves, "right")) / 2
    return special.ndtri(ranks / halves.size)


def _variances(scores: Array) -> tuple[float, float]:
    within = float(scores.var(axis=1, ddof=1).mean())
    return within, within * (1 - 1 / scores.shape[1]) + float(scores.mean(axis=1).var(ddof=1))


def r_hat(chains: Array) -> float:
    """Whether chains, a row each, have reached the same law: it is near 1 where they have.

    R-hat = √(pooled variance / variance within a chain), on the ranks of split chains (Vehtari et al., 2021).
    """
    within, pooled = _variances(_scores(chains))
    return min(float(np.sqrt(pooled / max(within, 1e-12))), 99.0) if pooled else 1.0


def effective_size(chains: Array) -> float:
    """How many independent draws the chains are worth, by Geyer's (1992) initial monotone sequence."""
    scores = _scores(chains)
    (within, pooled), length = _variances(scores), scores.shape[1]
    if not pooled:
        return float(scores.size)
    spectrum = np.abs(np.fft.rfft(scores - scores.mean(axis=1, keepdims=True), 2 * length)) ** 2
    covariance = np.fft.irfft(spectrum.mean(axis=0))[: length - length % 2] / length
    pairs = np.minimum.accumulate((1 - (within - covariance) / pooled).reshape(-1, 2).sum(axis=1))
    return scores.size / max(2 * float(pairs[pairs > 0].sum()) - 1, 1.0)
