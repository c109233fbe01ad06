"""Writing a file: never over an input or a database, and under its name only once it is whole."""

import os
import secrets
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from elicitation.errors import InputError
from elicitation.language import Message

# What SQLite adds to a database's name for the files that it keeps beside it.
SIDE_FILES = ("-wal", "-shm", "-journal")
# How a database, its log and its journal begin.
_SQLITE_STARTS = (b"SQLite format 3\0", b"\x37\x7f\x06\x82", b"\x37\x7f\x06\x83", b"\xd9\xd5\x05\xf9\x20\xa1\x63\xd7")


def side_files(database: Path) -> list[Path]:
    return [Path(f"{database}{ending}") for ending in SIDE_FILES]


def first_bytes(path: Path, count: int) -> bytes:
    """Nothing, if there is no such file."""
    if not os.path.isfile(path):
        return b""
    with path.open("rb") as file:
        return file.read(count)


def _real(path: Path) -> Path:
    return Path(os.path.realpath(path))


def _same(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except (OSError, ValueError):
        return False


def is_side_file(path: Path) -> bool:
    """Whether SQLite keeps this name for a database beside it, be the file there at this moment or not."""
    path = _real(path)
    owners = [Path(str(path)[: -len(ending)]) for ending in SIDE_FILES if path.name.lower().endswith(ending)]
    # Told by the name alone: to open a database and close it again would drop this process's locks on it.
    return any(map(os.path.isfile, owners))


def over_database(path: Path) -> InputError:
    return InputError(
        Message(
            "output-is-database",
            "{file} is a database, or part of one, and would be overwritten. Name another file.",
            file=path,
        )
    )


@contextmanager
def _refusing(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(
            Message(
                "output-not-writable",
                "{file}: cannot write there ({reason}). Close the file, or name another.",
                file=path,
                reason=error.strerror,
            )
        ) from None


def check_output(path: Path, inputs: Iterable[Path | None] = (), database: Path | None = None) -> None:
    """Refuse a place that must not or cannot be written, whichever link or spelling leads there. Ask before long work.

    Any SQLite file is known by how it begins. `database`, the one in use, is safe even if it is damaged.
    """
    with _refusing(path):
        if source := next((one for one in inputs if one and _same(path, one)), None):
            raise InputError(
                Message(
                    "output-is-input",
                    "{file} would overwrite {source}, which this command reads. Name another file.",
                    file=path,
                    source=source,
                )
            )
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(
                Message(
                    "output-not-a-file",
                    "{file}: cannot write there, since it is a folder or a device. Name a file.",
                    file=path,
                )
            )
        in_use = [database, *side_files(_real(database))] if database else []
        if (
            any(_same(path, one) for one in in_use)
            or is_side_file(path)
            or first_bytes(path, 16).startswith(_SQLITE_STARTS)
        ):
            raise over_database(path)
        tempfile.TemporaryFile(dir=_real(path).parent).close()


@contextmanager
def new_folders(folder: Path) -> Iterator[None]:
    """Make a folder and those above it. If the work inside fails, the ones that were made go again."""
    missing = [one for one in (folder, *folder.parents) if not os.path.lexists(one)]
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except BaseException:
        for one in missing:
            with suppress(OSError):
                one.rmdir()
        raise


@contextmanager
def by_rename(path: Path, *, private: bool = False, replace: bool = True) -> Iterator[Path]:
    """An empty file to fill, which becomes `path` if all goes well. A symbolic link is followed, and stays.

    A `private` file is its owner's alone from the first byte. Any other keeps the rights of the one that it replaces.
    """
    path = _real(path)
    partial = path.with_name(f"{path.name[:40]}.{secrets.token_hex(4)}.partial")
    earlier = not private and path.exists()
    partial.touch(0o600 if private or earlier else 0o666, exist_ok=False)
    try:
        yield partial
        with partial.open("rb+") as file:
            os.fsync(file.fileno())
        if earlier:
            with suppress(OSError):  # not every disk keeps rights
                shutil.copymode(path, partial)
        if replace:
            partial.replace(path)
        else:
            _name_anew(partial, path)
    finally:
        for leftover in (partial, *side_files(partial)):
            leftover.unlink(missing_ok=True)


def _name_anew(partial: Path, path: Path) -> None:
    """Unlike a rename, a link fails if another process has taken the name meanwhile."""
    try:
        os.link(partial, path)
    except OSError:
        if os.path.lexists(path):
            raise
        partial.rename(path)  # this disk has no hard links


def write_output(path: Path, content: bytes, *, private: bool = False) -> None:
    """An earlier file of that name is replaced only by a whole one, and a database never."""
    check_output(path)
    with _refusing(path), by_rename(path, private=private) as partial:
        partial.write_bytes(content)
