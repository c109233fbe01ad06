"""The fields for the large losses, which follow any form but a scenario's. Each may be left as it is."""

from dataclasses import replace

from elicitation.language import tr
from elicitation.panel.delphi import Quantity, Term
from elicitation.panel.tail import ReturnLoss, Tail
from elicitation.reports.escaping import html_text
from elicitation.reports.panel import figure_words
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.ui.answers import Texts, figure_in, texts_of
from elicitation.ui.card.parts import FIGURE, Field, money_field
from elicitation.units import number, round_money


def name(years: float) -> str:
    return f"tail-{years:g}"


def historical(question: Question) -> dict[str, float]:
    """Empty where history is not shown."""
    return {name(one.years): one.loss for one in question.usual.tail} if question.usual else {}


def start(question: Question) -> dict[str, str]:
    stated = question.start.stated_tail if question.start else ()
    return texts_of({name(years): loss for years, loss in stated}, historical(question))


def fields(study: Study, question: Question, follows: bool) -> list[Field]:
    """Where the form's other fields are linked, these `follow` them until they are typed in."""
    found, past = [], historical(question)
    for years in question.asked.return_periods:
        loss, period = past.get(name(years)), number(years)
        hint = tr("Optional. Left empty, it follows your other figures.")
        if loss:
            hint = tr("Optional. History says {loss}.", loss=round_money(loss, study.currency))
        one = money_field(
            name(years),
            figure_words.title(Quantity(Term.TAIL, years), study.period),
            study.currency,
            hint,
            years=period,
            none=tr("Events are too rare for this figure"),
            versus=tr("History says once in {history} years; you say once in {years}.", history=FIGURE, years=period),
            follows=tr(
                "History says once in {history} years; your other figures say once in {years}.",
                history=FIGURE,
                years=period,
            ),
            never=tr("History all but rules that out; you say once in {years} years.", years=period),
        )
        if loss and follows:
            (text,) = texts_of({one.name: loss}, past).values()
            label = html_text(tr("Hold it at history's {loss}", loss=round_money(loss)))
            one = replace(
                one, more=f'<button type="button" class="quiet" data-history="{text}" hidden>{label}</button>'
            )
        found.append(one)
    return found


def read(shown: list[Field], texts: Texts, question: Question) -> Tail:
    past = historical(question)
    return tuple(
        ReturnLoss(years, figure_in(one, texts, past.get(one.name)))
        for years, one in zip(question.asked.return_periods, shown, strict=True)
        if texts.get(one.name, "").strip()
    )
