"""What today's release makes of a result that was validated under the first one's faults."""

import math
from collections.abc import Mapping
from typing import Any

from elicitation import __version__
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.cells import Model
from elicitation.capital.model.first_rules import corrected, under_first_rules
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Message, sentences
from elicitation.units import money


def under_first_release(stored: Mapping[str, Any]) -> bool:
    """Whether a stored result was computed by the first release's rules. Every later one has its findings."""
    return "findings" not in stored


def as_signed(model: Model, stored: Mapping[str, Any]) -> Model:
    """The model that gives a stored result's figures, from the model file that was stored with it."""
    return under_first_rules(model) if under_first_release(stored) else model


def correction(model: Model, stored: Mapping[str, Any], version: int) -> str:
    """That a stored result would now come out otherwise, and how. It is empty where no fault touched it."""
    if not under_first_release(stored) or (mended := corrected(model)) == as_signed(model, stored):
        return ""
    kept = Message(
        "signed-figures-kept",
        "Version {version} keeps its signed figures. Release {release} corrects its blend of caps and thresholds.",
        version=version,
        release=__version__,
    )
    try:
        history, capital = (Portfolio.of(mended, view).total().var for view in View)
    except InputError as error:
        return sentences(kept, Message("correction-refused", "It refuses this model: {reason}", reason=error))
    first, last = (stored.get(view, stored[View.HISTORICAL])["total"]["var"] for view in View)
    said: list[str] = []
    if not math.isclose(capital, last, rel_tol=1e-4):
        said.append(
            Message(
                "capital-corrected",
                "Capital becomes {corrected}, in place of {signed}.",
                corrected=money(capital, model.currency),
                signed=money(last, model.currency),
            )
        )
    if not math.isclose(history, first, rel_tol=1e-4):
        said.append(
            Message(
                "history-corrected",
                "On history alone it becomes {corrected}, in place of {signed}.",
                corrected=money(history, model.currency),
                signed=money(first, model.currency),
            )
        )
    return sentences(kept, *said) if said else ""
