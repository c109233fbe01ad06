"""The survey behind `elicitation fit`: what it finds, what a study stores of it, and its report in another language."""

import json
import re
from pathlib import Path

import pytest
from pydantic import TypeAdapter

from elicitation.capital.analysis.fit_survey import EarlierPosteriors, SurveyScope, survey_fits
from elicitation.errors import InputError
from elicitation.fitting.external import read_external
from elicitation.fitting.options import FitOptions
from elicitation.fitting.samplers.pooling import OWN
from elicitation.language import Message, speaking, word
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import read_loss_file
from elicitation.reports.fitting.survey_report import survey_parts
from elicitation.study.data.analyses import AnalysisResult
from elicitation.units import Period
from tests.language.pseudo import disguised, pseudo_language

FILES = Path(__file__).parents[1] / "released" / "0.1.0"
# Parameters go by their keys in model files, and a source by its file's name.
KEYS = {"mu", "sigma", "shape", "scale", "alpha", "split", "weight", "weights", "mean", "size", "peers", "csv", "json"}
MONTHS = {"Januar", "Dezember"}  # the pseudo-language writes dates as German does


def scope(**options):
    return SurveyScope.of(read_loss_file(FILES / "heavy.csv", ReadOptions(**options)), Period.YEAR, pooled=True)


@pytest.fixture(scope="module")
def ranked():
    options = FitOptions(severity=("lognormal", "weibull", "lomax"), threshold=20_000)
    return survey_fits(scope(), options, 0.999, outliers=True)


@pytest.fixture(scope="module")
def spliced():
    options = FitOptions(method="smc", severity=("weibull-pareto",), sensitivity=True)
    return survey_fits(scope(), options, 0.999, earlier=EarlierPosteriors(Path("peers.json"), {}))


@pytest.fixture(scope="module")
def mixed():
    options = FitOptions(method="gibbs", severity=("lognormal-mixture",), sweeps=400, sensitivity=True)
    peers = read_external(FILES / "peers.csv", ReadOptions(), 0, 1, scope().currency or None, [])
    return survey_fits(scope(), options, 0.999, external=[peers])


def stored(result):
    adapter = TypeAdapter(AnalysisResult)
    return adapter.validate_python(json.loads(adapter.dump_json(result)))


def test_a_survey_ranks_the_laws_and_sets_losses_apart(ranked):
    (cell,) = ranked.to_dict()["cells"]
    ranking = ranked.cells[0].ranking
    assert {law: one["var"] for law, one in cell["severity"].items() if "var" in one} == ranking.var
    assert ranking.offered[0] == cell["recommended"]
    assert sorted(ranking.offered) == sorted(ranking.usable)
    assert [row["count"] for row in cell["outliers"]] == list(range(11))
    assert cell["outliers"][0]["var"] == ranking.var["lognormal"]
    assert ranked.posteriors == {}


def test_progress_names_the_risk_and_the_stage():
    said = []
    survey_fits(scope(), FitOptions(), 0.999, report=said.append)
    assert said[:2] == ["All losses (1 of 1): Fitting the laws, 0%", "All losses (1 of 1): Fitting the laws, 50%"]


def test_outliers_need_dates():
    with pytest.raises(InputError, match="All losses") as refused:
        survey_fits(scope(date="none"), FitOptions(), 0.999, outliers=True)
    assert refused.value.code == "outliers-need-dates"


def test_a_cell_with_no_stored_posterior_is_fitted_afresh(spliced):
    assert "no-stored-posterior" in [getattr(one, "code", "") for one in spliced.warnings]
    assert list(spliced.posteriors) == ["All losses"]


@pytest.mark.slow
def test_a_stored_analysis_keeps_its_codes_and_its_keys(spliced, mixed):
    result = AnalysisResult(spliced=spliced.cells[0].spliced, mixture=mixed.cells[0].mixtures["lognormal-mixture"])
    with speaking(pseudo_language()):
        read = stored(result)
        assert word(read.mixture.pooled.sources[0].label) == disguised(OWN)
    assert [one.name for one in read.mixture.pooled.sources] == [OWN, "peers.csv"]
    labels = [one.label for one in (*read.spliced.fits.sensitivity, *read.mixture.pooled.sensitivity)]
    assert len(labels) == 9
    assert all(isinstance(text, Message) and text.code for text in labels)
    assert read.mixture.notes == result.mixture.notes != []
    assert [type(note) for note in read.mixture.notes] != [str]


@pytest.mark.parametrize("name", ["ranked", "spliced", "mixed"])
def test_no_english_escapes_from_the_report_and_the_json_stays_english(name, request):
    survey = request.getfixturevalue(name)
    english, texts = json.dumps(survey.to_dict()), list(survey.warnings)
    with speaking(pseudo_language()):
        for part in survey_parts(survey):
            if isinstance(part, str):
                texts.append(part)
            else:
                texts += [part.title, part.note, *(column.title for column in part.columns)]
                texts += [cell for row in part.texts() for cell in row]
        assert set(re.findall("[A-Za-z]{2,}", " ".join(map(word, texts)))) <= KEYS | MONTHS
        assert json.dumps(survey.to_dict()) == english
