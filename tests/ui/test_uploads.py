"""Each upload is read in a process of its own, and a redraw starts no other."""

import subprocess

import pytest

from benchmarks import hurtful_files as make
from elicitation import isolation
from elicitation.study.studies import Step
from elicitation.ui.visits import Page
from tests.ui.touring import Site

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
