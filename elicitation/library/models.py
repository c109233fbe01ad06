"""`load_model` and `law`: a model, or one of its laws, from Python's own values."""

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from elicitation.capital.model import model_file
from elicitation.capital.model.cells import Model
from elicitation.capital.model.file_keys import AnyPeriod
from elicitation.distributions import FREQUENCIES, SEVERITIES, Frequency, Severity
from elicitation.distributions.registry import law_name, read_law, read_number
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.library.losses import LossSource
from elicitation.library.origins import completed
from elicitation.library.values import as_keys, fit_keys, wrong_kind
from elicitation.sections import Section, validate


class _Counted(Section):
    period: AnyPeriod


def load_model(path: str | os.PathLike[str] | Mapping[str, Any]) -> Model:
    """Read a model file, or take a mapping with the same keys. Any risk without laws is fitted to its `losses`.

    In a mapping, a law may be one that `fit` or `law` gave, and `losses.file` anything that `read_losses` takes or
    gave. Raises `InputError`, naming the key.
    """
    if isinstance(path, str | os.PathLike):
        return model_file.load_model(path)
    if not isinstance(path, Mapping):
        raise wrong_kind(Phrase("Give a model as the path of its file, or as a mapping of its keys."), path)
    values, reader, warnings = dict(path), None, list[str]()
    if (losses := values.pop("losses", None)) is not None:
        keys = dict(losses) if isinstance(losses, Mapping) else {"file": losses}
        if (given := keys.pop("file", None)) is not None:
            source = LossSource.of(given)
            keys, reader = source.options | keys | {"file": ""}, source.read
        values["losses"] = fit_keys(keys)
    if isinstance(cells := values.get("cell"), list | tuple):
        values["cell"] = [completed(cell, values.get("currency"), warnings) for cell in cells]
    model = model_file.build_model(as_keys(values), Path(), reader)
    return replace(model, warnings=(*warnings, *model.warnings))


def law(name: str, /, **parameters: Any) -> Severity | Frequency:
    """A law by its name and parameters in model files, as in law("lognormal", mu=8, sigma=2).

    A severity may have a `cap`, and a frequency a `period`, which is otherwise the year.
    """
    values = as_keys(parameters)
    counted = law_name(name, FREQUENCIES) is not None
    cap = None if counted or "cap" not in values else read_number("cap", values.pop("cap"))
    fixed = {"period": validate(_Counted, {"period": values.pop("period", "year")}).period} if counted else {}
    key = "frequency" if counted else "severity"
    found = read_law(key, {"law": name, **values}, FREQUENCIES if counted else SEVERITIES, **fixed)[1]
    if found is None:
        raise InputError(Message("law-needs-parameters", 'Give the parameters of "{law}" too.', law=name))
    return found if counted else found.capped(cap)
