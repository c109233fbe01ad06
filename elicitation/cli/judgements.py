"""`elicitation score`, `range` and `look-back`."""

from pathlib import Path
from typing import Annotated

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.cli.studies import DatabaseOption, StudyName, open_study
from elicitation.errors import InputError, naming


def score(
    file: Annotated[Path, typer.Argument(metavar="FILE.dtt", help="Excalibur's answers, with its .rls beside it.")],
    cutoff: Annotated[float, typer.Option(help="Experts whose calibration is below this get no weight.")] = 0.0,
    robustness: Annotated[bool, typer.Option("--robustness", help="Drop each question and expert in turn.")] = False,
    as_json: AsJson = False,
) -> None:
    """Cooke's scores of experts, and of their five pools."""
    from elicitation.panel import cooke
    from elicitation.panel.excalibur import load_excalibur

    given, warnings = load_excalibur(file)
    with progress() as report, naming(str(file)):
        report("Scoring")
        scores = cooke.score(given, cutoff)
        dropped = cooke.robustness(scores, cutoff) if robustness else []
    warnings += scores.warnings
    if as_json:
        more = {"robustness": [one.to_dict() for one in dropped]} if robustness else {}
        print_json(scores.to_dict() | more | {"warnings": warnings})
        return
    from elicitation.reports.panel import calibration_tables as tables

    parts = [tables.scores_table(scores), tables.pools_table(scores)]
    print_report([*parts, *([tables.robustness_table(scores, dropped)] if dropped else [])], warnings)


def range_(
    values: Annotated[list[str], typer.Argument(help="The quantiles; with --chips, the edges of the bins.")],
    levels: Annotated[str, typer.Option(metavar="P,P,…", help="The quantiles' levels, in percent.")] = "5,50,95",
    chips: Annotated[str, typer.Option(metavar="N,N,…", help="How many chips lie in each bin.")] = "",
    law: Annotated[str, typer.Option(help="lognormal, gamma or weibull.")] = "lognormal",
    threshold: Annotated[float, typer.Option(min=0, help="The range is of losses from this amount up.")] = 0.0,
    as_json: AsJson = False,
) -> None:
    """Fit a law to an expert's range."""
    from elicitation.losses.amounts import parse_typed
    from elicitation.panel.curves import Range, fit_range
    from elicitation.reports.panel import range_views
    from elicitation.units import number

    if chips and not all(word.strip().isdecimal() for word in chips.split(",")):
        raise InputError("--chips takes whole numbers with commas between them, such as 2,6,8,4.")
    stated = Range(
        tuple(parse_typed(value, "The range") for value in values),
        tuple(parse_typed(word.strip(" %"), "--levels") / 100 for word in levels.split(",")),
        tuple(map(int, chips.split(","))) if chips else (),
    )
    curve = fit_range(stated, law.lower(), threshold)
    fitted, warnings = curve.severity.law, range_views.misfit_warnings(curve)
    if as_json:
        figures = {"mean": curve.severity.mean, "misfit": curve.misfit, "warnings": warnings}
        print_json({"law": fitted.name, "parameters": fitted.parameters} | figures)
    else:
        parameters = ", ".join(f"{name} {number(value)}" for name, value in fitted.parameters.items())
        print_report([f"{fitted.title}: {parameters}.", range_views.loss_sentence(curve, "")], warnings)


def look_back(study: StudyName, database: DatabaseOption = None, as_json: AsJson = False) -> None:
    """Score last year's forecasts against the losses in a study that was started from it."""
    from elicitation.reports.capital import look_back_views as views
    from elicitation.study.results.next_year import get_look_back

    with progress() as report:
        report("Scoring the forecasts")
        user, found = open_study(study, database)
        looked = get_look_back(user, found.id)
        if looked.window is None:
            raise InputError(views.waiting_sentence(looked))
        records = looked.records
    if as_json:
        print_json(
            {
                "window": {"start": str(looked.window.start), "end": str(looked.window.end)},
                "cells": [one.to_dict() for one in looked.outcomes],
                "score_by_weight": [{"weight": weight, "score": x} for weight, x in looked.by_weight.items()],
                "experts": [
                    {"name": looked.names[one.expert_id]} | {k: v for k, v in vars(one).items() if k != "expert_id"}
                    for one in records
                ],
                "warnings": looked.warnings,
            }
        )
    else:
        tables = [views.outcomes_table(looked, found.currency), views.records_table(looked)]
        print_report([views.verdict(looked), *tables], looked.warnings)
