import subprocess
import sys

import numpy as np
import pytest
from scipy import stats

import elicitation
from elicitation import example
from elicitation.distributions import SPLICED
from tests.oracles import truncated_lognormal
from tests.workshop import losses_csv


def test_the_example_goes_through_losses_fit_and_capital(run):
    assert run("losses", "bank/losses.csv", "--json")["count"] == sum(
        round(48 * cell.frequency) for cell in example.CELLS
    )
    fitted = run("fit", "bank/losses.csv", "--period", "half-year", "--bootstrap", "0", "--json")
    for cell, paper in zip(fitted["cells"], example.CELLS, strict=True):
        found = cell["frequency"]["poisson"]["parameters"] | cell["severity"]["lognormal"]["parameters"]
        assert found == pytest.approx({"mean": paper.frequency, "mu": paper.mu, "sigma": paper.sigma}, rel=0.01)
    printed = run("capital", "bank/model.toml", "--json")
    assert printed == elicitation.compute_capital(elicitation.load_model("bank/model.toml")).to_dict()
    assert printed["blended"]["total"]["var"] == pytest.approx(1_768_581e3, rel=2e-3)


def test_each_command_prints_readable_tables(run):
    assert "6,112 losses" in run("losses", "bank/losses.csv")
    assert "Weibull is rejected" in run(
        "fit", "bank/losses.csv", "--pooled", "--bootstrap", "19", "--severity", "Weibull"
    )
    with open("bank/model.toml", "a") as model:
        model.write("\n[appetite]\namount = 1e9\n[regulatory]\ngross_income = [1e9, 2e9, 3e9]\n")
    options = ["--bridge", "--curve", "--exceedance", "--monte-carlo", "5000"]
    text = run("capital", "bank/model.toml", *options)
    for words in ("raise it by 14.3%", "Bridge", "Loss exceedance", "Monte Carlo", "Breach", "300,000,000"):
        assert words in text
    printed = run("capital", "bank/model.toml", *options, "--weight", "0", "--json")
    assert printed["blended"]["total"] == printed["historical"]["total"]
    assert [len(printed["weight_curve"]), len(printed["blended"]["exceedance"]), printed["monte_carlo"]["years"]] == [
        11,
        12,
        5000,
    ]
    assert (printed["appetite"]["total"]["breach"], printed["regulatory"]["basic_indicator"]["capital"]) == (True, 3e8)


@pytest.mark.slow
def test_fit_ranks_every_law_above_a_threshold_alike_on_any_workers(run, tmp_path):
    losses = np.random.default_rng(1).lognormal(9, 1.5, 400).round(2)
    (tmp_path / "own.csv").write_bytes(losses_csv({"Theft": losses}))
    command = ["fit", "own.csv", "--threshold", "5k", "--severity", "all", "--bootstrap", "0", "--outliers"]
    printed = run(*command, "--json")
    (cell,) = printed["cells"]
    assert (cell["count"], len(cell["severity"])) == ((losses >= 5_000).sum(), 15)
    mu, sigma, _ = truncated_lognormal(losses, 5_000)
    expected = cell["count"] / 10 / stats.norm.sf(np.log(5_000), mu, sigma)
    assert cell["severity"]["lognormal"]["ground_up_frequency"] == pytest.approx(expected, rel=1e-4)
    assert [row["loss"] for row in cell["outliers"][1:]] == sorted(losses, reverse=True)[:10]
    assert run(*command, "--workers", "2", "--json") == printed
    assert "is recommended" in run("fit", "own.csv", "--threshold", "5k", "--bootstrap", "19")


@pytest.mark.slow
def test_fit_adds_a_year_to_a_stored_posterior(run, tmp_path):
    losses = SPLICED["weibull-pareto"](3.0, 1.8, 5_000.0).sample(np.random.default_rng(1), 500).round(2)
    (tmp_path / "own.csv").write_bytes(losses_csv({"Theft": losses}))
    command = ["fit", "own.csv", "--method", "smc", "--severity", "weibull-pareto", "--prior-unit", "5k"]
    text = run(*command, "--end", "2023-12-31", "--save-posterior", "old.json", "--by-year", "--sensitivity")
    assert all(words in text for words in ("Year by year", "Sensitivity to the priors", "95% credibility"))
    added, whole = (
        run(*command, *more, "--json")["cells"][0]["severity"]["weibull-pareto"]
        for more in (["--posterior", "old.json"], [])
    )
    assert added != whole
    assert added["log_evidence"] == pytest.approx(whole["log_evidence"], abs=0.7)
    assert added["parameters"] == pytest.approx({"shape": 3, "alpha": 1.8, "split": 5_000}, rel=0.2)
    assert "own.csv" in run(*command, "--posterior", "own.csv", status=2)


@pytest.mark.slow
def test_fit_pools_external_losses_into_the_severity_only(run, tmp_path):
    rng = np.random.default_rng(2)
    own = np.append(rng.lognormal(8, 1, 190), rng.lognormal(14, 1, 10)).round(2)
    (tmp_path / "own.csv").write_bytes(losses_csv({"Theft": own}))
    peers = rng.lognormal(14, 1, 400).round()
    (tmp_path / "peers.csv").write_text("Amount (EUR)\n" + "\n".join(map(str, 2 * peers)))
    command = ["fit", "own.csv", "--external", "peers.csv", "--severity", "lognormal-mixture", "--sweeps", "800"]
    assert "EUR" in run(*command, "--currency", "USD", status=2)
    command += ["--currency", "EUR", "--external-threshold", "1m", "--external-factor", "0.5"]
    (cell,) = run(*command, "--json")["cells"]
    assert cell["frequency"]["poisson"]["parameters"] == {"mean": 20}
    mu, _, error = truncated_lognormal(peers, 500_000)
    assert cell["severity"]["lognormal-mixture"]["parameters"]["mu"] == pytest.approx([8, mu], abs=error)
    assert "With the external losses" in run(*command)


def test_the_readers_options(run, tmp_path):
    (tmp_path / "own.csv").write_text("When;Kind;Sum;Currency\n03/04/2021;[b]x[/b];1.250;USD\n05/06/2021;y;500;EUR")
    options = ["--amount", "Sum", "--category", "Kind", "--dates", "mdy", "--decimal", ",", "--rate", "USD=0.5"]
    printed = run("losses", "own.csv", *options, "--map-category", "y=ET1", "--json")
    assert (printed["total"], printed["first_date"], printed["categories"][0]["name"]) == (
        1_125,
        "2021-03-04",
        "Internal fraud",
    )
    assert "[b]x[/b]" in run("losses", "own.csv", *options)


def test_influence(run, workshop):
    workshop.play()
    workshop.validate()
    printed = run("influence", "synthetic STUDY", "--database", workshop.owner.database.name, "--json")
    assert [expert["name"] for expert in printed["experts"]] == ["Expert 1", "Expert 2", "Expert 3"]
    assert printed["experts"][0]["change"] > 0 > printed["experts"][2]["change"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["losses", "gone.csv"], "gone.csv"),
        (["losses", "bank"], "bank"),
        (["losses", "bank/losses.csv", "--amount", "Net"], 'no column "Net"'),
        (["losses", "bank/losses.csv", "--dates", "ydm"], "dates"),
        (
            ["fit", "bank/losses.csv", "--severity", "normal"],
            'severity "normal" cannot be fitted by maximum likelihood. Choose among',
        ),
        (["fit", "bank/losses.csv", "--start", "2030-01-01", "--end", "2031-01-01"], "No loss lies in the window"),
        (["capital", "bank/losses.csv"], "TOML"),
        (["capital", "bank/model.toml", "--weight", "40"], "give 0.4"),
        (["capital", "bank/model.toml", "--monte-carlo", "10"], "between 5,000"),
        (["influence", "None", "--database", "none.db"], "no database"),
        (["serve", "--public-url", "example"], "--public-url"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, arguments, cause):
    (message,) = run(*arguments, status=2).splitlines()
    assert cause in message


def test_the_example_overwrites_nothing(run, tmp_path):
    (tmp_path / "bank" / "losses.csv").write_bytes(losses_csv())
    assert "already exists" in run("example", "bank", status=2)
    assert (tmp_path / "bank" / "losses.csv").read_bytes() == losses_csv()


@pytest.mark.slow
def test_computing_imports_neither_streamlit_nor_plotly(run):
    code = (
        "import sys; from elicitation.cli import app; app(['capital', 'bank/model.toml'], standalone_mode=False);"
        "print({'streamlit', 'plotly'} & set(sys.modules))"
    )
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.endswith(
        "set()\n"
    )


def test_score_reads_excaliburs_files(run, shared):
    found = run("score", shared / "data" / "cooke" / "CREATE.DTT", "--robustness", "--json")
    assert found["pools"]["global_optimised"]["calibration"] == pytest.approx(0.39, abs=0.006)
    assert len(found["robustness"]) == len(found["experts"]) + len(found["questions"])
    assert "Item weights, optimised" in run("score", shared / "data" / "cooke" / "CREATE.DTT", "--robustness")


def test_range_fits_quartiles_and_chips(run):
    found = run("range", 30, 35, 45, "--levels", "25,50,75", "--json")
    assert found["parameters"] == pytest.approx({"mu": 3.58, "sigma": 0.306}, abs=0.005)
    assert "Gamma: shape" in run("range", 0, "10k", "20k", "40k", "--chips", "5,9,6", "--law", "Gamma")
    assert "three bins" in run("range", 0, 1, 2, 3, "--chips", "0,20,0", status=2)
    assert "whole numbers" in run("range", 0, 1, 2, 3, "--chips", "1,2," + "9" * 99, status=2)


@pytest.mark.slow
def test_capital_gives_its_interval_findings_and_what_was_observed(run):
    printed = run("capital", "bank/model.toml", "--interval", "--observed", "--json")
    for view in ("historical", "blended"):
        for part in (*printed[view]["cells"], printed[view]["total"]):
            assert part["interval"]["low"] < part["var"] < part["interval"]["high"]
    assert [one["code"] for one in printed["findings"]] == ["blend-reversed"]
    assert all(one["largest_loss"] <= one["worst_year"] for one in printed["observed"])
    text = run("capital", "bank/model.toml", "--interval", "--observed")
    assert all(words in text for words in ("Its 90% interval is", "Capital moves against the panel", "Worst year"))


def test_fit_restates_and_takes_the_two_part_law(run, tmp_path):
    (tmp_path / "few.csv").write_bytes(losses_csv())
    fit = ("fit", "few.csv", "--pooled", "--severity", "two-part", "--bootstrap", "0")
    printed = run(*fit, "--prices", "3%", "--exposure", "0.05", "--json")
    assert [year["prices"] for year in printed["restated"]] == pytest.approx(1.03 ** np.arange(9, -1, -1))
    (cell,) = printed["cells"]
    assert cell["frequency"]["poisson"]["parameters"]["mean"] == pytest.approx(260 / (1.05 ** -np.arange(1, 11)).sum())
    assert cell["severity"]["two-part"]["parameters"]["tail_losses"] == int(3 * 260**0.5)
    assert "Restated history" in run(*fit, "--prices", "3%")
    assert "no figure for 2015" in run(*fit, "--prices", "2023=100,2024=103", status=2)
    assert "--exposure: The figure for next is 0" in run(*fit, "--exposure", "2024=1,next=0", status=2)


def test_capital_under_each_answer_grows_with_its_losses(run, tmp_path):
    answers = ", ".join(f"{{ frequency = 5, mean_annual_loss = {loss} }}" for loss in (3e6, 0.5e6, 1e6))
    (tmp_path / "panel.toml").write_text(
        'format = 1\n[[cell]]\ncategory = "Fraud"\n'
        'frequency = { law = "poisson", mean = 5 }\nseverity = { law = "lognormal", mu = 11, sigma = 1.5 }\n'
        f"expert = {{ frequency = 5, mean_annual_loss = 1e6, weight = 1, answers = [{answers}] }}\n"
    )
    (found,) = run("capital", "panel.toml", "--by-answer", "--json")["by_answer"]
    # At full weight, an answer only rescales every loss, and so the VaR.
    assert found["vars"] == pytest.approx([times * found["var"] for times in (0.5, 1, 3)], rel=1e-3)
    assert "Capital under each view" in run("capital", "panel.toml", "--by-answer")
