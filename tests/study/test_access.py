"""Every service against every role, and the links that give the roles."""

import datetime as dt
import inspect
from contextlib import suppress
from importlib import import_module
from pkgutil import iter_modules

import pytest

from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.cells import Model
from elicitation.capital.regulatory import Financials
from elicitation.errors import AccessDenied, InputError
from elicitation.fitting.options import FitOptions
from elicitation.losses.options import ReadOptions
from elicitation.losses.restating import Restatement
from elicitation.panel.answers.figures import Figures
from elicitation.panel.scenario import Scenario
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.study import assumptions, jobs, options, studies, transfer
from elicitation.study.access import erasure, links, people, work
from elicitation.study.access.work import Role
from elicitation.study.audit import trail, verification
from elicitation.study.data import analyses, cells, histories, merging, restating, scenarios, sources
from elicitation.study.delphi import answers, boards, briefing, calibration, drafts, exercises, questionnaire, rounds
from elicitation.study.results import blending, caps, dossier, intervals, management, moves, next_year, versions
from elicitation.units import Period
from tests.study import roles
from tests.workshop import WINDOW, Workshop, losses_csv, read

F, E, V, X = Role.FACILITATOR, Role.EVALUATOR, Role.VIEWER, Role.EXPERT


def services(w):
    """Each service that takes a study: who may call it, and its other arguments. The expert is the first one."""
    expert, evaluator, cell, seat = w.experts[0].participant_id, w.evaluator.participant_id, w.cells[0], w.seat(0)
    return {
        studies.get_study: ({F, E, V, X}, ()),
        studies.update_study: ({F}, (0, "Name", "EUR", Period.YEAR, 0.99)),
        histories.get_history: ({F, E}, ()),
        histories.get_orphans: ({F}, (read(losses_csv()).losses,)),
        histories.check_room: ({F}, (read(losses_csv()).losses,)),
        histories.get_set_aside: ({F, E}, (1,)),
        histories.save_history: ({F}, ("a.csv", read(losses_csv()), ReadOptions(), WINDOW)),
        histories.set_window: ({F}, (0, WINDOW)),
        cells.list_cells: ({F, E}, ()),
        cells.tested_fit: ({F, E}, (cell,)),
        cells.choose_model: ({F}, (cell, 1, cells.Basis.HISTORY)),
        cells.add_judgement_cell: ({F}, ("New", "", 1.0)),
        cells.leave_out_thin_cells: ({F}, ()),
        cells.confirm_fits: ({F}, ()),
        cells.set_threshold: ({F}, (None, 0, 0)),
        analyses.get_analysis: ({F, E}, (cell, analyses.AnalysisKind.RANKING)),
        analyses.get_job: ({F, E}, (1,)),
        analyses.start_analysis: ({F}, (cell, analyses.AnalysisKind.SPLICED, FitOptions())),
        analyses.choose_sampled: ({F}, (cell, 1, 1, "average", "")),
        jobs.cancel_job: ({F}, (1,)),
        scenarios.add_scenario: ({F, X}, ("Flood", "New", "", Scenario(20, 1, 3))),
        scenarios.retell_scenario: ({F}, (cell, 1, Scenario(20, 1, 3))),
        scenarios.set_apart: ({F}, (cell, 0, 1, 3, "")),
        sources.list_sources: ({F, E}, ()),
        sources.add_source: ({F}, ("Peers", read(losses_csv()), 0, 1)),
        sources.update_source: ({F}, (1, 1, 0, 1)),
        sources.remove_source: ({F}, (1,)),
        options.set_options: ({F}, (0, options.Options())),
        calibration.get_calibration: ({F, E}, ()),
        calibration.add_question: ({F}, (0, "How many?", 3, True)),
        calibration.draw_from_history: ({F}, (0, 5)),
        calibration.remove_question: ({F}, (0, 0)),
        calibration.open_questions: ({F}, (0,)),
        calibration.close_questions: ({F}, ()),
        exercises.get_exercises: ({F, X}, (expert,)),
        exercises.finish_practice: ({F, X}, (expert, [])),
        exercises.answer_question: ({F, X}, (expert, 0, None)),
        exercises.hand_in: ({F, X}, (expert,)),
        next_year.get_look_back: ({F, E}, ()),
        next_year.start_next_year: ({F}, ("Next",)),
        people.list_people: ({F, E}, ()),
        people.add_people: ({F}, ([people.Profile("Viewer 2", V)],)),
        people.update_person: ({F}, (expert, 0, people.Profile("Other", X))),
        people.remove_person: ({F}, (w.experts[2].participant_id,)),
        people.validate_weight: ({F, E}, (expert, 1, evaluator)),
        links.issue_link: ({F}, (w.experts[1].participant_id,)),
        links.release_account: ({F}, (w.experts[1].participant_id,)),
        moves.moved_by_user_alone: ({F, E}, ("1-a",)),
        moves.what_moved: ({F, E}, ("1-a",)),
        links.revoke_link: ({F}, (w.experts[1].participant_id,)),
        briefing.get_briefing: ({F, E, X}, ()),
        briefing.save_briefing: ({F}, (0, {})),
        briefing.save_situations: ({F}, (cell, 1, [])),
        questionnaire.get_questionnaire: ({F, X}, (expert,)),
        answers.propose: ({F, X}, (seat, Figures(1, 1000))),
        answers.strike: ({F, X}, (seat, 0, Strike(SampleKind.COUNTS, 1))),
        answers.accept: ({F, X}, (seat, 0)),
        answers.undo_strike: ({F, X}, (seat, 0)),
        answers.keep: ({F, X}, (seat,)),
        answers.pass_on: ({F, X}, (seat,)),
        drafts.save_draft: ({F, X}, (expert, cell)),
        questionnaire.open_round_number: ({F, X}, ()),
        answers.decline: ({F, X}, (seat,)),
        boards.get_board: ({F, E}, ()),
        boards.named_answers: ({F, E}, (w.round_id,)),
        rounds.open_round: ({F}, (9,)),
        rounds.close_round: ({F}, (w.round_id,)),
        rounds.get_missing: ({F, E}, (w.round_id,)),
        rounds.undo_closing: ({F}, (0,)),
        rounds.let_feedback_out: ({F, X}, ()),
        rounds.conclude_rounds: ({F}, (w.round_id,)),
        blending.get_draft: ({F, E}, ()),
        blending.set_weights: ({F}, (cell, 0, None, "")),
        caps.set_cap: ({F}, (cell, 0, None, "")),
        caps.set_law_cap: ({F}, (cell, 0, None, "")),
        caps.set_largest_loss: ({F}, (0, None, "")),
        assumptions.get_assumptions: ({F, E}, ()),
        cells.choose_usual_law: ({F}, (0, "lognormal")),
        restating.set_restatement: ({F}, (0, Restatement())),
        merging.undo_merge: ({F}, (0,)),
        merging.merge_cells: ({F}, ({},)),
        blending.answer_finding: ({F}, ("", "")),
        intervals.request_intervals: ({F, E, V}, (Model(()),)),
        intervals.interval_job: ({F, E, V}, (1,)),
        blending.set_method: ({F}, (0, blending.CapitalMethod())),
        blending.influence: ({F, E}, ()),
        management.get_management: ({F, E}, ()),
        management.save_appetite: ({F}, (0, Appetite(amount=1))),
        management.save_financials: ({F}, (0, Financials())),
        versions.list_versions: ({F, E, V}, ()),
        versions.get_result: ({F, E, V}, ()),
        versions.validate_result: ({F, E}, (evaluator, "")),
        versions.reopen: ({F}, ("Why",)),
        erasure.erase_person: ({F}, (w.experts[2].participant_id,)),
        dossier.get_showing: ({F, E, V}, ()),
        dossier.get_dossier: ({F, E}, ()),
        transfer.export_study: ({F}, ()),
        verification.verify_study: ({F, E}, ()),
        trail.trail_choices: ({F, E}, ()),
        trail.audit_trail: ({F, E}, ()),
    } | more_services(w)


def more_services(w):
    """Each file in `roles/` has the same table for one subject."""
    modules = (import_module(f"{roles.__name__}.{one.name}") for one in iter_modules(roles.__path__))
    return {service: entry for module in modules for service, entry in module.services(w).items()}


def test_every_service_checks_the_role_and_the_study(workshop, monkeypatch):
    monkeypatch.setattr(intervals, "launch", lambda *job: None)
    workshop.open()
    other = Workshop(workshop.owner, "Another study")
    (helper,) = people.add_people(other.owner, other.id, [people.Profile("Facilitator 2", F)])
    outsiders = [
        links.sign_in(other.owner.database, links.issue_link(other.owner, other.id, helper)),
        other.evaluator,
        other.experts[0],
        other.viewer,
    ]
    table = services(workshop)
    written = {
        function
        for module in {inspect.getmodule(service) for service in table}
        for function in vars(module).values()
        if inspect.isfunction(function)
        and list(inspect.signature(function).parameters)[:2] in (["user", "study_id"], ["user", "seat"])
    }
    helpers = {"reading", "changing", "scribbling", "_answering", "_steering", "remember_study", "start_job"}
    helpers |= {"_change", "_try_out"}  # the services for decisions, which are in the table, call these
    assert {f.__name__ for f in written - set(table)} == helpers
    for service, (allowed, arguments) in table.items():
        arguments = arguments if service.__module__ == answers.__name__ else (workshop.id, *arguments)
        admitted = set()
        for user in (*outsiders, workshop.viewer, workshop.experts[0], workshop.evaluator, workshop.owner):
            try:
                service(user, *arguments)
            except AccessDenied:
                continue
            except InputError:
                pass
            admitted.add("outsider" if user in outsiders else user.role)
        assert admitted == allowed, service.__name__


def test_only_a_start_up_link_starts_studies_or_sees_them_all(workshop):
    Workshop(workshop.owner, "Another study")
    with pytest.raises(AccessDenied):
        studies.create_study(workshop.evaluator, "Mine", "EUR", Period.YEAR, 0.999)
    for service, more in ((transfer.import_study, [b""]), (verification.verify_all, []), (links.other_start_links, [])):
        with pytest.raises(AccessDenied):
            service(workshop.evaluator, *more)
    assert [study.id for study in studies.list_studies(workshop.experts[0])] == [workshop.id]


def test_an_expert_can_neither_read_nor_write_anothers_answer(workshop):
    workshop.open()
    mine, theirs = workshop.experts[0], workshop.seat(1)
    with pytest.raises(AccessDenied):
        questionnaire.get_questionnaire(mine, workshop.id, theirs.expert_id)
    with pytest.raises(AccessDenied):
        answers.propose(mine, theirs, Figures(1, 1000))
    their_simulation = answers.propose(workshop.experts[1], theirs, Figures(1, 1000))
    with suppress(InputError):
        answers.accept(mine, workshop.seat(0), their_simulation)
    assert {one.status for one in boards.named_answers(workshop.owner, workshop.id, workshop.round_id)} == {
        "waiting",
        "reviewing",
    }


def test_no_token_is_stored(workshop):
    start = links.issue_start_link(workshop.owner.database)
    dump = workshop.everything_stored()
    assert len({start, *workshop.tokens}) == 6
    assert not any(token in dump for token in (start, *workshop.tokens))


@pytest.mark.parametrize("end", [links.revoke_link, links.issue_link, people.remove_person])
def test_a_link_that_is_ended_stops_at_once(workshop, end):
    expert = workshop.experts[0]
    end(workshop.owner, workshop.id, expert.participant_id)
    with pytest.raises(AccessDenied, match="no longer works"):
        links.sign_in(expert.database, workshop.tokens[0])
    with pytest.raises(AccessDenied, match="no longer works"):
        briefing.get_briefing(expert, workshop.id)


def test_earlier_start_up_links_work_until_revoked(owner):
    old, new = (links.sign_in(owner.database, links.issue_start_link(owner.database)) for _ in range(2))
    assert studies.list_studies(old) == []
    links.revoke_other_start_links(new)
    assert links.other_start_links(new) == 0
    with pytest.raises(AccessDenied):
        studies.list_studies(old)


def test_a_link_expires(workshop, monkeypatch):
    start, life = work.now(), dt.timedelta(90)
    monkeypatch.setattr(work, "now", lambda: start + 0.99 * life)
    assert studies.get_study(workshop.viewer, workshop.id).id == workshop.id
    monkeypatch.setattr(work, "now", lambda: start + 1.01 * life)
    with pytest.raises(AccessDenied, match="no longer works"):
        studies.get_study(workshop.viewer, workshop.id)
