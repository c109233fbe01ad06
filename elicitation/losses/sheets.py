"""A file's bytes -> grids of text, one for each sheet, with every row in its place."""

import datetime as dt
import io
import re
import zipfile
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from python_calamine import (
    CalamineError,
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from elicitation import limits
from elicitation.characters import legible
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.losses.delimited import split_text
from elicitation.losses.encoding import decode
from elicitation.losses.extent import GAP, closed_up, require_columns, require_extent
from elicitation.losses.far_cells import Places, drawn_in
from elicitation.losses.looks.look import Look
from elicitation.losses.looks.number_formats import NumberFormat
from elicitation.losses.looks.workbook import Looks

# Marks a workbook's true numbers, which no decimal comma or digit grouping can touch.
NUMBER = "\ue000"

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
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
_STYLES_DAMAGED = Message(
    "styles-damaged",
    "The workbook's styles are damaged, so a unit or a currency in a number format, or a hidden row, would be missed. "
    "If it has any, save it again.",
)


@dataclass(frozen=True)
class Sheet:
    """`cells` holds trimmed text. Its index is the row number that a spreadsheet would show.

    Long stretches of empty rows and columns are left out, so `column_numbers` gives each column's place in the file.
    It also counts those beyond the limit, which `cells` lacks: a wide sheet is refused only if it is the one to read.
    """

    name: str
    cells: pd.DataFrame
    column_numbers: Sequence[int]
    separator: str | None = None
    hidden: bool = False
    warnings: tuple[str, ...] = ()
    # The numbers of the rows that hold something and that the spreadsheet hides, by hand or by a filter.
    hidden_rows: tuple[int, ...] = ()
    # By a column's number and a format that shows a unit or a currency, the numbers of its rows. See `with_formats`.
    formats: Mapping[tuple[int, NumberFormat], Sequence[int]] = field(default_factory=dict)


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
    if content.startswith(_ZIP):
        return _read_workbook(*_checked_archive(content), Looks(content, zipped=True))
    if content.startswith(_OLD_EXCEL):
        return _read_workbook(content, {}, Looks(content, zipped=False))
    return [_read_text(content, encoding)]


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLD_EXCEL))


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


def _checked_archive(content: bytes) -> tuple[bytes, dict[str, Places]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            require_size(sum(member.file_size for member in archive.infolist()), unzipped=True)
            names = archive.namelist()
            if not any(name.startswith("xl/") or name == "content.xml" for name in names):
                raise _no_table(Phrase("This is a zip archive or a document, not a workbook."))
        return drawn_in(content)
    except (InputError, MemoryError):
        raise
    except Exception:  # zipfile and zlib have no common error for a damaged archive
        raise InputError(
            Message("workbook-damaged", "The workbook is damaged or truncated. Save or download it again.")
        ) from None


def _read_workbook(content: bytes, moved: dict[str, Places], looks: Looks) -> list[Sheet]:
    sheets: list[Sheet] = []
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        listed = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
        for about in listed:
            _require_room(len(listed), sum(sheet.cells.size for sheet in sheets))
            name = legible(about.name)[: limits.NAME_CHARACTERS]
            cells, columns = _grid(name, book.get_sheet_by_name(about.name), moved.get(about.name))
            look = Look() if cells.empty else looks.of(about.name)
            sheets.append(_sheet(name, cells, columns, about.visible != SheetVisibleEnum.Visible, look))
    except CalamineError as error:
        if isinstance(error, PasswordError) or "EncryptedPackage".encode("utf-16-le") in content:
            raise InputError(
                Message("workbook-protected", "The workbook is protected by a password. Save a copy without one.")
            ) from None
        if "limit exceeded" in str(error):  # untranslated: the parser's words
            raise InputError(
                Message(
                    "sheet-reaches-too-far",
                    "A sheet has a stray cell too far from its table. Go to it with Ctrl+End, and delete its row.",
                )
            ) from None
        if content.startswith(_OLD_EXCEL):  # the parser does not say which
            raise _no_table(
                Phrase(
                    "The file is damaged or truncated, or is no workbook, "
                    "or its sheets have stray cells too far out for this old format."
                )
            ) from None
        raise _no_table(Phrase("The file is damaged or truncated, or is no workbook.")) from None
    return sheets


def _sheet(name: str, cells: pd.DataFrame, columns: list[int], hidden: bool, look: Look | None) -> Sheet:
    if look is None:
        return Sheet(name, cells, columns, hidden=hidden, warnings=(_STYLES_DAMAGED,))
    rows = cells[cells.index.isin(look.hidden_rows)]
    hidden_rows = tuple(rows.index[(rows != "").any(axis=1)].tolist())
    return Sheet(name, cells, columns, hidden=hidden, hidden_rows=hidden_rows, formats=dict(look.formats))


def _require_room(sheets: int, cells: int) -> None:
    if sheets > limits.FILE_SHEETS or cells > limits.FILE_CELLS:
        raise InputError(
            Message(
                "workbook-too-large",
                "The workbook has more than {sheets:,} sheets, or {cells:,} cells in all. "
                "Copy the sheet that is needed into a new workbook.",
                sheets=limits.FILE_SHEETS,
                cells=limits.FILE_CELLS,
            )
        )


def _grid(name: str, sheet: CalamineSheet, moved: Places | None) -> tuple[pd.DataFrame, list[int]]:
    """A sheet's texts under their row numbers, and the numbers of its columns."""
    if sheet.start is None:
        return pd.DataFrame(), []
    # The rows start at the top of the sheet, and the columns at the first that is in use.
    filled = {number: row for number, row in enumerate(sheet.iter_rows(), 1) if row.count("") < len(row)}
    used = {
        number: values
        for number, values in enumerate(zip(*filled.values(), strict=True), sheet.start[1] + 1)
        if values.count("") < len(values)
    }
    rows, columns = closed_up(filled), closed_up(used)
    row_numbers = [moved.rows[row - 1] for row in rows] if moved else rows
    column_numbers = [moved.columns[column - 1] for column in columns] if moved else columns
    require_extent(name, row_numbers, column_numbers)
    index, blank = pd.Index(list(filled)), pd.Series("", rows, dtype="str")
    texts = [
        pd.Series(list(map(_cell_text, used[column])), index, dtype="str").reindex(blank.index, fill_value="")
        if column in used
        else blank
        for column in columns[: limits.FILE_COLUMNS]
    ]
    return pd.DataFrame(dict(enumerate(map(trimmed, texts))), copy=False).set_axis(row_numbers), column_numbers


def _cell_text(value: object) -> str:
    if isinstance(value, str):
        return legible(value)
    if isinstance(value, dt.date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return NUMBER + repr(value).removesuffix(".0")
    return str(value)


def most_bytes(texts: pd.Series) -> int:
    """A bound on the longest text's characters, which is far quicker to find than they are to count."""
    return pc.max(pc.binary_length(pa.array(texts.array))).as_py() or 0


def _may_be_padded(texts: pd.Series) -> bool:
    """Whether a text starts or ends with anything but visible ASCII. Looking is quicker than copying them all."""
    for chunk in pa.chunked_array(texts).cast(pa.large_string()).chunks:
        if len(chunk) and len(data := np.frombuffer(chunk.buffers()[2] or b"", np.int8)):
            starts = np.frombuffer(chunk.buffers()[1], np.int64)[chunk.offset : chunk.offset + len(chunk) + 1]
            if min(data.take(ends, mode="clip").min() for ends in (starts, starts - 1)) <= ord(" "):
                return True
    return False


def trimmed(texts: pd.Series) -> pd.Series:
    """No more of a long text is read than could be stored."""
    texts = texts.fillna("")
    texts = texts.str.strip() if _may_be_padded(texts) else texts
    return texts.str.slice(0, limits.TEXT_CHARACTERS) if most_bytes(texts) > limits.TEXT_CHARACTERS else texts


def _without_gaps(cells: pd.DataFrame) -> pd.DataFrame:
    """The same for text as for a workbook. A narrow table with a full first column has none, and is not searched."""

    def filled(texts: pd.Series) -> np.ndarray:
        return np.asarray(pc.binary_length(pa.array(texts.array)).fill_null(0)) > 0

    if cells.empty or (cells.shape[1] <= GAP and np.count_nonzero(~filled(cells[1])) <= GAP):
        return cells
    rows, columns = np.zeros(len(cells), bool), []
    for number, texts in cells.items():
        if (mask := filled(texts)).any():
            rows |= mask
            columns.append(number)
    # A few empty columns at the end stay, as they were written.
    kept = closed_up({*columns, min(max(columns, default=0) + GAP, cells.shape[1])})
    cells = cells[kept]
    if np.count_nonzero(~rows) <= GAP:
        return cells
    rows[-1] = True  # the rows are counted to the end of the file
    return cells.iloc[np.array(closed_up((np.flatnonzero(rows) + 1).tolist())) - 1]


def _read_text(content: bytes, encoding: str | None) -> Sheet:
    text, warnings = decode(content, encoding)
    if re.match(r"\s*(<[?!a-zA-Z]|[\[{]\s*[\"{\[])", text):
        raise _no_table(Phrase("This is a web page, XML or JSON, not a table."))
    text = text.rstrip("\x1a").replace(NUMBER, "")
    unchanged = not encoding and len(text) == len(content) and text.isascii()
    cells, separator, more = split_text(text, content if unchanged else None)
    cells.columns = range(1, cells.shape[1] + 1)
    cells = _without_gaps(cells)
    require_columns(cells.shape[1])
    with ThreadPoolExecutor(2) as pool:
        texts = dict(enumerate(pool.map(trimmed, [cells[column] for column in cells])))
    return Sheet("", pd.DataFrame(texts, copy=False), list(cells.columns), separator, warnings=(*warnings, *more))
