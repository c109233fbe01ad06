"""A study to read, whether it is stored or comes as a study file."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import NamedTuple

from elicitation.errors import InputError, naming
from elicitation.language import Message
from elicitation.losses.reader import read_file
from elicitation.study.access.work import User
from elicitation.study.audit.verification import verify_study
from elicitation.study.storage.database import Database
from elicitation.study.storage.read_only import up_to_date
from elicitation.study.studies import Study, find_study, get_study
from elicitation.study.transfer import import_study


class OpenedStudy(NamedTuple):
    """With `from_file`, the last entry of its audit trail is the one that opening it has added."""

    user: User
    study: Study
    from_file: bool


@contextmanager
def stored_study(name: str, database: str | None = None) -> Iterator[tuple[User, Study]]:
    """The study that has this name in the database, which is only read."""
    with up_to_date(database) as opened:
        user = User(opened)
        study = find_study(user, name)
        try:
            yield user, study
        except InputError:
            raise
        except Exception:
            # Damage inside a value passes SQLite's own check, and fails only when the value is used.
            if faults := verify_study(user, study.id).faults:
                raise InputError(
                    Message(
                        "study-damaged",
                        'The study "{study}" is damaged. {fault} Run elicitation verify, and restore a backup.',
                        study=study.name,
                        fault=faults[0],
                    )
                ) from None
            raise


def is_study_file(name: str) -> bool:
    return name.lower().endswith(".zip") or os.path.isfile(name)


@contextmanager
def opened_study(name: str, database: str | None = None) -> Iterator[OpenedStudy]:
    """The study that has this name in the database or, if the name is a file's, the study in that file.

    A file is opened in a database of its own, which is deleted afterwards. Whoever can read the database or the file
    acts as its facilitator.
    """
    if not is_study_file(name):
        with stored_study(name, database) as (user, study):
            yield OpenedStudy(user, study, False)
        return
    with ExitStack() as stack:
        with naming(name):
            user, study = stack.enter_context(scratch_study(read_file(Path(name))))
        yield OpenedStudy(user, study, True)


@contextmanager
def scratch_study(content: bytes) -> Iterator[tuple[User, Study]]:
    """A study file's study, in a database of its own that is deleted afterwards."""
    with tempfile.TemporaryDirectory() as folder, Database(str(Path(folder) / "study.db")) as scratch:
        user = User(scratch)
        yield user, get_study(user, import_study(user, content))
