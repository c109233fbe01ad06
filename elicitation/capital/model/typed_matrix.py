"""A matrix of correlations as it is typed, or pasted from a spreadsheet."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from elicitation.errors import InputError
from elicitation.language import Message, quoted

_FIGURE = re.compile(r"([-+]?(?:\d+\.?\d*|\.\d+)(?:e-\d+)?)\s*(%?)", re.IGNORECASE)


class TypedMatrix(NamedTuple):
    """None is a blank. `labelled` says that a heading or names were passed over."""

    rows: list[list[float | None]]
    labelled: bool


def written(rows: Sequence[Sequence[float | None]]) -> str:
    return "\n".join("\t".join("" if x is None else f"{x:.10g}" for x in row) for row in rows)


def _figure(text: str) -> float | None:
    found = _FIGURE.fullmatch(text.strip().replace("−", "-").replace(",", "."))
    return float(found[1]) / (100 if found[2] else 1) if found else None


def _refusal(text: str) -> InputError:
    return InputError(
        Message(
            "correlation-unreadable",
            "{text} is not a correlation. Type one from -1 to 1, such as 0.3 or 30%.",
            text=quoted(text.strip()[:40]),
        )
    )


def read_correlation(text: str) -> float:
    if (value := _figure(text)) is None or abs(value) > 1:
        raise _refusal(text)
    return value


def _is_label(text: str) -> bool:
    return _figure(text) is None and any(map(str.isalpha, text))


def read_matrix(text: str, size: int) -> TypedMatrix:
    """The half below the diagonal serves, with or without the diagonal. Between tabs, a blank stays one."""
    lines = [line for line in text.splitlines() if line.strip()]
    typed = [line.rstrip().split("\t") if "\t" in line else re.split(r",?[\s;]+", line.strip()) for line in lines]
    headed = bool(typed) and sum(map(_is_label, typed[0])) > 1
    typed = typed[headed:]
    named = bool(typed) and all(_is_label(line[0]) for line in typed)
    typed = [line[named:] for line in typed if line[named:]]
    if unread := [one for line in typed for one in line if one.strip() and _figure(one) is None]:
        raise _refusal(unread[0])
    rows = [list(map(_figure, line)) for line in typed]
    # A half with its diagonal that lacks a row looks the same, but each of its rows ends in 1.
    if [len(row) for row in rows] == list(range(1, size)) and (size == 2 or any(row[-1] != 1 for row in rows)):
        rows = [[*row, 1.0] for row in ([], *rows)]
    rows = [[*row, *[None] * (size - len(row))] if len(row) > i else row for i, row in enumerate(rows)]
    return TypedMatrix(rows, headed or named)
