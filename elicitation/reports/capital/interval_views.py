"""The interval of capital, in words and as a table."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context

from elicitation.capital.analysis.allocation import Capital, CellCapital
from elicitation.capital.analysis.interval import Interval
from elicitation.capital.analysis.result import CapitalResult
from elicitation.distributions import TwoPart
from elicitation.language import Message, Phrase, sentences
from elicitation.reports.capital.capital_tables import RISK, TOTAL, cell_names, diversification_name
from elicitation.reports.table import Column, Table, amount
from elicitation.units import percent, round_money

_NARROW, _WORTH_TELLING = 1.5, 0.1
_HELD = Message("held-fixed", "held fixed")


def ends(interval: Interval) -> tuple[float, float]:
    """To two digits. A narrow interval is rounded outwards, so that it still holds its figure."""
    ways = (ROUND_FLOOR, ROUND_CEILING) if interval.high < _NARROW * interval.low else (ROUND_HALF_EVEN,) * 2
    low, high = (float(Context(2, way).create_decimal(f"{x:.6g}")) for x, way in zip(interval[:2], ways, strict=True))
    return low, high


def span(interval: Interval, currency: str) -> str:
    """1.1 billion to 2.9 billion MAD."""
    low, high = ends(interval)
    if math.isinf(high):
        return Phrase("{low} to no limit", low=round_money(low, currency))
    return Phrase("{low} to {high}", low=round_money(low), high=round_money(high, currency))


def beside(interval: Interval) -> str:
    """To stand beside a figure, which gives the currency."""
    return (
        Phrase("No interval: nothing was estimated")
        if interval.held
        else Phrase("90% interval: {span}", span=span(interval, ""))
    )


def interval_sentence(result: CapitalResult) -> str:
    """What the interval of the capital to hold says. It is empty until that is known."""
    if (interval := result.final.interval) is None:
        return ""
    if interval.held:
        return Phrase("It rests on figures that were given, and not estimated, so it has no interval.")
    said = Phrase("Its 90% interval is {span}.", span=span(interval, result.model.currency))
    return sentences(said, below_its_interval(result), blind_spot(result))


def below_its_interval(result: CapitalResult) -> str:
    """Why a total of many uncertain risks can lie below its own interval. It is empty where it does not."""
    interval = result.final.interval
    if interval is None or interval.held or result.final.var >= ends(interval)[0] or not result.model.cells[1:]:
        return ""
    return Phrase(
        "The figure lies below its interval, and so is probably too low: each risk can be far more above its estimate "
        "than below it, and those errors add up."
    )


def blind_spot(result: CapitalResult) -> str:
    """A caveat, where much of the capital has no losses behind it to be uncertain about."""
    pairs = zip(result.final.cells, result.model.cells, strict=True)
    share = sum(one.allocation.var_share or 0.0 for one, cell in pairs if not cell.observed)
    if result.final.interval is None or result.final.interval.held or share < _WORTH_TELLING:
        return ""
    return Phrase(
        "{share} of the capital has no losses behind it, and there the interval shows only how far experts differ.",
        share=percent(share, 0),
    )


def interval_meaning(result: CapitalResult) -> str:
    """What the interval allows for, and what it does not."""
    plain = any(cell.observed and not isinstance(cell.severity.law, TwoPart) for cell in result.model.cells)
    return sentences(allowed_for(result), Phrase("It takes each law's form as right.") if plain else None)


def why_narrower(result: CapitalResult) -> str:
    """For a blend whose interval is clearly narrower than history's. It is empty otherwise."""
    before, after = result.historical.interval, result.final.interval
    if not (before and after and after.high * before.low < 0.8 * before.high * after.low):
        return ""
    return Phrase(
        "On history alone it is wider: {span}. The experts' mean losses narrow it, since a heavier tail would need a "
        "higher mean than they expect. That does not show that they are right.",
        span=span(before, result.model.currency),
    )


def allowed_for(result: CapitalResult) -> str:
    if any(cell.judgement and cell.judgement.answers for cell in result.model.cells):
        return Phrase("The 90% interval allows for other fits to the same losses, and for how far the experts differ.")
    return Phrase("The 90% interval allows for other fits to the same losses.")


def interval_table(result: CapitalResult, brief: bool = False) -> Table:
    """Each risk's VaR between the ends of its interval, for a result that has them. `brief` gives no more."""
    final, currency = result.final, result.model.currency
    rows: list[tuple[object, ...]] = []
    parts: list[CellCapital | Capital] = [*final.cells, final]
    for name, part in zip([*cell_names(result.model), TOTAL], parts, strict=True):
        assert part.interval
        (low, high), var = ends(part.interval), float(f"{part.var:.3g}")
        if part.interval.held:
            rows.append((name, _HELD, var, _HELD, None, part.interval.width_share))
        else:
            rows.append((name, low, var, high, float(f"{high / low:.2g}") if low else None, part.interval.width_share))
    if not result.model.adds_up:
        rows.insert(-1, (diversification_name(result.model), None, float(f"{-final.diversification:.3g}"), *[None] * 3))
    columns = [
        RISK,
        *(amount(title, currency) for title in (Phrase("Low end"), Phrase("VaR"), Phrase("High end"))),
        Column(Phrase("High over low"), "number"),
        Column(Phrase("Share of the total's width"), "percent"),
    ]
    note = Phrase(
        "The ends are the 5% and 95% points of the VaR, to two digits. They do not add up. A risk is held fixed "
        "where nothing in it was estimated."
    )
    kept = slice(4 if brief else None)
    return Table(Phrase("Interval"), columns[kept], [row[kept] for row in rows], total=True, note=note, key="interval")
