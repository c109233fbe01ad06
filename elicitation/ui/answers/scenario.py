"""The form of an answer on a scenario. It has the three figures in which the facilitator first told it."""

from elicitation.language import tr
from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.ui.answers import Form, Texts, figure_in, texts_of
from elicitation.ui.card.parts import FIGURE, Field, money_field


def form(study: Study, question: Question, key: str) -> Form:
    start, usual = question.start, vars(question.told) if question.told and question.asked.linked else {}
    last = (
        start.answer.retold(start.unstruck or start.estimate)
        if start and isinstance(start.answer, ScenarioAnswer)
        else None
    )
    fields = [
        Field(
            "once_in_years",
            tr("Once in how many years?"),
            tr("Once in {figure} years", figure=FIGURE),
            tr("For example 25"),
        ),
        money_field("typical", tr("A typical loss"), study.currency, tr("Half would cost more")),
        money_field("severe", tr("A severe loss"), study.currency, tr("One in 20 would cost more")),
    ]

    def read(texts: Texts) -> ScenarioAnswer:
        return ScenarioAnswer(*(figure_in(one, texts, usual.get(one.name)) for one in fields))

    note = tr("Half of such events cost more than the typical loss, and one in 20 more than the severe one.")
    return Form(read, fields, texts_of(vars(last), usual) if last else {}, usual, note)
