"""What the worked example and the showcase share: a name that is free, and a folder of files."""

from collections.abc import Callable, Mapping
from itertools import count
from pathlib import Path

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.outputs import check_output, new_folders, write_output
from elicitation.study import studies
from elicitation.study.access.work import User

# The section that marks a study as one of the showcase's two.
SHOWCASE = "showcase"


def free_name(user: User, name: str) -> str:
    """The name, with a number after it if a study has it already."""
    taken = {study.name.casefold() for study in studies.list_studies(user)}
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(name for name in names if name.casefold() not in taken)


def write_files(folder: Path, named: Mapping[str, bytes], study_file: Callable[[], bytes]) -> list[Path]:
    """Put these files and a study file in a folder, and list what was written.

    Nothing is written if that would replace a file with other contents.
    """
    files = {folder / name: content for name, content in named.items()}
    study = folder / "study.zip"
    try:
        if taken := [path for path, content in files.items() if path.exists() and path.read_bytes() != content]:
            raise InputError(
                Message(
                    "example-would-overwrite",
                    "{path} already exists, and would be overwritten. Name another folder.",
                    path=taken[0],
                )
            )
        with new_folders(folder):
            # No two study files are alike, since they hold times and seeds, so one that is there is left alone.
            if not study.exists():
                check_output(study)
                files[study] = study_file()
            for path, content in files.items():
                write_output(path, content)
    except OSError as error:
        raise InputError(
            Message(
                "example-not-written",
                "{folder}: cannot write there ({cause}). Name another folder.",
                folder=folder,
                cause=error.strerror,
            )
        ) from None
    return list(files)
