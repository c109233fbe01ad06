"""Validating a result, which freezes it; reopening; and reading any version."""

import datetime as dt
from dataclasses import dataclass
from typing import Any

import numpy as np
import scipy

from elicitation import __version__
from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.analysis.result import CapitalResult, compute_capital
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.capital.model.views import View
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase, restore, store
from elicitation.study.access.people import all_people
from elicitation.study.access.work import OVERSEERS, Role, User, Work, changing, clean_text, reading
from elicitation.study.audit import actions
from elicitation.study.data.histories import current_history, history_behind
from elicitation.study.results.blending import build_draft
from elicitation.study.results.management import with_management
from elicitation.study.storage.schema import ResultRow, now

READERS = frozenset({*OVERSEERS, Role.VIEWER})
# The key of a stored result under which its warnings keep their codes. Release 0.1.0 stored only their English.
_CODED_WARNINGS = "coded_warnings"


@dataclass(frozen=True)
class Version:
    """One validation. `libraries` holds the versions of "numpy" and "scipy"; release 0.1.0 recorded none."""

    number: int
    var: float
    validated_by: str
    in_room: bool
    validated_at: dt.datetime
    comment: str
    reopened_at: dt.datetime | None
    reopen_reason: str
    release: str
    libraries: dict[str, str] | None


@dataclass(frozen=True)
class Result:
    """`version` is None for a draft."""

    capital: CapitalResult
    version: Version | None


def _stored(capital: CapitalResult) -> dict[str, Any]:
    figures = capital.to_dict()
    return figures | {_CODED_WARNINGS: [store(warning) for warning in figures["warnings"]]}


def _versions(work: Work) -> list[Version]:
    people = all_people(work)
    return [
        Version(
            row.version,
            row.capital.get(View.BLENDED, row.capital[View.HISTORICAL])["total"]["var"],
            people[row.validated_by].name,
            row.validated_in_room,
            row.validated_at,
            row.comment,
            row.reopened_at,
            row.reopen_reason,
            row.release,
            row.libraries,
        )
        for row in work.rows(ResultRow)
    ]


def list_versions(user: User, study_id: int) -> list[Version]:
    """The oldest first."""
    with reading(user, study_id, READERS) as work:
        return _versions(work)


def get_result(user: User, study_id: int, version: int | None = None) -> Result | None:
    """A validated version as it was stored, or else today's result. A viewer never sees a draft."""
    with reading(user, study_id, READERS) as work:
        rows = work.rows(ResultRow, *([ResultRow.version == version] if version else []))
        if rows and (version or work.validated or work.role is Role.VIEWER):
            stored = rows[-1].capital
            capital = CapitalResult(
                with_management(work, parse_model(rows[-1].model), history_behind(work, rows[-1])),
                tuple(Capital.from_dict(view, stored[view]) for view in View if view in stored),
                tuple(map(restore, stored.get(_CODED_WARNINGS, stored["warnings"]))),
            )
            return Result(capital, _versions(work)[rows[-1].version - 1])
        if version or work.role is Role.VIEWER:
            return None
        model = with_management(work, build_draft(work).model, current_history(work))
    informed = any(cell.judgement or not cell.judgement_only for cell in model.cells)
    return Result(compute_capital(model), None) if informed else None


def validate_result(user: User, study_id: int, evaluator_id: int, digest: str, comment: str = "") -> int:
    """Freeze the draft that the evaluator saw, which `digest` identifies, as the next version."""
    with reading(user, study_id) as work:
        seen = build_draft(work)
    # Computed before the write lock is taken; the digest shows below that nothing has changed since.
    capital = compute_capital(seen.model)
    with changing(user, study_id, actions.RESULT_VALIDATED, OVERSEERS, comment, even_if_frozen=True) as work:
        evaluator, in_room = work.acting_as(evaluator_id, Role.EVALUATOR)
        draft = build_draft(work)
        if not digest == draft.digest == seen.digest:
            raise Conflict(
                Message(
                    "figures-changed-before-validation",
                    "The figures changed after this page was drawn. Look at them again, then validate.",
                )
            )
        if validated := work.validated:
            return validated.version
        if draft.obstacles:
            raise InputError(draft.obstacles[0])
        history = current_history(work)
        row = ResultRow(
            study_id=study_id,
            version=len(work.rows(ResultRow)) + 1,
            model=dump_model(draft.model),
            capital=_stored(capital),
            history_id=history.id if history else None,
            window_start=work.study.window_start,
            window_end=work.study.window_end,
            release=__version__,
            libraries={"numpy": np.__version__, "scipy": scipy.__version__},
            validated_by=evaluator.id,
            validated_in_room=in_room,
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
