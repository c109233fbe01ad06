"""The form of an answer on a scenario. It has the three fields in which the facilitator first told it."""

from dataclasses import astuple

from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.study.delphi.questionnaire import Question
from elicitation.study.studies import Study
from elicitation.ui.answers import Filled
from elicitation.ui.panel.scenarios import scenario_fields


def fields(study: Study, question: Question, key: str) -> Filled:
    start = question.start
    last = start.answer.retold(start.estimate) if start and isinstance(start.answer, ScenarioAnswer) else None
    read = scenario_fields(key, last, study.currency)
    return Filled(lambda: ScenarioAnswer(*astuple(read())))
