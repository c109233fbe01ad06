"""The `elicitation` command. Each command imports what it needs when it runs, so that all of them start quickly."""

import sys
from typing import Annotated

import typer

from elicitation import __version__
from elicitation.cli import capital, fit, judgements, losses, operations, pack, studies
from elicitation.errors import InputError
from elicitation.reports.escaping import terminal

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (
    studies.serve,
    studies.example,
    losses.losses,
    fit.fit,
    capital.capital,
    studies.influence,
    judgements.score,
    judgements.range_,
    judgements.look_back,
    pack.report,
    pack.export,
    pack.import_,
    operations.verify,
    operations.backup,
    operations.restore,
    operations.link,
):
    app.command(command.__name__.strip("_").replace("_", "-"))(command)


def _show_version(wanted: bool) -> None:
    if wanted:
        print(__version__)
        raise typer.Exit


@app.callback()
def _elicitation(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Operational-risk capital from loss history and expert judgement."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a Windows pipe cannot take every letter
    try:
        app()
    except InputError as error:
        print(terminal(str(error)), file=sys.stderr)
        sys.exit(2)
    except Exception as error:
        print(terminal(f"Elicitation failed on a fault of its own: {error!r}. Please report it."), file=sys.stderr)
        sys.exit(1)
