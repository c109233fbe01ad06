"""The briefing, the risk map and drawn questions reach each reader in their own language."""

import re

import pytest

from elicitation.errors import InputError
from elicitation.language import ENGLISH, speaking, word
from elicitation.panel.questions import PRACTICE, draw_questions
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.study.access.roster import read_roster
from elicitation.study.access.work import reading
from elicitation.study.data.histories import current_history
from elicitation.study.delphi import briefing, calibration
from elicitation.study.delphi.briefing import Situation
from elicitation.study.delphi.briefing_defaults import default_texts
from elicitation.study.storage.schema import CellRow
from elicitation.units import Period
from tests.language.pseudo import pseudo_language


def translated(text):
    return not re.search("[a-z]", word(text, pseudo_language()))


@pytest.mark.parametrize("period", Period)
def test_the_default_briefing_names_its_period(period):
    texts = default_texts(period, "MAD", 0.999)
    assert f"in an average {period}. It can" in texts["terms"]
    assert all(map(translated, texts.values()))


@pytest.mark.parametrize("foreign", [False, True])
def test_only_what_differs_from_the_default_is_stored(workshop, foreign):
    owner, study = workshop.owner, workshop.id
    before = briefing.get_briefing(owner, study)
    risk = before.risks[0]
    with speaking(pseudo_language() if foreign else ENGLISH):
        shown = Situation(*map(word, risk.situations[0]))
        briefing.save_briefing(owner, study, 0, {key: word(x) for key, x in before.texts.items()} | {"context": "New"})
        briefing.save_situations(owner, study, risk.cell_id, risk.revision, [shown, Situation("", "", "")])
        with reading(owner, study) as work:
            assert work.section("briefing").body == {"context": "New"}
            assert work.row(CellRow, risk.cell_id).situations is None
        briefing.save_situations(owner, study, risk.cell_id, risk.revision, [shown._replace(hazard="Shared keys.")])
    (edited,) = briefing.get_briefing(owner, study).risks[0].situations
    assert (
        edited.sentence
        == "An employee diverts funds. Cause: Shared keys. Cost: Money lost, and the cost of the inquiry."
    )
    assert [translated(text) for text in edited] == [False, True, True]
    assert translated(edited._replace(hazard="").sentence)


def test_drawn_questions_are_stored_for_any_language(workshop):
    owner, study = workshop.owner, workshop.id
    calibration.draw_from_history(owner, study, 0, 50)
    items = calibration.get_calibration(owner, study).quiz.items
    assert all("?" in item.text and "What" not in word(item.text, pseudo_language()) for item in items)
    assert all(word(item.text, pseudo_language()) != item.text for item in (*items, *PRACTICE))
    with speaking(pseudo_language()), pytest.raises(InputError, match="not there yet"):
        calibration.add_question(owner, study, 1, word(items[0].text), 1, True)
    with reading(owner, study) as work:
        history, currency = current_history(work), work.study.currency
    as_plain_english = {word(item.text, ENGLISH) for item in items[1:]}
    (left,) = draw_questions(history.losses, history.window, currency, 50, as_plain_english, 0)
    assert left.text == items[0].text


def test_a_roster_names_the_criteria_in_english_in_any_language():
    sheet = "\t".join(["Name", *EXPERT_CRITERIA.values()]) + "\nAmal" + "\tHigh" * 6
    with speaking(pseudo_language()):
        (profile,), warnings = read_roster(sheet.encode(), [])
    assert (profile.ratings, warnings) == (dict.fromkeys(EXPERT_CRITERIA, 3), [])
