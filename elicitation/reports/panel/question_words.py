"""What an expert is told about one risk: what there is to lean on, and where their own answer stands."""

from dataclasses import replace

from elicitation.language import sentences, tr
from elicitation.panel.answers import Given
from elicitation.panel.answers.figures import Figures
from elicitation.panel.tail import years_between
from elicitation.reports.panel.figure_words import tail_sentence
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.delphi.tally import Status
from elicitation.units import money, number, round_money


def is_off_the_years(fitted: float, observed: float) -> bool:
    """Whether the fitted average is so far from that of the past years that a reader would wonder."""
    return not 0.75 < fitted / observed < 1.33


def past(question: Question, currency: str) -> str:
    """What there is to lean on, and why the form's figures differ from the past years, where they do."""
    if (history := question.asked.history) and question.past and not question.asked.linked:
        rate = replace(history.frequency, events=float(f"{history.frequency.events:.3g}"))
        annual = round_money(question.past.fit.observed_annual_loss or 0, currency)
        return tr("In the past: {rate}, and {annual} a year on average.", rate=rate, annual=annual)
    observed = question.past and question.past.fit.observed_annual_loss
    if history and observed and is_off_the_years(history.mean_annual_loss, observed):
        average = round_money(observed, currency)
        if observed > history.mean_annual_loss:
            return tr(
                "These years averaged {average}. The figures below take their worst losses to be rarer.",
                average=average,
            )
        return tr(
            "These years averaged {average}. The figures below allow for worse years than these.", average=average
        )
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
    year = given.answer.typical_year if isinstance(given.answer, Figures) and not given.strikes else None
    ordinary = tr("An ordinary year costs {amount}.", amount=round_money(year, currency)) if year else None
    return sentences(said, ordinary, size_against_past(question, given))


def tail_against_past(question: Question, given: Given, currency: str) -> str:
    """The large losses that the expert stated, each with history's view of it where that is shown."""
    history, said = question.asked.history, []
    for one in given.stated_tail:
        said.append(tail_sentence((one,), currency))
        if history and (years := years_between(question.asked.shape, history.frequency.yearly, one.loss)) < 1e5:
            said.append(tr("History says once in {years} years.", years=number(float(f"{years:.2g}"))))
    return sentences(*said)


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
