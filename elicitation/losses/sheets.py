"""A file's bytes -> grids of text, one for each sheet, with every row in its place."""

import datetime as dt
import io
import re
import zipfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass

import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from elicitation import limits
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.losses.delimited import require_cells, require_rows, split_text
from elicitation.losses.encoding import decode

# Marks a workbook's true numbers, which no decimal comma or digit grouping can touch.
NUMBER = "\ue000"

_PICTURE = Phrase("This is a picture, not a table.")
_ARCHIVE = Phrase("This is a compressed archive, not a table.")
_OTHER_KINDS = {
    b"%PDF": Phrase("This is a PDF, not a table."),
    b"\x89PNG": _PICTURE,
    b"\xff\xd8\xff": _PICTURE,
    b"GIF8": _PICTURE,
    b"\x1f\x8b": _ARCHIVE,
    b"7z\xbc\xaf": _ARCHIVE,
    b"Rar!": _ARCHIVE,
    b"{\\rtf": Phrase("This is a word-processor document, not a table."),
    b"SQLite format": Phrase("This is a database, not a table."),
    b"PAR1": Phrase("This is a Parquet file, not a table."),
}


@dataclass(frozen=True)
class Sheet:
    """`cells` holds trimmed text. Its index is the row number that a spreadsheet would show."""

    name: str
    cells: pd.DataFrame
    separator: str | None = None
    hidden: bool = False
    warnings: tuple[str, ...] = ()


def read_sheets(content: bytes, encoding: str | None = None) -> list[Sheet]:
    """Open a workbook or a text file as grids of text. Its kind is told from its content, never from its name."""
    require_size(len(content))
    if not content or content.isspace():
        raise InputError(
            Message("file-empty", "The file is empty, so it has no losses or other rows. Check that it was saved.")
        )
    for signature, kind in _OTHER_KINDS.items():
        if content.startswith(signature):
            raise _no_table(kind)
    if content.startswith(b"PK\x03\x04"):
        _check_archive(content)
        return _read_workbook(content)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        return _read_workbook(content)
    return [_read_text(*decode(content, encoding))]


def shown(cell: str) -> str:
    return cell.removeprefix(NUMBER)


def _no_table(found: str) -> InputError:
    return InputError(
        Message("file-is-no-table", "{found} Save the table as CSV or Excel (.xlsx) and try again.", found=found)
    )


def require_size(size: int, unzipped: bool = False) -> None:
    """Refuse a file of more bytes than the limit, before it fills the memory."""
    if size <= limits.FILE_BYTES:
        return
    held, limit = size / 2**20, limits.FILE_BYTES // 2**20
    if unzipped:
        raise InputError(
            Message(
                "file-too-large-unzipped",
                "The file holds {size:,.0f} MB once unzipped, beyond the limit of {limit} MB. "
                "Remove the columns and sheets that are not needed.",
                size=held,
                limit=limit,
            )
        )
    raise InputError(
        Message(
            "file-too-large",
            "The file holds {size:,.0f} MB, beyond the limit of {limit} MB. "
            "Remove the columns and sheets that are not needed.",
            size=held,
            limit=limit,
        )
    )


def _check_archive(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            require_size(sum(member.file_size for member in archive.infolist()), unzipped=True)
            names = archive.namelist()
            if not any(name.startswith("xl/") or name == "content.xml" for name in names):
                raise _no_table(Phrase("This is a zip archive or a document, not a workbook."))
            for name in names:
                if re.fullmatch(r"xl/worksheets/[^/]+\.xml", name):
                    _check_extent(archive.read(name))
    except InputError:
        raise
    except Exception:  # zipfile and zlib have no common error for a damaged archive
        raise InputError(
            Message("workbook-damaged", "The workbook is damaged or truncated. Save or download it again.")
        ) from None


def _check_extent(xml: bytes) -> None:
    """A sheet is loaded as a full rectangle, so one stray value at XFD1048576 would exhaust the memory."""
    far = re.findall(rb'<c r="([A-Z]{2,3})\d+"[^>/]*>', xml)
    if far and (last := re.match(rb'<row r="(\d+)"', xml[xml.rfind(b'<row r="') :])):
        letters = max(set(far), key=lambda name: (len(name), name))
        require_cells(int(last[1]), sum((letter - 64) * 26**i for i, letter in enumerate(reversed(letters))))


def _read_workbook(content: bytes) -> list[Sheet]:
    sheets = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        for about in book.sheets_metadata:
            if about.typ == SheetTypeEnum.WorkSheet:
                sheet = book.get_sheet_by_name(about.name)
                require_rows(sheet.height)
                rows = [[_cell_text(value) for value in row] for row in sheet.to_python(skip_empty_area=False)]
                hidden = about.visible != SheetVisibleEnum.Visible
                sheets.append(Sheet(about.name, _numbered(pd.DataFrame(rows, dtype="str")), hidden=hidden))
    except CalamineError as error:
        if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(
                Message("workbook-protected", "The workbook is protected by a password. Save a copy without one.")
            ) from None
        raise _no_table(Phrase("The file is damaged or truncated, or is no workbook.")) from None
    return sheets


def _cell_text(value: object) -> str:
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return NUMBER + repr(value).removesuffix(".0")
    return str(value)


def _numbered(cells: pd.DataFrame, first_row: int = 1) -> pd.DataFrame:
    with ThreadPoolExecutor(2) as pool:
        trimmed = pool.map(lambda texts: texts.fillna("").str.strip(), [cells[column] for column in cells])
        cells = pd.DataFrame(dict(enumerate(trimmed)), copy=False)
    cells.index = pd.RangeIndex(first_row, first_row + len(cells))
    return cells


def _read_text(text: str, warnings: tuple[str, ...]) -> Sheet:
    if re.match(r"\s*(<[?!a-zA-Z]|[\[{]\s*[\"{\[])", text):
        raise _no_table(Phrase("This is a web page, XML or JSON, not a table."))
    cells, separator, first_row = split_text(text.rstrip("\x1a").replace(NUMBER, ""))
    return Sheet("", _numbered(cells, first_row), separator, warnings=warnings)
