"""A form for each kind of answer, in a file that is named after the kind.

Each has `fields(study, question, key) -> Filled`. A kind that an expert may switch to also has the switch's `OFFER`.
"""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from types import ModuleType

from elicitation.panel.answers import Answer


@dataclass(frozen=True)
class Filled:
    """A form that has been drawn. `read` gives its answer, so that a refusal comes with the click that needs it.

    `implied` says what the figures come to so far. Without `reads_ahead`, `read` is right only after a fresh run.
    """

    read: Callable[[], Answer]
    implied: str = ""
    reads_ahead: bool = True


def form_of(kind: type[Answer]) -> ModuleType:
    return import_module(f"{__name__}.{kind.kind.replace('-', '_')}")
