"""The result's tables, with the blend and the proportional allocation as spreadsheet formulas."""

import math
from collections.abc import Sequence
from dataclasses import replace
from string import ascii_uppercase
from typing import Any

from elicitation.capital.analysis.allocation import GROUP_NAME, Grouping
from elicitation.capital.analysis.result import CapitalResult
from elicitation.reports.capital import capital_tables
from elicitation.reports.table import Table
from elicitation.reports.workbook import FIRST_ROW, Formula


def _live(value: Any, formula: str) -> Any:
    return Formula(value, formula) if isinstance(value, int | float) and math.isfinite(value) else value


def _blend(table: Table, kind: int) -> Table:
    """Columns B to E hold history, the experts, their weight and the blend."""
    rows, plain = [], False
    for r, (name, history, experts, weight, blended) in enumerate(table.rows, FIRST_ROW):
        if history is None or experts is None:
            value, formula = (history, f"B{r}") if experts is None else (experts, f"C{r}")
        else:
            value, formula = (
                (weight * experts + (1 - weight) * history, f"D{r}*C{r}+(1-D{r})*B{r}"),
                (experts**weight * history ** (1 - weight), f"C{r}^D{r}*B{r}^(1-D{r})"),
                (math.sqrt(weight * experts**2 + (1 - weight) * history**2), f"SQRT(D{r}*C{r}^2+(1-D{r})*B{r}^2)"),
            )[kind]
        holds = value is not None and blended is not None and math.isclose(value, blended, rel_tol=1e-9)
        plain |= bool(blended) and not holds
        rows.append((name, history, experts, weight, _live(blended, formula) if holds else blended))
    note = "Under a cap, or a threshold with a blended σ, the blend has no closed form and stands as a value."
    return replace(table, rows=rows, note=note if plain else table.note)


def _allocation(result: CapitalResult, grouping: Grouping, capital: Table) -> Table:
    """Columns B to E hold capital and share by VaR, then by ES. They point to the sheet of the capital table."""
    table, cells = capital_tables.allocation_table(result, grouping), result.final.cells
    view, titles = list(result.views)[-1].capitalize(), [column.title for column in capital.columns]
    places = (next(i for i, title in enumerate(titles) if title.startswith(f"{view} {x}")) for x in ("VaR", "ES"))
    var, es = (f"{capital.title}!{ascii_uppercase[place]}" for place in places)
    total, last = f"{var}{FIRST_ROW + len(capital.rows) - 1}", FIRST_ROW + len(cells) - 1
    rows: list[Sequence[Any]] = []
    for r, (group, row) in enumerate(zip(result.final.allocations(grouping), table.rows, strict=False), FIRST_ROW):
        members = [i for i, cell in enumerate(cells, FIRST_ROW) if GROUP_NAME[grouping](cell.key) == group]
        by_var, by_es = (
            f"({'+'.join(f'{source}{i}' for i in members)})/SUM({source}{FIRST_ROW}:{source[-1]}{last})"
            for source in (var, es)
        )
        rows.append((row[0], *map(_live, row[1:5], (f"C{r}*{total}", by_var, f"E{r}*{total}", by_es)), *row[5:]))
    sums = (f"SUM({column}{FIRST_ROW}:{column}{FIRST_ROW + len(rows) - 1})" for column in "BCDEFGH")
    return replace(table, rows=[*rows, ("Total", *map(_live, table.rows[-1][1:], sums))])


def result_tables(result: CapitalResult) -> list[Table]:
    capital = capital_tables.capital_table(result)
    blends = capital_tables.blend_tables(result.model) if result.blended else []
    return [
        capital,
        *(_allocation(result, grouping, capital) for grouping in capital_tables.GROUPINGS),
        *(_blend(table, kind) for kind, table in enumerate(blends)),
    ]
