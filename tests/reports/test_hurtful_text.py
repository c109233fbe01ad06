"""Characters that XML or a PDF forbids, in text that is already stored; and templates that no deck fits."""

import copy
import io
import zipfile
from xml.etree import ElementTree

import pypdf
import pytest
from pptx import Presentation

from benchmarks import hurtful_files as make
from elicitation import limits
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.reports import escaping
from elicitation.reports.pack import chapters, deck, pdf
from elicitation.reports.pack.slides import emptied_template
from elicitation.reports.pack.templates import checked_template
from elicitation.reports.table import Column, Table
from elicitation.reports.workbook import to_workbook
from elicitation.study.access import work
from elicitation.study.results import board
from elicitation.study.results.dossier import get_dossier, get_showing
from tests.workshop import Workshop, synthetic_losses

BAD = "\x00\x01\x0b\x1b\x85\ufdd0\ufffe\uffff\U0010ffff"


def xml_text(content):
    """All the text of an Office file and of those inside it. Every part must parse."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    texts = ["".join(ElementTree.fromstring(part).itertext()) for name, part in parts.items() if name.endswith(".xml")]
    return " ".join(texts + [xml_text(part) for name, part in parts.items() if name.endswith(".xlsx")])


@pytest.mark.slow
def test_the_pack_of_a_study_that_an_earlier_release_let_them_into(owner, monkeypatch):
    monkeypatch.setattr(work, "legible", str)
    monkeypatch.setattr("elicitation.losses.labels.legible", str)
    losses = dict(zip(("Cards\ufffe\uffff", "Cash\ufdd0"), synthetic_losses().values(), strict=True))
    workshop = Workshop(owner, f"Study{BAD}", losses)
    workshop.open()
    for expert in range(3):
        workshop.answer(expert, 4 + expert, 200_000, f"Volumes{BAD} doubled")
    workshop.close()
    workshop.validate_weights()
    marks = [one.mark for one in get_dossier(owner, workshop.id).showing.board.arguments]
    board.save_board_words(owner, workshop.id, 0, f"Approve{BAD} it", marks)
    dossier = get_dossier(owner, workshop.id)
    report = " ".join(page.extract_text() for page in pypdf.PdfReader(io.BytesIO(pdf.report_pdf(dossier))).pages)
    for text in (xml_text(deck.deck(dossier.showing)), xml_text(chapters.workbook(dossier)), report):
        assert "Volumes doubled" in " ".join(text.split())
        assert not set(text) & set(BAD)
        assert "_x00" not in text


def test_half_a_surrogate_pair_reaches_no_page_or_file():
    text = f"a{BAD}\ud800b"
    table = Table(text, [Column(text)], [[text], [Message("said", "{text}", text=text)]], note=text)
    for say in (escaping.markdown, escaping.html_text, escaping.chart_label, escaping.terminal):
        assert say(text).encode().endswith(b"b")
    assert table.to_html().encode()
    assert b"\x00" not in table.to_csv()
    assert not set(xml_text(to_workbook([table], text))) & set(BAD)


def test_typed_text_is_stored_without_them():
    assert work.clean_text("a\x00\ufffe\x0bb\n\tc\udc80", "It") == "a b\n\tc\ufffd"
    assert work.clean_name("a \x01 b", "It") == "a b"
    with pytest.raises(InputError, match="missing"):
        work.clean_name("\ufffe", "It")


def template_with(edit):
    file, out = Presentation(), io.BytesIO()
    edit(file.slide_layouts[5].placeholders[0])
    file.save(out)
    return out.getvalue()


def crowded(title):
    for _ in range(limits.LAYOUT_PLACEHOLDERS):
        title.element.addnext(copy.deepcopy(title.element.getparent()[-2]))


def resized(size):
    return make.edited(make.template(10, 7.5), "ppt/presentation.xml", lambda xml: xml.replace(b"9144000", size, 1))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: make.template(1, 1), "1 by 1 inches.*Slide Size"),
        (lambda: make.template(56, 1), "56 by 1 inches"),
        (lambda: resized(b"914400000"), "Slide Size"),
        (lambda: resized(b"wide"), "damaged"),
        (lambda: resized(make.LONG_NUMBER.encode()), "damaged"),
        (lambda: template_with(crowded), "over 50 placeholders"),
    ],
)
def test_a_template_is_refused_by_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        emptied_template(content())


@pytest.mark.slow
def test_the_smallest_template_and_a_title_off_the_slide_give_a_deck(workshop):
    def astray(title):
        title.left, title.top, title.width, title.height = 0, -(10**13), 10**13, 1

    workshop.play()
    showing = get_showing(workshop.owner, workshop.id)
    for content in (make.template(4, 3), template_with(astray)):
        file = Presentation(io.BytesIO(deck.deck(showing, checked_template(content))))
        assert all(0 <= shape.top < file.slide_height for slide in file.slides for shape in slide.shapes)
