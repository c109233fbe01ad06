"""Spliced posteriors in a JSON file, to which a later period's losses can be added."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from pydantic import ConfigDict, TypeAdapter

from elicitation.errors import InputError, naming
from elicitation.fitting.samplers.averaging import SplicedFits
from elicitation.language import Message
from elicitation.losses.reader import read_file
from elicitation.outputs import check_output, first_bytes, write_output

# Format 1 has flaws, failures and labels as plain English. Format 2 keeps their codes and values.
FORMAT = 2
_START = re.compile(rb'(\xef\xbb\xbf)?\s*\{\s*("format"\s*:\s*\d+\s*,\s*)?"cells"\s*:\s*\{')


@dataclass(frozen=True)
class _PosteriorHeader:
    format: int


@dataclass(frozen=True)
class _PosteriorFile(_PosteriorHeader):
    __pydantic_config__ = ConfigDict(ser_json_inf_nan="strings")

    cells: dict[str, SplicedFits]


_Part = TypeVar("_Part", bound=_PosteriorHeader)


def check_posterior_output(path: Path, inputs: Iterable[Path | None]) -> None:
    """Its name may have any ending, so a slip could hit any file. Only an earlier posterior may be replaced."""
    check_output(path, inputs)
    if (start := first_bytes(path, 200)) and not _START.match(start):
        raise InputError(
            Message(
                "output-is-no-posterior",
                "{file} is no stored posterior, and would be overwritten. Name another file.",
                file=path,
            )
        )


def save_posteriors(path: Path, cells: dict[str, SplicedFits]) -> None:
    """Store each cell's posteriors under its English name, whatever the language, for `load_posteriors` to read."""
    write_output(path, TypeAdapter(_PosteriorFile).dump_json(_PosteriorFile(FORMAT, cells)))


def load_posteriors(path: Path) -> dict[str, SplicedFits]:
    """The posteriors that this release or an earlier one stored, by the cell's name."""
    with naming(str(path)):
        content = read_file(path).removeprefix(b"\xef\xbb\xbf")
        # The format comes first: the rest of a newer file may well look damaged to this release.
        if (found := _read(_PosteriorHeader, content).format) > FORMAT:
            raise InputError(
                Message(
                    "posterior-too-new",
                    "Its format, {format}, is newer than this release reads. Upgrade Elicitation.",
                    format=found,
                )
            )
        return _read(_PosteriorFile, content).cells


def _read(part: type[_Part], content: bytes) -> _Part:
    try:
        return TypeAdapter(part).validate_json(content)
    except (ValueError, TypeError, AttributeError, LookupError):
        raise InputError(
            Message(
                "posterior-damaged", "This is no stored posterior, or it is damaged. Write one with --save-posterior."
            )
        ) from None
