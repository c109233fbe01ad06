"""The board's appetite and the firm's financials. They stand beside a result, so they can change while it is frozen.

A validated version keeps those that it was signed with. What is entered afterwards is shown apart, with its date.
"""

import datetime as dt
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from sqlalchemy import func, select

from elicitation.capital.basel.component import LossComponent
from elicitation.capital.basel.years import Coverage
from elicitation.capital.model.appetite import Appetite, Rule
from elicitation.capital.model.cells import Model
from elicitation.capital.model.decisions import Decisions
from elicitation.capital.regulatory import Financials
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.sections import validate
from elicitation.study.access.work import User, Work, changing, reading
from elicitation.study.audit import actions
from elicitation.study.audit.rewinding import validation_entry
from elicitation.study.data.following import DECISIONS
from elicitation.study.data.histories import History
from elicitation.study.storage.schema import AuditRow, CellRow, ResultRow


class Beside(StrEnum):
    """What stands beside a result. The value is the kind of its section, and its field in a model."""

    APPETITE = "appetite"
    FINANCIALS = "financials"


_ENTERED_BY = {Beside.APPETITE: actions.APPETITE_SET, Beside.FINANCIALS: actions.FINANCIALS_ENTERED}


@dataclass(frozen=True)
class Later:
    """What was entered after a version was validated, and before it was reopened."""

    entered_at: dt.datetime
    value: Appetite | Financials
    loss_component: LossComponent | None = None


@dataclass(frozen=True)
class Management:
    """As entered, with the revisions that saving them again needs."""

    appetite: Appetite | None
    appetite_revision: int
    financials: Financials | None
    financials_revision: int


def _management(work: Work) -> Management:
    appetite, financials = work.section("appetite"), work.section("financials")
    return Management(
        Appetite.model_validate(appetite.body) if appetite else None,
        appetite.revision if appetite else 0,
        Financials.model_validate(financials.body) if financials else None,
        financials.revision if financials else 0,
    )


def collection_threshold(work: Work) -> float:
    """The highest that any risk has, at the prices of its day."""
    own = [row.threshold for row in work.rows(CellRow) if not row.scenario]
    return max((work.study.threshold if one is None else one for one in own), default=0.0)


def _with(
    model: Model, kind: Beside, body: dict[str, Any] | None, history: History | None, collected_from: float | None
) -> Model:
    """The history supplies Basel III's yearly losses."""
    if kind is Beside.APPETITE:
        return replace(model, appetite=None if body is None else Appetite.model_validate(body))
    financials = None if body is None else Financials.model_validate(body)
    if not (financials and history):
        return replace(model, financials=financials, loss_component=None)
    coverage = Coverage.of_study(history.window, history.losses.span, history.saved_at.date())
    filled, component = financials.with_register(history.losses, coverage, model.currency, collected_from or 0.0)
    # Where both the version and its financials are from before 0.6.0, so is the rule. Later ones name a jurisdiction.
    if component and collected_from is None and "jurisdiction" not in financials.model_fields_set:
        filled = financials.with_history(history.losses, history.window, model.currency)
        component = replace(component, in_force=False)
    return replace(model, financials=filled, loss_component=component)


def _body(work: Work, kind: Beside) -> dict[str, Any] | None:
    return section.body if (section := work.section(kind)) else None


def with_management(work: Work, model: Model, history: History | None) -> Model:
    """The model with the study's appetite and financials."""
    collected_from = collection_threshold(work)
    for kind in Beside:
        model = _with(model, kind, _body(work, kind), history, collected_from)
    return model


def with_signed_management(
    work: Work, model: Model, history: History | None, entry: int, collected_from: float | None = None
) -> tuple[Model, dict[Beside, Later]]:
    """The model with those that stood at the audit entry which validated it, and what was entered afterwards.

    `collected_from` is the `collection_threshold` that was stored with the version. Releases before 0.6.0 stored none.
    """
    after = (AuditRow.study_id == work.study.id) & (AuditRow.number > entry)
    reopened, later = _reopening(work, entry), {}
    for kind, action in _ENTERED_BY.items():
        since = work.rows(AuditRow, after, AuditRow.action.in_(actions.forms(action)))
        body = since[0].changes[0]["before"].get("body") if since else _body(work, kind)
        model = _with(model, kind, body, history, collected_from)
        in_force = [row for row in since if reopened is None or row.number < reopened]
        if in_force and (last := in_force[-1].changes[0]["after"]["body"]) != body:
            since_then = _with(model, kind, last, history, collected_from)
            component = since_then.loss_component if kind is Beside.FINANCIALS else None
            later[kind] = Later(in_force[-1].at, getattr(since_then, kind), component)
    return model, later


def _reopening(work: Work, entry: int) -> int | None:
    """The number of the first entry after this one in which the study was reopened."""
    after = (AuditRow.study_id == work.study.id) & (AuditRow.number > entry)
    reopenings = AuditRow.action.in_(actions.forms(actions.STUDY_REOPENED))
    return work.session.scalar(select(func.min(AuditRow.number)).where(after, reopenings))


def body_beside(work: Work, result: ResultRow | None, kind: str, action: Message) -> dict[str, Any]:
    """A section that only this action changes, as it stood when a version was reopened, or else as it stands."""
    if result and result.reopened_at and (reopened := _reopening(work, validation_entry(work, result))):
        since = work.rows(AuditRow, AuditRow.number > reopened, AuditRow.action.in_(actions.forms(action)))
        if since:
            return since[0].changes[0]["before"].get("body") or {}
    return section.body if (section := work.section(kind)) else {}


def decisions_of(work: Work, result: ResultRow | None) -> Decisions:
    """The cover and the what-ifs that stand beside a validated version, or else beside the draft."""
    return Decisions.model_validate(body_beside(work, result, DECISIONS, actions.DECISIONS_SET))


def with_decisions(work: Work, model: Model, result: ResultRow | None) -> tuple[Model, tuple[str, ...]]:
    """The model with those that bear on its risks, and a warning on each of the others."""
    decisions, names = decisions_of(work, result), {cell.key.name for cell in model.cells}
    return replace(model, decisions=decisions.within(names)), tuple(decisions.strays(names))


def get_management(user: User, study_id: int) -> Management:
    with reading(user, study_id) as work:
        return _management(work)


def entered_appetite(amount: float, rule: Rule, tolerances: dict[str, float], limits: dict[str, float]) -> Appetite:
    """An appetite from the figures of a form, refused in the form's words and not by a file's keys."""
    if min([amount, *tolerances.values(), *limits.values()]) <= 0:
        raise InputError(Message("appetite-not-positive", "An appetite, a tolerance or a limit is an amount above 0."))
    return validate(Appetite, {"amount": amount, "allocation": rule, "tolerances": tolerances, "limits": limits})


def save_appetite(user: User, study_id: int, revision: int, appetite: Appetite) -> None:
    with changing(user, study_id, actions.APPETITE_SET, even_if_frozen=True) as work:
        work.save_section("appetite", appetite.model_dump(), revision)


def save_financials(user: User, study_id: int, revision: int, financials: Financials) -> None:
    with changing(user, study_id, actions.FINANCIALS_ENTERED, even_if_frozen=True) as work:
        work.save_section("financials", financials.model_dump(exclude_none=True), revision)
