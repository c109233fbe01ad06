"""Our figures agree with the papers', and docs/papers.md shows them. `python -m tests.papers.page` rewrites it."""

import re

import pytest

from tests.papers.page import PAGE, TABLES, render, rows_of, shown
from tests.papers.tables import Figure, number

OURS = re.compile(r"\*\*(.+)\*\*")


def disagreement(figure):
    target = figure.theirs if figure.right is None else figure.right
    if not abs(figure.ours - target) <= figure.within:
        return f"{figure} is not within {figure.within:g} of {target:g}"
    if figure.disputed and abs(figure.theirs - figure.right) <= figure.within:
        return f"{figure} is marked as wrong in the paper, and is not"
    return None


def is_shown(entry, text):
    """Ours may be one off in its last digit, or by its drift if it is sampled. All else is exact."""
    if not isinstance(entry, Figure):
        return entry == text
    if OURS.sub("ours", text) != OURS.sub("ours", str(entry)):
        return False
    return abs(number(OURS.search(text)[1]) - entry.ours) <= 10**-entry.digits + entry.drift


# One test, so that parallel workers do not each compute a slow table.
@pytest.mark.parametrize(
    "table", [pytest.param(table, id=table.rows.__name__, marks=[pytest.mark.slow] * table.slow) for table in TABLES]
)
def test_a_table_agrees_with_its_paper_and_is_on_the_page(table, request):
    rows = rows_of(table, request.getfixturevalue("shared") / "data" if table.needs_data else None)
    figures = [entry for row in rows for entry in row if isinstance(entry, Figure)]
    assert figures
    assert list(filter(None, map(disagreement, figures))) == []

    lines = shown(PAGE.read_text("utf-8"), table)
    pairs = [pair for row, line in zip(rows, lines, strict=True) for pair in zip(row, line, strict=True)]
    assert [(str(entry), text) for entry, text in pairs if not is_shown(entry, text)] == []


def test_the_page_has_these_tables_and_words_and_no_others():
    text = PAGE.read_text("utf-8")
    assert render({table.title: shown(text, table) for table in TABLES}) == text
