"""`elicitation verify`, `backup`, `restore` and `link`."""

from pathlib import Path
from typing import Annotated

import typer

from elicitation.cli.output import AsJson, print_json, print_report, progress
from elicitation.cli.studies import DatabaseOption, LinkDays
from elicitation.errors import InputError
from elicitation.limits import LINK_DAYS
from elicitation.reports.table import Column, Table


def verify(
    head: Annotated[list[str] | None, typer.Option(metavar="HASH", help="A report's chain head; repeatable.")] = None,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Check the audit trails, and recompute every validated result. The exit status is 1 if anything differs."""
    from elicitation.study.access.work import User
    from elicitation.study.audit.verification import verify_all
    from elicitation.study.storage.database import Database

    # A hash that is copied from a PDF may come in pieces.
    heads = ["".join(filter(str.isalnum, one)).lower() for one in head or ()]
    if any(len(one) != 64 for one in heads):
        raise InputError("--head takes the 64 characters that a report prints under Version and seeds.")
    with progress() as report:
        report("Verifying")
        verdicts = verify_all(User(Database(database, create=False)))
    faults = [f"{one.name}: {fault}" for one in verdicts for fault in one.faults]
    faults += [
        f"No audit trail holds {wanted}: it has been rewritten since that report, or the study is not here."
        for wanted in heads
        if not any(wanted in one.digests for one in verdicts)
    ]
    if as_json:
        listed = [
            {"name": x.name, "entries": len(x.digests), "results": x.results, "head": x.head, "intact": not x.faults}
            for x in verdicts
        ]
        print_json({"intact": not faults, "trails": listed, "faults": faults, "warnings": []})
    else:
        columns = [Column("Trail"), Column("Entries", "count"), Column("Results recomputed", "count"), Column("Intact")]
        rows = [(one.name, len(one.digests), one.results, "No" if one.faults else "Yes") for one in verdicts]
        print_report([Table("Audit trails", columns, rows), *(faults or ["Nothing differs."])])
    raise typer.Exit(int(bool(faults)))


def _say(as_json: bool, key: str, value: str, sentence: str) -> None:
    if as_json:
        print_json({key: value, "warnings": []})
    else:
        print_report([sentence])


def backup(
    file: Annotated[Path, typer.Argument(help="A new file.")], database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Copy the database to one file, safely while it is in use."""
    from elicitation.study.storage.recovery import back_up

    with progress() as report:
        report("Copying")
        back_up(database, file)
    _say(as_json, "file", str(file), f"Wrote {file}")


def restore(
    file: Annotated[Path, typer.Argument(help="A backup.")], database: DatabaseOption = None, as_json: AsJson = False
) -> None:
    """Fill a new or empty database from a backup."""
    from elicitation.study.storage import recovery

    with progress() as report:
        report("Restoring")
        name = recovery.restore(file, database)
    _say(as_json, "database", name, f"Restored into {name}. Check it with elicitation verify.")


def link(
    public_url: Annotated[str, typer.Option(metavar="URL", help="The app's address.")] = "http://127.0.0.1:8501",
    link_days: LinkDays = LINK_DAYS,
    database: DatabaseOption = None,
    as_json: AsJson = False,
) -> None:
    """Print a new start-up link, which opens every study as its facilitator."""
    from elicitation.study.access.links import issue_start_link
    from elicitation.study.storage.database import Database
    from elicitation.ui.server.site import checked_url

    address = f"{checked_url(public_url)}/join/{issue_start_link(Database(database, create=False), link_days)}"
    _say(as_json, "link", address, address)
