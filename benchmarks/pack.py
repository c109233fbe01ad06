"""Each file of the pack for 56 cells, as a whole command, beside `elicitation capital` on the same model.

"Large" is validated. "Draft" is not, so each of its files first works out the findings and the interval.
"""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from benchmarks.timing import in_fresh_process
from tests.browser.driver import script


def build(folder: Path) -> None:
    """It imports and runs in a process of its own: a command's peak memory starts from its parent's."""
    from elicitation.capital.model.model_file import dump_model
    from elicitation.study.access.work import User
    from elicitation.study.storage.database import Database
    from tests.large import large_study, validate

    owner = User(Database(str(folder / "studies.db")))
    large_study(owner, "Draft")
    model = validate(owner, large_study(owner, "Large")).capital.model
    assert model
    assert len(model.cells) == 56
    (folder / "model.toml").write_text(dump_model(model), "utf-8")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        in_fresh_process(build, Path(folder))
        reports = [
            f"report {name} -o {name}.{ending}" for name in ("Large", "Draft") for ending in ("pptx", "xlsx", "pdf")
        ]
        commands = ["capital model.toml", *reports]
        environment = os.environ | {"ELICITATION_DATABASE": str(Path(folder) / "studies.db")}
        for command in (*commands, "export Large -o a.zip", "import a.zip --name Copy", "backup b.db", "verify"):
            start = time.perf_counter()
            process = subprocess.Popen(
                [script("elicitation"), *command.split()], cwd=folder, env=environment, stdout=subprocess.DEVNULL
            )
            _, status, used = os.wait4(process.pid, 0)
            assert status == 0, command
            peak = used.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
            print(f"{command:28} {time.perf_counter() - start:5.1f} s  {peak:4.0f} MB")


if __name__ == "__main__":
    main()
