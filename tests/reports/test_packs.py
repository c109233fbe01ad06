"""Which file is made for whom."""

from pathlib import Path

import pytest

from elicitation.errors import AccessDenied, InputError
from elicitation.reports.pack.packs import PackKind, kind_for, kinds_offered, make_pack, pack_name
from elicitation.study.results.dossier import get_showing
from tests.reports.test_pack import sheet_texts


@pytest.mark.parametrize(
    ("name", "asked", "kind"),
    [
        ("a.PPTX", {"templated": True}, PackKind.DECK),
        ("a.xlsx", {}, PackKind.WORKBOOK),
        ("a.pdf", {}, PackKind.REPORT),
        ("a.pdf", {"briefing": True}, PackKind.BRIEFING),
        ("a.pdf", {"templated": True}, None),
        ("a.pptx", {"briefing": True}, None),
        ("a.docx", {}, None),
    ],
)
def test_the_ending_chooses_the_file(name, asked, kind):
    assert kind_for(Path(name), **asked) is kind


def test_a_viewer_gets_the_result_and_not_what_it_rests_on(workshop):
    workshop.play()
    workshop.validate()
    assert kinds_offered(workshop.viewer) == [PackKind.DECK, PackKind.WORKBOOK]
    assert pack_name(get_showing(workshop.viewer, workshop.id), PackKind.DECK).endswith(" v1.pptx")
    for user, oversees in ((workshop.viewer, False), (workshop.evaluator, True)):
        assert ("Audit trail" in " ".join(sheet_texts(make_pack(user, workshop.id, PackKind.WORKBOOK)))) is oversees
    with pytest.raises(AccessDenied):
        make_pack(workshop.viewer, workshop.id, PackKind.REPORT)


def test_a_template_that_cannot_be_used_is_named(workshop, tmp_path):
    (template := tmp_path / "firm.potx").write_bytes(b"%PDF-1.7")
    with pytest.raises(InputError, match=r"firm\.potx: The template is no PowerPoint file"):
        make_pack(workshop.owner, workshop.id, PackKind.DECK, template)
