"""Opening a database, migrating it, and its transactions."""

import os
from collections.abc import Iterator
from contextlib import closing, contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import platformdirs
from alembic import command
from alembic.config import Config
from alembic.util import CommandError
from sqlalchemy import URL, Connection, create_engine, event, inspect, make_url
from sqlalchemy.exc import OperationalError, SQLAlchemyError
from sqlalchemy.orm import Session

from elicitation.errors import InputError

VARIABLE = "ELICITATION_DATABASE"


def default_location() -> str:
    return os.environ.get(VARIABLE) or str(platformdirs.user_data_path("elicitation", appauthor=False) / "studies.db")


class Database:
    """`location` is a path to a SQLite file, or a SQLAlchemy URL. It is migrated to the newest schema."""

    def __init__(self, location: str | None = None, create: bool = True) -> None:
        location = location or default_location()
        self.name = "The database"
        self._outer: ContextVar[Session | None] = ContextVar("transaction", default=None)
        try:
            path = Path(location).expanduser().resolve()
            url = make_url(location) if "://" in location else URL.create("sqlite", database=str(path))
            sqlite = url.get_backend_name() == "sqlite"
            self.name = (url.database or "") if sqlite else url.render_as_string()
            if sqlite and not Path(self.name).exists():
                if not create:
                    raise InputError(f"There is no database at {self.name}. Check --database.")
                Path(self.name).parent.mkdir(parents=True, exist_ok=True)
                Path(self.name).touch(mode=0o600)
            self.engine = create_engine(url, hide_parameters=True, connect_args={"timeout": 30} if sqlite else {})
            if sqlite:
                event.listen(self.engine, "connect", _prepare_sqlite)
                event.listen(self.engine, "begin", _begin_sqlite)
            self._migrate()
            if sqlite:  # readers then never wait for a writer; set last, so that a refused file stays untouched
                with closing(self.engine.raw_connection()) as connection:
                    connection.cursor().execute("PRAGMA journal_mode = WAL")
        except CommandError:
            raise InputError(f"{self.name} was written by a newer release. Upgrade Elicitation to open it.") from None
        except (SQLAlchemyError, OSError, ImportError) as error:
            cause = getattr(error, "orig", None) or error
            raise InputError(f"{self.name} cannot be opened: {cause}. Check --database.") from None

    def _migrate(self) -> None:
        config = Config()
        config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
        with self.writing() as session:
            tables = inspect(session.connection()).get_table_names()
            if tables and not {"alembic_version", "study"} <= set(tables):
                raise InputError(f"{self.name} belongs to another program. Give --database a new file.")
            config.attributes["connection"] = session.connection()
            command.upgrade(config, "head")

    @contextmanager
    def reading(self) -> Iterator[Session]:
        if outer := self._outer.get():
            yield outer
            return
        with Session(self.engine) as session:
            yield session

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """All or nothing. Transactions inside this one join it."""
        if outer := self._outer.get():
            yield outer
            return
        with Session(self.engine.execution_options(writing=True)) as session:
            token = self._outer.set(session)
            try:
                with session.begin():
                    yield session
            except OperationalError as error:
                raise InputError(f"Nothing was saved, because the database says: {error.orig}. Try again.") from None
            finally:
                self._outer.reset(token)


def _prepare_sqlite(connection: Any, _: Any) -> None:
    connection.isolation_level = None  # transactions begin in _begin_sqlite, so that they also cover migrations
    connection.execute("PRAGMA foreign_keys = ON")


def _begin_sqlite(connection: Connection) -> None:
    # A writer takes the lock before it reads, so what it has checked cannot change under it.
    connection.exec_driver_sql("BEGIN IMMEDIATE" if connection.get_execution_options().get("writing") else "BEGIN")
