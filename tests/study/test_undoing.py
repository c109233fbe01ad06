"""Closing a round says whom it cuts off, and can be undone until an expert has seen the feedback."""

import pytest

from elicitation.errors import InputError
from elicitation.panel.answers.figures import Figures
from elicitation.study import transfer
from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.delphi import answers, boards, drafts, questionnaire, rounds
from elicitation.study.delphi.closing import Missing
from tests.released.recorded import FOLDER


def asked(w, expert=0):
    return questionnaire.get_questionnaire(w.experts[expert], w.id, w.experts[expert].participant_id)


def test_closing_says_who_is_missing_or_in_mid_answer(workshop):
    w = workshop
    people.add_people(w.owner, w.id, [people.Profile(f"Expert {i}", Role.EXPERT) for i in (4, 5)])
    w.open()
    for cell in range(2):
        w.answer(0, 5, 300_000, cell=cell)
    w.answer(1, 5, 300_000)
    answers.propose(w.experts[2], w.seat(2), Figures(5, 300_000))
    fourth = people.list_people(w.owner, w.id)[-2].id
    drafts.save_draft(w.owner, w.id, fourth, w.cells[1], fields={"events": "7"})
    assert rounds.get_missing(w.owner, w.id, w.round_id) == Missing(
        ["Expert 5"], ["Expert 2"], ["Expert 3", "Expert 4"]
    )


def test_undoing_puts_every_answer_back(workshop):
    w = workshop
    w.play()
    w.open()
    w.answer(0, 7, 400_000)
    shown = answers.propose(w.experts[1], w.seat(1), Figures(8, 410_000))
    before = boards.named_answers(w.owner, w.id, w.round_id), asked(w, 2).done, asked(w, 1).questions[0].review.given
    w.close()
    assert sum(one.carried_over for one in boards.named_answers(w.owner, w.id, w.round_id)) == 2
    for _ in range(2):
        rounds.undo_closing(w.owner, w.id, w.round_id)
    after = boards.named_answers(w.owner, w.id, w.round_id), asked(w, 2).done, asked(w, 1).questions[0].review.given
    assert after == before
    answers.accept(w.experts[1], w.seat(1), shown)
    w.close()
    assert boards.get_board(w.owner, w.id).cells[0].outcome(2).feedback.annual_loss.median == 410_000
    assert [one.expert for one in boards.named_answers(w.owner, w.id, w.round_id) if one.carried_over] == ["Expert 3"]


def test_feedback_goes_out_only_when_asked_for_and_that_is_final(workshop):
    w = workshop
    w.play()
    assert (asked(w).held, asked(w).questions[0].outcome, boards.get_board(w.owner, w.id).can_undo) == (
        True,
        None,
        True,
    )
    rounds.let_feedback_out(w.experts[1], w.id)
    assert (asked(w).held, asked(w).questions[0].outcome.feedback.frequency.median) == (False, 8)
    assert not boards.get_board(w.owner, w.id).can_undo
    with pytest.raises(InputError, match="feedback of round 1 has gone out"):
        rounds.undo_closing(w.owner, w.id, w.round_id)


@pytest.mark.parametrize("then", ["another round", "concluded", "imported"])
def test_a_closing_is_final_once_the_study_has_gone_on(workshop, then):
    w, study_id = workshop, workshop.id
    w.play()
    if then == "another round":
        w.open()
    elif then == "concluded":
        rounds.conclude_rounds(w.owner, w.id, w.round_id)
    else:
        study_id = transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "Copy")
    with pytest.raises(InputError, match="stays closed"):
        rounds.undo_closing(w.owner, study_id, boards.get_board(w.owner, study_id).rounds[0].id)


def test_a_round_that_the_first_release_opened_can_be_closed_and_undone(owner):
    study_id = transfer.import_study(owner, (FOLDER / "mid-round.zip").read_bytes())
    round_id = boards.get_board(owner, study_id).open_round.id
    before = boards.named_answers(owner, study_id, round_id)
    rounds.close_round(owner, study_id, round_id)
    rounds.undo_closing(owner, study_id, round_id)
    assert boards.named_answers(owner, study_id, round_id) == before
