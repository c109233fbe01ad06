"""A sitting: its votes are ordinary rounds, its door admits only by the facilitator, and its screen has no name."""

import io
import math
import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from pypdf import PdfReader

from elicitation.capital.analysis.result import compute_capital
from elicitation.errors import AccessDenied, InputError
from elicitation.panel.answers.figures import Figures
from elicitation.panel.delphi import Quantity, Term
from elicitation.panel.scenario import Scenario
from elicitation.panel.tail import ReturnLoss
from elicitation.reports.room.dots import clusters
from elicitation.reports.room.minutes_pdf import minutes_pdf
from elicitation.reports.room.scene import scene_html
from elicitation.study import studies, transfer
from elicitation.study.access import erasure, links, people
from elicitation.study.access.work import Role
from elicitation.study.data import scenarios
from elicitation.study.delphi import answers, boards, briefing, rounds
from elicitation.study.results import blending
from elicitation.study.room import door, minutes, screen, sittings
from elicitation.study.room.door import Knocked
from elicitation.study.room.minutes import Note, Presence
from tests.sitting import Sitting
from tests.workshop import WEIGHT, Workshop, synthetic_losses

EVENTS, COST = Quantity(Term.EVENTS), Quantity(Term.ANNUAL_LOSS)
FIRST, SECOND = [(4, 900_000), (10, 200_000), (8, 400_000)], [(7, 440_000), (8, 360_000), None]


@pytest.fixture
def sitting(workshop):
    return Sitting(workshop)


def record(w, study_id=None):
    study_id = study_id or w.id
    held = boards.get_board(w.owner, study_id).rounds
    named = [boards.named_answers(w.owner, study_id, one.id) for one in held]
    return [[replace(one, simulations=()) for one in answers] for answers in named], [bool(x.closed_at) for x in held]


@pytest.mark.parametrize("seed", range(3))
def test_a_sitting_leaves_the_record_that_the_same_answers_leave_in_ordinary_rounds(workshop, seed):
    rng = np.random.default_rng(seed)

    def figures():
        return [
            (int(rng.integers(3, 30)), 1e4 * int(rng.integers(9, 90))) if rng.random() < 0.8 else None for _ in "abc"
        ]

    votes = {int(cell): [figures() for _ in range(rng.integers(1, 4))] for cell in rng.permutation(2)}
    room, apart = Sitting(workshop), Workshop(workshop.owner, "Apart")
    for cell, own in votes.items():
        for given in own:
            room.vote(cell, given)
    room.do(sittings.end_sitting)
    for number in range(max(map(len, votes.values()))):
        apart.open()
        for cell, own in votes.items():
            for expert, given in enumerate(own[number] if number < len(own) else ()):
                if given:
                    apart.answer(expert, *given, "Argument", cell)
        apart.close()
    assert record(workshop) == record(apart)


def test_a_reveal_freezes_one_risk_and_leaves_the_others_open(sitting):
    w, first = sitting.w, sitting.question(0, 0).round.id
    sitting.vote(0, FIRST)
    with pytest.raises(InputError, match="Round 1 is closed"):
        answers.propose(w.experts[0], answers.Seat(w.id, w.experts[0].participant_id, first, w.cells[0]), Figures(1, 9))
    sitting.again()
    again, other = sitting.question(0, 0), sitting.question(0, 1)
    assert (again.round.number, again.outcome.feedback.frequency.median) == (2, 8)
    assert (other.round.number, other.is_open, other.outcome) == (1, True, None)
    with pytest.raises(InputError, match="closed"):
        answers.propose(
            w.experts[0], answers.Seat(w.id, w.experts[0].participant_id, again.round.id, w.cells[1]), Figures(1, 9)
        )
    with pytest.raises(InputError, match="outside the middle half"):
        sitting.answer(0, 0, 40, 400_000)
    with pytest.raises(InputError, match="A sitting is on"):
        rounds.close_round(w.owner, w.id, first)


def test_second_clicks_change_nothing(sitting):
    w = sitting.w
    sitting.vote(0, FIRST)
    sitting.again()
    before = w.everything_stored()
    sitting.do(sittings.start_sitting)
    sitting.do(sittings.reveal, w.cells[0], 1)
    sitting.do(sittings.vote_again, w.cells[0], 2)
    sitting.do(sittings.vote_again, w.cells[1], 2)
    sitting.put(0)
    assert w.everything_stored() == before


def test_the_screen_counts_and_then_shows_each_figure_sorted_apart(sitting):
    sitting.put(0)
    sitting.answer(0, 0, *FIRST[0])
    floor = sitting.scene.floor
    assert (floor.answered, floor.asked, floor.votes, floor.usual[EVENTS], len(floor.years)) == (1, 3, [], 6, 10)
    assert (sitting.desk.missing.not_started, sitting.desk.would_count) == (["Expert 2", "Expert 3"], 1)
    sitting.vote(0, FIRST)
    assert sitting.scene.floor.votes[0].dots == {EVENTS: (4, 8, 10), COST: (200_000, 400_000, 900_000)}
    sitting.vote(0, SECOND)
    assert [vote.dots[EVENTS] for vote in sitting.scene.floor.votes] == [(4, 8, 10), (7, 8, 8)]
    html = scene_html(sitting.scene, "")
    assert "The panel drew closer. Consensus is suggested." in html
    assert html.count('<b class="dot"') == 3 + 3  # the first vote has none


def test_with_two_answers_the_screen_is_given_neither(sitting):
    sitting.vote(0, [(4.25, 912_000), (10.75, 234_000), None], "Because")
    sitting.do(sittings.show_capital, True)
    given = repr(sitting.scene)
    assert [one for one in ("4.25", "10.75", "7.5", "912000", "234000", "573000", "Because") if one in given] == []
    assert sitting.scene.floor.capital is None
    assert "Fewer than three experts answered" in scene_html(sitting.scene, "")


def test_hidden_history_stays_off_the_screen_until_the_reveal(workshop):
    workshop.open(show_history=False)
    sitting = Sitting(workshop)
    sitting.put(0)
    assert (sitting.scene.floor.years, sitting.scene.floor.usual) == ([], {})
    sitting.vote(0, FIRST)
    assert sitting.scene.floor.usual[EVENTS] == 6


def test_no_name_and_no_markup_reaches_the_screen(workshop):
    w, said = workshop, "<img src=x.png> Zeq Vrang and Qwv Placeholder agree with Expert 2"
    named = [people.Profile("Zeq Vrang", Role.VIEWER), people.Profile("Qwv Placeholder", Role.FACILITATOR)]
    people.add_people(w.owner, w.id, named)
    study = studies.get_study(w.owner, w.id)
    studies.update_study(w.owner, w.id, study.revision, said, "EUR", study.period, study.level)
    briefing.save_situations(w.owner, w.id, w.cells[0], w.cell().revision, [briefing.Situation(said, said, said)])
    scenarios.add_scenario(w.owner, w.id, said, "External fraud", "", Scenario(20, 1e5, 5e5))
    sitting = Sitting(w)
    shown = [scene_html(sitting.scene, "")]
    for item in sitting.desk.agenda:
        sitting.do(sittings.put_risk, item.cell_id)
        shown.append(scene_html(sitting.scene, ""))
    sitting.vote(0, FIRST, said)
    shown.append(scene_html(sitting.scene, ""))
    assert sum("&lt;img src=x.png&gt; [a colleague] and [a colleague] agree with [a" in html for html in shown) == 4
    assert [word for word in ("Zeq", "Vrang", "Qwv", "Expert 2", "<img src=x") if word in "".join(shown)] == []


def test_the_order_of_the_arguments_does_not_give_a_hidden_name_away(sitting):
    sitting.put(0)
    for expert, last in enumerate("cab"):
        sitting.answer(expert, 0, *FIRST[expert], f"Expert {expert + 1} says {last}")
    sitting.reveal()
    assert re.findall(r"says (\w)", scene_html(sitting.scene, "")) == ["a", "b", "c"]


def test_capital_on_request_is_what_the_blend_then_gives(sitting):
    w = sitting.w
    sitting.vote(0, FIRST)
    sitting.do(sittings.show_capital, True)
    assert "No weight is validated" in sitting.scene.floor.capital
    w.validate_weights()
    sitting.vote(0, [(12, 900_000)] * 3)
    assert sitting.scene.floor.capital is None
    sitting.do(sittings.show_capital, True)
    move = sitting.scene.floor.capital
    # An independent figure: the blend's formulas by hand, and simulated years.
    logs, rng = np.log(synthetic_losses()["Internal fraud"]), np.random.default_rng(1)
    for number, (events, cost) in {1: (8, 400_000), 2: (12, 900_000)}.items():
        mu = WEIGHT * (math.log(cost / events) - logs.var() / 2) + (1 - WEIGHT) * logs.mean()
        counts = rng.poisson(WEIGHT * events + (1 - WEIGHT) * 6, 400_000)
        years = np.bincount(np.repeat(np.arange(len(counts)), counts), rng.lognormal(mu, logs.std(), counts.sum()))
        assert move.after[number] == pytest.approx(np.quantile(years, 0.999), rel=0.05)
    sitting.do(sittings.end_sitting)
    result = compute_capital(blending.get_draft(w.owner, w.id).model).to_dict()
    assert move.history == pytest.approx(result["historical"]["cells"][0]["var"], rel=1e-4)
    assert move.totals[1] == pytest.approx(result["blended"]["total"]["var"], rel=1e-4)
    assert move.totals[1] - move.totals[0] == pytest.approx(move.after[2] - move.after[1], rel=1e-3)


def test_a_phone_gets_in_only_once_admitted_and_for_the_sitting_alone(sitting):
    w, code, key, token = sitting.w, sitting.scene.code, sitting.desk.screen_key, sitting.knock(1)
    assert list(door.at_the_door(sitting.database, code.lower()).names.values()) == [f"Expert {i}" for i in (1, 2, 3)]
    with pytest.raises(AccessDenied):
        links.sign_in(sitting.database, token)
    with pytest.raises(InputError, match="not on the panel"):
        door.knock(sitting.database, code, w.evaluator.participant_id)
    (knock,) = sitting.desk.knocks
    assert door.at_the_door(sitting.database, code, token).knock == knock
    for _ in range(2):
        sitting.do(door.admit, [knock.id])
    assert (links.sign_in(sitting.database, token).name, sitting.scene.joined) == ("Expert 2", 1)
    sitting.do(sittings.end_sitting)
    with pytest.raises(AccessDenied, match="sitting is over"):
        links.sign_in(sitting.database, token)
    with pytest.raises(AccessDenied, match="code does not work"):
        door.at_the_door(sitting.database, code)
    with pytest.raises(AccessDenied, match="sitting is over"):
        screen.get_scene(sitting.database, key)
    assert links.sign_in(sitting.database, w.tokens[1]).name == "Expert 2"
    assert studies.get_study(w.owner, w.id).open_round == 1  # nothing was revealed


def test_of_two_phones_under_one_name_only_one_is_ever_in(sitting):
    wrong, right = sitting.knock(0), sitting.knock(0)
    first, second = sitting.desk.knocks
    assert (first.contested, second.contested, first.number != second.number) == (True, True, True)
    sitting.do(door.admit, [first.id, second.id])
    assert door.at_the_door(sitting.database, sitting.scene.code, right).knock.state is Knocked.REFUSED
    right = sitting.knock(0)
    sitting.do(door.admit, [sitting.desk.knocks[-1].id])
    with pytest.raises(AccessDenied):
        links.sign_in(sitting.database, wrong)
    assert (links.sign_in(sitting.database, right).name, sitting.scene.joined) == ("Expert 1", 1)
    sitting.do(door.turn_away, sitting.desk.knocks[0].id)
    with pytest.raises(AccessDenied):
        links.sign_in(sitting.database, right)
    assert sitting.scene.joined == 0


def test_replaced_keys_and_another_studys_phones_open_nothing(sitting):
    other, code, key = Sitting(Workshop(sitting.w.owner, "Other")), sitting.scene.code, sitting.desk.screen_key
    token = other.knock(0)
    sitting.do(door.admit, [other.desk.knocks[0].id])
    sitting.do(sittings.replace_keys)
    for opening, secret in ((door.at_the_door, code), (screen.get_scene, key), (links.sign_in, token)):
        with pytest.raises(AccessDenied):
            opening(sitting.database, secret)


def test_notes_from_two_devices_are_both_kept(sitting):
    cell, held = sitting.w.cells[0], sitting.desk.sitting_id
    for text, revision in (("Laptop", 0), ("Phone", 0), ("Phone", 0)):
        sitting.do(minutes.take_note, held, Note(cell, 1, text, revision))
    assert sitting.desk.notes == [Note(cell, 1, "Laptop\nPhone", 2)]
    sitting.do(minutes.take_note, held, Note(cell, 1, "Both", 2))
    assert sitting.desk.notes[0].text == "Both"


def hold_a_sitting(sitting):
    sitting.knock(0)
    sitting.do(door.admit, [sitting.desk.knocks[0].id])
    held, cell = sitting.desk.sitting_id, sitting.w.cells[0]
    sitting.vote(0, FIRST, "Controls are *weaker*")
    sitting.do(minutes.take_note, held, Note(cell, 1, "Expert 2 doubts the #new system", 0))
    sitting.vote(0, SECOND, "Persuaded")
    sitting.do(minutes.take_note, held, Note(cell, None, "Review in June", 0))
    sitting.do(sittings.end_sitting)


def test_the_minutes_say_who_took_part_and_put_no_name_on_anything_said(sitting):
    w = sitting.w
    with pytest.raises(InputError, match="No sitting has ended"):
        sitting.do(minutes.get_minutes)
    hold_a_sitting(sitting)
    copy = transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "Copy")
    assert record(w, copy) == record(w)
    for study_id in (w.id, copy):
        taken = minutes.get_minutes(w.owner, study_id)
        assert taken.took_part == [
            ("Expert 1", Presence.ROOM),
            ("Expert 2", Presence.LINK),
            ("Expert 3", Presence.LINK),
        ]
        pages = PdfReader(io.BytesIO(minutes_pdf(studies.get_study(w.owner, study_id), taken))).pages
        text = " ".join(" ".join(page.extract_text() for page in pages).split())
        expected = ["8 (6 to 9)", "8 (7.5 to 8)", "400,000 (300,000 to 650,000)", "400,000 (380,000 to 420,000)"]
        expected += ["Controls are *weaker*", "[a colleague] doubts the #new system", "Review in June", "Persuaded"]
        assert [one for one in [*expected, "this sitting: External fraud"] if one not in text] == []
        assert text.count("Expert 2") == 1


def test_an_erased_name_leaves_the_notes(sitting):
    hold_a_sitting(sitting)
    sitting.do(erasure.erase_person, sitting.w.experts[1].participant_id)
    (held,) = sitting.do(sittings.list_sittings)
    assert sitting.do(minutes.get_notes, held)[0].text == "[a colleague] doubts the #new system"
    assert "Expert 2" not in repr(sitting.do(minutes.get_minutes))


def test_dots_count_every_answer_and_never_overlap():
    rng = np.random.default_rng(3)
    for count in (3, 8, 25, 200):
        dots = clusters(sorted(rng.beta(4, 4, count).round(2)))
        assert sum(map(len, dots)) == count
        assert all(np.diff([np.mean(group) for group in dots]) >= 0.045 - 1e-9)


def test_a_stored_sitting_keeps_its_minutes(owner):
    study_id = transfer.import_study(owner, (Path(__file__).parent / "stored" / "format-6.zip").read_bytes())
    (risk,) = minutes.get_minutes(owner, study_id).risks
    assert (risk.notes, risk.agreed) == ({4: "Synthetic note"}, "Synthetic agreement")


def test_the_screen_and_the_minutes_say_where_the_fit_is_far_from_the_years(owner):
    losses = synthetic_losses()
    losses["Internal fraud"][0] = 50e6
    sitting = Sitting(Workshop(owner, losses=losses))
    caveat = f"The years averaged {losses['Internal fraud'].sum() / 1e7:.3g} million EUR, but the fit takes their worst"
    for cell, said in ((1, False), (0, True)):
        sitting.put(cell)
        html = " ".join(scene_html(sitting.scene, "").split())
        assert ("The years averaged" in html, caveat in html) == (said, said)
    sitting.vote(0, FIRST)
    sitting.do(sittings.end_sitting)
    pdf = minutes_pdf(sitting.do(studies.get_study), sitting.do(minutes.get_minutes))
    assert caveat in " ".join(PdfReader(io.BytesIO(pdf)).pages[0].extract_text().split())


def test_the_screen_says_what_was_carried_over_and_what_only_follows(workshop):
    workshop.open(return_periods=[50])
    workshop.say(0, Figures(6, 300_000), (ReturnLoss(50, 3e6),))
    sitting = Sitting(workshop)
    sitting.vote(0, [None, *FIRST[1:]])
    html = scene_html(sitting.scene, "")
    assert ("3 answers. " in html, "left blank follows" in html) == (True, True)
    sitting.vote(0, SECOND)
    html = scene_html(sitting.scene, "")
    assert ("3 answers, 1 of them carried over." in html, "left blank follows" in html) == (True, False)


def test_the_board_hides_a_name_in_an_argument_and_the_record_keeps_it(sitting):
    sitting.vote(0, FIRST, "As Expert 2 knows")
    board = sitting.do(boards.get_board)
    assert set(board.cells[0].outcome(1).arguments) == {"As [a colleague] knows"}
    assert "As Expert 2 knows" in {one.argument for one in sitting.do(boards.named_answers, board.rounds[0].id)}
