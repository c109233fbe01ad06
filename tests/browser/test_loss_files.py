"""Loss files through the page."""

import pytest
from playwright.sync_api import expect

from tests.browser import steps


@pytest.fixture
def facilitator(server, arrive):
    person = arrive(server.link)
    steps.start_study(person, "Files")
    return person


def test_australian_claims(facilitator, shared):
    facilitator.upload(shared / "data" / "ausautoBI8999.csv")
    facilitator.sees("22,036 losses")
    facilitator.choose("Date", "FinDate")
    facilitator.choose("Risk category", "Legal")
    steps.save_history(facilitator)
    assert [row[:2] for row in facilitator.table("Losses by cell")] == [
        ["No", "8,008"],
        ["Yes", "14,028"],
        ["Total", "22,036"],
    ]
    for view in ("Over time", "Data quality"):
        facilitator.tab(view)
        expect(facilitator.main.get_by_test_id("stPlotlyChart")).to_have_count(2)


def test_danish_fires_have_no_dates_so_the_page_asks_for_the_window(facilitator, shared):
    facilitator.upload(shared / "data" / "danish.csv")
    facilitator.sees("2,492 losses that total 7,632 EUR, with no dates")
    expect(facilitator.button("Save this history")).to_be_disabled()
    facilitator.type_date("From", "19800101")
    facilitator.type_date("To", "19901231")
    steps.save_history(facilitator)
    facilitator.go("Fit")
    assert steps.figure(facilitator.table("Models by cell")[0][3]) == pytest.approx(2492 / 11, abs=0.05)


def test_questions_mapping_and_next_years_file(facilitator, tmp_path):
    (wrong := tmp_path / "report.csv").write_bytes(b"%PDF-1.7 ...")
    facilitator.upload(wrong)
    facilitator.sees("This is a PDF")

    header = "Event ID;Date;Type;Montant;Devise\n"
    first = (
        "A;03/04/2021;Cartes;1 000,50;EUR\nB;05/06/2021;*Guichet*;2 "
        "000;USD\nC;07/08/2021;Vol;=1+1;EUR\nD;09/10/2021;Vol;40;EUR\n"
    )
    (path := tmp_path / "2021.csv").write_text(header + first, encoding="cp1252")
    facilitator.upload(path)
    facilitator.choose('No date tells day from month, as in "03/04/2021". Which comes first?', "Day first")
    facilitator.fill("EUR for one USD", "0,9")
    facilitator.click("Use these rates")
    facilitator.sees("3 losses that total 2,840 EUR, from 3 April 2021 to 9 October 2021")
    facilitator.tab("Set aside")
    assert "4,the amount cannot be read" in facilitator.download("All 1 row set aside", tmp_path).read_text("utf-8-sig")
    facilitator.unfold("Map your labels")
    facilitator.choose('"Cartes" counts as', "External fraud")
    facilitator.choose("Merge these cells", "Vol")
    facilitator.choose("into this one", "External fraud")
    facilitator.click("Merge")
    steps.save_history(facilitator)
    assert [row[:2] for row in facilitator.table("Losses by cell")] == [
        ["External fraud", "2"],
        ["*Guichet*", "1"],
        ["Total", "3"],
    ]

    later = "A;03/04/2021;Cartes;1 100,50;EUR\nD;09/10/2021;Vol;40;EUR\nE;25/02/2022;Cartes;700;EUR\n"
    (path := tmp_path / "2022.csv").write_text(header + later, encoding="utf-16")
    facilitator.unfold("Upload another file")
    facilitator.upload(path)
    facilitator.sees("1 new, 1 restated, 1 already there and counted once, 0 removed")
    facilitator.click("Save this history")
    facilitator.sees("4 losses from 1 January 2021 to 31 December 2022")
    assert facilitator.table("Losses by cell")[0][:3] == ["External fraud", "3", "1,840"]
