"""The errors that a user may see. Each message names the cause and the remedy."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager


class InputError(ValueError):
    """Something that the user gave cannot be used."""


class Doubt(InputError):
    """A file can be read in several ways, and `option` settles it. A page asks `question`."""

    def __init__(self, question: str, option: str, choices: Sequence[str] = (), remedy: str = "") -> None:
        flag = "--" + option.replace("_", "-")
        listed = " or ".join(f'"{choice}"' for choice in choices)
        super().__init__(f"{question} " + (remedy or f"Give {flag} {listed} (in a model file: losses.{option})."))
        self.question = question
        self.option = option
        self.choices = tuple(choices)


class AccessDenied(InputError):
    """The link is dead, or its role does not allow this."""


class Unavailable(InputError):
    """The database cannot be reached or written just now."""


class Conflict(InputError):
    """Somebody else changed the same thing first."""


@contextmanager
def naming(subject: str) -> Iterator[None]:
    """Put the file or cell in front of any message raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{subject}: {error}",)
        raise
