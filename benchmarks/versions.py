"""What it costs to read a version back from the trail, and to filter names, beside the same work without them."""

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from elicitation.study.access import people
from elicitation.study.access.veil import veiled
from elicitation.study.access.work import User, reading
from elicitation.study.delphi import questionnaire
from elicitation.study.results import dossier, versions
from elicitation.study.storage.database import Database
from tests.large import large_study, validate


def seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """Of the processor, the least of some runs."""
    found = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        found.append(time.process_time() - start)
    return min(found)


def measure(owner: User, times: int) -> None:
    study = large_study(owner, "Synthetic", [f"Risk {i}" for i in range(1, 11)], 5 * times, 10 * times, 10_000 * times)
    validate(owner, study)
    frozen = seconds(lambda: dossier.get_showing(owner, study))
    versions.reopen(owner, study, "Synthetic")
    first, later = (seconds(lambda: dossier.get_showing(owner, study, 1), repeats) for repeats in (1, 3))
    print(f"{50 * times} cells: frozen {frozen:.2f} s; reopened {first:.2f} s at first, and then {later:.2f} s")
    expert = people.list_people(owner, study)[0].id
    for name, service in (
        ("the presentation", lambda: dossier.get_showing(owner, study, 1)),
        ("an expert's questions", lambda: questionnaire.get_questionnaire(owner, study, expert)),
    ):
        value = service()
        with reading(owner, study) as work:
            filtering = seconds(lambda work=work, value=value: veiled(work, value))
        print(f"    the filter on {name}: {filtering:.3f} s of {seconds(service):.3f} s")


def main() -> None:
    for times in (1, 10):
        with tempfile.TemporaryDirectory() as folder, Database(str(Path(folder) / "studies.db")) as database:
            measure(User(database), times)


if __name__ == "__main__":
    main()
