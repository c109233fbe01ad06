"""Small inputs that hurt: each must be read, or refused by its cause, within 20 s and 4 GB.

Each case is one run of the whole command under that cap. Words after the module's name choose cases.
"""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir, suppress
from pathlib import Path

import psutil

from benchmarks import hurtful_files as make
from elicitation import limits

SECONDS, BYTES = 20, 4_000_000 * 1024
COMMAND = [sys.executable, "-c", "from elicitation.cli import main; main()"]
UPLOAD = """
import sys
from elicitation.losses.options import ReadOptions
from elicitation.losses.uploaded import read_uploaded
found = read_uploaded(open(sys.argv[1], "rb").read(), ReadOptions(), lambda stage: None)
print(found.refusal or "", file=sys.stderr)
sys.exit(2 if found.refusal else 0)
"""


def noted(row: int, column: int) -> make.Cells:
    return make.register() | {(row, column): "checked"}


def study_with(name: str, content: bytes) -> bytes:
    return make.edited(Path("study.zip").read_bytes(), name, lambda _: content)


def panel(*size: int) -> bytes:
    answers, truths = make.excalibur(*size)
    Path("in.rls").write_bytes(truths)
    return answers


def largest() -> bytes:
    note = "x" * 42
    rows = (
        f"E{i},20{10 + i % 15}-03-{1 + i % 28:02},Retail banking,External fraud,{i % 99_991 + 1}.25,{note}{i % 1000}\n"
        for i in range(limits.FILE_ROWS)
    )
    return ("Event ID,Date,Business line,Category,Amount,Note\n" + "".join(rows)).encode()


def largest_workbook() -> bytes:
    """Nearly all the rows that Excel has."""
    row = (
        '<row r="{0}"><c r="A{0}"><v>{1}</v></c><c r="B{0}" t="s"><v>3</v></c><c r="C{0}"><v>{2}.25</v></c>'
        '<c r="D{0}"><v>{0}</v></c><c r="E{0}" t="s"><v>0</v></c></row>'
    )
    rows = "".join(row.format(i, 40_000 + i % 5_000, 1 + i % 99_991) for i in range(12, 1_040_000)).encode()
    return make.edited(
        make.xlsx(make.register()),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</sheetData>", rows + b"</sheetData>"),
    )


LOSSES, CAPITAL, IMPORT = "losses in", "capital in", "import in --database new.db"
SCORE, DECK = "score in.dtt --robustness", "report study.zip -o deck.pptx --template in"
CASES: dict[str, tuple[str, Callable[[], bytes]]] = {
    "an ordinary xlsx, the baseline": (LOSSES, lambda: make.xlsx(make.register())),
    "ods, one cell in BH1000000": (LOSSES, lambda: make.ods({(1_000_000, 60): "checked"})),
    "ods, a register and a note in BH1000000": (LOSSES, lambda: make.ods(noted(1_000_000, 60))),
    "ods, a cell repeated 60 million times": (
        LOSSES,
        lambda: make.ods_of(make.ods_row(make.ods_cell(5, 60), 1_000_000)),
    ),
    "ods, a cell repeated 49 million times": (
        LOSSES,
        lambda: make.ods_of(make.ods_row(make.ods_cell(5, 49), 1_000_000)),
    ),
    "xlsx, a note in AU1048576": (LOSSES, lambda: make.xlsx(noted(2**20, 47))),
    "xlsx, a note in XFD1048576": (LOSSES, lambda: make.xlsx(noted(2**20, 2**14))),
    "xlsx, a note that reaches the parser": (LOSSES, lambda: make.unaddressed_xlsx(noted(2**20, 95))),
    "xlsx, 500 sheets with such a note": (LOSSES, lambda: make.xlsx(noted(1, 9), *[{(2**20, 2**14): "x"}] * 499)),
    "xlsx, 5,000 sheets": (LOSSES, lambda: make.xlsx(*[{(1, 1): 5}] * 5_000)),
    "xlsx, 4,000 columns": (LOSSES, lambda: make.xlsx(make.wide(4_000))),
    "xls, a note in IV65536": (LOSSES, lambda: make.xls(noted(2**16, 256))),
    "xls, 50 sheets with such a note": (LOSSES, lambda: make.xls(*[noted(2**16, 256)] * 50)),
    "CSV, a note in AU1048576": (LOSSES, lambda: make.csv(noted(2**20, 47))),
    "CSV, a note in XFD5": (LOSSES, lambda: make.csv(noted(5, 2**14))),
    "CSV, 4,000 columns": (LOSSES, lambda: make.csv(make.wide(4_000))),
    "CSV, 1,000 columns": (LOSSES, lambda: make.csv(make.wide(1_000, 200))),
    "CSV, a million commas": (LOSSES, lambda: make.csv(make.register()) + b"\n" + b"," * 10**6),
    "CSV, a cell of a million spaces": (LOSSES, lambda: make.csv(noted(2, 4) | {(3, 4): "a" + " " * 10**6 + "b"})),
    "CSV, 40,000 wide rows set aside": (LOSSES, lambda: make.csv(make.wide(1_000)) + b"\n2021-01-15,A,0" * 40_000),
    "CSV, a 401-digit amount": (LOSSES, lambda: make.csv(make.register() | {(2, 3): make.LONG_NUMBER})),
    "CSV, a category of 6,400 characters": (LOSSES, lambda: make.csv(make.register() | {(2, 2): "x" * 6_400})),
    "CSV, 5,000 categories": (LOSSES, lambda: make.categories(5_000)),
    "CSV, 100,000 categories": (LOSSES, lambda: make.categories(100_000, 1)),
    "fit, 3,000 categories": ("fit in", lambda: make.categories(3_000)),
    "score --robustness, 200 × 200": (SCORE, lambda: panel(200, 200)),
    "score --robustness, 200 × 12": (SCORE, lambda: panel(200, 12)),
    "score, 200 × 200 × 5 quantiles": ("score in.dtt", lambda: panel(200, 200, 5)),
    "model, average nested 400 deep": (CAPITAL, lambda: make.model(make.nested_average(400))),
    "model, average nested 45 deep": (CAPITAL, lambda: make.model(make.nested_average(45))),
    "model, a key of 100,000 parts": (CAPITAL, lambda: make.model(head="a." * 100_000 + "a = 1")),
    "model, a 401-digit number": (CAPITAL, lambda: make.model(mean=make.LONG_NUMBER)),
    "posterior, nested 100,000 deep": (
        "fit losses.csv --method smc --posterior in",
        lambda: b'{"format": 2, "cells": ' + b"[" * 10**5 + b"]" * 10**5 + b"}",
    ),
    "template, one inch": (DECK, lambda: make.template(1, 1)),
    "study file, nested 100,000 deep": (IMPORT, lambda: study_with("cell.json", b"[" * 10**5 + b"]" * 10**5)),
    "study file, 100 million empty lists": (IMPORT, lambda: study_with("cell.json", b"[" + b"[]," * 10**8 + b"[]]")),
    "at the limits: 200 MB and 2 million rows": (LOSSES, largest),
    "at the limits, as an upload": ("upload in", largest),
    "at the limits, an xlsx as an upload": ("upload in", largest_workbook),
}


def cap() -> None:
    with suppress(ValueError):  # macOS has no such cap
        resource.setrlimit(resource.RLIMIT_AS, (BYTES, BYTES))


def measured(command: list[str]) -> tuple[int, str, float, float]:
    """The exit status, what went to standard error, the seconds, and the peak MB of all its processes together."""
    with tempfile.TemporaryFile("w+") as errors:
        start, peak = time.perf_counter(), 0
        process = psutil.Popen(command, stdout=subprocess.DEVNULL, stderr=errors, preexec_fn=cap)
        while process.poll() is None:
            with suppress(psutil.Error):
                family = [process, *process.children(recursive=True)]
                peak = max(peak, sum(one.memory_info().rss for one in family))
                for one in family if time.perf_counter() - start > 5 * SECONDS else ():
                    one.kill()
            time.sleep(0.02)
        errors.seek(0)
        return process.returncode, errors.read().strip(), time.perf_counter() - start, peak / 2**20


def processor_seconds() -> float:
    """Of the commands that have ended. Other work on the machine moves it less than it does the clock."""
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def main() -> None:
    chosen = [name for name in CASES if not sys.argv[1:] or any(word in name for word in sys.argv[1:])]
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        subprocess.run([*COMMAND, "example", "."], check=True, capture_output=True)
        for name in chosen:
            words, content = CASES[name][0].split(), CASES[name][1]()
            Path("in.dtt" if "in.dtt" in words else "in").write_bytes(content)
            before = processor_seconds()
            status, said, seconds, peak = measured(
                [sys.executable, "-c", UPLOAD, "in"] if words[0] == "upload" else [*COMMAND, *words]
            )
            outcome = {0: "read", 2: "refused"}.get(status, f"FAILED ({status})")
            print(
                f"{name:42} {len(content) / 1000:9,.1f} kB {seconds:5.1f} s (target {SECONDS}) "
                f"{processor_seconds() - before:5.1f} s of processor "
                f"{peak:5,.0f} MB (target 4,000) {outcome}{': ' + said[:110] if status else ''}",
                flush=True,
            )


if __name__ == "__main__":
    main()
