"""Archiving a study, and deleting one so that nothing of it is left but the record."""

import datetime as dt
import threading
from pathlib import Path

import pytest
from sqlalchemy import JSON, func, select, text

from elicitation.errors import AccessDenied, InputError
from elicitation.study import archive, deletion, jobs, studies, transfer
from elicitation.study.access import links, people
from elicitation.study.access.work import Role, User
from elicitation.study.audit import trail
from elicitation.study.audit.inspection import inspect_database
from elicitation.study.results import blending, next_year, versions
from elicitation.study.storage import recovery
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import Base
from elicitation.units import Period
from tests.workshop import Workshop

SECRET = "Zebulon"


def start_user(owner):
    return links.sign_in(owner.database, links.issue_start_link(owner.database))


def helper_of(w):
    (helper,) = people.add_people(w.owner, w.id, [people.Profile("Facilitator 2", Role.FACILITATOR)])
    return links.sign_in(w.owner.database, links.issue_link(w.owner, w.id, helper))


def rows(owner):
    with owner.database.reading() as session:
        return {name: session.execute(x.select().order_by(x.c.id)).all() for name, x in Base.metadata.tables.items()}


def numbers(owner):
    return {(name, row.id) for name, found in rows(owner).items() for row in found if name != "audit"}


def fill_every_table(owner, before):
    """Gives the newest study a row in each table where it has none, whatever tables there are by now."""
    samples = {str: SECRET, int: 1, float: 1.0, bool: False, bytes: b"x", dt.datetime: dt.datetime(2025, 1, 1)}
    with owner.database.writing() as session:

        def value(column):
            if key := next(iter(column.foreign_keys), None):
                return session.scalar(select(func.max(key.column)))
            return {"said": SECRET} if isinstance(column.type, JSON) else samples[column.type.python_type]

        for table in Base.metadata.sorted_tables:
            if session.scalar(select(func.count()).select_from(table)) == len(before[table.name]):
                needed = [x for x in table.columns if not (x.nullable or x.primary_key)]
                session.execute(table.insert().values({x.name: value(x) for x in needed}))


def test_archiving_is_on_the_record_and_can_be_undone(workshop):
    w, other = workshop, Workshop(workshop.owner, "Another study")
    w.play()
    w.validate()
    signed = versions.get_result(w.viewer, w.id).capital.to_dict()
    for _ in range(2):
        archive.archive_study(w.owner, w.id)
    assert [set(archive.archived_since(user)) for user in (w.owner, w.viewer, other.viewer)] == [{w.id}, {w.id}, set()]
    assert versions.get_result(w.viewer, w.id).capital.to_dict() == signed
    archive.bring_back(w.owner, w.id)
    assert archive.archived_since(w.owner) == {}
    assert [entry.action for entry in trail.audit_trail(w.owner, w.id, 3)[0]] == [
        "Brought the study back from the archive",
        "Archived the study",
        "Validated the result",
    ]


def test_archiving_can_end_every_link_but_ones_own(workshop):
    helper, other = helper_of(workshop), Workshop(workshop.owner, "Another study")
    archive.archive_study(helper, workshop.id, end_links=True)
    archive.bring_back(helper, workshop.id)
    for user in (*workshop.experts, workshop.evaluator, workshop.viewer):
        with pytest.raises(AccessDenied, match="no longer works"):
            studies.get_study(user, workshop.id)
    assert studies.get_study(other.viewer, other.id).name == "Another study"


def test_deleting_leaves_no_row_and_no_name_and_touches_no_other_study(workshop, location):
    owner = start_user(workshop.owner)
    workshop.play()
    before = rows(owner)
    doomed = Workshop(owner, "Doomed")
    people.add_people(owner, doomed.id, [people.Profile(f"{SECRET} Quux", Role.VIEWER)])
    doomed.open()
    doomed.answer(0, 3, 100_000, f"As {SECRET} said")
    fill_every_table(owner, before)
    links.remember_study(owner, doomed.id)
    assert all(len(found) > len(before[name]) for name, found in rows(owner).items())
    deletion.delete_study(owner, doomed.id, " doomed ")
    after = rows(owner)
    record = after["audit"].pop()
    assert after == before
    assert (record.study_id, SECRET in repr(record)) == (None, False)
    if owner.database.embedded:
        assert [path.name for path in Path(location).parent.iterdir() if SECRET.encode() in path.read_bytes()] == []


def test_the_record_says_what_went_and_is_verified(workshop):
    owner = start_user(workshop.owner)
    workshop.play()
    workshop.validate()
    (last,), count = trail.audit_trail(owner, workshop.id, 1)
    done = deletion.delete_study(owner, workshop.id, "Synthetic study", "Past its term")
    assert deletion.list_deletions(owner) == [done]
    assert (done.name, done.versions, done.entries, done.head) == ("Synthetic study", 1, count, last.digest)
    assert (done.who, done.reason) == (f"Facilitator, by start-up link {owner.link_id}", "Past its term")
    found = inspect_database(owner, [done.digest])
    assert (found.faults, found.deletions) == ([], [done])
    with owner.database.writing() as session:
        session.execute(text("update audit set reason = 'Never mind'"))
    assert "does not match its hash" in inspect_database(owner).faults[0]


def test_only_a_start_up_link_deletes_and_only_by_name(workshop):
    helper = helper_of(workshop)
    before = workshop.everything_stored()
    with pytest.raises(AccessDenied, match="printed when the app starts"):
        deletion.delete_study(helper, workshop.id, "Synthetic study")
    with pytest.raises(AccessDenied):
        deletion.list_deletions(helper)
    for name in ("", "Synthetic"):
        with pytest.raises(InputError, match=r'Nothing was deleted.*"Synthetic study"'):
            deletion.delete_study(workshop.owner, workshop.id, name)
    assert workshop.everything_stored() == before


def test_no_number_of_a_deleted_study_is_used_again(workshop):
    owner, seen = workshop.owner, set()
    workshop.play()
    file, study_id = transfer.export_study(owner, workshop.id), workshop.id
    for again in (lambda: Workshop(owner).id, lambda: transfer.import_study(owner, file)):
        before = numbers(owner)
        deletion.delete_study(owner, study_id, "Synthetic study")
        seen |= before - numbers(owner)
        # An empty one in between must not make the site forget the others' numbers.
        deletion.delete_study(owner, studies.create_study(owner, "Empty", "EUR", Period.YEAR, 0.999), "Empty")
        start_user(owner)
        study_id = again()
        assert {name for name, _ in seen} >= {"study", "link", "round"}
        assert not seen & numbers(owner)
    with pytest.raises(InputError, match="no such study"):
        studies.get_study(owner, workshop.id)
    with pytest.raises(AccessDenied, match="no longer works"):
        studies.list_studies(workshop.experts[0])


def test_a_running_job_stops_and_reports_to_no_other(workshop, monkeypatch):
    owner, waiting, went_on = workshop.owner, [], threading.Event()
    monkeypatch.setattr(jobs, "launch", lambda *job: waiting.append(job))

    def compute(runner):
        runner.progress("Half way", 0.5)
        went_on.set()
        return {}

    jobs.start_job(owner, workshop.id, None, "ranking", {}, compute, None)
    deletion.delete_study(owner, workshop.id, "Synthetic study")
    jobs.start_job(owner, Workshop(owner).id, None, "ranking", {}, compute, None)
    jobs._run(*waiting[0])
    assert not went_on.is_set()
    assert [(job.state, job.progress) for job in rows(owner)["job"]] == [("running", 0)]


@pytest.mark.slow
def test_next_years_study_outlives_the_one_it_was_started_from(workshop, location, tmp_path):
    owner = workshop.owner
    workshop.play()
    workshop.validate()
    later = next_year.start_next_year(owner, workshop.id, "Next year")
    workshop.add_a_year("Next year")
    seen = next_year.get_look_back(owner, later).to_dict(), blending.get_draft(owner, later).digest
    done = deletion.delete_study(owner, workshop.id, "Synthetic study")
    assert (next_year.get_look_back(owner, later).to_dict(), blending.get_draft(owner, later).digest) == seen
    recovery.back_up(location, tmp_path / "backup.db")
    with Database(str(tmp_path / "backup.db")) as copy:
        found = inspect_database(User(copy))
    assert (found.faults, found.deletions) == ([], [done])
