"""What an expert is told about one risk: what there is to lean on, and where their own answer stands."""

from dataclasses import replace

from elicitation.language import sentences, tr
from elicitation.panel.answers import Given
from elicitation.panel.answers.figures import Figures
from elicitation.reports.panel.figure_words import tail_sentence
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.delphi.tally import Status
from elicitation.units import money, number, round_money


def past(question: Question, currency: str) -> str:
    """What there is to lean on, where the form does not start from it."""
    if (history := question.asked.history) and question.past and not question.asked.linked:
        rate = replace(history.frequency, events=float(f"{history.frequency.events:.3g}"))
        annual = round_money(question.past.fit.observed_annual_loss or 0, currency)
        return tr("In the past: {rate}, and {annual} a year on average.", rate=rate, annual=annual)
    if question.told:
        return tr("This is a scenario. It was first put as {scenario}.", scenario=question.told.sentence(currency))
    if not (question.has_history or question.asked.is_scenario):
        return tr("This risk has no history to lean on, so your judgement is all that we have.")
    return ""


def threshold(question: Question, currency: str) -> str:
    least = question.asked.threshold
    return tr("Count only losses of {threshold} or more.", threshold=money(least, currency)) if least else ""


def size_against_past(question: Question, given: Given) -> str:
    """What each loss then is against history's. It is empty where history is not shown."""
    history, estimate = question.asked.history, given.estimate
    if not (history and estimate.frequency.events):
        return ""
    times = float(f"{estimate.mean_single_loss / history.mean_single_loss:.2g}")
    if times == 1:
        return tr("Each loss is as large as in the past.")
    return tr("Each loss is then {times} times as large as in the past.", times=number(times))


def expectation(question: Question, given: Given, currency: str) -> str:
    said = given.answer.expectation(given.estimate, currency)
    if given.answer == Figures() and not (given.strikes or given.stated_tail):
        return sentences(tr("As before."), said)
    return sentences(said, size_against_past(question, given))


def own_answer(question: Question, currency: str) -> str:
    if accepted := question.accepted:
        stands = tr("Your earlier answer stands.") if question.carried_over else None
        said = accepted.answer.recollection(accepted.estimate, currency)
        return sentences(stands, said, tail_sentence(accepted.stated_tail, currency))
    if question.status is Status.DECLINED:
        return tr("You withdrew your answer.") if question.earlier else tr("You passed.")
    if question.review:
        return tr("Simulated, and waiting for you to accept it.")
    if question.earlier:
        return tr("Not answered in this round. Unless you do, your last answer stands.")
    return tr("Not answered.")
