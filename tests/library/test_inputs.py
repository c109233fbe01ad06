"""Python's own values as inputs: DataFrames, mappings and laws."""

import datetime as dt
import json
import math
import subprocess
import sys
from decimal import Decimal

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import elicitation
from elicitation import InputError
from tests import oracles

DAYS = ["2021-03-04", "2022-11-02", "2023-01-05"]
AMOUNTS = [1234.567, 80.0, 2.5e6]
POISSON = {"law": "poisson", "mean": 4}


def register(**changed):
    return pd.DataFrame({"Date": pd.to_datetime(DAYS), "Category": ["A", "B", "A"], "Loss": AMOUNTS} | changed)


@pytest.mark.parametrize(
    "frame",
    [
        register(),
        register(Date=DAYS, Loss=["1,234.567", "80", "2.5m"]),
        register(Date=list(map(dt.date.fromisoformat, DAYS)), Loss=[Decimal(str(x)) for x in AMOUNTS]),
        register(Date=(pd.to_datetime(DAYS) + pd.Timedelta(hours=23.5)).tz_localize("America/New_York")),
        register(Date=pd.PeriodIndex(DAYS, freq="D"), Category=pd.Categorical(["A", "B", "A"])),
        register(Notes=[["a"], None, {"b": 1}], Closed=[True, False, True]),
        register().convert_dtypes(),
        register().convert_dtypes(dtype_backend="pyarrow"),
        register().set_index("Date"),
        register().set_index("Date", drop=False),
        register().set_index("Date").rename_axis(None),
        register().set_index(["Category", "Date"]),
        register().set_axis([7, 7, 3]),
    ],
)
def test_a_dataframe_reads_alike_whatever_its_types_and_index(frame):
    before = frame.copy()
    found = elicitation.read_losses(frame).to_frame()
    assert (list(found["amount"]), list(found["category"])) == (AMOUNTS, ["A", "B", "A"])
    assert list(found["date"]) == list(pd.to_datetime(DAYS))
    pd.testing.assert_frame_equal(frame, before)


def test_what_is_no_loss_is_set_aside_under_the_row_that_a_file_would_give_it():
    frame = pd.DataFrame({"Date": DAYS * 3, "Category": "A", "Loss": [5.0, math.nan, -3, 0, math.inf, 7, 9, 11, 12]})
    losses = elicitation.read_losses(frame)
    assert (len(losses), list(losses.to_frame("set_aside")["row"])) == (5, [3, 4, 5, 6])
    assert losses.warnings


@pytest.mark.parametrize("amounts", [AMOUNTS, np.array(AMOUNTS), pd.Series(AMOUNTS, name="x")])
def test_amounts_alone_are_losses(amounts):
    assert list(elicitation.read_losses(amounts).to_frame()["amount"]) == AMOUNTS


@pytest.mark.parametrize(
    ("given", "options", "said"),
    [
        (register(Cost=[1, 2, 3]).rename(columns={"Loss": "Amount"}), {"amount": "Lost"}, "Lost"),
        (register(Date=["03/04/2021", "11/02/2022", "01/05/2023"]), {}, 'dates="dmy" or dates="mdy"'),
        (register(), {"amont": "Loss"}, 'Did you mean "amount"'),
        (register()[:0], {}, "no losses"),
        (np.ones((3, 2)), {}, "ndarray"),
        (None, {}, "NoneType"),
        ("missing.csv", {}, "missing.csv: The file cannot be opened"),
    ],
)
def test_a_refusal_names_the_cause(given, options, said):
    with pytest.raises(InputError, match=said):
        elicitation.read_losses(given, **options)


def test_a_mapping_takes_numpys_values_and_laws():
    cell = {
        "category": np.str_("A"),
        "frequency": elicitation.law("poisson", mean=np.int64(2), period="half-year"),
        "severity": elicitation.law("gamma", shape=np.float32(1.5), scale=10),
        "expert": None,
    }
    twin = cell | {"category": "B"}
    dependence = {"kind": "gaussian", "correlation": pd.DataFrame(np.eye(2))}
    model = elicitation.load_model({"format": np.int64(1), "cell": (cell, twin), "dependence": dependence})
    wanted = oracles.compound_gamma(stats.poisson(4), 1.5, 10, 0.999)[0]
    assert list(elicitation.compute_capital(model).to_frame()["var"]) == pytest.approx([wanted] * 2, rel=1e-5)
    with pytest.raises(InputError, match="A: Its law goes with period = 'half-year'"):
        elicitation.load_model({"format": 1, "cell": [cell | {"period": "year"}]})


def test_a_mapping_is_fitted_to_losses_as_they_were_read():
    amounts = np.random.default_rng(1).lognormal(3, 1, 60)
    frame = pd.DataFrame({"Date": pd.date_range("2020-01-10", "2022-12-20", 60), "Gross": amounts * 2, "Net": amounts})
    losses = elicitation.read_losses(frame, amount="Net", unit=1_000)
    frame["Net"] = 1.0
    (cell,) = elicitation.load_model({"format": 1, "losses": losses}).cells
    logs = np.log(1_000 * amounts)
    assert (cell.frequency.mean, cell.severity.mu, cell.severity.sigma) == pytest.approx((20, logs.mean(), logs.std()))


def dated(amounts, **columns):
    return pd.DataFrame(
        {"Date": pd.date_range("2020-01-10", "2022-12-20", len(amounts)), **columns, "Loss (USD)": amounts}
    )


def test_losses_that_were_read_outlive_their_file(tmp_path):
    amounts = np.random.default_rng(1).lognormal(3, 1, 60)
    dated(amounts).to_csv(path := tmp_path / "losses.csv", index=False)
    losses = elicitation.read_losses(path)
    dated(2 * amounts).to_csv(path, index=False)
    (cell,) = elicitation.load_model({"format": 1, "losses": losses}).cells
    assert cell.severity.mu == pytest.approx(np.log(amounts).mean())
    with pytest.raises(InputError, match=r'Give rates=\{"USD": …\}'):
        elicitation.load_model({"format": 1, "currency": "EUR", "losses": losses})


def test_a_fitted_law_brings_its_threshold_its_currency_and_its_doubts():
    amounts = np.random.default_rng(1).lognormal(3, 1, 200)
    fits = elicitation.fit(dated(amounts), threshold="20", severity="lognormal", bootstrap=0)
    cell = {"category": "A", "frequency": fits.frequency(), "severity": fits.severity()}
    (built,) = elicitation.load_model({"format": 1, "cell": [cell]}).cells
    mu, sigma, _ = oracles.truncated_lognormal(amounts, 20)
    assert built.all_events.mean == pytest.approx(
        (amounts >= 20).sum() / 3 / stats.norm.sf(math.log(20), mu, sigma), rel=1e-4
    )
    for keys, said in (
        ({"cell": [cell | {"threshold": 2}]}, "threshold = 20"),
        ({"cell": [cell], "currency": "EUR"}, "USD"),
    ):
        with pytest.raises(InputError, match=said):
            elicitation.load_model({"format": 1, **keys})
    (warning,) = elicitation.load_model({"format": 1, "cell": [cell | {"frequency": POISSON}]}).warnings
    assert "fitted from 20 up" in warning
    even = elicitation.fit(np.linspace(10, 20, 100), severity="g-and-h", method="interquantile", bootstrap=0).severity()
    (warning,) = elicitation.load_model(
        {"format": 1, "cell": [cell | {"frequency": POISSON, "severity": even}]}
    ).warnings
    assert "not sound" in warning


def test_losses_that_are_in_none_of_a_models_risks_are_named():
    frame = dated(np.random.default_rng(1).lognormal(3, 1, 100), Category=["A", "B"] * 50)
    warnings = elicitation.load_model({"format": 1, "losses": frame, "cell": [{"category": "a"}]}).warnings
    assert warnings == ("50 losses of the file are in none of the model's risks, and so not in the capital: B.",)


@pytest.mark.parametrize("options", [{"seed": -1}, {"monte_carlo": 1.5}, {"weight": "0.4"}, {"executor": 2}])
def test_a_bad_option_of_capital_is_refused_by_name(options):
    cell = {"category": "A", "frequency": POISSON, "severity": elicitation.law("exponential", scale=1)}
    with pytest.raises(InputError, match=next(iter(options))):
        elicitation.compute_capital(elicitation.load_model({"format": 1, "cell": [cell]}), **options)


def looped():
    values = {"format": 1}
    values["cell"] = [values]
    return values


@pytest.mark.parametrize(
    ("given", "said"),
    [
        ({"cell": []}, "format = 1"),
        ({"format": 1, "cells": []}, 'Did you mean "cell"'),
        ({"format": 1, "cell": [{"category": "A", "frequency": POISSON, "severity": stats.norm()}]}, "severity"),
        (looped(), "inside one another"),
        (3, "of type int"),
    ],
)
def test_a_bad_mapping_is_refused_by_its_key(given, said):
    with pytest.raises(InputError, match=said):
        elicitation.load_model(given)


@pytest.mark.parametrize("rule", ["var", "es", "euler"])
def test_a_breach_is_a_warning_and_an_infinite_es_is_no_error(rule):
    cell = {"category": "A", "frequency": POISSON, "severity": {"law": "pareto", "shape": 0.9, "scale": 10}}
    keys = {"format": 1, "cell": [cell], "appetite": {"amount": 100, "allocation": rule}}
    keys["what_if"] = [{"name": "Fewer", "frequency": 0.5}]
    result = elicitation.compute_capital(elicitation.load_model(keys), covariance=True)
    found = json.loads(json.dumps(result.to_dict(), allow_nan=False))
    assert (found["historical"]["total"]["es"], result.to_frame().loc["A", "es"]) == (None, math.inf)
    assert any(text.startswith("Breach: Total") for text in result.warnings)
    assert ("ES is infinite, so the appetite is cascaded by VaR." in result.warnings) == (rule != "var")
    assert "Breach" in result.to_html()


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (elicitation.law("lognormal", mu=1, sigma=0.7), stats.lognorm(0.7, scale=math.e)),
        (elicitation.law("Weibull", shape=0.6, scale=3), stats.weibull_min(0.6, scale=3)),
        (elicitation.law("pareto", shape=2.5, scale=2), stats.pareto(2.5, scale=2)),
        (elicitation.law("burr", c=2, k=1.5, scale=4), stats.burr12(2, 1.5, scale=4)),
        (elicitation.law("poisson", mean=3.2), stats.poisson(3.2)),
        (elicitation.law("negative-binomial", mean=6, size=2), stats.nbinom(2, 0.25)),
    ],
)
def test_a_law_behaves_as_scipys(ours, theirs):
    x = [[-math.inf, -1, 0, 0.5], [2, 7.5, math.inf, math.nan]]
    q = [[-0.1, 0, 1e-6, 0.5], [0.999, 1, 1.1, math.nan]]
    for name, at in (("cdf", x), ("sf", x), ("ppf", q), ("cdf", 3), ("sf", 3), ("ppf", 0.3), ("sf", []), ("ppf", [])):
        found, wanted = getattr(ours, name)(at), getattr(theirs, name)(at)
        np.testing.assert_allclose(found, wanted, rtol=1e-8, atol=1e-15, strict=True)
        assert np.isscalar(found) == np.isscalar(wanted)
    drawn = ours.rvs((100, 200), random_state=1)
    assert np.mean(drawn <= 3) == pytest.approx(theirs.cdf(3), abs=0.012)
    assert np.array_equal(drawn, ours.rvs((100, 200), np.random.default_rng(1)))
    assert np.isscalar(ours.rvs(random_state=np.random.RandomState(2)))


def test_a_capped_law_ends_at_its_cap_and_a_bad_one_is_refused():
    law = elicitation.law("lognormal", mu=0, sigma=2, cap=5)
    assert (law.ppf(1), law.cdf(5), law.rvs(500, 1).max()) == (5, 1, 5)
    for name, parameters, said in (("lognormal", {}, "parameters"), ("normal", {}, "one of"), ("gamma", {"k": 1}, "k")):
        with pytest.raises(InputError, match=said):
            elicitation.law(name, **parameters)


@pytest.mark.slow
def test_a_script_that_only_computes_loads_no_charts_and_no_database():
    script = "import sys, elicitation as e; e.load_model, e.compute_capital; print(*sorted(sys.modules))"
    loaded = subprocess.run([sys.executable, "-c", script], check=True, capture_output=True, text=True).stdout.split()
    assert {"plotly", "sqlalchemy", "streamlit", "scipy"} & set(loaded) == {"scipy"}
