"""Validating a result, which freezes it; reopening; and reading any version."""

import datetime as dt
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import lru_cache
from typing import Any

import numpy as np
import scipy

from elicitation import __version__
from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.analysis.correction import as_signed, correction, under_first_release
from elicitation.capital.analysis.finding import Finding
from elicitation.capital.analysis.interval import Interval, compute_intervals
from elicitation.capital.analysis.result import CapitalResult, compute_capital
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.capital.model.views import View
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase, Plural, restore, store
from elicitation.study.access.identities import Names
from elicitation.study.access.signatures import Signature, sign, signature_of
from elicitation.study.access.veil import UNVEILED, veiled
from elicitation.study.access.work import OVERSEERS, READERS, Role, User, Work, changing, clean_text, reading
from elicitation.study.audit import actions
from elicitation.study.audit.rewinding import validation_entry
from elicitation.study.data.histories import current_history, history_behind
from elicitation.study.results.blending import build_draft
from elicitation.study.results.intervals import finished_intervals
from elicitation.study.results.management import (
    Beside,
    Later,
    collection_threshold,
    with_decisions,
    with_management,
    with_signed_management,
)
from elicitation.study.results.withholding import withheld
from elicitation.study.storage.schema import ResultRow, now

# The key of a stored result under which its warnings keep their codes. Release 0.1.0 stored only their English.
_CODED_WARNINGS, _CODED_FINDINGS = "coded_warnings", "coded_findings"
# And that of its highest collection threshold. One without it keeps the loss component of releases before 0.6.0.
_COLLECTED_FROM = "collected_from"


@dataclass(frozen=True)
class Version:
    """One validation. `libraries` holds the versions of "numpy" and "scipy"; release 0.1.0 recorded none."""

    number: int
    var: float
    signature: Signature = field(metadata=UNVEILED)
    validated_at: dt.datetime
    comment: str
    reopened_at: dt.datetime | None
    reopen_reason: str
    release: str
    libraries: dict[str, str] | None
    interval: Interval | None


@dataclass(frozen=True)
class Result:
    """`version` is None for a draft. One that was validated before there were findings is not `examined`, and has a
    `correction` if today's release would give other figures.

    `later` is what was entered after the validation. `digest` identifies a draft, for whoever goes on to sign it.
    `strays` are warnings on cover and what-ifs for risks that it does not have.
    """

    capital: CapitalResult
    version: Version | None
    examined: bool = True
    correction: str = ""
    later: Mapping[Beside, Later] = field(default_factory=dict)
    digest: str = field(default="", repr=False, metadata=UNVEILED)
    strays: tuple[str, ...] = ()

    def with_later(self, kind: Beside) -> CapitalResult:
        """The capital beside the appetite or the financials that were entered later. Show it with their date."""
        changed: dict[str, Any] = {kind.value: self.later[kind].value}
        changed |= {"loss_component": self.later[kind].loss_component} if kind is Beside.FINANCIALS else {}
        return replace(self.capital, model=replace(self.capital.model, **changed))


def _stored(capital: CapitalResult) -> dict[str, Any]:
    figures = capital.to_dict()
    return figures | {
        _CODED_WARNINGS: [store(warning) for warning in figures["warnings"]],
        _CODED_FINDINGS: [finding.stored() for finding in capital.findings],
    }


def signed_total(row: ResultRow) -> dict[str, Any]:
    return row.capital.get(View.BLENDED, row.capital[View.HISTORICAL])["total"]


# A redraw reads the same validated model again.
_parsed = lru_cache(maxsize=8)(parse_model)


def _versions(work: Work) -> list[Version]:
    names = Names(work)
    return [
        Version(
            row.version,
            signed_total(row)["var"],
            signature_of(names, row.validated_by, row.signature, row.validated_in_room, validation_entry(work, row)),
            row.validated_at,
            row.comment,
            row.reopened_at,
            row.reopen_reason,
            row.release,
            row.libraries,
            Interval.from_dict(signed_total(row)["interval"]) if "interval" in signed_total(row) else None,
        )
        for row in work.rows(ResultRow)
    ]


def list_versions(user: User, study_id: int) -> list[Version]:
    """The oldest first."""
    with reading(user, study_id, READERS) as work:
        found = _versions(work)
        return veiled(work, [_in_brief(one) for one in found]) if work.role is Role.VIEWER else found


def _in_brief(version: Version) -> Version:
    """The rest is for the validator's report."""
    return replace(version, comment="", reopen_reason="", signature=replace(version.signature, address=""))


def get_result(user: User, study_id: int, version: int | None = None) -> Result | None:
    """A validated version as it was stored, or else today's result. A viewer never sees a draft.

    It has its intervals if they were validated with it, or if a job has found them since. It never waits for them.
    """
    with reading(user, study_id, READERS) as work:
        rows = work.rows(ResultRow, *([ResultRow.version == version] if version else []))
        if rows and (version or work.validated or work.role is Role.VIEWER):
            result = _signed(work, rows[-1])
            return for_viewers(work, result) if work.role is Role.VIEWER else result
        if version or work.role is Role.VIEWER:
            return None
        draft = build_draft(work)
        model, strays = with_decisions(work, with_management(work, draft.model, current_history(work)), None)
        intervals = finished_intervals(work, draft.model)
    if not any(cell.judgement or not cell.judgement_only for cell in model.cells):
        return None
    capital = draft.replies.apply(compute_capital(model))
    return Result(capital.with_intervals(intervals) if intervals else capital, None, digest=draft.digest, strays=strays)


def for_viewers(work: Work, result: Result) -> Result:
    """Without names, and without what the panel said where that would give an answer away."""
    capital = withheld(work, result.capital, result.version.validated_at if result.version else None)
    return veiled(work, replace(result, capital=capital, version=result.version and _in_brief(result.version)))


def _signed(work: Work, row: ResultRow) -> Result:
    stored, model = row.capital, _parsed(row.model)
    entry, history = validation_entry(work, row), history_behind(work, row)
    signed, later = with_signed_management(work, as_signed(model, stored), history, entry, stored.get(_COLLECTED_FROM))
    signed, strays = with_decisions(work, signed, row)
    capital = CapitalResult(
        signed,
        tuple(Capital.from_dict(view, stored[view]) for view in View if view in stored),
        tuple(map(restore, stored.get(_CODED_WARNINGS, stored["warnings"]))),
        tuple(map(Finding.restored, stored.get(_CODED_FINDINGS, ()))),
    )
    if capital.final.interval is None and (intervals := finished_intervals(work, capital.model)):
        capital = capital.with_intervals(intervals)
    version = _versions(work)[row.version - 1]
    corrected = correction(model, stored, row.version)
    return Result(capital, version, not under_first_release(stored), corrected, later, strays=strays)


def unanswered(capital: CapitalResult) -> str | None:
    """What keeps a result from being validated, where grave findings have no answer."""
    count = sum(finding.blocks for finding in capital.findings)
    said = Plural(
        "findings-unanswered",
        "{count:,} grave finding stands. The facilitator mends it, or answers it in writing, under Findings.",
        "{count:,} grave findings stand. The facilitator mends them, or answers them in writing, under Findings.",
        count=count,
    )
    return said if count else None


def validate_result(user: User, study_id: int, evaluator_id: int, digest: str, comment: str = "") -> int:
    """Freeze the draft that the evaluator saw, which `digest` identifies, as the next version, with its intervals."""
    with reading(user, study_id) as work:
        seen = build_draft(work)
        intervals, frozen = finished_intervals(work, seen.model), work.validated is not None
    # Computed before the write lock is taken; the digest shows below that nothing has changed since.
    capital = seen.replies.apply(compute_capital(seen.model))
    if digest == seen.digest and not (frozen or seen.obstacles or unanswered(capital)):
        capital = capital.with_intervals(intervals or compute_intervals(seen.model))
    with changing(user, study_id, actions.RESULT_VALIDATED, OVERSEERS, comment, even_if_frozen=True) as work:
        evaluator, in_room = work.acting_as(evaluator_id, Role.EVALUATOR)
        draft = build_draft(work)
        if not digest == draft.digest == seen.digest or (work.validated is None and frozen):
            raise Conflict(
                Message(
                    "figures-changed-before-validation",
                    "The study changed after you were shown these figures, so nothing was validated. Look again.",
                )
            )
        if validated := work.validated:
            return validated.version
        if obstacle := next(iter(draft.obstacles or seen.obstacles), None) or unanswered(capital):
            raise InputError(obstacle)
        history = current_history(work)
        row = ResultRow(
            study_id=study_id,
            version=len(work.rows(ResultRow)) + 1,
            model=dump_model(draft.model),
            capital=_stored(capital) | {_COLLECTED_FROM: collection_threshold(work)},
            history_id=history.id if history else None,
            window_start=work.study.window_start,
            window_end=work.study.window_end,
            release=__version__,
            libraries={"numpy": np.__version__, "scipy": scipy.__version__},
            validated_by=evaluator.id,
            validated_in_room=in_room,
            signature=sign(work, user),
            comment=clean_text(comment, Phrase("The comment")),
        )
        work.session.add(row)
        return row.version


def reopen(user: User, study_id: int, reason: str) -> None:
    """Work goes on towards a new version. The validated one is kept."""
    with changing(user, study_id, actions.STUDY_REOPENED, reason=reason, even_if_frozen=True) as work:
        if not reason.strip():
            raise InputError(
                Message("reopening-needs-reason", "Give the reason for reopening. It stays with the validated version.")
            )
        if validated := work.validated:
            validated.reopened_at, validated.reopen_reason = now(), clean_text(reason, Phrase("The reason"))
