"""Each function gives what its command prints, and every table and chart that it offers can be made."""

import json
from html.parser import HTMLParser

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import elicitation
from elicitation import InputError
from elicitation.cli import main
from elicitation.reports.capital import capital_charts
from elicitation.study.showcase import write_showcase

pytestmark = pytest.mark.slow
QUICK = {"bootstrap": 0}


@pytest.fixture(scope="module")
def bank(tmp_path_factory):
    write_showcase(folder := tmp_path_factory.mktemp("bank"))
    return folder


@pytest.fixture
def printed(capsys, monkeypatch):
    def run(*arguments):
        monkeypatch.setattr("sys.argv", ["elicitation", *map(str, arguments), "--json"])
        with pytest.raises(SystemExit, match="0"):
            main()
        return json.loads(capsys.readouterr().out)

    return run


def offers_what_it_lists(result, **options):
    for name in result.frame_names:
        assert isinstance(result.to_frame(name), pd.DataFrame), name
    for name in result.figure_names:
        figure = result.figure(name, **(options if name != "box" else {}))
        assert isinstance(figure, go.Figure), name
        assert figure.data, name
    assert result._repr_html_().startswith("<style>")
    assert len(repr(result)) < 600


def test_losses(bank, printed):
    losses = elicitation.read_losses(bank / "losses.csv")
    assert losses.to_dict() == printed("losses", bank / "losses.csv")
    assert losses.to_frame()["amount"].sum() == pytest.approx(losses.to_dict()["total"])
    offers_what_it_lists(losses)


def test_fits(bank, printed):
    losses = elicitation.read_losses(bank / "losses.csv", business_line="none")
    laws = ["two-part", "lognormal"]
    fits = elicitation.fit(losses, period="half-year", severity=laws, prices=0.03, describe=True, bootstrap=9)
    flags = "--business-line none --period half-year --severity two-part --severity lognormal --prices 3% --describe"
    assert fits.to_dict() == printed("fit", bank / "losses.csv", *flags.split(), "--bootstrap", 9)
    risk, first = fits.risks[0], fits.to_dict()["cells"][0]
    assert fits.severity(risk, "lognormal").parameters == first["severity"]["lognormal"]["parameters"]
    assert fits.to_frame().loc[(risk, "lognormal"), "var"] == first["severity"]["lognormal"]["var"]
    assert fits.frequency(risk).mean == first["frequency"]["poisson"]["parameters"]["mean"]
    offers_what_it_lists(fits, risk=risk)
    with pytest.raises(InputError, match="Name one"):
        fits.severity()


def test_a_stored_posterior_and_external_losses(tmp_path, printed):
    rng = np.random.default_rng(1)
    own, peers = (pd.DataFrame({"Loss": rng.lognormal(mu, 1, 150).round(2)}) for mu in (8, 9))
    for name, frame in (("own.csv", own), ("peers.csv", peers)):
        frame.to_csv(tmp_path / name, index=False)
    options = {"method": "smc", "severity": "lognormal"}
    elicitation.fit(own[:100], save_posterior=tmp_path / "first.json", **options)
    later = elicitation.fit(own, posterior=tmp_path / "first.json", **options)
    flags = ["--method", "smc", "--severity", "lognormal", "--posterior", tmp_path / "first.json"]
    assert later.to_dict() == printed("fit", tmp_path / "own.csv", *flags)
    source = {"file": tmp_path / "peers.csv", "threshold": 3_000, "factor": 0.5}
    pooled = elicitation.fit(own, external=[source], severity="lognormal-mixture", sweeps=400)
    flags = "--severity lognormal-mixture --sweeps 400 --external-threshold 3000 --external-factor 0.5"
    assert pooled.to_dict() == printed(
        "fit", tmp_path / "own.csv", "--external", tmp_path / "peers.csv", *flags.split()
    )


def test_capital_with_every_option(bank, printed):
    switches = ["interval", "bridge", "observed", "by_answer", "curve", "exceedance", "tornado", "covariance"]
    model = elicitation.load_model(bank / "model.toml")
    result = elicitation.compute_capital(
        model, weight=0.3, dependence_curve="correlation", **dict.fromkeys(switches, True)
    )
    flags = [f"--{name.replace('_', '-')}" for name in switches]
    wanted = printed("capital", bank / "model.toml", "--weight", 0.3, "--dependence-curve", "correlation", *flags)
    assert result.to_dict() == wanted
    assert list(result.warnings) == wanted["warnings"]
    frame = result.to_frame()
    assert list(frame.index) == [cell["name"] for cell in wanted["blended"]["cells"]]
    for column, view in (("var", "blended"), ("historical_var", "historical"), ("net_var", "net")):
        assert list(frame[column]) == [cell["var"] for cell in wanted[view]["cells"]]
    assert list(frame["high"]) == [cell["interval"]["high"] for cell in wanted["blended"]["cells"]]
    assert result.figure("exceedance") == capital_charts.exceedance_chart(result._result)
    assert {"bridge", "what_ifs", "covers", "appetite", "tornado"} <= set(result.frame_names) & set(result.figure_names)
    offers_what_it_lists(result)


def test_a_study_file_gives_its_signed_figures_and_is_left_as_it_was(bank):
    before = (bank / "study.zip").read_bytes()
    study = elicitation.open_study(bank / "study.zip")
    again = elicitation.compute_capital(study.model)
    assert study.to_frame().loc[study.version, "var"] == study.capital.final.var == pytest.approx(again.final.var)
    assert study.to_frame("losses")["amount"].sum() == pytest.approx(
        elicitation.read_losses(bank / "losses.csv").to_dict()["total"]
    )
    json.dumps(study.to_dict(), allow_nan=False)
    offers_what_it_lists(study)
    assert "alidated" in study.capital.to_html()
    with pytest.raises(InputError, match="no version 9"):
        elicitation.open_study(bank / "study.zip", version=9)
    with pytest.raises(InputError, match=r"losses\.csv"):
        elicitation.open_study(bank / "losses.csv")
    assert (bank / "study.zip").read_bytes() == before


def test_a_study_file_of_the_first_release_opens_and_verifies(request):
    (path,) = (request.config.rootpath / "tests" / "released" / "0.1.0").rglob("validated.zip")
    study = elicitation.open_study(path)
    assert (study.version, study.verify()) == (1, [])
    assert "keeps its signed figures" in study.warnings[0]


def test_scores(shared, printed):
    path = sorted((shared / "data" / "cooke").glob("*.dtt"))[0]
    scores = elicitation.score(path, robustness=True)
    assert scores.to_dict() == printed("score", path, "--robustness")
    assert len(scores.to_frame()) == len(scores.to_dict()["experts"])
    offers_what_it_lists(scores)


def test_a_range(printed):
    found = elicitation.fit_range([30, 35, 45], levels=[0.25, 0.5, 0.75])
    assert found.to_dict() == printed("range", 30, 35, 45, "--levels", "25,50,75")
    assert found.to_frame().loc["lognormal", ["mu", "sigma"]].tolist() == pytest.approx([3.58, 0.306], rel=2e-3)
    offers_what_it_lists(found)


def test_users_text_stays_text_in_the_html():
    name, tags = '<img src="x"> $a$ & <b>', []
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.append(tag)
    losses = elicitation.read_losses(pd.DataFrame({"Category": name, "Amount": np.arange(1.0, 30), "Year": 2020}))
    model = elicitation.load_model(
        {"format": 1, "losses": {"file": losses, "start": "2020-01-01", "end": "2020-12-31"}}
    )
    for result in (losses, elicitation.fit(losses, **QUICK), elicitation.compute_capital(model)):
        assert "&lt;img" in result.to_html()
        parser.feed(result.to_html())
    assert not {"img", "b", "script"} & set(tags)
