"""A warning may name the command line's flag for a choice. A page has a field for that choice, and leaves it out."""

import re
from typing import Any

from elicitation.language import Message, joined, restore, store


def flag_hint(flag: str) -> Message:
    """The value for a warning's `{flag}`. It brings its own space, so that the sentence is whole without it."""
    return Message("flag-hint", " ({flag})", flag=flag)


_HINT = flag_hint("").code


def without_flags(warning: str) -> str:
    """The warning as a page shows it, however deep in other messages the hint lies."""
    return restore(_pruned(store(warning)))


def _pruned(stored: Any) -> Any:
    if isinstance(stored, dict):
        return "" if stored.get("code") == _HINT else {name: _pruned(value) for name, value in stored.items()}
    return [_pruned(part) for part in stored] if isinstance(stored, list) else stored


def restore_warning(stored: Any) -> str:
    """A stored warning. Release 0.1.0 stored plain English with the hint in it, which is set apart here."""
    if not isinstance(stored, str):
        return restore(stored)
    parts = re.split(r" \((--[a-z][^)]*)\)", stored)
    return joined([flag_hint(part) if i % 2 else part for i, part in enumerate(parts)], "")
