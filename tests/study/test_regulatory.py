"""A study's loss component, and that a validated one stays."""

import datetime as dt
import io
import zipfile
from dataclasses import replace

import pytest
from pptx import Presentation

from elicitation.capital.basel.years import Coverage
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.capital.regulatory import Financials
from elicitation.losses.options import ReadOptions
from elicitation.losses.window import Window
from elicitation.reports.pack import chapters, deck
from elicitation.study import studies
from elicitation.study.data import cells, histories
from elicitation.study.results import dossier, management, versions
from elicitation.study.results.management import Beside
from tests.ledgers import ITEMS, Entry, history, monthly
from tests.workshop import read

SINCE_0_6 = ("jurisdiction", "first_bucket_losses", "year_end_month")


@pytest.fixture
def bank(workshop):
    """A million a month from January 2015 to June 2024, twice that in the last half-year, and some small losses."""
    w, entries = workshop, monthly(last="2023-12") + monthly("2024-01", "2024-06", 2e6)
    rows = [f"{one.date},Retail banking,Internal fraud,{one.gross}" for one in entries]
    rows += [f"{one.date},Retail banking,Internal fraud,{100 * i}" for i, one in enumerate(entries, 1)]
    file = read("\n".join(["Date,Business line,Category,Amount", *rows]))
    window, before = Window(dt.date(2015, 1, 1), dt.date(2024, 12, 31)), histories.get_history(w.owner, w.id).id
    histories.save_history(w.owner, w.id, "synthetic.csv", file, ReadOptions(), window, "replace", before)
    return w


def enter(w, **settings):
    revision = management.get_management(w.owner, w.id).financials_revision
    management.save_financials(w.owner, w.id, revision, Financials(**ITEMS, **settings))


def basel(w, version=None, user=None):
    return versions.get_result(user or w.owner, w.id, version).capital.model.approaches["basel_iii"]


def test_a_proposed_window_makes_no_year_whole_and_the_model_file_agrees(bank):
    enter(bank)
    assert (basel(bank).parts["lc"], list(basel(bank).losses.years)) == (180e6, list(range(2015, 2024)))
    model = parse_model(dump_model(versions.get_result(bank.owner, bank.id).capital.model))
    assert model.approaches["basel_iii"].capital == basel(bank).capital


@pytest.mark.slow
def test_a_version_keeps_its_years_its_settings_and_its_warnings(bank):
    w = bank
    cells.set_threshold(w.owner, w.id, None, studies.get_study(w.owner, w.id).revision, 50_000)
    enter(w)
    w.play()
    w.validate()
    signed = basel(w)
    assert "20,000" in signed.warnings[0]
    enter(w, loss_years=[2024, 2024])
    later = versions.get_result(w.owner, w.id).with_later(Beside.FINANCIALS).model.approaches["basel_iii"]
    assert later.losses.annual_losses == [12e6]
    assert basel(w) == basel(w, user=w.viewer) == signed
    with zipfile.ZipFile(io.BytesIO(chapters.workbook(dossier.get_dossier(w.owner, w.id)))) as book:
        assert book.read("xl/workbook.xml").count(b'<sheet name="Loss component') == 2


@pytest.mark.slow
def test_the_deck_shows_a_year_of_net_recoveries_below_zero(workshop):
    w, totals = workshop, [3e6, -2e6, 1e6, 1e6, 1e6]
    showing = dossier.get_showing(w.owner, w.id)
    losses = history([Entry("X", f"{2020 + i}-06-15", total) for i, total in enumerate(totals)])
    financials, component = Financials(**ITEMS).with_register(losses, Coverage(), "EUR")
    capital = showing.result.capital
    model = replace(capital.model, financials=financials, loss_component=component)
    slides = Presentation(io.BytesIO(deck.deck(showing.with_capital(replace(capital, model=model)), None))).slides
    years = [shape.table for slide in slides for shape in slide.shapes if shape.has_table][-1]
    assert [list(row.cells)[-1].text for row in years.rows][1:-1] == ["3.00", "−2.00", "1.00", "1.00", "1.00"]


def test_a_version_of_an_earlier_release_keeps_that_releases_rule(bank, monkeypatch):
    """That rule counted years back from the window's end."""
    w = bank
    window = Window(dt.date(2015, 1, 1), dt.date(2024, 6, 30))
    histories.set_window(w.owner, w.id, studies.get_study(w.owner, w.id).revision, window)
    body = Financials(**ITEMS).model_dump(exclude_none=True, exclude=set(SINCE_0_6))
    with monkeypatch.context() as earlier:
        earlier.setattr(Financials, "model_dump", lambda *_, **__: body)
        earlier.setattr(versions, "_COLLECTED_FROM", "unknown")
        enter(w)
        w.play()
        w.validate()
    # Nine years from July 2015, in which 102 months lost a million and six lost two.
    kept = basel(w)
    assert (kept.parts["lc"], kept.losses) == (pytest.approx(15 * 114e6 / 9), None)
    assert (
        "190,000,000 EUR. Counted over whole financial years and event by event, it would be 180,000,000"
        in kept.warnings[0]
    )
    enter(w, year_end_month=12)
    later = versions.get_result(w.owner, w.id).with_later(Beside.FINANCIALS).model.approaches["basel_iii"]
    versions.reopen(w.owner, w.id, "To correct it")
    assert (basel(w, 1), later.parts["lc"], basel(w).parts["lc"]) == (kept, 180e6, 180e6)
