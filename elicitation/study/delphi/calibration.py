"""Calibration questions, from the facilitator's side: write or draw them, open and close them, and score."""

import datetime as dt
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property

import numpy as np

from elicitation import limits
from elicitation.errors import Conflict, InputError
from elicitation.language import Message, Phrase, about, restore, store, word
from elicitation.losses.window import Window
from elicitation.panel.cooke import LEVELS, Assessments, Item, Scores, score
from elicitation.panel.questions import draw_questions
from elicitation.study.access.people import all_people
from elicitation.study.access.work import CHANGED_MEANWHILE, Role, User, Work, changing, clean_text, reading
from elicitation.study.audit import actions
from elicitation.study.audit.rewinding import as_validated
from elicitation.study.data.histories import current_history
from elicitation.study.delphi.tally import answered
from elicitation.study.options import Options, options_of
from elicitation.study.storage.schema import ExerciseRow, ParticipantRow, RoundRow
from elicitation.study.studies import FORECAST

CALIBRATION, PRACTICE = "calibration", "practice"


class Stage(StrEnum):
    DRAFT = "draft"
    OPEN = "open"
    CLOSED = "closed"


@dataclass(frozen=True)
class Quiz:
    """`drawn` says of each item whether it comes from the loss history. Items are fixed once they have been opened."""

    items: tuple[Item, ...] = ()
    drawn: tuple[bool, ...] = ()
    stage: Stage = Stage.DRAFT
    revision: int = 0


@dataclass(frozen=True, eq=False)
class Calibration:
    """`answers` are by participant, of those who have finished, and `names` are those of all the experts."""

    quiz: Quiz
    options: Options
    names: dict[int, str]
    answers: dict[int, list[list[float] | None]]
    waiting: int

    @property
    def asked(self) -> int:
        """How many experts have handed in, or are still to."""
        return len(self.answers) + self.waiting

    @cached_property
    def scored(self) -> list[int]:
        """The participants in `scores`, in its order, which does not tell who is who."""
        return sorted((i for i, answers in self.answers.items() if any(answers)), key=lambda i: repr(self.answers[i]))

    @cached_property
    def scores(self) -> Scores | None:
        if not self.scored:
            return None
        quantiles = np.array([[one or [np.nan] * len(LEVELS) for one in self.answers[i]] for i in self.scored], float)
        # Warnings may reach a projector, so experts go by a code.
        codes = tuple(f"E{place}" for place in range(1, len(self.scored) + 1))
        return score(Assessments(codes, self.quiz.items, quantiles), self.options.cutoff)

    @property
    def scored_names(self) -> list[str]:
        """The experts of `scores`, in its order, each with their code in front of their name."""
        codes = self.scores.assessments.experts if self.scores else ()
        return [about(code, self.names[i]) for code, i in zip(codes, self.scored, strict=True)]

    @cached_property
    def weights(self) -> dict[int, float] | None:
        """Each participant's weight within the panel, or None where all count alike. An unscored one has none."""
        if self.options.weighting == "equal" or not (self.scores and self.scores.anyone_qualifies):
            return None
        return dict(zip(self.scored, self.scores.pools[self.options.weighting].weights.tolist(), strict=True))


def quiz_of(work: Work) -> Quiz:
    section = work.section(CALIBRATION)
    if section is None:
        return Quiz()
    listed = section.body["questions"]
    items = tuple(Item(f"Q{i}", one["log"], one["truth"], restore(one["text"])) for i, one in enumerate(listed, 1))
    return Quiz(items, tuple(one["drawn"] for one in listed), Stage(section.body["stage"]), section.revision)


def _save(work: Work, quiz: Quiz) -> None:
    if len(quiz.items) > limits.QUESTIONS:
        raise InputError(
            Message(
                "too-many-questions",
                "A study holds {most} questions at most. Ten to twenty are usual.",
                most=limits.QUESTIONS,
            )
        )
    listed = [
        {"text": store(item.text), "log": item.log, "truth": item.truth, "drawn": drawn}
        for item, drawn in zip(quiz.items, quiz.drawn, strict=True)
    ]
    work.save_section(CALIBRATION, {"questions": listed, "stage": quiz.stage.value}, quiz.revision)


def _draft(work: Work, revision: int) -> Quiz:
    quiz = quiz_of(work)
    if quiz.stage is not Stage.DRAFT:
        raise InputError(
            Message("questions-fixed", "The questions have been opened to the experts, so they can no longer change.")
        )
    if quiz.revision != revision:
        raise Conflict(CHANGED_MEANWHILE)
    return quiz


def calibration_of(work: Work) -> Calibration:
    quiz, people = quiz_of(work), all_people(work)
    experts = {i: person for i, person in people.items() if person.profile.role is Role.EXPERT}
    done = work.rows(ExerciseRow, ExerciseRow.finished)
    gone = {row.expert_id for row in done if people[row.expert_id].removed}
    gone -= answered(work) if gone else set()
    if gone and work.validated:  # whoever counted in the validated result still does
        with as_validated(work, work.validated) as then:
            gone -= {i for i, row in zip(people, then.rows(ParticipantRow), strict=False) if not row.removed}
    answers = {row.expert_id: row.answers for row in done if row.kind == CALIBRATION and row.expert_id not in gone}
    return Calibration(
        quiz,
        options_of(work)[0],
        {i: person.name for i, person in experts.items()},
        dict(sorted(answers.items())),
        sum(i not in answers and not person.removed for i, person in experts.items()),
    )


def get_calibration(user: User, study_id: int) -> Calibration:
    with reading(user, study_id) as work:
        return calibration_of(work)


def add_question(user: User, study_id: int, revision: int, text: str, truth: float, log: bool) -> None:
    """Add a question of the facilitator's own, which every expert reads as it was written."""
    with changing(user, study_id, actions.QUESTION_ADDED) as work:
        quiz, text = _draft(work, revision), clean_text(text, Phrase("The question"))
        if not text or any(text in (item.text, word(item.text)) for item in quiz.items):
            raise InputError(
                Message(
                    "question-empty-or-repeated", "Write a question that is not there yet, and name its unit in it."
                )
            )
        _save(work, replace(quiz, items=(*quiz.items, Item("", log, truth, text)), drawn=(*quiz.drawn, False)))


def draw_from_history(user: User, study_id: int, revision: int, count: int) -> None:
    """Add questions about losses that the experts have not seen. Each expert reads them in their own language."""
    with changing(user, study_id, actions.QUESTIONS_DRAWN) as work:
        quiz, history = _draft(work, revision), current_history(work)
        _require_unseen(work)
        if history is None:
            raise InputError(
                Message(
                    "no-history-to-draw-from",
                    "There is no loss history to draw from. Upload one, or write your own questions.",
                )
            )
        taken, window = {item.text for item in quiz.items}, history.window
        if forecast := work.section(FORECAST):
            since = dt.date.fromisoformat(forecast.body["since"])
            if since > window.end or not history.losses.span:
                raise InputError(
                    Message(
                        "history-seen-last-year",
                        "The experts saw this history last year. Upload the new losses first, or write questions.",
                    )
                )
            window = Window(max(since, window.start), window.end)
        new = draw_questions(history.losses, window, work.study.currency, max(count, 1), taken, revision)
        _save(work, replace(quiz, items=(*quiz.items, *new), drawn=(*quiz.drawn, *[True] * len(new))))


def remove_question(user: User, study_id: int, revision: int, position: int) -> None:
    with changing(user, study_id, actions.QUESTION_REMOVED) as work:
        quiz = _draft(work, revision)
        kept = [i for i in range(len(quiz.items)) if i != position]
        _save(work, replace(quiz, items=tuple(quiz.items[i] for i in kept), drawn=tuple(quiz.drawn[i] for i in kept)))


def _require_unseen(work: Work) -> None:
    if work.rows(RoundRow):
        raise InputError(
            Message(
                "history-seen-in-round",
                "A round has opened, so the experts have seen the history or simulations of it, and questions "
                "drawn from it would test their memory. Keep to questions of your own.",
            )
        )


def open_questions(user: User, study_id: int, revision: int) -> None:
    """Open the questions: from now on each expert answers them before they see anything of a round."""
    with changing(user, study_id, actions.QUESTIONS_OPENED) as work:
        quiz = _draft(work, revision)
        if not quiz.items:
            raise InputError(
                Message(
                    "no-question-to-open", "There is no question yet. Write some, or draw them from the loss history."
                )
            )
        if any(quiz.drawn):
            _require_unseen(work)
        _save(work, replace(quiz, stage=Stage.OPEN))


def close_questions(user: User, study_id: int) -> None:
    """Close the questions for good. Each expert then sees the true values and their own score."""
    with changing(user, study_id, actions.QUESTIONS_CLOSED) as work:
        quiz = quiz_of(work)
        if quiz.stage is Stage.DRAFT:
            raise InputError(Message("questions-not-opened", "The questions have not been opened yet."))
        _save(work, replace(quiz, stage=Stage.CLOSED))
