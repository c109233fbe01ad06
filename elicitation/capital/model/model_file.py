"""Model files, read and written. With one, a validator recomputes a study without the app."""

import os
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import tomli_w

from elicitation import limits
from elicitation.capital.model.cells import Cell, Judgement, Model, Observed, require_level
from elicitation.capital.model.file_keys import FORMAT, CellSection, LossesSection, ModelFile
from elicitation.capital.model.loss_files import ModelHistory
from elicitation.distributions import FREQUENCIES, SEVERITIES, Frequency, Poisson
from elicitation.distributions.frequency import require_bearable
from elicitation.distributions.registry import read_law, read_number, severity_table
from elicitation.errors import InputError, naming
from elicitation.losses.encoding import decode
from elicitation.losses.reader import read_file
from elicitation.panel.estimate import Estimate
from elicitation.panel.scenario import Scenario
from elicitation.sections import validate
from elicitation.taxonomy import CellKey, category_name, line_name, scenario_key, scenario_label
from elicitation.units import Period, Rate


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a model file, and fit any cell without laws to its `losses`. Raises `InputError`, naming the key."""
    path = Path(path)
    with naming(str(path)):
        content = read_file(path)
        try:
            text = decode(content)[0]
        except InputError:
            raise InputError("This is no model file. A model file is TOML text that starts with format = 1.") from None
        return parse_model(text, path.parent)


def parse_model(text: str, folder: Path = Path()) -> Model:
    try:
        values = tomllib.loads(text.replace("\r\n", "\n").replace("\r", "\n"))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"This is not valid TOML: {error}. Correct that line.") from None
    if values.get("format") != FORMAT:
        if isinstance(values.get("format"), int) and values["format"] > FORMAT:
            raise InputError(
                f"format {values['format']} is newer than this release reads ({FORMAT}). Upgrade Elicitation."
            )
        raise InputError(f"A model file starts with the line: format = {FORMAT}. Add it, with no quotation marks.")
    file = validate(ModelFile, values)
    require_level(file.level)
    warnings: list[str] = []
    history = ModelHistory.read(file.losses, folder, file.currency, warnings) if file.losses else None
    sections = file.cell or (_every_cell(file.losses, history, warnings) if file.losses and history else [])
    if not 0 < len(sections) <= limits.CELLS:
        raise InputError(
            f"A model has 1 to {limits.CELLS} cells, not {len(sections)}. Give [[cell]] tables, or losses."
        )
    cells = []
    for position, section in enumerate(sections, 1):
        with naming(f"cell {position} ({section.category})"):
            cells.append(_cell(section, history, warnings))
    for key, copies in Counter(cell.key for cell in cells).items():
        if copies > 1:
            raise InputError(f'{copies} cells are "{key.name}". Give each its own category or business_line.')
    financials = file.regulatory
    if financials and history:
        financials = financials.with_history(history.losses, history.window, file.currency)
    settings = {
        name: getattr(file, name) for name in ("currency", "level", "convention", "uncertainty", "dependence", "seed")
    }
    return Model(tuple(cells), **settings, appetite=file.appetite, financials=financials, warnings=tuple(warnings))


def _every_cell(section: LossesSection, history: ModelHistory, warnings: list[str]) -> list[CellSection]:
    """Every category is one cell. Naming the business-line column splits them by line too."""
    keys = list(history.losses.cells)
    if not section.business_line and len({key.category for key in keys}) < len(keys):
        keys = list(history.losses.without_lines().cells)
        warnings.append("Each category is one cell, over all business lines. Name losses.business_line to split them.")
    return [CellSection(category=key.category, business_line=key.business_line) for key in keys]


def _cell(section: CellSection, history: ModelHistory | None, warnings: list[str]) -> Cell:
    key = CellKey(category_name(section.category), line_name(section.business_line))
    period = section.period or (history.section.period if history else Period.YEAR)
    expert, estimate = section.expert, None
    if expert:
        with naming("expert"):
            estimate = Estimate(Rate(expert.frequency, period), expert.mean_annual_loss)
    if told := section.scenario:
        with naming("scenario"):
            scenario = Scenario(told.once_in_years, told.typical, told.severe)
        return Cell.without_history(
            key._replace(scenario=scenario_key(told.name)), period, scenario.sigma, told.cap, scenario.estimate(period)
        )
    if judged := section.judgement_only:
        return Cell.without_history(
            key._replace(scenario=scenario_key(judged.scenario)), period, judged.sigma, judged.cap, estimate
        )
    cell = _historical_cell(key, section, period, history, warnings)
    require_bearable(cell.all_events.rate)
    if section.observed:
        cell = replace(cell, observed=Observed(**section.observed.model_dump()))
    if expert and estimate:
        first, second = (
            expert.weight if own is None else own for own in (expert.frequency_weight, expert.severity_weight)
        )
        cell = replace(cell, judgement=Judgement(estimate, first or 0.0, second or 0.0, expert.sigma))
    return cell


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
    observed, threshold = None, section.threshold or 0.0
    if frequency is None or severity is None:
        if history is None:
            unfitted = "frequency" if frequency is None else "severity"
            raise InputError(f"{unfitted} has no parameters. Give them, or give the model losses to fit them to.")
        threshold = history.section.threshold if section.threshold is None else threshold
        fit = history.fit_counts(key, period, threshold)
        if frequency is None and counts_name in fit.failures:
            raise InputError(
                f"{counts_name} was not fitted. {fit.failures[counts_name]} Give it a law, or merge the cell."
            )
        frequency = frequency or fit.frequency[counts_name].law
        severity = severity or history.fit_severity(fit, sizes_name, warnings)
        observed = Observed(history.window.periods(period), fit.count, fit.observed_annual_loss) if fit.count else None
    with naming("severity"):
        return Cell(key, frequency, severity.capped(cap), observed=observed, threshold=threshold)


def dump_model(model: Model) -> str:
    """TOML that `parse_model` reads back as the same model, to the last digit."""
    settings = {
        "format": FORMAT,
        "currency": model.currency,
        "level": model.level,
        "convention": model.convention,
        "uncertainty": model.uncertainty,
        "dependence": model.dependence.model_dump(exclude_none=True),
        "seed": model.seed,
    }
    parts = [_lines(settings)]
    for name, section in (("appetite", model.appetite), ("regulatory", model.financials)):
        if section:
            parts.append(f"[{name}]\n" + _lines(section.model_dump(exclude_none=True)))
    return "\n".join([*parts, *("[[cell]]\n" + _lines(_cell_table(cell)) for cell in model.cells)])


def _cell_table(cell: Cell) -> dict[str, Any]:
    table: dict[str, Any] = {"category": cell.key.category}
    if cell.key.business_line:
        table["business_line"] = cell.key.business_line
    table["period"] = cell.frequency.period.value
    if cell.judgement_only:
        table["judgement_only"] = {
            "sigma": cell.severity.log_sd,
            "cap": cell.severity.cap,
            "scenario": scenario_label(cell.key.scenario) or None,
        }
    else:
        table |= {"frequency": _frequency_table(cell.frequency), "severity": severity_table(cell.severity)}
    if cell.threshold:
        table["threshold"] = cell.threshold
    if judgement := cell.judgement:
        weights = {"weight": judgement.frequency_weight}
        if judgement.frequency_weight != judgement.severity_weight:
            weights = {"frequency_weight": judgement.frequency_weight, "severity_weight": judgement.severity_weight}
        frequency = judgement.estimate.frequency
        events = frequency.events if frequency.period == cell.frequency.period else frequency.per(cell.frequency.period)
        table["expert"] = {
            "frequency": events,
            "mean_annual_loss": judgement.estimate.mean_annual_loss,
            **weights,
            "sigma": judgement.sigma,
        }
    return table | ({"observed": vars(cell.observed)} if cell.observed else {})


def _frequency_table(frequency: Frequency) -> dict[str, Any]:
    return {"law": frequency.name, **frequency.parameters}


def _lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{_pair(key, value)}\n" for key, value in table.items())


def _pair(key: str, value: Any) -> str:
    return tomli_w.dumps({key: 0}).removesuffix("0\n") + _inline(value)


def _inline(value: Any) -> str:
    """One line for each law, as people write these files. The TOML writer quotes every text and number."""
    if isinstance(value, Mapping):
        pairs = ", ".join(_pair(key, item) for key, item in value.items() if item is not None)
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"x": float(value) if isinstance(value, float) else value})[4:-1]
