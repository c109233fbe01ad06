"""A million synthetic rows, beside `pandas.read_csv` with date parsing."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.timing import in_fresh_process, timed
from elicitation.losses import amounts, dates
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import read_loss_file
from elicitation.taxonomy import BUSINESS_LINES, CATEGORIES

FORMS = {
    "plain": (["Date", "Category", "Amount"], {}, {}),
    "with IDs and lines": (["Event ID", "Date", "Business line", "Category", "Amount"], {}, {}),
    "French": (["Date", "Category", "Amount"], {"sep": ";", "decimal": ","}, {"date_format": "%d/%m/%Y"}),
}


def write(path: Path, form: str, rows: int) -> None:
    rng = np.random.default_rng(1)
    table = {
        "Event ID": np.char.add("E", np.arange(rows).astype(str)),
        "Date": pd.Timestamp("2010-01-01") + pd.to_timedelta(rng.integers(0, 5000, rows), "D"),
        "Business line": rng.choice(BUSINESS_LINES, rows),
        "Category": rng.choice(CATEGORIES, rows),
        "Amount": rng.lognormal(8, 2, rows).round(2) + 1,
    }
    columns, marks, days = FORMS[form]
    pd.DataFrame(table)[columns].to_csv(path, index=False, float_format="%.2f", **marks, **days)


def ours(path: Path, rows: int) -> float:
    def read() -> int:
        amounts.read_amount.cache_clear()
        dates.read_date.cache_clear()
        return len(read_loss_file(path, ReadOptions()).losses)

    seconds, count = timed(read, runs=5)
    assert count == rows
    return seconds


def baseline(path: Path, form: str) -> float:
    return timed(lambda: pd.read_csv(path, parse_dates=["Date"], **FORMS[form][1], **FORMS[form][2]), runs=5)[0]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "synthetic.csv"
        for form in FORMS:
            in_fresh_process(write, path, form, 100_000)
            tenth, _ = in_fresh_process(ours, path, 100_000)
            in_fresh_process(write, path, form, 1_000_000)
            (seconds, peak), (pandas, _) = (
                in_fresh_process(ours, path, 1_000_000),
                in_fresh_process(baseline, path, form),
            )
            print(
                f"{form:20} {seconds:5.2f} s, pandas {pandas:5.2f} s: {seconds / pandas:.1f} times (target 5); "
                f"{seconds / tenth:.1f} times a tenth of the rows (target 12); {peak:.0f} MB (target 1,500)"
            )


if __name__ == "__main__":
    main()
