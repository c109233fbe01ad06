"""`elicitation losses`, and the options with which `fit` reads a file too."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.errors import InputError, naming
from elicitation.units import Period, counted, money

if TYPE_CHECKING:
    from elicitation.losses.options import ReadOptions
    from elicitation.losses.reader import LossFile


def text_option(description: str, metavar: str) -> Any:
    return typer.Option(help=description, metavar=metavar, show_default=False)


File = Annotated[Path, typer.Argument(help="A CSV, TSV, text, xlsx, xls or ods file.")]
Amount = Annotated[str | None, text_option("The column of amounts.", "COLUMN")]
Date = Annotated[str | None, text_option('The column of dates, or "none".', "COLUMN")]
Category = Annotated[str | None, text_option('The column of risk categories, or "none".', "COLUMN")]
Line = Annotated[str | None, text_option('The column of business lines, or "none".', "COLUMN")]
EventId = Annotated[str | None, text_option('The column whose rows with one value are one loss, or "none".', "COLUMN")]
Events = Annotated[str | None, text_option('The column that says how many events a row sums, or "none".', "COLUMN")]
Dates = Annotated[str | None, text_option("The order of day, month and year.", "dmy|mdy|ymd")]
Decimal = Annotated[str | None, text_option("The decimal mark.", ".|,")]
Unit = Annotated[float | None, text_option("What amounts are multiplied by, such as 1000.", "NUMBER")]
SheetName = Annotated[str | None, text_option("The sheet of a workbook.", "NAME")]
Encoding = Annotated[str | None, text_option("The encoding of a text file, such as cp1250.", "NAME")]
Currency = Annotated[str | None, text_option("The currency wanted.", "CODE")]
Rates = Annotated[list[str] | None, text_option("One unit of a currency in the one wanted. Repeatable.", "CODE=RATE")]
MapCategory = Annotated[list[str] | None, text_option("Rename a category. Repeatable.", "OWN=NEW")]
MapLine = Annotated[list[str] | None, text_option("Rename a business line. Repeatable.", "OWN=NEW")]
Merge = Annotated[list[str] | None, text_option("Merge one cell into another. Repeatable.", "CELL=CELL")]


def _pairs(flag: str, entries: list[str] | None) -> dict[str, str]:
    pairs = [entry.rpartition("=") for entry in entries or ()]
    if not all(left.strip() and right.strip() for left, _, right in pairs):
        raise InputError(f'{flag} takes two things joined by "=". See --help.')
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
    with naming("Options"):
        return validate(ReadOptions, values)


def read(given: dict[str, Any], report: Callable[[str], None]) -> "LossFile":
    from elicitation.losses.reader import read_loss_file

    options = read_options(given)
    report("Opening the file")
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
    from elicitation.losses.quality import assess
    from elicitation.losses.window import choose_window

    with progress() as report:
        found = read(context.params, report)
        span, code = found.losses.span, found.currency or ""
        findings = assess(found.losses, choose_window(span, Period.YEAR), Period.YEAR, code)
    if as_json:
        print_json(found.to_dict() | {"quality": [{"kind": one.kind, "text": one.text} for one in findings]})
        return
    from elicitation.reports.losses import loss_tables

    during = f", from {span[0]} to {span[1]}" if span else ", with no dates"
    summary = f"{counted(len(found.losses), 'loss', 'losses')} that total {money(found.losses.total, code)}{during}."
    parts = [summary, loss_tables.understood(found), loss_tables.account(found.rows)]
    tables = [loss_tables.cells_table(found.losses, code)]
    tables += [loss_tables.set_aside_table(found.set_aside.head(50), content=False)] if len(found.set_aside) else []
    more = ["Only the first 50 are shown; --json lists them all."] if len(found.set_aside) > 50 else []
    print_report([*parts, *tables, *more, *(f"{one.kind}. {one.text}" for one in findings)], found.warnings)
