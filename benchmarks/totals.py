"""Totals of many cells, each beside the plain sum of the same cells in the same run. One core, and no cache."""

from dataclasses import replace

import numpy as np

from benchmarks.timing import forget, in_fresh_process, timed
from elicitation import compute_capital
from elicitation.capital.model.cells import Cell, Model, Observed
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Lognormal, Poisson
from elicitation.taxonomy import CellKey

YEARS = 10
GAUSSIAN, INDEPENDENT = Dependence(kind="gaussian", correlation=0.3), Dependence(kind="independent")
# Each with whether its interval is wanted, and the most and the aim for its ratio.
TOTALS = {
    "independent": (INDEPENDENT, False, "at most 8, aim 4"),
    "Gaussian copula": (GAUSSIAN, False, "at most 10, aim 5"),
    "t copula": (Dependence(kind="t", correlation=0.3, df=4), False, "no target"),
    "common shock": (Dependence(kind="common-shock", rate=1), False, "no target"),
    "the sum's interval": (Dependence(), True, "at most 40, aim 20"),
    "independent, with its interval": (INDEPENDENT, True, "at most 40, aim 20"),
    "Gaussian, with its interval": (GAUSSIAN, True, "at most 40, aim 20"),
}


def laws(cells: int) -> list[list[float]]:
    """Synthetic: each cell's rate, μ and σ."""
    return np.random.default_rng(1).uniform([3, 7, 0.8], [100, 12, 2.5], (cells, 3)).tolist()


def bank(cells: int) -> Model:
    return Model(
        tuple(
            Cell(
                CellKey(f"Risk {place}"),
                Poisson(rate),
                Lognormal(mu, sigma),
                None,
                Observed(YEARS, round(YEARS * rate)),
            )
            for place, (rate, mu, sigma) in enumerate(laws(cells))
        )
    )


def afresh(model: Model, interval: bool = False, runs: int = 3) -> tuple[float, float]:
    """The seconds, and the total's VaR. The Euler contributions are part of the work."""

    def compute() -> float:
        forget()
        return compute_capital(model, interval=interval).final.var

    return timed(compute, runs)


def beside_the_sum(cells: int, name: str) -> tuple[float, float]:
    dependence, interval, _ = TOTALS[name]
    model = bank(cells)
    return afresh(model, runs=5)[0], afresh(replace(model, dependence=dependence), interval, 3 if cells < 100 else 1)[0]


def with_aggregate(cells: int, var: float, log2: int) -> float:
    """Its own choice of step is too coarse for these tails, so it is given one from the known answer."""
    from aggregate import build

    program = "port Bank " + " ".join(
        f"agg Cell{place} {rate} claims sev {np.exp(mu)} * lognorm {sigma} poisson"
        for place, (rate, mu, sigma) in enumerate(laws(cells))
    )
    portfolio = build(program, update=False)
    portfolio.update(log2=log2, bs=4 * var / 2**log2, normalize=False, add_exa=False)
    return float(portfolio.q(0.999))


def main() -> None:
    for name, (_, _, target) in TOTALS.items():
        print(f"{name} ({target})")
        for cells in (56, 500):
            (plain, seconds), peak = in_fresh_process(beside_the_sum, cells, name)
            print(
                f"  {cells:3} cells {seconds:6.2f} s, {seconds / plain:4.1f} times the sum's {plain:.3f} s, "
                f"{1000 * seconds / cells:5.1f} ms a cell, {peak:3.0f} MB"
            )
    ours, var = afresh(replace(bank(56), dependence=INDEPENDENT))
    print(f"The independent total of 56 cells, with its Euler contributions: {ours:.2f} s")
    for log2 in (16, 19):
        theirs, found = timed(lambda log2=log2: with_aggregate(56, var, log2), 1)
        print(
            f"  aggregate's portfolio on 2^{log2} points, with no allocation: {theirs:.1f} s, "
            f"{theirs / ours:.0f} times as long, and {abs(found / var - 1):.1e} away"
        )


if __name__ == "__main__":
    main()
