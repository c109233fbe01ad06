"""VaRs of losses that are near known ones, quickly and to about three digits, for analyses that need many."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, Self

from elicitation.capital.engine.compound import Aggregate, Compound
from elicitation.capital.engine.copula import Replicate
from elicitation.capital.engine.measuring import rough_var, rough_vars
from elicitation.capital.engine.total import Portfolio
from elicitation.errors import InputError

# A VaR is read off the coarsest lattice that gives the known one to within this share.
_ROUGHNESS = 0.003
_POINTS = (128, 256, 512, 1_024, 2_048, 4_096, 8_192)
_MORE_EVENTS, _MOST_POINTS = 2, 65_536
# A VaR that is too large to compute counts as this, and shows as infinite.
BOUNDLESS = 1e290


class VarReader(NamedTuple):
    """Reads the VaRs of losses near a known one off a coarse lattice, and takes that one's own error out of each."""

    level: float
    points: int
    correction: float

    @classmethod
    def near(cls, loss: Aggregate, var: float, level: float) -> Self:
        if not var:
            return cls(level, _POINTS[2], 1.0)
        for points in _POINTS:
            if abs((ratio := cls(level, points, 1.0).vars([loss])[0] / var) - 1) < _ROUGHNESS:
                break
        return cls(level, points, 1 / (ratio or 1))

    def vars(self, losses: Sequence[Aggregate]) -> list[float]:
        """A law that is held fixed, or drawn from a short list, comes many times and is read once."""
        places: dict[Aggregate, int] = {}
        order = [places.setdefault(loss, len(places)) for loss in losses]
        try:
            quick = rough_vars(list(places), self.level, self.points)
        except OverflowError:
            quick = [None] * len(places)
        found = [self.correction * (var or self._with_care(loss)) for loss, var in zip(places, quick, strict=True)]
        return [found[place] for place in order]

    def _with_care(self, loss: Aggregate) -> float:
        try:
            return rough_var(loss, self.level, self.points)
        except (InputError, OverflowError):
            return BOUNDLESS


class Nearby:
    """A portfolio's total VaR with some cells' losses replaced. With none replaced, it is the portfolio's own.

    Added VaRs are exact. A joint total is read off one lattice, and a copula's off one replicate of its draws.
    """

    def __init__(self, portfolio: Portfolio) -> None:
        self.portfolio, self.own = portfolio, portfolio.total().var

    @cached_property
    def _reader(self) -> VarReader:
        known = self.portfolio
        return VarReader.near(known.joint, self.own / known.repeats[0], known.model.level)

    @cached_property
    def _replicate(self) -> tuple[Replicate, float]:
        model, tables = self.portfolio.model, self.portfolio.tables()
        replicate = Replicate.of(tables, model.dependence, model.level, model.seed)
        return replicate, self.own / var if (var := replicate.var(tables)) else self.portfolio.repeats[0]

    def var(self, losses: Mapping[int, Compound]) -> float:
        other = self.portfolio.with_losses(losses)
        if other.added:
            return other.total().var
        if other.model.dependence.sampled:
            replicate, correction = self._replicate
            return correction * replicate.var(other.tables())
        reader, var = self._reader, self._reader.vars([other.joint])[0]
        # A lattice that suits the known total blurs one with many more losses.
        while _events(other) > _MORE_EVENTS * _events(self.portfolio) and reader.points < _MOST_POINTS:
            reader = VarReader(reader.level, 2 * reader.points, 1.0)
            coarse, var = var, reader.vars([other.joint])[0]
            if abs(var - coarse) <= _ROUGHNESS * var:
                break
        return other.repeats[0] * var


def _events(portfolio: Portfolio) -> float:
    return sum(loss.frequency.mean for loss in portfolio.losses)
