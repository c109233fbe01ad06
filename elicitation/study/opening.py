"""A study to read, whether it is stored or comes as a study file."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from elicitation.errors import naming
from elicitation.losses.reader import read_file
from elicitation.study.access.work import User
from elicitation.study.storage.database import Database
from elicitation.study.studies import Study, find_study, get_study
from elicitation.study.transfer import import_study


class OpenedStudy(NamedTuple):
    """With `from_file`, the last entry of its audit trail is the one that opening it has added."""

    user: User
    study: Study
    from_file: bool


@contextmanager
def opened_study(name: str, database: str | None = None) -> Iterator[OpenedStudy]:
    """The study that has this name in the database or, if the name is a file's, the study in that file.

    A file is opened in a database of its own, which is deleted afterwards. Whoever can read the database or the file
    acts as its facilitator.
    """
    if not (name.lower().endswith(".zip") or os.path.isfile(name)):
        user = User(Database(database, create=False))
        yield OpenedStudy(user, find_study(user, name), False)
        return
    with tempfile.TemporaryDirectory() as folder:
        user = User(Database(str(Path(folder) / "study.db")))
        try:
            with naming(name):
                study_id = import_study(user, read_file(Path(name)))
            yield OpenedStudy(user, get_study(user, study_id), True)
        finally:
            user.database.engine.dispose()
