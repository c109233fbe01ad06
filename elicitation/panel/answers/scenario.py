"""The answer on a scenario: once in how many years, a typical loss and a severe one."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

from elicitation.distributions import Lognormal, Severity
from elicitation.language import Message, Phrase
from elicitation.panel.answers.answer import Answer, Asked, Given, Pooled
from elicitation.panel.delphi import Feedback, Quartiles
from elicitation.panel.estimate import SLIP_FACTOR, Estimate, Slip
from elicitation.panel.scenario import Scenario


@dataclass(frozen=True)
class ScenarioAnswer(Answer):
    """The typical and the severe loss give the expert's own lognormal."""

    kind = "scenario"
    unsuited = Message("answer-no-scenario", "This risk is no scenario. Give its frequency and its mean annual loss.")

    once_in_years: float
    typical: float
    severe: float

    @classmethod
    def suits(cls, asked: Asked) -> bool:
        return asked.is_scenario

    @property
    def told(self) -> Scenario:
        return Scenario(self.once_in_years, self.typical, self.severe)

    def retold(self, estimate: Estimate) -> Scenario | None:
        """The three figures as strikes have left them. None for an estimate of no events."""
        return Scenario.of(estimate, self.told.sigma) if estimate.frequency.events else None

    def estimate(self, asked: Asked) -> Estimate:
        return self.told.estimate(asked.period)

    def shape(self, asked: Asked) -> Severity:
        return asked.shape.with_law(Lognormal(0, self.sigma))

    @property
    def sigma(self) -> float:
        return self.told.sigma

    def expectation(self, estimate: Estimate, currency: str) -> str:
        if told := self.retold(estimate):
            return Message("you-expect-scenario", "You expect this {scenario}.", scenario=told.sentence(currency))
        return super().expectation(estimate, currency)

    def recollection(self, estimate: Estimate, currency: str) -> str:
        if told := self.retold(estimate):
            return Message("you-said-scenario", "You said this {scenario}.", scenario=told.sentence(currency))
        return super().recollection(estimate, currency)

    def slip_warning(self, slip: Slip) -> str:
        if slip is Slip.HIGH:
            return Message(
                "answer-far-above-scenario",
                "Your mean annual loss is more than {factor} times what was first put. "
                "Check the zeros: two million is typed 2m or 2 000 000.",
                factor=SLIP_FACTOR,
            )
        return Message(
            "answer-far-below-scenario",
            "Your mean annual loss is less than a {factor}th of what was first put. "
            "Check the zeros: two million is typed 2m or 2 000 000.",
            factor=SLIP_FACTOR,
        )

    @classmethod
    def feedback_rows(cls, feedback: Feedback, currency: str) -> list[tuple[str, Quartiles]]:
        often, *others = super().feedback_rows(feedback, currency)
        if feedback.frequency.lower:
            periods = feedback.median.frequency.period.per_year
            years = Quartiles(*(1 / (periods * events) for events in reversed(astuple(feedback.frequency))))
            often = (Phrase("Once in so many years"), years)
        return [often, *others]

    @classmethod
    def pool(cls, panel: Sequence[Given], weights: Sequence[float], with_sigma: bool) -> Pooled:
        """A scenario has no history to take a spread from, so the panel's always counts."""
        return super().pool(panel, weights, with_sigma=True)
