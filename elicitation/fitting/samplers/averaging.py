"""The spliced laws and the lognormal side by side: their probabilities, and what they say when averaged."""

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from scipy import special

from elicitation.distributions import SPLICED, Lognormal, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.distributions.spliced import LognormalPareto
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod, SeverityFit, StoredArray, finite
from elicitation.fitting.largest_losses import LargestLosses
from elicitation.fitting.runner import HERE, SEED, Runner
from elicitation.fitting.sample import FEWEST_LOSSES, Sample
from elicitation.fitting.samplers.contenders import tail_index
from elicitation.fitting.samplers.convergence import AS_FITTED, MOST_R_HAT, Credible, r_hat, unsound_verdict
from elicitation.fitting.samplers.posterior_runs import Run, add_losses, dic, sample_posterior, waic
from elicitation.fitting.samplers.prior import Prior
from elicitation.fitting.severity import NO_TAIL, assess, split_flaw
from elicitation.language import Message
from elicitation.language.fields import StoredText
from elicitation.units import percent

LEVELS = (0.5, 0.9, 0.99, 0.999, 0.9999)
FEWEST_IN_A_YEAR = 30
_DRAWS_IN_AVERAGE = 60
_DRAWS_FOR_INTERVALS = 400
_MOST_EVIDENCE_GAP = 1.5
# The average leaves out laws that are not sound, if together they have less than this probability.
_NEGLIGIBLE = 0.05


@dataclass(frozen=True, eq=False)
class Posterior:
    """`fit` holds the law at the posterior means. The second of the two independent runs checks the first."""

    runs: tuple[Run, Run]
    fit: SeverityFit
    dic: float
    waic: float
    r_hat: float

    @property
    def intervals(self) -> dict[str, Credible]:
        return dict(zip(self.fit.law.parameters, map(Credible.of, self.runs[0].draws.T), strict=True))

    @property
    def log_evidence(self) -> float:
        return (self.runs[0].log_evidence + self.runs[1].log_evidence) / 2

    @property
    def evidence_gap(self) -> float:
        return abs(self.runs[0].log_evidence - self.runs[1].log_evidence)

    def to_dict(self) -> dict[str, Any]:
        return {
            "log_evidence": self.log_evidence,
            "dic": finite(self.dic),
            "waic": finite(self.waic),
            "r_hat": self.r_hat,
            "intervals": {name: one.to_dict() for name, one in self.intervals.items()},
        }


@dataclass(frozen=True)
class Variant:
    """The average under another prior, or on one year's losses. `severe` is the recorded loss of 1 in 100."""

    label: StoredText
    losses: int
    probabilities: dict[str, float]
    alpha: Credible
    severe: Credible

    @property
    def likeliest(self) -> str:
        """The name of the most probable law."""
        return max(self.probabilities, key=self.probabilities.__getitem__)

    def to_dict(self) -> dict[str, Any]:
        return {**vars(self), "alpha": self.alpha.to_dict(), "severe": self.severe.to_dict()}


@dataclass(frozen=True, eq=False)
class SplicedFits:
    """It keeps the amounts that it has seen, so that later ones can be added."""

    amounts: StoredArray
    threshold: float
    prior: Prior
    seed: int
    posteriors: dict[str, Posterior]
    failures: dict[str, StoredText]
    sensitivity: list[Variant] = field(default_factory=list)
    years: list[Variant] = field(default_factory=list)

    @cached_property
    def sample(self) -> Sample:
        return Sample(self.amounts, self.threshold)

    @property
    def probabilities(self) -> dict[str, float]:
        return _probabilities({name: one.log_evidence for name, one in self.posteriors.items()})

    @property
    def by_probability(self) -> list[str]:
        """The laws' names, the most probable first."""
        return sorted(self.posteriors, key=lambda name: -self.probabilities[name])

    @property
    def sound_laws(self) -> list[SeverityLaw]:
        """What a cell may take: the average, then each law at its posterior means, as far as they are sound."""
        laws = [one.fit.law for one in self.posteriors.values() if not one.fit.flaw]
        return laws if self.flaw else [self.average, *laws]

    @property
    def _stakes(self) -> dict[str, float]:
        """Their probabilities. A lognormal-Pareto that has no tail is the lognormal, and adds to that one's."""
        stakes, flaws = self.probabilities, {name: one.fit.flaw for name, one in self.posteriors.items()}
        if flaws.get(LognormalPareto.name) == NO_TAIL and flaws.get(Lognormal.name) == "":
            stakes[Lognormal.name] += stakes.pop(LognormalPareto.name)
        return stakes

    @property
    def flaw(self) -> str:
        """Why the average is not sound."""
        flawed = {name: chance for name, chance in self._stakes.items() if self.posteriors[name].fit.flaw}
        if not self.posteriors:
            return next(iter(self.failures.values()))
        if sum(flawed.values()) > _NEGLIGIBLE:
            return self.posteriors[max(flawed, key=flawed.__getitem__)].fit.flaw
        return ""

    @property
    def verdict(self) -> str:
        if self.flaw:
            return unsound_verdict(self.flaw)
        best = self.by_probability[0]
        sound = [one for one in self.posteriors.values() if not one.fit.flaw]
        return Message(
            "spliced-converged",
            "The most probable law is {law}, at {probability}. "
            "The sampler converged: two independent runs agree (R-hat at most {r_hat:.3f}, evidence within {gap:.2f}).",
            law=self.posteriors[best].fit.law.title,
            probability=percent(self.probabilities[best], 0),
            r_hat=max(one.r_hat for one in sound),
            gap=max(one.evidence_gap for one in sound),
        )

    def draws(self, count: int, law: str | None = None) -> list[SeverityLaw]:
        """Laws that stand for the posterior, or for one law's, evenly spread from the lightest tail to the heaviest."""
        if law:
            return _spread([self.posteriors[law].runs[0]], [1.0], count)
        sound = {name: chance for name, chance in self._stakes.items() if not self.posteriors[name].fit.flaw}
        return _spread([self.posteriors[name].runs[0] for name in sound], list(sound.values()), count)

    @property
    def disagreement(self) -> str:
        """A warning, where the most probable law is far from the largest losses and another is near. Else empty."""
        best, largest = self.by_probability[:1], self.largest
        if not (largest.closest and best[0] in largest.fitted and largest.is_far(best[0])):
            return ""
        return Message(
            "probable-law-misses-largest",
            "On the largest losses, {closest} is the best law: it is within {near} of them, and {best} is up to {far} "
            "off. The probabilities are set by the many small losses, and capital by the largest.",
            closest=self.posteriors[largest.closest].fit.law.title,
            near=percent(largest.miss(largest.closest), 0),
            best=self.posteriors[best[0]].fit.law.title,
            far=percent(largest.miss(best[0]), 0),
        )

    @cached_property
    def average(self) -> Average:
        """Weighted so that, above the threshold, every draw counts alike."""
        laws = self.draws(_DRAWS_IN_AVERAGE)
        weights = np.array([1 / law.share_from(self.threshold) for law in laws])
        return Average(tuple((weights / weights.sum()).tolist()), tuple(laws))

    @cached_property
    def quantiles(self) -> dict[float, Credible]:
        """Of a recorded loss."""
        values = [law.recorded(self.threshold).isf(1 - np.array(LEVELS)) for law in self.draws(_DRAWS_FOR_INTERVALS)]
        return dict(zip(LEVELS, map(Credible.of, np.transpose(values)), strict=True))

    @cached_property
    def largest(self) -> LargestLosses:
        return LargestLosses.of(self.sample, [one.fit.law for one in self.posteriors.values() if not one.fit.flaw])

    def new_in(self, sample: Sample) -> Sample | None:
        """What a later history adds to these losses. None if it has dropped or restated any, or moved the threshold."""
        before, now = Counter(self.amounts.tolist()), Counter(sample.amounts.tolist())
        if sample.threshold != self.threshold or before - now:
            return None
        return Sample.of(np.array(list((now - before).elements())), self.threshold)

    def to_dict(self) -> dict[str, Any]:
        quantiles = {} if self.flaw else self.quantiles
        return {
            "prior": vars(self.prior),
            "probabilities": self.probabilities,
            "verdict": self.verdict,
            "quantiles": [{"level": level, **one.to_dict()} for level, one in quantiles.items()],
            "sensitivity": [one.to_dict() for one in self.sensitivity],
            "years": [one.to_dict() for one in self.years],
        } | ({"largest_losses": self.largest.to_dict()} if self.largest.closest else {})


def _probabilities(log_evidence: Mapping[str, float]) -> dict[str, float]:
    chances = special.softmax(list(log_evidence.values())).tolist() if log_evidence else []
    return dict(zip(log_evidence, chances, strict=True))


def _spread(runs: Sequence[Run], chances: Sequence[float], count: int) -> list[SeverityLaw]:
    draws = [(run.contender.family, draw) for run in runs for draw in run.draws]
    weights = np.concatenate(
        [np.full(len(run.draws), p / len(run.draws)) for run, p in zip(runs, chances, strict=True)]
    )
    with np.errstate(all="ignore"):
        order = np.argsort(np.concatenate([run.contender.log_rare_loss(run.draws) for run in runs]))
    reached = np.cumsum(weights[order])
    laws: list[SeverityLaw] = []
    for i in order[np.searchsorted(reached, (np.arange(count) + 0.5) / count * reached[-1])]:
        with suppress(InputError):  # `_posterior` marks a run with more than a few such draws
            laws.append(draws[i][0].from_coordinates(draws[i][1].tolist()))
    return laws


def _posterior(law: str, sample: Sample, prior: Prior, seed: int, stored: SplicedFits | None) -> Posterior | str:
    try:
        if stored and law in stored.posteriors and (new := stored.new_in(sample)):
            earlier = enumerate(stored.posteriors[law].runs)
            first, second = (add_losses(run, stored.sample, new, prior, seed, i) for i, run in earlier)
        else:
            first, second = (sample_posterior(law, sample, prior, seed, i) for i in (0, 1))
        agreement = max(r_hat(np.array(pair)) for pair in zip(first.draws.T, second.draws.T, strict=True))
        flaw = _flaw(first, sample)
        if not flaw and (agreement > MOST_R_HAT or abs(first.log_evidence - second.log_evidence) > _MOST_EVIDENCE_GAP):
            flaw = Message(
                "runs-disagree",
                "The sampler did not converge: two independent runs disagree (R-hat {r_hat:.2f}).",
                r_hat=agreement,
            )
        try:
            mean = first.contender.family.from_coordinates(first.draws.mean(axis=0).tolist())
        except InputError as error:
            return flaw or Message(
                "posterior-mean-unusable", "Its posterior mean is no usable law: {reason}", reason=error
            )
        fit = assess(mean, sample, FitMethod.SMC, flaw)
        return Posterior((first, second), fit, dic(first, sample), waic(first, sample), agreement)
    except InputError as error:
        return error.message


def _flaw(run: Run, sample: Sample) -> str:
    """Where a tenth of the posterior has no body, or no tail, the prior and not the data speaks for that part."""
    splits = np.quantile(run.draws[:, 2], [0.5, 0.1, 0.9]).tolist() if run.law in SPLICED else []
    if any(flaws := [*(split_flaw(split, sample) for split in splits), sample.ties]):
        return next(filter(None, flaws))
    if len(_spread([run], [1.0], 100)) < 98:
        return Message(
            "posterior-too-heavy",
            "The posterior reaches tails too heavy to compute with. Give an expert's view of the tail as the prior.",
        )
    return ""


def fit_spliced(
    sample: Sample,
    prior: Prior,
    laws: Sequence[str] = tuple(SPLICED),
    seed: int = SEED,
    runner: Runner = HERE,
    stored: SplicedFits | None = None,
) -> SplicedFits:
    """Fit the laws by sequential Monte Carlo, so that they can be averaged by their evidence.

    With `stored`, whose prior then holds, only the losses that it has not seen are tempered in.
    """
    sample.require_enough()
    if stored:
        if stored.new_in(sample) is None:
            raise InputError(
                Message(
                    "posterior-of-other-losses",
                    "The stored posterior rests on losses, or on a threshold, that this history does not have. "
                    "Give a history that holds the old losses as well as the new, or fit afresh.",
                )
            )
        if len(sample) == len(stored.sample) and set(laws) == set(stored.posteriors):
            return stored
        prior = stored.prior
    found = runner.run(
        Message("sampling-posteriors", "Sampling the posteriors"),
        [partial(_posterior, law, sample, prior, seed, stored) for law in laws],
    )
    posteriors = {law: one for law, one in zip(laws, found, strict=True) if isinstance(one, Posterior)}
    failures = {law: one for law, one in zip(laws, found, strict=True) if isinstance(one, str)}
    return SplicedFits(sample.amounts, sample.threshold, prior, seed, posteriors, failures)


def _variant(label: str, laws: Sequence[str], sample: Sample, prior: Prior, seed: int) -> Variant | None:
    try:
        return _summary(label, [sample_posterior(law, sample, prior, seed, particles=500) for law in laws], sample)
    except InputError:
        return None


def _summary(label: str, runs: Sequence[Run], sample: Sample) -> Variant | None:
    chances = _probabilities({run.law: run.log_evidence for run in runs})
    laws = _spread(runs, list(chances.values()), 200)
    if len(laws) < FEWEST_LOSSES:
        return None
    severe = [float(law.recorded(sample.threshold).isf(0.01)) for law in laws]
    alpha = Credible.of(list(map(tail_index, laws, severe)))
    return Variant(label, len(sample), chances, alpha, Credible.of(severe))


def with_sensitivity(fits: SplicedFits, runner: Runner = HERE) -> SplicedFits:
    """The same fit under other priors, after the one that was used."""
    prior = fits.prior
    others = {
        Message("prior-unit-smaller", "Prior unit ten times smaller"): replace(prior, unit=prior.unit / 10),
        Message("prior-unit-larger", "Prior unit ten times larger"): replace(prior, unit=prior.unit * 10),
        Message("prior-exponential", "Exponential priors of mean 5"): Prior(prior.unit, (1, 1, 1), (5, 5, 5)),
    }
    if prior != Prior(prior.unit):
        others[Message("prior-without-expert", "Without the expert's view")] = Prior(prior.unit)
    tasks = [
        partial(_variant, label, list(fits.posteriors), fits.sample, other, fits.seed)
        for label, other in others.items()
    ]
    used = _summary(AS_FITTED, [one.runs[0] for one in fits.posteriors.values()], fits.sample)
    if used:
        used = replace(used, probabilities=fits.probabilities)
    tried = runner.run(Message("trying-other-priors", "Trying other priors"), tasks)
    return replace(fits, sensitivity=list(filter(None, [used, *tried])))


def with_years(fits: SplicedFits, by_year: Mapping[int, Sample], runner: Runner = HERE) -> SplicedFits:
    """A fit for each year that has enough losses, to show drift."""
    tasks = [
        partial(_variant, str(year), list(fits.posteriors), sample, fits.prior, fits.seed)
        for year, sample in by_year.items()
        if len(sample) >= FEWEST_IN_A_YEAR and not sample.too_thin
    ]
    return replace(
        fits, years=list(filter(None, runner.run(Message("fitting-year-by-year", "Fitting year by year"), tasks)))
    )
