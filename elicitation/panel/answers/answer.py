"""What every kind of answer offers: what was stated, the laws that follow, its feedback, and a panel's summary."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from typing import Any, ClassVar, NamedTuple, Self

from elicitation.distributions import Severity
from elicitation.errors import InputError
from elicitation.language import Message
from elicitation.panel.delphi import Quantity, Term, median_estimate, weighted_median
from elicitation.panel.estimate import Estimate
from elicitation.units import Period


@dataclass(frozen=True)
class LineShare:
    """In a top-down round: a risk's business line, that line's activity level, and the risk's share of its losses."""

    line: str
    activity: float
    share: float


@dataclass(frozen=True)
class Asked:
    """What a round asks about one risk. Only losses from `threshold` up count, and `shape` is their law.

    `history` is the fitted model's, unless there is none or the round hides it. `cap` is the lowest of the risk's caps.
    `return_periods` are those of the tail. A round that an earlier release opened is not `linked`: it asks for the
    events and the mean annual loss alone.
    """

    period: Period
    shape: Severity
    threshold: float = 0.0
    is_scenario: bool = False
    takes_ranges: bool = False
    top_down: LineShare | None = None
    history: Estimate | None = None
    cap: float | None = None
    return_periods: tuple[float, ...] = ()
    linked: bool = True


class Stated(NamedTuple):
    """An answer, and the estimate that counts for it after any strikes."""

    answer: "Answer"
    estimate: Estimate

    @property
    def sigma(self) -> float | None:
        """An answer of no events says nothing about the size of a loss."""
        return self.answer.sigma if self.estimate.frequency.events else None


class Pooled(NamedTuple):
    """A panel's judgement of one risk. `sigma` is its own spread of single losses, where that counts."""

    estimate: Estimate
    sigma: float | None


@dataclass(frozen=True)
class Answer(ABC):
    """What an expert stated about one risk. Its fields are the figures that they typed, and are stored as they are."""

    kind: ClassVar[str]
    # Why it is refused for a question that it does not suit.
    unsuited: ClassVar[Message] = Message(
        "answer-unsuited", "This risk is now asked about in another way. Reload the page, and answer again."
    )

    @classmethod
    @abstractmethod
    def suits(cls, asked: Asked) -> bool:
        """Whether the question can be answered in this way."""

    def check(self, asked: Asked) -> None:
        """Raises `InputError` if this cannot answer the question."""
        if not self.suits(asked):
            raise InputError(self.unsuited)

    def to_dict(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Self:
        return cls(**stored)

    # The laws that follow.

    @abstractmethod
    def estimate(self, asked: Asked) -> Estimate:
        """The mean frequency and the mean annual loss."""

    def follows(self, asked: Asked) -> bool:
        """Whether its estimate rests on the question's fitted model or activity level, and so changes with them."""
        return False

    def shape(self, asked: Asked) -> Severity:
        """The law of a single loss, which is then scaled to the estimate's mean."""
        return asked.shape

    @property
    def count_size(self) -> float | None:
        """The size of a negative binomial count, or None for a Poisson one."""
        return None

    @property
    def sigma(self) -> float | None:
        """The expert's own spread of the logarithms of single losses, if they gave one."""
        return None

    @property
    def line_percentage(self) -> float | None:
        """What it says of the whole business line, if anything: its mean annual loss, in percent of its activity."""
        return None

    def following(self, estimate: Estimate, accepted: "Answer") -> Self | None:
        """What this becomes once its author accepts an answer on another risk of the line. None if it stands."""
        return None

    # What is fed back. `estimate` is the answer's own, as strikes have left it.

    def expectation(self, estimate: Estimate, currency: str) -> str:
        return Message("you-expect", "You expect {estimate}.", estimate=estimate.in_words(currency))

    def recollection(self, estimate: Estimate, currency: str) -> str:
        return Message("you-said", "You said {estimate}.", estimate=estimate.in_words(currency))

    def figures(self, estimate: Estimate) -> dict[Quantity, float]:
        """What a panel of such answers is summarised by."""
        return plain_figures(estimate)

    @property
    def warnings(self) -> list[str]:
        """For the expert: where the laws do not say what they stated."""
        return []

    @property
    def remark(self) -> str:
        """For the facilitator: what was stated that the estimate does not show."""
        return ""

    # A panel of answers.

    @classmethod
    def pool(cls, panel: Sequence[Stated], weights: Sequence[float], with_sigma: bool) -> Pooled:
        """The panel's judgement: the weighted medians of its estimates and, `with_sigma`, of its spreads."""
        spreads = [(one.sigma, weight) for one, weight in zip(panel, weights, strict=True) if one.sigma and weight]
        sigma = weighted_median(*zip(*spreads, strict=True)) if spreads and with_sigma else None
        return Pooled(median_estimate([one.estimate for one in panel], weights), sigma)


def plain_figures(estimate: Estimate) -> dict[Quantity, float]:
    return {Quantity(Term.EVENTS): estimate.frequency.events, Quantity(Term.ANNUAL_LOSS): estimate.mean_annual_loss}
