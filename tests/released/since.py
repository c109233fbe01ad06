"""What has been added or corrected since release 0.1.0, taken back out so that all the rest can be compared exactly."""

import re
from dataclasses import replace

import pytest

from elicitation.capital.analysis.what_if import blended_var
from elicitation.capital.model.first_rules import under_first_rules
from elicitation.losses.options import POSTING_ROLES
from elicitation.study.results import blending, last_year, next_year

# The stored model files that have a threshold beside an expert, and so were computed wrongly.
FAULTY_MODELS = ("validated.toml", "from-losses.toml")


def without_findings(printed):
    texts = [finding["text"] for finding in printed.get("findings", ())]
    assert printed["warnings"][: len(texts)] == texts
    kept = {key: value for key, value in printed.items() if key != "findings"}
    return _without_assets(kept) | {"warnings": printed["warnings"][len(texts) :]}


def _without_assets(printed):
    """Each supervisory approach has gained its risk-weighted assets, and Basel III's its jurisdiction."""
    for approach in printed.get("regulatory", {}).values():
        assert approach.pop("rwa") == (approach["capital"] and 12.5 * approach["capital"])
        assert approach.pop("jurisdiction", "basel") == "basel"
    return printed


def unmarked(result):
    """That release showed an appetite and financials that came after the validation as if they had been signed."""
    for kind in result.later:
        result = replace(result, capital=result.with_later(kind))
    return result.capital


def _without_postings(printed):
    """A loss file has gained its postings, their columns, and the money that was set aside."""
    assert printed.pop("postings")["gross"] == pytest.approx(printed["total"])
    assert (printed.pop("set_aside_total") > 0) == any("That leaves out" in text for text in printed["warnings"])
    assert [printed["columns"].pop(role) for role in POSTING_ROLES] == [None] * 4
    return printed


def without_additions(printed, wanted):
    """The bridge has gained a step for the tail, and the look back the move in capital. A range names the figure that
    it misses, in other words."""
    if "score_by_weight" in printed:
        before, *steps, after = printed.pop("capital").values()
        assert before + sum(steps) == pytest.approx(after)
    if "set_aside_total" in printed:
        printed = _without_postings(printed)
    # The warning of rows set aside has gained a last sentence, on their money.
    printed["warnings"] = [text.partition(" That leaves out")[0] for text in printed["warnings"]]
    for step in printed.get("bridge", {}).get("cells", ()):
        assert step.pop("tail") == 0
    if "missed" in printed:
        assert bool(printed.pop("missed")) == bool(printed["warnings"]) == bool(wanted["warnings"])
        printed["warnings"] = wanted["warnings"]
    return printed


def without_corrections(printed):
    return printed | {"warnings": [text for text in printed["warnings"] if "keeps its signed figures" not in text]}


def without_advice(warnings):
    return [text for text in warnings if getattr(text, "code", "") != "scenario-first-pooled"]


def as_first_worded(action):
    """That release's audit actions called a risk a cell. What the trail stores of them has not changed."""
    return re.sub(r"\brisk(?! (map|appetite))", "cell", str(action))


def cell_as_first_written(cell):
    """That release wrote no recipe, answers, largest loss or worst year, and put an adopted cap into the law."""
    expert, observed = cell.get("expert", {}), cell.get("observed", {})
    for table, key in ((cell, "recipe"), (expert, "answers"), (observed, "largest_loss"), (observed, "worst_year")):
        table.pop(key, None)
    if "cap" in expert:
        cell["severity"]["cap"] = expert.pop("cap")
    return {key: value for key, value in cell.items() if value != {}}


def _with_first_faults(model):
    cells = tuple(
        cell
        if cell.judgement_only
        else replace(cell, severity=cell.severity.capped(cell.adopted_cap), adopted_cap=None)
        for cell in model.cells
    )
    return under_first_rules(replace(model, cells=cells))


def bring_back_the_faults(folder, monkeypatch):
    for name in FAULTY_MODELS:
        (folder / name).write_text('rules = "0.1.0"\n' + (folder / name).read_text("utf-8"), "utf-8")
    monkeypatch.setattr(blending, "blended_var", lambda model: blended_var(_with_first_faults(model)))
    monkeypatch.setattr(next_year, "corrected", under_first_rules)
    monkeypatch.setattr(last_year, "corrected", under_first_rules)
