"""The variances and covariances of the cells' losses over the horizon, under the model's dependence."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import special

from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.joint import FrankCounts
from elicitation.capital.engine.quantiles import SCORES, TAILS
from elicitation.capital.engine.total import Portfolio
from elicitation.distributions import Array
from elicitation.distributions.moments import mean_square

# The tables of quantiles end at one year in a billion, and a heavy tail has much of its variance beyond.
_FAR_SCORES = np.linspace(6.05, 16, 200)
_KNOWN = np.append(SCORES, _FAR_SCORES)
_GRID = np.linspace(-8, 16, 2_401)
_ROOT_WEIGHTS = np.sqrt(np.exp(-(_GRID**2) / 2) / np.exp(-(_GRID**2) / 2).sum())
_TERMS, _T_NODES = 120, 48


def variance(loss: Compound) -> float:
    """E[N]·E[X²] + (E[N²] − E[N])·E[X]² − E[S]², averaged over any uncertain parameters."""
    rate = loss.frequency.mean
    if not rate:
        return 0.0
    square = sum(weight * mean_square(law) for weight, law in loss.severities)
    if math.isinf(square):
        return math.inf
    extra = sum(weight * (law.variance + (law.mean - rate) ** 2) for weight, law in loss.frequencies) - rate
    size = loss.mean / rate
    spread = sum(weight * (law.mean - size) ** 2 for weight, law in loss.severities)
    return rate * square + extra * (size**2 + spread) + rate**2 * spread


def covariances(portfolio: Portfolio) -> tuple[Array, float]:
    """Cov(Sᵢ, Sⱼ), with NaN where it is not known, and the variance of the total.

    Under a common shock it is the shocks' rate × E[Xᵢ]·E[Xⱼ], and under Frank counts Cov(Nᵢ, Nⱼ)·E[Xᵢ]·E[Xⱼ]
    (Cossette, Mailhot and Marceau, 2012). Added VaRs are those of losses that move fully together.
    """
    losses, dependence = portfolio.losses, portfolio.model.dependence
    variances = np.array([variance(loss) for loss in losses])
    sizes = np.array([loss.mean / (loss.frequency.mean or 1) for loss in losses])
    sizes[np.isinf(sizes)] = math.nan
    unshared = 0.0
    if dependence.theta is not None:
        first, second, chances = FrankCounts(losses, dependence.theta).counts
        counts = (first - first @ chances.sum(axis=1)) @ chances @ (second - second @ chances.sum(axis=0))
        found = counts * np.outer(sizes, sizes)
    elif dependence.kind in ("independent", "common-shock"):
        found = dependence.rate * np.outer(sizes, sizes) if dependence.rate else np.zeros((len(losses),) * 2)
    else:
        found, unshared = _under_copula(portfolio, variances)
    np.fill_diagonal(found, variances)
    return found, math.inf if np.isinf(variances).any() else max(float(np.nansum(found)) + unshared, 0.0)


def _extended(loss: Compound, table: Array) -> Array:
    """Its quantiles at `_KNOWN`. Beyond the table, a year is worse by as much as its largest loss is."""
    rate = loss.frequency.mean
    if not rate:
        return np.zeros(len(_KNOWN))
    largest = loss.severity.isf(np.minimum(np.append(TAILS[-1], special.ndtr(-_FAR_SCORES)) / rate, 0.5))
    return np.append(table, table[-1] + largest[1:] - largest[0])


def _under_copula(portfolio: Portfolio, variances: Array) -> tuple[Array, float]:
    """With what scenarios that are taken together add to the total's variance by moving with the other cells.

    They are independent of one another. Only their total is tied to the rest, so no one of them has a share in that.
    """
    dependence, count, finite = portfolio.model.dependence, len(variances), np.isfinite(variances)
    tables = [
        _extended(loss, table) if has else np.zeros(len(_KNOWN))
        for loss, table, has in zip(portfolio.losses, portfolio.tables(), finite, strict=True)
    ]
    together = list(portfolio.model.taken_together)
    if portfolio.scenarios:
        joint, far = portfolio.scenarios.quantiles(), np.max([tables[place] for place in together], axis=0)
        tables.append(np.append(joint, joint[-1] + far[len(joint) :] - far[len(joint) - 1]))
    matrix = dependence.correlation_matrix(count) if dependence.sampled else np.ones((len(tables),) * 2)
    every = _mixed(tables, matrix, _scales(dependence.df))
    # A lattice blurs a total of very many losses, so its table can be wider than it is.
    widths = np.ones(len(tables))
    np.divide(variances, np.diag(every)[:count], out=widths[:count], where=np.diag(every)[:count] > variances)
    every *= np.sqrt(np.outer(widths, widths))
    found, unshared = every[:count, :count], 2 * float(every[count:, portfolio.apart].sum())
    found[together], found[:, together] = math.nan, math.nan
    found[~finite], found[:, ~finite] = math.nan, math.nan
    found[np.ix_(together, together)] = 0
    return found, unshared


def _scales(df: float | None) -> list[tuple[float, Array]]:
    """Each with its weight: the losses' own scores at `_GRID`, given the chi-square that a t copula's cells share."""
    if df is None:
        return [(1.0, _GRID)]
    nodes = np.linspace(-11, 5, _T_NODES)
    chi_squares = 2 * np.where(
        nodes < 0, special.gammaincinv(df / 2, special.ndtr(nodes)), special.gammainccinv(df / 2, special.ndtr(-nodes))
    )
    values = _GRID / np.sqrt(chi_squares / df)[:, None]
    scores = -np.sign(values) * special.ndtri(np.maximum(special.stdtr(df, -np.abs(values)), 1e-300))
    return list(zip(special.softmax(-(nodes**2) / 2).tolist(), scores, strict=True))


def _mixed(tables: Sequence[Array], matrix: Array, scales: list[tuple[float, Array]]) -> Array:
    """By Mehler's formula: E[f(Z₁)·g(Z₂)] = Σ ρᵏ·fₖ·gₖ, over their coefficients in Hermite's polynomials.

    What the series leaves out is known at ρ = 1, and counts as its next term.
    """
    basis = np.zeros((_TERMS, len(_GRID)))
    basis[0] = _ROOT_WEIGHTS
    for k in range(1, _TERMS):
        basis[k] = (_GRID * basis[k - 1] - math.sqrt(k - 1) * basis[k - 2]) / math.sqrt(k)
    alike, means = np.zeros_like(matrix), np.zeros(len(tables))
    terms = np.empty((_TERMS, len(tables), len(scales)))
    for node, (weight, scores) in enumerate(scales):
        values = np.array([np.interp(scores, _KNOWN, table) for table in tables]) * _ROOT_WEIGHTS * math.sqrt(weight)
        terms[:, :, node] = basis @ values.T
        means += terms[0, :, node] * math.sqrt(weight)
        alike += values @ values.T
    found, power = -np.outer(means, means), np.ones_like(matrix)
    for term in terms:
        alike -= (product := term @ term.T)
        found += power * product
        power *= matrix
    return found + np.where(matrix > 0, power * alike, 0)
