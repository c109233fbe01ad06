"""The g-and-h inverse, the bootstrap, the ranking and the samplers, each beside a plain way to do the same.

The Danish fire losses and the Australian claims are read from the folder given, by default ../shared/data.
"""

import math
import sys
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import optimize, stats

from benchmarks.timing import in_fresh_process, timed
from elicitation.capital.analysis.law_choice import Exposure
from elicitation.distributions import FITTABLE, SPLICED, Lognormal, Poisson
from elicitation.distributions.g_and_h import GAndH
from elicitation.distributions.mixtures import GammaMixture, LognormalMixture
from elicitation.distributions.spliced import Spliced
from elicitation.fitting import goodness
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.mixture_families import FAMILIES
from elicitation.fitting.mixture_likelihood import PooledSamples, choose_components
from elicitation.fitting.sample import Sample
from elicitation.fitting.samplers import smc
from elicitation.fitting.samplers.averaging import fit_spliced
from elicitation.fitting.samplers.gibbs import run_chain
from elicitation.fitting.samplers.pooling import default_prior
from elicitation.fitting.samplers.posterior_runs import sample_posterior
from elicitation.fitting.samplers.prior import Prior
from elicitation.fitting.severity import fit_severities


def inverse() -> None:
    z = np.random.default_rng(1).standard_normal(10_000)
    amounts = np.expm1(1.5 * z) / 1.5 * np.exp(0.1 * z * z)

    def one_by_one() -> list[float]:
        def excess(z: float, x: float) -> float:
            return math.expm1(1.5 * z) / 1.5 * math.exp(0.1 * z * z) - x

        return [optimize.brentq(excess, -10, 10, (x,)) for x in amounts]

    # A new law each time, so that its table is built within the time.
    ours, found = timed(lambda: GAndH(0.0, 1.0, 1.5, 0.2).score(amounts), runs=51)
    theirs, exact = timed(one_by_one)
    print(
        f"g-and-h inverse of {len(amounts):,} points: {1000 * ours:.2f} ms, brentq {1000 * theirs:.0f} ms, "
        f"{theirs / ours:.0f} times (target 100); largest difference {np.abs(found - exact).max():.0e}"
    )


def bootstrap(refits: int = 1_000, losses: int = 2_500) -> None:
    law, threshold = Lognormal(9.0, 2.0), 5_000.0

    def by_minimize() -> None:
        rng, peer = np.random.default_rng(1), stats.lognorm(law.sigma, scale=math.exp(law.mu))
        for _ in range(refits):
            amounts = peer.isf(rng.random(losses) * peer.sf(threshold))

            def cost(at: np.ndarray, amounts: np.ndarray = amounts) -> float:
                fitted = {"s": math.exp(at[1]), "scale": math.exp(at[0])}
                return stats.lognorm.logsf(threshold, **fitted) - stats.lognorm.logpdf(amounts, **fitted).mean()

            optimize.minimize(cost, [law.mu, math.log(law.sigma)])

    ours, rows = timed(lambda: goodness.refits(law, losses, threshold, FitMethod.LIKELIHOOD, 1, range(refits)), runs=3)
    theirs, _ = timed(by_minimize, runs=0)
    print(
        f"{len(rows):,} refits of a truncated lognormal, with four statistics each: {ours:.2f} s, "
        f"minimize {theirs:.1f} s, {theirs / ours:.0f} times (target 10)"
    )


def ranking(amounts: np.ndarray) -> tuple[float, float]:
    fitting, (fits, _) = timed(lambda: fit_severities(list(FITTABLE), Sample.of(amounts)), runs=0)
    exposure = Exposure(Poisson(len(amounts) / 10), 0, 0.999)
    return fitting, timed(lambda: exposure.vars([fit.law for fit in fits.values() if fit.usable]), runs=0)[0]


def spliced(amounts: np.ndarray) -> tuple[float, float]:
    """One run of each law; and the whole fit, with a second run to check the first, and DIC and WAIC."""
    sample = Sample.of(amounts)
    prior = Prior(sample.median)
    once = timed(lambda: [sample_posterior(law, sample, prior, 1) for law in SPLICED], runs=3)[0]
    return once, timed(lambda: fit_spliced(sample, prior), runs=3)[0]


def spliced_by_every_loss(amounts: np.ndarray) -> None:
    logs, prior = np.log(amounts / np.median(amounts)), Prior(1.0)
    for family in SPLICED.values():

        def loglik(particles: np.ndarray, family: type[Spliced] = family) -> np.ndarray:
            with np.errstate(all="ignore"):
                body, alpha, _ = np.exp(particles.T[:, :, None])
                total = family.log_density(body, alpha, logs - particles[:, 2:]).sum(axis=1)
            return np.where(np.isfinite(total), total, -np.inf)

        rng = np.random.default_rng(1)
        smc.temper(prior.draw(rng, smc.PARTICLES), prior.log_density, loglik, rng)


def gibbs(name: str, below: float) -> float:
    law = {
        "lognormal-mixture": LognormalMixture((0.5, 0.3, 0.2), (6.0, 9.0, 13.0), (0.8, 0.7, 1.0)),
        "gamma-mixture": GammaMixture((0.5, 0.3, 0.2), (2.0, 4.0, 3.0), (2e2, 2e3, 1e5)),
    }[name]
    threshold = float(law.isf(1 - below)) if below else 0.0
    pool = PooledSamples((Sample.of(law.recorded(threshold).sample(np.random.default_rng(1), 2_000), threshold),))
    start, prior = choose_components(FAMILIES[name], pool, 3)[1][-1], default_prior(pool, 3)
    return timed(lambda: run_chain(FAMILIES[name], pool, start, prior, 10_000, np.random.default_rng(1)), runs=3)[0]


def main(folder: Path) -> None:
    danish = pd.read_csv(folder / "danish.csv")["x"].to_numpy()
    australian = pd.read_csv(folder / "ausautoBI8999.csv")["AggClaim"].to_numpy()
    (fitting, capital), peak = in_fresh_process(ranking, australian)
    print(
        f"{len(FITTABLE)} laws on {len(australian):,} claims: {fitting:.1f} s, and {capital:.1f} s for their capital "
        f"(target 15 s), {peak:.0f} MB"
    )
    for amounts, target in ((danish, 5), (australian, 50)):
        (once, whole), peak = in_fresh_process(spliced, amounts)
        print(
            f"Three spliced laws on {len(amounts):,} losses: {once:.2f} s, the whole fit {whole:.1f} s "
            f"(target {target} s), {peak:.0f} MB"
        )
    for name in FAMILIES:
        for below in (0.0, 0.1):
            seconds, peak = in_fresh_process(gibbs, name, below)
            print(f"10,000 sweeps, {name}, {below:.0%} below a threshold: {seconds:.1f} s (target 5 s), {peak:.0f} MB")
    inverse()
    bootstrap()
    print(
        f"The Danish losses, every loss for every particle: {timed(lambda: spliced_by_every_loss(danish), 0)[0]:.0f} s"
    )


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "../shared/data"))
