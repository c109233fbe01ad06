"""The two-part fit and the interval of capital, each beside the plain work that it adds to. One core, no cache."""

import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from benchmarks.timing import forget, in_fresh_process, timed
from elicitation import compute_capital, load_model
from elicitation.capital.model.cells import Cell, Judgement, Model, Observed, Opinion
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Poisson
from elicitation.fitting.sample import Sample
from elicitation.fitting.severity import fit_severity
from elicitation.panel.estimate import Estimate
from elicitation.study.storage.study_file import unpack_study
from elicitation.study.worked_example import example_file
from elicitation.taxonomy import CellKey
from elicitation.units import Period, Rate

CELLS, YEARS = 56, 10


def samples() -> list[Sample]:
    """Synthetic: 20 to 2,000 losses in each cell."""
    rng = np.random.default_rng(1)
    sizes = np.geomspace(20, 2_000, CELLS).astype(int)
    return [Sample.of(rng.lognormal(rng.uniform(8, 11), rng.uniform(1, 2.5), size)) for size in sizes]


def synthetic_model(law: str, experts: int) -> Model:
    rng, cells = np.random.default_rng(2), []
    for place, sample in enumerate(samples()):
        rate = len(sample) / YEARS
        cell = Cell(
            CellKey(f"Risk {place}"), Poisson(rate), fit_severity(law, sample).law, None, Observed(YEARS, len(sample))
        )
        said = [
            Opinion(Estimate(Rate(rate * often, Period.YEAR), cell.mean_annual_loss * large))
            for often, large in rng.lognormal(0, 0.3, (experts, 2))
        ]
        cells.append(
            replace(cell, judgement=Judgement(said[0].estimate, 0.4, 0.4, None, tuple(said))) if said else cell
        )
    return Model(tuple(cells))


def afresh(model: Model, with_interval: bool) -> float:
    def compute() -> None:
        forget()
        compute_capital(model, interval=with_interval)

    return timed(compute, 3)[0]


def both(law: str, experts: int) -> tuple[float, float]:
    model = synthetic_model(law, experts)
    return afresh(model, False), afresh(model, True)


def main() -> None:
    for law, experts in (("two-part", 0), ("two-part", 5), ("lognormal", 0), ("lognormal", 5)):
        (plain, drawn), peak = in_fresh_process(both, law, experts)
        print(
            f"{CELLS} cells, {law}, {experts} experts: the interval takes {drawn:.2f} s, {drawn / plain:.0f} times "
            f"the plain sum's {plain:.2f} s, in {peak:.0f} MB"
        )
    model = synthetic_model("two-part", 0)
    plain, drawn = afresh(model, False), afresh(replace(model, dependence=Dependence(kind="independent")), True)
    print(f"The first as an independent total: {drawn:.1f} s, {drawn / plain:.0f} times the plain sum")
    losses = samples()
    ours, baseline = (
        timed(lambda law=law: [fit_severity(law, one) for one in losses])[0] for law in ("two-part", "weibull")
    )
    print(f"The two-part fit of {CELLS} cells: {ours:.2f} s; Weibull by likelihood: {baseline:.2f} s")
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "model.toml").write_text(unpack_study(example_file())["result"][0]["model"], "utf-8")
        model = load_model(path)
    print(f"The worked example's interval: {afresh(model, True):.2f} s; its plain sum: {afresh(model, False):.3f} s")


if __name__ == "__main__":
    main()
