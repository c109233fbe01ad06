"""The [[cell]] tables of a model file, read and written."""

import math
from dataclasses import replace
from typing import Any

from elicitation.capital.model.blend import recorded_with
from elicitation.capital.model.cells import Cell, Judgement, Observed, Opinion
from elicitation.capital.model.file_keys import (
    RECIPE_NEEDS_LAWS,
    CellSection,
    EstimateSection,
    ExpertSection,
    RecipeSection,
)
from elicitation.capital.model.loss_files import ModelHistory
from elicitation.distributions import FREQUENCIES, SEVERITIES, Frequency, Poisson
from elicitation.distributions.frequency import require_bearable
from elicitation.distributions.registry import read_law, read_laws, read_number, severity_table
from elicitation.errors import InputError, naming
from elicitation.fitting.recipe import Recipe
from elicitation.language import Message, joined, sentences
from elicitation.panel.estimate import Estimate
from elicitation.panel.scenario import Scenario
from elicitation.panel.tail import ReturnLoss, Tail, checked_periods, require_sound
from elicitation.panel.typical import NO_TYPICAL_YEAR, fewest_events, mean_from_typical_loss, mean_from_typical_year
from elicitation.taxonomy import CellKey, category_name, line_name, scenario_key, scenario_label
from elicitation.units import Period, Rate


def read_cell(
    section: CellSection, history: ModelHistory | None, largest_loss: float | None, warnings: list[str]
) -> Cell:
    """The cell that a table describes, within the firm's largest loss. A fit to `history` adds to `warnings`."""
    key = CellKey(category_name(section.category), line_name(section.business_line))
    period = section.period or (history.section.period if history else Period.YEAR)
    if told := section.scenario:
        with naming("scenario"):
            scenario = Scenario(told.once_in_years, told.typical, told.severe)
        return Cell.without_history(
            key._replace(scenario=scenario_key(told.name)), period, scenario.sigma, told.cap, scenario.estimate(period)
        ).within(largest_loss)
    caps = [section.expert.cap if section.expert else None]
    if judged := section.judgement_only:
        cell = Cell.without_history(
            key._replace(scenario=scenario_key(judged.scenario)), period, judged.sigma, None, None
        )
        caps.append(judged.cap)
    else:
        cell = _historical_cell(key, section, period, history, warnings)
        require_bearable(cell.all_events.rate)
    if section.observed:
        given = section.observed.model_dump(exclude_none=True)
        cell = replace(cell, observed=replace(cell.observed, **given) if cell.observed else Observed(**given))
    if section.posterior:
        cell = replace(cell, posterior=read_laws("posterior", section.posterior))
    cell = replace(cell, adopted_cap=min(filter(None, caps), default=None)).within(largest_loss)
    with naming("expert"):
        judgement = _read_judgement(section.expert, cell)
    return replace(cell, judgement=judgement)


def _read_judgement(expert: ExpertSection | None, cell: Cell) -> Judgement | None:
    if expert is None or expert.frequency is None:
        return None
    first, second = (
        next(weight for weight in (own, expert.weight, float(cell.judgement_only)) if weight is not None)
        for own in (expert.frequency_weight, expert.severity_weight)
    )
    estimate = _read_estimate(expert, cell)
    with naming("answers"):
        answers = tuple(
            Opinion(own := _read_estimate(one, cell), one.weight, one.sigma, _read_tail(one, own, cell))
            for one in expert.answers
        )
    return Judgement(estimate, first, second, expert.sigma, answers, _read_tail(expert, estimate, cell) or ())


def _read_estimate(section: EstimateSection, cell: Cell) -> Estimate:
    rate = Rate(section.frequency or 0.0, cell.frequency.period)
    annual = section.mean_annual_loss or section.typical_year or section.typical_loss or 0.0
    if rate.events and section.mean_annual_loss is None:
        require_bearable(rate)
        recorded = recorded_with(cell, section.sigma)
        if section.typical_year is not None and rate.yearly <= fewest_events(recorded):
            raise InputError(sentences(NO_TYPICAL_YEAR, Message("typical-loss-key", "Its key is typical_loss.")))
        mean_from = mean_from_typical_loss if section.typical_year is None else mean_from_typical_year
        annual = mean_from(recorded, rate.yearly, annual)
    return Estimate(rate, annual)


def _read_tail(section: EstimateSection, estimate: Estimate, cell: Cell) -> Tail | None:
    if section.return_periods is None:
        return None
    with naming("return_periods"):
        checked_periods([one.years for one in section.return_periods])
        tail = tuple(sorted(ReturnLoss(one.years, one.loss) for one in section.return_periods))
        require_sound(tail, estimate.frequency.yearly, cell.threshold, cell.lowest_cap)
    return tail


def _historical_cell(
    key: CellKey, section: CellSection, period: Period, history: ModelHistory | None, warnings: list[str]
) -> Cell:
    """A law given without parameters, or not at all, is fitted."""
    sizes = dict(section.severity or {})
    cap = read_number("severity.cap", sizes.pop("cap")) if "cap" in sizes else None
    counts_name, frequency = read_law(
        "frequency", section.frequency or {"law": Poisson.name}, FREQUENCIES, period=period
    )
    sizes_name, severity = read_law("severity", sizes, SEVERITIES) if sizes else (None, None)
    if frequency and severity:
        with naming("severity"):
            cell = Cell(key, frequency, severity.capped(cap), threshold=section.threshold or 0.0)
        with naming("recipe"):
            return replace(cell, recipe=_read_recipe(section.recipe, cell)) if section.recipe else cell
    if history is None:
        raise InputError(
            Message(
                "law-without-parameters",
                "{key} has no parameters. Give them, or give the model losses to fit them to.",
                key="frequency" if frequency is None else "severity",
            )
        )
    if section.recipe:
        raise InputError(RECIPE_NEEDS_LAWS)
    laws = history.fit(key, period, section.threshold, frequency or counts_name, severity or sizes_name)
    warnings += laws.warnings
    with naming("severity"):
        return Cell.fitted(laws, cap)


def _read_recipe(section: RecipeSection, cell: Cell) -> Recipe:
    recipe, settings = cell.usual_recipe, section.model_dump(exclude={"given"}, exclude_none=True)
    if "frequency" in section.given:
        recipe = replace(recipe, frequency=cell.frequency)
    if "severity" not in section.given and isinstance(recipe.severity, str):
        return recipe.amended(settings)
    if settings:
        raise InputError(
            Message(
                "given-law-has-no-method",
                "The severity is given, and not fitted. Remove {keys}.",
                keys=joined(settings),
            )
        )
    return Recipe(recipe.frequency, cell.severity.law, cell.threshold)


def cell_table(cell: Cell) -> dict[str, Any]:
    """The table that `read_cell` reads back as the same cell, with no need of its losses."""
    table: dict[str, Any] = {"category": cell.key.category}
    if cell.key.business_line:
        table["business_line"] = cell.key.business_line
    table["period"] = cell.frequency.period.value
    if cell.judgement_only:
        table["judgement_only"] = {
            "sigma": cell.severity.log_sd,
            "cap": cell.adopted_cap or cell.severity.cap,
            "scenario": scenario_label(cell.key.scenario) or None,
        }
    else:
        # A cap that a law with no mean took from the ceiling is left to the file's `largest_loss`.
        borrowed = cell.severity.cap == cell.ceiling and math.isinf(cell.severity.law.mean)
        severity = severity_table(cell.severity.law if borrowed else cell.severity)
        table |= {"frequency": _frequency_table(cell.frequency), "severity": severity}
    if cell.threshold:
        table["threshold"] = cell.threshold
    expert = _expert_table(cell.judgement, cell.frequency.period) if cell.judgement else {}
    if cell.adopted_cap and not cell.judgement_only:
        expert["cap"] = cell.adopted_cap
    if expert:
        table["expert"] = expert
    if cell.observed:
        table["observed"] = vars(cell.observed)
    if cell.recipe and not (cell.observed and cell.recipe == cell.usual_recipe):
        table["recipe"] = _recipe_table(cell.recipe, cell.usual_recipe)
    if cell.posterior:
        table["posterior"] = [severity_table(law) for law in cell.posterior]
    return table


def _estimate_table(estimate: Estimate, period: Period) -> dict[str, Any]:
    rate = estimate.frequency
    events = rate.events if rate.period == period else rate.per(period)
    return {"frequency": events, "mean_annual_loss": estimate.mean_annual_loss}


def _expert_table(judgement: Judgement, period: Period) -> dict[str, Any]:
    weights = {"weight": judgement.frequency_weight}
    if judgement.frequency_weight != judgement.severity_weight:
        weights = {"frequency_weight": judgement.frequency_weight, "severity_weight": judgement.severity_weight}
    answers = [
        _estimate_table(one.estimate, period)
        | {"weight": None if one.weight == 1 else one.weight, "sigma": one.sigma}
        | {"return_periods": None if one.tail is None else _tail_tables(one.tail)}
        for one in judgement.answers
    ]
    more = {"sigma": judgement.sigma, "return_periods": _tail_tables(judgement.tail) or None}
    return _estimate_table(judgement.estimate, period) | weights | more | {"answers": answers or None}


def _tail_tables(tail: Tail) -> list[dict[str, float]]:
    return [one._asdict() for one in tail]


def _recipe_table(recipe: Recipe, usual: Recipe) -> dict[str, Any]:
    given = [law for law in ("frequency", "severity") if not isinstance(getattr(recipe, law), str)]
    return {"given": given or None} | ({} if "severity" in given else recipe.beyond(usual))


def _frequency_table(frequency: Frequency) -> dict[str, Any]:
    return {"law": frequency.name, **frequency.parameters}
