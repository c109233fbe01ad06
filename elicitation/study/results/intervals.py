"""The interval of a study's capital, as a job that starts when somebody first looks at the figure."""

import hashlib
from concurrent.futures import Executor
from dataclasses import replace

from elicitation.capital.analysis.interval import Intervals, compute_intervals
from elicitation.capital.model.cells import Model
from elicitation.capital.model.decisions import Decisions
from elicitation.capital.model.model_file import dump_model
from elicitation.study.access.work import READERS, User, Work, reading
from elicitation.study.jobs import Job, State, job_of, jobs_of, launch, queue_job
from elicitation.study.storage.schema import JobRow

_KIND = "interval"
# Enough for a draft, a version and a few what-ifs.
_KEPT = 6


def _inputs(model: Model) -> dict[str, str]:
    text = dump_model(replace(model, appetite=None, financials=None, decisions=Decisions(), withheld=frozenset()))
    return {"model": hashlib.sha256(text.encode()).hexdigest()}


def _job_for(work: Work, inputs: dict[str, str]) -> JobRow | None:
    """The model's own job, unless that was broken off. Failing that, any that runs, since they take turns."""
    rows = jobs_of(work, None, _KIND)
    own = [row for row in rows if row.inputs == inputs and row.state in (State.DONE, State.FAILED)]
    return next(iter(own or [row for row in rows if job_of(row).state is State.RUNNING]), None)


def finished_intervals(work: Work, model: Model) -> Intervals | None:
    """Those that a job has found for this very model."""
    row = _job_for(work, _inputs(model)) if jobs_of(work, None, _KIND) else None
    return Intervals.from_dict(row.result) if row and row.state == State.DONE and row.result else None


def request_intervals(user: User, study_id: int, model: Model, executor: Executor | None = None) -> Intervals | Job:
    """A model's intervals if they are known, or else the job to wait for. One is started if none runs."""
    inputs = _inputs(model)
    with reading(user, study_id, READERS) as work:
        if row := _job_for(work, inputs):
            return Intervals.from_dict(row.result) if row.state == State.DONE and row.result else job_of(row)
    with user.database.writing(), reading(user, study_id, READERS) as work:
        if row := _job_for(work, inputs):
            return job_of(row)
        job = job_of(queue_job(work, _KIND, inputs))
        for old in jobs_of(work, None, _KIND)[:-_KEPT]:
            work.session.delete(old)
    launch(user.database, job.id, lambda runner: compute_intervals(model, runner).to_dict(), executor)
    return job


def interval_job(user: User, study_id: int, job_id: int) -> Job | None:
    """Where such a job stands. None once it has made way for later ones."""
    with reading(user, study_id, READERS) as work:
        return next((job_of(row) for row in jobs_of(work, None, _KIND) if row.id == job_id), None)
