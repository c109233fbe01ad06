"""Python's values, as the keys of a model file would hold them."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import numpy as np
import pandas as pd

from elicitation import limits
from elicitation.distributions import Frequency, Severity
from elicitation.distributions.registry import severity_table
from elicitation.errors import Doubt, InputError
from elicitation.language import Message, either, sentences


def as_keys(value: Any, depth: int = 0) -> Any:
    """NumPy's and pandas' values, paths and laws become plain ones. A key whose value is None is left out."""
    if depth > limits.NESTING:  # `validate` refuses it, by its key
        return {"": value} if depth == limits.NESTING + 1 else None
    if isinstance(value, Severity):
        value = severity_table(value)
    elif isinstance(value, Frequency):
        value = {"law": value.name, **value.parameters}
    elif isinstance(value, pd.DataFrame):
        value = value.to_numpy()
    if isinstance(value, Mapping):
        return {str(key): as_keys(part, depth + 1) for key, part in value.items() if part is not None}
    if isinstance(value, np.datetime64):
        return pd.Timestamp(value).date()
    if isinstance(value, np.ndarray | np.generic | pd.Series | pd.Index):
        value = value.tolist()
    if isinstance(value, list | tuple | range):
        return [as_keys(part, depth + 1) for part in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value


def by_year_keys(options: dict[str, Any]) -> dict[str, Any]:
    """Prices and exposure may be given as a bare yearly rate."""
    rates = (name for name in ("prices", "exposure") if isinstance(options.get(name), int | float))
    return options | {name: {"rate": options[name]} for name in rates}


def wrong_kind(wanted: str, given: object) -> InputError:
    return InputError(
        Message("wrong-kind-of-value", "{wanted} This is of type {kind}.", wanted=wanted, kind=type(given).__name__)
    )


@contextmanager
def with_keywords() -> Iterator[None]:
    """Where a file leaves a doubt, name the keyword that settles it, in place of the command's flag."""
    try:
        yield
    except Doubt as doubt:
        if doubt.choices:
            options = either(f'{doubt.option}="{choice}"' for choice in doubt.choices)
            remedy = Message("give-keyword", "Give {options}.", options=options)
            doubt.args = (sentences(doubt.question, *doubt.details.values(), remedy),)
        raise
