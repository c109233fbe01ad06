"""The answers of a study's rounds, gathered for the services that need them. It checks no access itself."""

from collections import defaultdict
from copy import copy
from dataclasses import dataclass
from enum import StrEnum
from typing import Self

from sqlalchemy import ColumnElement, func, select

from elicitation.language import Phrase
from elicitation.panel.answers import KINDS, Answer, Asked, Given
from elicitation.panel.answers.given import feedback_of
from elicitation.panel.delphi import Feedback
from elicitation.panel.estimate import Estimate
from elicitation.study.access.work import Work
from elicitation.study.storage.schema import AnswerRow, CellRow, RoundRow, SimulationRow
from elicitation.units import Period, Rate

# A section by a risk's English name: the last round that asked about it whole, and the risks split off it since.
SPLIT_RISKS = "split-risks"


class Status(StrEnum):
    WAITING = "waiting"
    REVIEWING = "reviewing"
    ACCEPTED = "accepted"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"

    @property
    def label(self) -> str:
        return _STATUSES[self]


class Medium(StrEnum):
    """What an answer came on, if it was not reviewed by simulation."""

    PAPER = "paper"
    SHEET = "sheet"


class SimulationOutcome(StrEnum):
    """What an expert made of a simulation."""

    PENDING = "pending"
    RETYPED = "retyped"
    STRUCK = "struck"
    UNDONE = "undone"
    ACCEPTED = "accepted"
    DECLINED = "declined"

    @property
    def label(self) -> str:
        return _OUTCOMES[self]


_STATUSES = {
    Status.WAITING: Phrase("Not started"),
    Status.REVIEWING: Phrase("Reviewing"),
    Status.ACCEPTED: Phrase("Accepted"),
    Status.DECLINED: Phrase("Passed or withdrew"),
    Status.WITHDRAWN: Phrase("Not counted: no longer asked"),
}
_OUTCOMES = {
    SimulationOutcome.PENDING: Phrase("No verdict"),
    SimulationOutcome.RETYPED: Phrase("Retyped"),
    SimulationOutcome.STRUCK: Phrase("Struck"),
    SimulationOutcome.UNDONE: Phrase("Strike undone"),
    SimulationOutcome.ACCEPTED: Phrase("Accepted"),
    SimulationOutcome.DECLINED: Phrase("Declined"),
}


def outcome_of(row: SimulationRow) -> SimulationOutcome:
    return SimulationOutcome(row.outcome or SimulationOutcome.PENDING)


def estimate_of(row: AnswerRow | SimulationRow, period: Period) -> Estimate:
    return Estimate(Rate(row.frequency or 0.0, period), row.mean_annual_loss or 0.0)


def answer_of(row: AnswerRow | SimulationRow | None) -> Answer | None:
    """What was stated, if anything has been."""
    return KINDS[row.kind].from_dict(row.stated) if row and row.kind and row.stated is not None else None


def given_of(row: AnswerRow | SimulationRow, period: Period) -> Given:
    """Of a simulation, or of an accepted answer."""
    answer = answer_of(row)
    assert answer
    return Given(answer, estimate_of(row, period)).with_detail(row.detail or {})


def record(row: AnswerRow | SimulationRow, given: Given) -> None:
    """The inverse of `given_of`."""
    row.kind, row.stated, row.detail = given.answer.kind, given.answer.to_dict(), given.detail() or None
    row.frequency, row.mean_annual_loss = given.estimate.frequency.events, given.estimate.mean_annual_loss


def take_over(row: AnswerRow, last: AnswerRow, asked: Asked) -> None:
    """Make an earlier round's accepted answer this one's, with its argument."""
    record(row, given_of(last, asked.period).restated(asked))
    row.status, row.largest_loss, row.argument = last.status, last.largest_loss, last.argument
    row.in_room, row.medium = last.in_room, last.medium


def _closed(work: Work) -> ColumnElement[bool]:
    return (RoundRow.study_id == work.study.id) & RoundRow.closed_at.is_not(None)


def answered(work: Work) -> set[int]:
    """The experts with an accepted answer in a closed round, which stays even if they are removed."""
    query = select(AnswerRow.expert_id).join(RoundRow).where(_closed(work), AnswerRow.status == Status.ACCEPTED.value)
    return set(work.session.scalars(query.distinct()))


def _last_asked_whole(work: Work) -> dict[int, int]:
    """By a split risk's id, the last round whose answers were about more losses than it now has."""
    if not ((section := work.section(SPLIT_RISKS)) and section.body):
        return {}
    return {row.id: section.body[row.key.name]["round"] for row in work.rows(CellRow) if row.key.name in section.body}


@dataclass(frozen=True)
class RoundOutcome:
    """What one closed round said about one cell. The arguments are sorted, so their order tells nothing."""

    round_number: int
    feedback: Feedback
    arguments: tuple[str, ...]
    dissent: tuple[str, ...]

    @property
    def quotes(self) -> list[str]:
        """Each argument once. They are sorted again, or a name that the veil took out would show in their order."""
        return sorted(set(self.arguments))


class Tally:
    """`only` narrows the answers that are loaded, for a service that needs few of them.

    `closed` are the rounds that are closed for every risk, and `open` is the latest if it is not. In a sitting each
    risk is in a round of its own, so ask `open_for` and `standing`.
    """

    def __init__(self, work: Work, *only: ColumnElement[bool]) -> None:
        self.period = work.period
        self.rounds = work.rows(RoundRow)
        self.closed = [row for row in self.rounds if row.closed_at]
        self.open = self.rounds[-1] if len(self.rounds) > len(self.closed) else None
        self._asked_whole = _last_asked_whole(work)
        self._answers: dict[tuple[int, int], dict[int, AnswerRow]] = defaultdict(dict)
        ours = AnswerRow.round_id.in_([row.id for row in self.rounds])
        for answer in work.session.scalars(select(AnswerRow).where(ours, *only).order_by(AnswerRow.id)):
            self._answers[answer.round_id, answer.cell_id][answer.expert_id] = answer

    @classmethod
    def of_final(cls, work: Work) -> Self:
        """With only the answers from the last closed round on, which are all that a result rests on."""
        last = select(func.coalesce(func.max(RoundRow.id), 0)).where(_closed(work)).scalar_subquery()
        return cls(work, AnswerRow.round_id >= last)

    def until(self, number: int) -> Self:
        """As if this round were the last."""
        earlier = copy(self)
        earlier.rounds = self.rounds[:number]
        return earlier

    def open_for(self, cell_id: int) -> RoundRow | None:
        """The round in which a cell can be answered now."""
        return next((row for row in self.rounds if row.is_open_for(cell_id)), None)

    def latest(self, cell_id: int) -> RoundRow:
        """That round or, with none, the last that was closed for the cell. There must have been a round."""
        closed = (row for row in reversed(self.rounds) if row.is_closed_for(cell_id))
        return self.open_for(cell_id) or next(closed, self.rounds[-1])

    def answers(self, round_: RoundRow, cell_id: int) -> dict[int, AnswerRow]:
        """By expert."""
        return self._answers[round_.id, cell_id]

    def accepted(self, round_: RoundRow, cell_id: int) -> list[AnswerRow]:
        return [answer for answer in self.answers(round_, cell_id).values() if answer.status == Status.ACCEPTED]

    def standing(self, cell_id: int) -> list[RoundRow]:
        """The closed rounds that asked about a cell as it is now, and not before it was split."""
        since = self._asked_whole.get(cell_id, 0)
        return [row for row in self.rounds if row.is_closed_for(cell_id) and row.number > since]

    def outdated(self, cell_id: int) -> bool:
        """Whether a cell was split, and no round has asked about it since."""
        return cell_id in self._asked_whole and not self.standing(cell_id)

    def final(self, cell_id: int) -> list[AnswerRow]:
        """The accepted answers of the last closed round."""
        return self.accepted(closed[-1], cell_id) if (closed := self.standing(cell_id)) else []

    def last_word(self, cell_id: int, expert_id: int) -> AnswerRow | None:
        """An expert's latest accepted answer in a closed round, unless they have declined the cell since."""
        for round_ in reversed(self.standing(cell_id)):
            answer = self.answers(round_, cell_id).get(expert_id)
            if answer and answer.status in (Status.ACCEPTED, Status.DECLINED):
                return answer if answer.status == Status.ACCEPTED else None
        return None

    def outcome(self, round_: RoundRow, cell_id: int, asked: Asked | None = None) -> RoundOutcome | None:
        """As the round closed or, to set beside answers to a later question, restated for what that `asked`."""
        answers = [(given_of(row, self.period), row.argument) for row in self.accepted(round_, cell_id)]
        answers = [(given.restated(asked), argument) for given, argument in answers] if asked else answers
        if not answers:
            return None
        feedback = feedback_of([given for given, _ in answers], in_own_terms=round_.return_periods is not None)
        arguments = sorted(argument for _, argument in answers if argument)
        dissent = sorted(argument for given, argument in answers if argument and feedback.outside(given.own_figures))
        return RoundOutcome(round_.number, feedback, tuple(arguments), tuple(dissent))

    def for_experts(self, cell_id: int, asked: Asked | None = None) -> RoundOutcome | None:
        """The last closed round's outcome, unless so few answered that it would give their answers away."""
        outcome = self.outcome(closed[-1], cell_id, asked) if (closed := self.standing(cell_id)) else None
        return outcome if outcome and outcome.feedback.anonymous else None
