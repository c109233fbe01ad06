"""Connecting to SQLite and to PostgreSQL."""

from pathlib import Path
from typing import Any

from sqlalchemy import URL, Connection, Engine, create_engine, event

from elicitation.errors import InputError
from elicitation.language import Message

WAIT_SECONDS = 60
_INSTALL_DRIVER = 'pip install ".[postgresql]"'  # untranslated: a command


def postgresql(url: URL, read_only: bool) -> Engine:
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
            connect_args={"connect_timeout": 10, "client_encoding": "utf8"},
            execution_options={"postgresql_readonly": True} if read_only else {},
        )
    except ImportError:
        raise InputError(
            Message(
                "postgresql-driver-missing",
                "PostgreSQL needs its driver. In the project's folder: {command}",
                command=_INSTALL_DRIVER,
            )
        ) from None


def sqlite(url: URL, reading_mode: str | None = None) -> Engine:
    """With a `reading_mode`, which is SQLite's "ro" or "rw", no statement can change the database."""
    if reading_mode:
        # With an empty authority, a Windows share's //server/ stays part of the path.
        address = Path(url.database or "").absolute().as_uri().removeprefix("file:")
        address = address if address.startswith("///") else f"//{address}"
        url = URL.create("sqlite", database=f"file:{address}", query={"mode": reading_mode, "uri": "true"})
    engine = create_engine(url, hide_parameters=True, max_overflow=-1, connect_args={"timeout": WAIT_SECONDS})
    event.listen(engine, "connect", _prepare_sqlite)
    if reading_mode:
        event.listen(engine, "connect", _forbid_changes)
    event.listen(engine, "begin", _begin_sqlite)
    return engine


# untranslated: SQL
def _prepare_sqlite(connection: Any, _: Any) -> None:
    connection.isolation_level = None  # transactions begin in _begin_sqlite, so that they also cover migrations
    connection.execute("PRAGMA foreign_keys = ON")
    connection.execute("PRAGMA secure_delete = ON")  # or an erased name would linger in the file


def _forbid_changes(connection: Any, _: Any) -> None:
    connection.execute("PRAGMA query_only = ON")  # untranslated: SQL


# untranslated: SQL
def _begin_sqlite(connection: Connection) -> None:
    options = connection.get_execution_options()
    if not options.get("bare"):  # the journal's mode cannot be changed inside a transaction
        connection.exec_driver_sql("BEGIN IMMEDIATE" if options.get("writing") else "BEGIN")
