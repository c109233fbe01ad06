"""Tables of what capital would be: at another weight, without an expert, under another dependence, or simulated."""

from collections.abc import Mapping, Sequence

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.engine.measuring import Measures
from elicitation.capital.engine.monte_carlo import CrossCheck
from elicitation.capital.model.dependence import Dependence
from elicitation.language import Figure, Message, Phrase, Plural
from elicitation.reports.capital.capital_tables import (
    RISK,
    TOTAL,
    VAR_ERROR,
    WEIGHT,
    cell_names,
    change,
    dependence_name,
)
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.blending import Influence


def curve_table(curve: Mapping[float, float], result: CapitalResult) -> Table:
    rows = [(weight, var, change(result.historical.var, var)) for weight, var in curve.items()]
    columns = [
        WEIGHT,
        amount(Phrase("VaR"), result.model.currency),
        Column(Phrase("Against history"), "signed-percent"),
    ]
    return Table(Phrase("Capital by the experts' weight"), columns, rows)


def cross_check_table(check: CrossCheck, result: CapitalResult) -> Table:
    exact = [*(cell.var for cell in result.final.cells), result.final.var]
    intervals = zip([*cell_names(result.model), TOTAL], exact, [*check.cells.values(), check.total], strict=True)
    rows = [
        (name, var, one.var, one.low, one.high, Phrase("Yes") if one.holds(var) else Phrase("No"))
        for name, var, one in intervals
    ]
    titles = (
        Phrase("Computed VaR"),
        Phrase("Simulated VaR"),
        Phrase("95% interval, from"),
        Message("simulated-interval-to", "to"),
    )
    columns = [RISK, *(amount(title, result.model.currency) for title in titles), Column(Phrase("Inside"))]
    note = Plural(
        "cross-check-note",
        "{count:,} simulated year, seed {seed}. About one figure in twenty lies outside by chance.",
        "{count:,} simulated years, seed {seed}. About one figure in twenty lies outside by chance.",
        count=check.years,
        seed=check.seed,
    )
    return Table(Phrase("Monte Carlo cross-check"), columns, rows, total=True, note=note)


def influence_table(whole: float, influences: Sequence[Influence], currency: str, named: bool = True) -> Table:
    """`whole` is the VaR with every expert in. Without names, the number of answers goes too, which might tell who."""
    rows = [(one.expert, one.cells, one.var, one.change, change(whole, one.var)) for one in influences]
    columns = [
        Column(Message("expert-left-out-column", "Left out")),
        Column(Phrase("Answers"), "count"),
        amount(Phrase("VaR"), currency),
        amount(Phrase("Change"), currency, signed=True),
        Column(Phrase("Change"), "signed-percent"),
    ]
    if named:
        return Table(Phrase("Influence of each expert"), columns, rows)
    ranked = [(Figure(rank), *row[2:]) for rank, row in enumerate(sorted(rows, key=lambda row: -abs(row[3])), 1)]
    return Table(Phrase("Influence of each expert"), [columns[0], *columns[2:]], ranked)


def diversification_table(totals: Sequence[tuple[Dependence, Measures]], currency: str) -> Table:
    """What each dependence saves against the first total, which is the cells' VaRs added."""
    added = totals[0][1].var
    rows = [
        (dependence_name(kind), one.var, added - one.var, 1 - one.var / added if added else None, one.es, one.error)
        for kind, one in totals
    ]
    columns = [
        Column(Phrase("Dependence")),
        amount(Phrase("VaR"), currency),
        amount(Phrase("Benefit"), currency),
        Column(Phrase("Benefit"), "percent"),
        amount(Phrase("ES"), currency),
        VAR_ERROR,
    ]
    return Table(Phrase("Diversification"), columns, rows)
