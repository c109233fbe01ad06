"""100 experts, in two processes, submit to one round at once while a third process closes it. On both databases."""

import multiprocessing
import tempfile
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from elicitation.errors import InputError
from elicitation.panel.answers.figures import Figures
from elicitation.study.access import links, people
from elicitation.study.access.work import Role, User
from elicitation.study.audit.verification import verify_study
from elicitation.study.data import cells
from elicitation.study.delphi import answers, boards
from elicitation.study.storage.database import Database
from tests.postgres import Postgres
from tests.workshop import Workshop

EXPERTS = 100


def submit(location: str, seats: list[tuple[str, answers.Seat]], start: Any, outcomes: Any) -> None:
    database, together = Database(location), threading.Barrier(len(seats))
    cells.list_cells(User(database), seats[0][1].study_id)  # a running app has its fits already

    def one(token: str, seat: answers.Seat) -> None:
        user = links.sign_in(database, token)
        shown = answers.propose(user, seat, Figures(5, 1_000 * seat.expert_id))
        if together.wait() == 0:
            start.wait()
        together.wait()
        began = time.perf_counter()
        try:
            answers.accept(user, seat, shown, confirmed=True)
            outcomes.put((seat.expert_id, "acknowledged", time.perf_counter() - began))
        except InputError as error:
            outcomes.put((seat.expert_id, str(error), time.perf_counter() - began))

    with ThreadPoolExecutor(len(seats)) as pool:
        list(pool.map(one, *zip(*seats, strict=True)))


def race(location: str) -> None:
    workshop = Workshop(owner := User(Database(location)))
    ids = people.add_people(
        owner, workshop.id, [people.Profile(f"Placeholder {i}", Role.EXPERT) for i in range(EXPERTS)]
    )
    workshop.open()
    seats = [
        (links.issue_link(owner, workshop.id, i), answers.Seat(workshop.id, i, workshop.round_id, workshop.cells[0]))
        for i in ids
    ]
    shown = answers.propose(workshop.experts[0], workshop.seat(0), Figures(5, 1e9))
    began = time.perf_counter()
    answers.accept(workshop.experts[0], workshop.seat(0), shown, confirmed=True)
    alone, spawn = time.perf_counter() - began, multiprocessing.get_context("spawn")
    start, outcomes = spawn.Barrier(2), spawn.Queue()
    for half in (seats[::2], seats[1::2]):
        spawn.Process(target=submit, args=(location, half, start, outcomes)).start()
    heard = [outcomes.get(timeout=120) for _ in range(EXPERTS // 3)]
    workshop.close()
    heard += [outcomes.get(timeout=120) for _ in range(EXPERTS - len(heard))]
    acknowledged = sorted(1_000 * expert for expert, outcome, _ in heard if outcome == "acknowledged")
    stored = sorted(
        one.estimate.mean_annual_loss
        for one in boards.named_answers(owner, workshop.id, workshop.round_id)
        if one.estimate
    )
    assert stored == [*acknowledged, 1e9]
    assert all(outcome == "acknowledged" or "is closed" in outcome for _, outcome, _ in heard)
    assert verify_study(owner, workshop.id).faults == []
    slowest = np.max([seconds for *_, seconds in heard])
    print(
        f"  {len(acknowledged)} acknowledged and each stored once, {EXPERTS - len(acknowledged)} told that the round "
        f"had closed. Slowest {slowest:.2f} s; one alone {alone:.3f} s"
    )
    owner.database.engine.dispose()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print("SQLite")
        race(f"{folder}/studies.db")
    server = Postgres(durable=True)
    try:
        print("PostgreSQL")
        race(server.new_database())
    finally:
        server.remove()


if __name__ == "__main__":
    main()
