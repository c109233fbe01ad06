"""Long work on a cell, run beside the pages. Its state is in the database, so a refresh or another process finds it."""

import datetime as dt
import logging
import threading
import time
from collections.abc import Callable
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from sqlalchemy import update

from elicitation.errors import InputError
from elicitation.fitting.runner import Cancelled, Runner
from elicitation.study.access.work import User, Work, changing
from elicitation.study.audit import actions
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import JobRow, now

_PULSE_SECONDS = 0.5
# A running job that has given no sign of life for this long has lost its process.
_SILENCE = dt.timedelta(seconds=30)


class State(StrEnum):
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"
    CANCELLED = "cancelled"


@dataclass(frozen=True)
class Job:
    """`message` is the stage of a running job, and the reason of a failed one."""

    id: int
    state: State
    message: str
    progress: float


def job_of(row: JobRow) -> Job:
    if row.state == State.RUNNING and now() - row.alive_at > _SILENCE:
        return Job(row.id, State.FAILED, "The app was stopped while this was running. Start it again.", row.progress)
    return Job(row.id, State(row.state), row.message, row.progress)


def jobs_of(work: Work, cell_id: int, kind: str) -> list[JobRow]:
    return work.rows(JobRow, JobRow.cell_id == cell_id, JobRow.kind == kind)


def start_job(
    user: User,
    study_id: int,
    cell_id: int,
    kind: str,
    inputs: dict[str, Any],
    compute: Callable[[Runner], dict[str, Any]],
    executor: Executor | None,
) -> int:
    """`inputs` record what the result rests on. While a job of its kind runs for the cell, no second one starts."""
    with changing(user, study_id, actions.job_started(kind)) as work:
        if running := [row for row in jobs_of(work, cell_id, kind) if job_of(row).state is State.RUNNING]:
            return running[0].id
        row = JobRow(
            study_id=study_id, cell_id=cell_id, kind=kind, inputs=inputs, state=State.RUNNING, message="Starting"
        )
        work.session.add(row)
        work.session.flush()
        job_id = row.id
    threading.Thread(target=_run, args=(user.database, job_id, compute, executor), daemon=True).start()
    return job_id


def cancel_job(user: User, study_id: int, job_id: int) -> None:
    with changing(user, study_id, actions.JOB_CANCELLED, even_if_frozen=True) as work:
        row = work.row(JobRow, job_id)
        if row.state == State.RUNNING:
            row.state = State.CANCELLED


def _report(database: Database, job_id: int, **values: Any) -> bool:
    """False once the job is no longer wanted. Progress is no decision, so it stays out of the audit trail."""
    with database.writing() as session:
        running = update(JobRow).where(JobRow.id == job_id, JobRow.state == State.RUNNING)
        return session.scalar(running.values(alive_at=now(), **values).returning(JobRow.id)) is not None


def _run(
    database: Database, job_id: int, compute: Callable[[Runner], dict[str, Any]], executor: Executor | None
) -> None:
    last = 0.0

    def progress(stage: str, done: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _PULSE_SECONDS:
            last = time.monotonic()
            with suppress(InputError):  # a busy database only delays the report
                if not _report(database, job_id, message=stage, progress=done):
                    raise Cancelled

    try:
        _report(
            database, job_id, state=State.DONE, result=compute(Runner(executor, progress)), progress=1.0, message=""
        )
    except Cancelled:
        return
    except Exception as error:
        reason = str(error)
        if not isinstance(error, InputError):
            logging.getLogger(__name__).exception("An analysis failed")
            reason = "The analysis failed on a fault of Elicitation's own. Try again, and report it if it recurs."
        with suppress(InputError):
            _report(database, job_id, state=State.FAILED, message=reason)
