"""The Paper and Excel page, a sheet and a form, in the pseudo-language."""

import pytest

from elicitation.language import languages
from elicitation.panel.scenario import Scenario
from elicitation.reports.pack.paper_form import forms_pdf
from elicitation.reports.panel.answer_sheet import answer_sheet
from elicitation.study.data import scenarios
from elicitation.study.delphi import paper
from elicitation.study.delphi.blanks import hand_out
from elicitation.ui.visits import Page
from tests.language.pseudo import pseudo_language
from tests.language.test_pseudo import assert_none_escape, file_texts
from tests.ui.touring import Site, card, texts

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("activity", [None, {"Retail banking": 4e7}])
def test_the_page_a_sheet_and_a_form(workshop, monkeypatch, activity):
    monkeypatch.setattr(languages, "DEFAULT", pseudo_language())
    w = workshop
    scenarios.add_scenario(w.owner, w.id, "Ω", "Internal fraud", "", Scenario(20, 1e6, 4e6))
    w.play()
    w.open(activity=activity, return_periods=[10])
    first, second, third = (one.participant_id for one in w.experts)
    typed = {
        (first, w.cells[0], 2): {"instead": "Keep"},
        (second, w.cells[0], 2): {"events": "?"},
        (second, w.cells[1], 2): {"events": "900", "percentage": "2" if activity else ""},
        (third, w.cells[1], 2): {"instead": "As before", "argument": "Argument A"},
    }
    paper.keep_typed(w.owner, w.id, typed)
    app, blanks = Site(w.owner, monkeypatch).draw(None, w.id, Page.PAPER), hand_out(w.owner, w.id)[0]
    assert card(app)["blamed"]
    on_sheet = [text for text in file_texts("a.xlsx", answer_sheet(blanks[0])) if not text.startswith("elicitation/")]
    assert_none_escape([*texts(app), *on_sheet, *file_texts("a.pdf", forms_pdf(blanks[:1]))])
