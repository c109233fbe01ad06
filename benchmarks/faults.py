"""Nothing acknowledged is lost: the server is killed during writes, runs out of space, and loses PostgreSQL.

The server is the real one, with a thread beside it that answers without pause through the same services.
"""

import itertools
import random
import resource
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

from sqlalchemy import select

from elicitation.errors import InputError
from elicitation.panel.answers.figures import Figures
from elicitation.study.access.work import User
from elicitation.study.audit.verification import verify_study
from elicitation.study.delphi import answers
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import SimulationRow
from tests.postgres import Postgres, free_port
from tests.workshop import Workshop

KILLS = 100


def serve_and_write(location: str, first: int, most_bytes: int) -> None:
    from streamlit import runtime

    from elicitation.ui.server import routes
    from elicitation.ui.server.site import site

    if most_bytes:
        signal.signal(signal.SIGXFSZ, signal.SIG_IGN)  # so that a write fails, as on a full disk
        resource.setrlimit(resource.RLIMIT_FSIZE, (most_bytes, most_bytes))
    site.location = location

    def write() -> None:
        while "database" not in vars(site) or not runtime.exists():
            time.sleep(0.05)
        for amount in itertools.count(first):
            user, seat = User(site.database), answers.Seat(1, 1 + amount % 3, 1, 1)
            try:
                answers.accept(user, seat, answers.propose(user, seat, Figures(5, amount)), confirmed=True)
                sys.stdout.write(f"\nsaved {amount}\n")
            except InputError as error:
                sys.stdout.write(f"\ntold {error}\n")
                time.sleep(0.1)
            sys.stdout.flush()

    threading.Thread(target=write, daemon=True).start()
    routes.serve("127.0.0.1", free_port())


class Trial:
    def __init__(self, location: str) -> None:
        self.location, self.saved, self.told, self.runs = location, list[int](), set[str](), 0
        workshop = Workshop(User(Database(location)))
        workshop.open()
        workshop.owner.database.engine.dispose()

    def start(self, most_bytes: int = 0) -> None:
        self.runs += 1
        command = [sys.executable, "-m", "benchmarks.faults", self.location, str(self.runs * 10**6), str(most_bytes)]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)

    def _heard(self) -> Iterator[str]:
        for line in self.process.stdout or ():
            kind, _, rest = line.strip().partition(" ")
            self.saved += [int(rest)] if kind == "saved" else []
            self.told |= {rest} if kind == "told" else set()
            yield kind

    def until(self, kind: str, times: int = 1) -> None:
        for _ in range(times):
            assert kind in self._heard(), "the server ended by itself"

    def kill(self) -> None:
        self.process.kill()
        list(self._heard())
        self.process.wait()

    def check(self, title: str) -> None:
        owner = User(Database(self.location))
        with owner.database.reading() as session:
            stored = Counter(session.scalars(select(SimulationRow.mean_annual_loss).filter_by(outcome="accepted")))
        assert all(stored[amount] == 1 for amount in self.saved)
        assert verify_study(owner, 1).faults == []
        print(f"{title}: all {len(self.saved):,} acknowledged answers are there once, and the trail verifies.")
        print("".join(f'  Users read: "{message}"\n' for message in self.told), end="")
        owner.database.engine.dispose()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        trial, chance = Trial(f"{folder}/killed.db"), random.Random(1)
        for _ in range(KILLS):
            trial.start()
            trial.until("saved")
            time.sleep(chance.uniform(0, 0.2))
            trial.kill()
        trial.check(f"Killed {KILLS} times")

        trial = Trial(f"{folder}/full.db")
        trial.start(Path(trial.location).stat().st_size + 2**20)
        trial.until("told", 10)
        trial.kill()
        trial.check("Out of space")
    postgres = Postgres(durable=True)
    try:
        trial = Trial(postgres.new_database())
        trial.start()
        for _ in range(5):
            trial.until("saved", 10)
            postgres.stop()
            trial.until("told", 3)
            postgres.start()
        trial.until("saved", 10)
        trial.kill()
        trial.check("PostgreSQL crashed and restarted 5 times under one server")
    finally:
        postgres.remove()


if __name__ == "__main__":
    if sys.argv[1:]:
        serve_and_write(sys.argv[1], int(sys.argv[2]), int(sys.argv[3]))
    else:
        main()
