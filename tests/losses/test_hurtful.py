"""Small files that once took minutes, gigabytes or the process. benchmarks/hurtful.py has their times."""

import re

import pytest

from benchmarks import hurtful_files as make
from elicitation import limits
from elicitation.errors import Doubt, InputError
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import read_loss_file
from elicitation.losses.sheets import read_sheets
from elicitation.losses.uploaded import read_uploaded
from tests.workshop import read

AMOUNTS = [row[2] for row in make.REGISTER[1:]]
SHEET = "xl/worksheets/sheet1.xml"


def prefixed_xlsx(cells):
    """As some libraries write it: a prefix on each element, and the address after another attribute."""

    def edit(xml):
        xml = re.sub(rb"<(/?)(?=\w)", rb"<\1x:", xml).replace(b"xmlns=", b"xmlns:x=")
        return re.sub(rb'<x:c r="(\w+)"', rb"""<x:c s="0" r='\1'""", xml)

    return make.edited(make.xlsx(cells), SHEET, edit)


@pytest.mark.parametrize(
    ("write", "far"),
    [
        pytest.param(make.xlsx, (2**20, 47), marks=pytest.mark.slow),
        (make.xlsx, (3, 2**14)),
        pytest.param(prefixed_xlsx, (2**20, 2**14), marks=pytest.mark.slow),
        (make.ods, (10**6, 60)),
        (make.ods, (2**20, 2**14)),
        (make.xls, (5_000, 256)),
        (make.csv, (50_000, 47)),
    ],
)
def test_a_register_with_a_far_note_reads_as_a_clean_one(write, far):
    content = write(make.register() | {far: "checked"})
    file = read(content)
    assert file.losses.amounts.tolist() == AMOUNTS
    assert (file.warnings, file.headers[-1]) == ([], f"Column {far[1]}")
    assert file.rows == {"read": 10, "merged": 0, "set_aside": 0, "layout": max(far[0], 11) - 10}
    assert read_sheets(content)[0].cells.size < 1_000


@pytest.mark.parametrize("write", [make.xlsx, make.ods, make.xls, make.csv])
def test_far_rows_are_not_lost_and_keep_their_numbers(write):
    far = {(30_000, 1): "2021-04-15", (30_000, 3): 7, (60_000, 1): "2021-04-16", (60_000, 3): -5, (60_001, 30): "x"}
    file = read(write(make.register() | far))
    assert file.losses.amounts.tolist() == [*AMOUNTS, 7]
    assert file.losses.table["row"].tolist() == [*range(2, 12), 30_000]
    assert file.set_aside["row"].tolist() == [60_000]


@pytest.mark.parametrize("write", [make.xlsx, make.ods, make.xls])
def test_a_table_far_from_the_corner_on_a_second_sheet(write):
    moved = {(row + 3_000, column + 100): value for (row, column), value in make.register().items()}
    file = read(write({(1, 1): "Cover"}, moved))
    assert (file.sheet, file.losses.amounts.tolist()) == ("Sheet2", AMOUNTS)
    assert file.losses.table["row"].iloc[0] == 3_002


def test_a_wide_sheet_beside_the_register_is_no_obstacle():
    assert read(make.xlsx(make.register(), {(1, j): "x" for j in range(1, 1_002)})).losses.amounts.tolist() == AMOUNTS


def test_a_very_long_cell_does_not_hide_the_separator():
    assert read(make.csv(make.register() | {(1, 4): "Note", (3, 4): "x" * 200_000})).losses.amounts.tolist() == AMOUNTS


def changed(cells):
    return make.csv(make.register() | cells)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda: make.ods({(10**6, 60): "checked"}), "no losses"),
        (lambda: make.ods_of(make.ods_row(make.ods_cell(5, 60), 10**6)), "ends at BH1000000.* 50,000,000 cells"),
        (lambda: make.ods_of(make.ods_row(make.ods_cell(5, 49), 10**6)), "15,000,000 filled cells"),
        (lambda: make.ods_of(make.ods_row(make.ods_cell(5), 10**15)), "limit of 2,000,000"),
        (lambda: make.unaddressed_xlsx(make.register() | {(2**20, 2**14): 1}), "stray cell too far"),
        (lambda: make.csv(make.wide(1_001, 2)), "more columns than the limit of 1,000"),
        (lambda: make.xlsx(make.wide(1_001, 2)), "more columns than the limit of 1,000"),
        (lambda: changed({}) + b"\n" + b"," * 10**5, "more columns"),
        (lambda: make.ods(*[{(1, 1): 5}] * 501), "more than 500 sheets"),
        (lambda: make.categories(5_001, 1), "more than 5,000 risks.*--category"),
        (lambda: b"Amount,Currency\n" + b"".join(b"5,Q%d\n" % i for i in range(201)), "more than 200 currencies"),
        (lambda: changed({(4, 2): "x" * 6_400}), 'In row 4, column "Category" has more than the 200'),
        (lambda: changed({(1, 4): "Business line", (5, 4): "x" * 201}), "In row 5.*--business-line"),
        (lambda: changed({(1, 4): "Event ID", (6, 4): "x" * 201}), "In row 6.*--event-id"),
        (lambda: changed({(1, 3): "Amount x 1" + " 000" * 134}), "too large to be meant"),
    ],
)
def test_what_is_beyond_a_limit_is_refused_by_its_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        read(content())


def test_a_long_footnote_under_the_categories_is_no_label():
    assert read(changed({(13, 2): "A long note. " * 50})).losses.amounts.tolist() == AMOUNTS


@pytest.mark.parametrize("option", ["categories", "merge"])
def test_a_mapping_cannot_bring_in_a_long_label(option):
    with pytest.raises(InputError, match="more than 200 characters"):
        read(changed({}), **{option: {"External fraud": "x" * 201}})


def test_an_amount_of_401_digits_is_set_aside():
    assert read(changed({(2, 3): make.LONG_NUMBER})).set_aside["row"].tolist() == [2]


@pytest.mark.parametrize(
    ("write", "bad"), [(make.csv, "\x01\ufffe"), (make.xlsx, "\x00\x01"), (make.xls, "\x00\uffff")]
)
def test_no_label_keeps_a_forbidden_character(write, bad):
    rows = [
        ["Date", f"Cate{bad}gory", "Business line", "Event ID", "Amount"],
        ["2021-03-15", f"Ca{bad}rds", f"Sho{bad}ps", f"E{bad}1", 5],
        ["2021-03-16", f"Ca{bad}rds", "Shops", "E2", -5],
    ]
    cells = {(i, j): value for i, row in enumerate(rows, 1) for j, value in enumerate(row, 1)}
    file = read(write(cells | {(5, 1): "A note. " * 200}))
    assert file.losses.table[["category", "business_line", "event_id"]].to_numpy().tolist() == [
        ["Cards", "Shops", "E1"]
    ]
    assert file.columns["category"] == "Category"
    assert file.set_aside["content"].tolist() == ["2021-03-16 | Cards | Shops | E2 | -5"]


def test_an_encoding_that_gives_half_a_surrogate_pair_is_refused():
    with pytest.raises(InputError, match="is not utf-7 text"):
        read(b"Category,Amount\n+2AA-,5", encoding="utf-7")


@pytest.mark.slow
def test_a_workbook_that_swells_in_its_parser_is_stopped(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "READING_BYTES", 400 * 2**20)
    (path := tmp_path / "far.xlsx").write_bytes(make.unaddressed_xlsx(make.register() | {(2**20, 47): 1}))
    with pytest.raises(InputError, match=r"far\.xlsx: .*memory.*Ctrl\+End"):
        read_loss_file(path, ReadOptions())
    assert "Ctrl+End" in str(read_uploaded(path.read_bytes(), ReadOptions(), print).refusal)


@pytest.mark.slow
def test_an_upload_in_doubt_still_gives_its_sheets_and_headers():
    content = make.xlsx(make.register() | {(1, 4): "Net loss", (2, 4): 5})
    found = read_uploaded(content, ReadOptions(), print)
    assert (found.sheets, found.headers) == (("Sheet1",), ("Date", "Category", "Amount", "Net loss"))
    assert isinstance(found.refusal, Doubt)
    assert read_uploaded(content, ReadOptions(amount="Amount"), print).file.losses.amounts.tolist() == AMOUNTS


@pytest.mark.parametrize("separator", [",", ";", "\t"])
@pytest.mark.parametrize(
    ("notes", "lost"),
    [
        ({3: '"Card fraud', 7: 'Screen 24"'}, [(4, 3)]),
        ({3: '"Card fraud', 4: 'Screen 24"'}, [(1, 3)]),
        ({3: '"Two lines, 2 of them\nin one note"'}, []),
    ],
)
def test_rows_between_two_stray_quotation_marks_are_not_lost_in_silence(notes, lost, separator):
    rows = [[day, notes.get(row, "None"), kind, amount] for row, (day, kind, amount) in enumerate(make.REGISTER, 1)]
    rows[0][1] = "Note"
    warnings = read("\n".join(separator.join(map(str, row)) for row in rows)).warnings
    said = [one.values for one in warnings if one.code == "rows-inside-quotes"]
    assert [(one["count"], one["row"]) for one in said] == lost
