"""The worked example as a stored study, built through the same services as any other."""

import tempfile
from collections.abc import Iterator
from itertools import count
from pathlib import Path

from elicitation import example
from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.cells import LEVEL
from elicitation.capital.regulatory import Financials
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import read_losses
from elicitation.losses.sheets import read_sheets
from elicitation.panel import scoring
from elicitation.study import studies
from elicitation.study.access import people
from elicitation.study.access.work import Role, User
from elicitation.study.data import cells, histories
from elicitation.study.delphi import answers, briefing, rounds
from elicitation.study.results import blending, management, versions
from elicitation.study.storage.database import Database
from elicitation.study.transfer import export_study

PRACTICE = "Practice round in the worked example (synthetic data)"

_EXPERTS = "ABCDE"
# Each placeholder's answer as a multiple of the paper's judgement, round by round. The last medians are 1.
_FREQUENCIES = ((1.5, 0.6, 1.1, 0.85, 2.0), (1.2, 0.8, 1.05, 0.9, 1.4), (1.06, 0.93, 1.0, 0.96, 1.2))
_LOSSES = ((0.7, 0.5, 1.2, 1.6, 2.5), (0.85, 0.75, 1.05, 1.2, 1.6), (0.95, 0.9, 1.0, 1.07, 1.3))
_ARGUMENTS = (
    "Placeholder argument: more events, but each is now caught sooner.",
    "Placeholder argument: the new controls have removed the main cause.",
    "",
    "Placeholder argument: fewer events, but transactions are larger than they were.",
    "Placeholder argument: volumes have grown faster than the controls.",
)
# A made-up appetite, with one limit that the blend breaches.
_LIMITS = {f"External fraud ({example.LINE})": 150e6}
# Made up too.
_INCOME = [9.5e9, 10.2e9, 10.9e9]
_CONTEXT = (
    "This is an example. Its losses are synthetic and its panel is made of placeholders.\n"
    "In a real study, say here how the bank's size and organisation have changed, which major losses it has had and "
    "what was done about them, and what training was given."
)


def open_example(user: User) -> int:
    """The finished, validated example. It is built the first time."""
    with user.database.writing():
        if found := [study for study in studies.list_studies(user) if study.example and study.name == example.NAME]:
            return found[0].id
        study_id, experts, evaluator = _prepare(user, next(_free_names(user, example.NAME)))
        for number in (1, 2, 3):
            round_id = _play_round(user, study_id, number, experts)
            rounds.close_round(user, study_id, round_id)
        rounds.conclude_rounds(user, study_id, round_id, "The medians are the judgements printed in the paper.")
        versions.validate_result(user, study_id, evaluator, blending.get_draft(user, study_id).digest)
        management.save_appetite(user, study_id, 0, Appetite(amount=2e9, limits=_LIMITS))
        management.save_financials(user, study_id, 0, Financials(gross_income_by_line={example.LINE: _INCOME}))
        return study_id


def example_file() -> bytes:
    """The same as a study file."""
    with tempfile.TemporaryDirectory() as folder:
        user = User(Database(str(Path(folder) / "example.db")))
        try:
            return export_study(user, open_example(user))
        finally:
            user.database.engine.dispose()


def open_practice(user: User) -> tuple[int, int]:
    """A copy whose second round is open and waits for one expert: the study, and that expert."""
    with user.database.writing():
        for study in studies.list_studies(user):
            if study.example and study.name.startswith(PRACTICE) and study.open_round:
                panel = people.list_people(user, study.id)
                if seats := [person.id for person in panel if person.profile.role is Role.EXPERT]:
                    return study.id, seats[-1]
        study_id, experts, _ = _prepare(user, next(_free_names(user, PRACTICE)))
        rounds.close_round(user, study_id, _play_round(user, study_id, 1, experts[:-1]))
        _play_round(user, study_id, 2, experts[:-1])
        return study_id, experts[-1]


def _free_names(user: User, name: str) -> Iterator[str]:
    taken = {study.name.casefold() for study in studies.list_studies(user)}
    names = (name if number == 1 else f"{name} {number}" for number in count(1))
    return (name for name in names if name.casefold() not in taken)


def _prepare(user: User, name: str) -> tuple[int, list[int], int]:
    study_id = studies.create_study(user, name, example.CURRENCY, example.PERIOD, LEVEL, example=True)
    file = read_losses(read_sheets(example.losses_csv()), ReadOptions())
    histories.save_history(user, study_id, "synthetic-losses.csv", file, ReadOptions(), example.WINDOW)
    cells.confirm_fits(user, study_id)
    briefing.save_briefing(user, study_id, 0, {"context": _CONTEXT})
    ratings = dict(zip(scoring.EXPERT_CRITERIA, (2, 2, 2, 1, 1, 1), strict=True))
    profiles = [people.Profile(f"Placeholder expert {letter}", Role.EXPERT, ratings) for letter in _EXPERTS]
    profiles.append(
        people.Profile("Placeholder evaluator", Role.EVALUATOR, dict.fromkeys(scoring.EVALUATOR_CRITERIA, 2))
    )
    *experts, evaluator = people.add_people(user, study_id, profiles)
    for expert in experts:
        people.validate_weight(user, study_id, expert, 1, evaluator)
    return study_id, experts, evaluator


def _play_round(user: User, study_id: int, number: int, experts: list[int]) -> int:
    round_id = rounds.open_round(user, study_id, number)
    ids = {cell.key.category: cell.id for cell in cells.list_cells(user, study_id)}
    for cell in example.CELLS:
        for i, expert in enumerate(experts):
            seat = answers.Seat(study_id, expert, round_id, ids[cell.category])
            frequency = round(cell.expert_frequency * _FREQUENCIES[number - 1][i], 2)
            annual = round(cell.expert_annual_loss * _LOSSES[number - 1][i], -3)
            answers.accept(user, seat, answers.propose(user, seat, frequency, annual), _ARGUMENTS[i])
    return round_id
