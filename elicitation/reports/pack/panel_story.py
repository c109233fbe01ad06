"""The story's screens on the experts: how far they came to agree, what they argued, and their view of the tail."""

import statistics
from collections.abc import Iterator

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.blend import historical_years
from elicitation.capital.model.cells import Cell
from elicitation.language import Phrase, Plural, sentences
from elicitation.panel.delphi import CONSENSUS_SPREAD, Feedback
from elicitation.panel.tail import ReturnLoss, return_loss
from elicitation.reports.bars import Bar, Bars
from elicitation.reports.capital.capital_tables import cell_names
from elicitation.reports.capital.panel_views import tail_table
from elicitation.reports.figures import EXPERTS, HISTORY
from elicitation.reports.pack.screens import ROWS, Screen
from elicitation.reports.pack.shortening import shortened
from elicitation.reports.table import Column, Table
from elicitation.study.results.dossier import Showing
from elicitation.units import number, percent, round_money

_QUOTES, _QUOTE_CHARACTERS = 4, 220
_TOPIC = Phrase("The panel")


def _feedback_by_round(showing: Showing) -> dict[int, list[Feedback]]:
    """Of the rounds that have any to show."""
    outcomes = [one for found in showing.outcomes.values() for one in found]
    found = {held.number: [x.feedback for x in outcomes if x.round_number == held.number] for held in showing.rounds}
    return {number: feedback for number, feedback in found.items() if feedback}


def _trend(first: float, last: float) -> str | None:
    if abs(last - first) < 0.005:
        return None
    if last < first:
        return Phrase("Their spread fell from {first} to {last}.", first=percent(first, 0), last=percent(last, 0))
    return Phrase("Their spread rose from {first} to {last}.", first=percent(first, 0), last=percent(last, 0))


def panel_screens(showing: Showing) -> Iterator[Screen]:
    """None for a study that no expert has answered."""
    if not showing.experts:
        return
    rounds = Plural("rounds-held", "{count:,} round", "{count:,} rounds", count=len(showing.rounds))
    by_round = _feedback_by_round(showing)
    if (last := showing.rounds[-1].number) not in by_round:
        headline = Plural(
            "panel-answered",
            "{count:,} expert answered in {rounds}.",
            "{count:,} experts answered in {rounds}.",
            count=showing.experts,
            rounds=rounds,
        )
        note = Phrase("Too few answered for their answers or arguments to be shown without giving them away.")
        yield Screen("panel", _TOPIC, headline, note)
        return
    spreads = {n: min(statistics.median(one.spread for one in found), 99) for n, found in by_round.items()}
    agreed = {n: sum(one.consensus for one in found) for n, found in by_round.items()}
    names = {n: Phrase("Round {number}", number=n) for n in by_round}
    headline = Plural(
        "panel-agrees",
        "{count:,} expert answered in {rounds}, and agrees on {agreed} of {risks}.",
        "{count:,} experts answered in {rounds}, and agree on {agreed} of {risks}.",
        count=showing.experts,
        rounds=rounds,
        agreed=agreed[last],
        risks=Plural("risks-answered", "{count:,} risk", "{count:,} risks", count=len(by_round[last])),
    )
    bars = [Bar(names[n], spread, percent(spread, 0), EXPERTS) for n, spread in spreads.items()][-ROWS:]
    columns = [
        Column(Phrase("Round")),
        Column(Phrase("Typical spread"), "percent"),
        Column(Phrase("Risks with consensus"), "count"),
        Column(Phrase("Risks with three answers or more"), "count"),
    ]
    yield Screen(
        "panel",
        _TOPIC,
        sentences(headline, _trend(spreads[min(spreads)], spreads[last])),
        Phrase(
            "The spread is the width of the middle half of the answers, against their median. Up to {spread} counts "
            "as agreement. That experts agree does not show that they are right.",
            spread=percent(CONSENSUS_SPREAD, 0),
        ),
        Bars(Phrase("Spread of the answers, for a typical risk"), "", bars, shares=True, mark=CONSENSUS_SPREAD),
        Table(Phrase("Convergence"), columns, [(names[n], spreads[n], agreed[n], len(by_round[n])) for n in by_round]),
        Phrase("Appendix: convergence"),
    )
    yield from _arguments(showing)


def _arguments(showing: Showing) -> Iterator[Screen]:
    """From the risks that moved most, one each before a second on any: the fullest of their latest arguments."""
    result = showing.result.capital
    moves = zip(result.historical.cells, result.final.cells, strict=True)
    moved = {after.key: abs(after.var - before.var) for before, after in moves}
    quotes: dict[str, str] = {}
    for key in sorted(showing.outcomes, key=lambda key: -moved.get(key, 0)) * _QUOTES:
        latest = next((one.arguments for one in reversed(showing.outcomes[key]) if one.arguments), ())
        if unused := {shortened(text, _QUOTE_CHARACTERS) for text in latest} - set(quotes):
            quotes[max(sorted(unused), key=len)] = shortened(showing.names[key])
    if quotes:
        yield Screen(
            "arguments",
            Phrase("Their arguments"),
            Phrase("This is what the experts argued, on the risks that moved most."),
            Phrase("In their own words, and without their names."),
            quotes=[(name, text) for text, name in quotes.items()][:_QUOTES],
        )


def tail_screens(result: CapitalResult) -> Iterator[Screen]:
    """None unless a panel has judged some risk's largest losses."""
    model = result.model
    if not model.has_tail:
        return
    steps = zip(cell_names(model), model.cells, what_if.bridge(result).steps, strict=True)
    moved = sorted(((name, cell, step.tail) for name, cell, step in steps if step.tail), key=lambda one: -abs(one[2]))
    added, moved = sum(tail for _, _, tail in moved), [one for one in moved if one[1].key not in model.withheld]
    if not moved:
        return
    name, cell, _ = moved[0]
    years, loss = _rarest(cell)
    headline = Phrase(
        "{risk}: the panel's answers give a loss above {loss} once in {years} years.",
        risk=shortened(name),
        loss=round_money(loss, model.currency),
        years=number(years),
    )
    past = historical_years(cell, loss)
    said = Phrase("History says once in {years} years.", years=number(float(f"{min(past, 1e6):.2g}")))
    if past >= 1e6:
        said = (
            Phrase("There is no history of it.") if cell.judgement_only else Phrase("History all but rules that out.")
        )
    amount = round_money(abs(added), model.currency)
    yield Screen(
        "tail",
        Phrase("The largest losses"),
        headline,
        sentences(
            said,
            Phrase("The panel's view of the largest losses adds {amount} to the risks' capital.", amount=amount)
            if added > 0
            else Phrase("The panel's view of the largest losses takes {amount} off the risks' capital.", amount=amount),
        ),
        Bars(
            Phrase("The single loss that is exceeded that rarely"),
            model.currency,
            [bar for name, cell, _ in moved[: ROWS // 2] for bar in _rarest_bars(name, cell)],
        ),
        tail_table(model),
        Phrase("Appendix: the largest losses"),
    )


def _rarest(cell: Cell) -> ReturnLoss:
    assert cell.judgement
    return cell.judgement.tail[-1]


def _rarest_bars(name: str, cell: Cell) -> list[Bar]:
    years, loss = _rarest(cell)
    past, risk = return_loss(cell.recorded_severity, cell.frequency.rate.yearly, years), shortened(name)
    period = number(years)
    return [
        Bar(Phrase("{risk}: history, 1 in {years}", risk=risk, years=period), past, round_money(past), HISTORY),
        Bar(Phrase("{risk}: experts, 1 in {years}", risk=risk, years=period), loss, round_money(loss), EXPERTS),
    ]
