"""`elicitation compare` and `delete`."""

import getpass
import re
from typing import Annotated

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.cli.studies import DatabaseOption, StudyName, database_warnings
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, tr

_DRAFT = "draft"
_Side = Annotated[str, typer.Argument(help=Phrase("A validated version's number, or the word draft."))]


def compare(
    study: Annotated[str, typer.Argument(help=Phrase("The name of a stored study, or a study file."))],
    a: _Side,
    b: _Side,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Two versions of a study's capital, risk by risk, with what changed in each."""
    from elicitation.reports.capital.comparison_views import comparison_sentence, comparison_table, what_changed
    from elicitation.study.opening import opened_study
    from elicitation.study.results.comparison import compare_versions

    one, other = _version(a), _version(b)
    with progress() as report:
        report(tr("Comparing"))
        with opened_study(study, database) as (user, found, from_file):
            compared = compare_versions(user, found.id, one, other)
    warnings = [*compared.warnings, *([] if from_file else database_warnings(database))]
    if one != compared.earlier:
        warnings.append(Message("compared-in-order", "The comparison runs from the earlier version to the later."))
    if as_json:
        print_json(compared.to_dict() | {"warnings": warnings})
    else:
        print_report([comparison_sentence(compared), comparison_table(compared), *what_changed(compared)], warnings)


def _version(text: str) -> int | None:
    """None for the draft."""
    if text.casefold() == _DRAFT:
        return None
    if number := re.fullmatch(r"[vV]?([0-9]{1,9})", text):
        return int(number[1])
    raise InputError(
        Message("version-unreadable", '"{text}" is no version. Give its number, or the word draft.', text=text[:40])
    )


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
