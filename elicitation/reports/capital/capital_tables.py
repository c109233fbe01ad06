"""Tables and sentences about capital: the blend, the figures, their allocation, and what management asks."""

from collections.abc import Mapping, Sequence

import numpy as np

from elicitation.capital.analysis.allocation import RULES, Capital, Grouping
from elicitation.capital.analysis.cascade import AppetiteUse
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.what_if import RETURN_PERIODS, Bridge, exceedance
from elicitation.capital.engine.measuring import Measures
from elicitation.capital.engine.monte_carlo import CrossCheck
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Model
from elicitation.capital.model.dependence import Dependence, DependenceKind
from elicitation.capital.regulatory import APPROACHES, Approach
from elicitation.errors import InputError
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.blending import Influence
from elicitation.taxonomy import short_names
from elicitation.units import Period, counted, level_percent, number, percent, return_period, round_money

GROUPINGS: dict[Grouping, str] = {"cells": "Cell", "categories": "Category", "business_lines": "Business line"}
DEPENDENCE: dict[DependenceKind, str] = {
    "sum": "Added up, with no diversification",
    "independent": "Independent",
    "gaussian": "Gaussian copula",
    "t": "t copula",
    "frank-counts": "Frank copula on two cells' counts",
    "common-shock": "Common shock",
}


def cell_names(model: Model) -> list[str]:
    return short_names(cell.key for cell in model.cells)


def dependence_name(dependence: Dependence) -> str:
    values = dependence.model_dump(exclude_none=True, exclude={"kind"})
    parts = [f"{name} {'matrix' if isinstance(value, list) else number(value)}" for name, value in values.items()]
    return DEPENDENCE[dependence.kind] + (f" ({', '.join(parts)})" if parts else "")


def change(before: float, after: float) -> float | None:
    return after / before - 1 if before else None


def judges(model: Model) -> str:
    """A scenario counts as it was told, even in a study with no expert."""
    return "scenarios" if all(cell.key.scenario for cell in model.cells if cell.judgement) else "experts"


def meaning(result: CapitalResult) -> str:
    model = result.model
    capital = round_money(result.final.var, model.currency)
    if model.convention == "annual":
        return f"Operational losses should exceed {capital} in no more than {return_period(model.level)}."
    return f"Each period's {level_percent(model.level)} VaR, added over the year, comes to {capital}."


def headline(result: CapitalResult) -> str:
    model, opening = result.model, meaning(result)
    if result.blended is None:
        return f"{opening} This rests on the loss history alone."
    moved, history = (
        change(result.historical.var, result.blended.var),
        round_money(result.historical.var, model.currency),
    )
    if moved is None:
        return f"{opening} History alone gives no capital."
    new = sum(one.var for one, cell in zip(result.blended.cells, model.cells, strict=True) if cell.judgement_only)
    if new:
        share = percent(new / sum(cell.var for cell in result.final.cells), 0)
        opening += f" Risks with no history account for {share} of it."
    if abs(moved) < 0.0005:
        return f"{opening} The {judges(model)} leave the figure where history puts it."
    return (
        f"{opening} The {judges(model)} {'raise' if moved > 0 else 'lower'} it by {percent(abs(moved))}, "
        f"from {history} on history alone."
    )


def method_sentence(model: Model) -> str:
    horizon = "yearly loss" if model.convention == "annual" else "one period's loss, summed over the year"
    predictive = " Parameter uncertainty is included." if model.uncertainty == "predictive" else ""
    return (
        f"VaR and ES at {level_percent(model.level)} of {horizon}. Cells: "
        f"{dependence_name(model.dependence)}.{predictive}"
    )


def capital_table(result: CapitalResult) -> Table:
    model, views = result.model, result.views
    columns = [Column("Risk"), *(amount(f"{name.capitalize()} VaR", model.currency) for name in views)]
    columns += [Column("Change", "signed-percent")] if result.blended else []
    columns += [*(amount(f"{name.capitalize()} ES", model.currency) for name in views), Column("VaR error", "error")]
    rows: list[list[object]] = []
    for i, name in enumerate([*cell_names(model), "Total"]):
        parts = [view.cells[i] if i < len(view.cells) else view for view in views.values()]
        moved = [change(parts[0].var, parts[-1].var)] if result.blended else []
        rows.append([name, *(x.var for x in parts), *moved, *(x.es for x in parts), max(x.error for x in parts)])
    if model.dependence.kind != "sum":
        benefit = [-view.diversification for view in views.values()]
        rows.insert(-1, ["Diversification", *benefit, *[None] * (len(columns) - len(benefit) - 1)])
    sampled = " The total is sampled, and its error is a 99.9% confidence bound." if model.dependence.sampled else ""
    note = (
        f"{method_sentence(model)} The error bounds the relative error of the computation, not of the model.{sampled}"
    )
    return Table("Capital", columns, rows, total=True, note=note)


def _shares(capital: Capital, rule: Rule, grouping: Grouping) -> list[float | None]:
    try:
        return list(capital.shares(rule, grouping).values())
    except InputError:
        return [None] * len(capital.allocations(grouping))


def group_names(result: CapitalResult, grouping: Grouping) -> list[str]:
    return cell_names(result.model) if grouping == "cells" else list(result.final.allocations(grouping))


def allocation_table(result: CapitalResult, grouping: Grouping, rules: Sequence[Rule] = tuple(RULES)) -> Table:
    """The total VaR, shared out by each rule. With one rule, history's shares stand beside the blend's."""
    final, currency = result.final, result.model.currency
    columns, values = [Column(GROUPINGS[grouping])], []
    for rule in rules:
        by = "" if len(rules) == 1 else {"var": " by VaR", "es": " by ES", "euler": " by Euler"}[rule]
        shares = _shares(final, rule, grouping)
        columns += [amount(f"Capital{by}", currency), Column(f"Share{by}", "percent")]
        values += [[None if share is None else share * final.var for share in shares], shares]
        if result.blended and len(rules) == 1:
            columns += [amount("On history alone", currency), Column("Share on history alone", "percent")]
            before = _shares(result.historical, rule, grouping)
            values += [[None if share is None else share * result.historical.var for share in before], before]
        if rule == "euler":
            columns.append(amount("Euler contribution to ES", currency))
            values.append([part.euler for part in final.allocations(grouping).values()])
    totals = [None if None in column else sum(filter(None, column)) for column in values]
    rows = [*zip(group_names(result, grouping), *values, strict=True), ("Total", *totals)]
    return Table(f"Allocation by {GROUPINGS[grouping].lower()}", columns, rows, total=True)


def blend_tables(model: Model) -> list[Table]:
    """History, experts and blend side by side: the frequency, the size of a loss, and any blended spread."""
    periods = {cell.frequency.period for cell in model.cells}
    period = periods.pop() if len(periods) == 1 else Period.YEAR
    frequency, severity, spread = [], [], []
    for name, cell in zip(cell_names(model), model.cells, strict=True):
        blended, judgement, known = blend(cell), cell.judgement, not cell.judgement_only
        judged = judgement.estimate if judgement else None
        history = (cell.frequency.rate.per(period), cell.recorded_severity.mean) if known else (None, None)
        weights = (judgement.frequency_weight, judgement.severity_weight) if judgement else (None, None)
        frequency.append(
            (name, history[0], judged and judged.frequency.per(period), weights[0], blended.frequency.rate.per(period))
        )
        single = (judged and judged.mean_single_loss) or None
        severity.append(
            (name, history[1], single, weights[1], blended.recorded_severity.mean if known or single else None)
        )
        if judgement and judgement.sigma:
            before, after = (one.severity.log_sd for one in (cell, blended))
            spread.append((name, before, judgement.sigma, weights[1], after))
    weight = Column("Experts' weight", "percent")
    rates = [Column(title, "number") for title in ("History", "Experts", "Blend")]
    sizes = [amount(title, model.currency) for title in ("History", "Experts", "Blend")]
    return [
        Table(f"Events per {period}", [Column("Risk"), *rates[:2], weight, rates[2]], frequency),
        Table("Mean single loss", [Column("Risk"), *sizes[:2], weight, sizes[2]], severity),
        *(
            [Table("Spread of single losses (σ)", [Column("Risk"), *rates[:2], weight, rates[2]], spread)]
            if spread
            else []
        ),
    ]


def bridge_table(bridge: Bridge, model: Model) -> Table:
    steps = zip(cell_names(model), bridge.steps, strict=True)
    rows: list[tuple[object, ...]] = [(name, s.frequency + s.severity, s.frequency, s.severity) for name, s in steps]
    if model.dependence.kind != "sum":
        rows.append(("Change in diversification", bridge.diversification, None, None))
    parts = (sum(step.frequency for step in bridge.steps), sum(step.severity for step in bridge.steps))
    rows.append(("From history to the blend", bridge.blended - bridge.historical, *parts))
    columns = [
        amount(title, model.currency, signed=True)
        for title in ("Change in VaR", "From frequency", "From size of losses")
    ]
    return Table("Bridge", [Column("Risk"), *columns], rows, total=True)


def bridge_sentence(bridge: Bridge, model: Model) -> str:
    name, step = max(
        zip(cell_names(model), bridge.steps, strict=True), key=lambda x: abs(x[1].frequency + x[1].severity)
    )
    moved = step.frequency + step.severity
    if abs(moved) <= 1e-4 * bridge.historical:
        return f"The {judges(model)} move no risk's capital."
    cause = "frequency" if step.frequency * np.sign(moved) > step.severity * np.sign(moved) else "size"
    if next(cell.judgement_only for cell in model.cells if cell.key == step.key):
        return f"The largest move is {name}, which has no history and adds {round_money(moved, model.currency)}."
    verb = "adds" if moved > 0 else "takes off"
    return (
        f"The largest move is in {name}, which {verb} {round_money(abs(moved), model.currency)}, "
        f"mainly through the {cause} of its losses."
    )


def curve_table(curve: Mapping[float, float], result: CapitalResult) -> Table:
    rows = [(weight, var, change(result.historical.var, var)) for weight, var in curve.items()]
    columns = [
        Column("Experts' weight", "percent"),
        amount("VaR", result.model.currency),
        Column("Against history", "signed-percent"),
    ]
    return Table("Capital by the experts' weight", columns, rows)


def exceedance_table(result: CapitalResult) -> Table:
    years = np.array(RETURN_PERIODS, dtype=float)
    losses = [exceedance(result.model, name, years).tolist() for name in result.views]
    rows = list(zip((f"{n:,} years" for n in RETURN_PERIODS), *losses, strict=True))
    columns = [amount(f"{name.capitalize()} loss", result.model.currency) for name in result.views]
    return Table("Loss exceedance", [Column("Exceeded once in"), *columns], rows, note="To four digits.")


def expected_loss_table(result: CapitalResult) -> Table:
    rows = [
        (name.capitalize(), view.expected_loss, view.unexpected_loss, view.var) for name, view in result.views.items()
    ]
    columns = [amount(title, result.model.currency) for title in ("Expected loss", "Unexpected loss", "VaR")]
    return Table("Expected and unexpected loss", [Column(""), *columns], rows)


def appetite_table(use: AppetiteUse, model: Model) -> Table:
    names = dict(zip((cell.key.name for cell in model.cells), cell_names(model), strict=True))
    rows = [
        (
            kind,
            names[one.name] if kind == "Limit" else one.name,
            one.capital,
            one.limit,
            one.use,
            _standing(one.breach, one.overridden),
        )
        for kind, uses in (("Appetite", [use.total]), ("Tolerance", use.business_lines), ("Limit", use.cells))
        for one in uses
    ]
    figures = [amount("Capital", model.currency), amount("Allowed", model.currency), Column("Use", "percent")]
    return Table("Use of appetite", [Column("Level"), Column("For"), *figures, Column("Status")], rows)


def appetite_sentence(use: AppetiteUse, model: Model) -> str:
    breaches = sum(one.breach for one in [use.total, *use.business_lines, *use.cells])
    found = (
        f"There {'is' if breaches == 1 else 'are'} {counted(breaches, 'breach', 'breaches')}."
        if breaches
        else "Nothing is in breach."
    )
    return (
        f"Capital uses {percent(use.total.use, 0)} of the appetite of "
        f"{round_money(use.total.limit, model.currency)}. {found}"
    )


def _standing(breach: bool, overridden: bool) -> str:
    return ("Breach" if breach else "Within") + (" (set by hand)" if overridden else "")


def regulatory_table(approaches: Mapping[str, Approach], result: CapitalResult) -> Table:
    ours = result.final.var
    rows: list[tuple[object, ...]] = [("This model", ours, None, f"VaR at {level_percent(result.model.level)}.")]
    for name, one in approaches.items():
        rows.append(
            (APPROACHES[name], one.capital, None if one.capital is None else change(ours, one.capital), one.note)
        )
    columns = [
        amount("Capital", result.model.currency),
        Column("Against this model", "signed-percent"),
        Column("Basis"),
    ]
    return Table("Regulatory capital", [Column("Approach"), *columns], rows)


def cross_check_table(check: CrossCheck, result: CapitalResult) -> Table:
    exact = [*(cell.var for cell in result.final.cells), result.final.var]
    intervals = zip([*cell_names(result.model), "Total"], exact, [*check.cells.values(), check.total], strict=True)
    rows = [
        (name, var, one.var, one.low, one.high, "Yes" if one.low * (1 - 1e-5) <= var <= one.high * (1 + 1e-5) else "No")
        for name, var, one in intervals
    ]
    columns = [
        amount(title, result.model.currency) for title in ("Computed VaR", "Simulated VaR", "95% interval, from", "to")
    ]
    note = f"{check.years:,} simulated years, seed {check.seed}. About one figure in twenty lies outside by chance."
    return Table("Monte Carlo cross-check", [Column("Risk"), *columns, Column("Inside")], rows, total=True, note=note)


def influence_table(whole: float, influences: Sequence[Influence], currency: str) -> Table:
    rows = [(one.expert, one.cells, one.var, one.change, change(whole, one.var)) for one in influences]
    columns = [
        Column("Left out"),
        Column("Answers", "count"),
        amount("VaR", currency),
        amount("Change", currency, signed=True),
    ]
    return Table("Influence of each expert", [*columns, Column("Change", "signed-percent")], rows)


def diversification_table(totals: Sequence[tuple[Dependence, Measures]], currency: str) -> Table:
    """The first total is the cells' VaRs added."""
    added = totals[0][1].var
    rows = [
        (dependence_name(kind), one.var, added - one.var, 1 - one.var / added if added else None, one.es, one.error)
        for kind, one in totals
    ]
    benefit = [amount("Benefit", currency), Column("Benefit", "percent")]
    columns = [
        Column("Dependence"),
        amount("VaR", currency),
        *benefit,
        amount("ES", currency),
        Column("VaR error", "error"),
    ]
    return Table("Diversification", columns, rows)
