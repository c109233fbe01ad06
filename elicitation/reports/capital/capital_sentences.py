"""What a result means, and what each analysis of it found, in the reader's language."""

from collections.abc import Sequence
from typing import Literal

from elicitation.capital.analysis.cascade import AppetiteUse
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.what_if import Bridge
from elicitation.capital.engine.measuring import Measures
from elicitation.capital.model.cells import Model
from elicitation.capital.model.dependence import Dependence
from elicitation.language import Phrase, Plural, sentences, tr
from elicitation.reports.capital.capital_tables import cell_names, change
from elicitation.reports.capital.interval_views import blind_spot, interval_sentence
from elicitation.study.results.blending import Influence
from elicitation.units import error_percent, level_percent, number, percent, return_period, round_money

# A smaller change would be printed as 0.0%.
_NO_CHANGE = 0.0005


def judges(model: Model) -> Literal["scenarios", "experts"]:
    """A code for whose judgement is in the blend. A scenario counts as it was told, even in a study with no expert."""
    return "scenarios" if all(cell.key.scenario for cell in model.cells if cell.is_judged) else "experts"


def meaning(result: CapitalResult) -> str:
    """What the capital figure says, for someone who does not know VaR."""
    model = result.model
    capital = round_money(result.final.var, model.currency)
    if model.convention == "annual":
        return Phrase(
            "Operational losses should exceed {capital} in no more than {one_year_in_many}.",
            capital=capital,
            one_year_in_many=return_period(model.level),
        )
    return Phrase(
        "Each period's {level} VaR, added over the year, comes to {capital}.",
        level=level_percent(model.level),
        capital=capital,
    )


def caps_sentence(model: Model) -> str:
    """The caps that hold the figure down. It is empty if there is none."""
    adopted = sum(bool(cell.adopted_cap) and not cell.judgement_only for cell in model.cells)
    return sentences(
        Plural(
            "caps-adopted",
            "The blend includes {count:,} adopted cap on single losses.",
            "The blend includes {count:,} adopted caps on single losses.",
            count=adopted,
        )
        if adopted
        else None,
        Phrase("No single loss is taken to exceed {largest}.", largest=round_money(model.largest_loss, model.currency))
        if model.largest_loss
        else None,
    )


def headline(result: CapitalResult) -> str:
    """What the capital figure says, how sure it is, how judgement moved it, and any caps that it rests on."""
    return sentences(_story(result), caps_sentence(result.model))


def _story(result: CapitalResult) -> str:
    if result.blended is None:
        return sentences(meaning(result), interval_sentence(result), tr("This rests on the loss history alone."))
    moved, new = change(result.historical.var, result.blended.var), result.judgement_only_share
    if moved is None:
        return sentences(meaning(result), interval_sentence(result), tr("History alone gives no capital."))
    unseen = None
    if new and not blind_spot(result):
        unseen = tr("Risks with no history account for {share} of it.", share=percent(new, 0))
    return sentences(meaning(result), interval_sentence(result), unseen, _move(result, moved))


def _move(result: CapitalResult, moved: float) -> str:
    share, history = percent(abs(moved)), round_money(result.historical.var, result.model.currency)
    if judges(result.model) == "scenarios":
        if abs(moved) < _NO_CHANGE:
            return tr("The scenarios leave the figure where history puts it.")
        if moved > 0:
            return tr(
                "The scenarios raise it by {share}, from {history} on history alone.", share=share, history=history
            )
        return tr("The scenarios lower it by {share}, from {history} on history alone.", share=share, history=history)
    if abs(moved) < _NO_CHANGE:
        return tr("The experts leave the figure where history puts it.")
    if moved > 0:
        return tr("The experts raise it by {share}, from {history} on history alone.", share=share, history=history)
    return tr("The experts lower it by {share}, from {history} on history alone.", share=share, history=history)


def against_history(result: CapitalResult) -> str | None:
    """The blend's change, to stand under the capital figure. None where there is nothing to compare."""
    moved = change(result.historical.var, result.final.var) if result.blended else None
    return None if moved is None else tr("{change} against history", change=percent(moved, signed=True))


def bridge_sentence(bridge: Bridge, model: Model) -> str:
    """Which risk moved capital most, and why."""
    risk, step = max(zip(cell_names(model), bridge.steps, strict=True), key=lambda named: abs(named[1].change))
    if model.taken_together and abs(bridge.diversification) > abs(step.change):
        added = bridge.diversification + sum(bridge.steps[place].change for place in model.taken_together)
        return Phrase("The scenarios, taken together, add {amount}.", amount=round_money(added, model.currency))
    if abs(step.change) <= 1e-4 * bridge.historical:
        if judges(model) == "scenarios":
            return Phrase("The scenarios move no risk's capital.")
        return Phrase("The experts move no risk's capital.")
    amount = round_money(abs(step.change), model.currency)
    if next(cell.judgement_only for cell in model.cells if cell.key == step.key):
        return Phrase("The largest move is {risk}, which has no history and adds {amount}.", risk=risk, amount=amount)
    if step.main_cause == "tail":
        if step.change > 0:
            return Phrase(
                "The largest move is in {risk}, which adds {amount}, mainly through its largest losses.",
                risk=risk,
                amount=amount,
            )
        return Phrase(
            "The largest move is in {risk}, which takes off {amount}, mainly through its largest losses.",
            risk=risk,
            amount=amount,
        )
    if step.change > 0 and step.main_cause == "frequency":
        return Phrase(
            "The largest move is in {risk}, which adds {amount}, mainly through the frequency of its losses.",
            risk=risk,
            amount=amount,
        )
    if step.change > 0:
        return Phrase(
            "The largest move is in {risk}, which adds {amount}, mainly through the size of its losses.",
            risk=risk,
            amount=amount,
        )
    if step.main_cause == "frequency":
        return Phrase(
            "The largest move is in {risk}, which takes off {amount}, mainly through the frequency of its losses.",
            risk=risk,
            amount=amount,
        )
    return Phrase(
        "The largest move is in {risk}, which takes off {amount}, mainly through the size of its losses.",
        risk=risk,
        amount=amount,
    )


def weight_sentence(result: CapitalResult, weight: float, var: float) -> str:
    """`var` is what capital would be if the experts had this weight."""
    moved, share, capital = change(result.final.var, var), percent(weight, 0), round_money(var, result.model.currency)
    if moved and abs(moved) > _NO_CHANGE:
        return tr(
            "With a weight of {weight}, capital would be {capital}, {change} against the study's result.",
            weight=share,
            capital=capital,
            change=percent(moved, signed=True),
        )
    return tr("With a weight of {weight}, capital would be {capital}.", weight=share, capital=capital)


def exceedance_sentence(result: CapitalResult) -> str:
    """An average year beside a year at the VaR."""
    final, currency = result.final, result.model.currency
    years, var = number(1 / (1 - result.model.level)), round_money(final.var, currency)
    mean = result.shown_expected_loss(final)
    if final.unexpected_loss is None:
        bad = tr("One year in {years} costs over {var}.", years=years, var=var)
    else:
        more = round_money(max(final.var - mean, 0), currency)
        bad = tr("One year in {years} costs over {var}, which is {more} more.", years=years, var=var, more=more)
    return sentences(tr("The expected loss is {amount} a year.", amount=round_money(mean, currency)), bad)


def diversification_sentence(totals: Sequence[tuple[Dependence, Measures]], currency: str) -> str:
    """The two ends of `what_if.totals_by_dependence`."""
    by_kind = {dependence.kind: round_money(total.var, currency) for dependence, total in totals}
    return tr(
        "If all risks had their worst year together, capital would be {added}. "
        "If they were independent, it would be {independent}.",
        added=by_kind["sum"],
        independent=by_kind["independent"],
    )


def influence_sentence(influences: Sequence[Influence], currency: str) -> str:
    most = max(abs(one.change) for one in influences)
    return tr("No single expert moves capital by more than {amount}.", amount=round_money(most, currency))


def accuracy_sentence(result: CapitalResult) -> str:
    return tr(
        "Every VaR of this result is computed to within {error} of the model's own. "
        "That says nothing of how right the model is: the interval does.",
        error=error_percent(result.final.largest_error),
    )


def appetite_sentence(use: AppetiteUse, model: Model) -> str:
    used = Phrase(
        "Capital uses {share} of the appetite of {appetite}.",
        share=percent(use.total.use, 0),
        appetite=round_money(use.total.limit, model.currency),
    )
    if not use.breaches:
        return sentences(used, Phrase("Nothing is in breach."))
    return sentences(
        used,
        Plural("appetite-breaches", "There is {count:,} breach.", "There are {count:,} breaches.", count=use.breaches),
    )


def regulatory_sentence(result: CapitalResult) -> str:
    capital = round_money(result.final.var, result.model.currency)
    return tr("This model gives {capital}. The supervisors' formulas stand beside it.", capital=capital)
