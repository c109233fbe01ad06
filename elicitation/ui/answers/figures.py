"""The form of the plain answer: events in a period, and their cost in an average year."""

from collections.abc import Callable

from elicitation.errors import InputError
from elicitation.language import Phrase, tr
from elicitation.panel.answers import Answer
from elicitation.panel.answers.figures import Figures
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.ui.answers import Filled
from elicitation.ui.widgets import forms
from elicitation.units import Period

HOW_MANY = {
    Period.YEAR: Phrase("How many events in an average year?"),
    Period.HALF_YEAR: Phrase("How many events in an average half-year?"),
    Period.QUARTER: Phrase("How many events in an average quarter?"),
    Period.MONTH: Phrase("How many events in an average month?"),
}


def events_field(study: Study, question: Question, key: str) -> forms.Typed:
    start = question.start
    return forms.number_field(
        HOW_MANY[study.period],
        f"events-{key}",
        float(f"{start.estimate.frequency.events:.12g}") if start else None,
        echo=lambda figure: tr("Understood as {figure} per {period}", figure=figure, period=study.period),
        hint=tr("A fraction is fine: 0.5 is one in every two"),
    )


def with_implied(read: Callable[[], Answer], study: Study, question: Question) -> Filled:
    try:
        return Filled(
            read, tr("That is {estimate}.", estimate=read().estimate(question.asked).in_words(study.currency))
        )
    except InputError:
        return Filled(read, tr("The average single loss that your numbers imply will show here."))


def fields(study: Study, question: Question, key: str) -> Filled:
    events, start = events_field(study, question, key), question.start
    annual = forms.number_field(
        tr("What do they cost in an average year?"),
        f"annual-{key}",
        float(f"{start.estimate.mean_annual_loss:.12g}") if start else None,
        study.currency,
        echo=lambda figure: tr("Understood as {figure} a year", figure=figure),
    )
    return with_implied(lambda: Figures(events.value, annual.value), study, question)
