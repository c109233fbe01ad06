import csv
import html
import io
import math
import re

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from markdown_it import MarkdownIt

from elicitation.capital.analysis.result import compute_capital
from elicitation.distributions.gamma import Gamma
from elicitation.panel.review import SampleKind
from elicitation.reports import escaping
from elicitation.reports.capital.capital_sentences import headline
from elicitation.reports.panel.sample_picture import sample_picture
from elicitation.reports.table import Column, Table
from elicitation.reports.workbook import to_workbook
from elicitation.units import Period, money, round_money
from tests.capital.models import cell, model

HOSTILE = [
    "=SUM(A1)",
    "+1",
    "-2+3",
    "@cmd",
    "<b>x</b>",
    "![a](/x.png)",
    "$a$ *b* _c_ `d` ~~e~~",
    "1. x",
    "# x",
    "خسارة",
]
TABLE = Table(
    "T", [Column("=Name"), Column("Loss", "money")], [(text, -5.0 if i else math.inf) for i, text in enumerate(HOSTILE)]
)


@given(st.sampled_from(HOSTILE) | st.text("\\`*_[]()<>!#$~|&:-+.1a @", min_size=1))
def test_markdown_renders_back_to_the_same_text(text):
    rendered = MarkdownIt("commonmark").enable(["strikethrough", "table"]).render(escaping.markdown(f"{text} x"))
    assert rendered.replace("\u2060", "") == f"<p>{html.escape(' '.join(f'{text} x'.split()), quote=False)}</p>\n"


def test_html_and_chart_labels_hold_no_markup():
    assert "<b>" not in TABLE.to_html() + escaping.chart_label("<b>x</b>")
    assert "&lt;b&gt;x&lt;/b&gt;" in TABLE.to_html()


def test_a_workbook_holds_strings_and_numbers_and_no_formula():
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook([TABLE], "=1+1")))["T"]
    assert [row[:2] for row in list(sheet.values)[3:]] == [
        (text, -5 if i else "infinite") for i, text in enumerate(HOSTILE)
    ]
    assert "f" not in {cell.data_type for row in sheet for cell in row}


def test_a_csv_cell_never_starts_a_formula():
    rows = list(csv.reader(io.StringIO(TABLE.to_csv().decode("utf-8-sig"))))
    assert [row[0] for row in rows[:6]] == ["'=Name", "'=SUM(A1)", "'+1", "'-2+3", "'@cmd", "<b>x</b>"]
    assert rows[2][1] == "-5.0"


@pytest.mark.parametrize(("annual", "words"), [(400, "raise it by"), (10, "lower it by"), (40, "leave the figure")])
def test_the_headline_is_true_whichever_way_capital_moves(annual, words):
    assert words in headline(compute_capital(model(cell("A", 4, Gamma(2, 5), (4, annual, 0.5)))))


def test_money():
    assert [money(1_768_581_202.6, "MAD"), money(0.0123), round_money(999_600, "EUR"), round_money(-1_234)] == [
        "1,768,581,203 MAD",
        "0.0123",
        "1 million EUR",
        "−1,230",
    ]


def test_a_samples_picture_puts_each_tick_where_its_value_lies():
    picture = sample_picture(SampleKind.COUNTS, np.array([0.0, 1, 1, 3]), [(2, "<b>")], Period.YEAR, "EUR").html
    assert '<b style="left: 62.5%" title="&lt;b&gt;">' in picture
    assert re.findall(r"height: ([\d.]+)%", picture)[:4] == ["50.0", "100.0", "0.0", "50.0"]
    assert re.findall(r'left: ([\d.]+)%">(\d)', picture) == [("12.5", "0"), ("37.5", "1"), ("62.5", "2"), ("87.5", "3")]


@pytest.mark.parametrize(
    ("text", "way"),
    [("احتيال carries all of the capital.", "ltr"), ("ATM: زاد الاحتيال هذا العام", "rtl"), ("12%", "ltr")],
)
def test_a_paragraph_runs_the_way_of_most_of_its_letters(text, way):
    assert escaping.direction(text) == way


def test_a_figure_after_an_arabic_name_stays_with_its_sentence():
    assert escaping.markdown("احتيال: 2 losses make up half") == "احتيال\u200e: 2 losses make up half"
    assert escaping.in_order("احتيال: 2 خسائر") == "احتيال: 2 خسائر"
