"""The screen on what the experts see differently, and with what weight."""

import statistics
from collections.abc import Iterator
from functools import partial

from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.model.cells import Cell
from elicitation.language import Phrase, Plural, sentences
from elicitation.panel.tail import return_loss
from elicitation.reports.capital import capital_tables as tables
from elicitation.reports.capital.capital_sentences import judges
from elicitation.reports.capital.panel_views import tail_table, views_table
from elicitation.reports.charts import Pairs, Side
from elicitation.reports.figures import BLEND, HISTORY, largest
from elicitation.reports.pack.shortening import shortened
from elicitation.reports.pack.story.screens import Passage, Point, Screen, Topic
from elicitation.study.results.dossier import Showing
from elicitation.units import number, percent, round_money, two_digits

_QUOTE_CHARACTERS = 200
# A change smaller than this shows as 0.0%, and is told as none.
_NO_CHANGE = 0.0005


def topics(showing: Showing) -> Iterator[Topic]:
    if showing.result.capital.blended:
        yield Topic("experts", Phrase("The experts' view"), partial(_experts, showing))


def _move(result: CapitalResult) -> str:
    """What judgement does to the capital that history gives."""
    before, after, currency = result.historical.var, result.final.var, result.model.currency
    moved, scenarios = tables.change(before, after), judges(result.model) == "scenarios"
    if moved is None and after:
        return Phrase("History gives no capital; all of it comes from the experts.")
    if moved is None:
        return Phrase("Neither history nor the experts call for capital.")
    capital, by, history = round_money(after, currency), percent(abs(moved)), round_money(before, currency)
    if abs(moved) < _NO_CHANGE and scenarios:
        return Phrase("The scenarios leave capital where history puts it, at {capital}.", capital=capital)
    if abs(moved) < _NO_CHANGE:
        return Phrase("The experts leave capital where history puts it, at {capital}.", capital=capital)
    if scenarios and moved > 0:
        return Phrase("The scenarios raise capital by {by}, from {history} on history alone.", by=by, history=history)
    if scenarios:
        return Phrase("The scenarios lower capital by {by}, from {history} on history alone.", by=by, history=history)
    if moved > 0:
        return Phrase("The experts raise capital by {by}, from {history} on history alone.", by=by, history=history)
    return Phrase("The experts lower capital by {by}, from {history} on history alone.", by=by, history=history)


def judgement_sentence(result: CapitalResult) -> str:
    """The same, and how much of the capital has no losses behind it."""
    if result.blended is None:
        return Phrase("Nothing yet: this figure rests on the loss history alone.")
    told = result.judgement_only_share
    if not (0.005 < told < 0.995) or judges(result.model) == "scenarios":
        return _move(result)
    share = Phrase("Scenarios and other risks with no history carry {share} of the total.", share=percent(told, 0))
    return sentences(_move(result), share)


def _view(cell: Cell, currency: str) -> str:
    """What the panel expects of one risk, against history."""
    panel, capped = cell.judgement, ""
    if cell.adopted_cap:
        capped = Phrase("Losses are capped at {cap}.", cap=round_money(cell.adopted_cap, currency))
    if panel is None:
        return capped
    rate = panel.estimate.frequency.yearly
    if cell.judgement_only:
        return (
            Phrase(
                "Once in {years} years, at {loss} on average. With no history, the experts have all the say.",
                years=number(1 / rate, 2),
                loss=two_digits(panel.estimate.mean_single_loss, currency),
            )
            if 0 < rate < 0.7
            else Phrase(
                "{loss} a year. With no history, the experts have all the say.",
                loss=two_digits(panel.estimate.mean_annual_loss, currency),
            )
        )
    said = Phrase(
        "They expect {events} events and {loss} a year; history has {past_events} and {past_loss}.",
        events=number(rate, 2),
        past_events=number(cell.frequency.rate.yearly, 2),
        loss=two_digits(panel.estimate.mean_annual_loss, currency),
        past_loss=two_digits(cell.mean_annual_loss),
    )
    tail = None
    if panel.tail:
        years, loss = panel.tail[-1]
        past = two_digits(return_loss(cell.recorded_severity, cell.frequency.rate.yearly, years))
        if past != two_digits(loss):
            tail = Phrase(
                "Once in {years} years: {loss}, against {past}.", years=number(years), loss=two_digits(loss), past=past
            )
    counts, sizes = (percent(weight, 0) for weight in (panel.frequency_weight, panel.severity_weight))
    weight = Phrase("Their weight is {weight}.", weight=counts)
    if counts != sizes:
        weight = Phrase("Their weight is {counts} on events and {sizes} on size.", counts=counts, sizes=sizes)
    return sentences(said, capped or tail, weight)


def _panel(showing: Showing) -> str:
    if not showing.experts:
        return Phrase("No expert has answered yet. Scenarios count as they were first told.")
    rounds = Plural("rounds-held", "{count:,} round", "{count:,} rounds", count=len(showing.rounds))
    answered = Plural(
        "panel-answered",
        "{count:,} expert answered in {rounds}.",
        "{count:,} experts answered in {rounds}.",
        count=showing.experts,
        rounds=rounds,
    )
    last = [found[-1].feedback for found in showing.outcomes.values()]
    if not last:
        return sentences(answered, Phrase("They are too few for their figures to be shown without giving them away."))
    if not any(one.consensus for one in last):
        return sentences(answered, Phrase("They have not come to agree."))
    agreed = Plural(
        "panel-agrees-on",
        "They agree on {agreed} of {count:,} risk, which does not show that they are right.",
        "They agree on {agreed} of {count:,} risks, which does not show that they are right.",
        count=len(last),
        agreed=sum(one.consensus for one in last),
    )
    return sentences(answered, agreed)


def _spread(showing: Showing) -> str:
    several = [found for found in showing.outcomes.values() if found[1:]]
    if not several:
        return ""
    first, last = (min(statistics.median(found[i].feedback.spread for found in several), 99) for i in (0, -1))
    return Phrase(
        "On a typical risk, the spread of the answers went from {first} to {last} of their median.",
        first=percent(first, 0),
        last=percent(last, 0),
    )


def _experts(showing: Showing) -> Screen:
    result = showing.result.capital
    model, names, quotes = result.model, tables.board_names(result.model), showing.board.quotes
    before, after = result.historical.carried, result.final.carried
    moves = [(now - then) * cell.is_judged for cell, then, now in zip(model.cells, before, after, strict=True)]
    moved = [place for place in largest(moves, len(moves)) if model.cells[place].is_judged]
    shown = moved[: 4 if quotes else 5]
    sides = (
        Side(Phrase("On history alone"), HISTORY, [before[place] for place in shown]),
        Side(Phrase("With judgement"), BLEND, [after[place] for place in shown]),
    )
    told = [place for place in moved if model.cells[place].key not in model.withheld]
    # A scenario differs from history by its nature, so one of them stands for all.
    scenarios = [place for place in told if model.cells[place].judgement_only]
    told = [place for place in told if place not in scenarios[1:]] if len(told) > len(scenarios) else told
    points = [Point(shortened(names[i]), _view(model.cells[i], model.currency)) for i in told[:3]]
    by_key = dict(zip((cell.key for cell in model.cells), names, strict=True))
    return Screen(
        _move(result),
        _panel(showing),
        Pairs(Phrase("Capital"), model.currency, [names[i] for i in shown], sides),
        passages=[Passage(Phrase("The experts, against history"), points)] if points else [],
        quotes=[
            Point(shortened(by_key.get(one.risk, one.risk.name)), shortened(one.text, _QUOTE_CHARACTERS))
            for one in quotes
        ],
        say=[
            Phrase("The chart has the risks that judgement moved most."),
            Phrase(
                "The weight is the share of the blend that the panel has. It comes from the experts' validated scores."
            ),
            _spread(showing),
        ],
        details=[views_table(model), tail_table(model)],
        appendix=[views_table(model)],
    )
