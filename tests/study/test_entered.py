"""Answers that are entered for an expert: the form's checks, the marks on the record, and what is never overwritten."""

import math

import pytest

from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.top_down import TopDown
from elicitation.panel.scenario import Scenario
from elicitation.panel.tail import ReturnLoss
from elicitation.reports.pack import panel_chapters
from elicitation.reports.panel.panel_tables import answers_table
from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.audit import trail
from elicitation.study.data import scenarios
from elicitation.study.delphi import answers, boards, entered, paper
from elicitation.study.delphi.entered import Consent, Effect, Written
from elicitation.study.delphi.tally import Medium, Status
from elicitation.study.results.dossier import get_dossier
from elicitation.units import Period


def entry(w, expert=0, cell=0, **texts):
    texts = {box.replace("tail_", "tail-"): str(text) for box, text in texts.items()}
    return Written(w.experts[expert].participant_id, w.cells[cell], w.rounds, texts)


def enter(w, *entries, **consent):
    """The preview must foretell the outcome, and store nothing."""
    stored = w.everything_stored()
    foretold = entered.preview(w.owner, w.id, entries, Consent(**consent))
    assert w.everything_stored() == stored
    assert entered.enter(w.owner, w.id, entries, Medium.PAPER, Consent(**consent)) == foretold
    return foretold


def named(w):
    return [one for one in boards.named_answers(w.owner, w.id, w.round_id) if one.status != Status.WAITING]


def entries_in_trail(w):
    return trail.audit_trail(w.owner, w.id, most=1)[0][0].number


def test_a_grid_is_one_entry_of_the_trail_and_a_second_time_none(workshop):
    w = workshop
    w.open()
    grid = [entry(w, i, events=4 + i, annual_loss="0,2m") for i in range(3)] + [entry(w, 0, 1, instead="pass")]
    before = entries_in_trail(w)
    assert [line.effect for line in enter(w, *grid, entry(w, 1, 1, events=" "))] == [Effect.NEW] * 4
    assert [line.effect for line in enter(w, *grid)] == [Effect.SAME] * 4
    assert entries_in_trail(w) == before + 1
    accepted = [one for one in named(w) if one.estimate]
    assert [(one.estimate.frequency.events, one.estimate.mean_annual_loss) for one in accepted] == [
        (4, 200_000),
        (5, 200_000),
        (6, 200_000),
    ]
    assert {(one.in_room, one.medium, one.simulations) for one in accepted} == {(True, Medium.PAPER, ())}


@pytest.mark.parametrize(
    ("texts", "answer", "tail"),
    [
        ({"instead": "as before"}, Figures(), ()),
        ({"events": 6, "annual_loss": "180k"}, Figures(), ()),  # history's own, to the three digits that are shown
        ({"events": 9}, Figures(9), ()),
        ({"typical_year": "45 000"}, Figures(typical_year=45_000), ()),
        (
            {"events": "7,5", "typical_loss": "EUR 20,000", "tail_50": "1.2m"},
            Figures(7.5, typical_loss=2e4),
            ((50, 1.2e6),),
        ),
        ({"instead": "As in history", "tail_10": "400k"}, Figures(), ((10, 4e5),)),
    ],
)
def test_it_comes_to_what_the_form_would_store(workshop, texts, answer, tail):
    w = workshop
    w.open(return_periods=[10, 50])
    enter(w, entry(w, 0, **texts))
    w.say(1, answer, [ReturnLoss(*one) for one in tail])
    assert w.question(0).accepted == w.question(1).accepted


@pytest.mark.parametrize(
    ("texts", "faults"),
    [
        (
            {"events": "many", "annual_loss": "lots"},
            [("typed-unreadable", "events"), ("typed-unreadable", "annual_loss")],
        ),
        ({"annual_loss": "45.000"}, [("amount-two-ways", "annual_loss")]),
        ({"annual_loss": "45000 USD"}, [("typed-in-other-currency", "annual_loss")]),
        ({"events": -1}, [("figure-negative", "events")]),
        ({"severe": 5}, [("box-not-asked", "severe")]),
        ({"instead": "maybe"}, [("instead-unreadable", "instead")]),
        ({"instead": "keep"}, [("entered-nothing-to-keep", "instead")]),
        ({"instead": "pass", "events": 4}, [("entered-two-ways", "events", "instead")]),
        ({"argument": "Why"}, [("entered-no-figures", "instead")]),
        ({"annual_loss": 1e5, "typical_year": 9e4}, [("costs-several", "annual_loss", "typical_year")]),
        ({"events": 0, "annual_loss": 5}, [("loss-without-events", "events", "annual_loss")]),
        ({"events": 5, "tail_10": "2m", "tail_50": "1m"}, [("tail-not-rising", "tail-10", "tail-50")]),
        ({"events": 5, "argument": "a" * 5001}, [("text-too-long", "argument")]),
    ],
)
def test_a_fault_is_named_by_its_box_and_the_rest_is_kept(workshop, texts, faults):
    w = workshop
    w.open(return_periods=[10, 50])
    *refused, kept = enter(w, entry(w, 0, **texts), entry(w, 1, events=5))
    assert [(line.reason.code, *line.blamed) for line in refused] == faults
    assert (kept.effect, [one.expert for one in named(w)]) == (Effect.NEW, ["Expert 2"])


def test_hidden_history_cannot_be_leant_on(workshop):
    w = workshop
    w.open(show_history=False)
    lines = enter(w, entry(w, 0, instead="as before"), entry(w, 1, events=5), entry(w, 2, annual_loss=1e5))
    assert [line.reason.code for line in lines] == ["entered-no-history", "cost-missing", "events-missing"]


def test_a_far_off_answer_waits_for_the_experts_word_or_the_facilitators(workshop):
    w = workshop
    w.open()
    far = [entry(w, 0, annual_loss="9m"), entry(w, 1, annual_loss="9m", meant="yes")]
    assert [line.effect for line in enter(w, *far)] == [Effect.HELD, Effect.NEW]
    assert [line.effect for line in enter(w, *far, far=True)] == [Effect.NEW, Effect.SAME]


def test_a_later_round_wants_an_argument_and_takes_keep_pass_and_withdraw(workshop):
    w = workshop
    w.play()
    w.open()
    (line,) = enter(w, entry(w, 1, events=20, annual_loss=4e5))
    assert (line.reason.code, line.blamed) == ("entered-argument-needed", ("argument",))
    assert 'middle half on "Events per year", and' in line.reason
    assert enter(w, entry(w, 1, instead="as before"))[0].reason.code == "entered-before-what"
    said = [entry(w, i, instead=word) for i, word in enumerate(("Keep", "Pass", "Withdraw"))]
    assert [line.effect for line in enter(w, *said)] == [Effect.NEW] * 3
    assert [line.effect for line in enter(w, *said)] == [Effect.SAME] * 3
    kept, passed, withdrawn = named(w)
    # It was reviewed in round 1, and its argument stands.
    assert (kept.answer, kept.argument, kept.in_room, kept.medium) == (Figures(4, 200_000), "Argument C", True, None)
    assert (kept.carried_over, passed.carried_over, withdrawn.status) == (False, True, Status.DECLINED)


def test_an_answer_from_the_app_is_replaced_only_on_request(workshop):
    w = workshop
    w.open()
    w.answer(0, 4, 200_000)
    assert enter(w, entry(w, events=4, annual_loss=2e5))[0].effect is Effect.SAME
    assert enter(w, entry(w, events=5, annual_loss=2e5))[0].effect is Effect.HELD
    assert (named(w)[0].answer, named(w)[0].medium) == (Figures(4, 2e5), None)
    assert enter(w, entry(w, events=5, annual_loss=2e5), replace=True)[0].effect is Effect.REPLACES
    assert enter(w, entry(w, events=7, annual_loss=2e5))[0].effect is Effect.REPLACES  # a slip in typing it in
    w.answer(0, 8, 200_000)
    assert (named(w)[0].in_room, named(w)[0].medium) == (False, None)


def test_a_review_that_was_under_way_ends(workshop):
    w = workshop
    w.open()
    answers.propose(w.experts[0], w.seat(0), Figures(3, 1e5))
    enter(w, entry(w, events=5))
    assert (w.question().review, w.question().accepted.answer) == (None, Figures(5))


def test_a_scenario_takes_its_three_figures(workshop):
    w = workshop
    w.cells.append(scenarios.add_scenario(w.owner, w.id, "Flood", "Internal fraud", "", Scenario(20, 1e6, 4e6)))
    w.open()
    (line,) = enter(w, entry(w, 0, 2, once_in_years=10, severe="5m"))
    sigma = math.log(5) / 1.6448536269514722
    assert line.given.estimate.mean_annual_loss == pytest.approx(1e6 * math.exp(sigma**2 / 2) / 10)


def test_a_business_line_has_one_percentage(workshop):
    w = workshop
    w.open(activity={"Retail banking": 2e7})
    lines = enter(w, entry(w, 0, 0, percentage="1.5%"), entry(w, 0, 1, percentage=2))
    assert [line.reason.code for line in lines] == ["entered-percentages-differ"] * 2
    lines = enter(w, entry(w, 0, 0, percentage="1.5%"), entry(w, 0, 1, events=25, percentage="1,5"))
    assert [line.given.answer for line in lines] == [TopDown(6, 1.5), TopDown(25, 1.5)]
    assert sum(one.estimate.mean_annual_loss for one in named(w)) == pytest.approx(300_000)
    assert enter(w, entry(w, 0, 0, percentage=2))[0].effect is Effect.REFUSED
    assert {line.effect for line in enter(w, *(entry(w, 0, i, percentage=2) for i in (0, 1)))} == {Effect.REPLACES}


def test_assignments_calibration_and_closing_hold_as_in_the_form(workshop):
    w = workshop
    person = next(one for one in people.list_people(w.owner, w.id) if one.name == "Expert 1")
    people.update_person(
        w.owner, w.id, person.id, person.revision, people.Profile("Expert 1", Role.EXPERT, cells=(w.cells[1],))
    )
    people.remove_person(w.owner, w.id, w.experts[2].participant_id)
    w.set_questions([3])
    w.open()
    codes = [line.reason.code for line in enter(w, *(entry(w, i, events=5) for i in range(3)))]
    assert codes == ["entered-not-assigned", "entered-before-calibration", "entered-no-expert"]
    assert paper.get_grid(w.owner, w.id).rows == []
    w.take_questions(1, [(1, 2, 4)])
    w.close()
    assert enter(w, entry(w, 1, events=5))[0].reason.code == "entered-round-closed"


def test_the_grid_keeps_what_is_typed_until_it_is_saved_and_for_its_round_alone(workshop):
    w = workshop
    w.open()
    seats = [(w.experts[0].participant_id, cell, 1) for cell in w.cells]
    before = entries_in_trail(w)
    paper.keep_typed(
        w.owner, w.id, {seats[0]: {"events": "5"}, seats[1]: {"events": "x"}, (999, 999, 1): {"events": "1"}}
    )
    paper.keep_typed(w.owner, w.id, {seats[0]: {"argument": "Why"}})

    def typed():
        return [row.entry for row in paper.get_grid(w.owner, w.id).rows if row.entry.texts]

    assert [one.texts for one in typed()] == [{"events": "5", "argument": "Why"}, {"events": "x"}]
    assert (entries_in_trail(w), w.question().draft.widgets) == (before, {})
    enter(w, *typed())
    assert [one.texts for one in typed()] == [{"events": "x"}]
    w.close()
    w.open()
    assert typed() == []


def test_every_listing_says_how_such_answers_came(workshop):
    w = workshop
    w.open()
    w.answer(0, 4, 200_000)
    enter(w, entry(w, 1, events=5), entry(w, 2, events=7))
    table = answers_table(named(w), Period.YEAR, "EUR")
    marks = "Accepted, entered for the expert, on paper, not reviewed by simulation"
    assert [row[2] for row in table.rows] == ["Accepted", marks, marks]
    assert table.note == "2 answers were not reviewed by simulation."
    w.close()
    w.open()
    w.answer(1, 5, 150_000, "Argument A")
    w.close()
    *_, table = panel_chapters.round_parts(get_dossier(w.owner, w.id))
    assert table.rows == [("Internal fraud", 1, 3, 2, 2), ("Internal fraud", 2, 3, 1, 1)]
    assert table.note.startswith("Of the 6 answers in all rounds, 3 came on paper or on a sheet")
