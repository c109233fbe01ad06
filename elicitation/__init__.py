"""Operational-risk capital from loss history and expert judgement.

Only the names in ``__all__`` are public. They load on first use, so that the command line starts quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from elicitation.capital.analysis.result import compute_capital
    from elicitation.capital.model.model_file import load_model
    from elicitation.errors import InputError

__version__ = "0.8.0"
__all__ = ["InputError", "compute_capital", "load_model"]

_HOMES = {
    "InputError": "errors",
    "compute_capital": "capital.analysis.result",
    "load_model": "capital.model.model_file",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'elicitation' has no attribute {name!r}")
    return getattr(import_module(f"elicitation.{_HOMES[name]}"), name)
