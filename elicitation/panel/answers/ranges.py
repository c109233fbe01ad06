"""The answer by ranges: a curve for the rate, for a single loss, or for both."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

from elicitation.distributions import FREQUENCIES, Lognormal, NegativeBinomial, Poisson, Severity
from elicitation.distributions.gamma import Gamma
from elicitation.distributions.piecewise_lognormal import PiecewiseLognormal
from elicitation.errors import Conflict, InputError, naming
from elicitation.language import Message, Phrase, joined, sentences
from elicitation.panel.answers.answer import Answer, Asked
from elicitation.panel.curves import Curve, Range, fit_range
from elicitation.panel.estimate import Estimate
from elicitation.units import Rate, number

HOW_OFTEN, HOW_LARGE = Phrase("How often"), Phrase("How large")


@dataclass(frozen=True)
class Ranges(Answer):
    """`events` and `single_loss` are the plain figures that stand in where a curve was not given.

    The rate's curve is a gamma, or goes through all its figures. Under `count_law` Poisson it is the expert's doubt
    about a steady rate; under the negative binomial, the rate itself swings along it from period to period.
    `loss_sigma` is that of the lognormal fitted to their range of single losses, whichever form they chose. A curve
    through all the figures gives that of its upper end.
    """

    kind = "ranges"
    unsuited = Message(
        "answer-no-ranges", "This risk takes no ranges now. Reload the page, and give the figures that it asks for."
    )

    rate: Curve | None = None
    loss: Curve | None = None
    count_law: str = Poisson.name
    loss_sigma: float | None = None
    events: float = 0.0
    single_loss: float = 0.0

    @classmethod
    def fit(
        cls,
        rate: Range | float,
        loss: Range | float,
        count_law: str = Poisson.name,
        loss_law: str = Lognormal.name,
        threshold: float = 0.0,
        cap: float | None = None,
        rate_law: str = Gamma.name,
    ) -> Self:
        """The answer of an expert who gave a range, or one figure, for each of the two quantities."""
        if count_law not in FREQUENCIES:
            raise InputError(
                Message(
                    "range-count-law-unknown",
                    'Counts cannot take the law "{law}". Choose among: {laws}.',
                    law=count_law,
                    laws=joined(FREQUENCIES),
                )
            )
        if count_law == NegativeBinomial.name and not isinstance(rate, Range):
            raise InputError(
                Message(
                    "range-of-rate-needed", "To say how far the rate swings, give a range for the number of events."
                )
            )
        with naming(HOW_OFTEN):
            rates, events = (fit_range(rate, rate_law), 0.0) if isinstance(rate, Range) else (None, rate)
        if not isinstance(loss, Range):
            return cls(rates, None, count_law, None, events, loss)
        with naming(HOW_LARGE):
            recorded = fit_range(loss, loss_law, threshold).severity
            if isinstance(recorded.law, PiecewiseLognormal):
                sigma = recorded.law.upper_sigma
            else:
                sigma = fit_range(loss, Lognormal.name, threshold).severity.log_sd
            if cap and recorded.isf(0.5) >= cap:
                raise InputError(
                    Message(
                        "range-above-cap",
                        "No single loss counts for more than {cap} here. Lower your range.",
                        cap=number(cap),
                    )
                )
        return cls(rates, Curve(loss, recorded.capped(cap)), count_law, sigma, events)

    @classmethod
    def suits(cls, asked: Asked) -> bool:
        return asked.takes_ranges and not (asked.is_scenario or asked.top_down)

    def check(self, asked: Asked) -> None:
        super().check(asked)
        if self.loss and (self.loss.severity.threshold, self.loss.severity.cap) != (asked.threshold, asked.shape.cap):
            raise Conflict(
                Message(
                    "range-outdated",
                    "This risk's threshold or cap has just changed. Look at your curve again, then simulate.",
                )
            )

    def to_dict(self) -> dict[str, Any]:
        return vars(self) | {"rate": self.rate and self.rate.to_dict(), "loss": self.loss and self.loss.to_dict()}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**{**stored, **{name: stored[name] and Curve.from_dict(stored[name]) for name in ("rate", "loss")}})

    def estimate(self, asked: Asked) -> Estimate:
        """The curves' means."""
        rate = Rate(self.rate.severity.mean if self.rate else self.events, asked.period)
        return Estimate(rate, rate.yearly * (self.loss.severity.mean if self.loss else self.single_loss))

    def shape(self, asked: Asked) -> Severity:
        return self.loss.severity if self.loss else asked.shape

    @property
    def count_size(self) -> float | None:
        """The shape of the gamma that mixes the Poisson."""
        swings = self.count_law == NegativeBinomial.name
        if not (self.rate and swings):
            return None
        law = self.rate.severity.law
        return (law if isinstance(law, Gamma) else fit_range(self.rate.stated, Gamma.name).severity.law).parameters[
            "shape"
        ]

    @property
    def sigma(self) -> float | None:
        return self.loss_sigma

    @property
    def warnings(self) -> list[str]:
        return [text for curve in (self.rate, self.loss) if curve for text in curve.warnings]

    @property
    def remark(self) -> str:
        parts = []
        if self.rate:
            parts.append(
                Phrase("Events: {stated}, {law}.", stated=self.rate.stated, law=FREQUENCIES[self.count_law].title)
            )
        if self.loss:
            parts.append(
                Phrase("Single loss: {stated}, {law}.", stated=self.loss.stated, law=self.loss.severity.law.title)
            )
        return sentences(*parts)
