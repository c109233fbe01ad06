"""The plain answer: how many events in a period, and what they cost in an average year."""

from dataclasses import dataclass

from elicitation.panel.answers.answer import Answer, Asked
from elicitation.panel.estimate import Estimate
from elicitation.units import Rate


@dataclass(frozen=True)
class Figures(Answer):
    """Counts are Poisson, and losses keep the shape of the risk's own law."""

    kind = "figures"

    events: float
    annual_loss: float

    @classmethod
    def suits(cls, asked: Asked) -> bool:
        return not (asked.is_scenario or asked.top_down)

    def estimate(self, asked: Asked) -> Estimate:
        return Estimate(Rate(self.events, asked.period), self.annual_loss)
