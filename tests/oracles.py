"""Independent routes to the figures that the tests expect. Nothing here uses the package."""

import numpy as np
from scipy import optimize, stats


def count_law(mean, size=None):
    return stats.poisson(mean) if size is None else stats.nbinom(size, size / (size + mean))


def compound_gamma(counts, shape, scale, level):
    """Exact VaR and ES: given n losses, their sum is gamma with n times the shape."""
    n = np.arange(max(1, counts.ppf(1e-14)), counts.isf(1e-14) + 2)
    chances, tail = counts.pmf(n), 1 - level

    def beyond(x):
        return chances @ stats.gamma.sf(x, n * shape, scale=scale)

    if counts.sf(0) <= tail:
        return 0.0, counts.mean() * shape * scale / tail
    var = np.exp(
        optimize.brentq(lambda t: beyond(np.exp(t)) - tail, np.log(scale) - 600, np.log(scale) + 40, xtol=1e-13)
    )
    return var, chances @ (n * shape * scale * stats.gamma.sf(var, n * shape + 1, scale=scale)) / tail


def panjer_var(mean, severity, level, top, points=6000):
    """Bounds on a compound Poisson VaR by Panjer's recursion, with every loss rounded down and then up."""
    step = top / points
    masses = np.diff(severity.cdf(step * np.arange(points + 1)))
    bounds = []
    for pmf in (masses, np.concatenate([[0], masses[:-1]])):
        total, weighted = np.zeros(points), np.arange(points) * pmf
        total[0] = np.exp(-mean * (1 - pmf[0]))
        for k in range(1, points):
            total[k] = mean / k * (weighted[1 : k + 1] @ total[k - 1 :: -1][:k])
        assert total.sum() > level, "top is below the VaR"
        bounds.append(step * np.searchsorted(np.cumsum(total), level))
    return tuple(bounds)


def blended_lognormal(rate, mu, sigma, expert_rate, annual_loss, weight):
    """The blend for yearly rates: λ_B and the lognormal of μ_B."""
    mu_expert = np.log(annual_loss / expert_rate) - sigma**2 / 2
    severity = stats.lognorm(sigma, scale=np.exp(weight * mu_expert + (1 - weight) * mu))
    return weight * expert_rate + (1 - weight) * rate, severity


def truncated_lognormal(losses, threshold):
    """Maximum likelihood over the losses from the threshold up: μ, σ and the standard error of μ."""
    logs = np.log(losses[losses >= threshold])
    found = optimize.minimize(
        lambda at: (stats.norm.logsf(np.log(threshold), *at) - stats.norm.logpdf(logs, *at)).sum(),
        [logs.mean(), logs.std()],
    )
    return *found.x, np.sqrt(found.hess_inv[0, 0])
