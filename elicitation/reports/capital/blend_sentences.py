"""What the panel said about one risk, and how much it weighs beside history."""

import math

from elicitation.language import joined, sentences, tr, tr_plural
from elicitation.study.results.panel_view import PanelView
from elicitation.units import Period, money, number, percent


def panel_facts(view: PanelView, currency: str) -> str:
    """Who answered, with what weight, and what is known of the largest loss."""
    facts = [tr_plural("{count:,} expert answered.", "{count:,} experts answered.", count=view.answers)]
    if view.panel_weight is not None:
        facts.append(tr("Their validated weights average {weight}.", weight=percent(view.panel_weight, 0)))
    if view.largest_losses:
        stated = joined((money(loss, currency) for loss in view.largest_losses), "; ")
        facts.append(tr("Largest credible losses stated: {losses}.", losses=stated))
    if view.cell.cap:
        facts.append(tr("In the blend, single losses are capped at {cap}.", cap=money(view.cell.cap, currency)))
    if view.model.severity.cap:
        facts.append(tr("History's law is capped at {cap}.", cap=money(view.model.severity.cap, currency)))
    return sentences(*facts)


def why_nothing_to_weigh(view: PanelView) -> str:
    """For a risk that has no prior and posterior to show."""
    if view.estimate and not view.model.judgement:
        return tr("These answers have no validated weight yet, so there is nothing to weigh.")
    if view.model.judgement_only:
        return tr("This risk rests on judgement alone.")
    return tr("This risk rests on history alone.")


def panel_worth(amount: float, observed: float, period: Period | None = None) -> str:
    """The panel's weight as so many periods of history or, without a period, as so many losses."""
    if math.isinf(amount):
        return tr("At full weight, the panel replaces history.")
    count, worth, history = float(f"{amount:.3g}"), number(amount, 3), number(observed)
    match period:
        case Period.YEAR:
            return tr_plural(
                "The panel counts as much as {worth} year, beside history's {history}.",
                "The panel counts as much as {worth} years, beside history's {history}.",
                count=count,
                worth=worth,
                history=history,
            )
        case Period.HALF_YEAR:
            return tr_plural(
                "The panel counts as much as {worth} half-year, beside history's {history}.",
                "The panel counts as much as {worth} half-years, beside history's {history}.",
                count=count,
                worth=worth,
                history=history,
            )
        case Period.QUARTER:
            return tr_plural(
                "The panel counts as much as {worth} quarter, beside history's {history}.",
                "The panel counts as much as {worth} quarters, beside history's {history}.",
                count=count,
                worth=worth,
                history=history,
            )
        case Period.MONTH:
            return tr_plural(
                "The panel counts as much as {worth} month, beside history's {history}.",
                "The panel counts as much as {worth} months, beside history's {history}.",
                count=count,
                worth=worth,
                history=history,
            )
        case None:
            return tr_plural(
                "The panel counts as much as {worth} loss, beside history's {history}.",
                "The panel counts as much as {worth} losses, beside history's {history}.",
                count=count,
                worth=worth,
                history=history,
            )
