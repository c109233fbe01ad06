"""A mixture's posterior from the firm's losses and any external ones, by several Gibbs chains."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from scipy import special

from elicitation.distributions import Array, SeverityLaw
from elicitation.distributions.mixtures import Mixture
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod, SeverityFit, StoredArray
from elicitation.fitting.mixture_families import FAMILIES, ComponentPrior, Family, mixture_law
from elicitation.fitting.mixture_likelihood import Candidate, PooledSamples, choose_components
from elicitation.fitting.runner import HERE, SEED, Runner, random_stream
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers.convergence import (
    AS_FITTED,
    FEWEST_EFFECTIVE,
    MOST_R_HAT,
    Credible,
    effective_size,
    r_hat,
    unsound_verdict,
)
from elicitation.fitting.samplers.gibbs import Chain, run_chain
from elicitation.fitting.severity import assess
from elicitation.language import Message, Phrase, Plural, sentences
from elicitation.language.fields import StoredText

# untranslated: the key of the firm's own losses in stored results and in JSON, which `Source.label` words
OWN = "Own losses"
CHAINS = 4
# Unless a length is given, the chains are run at each of these in turn until they agree.
SWEEPS = (4_000, 16_000, 64_000)
# No longer run is begun that would take more sweeps × losses than this, which is some minutes.
_MOST_WORK = 400_000_000
_TRACED = 250


@dataclass(frozen=True)
class Parameter:
    """`name` is its key: the name that model files use, and the number of its component."""

    name: str
    value: Credible
    r_hat: float
    effective_size: float


@dataclass(frozen=True)
class Source:
    """For each component: its weight among all this source's losses, and how many recorded ones belong to it."""

    name: StoredText
    threshold: float
    weights: list[float]
    members: list[float]

    @property
    def label(self) -> str:
        return Phrase("Own losses") if self.name == OWN else self.name


@dataclass(frozen=True)
class PriorTrial:
    """`severe` is the firm's recorded loss of 1 in 100, and `below` the share of its losses under the threshold."""

    label: StoredText
    severe: Credible
    below: Credible


@dataclass(frozen=True, eq=False)
class MixtureFit:
    """`fit` holds the firm's law, at the posterior means: the shared components, with its own losses' weights.

    `traces` go by chain, thinned sweep and parameter. `bic` has an entry for one component, for two, and so on.
    """

    fit: SeverityFit
    bic: list[float]
    parameters: list[Parameter]
    sources: list[Source]
    traces: StoredArray
    sweeps: int
    seed: int
    sensitivity: list[PriorTrial] = field(default_factory=list)

    @property
    def law(self) -> Mixture:
        assert isinstance(self.fit.law, Mixture)
        return self.fit.law

    @property
    def components(self) -> int:
        return len(self.sources[0].weights)

    @property
    def least_agreed(self) -> Parameter:
        """The parameter about which the chains differ most."""
        return max(self.parameters, key=lambda one: one.r_hat)

    def chains_of(self, name: str) -> Array:
        """One parameter's trace, with a row for each chain."""
        return self.traces[:, :, [one.name for one in self.parameters].index(name)]

    @property
    def verdict(self) -> str:
        if self.fit.flaw:
            return unsound_verdict(self.fit.flaw)
        return sentences(
            Plural(
                "components-chosen",
                "BIC chooses {count} component.",
                "BIC chooses {count} components.",
                count=self.components,
            ),
            Message(
                "chains-converged",
                "The sampler converged: its {chains} chains agree (R-hat at most {r_hat:.3f}), "
                "and are worth at least {draws:,.0f} independent draws.",
                chains=len(self.traces),
                r_hat=self.least_agreed.r_hat,
                draws=min(one.effective_size for one in self.parameters),
            ),
        )

    def draws(self, count: int) -> list[SeverityLaw]:
        return _laws(FAMILIES[self.fit.law.name], self.traces, count)

    def groups(self, source: int, amounts: Array) -> tuple[np.ndarray, Array]:
        """Each loss's most probable component, from 1, and that probability, at the posterior means."""
        parts = zip(self.sources[source].weights, self.law.components, strict=True)
        chances = special.softmax([np.log(weight) + law.logpdf(amounts) for weight, law in parts], axis=0)
        return chances.argmax(axis=0) + 1, chances.max(axis=0)

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "bic_by_components": self.bic,
            "intervals": {
                one.name: one.value.to_dict() | {"r_hat": one.r_hat, "effective_size": one.effective_size}
                for one in self.parameters
            },
            "sources": [vars(source) for source in self.sources],
            "sensitivity": [asdict(one) for one in self.sensitivity],
        }


def _laws(family: Family, traces: Array, count: int) -> list[SeverityLaw]:
    rows = traces.reshape(-1, traces.shape[-1])
    laws: list[SeverityLaw] = []
    for row in rows[np.linspace(0, len(rows) - 1, count).astype(int)]:
        try:
            laws.append(mixture_law(family, *row.reshape(3, -1)))
        except InputError:  # an empty component, drawn from its prior
            continue
    return laws


def _parameters(family: Family, chain: Chain, unit: float) -> Array:
    """By sweep: the firm's weights, then each of the two parameters for every component."""
    return np.hstack([chain.weights[:, 0], *family.parameters(chain.location, chain.log_spread, unit)])


def _chain(
    law: str, pool: PooledSamples, start: Candidate, prior: ComponentPrior, sweeps: int, seed: int, number: int
) -> Chain:
    return run_chain(FAMILIES[law], pool, start, prior, sweeps, random_stream(seed, law, number))


def default_prior(pool: PooledSamples, components: int) -> ComponentPrior:
    logs = np.log(pool.amounts)
    return ComponentPrior((logs.max() + logs.min()) / 2, (logs.max() - logs.min()) / 2, logs.var() / components**2)


def fit_mixture(
    law: str,
    own: Sample,
    external: Mapping[str, Sample] | None = None,
    sweeps: int | None = None,
    seed: int = SEED,
    runner: Runner = HERE,
    sensitivity: bool = False,
) -> MixtureFit:
    """Fit a mixture to the firm's losses and any external ones, by Gibbs sampling. BIC sets the number of components.

    External losses shape the components. They do not enter the firm's weights, nor its frequency. With no
    `sweeps`, chains that disagree are run again, four times as long. The result is the same as with the last length.
    """
    own.require_enough()
    family, samples = FAMILIES[law], {OWN: own, **(external or {})}
    pool = PooledSamples(tuple(samples.values()))
    choosing = Message("choosing-components", "Choosing the number of components")
    ((start, candidates),) = runner.run(choosing, [partial(choose_components, family, pool)])
    prior = default_prior(pool, len(start.location))
    others = {
        Message("prior-locations-looser", "Prior locations a tenth as firm"): replace(prior, weight=0.1),
        Message("prior-locations-firmer", "Prior locations five times as firm"): replace(prior, weight=5.0),
        Message("prior-spreads-narrower", "Prior spreads half as wide"): replace(prior, variance=prior.variance / 4),
        Message("prior-spreads-wider", "Prior spreads twice as wide"): replace(prior, variance=prior.variance * 4),
    }
    for length in [sweeps] if sweeps else _lengths(len(pool.amounts)):
        tasks = [partial(_chain, law, pool, start, prior, length, seed, i) for i in range(CHAINS)]
        chains = runner.run(Message("running-sweeps", "Running chains of {sweeps:,} sweeps", sweeps=length), tasks)
        values = _values(family, chains, pool.unit)
        parameters = _summaries(family, values)
        lasting = own.ties or start.flaw or _emptiness(chains)
        flaw = lasting or _disagreement(parameters)
        if lasting or not flaw:
            break
    if flaw and not (lasting or sweeps):
        flaw = sentences(flaw, Message("sweeps-at-limit", "They were run on to {sweeps:,} sweeps.", sweeps=length))
    if sensitivity:
        tasks = [
            partial(_chain, law, pool, start, one, length, seed, i) for i, one in enumerate(others.values(), CHAINS)
        ]
        tried = runner.run(Message("trying-other-priors", "Trying other priors"), tasks)
        values = np.concatenate([values, _values(family, tried, pool.unit)])
    weights, members = (
        np.mean([getattr(chain, name) for chain in chains], axis=(0, 1)) for name in ("weights", "members")
    )
    sources = [
        Source(name, sample.threshold, weights[i].tolist(), members[i].tolist())
        for i, (name, sample) in enumerate(samples.items())
    ]
    firm = mixture_law(family, *values[:CHAINS].mean(axis=(0, 1)).reshape(3, -1))
    traces = values[:, np.linspace(0, values.shape[1] - 1, min(_TRACED, values.shape[1])).astype(int)]
    trials = zip([AS_FITTED, *others], [traces[:CHAINS], *traces[CHAINS:]], strict=True) if sensitivity else ()
    return MixtureFit(
        assess(firm, own, FitMethod.GIBBS, flaw),
        [candidate.bic for candidate in candidates],
        parameters,
        sources,
        traces[:CHAINS],
        length,
        seed,
        [_trial(label, _laws(family, drawn, 200), own.threshold) for label, drawn in trials],
    )


def _trial(label: str, laws: list[SeverityLaw], threshold: float) -> PriorTrial:
    severe = Credible.of([law.recorded(threshold).isf(0.01) for law in laws])
    return PriorTrial(label, severe, Credible.of([1 - law.share_from(threshold) for law in laws]))


def _lengths(losses: int) -> list[int]:
    return [SWEEPS[0], *(length for length in SWEEPS[1:] if length * losses <= _MOST_WORK)]


def _values(family: Family, chains: list[Chain], unit: float) -> np.ndarray:
    """By chain, sweep and parameter."""
    return np.array([_parameters(family, chain, unit) for chain in chains])


def _summaries(family: Family, values: np.ndarray) -> list[Parameter]:
    names = [f"{name} {i + 1}" for name in ("weight", *family.names) for i in range(values.shape[2] // 3)]
    return [
        Parameter(name, Credible.of(draws), r_hat(draws), effective_size(draws))
        for name, draws in zip(names, np.moveaxis(values, 2, 0), strict=True)
    ]


def _emptiness(chains: list[Chain]) -> str:
    if max(float((chain.members.sum(axis=1) < 2).mean(axis=0).max()) for chain in chains) > 0.05:
        return Message(
            "component-often-empty",
            "A component is empty in many sweeps, so its place comes from the prior and not from the losses.",
        )
    return ""


def _disagreement(parameters: list[Parameter]) -> str:
    worst, scarcest = max(parameters, key=lambda one: one.r_hat), min(parameters, key=lambda one: one.effective_size)
    if worst.r_hat > MOST_R_HAT:
        return Message(
            "chains-disagree",
            "The chains disagree about {parameter} (R-hat {r_hat:.2f}). "
            "Its components overlap too much: run more sweeps, or choose a simpler law.",
            parameter=worst.name,
            r_hat=worst.r_hat,
        )
    if scarcest.effective_size < FEWEST_EFFECTIVE:
        return Plural(
            "chains-too-slow",
            "The chains move too slowly: for {parameter} they are worth only {count} independent draw. "
            "Run more sweeps, or choose a simpler law.",
            "The chains move too slowly: for {parameter} they are worth only {count} independent draws. "
            "Run more sweeps, or choose a simpler law.",
            count=round(scarcest.effective_size),
            parameter=scarcest.name,
        )
    return ""
