"""The story that management is told, one message to a screen. The page, the deck and the PDF all tell this one."""

import math
import re
import statistics
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.allocation import Grouping
from elicitation.capital.analysis.cascade import cascade
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.regulatory import APPROACHES, regulatory_capital
from elicitation.errors import InputError
from elicitation.panel.delphi import CONSENSUS_SPREAD
from elicitation.reports.bars import Bar, Bars
from elicitation.reports.capital import capital_charts as charts
from elicitation.reports.capital import capital_tables as tables
from elicitation.reports.figures import EXPERTS, HISTORY, NEUTRAL, largest
from elicitation.reports.table import Column, Table, amount
from elicitation.study.results.dossier import Showing
from elicitation.taxonomy import NO_LINE
from elicitation.units import counted, level_percent, number, percent, round_money

ROWS = 8
_QUOTES, _QUOTE_CHARACTERS, _NAME_CHARACTERS = 4, 220, 70
# A change smaller than this shows as 0.0%, and is told as none.
_NO_CHANGE = 0.0005


@dataclass(frozen=True)
class Screen:
    topic: str
    headline: str
    note: str = ""
    chart: Bars | None = None
    table: Table | None = None
    quotes: Sequence[tuple[str, str]] = ()


def shortened(text: str, most: int = _NAME_CHARACTERS) -> str:
    """A business line in brackets at the end is kept, since it tells namesakes apart."""
    text = " ".join(text.split())
    line = re.search(r" \([^()]*\)$", text)
    tail = line[0] if line and len(line[0]) <= most * 2 // 3 else ""
    return text if len(text) <= most else f"{text[: most - len(tail) - 1].rstrip()}…{tail}"


def _money(value: float, result: CapitalResult) -> str:
    return round_money(value, result.model.currency)


def _capital(result: CapitalResult) -> Screen:
    final = result.final
    rows = [
        ("An average year's loss", final.expected_loss, NEUTRAL),
        (f"Capital (VaR at {level_percent(result.model.level)})", final.var, charts.final_colour(result)),
        ("Average of the years beyond it (ES)", final.es, NEUTRAL),
    ]
    boundless = " The years beyond it have no finite average: ES is infinite." if math.isinf(final.es) else ""
    headline = f"Operational-risk capital is {_money(final.var, result)}."
    return Screen(
        "Capital",
        headline,
        tables.meaning(result) + boundless,
        charts.amounts_chart("Yearly loss", result, rows),
        tables.capital_table(result),
    )


def _why(result: CapitalResult) -> Screen:
    if result.blended is None:
        names, own = tables.cell_names(result.model), [cell.var for cell in result.historical.cells]
        rows = [(names[i], own[i], HISTORY) for i in largest(own, ROWS)]
        return Screen(
            "What it rests on",
            "This figure rests on the loss history alone.",
            "No expert's judgement counts in it yet.",
            charts.amounts_chart("Own VaR of the largest risks", result, rows),
        )
    before, after, steps = result.historical.var, result.blended.var, what_if.bridge(result)
    moved = tables.change(before, after)
    if moved is None:
        headline = (
            "History gives no capital; all of it comes from the experts."
            if after
            else "Neither history nor the experts call for capital."
        )
    elif abs(moved) < _NO_CHANGE:
        headline = f"The {tables.judges(result.model)} leave capital where history puts it, at {_money(after, result)}."
    else:
        headline = (
            f"The {tables.judges(result.model)} {'raise' if moved > 0 else 'lower'} capital by "
            f"{percent(abs(moved))}, from "
            f"{_money(before, result)} on history alone."
        )
    model = result.model
    return Screen(
        "Why it moved",
        headline,
        tables.bridge_sentence(steps, model),
        charts.bridge_chart(steps, model, ROWS - 2),
        tables.bridge_table(steps, model),
    )


def _allocation(result: CapitalResult, grouping: Grouping) -> Screen:
    topic = f"By {tables.GROUPINGS[grouping].lower()}"
    if result.final.cells[0].allocation.var_share is None:
        return Screen(topic, "There is no capital to allocate.", result.final.why_no_shares("var"))
    shares = result.final.shares("var", grouping)
    name = max(shares, key=shares.__getitem__)
    headline = f"{shortened(name)} carries {percent(shares[name], 0) if len(shares) > 1 else 'all'} of the capital."
    if name == NO_LINE and len(shares) == 1:
        headline = "The losses name no business line, so the firm carries the capital as a whole."
    chart, table = (
        charts.allocation_chart(result, grouping, "var", ROWS),
        tables.allocation_table(result, grouping, ["var"]),
    )
    return Screen(topic, headline, "Capital is shared out in proportion to each risk's own VaR.", chart, table)


def _appetite(result: CapitalResult) -> Iterator[Screen]:
    if (appetite := result.model.appetite) is None:
        return
    try:
        use = cascade(result.final, appetite)
        note = ""
    except InputError:
        use, note = (
            cascade(result.final, appetite.model_copy(update={"allocation": "var"})),
            "ES is infinite, so the appetite is cascaded by VaR. ",
        )
    note += "The appetite is cascaded to business lines and risks. The most used are shown."
    yield Screen(
        "Appetite",
        tables.appetite_sentence(use, result.model),
        note,
        charts.appetite_chart(use, result.model, ROWS),
        tables.appetite_table(use, result.model),
    )


def _convergence(showing: Showing) -> Iterator[Screen]:
    if not showing.experts:
        return
    held = f"{counted(showing.experts, 'expert')} answered in {counted(len(showing.rounds), 'round')}"
    by_round = {
        one.number: feedback
        for one in showing.rounds
        if (
            feedback := [
                x.feedback for found in showing.outcomes.values() for x in found if x.round_number == one.number
            ]
        )
    }
    if (last := showing.rounds[-1].number) not in by_round:
        yield Screen(
            "The panel",
            f"{held}.",
            "Too few answered for their answers or arguments to be shown without giving them away.",
        )
        return
    spreads = {n: min(statistics.median(one.spread for one in found), 99) for n, found in by_round.items()}
    agreed = {n: sum(one.consensus for one in found) for n, found in by_round.items()}
    first = spreads[min(spreads)]
    trend = (
        ""
        if abs(spreads[last] - first) < 0.005
        else (
            f" Their spread {'fell' if spreads[last] < first else 'rose'} from {percent(first, 0)} to "
            f"{percent(spreads[last], 0)}."
        )
    )
    bars = [Bar(f"Round {n}", spread, percent(spread, 0), EXPERTS) for n, spread in spreads.items()][-ROWS:]
    columns = [
        Column("Round"),
        Column("Typical spread", "percent"),
        Column("Risks with consensus", "count"),
        Column("Risks with three answers or more", "count"),
    ]
    yield Screen(
        "The panel",
        f"{held}, and agree on {agreed[last]} of {counted(len(by_round[last]), 'risk')}.{trend}",
        "The spread is the width of the middle half of the answers, against their median. Up to "
        f"{percent(CONSENSUS_SPREAD, 0)} counts as agreement.",
        Bars("Spread of the answers, for a typical risk", "", bars, shares=True, mark=CONSENSUS_SPREAD),
        Table("Convergence", columns, [(f"Round {n}", spreads[n], agreed[n], len(by_round[n])) for n in by_round]),
    )
    yield from _arguments(showing)


def _arguments(showing: Showing) -> Iterator[Screen]:
    """From the risks that moved most, one each before a second on any: the fullest of their latest arguments."""
    result = showing.result.capital
    moves = zip(result.historical.cells, result.final.cells, strict=True)
    moved = {showing.names.get(after.key): abs(after.var - before.var) for before, after in moves}
    quotes: dict[str, str] = {}
    for name in sorted(showing.outcomes, key=lambda name: -moved.get(name, 0)) * _QUOTES:
        latest = next((one.arguments for one in reversed(showing.outcomes[name]) if one.arguments), ())
        if unused := {shortened(text, _QUOTE_CHARACTERS) for text in latest} - set(quotes):
            quotes[max(sorted(unused), key=len)] = shortened(name)
    if quotes:
        shown = [(name, text) for text, name in quotes.items()][:_QUOTES]
        yield Screen(
            "Their arguments",
            "This is what the experts argued, on the risks that moved most.",
            "In their own words, and without their names.",
            quotes=shown,
        )


def _sureness(result: CapitalResult) -> Screen:
    model, final = result.model, result.final
    rows = [("This result", final.var, charts.final_colour(result))]
    weighed = any(cell.judgement and not cell.judgement_only for cell in model.cells)
    others = [("With the experts at full weight", model.with_weight(1), EXPERTS)] if weighed else []
    rows += [("On history alone", result.historical.var, HISTORY)] if result.blended else []
    if model.uncertainty == "none":
        others.append(("With parameter uncertainty", replace(model, uncertainty="predictive"), NEUTRAL))
    if model.dependence.kind != "sum":
        others.append(("With no diversification", replace(model, dependence=Dependence()), NEUTRAL))
    for name, other, colour in others:
        with suppress(InputError):  # not every model can take every method
            rows.append((name, what_if.blended_var(other), colour))
    low, high = (_money(pick(var for _, var, _ in rows), result) for pick in (min, max))
    headline = (
        f"Under other assumptions, capital lies between {low} and {high}."
        if low != high
        else f"Capital stays at {low} under the assumptions that were tried."
    )
    error = final.largest_error
    note = (
        f"The computation itself is {f'within {number(100 * error, 1)}%' if error else 'exact'}. "
        "Another law for the size of losses can move the figure further than any of these."
    )
    columns = [Column("Assumption"), amount("VaR", model.currency), Column("Against this result", "signed-percent")]
    table = Table("Other assumptions", columns, [(name, var, tables.change(final.var, var)) for name, var, _ in rows])
    return Screen("How sure we are", headline, note, charts.amounts_chart("VaR", result, rows), table)


def _regulatory(result: CapitalResult) -> Iterator[Screen]:
    model = result.model
    approaches = regulatory_capital(model.financials, model.currency) if model.financials else {}
    if known := {name: one.capital for name, one in approaches.items() if one.capital is not None}:
        name = list(known)[-1]
        gap = tables.change(known[name], result.final.var)
        against = (
            "against"
            if gap is None
            else "the same as"
            if abs(gap) < 0.005
            else f"{percent(abs(gap), 0)} {'above' if gap > 0 else 'below'}"
        )
        headline = (
            f"Our capital is {_money(result.final.var, result)}, {against} the "
            f"{_money(known[name], result)} of the {APPROACHES[name]} approach."
        )
        note = "The supervisors' formulas scale with the size of the business. Ours follows its losses and its experts."
        yield Screen(
            "Regulatory",
            headline,
            note,
            charts.regulatory_chart(approaches, result),
            tables.regulatory_table(approaches, result),
        )


def story(showing: Showing) -> list[Screen]:
    """A study with no appetite, panel or financials has no screen on them."""
    result = showing.result.capital
    return [
        _capital(result),
        _why(result),
        _allocation(result, "categories"),
        _allocation(result, "business_lines"),
        *_appetite(result),
        *_convergence(showing),
        _sureness(result),
        *_regulatory(result),
    ]
