from concurrent.futures import ThreadPoolExecutor

import pytest

from elicitation.errors import Conflict, InputError
from elicitation.panel.answers.figures import Figures
from elicitation.panel.answers.top_down import TopDown
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.data import cells
from elicitation.study.delphi import answers, boards, questionnaire, rounds
from elicitation.study.results import blending, caps
from tests.workshop import synthetic_losses


def asked(workshop, expert=0):
    user = workshop.experts[expert]
    return questionnaire.get_questionnaire(user, workshop.id, user.participant_id)


def named(workshop):
    return [
        one
        for one in boards.named_answers(workshop.owner, workshop.id, workshop.round_id)
        if one.cell == "Internal fraud"
    ]


def test_feedback_comes_after_the_close_and_names_nobody(workshop):
    workshop.open(show_history=False)
    for expert, figures in enumerate(((4, 200_000), (8, 400_000), (10, 900_000))):
        workshop.answer(expert, *figures, f"Argument {'CAB'[expert]}")
    question = asked(workshop).questions[0]
    assert (question.outcome, question.asked.history, question.usual, question.past) == (None,) * 4
    workshop.close()
    workshop.open(show_history=False)
    question = asked(workshop).questions[0]
    feedback = question.outcome.feedback
    assert (feedback.frequency.lower, feedback.frequency.median, feedback.annual_loss.upper) == (6, 8, 650_000)
    assert question.outcome.arguments == ("Argument A", "Argument B", "Argument C")
    assert sum(year.total for year in question.past.years) == pytest.approx(synthetic_losses()["Internal fraud"].sum())
    assert "Expert 2" not in repr(asked(workshop))
    assert "Expert" not in repr(boards.get_board(workshop.owner, workshop.id))


def test_two_answers_give_no_feedback_and_demand_no_argument(workshop):
    workshop.play(((4, 200_000), (8, 400_000)))
    workshop.open()
    assert asked(workshop).questions[0].outcome is None
    workshop.answer(0, 100, 5e6)
    assert named(workshop)[0].status == "accepted"


@pytest.mark.parametrize(("experts", "agreed"), [(2, 0), (3, 1)])
def test_answers_too_few_to_show_are_not_said_to_agree(workshop, experts, agreed):
    workshop.play([(4, 200_000)] * experts)
    assert boards.get_board(workshop.owner, workshop.id).agreed(1) == agreed


def test_outside_the_quartiles_an_argument_is_required(workshop):
    workshop.play()
    workshop.open()
    workshop.answer(0, 6, 650_000)
    with pytest.raises(InputError, match="Say why"):
        workshop.answer(1, 8, 651_000, "   ")
    workshop.answer(1, 8, 651_000, "Larger cards")
    assert [one.status for one in named(workshop)] == ["accepted", "accepted", "waiting"]


def test_skipping_carries_over_but_declining_and_unreviewed_figures_do_not_count(workshop):
    workshop.play()
    workshop.open()
    answers.propose(workshop.experts[0], workshop.seat(0), Figures(99, 9e6))
    answers.decline(workshop.experts[1], workshop.seat(1))
    workshop.close()
    found = [(one.status, one.carried_over, one.estimate and one.estimate.frequency.events) for one in named(workshop)]
    assert found == [("accepted", True, 4), ("declined", False, None), ("accepted", True, 10)]


def test_an_accepted_answer_counts_while_a_new_one_is_under_review(workshop):
    workshop.open()
    workshop.answer(0, 4, 200_000)
    answers.propose(workshop.experts[0], workshop.seat(0), Figures(99, 9e6))
    workshop.close()
    assert named(workshop)[0].estimate.mean_annual_loss == 200_000


def test_a_closed_round_takes_no_answer(workshop):
    workshop.open()
    shown = answers.propose(workshop.experts[0], workshop.seat(0), Figures(4, 200_000))
    workshop.close()
    with pytest.raises(InputError, match="Round 1 is closed"):
        answers.accept(workshop.experts[0], workshop.seat(0), shown)


def test_every_pass_is_stored_with_its_seed(workshop):
    workshop.open()
    user, seat = workshop.experts[0], workshop.seat(0)
    answers.propose(user, seat, Figures(3, 100_000))
    second = answers.propose(user, seat, Figures(4, 200_000))
    third = answers.strike(user, seat, second, Strike(SampleKind.ANNUAL_LOSSES, above=300_000))
    with pytest.raises(Conflict):
        answers.strike(user, seat, second, Strike(SampleKind.ANNUAL_LOSSES, above=300_000))
    answers.accept(user, seat, third)
    answer = named(workshop)[0]
    assert [one.outcome for one in answer.simulations] == ["retyped", "struck", "accepted"]
    assert len({one.seed for one in answer.simulations}) == 3


@pytest.mark.parametrize(
    ("figures", "cause"), [((-1, 5), "0 or more"), ((0, 5), "both 0"), ((2e7, 1e9), "limit"), ((500, 2), "whole units")]
)
def test_an_absurd_answer_saves_nothing(workshop, figures, cause):
    workshop.open()
    with pytest.raises(InputError, match=cause):
        answers.propose(workshop.experts[0], workshop.seat(0), Figures(*figures))
    assert named(workshop)[0].status == "waiting"


def test_clicks_at_the_same_moment_double_nothing(workshop):
    def attempt(action):
        try:
            return action()
        except InputError:
            return None

    def four_times(action):
        with ThreadPoolExecutor(4) as pool:
            return list(pool.map(attempt, [action] * 4))

    (workshop.round_id,) = filter(None, four_times(lambda: rounds.open_round(workshop.owner, workshop.id, 1)))
    (shown,) = set(four_times(lambda: answers.propose(workshop.experts[0], workshop.seat(0), Figures(4, 200_000))))
    four_times(lambda: answers.accept(workshop.experts[0], workshop.seat(0), shown))
    four_times(lambda: people.add_people(workshop.owner, workshop.id, [people.Profile("Viewer 2", Role.VIEWER)]))
    four_times(workshop.close)
    assert [
        len(named(workshop)),
        len(named(workshop)[0].simulations),
        len(people.list_people(workshop.owner, workshop.id)),
    ] == [1, 1, 6]


def test_an_answer_entered_in_the_room_is_marked(workshop):
    workshop.open()
    answers.accept(
        workshop.owner, workshop.seat(0), answers.propose(workshop.owner, workshop.seat(0), Figures(4, 200_000))
    )
    workshop.answer(1, 4, 200_000)
    assert [one.in_room for one in named(workshop)[:2]] == [True, False]


def test_an_expert_answers_for_their_own_cells_only(workshop):
    person = people.list_people(workshop.owner, workshop.id)[0]
    people.update_person(
        workshop.owner, workshop.id, person.id, 1, people.Profile(person.name, Role.EXPERT, cells=(workshop.cells[1],))
    )
    workshop.open()
    assert [question.name for question in asked(workshop).questions] == ["External fraud"]
    with pytest.raises(InputError, match="no longer one of yours"):
        workshop.answer(0, 4, 200_000)


def test_top_down_spreads_one_percentage_by_observed_shares(workshop):
    workshop.cells.append(cells.add_judgement_cell(workshop.owner, workshop.id, "Cyber", "Retail banking", 2))
    workshop.open(activity={"Retail banking": 40e6})
    totals = [amounts.sum() for amounts in synthetic_losses().values()]
    workshop.answer(0, 5, 1.5, kind=TopDown)
    workshop.answer(0, 20, 1.5, cell=1, kind=TopDown)
    workshop.answer(0, 1, 77_000, cell=2)
    given = [question.accepted.estimate.mean_annual_loss for question in asked(workshop).questions]
    assert given == pytest.approx([*(600_000 * total / sum(totals) for total in totals), 77_000])

    workshop.answer(0, 20, 3, cell=1, kind=TopDown)
    first = asked(workshop).questions[0]
    assert (first.accepted, first.line_percentage) == (None, 3)
    assert first.review.given.estimate.mean_annual_loss == pytest.approx(2 * given[0])


def test_the_summary_keeps_the_arguments_of_those_outside(workshop):
    workshop.play()
    assert boards.get_board(workshop.owner, workshop.id).cells[0].outcomes[-1].dissent == ("Argument B", "Argument C")
    assert any("not concluded" in obstacle for obstacle in blending.get_draft(workshop.owner, workshop.id).obstacles)


def test_top_down_keeps_other_answers_until_a_new_percentage_is_accepted(workshop):
    workshop.open(activity={"Retail banking": 40e6})
    workshop.answer(0, 4, 1, kind=TopDown)
    answers.propose(workshop.experts[0], workshop.seat(0, 1), TopDown(9, 2))
    workshop.answer(0, 0, 1, cell=1, kind=TopDown)
    assert [question.accepted.estimate.frequency.events for question in asked(workshop).questions] == [4, 0]


def test_an_answer_is_carried_over_a_round_in_which_its_cell_was_left_out(workshop):
    workshop.play()
    for basis in (cells.Basis.LEFT_OUT, cells.Basis.HISTORY):
        cells.choose_model(workshop.owner, workshop.id, workshop.cells[0], workshop.cell().revision, basis)
        workshop.play(())
    assert [one.estimate.frequency.events for one in named(workshop)] == [4, 8, 10]


def test_the_open_rounds_answer_of_an_expert_who_was_removed_does_not_count(workshop):
    workshop.open()
    workshop.answer(0, 4, 200_000)
    workshop.answer(1, 8, 400_000)
    people.remove_person(workshop.owner, workshop.id, workshop.experts[1].participant_id)
    workshop.close()
    assert blending.get_draft(workshop.owner, workshop.id).panel[0].estimate.frequency.events == 4


def test_a_cap_must_allow_the_answers_of_the_open_round(workshop):
    workshop.open()
    workshop.answer(0, 1, 1e6)
    with pytest.raises(InputError, match="not below the cap"):
        caps.set_cap(workshop.owner, workshop.id, workshop.cells[0], 1, 5e5, "Limit")
