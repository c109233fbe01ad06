"""Backing a database up while it is in use, and restoring it."""

from pathlib import Path

from sqlalchemy import text

from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.study.storage import migrating
from elicitation.study.storage.database import Store


def back_up(location: str | None, path: Path) -> None:
    """One moment of either kind of database, as a SQLite file. The source is neither migrated nor locked."""
    if path.exists():
        raise InputError(
            Message(
                "backup-would-overwrite",
                "{path} already exists, and would be overwritten. Name another file.",
                path=path,
            )
        )
    source = Store(location, create=False)
    with source.opening(), source.reading() as session:
        migrating.write_copy(session.connection(), source.name, path)
    source.engine.dispose()


def restore(path: Path, location: str | None) -> str:
    """Into a new or empty database, whose name is returned. It is all or nothing."""
    if not path.is_file():
        raise InputError(Message("no-backup", "There is no backup at {path}. Check its name.", path=path))
    source = Store(str(path), create=False)
    with source.opening(Phrase("Name a file that elicitation backup wrote.")), source.reading() as backup:
        migrating.revision_of(backup.connection(), source.name)
        if backup.scalar(text("PRAGMA quick_check")) != "ok":  # untranslated: SQL
            raise InputError(Message("backup-damaged", "{path} is damaged. Restore another backup.", path=path))
    target = Store(location)
    with target.opening(), source.reading() as backup, target.writing() as session:
        if migrating.revision_of(session.connection(), target.name):
            raise InputError(
                Message(
                    "restore-target-not-empty",
                    "{database} is not empty. Give --database a new file or an empty database.",
                    database=target.name,
                )
            )
        migrating.copy_rows(backup.connection(), source.name, session.connection())
    for store in (source, target):
        store.engine.dispose()
    return target.name
