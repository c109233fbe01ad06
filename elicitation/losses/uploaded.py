"""A loss file that was uploaded to the server, read where it can do the server no harm."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from elicitation.errors import InputError
from elicitation.isolation import read_isolated
from elicitation.language import Message
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import LIGHTEN, OPENING, LossFile, read_losses
from elicitation.losses.register import choose_table
from elicitation.losses.sheets import read_sheets


@dataclass(frozen=True)
class Uploaded:
    """As far as the reading got: a page offers the sheets and the headers even beside a refusal.

    It has either a `file` or a `refusal`. A text file has no `sheets`.
    """

    opened: bool = False
    sheets: tuple[str, ...] = ()
    headers: tuple[str, ...] = ()
    file: LossFile | None = None
    refusal: InputError | None = None


def read_uploaded(content: bytes, options: ReadOptions, progress: Callable[[Message], None]) -> Uploaded:
    progress(OPENING)
    try:
        return read_isolated(_read, content, options, remedy=LIGHTEN, progress=progress)
    except InputError as error:
        return Uploaded(refusal=error)


def _read(content: bytes, options: ReadOptions, progress: Callable[[Message], None]) -> Uploaded:
    found = Uploaded()
    try:
        sheets = read_sheets(content, options.encoding)
        found = Uploaded(True, tuple(sheet.name for sheet in sheets if sheet.separator is None))
        found = replace(found, headers=tuple(choose_table(sheets, options).names))
        return replace(found, file=read_losses(sheets, options, progress))
    except InputError as error:
        return replace(found, refusal=error)
