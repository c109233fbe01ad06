"""The result's tables, with the blend and the proportional allocation as spreadsheet formulas."""

import math
from collections.abc import Callable
from dataclasses import replace
from typing import Any

from elicitation.capital.analysis.allocation import GROUP_NAME, Grouping
from elicitation.capital.analysis.result import CapitalResult
from elicitation.language import Phrase
from elicitation.reports.capital import capital_tables
from elicitation.reports.capital.finding_views import findings_table
from elicitation.reports.capital.interval_views import interval_table
from elicitation.reports.capital.panel_views import tail_table
from elicitation.reports.table import Table
from elicitation.reports.workbook import Formula, Reference

# By each blend table's key: the blend of history, the experts and their weight, in Python and for a spreadsheet.
_BLENDS: dict[str, tuple[Callable[[float, float, float], float], str]] = {
    "frequency": (lambda h, e, w: w * e + (1 - w) * h, "{weight}*{experts}+(1-{weight})*{history}"),
    "severity": (lambda h, e, w: e**w * h ** (1 - w), "{experts}^{weight}*{history}^(1-{weight})"),
    "spread": (
        lambda h, e, w: math.sqrt(w * e**2 + (1 - w) * h**2),
        "SQRT({weight}*{experts}^2+(1-{weight})*{history}^2)",
    ),
}
_BLENDED_FROM = ("history", "experts", "weight")


def _make_live(table: Table, row: list[Any], column: str, formula: str, **references: Reference) -> None:
    """Give a row's figure in that column its formula, unless it is missing or infinite."""
    value = row[place := table.place_of(column)]
    if isinstance(value, int | float) and math.isfinite(value):
        row[place] = Formula(value, formula, references)


def _blend(table: Table) -> Table:
    """A formula stands only where it gives the figure that was computed."""
    rows, plain = [list(row) for row in table.rows], False
    for i, row in enumerate(rows):
        history, experts, weight, blended = (row[table.place_of(key)] for key in (*_BLENDED_FROM, "blend"))
        if history is None or experts is None:
            value, formula = (history, "{history}") if experts is None else (experts, "{experts}")
        else:
            compute, formula = _BLENDS[table.key]
            value = compute(history, experts, weight)
        if value is not None and blended is not None and math.isclose(value, blended, rel_tol=1e-9):
            _make_live(table, row, "blend", formula, **{key: Reference(key, i) for key in _BLENDED_FROM})
        else:
            plain |= bool(blended)
    note = Phrase(
        "Under a cap, a threshold or a judged tail, the blend does not follow from this table, and stands as a value."
    )
    return replace(table, rows=rows, note=note if plain else table.note)


def _allocation(result: CapitalResult, grouping: Grouping, capital: Table) -> Table:
    """A group's share is its cells' part of a column of the capital table, and its capital that share of the VaR."""
    table, final = capital_tables.allocation_table(result, grouping), result.final
    *rows, totals = map(list, table.rows)
    groups = [GROUP_NAME[grouping](cell.key) for cell in final.cells]
    total = Reference(f"{final.view}-var", len(capital.rows) - 1, table=capital.key)
    for rule in ("var", "es"):
        source = f"{final.view}-{rule}"
        whole = Reference(source, 0, len(groups) - 1, capital.key)
        for i, (group, row) in enumerate(zip(final.allocations(grouping), rows, strict=True)):
            parts = {f"part{k}": Reference(source, k, table=capital.key) for k, x in enumerate(groups) if x == group}
            added = "+".join(f"{{{name}}}" for name in parts)
            if not result.model.taken_together:  # or the scenarios' shares are not in proportion to that column
                _make_live(table, row, f"{rule}-share", f"({added})/SUM({{whole}})", whole=whole, **parts)
            share = Reference(f"{rule}-share", i)
            _make_live(table, row, f"{rule}-capital", "{share}*{total}", share=share, total=total)
    for column in table.columns:
        _make_live(table, totals, column.key, "SUM({above})", above=Reference(column.key, 0, len(rows) - 1))
    return replace(table, rows=[*rows, totals])


def capital_formulas(result: CapitalResult) -> list[Table]:
    """The capital table and its allocations. Their formulas point to it, so a workbook takes them together."""
    capital = capital_tables.with_observed(capital_tables.capital_table(result), result.model)
    return [capital, *(_allocation(result, grouping, capital) for grouping in capital_tables.GROUPINGS)]


def blend_formulas(result: CapitalResult) -> list[Table]:
    """The tables of the blend, if there is one."""
    tables = [_blend(table) for table in capital_tables.blend_tables(result.model)] if result.blended else []
    return [*tables, tail_table(result.model)] if result.model.has_tail else tables


def result_tables(result: CapitalResult) -> list[Table]:
    """All of a result, for a workbook in which a reader can follow the arithmetic."""
    more = [interval_table(result)] if result.final.interval else []
    more += [findings_table(result.findings)] if result.findings else []
    return [*capital_formulas(result), *blend_formulas(result), *more]
