"""Opening a database, migrating it, its transactions, and closing it."""

import errno
import os
import sqlite3
import threading
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, Self

from sqlalchemy import event, exc, text
from sqlalchemy.orm import Session

from elicitation.errors import InputError, Unavailable
from elicitation.language import Message, Phrase, word
from elicitation.outputs import is_side_file, over_database
from elicitation.study.storage import engines, locations, migrating
from elicitation.study.storage.engines import WAIT_SECONDS
from elicitation.study.storage.portability import TOO_LONG_TO_INDEX

CHECK_OPTION = Phrase("Check --database.")
# How long closing, or flushing the log, waits for the transactions that are under way.
_PATIENCE_SECONDS = 2.0
# Any number will do, so long as every process takes the same.
_WRITE_LOCK = 0x656C6963
_USE_LOG = "PRAGMA journal_mode = WAL"  # untranslated: SQL
_MAKE_UTF8 = "createdb --encoding UTF8 --template template0"  # untranslated: a command
_READ_ONLY_TRANSACTION = "25006"  # PostgreSQL's code
_READ_ONLY = Message(
    "database-read-only",
    "The database is read-only, so nothing can be saved in it. "
    "Whoever runs the app must be allowed to write to it, and to its folder if it is a file.",
)


class Store:
    """A database as it is. `location` is a path to a SQLite file, or a SQLAlchemy URL.

    There is one writer at a time, who takes the lock before reading, so what they have checked cannot change.
    `reading_mode` is for `read_only.py`. A temporary file has the `name` of the database that it stands for.
    """

    def __init__(
        self, location: str | None = None, create: bool = True, *, reading_mode: str | None = None, name: str = ""
    ) -> None:
        self.name: str = Phrase("The database")
        self._writer: ContextVar[Session | None] = ContextVar("writer", default=None)
        self._snapshot: ContextVar[Session | None] = ContextVar("snapshot", default=None)
        self._queue = threading.Lock()
        self._closed, self._read_only = False, bool(reading_mode)
        self._in_use: dict[object, Any] = {}
        with self.opening():
            url, self.path = locations.url_of(location), locations.sqlite_path(location)
            self.embedded = self.path is not None
            self.name = name or (str(self.path) if self.path else url.set(query={}).render_as_string())
            if self.path:
                _require_file(self.path, create, os.R_OK if reading_mode else os.W_OK)
            self.engine = engines.sqlite(url, reading_mode) if self.path else engines.postgresql(url, self._read_only)
        in_use = self._in_use
        event.listen(self.engine, "checkout", lambda connection, record, _: in_use.update({record: connection}))
        event.listen(self.engine, "checkin", lambda _, record: in_use.pop(record, None))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    @contextmanager
    def opening(self, remedy: str = CHECK_OPTION) -> Iterator[None]:
        """For whoever runs the app, and so with the database's own words."""
        try:
            yield
        except Unavailable as error:
            if error.code in ("database-damaged", "database-read-only"):
                raise
            raise self._unopened(error.__cause__ or error, remedy) from None
        except InputError:
            raise
        except (exc.SQLAlchemyError, sqlite3.Error, OSError, ValueError) as error:
            raise self._unopened(error, remedy) from None

    def _unopened(self, error: BaseException, remedy: str) -> InputError:
        return InputError(
            Message(
                "database-unopened",
                "{database} cannot be opened: {cause}. {remedy}",
                database=self.name,
                cause=_cause(error),
                remedy=remedy,
            )
        )

    @contextmanager
    def reading(self) -> Iterator[Session]:
        if outer := self._writer.get() or self._snapshot.get():
            yield outer
            return
        with self._plainly(Phrase("Nothing that was saved is lost.")), Session(self.engine) as session:
            yield session

    def revision(self) -> str | None:
        """Of its schema. None if it is empty."""
        with self.reading() as session:
            return migrating.revision_of(session.connection(), self.name)

    def require_utf8(self) -> None:
        """In any other encoding, PostgreSQL would refuse somebody's name in the middle of a workshop."""
        if self.embedded:
            return
        with self.reading() as session:
            encoding = session.scalar(text("SHOW server_encoding"))  # untranslated: SQL
        if encoding != "UTF8":
            raise InputError(
                Message(
                    "database-not-utf8",
                    "{database} has the encoding {encoding}, and must have UTF-8. Make one with {command}. "
                    "To move studies there, use elicitation backup and elicitation restore.",
                    database=self.name,
                    encoding=encoding,
                    command=_MAKE_UTF8,
                )
            )

    def ping(self) -> None:
        with self.reading() as session:
            session.execute(text("SELECT version_num FROM alembic_version"))  # untranslated: SQL

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """All reading inside sees the same moment."""
        with self.reading() as session:
            token = self._snapshot.set(session)
            try:
                yield
            finally:
                self._snapshot.reset(token)

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """All or nothing. Transactions inside this one join it."""
        if outer := self._writer.get():
            yield outer
            return
        # This process's writers wait here, in turn and without holding a connection.
        if not self._queue.acquire(timeout=WAIT_SECONDS):
            raise Unavailable(
                Message("database-busy", "The database is busy, so this was not saved. Try again in a moment.")
            )
        # Under REPEATABLE READ, PostgreSQL would show a writer the moment before it had the lock.
        # untranslated: SQL
        options: dict[str, Any] = {"writing": True} if self.embedded else {"isolation_level": "READ COMMITTED"}
        session = Session(self.engine.execution_options(**options))
        token = self._writer.set(session)
        try:
            comfort = Phrase("This step is not confirmed, and all before it is safe.")
            with self._plainly(comfort), session, session.begin():
                # untranslated: SQL
                if not self.embedded:
                    session.execute(text(f"SET LOCAL lock_timeout = '{WAIT_SECONDS}s'"))
                    session.execute(text(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"))
                yield session
        finally:
            self._writer.reset(token)
            self._queue.release()

    @contextmanager
    def _plainly(self, comfort: str) -> Iterator[None]:
        if self._closed:
            raise Unavailable(_silent(comfort))
        try:
            yield
        except (exc.DBAPIError, exc.TimeoutError) as error:
            cause = getattr(error, "orig", None)
            code = getattr(cause, "sqlite_errorcode", 0) & 0xFF
            if code == sqlite3.SQLITE_CORRUPT:
                raise damaged_database(self.name) from error
            if code == sqlite3.SQLITE_READONLY or getattr(cause, "sqlstate", None) == _READ_ONLY_TRANSACTION:
                said = _READ_ONLY
            elif getattr(cause, "sqlstate", None) == TOO_LONG_TO_INDEX:
                said = Message(
                    "name-too-long-for-postgresql",
                    "A name or a category is too long for PostgreSQL. Shorten it, or keep the study in a SQLite file.",
                )
            elif not isinstance(error, exc.OperationalError | exc.InterfaceError | exc.TimeoutError):
                raise
            elif any(sign in _cause(error) for sign in ("full", "space", "I/O")):  # the driver's own words
                said = Message(
                    "database-full",
                    "The database is out of space, or its disk has failed. {comfort} "
                    "Try again, or tell whoever runs the app.",
                    comfort=comfort,
                )
            else:
                said = _silent(comfort)
            raise Unavailable(said) from error

    def flush_log(self) -> None:
        """Move SQLite's log into the file and empty it, so that what was erased is in neither.

        A transaction that is under way may hold that up. It is then done in the background, as soon as it can be.
        """
        if self.embedded and (self._writer.get() or self._snapshot.get() or not self._flushed(_PATIENCE_SECONDS)):
            threading.Thread(target=self._flush_when_free, daemon=True).start()

    def _flush_when_free(self) -> None:
        while not self._closed and not self._flushed(0):
            time.sleep(0.2)

    # untranslated: SQL
    def _flushed(self, seconds: float) -> bool:
        """False if others were in the way. Writers wait while this does, so it has a shorter time-out than theirs."""
        with suppress(sqlite3.Error, exc.SQLAlchemyError), closing(self.engine.raw_connection()) as connection:
            connection.execute(f"PRAGMA busy_timeout = {seconds * 1000:.0f}")
            try:
                return not connection.execute("PRAGMA wal_checkpoint(TRUNCATE)").fetchone()[0]
            finally:
                connection.execute(f"PRAGMA busy_timeout = {WAIT_SECONDS * 1000}")
        return True  # the disk has failed, and trying again will not mend that

    def close(self) -> None:
        """Refuse new transactions, give those under way a moment, and leave all that was saved in the one file."""
        self._closed = True
        until = time.monotonic() + _PATIENCE_SECONDS
        while self._in_use and time.monotonic() < until:
            time.sleep(0.02)
        if self.embedded and not self._read_only:
            # A slow reader would keep what was saved since it began in the log. A writer is left alone: it would
            # carry on outside its transaction, and it holds nothing back.
            if self._queue.acquire(blocking=False):
                for connection in list(self._in_use.values()):
                    with suppress(sqlite3.Error):
                        connection.rollback()
                self._queue.release()
            self._flushed(_PATIENCE_SECONDS / 4)
        self.engine.dispose()


class Database(Store):
    """A store at the newest schema. An older one is backed up, and then migrated, unless the caller sees to that."""

    def __init__(self, location: str | None = None, create: bool = True, *, migrate: bool = True, **more: Any) -> None:
        super().__init__(location, create, **more)
        self.backed_up_to: Path | None = None
        if not migrate:
            return
        try:
            with self.opening():
                self.require_utf8()
                self.migrate()
                if self.embedded:  # readers then never wait for a writer; set last, so a refused file stays untouched
                    with self._plainly(""), self.engine.connect() as connection:
                        connection.execution_options(bare=True).exec_driver_sql(_USE_LOG)
        except BaseException:
            self.engine.dispose()
            raise

    def migrate(self) -> None:
        if self.revision() == migrating.newest():
            return
        with self.writing() as session:
            # Asked again under the lock, since another process may have been first.
            if (revision := self.revision()) not in (None, migrating.newest()):
                beside = self.path or locations.data_folder() / f"{self.engine.url.database}.db"
                self.backed_up_to = migrating.unused_name(beside, f"schema-{revision}")
                migrating.write_copy(session.connection(), self.name, self.backed_up_to)
            migrating.upgrade(session.connection())


def _cause(error: BaseException) -> str:
    said = word(error) if isinstance(error, InputError) else str(getattr(error, "orig", None) or error)
    return said.strip().partition("\n")[0].rstrip(".")


def _silent(comfort: str) -> Message:
    return Message(
        "database-silent",
        "The database does not answer just now. {comfort} Try again, or tell whoever runs the app.",
        comfort=comfort,
    )


def damaged_database(name: str) -> Unavailable:
    """Anyone with a link may read this, so it does not say in which folder."""
    return Unavailable(
        Message(
            "database-damaged",
            "The database {file} is damaged. Keep the file, and restore a sound backup under another name.",
            file=Path(name).name,
        )
    )


def _require_file(path: Path, create: bool, right: int) -> None:
    if is_side_file(path):
        raise over_database(path)
    if not path.is_file():
        if not create or path.exists():
            raise InputError(Message("no-database", "There is no database at {path}. Check --database.", path=path))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    # SQLite would open it all the same, and leave a log beside it that is read-only too.
    if not os.access(path, right):
        raise Unavailable(_READ_ONLY) if right == os.W_OK else PermissionError(os.strerror(errno.EACCES))
