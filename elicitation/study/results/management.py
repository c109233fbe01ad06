"""The board's appetite and the firm's financials. They stand beside a result, so they can change while it is frozen.

A validated version keeps those that it was signed with. What is entered afterwards is shown apart, with its date.
"""

import datetime as dt
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import Any

from sqlalchemy import func, select

from elicitation.capital.model.appetite import Appetite, Rule
from elicitation.capital.model.cells import Model
from elicitation.capital.regulatory import Financials
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.sections import validate
from elicitation.study.access.work import User, Work, changing, reading
from elicitation.study.audit import actions
from elicitation.study.data.histories import History
from elicitation.study.storage.schema import AuditRow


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


def _value(kind: Beside, body: dict[str, Any] | None, model: Model, history: History | None) -> Any:
    """The history supplies Basel III's yearly losses."""
    if body is None:
        return None
    if kind is Beside.APPETITE:
        return Appetite.model_validate(body)
    financials = Financials.model_validate(body)
    return financials.with_history(history.losses, history.window, model.currency) if history else financials


def _body(work: Work, kind: Beside) -> dict[str, Any] | None:
    return section.body if (section := work.section(kind)) else None


def with_management(work: Work, model: Model, history: History | None) -> Model:
    """The model with the study's appetite and financials."""
    return replace(model, **{kind.value: _value(kind, _body(work, kind), model, history) for kind in Beside})


def with_signed_management(
    work: Work, model: Model, history: History | None, entry: int
) -> tuple[Model, dict[Beside, Later]]:
    """The model with those that stood at the audit entry which validated it, and what was entered afterwards."""
    after = (AuditRow.study_id == work.study.id) & (AuditRow.number > entry)
    reopenings = AuditRow.action.in_(actions.forms(actions.STUDY_REOPENED))
    reopened = work.session.scalar(select(func.min(AuditRow.number)).where(after, reopenings))
    signed, later = {}, {}
    for kind, action in _ENTERED_BY.items():
        since = work.rows(AuditRow, after, AuditRow.action.in_(actions.forms(action)))
        body = since[0].changes[0]["before"].get("body") if since else _body(work, kind)
        signed[kind.value] = _value(kind, body, model, history)
        in_force = [row for row in since if reopened is None or row.number < reopened]
        if in_force and (last := in_force[-1].changes[0]["after"]["body"]) != body:
            later[kind] = Later(in_force[-1].at, _value(kind, last, model, history))
    return replace(model, **signed), later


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
