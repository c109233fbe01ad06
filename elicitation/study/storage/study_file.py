"""The study file: one zip, with a JSON file for each table and a CSV file for each set of losses or postings."""

import gzip
import io
import json
import re
import zipfile
from functools import cache
from types import GenericAlias
from typing import Any

from pydantic import ConfigDict, TypeAdapter, ValidationError, create_model
from sqlalchemy import JSON, Column, LargeBinary

from elicitation import __version__, limits
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.study.audit.recording import plain
from elicitation.study.storage.contents import TABLES, Contents, RowValues
from elicitation.study.storage.upgrades import (
    from_fifth_schema,
    from_first_schema,
    from_fourth_schema,
    from_second_schema,
    from_third_schema,
)

FORMAT = 6
# The format that first had each of the later tables.
_SINCE = {"identity": 4, "query": 6, "sitting": 6, "attendance": 6, "minute": 6}
_MANIFEST, _KIND = "manifest.json", "elicitation-study"


def damaged(cause: str) -> InputError:
    """The refusal of a study file. `cause` ends with its full stop."""
    return InputError(
        Message(
            "study-file-damaged", "The study file is damaged: {cause} Export it again, and do not edit it.", cause=cause
        )
    )


def guarded(csv: bytes) -> bytes:
    """An apostrophe keeps a spreadsheet from running a cell. One that was there gets a second, so this reverses.

    A negative amount stays a number. At the start of a line it is guarded too: where a comma is the decimal mark, the
    whole line is one cell.
    """
    return re.sub(rb"""(?!,-[\d.]+[,\n])([,\n]"?)(?=['\t]| *[=+@-])""", rb"\1'", csv)


def unguarded(csv: bytes) -> bytes:
    return re.sub(rb"""([,\n]"?)'""", rb"\1", csv)


def _packed_columns(table: str, row: RowValues) -> list[str]:
    return [x.name for x in TABLES[table].columns if isinstance(x.type, LargeBinary) and row[x.name] is not None]


def pack_study(contents: Contents) -> bytes:
    files: dict[str, Any] = {_MANIFEST: {"kind": _KIND, "format": FORMAT, "release": __version__}}
    for table, rows in contents.items():
        listed = files[f"{table}.json"] = [{name: plain(value) for name, value in row.items()} for row in rows]
        for row in listed:
            for column in _packed_columns(table, row):
                name = f"{table}-{row['id']}-{column}.csv"
                files[name], row[column] = guarded(gzip.decompress(row[column])), name
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(
                name, content if isinstance(content, bytes) else json.dumps(content, indent=1, ensure_ascii=False)
            )
        _require_size(out.tell(), archive)
    return out.getvalue()


def _require_size(size: int, archive: zipfile.ZipFile) -> None:
    unzipped = sum(member.file_size for member in archive.infolist())
    if size > limits.FILE_BYTES or unzipped > limits.STUDY_BYTES:
        raise InputError(
            Message(
                "study-file-too-large",
                "The study file holds {size:,.0f} MB, and {unzipped:,.0f} MB unzipped; "
                "the limits are {most} and {most_unzipped:,}. Move the database with elicitation backup.",
                size=size / 2**20,
                unzipped=unzipped / 2**20,
                most=limits.FILE_BYTES // 2**20,
                most_unzipped=limits.STUDY_BYTES // 2**20,
            )
        )


@cache
def _reader(table: str) -> TypeAdapter[Any]:
    def kind(column: Column[Any]) -> Any:
        found: Any = (
            str
            if isinstance(column.type, LargeBinary)
            else dict | list
            if isinstance(column.type, JSON)
            else column.type.python_type
        )
        return found | None if column.nullable else found

    fields: dict[str, Any] = {column.name: (kind(column), ...) for column in TABLES[table].columns}
    rows: Any = GenericAlias(list, create_model(table, __config__=ConfigDict(extra="forbid"), **fields))
    return TypeAdapter(rows)


def unpack_study(content: bytes) -> Contents:
    """When the tables change, FORMAT rises, and earlier formats are brought up to date here."""
    if not content.startswith(b"PK"):
        raise InputError(
            Message(
                "no-study-file",
                "This is no study file. A study file is the zip that the Studies page or elicitation export makes.",
            )
        )
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            _require_size(len(content), archive)
            return _unpack(archive)
    except InputError:
        raise
    except Exception:  # zipfile, zlib and json have no common error
        raise damaged(Message("study-file-cut-short", "it is cut short, or its contents cannot be read.")) from None


def _unpack(archive: zipfile.ZipFile) -> Contents:
    # Unzipping and zipping again often puts everything in a folder.
    folder = next(
        (name.removesuffix(_MANIFEST) for name in archive.namelist() if name.rpartition("/")[2] == _MANIFEST), ""
    )
    unread = set(archive.namelist())

    def read(name: str) -> bytes:
        if folder + name not in unread:
            raise damaged(Message("study-file-part-missing", "{file} is missing.", file=name[:80]))
        unread.remove(folder + name)
        return archive.read(folder + name)

    manifest = json.loads(read(_MANIFEST)) if folder + _MANIFEST in unread else {}
    if manifest.get("kind") != _KIND:
        raise InputError(
            Message(
                "zip-is-no-study",
                "This zip is no study file. Make one on the Studies page, or with elicitation export.",
            )
        )
    if manifest["format"] > FORMAT:
        raise InputError(
            Message(
                "study-file-newer",
                "The study file has format {number}, newer than this release reads. Upgrade Elicitation.",
                number=manifest["format"],
            )
        )
    absent = [table for table, first in _SINCE.items() if manifest["format"] < first]
    listed: Contents = {table: [] if table in absent else json.loads(read(f"{table}.json")) for table in TABLES}
    # The trail vouches for rows by their numbers, and the order of those says which came first.
    listed = {table: sorted(rows, key=lambda row: row["id"]) for table, rows in listed.items()}
    if manifest["format"] == 1:
        from_first_schema(listed)
    if manifest["format"] <= 2:
        from_second_schema(listed)
    if manifest["format"] <= 3:
        from_third_schema(listed)
    if manifest["format"] <= 4:
        from_fourth_schema(listed)
    if manifest["format"] <= 5:
        from_fifth_schema(listed)
    contents: Contents = {}
    for table in TABLES:
        try:
            contents[table] = [vars(row) for row in _reader(table).validate_python(listed[table])]
        except ValidationError as error:
            fault = error.errors()[0]
            raise damaged(
                Message(
                    "study-file-value",
                    "in {table}.json, {place}: {fault}.",
                    table=table,
                    place=".".join(map(str, fault["loc"])),
                    fault=fault["msg"],
                )
            ) from None
        for row in contents[table]:
            for column in _packed_columns(table, row):
                row[column] = gzip.compress(unguarded(read(row[column])), 3, mtime=0)
    if len(contents["study"]) != 1:
        raise damaged(Message("study-file-not-one-study", "it does not hold exactly one study."))
    return contents
