"""One table of synthetic losses, written in the many ways that people keep it."""

import csv
import datetime as dt
import io
from dataclasses import dataclass
from decimal import Decimal

import openpyxl
import xlwt
from hypothesis import strategies as st
from odf import opendocument, table, text

CATEGORIES = {
    "External fraud": ["External fraud", "EXTERNAL FRAUD", "Fraude externe", "ET2", "RT6"],
    "Execution, delivery and process management": ["EDPM", "Exécution, livraison et gestion des processus", "EL7"],
    "Risque de modèle": ["Risque de modèle"],
}
HEADERS = [("Date", "Category", "Amount", "Description"), ("DATE DE SURVENANCE", "Catégorie", "Montant", "Libellé")]
FRENCH = ["janv.", "février", "mars", "avr.", "mai", "juin", "juil.", "août", "sept.", "octobre", "nov.", "déc."]
ENGLISH = ["Jan", "February", "Mar", "Apr", "May", "June", "Jul", "Aug", "Sept", "Oct", "NOV", "Dec"]
DATES = [
    lambda d: d.isoformat(),
    lambda d: f"{d}T23:30:00-05:00",
    lambda d: f"{d:%d/%m/%Y}",
    lambda d: f"{d.month}/{d.day}/{d.year} 7:15 PM",
    lambda d: f"{d:%d.%m.%y}",
    lambda d: f"{d:%m-%d-%y}",
    lambda d: f"{d:%Y%m%d}",
    lambda d: f"{d.day} {FRENCH[d.month - 1]} {d.year}",
    lambda d: f"{ENGLISH[d.month - 1]} {d.day}, {d.year}",
    lambda d: f"{d:%d}-{ENGLISH[d.month - 1]}-{d:%y}",
    lambda d: str((d - dt.date(1899, 12, 30)).days),
]
MARKS = [(".", ""), (".", ","), (".", " "), (".", "'"), (".", "indian"), (",", ""), (",", "."), (",", "\xa0")]
DRESSES = ["{}", "€{}", "{} €", "EUR {}", "{} EUR", "-{}", "({})", "{}-", "(€{})"]
KINDS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252", "xlsx", "xls", "ods"]
NOTES = ["", "Total loss of a van", 'Said "no"; then\nleft, twice', "=SUM(A1)"]
LAYOUTS = ["title", "blank", "repeat", "subtotal", "total", "footnote", "numbers", "thousands", "sep", "cover", "typed"]

_LOSS = st.tuples(
    st.dates(dt.date(2001, 1, 1), dt.date(2025, 12, 31)), st.sampled_from(list(CATEGORIES)), st.integers(1, 10**10)
)
# The first loss settles day from month, and the decimal mark, so that no spelling leaves a doubt.
LOSSES = st.lists(_LOSS, min_size=2, max_size=12).map(
    lambda rows: [(dt.date(2021, 8, 25), "Risque de modèle", 1234567), *rows]
)


@dataclass(frozen=True)
class Spelling:
    kind: str
    separator: str
    newline: str
    header: tuple
    date: int
    marks: tuple
    dress: str
    layout: frozenset
    order: list

    def amount(self, cents):
        value = Decimal(cents) / (100_000 if "thousands" in self.layout else 100)
        if self.typed:
            return float(value)
        decimal, group = self.marks
        whole, fraction = f"{value:,.{5 if 'thousands' in self.layout else 2}f}".split(".")
        if group == "indian":
            head, last = whole.replace(",", "")[:-3], whole[-3:]
            whole = ",".join([*[head[max(0, i - 2) : i] for i in range(len(head), 0, -2)][::-1], last])
        else:
            whole = whole.replace(",", group)
        return self.dress.format(whole + decimal + fraction)

    @property
    def typed(self):
        return "typed" in self.layout and self.kind in ("xlsx", "xls", "ods")

    def rows(self, losses):
        def line(cells, number=""):
            return [*([number] if "numbers" in self.layout else []), *(cells[i] for i in self.order)]

        names = list(self.header)
        names[2] += " (thousands)" if "thousands" in self.layout else ""
        rows = [["Synthetic register, exported 2026-01-05"], []] if "title" in self.layout else []
        rows.append(line(names, "No."))
        for i, (date, category, cents) in enumerate(losses):
            label = CATEGORIES[category][i % len(CATEGORIES[category])]
            rows.append(
                line(
                    [date if self.typed else DATES[self.date](date), label, self.amount(cents), NOTES[i % 4]],
                    str(i + 1),
                )
            )
            if i == 1:
                rows += (
                    [line(["", "Sous-total", self.amount(losses[0][2] + cents), ""])]
                    if "subtotal" in self.layout
                    else []
                )
                rows += [[]] if "blank" in self.layout else []
                rows += [line(names, "No.")] if "repeat" in self.layout else []
        rows += (
            [line(["TOTAL", "", self.amount(sum(loss[2] for loss in losses)), ""])] if "total" in self.layout else []
        )
        return rows + ([[], ["Source: incident register"]] if "footnote" in self.layout else [])

    def write(self, losses):
        rows = self.rows(losses)
        if self.kind in WORKBOOKS:
            cover = {"Cover": [["Operational losses"], ["Prepared on", "2026-01-05"], ["Version", 3]]}
            return WORKBOOKS[self.kind]((cover if "cover" in self.layout else {}) | {"Register": rows})
        out = io.StringIO()
        out.write(f"sep={self.separator}{self.newline}" if "sep" in self.layout else "")
        csv.writer(out, delimiter=self.separator, lineterminator=self.newline).writerows(rows)
        return out.getvalue().encode(self.kind)


SPELLINGS = st.builds(
    Spelling,
    *map(st.sampled_from, (KINDS, ",;\t|", ["\n", "\r\n"], HEADERS, range(len(DATES)), MARKS, DRESSES)),
    st.frozensets(st.sampled_from(LAYOUTS)),
    st.permutations(range(4)),
)


def _saved(book):
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return _saved(book)


def xls(sheets):
    book, dated = xlwt.Workbook(), xlwt.easyxf(num_format_str="DD/MM/YYYY")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for i, row in enumerate(rows):
            for j, value in enumerate(row):
                sheet.write(i, j, value, *([dated] if isinstance(value, dt.date) else []))
    return _saved(book)


def ods(sheets):
    book = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        book.spreadsheet.addElement(sheet := table.Table(name=name))
        for row in rows:
            sheet.addElement(line := table.TableRow())
            for value in row or [""]:
                if isinstance(value, dt.date):
                    cell = table.TableCell(valuetype="date", datevalue=value.isoformat())
                elif isinstance(value, str):
                    cell = table.TableCell(valuetype="string")
                    cell.addElement(text.P(text=value))
                else:
                    cell = table.TableCell(valuetype="float", value=value)
                line.addElement(cell)
    return _saved(book)


WORKBOOKS = {"xlsx": xlsx, "xls": xls, "ods": ods}
