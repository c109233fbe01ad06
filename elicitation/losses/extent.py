"""How far a sheet may reach, and the closing of the empty stretches that one stray cell leaves in it."""

from collections.abc import Iterable, Sequence

from elicitation import limits
from elicitation.errors import InputError
from elicitation.language import Message, Plural, about

# So many empty rows or columns stay between two that hold something.
GAP = 20


def closed_up(used: Iterable[int]) -> list[int]:
    """The rows or columns to keep, counted from 1: those in use, and the first few of each empty stretch before one."""
    kept: list[int] = []
    last = 0
    for number in sorted(used):
        if number > last + 1:
            kept += range(last + 1, min(number, last + 1 + GAP))
        kept.append(last := number)
    return kept


def require_rows(rows: int) -> None:
    # Titles and a header do not count against the limit.
    if rows > limits.FILE_ROWS + 100:
        raise InputError(
            Plural(
                "file-too-many-rows",
                "The file has {count:,} row, beyond the limit of {limit:,}. Shorten the history.",
                "The file has {count:,} rows, beyond the limit of {limit:,}. Shorten the history.",
                count=rows,
                limit=limits.FILE_ROWS,
            )
        )


def require_columns(columns: int, most: int = limits.FILE_COLUMNS) -> None:
    if columns > most:
        raise InputError(
            Message(
                "too-many-columns",
                "The table has more columns than the limit of {limit:,}. "
                "Remove those that are not needed, and give each entry a row, not a column.",
                limit=limits.FILE_COLUMNS,
            )
        )


def require_cells(rows: int, columns: int) -> None:
    if rows * columns > limits.FILE_CELLS:
        raise InputError(
            Message(
                "table-too-large",
                "The table spans {rows} by {columns}, beyond the limit of {limit:,} cells. "
                "Remove the columns that are not needed, and any stray cell far from the table.",
                rows=Plural("table-rows", "{count:,} row", "{count:,} rows", count=rows),
                columns=Plural("table-columns", "{count:,} column", "{count:,} columns", count=columns),
                limit=limits.FILE_CELLS,
            )
        )


def require_extent(sheet: str, rows: Sequence[int], columns: Sequence[int]) -> None:
    """The limits for a workbook's sheet, from the numbers of its rows and columns. A refusal says where it ends."""
    try:
        require_rows(len(rows))
        require_cells(len(rows), len(columns))
    except InputError as error:
        cell = f"{column_letters(columns[-1])}{rows[-1]}"
        place = Message("sheet-ends-at", 'Sheet "{sheet}", which ends at {cell}', sheet=sheet, cell=cell)
        raise InputError(about(place, error.message)) from None


def require_values(sheet: str, values: int) -> None:
    if values > limits.SHEET_VALUES:
        raise InputError(
            Message(
                "sheet-too-full",
                'Sheet "{sheet}" has more than {limit:,} filled cells. '
                "Delete any rows and columns that were filled to the end of the sheet.",
                sheet=sheet,
                limit=limits.SHEET_VALUES,
            )
        )


def column_letters(number: int) -> str:
    """1 is A, and 27 is AA."""
    return column_letters((number - 1) // 26) + chr(65 + (number - 1) % 26) if number else ""


def column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))
