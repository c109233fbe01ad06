"""A database's schema version, its migrations, and a copy of it at whatever version it has."""

from itertools import count
from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import JSON, URL, Connection, MetaData, NullPool, Table, create_engine, exc, func, inspect, select, text

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.outputs import by_rename, new_folders
from elicitation.study.storage import portability

MIGRATIONS = Path(__file__).parent / "migrations"
_ROWS_AT_ONCE = 500


def newest() -> str | None:
    return ScriptDirectory(MIGRATIONS).get_current_head()


def revision_of(connection: Connection, name: str) -> str | None:
    """None for an empty database. One that this release cannot take is refused, before anything is written."""
    if not (tables := set(inspect(connection).get_table_names())):
        return None
    if not {"alembic_version", "study"} <= tables:
        raise InputError(
            Message(
                "foreign-database",
                "{database} belongs to another program. Name a new file, or an empty database.",
                database=name,
            )
        )
    revision = MigrationContext.configure(connection).get_current_revision()
    if revision not in {script.revision for script in ScriptDirectory(MIGRATIONS).walk_revisions()}:
        raise InputError(
            Message(
                "database-too-new",
                "{database} was written by a newer release. Upgrade Elicitation to open it.",
                database=name,
            )
        )
    return revision


def upgrade(connection: Connection, revision: str = "head") -> None:
    config = Config()
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    config.attributes["connection"] = connection
    command.upgrade(config, revision)


def tables_of(connection: Connection) -> list[Table]:
    found = MetaData()
    found.reflect(connection)
    for column in (column for table in found.tables.values() for column in table.columns):
        if isinstance(column.type, JSON):
            column.type = JSON(none_as_null=True)
    return [table for table in found.sorted_tables if table.name != "alembic_version"]


def copy_rows(source: Connection, name: str, target: Connection) -> None:
    """Into an empty database, of either kind, which gets the source's schema. Rows keep their numbers."""
    if (revision := revision_of(source, name)) is None:
        raise InputError(Message("nothing-to-copy", "{database} is empty, so there is nothing to copy.", database=name))
    upgrade(target, revision)
    for table in tables_of(target):
        # A row may point to a later row of its own table, so those columns are set afterwards.
        own = [key.parent.name for key in table.foreign_keys if key.column.table is table]
        for batch in source.execute(select(table).order_by(table.c.id)).mappings().partitions(_ROWS_AT_ONCE):
            try:
                target.execute(table.insert(), [dict(row) | dict.fromkeys(own) for row in batch])
            except exc.DBAPIError as error:
                if target.dialect.name == "postgresql" and (why := portability.refusal(source, table, batch, error)):
                    raise why from None
                raise
        for column in own:
            for row_id, value in source.execute(select(table.c.id, table.c[column]).where(table.c[column] > 0)):
                target.execute(table.update().where(table.c.id == row_id).values({column: value}))
        _count_on(source, target, table)


def _count_on(source: Connection, target: Connection, table: Table) -> None:
    """New rows go on from the source's last number, even if that row was deleted: a cell's is never used twice."""
    sequence, counter = func.pg_get_serial_sequence(table.name, "id"), {"name": table.name}
    if source.dialect.name == "postgresql":
        # untranslated: SQL
        used = source.scalar(
            text("SELECT pg_sequence_last_value(pg_get_serial_sequence(:name, 'id')::regclass)"), counter
        )
    else:
        # untranslated: SQL
        used = source.scalar(text("SELECT seq FROM sqlite_sequence WHERE name = :name"), counter)
    if not (last := max(used or 0, target.scalar(select(func.max(table.c.id))) or 0)):
        return
    if target.dialect.name == "postgresql":
        target.execute(select(func.setval(sequence, last)))
    else:
        # untranslated: SQL
        target.execute(text("UPDATE sqlite_sequence SET seq = :last WHERE name = :name"), counter | {"last": last})


def unused_name(beside: Path, label: str) -> Path:
    names = (beside.with_name(f"{beside.stem}.{label}{f'-{n}' if n else ''}.db") for n in count())
    return next(path for path in names if not path.exists())


def write_copy(source: Connection, name: str, path: Path) -> None:
    """As a SQLite file that only its owner can read. It gets its name only once it is whole."""
    try:
        with (
            new_folders(path.parent),
            by_rename(path, private=True, replace=False) as partial,
            create_engine(URL.create("sqlite", database=str(partial)), poolclass=NullPool).begin() as target,
        ):
            copy_rows(source, name, target)
    except (OSError, exc.OperationalError) as error:
        cause = getattr(error, "strerror", None) or getattr(error, "orig", error)
        raise InputError(
            Message(
                "backup-not-written",
                "The backup {path} could not be written ({cause}). Check the folder and its space.",
                path=path,
                cause=cause,
            )
        ) from None
