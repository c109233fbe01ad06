"""The form of a top-down answer: a risk's events, and the percentage of its business line."""

from elicitation.language import sentences, tr
from elicitation.panel.answers.top_down import TopDown
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.taxonomy import label_of
from elicitation.ui import widgets
from elicitation.ui.answers import Filled
from elicitation.ui.answers.figures import events_field, with_implied
from elicitation.ui.widgets import forms
from elicitation.units import round_money


def fields(study: Study, question: Question, key: str) -> Filled:
    events, share = events_field(study, question, key), question.asked.top_down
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
    widgets.prose(sentences(level, covers))
    percentage = forms.number_field(
        label, f"percentage-{key}", question.line_percentage, percentage=True, hint=tr("For 1.5%, type 1.5")
    )
    return with_implied(lambda: TopDown(events.value, percentage.value), study, question)
