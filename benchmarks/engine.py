"""The case study's seven historical cells, beside the `aggregate` package and a plain Monte Carlo."""

import numpy as np

from benchmarks.timing import forget, timed
from elicitation import example
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.cells import Cell, Model
from elicitation.distributions import Lognormal, Poisson
from elicitation.taxonomy import CellKey

LEVEL = 0.999
# In the order of example.CELLS, computed independently of this engine to 1e-6.
EXACT = np.array(
    [1351018508.52, 120295884.212, 3080110.96896, 36041728.2054, 5055618.82772, 1081247.407, 31049071.0768]
)


def case_study() -> Model:
    return Model(
        tuple(
            Cell(CellKey(str(i)), Poisson(paper.frequency, period=example.PERIOD), Lognormal(paper.mu, paper.sigma))
            for i, paper in enumerate(example.CELLS)
        )
    )


def ours(model: Model) -> list[float]:
    forget()
    return [cell.var for cell in compute_capital(model).historical.cells]


def with_aggregate() -> list[float]:
    from aggregate import build

    programs = [
        f"agg Cell{i} {2 * cell.frequency} claims sev {np.exp(cell.mu)} * lognorm {cell.sigma} poisson"
        for i, cell in enumerate(example.CELLS)
    ]
    # Its own choice of step is too coarse for these tails, so it is given one from the known answer.
    return [
        build(program, log2=16, bs=4 * var / 2**16, normalize=False).q(LEVEL)
        for program, var in zip(programs, EXACT, strict=True)
    ]


def monte_carlo(years: int = 100_000) -> list[float]:
    rng, found = np.random.default_rng(1), []
    for cell in example.CELLS:
        counts = rng.poisson(2 * cell.frequency, years)
        losses = rng.lognormal(cell.mu, cell.sigma, counts.sum())
        found.append(float(np.quantile(np.bincount(np.repeat(np.arange(years), counts), losses, years), LEVEL)))
    return found


def main() -> None:
    print("Seven cells, no cache answering")
    model, times = case_study(), {}
    for name, action in (
        ("Elicitation", lambda: ours(model)),
        ("aggregate", with_aggregate),
        ("Monte Carlo", monte_carlo),
    ):
        times[name], found = timed(action, runs=21 if name == "Elicitation" else 5)
        print(f"  {name:12} {1000 * times[name]:8.1f} ms   largest error {np.abs(found / EXACT - 1).max():.1e}")
    print(
        f"  {min(times['aggregate'], times['Monte Carlo']) / times['Elicitation']:.0f} times the faster peer "
        "(target 20, aim 60)"
    )


if __name__ == "__main__":
    main()
