"""A Dask cluster on loopback gives one process's results, also when a worker dies."""

import os
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest
from distributed import LocalCluster
from typer.testing import CliRunner

from elicitation import example
from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.engine import total
from elicitation.cli import app
from elicitation.distributions import Lognormal
from elicitation.distributions.lomax import Lomax
from elicitation.errors import InputError
from elicitation.fitting import goodness, runner
from elicitation.fitting import standby as on_hand
from elicitation.fitting.sample import Sample
from elicitation.fitting.severity import fit_severities
from tests.capital.models import cell, model
from tests.workshop import losses_csv

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def scheduler():
    quiet = {"dashboard_address": None, "worker_dashboard_address": None}
    loopback = {"dashboard": False, "dashboard_address": "127.0.0.1:0"}  # its health routes would listen everywhere
    with LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", scheduler_kwargs=loopback, **quiet) as local:
        yield local.scheduler_address


def run(*arguments):
    return CliRunner().invoke(app, [*map(str, arguments), "--json"], catch_exceptions=False).stdout


def only_on_workers(monkeypatch, *remembered):
    for one in remembered:
        one.cache_clear()
        monkeypatch.setattr(one, "_function", None)


def test_many_cells(scheduler, tmp_path, monkeypatch):
    (tmp_path / "losses.csv").write_bytes(example.losses_csv())
    (tmp_path / "model.toml").write_text(example.model_toml(), "utf-8")
    alone = run("capital", tmp_path / "model.toml")
    only_on_workers(monkeypatch, total.measure_cell)
    assert run("capital", tmp_path / "model.toml", "--scheduler", scheduler) == alone


@pytest.mark.parametrize("more", [["--bootstrap", "99"], ["--method", "smc", "--severity", "gamma-pareto"]])
def test_a_bootstrap_and_a_sampler_while_a_worker_dies(scheduler, tmp_path, monkeypatch, more):
    (tmp_path / "own.csv").write_bytes(losses_csv())
    command, usual = ["fit", tmp_path / "own.csv", "--pooled", *more], runner.Runner.run
    alone = run(*command)

    def fatal_once(task, grave):
        try:
            open(grave, "x").close()
        except FileExistsError:
            return task()
        os._exit(1)

    def with_a_death(self, stage, tasks):
        return usual(
            self,
            stage,
            [partial(fatal_once, task, str(tmp_path / "died")) for task in tasks] if self.executor else tasks,
        )

    monkeypatch.setattr(runner.Runner, "run", with_a_death)
    assert run(*command, "--scheduler", scheduler) == alone
    assert (tmp_path / "died").exists()


RISKS = [cell(str(i), 3 + i, Lognormal(i / 10, 1.5)) for i in range(20)]
ENGINE = (total.measure_cell, total.quantiles, total._measure, total._euler, total._sample)


def as_a_page_would():
    joined = model(*RISKS, kind="independent")
    totals = [measured.var for _, measured in what_if.totals_by_dependence(joined, 0.2)]
    return compute_capital(joined).to_dict(), totals


@pytest.fixture
def give(monkeypatch):
    """Gives the server's pages an executor, as `serve --scheduler` does."""
    monkeypatch.setattr(on_hand.standby, "_rests_until", 0.0)
    for one in ENGINE:
        one.cache_clear()
    return partial(monkeypatch.setattr, on_hand.standby, "executor")


def test_the_pages_compute_on_the_cluster_and_keep_what_it_found(scheduler, give, monkeypatch):
    sample = Sample.of(np.random.default_rng(1).lognormal(3, 1, 50))
    alone, tested = as_a_page_would(), fit_severities(["weibull"], sample, bootstrap=50)
    only_on_workers(monkeypatch, *ENGINE)
    monkeypatch.setattr(goodness, "estimate", None)
    give(runner.cluster(scheduler))
    assert as_a_page_would() == alone
    assert fit_severities(["weibull"], sample, bootstrap=50, runner=runner.ON_STANDBY) == tested
    give(None)
    assert as_a_page_would() == alone


class Silent(Executor):
    asked = 0

    def submit(self, task):
        self.asked += 1
        return Future()


def test_the_pages_go_on_without_a_cluster_that_does_not_answer(give, monkeypatch, caplog):
    monkeypatch.setattr(on_hand, "_PATIENCE_SECONDS", 0.05)
    give(silent := Silent())
    found = as_a_page_would()
    assert (silent.asked, caplog.text.count("The cluster failed")) == (2, 1)
    give(None)
    for one in ENGINE:
        one.cache_clear()
    assert found == as_a_page_would()


def test_a_refusal_on_a_worker_names_its_risk_and_one_worker_is_enough(give):
    with ThreadPoolExecutor(1) as executor:
        give(executor)
        assert as_a_page_would()[1][0] > 0
        with pytest.raises(InputError, match=r"^Wild: The VaR is too large"):
            compute_capital(model(RISKS[0], cell("Wild", 5, Lomax(0.1, 1e270))))
        assert on_hand.standby.ready
