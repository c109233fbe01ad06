"""Moving a workbook's far cells in beside its table, before it is parsed.

The parser holds a sheet as a full rectangle, so one note in AU1048576 would take 1.6 GB. Here the XML is rewritten
with its long empty stretches closed. No cell is lost, and `Places` says where each row and column came from.
"""

import io
import re
import zipfile
from bisect import bisect_left
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree import ElementTree

from elicitation.losses.extent import closed_up, column_letters, column_number, require_extent, require_values

# A rectangle of fewer cells costs less than closing it up.
_SMALL = 100_000
# An xlsx cell that is not an empty element. Its address is optional.
_XLSX_CELL = re.compile(rb"""<(?:\w+:)?c(?=[\s>])(?:[^<>]*?\sr=["']([A-Z]{1,3})(\d{1,9})["'])?[^<>]*+(?<!/)>""")
_ODS_TABLE = re.compile(rb"(<table:table\s[^<>]*+(?<!/)>)(.*?)(?=</table:table>|\Z)", re.DOTALL)
_ODS_ROW = re.compile(rb"<table:table-row(?=[\s/>])([^<>]*+)(?:(?<=/)>|>(.*?)(?:</table:table-row>|\Z))", re.DOTALL)
_ODS_CELL = re.compile(rb"<table:(?:covered-)?table-cell(?=[\s/>])([^<>]*+)>")
_ODS_REPEAT = re.compile(rb"""table:number-(?:rows|columns)-repeated=["'](\d{1,18})["']""")
_ODS_NAME = re.compile(rb"""table:name=("[^"]*"|'[^']*')""")


class Places(NamedTuple):
    """For each row and each column of a sheet that was closed up, its number in the user's file."""

    rows: list[int]
    columns: list[int]


def drawn_in(content: bytes) -> tuple[bytes, dict[str, Places]]:
    """An xlsx or ods file with its far cells moved in, and by name the sheets in which any were."""
    places: dict[str, Places] = {}
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            parts = {"content.xml": _ODS_TABLE.sub(lambda table: _ods(table, places), archive.read("content.xml"))}
        else:
            parts = _xlsx_parts(archive, places)
        if not places:
            return content, places
        out = io.BytesIO()
        with zipfile.ZipFile(out, "w") as copy:
            for name in dict.fromkeys(archive.namelist()):
                copy.writestr(name, parts.get(name) or archive.read(name))
    return out.getvalue(), places


def _closer(sheet: str, rows: set[int], columns: set[int]) -> Places | None:
    """None where little would be gained."""
    if max(rows, default=0) * max(columns, default=0) < _SMALL:
        return None
    kept = Places(closed_up(rows), closed_up(columns))
    require_extent(sheet, *kept)
    return kept if 2 * len(kept.rows) * len(kept.columns) < max(rows) * max(columns) else None


def _xlsx_parts(archive: zipfile.ZipFile, places: dict[str, Places]) -> dict[str, bytes]:
    names = set(archive.namelist())
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= names:
        return {}
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels").lstrip())
    # untranslated: the names of attributes
    paths = {link.get("Id"): "xl/" + link.get("Target", "").lstrip("/").removeprefix("xl/") for link in links}
    sheets: dict[str, list[str]] = {}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml").lstrip()).iterfind(".//{*}sheet"):
        link = next((value for key, value in sheet.items() if key.endswith("}id")), None)
        sheets.setdefault(paths.get(link, ""), []).append(sheet.get("name", ""))
    parts = {}
    for path, titles in sheets.items():
        if path in names and (found := _xlsx(titles[0], archive.read(path))):
            parts[path] = found[0]
            places |= dict.fromkeys(titles, found[1])
    return parts


def _xlsx(sheet: str, xml: bytes) -> tuple[bytes, Places] | None:
    rows, letters = set(), set()
    for cell in _XLSX_CELL.finditer(xml):
        letters.add(cell[1])
        rows.add(cell[2])
    # A cell without an address follows the one before it, and would not stay in its place.
    if None in rows or not (kept := _closer(sheet, set(map(int, rows)), set(map(column_number, letters)))):
        return None
    new_row = {old: b"%d" % (bisect_left(kept.rows, int(old)) + 1) for old in rows}
    new_letters = {old: column_letters(bisect_left(kept.columns, column_number(old)) + 1).encode() for old in letters}

    def moved(cell: re.Match[bytes]) -> bytes:
        address = new_letters[cell[1]] + new_row[cell[2]]
        return xml[cell.start() : cell.start(1)] + address + xml[cell.end(2) : cell.end()]

    return _XLSX_CELL.sub(moved, xml), kept


def _runs(pattern: re.Pattern[bytes], xml: bytes) -> Iterator[tuple[re.Match[bytes], range]]:
    """An ods file writes like rows or cells once, with a count. Each comes with the numbers that it stands for."""
    start = 1
    for found in pattern.finditer(xml):
        repeat = _ODS_REPEAT.search(found[1])
        yield found, range(start, start := start + (int(repeat[1]) if repeat else 1))


def _ods(table: re.Match[bytes], places: dict[str, Places]) -> bytes:
    name = _ODS_NAME.search(table[1])
    sheet = ElementTree.fromstring(b"<a name=%s/>" % name[1]).get("name", "") if name else ""
    rows: set[int] = set()
    spans: set[range] = set()
    values = 0
    for row, numbers in _runs(_ODS_ROW, table[2]):
        if filled := [span for cell, span in _runs(_ODS_CELL, row[2] or b"") if b"value" in cell[1] and span]:
            require_extent(sheet, numbers or range(1), max(filled, key=len))  # before they are counted out
            require_values(sheet, values := values + len(numbers) * sum(map(len, filled)))
            rows.update(numbers)
            spans.update(filled)
    if not (kept := _closer(sheet, rows, set().union(*spans))):
        return table[0]
    places[sheet] = kept
    body = _recounted(_ODS_ROW, table[2], kept.rows)
    return table[1] + _ODS_ROW.sub(lambda row: _recounted(_ODS_CELL, row[0], kept.columns), body)


def _recounted(pattern: re.Pattern[bytes], xml: bytes, kept: list[int]) -> bytes:
    """Each run of rows or cells stands for as many as are kept of it, which may be none."""
    pieces, done = [], 0
    for found, numbers in _runs(pattern, xml):
        count = bisect_left(kept, numbers.stop) - bisect_left(kept, numbers.start)
        if count != len(numbers):
            what = b"rows" if pattern is _ODS_ROW else b"columns"
            counted = b' table:number-%s-repeated="%d"' % (what, count)
            pieces += [xml[done : found.start(1)], counted, _ODS_REPEAT.sub(b"", found[1])]
            done = found.end(1)
    return b"".join([*pieces, xml[done:]])
