"""The tables of a result: the blend, the figures, their allocation, and how they stand to the appetite."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from typing import NamedTuple

from elicitation.capital.analysis.allocation import GROUP_NAME, RULES, Capital, Grouping
from elicitation.capital.analysis.cascade import AppetiteUse, Use
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.what_if import RETURN_PERIODS, Bridge, exceedance
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Model, Observed
from elicitation.capital.model.dependence import Dependence, DependenceKind
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, Plural, joined, sentences
from elicitation.reports.table import Column, Table, amount
from elicitation.taxonomy import scenario_label, short_names
from elicitation.units import Period, level_percent, money, number

GROUPINGS: dict[Grouping, str] = {
    "cells": Phrase("Risk"),
    "categories": Phrase("Category"),
    "business_lines": Phrase("Business line"),
}
DEPENDENCE: dict[DependenceKind, str] = {
    "sum": Phrase("Added up, with no diversification"),
    "independent": Phrase("Independent"),
    "gaussian": Phrase("Gaussian copula"),
    "t": Phrase("t copula"),
    "frank-counts": Phrase("Frank copula on two risks' counts"),
    "common-shock": Phrase("Common shock"),
}
TOTAL = Phrase("Total")
RISK, WEIGHT = Column(Phrase("Risk")), Column(Phrase("Experts' weight"), "percent", "weight")
VAR_ERROR = Column(Phrase("VaR error"), "error")


class _ViewTitles(NamedTuple):
    var: str
    es: str
    loss: str


_VIEW_TITLES = {
    View.HISTORICAL: _ViewTitles(Phrase("Historical VaR"), Phrase("Historical ES"), Phrase("Historical loss")),
    View.BLENDED: _ViewTitles(Phrase("Blended VaR"), Phrase("Blended ES"), Phrase("Blended loss")),
}
_ALLOCATION_TITLES: dict[Grouping, str] = {
    "cells": Phrase("Allocation by risk"),
    "categories": Phrase("Allocation by category"),
    "business_lines": Phrase("Allocation by business line"),
}
_RULE_TITLES: dict[Rule, tuple[str, str]] = {
    "var": (Phrase("Capital by VaR"), Phrase("Share by VaR")),
    "es": (Phrase("Capital by ES"), Phrase("Share by ES")),
    "euler": (Phrase("Capital by Euler"), Phrase("Share by Euler")),
}


def cell_names(model: Model) -> list[str]:
    return short_names(cell.key for cell in model.cells)


def board_names(model: Model) -> list[str]:
    """The same, but a scenario goes by its own name where no other has that."""
    scenarios = Counter(cell.key.scenario for cell in model.cells)
    return [
        Phrase("Scenario: {name}", name=scenario_label(key.scenario))
        if key.scenario and scenarios[key.scenario] == 1
        else name
        for key, name in zip((cell.key for cell in model.cells), cell_names(model), strict=True)
    ]


def dependence_name(dependence: Dependence) -> str:
    """With its parameters: t copula (correlation 0.3, df 4)."""
    parts: list[str] = []
    if isinstance(dependence.correlation, list):
        parts.append(Phrase("correlation matrix"))
    elif dependence.correlation is not None:
        parts.append(Phrase("correlation {value}", value=number(dependence.correlation)))
    if dependence.df is not None:
        parts.append(Phrase("df {value}", value=number(dependence.df)))
    if dependence.theta is not None:
        parts.append(Phrase("theta {value}", value=number(dependence.theta)))
    if dependence.rate is not None:
        parts.append(Phrase("rate {value}", value=number(dependence.rate)))
    name = DEPENDENCE[dependence.kind]
    return Phrase("{dependence} ({parameters})", dependence=name, parameters=joined(parts)) if parts else name


def change(before: float, after: float) -> float | None:
    """As a share of `before`; None where that is 0."""
    return after / before - 1 if before else None


def method_sentence(model: Model) -> str:
    """How the figures were computed: the level, the horizon, the dependence and any parameter uncertainty."""
    level = level_percent(model.level)
    return sentences(
        Phrase("VaR and ES at {level} of yearly loss.", level=level)
        if model.convention == "annual"
        else Phrase("VaR and ES at {level} of one period's loss, summed over the year.", level=level),
        Phrase("Risks: {dependence}.", dependence=dependence_name(model.dependence)),
        Phrase("The scenarios are taken together, as one independent total.") if model.taken_together else None,
        Phrase("No loss exceeds {largest}.", largest=money(model.largest_loss, model.currency))
        if model.largest_loss
        else None,
        Phrase("Parameter uncertainty is included.") if model.uncertainty == "predictive" else None,
    )


def diversification_name(model: Model) -> str:
    """What the total's VaR differs from the sum of the risks' by."""
    return Phrase("Scenarios taken together") if model.taken_together else Phrase("Diversification")


def with_observed(table: Table, model: Model, grouping: Grouping = "cells") -> Table:
    """A table that starts with a row for each risk or group, with its largest loss and worst year as well."""
    groups: dict[str, list[Observed]] = {GROUP_NAME[grouping](cell.key): [] for cell in model.cells}
    for cell in model.cells:
        groups[GROUP_NAME[grouping](cell.key)] += filter(None, [cell.observed])
    extremes = [
        [
            max(filter(None, (getattr(one, name) for one in seen)), default=None)
            for name in ("largest_loss", "worst_year")
        ]
        for seen in groups.values()
    ]
    if not any(map(any, extremes)):
        return table
    worst = Phrase("Worst year") if grouping == "cells" else Phrase("Worst year of one risk")
    columns = [*table.columns, *(amount(title, model.currency) for title in (Phrase("Largest loss"), worst))]
    rows = [(*row, *more) for row, more in zip_longest(table.rows, extremes, fillvalue=(None, None))]
    return replace(table, columns=columns, rows=rows)


def capital_table(result: CapitalResult, errors: bool = True) -> Table:
    """Each risk's VaR and ES in each view. Those columns have keys such as "blended-var" and "blended-es".

    `errors` adds the computation's own, which are for a validator and would mislead a board.
    """
    model, capitals = result.model, result.capitals
    columns = [
        RISK,
        *(amount(_VIEW_TITLES[view].var, model.currency, key=f"{view}-var") for view in result.views),
        *([Column(Phrase("Change"), "signed-percent")] if result.blended else []),
        *(amount(_VIEW_TITLES[view].es, model.currency, key=f"{view}-es") for view in result.views),
        *([VAR_ERROR] if errors else []),
    ]
    rows: list[list[object]] = []
    for i, name in enumerate([*cell_names(model), TOTAL]):
        parts = [capital.cells[i] if i < len(capital.cells) else capital for capital in capitals]
        moved = [change(parts[0].var, parts[-1].var)] if result.blended else []
        error = [max(x.error for x in parts)] if errors else []
        rows.append([name, *(x.var for x in parts), *moved, *(x.es for x in parts), *error])
    if not model.adds_up:
        benefit = [-capital.diversification for capital in capitals]
        rows.insert(-1, [diversification_name(model), *benefit, *[None] * (len(columns) - len(benefit) - 1)])
    note = sentences(
        method_sentence(model),
        Phrase("The error bounds the relative error of the computation, not of the model.") if errors else None,
        Phrase("The total is sampled, and its error is a 99.9% confidence bound.")
        if model.dependence.sampled and errors
        else None,
    )
    return Table(Phrase("Capital"), columns, rows, total=True, note=note, key="capital")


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
        capital_title, share_title = (Phrase("Capital"), Phrase("Share")) if len(rules) == 1 else _RULE_TITLES[rule]
        shares = _shares(final, rule, grouping)
        columns += [
            amount(capital_title, currency, key=f"{rule}-capital"),
            Column(share_title, "percent", f"{rule}-share"),
        ]
        values += [[None if share is None else share * final.var for share in shares], shares]
        if result.blended and len(rules) == 1:
            columns += [
                amount(Phrase("On history alone"), currency),
                Column(Phrase("Share on history alone"), "percent"),
            ]
            before = _shares(result.historical, rule, grouping)
            values += [[None if share is None else share * result.historical.var for share in before], before]
        if rule == "euler":
            columns.append(amount(Phrase("Euler contribution to ES"), currency, key="euler-contribution"))
            values.append([part.euler for part in final.allocations(grouping).values()])
    totals = [None if None in column else sum(filter(None, column)) for column in values]
    rows = [*zip(group_names(result, grouping), *values, strict=True), (TOTAL, *totals)]
    return Table(_ALLOCATION_TITLES[grouping], columns, rows, total=True, key=f"allocation-{grouping}")


def blend_tables(model: Model) -> list[Table]:
    """History, experts and blend side by side: the tables with the keys "frequency", "severity" and "spread".

    The last is there only where some cell's spread is blended.
    """
    periods = {cell.frequency.period for cell in model.cells}
    period = periods.pop() if len(periods) == 1 else Period.YEAR
    frequency: list[tuple[object, ...]] = []
    severity: list[tuple[object, ...]] = []
    spread = []
    for name, cell in zip(cell_names(model), model.cells, strict=True):
        blended, judgement, known = blend(cell), cell.judgement, not cell.judgement_only
        judged = judgement.estimate if judgement else None
        history = (cell.frequency.rate.per(period), cell.recorded_severity.mean) if known else (None, None)
        if cell.key in model.withheld:  # the blend too, since the experts' figures follow from it
            frequency.append((name, history[0], None, None, None))
            severity.append((name, history[1], None, None, None))
            continue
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
    titles = {"history": Phrase("History"), "experts": Phrase("Experts"), "blend": Phrase("Blend")}
    rates = [Column(title, "number", key) for key, title in titles.items()]
    sizes = [amount(title, model.currency, key=key) for key, title in titles.items()]
    plain, in_money = ([RISK, *figures[:2], WEIGHT, figures[2]] for figures in (rates, sizes))
    return [
        Table(Phrase("Events per {period}", period=period), plain, frequency, key="frequency"),
        Table(Phrase("Mean single loss"), in_money, severity, key="severity"),
        *([Table(Phrase("Spread of single losses (σ)"), plain, spread, key="spread")] if spread else []),
    ]


def bridge_table(bridge: Bridge, model: Model) -> Table:
    """The tail has a column only where a panel has judged it."""
    titles = {"frequency": Phrase("From frequency"), "severity": Phrase("From size of losses")}
    titles |= {"tail": Phrase("From the largest losses")} if model.has_tail else {}
    rows: list[tuple[object, ...]] = [
        (name, step.change, *(getattr(step, part) for part in titles))
        for name, step in zip(cell_names(model), bridge.steps, strict=True)
    ]
    if not model.adds_up:
        name = diversification_name(model) if model.taken_together else Phrase("Change in diversification")
        rows.append((name, bridge.diversification, *[None] * len(titles)))
    parts = (sum(getattr(step, part) for step in bridge.steps) for part in titles)
    rows.append((Phrase("From history to the blend"), bridge.blended - bridge.historical, *parts))
    columns = [amount(title, model.currency, signed=True) for title in (Phrase("Change in VaR"), *titles.values())]
    return Table(Phrase("Bridge"), [RISK, *columns], rows, total=True)


def exceedance_table(result: CapitalResult) -> Table:
    losses = [exceedance(result.model, view, RETURN_PERIODS).tolist() for view in result.views]
    years = [Plural("once-in-years-row", "{count:,} year", "{count:,} years", count=n) for n in RETURN_PERIODS]
    columns = [amount(_VIEW_TITLES[view].loss, result.model.currency) for view in result.views]
    rows = list(zip(years, *losses, strict=True))
    return Table(
        Phrase("Loss exceedance"), [Column(Phrase("Exceeded once in")), *columns], rows, note=Phrase("To four digits.")
    )


def expected_loss_table(result: CapitalResult) -> Table:
    pairs = [(one, result.shown_expected_loss(one)) for one in result.capitals]
    rows = [
        (one.view.label, mean, one.unexpected_loss if mean == one.expected_loss else None, one.var)
        for one, mean in pairs
    ]
    columns = [
        amount(title, result.model.currency)
        for title in (Phrase("Expected loss"), Phrase("Unexpected loss"), Phrase("VaR"))
    ]
    return Table(Phrase("Expected and unexpected loss"), [Column(""), *columns], rows)


def appetite_table(use: AppetiteUse, model: Model, own_only: bool = False) -> Table:
    """`own_only` leaves out the tolerances and limits that are only cascaded."""
    names = dict(zip((cell.key.name for cell in model.cells), cell_names(model), strict=True))
    named = [
        (Phrase("Appetite"), use.total.name, use.total),
        *((Phrase("Tolerance"), one.name, one) for one in use.business_lines),
        *((Phrase("Limit"), names[one.name], one) for one in use.cells),
    ]
    named = [row for row in named if row[2].overridden or row[2] is use.total or not own_only]
    rows = [(level, name, one.capital, one.limit, one.use, _standing(one)) for level, name, one in named]
    columns = [
        Column(Message("appetite-level-column", "Level")),
        Column(Message("appetite-for-column", "For")),
        amount(Phrase("Capital"), model.currency),
        amount(Phrase("Allowed"), model.currency),
        Column(Message("appetite-use-column", "Use"), "percent"),
        Column(Phrase("Status")),
    ]
    return Table(Phrase("Use of appetite"), columns, rows)


def _standing(use: Use) -> str:
    if use.overridden:
        return Phrase("Breach (set by hand)") if use.breach else Phrase("Within (set by hand)")
    return Phrase("Breach") if use.breach else Phrase("Within")
