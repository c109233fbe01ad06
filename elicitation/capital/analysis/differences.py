"""What is different in a risk, or in the method, between two models, in words."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from elicitation.capital.model.cells import Cell, Judgement, Model
from elicitation.distributions.registry import severity_table
from elicitation.language import Message, Phrase, joined
from elicitation.units import level_percent, money, number, percent, round_money

_NONE = Message("difference-none", "none")


class Difference(NamedTuple):
    """`kind` is its code in JSON."""

    kind: str
    text: str

    def to_dict(self) -> dict[str, str]:
        return {"code": self.kind, "text": self.text}


def same(old: Any, new: Any) -> bool:
    """Equal but for rounding, however deep. A stored model was fitted on another day, perhaps on another machine."""
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=1e-6)
    if isinstance(old, dict) and isinstance(new, dict):
        return old.keys() == new.keys() and all(same(old[key], new[key]) for key in old)
    if isinstance(old, list | tuple) and isinstance(new, list | tuple):
        return len(old) == len(new) and all(map(same, old, new))
    return bool(old == new)


def amounts(old: float | None, new: float | None, currency: str) -> tuple[str, str]:
    """In round figures, unless those would read the same."""
    shown = money if old and new and round_money(old) == round_money(new) else round_money
    return shown(old, currency) if old else _NONE, shown(new, currency) if new else _NONE


def history_differences(old: Cell, new: Cell, currency: str) -> Iterator[Difference]:
    """In its losses and its laws, which tell nothing of what the panel said."""
    if old.judgement_only != new.judgement_only:
        said = Phrase("It now rests on judgement alone.") if new.judgement_only else Phrase("It now rests on losses.")
        yield Difference("basis", said)
    if old.judgement_only or new.judgement_only:
        return
    losses = [Difference("losses", text) for text in _losses(old, new, currency)]
    yield from losses
    laws = [Difference("law", text) for text in _laws(old, new)]
    yield from laws
    if not (losses or laws or same(_parameters(old), _parameters(new))):
        yield Difference("law", Phrase("The same laws have other parameters."))
    if not same(old.severity.cap, new.severity.cap):
        before, after = amounts(old.severity.cap, new.severity.cap, currency)
        yield Difference("cap", Phrase("The cap of its law: from {before} to {after}.", before=before, after=after))


def _losses(old: Cell, new: Cell, currency: str) -> Iterator[str]:
    if not same(old.threshold, new.threshold):
        before, after = amounts(old.threshold, new.threshold, currency)
        yield Phrase("Collection threshold: from {before} to {after}.", before=before, after=after)
    if not ((then := old.observed) and (now := new.observed)):
        return
    if then.losses != now.losses:
        yield Phrase("Losses counted: from {before:,} to {after:,}.", before=then.losses, after=now.losses)
    years = [seen.periods / cell.frequency.period.per_year for seen, cell in ((then, old), (now, new))]
    if not same(*years):
        yield Phrase("Years of history: from {before} to {after}.", before=number(years[0]), after=number(years[1]))
    costs = then.mean_annual_loss, now.mean_annual_loss
    if all(costs) and not same(*costs):
        before, after = amounts(*costs, currency)
        yield Phrase("Its losses a year: from {before} to {after}.", before=before, after=after)


def _laws(old: Cell, new: Cell) -> Iterator[str]:
    if old.frequency.name != new.frequency.name:
        yield Phrase("Law of counts: from {before} to {after}.", before=old.frequency.title, after=new.frequency.title)
    then, now = old.severity.law, new.severity.law
    if then.name != now.name:
        yield Phrase("Law of sizes: from {before} to {after}.", before=then.title, after=now.title)
    if old.recipe and new.recipe and old.recipe.method != new.recipe.method:
        yield Phrase("Fitted by {after}, in place of {before}.", before=old.recipe.method, after=new.recipe.method)


def _parameters(cell: Cell) -> list[Any]:
    return [cell.frequency.parameters, severity_table(cell.severity.law)]


def panel_differences(old: Cell, new: Cell, currency: str) -> Iterator[Difference]:
    """In the panel's judgement, its weight and an adopted cap, which may give a small panel's answers away."""
    then, now = old.judgement, new.judgement
    if then and now:
        yield from (Difference("judgement", text) for text in _judgement(then, now, currency))
        if not same(_weights(then), _weights(now)):
            said = Phrase("The panel's weight: from {before} to {after}.", before=_weight(then), after=_weight(now))
            yield Difference("weight", said)
    elif now:
        said = Phrase(
            "The panel's judgement now counts, with a weight of {weight}: {rate}, costing {loss} a year.",
            weight=_weight(now),
            rate=now.estimate.frequency,
            loss=round_money(now.estimate.mean_annual_loss, currency),
        )
        yield Difference("judgement", said)
    elif then:
        yield Difference("judgement", Phrase("The panel's judgement no longer counts."))
    if old.judgement_only and new.judgement_only and not same(old.severity.log_sd, new.severity.log_sd):
        before, after = number(old.severity.log_sd), number(new.severity.log_sd)
        yield Difference(
            "judgement", Phrase("The spread of its losses (σ): from {before} to {after}.", before=before, after=after)
        )
    if not same(old.adopted_cap, new.adopted_cap):
        before, after = amounts(old.adopted_cap, new.adopted_cap, currency)
        yield Difference("cap", Phrase("Cap on a single loss: from {before} to {after}.", before=before, after=after))


def _judgement(then: Judgement, now: Judgement, currency: str) -> Iterator[str]:
    rates = then.estimate.frequency.yearly, now.estimate.frequency.yearly
    if not same(*rates):
        yield Phrase(
            "The panel's events a year: from {before} to {after}.", before=number(rates[0]), after=number(rates[1])
        )
    costs = then.estimate.mean_annual_loss, now.estimate.mean_annual_loss
    if not same(*costs):
        before, after = amounts(*costs, currency)
        yield Phrase("The panel's loss in an average year: from {before} to {after}.", before=before, after=after)
    if not same(then.tail, now.tail):
        yield Phrase("The panel's rare losses have changed.")
    if not same(then.sigma, now.sigma):
        yield Phrase("The panel's spread of losses has changed.")


def _weights(judgement: Judgement) -> tuple[float, float]:
    return judgement.frequency_weight, judgement.severity_weight


def _weight(judgement: Judgement) -> str:
    counts, sizes = map(percent, _weights(judgement))
    return counts if counts == sizes else Phrase("{counts} on counts and {sizes} on sizes", counts=counts, sizes=sizes)


def method_differences(old: Model, new: Model) -> Iterator[Difference]:
    """In what bears on every risk, or on how they add up."""
    if old.currency != new.currency:
        yield Difference(
            "currency", Phrase("Currency: from {before} to {after}.", before=old.currency, after=new.currency)
        )
    if old.level != new.level:
        before, after = level_percent(old.level), level_percent(new.level)
        yield Difference("level", Phrase("Level: from {before} to {after}.", before=before, after=after))
    if not same(old.largest_loss, new.largest_loss):
        before, after = amounts(old.largest_loss, new.largest_loss, new.currency)
        yield Difference(
            "largest-loss",
            Phrase("The firm's largest possible loss: from {before} to {after}.", before=before, after=after),
        )
    settings = {
        Phrase("summed periods"): old.convention != new.convention,
        Phrase("parameter uncertainty"): old.uncertainty != new.uncertainty,
        Phrase("how the risks go together"): old.dependence != new.dependence,
        Phrase("whether scenarios are taken together"): old.scenarios != new.scenarios,
        Phrase("the seed"): old.seed != new.seed,
    }
    if changed := [name for name, differs in settings.items() if differs]:
        yield Difference(
            "method", Phrase("Other choices of method have changed: {settings}.", settings=joined(changed))
        )
