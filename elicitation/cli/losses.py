"""`elicitation losses`, and the options with which `fit` reads a file too."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.errors import InputError, naming
from elicitation.language import Message, Phrase

if TYPE_CHECKING:
    from elicitation.losses.options import ReadOptions
    from elicitation.losses.reader import LossFile


def text_option(description: str, metavar: str) -> Any:
    return typer.Option(help=description, metavar=metavar, show_default=False)


File = Annotated[Path, typer.Argument(help=Phrase("A CSV, TSV, text, xlsx, xls or ods file."))]
Amount = Annotated[str | None, text_option(Phrase("The column of amounts."), "COLUMN")]
Date = Annotated[str | None, text_option(Phrase('The column of dates, or "none".'), "COLUMN")]
Category = Annotated[str | None, text_option(Phrase('The column of risk categories, or "none".'), "COLUMN")]
Line = Annotated[str | None, text_option(Phrase('The column of business lines, or "none".'), "COLUMN")]
EventId = Annotated[
    str | None, text_option(Phrase('The column whose rows with one value are one loss, or "none".'), "COLUMN")
]
Events = Annotated[
    str | None, text_option(Phrase('The column that says how many events a row sums, or "none".'), "COLUMN")
]
Dates = Annotated[str | None, text_option(Phrase("The order of day, month and year."), "dmy|mdy|ymd")]
Decimal = Annotated[str | None, text_option(Phrase("The decimal mark."), ".|,")]
Unit = Annotated[float | None, text_option(Phrase("What amounts are multiplied by, such as 1000."), "NUMBER")]
SheetName = Annotated[str | None, text_option(Phrase("The sheet of a workbook."), "NAME")]
Encoding = Annotated[str | None, text_option(Phrase("The encoding of a text file, such as cp1250."), "NAME")]
Currency = Annotated[str | None, text_option(Phrase("The currency wanted."), "CODE")]
Rates = Annotated[
    list[str] | None, text_option(Phrase("One unit of a currency in the one wanted. Repeatable."), "CODE=RATE")
]
MapCategory = Annotated[list[str] | None, text_option(Phrase("Rename a category. Repeatable."), "OWN=NEW")]
MapLine = Annotated[list[str] | None, text_option(Phrase("Rename a business line. Repeatable."), "OWN=NEW")]
Merge = Annotated[list[str] | None, text_option(Phrase("Merge one cell into another. Repeatable."), "CELL=CELL")]


def _pairs(flag: str, entries: list[str] | None) -> dict[str, str]:
    pairs = [entry.rpartition("=") for entry in entries or ()]
    if not all(left.strip() and right.strip() for left, _, right in pairs):
        raise InputError(Message("flag-takes-a-pair", '{flag} takes two things joined by "=". See --help.', flag=flag))
    return {left.strip(): right.strip() for left, _, right in pairs}


def read_options(given: dict[str, Any]) -> "ReadOptions":
    from elicitation.losses.amounts import parse_typed
    from elicitation.losses.options import ReadOptions
    from elicitation.sections import validate

    values = {name: given[name] for name in ReadOptions.model_fields if name in given}
    values["dates"] = given["dates"] and given["dates"].lower()
    values["rates"] = {code: parse_typed(rate, "--rate") for code, rate in _pairs("--rate", given["rate"]).items()}
    values["categories"] = _pairs("--map-category", given["map_category"])
    values["business_lines"] = _pairs("--map-line", given["map_line"])
    values["merge"] = _pairs("--merge", given["merge"])
    with naming(Phrase("Options")):
        return validate(ReadOptions, values)


def read(given: dict[str, Any], report: Callable[[str], None]) -> "LossFile":
    from elicitation.losses.reader import OPENING, read_loss_file

    options = read_options(given)
    report(OPENING)
    return read_loss_file(Path(given["file"]), options, report)


def losses(
    context: typer.Context,
    file: File,
    amount: Amount = None,
    date: Date = None,
    category: Category = None,
    business_line: Line = None,
    event_id: EventId = None,
    events: Events = None,
    dates: Dates = None,
    decimal: Decimal = None,
    unit: Unit = None,
    sheet: SheetName = None,
    encoding: Encoding = None,
    currency: Currency = None,
    rate: Rates = None,
    map_category: MapCategory = None,
    map_line: MapLine = None,
    merge: Merge = None,
    as_json: AsJson = False,
) -> None:
    """Read a loss file; say what was understood and what was set aside."""
    from elicitation.losses.quality import AssessedFile

    with progress() as report:
        assessed = AssessedFile.of(read(context.params, report))
    if as_json:
        print_json(assessed.to_dict())
        return
    from elicitation.reports.losses.file_report import file_report

    print_report(file_report(assessed), assessed.file.warnings)
