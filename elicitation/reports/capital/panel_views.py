"""What a panel does to capital beyond its two medians: its tail, its dissent, and its largest credible losses."""

import math
from collections.abc import Sequence

from elicitation.capital.analysis.dissent import AnswerVars
from elicitation.capital.model.blend import blend, historical_years
from elicitation.capital.model.cells import Model
from elicitation.language import Phrase, joined
from elicitation.reports.capital.capital_tables import RISK, WEIGHT, cell_names
from elicitation.reports.table import Column, Table, amount, four_digits, with_unit
from elicitation.study.results.panel_view import PanelView
from elicitation.units import number, round_money

# A loss that is rarer than this is as good as ruled out.
_LONGEST = 1e6


def _years(years: float) -> float:
    return float(f"{years:.3g}") if years < _LONGEST else math.inf


def views_table(model: Model) -> Table:
    """The panel's events and average year beside history's, for each risk that it judged."""
    rows = [
        (
            name,
            None if cell.judgement_only else float(f"{cell.frequency.rate.yearly:.3g}"),
            float(f"{panel.estimate.frequency.yearly:.3g}"),
            None if cell.judgement_only else cell.mean_annual_loss,
            panel.estimate.mean_annual_loss,
            (panel.frequency_weight + panel.severity_weight) / 2,
        )
        for name, cell in zip(cell_names(model), model.cells, strict=True)
        if (panel := cell.judgement) and cell.key not in model.withheld
    ]
    events = (Column(title, "number") for title in (Phrase("Events a year, history"), Phrase("Events a year, experts")))
    losses = (amount(x, model.currency) for x in (Phrase("Average year, history"), Phrase("Average year, experts")))
    return Table(Phrase("History and the experts"), [RISK, *events, *losses, WEIGHT], rows, key="views")


def tail_table(model: Model) -> Table:
    """Once in how many years history, the experts and the blend have a loss above each of the panel's."""
    rows = [
        (
            name,
            four_digits(loss),
            None if cell.judgement_only else _years(historical_years(cell, loss)),
            years,
            cell.judgement.severity_weight,
            _years(historical_years(blend(cell), loss)),
        )
        for name, cell in zip(cell_names(model), model.cells, strict=True)
        if cell.judgement and cell.key not in model.withheld
        for years, loss in cell.judgement.tail
    ]
    history, experts, blended = (
        Column(Phrase("{whose}: once in (years)", whose=title), "number")
        for title in (Phrase("History"), Phrase("Experts"), Phrase("Blend"))
    )
    return Table(
        Phrase("Large losses"),
        [RISK, amount(Phrase("A single loss above"), model.currency), history, experts, WEIGHT, blended],
        rows,
        note="" if model.withheld else Phrase("A risk that is not listed keeps the shape of history's tail."),
        key="tail",
    )


def answered_names(found: Sequence[AnswerVars], model: Model) -> list[str]:
    names = dict(zip((cell.key for cell in model.cells), cell_names(model), strict=True))
    return [names[one.key] for one in found]


def dissent_sentence(found: Sequence[AnswerVars], model: Model) -> str:
    """The risk on which one expert's answer would add most."""
    name, one = max(
        zip(answered_names(found, model), found, strict=True), key=lambda pair: pair[1].vars[-1] - pair[1].var
    )
    if one.vars[-1] <= 1.005 * one.var:
        return Phrase("No expert's answer would give a risk more capital than the panel's does.")
    return Phrase(
        "Had the panel given the highest answer on {risk}, that risk's capital would be {highest}, and not {capital}.",
        risk=name,
        highest=round_money(one.vars[-1], model.currency),
        capital=round_money(one.var, model.currency),
    )


def dissent_table(found: Sequence[AnswerVars], model: Model) -> Table:
    rows = [
        (name, four_digits(one.var), joined(map(round_money, one.vars), "; "))
        for name, one in zip(answered_names(found, model), found, strict=True)
    ]
    columns = [RISK, amount(Phrase("VaR"), model.currency), Column(Phrase("Under each expert's answer, lowest first"))]
    note = Phrase(
        "Each answer takes the place of the panel's, at the panel's weight. A risk needs three answers. "
        "A finding that the experts are far apart takes each answer at full weight, so its figures lie further apart."
    )
    return Table(Phrase("Capital under each view"), columns, rows, note=note, key="dissent")


def largest_losses_table(panel: Sequence[PanelView], currency: str) -> Table:
    """The bounds that experts put on single losses, for each risk that has any."""
    rows = [
        (
            view.cell.name,
            len(view.largest_losses),
            view.answers,
            joined(map(number, view.largest_losses), "; "),
            view.cell.cap,
        )
        for view in panel
        if view.largest_losses
    ]
    columns = [RISK, Column(Phrase("Experts who gave one"), "count"), Column(Phrase("Answers"), "count")]
    columns += [
        Column(with_unit(Phrase("Largest credible loss"), currency)),
        amount(Phrase("Adopted cap"), currency),
    ]
    return Table(Phrase("Largest credible losses"), columns, rows)
