"""The long analyses of one cell's severity: start one, read what it found, and choose a Bayesian fit."""

import json
from collections.abc import Callable
from concurrent.futures import Executor
from dataclasses import dataclass
from enum import StrEnum
from functools import cache, partial
from typing import Any

from pydantic import ConfigDict, TypeAdapter

from elicitation.capital.analysis.law_choice import Exposure, Ranking, SetApart, outlier_effect
from elicitation.capital.analysis.posterior_capital import (
    MixtureCapital,
    SplicedCapital,
    mixture_capital,
    spliced_capital,
)
from elicitation.distributions import Lognormal, Poisson, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.distributions.registry import severity_table
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import CellFit, fit_sizes
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.laws import kept_draws
from elicitation.fitting.options import FitOptions
from elicitation.fitting.recipe import Recipe
from elicitation.fitting.runner import Runner
from elicitation.language import Message, Phrase, sentences
from elicitation.study.access.work import FACILITATOR, User, Work, changing, clean_text, reading, revise
from elicitation.study.audit import actions
from elicitation.study.data.cells import Basis, StudyCell, require_usable, study_cell
from elicitation.study.data.sources import source_marks, stored_sources
from elicitation.study.jobs import Job, State, job_of, jobs_of, start_job
from elicitation.study.recent import Recent
from elicitation.study.storage.schema import CellRow, JobRow

_results: Recent[Any] = Recent(16)


class AnalysisKind(StrEnum):
    RANKING = "ranking"
    SPLICED = "spliced"
    MIXTURE = "mixture"
    OUTLIERS = "outliers"


@dataclass(frozen=True)
class AnalysisResult:
    """What is stored of an analysis. Its kind fills one field."""

    __pydantic_config__ = ConfigDict(ser_json_inf_nan="strings")

    ranking: Ranking | None = None
    spliced: SplicedCapital | None = None
    mixture: MixtureCapital | None = None
    outliers: list[SetApart] | None = None


@dataclass(frozen=True)
class Analysis:
    """`job` is the latest. `findings` are from `found_by`, the last that finished, which ran with `options`.

    They are `outdated` once the losses have changed. `capital_moved` says that only their capital figures are.
    """

    job: Job | None
    found_by: int | None = None
    findings: AnalysisResult = AnalysisResult()
    options: FitOptions | None = None
    outdated: bool = False
    capital_moved: bool = False


@cache
def _adapter() -> TypeAdapter[AnalysisResult]:
    return TypeAdapter(AnalysisResult)


def _findings(work: Work, row: JobRow) -> AnalysisResult:
    key = (work.session.get_bind().engine.url, row.id, row.started_at)
    return _results.get(key, lambda: _adapter().validate_python(row.result))


def _exposure(work: Work, cell: StudyCell, fit: CellFit) -> Exposure:
    frequency = fit.frequency.get(cell.frequency_law) or fit.frequency[Poisson.name]
    return Exposure(frequency.law, cell.threshold, work.study.level, cell.history_cap)


def _inputs(work: Work, cell: StudyCell, kind: AnalysisKind) -> dict[str, Any]:
    if cell.fit is None:
        raise InputError(Message("no-losses-to-analyse", "{risk} has no losses to analyse.", risk=cell.name))
    exposure = _exposure(work, cell, cell.fit)
    return {
        "losses": cell.fit.sample.digest,
        "sources": source_marks(work) if kind is AnalysisKind.MIXTURE else [],
        "capital": [exposure.frequency.parameters, exposure.frequency.period, exposure.level, exposure.cap],
    }


def _analysis(work: Work, cell: StudyCell, kind: AnalysisKind) -> Analysis:
    rows = jobs_of(work, cell.id, kind)
    analysis = Analysis(job_of(rows[-1]) if rows else None)
    done = next((row for row in reversed(rows) if row.state == State.DONE), None)
    if done is None or cell.fit is None:
        return analysis
    changed = {name for name, value in _inputs(work, cell, kind).items() if done.inputs[name] != value}
    options = FitOptions.model_validate(done.inputs["options"])
    return Analysis(analysis.job, done.id, _findings(work, done), options, bool(changed - {"capital"}), bool(changed))


def get_analysis(user: User, study_id: int, cell_id: int, kind: AnalysisKind) -> Analysis:
    with reading(user, study_id) as work:
        return _analysis(work, study_cell(work, cell_id), kind)


def get_job(user: User, study_id: int, job_id: int) -> Job:
    with reading(user, study_id) as work:
        return job_of(work.row(JobRow, job_id))


def start_analysis(
    user: User,
    study_id: int,
    cell_id: int,
    kind: AnalysisKind,
    options: FitOptions,
    executor: Executor | None = None,
    add_to_stored: bool = False,
) -> int:
    """Start an analysis as a job, and return the job's number.

    `add_to_stored` tempers the new losses into the last spliced posterior, in place of fitting afresh.
    """
    with reading(user, study_id, FACILITATOR) as work:
        cell = study_cell(work, cell_id)
        inputs, fit = _inputs(work, cell, kind), cell.fit
        assert fit
        fit.sample.require_enough()
        if options.method.bayesian != (kind in (AnalysisKind.SPLICED, AnalysisKind.MIXTURE)):
            raise InputError(
                Message(
                    "method-does-not-suit-analysis",
                    "The {kind} analysis cannot be done by {method}.",
                    kind=kind.value,
                    method=options.method,
                )
            )
        exposure, sources = _exposure(work, cell, fit), [one.source for one in stored_sources(work)]
        method = work.section("method")
        together = bool(method and method.body.get("scenarios") == "together")
        stored = _analysis(work, cell, kind).findings.spliced if add_to_stored else None
    tasks: dict[AnalysisKind, Callable[[Runner], Any]] = {
        AnalysisKind.RANKING: lambda runner: Ranking.of(fit_sizes(fit, options, runner), exposure, runner),
        AnalysisKind.SPLICED: lambda runner: spliced_capital(
            fit_sizes(fit, options, runner, stored=stored.fits if stored else None), exposure, runner
        ),
        AnalysisKind.MIXTURE: lambda runner: mixture_capital(
            fit_sizes(fit, options, runner, sources), options.laws[0], options, exposure, runner
        ),
        AnalysisKind.OUTLIERS: partial(
            outlier_effect, fit, options.laws[0], options.method, exposure, together=together
        ),
    }

    def compute(runner: Runner) -> dict[str, Any]:
        return json.loads(_adapter().dump_json(AnalysisResult(**{kind.value: tasks[kind](runner)})))

    inputs |= {"options": options.model_dump(mode="json", exclude_defaults=True)}
    return start_job(user, study_id, cell_id, kind, inputs, compute, executor)


def outlier_options(cell: StudyCell) -> FitOptions:
    """The cell's own law. For a Bayesian fit, the same by likelihood; for an average, the lognormal."""
    law = Lognormal.name if cell.severity_law == Average.name else cell.severity_law
    return FitOptions(severity=(law,), method=FitMethod.LIKELIHOOD if cell.method.bayesian else cell.method)


def choose_sampled(user: User, study_id: int, cell_id: int, revision: int, job_id: int, law: str, reason: str) -> None:
    """Give a cell a law from a Bayesian analysis: one at its posterior means, or the average of the spliced ones."""
    with changing(user, study_id, actions.SAMPLED_FIT_CHOSEN, reason=reason) as work:
        job = work.row(JobRow, job_id)
        analysis = _analysis(work, study_cell(work, cell_id), AnalysisKind(job.kind))
        if analysis.found_by != job_id or analysis.outdated or analysis.options is None:
            raise InputError(
                Message(
                    "analysis-superseded",
                    "This fit is no longer the latest, or the losses have changed since. Look at it again.",
                )
            )
        table = json.loads(json.dumps(severity_table(_sound_law(analysis.findings, law))))
        sampled = {"job": job_id, "losses": job.inputs["losses"], "sources": job.inputs["sources"], "law": table}
        sampled["seed"] = analysis.options.seed
        found = analysis.findings
        posterior = found.spliced.fits if found.spliced else found.mixture.pooled if found.mixture else None
        if draws := kept_draws(law, posterior):
            sampled["draws"] = json.loads(json.dumps([severity_table(one) for one in draws]))
        sampled |= _unusual_options(analysis.findings, analysis.options, law)
        values = {"severity_law": law, "severity_method": analysis.options.method.value, "sampled": sampled}
        reason = clean_text(reason, Phrase("The reason"))
        revise(work.row(CellRow, cell_id), revision, basis=Basis.HISTORY.value, model_reason=reason, **values)
        require_usable(work, cell_id)


def _unusual_options(findings: AnalysisResult, options: FitOptions, law: str) -> dict[str, Any]:
    """What the cell's recipe needs beyond the method and the seed. It stays with the law, which outlives its job."""
    if findings.spliced and (fits := findings.spliced.fits).prior.unit != fits.sample.median:
        # A posterior that took in new losses keeps the prior that the earlier ones set.
        options = options.model_copy(update={"prior_unit": fits.prior.unit})
    if Recipe.of(Poisson.name, law, 0, options) == Recipe(severity=law, method=options.method, seed=options.seed):
        return {}
    return {"options": options.model_dump(mode="json", exclude_defaults=True)}


def _sound_law(findings: AnalysisResult, law: str) -> SeverityLaw:
    if findings.spliced and law == Average.name:
        if not findings.spliced.fits.flaw:
            return findings.spliced.fits.average
        raise InputError(findings.spliced.fits.verdict)
    fits = [one.fit for one in findings.spliced.fits.posteriors.values()] if findings.spliced else []
    fits += [findings.mixture.pooled.fit] if findings.mixture else []
    fit = next((fit for fit in fits if fit.law.name == law), None)
    if fit is None or fit.flaw:
        refusal = Message("chosen-fit-not-sound", "That fit is not sound, and cannot be used.")
        raise InputError(sentences(refusal, fit.flaw if fit else ""))
    return fit.law
