"""Two versions by risk: the changes add up, and each is put down to what was done."""

import json
import math

import numpy as np
import pytest

from elicitation.capital.model.dependence import Dependence
from elicitation.errors import AccessDenied, InputError
from elicitation.losses.options import ReadOptions
from elicitation.panel.scenario import Scenario
from elicitation.reports.capital.comparison_views import comparison_sentence, comparison_table
from elicitation.study import transfer
from elicitation.study.data import cells, histories, merging, scenarios
from elicitation.study.renaming import rename_risk
from elicitation.study.results import blending, caps, versions
from elicitation.study.results.comparison import compare_versions
from elicitation.taxonomy import CellKey
from tests.released.recorded import FOLDER
from tests.workshop import WINDOW, Workshop, losses_csv, read, synthetic_losses

pytestmark = pytest.mark.slow
RETAIL = "Retail banking"
LOSSES = synthetic_losses() | {"Theft": np.arange(1.0, 21) * 100}


def reopened(owner, *figures):
    w = Workshop(owner, losses=LOSSES)
    w.play(*figures)
    w.validate()
    versions.reopen(owner, w.id, "Again")
    return w


def said(found):
    return {risk.key.scenario or risk.key.category: list(map(tuple, risk.differences)) for risk in found.risks}


def test_each_change_is_put_down_to_its_cause_and_they_add_up(owner):
    w = reopened(owner)
    same = compare_versions(owner, w.id, 1, None)
    assert said(same) == {name: [] for name in LOSSES}
    assert comparison_sentence(same).startswith("Capital stays at")
    more = read(losses_csv(LOSSES | {"Theft": np.arange(1.0, 31) * 100}))
    histories.save_history(
        owner, w.id, "b.csv", more, ReadOptions(), WINDOW, "replace", histories.get_history(owner, w.id).id
    )
    rename_risk(owner, w.id, w.cells[0], w.cell().key, CellKey("Staff fraud", RETAIL))
    w.play(((9, 500_000), (9, 500_000), (9, 500_000)))
    blending.set_weights(owner, w.id, w.cells[0], w.cell().revision, (0.2, 0.6), "Less trust")
    caps.set_cap(owner, w.id, w.cells[0], w.cell().revision, 3e6, "Insured")
    cells.choose_model(owner, w.id, w.cells[1], w.cell(1).revision, cells.Basis.HISTORY, "poisson", "weibull")
    scenarios.add_scenario(owner, w.id, "Flood", "ET5", "", Scenario(20, 1e5, 5e5))
    blending.set_method(owner, w.id, 0, blending.CapitalMethod(dependence=Dependence(kind="independent")))
    found = compare_versions(w.evaluator, w.id, None, 1)
    assert said(found) == {
        "Staff fraud": [
            ("renamed", 'It was called "Internal fraud (Retail banking)".'),
            ("judgement", "The panel's events a year: from 8 to 9."),
            ("judgement", "The panel's loss in an average year: from 400,000 EUR to 500,000 EUR."),
            ("weight", "The panel's weight: from 46.7% to 20.0% on counts and 60.0% on sizes."),
            ("cap", "Cap on a single loss: from none to 3 million EUR."),
        ],
        "External fraud": [("law", "Law of sizes: from Lognormal to Weibull.")],
        "Theft": [
            ("losses", "Losses counted: from 20 to 30."),
            ("losses", "Its losses a year: from 2,100 EUR to 4,650 EUR."),
        ],
        "Flood": [("added", "New in the capital.")],
    }
    assert [one.text for one in found.differences] == [
        "Other choices of method have changed: how the risks go together."
    ]
    old, new = (versions.get_result(owner, w.id, number).capital.final for number in (1, None))
    assert {risk.former or risk.key: risk.before for risk in found.risks if risk.before} == {
        x.key: x.var for x in old.cells
    }
    assert {risk.key: risk.after for risk in found.risks} == {x.key: x.var for x in new.cells}
    *parts, total = comparison_table(found).rows
    assert total[1:4] == (old.var, new.var, new.var - old.var)
    assert [math.fsum(row[i] or 0 for row in parts) for i in (1, 2, 3)] == pytest.approx(total[1:4])
    assert b"Law of sizes: from Lognormal to Weibull." in comparison_table(found, in_words=True).to_csv()
    assert parts[-1][2] == pytest.approx(-new.diversification)


def test_only_what_happened_between_the_two_counts(owner):
    w = reopened(owner)
    merging.merge_cells(owner, w.id, {w.cells[2]: w.cells[1]})
    w.validate()
    versions.reopen(owner, w.id, "Once more")
    rename_risk(owner, w.id, w.cells[1], w.cell(1).key, CellKey("Crime", RETAIL))
    cells.choose_model(owner, w.id, w.cells[0], w.cell().revision, cells.Basis.LEFT_OUT)
    kinds = {
        pair: {name: list(dict(own)) for name, own in said(compare_versions(owner, w.id, *pair)).items()}
        for pair in ((1, 2), (2, None), (1, None))
    }
    assert kinds == {
        (1, 2): {"Internal fraud": [], "External fraud": ["merged", "losses"], "Theft": ["merged"]},
        (2, None): {"Internal fraud": ["removed"], "Crime": ["renamed"]},
        (1, None): {"Internal fraud": ["removed"], "Crime": ["renamed", "merged", "losses"], "Theft": ["merged"]},
    }
    assert said(compare_versions(owner, w.id, 1, None))["Theft"] == [("merged", "Merged into Crime (Retail banking).")]
    for pair, refusal in (
        ((1, 1), "the same"),
        ((1, 3), "no version 3. Its validated versions: 1, 2"),
        ((0, 1), "no v"),
    ):
        with pytest.raises(InputError, match=refusal):
            compare_versions(owner, w.id, *pair)


def test_a_viewer_gets_no_draft_no_name_and_no_small_panels_figures(owner):
    w = reopened(owner, ((4, 210_000), (8, 410_000)))
    rename_risk(owner, w.id, w.cells[0], w.cell().key, CellKey("Staff fraud", RETAIL))
    scenarios.add_scenario(owner, w.id, "The flood of Expert 2", "ET5", "", Scenario(20, 1e5, 5e5))
    w.play(((9, 570_000), (9, 570_000), (9, 570_000)))
    with pytest.raises(AccessDenied, match="validated versions only"):
        compare_versions(w.viewer, w.id, 1, None)
    w.validate()
    whole, shown = (compare_versions(user, w.id, 1, 2) for user in (owner, w.viewer))
    for secret in ("310,000", "Expert 2", "32.5%"):
        assert (secret in json.dumps(whole.to_dict()), secret in repr(shown)) == (True, False)
    assert list(dict(said(shown)["Staff fraud"])) == ["renamed", "withheld"]
    assert [(x.before, x.after) for x in shown.risks] == [(x.before, x.after) for x in whole.risks]


def test_a_version_of_the_first_release_says_what_has_been_corrected(owner):
    study_id = transfer.import_study(owner, (FOLDER / "validated.zip").read_bytes())
    found = compare_versions(owner, study_id, 1, None)
    assert [warning.startswith("Version 1 keeps its signed figures.") for warning in found.warnings] == [True]
    assert not {one.kind for risk in found.risks for one in risk.differences} & {"losses", "law", "added", "removed"}
