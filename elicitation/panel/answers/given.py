"""An answer with all that goes with it: its tail, its strikes, and the estimate that then counts."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Self

from elicitation.distributions.resizing import factor_for_mean, resized
from elicitation.errors import InputError
from elicitation.panel.answers.answer import Answer, Asked, Stated, plain_figures
from elicitation.panel.delphi import Feedback, Quantity, Term
from elicitation.panel.estimate import Estimate
from elicitation.panel.strikes import Kept, SampleKind, Strike, Years, largest_kept
from elicitation.panel.tail import ReturnLoss, Tail, TailFigure, completed, usable
from elicitation.units import Rate


@dataclass(frozen=True)
class Given:
    """`estimate` is the answer's own, `unstruck`, until `strikes` move it. `tail` has each period that was asked.

    `basis` marks the fitted model and any activity level that the answer was given under, so that a change of it shows.
    """

    answer: Answer
    estimate: Estimate
    tail: tuple[TailFigure, ...] = ()
    strikes: tuple[Strike, ...] = ()
    unstruck: Estimate | None = None
    basis: tuple[float, ...] = ()

    @classmethod
    def of(cls, answer: Answer, asked: Asked, tail: Tail = (), strikes: tuple[Strike, ...] = ()) -> Self:
        """Raises `InputError` where the figures, or the strikes on them, leave no law."""
        return cls(answer, answer.estimate(asked), basis=_basis(asked))._worked_out(asked, tail, strikes)

    def _worked_out(self, asked: Asked, tail: Tail, strikes: tuple[Strike, ...]) -> Self:
        years = replace(self.years(asked), strikes=strikes)
        given = replace(self, estimate=years.estimate, strikes=strikes, unstruck=years.unstruck if strikes else None)
        return replace(given, tail=given._tail_for(asked, tail))

    def _tail_for(self, asked: Asked, stated: Tail) -> tuple[TailFigure, ...]:
        if not asked.return_periods:
            return ()
        shape, rate = self.answer.shape(asked), self.estimate.frequency.yearly
        law = resized(shape, factor_for_mean(shape, self.estimate.mean_single_loss)) if rate else shape
        stated = usable(stated, rate, asked.threshold, shape.cap)
        return completed(stated, asked.return_periods, law, rate, largest_kept(self.strikes))

    def years(self, asked: Asked) -> Years:
        """What its review is simulated from."""
        return Years(
            self.unstruck or self.estimate, self.answer.shape(asked), self.answer.count_size, asked.cap, self.strikes
        )

    def with_strikes(self, asked: Asked, strikes: tuple[Strike, ...]) -> Self:
        return self._worked_out(asked, self.stated_tail, strikes)

    def restated(self, asked: Asked) -> Self:
        """As it answers today's question. "As before" follows a history that has changed, and a tail the periods.

        An answer that no longer makes sense keeps the estimate that was accepted.
        """
        same_history = self.basis == _basis(asked)
        if same_history and tuple(one.years for one in self.tail) == asked.return_periods:
            return self
        try:
            if self.basis and self.answer.follows(asked) and not same_history:
                return self.of(self.answer, asked, self.stated_tail, self.strikes)
            tail = self._tail_for(asked, self.stated_tail)
        except InputError:
            tail = tuple(one for one in self.tail if one.years in asked.return_periods)
        return replace(self, tail=tail)

    @property
    def stated(self) -> Stated:
        return Stated(self.answer, self.estimate)

    @property
    def stated_tail(self) -> Tail:
        return tuple(ReturnLoss(one.years, one.loss) for one in self.tail if one.stated)

    @property
    def largest_loss(self) -> float | None:
        """An upper bound on single losses is the expert's largest credible loss."""
        high = Kept.of(self.strikes, SampleKind.SINGLE_LOSSES).high
        return high if high < float("inf") else None

    @property
    def asked_figures(self) -> dict[Quantity, float]:
        """In the terms of its own kind of answer, and then its tail."""
        return self.answer.figures(self.estimate) | {Quantity(Term.TAIL, one.years): one.loss for one in self.tail}

    @property
    def figures(self) -> dict[Quantity, float]:
        """All that it can be compared by. `Feedback` takes those in which its panel was asked."""
        return plain_figures(self.estimate) | self.asked_figures

    @property
    def own_figures(self) -> dict[Quantity, float]:
        """Without the losses in the tail that only follow from the others."""
        left = {Quantity(Term.TAIL, one.years) for one in self.tail if not one.stated}
        return {quantity: value for quantity, value in self.figures.items() if quantity not in left}

    def detail(self) -> dict[str, Any]:
        """What a study stores beside the answer and its estimate."""
        unstruck = self.unstruck and [self.unstruck.frequency.events, self.unstruck.mean_annual_loss]
        found = {
            "tail": [one._asdict() for one in self.tail],
            "strikes": [stored_strike(one) for one in self.strikes],
            "unstruck": unstruck,
            "basis": list(self.basis),
        }
        return {name: value for name, value in found.items() if value}

    def with_detail(self, detail: Mapping[str, Any]) -> Self:
        unstruck = detail.get("unstruck")
        return replace(
            self,
            tail=tuple(TailFigure(**one) for one in detail.get("tail", ())),
            strikes=tuple(map(restored_strike, detail.get("strikes", ()))),
            unstruck=Estimate(Rate(unstruck[0], self.estimate.frequency.period), unstruck[1]) if unstruck else None,
            basis=tuple(detail.get("basis", ())),
        )


def _basis(asked: Asked) -> tuple[float, ...]:
    line = (asked.top_down.activity * asked.top_down.share,) if asked.top_down else ()
    return asked.history.frequency.events if asked.history else 0.0, asked.shape.mean, *line


def stored_strike(strike: Strike) -> dict[str, Any]:
    return asdict(strike) | {"sample": strike.sample.value}


def restored_strike(stored: Mapping[str, Any]) -> Strike:
    return Strike(SampleKind(stored["sample"]), stored["above"], stored["below"])


def feedback_of(panel: Sequence[Given], in_own_terms: bool = True) -> Feedback:
    """A panel's quartiles, in the terms that it was asked in or else by its events and mean annual losses."""
    figures = [one.asked_figures for one in panel]
    feedback = Feedback.of([one.estimate for one in panel], figures if in_own_terms else ())
    return replace(feedback, implied=frozenset(feedback.asked).difference(*(one.own_figures for one in panel)))
