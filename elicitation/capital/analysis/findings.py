"""The questions that a validator would ask of a result. The pages, the command line and the pack all get them here."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.analysis.finding import Concern, Finding, Remedy
from elicitation.capital.analysis.record_findings import TAKE_TWO_PART, Raised, record_findings
from elicitation.capital.engine.measuring import rough_var
from elicitation.capital.engine.total import cell_measures, horizon_loss
from elicitation.capital.model.blend import blend
from elicitation.capital.model.cells import Cell, Extremes, Model, Opinion
from elicitation.capital.model.views import View
from elicitation.distributions import TwoPart
from elicitation.errors import InputError
from elicitation.language import Message, Plural, about, sentences
from elicitation.taxonomy import short_names
from elicitation.units import number, percent, return_period, round_money, two_digits

_FEW_LOSSES, _LARGE_SHARE, _FEWEST_CELLS = 20, 0.25, 4
_SPLIT = 5
# A rare scenario is hidden from a total whose VaR is less than this share of its typical loss.
_NEXT_TO_NOTHING = 0.02
# A smaller change of a VaR, a rate or a mean is no move.
_MOVE = 0.005


def find_findings(model: Model, capitals: Sequence[Capital]) -> tuple[Finding, ...]:
    """Every finding on a model and its capital in each view. The grave come first, then those with most at stake.

    Those about the losses themselves need the model's `records`. The others need no more than a model file holds.
    """
    historical, final = capitals[0], capitals[-1]
    found = list(record_findings(model, historical))
    broken = any(one.code is Concern.BROKEN_HISTORY for one in found)
    names = short_names(cell.key for cell in model.cells)
    for place, (cell, name) in enumerate(zip(model.cells, names, strict=True)):
        before, after = historical.cells[place], final.cells[place]
        share = after.allocation.var_share or 0.0
        found += [
            Finding(code, cell.key.name, about(name, text), remedy)
            for code, text, remedy in (
                *_below_history(model, cell, before.var, after.var, broken),
                *_cap_below_history(model, cell),
                *_thin_evidence(model, cell, share),
                *(() if after.var else _hidden_scenario(model, cell, _shared_var(model, final, place))),
                *_blend_reversed(model, cell, before.var, after.var),
                *_panel_split(model, cell),
            )
        ]
    stakes = {cell.key.name: cell.var for cell in final.cells}

    def rank(one: Finding) -> tuple[bool, bool, float, int]:
        return not one.grave, one.cell is not None, -stakes.get(one.cell or "", 0.0), list(Concern).index(one.code)

    return tuple(sorted(found, key=rank))


def _extremes_of(model: Model, cell: Cell) -> Extremes:
    """What has really happened in a cell, or 0 where nothing is known."""
    if seen := cell.observed:
        return Extremes(seen.largest_loss or 0, max(seen.worst_year or 0, seen.largest_loss or 0))
    return (model.records.elsewhere if model.records else {}).get(cell.key, Extremes(0, 0))


def _below_history(model: Model, cell: Cell, historical: float, blended: float, broken: bool) -> Iterator[Raised]:
    worst = _extremes_of(model, cell).worst_year
    if cell.judgement_only:  # it has no figure on history alone, and none at all until it is judged
        historical, blended = worst, blended if cell.judgement else worst
    if model.level < 0.99 or min(historical, blended) >= worst:
        return
    year = round_money(worst, model.currency)
    if historical >= worst:
        text = Message(
            "blend-below-history",
            "its blended VaR of {var} is below the {year} that it lost in one year. "
            "Check the experts' figures, their weight and any cap, or say why that year cannot come back.",
            var=round_money(blended, model.currency),
            year=year,
        )
        uncapped = Remedy.ROUND if cell.judgement_only else Remedy.WEIGHTS
        yield Concern.BELOW_HISTORY, text, _cap_remedy(cell) if (cell.lowest_cap or worst) < worst else uncapped
        return
    text = Message(
        "var-below-history",
        "its VaR on history alone, {var}, is below the {year} that it lost in one year.",
        var=round_money(historical, model.currency),
        year=year,
    )
    if min(cell.severity.cap or worst, cell.ceiling or worst) < _extremes_of(model, cell).largest_loss:
        remedy = Message("raise-the-cap", "Its single losses are capped below its largest.")
        yield Concern.BELOW_HISTORY, sentences(text, remedy), _cap_remedy(cell)
    elif broken:
        remedy = Message("mend-history-first", "The broken history may be the cause, so mend that first.")
        yield Concern.BELOW_HISTORY, sentences(text, remedy), Remedy.WINDOW
    elif isinstance(cell.severity.law, TwoPart):
        remedy = Message("check-largest-losses", "Check its largest losses, or set them apart as scenarios.")
        yield Concern.BELOW_HISTORY, sentences(text, remedy), Remedy.LAWS
    else:
        yield Concern.BELOW_HISTORY, sentences(text, TAKE_TWO_PART), Remedy.TWO_PART


def _cap_below_history(model: Model, cell: Cell) -> Iterator[Raised]:
    cap, largest = cell.lowest_cap, _extremes_of(model, cell).largest_loss
    if cap and cap < largest:
        text = Message(
            "cap-below-history",
            "single losses are capped at {cap}, yet it has had one of {largest}. "
            "Raise the cap, or say why that loss cannot happen again.",
            cap=round_money(cap, model.currency),
            largest=round_money(largest, model.currency),
        )
        yield Concern.CAP_BELOW_HISTORY, text, _cap_remedy(cell)


def _cap_remedy(cell: Cell) -> Remedy:
    """That of whichever cap is the lowest."""
    if cell.lowest_cap == cell.ceiling:
        return Remedy.LARGEST_LOSS
    return Remedy.ADOPTED_CAP if cell.lowest_cap == cell.adopted_cap else Remedy.LAW_CAP


def _thin_evidence(model: Model, cell: Cell, share: float) -> Iterator[Raised]:
    if (
        cell.observed
        and cell.observed.losses < _FEW_LOSSES
        and share >= _LARGE_SHARE
        and model.cells[_FEWEST_CELLS - 1 :]
    ):
        text = Plural(
            "thin-evidence",
            "it carries {share} of the capital, on {count} loss. Merge it into a risk like it, or add external losses.",
            "it carries {share} of the capital, on {count} losses. "
            "Merge it into a risk like it, or add external losses.",
            count=cell.observed.losses,
            share=percent(share, 0),
        )
        yield Concern.THIN_EVIDENCE, text, Remedy.MERGE


def _shared_var(model: Model, final: Capital, place: int) -> float:
    """The VaR of the total that a cell is part of. Under a plain sum, that is its own."""
    if place in model.taken_together:
        return final.var * sum(final.cells[i].allocation.var_share or 0.0 for i in model.taken_together)
    return final.cells[place].var if model.dependence.kind == "sum" else final.var


def _hidden_scenario(model: Model, cell: Cell, shared_var: float) -> Iterator[Raised]:
    """For a cell that is too rare to have a VaR of its own."""
    if not (cell.key.scenario and cell.judgement and (rate := cell.judgement.estimate.frequency.yearly)):
        return
    if shared_var > _NEXT_TO_NOTHING * float(blend(cell).severity.isf(0.5)):
        return
    text = Message(
        "hidden-scenario",
        "it adds nothing that counts. It happens once in {years} years, and capital is for {one_year_in_many}.",
        years=number(1 / rate, 3),
        one_year_in_many=return_period(model.level),
    )
    if model.adds_up and sum(bool(other.key.scenario) for other in model.cells) > 1:
        remedy = Message("take-scenarios-together", "Take the scenarios together.")
        yield Concern.HIDDEN_SCENARIO, sentences(text, remedy), Remedy.TOGETHER
    else:
        remedy = Message("check-scenario-rarity", "Check how rare it is, or say how it is provided for.")
        yield Concern.HIDDEN_SCENARIO, sentences(text, remedy), Remedy.SCENARIO


def _direction(before: float, after: float) -> int:
    return int(after > before * (1 + _MOVE)) - int(after < before * (1 - _MOVE))


def _blend_reversed(model: Model, cell: Cell, historical: float, blended: float) -> Iterator[Raised]:
    if cell.judgement is None or cell.judgement_only:
        return
    panel = cell.judgement.estimate
    way = _direction(cell.frequency.rate.yearly, panel.frequency.yearly)
    if not way or way != _direction(cell.mean_annual_loss, panel.mean_annual_loss):
        return
    if cell.adopted_cap and way > 0:  # a fall that the cap makes is no surprise
        _, measured, repeats = cell_measures(model, blend(replace(cell, adopted_cap=None)), View.BLENDED)
        blended = repeats * measured.var
    if _direction(historical, blended) != -way:
        return
    before, after = round_money(historical, model.currency), round_money(blended, model.currency)
    if way < 0:
        text = Message(
            "blend-reversed-up",
            "the panel expects fewer events and less loss, yet its VaR rises from {before} to {after}. "
            "Their figures make each loss larger. Ask whether they meant that, or lower their weight on size.",
            before=before,
            after=after,
        )
    else:
        text = Message(
            "blend-reversed-down",
            "the panel expects more events and more loss, yet its VaR falls from {before} to {after}. "
            "Their figures make each loss smaller. Ask whether they meant that, or lower their weight on size.",
            before=before,
            after=after,
        )
    yield Concern.BLEND_REVERSED, text, Remedy.WEIGHTS


def _panel_split(model: Model, cell: Cell) -> Iterator[Raised]:
    if not (cell.judgement and cell.judgement.answers):
        return
    low, high = _own_vars(cell, model.level)
    if high > _SPLIT * low:
        text = Message(
            "panel-split",
            "the experts' own answers give VaRs from {low} to {high}. "
            "Hold another round, and have them say why they differ.",
            low=two_digits(low, model.currency),
            high=two_digits(high, model.currency),
        )
        yield Concern.PANEL_SPLIT, text, Remedy.ROUND


@lru_cache(maxsize=2_000)
def _own_vars(cell: Cell, level: float) -> tuple[float, float]:
    """The lowest and the highest yearly VaR that one expert's answer gives at full weight."""
    assert cell.judgement
    full, found = replace(cell.judgement, frequency_weight=1.0, severity_weight=1.0), []
    for answer in _extremes([answer for answer in cell.judgement.answers if answer.weight]):
        try:
            alone = blend(replace(cell, judgement=full.of_one(answer)))
            found.append(rough_var(horizon_loss(Model(()), alone, View.BLENDED), level, 1_024))
        except InputError:  # the answer does not suit today's cap or threshold
            continue
    return min(found, default=0.0), max(found, default=0.0)


def _extremes(answers: list[Opinion]) -> list[Opinion]:
    """Those that can give the lowest or the highest VaR, which rises with both the rate and the size of a loss."""
    if len({(answer.sigma, answer.tail) for answer in answers}) > 1:
        return answers
    ordered, kept = sorted(answers, key=lambda one: (one.estimate.frequency.yearly, one.estimate.mean_single_loss)), []
    for sign in (1, -1):
        best = float("inf")
        for answer in ordered[::sign]:
            if sign * answer.estimate.mean_single_loss < best:
                best = sign * answer.estimate.mean_single_loss
                kept.append(answer)
    return list(dict.fromkeys(kept))
