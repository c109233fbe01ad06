"""Long jobs that belong to a whole study, and the messages that any job stores."""

import threading
import time

import pytest
from sqlalchemy import update

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.study import jobs, transfer
from elicitation.study.access.work import reading
from elicitation.study.audit import trail
from elicitation.study.data import analyses
from elicitation.study.jobs import State
from elicitation.study.storage.schema import JobRow
from tests.study.test_analyses import finish

STAGE = Message("test-stage", "Drawing {draws:,} samples", draws=2000)


@pytest.fixture
def waiting():
    """Work that reports its stage until the test ends, or until it is cancelled."""
    over, before = threading.Event(), set(threading.enumerate())

    def compute(runner):
        while not over.wait(0.02):
            runner.progress(STAGE, 0.5)
        return {}

    yield compute
    over.set()
    for thread in set(threading.enumerate()) - before:
        thread.join(5)


def start(w, kind, compute, cell=None):
    return jobs.start_job(w.owner, w.id, cell, kind, {"draws": 2000}, compute, None)


def found(w, study, kind, cell=None):
    with reading(w.owner, study) as work:
        return [(jobs.job_of(row).state, row.result) for row in jobs.jobs_of(work, cell, kind)]


def test_a_study_runs_one_job_of_each_kind_beside_those_of_its_cells(workshop, waiting):
    w = workshop
    first = start(w, "interval", waiting)
    assert start(w, "interval", waiting) == first
    assert len({first, start(w, "other", waiting), start(w, "interval", waiting, w.cells[0])}) == 3
    jobs.cancel_job(w.owner, w.id, first)
    finish(w, start(w, "interval", lambda runner: {"high": 2.5}))
    assert found(w, w.id, "interval") == [(State.CANCELLED, None), (State.DONE, {"high": 2.5})]
    assert found(w, w.id, "interval", w.cells[0]) == found(w, w.id, "other") == [(State.RUNNING, None)]


def test_a_studys_jobs_move_with_it(workshop, waiting):
    w = workshop
    finish(w, start(w, "interval", lambda runner: {"high": 2.5}))
    start(w, "interval", waiting)
    copy = transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "A copy")
    assert found(w, copy, "interval") == [(State.DONE, {"high": 2.5}), (State.CANCELLED, None)]


def test_a_stage_keeps_its_code(workshop, waiting):
    w, gate = workshop, threading.Event()
    job = start(w, "interval", lambda runner: gate.wait(30) and waiting(runner))
    assert analyses.get_job(w.owner, w.id, job).message.code == "stage-starting"
    assert trail.audit_trail(w.owner, w.id)[0][0].changes[0]["after"]["message"] == "Starting"
    gate.set()
    while not (running := analyses.get_job(w.owner, w.id, job)).progress:
        time.sleep(0.02)
    assert (running.message, running.message.code, running.message.values) == (STAGE, STAGE.code, {"draws": 2000})


@pytest.mark.parametrize(("error", "code"), [(InputError(STAGE), STAGE.code), (KeyError("secret"), "job-crashed")])
def test_a_failure_keeps_its_code(workshop, error, code):
    def fail(runner):
        raise error

    job = finish(workshop, start(workshop, "interval", fail))
    assert (job.state, job.message.code) == (State.FAILED, code)


def test_the_plain_english_of_the_first_release_still_reads(workshop):
    w = workshop
    job = finish(w, start(w, "interval", lambda runner: {})).id
    for text in ("The optimiser failed on these losses.", "{A}: no fit", "2024", "{}", ""):
        with w.owner.database.writing() as session:
            session.execute(update(JobRow).filter_by(id=job).values(message=text))
        assert analyses.get_job(w.owner, w.id, job).message == text
