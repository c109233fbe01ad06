from pypdf import PdfReader

from elicitation.study.room import sittings
from tests.sitting import Sitting


def test_the_minutes_of_the_last_sitting(run, workshop, tmp_path):
    command = (
        "report",
        "Synthetic study",
        "--minutes",
        "--database",
        workshop.owner.database.engine.url.database,
        "-o",
    )
    assert "No sitting has ended yet" in run(*command, "minutes.pdf", status=2)
    sitting = Sitting(workshop)
    sitting.vote(0, [(4, 2e5), (8, 4e5), (10, 9e5)])
    sitting.do(sittings.end_sitting)
    assert "ends in .pdf" in run(*command, "minutes.xlsx", status=2)
    assert run(*command, "minutes.pdf", "--json")["file"] == "minutes.pdf"
    assert "8 (6 to 9)" in " ".join(PdfReader(tmp_path / "minutes.pdf").pages[0].extract_text().split())
