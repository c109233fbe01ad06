"""`elicitation fit`."""

import datetime as dt
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from elicitation.cli import losses as reading
from elicitation.cli.losses import text_option
from elicitation.cli.output import AsJson, Scheduler, print_json, print_report, progress
from elicitation.errors import Doubt, InputError, naming
from elicitation.units import Period

if TYPE_CHECKING:
    from elicitation.fitting.external import External
    from elicitation.fitting.options import FitOptions

Day = Annotated[dt.datetime | None, typer.Option(formats=["%Y-%m-%d"], help="An end of the window, included.")]
_METHODS = "likelihood (the default), quantile-distance, interquantile (g-and-h), smc (spliced) or gibbs (mixtures)."


def _flag(name: str, description: str) -> Any:
    return typer.Option(name, help=description)


def fit(
    context: typer.Context,
    file: reading.File,
    period: Annotated[Period, typer.Option(case_sensitive=False, help="The period of the frequency.")] = Period.YEAR,
    start: Day = None,
    end: Day = None,
    pooled: Annotated[bool, _flag("--pooled", "Fit all the losses as one cell.")] = False,
    severity: Annotated[
        list[str] | None, text_option('A law to fit, or "all". Repeatable. By default lognormal and Weibull.', "LAW")
    ] = None,
    threshold: Annotated[str | None, text_option("Losses are recorded from this amount up.", "AMOUNT")] = None,
    method: Annotated[str | None, text_option(_METHODS, "METHOD")] = None,
    bootstrap: Annotated[int, typer.Option(min=0, help="Samples for the p-values; 0 for none.")] = 199,
    level: Annotated[float, typer.Option(help="The level of each law's capital.")] = 0.999,
    outliers: Annotated[bool, _flag("--outliers", "Add capital as the largest losses are set apart.")] = False,
    prior_unit: Annotated[str | None, text_option("smc: the priors' unit; by default the median.", "AMOUNT")] = None,
    tail_index: Annotated[float | None, text_option("smc: an expert's tail index, as the prior.", "ALPHA")] = None,
    tail_worth: Annotated[float, typer.Option(help="smc: how many large losses that view is worth.")] = 10,
    by_year: Annotated[bool, _flag("--by-year", "smc: add a fit for each year.")] = False,
    posterior: Annotated[Path | None, text_option("smc: add only the new losses to this stored one.", "FILE")] = None,
    save_posterior: Annotated[Path | None, text_option("smc: store the posterior.", "FILE")] = None,
    sensitivity: Annotated[bool, _flag("--sensitivity", "smc, gibbs: add the fit under other priors.")] = False,
    sweeps: Annotated[int, typer.Option(help="gibbs: sweeps in each chain.")] = 4_000,
    external: Annotated[list[Path] | None, text_option("gibbs: other firms' losses. Repeatable.", "FILE")] = None,
    external_threshold: Annotated[list[str] | None, text_option("One for each --external.", "AMOUNT")] = None,
    external_factor: Annotated[list[str] | None, text_option("Scales each --external to the firm.", "NUMBER")] = None,
    seed: Annotated[int, typer.Option(min=0, help="For the bootstrap and the samplers.")] = 1,
    workers: Annotated[int, typer.Option(min=1, max=256, help="Processes to share the work.")] = 1,
    scheduler: Scheduler = None,
    amount: reading.Amount = None,
    date: reading.Date = None,
    category: reading.Category = None,
    business_line: reading.Line = None,
    event_id: reading.EventId = None,
    events: reading.Events = None,
    dates: reading.Dates = None,
    decimal: reading.Decimal = None,
    unit: reading.Unit = None,
    sheet: reading.SheetName = None,
    encoding: reading.Encoding = None,
    currency: reading.Currency = None,
    rate: reading.Rates = None,
    map_category: reading.MapCategory = None,
    map_line: reading.MapLine = None,
    merge: reading.Merge = None,
    as_json: AsJson = False,
) -> None:
    """Fit and test frequency and severity laws, cell by cell."""
    from elicitation.capital.model.cells import require_level
    from elicitation.cli.fit_report import CellReport
    from elicitation.fitting.cells import fit_counts, fit_sizes
    from elicitation.fitting.runner import Runner, cluster, process_pool
    from elicitation.fitting.samplers.posterior_file import load_posteriors, save_posteriors
    from elicitation.losses.quality import window_warnings
    from elicitation.losses.window import choose_window

    options = _options(context.params)
    require_level(level)
    stored = load_posteriors(posterior) if posterior else {}
    with progress() as report:
        read = reading.read(context.params, report)
        history, code = read.losses.pooled() if pooled else read.losses, read.currency or ""
        with naming(str(file)):
            window = choose_window(history.span, period, start and start.date(), end and end.date())
            warnings = read.warnings + window_warnings(history, window, period)
        sources = _external(context.params, read.currency, warnings)
        executor = cluster(scheduler) if scheduler else process_pool(workers) if workers > 1 else None
        cells: list[CellReport] = []
        for key, losses in history.cells.items():
            where = f"{key.name} ({len(cells) + 1} of {len(history.cells)})"
            runner = Runner(executor, partial(_show, report, where))
            if posterior and key.name not in stored:
                warnings.append(f"{posterior} has no posterior for {key.name}, which was fitted afresh.")
            with naming(key.name):
                counted = fit_counts(key, losses, window, period, options.threshold)
                fitted = fit_sizes(counted, options, runner, sources, stored.get(key.name))
                cells.append(CellReport.of(fitted, options, level, outliers, runner))
    if save_posterior:
        save_posteriors(save_posterior, {one.fit.key.name: one.fit.spliced for one in cells if one.fit.spliced})
    warnings = list(dict.fromkeys(warnings + [warning for one in cells for warning in one.warnings(code)]))
    if as_json:
        covered = window and {"start": str(window.start), "end": str(window.end), "periods": window.periods(period)}
        print_json(
            {"period": period, "window": covered, "cells": [one.to_dict() for one in cells], "warnings": warnings}
        )
        return
    if window:
        advice = f"A {window.suggested_period()} is the period suggested for testing the counts."
        print_report([f"Window: {window}. Frequencies are per {period}. {advice}"])
    print_report([part for one in cells for part in one.parts(code)], warnings)


def _show(report: Callable[[str], None], where: str, stage: str, done: float) -> None:
    report(f"{where}: {stage}, {done:.0%}")


def _options(given: dict[str, Any]) -> "FitOptions":
    from elicitation.fitting.options import FitOptions
    from elicitation.losses.amounts import parse_typed
    from elicitation.sections import validate

    values = {name: given[name] for name in FitOptions.model_fields if given[name] is not None}
    for name in {"threshold", "prior_unit"} & set(values):
        values[name] = parse_typed(values[name], f"--{name.replace('_', '-')}")
    if given["external"] and "method" not in values:
        values["method"] = "gibbs"
    with naming("Options"):
        options = validate(FitOptions, values)
    if (given["posterior"] or given["save_posterior"]) and options.method != "smc":
        raise InputError("Only sequential Monte Carlo has a stored posterior. Add --method smc.")
    return options


def _external(given: dict[str, Any], currency: str | None, warnings: list[str]) -> "list[External]":
    """A file that leaves a doubt is read with the same options as the firm's own."""
    from elicitation.fitting.external import read_external
    from elicitation.losses.amounts import parse_typed
    from elicitation.losses.options import ReadOptions

    files, numbers = given["external"] or (), []
    for flag, default in (("--external-threshold", "0"), ("--external-factor", "1")):
        typed = given[flag[2:].replace("-", "_")] or [default] * len(files)
        if len(typed) != len(files):
            raise InputError(f"Give {flag} once for each --external, in the same order.")
        numbers.append([parse_typed(text, flag) for text in typed])
    own, sources = reading.read_options(given), []
    plain = ReadOptions(rates=own.rates, categories=own.categories)
    for file, threshold, factor in zip(files, *numbers, strict=True):
        try:
            sources.append(read_external(Path(file), plain, threshold, factor, currency, warnings))
        except Doubt as doubt:
            if doubt.option == "rates":
                raise
            sources.append(read_external(Path(file), own, threshold, factor, currency, warnings))
    return sources
