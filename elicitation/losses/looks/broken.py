"""The cells whose formula gives an error, or has never been worked out. The parser reads them as empty."""

import io
import re
import struct
import zipfile
from collections.abc import Iterator
from itertools import pairwise

from elicitation.losses.extent import column_number
from elicitation.losses.far_cells import ODS_CELL, ods_runs, ods_tables, xlsx_sheets
from elicitation.losses.looks.xls import XlsLooks

_XLSX_CELL = re.compile(rb"<(?:\w+:)?c(\s[^<>]*+)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_XLSX_ADDRESS = re.compile(rb"""\sr=["']([A-Z]{1,3})(\d{1,9})["']""")
_XLSX_KIND = re.compile(rb"""\st=["'](\w+)""")
_XLSX_FORMULA, _XLSX_VALUE = re.compile(rb"<(?:\w+:)?f[\s/>]"), re.compile(rb"<(?:\w+:)?v>[^<]")
_ODS_ROW = re.compile(rb"<table:table-row(?=[\s/>])([^<>]*+)>")
_ODS_ERROR = re.compile(rb"""value-type=["']error""")
_XLS_FORMULA, _XLS_TRUTH_OR_ERROR = 0x06, 0x205


def broken_cells(content: bytes, sheet: str) -> set[tuple[int, int]]:
    """Their rows and columns, counted from 1, in a workbook that `read_sheets` has taken."""
    if not content.startswith(b"PK"):
        return set(_Xls(content).broken(sheet))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        if "content.xml" in archive.namelist():
            xml = archive.read("content.xml")
            return set(_in_ods(xml[dict(ods_tables(xml)).get(sheet, slice(0))]))
        paths = [path for path, titles in xlsx_sheets(archive).items() if sheet in titles]
        return {place for path in paths for place in _in_xlsx(archive.read(path))}


def _in_xlsx(xml: bytes) -> Iterator[tuple[int, int]]:
    for attributes, inside in _XLSX_CELL.findall(xml):
        kind = found[1] if (found := _XLSX_KIND.search(attributes)) else b"n"
        unworked = kind == b"n" and _XLSX_FORMULA.search(inside) and not _XLSX_VALUE.search(inside)
        if (kind == b"e" or unworked) and (address := _XLSX_ADDRESS.search(attributes)):
            yield int(address[2]), column_number(address[1])


def _in_ods(xml: bytes) -> Iterator[tuple[int, int]]:
    xml += b"<table:table-row/>"  # a row ends where the next starts
    for (row, rows), (below, _) in pairwise(ods_runs(_ODS_ROW, xml)):
        if _ODS_ERROR.search(cells := xml[row.end() : below.start()]):
            for cell, columns in ods_runs(ODS_CELL, cells):
                yield from [(rows.start, columns.start)] if _ODS_ERROR.search(cell[0]) else ()


class _Xls(XlsLooks):
    def broken(self, sheet: str) -> Iterator[tuple[int, int]]:
        start = self._starts.get(sheet)
        for kind, data in self._records(start, {_XLS_FORMULA, _XLS_TRUTH_OR_ERROR}) if start else ():
            if (data[6], data[12:14]) == (2, b"\xff\xff") if kind == _XLS_FORMULA else data[7]:
                row, column = struct.unpack_from("<HH", data)
                yield row + 1, column + 1
