"""Opening a database, migrating it, and its transactions."""

import os
import threading
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import platformdirs
from sqlalchemy import URL, Connection, Engine, create_engine, event, exc, make_url, text
from sqlalchemy.orm import Session

from elicitation.errors import InputError, Unavailable
from elicitation.language import Message, Phrase, word
from elicitation.study.storage import migrating

VARIABLE = "ELICITATION_DATABASE"
_WAIT_SECONDS = 60
# Any number will do, so long as every process takes the same.
_WRITE_LOCK = 0x656C6963
_INSTALL_DRIVER = 'pip install ".[postgresql]"'  # untranslated: a command
_CHECK_OPTION = Phrase("Check --database.")


def data_folder() -> Path:
    return platformdirs.user_data_path("elicitation", appauthor=False)


def default_location() -> str:
    return os.environ.get(VARIABLE) or str(data_folder() / "studies.db")


class Store:
    """A database as it is. `location` is a path to a SQLite file, or a SQLAlchemy URL.

    There is one writer at a time, who takes the lock before reading, so what they have checked cannot change.
    """

    def __init__(self, location: str | None = None, create: bool = True) -> None:
        location = location or default_location()
        self.name: str = Phrase("The database")
        self._writer: ContextVar[Session | None] = ContextVar("writer", default=None)
        self._snapshot: ContextVar[Session | None] = ContextVar("snapshot", default=None)
        self._queue = threading.Lock()
        with self.opening():
            path = "://" not in location and str(Path(location).expanduser().resolve())
            url = URL.create("sqlite", database=path) if path else make_url(location)
            self.embedded = url.get_backend_name() == "sqlite"
            self.name = (url.database or "") if self.embedded else url.set(query={}).render_as_string()
            self.engine = _sqlite(url, create) if self.embedded else _postgresql(url)

    @contextmanager
    def opening(self, remedy: str = _CHECK_OPTION) -> Iterator[None]:
        """For whoever runs the app, and so with the database's own words."""
        try:
            yield
        except Unavailable as error:
            raise self._unopened(error.__cause__ or error, remedy) from None
        except InputError:
            raise
        except (exc.SQLAlchemyError, OSError, ValueError) as error:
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
        with _plainly(Phrase("Nothing that was saved is lost.")), Session(self.engine) as session:
            yield session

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
        if not self._queue.acquire(timeout=_WAIT_SECONDS):
            raise Unavailable(
                Message("database-busy", "The database is busy, so this was not saved. Try again in a moment.")
            )
        # Under REPEATABLE READ, PostgreSQL would show a writer the moment before it had the lock.
        # untranslated: SQL
        options: dict[str, Any] = {"writing": True} if self.embedded else {"isolation_level": "READ COMMITTED"}
        session = Session(self.engine.execution_options(**options))
        token = self._writer.set(session)
        try:
            with _plainly(Phrase("This step is not confirmed, and all before it is safe.")), session, session.begin():
                # untranslated: SQL
                if not self.embedded:
                    session.execute(text(f"SET LOCAL lock_timeout = '{_WAIT_SECONDS}s'"))
                    session.execute(text(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK})"))
                yield session
        finally:
            self._writer.reset(token)
            self._queue.release()


class Database(Store):
    """A store at the newest schema. An older one is backed up, and then migrated."""

    def __init__(self, location: str | None = None, create: bool = True) -> None:
        super().__init__(location, create)
        self.backed_up_to: Path | None = None
        with self.opening():
            with self.reading() as session:
                current = migrating.revision_of(session.connection(), self.name) == migrating.newest()
            if not current:
                self._migrate()
            if self.embedded:  # readers then never wait for a writer; set last, so that a refused file stays untouched
                with closing(self.engine.raw_connection()) as connection:
                    connection.cursor().execute("PRAGMA journal_mode = WAL")  # untranslated: SQL

    def _migrate(self) -> None:
        with self.writing() as session:
            # Asked again under the lock, since another process may have been first.
            if (revision := migrating.revision_of(session.connection(), self.name)) not in (None, migrating.newest()):
                beside = Path(self.name) if self.embedded else data_folder() / f"{self.engine.url.database}.db"
                self.backed_up_to = migrating.unused_name(beside, f"schema-{revision}")
                migrating.write_copy(session.connection(), self.name, self.backed_up_to)
            migrating.upgrade(session.connection())


def _cause(error: BaseException) -> str:
    said = word(error) if isinstance(error, InputError) else str(getattr(error, "orig", None) or error)
    return said.strip().partition("\n")[0].rstrip(".")


@contextmanager
def _plainly(comfort: str) -> Iterator[None]:
    try:
        yield
    except (exc.OperationalError, exc.InterfaceError, exc.TimeoutError) as error:
        if any(sign in _cause(error) for sign in ("full", "space", "I/O")):  # the driver's own words
            said = Message(
                "database-full",
                "The database is out of space, or its disk has failed. {comfort} "
                "Try again, or tell whoever runs the app.",
                comfort=comfort,
            )
        else:
            said = Message(
                "database-silent",
                "The database does not answer just now. {comfort} Try again, or tell whoever runs the app.",
                comfort=comfort,
            )
        raise Unavailable(said) from error


def _postgresql(url: URL) -> Engine:
    if url.get_backend_name() not in ("postgresql", "postgres"):
        raise InputError(
            Message(
                "unknown-database-kind",
                "--database takes a SQLite file or a postgresql:// address, not {kind}.",
                kind=url.get_backend_name(),
            )
        )
    try:
        return create_engine(
            url.set(drivername="postgresql+psycopg"),
            hide_parameters=True,
            isolation_level="REPEATABLE READ",  # untranslated: SQL
            pool_pre_ping=True,
            max_overflow=25,
            connect_args={"connect_timeout": 10},
        )
    except ImportError:
        raise InputError(
            Message(
                "postgresql-driver-missing",
                "PostgreSQL needs its driver. In the project's folder: {command}",
                command=_INSTALL_DRIVER,
            )
        ) from None


def _sqlite(url: URL, create: bool) -> Engine:
    if not (path := Path(url.database or "")).exists():
        if not create:
            raise InputError(Message("no-database", "There is no database at {path}. Check --database.", path=path))
        path.parent.mkdir(parents=True, exist_ok=True)
        path.touch(mode=0o600)
    engine = create_engine(url, hide_parameters=True, max_overflow=-1, connect_args={"timeout": _WAIT_SECONDS})
    event.listen(engine, "connect", _prepare_sqlite)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


# untranslated: SQL
def _prepare_sqlite(connection: Any, _: Any) -> None:
    connection.isolation_level = None  # transactions begin in _begin_sqlite, so that they also cover migrations
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")  # or an erased name would linger in the file


# untranslated: SQL
def _begin_sqlite(connection: Connection) -> None:
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN")
