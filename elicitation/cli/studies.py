"""`elicitation serve`, `example` and `influence`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.errors import InputError

if TYPE_CHECKING:
    from elicitation.study.access import User
    from elicitation.study.studies import Study

DatabaseOption = Annotated[
    str | None,
    typer.Option(
        envvar="ELICITATION_DATABASE",
        metavar="PATH|URL",
        help="A SQLite file or a SQLAlchemy URL; by default in your data folder.",
    ),
]
StudyName = Annotated[str, typer.Argument(help="The name of a stored study.")]


def open_study(name: str, database: str | None) -> tuple["User", "Study"]:
    from elicitation.study import access, studies
    from elicitation.study.database import Database

    user = access.User(Database(database, create=False))
    return user, studies.find_study(user, name)


def serve(
    host: Annotated[str, typer.Option(help="The address to listen on; 0.0.0.0 lets phones in.")] = "127.0.0.1",
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next free one.")] = None,
    public_url: Annotated[str | None, typer.Option(metavar="URL", help="The address that links carry.")] = None,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Print the link without opening it.")] = False,
    database: DatabaseOption = None,
) -> None:
    """Start the web app, and print the facilitator's link."""
    from elicitation.ui import server

    server.serve(host, port, public_url, database, open_browser=not no_browser)


def example(folder: Annotated[Path, typer.Argument(help="Where to write it.")], as_json: AsJson = False) -> None:
    """Write the worked example: a synthetic losses.csv, and model.toml."""
    from elicitation.example import losses_csv, model_toml

    files = {folder / "losses.csv": losses_csv(), folder / "model.toml": model_toml().encode()}
    try:
        if taken := [path for path, content in files.items() if path.exists() and path.read_bytes() != content]:
            raise InputError(f"{taken[0]} already exists, and would be overwritten. Name another folder.")
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            path.write_bytes(content)
    except OSError as error:
        raise InputError(f"{folder}: cannot write there ({error.strerror}). Name another folder.") from None
    if as_json:
        print_json({"files": [str(path) for path in files], "warnings": []})
    else:
        print_report(
            [
                *(f"Wrote {path}" for path in files),
                f"The losses are synthetic. Try: elicitation capital {folder / 'model.toml'}",
            ]
        )


def influence(
    study: StudyName,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """A study's capital with each expert left out."""
    from elicitation.reports.capital_tables import influence_table
    from elicitation.study import blending

    with progress() as report:
        report("Leaving out each expert in turn")
        user, found = open_study(study, database)
        whole, experts = blending.influence(user, found.id)
    warnings = [] if found.frozen else ["The study is not validated, so these figures are a draft."]
    if as_json:
        rows = [{"name": one.expert, "cells": one.cells, "var": one.var, "change": one.change} for one in experts]
        print_json({"var": whole, "experts": rows, "warnings": warnings})
    else:
        print_report([influence_table(whole, experts, found.currency)], warnings)
