"""Small inputs that once took minutes, gigabytes or the process itself. The tests use them too."""

import io
import zipfile
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xlsxwriter
from pptx import Presentation
from pptx.util import Inches

REGISTER = [
    ["Date", "Category", "Amount"],
    *([f"2021-03-{day}", "External fraud", day * day * 10.5] for day in range(13, 23)),
]
LONG_NUMBER = "1" + "0" * 400
LOGNORMAL = '{ law = "lognormal", mu = 8, sigma = 1 }'
# By row and column, both from 1.
Cells = Mapping[tuple[int, int], Any]


def register() -> dict[tuple[int, int], Any]:
    return {(i, j): value for i, row in enumerate(REGISTER, 1) for j, value in enumerate(row, 1)}


def zipped(parts: Mapping[str, str | bytes]) -> bytes:
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return out.getvalue()


def edited(content: bytes, name: str, edit: Callable[[bytes], bytes]) -> bytes:
    """A zip with one of its files changed."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {part: archive.read(part) for part in archive.namelist()}
    return zipped(parts | {name: edit(parts[name])})


def xlsx(*sheets: Cells) -> bytes:
    out = io.BytesIO()
    with xlsxwriter.Workbook(out, {"in_memory": True}) as book:
        for cells in sheets:
            sheet = book.add_worksheet()
            for (row, column), value in cells.items():
                sheet.write(row - 1, column - 1, value)
    return out.getvalue()


def unaddressed_xlsx(cells: Cells) -> bytes:
    """Its first cell has no address, so the reader cannot move its far cells in, and the parser meets them."""
    return edited(xlsx(cells), "xl/worksheets/sheet1.xml", lambda xml: xml.replace(b' r="A1"', b""))


def xls(*sheets: Cells) -> bytes:
    import xlwt

    book, out = xlwt.Workbook(), io.BytesIO()
    for number, cells in enumerate(sheets, 1):
        sheet = book.add_sheet(f"Sheet{number}")
        for (row, column), value in cells.items():
            sheet.write(row - 1, column - 1, value)
    book.save(out)
    return out.getvalue()


def ods_cell(value: Any, times: int = 1) -> str:
    kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
    return (
        f'<table:table-cell table:number-columns-repeated="{times}" office:value-type={kind}>'
        f"<text:p>{value}</text:p></table:table-cell>"
    )


def ods_row(cells: str, times: int = 1) -> str:
    return f'<table:table-row table:number-rows-repeated="{times}">{cells}</table:table-row>' if times else ""


def ods_of(*tables: str) -> bytes:
    prefix = "urn:oasis:names:tc:opendocument:xmlns"
    spaces = " ".join(f'xmlns:{name}="{prefix}:{name}:1.0"' for name in ("office", "table", "text"))
    body = "".join(f'<table:table table:name="Sheet{i}">{rows}</table:table>' for i, rows in enumerate(tables, 1))
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{prefix}:manifest:1.0"/>',
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>{body}"
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def ods(*sheets: Cells) -> bytes:
    """As LibreOffice writes it, with a count for each run of empty rows or cells."""

    def blank(times: int) -> str:
        return f'<table:table-cell table:number-columns-repeated="{times}"/>' if times else ""

    def table(cells: Cells) -> str:
        rows, above = [], 0
        for row in sorted({row for row, _ in cells}):
            line, left = "", 0
            for column in sorted(column for other, column in cells if other == row):
                line, left = line + blank(column - left - 1) + ods_cell(cells[row, column]), column
            rows += [ods_row(blank(16_384), row - above - 1), ods_row(line + blank(16_384 - left))]
            above = row
        return "".join(rows) + ods_row(blank(16_384), 2**20 - above)

    return ods_of(*map(table, sheets))


def csv(cells: Cells) -> bytes:
    lines: dict[int, dict[int, Any]] = {}
    for (row, column), value in cells.items():
        lines.setdefault(row, {})[column] = value
    texts = {row: ",".join(str(line.get(j, "")) for j in range(1, max(line) + 1)) for row, line in lines.items()}
    return "\n".join(texts.get(row, "") for row in range(1, max(lines) + 1)).encode()


def wide(columns: int, rows: int = 10) -> Cells:
    """The register, with columns of other figures beside it."""
    cells = {(i, j): REGISTER[i > 1][j - 1] for i in range(1, rows + 2) for j in (1, 2, 3)}
    return cells | {
        (i, j): i * j + 0.5 if i > 1 else f"Field {j}" for i in range(1, rows + 2) for j in range(4, columns + 1)
    }


def categories(count: int, each: int = 3) -> bytes:
    rows = (f"20{10 + i % 9}-03-15,Kind {i % count},{100 + 7 * i}" for i in range(count * each))
    return "\n".join(["Date,Category,Amount", *rows]).encode()


def model(severity: str = LOGNORMAL, mean: str = "5", head: str = "") -> bytes:
    cell = f'[[cell]]\ncategory = "A"\nfrequency = {{ law = "poisson", mean = {mean} }}\nseverity = {severity}\n'
    return f"format = 1\n{head}\n{cell}".encode()


def nested_average(depth: int) -> str:
    return '{ law = "average", weights = [1], laws = [' * depth + LOGNORMAL + "] }" * depth


def excalibur(experts: int, questions: int, quantiles: int = 3) -> tuple[bytes, bytes]:
    """The .dtt and the .rls."""
    rng, levels = np.random.default_rng(1), np.linspace(5, 95, quantiles)
    lines = [f"* CLASS ASCII OUTPUT FILE. NQ={quantiles:4}   QU= " + " ".join(f"{level:.2f}" for level in levels)]
    for e in range(experts):
        error = rng.uniform(0.5, 1.5)
        for q in range(questions):
            answer = error * rng.normal() + rng.uniform(0.7, 1.3) * (levels - 50) / 25
            lines.append(f"{e + 1:5}{f'E{e}':>9}{q + 1:5}{f'Q{q}':>15} UNI " + " ".join(f"{x:.4f}" for x in answer))
    truths = [f"{q + 1:5}{f'Q{q}':>15} 0.0 UNI" for q in range(questions)]
    return "\n".join(lines).encode(), "\n".join(truths).encode()


def template(width: float, height: float) -> bytes:
    """In inches."""
    file, out = Presentation(), io.BytesIO()
    file.slide_width, file.slide_height = Inches(width), Inches(height)
    file.save(out)
    return out.getvalue()
