"""A filled sheet's bytes -> the text in each of its boxes. The files are read in a process of their own."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from xlsxwriter.utility import xl_col_to_name

from elicitation.errors import InputError
from elicitation.isolation import read_isolated
from elicitation.language import Message, joined
from elicitation.losses.looks.broken import broken_cells
from elicitation.losses.reader import read_file
from elicitation.losses.sheets import Sheet, is_workbook, read_sheets, require_size
from elicitation.study.delphi.blanks import ANSWERS_MARK, LAYOUT_MARK, Key
from elicitation.study.delphi.boxes import BROKEN

_REMEDY = Message("sheet-remedy", "Copy the answers into a new sheet, and send that.")
_NO_SHEET = Message(
    "not-an-answer-sheet",
    "This is no answer sheet, or its hidden first row or last column is gone. Copy the answers into a new sheet.",
)
_MOST_STRAYS = 10


class SheetBox(NamedTuple):
    key: Key
    text: str
    address: str


@dataclass(frozen=True)
class SheetFile:
    """It has either `boxes` or a `refusal`."""

    name: str
    boxes: list[SheetBox] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    refusal: str = ""


def read_sheet_files(files: Sequence[tuple[str, bytes]]) -> list[SheetFile]:
    """From each file's name and bytes. One that cannot be read takes no other with it."""
    try:
        require_size(sum(len(content) for _, content in files))
        return read_isolated(_read_all, list(files), remedy=_REMEDY) if files else []
    except InputError as error:
        if len(files) == 1:
            return [SheetFile(files[0][0], refusal=error.message)]
        return read_sheet_files(files[: len(files) // 2]) + read_sheet_files(files[len(files) // 2 :])


def read_sheet_paths(paths: Sequence[Path]) -> list[SheetFile]:
    """The same from disk. Files that cannot be opened come first."""
    unopened, files = [], []
    for path in dict.fromkeys(paths):
        try:
            files.append((str(path), read_file(path)))
        except InputError as error:
            unopened.append(SheetFile(str(path), refusal=error.message))
    return unopened + read_sheet_files(files)


def _read_all(files: Sequence[tuple[str, bytes]]) -> list[SheetFile]:
    found = []
    for name, content in files:
        try:
            found.append(_read(name, content))
        except InputError as error:
            found.append(SheetFile(name, refusal=error.message))
    return found


def _read(name: str, content: bytes) -> SheetFile:
    if not content.strip():
        raise InputError(Message("sheet-empty", "The file is empty. Check that it was saved."))
    marked = [one for one in read_sheets(content) if (one.cells == ANSWERS_MARK).any(axis=None)]
    boxes, strays = [], []
    for sheet in marked:
        for key, text, address in _rows(sheet, broken_cells(content, sheet.name) if is_workbook(content) else set()):
            address = f"{sheet.name}!{address}" if len(marked) > 1 else address
            if key:
                boxes.append(SheetBox(key, text, address))
            elif text:
                strays.append(address)
    if not boxes:
        raise InputError(_NO_SHEET)
    warning = Message(
        "sheet-strays",
        "What stands in {addresses} is in no box of the sheet, and is not read.",
        addresses=joined(strays[:_MOST_STRAYS]),
    )
    return SheetFile(name, boxes, [warning] if strays else [])


def _rows(sheet: Sheet, broken: set[tuple[int, int]]) -> Iterator[tuple[Key | None, str, str]]:
    """Each row's key, and what stands in the column of answers. The sheet's own headings there have a mark too."""
    marked = [i for i in sheet.cells if (sheet.cells[i] == ANSWERS_MARK).any()]
    answers, column = int(marked[0]), sheet.column_numbers[int(marked[0])]
    for number, *texts in sheet.cells.itertuples(name=None):
        key = next(filter(None, map(Key.read, reversed(texts))), None)
        text = BROKEN if (number, column) in broken else texts[answers]
        if key or {ANSWERS_MARK, LAYOUT_MARK}.isdisjoint(texts):
            yield key, text, f"{xl_col_to_name(column - 1)}{number}"
