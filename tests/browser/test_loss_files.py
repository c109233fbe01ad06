"""Loss files through the page."""

import pytest
from playwright.sync_api import expect

from tests.browser import steps
from tests.losses.spellings import xlsx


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
    assert [row[:2] for row in facilitator.table("Losses by risk")] == [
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
    assert steps.figure(facilitator.table("Models by risk")[0][3]) == pytest.approx(2492 / 11, abs=0.05)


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
    facilitator.choose("Merge these risks", "Vol")
    facilitator.choose("into this one", "External fraud")
    facilitator.click("Merge")
    steps.save_history(facilitator)
    assert [row[:2] for row in facilitator.table("Losses by risk")] == [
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
    assert facilitator.table("Losses by risk")[0][:3] == ["External fraud", "3", "1,840"]


def test_a_register_of_postings_on_yearly_sheets(facilitator, tmp_path):
    header = ["Event ID", "Date", "Booking date", "Entity", "Status", "Gross loss", "Recovery", "Net loss"]
    sheets = {
        "2021": [
            header,
            ["A", "2021-03-15", "2021-03-20", "North", "Closed", 900_000, "", 900_000],
            ["A", "2021-03-15", "2021-03-21", "North", "Closed", -900_000, "", -900_000],
            ["A", "2021-03-15", "2021-03-22", "North", "Closed", 9_000, 1_000, 8_000],
            ["B", "2021-06-15", "2021-06-20", "North", "Rejected", 70_000, "", 70_000],
        ],
        "2022": [
            header,
            ["C", "2022-02-15", "2022-02-20", "*South*", "Closed", 400, "", 400],
            ["D", "", "2022-11-20", "North", "Closed", 50, "", 50],
        ],
    }
    (path := tmp_path / "register.xlsx").write_bytes(xlsx(sheets))
    facilitator.upload(path)
    facilitator.choose("Several sheets could hold the losses. Which is to be read?", "All of them")
    facilitator.sees('"Net loss" totals 78,450')
    facilitator.choose("Several columns could hold the loss. Which one is it?", "Gross loss")
    facilitator.sees("3 losses that total 9,450 EUR")
    facilitator.sees("That leaves out 70,000 EUR")
    facilitator.unfold("Recoveries, accounting dates and repeats")
    facilitator.choose("Recoveries to net", "Recovery")
    facilitator.unfold("Choose rows")
    facilitator.choose("Column", "Entity")
    facilitator.choose("Values", "*South*")
    facilitator.click("Apply")
    facilitator.sees('Rows whose "Entity" is "*South*" are left out.')
    facilitator.sees("2 losses that total 8,050 EUR")
    facilitator.sees('was dated by "Booking date"')
    steps.save_history(facilitator)
    assert "2021,4,A,2021-03-22,0.0,1000.0,0.0" in facilitator.download("Their postings", tmp_path).read_text(
        "utf-8-sig"
    )
    facilitator.tab("Set aside")
    assert facilitator.table("Set aside, by reason")[-1] == ["Total", "2", "70,400"]


def test_several_files_at_once(facilitator, tmp_path):
    for year, amount in ((2021, 100), (2022, 25)):
        (tmp_path / f"{year}.csv").write_text(f"Date,Amount\n{year}-03-15,{amount}")
    facilitator.tick("Read several files as one register")
    for year in (2021, 2022):
        facilitator.upload(tmp_path / f"{year}.csv")
    facilitator.sees("2 losses that total 125 EUR")
