"""A new history whose risks are not those that the experts answered for."""

import datetime as dt
from dataclasses import replace

import pytest

from elicitation import limits
from elicitation.capital.model.appetite import Appetite
from elicitation.errors import InputError
from elicitation.losses.options import ReadOptions
from elicitation.losses.window import Window
from elicitation.panel.answers.top_down import TopDown
from elicitation.study.access import people
from elicitation.study.access.work import changing
from elicitation.study.audit import actions, trail
from elicitation.study.data import cells, histories, scenarios
from elicitation.study.data.basis import Basis
from elicitation.study.data.orphans import ACCEPT, FOLD, Fate
from elicitation.study.delphi import rounds
from elicitation.study.results import blending, caps, management, next_year, versions
from elicitation.study.storage.schema import CellRow
from elicitation.taxonomy import CellKey
from tests.study.evidence import evidence
from tests.workshop import WINDOW, losses_csv, read

RETAIL, COMMERCIAL = "Retail banking", "Commercial banking"
FRAUD = CellKey("Internal fraud")
on_sqlite = pytest.mark.parametrize("location", ["sqlite"], indirect=True)


def register(line=lambda i: "", category=lambda i, name: name, times=1):
    """The workshop's losses under other labels. The first 60 are the internal frauds."""
    rows = [text.split(",") for text in losses_csv().decode().replace('"', "").splitlines()[1:]]
    listed = [f"{day},{line(i)},{category(i, name)},{float(x) * times}" for i, (day, _, name, x) in enumerate(rows)]
    return "\n".join(["Date,Business line,Category,Amount", *listed])


def two_lines(i):
    return (RETAIL, COMMERCIAL)[i % 2]


def save(w, text, fate=None, mode="replace", window=WINDOW, replaces=None):
    replaces = replaces or histories.get_history(w.owner, w.id).id
    fates = fate and {w.cells[0]: fate}
    histories.save_history(w.owner, w.id, "new.csv", read(text), ReadOptions(), window, mode, replaces, fates)


def orphans(w, text):
    return histories.get_orphans(w.owner, w.id, read(text).losses)


def draft(w):
    return blending.get_draft(w.owner, w.id)


def in_use(w):
    return {view.cell.key: (view.cell.fit.count, view.answers) for view in draft(w).panel}


@pytest.fixture
def plain(workshop):
    """Two risks with no business line, and no round yet."""
    save(workshop, register())
    workshop.cells = [cell.id for cell in cells.list_cells(workshop.owner, workshop.id)]
    return workshop


@pytest.fixture
def asked(plain):
    """The experts have answered for internal fraud alone."""
    plain.play()
    plain.validate_weights()
    rounds.conclude_rounds(plain.owner, plain.id, plain.round_id)
    return plain


@on_sqlite
def test_nothing_is_saved_without_a_decision_or_with_a_dishonest_one(asked):
    before = asked.everything_stored()
    with pytest.raises(InputError, match="answered for Internal fraud, and this history parts it"):
        save(asked, register(two_lines))
    with pytest.raises(InputError, match="other losses than they were about"):
        save(asked, register(two_lines), Fate("carry", CellKey("Internal fraud", RETAIL)))
    assert asked.everything_stored() == before


@on_sqlite
@pytest.mark.parametrize(
    ("text", "kinds"),
    [
        (register(), None),
        (register(category=lambda i, name: "Theft" if i > 200 else name), None),
        (register(two_lines), ["fold", "accept"]),
        (register(two_lines, times=1.1), ["fold", "accept"]),
        (register(lambda i: RETAIL), ["carry", "fold", "accept"]),
        (register(lambda i: RETAIL if i else COMMERCIAL), ["fold", "carry", "accept"]),
        (register(lambda i: RETAIL if i > 5 else ""), ["fold", "accept"]),
        (register(category=lambda i, name: "Staff" if i < 60 else name), ["carry", "fold", "accept"]),
        (register(category=lambda i, name: "Staff" if i < 30 else name), ["fold", "accept"]),
        (register(category=lambda i, name: "Staff" if i < 60 else name, times=1.1), ["accept", "carry"]),
        (register(category=lambda i, name: "Fraud"), ["accept"]),
        (register(category=lambda i, name: "External fraud"), ["accept"]),
    ],
    ids=[
        "same",
        "other",
        "lines",
        "restated",
        "one-line",
        "stray-line",
        "some-lines",
        "renamed",
        "halved",
        "unknown",
        "pooled",
        "absorbed",
    ],
)
def test_answers_are_offered_only_to_the_same_losses(asked, text, kinds):
    assert [[fate.kind for fate in one.fates] for one in orphans(asked, text)] == ([kinds] if kinds else [])


@pytest.mark.parametrize("mode", ["replace", "overlay", "extend"])
def test_folding_keeps_the_risk_and_next_years_file_is_folded_too(asked, mode):
    before, text, seen = draft(asked).model.cells[0], register(lambda i: two_lines(i) if i < 60 else ""), 2
    save(asked, text + "\n2024-01-01,Agency services,Internal fraud,7\n", FOLD, mode)
    save(asked, text + "\n2024-01-01,Agency services,Internal fraud,7\n", FOLD, mode, replaces=seen)  # a second click
    assert (in_use(asked), draft(asked).obstacles) == ({FRAUD: (61, 3), CellKey("External fraud"): (200, 0)}, [])
    assert draft(asked).model.cells[0].judgement.estimate == before.judgement.estimate
    merges = histories.get_history(asked.owner, asked.id).options.merge
    assert len(read(text, merge=merges).losses.cells[FRAUD]) == 60


def test_accepting_leaves_no_ghost_and_the_answers_return_with_their_losses(asked):
    before = draft(asked).model.cells
    save(asked, register(two_lines), ACCEPT)
    assert (sorted(in_use(asked).values()), draft(asked).obstacles) == ([(30, 0), (30, 0), (100, 0), (100, 0)], [])
    codes = [getattr(warning, "code", "") for warning in draft(asked).model.warnings]
    assert ("answers-without-losses" in codes, "left-out" in codes) == (True, False)
    save(asked, register())
    assert draft(asked).model.cells == before


def test_answers_about_a_whole_risk_do_not_count_for_what_is_left_of_it(asked):
    def outdated():
        return "answers-before-split" in [getattr(warning, "code", "") for warning in draft(asked).model.warnings]

    halved, before = register(category=lambda i, name: "Staff" if i < 30 else name), draft(asked).model.cells
    save(asked, halved, ACCEPT)
    assert (in_use(asked)[FRAUD], outdated()) == ((30, 0), True)
    save(asked, register())
    assert (draft(asked).model.cells, outdated()) == (before, False)
    save(asked, halved, ACCEPT)
    asked.open()
    asked.answer(0, 3, 90_000, "Why")
    asked.close()
    assert (in_use(asked)[FRAUD], outdated()) == ((30, 1), False)


@pytest.mark.slow
@on_sqlite
def test_new_risks_go_to_the_old_ones_experts_and_keep_its_scenario_apart(plain):
    w, expert = plain, people.list_people(plain.owner, plain.id)[2]
    people.update_person(w.owner, w.id, expert.id, 1, replace(expert.profile, cells=(w.cells[0],)))
    scenarios.set_apart(w.owner, w.id, w.cells[0], 60, 1, 3, "A one-off")
    w.play()
    save(w, register(two_lines), ACCEPT)
    profile = people.list_people(w.owner, w.id)[2].profile
    own = [cell for cell in cells.list_cells(w.owner, w.id) if cell.fit and profile.answers_for(cell)]
    assert sorted((cell.key.category, cell.fit.count) for cell in own) == [(FRAUD.category, 29), (FRAUD.category, 30)]
    w.cells[0] = own[0].id
    w.play()
    w.validate()
    following_year = cells.list_cells(w.owner, next_year.start_next_year(w.owner, w.id, "Next"))
    assert [cell.name for cell in following_year if not cell.model] == []


@pytest.mark.slow
def test_carrying_over_moves_all_that_is_keyed_by_the_risk_and_no_validated_version(workshop):
    w, expert = workshop, people.list_people(workshop.owner, workshop.id)[2]
    old, new = CellKey("Internal fraud", RETAIL), CellKey("Internal fraud", COMMERCIAL)
    people.update_person(w.owner, w.id, expert.id, 1, replace(expert.profile, lines=(RETAIL,)))
    caps.set_law_cap(w.owner, w.id, w.cells[0], 1, 5e7, "Synthetic")
    appetite = Appetite(amount=9e6, limits={old.name: 4e6}, tolerances={RETAIL: 8e6})
    management.save_appetite(w.owner, w.id, 0, appetite)
    w.open(activity={RETAIL: 4e7})
    for i in range(3):
        w.answer(i, 5 + i, 1 + i, "Why", kind=TopDown)
    w.answer(0, 20, 1, "Why", cell=1, kind=TopDown)
    w.close()
    w.validate()
    signed, before = evidence(w.owner, w.id, 1), draft(w).model.cells
    versions.reopen(w.owner, w.id, "The line has another name")
    file = read(register(lambda i: COMMERCIAL))
    fates = {one.cell_id: one.fates[0] for one in histories.get_orphans(w.owner, w.id, file.losses)}
    histories.save_history(w.owner, w.id, "new.csv", file, ReadOptions(), WINDOW, "replace", 1, fates)
    after = draft(w)
    assert [(x.severity, x.frequency, x.judgement) for x in after.model.cells] == [
        (x.severity, x.frequency, x.judgement) for x in before
    ]
    assert (w.cell().key, w.cell().law_cap, after.obstacles) == (new, 5e7, [])
    assert management.get_management(w.owner, w.id).appetite == Appetite(
        amount=9e6, limits={new.name: 4e6}, tolerances={COMMERCIAL: 8e6}
    )
    note = f"{new.name} takes the answers that the experts gave for {old.name}."
    assert note in after.model.warnings
    assert trail.audit_trail(w.owner, w.id)[0][2].action == actions.ANSWERS_CARRIED_OVER
    assert evidence(w.owner, w.id, 1) == signed
    assert versions.get_result(w.owner, w.id, 1).capital.model.appetite == appetite
    w.open()
    w.close()
    assert (in_use(w)[new], note in draft(w).model.warnings) == ((60, 3), False)


@on_sqlite
def test_a_percentage_keeps_its_amount_in_a_line_of_another_size(workshop):
    w = workshop
    save(w, register(lambda i: RETAIL if i < 60 else COMMERCIAL))
    w.open(activity={RETAIL: 4e7, COMMERCIAL: 1e7})
    w.answer(0, 5, 2, "Why", kind=TopDown)
    w.close()
    save(w, register(lambda i: COMMERCIAL), Fate("carry", CellKey("Internal fraud", COMMERCIAL)))
    assert draft(w).panel[0].estimate.mean_annual_loss == pytest.approx(0.02 * 4e7)


@on_sqlite
def test_one_new_risk_cannot_take_two_risks_answers(plain):
    plain.open()
    plain.answer(0, 4, 200_000)
    plain.answer(0, 20, 90_000, cell=1)
    file = read(register(category=lambda i, name: "Fraud", times=1.1))
    fates = dict.fromkeys(plain.cells, Fate("carry", CellKey("Fraud")))
    with pytest.raises(InputError, match="one risk only"):
        histories.save_history(plain.owner, plain.id, "a", file, ReadOptions(), WINDOW, "replace", 2, fates)


@on_sqlite
def test_next_years_losses_with_lines_are_not_added_beside_their_category_unasked(asked):
    text = f"Date,Business line,Category,Amount\n2025-03-01,{RETAIL},Internal fraud,900"
    window = Window(WINDOW.start, dt.date(2025, 12, 31))
    with pytest.raises(InputError, match="answered for Internal fraud"):
        save(asked, text, None, "extend", window)
    save(asked, text, FOLD, "extend", window)
    assert in_use(asked)[FRAUD] == (61, 3)


@on_sqlite
@pytest.mark.parametrize(
    ("line", "fate"), [(two_lines, FOLD), (lambda i: RETAIL, Fate("carry", CellKey("Internal fraud", RETAIL)))]
)
def test_the_same_file_mends_a_ghost_that_an_earlier_release_left(asked, line, fate):
    save(asked, register(line), ACCEPT)
    with changing(asked.owner, asked.id, actions.MODEL_CHOSEN) as work:
        work.row(CellRow, asked.cells[0]).basis = Basis.HISTORY.value
    assert "it has no losses" in draft(asked).obstacles[0]
    save(asked, register(line), fate, "extend")
    assert (in_use(asked)[fate.risk or FRAUD], draft(asked).obstacles) == ((60, 3), [])


@on_sqlite
def test_a_risk_with_a_chosen_law_and_no_answers_needs_no_decision(plain):
    cells.choose_model(plain.owner, plain.id, plain.cells[0], 1, Basis.HISTORY, severity_law="weibull")
    save(plain, register(two_lines))
    cells.confirm_fits(plain.owner, plain.id)
    assert (plain.cell().basis, len(in_use(plain))) == (Basis.LEFT_OUT, 4)


@on_sqlite
def test_the_room_for_risks_counts_those_that_stay_beside_the_history(asked, monkeypatch):
    losses = read(register(two_lines)).losses
    monkeypatch.setattr(limits, "CELLS", 4)
    histories.check_room(asked.owner, asked.id, losses, carried=asked.cells[:1])
    with pytest.raises(InputError, match="That makes 5 risks"):
        histories.check_room(asked.owner, asked.id, losses)
