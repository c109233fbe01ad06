"""A Dask cluster on loopback gives one process's results, also when a worker dies."""

import os
from functools import partial

import pytest
from distributed import LocalCluster
from typer.testing import CliRunner

from elicitation import example
from elicitation.capital.engine import total
from elicitation.cli import app
from elicitation.fitting import runner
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


def test_many_cells(scheduler, tmp_path, monkeypatch):
    (tmp_path / "losses.csv").write_bytes(example.losses_csv())
    (tmp_path / "model.toml").write_text(example.model_toml(), "utf-8")
    alone = run("capital", tmp_path / "model.toml")
    monkeypatch.setattr(total, "measure_cell", None)  # so the workers must have measured them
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
