"""The answers of a study's rounds, gathered for the services that need them. It checks no access itself."""

from collections import defaultdict
from dataclasses import dataclass
from enum import StrEnum

from sqlalchemy import ColumnElement, select

from elicitation.panel.curves import Ranges
from elicitation.panel.delphi import Feedback
from elicitation.panel.estimate import Estimate
from elicitation.study.access.work import Work
from elicitation.study.storage.schema import AnswerRow, RoundRow, SimulationRow
from elicitation.units import Period, Rate


class Status(StrEnum):
    WAITING = "waiting"
    REVIEWING = "reviewing"
    ACCEPTED = "accepted"
    DECLINED = "declined"
    WITHDRAWN = "withdrawn"


def estimate_of(row: AnswerRow | SimulationRow, period: Period) -> Estimate:
    return Estimate(Rate(row.frequency or 0.0, period), row.mean_annual_loss or 0.0)


def ranges_of(row: AnswerRow | SimulationRow | None) -> Ranges | None:
    return Ranges.from_dict(row.ranges) if row and row.ranges else None


def answered(work: Work) -> set[int]:
    """The experts with an accepted answer in a closed round, which stays even if they are removed."""
    closed = (RoundRow.study_id == work.study.id) & RoundRow.closed_at.is_not(None)
    query = select(AnswerRow.expert_id).join(RoundRow).where(closed, AnswerRow.status == Status.ACCEPTED.value)
    return set(work.session.scalars(query.distinct()))


@dataclass(frozen=True)
class RoundOutcome:
    """What one closed round said about one cell. The arguments are sorted, so their order tells nothing."""

    round_number: int
    feedback: Feedback
    arguments: tuple[str, ...]
    dissent: tuple[str, ...]


class Tally:
    """`only` narrows the answers that are loaded, for a service that needs few of them."""

    def __init__(self, work: Work, *only: ColumnElement[bool]) -> None:
        self.period = work.period
        self.rounds = work.rows(RoundRow)
        self.closed = [row for row in self.rounds if row.closed_at]
        self.open = self.rounds[-1] if len(self.rounds) > len(self.closed) else None
        self._answers: dict[tuple[int, int], dict[int, AnswerRow]] = defaultdict(dict)
        ours = AnswerRow.round_id.in_([row.id for row in self.rounds])
        for answer in work.session.scalars(select(AnswerRow).where(ours, *only).order_by(AnswerRow.id)):
            self._answers[answer.round_id, answer.cell_id][answer.expert_id] = answer

    def answers(self, round_: RoundRow, cell_id: int) -> dict[int, AnswerRow]:
        """By expert."""
        return self._answers[round_.id, cell_id]

    def accepted(self, round_: RoundRow, cell_id: int) -> list[AnswerRow]:
        return [answer for answer in self.answers(round_, cell_id).values() if answer.status == Status.ACCEPTED]

    def final(self, cell_id: int) -> list[AnswerRow]:
        """The accepted answers of the last closed round."""
        return self.accepted(self.closed[-1], cell_id) if self.closed else []

    def last_word(self, cell_id: int, expert_id: int) -> AnswerRow | None:
        """An expert's latest accepted answer in a closed round, unless they have declined the cell since."""
        for round_ in reversed(self.closed):
            answer = self.answers(round_, cell_id).get(expert_id)
            if answer and answer.status in (Status.ACCEPTED, Status.DECLINED):
                return answer if answer.status == Status.ACCEPTED else None
        return None

    def outcome(self, round_: RoundRow, cell_id: int) -> RoundOutcome | None:
        answers = [(estimate_of(row, self.period), row.argument) for row in self.accepted(round_, cell_id)]
        if not answers:
            return None
        feedback = Feedback.of([estimate for estimate, _ in answers])
        arguments = sorted(argument for _, argument in answers if argument)
        dissent = sorted(argument for estimate, argument in answers if argument and not feedback.holds(estimate))
        return RoundOutcome(round_.number, feedback, tuple(arguments), tuple(dissent))

    def for_experts(self, cell_id: int) -> RoundOutcome | None:
        """The last closed round's outcome, unless so few answered that it would give their answers away."""
        outcome = self.outcome(self.closed[-1], cell_id) if self.closed else None
        return outcome if outcome and outcome.feedback.anonymous else None
