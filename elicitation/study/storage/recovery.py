"""Backing a database up while it is in use, restoring it, and filling one so that a failure leaves no trace."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.outputs import by_rename, is_side_file, new_folders, over_database, side_files
from elicitation.study.storage import migrating
from elicitation.study.storage.database import Database
from elicitation.study.storage.locations import sqlite_path
from elicitation.study.storage.read_only import as_it_is


def back_up(location: str | None, path: Path) -> None:
    """One moment of either kind of database, as a SQLite file. The source is neither changed nor locked."""
    if os.path.exists(path):
        raise InputError(
            Message(
                "backup-would-overwrite",
                "{path} already exists, and would be overwritten. Name another file.",
                path=path,
            )
        )
    _require_free(path)
    with as_it_is(location) as source, source.opening(), source.reading() as session:
        migrating.write_copy(session.connection(), source.name, path)


def restore(path: Path, location: str | None) -> str:
    """Into a new or empty database, whose name is returned. It is all or nothing."""
    if not os.path.isfile(path):
        raise InputError(Message("no-backup", "There is no backup at {path}. Check its name.", path=path))
    if (taken := sqlite_path(location)) and os.path.isfile(taken) and taken.samefile(path):
        raise _not_empty(str(taken))
    remedy = Phrase("Name a file that elicitation backup wrote.")
    with (
        as_it_is(str(path), remedy) as source,
        _target(location) as target,
        target.opening(),
        source.reading() as backup,
        target.writing() as session,
    ):
        if target.revision():
            raise _not_empty(target.name)
        migrating.copy_rows(backup.connection(), source.name, session.connection())
    return target.name


def _not_empty(name: str) -> InputError:
    return InputError(
        Message(
            "restore-target-not-empty",
            "{database} is not empty. Give --database a new file or an empty database.",
            database=name,
        )
    )


@contextmanager
def filling(location: str | None) -> Iterator[Database]:
    """A database to add to. If that fails, a new one is not made, and an empty one stays empty."""
    with _target(location) as database, ExitStack() as together:
        with database.opening():
            if database.revision() is None:
                together.enter_context(database.writing())
            database.migrate()
        yield database


@contextmanager
def _target(location: str | None) -> Iterator[Database]:
    """As it is. A new SQLite file is built under another name, so no other process meets it half made."""
    path = sqlite_path(location)
    if path is None or os.path.exists(path):
        with Database(location, migrate=False) as database:
            with database.opening():
                database.require_utf8()
            yield database
        return
    _require_free(path)
    try:
        with (
            new_folders(path.parent),
            by_rename(path, private=True, replace=False) as partial,
            Database(str(partial), migrate=False, name=str(path)) as database,
        ):
            yield database
    except OSError as error:
        raise InputError(
            Message(
                "database-not-made",
                "{database} cannot be made: {cause}. Check --database.",
                database=path,
                cause=error.strerror,
            )
        ) from None


def _require_free(path: Path) -> None:
    """For a new database. SQLite would take a log that an earlier one of this name left for the new one's own."""
    if is_side_file(path):
        raise over_database(path)
    log, _, journal = side_files(Path(os.path.realpath(path)))
    if left := next((one for one in (log, journal) if os.path.isfile(one) and one.stat().st_size), None):
        raise InputError(
            Message(
                "log-left-behind",
                "{log} is the log of an earlier database of that name. Move it away, or name another file.",
                log=left,
            )
        )
