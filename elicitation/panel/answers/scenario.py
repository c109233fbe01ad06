"""The answer on a scenario: once in how many years, a typical loss and a severe one."""

from collections.abc import Sequence
from dataclasses import astuple, dataclass

from elicitation.distributions import Lognormal, Severity
from elicitation.language import Message
from elicitation.panel.answers.answer import Answer, Asked, Pooled, Stated
from elicitation.panel.delphi import Quantity, Term, weighted_median
from elicitation.panel.estimate import Estimate
from elicitation.panel.scenario import Scenario

_ASKED = (Quantity(Term.YEARS), Quantity(Term.TYPICAL), Quantity(Term.SEVERE))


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
        if estimate == self.told.estimate(estimate.frequency.period):
            return self.told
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

    def figures(self, estimate: Estimate) -> dict[Quantity, float]:
        told = self.retold(estimate)
        return dict(zip(_ASKED, astuple(told), strict=True)) if told else super().figures(estimate)

    @classmethod
    def pool(cls, panel: Sequence[Stated], weights: Sequence[float], with_sigma: bool) -> Pooled:
        """The scenario with the panel's median years, typical loss and severe loss. Its spread always counts."""
        told = [one.answer.figures(one.estimate) for one in panel]
        if not all(_ASKED[0] in one for one in told):  # release 0.1.0 allowed an answer of no events
            return super().pool(panel, weights, with_sigma=True)
        scenario = Scenario(*(weighted_median([one[quantity] for one in told], weights) for quantity in _ASKED))
        return Pooled(scenario.estimate(panel[0].estimate.frequency.period), scenario.sigma)
