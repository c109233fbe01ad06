"""The interval of capital, in words and as a table."""

import math

from elicitation.capital.analysis.allocation import Capital, CellCapital
from elicitation.capital.analysis.interval import Interval
from elicitation.capital.analysis.result import CapitalResult
from elicitation.distributions import TwoPart
from elicitation.language import Phrase, sentences
from elicitation.reports.capital.capital_tables import RISK, TOTAL, cell_names
from elicitation.reports.table import Column, Table, amount
from elicitation.units import two_digits


def span(interval: Interval, currency: str) -> str:
    """To two digits: 1.1 billion to 2.9 billion MAD."""
    if math.isinf(interval.high):
        return Phrase("{low} to no limit", low=two_digits(interval.low, currency))
    return Phrase("{low} to {high}", low=two_digits(interval.low), high=two_digits(interval.high, currency))


def beside(interval: Interval, currency: str) -> str:
    """To stand beside a figure."""
    return Phrase("90% interval: {span}", span=span(interval, currency))


def interval_sentence(result: CapitalResult) -> str:
    """What the interval of the capital to hold says. It is empty until that is known."""
    if (interval := result.final.interval) is None:
        return ""
    if math.isclose(interval.low, interval.high, rel_tol=1e-3):
        return Phrase("Its laws were given outright, so it has no interval.")
    return Phrase("Its 90% interval is {span}.", span=span(interval, result.model.currency))


def interval_meaning(result: CapitalResult) -> str:
    """What the interval allows for, and what it does not."""
    plain = any(cell.observed and not isinstance(cell.severity.law, TwoPart) for cell in result.model.cells)
    return sentences(_allowed_for(result), Phrase("It takes each law's form as right.") if plain else None)


def _allowed_for(result: CapitalResult) -> str:
    if any(cell.judgement and cell.judgement.answers for cell in result.model.cells):
        return Phrase("The 90% interval allows for other fits to the same losses, and for how far the experts differ.")
    return Phrase("The 90% interval allows for other fits to the same losses.")


def _rounded(value: float) -> float:
    return float(f"{value:.2g}")


def interval_table(result: CapitalResult) -> Table:
    """Each risk's VaR between the ends of its interval, for a result that has them."""
    final, currency, rows = result.final, result.model.currency, []
    parts: list[CellCapital | Capital] = [*final.cells, final]
    for name, part in zip([*cell_names(result.model), TOTAL], parts, strict=True):
        assert part.interval
        low, high, share = part.interval
        rows.append((name, _rounded(low), part.var, _rounded(high), _rounded(high / low) if low else None, share))
    columns = [
        RISK,
        *(amount(title, currency) for title in (Phrase("Low end"), Phrase("VaR"), Phrase("High end"))),
        Column(Phrase("High over low"), "number"),
        Column(Phrase("Share of the total's width"), "percent"),
    ]
    note = Phrase("The ends are the 5% and 95% points of the VaR, to two digits. They do not add up.")
    return Table(Phrase("Interval"), columns, rows, total=True, note=note, key="interval")
