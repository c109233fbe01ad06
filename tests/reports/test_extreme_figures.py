import io

import openpyxl
import pytest

from elicitation.reports.table import Column, Table
from elicitation.reports.workbook import to_workbook
from elicitation.units import number, percent, round_money


def shown(kind, *values):
    return [text for (text,) in Table("", [Column("", kind)], [[value] for value in values]).texts()]


def test_a_small_amount_keeps_its_digits_among_thousands():
    assert shown("money", 1.546, 12.0, 87.34, 345.6, 1234.5, 0.0) == ["1.55", "12", "87.3", "346", "1,234", "0"]


def test_a_remainder_beside_millions_is_still_whole():
    assert shown("signed-money", 0.37, -1e-9, 2.5e8) == ["0", "0", "+250,000,000"]


@pytest.mark.parametrize("kind", ["money", "number", "count", "tenths"])
def test_no_figure_in_a_table_has_dozens_of_digits(kind):
    assert shown(kind, 1.2345678e35, -2e15) == ["1.235e+35", "−2e+15"]


def test_nor_in_a_sentence():
    assert [round_money(1.2345e35, "EUR"), round_money(9.99e14)] == ["1.23e+35 EUR", "999 trillion"]
    assert [number(3.21e-19), number(0.00004), percent(4.56e20, signed=True)] == ["3.21e-19", "0.00004", "+4.6e+22%"]


def test_nor_in_a_workbook():
    table = Table("Laws", [Column("Capital", "money")], [[1.55], [1234.5], [1.2e35]])
    sheet = openpyxl.load_workbook(io.BytesIO(to_workbook([table], "")))["Laws"]
    assert [sheet.cell(row, 1).number_format for row in (4, 5, 6)] == ["#,##0.00##", "#,##0", "0.00E+00"]
