"""What a study needs next, and whom it waits for. It tells who has answered, and never what they said."""

from dataclasses import dataclass
from enum import Enum, auto

from elicitation.capital.analysis.result import compute_capital
from elicitation.errors import InputError
from elicitation.study.access.people import Person, all_people
from elicitation.study.access.work import Role, User, Work, reading
from elicitation.study.audit.trail import Entry
from elicitation.study.data.cells import StudyCell, require_decided, study_cells
from elicitation.study.delphi.tally import Status, Tally
from elicitation.study.remote.deadlines import Deadline, awaited_round, deadline_of
from elicitation.study.results.blending import Draft, build_draft
from elicitation.study.results.sending_back import exchange_of
from elicitation.study.results.versions import unanswered
from elicitation.study.storage.schema import QueryRow
from elicitation.study.studies import Step, Study, study_of


class Task(Enum):
    """What a facilitator can have to do."""

    UPLOAD = auto()
    CONFIRM_FITS = auto()
    DECIDE_RISKS = auto()
    ADD_EXPERTS = auto()
    ADD_EVALUATOR = auto()
    RATE = auto()
    GET_WEIGHTS = auto()
    INVITE = auto()
    BRIEF = auto()
    OPEN_ROUND = auto()
    RUN_SITTING = auto()
    AWAIT_ANSWERS = auto()
    CLOSE_ROUND = auto()
    CONCLUDE = auto()
    REPLY = auto()
    ANSWER_OBJECTION = auto()
    MEND = auto()
    GET_SIGNATURE = auto()
    PRESENT = auto()


@dataclass(frozen=True)
class Unfinished:
    """An expert who has dealt with `done` of the risks that they are `asked` about now. To pass is to deal with one."""

    person: Person
    done: int
    asked: int


@dataclass(frozen=True)
class Agenda:
    """`tasks` has the next one first, and then what else is due now. `hindrance` says why that first one is needed.

    The evaluators are waited for while there are `weights` to validate, or the result `is_ready`.
    """

    tasks: list[Task]
    hindrance: str
    experts: list[Unfinished]
    evaluators: list[Person]
    weights: int
    is_ready: bool
    questions: int
    objections: list[Entry]
    deadline: Deadline | None = None
    is_late: bool = False  # stored, so that a page which compares two agendas sees the deadline pass


def _unfinished(work: Work, panel: list[Person], cells: list[StudyCell]) -> list[Unfinished]:
    tally, found = Tally(work), []
    asked = [(cell, tally.answers(round_, cell.id)) for cell in cells if (round_ := tally.open_for(cell.id))]
    for person in panel:
        own = [answers.get(person.id) for cell, answers in asked if cell.model and person.profile.answers_for(cell)]
        done = sum(answer is not None and answer.status in (Status.ACCEPTED, Status.DECLINED) for answer in own)
        if done < len(own):
            found.append(Unfinished(person, done, len(own)))
    return found


def _undecided(cells: list[StudyCell]) -> str:
    """What keeps a round from opening."""
    try:
        require_decided(cells)
    except InputError as error:
        return error.message
    return ""


def _obstacle(draft: Draft) -> str:
    try:
        return next(iter(draft.obstacles), "") or unanswered(draft.replies.apply(compute_capital(draft.model))) or ""
    except InputError as error:
        return error.message


def _panel_tasks(panel: list[Person]) -> list[Task]:
    roles = {person.profile.role for person in panel}
    due = {
        Task.ADD_EXPERTS: Role.EXPERT not in roles,
        Task.ADD_EVALUATOR: Role.EXPERT in roles and Role.EVALUATOR not in roles,
        Task.RATE: any(person.profile.awaits_rating for person in panel),
        Task.GET_WEIGHTS: Role.EVALUATOR in roles and any(person.awaits_validation for person in panel),
    }
    return [task for task in due if due[task]]


def _before_the_end(study: Study, panel: list[Person], cells: list[StudyCell]) -> tuple[Task, str]:
    """With no round open, and the rounds not concluded."""
    step = study.next_step
    if step in (Step.HISTORY, Step.FIT):
        return Task.UPLOAD if step is Step.HISTORY else Task.CONFIRM_FITS, ""
    if step is Step.PANEL:
        return _panel_tasks(panel)[0], ""
    if step is Step.BRIEFING:
        return Task.BRIEF if any(one.has_link or one.has_account for one in panel) else Task.INVITE, ""
    if undecided := _undecided(cells):
        return Task.DECIDE_RISKS, undecided
    return Task.CONCLUDE if study.rounds else Task.OPEN_ROUND, ""


def get_agenda(user: User, study_id: int) -> Agenda:
    with reading(user, study_id) as work:
        study = study_of(work)
        if study.frozen:
            return Agenda([Task.PRESENT], "", [], [], 0, False, 0, [])
        panel, cells = [one for one in all_people(work).values() if not one.removed], study_cells(work)
        experts = _unfinished(work, panel, cells) if study.open_round else []
        deadline = deadline_of(work, awaited_round(work)) if experts else None
        draft = build_draft(work) if Step.ROUNDS in study.done else None
        questions, objections = len(work.rows(QueryRow, QueryRow.replied_at.is_(None))), exchange_of(work).standing
    for_panel, hindrance = _panel_tasks(panel), ""
    if study.in_sitting:
        first = Task.RUN_SITTING
    elif study.open_round:
        first = Task.AWAIT_ANSWERS if experts else Task.CLOSE_ROUND
    elif draft is None:
        first, hindrance = _before_the_end(study, panel, cells)
    elif objections:
        first = Task.ANSWER_OBJECTION
    elif not (obstacle := _obstacle(draft)):
        first = Task.GET_SIGNATURE
    else:
        first, hindrance = (for_panel[0], "") if for_panel else (Task.MEND, obstacle)
    due = [
        first,
        *([Task.REPLY] if questions else []),
        *(for_panel if study.next_step not in (Step.HISTORY, Step.FIT) else []),
        *([Task.CONFIRM_FITS] if Step.FIT in study.passed else []),
    ]
    return Agenda(
        list(dict.fromkeys(due)),
        hindrance,
        experts,
        [person for person in panel if person.profile.role is Role.EVALUATOR],
        sum(person.awaits_validation for person in panel),
        first is Task.GET_SIGNATURE,
        questions,
        objections,
        deadline,
        bool(deadline and deadline.passed),
    )
