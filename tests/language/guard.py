"""Makes it an error for the product to glue a wording into a string or to edit one, which keeps only its English."""

import sys
from pathlib import Path

from elicitation.errors import InputError
from elicitation.language import Wording
from elicitation.language.extraction import ROOT

_PRODUCT = (str(ROOT / "elicitation"), str(ROOT / "pages"))
_LANGUAGE = str(ROOT / "elicitation" / "language")
_EDITS = ("lower", "upper", "capitalize", "replace", "removeprefix", "removesuffix", "rstrip", "format")


def _guarded(name, method):
    def guarded(self, *arguments, **more):
        caller = sys._getframe(1)
        path = caller.f_code.co_filename
        if path.startswith(_PRODUCT) and not path.startswith(_LANGUAGE):
            place = f"{Path(path).relative_to(ROOT)}:{caller.f_lineno}"
            raise AssertionError(f"{place} uses {name} on {self!r}. Make it a value of a message, or word it first.")
        return method(self, *arguments, **more)

    return guarded


def install():
    for name in ("__format__", "__add__", *_EDITS):
        setattr(Wording, name, _guarded(name, getattr(str, name)))
    Wording.__radd__ = _guarded("__radd__", lambda self, other: str.__add__(other, self))
    InputError.__format__ = _guarded("__format__", object.__format__)
