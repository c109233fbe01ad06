"""`elicitation delete`."""

import getpass
from collections.abc import Callable
from typing import Annotated

import typer

from elicitation.cli.output import AsJson, print_json, print_report
from elicitation.cli.studies import DatabaseOption, StudyName, database_warnings
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, tr


def delete(
    study: StudyName,
    yes: Annotated[bool, typer.Option("--yes", help=Phrase("Confirm it. It cannot be undone."))] = False,
    reason: Annotated[str, typer.Option(help=Phrase("Why, for the record."))] = "",
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Delete a study for good, and record that it was."""
    from elicitation.study.access.work import User
    from elicitation.study.deletion import delete_study
    from elicitation.study.opening import stored_study
    from elicitation.study.storage.database import Database
    from elicitation.study.studies import find_study

    if not yes:
        with stored_study(study, database) as (_, found):
            raise InputError(
                Message(
                    "deletion-needs-yes",
                    'Nothing was deleted. Deleting "{study}" cannot be undone: keep a copy with elicitation export, '
                    "and then add --yes.",
                    study=found.name,
                )
            )
    with Database(database, create=False) as opened:
        user = User(opened)
        done = delete_study(user, find_study(user, study).id, study, reason, _account())
    copies = Message(
        "deleted-study-has-copies",
        "Backups, exported files and a later study that was started from it keep their own copies.",
    )
    warnings = [copies, *database_warnings(database)]
    if as_json:
        print_json({"deleted": done.to_dict(), "warnings": warnings})
    else:
        said = tr('Deleted "{study}". The record of that has the hash {digest}', study=done.name, digest=done.digest)
        print_report([said], warnings)


def _account() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return ""


COMMANDS: dict[Callable[..., None], str] = {delete: Phrase("Delete a study for good, and record that it was.")}
