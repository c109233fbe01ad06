"""Model files, read and written. With one, a validator recomputes a study without the app."""

import math
import os
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

import tomli_w

from elicitation import limits
from elicitation.capital.model import Cell, Judgement, Model, Observed, require_level
from elicitation.capital.model_schema import FORMAT, CellSection, LossesSection, ModelFile
from elicitation.capital.schema import keyword, validate
from elicitation.distributions import (
    FITTABLE,
    FREQUENCIES,
    SEVERITIES,
    Frequency,
    Lognormal,
    Poisson,
    Severity,
    with_cap,
)
from elicitation.distributions.frequency import require_bearable
from elicitation.errors import InputError, naming
from elicitation.fitting.cells import fit_cell
from elicitation.losses.encoding import decode
from elicitation.losses.history import Losses
from elicitation.losses.quality import window_warnings
from elicitation.losses.reader import read_file, read_loss_file
from elicitation.losses.window import Window, choose_window
from elicitation.panel.estimate import Estimate
from elicitation.taxonomy import CellKey, category_name, line_name
from elicitation.units import Period, Rate


@dataclass(frozen=True)
class _History:
    losses: Losses
    window: Window
    period: Period

    def of(self, key: CellKey) -> Losses:
        """A cell without a business line takes its category's losses in every line."""
        by_line = key.business_line and any(other.business_line for other in self.losses.cells)
        cells = self.losses.cells if by_line else self.losses.without_lines().cells
        wanted = (key if by_line else CellKey(key.category)).name.casefold()
        for other, losses in cells.items():
            if other.name.casefold() == wanted:
                return losses
        known = "; ".join(other.name for other in list(cells)[:12])
        raise InputError(f"The loss file has no losses for it. Give it laws, or name one of: {known}.")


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
    history = _read_history(file.losses, folder, file.currency, warnings) if file.losses else None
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


def _read_history(section: LossesSection, folder: Path, currency: str, warnings: list[str]) -> _History:
    options = section.model_copy(update={"currency": section.currency or currency or None})
    file = read_loss_file(folder / section.file.replace("\\", "/"), options)
    losses = file.losses.pooled() if section.pooled else file.losses
    window = choose_window(losses.span, section.period, section.start, section.end)
    if window is None:
        raise InputError("The losses have no dates. Give losses.start and losses.end, to say what time they cover.")
    warnings += file.warnings + window_warnings(losses, window, section.period)
    return _History(losses, window, section.period)


def _every_cell(section: LossesSection, history: _History, warnings: list[str]) -> list[CellSection]:
    """Every category is one cell. Naming the business-line column splits them by line too."""
    keys = list(history.losses.cells)
    if not section.business_line and len({key.category for key in keys}) < len(keys):
        keys = list(history.losses.without_lines().cells)
        warnings.append("Each category is one cell, over all business lines. Name losses.business_line to split them.")
    return [CellSection(category=key.category, business_line=key.business_line) for key in keys]


def _cell(section: CellSection, history: _History | None, warnings: list[str]) -> Cell:
    key = CellKey(category_name(section.category), line_name(section.business_line))
    period = section.period or (history.period if history else Period.YEAR)
    expert, estimate = section.expert, None
    if expert:
        with naming("expert"):
            estimate = Estimate(Rate(expert.frequency, period), expert.mean_annual_loss)
    if section.judgement_only:
        return Cell.without_history(key, period, section.judgement_only.sigma, section.judgement_only.cap, estimate)
    cell = _historical_cell(key, section, period, history, warnings)
    require_bearable(cell.frequency.rate)
    if section.observed:
        cell = replace(cell, observed=Observed(**section.observed.model_dump()))
    if expert and estimate:
        weights = (expert.weight if own is None else own for own in (expert.frequency_weight, expert.severity_weight))
        cell = replace(cell, judgement=Judgement(estimate, *(weight or 0.0 for weight in weights)))
    return cell


def _historical_cell(
    key: CellKey, section: CellSection, period: Period, history: _History | None, warnings: list[str]
) -> Cell:
    """A law given without parameters, or not at all, is fitted."""
    sizes = dict(section.severity or {"law": Lognormal.name})
    cap = _number("severity.cap", sizes.pop("cap")) if "cap" in sizes else None
    frequency_name, frequency = _law(
        "frequency", section.frequency or {"law": Poisson.name}, FREQUENCIES, period=period
    )
    severity_name, severity = _law("severity", sizes, SEVERITIES)
    observed = None
    if frequency is None or severity is None:
        unfitted = "frequency" if frequency is None else "severity"
        if history is None:
            raise InputError(f"{unfitted} has no parameters. Give them, or give the model losses to fit them to.")
        if severity is None and severity_name not in FITTABLE:
            raise InputError(
                f"severity: give the parameters of {severity_name}; only {', '.join(FITTABLE)} can be fitted."
            )
        fit = fit_cell(
            key, history.of(key), history.window, period, [] if severity else [severity_name], [frequency_name]
        )
        for name in [severity_name] + ([] if frequency else [frequency_name]):
            if name in fit.failures:
                raise InputError(f"{name} was not fitted. {fit.failures[name]} Give it a law, or merge the cell.")
        warnings += [] if severity else fit.warnings(severity="")
        frequency, severity = (
            frequency or fit.frequency[frequency_name].law,
            severity or fit.severity[severity_name].law,
        )
        observed = Observed(history.window.periods(period), fit.count, fit.observed_annual_loss) if fit.count else None
    with naming("severity"):
        return Cell(key, frequency, with_cap(severity, cap), observed=observed)


def _law(key: str, table: Mapping[str, Any], registry: Mapping[str, Any], **fixed: Any) -> tuple[str, Any]:
    """The law's name, and the law itself unless it is left to be fitted."""
    spelt = str(keyword(table.get("law", ""))).replace("-", "")
    name = next((name for name in registry if name.replace("-", "") == spelt), None)
    if name is None:
        raise InputError(f'{key}.law is "{table.get("law", "")}", and must be one of: {", ".join(registry)}.')
    kinds = {field.name: field.type for field in fields(registry[name]) if field.name not in fixed}
    given = {parameter: value for parameter, value in table.items() if parameter != "law"}
    if not given:
        return name, None
    for parameter in [*given, *kinds]:
        if (parameter in given) != (parameter in kinds):
            fault = ": unknown key" if parameter in given else " is missing"
            raise InputError(f"{key}.{parameter}{fault}. A {name} law takes {' and '.join(kinds)}.")
    for parameter, value in given.items():
        path = f"{key}.{parameter}"
        if kinds[parameter] is not float and not isinstance(value, list):
            raise InputError(f"{path} must be a list of numbers, such as [0.7, 0.3].")
        given[parameter] = _number(path, value) if kinds[parameter] is float else tuple(_number(path, x) for x in value)
    with naming(key):
        return name, registry[name](**given, **fixed)


def _number(path: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise InputError(f"{path} must be a number, without quotation marks, not {value!r}.")
    return float(value)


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
        table["judgement_only"] = {"sigma": cell.severity.uncapped.log_sd, "cap": cell.severity.ceiling}
    else:
        table |= {"frequency": _frequency_table(cell.frequency), "severity": severity_table(cell.severity)}
    if judgement := cell.judgement:
        weights = {"weight": judgement.frequency_weight}
        if judgement.frequency_weight != judgement.severity_weight:
            weights = {"frequency_weight": judgement.frequency_weight, "severity_weight": judgement.severity_weight}
        frequency = judgement.estimate.frequency
        events = frequency.events if frequency.period == cell.frequency.period else frequency.per(cell.frequency.period)
        table["expert"] = {"frequency": events, "mean_annual_loss": judgement.estimate.mean_annual_loss, **weights}
    return table | ({"observed": vars(cell.observed)} if cell.observed else {})


def _frequency_table(frequency: Frequency) -> dict[str, Any]:
    return {"law": frequency.name, **frequency.parameters}


def severity_table(severity: Severity) -> dict[str, Any]:
    cap = {"cap": severity.ceiling} if severity.ceiling else {}
    return {"law": severity.uncapped.name, **severity.uncapped.parameters, **cap}


def parse_severity(table: Mapping[str, Any]) -> Severity:
    """The inverse of `severity_table`."""
    law = _law("severity", {key: value for key, value in table.items() if key != "cap"}, SEVERITIES)[1]
    return with_cap(law, table.get("cap"))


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
