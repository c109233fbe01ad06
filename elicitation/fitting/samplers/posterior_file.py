"""Spliced posteriors in a JSON file, to which a later period's losses can be added."""

from dataclasses import dataclass
from pathlib import Path

from pydantic import ConfigDict, TypeAdapter

from elicitation.errors import InputError, naming
from elicitation.fitting.samplers.averaging import SplicedFits
from elicitation.losses.reader import read_file

FORMAT = 1


@dataclass(frozen=True)
class _File:
    __pydantic_config__ = ConfigDict(ser_json_inf_nan="strings")

    format: int
    cells: dict[str, SplicedFits]


def save_posteriors(path: Path, cells: dict[str, SplicedFits]) -> None:
    try:
        path.write_bytes(TypeAdapter(_File).dump_json(_File(FORMAT, cells)))
    except OSError as error:
        raise InputError(f"{path}: cannot write there ({error.strerror}). Name another file.") from None


def load_posteriors(path: Path) -> dict[str, SplicedFits]:
    """By the cell's name."""
    with naming(str(path)):
        content = read_file(path)
        try:
            file = TypeAdapter(_File).validate_json(content.removeprefix(b"\xef\xbb\xbf"))
        except (ValueError, TypeError, AttributeError):
            raise InputError(
                "This is no stored posterior, or it is damaged. Write one with --save-posterior."
            ) from None
        if file.format > FORMAT:
            raise InputError(f"Its format, {file.format}, is newer than this release reads. Upgrade Elicitation.")
        return file.cells
