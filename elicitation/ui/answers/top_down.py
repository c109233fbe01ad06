"""The form of a top-down answer: a risk's events, and the percentage of its business line."""

from elicitation.language import sentences, tr
from elicitation.panel.answers.top_down import TopDown
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.taxonomy import label_of
from elicitation.ui.answers import Form, Texts, figure_in, texts_of
from elicitation.ui.answers.figures import HOW_MANY, events_field
from elicitation.ui.card.parts import FIGURE, Field
from elicitation.units import level_percent, round_money


def form(study: Study, question: Question, key: str) -> Form:
    asked, share, start = question.asked, question.asked.top_down, question.start
    assert share
    line, activity = label_of(share.line), round_money(share.activity, study.currency)
    if line:
        level = tr(
            "The activity level of {line}, its net interest and its fees, is {activity} a year.",
            line=line,
            activity=activity,
        )
        label = tr("Mean annual loss of {line}, in % of its activity", line=line)
    else:
        level = tr(
            "The activity level of the firm, its net interest and its fees, is {activity} a year.", activity=activity
        )
        label = tr("Mean annual loss of the firm, in % of its activity")
    covers = tr(
        "One percentage covers all its risks, so if you change it, you review your other answers in this line again."
    )
    events = events_field(study.period, HOW_MANY[study.period])
    worth, hint = share.activity * share.share / 100, tr("For 1.5%, type 1.5")
    if asked.history and asked.linked and worth:
        points = asked.history.mean_annual_loss / worth
        past = level_percent(float(f"{points:.2g}") / 100)
        hint = tr("This risk's history comes to {percentage}. For 1.5%, type 1.5", percentage=past)
    echo = tr(
        "{figure}% of its activity, which gives this risk {amount} {currency} a year",
        figure=FIGURE,
        amount="{1}",
        currency=study.currency,
    )
    percentage = Field("percentage", label, echo, hint, data={"worth": f"{worth:.6g}"})
    usual = {"events": asked.history.frequency.events} if asked.history and asked.linked else {}
    last = {
        "events": (start.unstruck or start.estimate).frequency.events if start else None,
        "percentage": question.line_percentage,
    }

    def read(texts: Texts) -> TopDown:
        return TopDown(figure_in(events, texts, usual.get("events")), figure_in(percentage, texts))

    return Form(read, [events, percentage], texts_of(last, usual), usual, sentences(level, covers))
