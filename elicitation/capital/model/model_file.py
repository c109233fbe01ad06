"""Model files, read and written. With one, a validator recomputes a study without the app."""

import datetime as dt
import os
import tomllib
from collections import Counter
from collections.abc import Mapping
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import tomli_w

from elicitation import limits
from elicitation.capital.basel.years import Coverage
from elicitation.capital.model.cell_tables import cell_table, read_cell
from elicitation.capital.model.cells import Cell, Model, require_level
from elicitation.capital.model.decisions import Decisions, WhatIf
from elicitation.capital.model.file_keys import FORMAT, CellSection, LossesSection, ModelFile
from elicitation.capital.model.first_rules import FIRST_RELEASE, under_first_rules
from elicitation.capital.model.loss_files import LossReader, ModelHistory, ThinCell
from elicitation.errors import InputError, naming
from elicitation.language import Message, Plural, sentences
from elicitation.losses.encoding import decode
from elicitation.losses.reader import read_file
from elicitation.nesting import parse_toml
from elicitation.pasted import unseen_in_quotes, with_plain_spaces
from elicitation.sections import validate
from elicitation.taxonomy import CellKey

# A file or a sheet may truly have a no-break space in its name. Any other name has lost its own by now.
_EXACT_NAMES = ("file", "external", "sheet")
NO_MODEL_FILE = Message(
    "model-file-withheld",
    "The model file would give away the answers on a risk that had fewer than three. "
    "A facilitator or an evaluator can download it.",
)


def load_model(path: str | os.PathLike[str]) -> Model:
    """Read a model file, and fit any cell without laws to its `losses`. Raises `InputError`, naming the key."""
    path = Path(path)
    with naming(str(path)):
        content = read_file(path)
        try:
            text = decode(content)[0]
        except InputError:
            raise InputError(
                Message(
                    "no-model-file", "This is no model file. A model file is TOML text that starts with format = 1."
                )
            ) from None
        text = _with_newlines(text)
        try:
            model = parse_model(text, path.parent)
        except InputError as error:
            if notes := unseen_in_quotes(text, error.message):
                error.args = (sentences(error.message, *notes),)
            raise
        return replace(model, warnings=(*model.warnings, *unseen_in_quotes(text)))


def _with_newlines(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def parse_model(text: str, folder: Path = Path()) -> Model:
    """The model in a model file's text. The paths of its loss files start at `folder`."""
    try:
        values = with_plain_spaces(parse_toml(_with_newlines(text)), but=_EXACT_NAMES)
    except tomllib.TOMLDecodeError as error:
        raise InputError(
            Message("invalid-toml", "This is not valid TOML: {reason}. Correct that line.", reason=error)
        ) from None
    return build_model(values, folder)


def build_model(values: Mapping[str, Any], folder: Path, reader: LossReader | None = None) -> Model:
    """The model that has these keys of a model file. A `reader` stands in for its loss file."""
    if values.get("format") != FORMAT:
        if isinstance(values.get("format"), int) and values["format"] > FORMAT:
            raise InputError(
                Message(
                    "model-format-newer",
                    "format {found} is newer than this release reads ({known}). Upgrade Elicitation.",
                    found=values["format"],
                    known=FORMAT,
                )
            )
        raise InputError(
            Message(
                "model-format-missing",
                "A model file starts with the line: format = {known}. Add it, with no quotation marks.",
                known=FORMAT,
            )
        )
    file = validate(ModelFile, values)
    require_level(file.level)
    warnings: list[str] = []
    named = [CellKey(cell.category, cell.business_line) for cell in file.cell]
    history = ModelHistory.read(file.losses, named, folder, file.currency, warnings, reader) if file.losses else None
    sections = file.cell or (_every_cell(file.losses, history, warnings) if file.losses and history else [])
    if not 0 < len(sections) <= limits.CELLS:
        raise InputError(
            Message(
                "model-cell-count",
                "A model has 1 to {most} risks, not {found}. Give [[cell]] tables, or losses.",
                most=limits.CELLS,
                found=len(sections),
            )
        )
    cells = _read_cells(sections, history, file.largest_loss, warnings)
    for key, copies in Counter(cell.key for cell in cells).items():
        if copies > 1:
            raise InputError(
                Plural(
                    "cells-alike",
                    '{count} risk is "{risk}". Give each its own category or business_line.',
                    '{count} risks are "{risk}". Give each its own category or business_line.',
                    count=copies,
                    risk=key.name,
                )
            )
    warnings += history.left_out([cell.key for cell in cells]) if history and history.fits else []
    financials, component = file.regulatory, None
    if financials and history:
        stated = history.section
        coverage = Coverage(stated.start, stated.end, read_on=dt.date.today())
        collected_from = max(stated.threshold, *(section.threshold or 0.0 for section in sections))
        financials, component = financials.with_register(history.losses, coverage, file.currency, collected_from)
    names = ("currency", "level", "convention", "uncertainty", "dependence", "seed", "scenarios", "largest_loss")
    model = Model(
        tuple(cells),
        **{name: getattr(file, name) for name in names},
        appetite=file.appetite,
        financials=financials,
        warnings=tuple(warnings),
        records=history.records if history else None,
        loss_component=component,
        decisions=_read_decisions(file, sections, [cell.key for cell in cells]),
    )
    return under_first_rules(model) if file.rules else model


def _read_decisions(file: ModelFile, sections: list[CellSection], keys: list[CellKey]) -> Decisions:
    what_ifs = []
    for position, one in enumerate(file.what_if, 1):
        with naming(Message("what-if-in-file", "what_if {position} ({name})", position=position, name=one.name)):
            what_ifs.append(WhatIf(**dict(one)).spelled_out(keys))
    covers = {str(key.name): section.cover for key, section in zip(keys, sections, strict=True) if section.cover}
    terms = {"most_relief": file.most_relief, "cost_of_capital": file.cost_of_capital}
    return validate(Decisions, {"covers": covers, "what_ifs": what_ifs, **terms})


def _read_cells(
    sections: list[CellSection], history: ModelHistory | None, largest_loss: float | None, warnings: list[str]
) -> list[Cell]:
    cells, thin = [], []
    for position, section in enumerate(sections, 1):
        with naming(
            Message("cell-in-file", "cell {position} ({category})", position=position, category=section.category)
        ):
            try:
                cells.append(read_cell(section, history, largest_loss, warnings))
            except ThinCell as error:
                thin.append(error.message)
    if thin:
        remedy = Message(
            "thin-cells-remedy",
            'Merge each into another, with losses.merge = {{ "Its name" = "Another risk" }}, or fit all losses as one, '
            "with losses.pooled = true. Or list the risks as [[cell]] tables: leave a thin one out, or give it a "
            "severity with its parameters, or judgement_only.",
        )
        raise InputError(sentences(*thin, remedy))
    return cells


def _every_cell(section: LossesSection, history: ModelHistory, warnings: list[str]) -> list[CellSection]:
    """Every category is one cell. Naming the business-line column splits them by line too."""
    keys = list(history.losses.cells)
    if not section.business_line and len({key.category for key in keys}) < len(keys):
        keys = list(history.losses.by_category)
        warnings.append(
            Message(
                "lines-not-split",
                "Each category is one risk, over all business lines. Name losses.business_line to split them.",
            )
        )
    return [CellSection(category=key.category, business_line=key.business_line) for key in keys]


def dump_model(model: Model) -> str:
    """TOML that `parse_model` reads back as the same model, to the last digit."""
    if model.withheld:
        raise InputError(NO_MODEL_FILE)
    settings = {
        "format": FORMAT,
        "currency": model.currency,
        "level": model.level,
        "convention": model.convention,
        "uncertainty": model.uncertainty,
        "dependence": model.dependence.model_dump(exclude_none=True),
        "seed": model.seed,
        "scenarios": None if model.scenarios == "apart" else model.scenarios,
        "largest_loss": model.largest_loss,
        "rules": FIRST_RELEASE if model.first_rules else None,
    }
    decisions = model.decisions.model_dump(exclude_defaults=True)
    covers, what_ifs = decisions.pop("covers", {}), decisions.pop("what_ifs", ())
    parts = [_lines(settings | decisions)]
    for name, section in (("appetite", model.appetite), ("regulatory", model.financials)):
        if section:
            parts.append(f"[{name}]\n" + _lines(section.model_dump(exclude_none=True)))
    parts += ["[[cell]]\n" + _lines(cell_table(cell) | {"cover": covers.get(cell.key.name)}) for cell in model.cells]
    return "\n".join([*parts, *("[[what_if]]\n" + _lines(one) for one in what_ifs)])


def _lines(table: Mapping[str, Any]) -> str:
    return "".join(f"{_pair(key, value)}\n" for key, value in table.items() if value is not None)


def _pair(key: str, value: Any) -> str:
    return _key(key) + _inline(value)


@lru_cache(maxsize=256)
def _key(key: str) -> str:
    return tomli_w.dumps({key: 0}).removesuffix("0\n")


def _inline(value: Any) -> str:
    """One line for each law, as people write these files. The TOML writer quotes every text."""
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, Mapping):
        pairs = ", ".join(_pair(key, item) for key, item in value.items() if item is not None)
        return f"{{ {pairs} }}" if pairs else "{}"
    if isinstance(value, list | tuple):
        return f"[{', '.join(map(_inline, value))}]"
    return tomli_w.dumps({"x": value})[4:-1]
