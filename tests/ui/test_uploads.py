"""Each upload is read in a process of its own, and a redraw starts no other."""

import subprocess

import pytest

from benchmarks import hurtful_files as make
from elicitation import isolation
from elicitation.losses.options import ReadOptions
from elicitation.study import studies
from elicitation.study.data import cells, histories
from elicitation.study.results import blending
from elicitation.study.studies import Step
from elicitation.ui.visits import Page
from elicitation.units import Period
from tests.study.test_orphans import register
from tests.ui.touring import Site
from tests.workshop import WINDOW, read

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(
    ("page", "content", "refusal"),
    [
        (Step.HISTORY, lambda: make.ods(make.register() | {(10**6, 60): "checked"}), None),
        (Step.HISTORY, lambda: make.csv(make.register() | {(2, 2): "x" * 6_400}), "choose another column."),
        (Step.PANEL, lambda: b"Name\nExpert 9", None),
        (Page.PRESENTATION, lambda: make.template(1, 1), "1 by 1 inches"),
    ],
    ids=["losses", "long label", "people", "template"],
)
def test_an_upload_is_read_once(workshop, monkeypatch, page, content, refusal):
    started, start = [], subprocess.Popen

    def counted(command, **more):
        started.append(command[-1])
        return start(command, **more)

    workshop.play()
    site = Site(workshop.owner, monkeypatch)
    site.unfold()
    app = site.draw(None, workshop.id, page)
    monkeypatch.setattr(subprocess, "Popen", counted)
    app.file_uploader[0].set_value(("upload", content(), "application/octet-stream")).run()
    app.run()
    assert not app.exception
    assert [refusal in error.value for error in app.error] == [True] * bool(refusal)
    assert started.count(isolation.__name__) == 1


def uploaded(workshop, monkeypatch, text):
    site = Site(workshop.owner, monkeypatch)
    site.unfold()
    app = site.draw(None, workshop.id, Step.HISTORY)
    return app.file_uploader[0].set_value(("new.csv", text.encode(), "text/csv")).run()


def labelled(widgets, label):
    return [one for one in widgets if one.label == label]


@pytest.mark.parametrize(("choice", "risks", "answers"), [(None, 3, 3), ("accept", 4, 0)])
def test_a_file_that_would_orphan_answers_asks_first(workshop, monkeypatch, choice, risks, answers):
    workshop.play()
    app = uploaded(workshop, monkeypatch, register(lambda i: ("Agency services", "Asset management")[i % 2]))
    assert labelled(app.radio, "What should this file do?")[0].value == "overlay"
    (question,) = labelled(app.radio, "What becomes of the answers?")
    assert question.value == "fold"
    if choice:
        question.set_value(choice).run()
    labelled(app.button, "Save this history")[0].click().run()
    panel = blending.get_draft(workshop.owner, workshop.id).panel
    assert (len(panel), sum(view.answers for view in panel), list(app.exception)) == (risks, answers, [])
    assert not any(cell.problem for cell in cells.list_cells(workshop.owner, workshop.id))


@pytest.mark.parametrize("first", [True, False])
def test_too_many_risks_are_refused_before_saving(workshop, monkeypatch, first):
    if first:
        workshop.id = studies.create_study(workshop.owner, "Empty", "EUR", Period.YEAR, 0.999)
    rows = "".join(f"2020-01-{1 + i % 28:02},Kind {i % 501},{100 + i}\n" for i in range(3_000))
    app = uploaded(workshop, monkeypatch, "Date,Category,Amount\n" + rows)
    assert [f"That makes {501 if first else 503} risks" in error.value for error in app.error] == [True]
    assert labelled(app.button, "Save this history") == []


def test_a_stored_risk_keeps_a_name_that_is_now_read_as_basels(workshop, monkeypatch):
    workshop.id = studies.create_study(workshop.owner, "Spanish labels", "EUR", Period.YEAR, 0.999)
    text = "Date,Category,Amount\n2020-03-15,Fraude externo,100\n"
    as_before = read(text, categories={"Fraude externo": "Fraude externo"})
    histories.save_history(workshop.owner, workshop.id, "old.csv", as_before, ReadOptions(), WINDOW)
    app = uploaded(workshop, monkeypatch, text + "2020-04-15,Fraude externo,25")
    labelled(app.button, "Save this history")[0].click().run()
    risks = histories.get_history(workshop.owner, workshop.id).losses.cells
    assert {key.category: losses.total for key, losses in risks.items()} == {"Fraude externo": 125}
