"""The top-down answer: a risk's events, and one percentage of activity for the losses of its whole business line."""

from dataclasses import dataclass, replace
from typing import Self

from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.panel.answers.answer import Answer, Asked
from elicitation.panel.estimate import Estimate
from elicitation.units import Rate


@dataclass(frozen=True)
class TopDown(Answer):
    """The risk's mean annual loss is percentage/100 × the line's activity × its observed share of the line's losses."""

    kind = "top-down"

    events: float
    percentage: float

    @classmethod
    def suits(cls, asked: Asked) -> bool:
        return asked.top_down is not None

    @property
    def line_percentage(self) -> float | None:
        """No events in one risk says nothing about the rest of the line."""
        return self.percentage if self.events else None

    def follows(self, asked: Asked) -> bool:
        return self.suits(asked)

    def estimate(self, asked: Asked) -> Estimate:
        assert asked.top_down
        percentage = self.line_percentage or 0
        if not 0 <= percentage <= 100:
            raise InputError(
                Message(
                    "percentage-out-of-range",
                    "The percentage must lie between 0 and 100, not {percentage:g}. For 1.5%, type 1.5.",
                    percentage=percentage,
                )
            )
        annual_loss = percentage / 100 * asked.top_down.activity * asked.top_down.share
        return Estimate(Rate(self.events, asked.period), annual_loss)

    def following(self, estimate: Estimate, accepted: Answer) -> Self | None:
        """An expert has one percentage for a line, so a new one replaces this answer's."""
        new = accepted.line_percentage
        if new is None or self.line_percentage in (None, new):
            return None
        return replace(self, events=estimate.frequency.events, percentage=new)
