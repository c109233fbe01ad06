"""The board's appetite and the firm's financials. They stand beside a result, so they can change while it is frozen."""

from dataclasses import dataclass, replace

from elicitation.capital.model.appetite import Appetite, Rule
from elicitation.capital.model.cells import Model
from elicitation.capital.regulatory import Financials
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.sections import validate
from elicitation.study.access.work import User, Work, changing, reading
from elicitation.study.audit import actions
from elicitation.study.data.histories import History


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


def with_management(work: Work, model: Model, history: History | None) -> Model:
    """The model with the study's appetite and financials. The history supplies Basel III's yearly losses."""
    entered = _management(work)
    financials = entered.financials
    if financials and history:
        financials = financials.with_history(history.losses, history.window, model.currency)
    return replace(model, appetite=entered.appetite, financials=financials)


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
