"""Where a study stands, what comes next, and sending a result back."""

import pytest

from elicitation.errors import InputError
from elicitation.losses.options import ReadOptions
from elicitation.panel.answers.figures import Figures
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.study import studies, transfer
from elicitation.study.access import links, people
from elicitation.study.access.work import Role, changing
from elicitation.study.agenda import Task, get_agenda
from elicitation.study.audit import actions
from elicitation.study.data import cells, histories
from elicitation.study.delphi import answers, briefing, rounds
from elicitation.study.results import blending, next_year, sending_back, versions
from elicitation.study.storage.schema import QueryRow, SittingRow
from elicitation.study.studies import Step
from elicitation.units import Period
from tests.released.recorded import FOLDER
from tests.workshop import WINDOW, Workshop, losses_csv, read, synthetic_losses


def ticks(owner, study_id):
    return {step.value for step in studies.get_study(owner, study_id).done}


def tasks(w):
    return get_agenda(w.owner, w.id).tasks


def concluded(w):
    w.play()
    w.validate_weights()
    rounds.conclude_rounds(w.owner, w.id, w.round_id)
    return w


def test_each_step_is_ticked_by_its_own_work_and_leads_to_the_next(owner):
    study_id = studies.create_study(owner, "Synthetic study", "EUR", Period.YEAR, 0.999, bare=True)

    def stands(task, *done):
        assert (get_agenda(owner, study_id).tasks[0], ticks(owner, study_id)) == (task, set(done))

    stands(Task.UPLOAD)
    histories.save_history(owner, study_id, "a.csv", read(losses_csv()), ReadOptions(), WINDOW)
    stands(Task.CONFIRM_FITS, "history")
    cells.confirm_fits(owner, study_id)
    stands(Task.ADD_EXPERTS, "history", "fit")
    (expert,) = people.add_people(owner, study_id, [people.Profile("Expert 1", Role.EXPERT)])
    stands(Task.ADD_EVALUATOR, "history", "fit")
    (evaluator,) = people.add_people(owner, study_id, [people.Profile("Evaluator 1", Role.EVALUATOR)])
    stands(Task.RATE, "history", "fit")
    rated = people.Profile("Expert 1", Role.EXPERT, dict.fromkeys(EXPERT_CRITERIA, 2))
    people.update_person(owner, study_id, expert, 1, rated)
    stands(Task.INVITE, "history", "fit")
    links.issue_link(owner, study_id, expert)
    stands(Task.BRIEF, "history", "fit")
    briefing.save_briefing(owner, study_id, 0, {})
    stands(Task.OPEN_ROUND, "history", "fit", "briefing")
    people.validate_weight(owner, study_id, expert, 2, evaluator)
    stands(Task.OPEN_ROUND, "history", "fit", "panel", "briefing")
    people.add_people(owner, study_id, [people.Profile("Expert 2", Role.EXPERT)])
    stands(Task.RATE, "history", "fit", "briefing")


def test_rounds_tick_nothing_else_and_end_at_the_weights(workshop):
    w = workshop
    w.play()
    assert (ticks(w.owner, w.id), tasks(w)) == ({"history"}, [Task.CONCLUDE, Task.GET_WEIGHTS, Task.CONFIRM_FITS])
    rounds.conclude_rounds(w.owner, w.id, w.round_id)
    study, agenda = studies.get_study(w.owner, w.id), get_agenda(w.evaluator, w.id)
    assert (study.next_step, study.unweighted, study.passed) == (Step.PANEL, 3, {Step.FIT, Step.BRIEFING})
    assert (agenda.tasks[0], agenda.weights, agenda.is_ready) == (Task.GET_WEIGHTS, 3, False)
    w.validate_weights()
    assert (ticks(w.owner, w.id), tasks(w)[0]) == ({"history", "panel", "rounds"}, Task.GET_SIGNATURE)
    w.open()
    assert ticks(w.owner, w.id) == {"history", "panel"}


def test_who_is_waited_for_and_nothing_of_what_they_said(workshop):
    w = workshop
    w.open()
    w.answer(0, 7, 123_456, "Argument A")
    answers.decline(w.experts[0], w.seat(0, 1))
    w.answer(1, 7, 123_456, "Argument A")
    answers.propose(w.experts[1], w.seat(1, 1), Figures(7, 123_456))
    agenda = get_agenda(w.owner, w.id)
    assert [(one.person.name, one.done, one.asked) for one in agenda.experts] == [
        ("Expert 2", 1, 2),
        ("Expert 3", 0, 2),
    ]
    assert agenda.tasks[0] is Task.AWAIT_ANSWERS
    assert not any(said in repr(agenda) for said in ("123456", "Argument"))
    answers.decline(w.experts[1], w.seat(1, 1))
    people.remove_person(w.owner, w.id, w.experts[2].participant_id)
    assert tasks(w)[0] is Task.CLOSE_ROUND


def test_a_sitting_comes_first_and_a_question_next(workshop):
    w = workshop
    w.open()
    with changing(w.owner, w.id, actions.SITTING_STARTED) as work:
        work.session.add(SittingRow(study_id=w.id, first_round=1))
        work.session.add(QueryRow(study_id=w.id, expert_id=w.experts[0].participant_id, text="Gross or net?"))
    assert tasks(w)[:2] == [Task.RUN_SITTING, Task.REPLY]
    assert studies.get_study(w.experts[0], w.id).in_sitting


def test_a_risk_without_a_model_is_named_before_the_rounds(owner):
    w = Workshop(owner)
    cells.confirm_fits(owner, w.id)
    briefing.save_briefing(owner, w.id, 0, {})
    w.play()
    file, before = read(losses_csv(synthetic_losses() | {"Theft": [5, 9]})), histories.get_history(owner, w.id).id
    histories.save_history(owner, w.id, "b.csv", file, ReadOptions(), WINDOW, "replace", before)
    agenda = get_agenda(owner, w.id)
    assert (agenda.tasks[0], "Theft" in agenda.hindrance) == (Task.DECIDE_RISKS, True)


def test_new_losses_take_the_tick_from_the_fits(workshop):
    w = workshop
    cells.confirm_fits(w.owner, w.id)
    more = {risk: [*amounts, 77_000] for risk, amounts in synthetic_losses().items()}
    before = histories.get_history(w.owner, w.id).id
    histories.save_history(w.owner, w.id, "b.csv", read(losses_csv(more)), ReadOptions(), WINDOW, "replace", before)
    assert ticks(w.owner, w.id) == {"history"}
    cells.confirm_fits(w.owner, w.id)
    assert ticks(w.owner, w.id) == {"history", "fit"}
    copy = transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "Copy")
    assert ticks(w.owner, copy) == {"history", "fit"}


def test_a_study_without_losses_has_no_tick_for_them(owner):
    study_id = studies.create_study(owner, "Judgement", "EUR", Period.YEAR, 0.999)
    cells.add_judgement_cell(owner, study_id, "Flood", "", 1.0)
    assert (ticks(owner, study_id), studies.get_study(owner, study_id).next_step) == (set(), Step.FIT)


@pytest.mark.slow
def test_next_years_study_waits_for_next_years_losses(workshop):
    w = workshop
    w.play()
    w.validate()
    new = next_year.start_next_year(w.owner, w.id, "Next")
    assert (ticks(w.owner, new), get_agenda(w.owner, new).tasks) == (set(), [Task.UPLOAD])
    w.add_a_year("Next")
    assert ticks(w.owner, new) == {"history"}


@pytest.mark.slow
def test_a_study_that_the_first_release_finished_looks_finished(owner):
    study_id = transfer.import_study(owner, (FOLDER / "validated.zip").read_bytes())
    assert (ticks(owner, study_id), get_agenda(owner, study_id).tasks) == (set(Step), [Task.PRESENT])
    versions.reopen(owner, study_id, "Again")
    assert ticks(owner, study_id) == set(Step) - {Step.BLEND, Step.CAPITAL}


@pytest.mark.slow
def test_a_result_that_is_sent_back_waits_until_it_is_handed_in(workshop):
    w = concluded(workshop)
    digest = blending.get_draft(w.owner, w.id).digest
    for _ in range(2):
        sending_back.send_back(w.evaluator, w.id, " No source for the cap ")
    agenda = get_agenda(w.owner, w.id)
    (objection,) = agenda.objections
    assert (objection.actor, objection.reason) == ("Evaluator 1 (evaluator)", "No source for the cap")
    assert (agenda.tasks[0], blending.get_draft(w.owner, w.id).digest) == (Task.ANSWER_OBJECTION, digest)
    with pytest.raises(InputError, match="was sent back"):
        versions.validate_result(w.owner, w.id, w.evaluator.participant_id, digest)

    sending_back.send_back(w.evaluator, w.id, "Nor for the weights")
    with pytest.raises(InputError, match="just added a reason"):
        sending_back.hand_in_again(w.owner, w.id, objection.number)
    copy = transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "Copy")
    assert len(get_agenda(w.owner, copy).objections) == 2
    for _ in range(2):
        sending_back.hand_in_again(w.owner, w.id, objection.number + 1, "Both are given now")
    assert get_agenda(w.evaluator, w.id).is_ready
    w.validate()
    exchange = sending_back.get_exchange(w.evaluator, w.id)
    assert [one.reason for one in exchange.entries] == [objection.reason, "Nor for the weights", "Both are given now"]
    assert exchange.standing == []
    with pytest.raises(InputError, match="frozen"):
        sending_back.send_back(w.evaluator, w.id, "Too late")


def test_sending_back_needs_a_result_and_a_reason(workshop):
    with pytest.raises(InputError, match="until the rounds are concluded"):
        sending_back.send_back(workshop.evaluator, workshop.id, "Too early")
    with pytest.raises(InputError, match="Say why"):
        sending_back.send_back(concluded(workshop).evaluator, workshop.id, " \n")
    assert sending_back.get_exchange(workshop.owner, workshop.id).entries == []
