"""Opening a database only to read it. It keeps every byte, and no file is left beside it."""

import os
import shutil
import sqlite3
import tempfile
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import NullPool, create_engine, exc

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.outputs import first_bytes, side_files
from elicitation.study.storage import migrating
from elicitation.study.storage.database import CHECK_OPTION, Database, Store, damaged_database

_LOGGED = b"\2"  # the header's 19th byte, if the database has a write-ahead log while it is open
_TRIES = 3
_MAY_BE_DAMAGE = ("database-unopened", "database-silent", "backup-not-written")


@contextmanager
def as_it_is(location: str | None, remedy: str = CHECK_OPTION) -> Iterator[Database]:
    """At whatever schema it has. One that is empty, damaged, foreign or too new is refused."""
    with ExitStack() as stack:
        database = stack.enter_context(Database(location, create=False, migrate=False, reading_mode="ro"))
        with database.opening(remedy):
            if database.path and (mode := _mode(path := database.path.resolve())) != "ro":
                path = path if mode else _copy_files(path, _scratch(stack))
                database = stack.enter_context(
                    Database(str(path), create=False, migrate=False, reading_mode="rw", name=database.name)
                )
        with database.opening(remedy):
            _require_sound(database)
        try:
            yield database
        except Exception as error:
            unexplained = not isinstance(error, InputError) or error.code in _MAY_BE_DAMAGE
            if unexplained and database.embedded and not _all_legible(database):
                raise damaged_database(database.name) from None
            raise


@contextmanager
def up_to_date(location: str | None) -> Iterator[Database]:
    """For the services to read. An older schema is migrated in a temporary copy."""
    with ExitStack() as stack:
        database = stack.enter_context(as_it_is(location))
        with database.opening():
            database.require_utf8()
            if database.revision() != migrating.newest():
                copy = _copy_rows(database, _scratch(stack))
                database = stack.enter_context(Database(str(copy), migrate=False, name=database.name))
                _migrate(database)
        yield database


def _migrate(copy: Store) -> None:
    with copy.opening(), copy.writing() as session:
        migrating.upgrade(session.connection())


def _mode(path: Path) -> str | None:
    """How SQLite can open the file and leave no trace. None if only a copy will do."""
    log, index, journal = (one.exists() for one in side_files(path))
    if log and index:
        return "ro"  # in use, or left by a crash: "rw" would move the log into the file
    if log or index or journal:
        return None
    if first_bytes(path, 19)[18:] != _LOGGED:
        return "ro"
    # Even a reader needs a log and its index here, and only "rw" takes them away again.
    return "rw" if os.access(path, os.W_OK) and os.access(path.parent, os.W_OK) else None


def _scratch(stack: ExitStack) -> Path:
    return Path(stack.enter_context(tempfile.TemporaryDirectory())) / "copy.db"


def _copy_files(path: Path, copy: Path) -> Path:
    """No lock covers this, so it is done again if a file has changed meanwhile."""
    pairs = [(path, copy), *zip(side_files(path)[::2], side_files(copy)[::2], strict=True)]  # all but the index

    def stamps() -> list[tuple[Path, int, int]]:
        return [(one, one.stat().st_size, one.stat().st_mtime_ns) for one, _ in pairs if one.exists()]

    for _ in range(_TRIES):
        before = stamps()
        for source, target in pairs:
            target.unlink(missing_ok=True)
            if source.exists():
                shutil.copyfile(source, target)
        if stamps() == before:
            return copy
    raise InputError(
        Message("database-keeps-changing", "{database} changes while it is read. Try again.", database=path)
    )


def _copy_rows(database: Store, copy: Path) -> Path:
    if database.embedded:
        with closing(database.engine.raw_connection()) as source, closing(sqlite3.connect(copy)) as target:
            source.backup(target)
    else:
        with database.reading() as session:
            migrating.write_copy(session.connection(), database.name, copy)
    return copy


def _all_legible(database: Store) -> bool:
    """SQLite's own check does not look inside a text, a date or JSON, and cannot know a column's right name."""
    try:
        with database.engine.connect() as connection, create_engine("sqlite://", poolclass=NullPool).begin() as model:
            migrating.upgrade(model, migrating.revision_of(connection, database.name) or "head")
            for table in migrating.tables_of(model):
                deque(connection.execute(table.select()), maxlen=0)
    except (ValueError, TypeError, exc.SQLAlchemyError):
        return False
    return True


def _require_sound(database: Store) -> None:
    if database.embedded:
        verdict = None
        with suppress(UnicodeDecodeError), database.reading() as session:  # SQLite's complaint may quote the damage
            # untranslated: SQL
            verdict = session.connection().exec_driver_sql("PRAGMA integrity_check(1)").scalar()
        if verdict != "ok":
            raise damaged_database(database.name)
    if database.revision() is None:
        raise InputError(
            Message(
                "database-empty",
                "{database} is empty: nothing was ever stored in it, or it has been wiped. Name another database.",
                database=database.name,
            )
        )
