"""Renaming a risk changes its name and nothing else. Merging after a round sets its answers aside."""

import datetime as dt
import gzip

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.dependence import Dependence
from elicitation.errors import Conflict, InputError
from elicitation.losses.loss_table import packed_under
from elicitation.losses.options import ReadOptions
from elicitation.losses.window import Window
from elicitation.panel.answers.top_down import TopDown
from elicitation.panel.scenario import Scenario
from elicitation.study import transfer
from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.audit import trail
from elicitation.study.audit.verification import verify_study
from elicitation.study.data import cells, histories, merging, scenarios, sources
from elicitation.study.data.renamings import Renaming, as_renamed, former_names, renamed
from elicitation.study.delphi import boards, briefing
from elicitation.study.renaming import NameTaken, rename_risk
from elicitation.study.results import blending, caps, dossier, management, next_year, versions
from elicitation.taxonomy import CellKey
from tests.workshop import WINDOW, Workshop, losses_csv, read, synthetic_losses

RETAIL = "Retail banking"
INTERNAL, EXTERNAL, STAFF = (CellKey(name, RETAIL) for name in ("Internal fraud", "External fraud", "Staff fraud"))


def keys(w, study_id=None):
    return {cell.id: cell.key for cell in cells.list_cells(w.owner, study_id or w.id)}


def rename(w, new, position=0, everywhere=False):
    rename_risk(w.owner, w.id, w.cells[position], w.cell(position).key, new, everywhere)


def figures(w):
    """By the risk's id, so that no name is in them."""
    ids = {key: i for i, key in keys(w).items()}
    return [
        {ids[cell.key]: (cell.var, cell.es) for cell in capital.cells}
        | {"total": pytest.approx(capital.var, rel=1e-12)}
        for capital in versions.get_result(w.owner, w.id).capital.capitals
    ]


def assigned(w, **to):
    (new,) = people.add_people(w.owner, w.id, [people.Profile("Expert 4", Role.EXPERT, **to)])
    return lambda: next(one.profile for one in people.list_people(w.owner, w.id) if one.id == new)


def uploaded(w, content, study_id=None):
    """As the page reads it."""
    stored = histories.get_history(w.owner, study_id or w.id)
    return as_renamed(read(content), stored.options, stored.renamings, stored.losses.cells)


def test_a_renamed_risk_keeps_all_that_it_had(workshop):
    w, owner = workshop, workshop.owner
    w.play()
    w.validate_weights()
    blending.set_weights(owner, w.id, w.cells[0], w.cell().revision, (0.3, 0.6), "Less trust")
    caps.set_cap(owner, w.id, w.cells[0], w.cell().revision, 100_000, "Insured")
    caps.set_law_cap(owner, w.id, w.cells[0], w.cell().revision, 2e6, "Vault")
    scenarios.set_apart(owner, w.id, w.cells[0], 60, 1, 3, "One of a kind")
    management.save_appetite(owner, w.id, 0, Appetite(amount=9e6, limits={str(INTERNAL.name): 4e6}))
    sources.add_source(owner, w.id, "Peers", read(losses_csv()), 0, 1)
    w.answer_findings()
    story = briefing.get_briefing(owner, w.id).risks[0].situations
    before, answered, result = figures(w), [one.answer for one in w.findings()], versions.get_result(owner, w.id)
    assert "Argument A" in answered
    rename(w, STAFF)
    assert sorted(key[:2] for key in keys(w).values()) == [EXTERNAL[:2], STAFF[:2], STAFF[:2]]
    assert (figures(w), [one.answer for one in w.findings()]) == (before, answered)
    warnings = [text.replace("Internal fraud", "Staff fraud") for text in result.capital.warnings]
    assert sorted(versions.get_result(owner, w.id).capital.warnings) == sorted(warnings)
    assert (w.cell().law_cap, w.cell().cap) == (2e6, 100_000)
    assert management.get_management(owner, w.id).appetite.limits == {STAFF.name: 4e6}
    assert next(x for x in briefing.get_briefing(owner, w.id).risks if x.cell_id == w.cells[0]).situations == story
    assert len(sources.list_sources(owner, w.id)[0].source.sample_for(STAFF)) == 60
    (entry,) = [one for one in trail.audit_trail(owner, w.id)[0] if one.action == "Renamed a risk"]
    assert entry.reason == '"Internal fraud (Retail banking)" is now "Staff fraud (Retail banking)".'


@pytest.mark.parametrize("everywhere", [False, True])
def test_a_new_line_keeps_its_experts_and_their_top_down_answers(workshop, everywhere):
    w, profile = workshop, assigned(workshop, lines=(RETAIL,))
    management.save_appetite(w.owner, w.id, 0, Appetite(amount=9e6, tolerances={RETAIL: 8e6}))
    w.open(activity={RETAIL: 1e8})
    for expert in range(3):
        w.say(expert, TopDown(6, 0.01))
    w.close()
    w.validate_weights()
    before = figures(w)
    rename(w, INTERNAL._replace(business_line="Branches"), everywhere=everywhere)
    line = "Branches" if everywhere else RETAIL
    assert (figures(w), w.cell(1).key.business_line) == (before, line)
    assert (profile().lines, profile().cells) == ((line,), () if everywhere else (w.cells[0],))
    assert management.get_management(w.owner, w.id).appetite.tolerances == {line: 8e6}


def test_a_correlation_stays_with_its_pair(owner):
    w = Workshop(owner, losses=synthetic_losses() | {"Theft": np.arange(1.0, 20)})
    dependence = Dependence(kind="gaussian", correlation=[[1, 0.1, 0.2], [0.1, 1, 0.3], [0.2, 0.3, 1]])
    blending.set_method(owner, w.id, 0, blending.CapitalMethod(dependence=dependence))
    rename(w, CellKey("Zero days", RETAIL))
    assert blending.get_draft(owner, w.id).model.dependence.correlation == [[1, 0.3, 0.1], [0.3, 1, 0.2], [0.1, 0.2, 1]]


def test_a_scenario_gets_another_title(workshop):
    w = workshop
    flood = scenarios.add_scenario(w.owner, w.id, "Flod", "ET5", "", Scenario(20, 1e5, 5e5))
    history, old = histories.get_history(w.owner, w.id).id, keys(w)[flood]
    with pytest.raises(InputError, match="scenario's name is missing"):
        rename_risk(w.owner, w.id, flood, old, old._replace(scenario=" "))
    rename_risk(w.owner, w.id, flood, old, CellKey("DPA", "", " Flood "))
    assert keys(w)[flood] == CellKey("Damage to physical assets", "", "Flood")
    assert histories.get_history(w.owner, w.id).id == history


def test_a_refusal_changes_nothing(workshop):
    w = workshop
    for _ in range(2):  # a second click
        rename_risk(w.owner, w.id, w.cells[0], INTERNAL, STAFF)
    before = w.everything_stored()
    with pytest.raises(NameTaken) as taken:
        rename(w, CellKey("staff  FRAUD", RETAIL), 1)
    assert (taken.value.source, taken.value.target) == (w.cells[1], w.cells[0])
    with pytest.raises(InputError, match=r'labels "Internal fraud .* count under Staff fraud'):
        rename(w, INTERNAL, 1)
    with pytest.raises(Conflict):
        rename_risk(w.owner, w.id, w.cells[0], INTERNAL, CellKey("Other"))
    with pytest.raises(InputError, match="category is missing"):
        rename(w, CellKey(" ", RETAIL))
    assert w.everything_stored() == before
    rename(w, INTERNAL)
    assert list(keys(w).values()) == [INTERNAL, EXTERNAL]


def test_a_later_file_may_have_the_old_labels_or_the_new(owner):
    old = synthetic_losses() | {"Theft": np.array([5.0, 9.0]), "Arson": np.array([7.0])}
    w = Workshop(owner, losses=old)
    ids = {key.category: i for i, key in keys(w).items()}
    rename_risk(owner, w.id, ids["Arson"], CellKey("Arson", RETAIL), CellKey("Fire", RETAIL))
    merging.merge_cells(owner, w.id, {ids["Theft"]: w.cells[0], ids["Arson"]: w.cells[0]})
    rename(w, STAFF)
    rename(w, STAFF._replace(business_line="Branches"), everywhere=True)
    wanted = {CellKey("Staff fraud", "Branches"): 63, CellKey("External fraud", "Branches"): 200}
    newer = losses_csv(old).replace(b"Internal", b"Staff").replace(b"Arson", b"FIRE")
    for content in (losses_csv(old), newer, newer.replace(RETAIL.encode(), b"Branches").replace(b"FIRE", b"Fire")):
        assert {key: len(own) for key, own in uploaded(w, content).losses.cells.items()} == wanted
    novel = uploaded(w, losses_csv({"Cyber": [1.0]}))
    assert list(novel.losses.cells) == [CellKey("Cyber", "Branches")]
    assert 'The file has "Cyber (Retail banking)", which this study calls "Cyber (Branches)".' in novel.warnings


@pytest.mark.slow
def test_a_version_stays_as_it_was_signed_and_withholds_what_it_did(workshop):
    w, owner = workshop, workshop.owner
    w.play(((4, 200_000), (8, 400_000)))
    management.save_appetite(owner, w.id, 0, Appetite(amount=9e6, limits={str(INTERNAL.name): 4e6}))
    w.validate()
    with pytest.raises(InputError, match="frozen"):
        rename(w, STAFF)
    signed = versions.get_result(owner, w.id, 1).capital.to_dict()
    versions.reopen(owner, w.id, "A better name")
    rename(w, STAFF)
    assert versions.get_result(owner, w.id, 1).capital.to_dict() == signed
    for shown in (versions.get_result(w.viewer, w.id), dossier.get_showing(owner, w.id, 1).result):
        assert shown.capital.model.withheld == {INTERNAL}
    copy = transfer.import_study(owner, transfer.export_study(owner, w.id), "Copy")
    assert verify_study(owner, copy).faults == []
    assert STAFF in uploaded(w, losses_csv(), copy).losses.cells


@pytest.mark.slow
def test_next_year_follows_both_years_renamings(workshop):
    w, owner = workshop, workshop.owner
    rename(w, STAFF)
    w.play()
    w.validate()
    later = next_year.start_next_year(owner, w.id, "Next")
    first, second = (next(i for i, key in keys(w, later).items() if key == one) for one in (STAFF, EXTERNAL))
    rename_risk(owner, later, first, STAFF, CellKey("Insiders", RETAIL))
    rows = "".join(f"2025-03-{day:02},Retail banking,Internal fraud,200000\n" for day in range(1, 21))
    file = uploaded(w, "Date,Business line,Category,Amount\n" + rows, later)
    window, before = Window(WINDOW.start, dt.date(2025, 12, 31)), histories.get_history(owner, later).id
    histories.save_history(owner, later, "new.csv", file, ReadOptions(), window, "extend", before)
    looked = next_year.get_look_back(owner, later)
    assert {one.cell.key.category: one.total for one in looked.outcomes} == {"Insiders": 4e6, "External fraud": 0}
    assert ([one.forecasts for one in looked.records], looked.warnings) == ([1, 1, 1], [])
    merging.merge_cells(owner, later, {second: first})
    looked = next_year.get_look_back(owner, later)
    assert (looked.outcomes, [one.code for one in looked.warnings]) == ([], ["merged-since-forecast"] * 2)


def test_a_merge_after_a_round_sets_the_answers_aside_until_it_is_undone(workshop):
    w, owner, profile = workshop, workshop.owner, assigned(workshop, cells=(workshop.cells[1],))
    w.play()
    w.validate_weights()
    before, into = figures(w), {w.cells[1]: w.cells[0]}
    with pytest.raises(InputError, match="would set their answers aside"):
        merging.merge_cells(owner, w.id, into)
    merging.merge_cells(owner, w.id, into, ask_again=True)
    (merged,) = blending.get_draft(owner, w.id).model.cells
    assert (merged.frequency.mean, merged.judgement, profile().answers_for(w.cell())) == (26, None, True)
    assert len(boards.named_answers(owner, w.id, w.round_id)) >= 3
    merging.undo_merge(owner, w.id, histories.get_history(owner, w.id).id)
    assert figures(w) == before
    merging.merge_cells(owner, w.id, into, ask_again=True)
    w.play(((20, 1e6), (30, 2e6), (40, 3e6)))
    assert blending.get_draft(owner, w.id).model.cells[0].judgement.estimate.mean_annual_loss == 2e6
    assert not merging.can_undo(owner, w.id)
    with pytest.raises(InputError, match="has gone on"):
        merging.undo_merge(owner, w.id, histories.get_history(owner, w.id).id)


@given(st.lists(st.floats(1e-3, 1e12), min_size=1), st.sampled_from(["NA", 'a, "b"', "007", "é"]))
def test_relabelling_touches_no_amount(amounts, label):
    def packed(category):
        rows = "".join(f"{i},,2020-01-01,{category},,{amount!r}\n" for i, amount in enumerate(amounts))
        return "row,event_id,date,category,business_line,amount\n" + rows

    moved = packed_under(gzip.compress(packed("A").encode()), {CellKey("A"): CellKey(label)})
    assert gzip.decompress(moved).decode() == packed('"a, ""b"""' if "," in label else label)


@given(st.lists(st.tuples(st.integers(0, 2), st.booleans())))
def test_every_name_that_a_risk_has_had_leads_to_its_last(steps):
    had, made = [[CellKey(str(i))] for i in range(3)], []
    for number, (risk, back) in enumerate(steps):
        new = had[risk][0] if back else CellKey(f"Name {number}")
        made.append(Renaming({had[risk][-1]: new}))
        had[risk].append(new)
    for *earlier, last in had:
        assert {renamed(key, made) for key in (*earlier, last)} == {last}
        assert former_names(made).get(last, []) == earlier[::-1]
