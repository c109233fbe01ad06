"""Categories and business lines: Basel's names, the user's own mapping, and merged cells."""

import re
from collections.abc import Callable, Mapping

import numpy as np
import pandas as pd

from elicitation.errors import InputError
from elicitation.losses.sheets import shown
from elicitation.taxonomy import CellKey, category_name, fold, line_name


def tidy_labels(texts: pd.Series, standard: Callable[[str], str], blank: str) -> pd.Series:
    """Basel's name where there is one. Own labels that differ only in case or spacing take their commonest form."""
    codes, distinct = pd.factorize(texts)
    names = [standard(shown(text)) or blank for text in distinct]
    commonest: dict[str, str] = {}
    for i in np.argsort(-np.bincount(codes, minlength=len(names)), kind="stable"):
        commonest.setdefault(names[i].casefold(), names[i])
    return pd.Series([commonest[name.casefold()] for name in names], dtype="str").take(codes).set_axis(texts.index)


def relabel(
    table: pd.DataFrame, categories: Mapping[str, str], lines: Mapping[str, str], merge: Mapping[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """The table under the user's mapping and merges, and a warning for each entry that matched nothing."""
    warnings = []
    for column, mapping, standard in (("category", categories, category_name), ("business_line", lines, line_name)):
        if mapping:
            present = {fold(label): label for label in table[column].unique()}
            found = {own: present.get(fold(standard(own))) for own in mapping}
            warnings += [
                f'No loss is labelled "{own}", so its mapping was not used.' for own in found if not found[own]
            ]
            renamed = {label: standard(mapping[own]) for own, label in found.items() if label}
            table = table.assign(**{column: table[column].replace(renamed)})
    if merge:
        table = _merge(table.copy(), merge, warnings)
    return table, warnings


def _merge(table: pd.DataFrame, merge: Mapping[str, str], warnings: list[str]) -> pd.DataFrame:
    keys = [CellKey(*row) for row in table[["category", "business_line"]].drop_duplicates().to_numpy()]
    cells = {fold(key.name): key for key in keys}
    targets = {fold(source): target for source, target in merge.items()}
    for source, target in merge.items():
        for _ in merge:
            target = targets.get(fold(target), target)
        if fold(target) in targets:
            raise InputError(f'The merge of "{source}" goes round in a circle. Merge into a cell that stays.')
        if fold(source) not in cells:
            warnings.append(f'There is no cell "{source}", so it was not merged.')
            continue
        old, new = cells[fold(source)], cells.get(fold(target))
        if new is None:
            parts = re.fullmatch(r"(.+) \((.+)\)", target) if old.business_line else None
            new = CellKey(parts[1], parts[2]) if parts else CellKey(target, old.business_line)
            warnings.append(f'"{source}" was merged into "{new.name}", which has no losses of its own in the file.')
        rows = (table["category"] == old.category) & (table["business_line"] == old.business_line)
        table.loc[rows, ["category", "business_line"]] = [new.category, new.business_line]
    return table
