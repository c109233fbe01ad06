"""Long work on a cell or on a whole study, run beside the pages.

Its state is in the database, so a refresh or another process finds it.
"""

import datetime as dt
import json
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
from elicitation.language import Message, restore, store
from elicitation.study.access.work import User, Work, changing
from elicitation.study.audit import actions
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import JobRow, now

_PULSE_SECONDS = 0.5
# A running job that has given no sign of life for this long has lost its process.
_SILENCE = dt.timedelta(seconds=30)

_STARTING = Message("stage-starting", "Starting")
_LOST = Message("job-lost", "The app was stopped while this was running. Start it again.")
_OWN_FAULT = Message(
    "job-crashed", "The analysis failed on a fault of Elicitation's own. Try again, and report it if it recurs."
)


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


def _stored(message: str) -> str:
    """As JSON, which keeps its code."""
    return json.dumps(store(message)) if message else ""


def _restored(text: str) -> str:
    """Release 0.1.0 stored plain English."""
    try:
        message = restore(json.loads(text))
    except (ValueError, LookupError, TypeError):
        return text
    return message if isinstance(message, str) else text


def job_of(row: JobRow) -> Job:
    """The job as it stands. One whose process has gone silent has failed."""
    if row.state == State.RUNNING and now() - row.alive_at > _SILENCE:
        return Job(row.id, State.FAILED, _LOST, row.progress)
    return Job(row.id, State(row.state), _restored(row.message), row.progress)


def jobs_of(work: Work, cell_id: int | None, kind: str) -> list[JobRow]:
    """A cell's jobs of one kind, the oldest first. With no cell, those of the study as a whole."""
    return work.rows(JobRow, JobRow.cell_id == cell_id, JobRow.kind == kind)


def start_job(
    user: User,
    study_id: int,
    cell_id: int | None,
    kind: str,
    inputs: dict[str, Any],
    compute: Callable[[Runner], dict[str, Any]],
    executor: Executor | None,
) -> int:
    """Run `compute` in the background, for a cell or, with none, for the whole study. Returns the job's number.

    `inputs` record what the result rests on. While a job of its kind runs for the same cell, or for the study, no
    second one starts.
    """
    with changing(user, study_id, actions.job_started(kind)) as work:
        if running := [row for row in jobs_of(work, cell_id, kind) if job_of(row).state is State.RUNNING]:
            return running[0].id
        row = JobRow(
            study_id=study_id, cell_id=cell_id, kind=kind, inputs=inputs, state=State.RUNNING, message=str(_STARTING)
        )
        work.session.add(row)
        work.session.flush()
        job_id = row.id
        # Past the audit trail, like every later stage. The trail shows rows as they are, and JSON would not read well.
        work.session.execute(update(JobRow).where(JobRow.id == job_id).values(message=_stored(_STARTING)))
    launch(user.database, job_id, compute, executor)
    return job_id


def queue_job(work: Work, kind: str, inputs: dict[str, Any]) -> JobRow:
    """Add a job of the whole study that decides nothing, and so has no audit entry. `launch` it once that is saved."""
    row = JobRow(study_id=work.study.id, kind=kind, inputs=inputs, state=State.RUNNING, message=_stored(_STARTING))
    work.session.add(row)
    work.session.flush()
    return row


def launch(
    database: Database, job_id: int, compute: Callable[[Runner], dict[str, Any]], executor: Executor | None
) -> None:
    threading.Thread(target=_run, args=(database, job_id, compute, executor), daemon=True).start()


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
                if not _report(database, job_id, message=_stored(stage), progress=done):
                    raise Cancelled

    try:
        _report(
            database, job_id, state=State.DONE, result=compute(Runner(executor, progress)), progress=1.0, message=""
        )
    except Cancelled:
        return
    except Exception as error:
        if not isinstance(error, InputError):
            logging.getLogger(__name__).exception("An analysis failed")
        reason = error.message if isinstance(error, InputError) else _OWN_FAULT
        with suppress(InputError):
            _report(database, job_id, state=State.FAILED, message=_stored(reason))
