"""The tornado and the reverse stress, in sentences, tables and charts."""

from collections.abc import Sequence

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.reverse_stress import FURTHEST, ReverseStress
from elicitation.capital.analysis.tornado import Input, Swing
from elicitation.capital.model.cells import Model
from elicitation.language import Phrase, about, sentences
from elicitation.reports.capital.capital_tables import RISK, board_names
from elicitation.reports.charts import Pairs, Side
from elicitation.reports.figures import HISTORY, WARNING
from elicitation.reports.table import Column, Table, amount
from elicitation.taxonomy import CellKey
from elicitation.units import number, percent, round_money

TORNADO_MEANING = Phrase("Each bar moves one input to the ends of its own 90% interval, and holds the rest.")
NO_SWINGS = Phrase("No input was estimated, or none moves capital over its own interval.")


def _names(model: Model) -> dict[CellKey, str]:
    return dict(zip((cell.key for cell in model.cells), board_names(model), strict=True))


def tornado_sentence(swings: Sequence[Swing], result: CapitalResult) -> str:
    first = swings[0]
    risk = _names(result.model)[first.key]
    if first.input is Input.EXPERTS:
        return Phrase("What matters most is which expert is right on {risk}.", risk=risk)
    if first.input is Input.RATE:
        return Phrase("What matters most is how often losses come in {risk}.", risk=risk)
    return Phrase("What matters most is how large losses can be in {risk}.", risk=risk)


def tornado_reach(swings: Sequence[Swing], result: CapitalResult) -> str:
    var, first = result.final.var, swings[0]
    down, up = round_money(max(var - first.low, 0)), round_money(max(first.high - var, 0), result.model.currency)
    highest = max(swings, key=lambda one: one.high)
    rise = Phrase(
        "The largest rise, {up}, could come from {risk}.",
        up=round_money(max(highest.high - var, 0)),
        risk=_names(result.model)[highest.key],
    )
    reach = Phrase("That alone could take {down} off capital, or add {up}.", down=down, up=up)
    return sentences(reach, rise if highest.key != first.key else None, TORNADO_MEANING)


def tornado_chart(swings: Sequence[Swing], result: CapitalResult, most: int = 7) -> Pairs:
    names, var, shown = _names(result.model), result.final.var, swings[:most]
    sides = (
        Side(Phrase("At its low end"), HISTORY, [one.low - var for one in shown]),
        Side(Phrase("At its high end"), WARNING, [one.high - var for one in shown]),
    )
    rows = [about(one.input.label, names[one.key]) for one in shown]
    return Pairs(Phrase("Change in capital"), result.model.currency, rows, sides, opposed=True)


def tornado_table(swings: Sequence[Swing], result: CapitalResult) -> Table:
    names, currency = _names(result.model), result.model.currency
    rows = [(names[one.key], one.input.label, *(float(f"{x:.3g}") for x in (one.low, one.high))) for one in swings]
    ends = (amount(title, currency) for title in (Phrase("Capital at its low end"), Phrase("Capital at its high end")))
    note = sentences(
        TORNADO_MEANING,
        Phrase("The largest risks are tried, and those with the widest intervals. What was not estimated has none."),
    )
    return Table(Phrase("What matters most"), [RISK, Column(Phrase("Input")), *ends], rows, note=note, key="tornado")


def _factor(factor: float | None) -> float | None:
    return factor and float(f"{factor:.3g}")


def reverse_table(found: Sequence[ReverseStress], model: Model) -> Table:
    names = _names(model)
    rows = [(names[one.key], _factor(one.frequency), _factor(one.severity)) for one in found]
    columns = [Column(title, "number") for title in (Phrase("Times as many losses"), Phrase("Or times as large"))]
    note = Phrase(
        "The factor on one risk that brings capital, before any cover, to the appetite. "
        "A dash says that even a {furthest}-fold change would not.",
        furthest=FURTHEST,
    )
    return Table(Phrase("Reverse stress"), [RISK, *columns], rows, note=note, key="reverse-stress")


def _more(factor: float) -> str:
    if factor >= 2:
        return Phrase("{times} times as many losses", times=number(factor, 2))
    if factor >= 1:
        return Phrase("{share} more losses", share=percent(factor - 1, 0))
    return Phrase("{share} fewer losses", share=percent(1 - factor, 0))


def _larger(factor: float) -> str:
    if factor >= 2:
        return Phrase("losses {times} times as large", times=number(factor, 2))
    if factor >= 1:
        return Phrase("losses {share} larger", share=percent(factor - 1, 0))
    return Phrase("losses {share} smaller", share=percent(1 - factor, 0))


def reverse_sentence(found: Sequence[ReverseStress], result: CapitalResult) -> str:
    """Of the first risk in which some factor brings capital to the appetite."""
    appetite = result.model.appetite
    over = appetite is not None and result.final.var > appetite.amount
    first = next((one for one in found if one.frequency or one.severity), None)
    if first is None and appetite and over:
        return Phrase(
            "No single risk could bring capital within the appetite. It would take {change} in every risk.",
            change=_larger(appetite.amount / result.final.var),
        )
    if first is None:
        return Phrase("None of the main risks could use up the appetite alone.")
    ways = [say(x) for say, x in ((_more, first.frequency), (_larger, first.severity)) if x]
    change = Phrase("{one}, or {other}", one=ways[0], other=ways[1]) if ways[1:] else ways[0]
    risk = _names(result.model)[first.key]
    if over:
        return Phrase("To come within the appetite through {risk} alone would take {change}.", risk=risk, change=change)
    return Phrase("To use up the appetite through {risk} alone would take {change}.", risk=risk, change=change)
