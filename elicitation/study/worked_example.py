"""The worked example as a stored study, built through the same services as any other.

Its names and texts are written in the language of whoever opens it first, and are a user's own text from then on.
"""

import tempfile
from collections.abc import Sequence
from pathlib import Path

from sqlalchemy import select

from elicitation import example
from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.cells import LEVEL
from elicitation.capital.regulatory import Financials
from elicitation.language import Phrase, tr, word
from elicitation.losses.options import ReadOptions
from elicitation.losses.reader import read_losses
from elicitation.losses.sheets import read_sheets
from elicitation.panel import scoring
from elicitation.panel.answers.figures import Figures
from elicitation.panel.tail import USUAL_PERIODS
from elicitation.study import studies
from elicitation.study.access import people
from elicitation.study.access.work import Role, User, Work, reading
from elicitation.study.data import cells, histories
from elicitation.study.delphi import answers, briefing, rounds
from elicitation.study.examples import SHOWCASE, free_name, write_files
from elicitation.study.results import blending, management, versions
from elicitation.study.storage.database import Database
from elicitation.study.storage.schema import AnswerRow, AuditRow, RoundRow
from elicitation.study.transfer import export_study

PRACTICE = Phrase("Practice round in the worked example (synthetic data)")

_EXPERTS = "ABCDE"
# Each placeholder's answer as a multiple of the paper's judgement, round by round. The last medians are 1.
_FREQUENCIES = ((1.5, 0.6, 1.1, 0.85, 2.0), (1.2, 0.8, 1.05, 0.9, 1.4), (1.06, 0.93, 1.0, 0.96, 1.2))
_LOSSES = ((0.7, 0.5, 1.2, 1.6, 2.5), (0.85, 0.75, 1.05, 1.2, 1.6), (0.95, 0.9, 1.0, 1.07, 1.3))
_ARGUMENTS = (
    Phrase("Placeholder argument: more events, but each is now caught sooner."),
    Phrase("Placeholder argument: the new controls have removed the main cause."),
    "",
    Phrase("Placeholder argument: fewer events, but transactions are larger than they were."),
    Phrase("Placeholder argument: volumes have grown faster than the controls."),
)
# A made-up appetite, with one limit that the blend breaches.
_LIMITS = {f"External fraud ({example.LINE})": 150e6}  # untranslated: a stored key
# Made up too.
_INCOME = [9.5e9, 10.2e9, 10.9e9]
_CONTEXT = Phrase(
    "This is an example. Its losses are synthetic and its panel is made of placeholders.\n"
    "In a real study, say here how the bank's size and organisation have changed, which major losses it has had and "
    "what was done about them, and what training was given."
)


def open_example(user: User) -> int:
    """The finished, validated example. It is built the first time."""
    with user.database.writing():
        if found := _built_before(user, practice=False):
            return found[0].id
        study_id, experts, evaluator = _prepare(user, free_name(user, word(example.NAME)))
        for number in (1, 2, 3):
            round_id = _play_round(user, study_id, number, experts)
            rounds.close_round(user, study_id, round_id)
        rounds.conclude_rounds(user, study_id, round_id, tr("The medians are the judgements printed in the paper."))
        management.save_appetite(user, study_id, 0, Appetite(amount=2e9, limits=_LIMITS))
        management.save_financials(user, study_id, 0, Financials(gross_income_by_line={example.LINE: _INCOME}))
        versions.validate_result(user, study_id, evaluator, blending.get_draft(user, study_id).digest)
        return study_id


def example_file() -> bytes:
    """The same as a study file."""
    with tempfile.TemporaryDirectory() as folder, Database(str(Path(folder) / "example.db")) as database:
        user = User(database)
        return export_study(user, open_example(user))


def write_example(folder: Path) -> list[Path]:
    """Put the example's losses, model file and study file in a folder, and list what was written."""
    return write_files(
        folder, {"losses.csv": example.losses_csv(), "model.toml": example.model_toml().encode()}, example_file
    )


def open_practice(user: User) -> tuple[int, int]:
    """A copy whose second round is open and waits for one expert: the study, and that expert."""
    with user.database.writing():
        for study in _built_before(user, practice=True):
            if study.open_round:
                panel = people.list_people(user, study.id)
                if seats := [person.id for person in panel if person.profile.role is Role.EXPERT]:
                    return study.id, seats[-1]
        study_id, experts, _ = _prepare(user, free_name(user, word(PRACTICE)))
        rounds.close_round(user, study_id, _play_round(user, study_id, 1, experts[:-1], USUAL_PERIODS))
        _play_round(user, study_id, 2, experts[:-1])
        return study_id, experts[-1]


def _built_before(user: User, practice: bool) -> list[studies.Study]:
    """The examples, or the practice copies, that are still as they were named, whichever language that was in.

    One that has been renamed is the user's own, and so is a later year's study that was started from one.
    """
    found = []
    for study in studies.list_studies(user):
        if study.example and not study.has_forecast:
            with reading(user, study.id) as work:
                if study.name == _first_name(work) and _is_practice(work) == practice and not work.section(SHOWCASE):
                    found.append(study)
    return found


def _first_name(work: Work) -> str | None:
    """What the trail says that the study was called when it was started."""
    changes = (change for entry in work.rows(AuditRow, AuditRow.number == 1) for change in entry.changes)
    return next((change["after"].get("name") for change in changes), None)


def _is_practice(work: Work) -> bool:
    """A practice copy's first round was closed without the seat that is kept free, and a closed round never changes."""
    first = (RoundRow.study_id == work.study.id) & (RoundRow.number == 1)
    return len(set(work.session.scalars(select(AnswerRow.expert_id).join(RoundRow).where(first)))) < len(_EXPERTS)


def _prepare(user: User, name: str) -> tuple[int, list[int], int]:
    study_id = studies.create_study(user, name, example.CURRENCY, example.PERIOD, LEVEL, example=True, bare=True)
    file = read_losses(read_sheets(example.losses_csv()), ReadOptions())
    histories.save_history(user, study_id, "synthetic-losses.csv", file, ReadOptions(), example.WINDOW)
    cells.confirm_fits(user, study_id)
    briefing.save_briefing(user, study_id, 0, {"context": word(_CONTEXT)})
    ratings = dict(zip(scoring.EXPERT_CRITERIA, (2, 2, 2, 1, 1, 1), strict=True))
    profiles = [
        people.Profile(tr("Placeholder expert {letter}", letter=letter), Role.EXPERT, ratings) for letter in _EXPERTS
    ]
    profiles.append(
        people.Profile(tr("Placeholder evaluator"), Role.EVALUATOR, dict.fromkeys(scoring.EVALUATOR_CRITERIA, 2))
    )
    *experts, evaluator = people.add_people(user, study_id, profiles)
    for expert in experts:
        people.validate_weight(user, study_id, expert, 1, evaluator)
    return study_id, experts, evaluator


def _play_round(
    user: User, study_id: int, number: int, experts: list[int], periods: Sequence[float] | None = None
) -> int:
    round_id = rounds.open_round(user, study_id, number, return_periods=periods)
    ids = {cell.key.category: cell.id for cell in cells.list_cells(user, study_id)}
    for cell in example.CELLS:
        for i, expert in enumerate(experts):
            seat = answers.Seat(study_id, expert, round_id, ids[cell.category])
            frequency = round(cell.expert_frequency * _FREQUENCIES[number - 1][i], 2)
            annual = round(cell.expert_annual_loss * _LOSSES[number - 1][i], -3)
            answers.accept(
                user, seat, answers.propose(user, seat, Figures(frequency, annual)), word(_ARGUMENTS[i]), confirmed=True
            )
    return round_id
