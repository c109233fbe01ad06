"""The database and the study files that release 0.1.0 wrote open, verify, and go on working."""

import shutil
import tomllib

import pytest

from elicitation.capital.model.model_file import dump_model
from elicitation.study import studies, transfer
from elicitation.study.access import links, people
from elicitation.study.access.work import Role, User
from elicitation.study.audit import trail, verification
from elicitation.study.data import analyses, cells
from elicitation.study.delphi import answers, boards, calibration, questionnaire
from elicitation.study.results import blending, next_year, versions
from elicitation.study.storage import recovery
from elicitation.study.storage.database import Database
from tests.released import since
from tests.released.recorded import FOLDER, STUDIES, differences, expected, run, write_database
from tests.study.evidence import evidence_of_each
from tests.workshop import Workshop


class Resumed(Workshop):
    """A stored study, whose people have been given new links."""

    def __init__(self, owner, stem):
        self.owner, self.id = owner, studies.find_study(owner, STUDIES[stem]).id
        self.cells = [cell.id for cell in cells.list_cells(owner, self.id)]
        board = boards.get_board(owner, self.id)
        self.rounds, self.round_id = len(board.rounds), board.rounds[-1].id if board.rounds else None
        listed = people.list_people(owner, self.id)
        users = [links.sign_in(owner.database, links.issue_link(owner, self.id, person.id)) for person in listed]
        self.experts = [user for user in users if user.role is Role.EXPERT]
        self.evaluator = next(user for user in users if user.role is Role.EVALUATOR)

    def accept_what_is_pending(self):
        count = 0
        for user in self.experts:
            while pending := [
                one
                for one in questionnaire.get_questionnaire(user, self.id, user.participant_id).questions
                if one.review
            ]:
                seat = answers.Seat(self.id, user.participant_id, self.round_id, pending[0].cell_id)
                answers.accept(user, seat, pending[0].review.simulation_id, "Accepted later", confirmed=True)
                count += 1
        return count


@pytest.fixture(scope="module")
def migrated(tmp_path_factory):
    path = write_database(tmp_path_factory.mktemp("released") / "studies.db")
    Database(str(path)).engine.dispose()
    return path


@pytest.fixture
def opened():
    databases = []

    def opened(location):
        databases.append(Database(str(location)))
        return User(databases[-1])

    yield opened
    for database in databases:
        database.engine.dispose()


@pytest.fixture
def stored(migrated, opened, tmp_path):
    return opened(shutil.copyfile(migrated, tmp_path / "studies.db"))


def draft(owner, study_id):
    found = blending.get_draft(owner, study_id)
    model = tomllib.loads(dump_model(found.model))
    model["cell"] = list(map(since.cell_as_first_written, model["cell"]))
    return {"model": model, "warnings": since.without_advice(found.model.warnings), "obstacles": found.obstacles}


def findings(owner, study_id):
    found = {}
    for cell in cells.list_cells(owner, study_id):
        for kind in analyses.AnalysisKind:
            one = analyses.get_analysis(owner, study_id, cell.id, kind)
            if one.job is None:
                continue
            entry = {"state": one.job.state, "message": one.job.message, "outdated": one.outdated}
            if ranking := one.findings.ranking:
                entry |= {"var": ranking.var, "flaws": {law: fit.flaw or "" for law, fit in ranking.fits.items()}}
            elif outliers := one.findings.outliers:
                entry["var"] = [row.var for row in outliers]
            else:
                spliced, mixture = one.findings.spliced, one.findings.mixture
                entry["var"] = spliced.average.var if spliced else mixture.capital.var
            found[f"{cell.name}: {kind}"] = entry
    return found


def assert_as_released(owner, stem):
    study_id, wanted = studies.find_study(owner, STUDIES[stem]).id, expected("figures", stem)
    assert verification.verify_study(owner, study_id).faults == []
    entries = trail.audit_trail(owner, study_id)[0][::-1][: len(wanted["actions"])]
    found = {
        "head": entries[-1].digest,  # it chains all the hashes before it
        "actions": [since.as_first_worded(entry.action) for entry in entries],
        "versions": [
            since.without_findings(since.unmarked(versions.get_result(owner, study_id, version.number)).to_dict())
            for version in versions.list_versions(owner, study_id)
        ],
        "draft": draft(owner, study_id),
        "findings": findings(owner, study_id) if wanted["findings"] else {},
    }
    assert differences(found, {key: wanted[key] for key in found}) == [], stem


def go_on(owner, stem):
    """To a new validated version, from wherever the study stands."""
    w, wanted = Resumed(owner, stem), expected("figures", stem)
    if studies.get_study(owner, w.id).frozen:
        versions.reopen(owner, w.id, "Once more")
    if "pending" in wanted:
        assert w.accept_what_is_pending() == wanted["pending"]
        w.close()
        assert differences(draft(owner, w.id), wanted["after the round"]) == []
    if stem == "next-year":
        for expert in range(len(w.experts)):
            w.take_questions(expert, [(5, 10, 20)] * 3)
        calibration.close_questions(owner, w.id)
        w.open()
        judged = next(i for i in range(len(w.cells)) if w.cell(i).basis is cells.Basis.JUDGEMENT)
        for expert in range(len(w.experts)):
            w.answer(expert, 1, 100_000, cell=judged)
        w.close()
    w.open()
    for expert in (0, 1):  # the rest is carried over
        w.answer(expert, 9, 650_000, "A new view")
    w.close()
    given = [one for one in boards.named_answers(owner, w.id, w.round_id) if not one.carried_over]
    assert [one.estimate.mean_annual_loss for one in given] == [650_000] * 2
    assert w.validate() == len(wanted["versions"]) + 1
    assert verification.verify_study(owner, w.id).faults == []
    return w


@pytest.mark.slow
@pytest.mark.parametrize("source", ["database", "file"])
@pytest.mark.parametrize("stem", STUDIES)
def test_a_study_is_as_it_was_and_goes_on(stem, source, request, opened, tmp_path):
    if source == "database":
        owner = request.getfixturevalue("stored")
    else:
        owner = opened(tmp_path / "new.db")
        transfer.import_study(owner, (FOLDER / f"{stem}.zip").read_bytes())
    assert_as_released(owner, stem)
    signed = evidence_of_each(owner, studies.find_study(owner, STUDIES[stem]).id)
    w = go_on(owner, stem)
    moved = transfer.import_study(owner, transfer.export_study(owner, w.id), "Moved")
    verdict = verification.verify_study(owner, moved)
    assert verdict.faults == []
    assert expected("figures", stem)["head"] in verdict.digests
    assert draft(owner, moved) == draft(owner, w.id)
    assert evidence_of_each(owner, w.id)[: len(signed)] == evidence_of_each(owner, moved)[: len(signed)] == signed


def test_a_backup_restores_into_postgresql(postgres, opened, tmp_path):
    location = postgres.new_database()
    recovery.restore(write_database(tmp_path / "backup.db"), location)
    owner = opened(location)
    for stem in STUDIES:
        assert_as_released(owner, stem)
    go_on(owner, "scenarios")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("stem", "ending", "start"),
    [
        ("validated", "pptx", b"PK"),
        ("ranges", "xlsx", b"PK"),
        ("scenarios", "pdf", b"%PDF"),
        ("analyses", "pdf", b"%PDF"),
    ],
)
def test_a_pack_is_made(stem, ending, start, stored, tmp_path):
    assert run(f"report '{STUDIES[stem]}' --database studies.db -o pack.{ending}", tmp_path)["status"] == 0
    assert (tmp_path / f"pack.{ending}").read_bytes().startswith(start)


def test_a_stored_bayesian_fit_can_be_chosen_again(stored):
    w = Resumed(stored, "analyses")
    versions.reopen(stored, w.id, "Once more")
    law = w.cell().law
    job = analyses.get_analysis(stored, w.id, w.cells[0], analyses.AnalysisKind.SPLICED).found_by
    cells.choose_model(stored, w.id, w.cells[0], w.cell().revision, cells.Basis.HISTORY)
    assert w.cell().law != law
    analyses.choose_sampled(stored, w.id, w.cells[0], w.cell().revision, job, law.name, "As before")
    assert w.cell().law == law


def test_a_validated_study_starts_next_years(stored):
    first, then = (studies.find_study(stored, STUDIES[stem]).id for stem in ("validated", "next-year"))
    new = next_year.start_next_year(stored, first, "Again")
    found, wanted = (next_year.get_look_back(stored, study_id) for study_id in (new, then))
    assert (found.source, found.since, len(found.answers)) == (wanted.source, wanted.since, len(wanted.answers))
    assert verification.verify_study(stored, new).faults == []


def test_a_signed_loss_component_keeps_its_rule_and_the_next_draft_takes_todays(stored):
    study_id = studies.find_study(stored, STUDIES["validated"]).id
    signed = expected("figures", "validated")["versions"][0]["regulatory"]["basel_iii"]
    versions.reopen(stored, study_id, "Once more")
    kept = since.unmarked(versions.get_result(stored, study_id, 1)).model.approaches["basel_iii"]
    assert (kept.capital, kept.losses) == (pytest.approx(signed["capital"]), None)
    today = versions.get_result(stored, study_id).capital.model.approaches["basel_iii"]
    assert today.parts["lc"] == pytest.approx(signed["lc"])  # ten whole years, and nothing but losses
    assert "stored without their postings" in today.warnings[0]
