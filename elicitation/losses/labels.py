"""Categories and business lines: Basel's names, the user's own mapping, and merged cells."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

from elicitation import limits
from elicitation.characters import legible
from elicitation.errors import InputError
from elicitation.language import Message, joined
from elicitation.losses.flags import flag_hint
from elicitation.losses.loss_table import Losses
from elicitation.losses.options import ReadOptions
from elicitation.losses.sheets import most_bytes, shown
from elicitation.taxonomy import (
    BUSINESS_LINES,
    CATEGORIES,
    CellKey,
    category_name,
    fold,
    line_name,
    read_category,
    read_line,
)

# How options and model files name a cell that has a business line.
_IN_LINE = re.compile(r"(.+) \((.+)\)")
_Options = TypeVar("_Options", bound=ReadOptions)


def label_readers(options: ReadOptions) -> tuple[Callable[[str], str], Callable[[str], str]]:
    """What `tidy_labels` reads categories and business lines with.

    A label that the options name, such as "EL0701", is not taken up to level 1, where they could no longer find it.
    """

    def reader(named: Iterable[str], own: Callable[[str], str], basel: Callable[[str], str]) -> Callable[[str], str]:
        kept = set(map(fold, named))
        return lambda text: own(text) if kept and fold(text) in kept else basel(text)

    bare = keeping_labels(options, options.without_labels())
    return reader(bare.categories, category_name, read_category), reader(bare.business_lines, line_name, read_line)


def keeping_labels(source: ReadOptions, options: _Options, cells: Iterable[CellKey] = ()) -> _Options:
    """`options`, under which the labels that `source` and `cells` name stay as the file writes them."""
    merged = [name for pair in source.merge.items() for name in pair]
    parts = [CellKey(*found.groups()) for name in merged if (found := _IN_LINE.fullmatch(name))]
    keys = [*cells, *parts, *map(CellKey, merged)]

    def kept(column: str, more: list[str], own: Callable[[str], str], basel: Callable[[str], str]) -> dict[str, str]:
        mapping, given = getattr(source, column), getattr(options, column)
        named = [label for label in (*mapping, *mapping.values(), *more) if own(label) != basel(label)]
        return {label: label for label in named if fold(label) not in map(fold, given)} | given

    return options.model_copy(
        update={
            "categories": kept("categories", [key.category for key in keys], category_name, read_category),
            "business_lines": kept("business_lines", [key.business_line for key in keys], line_name, read_line),
        }
    )


def tidy_labels(
    codes: np.ndarray, distinct: Sequence[str], standard: Callable[[str], str], blank: str
) -> tuple[pd.Series, int]:
    """Basel's name where there is one. Own labels that differ only in case or spacing take their commonest form.

    Row by row, `codes` say which of the `distinct` texts the file has. Also how many different labels there are.
    """
    names = [standard(legible(shown(text))) or blank for text in distinct]
    commonest: dict[str, str] = {}
    for i in np.argsort(-np.bincount(codes, minlength=len(names)), kind="stable"):
        commonest.setdefault(names[i].casefold(), names[i])
    tidy = pa.array([commonest[name.casefold()] for name in names], pa.large_string())
    return pd.Series(tidy.take(codes), dtype="str"), len(commonest)


def require_short(labels: pd.Series, read: np.ndarray, column: str, flag: str) -> None:
    """Refuse a label in the rows `read` that is too long to be stored as a name. `labels` stand under their numbers."""
    if most_bytes(labels) <= limits.NAME_CHARACTERS:
        return
    if (long := (labels.str.len() > limits.NAME_CHARACTERS) & read).any():
        row = long.idxmax()
        raise InputError(
            Message(
                "label-too-long",
                'In row {row}, column "{column}" has more than the {limit} characters that a label may have: '
                '"{start}…". Shorten it, or choose another column{flag}.',
                row=row,
                column=column,
                limit=limits.NAME_CHARACTERS,
                start=labels[row][:40],
                flag=flag_hint(flag),
            )
        )


def require_few_risks(labels: pd.DataFrame) -> None:
    """Refuse a column of descriptions that was taken for categories or business lines."""
    if len(labels[["category", "business_line"]].drop_duplicates()) > limits.FILE_RISKS:
        raise InputError(
            Message(
                "too-many-labels",
                "The categories and business lines make more than {limit:,} risks, so one of them may be free text. "
                "Choose another column, or none{flag}.",
                limit=limits.FILE_RISKS,
                flag=flag_hint(joined(["--category", "--business-line"])),
            )
        )


def _new_label(label: str) -> str:
    """A label that a mapping or a merge brings in is stored as the file's own are."""
    label = legible(label)
    if len(label) > limits.NAME_CHARACTERS:
        raise InputError(
            Message(
                "new-label-too-long",
                'The label "{start}…" has more than {limit} characters. Map or merge to a shorter one.',
                start=label[:40],
                limit=limits.NAME_CHARACTERS,
            )
        )
    return label


def own_labels(losses: Losses) -> tuple[list[str], list[str]]:
    """The categories and the business lines that are not Basel's, each from A to Z. The user may map them."""
    categories = {key.category for key in losses.cells} - set(CATEGORIES)
    lines = {key.business_line for key in losses.cells} - {"", *BUSINESS_LINES}
    return sorted(categories), sorted(lines)


def key_named(name: str) -> CellKey:
    """The cell that a merge names."""
    parts = _IN_LINE.fullmatch(name)
    return CellKey(parts[1], parts[2]) if parts else CellKey(name)


def cell_label(name: str) -> str:
    """For display, a cell as a merge names it."""
    return key_named(name).name


def relabel(
    table: pd.DataFrame, categories: Mapping[str, str], lines: Mapping[str, str], merge: Mapping[str, str]
) -> tuple[pd.DataFrame, list[str]]:
    """The table under the user's mapping and merges, and a warning for each entry that matched nothing."""
    warnings: list[str] = []
    for column, mapping, standard in (("category", categories, category_name), ("business_line", lines, line_name)):
        # A label that maps to itself only asks to be kept.
        if mapping := {own: new for own, new in mapping.items() if own != new}:
            present = {fold(label): label for label in table[column].unique()}
            found = {own: present.get(fold(standard(own))) for own in mapping}
            warnings += [
                Message("mapping-unused", 'No loss is labelled "{label}", so its mapping was not used.', label=own)
                for own in found
                if not found[own]
            ]
            renamed = {label: standard(_new_label(mapping[own])) for own, label in found.items() if label}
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
            raise InputError(
                Message(
                    "merge-circular",
                    'The merge of "{cell}" goes round in a circle. Merge into a risk that stays.',
                    cell=cell_label(source),
                )
            )
        if fold(source) not in cells:
            warnings.append(
                Message("merge-unused", 'There is no risk "{cell}", so it was not merged.', cell=cell_label(source))
            )
            continue
        old, new = cells[fold(source)], cells.get(fold(target))
        if new is None and target == old.category:  # a line is merged into its whole category
            new = CellKey(target)
        if new is None:
            parts = _IN_LINE.fullmatch(target) if old.business_line else None
            new = CellKey(*map(_new_label, parts.groups() if parts else (target, old.business_line)))
            warnings.append(
                Message(
                    "merged-into-new-cell",
                    '"{cell}" was merged into "{target}", which has no losses of its own in the file.',
                    cell=cell_label(source),
                    target=new.name,
                )
            )
        rows = (table["category"] == old.category) & (table["business_line"] == old.business_line)
        table.loc[rows, ["category", "business_line"]] = [new.category, new.business_line]
    return table
