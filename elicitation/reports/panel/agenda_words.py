"""What a study's home says: the next task, and who is being waited for."""

from collections.abc import Sequence

from elicitation.language import Message, Phrase, Plural, joined, moment, sentences
from elicitation.reports.table import Column, Table
from elicitation.study.access.people import Person
from elicitation.study.agenda import Agenda, Task
from elicitation.study.audit.trail import Entry
from elicitation.study.studies import Study

_TASKS = {
    Task.UPLOAD: Phrase("Upload your register of past losses, as it is."),
    Task.CONFIRM_FITS: Phrase("The fits are not confirmed. Look at them, and confirm them at the foot of their page."),
    Task.DECIDE_RISKS: Phrase("No round can open until every risk has a model."),
    Task.ADD_EXPERTS: Phrase("Name the experts and an evaluator, and rate each expert."),
    Task.ADD_EVALUATOR: Phrase("The study has no evaluator. Only one can validate the weights and the result."),
    Task.RATE: Phrase("Not every expert is rated. Without ratings, an expert has no weight."),
    Task.GET_WEIGHTS: Phrase("Have an evaluator validate the weights, from their own link or beside you."),
    Task.INVITE: Phrase("Make each person's link, and hand it to them."),
    Task.BRIEF: Phrase("Read the briefing, add what has changed in your firm, and save it."),
    Task.OPEN_ROUND: Phrase("Open round 1, or start a sitting in the room."),
    Task.RUN_SITTING: Phrase("A sitting is on. Lead it from the Room page."),
    Task.ANSWER_OBJECTION: Phrase("The result was sent back. Deal with the reason, and hand it in again."),
    Task.MEND: Phrase("The result cannot be validated yet."),
    Task.GET_SIGNATURE: Phrase("The result is ready. An evaluator validates it, from their own link or beside you."),
    Task.PRESENT: Phrase("The result is validated. Present it, and hand it out."),
}


def task_sentence(task: Task, agenda: Agenda, study: Study) -> str:
    with_values = {
        Task.UPLOAD: study.has_forecast and Phrase("Upload the losses since the last study, to extend its history."),
        Task.AWAIT_ANSWERS: Plural(
            "agenda-awaiting",
            "Round {number} is open, and {count:,} expert has not finished.",
            "Round {number} is open, and {count:,} experts have not finished.",
            count=len(agenda.experts),
            number=study.rounds,
        ),
        Task.CLOSE_ROUND: Phrase("Every expert has finished round {number}. Close it.", number=study.rounds),
        Task.CONCLUDE: Phrase(
            "Round {number} is closed. Read its feedback, then ask again or conclude.", number=study.rounds
        ),
        Task.REPLY: Plural(
            "agenda-questions",
            "{count:,} question from the experts has no reply.",
            "{count:,} questions from the experts have no reply.",
            count=agenda.questions,
        ),
    }
    return with_values.get(task) or _TASKS[task]


def evaluator_sentence(agenda: Agenda, study: Study) -> str:
    """What waits for an evaluator or, if nothing does, why."""
    if agenda.weights:
        return Plural(
            "agenda-own-weights",
            "{count:,} expert's weight waits for you to validate it.",
            "{count:,} experts' weights wait for you to validate them.",
            count=agenda.weights,
        )
    if agenda.is_ready:
        return Phrase("The result waits for you. Validate it, or send it back with a reason.")
    if study.frozen:
        why = Phrase("The result is validated.")
    elif agenda.objections:
        why = Phrase("The result was sent back, and is with the facilitator.")
    else:
        why = Phrase("When there are weights or a result to validate, this page will say so.")
    return sentences(Phrase("Nothing waits for you."), why)


def weights_warning(study: Study) -> str:
    """It names nobody, so it may stand on a projector."""
    if study.unweighted == study.experts:
        return Message(
            "no-weight-validated",
            "No expert's weight is validated. Until an evaluator validates them, the experts' answers do not count "
            "against history, and capital rests on history alone.",
        )
    return Plural(
        "some-weights-unvalidated",
        "The weight of {count:,} expert is not validated. No result with their answers can be validated until it is.",
        "The weights of {count:,} experts are not validated. "
        "No result with their answers can be validated until they are.",
        count=study.unweighted,
    )


def _row(person: Person, task: str, needs_link: bool = True) -> tuple[str, str, str]:
    reachable = person.has_link or person.has_account or not needs_link
    return person.name, person.profile.role.label, task if reachable else joined([task, Phrase("has no link")], "; ")


def waiting_table(agenda: Agenda, study: Study) -> Table:
    """Any one evaluator can validate, so all of them are listed until one has."""
    rows = []
    for one in agenda.experts:
        task = Plural(
            "agenda-risks-left",
            "To answer on {left} of {count:,} risk",
            "To answer on {left} of {count:,} risks",
            count=one.asked,
            left=one.asked - one.done,
        )
        rows.append(_row(one.person, task, not study.in_sitting))
    weights = Plural(
        "agenda-weights", "To validate {count:,} weight", "To validate {count:,} weights", count=agenda.weights
    )
    if agenda.weights or agenda.is_ready:
        rows += [
            _row(one, Phrase("To validate the result") if agenda.is_ready else weights) for one in agenda.evaluators
        ]
    return Table(Phrase("Waiting for"), [Column(Phrase("Name")), Column(Phrase("Role")), Column(Phrase("What"))], rows)


def exchange_table(entries: Sequence[Entry]) -> Table:
    """Each time that the result was sent back or handed in again."""
    columns = [Column(title) for title in (Phrase("When (UTC)"), Phrase("Who"), Phrase("What"), Phrase("Why"))]
    rows = [(moment(one.at), one.actor, one.action, one.reason) for one in entries]
    return Table(Phrase("Sent back and handed in"), columns, rows)
