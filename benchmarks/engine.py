"""The case study's seven historical cells, beside the `aggregate` package and a plain Monte Carlo."""

from dataclasses import replace

import numpy as np

from benchmarks.timing import in_fresh_process, timed
from elicitation import example
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.engine import lattice, measuring, quantiles, total
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Lognormal, Poisson
from elicitation.taxonomy import CellKey

LEVEL = 0.999
# In the order of example.CELLS, computed independently of this engine to 1e-6.
EXACT = np.array(
    [1351018508.52, 120295884.212, 3080110.96896, 36041728.2054, 5055618.82772, 1081247.407, 31049071.0768]
)


def case_study(cells: int = 7) -> Model:
    """Beyond seven, the cells repeat with a frequency and a scale of their own."""
    papers = [(i, example.CELLS[i % 7], i // 7 / 200) for i in range(cells)]
    return Model(
        tuple(
            Cell(
                CellKey(str(i)),
                Poisson(paper.frequency * (1 + shift), period=example.PERIOD),
                Lognormal(paper.mu + shift, paper.sigma),
            )
            for i, paper, shift in papers
        )
    )


def ours(model: Model) -> list[float]:
    for cache in (
        measuring.measure_cell,
        lattice._small_circle,
        quantiles.quantiles,
        total._measure,
        total._euler,
        total._sample,
    ):
        cache.cache_clear()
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


def growth(cells: int, dependence: dict[str, object]) -> float:
    model = replace(case_study(cells), dependence=Dependence.model_validate(dependence))
    return timed(lambda: ours(model), runs=5 if cells * (dependence["kind"] != "sum") < 50 else 0)[0]


def main() -> None:
    print("Growth with the number of cells")
    for dependence in ({"kind": "sum"}, {"kind": "independent"}, {"kind": "gaussian", "correlation": 0.3}):
        for cells in (7, 56, 500):
            seconds, peak = in_fresh_process(growth, cells, dependence)
            print(
                f"  {dependence['kind']:12} {cells:4} cells {seconds:8.3f} s {1000 * seconds / cells:7.2f} ms "
                f"a cell {peak:5.0f} MB"
            )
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
