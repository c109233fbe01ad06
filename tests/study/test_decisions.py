"""A study's cover, what-ifs and words for the board, which stand beside its result; and its bridge from last year."""

import datetime as dt
from dataclasses import replace

import numpy as np
import pytest

from elicitation.capital.model.decisions import Cover, WhatIf
from elicitation.capital.model.dependence import Dependence
from elicitation.errors import Conflict, InputError
from elicitation.panel.scenario import Scenario
from elicitation.reports.pack.story.outline import story
from elicitation.study import renaming
from elicitation.study.access import erasure
from elicitation.study.access.work import changing
from elicitation.study.audit import actions
from elicitation.study.data import cells, scenarios
from elicitation.study.results import blending, board, decisions, next_year, versions
from elicitation.study.results.decision_forms import entered_cover, entered_what_if
from elicitation.study.results.dossier import get_showing, get_year_bridge
from elicitation.study.studies import FORECAST
from elicitation.taxonomy import CellKey
from tests.capital.models import capital, cell

FRAUD = "Internal fraud (Retail banking)"
HALVED = WhatIf(name="Checks", cells=[FRAUD], severity=0.5, owner="Head of branches", date=dt.date(2027, 1, 31))


def revision(w):
    return decisions.get_decisions(w.owner, w.id)[1]


def shown(w, user=None, version=None):
    return versions.get_result(user or w.owner, w.id, version)


def test_decisions_change_neither_the_validated_figure_nor_what_is_to_be_signed(workshop):
    w = workshop
    w.play()
    digest = blending.get_draft(w.owner, w.id).digest
    decisions.set_cover(w.owner, w.id, 0, FRAUD, Cover(pays=0.2))
    board.save_board_words(w.owner, w.id, 0, "Approve it.", [])
    assert blending.get_draft(w.owner, w.id).digest == digest
    w.validate()
    signed = shown(w).capital.final
    decisions.save_what_if(w.owner, w.id, revision(w), HALVED)
    result = shown(w, w.viewer).capital
    assert result.final == signed
    fraud, other = (one.var for one in signed.cells)
    assert (result.net.var, result.appraisal.what_ifs[0].var) == pytest.approx(
        (0.8 * fraud + other, 0.4 * fraud + other), rel=3e-5
    )


def test_a_reopened_version_keeps_those_that_stood_with_it(workshop):
    w = workshop
    w.play()
    w.validate()
    decisions.save_what_if(w.owner, w.id, 0, HALVED)
    board.save_board_words(w.owner, w.id, 0, "Approve it.", [])
    versions.reopen(w.owner, w.id, "Again")
    decisions.remove_what_if(w.owner, w.id, 1, "Checks")
    board.save_board_words(w.owner, w.id, 1, "Wait.", [])
    assert [shown(w, version=n).capital.model.decisions.what_ifs for n in (1, None)] == [(HALVED,), ()]
    assert [get_showing(w.owner, w.id, n).board.decision for n in (1, None)] == ["Approve it.", "Wait."]


def test_they_follow_a_renamed_risk_and_warn_once_it_is_gone(workshop):
    w, theft = workshop, CellKey("Theft", "Retail banking")
    decisions.save_what_if(w.owner, w.id, 0, HALVED)
    decisions.set_cover(w.owner, w.id, 1, FRAUD, Cover())
    renaming.rename_risk(w.owner, w.id, w.cells[0], w.cell().key, theft)
    kept = shown(w).capital.model.decisions
    assert (list(kept.covers), kept.what_ifs[0].cells) == ([theft.name], (theft.name,))
    cells.choose_model(w.owner, w.id, w.cells[0], w.cell().revision, cells.Basis.LEFT_OUT)
    result = shown(w)
    assert (result.capital.net, result.capital.appraisal.what_ifs, len(result.strays)) == (None, [], 2)
    assert "The cover on Theft (Retail banking) does not count" in result.strays[0]


def test_what_cannot_be_saved_is_refused_in_the_forms_words(workshop):
    w = workshop
    refused = [
        (lambda: entered_cover(None, -5, None, 100, None), "A limit is an amount above 0"),
        (lambda: entered_cover(-1, None, None, 100, None), "an amount of 0 or more"),
        (lambda: entered_cover(None, None, None, 900, None), "between 0% and 100%"),
        (lambda: entered_what_if("Checks", [], (-30, None)), "Choose the risks"),
        (lambda: entered_what_if(" ", None, (-30, None)), "The name is missing"),
        (lambda: entered_what_if("Checks", None, (None, None)), "changes nothing"),
        (lambda: entered_what_if("Checks", None, (-130, None)), "up to 100% fewer"),
        (lambda: decisions.set_cover(w.owner, w.id, 0, "Flood", Cover()), "no such risk"),
        (lambda: decisions.set_terms(w.owner, w.id, 0, 10, None), "between 0% and 100%"),
        (lambda: board.save_board_words(w.owner, w.id, 0, "x" * 401, []), "the limit is 400"),
    ]
    for attempt, said in refused:
        with pytest.raises(InputError, match=said):
            attempt()
    assert revision(w) == 0
    for _ in range(2):  # a second click
        decisions.save_what_if(w.owner, w.id, 0, HALVED)
    with pytest.raises(InputError, match="Two what-ifs are called"):
        decisions.save_what_if(w.owner, w.id, 1, WhatIf(name="checks", frequency=2))
    with pytest.raises(Conflict):
        decisions.save_what_if(w.owner, w.id, 0, WhatIf(name="Growth", frequency=2))


def test_a_what_if_gives_a_small_panels_mean_to_no_viewer(workshop):
    w = workshop
    w.play(figures=[(4, 200_000)])
    w.validate()
    decisions.save_what_if(w.owner, w.id, 0, HALVED)
    decisions.set_cover(w.owner, w.id, 1, FRAUD, Cover(pays=0.5))
    for user, known in ((w.owner, True), (w.viewer, False)):
        appraisal = shown(w, user).capital.appraisal
        worths = [appraisal.what_ifs[0].worth, appraisal.covers[0].worth, appraisal.all_cover]
        assert [one.loss_saved is not None for one in worths] == [known] * 3
    screens = {topic.key: topic.screen for topic in story(get_showing(w.owner, w.id))}
    assert [one.name for one in screens["average-year"].chart.columns][-1] == "Modelled"
    assert screens["experts"].passages == []


def test_only_picked_arguments_are_quoted_and_an_erasure_keeps_them(workshop):
    w = workshop
    w.open()
    for expert, said in enumerate(["I keep my view", "As Expert 1 knows, limits are lower", ""]):
        w.answer(expert, 5, 2e5, said)
    w.close()
    words = get_showing(w.owner, w.id).board
    assert (words.quotes, len(words.arguments)) == ([], 2)
    board.save_board_words(w.owner, w.id, 0, "Expert 2 to report.", [words.arguments[0].mark])
    erasure.erase_person(w.owner, w.id, w.experts[0].participant_id)
    words = get_showing(w.owner, w.id).board
    assert [one.text for one in words.quotes] == ["As [a colleague] knows, limits are lower"]
    assert words.decision == "[a colleague] to report."


def test_a_matrix_of_correlations_follows_its_risks(workshop):
    w = workshop
    scenarios.add_scenario(
        w.owner, w.id, "Flood", "Damage to physical assets", "Retail banking", Scenario(20, 1e5, 5e5)
    )
    given = [[1, 0.1, 0.2], [0.1, 1, 0.6], [0.2, 0.6, 1]]
    method = blending.CapitalMethod(dependence=Dependence(kind="gaussian", correlation=given))
    blending.set_method(w.owner, w.id, 0, method)
    scenarios.add_scenario(w.owner, w.id, "Theft", "Internal fraud", "Retail banking", Scenario(20, 1e5, 5e5))
    model = blending.get_draft(w.owner, w.id).model
    assert model.dependence.correlation == [
        [1, 0.3, 0.1, 0.2],
        [0.3, 1, 0.3, 0.3],
        [0.1, 0.3, 1, 0.6],
        [0.2, 0.3, 0.6, 1],
    ]
    assert "not given for 1 risk, which takes its mean of 0.3" in model.warnings[-1]


@pytest.fixture
def second_year(workshop):
    """Its first year had a panel on internal fraud, and it has twenty more such losses."""
    w = workshop
    w.play()
    decisions.set_cover(w.owner, w.id, 0, FRAUD, Cover(pays=0.2))
    w.validate()
    w.first, w.id = shown(w).capital, next_year.start_next_year(w.owner, w.id, "Next")
    w.add_a_year("Next")
    w.cells = [one.id for one in cells.list_cells(w.owner, w.id)]
    return w


def test_each_step_from_last_year_is_the_total_of_its_own_model(second_year):
    w = second_year
    lognormal, panel = shown(w).capital, w.first.model.cells[0].judgement
    assert list(lognormal.model.decisions.covers) == [FRAUD]
    with_old_panel = capital(replace(lognormal.model.cells[0], judgement=panel), lognormal.model.cells[1]).var
    flood = Scenario(20, 1e6, 3e6)
    scenarios.add_scenario(w.owner, w.id, "Flood", "Damage", "", flood)
    judged = lognormal.final.var + capital(cell("Flood", 1 / 20, flood.severity)).var
    cells.choose_model(w.owner, w.id, w.cells[0], w.cell().revision, cells.Basis.HISTORY, severity_law="weibull")
    bridge, now = get_year_bridge(w.owner, w.id), shown(w).capital.final.var
    reached = np.cumsum([bridge.before, bridge.losses, bridge.judgement, bridge.method])
    assert reached == pytest.approx([w.first.final.var, with_old_panel, judged, now], rel=2e-5)
    assert (bridge.before, bridge.after, reached[-1]) == (w.first.final.var, now, pytest.approx(now, rel=1e-12))
    assert abs(bridge.method) > 0.05 * now


def test_an_unchanged_method_has_no_step_even_in_a_study_that_an_earlier_release_started(second_year):
    w = second_year
    with changing(w.owner, w.id, actions.STUDY_CARRIED_OVER) as work:
        section = work.section(FORECAST)
        earlier = {key: value for key, value in section.body.items() if key not in ("capital", "currency")}
        work.save_section(FORECAST, earlier, section.revision)
    bridge = get_year_bridge(w.owner, w.id)
    assert (bridge.method, bridge.before) == (0, pytest.approx(w.first.final.var, rel=1e-9))
    assert bridge.losses > 0


def test_the_bridge_adds_up_under_a_dependence_that_cannot_take_this_years_risks(workshop):
    w = workshop
    w.play()
    frank = blending.CapitalMethod(dependence=Dependence(kind="frank-counts", theta=3.0))
    blending.set_method(w.owner, w.id, 0, frank)
    w.validate()
    new = next_year.start_next_year(w.owner, w.id, "Next")
    blending.set_method(w.owner, new, 1, blending.CapitalMethod())
    scenarios.add_scenario(w.owner, new, "Flood", "Damage", "", Scenario(20, 1e6, 3e6))
    bridge = get_year_bridge(w.owner, new)
    assert (bridge.losses, bridge.judgement > 0, bridge.method > 0) == (0, True, True)
    assert bridge.before + bridge.judgement + bridge.method == pytest.approx(bridge.after, rel=1e-12)
