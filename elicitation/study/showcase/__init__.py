"""The showcase: a whole synthetic bank, with two years of studies.

Playing its rounds takes a minute, so it comes ready made, as two study files. `building.py` makes those.
"""

import tempfile
from importlib import resources
from pathlib import Path

from elicitation.capital.model.model_file import dump_model
from elicitation.study import studies, transfer
from elicitation.study.access.work import User, reading
from elicitation.study.examples import SHOWCASE, free_name, write_files
from elicitation.study.results import versions
from elicitation.study.storage.database import Database
from elicitation.study.storage.study_file import unpack_study

STUDY_FILES = ("last-year.zip", "this-year.zip")
LOSS_FILE = "losses.csv"


def _packaged(name: str) -> bytes:
    return (resources.files(__name__) / name).read_bytes()


def _opened_before(user: User, name: str) -> int | None:
    """One that has been renamed, or reopened, is the user's own."""
    for study in studies.list_studies(user):
        if study.example and study.frozen and study.name.rstrip("0123456789 ") == name:
            with reading(user, study.id) as work:
                if work.section(SHOWCASE):
                    return study.id
    return None


def _add(user: User, file: str) -> int:
    """The files are our own, so they need no process of their own to be read in."""
    contents = unpack_study(_packaged(file))
    name = contents["study"][0]["name"]
    return _opened_before(user, name) or transfer.add_study(user, contents, free_name(user, name))


def open_showcase(user: User) -> int:
    """This year's study. It is added the first time, and last year's with it."""
    with user.database.writing():
        return [_add(user, file) for file in STUDY_FILES][-1]


def write_showcase(folder: Path) -> list[Path]:
    """Put this year's losses, model file and study file in a folder, and list what was written."""
    with tempfile.TemporaryDirectory() as scratch, Database(str(Path(scratch) / "showcase.db")) as database:
        result = versions.get_result(user := User(database), _add(user, STUDY_FILES[-1]))
    assert result
    # untranslated: a data file, the same in every language
    model = "# The showcase bank. Its losses and its judgements are synthetic.\n" + dump_model(result.capital.model)
    files = {LOSS_FILE: _packaged(LOSS_FILE), "model.toml": model.encode()}
    return write_files(folder, files, lambda: _packaged(STUDY_FILES[-1]))
