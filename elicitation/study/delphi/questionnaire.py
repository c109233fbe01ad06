"""What one expert sees: their questions, their own answers, and feedback that names nobody."""

import math
from dataclasses import dataclass, field, replace

from elicitation.distributions.registry import parse_severity
from elicitation.panel.answers import Answer, Asked, Given, kinds_for
from elicitation.panel.delphi import Quantity
from elicitation.panel.distance import far_off
from elicitation.panel.review import Samples, simulate
from elicitation.panel.scenario import Scenario
from elicitation.study.access.people import profile_of
from elicitation.study.access.veil import UNVEILED, veiled
from elicitation.study.access.work import ANSWERING, Role, User, Work, reading
from elicitation.study.data.cells import StudyCell, cells_in_use
from elicitation.study.data.histories import current_history
from elicitation.study.delphi.asking import Past, asked_about, past_of, usual_answer
from elicitation.study.delphi.boards import Round, round_of
from elicitation.study.delphi.briefing import Situation, situations_of
from elicitation.study.delphi.closing import feedback_is_held
from elicitation.study.delphi.drafts import AnswerDraft, drafts_of
from elicitation.study.delphi.exercises import calibration_due
from elicitation.study.delphi.tally import RoundOutcome, SimulationOutcome, Status, Tally, answer_of, given_of
from elicitation.study.options import options_of
from elicitation.study.storage.schema import AnswerRow, CellRow, ParticipantRow, RoundRow, SimulationRow


@dataclass(frozen=True)
class Review:
    """The simulation that awaits the expert's verdict. `asked` has the law and the cap that it was drawn with.

    `to_argue` are its figures that call for an argument, and `far` those that are tenfold off and must be confirmed.
    `strikes_lifted` says that the expert's strikes did not fit their new figures.
    """

    simulation_id: int
    given: Given
    asked: Asked
    seed: int
    follows_percentage: bool
    strikes_lifted: bool
    to_argue: list[Quantity]
    far: dict[Quantity, float]

    def samples(self) -> Samples:
        return simulate(self.given.years(self.asked), self.seed)


@dataclass(frozen=True)
class Question:
    """`usual` is the answer that changes nothing, `past` what really happened and `told` how a scenario was first put.
    A round that hides history has none of them.

    `earlier` is the expert's answer from the rounds before, and `carried_over` says that it stands without a new word
    from them. `argument` is the last that they saved. `line_percentage` is their own for the business line in a
    top-down round: from this round, or else from the one before. `cut_short` says that the round closed on figures
    which they had not accepted. `round` is the risk's own latest, since a sitting takes one risk at a time.
    """

    cell_id: int
    round: Round
    is_open: bool
    name: str
    asked: Asked
    situations: tuple[Situation, ...]
    has_history: bool
    usual: Given | None
    past: Past | None
    told: Scenario | None
    outcome: RoundOutcome | None
    status: Status
    carried_over: bool
    accepted: Given | None
    earlier: Given | None
    review: Review | None
    argument: str = field(metadata=UNVEILED)
    line_percentage: float | None
    draft: AnswerDraft = field(metadata=UNVEILED)
    retyping: bool
    cut_short: bool

    @property
    def done(self) -> bool:
        return self.status in (Status.ACCEPTED, Status.DECLINED)

    @property
    def kinds(self) -> list[type[Answer]]:
        return kinds_for(self.asked)

    @property
    def standing(self) -> Given | None:
        """The answer that they can keep."""
        return self.accepted or self.earlier

    @property
    def start(self) -> Given | None:
        """What the form is filled in with: the expert's latest word."""
        return self.review.given if self.review else self.standing

    @property
    def asks_afresh(self) -> bool:
        """Whether there is no answer to keep, or a top-down round has outdated it."""
        if self.standing is None or self.asked.top_down is None:
            return self.standing is None
        own = self.standing.answer.line_percentage
        return self.line_percentage is None or own not in (None, self.line_percentage)

    @property
    def to_argue(self) -> list[Quantity]:
        """The figures of the standing answer that call for an argument."""
        return self.outcome.feedback.to_argue(self.standing.own_figures) if self.outcome and self.standing else []


@dataclass(frozen=True)
class Questionnaire:
    """`round` is the latest, open or closed. While its feedback is `held`, no question has any."""

    expert: str = field(metadata=UNVEILED)
    round: Round | None
    questions: list[Question]
    held: bool = False

    @property
    def done(self) -> int:
        return sum(question.done for question in self.questions)

    @property
    def unfinished(self) -> list[Question]:
        """In the order in which they are put: those that the expert is in the middle of come first."""
        begun = [one for one in self.questions if one.review or one.retyping]
        return begun + [one for one in self.questions if one.is_open and not one.done]


def assigned_cells(work: Work, expert_id: int) -> list[StudyCell]:
    profile = profile_of(work.row(ParticipantRow, expert_id))
    return [cell for cell in cells_in_use(work) if profile.answers_for(cell)]


def pending_simulation(answer: AnswerRow | None) -> SimulationRow | None:
    return answer.simulations[-1] if answer and answer.simulations and answer.simulations[-1].outcome is None else None


def as_simulated(asked: Asked, row: SimulationRow) -> Asked:
    return replace(asked, shape=parse_severity(row.severity), cap=(row.detail or {}).get("cap"))


def to_argue(tally: Tally, cell_id: int, asked: Asked, given: Given) -> list[Quantity]:
    """Only where the quartiles are shown: otherwise the demand itself would tell where the others stand."""
    outcome = tally.for_experts(cell_id, asked)
    return outcome.feedback.to_argue(given.own_figures) if outcome else []


def alike(one: Given, other: Given) -> bool:
    """Whether an argument for the one is an argument for the other."""
    figures = other.figures
    return all(math.isclose(x, figures.get(quantity, 0), rel_tol=0.01) for quantity, x in one.own_figures.items())


def open_round_number(user: User, study_id: int) -> int | None:
    """Cheap enough for a page to ask every few seconds."""
    with reading(user, study_id, ANSWERING) as work:
        return next((row.number for row in work.rows(RoundRow, RoundRow.closed_at.is_(None))), None)


def get_questionnaire(user: User, study_id: int, expert_id: int, only: int | None = None) -> Questionnaire:
    """With `only`, it has the question on that cell alone, if that is one of theirs."""
    with reading(user, study_id, ANSWERING) as work:
        expert, _ = work.acting_as(expert_id, Role.EXPERT)
        cells = assigned_cells(work, expert_id)
        wanted = AnswerRow.cell_id.in_([cell.id for cell in cells if only in (None, cell.id)])
        tally = Tally(work, wanted | (AnswerRow.expert_id == expert_id))
        if not tally.rounds or calibration_due(work, expert_id):
            return Questionnaire(expert.name, None, [])
        percentages = {
            cell.key.business_line: answer.line_percentage
            for round_ in tally.rounds[-2:]
            for cell in cells
            if round_.top_down
            and (answer := answer_of(tally.answers(round_, cell.id).get(expert_id)))
            and answer.line_percentage is not None
        }
        rows, ranges = {row.id: row for row in work.rows(CellRow)}, options_of(work)[0].ranges
        drafts, history = drafts_of(work, expert_id), current_history(work)
        questions = [
            _question(
                tally,
                expert_id,
                cell,
                asked_about(cell, tally.latest(cell.id), ranges),
                situations_of(rows[cell.id]),
                past_of(cell, history),
                percentages.get(cell.key.business_line),
                drafts.get(cell.id, AnswerDraft()),
            )
            for cell in cells
            if only in (None, cell.id)
        ]
        if held := feedback_is_held(tally):
            held, questions = any(one.outcome for one in questions), [replace(one, outcome=None) for one in questions]
        return veiled(work, Questionnaire(expert.name, round_of(tally.rounds[-1]).without_summary(), questions, held))


def _review(tally: Tally, cell: StudyCell, asked: Asked, answer: AnswerRow | None) -> Review | None:
    pending = pending_simulation(answer)
    if not (answer and tally.open_for(cell.id) and pending):
        return None
    given = given_of(pending, tally.period)
    retyped = [one for one in answer.simulations[-2:-1] if one.outcome == SimulationOutcome.RETYPED]
    return Review(
        pending.id,
        given,
        as_simulated(asked, pending),
        pending.seed,
        # Only an answer that was sent back to review has something stated without being accepted.
        answer.status == Status.REVIEWING and answer.kind is not None,
        any(given_of(one, tally.period).strikes for one in retyped) and not given.strikes,
        to_argue(tally, cell.id, asked, given),
        far_off(given, usual_answer(cell, asked)),
    )


def _question(
    tally: Tally,
    expert_id: int,
    cell: StudyCell,
    asked: Asked,
    situations: tuple[Situation, ...],
    past: Past | None,
    line_percentage: float | None,
    draft: AnswerDraft,
) -> Question:
    round_, is_open = tally.latest(cell.id), tally.open_for(cell.id) is not None
    answer, shown = tally.answers(round_, cell.id).get(expert_id), round_.show_history
    accepted = answer if answer and answer.status == Status.ACCEPTED else None
    earlier = tally.last_word(cell.id, expert_id) if is_open else None
    review, said = _review(tally, cell, asked, answer), answer if answer and answer.kind else earlier
    return Question(
        cell_id=cell.id,
        round=round_of(round_).without_summary(),
        is_open=is_open,
        name=cell.name,
        asked=asked,
        situations=situations,
        has_history=past is not None,
        usual=usual_answer(cell, asked) if shown else None,
        past=past if shown else None,
        told=cell.scenario if shown else None,
        outcome=tally.for_experts(cell.id, asked if is_open else None),
        status=Status(answer.status) if answer else Status.WAITING,
        carried_over=bool(accepted and accepted.carried_over),
        accepted=given_of(accepted, tally.period) if accepted else None,
        earlier=given_of(earlier, tally.period).restated(asked) if earlier else None,
        review=review,
        argument=said.argument if said else "",
        line_percentage=(review.given.answer.line_percentage if review else None) or line_percentage,
        draft=draft,
        retyping=is_open and draft.retyping == round_.id,
        cut_short=bool(round_.closed_at and round_.conclusion is None and (pending_simulation(answer) or draft.fields)),
    )
