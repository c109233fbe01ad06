"""`elicitation losses` and `elicitation fit`."""

import datetime as dt
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.errors import InputError, naming
from elicitation.units import Period, counted, money

if TYPE_CHECKING:
    from elicitation.losses.reader import LossFile


def _text(description: str, metavar: str) -> Any:
    return typer.Option(help=description, metavar=metavar, show_default=False)


File = Annotated[Path, typer.Argument(help="A CSV, TSV, text, xlsx, xls or ods file.")]
Amount = Annotated[str | None, _text("The column of amounts.", "COLUMN")]
Date = Annotated[str | None, _text('The column of dates, or "none".', "COLUMN")]
Category = Annotated[str | None, _text('The column of risk categories, or "none".', "COLUMN")]
Line = Annotated[str | None, _text('The column of business lines, or "none".', "COLUMN")]
EventId = Annotated[str | None, _text('The column whose rows with one value are one loss, or "none".', "COLUMN")]
Dates = Annotated[str | None, _text("The order of day, month and year.", "dmy|mdy|ymd")]
Decimal = Annotated[str | None, _text("The decimal mark.", ".|,")]
Unit = Annotated[float | None, _text("What amounts are multiplied by, such as 1000.", "NUMBER")]
SheetName = Annotated[str | None, _text("The sheet of a workbook.", "NAME")]
Encoding = Annotated[str | None, _text("The encoding of a text file, such as cp1250.", "NAME")]
Currency = Annotated[str | None, _text("The currency wanted.", "CODE")]
Rates = Annotated[list[str] | None, _text("One unit of a currency in the one wanted. Repeatable.", "CODE=RATE")]
MapCategory = Annotated[list[str] | None, _text("Rename a category. Repeatable.", "OWN=NEW")]
MapLine = Annotated[list[str] | None, _text("Rename a business line. Repeatable.", "OWN=NEW")]
Merge = Annotated[list[str] | None, _text("Merge one cell into another. Repeatable.", "CELL=CELL")]
Day = Annotated[dt.datetime | None, typer.Option(formats=["%Y-%m-%d"], help="An end of the window, included.")]


def _pairs(flag: str, entries: list[str] | None) -> dict[str, str]:
    pairs = [entry.rpartition("=") for entry in entries or ()]
    if not all(left.strip() and right.strip() for left, _, right in pairs):
        raise InputError(f'{flag} takes two things joined by "=". See --help.')
    return {left.strip(): right.strip() for left, _, right in pairs}


def _read(given: dict[str, Any], report: Callable[[str], None]) -> "LossFile":
    from elicitation.capital.schema import validate
    from elicitation.losses.amounts import parse_typed
    from elicitation.losses.options import ReadOptions
    from elicitation.losses.reader import read_loss_file

    values = {name: given[name] for name in ReadOptions.model_fields if name in given}
    values["dates"] = given["dates"] and given["dates"].lower()
    values["rates"] = {code: parse_typed(rate, "--rate") for code, rate in _pairs("--rate", given["rate"]).items()}
    values["categories"] = _pairs("--map-category", given["map_category"])
    values["business_lines"] = _pairs("--map-line", given["map_line"])
    values["merge"] = _pairs("--merge", given["merge"])
    with naming("Options"):
        options = validate(ReadOptions, values)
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
        read = _read(context.params, report)
        span, code = read.losses.span, read.currency or ""
        findings = assess(read.losses, choose_window(span, Period.YEAR), Period.YEAR, code)
    if as_json:
        print_json(read.to_dict() | {"quality": [{"kind": one.kind, "text": one.text} for one in findings]})
        return
    from elicitation.reports import loss_tables

    during = f", from {span[0]} to {span[1]}" if span else ", with no dates"
    summary = f"{counted(len(read.losses), 'loss', 'losses')} that total {money(read.losses.total, code)}{during}."
    parts = [summary, loss_tables.understood(read), loss_tables.account(read.rows)]
    tables = [loss_tables.cells_table(read.losses, code)]
    tables += [loss_tables.set_aside_table(read.set_aside.head(50), content=False)] if len(read.set_aside) else []
    more = ["Only the first 50 are shown; --json lists them all."] if len(read.set_aside) > 50 else []
    print_report([*parts, *tables, *more, *(f"{one.kind}. {one.text}" for one in findings)], read.warnings)


def fit(
    context: typer.Context,
    file: File,
    period: Annotated[Period, typer.Option(case_sensitive=False, help="The period of the frequency.")] = Period.YEAR,
    start: Day = None,
    end: Day = None,
    pooled: Annotated[bool, typer.Option("--pooled", help="Fit all the losses as one cell.")] = False,
    severity: Annotated[list[str] | None, _text("A law to fit; all by default. Repeatable.", "LAW")] = None,
    bootstrap: Annotated[int, typer.Option(min=0, help="Samples for the p-values; 0 for none.")] = 199,
    seed: Annotated[int, typer.Option(min=0, help="The bootstrap's seed.")] = 1,
    amount: Amount = None,
    date: Date = None,
    category: Category = None,
    business_line: Line = None,
    event_id: EventId = None,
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
    """Fit and test frequency and severity laws, cell by cell."""
    from elicitation.capital.schema import keyword
    from elicitation.distributions import FITTABLE
    from elicitation.fitting.cells import CellFit, fit_cell
    from elicitation.losses.quality import window_warnings
    from elicitation.losses.window import choose_window

    laws = list(dict.fromkeys(map(keyword, severity or FITTABLE)))
    if unknown := [law for law in laws if law not in FITTABLE]:
        raise InputError(f'--severity "{unknown[0]}" cannot be fitted. Choose among: {", ".join(FITTABLE)}.')
    with progress() as report:
        read = _read(context.params, report)
        history, code = read.losses.pooled() if pooled else read.losses, read.currency or ""
        with naming(str(file)):
            window = choose_window(history.span, period, start and start.date(), end and end.date())
            warnings = read.warnings + window_warnings(history, window, period)
        fits: list[CellFit] = []
        for key, cell in history.cells.items():
            report(f"Fitting {key.name} ({len(fits) + 1} of {len(history.cells)})")
            fits.append(fit_cell(key, cell, window, period, laws, bootstrap=bootstrap, seed=seed))
    warnings += [warning for one in fits for warning in one.warnings(laws[0], code)]
    if as_json:
        covered = window and {"start": str(window.start), "end": str(window.end), "periods": window.periods(period)}
        print_json(
            {"period": period, "window": covered, "cells": [one.to_dict() for one in fits], "warnings": warnings}
        )
        return
    from elicitation.reports.loss_tables import laws_table

    if window:
        advice = f"A {window.suggested_period()} is the period suggested for testing the counts."
        print_report([f"Window: {window}. Frequencies are per {period}. {advice}"])
    for one in fits:
        table = laws_table(one, f"{one.key.name}: {counted(one.count, 'loss', 'losses')}", code)
        observed = one.observed_annual_loss
        seen = [f"Observed mean annual loss: {money(observed, code)}."] if observed else []
        print_report([table, *seen, f"Frequency: {one.frequency_verdict}", f"Severity: {one.severity_verdict}"])
    print_report([], warnings)
