"""A file's bytes -> grids of text, one for each sheet, with every row in its place."""

import csv
import datetime as dt
import io
import re
import zipfile
from collections import Counter
from dataclasses import dataclass
from itertools import islice

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from elicitation import limits
from elicitation.errors import InputError
from elicitation.losses.encoding import decode

# Marks a workbook's true numbers, which no decimal comma or digit grouping can touch.
NUMBER = "\ue000"

_SEPARATORS = ("\t", ";", ",", "|")
_MOST_CELLS = 50_000_000
_OTHER_KINDS = {
    b"%PDF": "a PDF",
    b"\x89PNG": "a picture",
    b"\xff\xd8\xff": "a picture",
    b"GIF8": "a picture",
    b"\x1f\x8b": "a compressed archive",
    b"7z\xbc\xaf": "a compressed archive",
    b"Rar!": "a compressed archive",
    b"{\\rtf": "a word-processor document",
    b"SQLite format": "a database",
    b"PAR1": "a Parquet file",
}
_REMEDY = "Save the table as CSV or Excel (.xlsx) and try again."


@dataclass(frozen=True)
class Sheet:
    """`cells` holds trimmed text. Its index is the row number that a spreadsheet would show."""

    name: str
    cells: pd.DataFrame
    separator: str | None = None
    hidden: bool = False
    warnings: tuple[str, ...] = ()


def read_sheets(content: bytes, encoding: str | None = None) -> list[Sheet]:
    """The kind of file is told from its content, never from its name."""
    require_size(len(content))
    if not content.strip():
        raise InputError("The file is empty, so it has no losses or other rows. Check that it was saved.")
    for signature, kind in _OTHER_KINDS.items():
        if content.startswith(signature):
            raise InputError(f"This is {kind}, not a table. {_REMEDY}")
    if content.startswith(b"PK\x03\x04"):
        _check_archive(content)
        return _read_workbook(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _read_workbook(content)
    return [_read_text(*decode(content, encoding))]


def shown(cell: str) -> str:
    return cell.removeprefix(NUMBER)


def require_size(size: int, state: str = "") -> None:
    if size > limits.FILE_BYTES:
        raise InputError(
            f"The file holds {size / 2**20:,.0f} MB{state}, beyond the limit of {limits.FILE_BYTES // 2**20} MB. "
            "Remove the columns and sheets that are not needed."
        )


def _require_rows(rows: int) -> None:
    # Titles and a header do not count against the limit.
    if rows > limits.FILE_ROWS + 100:
        raise InputError(f"The file has {rows:,} rows, beyond the limit of {limits.FILE_ROWS:,}. Shorten the history.")


def _require_cells(rows: int, columns: int) -> None:
    if rows * columns > _MOST_CELLS:
        raise InputError(
            f"The table spans {rows:,} rows by {columns:,} columns, beyond the limit of {_MOST_CELLS:,} cells. "
            "Remove the columns that are not needed, and any stray cell far from the table."
        )


def _check_archive(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            require_size(sum(member.file_size for member in archive.infolist()), " once unzipped")
            names = archive.namelist()
            if not any(name.startswith("xl/") or name == "content.xml" for name in names):
                raise InputError(f"This is a zip archive or a document, not a workbook. {_REMEDY}")
            for name in names:
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    _check_extent(archive.read(name))
    except InputError:
        raise
    except Exception:  # zipfile and zlib have no common error for a damaged archive
        raise InputError("The workbook is damaged or truncated. Save or download it again.") from None


def _check_extent(xml: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one stray value at XFD1048576 would exhaust the memory."""
    far = re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml)
    if far and (last := re.match(rb'<row r="(\d+)"', xml[xml.rfind(b'<row r="') :])):
        letters = max(set(far), key=lambda name: (len(name), name))
        _require_cells(int(last[1]), sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters))))


def _read_workbook(content: bytes) -> list[Sheet]:
    sheets = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                _require_rows(sheet.height)
                rows = [[_cell_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(about.name, _numbered(pd.DataFrame(rows, dtype="str")), hidden=hidden))
    except CalamineError as error:
        if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError("The workbook is protected by a password. Save a copy without one.") from None
        raise InputError(f"The file is damaged or truncated, or is no workbook. {_REMEDY}") from None
    return sheets


def _cell_text(value: object) -> str:
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return NUMBER + repr(value).removesuffix(".0")
    return str(value)


def _numbered(cells: pd.DataFrame, first_row: int = 1) -> pd.DataFrame:
    cells = pd.DataFrame({i: cells[column].fillna("").str.strip() for i, column in enumerate(cells)})
    cells.index = pd.RangeIndex(first_row, first_row + len(cells))
    return cells


def _read_text(text: str, warnings: tuple[str, ...]) -> Sheet:
    if text.lstrip()[:1] in ("<", "{", "[") and re.match(r"\s*(<[?!a-zA-Z]|[\[{]\s*[\"{\[])", text):
        raise InputError(f"This is a web page, XML or JSON, not a table. {_REMEDY}")
    text = text.rstrip("\x1a").replace(NUMBER, "")
    if "\r" in text:
        text = re.sub(r"\r\r?\n?", "\n", text) if "\r\r\n" in text else text.replace("\r\n", "\n").replace("\r", "\n")
    first_row = 1
    if declared := re.match(r'"?sep=(.)"?\1*\n', text, re.IGNORECASE):
        separator, text, first_row = declared[1], text[declared.end() :], 2
    else:
        separator = _find_separator(text[:200_000])
    if separator.strip(" ") == "":
        text, separator = re.sub(f"{separator}+", "\t", re.sub(r"(?m)^ +| +$", "", text)), "\t"
    if text.count("\n") > limits.FILE_ROWS and '"' not in text:
        _require_rows(text.count("\n"))
    cells = _split(text, separator)
    _require_rows(len(cells))
    return Sheet("", _numbered(cells, first_row), separator, warnings=warnings)


def _records(text: str, separator: str, most: int | None = None) -> list[list[str]]:
    try:
        return list(islice(csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True), most))
    except csv.Error:
        return []


def _find_separator(sample: str) -> str:
    """The separator that gives most rows the same width. With none, the file has one column."""

    def evenness(separator: str, text: str = sample) -> float:
        widths = [len(record) for record in _records(text, separator, 300) if any(record)]
        width, rows = Counter(w for w in widths if w > 1).most_common(1)[0] if max(widths, default=0) > 1 else (1, 0)
        return rows / len(widths) if rows > 1 or (width > 1 and len(widths) <= 2) else 0.0

    scores = {separator: evenness(separator) for separator in _SEPARATORS}
    # Commas also live inside amounts and labels, so they must be clearly ahead to win.
    scores[","] *= 0.7
    lines = [line for line in sample.splitlines()[:300] if line.strip()]
    if (
        lines
        and all(re.fullmatch(r"[^,]*|[^,\d]*\d[\d.\s'’]*(,\d+)+\D*", line) for line in lines)
        and "," not in lines[0]
    ):
        scores[","] = 0.0  # one column of amounts, with decimal or grouping commas
    best = max(scores, key=scores.__getitem__)
    if evenness("\t", re.sub(r"(?<=\S) {2,}(?=\S)", "\t", sample)) > max(0.6, scores[best] / 0.7 + 0.01):
        return "  "  # columns lined up with spaces
    if scores[best] > 0.15:
        return best
    # Single spaces part columns only beside a date, since names and amounts hold spaces too.
    return " " if evenness(" ") == 1 and re.search(r"\d[-/.]\d+[-/.]\d", lines[-1]) else "\t"


def _split(text: str, separator: str) -> pd.DataFrame:
    width = max((len(record) for record in _records(text[:200_000], separator, 1000)), default=1)
    while True:
        _require_cells(text.count("\n"), width)
        try:
            return pd.read_csv(
                # A first row of full width keeps pandas from taking any column for an index.
                io.BytesIO((separator * (width - 1) + "x\n" + text).encode()),
                sep=separator,
                header=None,
                names=range(max(width, 1)),
                dtype="str",
                na_filter=False,
                skip_blank_lines=False,
                skipinitialspace=True,
            ).iloc[1:]
        except pd.errors.ParserError as error:
            if wider := re.search(r"Expected \d+ fields in line \d+, saw (\d+)", str(error)):
                width = max(int(wider[1]), width + 1 + width // 2)
            elif opened := re.search(r"EOF inside string starting at row (\d+)", str(error)):
                raise InputError(
                    f"A quotation mark opens in row {opened[1]} and never closes, so the file may be cut short. "
                    "Close or remove it."
                ) from None
            else:
                raise InputError(f"The text cannot be split into columns. {_REMEDY}") from None
