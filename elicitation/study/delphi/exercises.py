"""What one expert does before the rounds: the practice, and the calibration questions."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sqlalchemy import select

from elicitation.errors import InputError, naming
from elicitation.language import Message, Phrase
from elicitation.panel.cooke import LEVELS, Item, Score, require_rising
from elicitation.panel.questions import PRACTICE as PRACTICE_ITEMS
from elicitation.study.access.veil import veiled
from elicitation.study.access.work import ANSWERING, Role, User, Work, changing, reading
from elicitation.study.audit import actions
from elicitation.study.delphi.calibration import CALIBRATION, PRACTICE, Stage, calibration_of, quiz_of
from elicitation.study.options import options_of
from elicitation.study.storage.schema import AnswerRow, ExerciseRow

Reply = list[float] | None


@dataclass(frozen=True)
class Exercise:
    """`answers` are those given so far, None for a pass. True values are withheld until they may be seen."""

    items: tuple[Item, ...]
    answers: list[Reply]
    due: bool
    score: Score | None = None

    @property
    def hits(self) -> list[bool | None]:
        """For each answer, whether its range holds the true value."""
        return [
            None if one is None or item.truth is None else one[0] <= item.truth <= one[-1]
            for item, one in zip(self.items, self.answers, strict=False)
        ]

    @property
    def held(self) -> int:
        """How many of the ranges hold the true value."""
        return sum(map(bool, self.hits))


@dataclass(frozen=True)
class Exercises:
    """Either is None where the study does not have it."""

    practice: Exercise | None
    calibration: Exercise | None


def question_label(number: int) -> str:
    """How a refusal names a practice question, counting from 1."""
    return Phrase("Question {number}", number=number)


def _row(work: Work, expert_id: int, kind: str) -> ExerciseRow | None:
    return next(iter(work.rows(ExerciseRow, ExerciseRow.expert_id == expert_id, ExerciseRow.kind == kind)), None)


def calibration_due(work: Work, expert_id: int) -> bool:
    """Whether this expert has still to hand in the calibration questions.

    Until then they see nothing of a round, since even a simulation would tell them about the history.
    """
    if not options_of(work)[0].calibration or quiz_of(work).stage is not Stage.OPEN:
        return False
    row = _row(work, expert_id, CALIBRATION)
    return not (row and row.finished)


def _has_begun(work: Work, expert_id: int) -> bool:
    return work.session.scalar(select(AnswerRow.id).filter_by(expert_id=expert_id).limit(1)) is not None


def _withheld(items: Sequence[Item]) -> tuple[Item, ...]:
    return tuple(replace(item, truth=None) for item in items)


def get_exercises(user: User, study_id: int, expert_id: int) -> Exercises:
    """An expert's practice and calibration questions, with what they have answered and may see so far."""
    with reading(user, study_id, ANSWERING) as work:
        work.acting_as(expert_id, Role.EXPERT)
        options, practice, calibration = options_of(work)[0], None, None
        if options.practice:
            row = _row(work, expert_id, PRACTICE)
            items = PRACTICE_ITEMS if row else _withheld(PRACTICE_ITEMS)
            practice = Exercise(
                items,
                row.answers if row else [],
                row is None and not work.validated and not _has_begun(work, expert_id),
            )
        if options.calibration and (quiz := quiz_of(work)).stage is not Stage.DRAFT:
            row = _row(work, expert_id, CALIBRATION)
            calibration = Exercise(_withheld(quiz.items), row.answers if row else [], calibration_due(work, expert_id))
            if quiz.stage is Stage.CLOSED and (panel := calibration_of(work)).scores and expert_id in panel.scored:
                own = panel.scores.experts[panel.scored.index(expert_id)]
                calibration = replace(calibration, items=quiz.items, score=own)
        return veiled(work, Exercises(practice, calibration))


def finish_practice(user: User, study_id: int, expert_id: int, ranges: Sequence[Sequence[float]]) -> None:
    """Save the practice: a low and a high figure for each question, or none to skip it. It counts for nothing."""
    with changing(user, study_id, actions.PRACTICE_DONE, ANSWERING) as work:
        _, in_room = work.acting_as(expert_id, Role.EXPERT)
        if ranges and [len(one) for one in ranges] != [2] * len(PRACTICE_ITEMS):
            raise InputError(Message("practice-incomplete", "Give a low and a high figure for every question."))
        for number, one in enumerate(ranges, 1):
            with naming(question_label(number)):
                require_rising(one, log=False)
        if _row(work, expert_id, PRACTICE) is None:
            answers = [list(one) for one in ranges]
            work.session.add(
                ExerciseRow(
                    study_id=study_id,
                    expert_id=expert_id,
                    kind=PRACTICE,
                    answers=answers,
                    finished=True,
                    in_room=in_room,
                )
            )


def _open_row(work: Work, expert_id: int) -> ExerciseRow:
    _, in_room = work.acting_as(expert_id, Role.EXPERT)
    if not calibration_due(work, expert_id):
        raise InputError(
            Message(
                "questions-no-longer-open",
                "These questions are closed, or you have handed them in, so this was not saved.",
            )
        )
    row = _row(work, expert_id, CALIBRATION) or ExerciseRow(
        study_id=work.study.id, expert_id=expert_id, kind=CALIBRATION, answers=[]
    )
    row.in_room = in_room or bool(row.in_room)
    work.session.add(row)
    return row


def answer_question(
    user: User, study_id: int, expert_id: int, position: int, quantiles: Sequence[float] | None
) -> None:
    """Save one answer: the 5%, 50% and 95% points, or None to pass. It can change until all are handed in."""
    with changing(user, study_id, actions.QUESTION_ANSWERED, ANSWERING) as work:
        row, items = _open_row(work, expert_id), quiz_of(work).items
        if not 0 <= position <= min(len(row.answers), len(items) - 1):
            raise InputError(Message("question-out-of-order", "Answer the questions in their order. Reload the page."))
        if quantiles is not None:
            if len(quantiles) != len(LEVELS):
                raise InputError(
                    Message(
                        "quantiles-incomplete", "Give all three figures: a low one, your best guess and a high one."
                    )
                )
            require_rising(quantiles, items[position].log)
        answer = None if quantiles is None else list(quantiles)
        row.answers = [*row.answers[:position], answer, *row.answers[position + 1 :]]


def hand_in(user: User, study_id: int, expert_id: int) -> None:
    """Make an expert's answers final, since from now on they may see the history."""
    with changing(user, study_id, actions.QUESTIONS_HANDED_IN, ANSWERING) as work:
        row = _open_row(work, expert_id)
        if len(row.answers) < len(quiz_of(work).items):
            raise InputError(Message("questions-unfinished", "Answer or pass each question first."))
        row.finished = True
