"""`elicitation capital`."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from elicitation.cli.output import AsJson, Scheduler, print_json, print_report, progress
from elicitation.errors import naming
from elicitation.reports.table import Table


def capital(
    file: Annotated[Path, typer.Argument(metavar="MODEL.toml", help="A model file.")],
    weight: Annotated[float | None, typer.Option(help="What if the experts had this weight, from 0 to 1?")] = None,
    bridge: Annotated[bool, typer.Option("--bridge", help="Add the bridge from history to the blend.")] = False,
    curve: Annotated[bool, typer.Option("--curve", help="Add capital over the experts' weight.")] = False,
    exceedance: Annotated[bool, typer.Option("--exceedance", help="Add the losses by return period.")] = False,
    monte_carlo: Annotated[int | None, typer.Option(metavar="YEARS", help="Add a simulated cross-check.")] = None,
    seed: Annotated[
        int | None, typer.Option(min=0, help="For copulas and Monte Carlo; the model's by default.")
    ] = None,
    scheduler: Scheduler = None,
    as_json: AsJson = False,
) -> None:
    """VaR, ES and allocation, historical and blended."""
    from elicitation.capital.analysis import what_if
    from elicitation.capital.analysis.cascade import cascade
    from elicitation.capital.analysis.result import compute_capital
    from elicitation.capital.engine.monte_carlo import cross_check
    from elicitation.capital.model.model_file import load_model
    from elicitation.capital.model.views import View
    from elicitation.capital.regulatory import regulatory_capital
    from elicitation.fitting.runner import Runner, cluster

    with progress() as report:
        report("Reading the model")
        model = load_model(file)
        with naming(str(file)):
            model = model if weight is None else model.with_weight(weight)
            model = model if seed is None else replace(model, seed=seed)
            report("Computing capital")
            executor = cluster(scheduler) if scheduler else None
            result = compute_capital(model, Runner(executor, lambda stage, done: report(f"{stage}: {done:.0%}")))
            output: dict[str, Any] = result.to_dict()
            steps = what_if.bridge(result) if bridge else None
            points = what_if.weight_curve(model) if curve else None
            check = None
            if monte_carlo is not None:
                check = cross_check(model, View.BLENDED, monte_carlo, lambda done: report(f"Simulating: {done:.0%}"))
    if as_json:
        output |= {"bridge": steps.to_dict()} if steps else {}
        output |= {"weight_curve": [{"weight": w, "var": var} for w, var in points.items()]} if points else {}
        output |= {"monte_carlo": check.to_dict()} if check else {}
        for name in result.views if exceedance else ():
            losses = what_if.exceedance(model, name, what_if.RETURN_PERIODS).tolist()
            output[name]["exceedance"] = [
                {"years": n, "loss": x} for n, x in zip(what_if.RETURN_PERIODS, losses, strict=True)
            ]
        print_json(output)
        return
    from elicitation.reports.capital import capital_tables as tables

    parts: list[Table | str] = [tables.headline(result), tables.capital_table(result)]
    parts += [
        tables.allocation_table(result, grouping)
        for grouping in tables.GROUPINGS
        if grouping == "cells" or 1 < len(result.final.allocations(grouping)) < len(model.cells)
    ]
    parts += [tables.bridge_table(steps, model)] if steps else []
    parts += [tables.curve_table(points, result)] if points else []
    parts += [tables.exceedance_table(result), tables.expected_loss_table(result)] if exceedance else []
    parts += [tables.cross_check_table(check, result)] if check else []
    parts += [tables.appetite_table(cascade(result.final, model.appetite), model)] if model.appetite else []
    if model.financials:
        parts.append(tables.regulatory_table(regulatory_capital(model.financials, model.currency), result))
    print_report(parts, output["warnings"])
