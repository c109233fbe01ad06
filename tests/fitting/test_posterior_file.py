"""Posterior files of each format. The fixture of format 2 is a fit thinned to ten draws, with one failure added."""

import gzip
import json
from pathlib import Path

import pytest

from elicitation.errors import InputError
from elicitation.fitting.samplers.posterior_file import FORMAT, load_posteriors, save_posteriors
from elicitation.language import speaking, word
from elicitation.taxonomy import CellKey
from tests.language.pseudo import disguised, pseudo_language

SECOND = Path(__file__).with_name("posterior-format-2.json")
FIRST = Path(__file__).parents[1] / "released" / "0.1.0" / "posterior.json.gz"
RISK = CellKey("External fraud").name


def written(folder, content):
    path = folder / "posterior.json"
    path.write_text(json.dumps(content))
    return path


def rewritten(path):
    """Without the one key that a fit has gained, and that a sampled one never fills."""
    return json.loads(path.read_bytes().replace(b',"bound":""', b""))


def refusal(path):
    with pytest.raises(InputError, match=path.name) as refused:
        load_posteriors(path)
    return refused.value.code


def test_format_2_keeps_the_codes_of_flaws_failures_and_labels():
    fits = load_posteriors(SECOND)[RISK]
    failure = fits.failures["weibull-pareto"]
    assert fits.flaw.code == "splice-without-tail"
    assert (failure.code, failure.values["reason"].code) == ("posterior-mean-unusable", "parameter-too-small")
    assert failure == "Its posterior mean is no usable law: alpha must be at least 0.1, not 0.05."
    assert [one.label.code for one in fits.sensitivity] == ["prior-as-fitted", "prior-unit-smaller"]
    assert word(fits.sensitivity[0].label, pseudo_language()) == disguised("As fitted")
    assert fits.to_dict()["sensitivity"][0]["label"] == "As fitted"


def test_what_is_written_is_format_2_in_any_language(tmp_path):
    with speaking(pseudo_language()):
        save_posteriors(tmp_path / "again.json", {RISK: load_posteriors(SECOND)[RISK]})
    assert rewritten(tmp_path / "again.json") == json.loads(SECOND.read_bytes())


def test_format_1_is_read_with_its_plain_english_and_written_as_the_current_one(tmp_path):
    content = json.loads(gzip.decompress(FIRST.read_bytes()))
    assert content["format"] == 1
    next(iter(content["cells"].values()))["failures"] = {"gamma-pareto": "The sampler found no parameters."}
    cells = load_posteriors(written(tmp_path, content))
    assert next(iter(cells.values())).failures == {"gamma-pareto": "The sampler found no parameters."}
    save_posteriors(tmp_path / "again.json", cells)
    assert rewritten(tmp_path / "again.json") == content | {"format": FORMAT}


def test_a_newer_format_is_refused_as_such_whatever_it_holds(tmp_path):
    assert refusal(written(tmp_path, {"format": FORMAT + 1, "risks": []})) == "posterior-too-new"


@pytest.mark.parametrize("content", [[], {}, {"format": "two"}, {"format": 2}, {"format": 1, "cells": {"A": {}}}])
def test_another_file_is_refused(tmp_path, content):
    assert refusal(written(tmp_path, content)) == "posterior-damaged"


@pytest.mark.parametrize(
    "failure",
    [5, None, {}, {"kind": "other"}, {"kind": "message", "code": "a", "english": ["{missing}"], "values": {}}],
)
def test_a_damaged_message_is_refused(tmp_path, failure):
    content = json.loads(SECOND.read_bytes())
    content["cells"][RISK]["failures"]["weibull-pareto"] = failure
    assert refusal(written(tmp_path, content)) == "posterior-damaged"
