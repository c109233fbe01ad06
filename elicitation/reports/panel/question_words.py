"""What an expert is told about one risk: its past, and where their own answer stands."""

from dataclasses import replace

from elicitation.language import tr
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.delphi.tally import Status
from elicitation.units import round_money


def past(question: Question, currency: str) -> str:
    """What there is to lean on. It is empty where the round hides the history."""
    if history := question.history:
        rate = replace(history.frequency, events=float(f"{history.frequency.events:.3g}"))
        annual = round_money(history.mean_annual_loss, currency)
        return tr("In the past: {rate}, and {annual} a year on average.", rate=rate, annual=annual)
    if question.told:
        return tr("This is a scenario. It was first put as {scenario}.", scenario=question.told.sentence(currency))
    if not question.has_history:
        return tr("This risk has no history to lean on, so your judgement is all that we have.")
    return ""


def own_answer(question: Question, currency: str) -> str:
    if accepted := question.accepted:
        return accepted.answer.recollection(accepted.estimate, currency)
    if question.status is Status.DECLINED:
        return tr("You passed.")
    if question.review:
        return tr("Simulated, and waiting for you to accept it.")
    if question.earlier:
        return tr("Not answered in this round. Unless you do, your last answer stands.")
    return tr("Not answered.")
