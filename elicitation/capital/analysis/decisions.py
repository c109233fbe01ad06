"""What cover and what-ifs are worth: the fall in expected loss, plus the cost of the capital that is freed, less their
yearly cost."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from elicitation.capital.analysis.allocation import Capital, capital_of, finite
from elicitation.capital.analysis.interval import Interval, net_intervals
from elicitation.capital.engine.net import NetPortfolio, expected_recovery, under_what_if
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.cells import Model
from elicitation.capital.model.decisions import Cover, WhatIf
from elicitation.capital.model.dependence import Dependence, usual_dependences
from elicitation.capital.model.views import View, views_of
from elicitation.errors import naming
from elicitation.fitting.runner import Runner
from elicitation.language import Message, quoted
from elicitation.taxonomy import CellKey
from elicitation.units import percent, round_money

_ROUGH = 0.05


@dataclass(frozen=True)
class Worth:
    """`loss_saved` is None where it is unknown: a law has no mean, or the figure would give a panel's answers away."""

    var_saved: float
    loss_saved: float | None
    cost: float
    cost_of_capital: float

    @property
    def capital_cost_saved(self) -> float:
        return self.cost_of_capital * self.var_saved

    @property
    def benefit(self) -> float | None:
        return None if self.loss_saved is None else self.loss_saved + self.capital_cost_saved - self.cost


@dataclass(frozen=True)
class WhatIfWorth:
    """`var` and `expected_loss` are the total's under the what-if, net of any cover."""

    what_if: WhatIf
    var: float
    expected_loss: float
    worth: Worth

    @property
    def is_stress(self) -> bool:
        """One that both raises and lowers the losses goes by what it does to capital."""
        factors = self.what_if.frequency, self.what_if.severity
        lowers = min(factors) < 1 or self.what_if.cap is not None
        return max(factors) > 1 and (not lowers or self.worth.var_saved < 0)

    def to_dict(self) -> dict[str, Any]:
        one = self.what_if
        return {
            "name": one.name,
            "kind": "stress" if self.is_stress else "control",
            "owner": one.owner or None,
            "date": one.date and one.date.isoformat(),
            "cost": one.cost,
            "var": self.var,
            "expected_loss": finite(self.expected_loss),
            "benefit": self.worth.benefit,
        }


@dataclass(frozen=True)
class CoverWorth:
    """`gross` and `net` are its own risk's VaR. Its `worth` is to the total, with every other cover in place, and
    `unheld` is the capital that it would free if there were no most relief."""

    key: CellKey
    cover: Cover
    gross: float
    net: float
    worth: Worth
    unheld: float

    def to_dict(self) -> dict[str, Any]:
        worth = self.worth
        figures = {"expected_recovery": worth.loss_saved, "var_saved": worth.var_saved, "benefit": worth.benefit}
        return {"name": self.key.name, "premium": self.cover.premium, **figures}


def ranked(found: Sequence[WhatIfWorth]) -> list[WhatIfWorth]:
    """The greatest benefit first. One whose benefit is unknown stands by the part of it that is known."""

    def benefit(worth: Worth) -> float:
        return worth.capital_cost_saved - worth.cost if worth.benefit is None else worth.benefit

    return sorted(found, key=lambda one: -benefit(one.worth))


class Appraisal:
    """A model's decisions, each worked out when it is first asked for."""

    def __init__(self, model: Model) -> None:
        self.model, self.decisions = model, model.decisions
        self._keys = [cell.key for cell in model.cells]
        covers = model.decisions.covers
        self.places = {place: covers[key.name] for place, key in enumerate(self._keys) if key.name in covers}

    @cached_property
    def gross(self) -> Portfolio:
        return Portfolio.of(self.model, View.BLENDED)

    def net_of(self, gross: Portfolio, without: int | None = None) -> NetPortfolio:
        covers = {place: cover for place, cover in self.places.items() if place != without}
        return NetPortfolio.under(gross, covers, self.decisions.most_relief)

    @cached_property
    def _net(self) -> NetPortfolio:
        return self.net_of(self.gross)

    @cached_property
    def net(self) -> Capital | None:
        """The capital to hold, less what the cover recovers. None where there is no cover."""
        return capital_of(self._net, views_of(self.model)[-1]) if self.places else None

    def intervals(self, runner: Runner) -> list[Interval]:
        """Those of `net`, if there is any cover."""
        return net_intervals(self._net, self.places, runner) if self.places else []

    @property
    def held_back(self) -> float:
        """What the most relief adds to the net total."""
        return self.var - self._net.unheld.var if self.places else 0.0

    @property
    def relief_warning(self) -> str:
        """It is empty unless the most relief holds the net total."""
        if not self.held_back:
            return ""
        return Message(
            "relief-held",
            "Cover may take no more than {share} off the capital, which would otherwise fall to {unheld}.",
            share=percent(self.decisions.most_relief or 0, 0),
            unheld=round_money(self._net.unheld.var, self.model.currency),
        )

    def by_dependence(self, correlation: float) -> list[tuple[Dependence, float, float, float]]:
        """Under each usual dependence and the model's own: the gross VaR, the net one, and that one's error."""
        found = []
        for kind in usual_dependences(self.model.dependence, correlation):
            gross = Portfolio.of(replace(self.model, dependence=kind), View.BLENDED)
            net = self.net_of(gross).total()
            found.append((kind, gross.total().var, net.var, net.error))
        return found

    def _worth(self, var_saved: float, loss_saved: float, cost: float, places: Sequence[int]) -> Worth:
        known = math.isfinite(loss_saved) and self.model.withheld.isdisjoint(self._keys[place] for place in places)
        return Worth(var_saved, loss_saved if known else None, cost, self.decisions.cost_of_capital)

    def _recovery(self, gross: Portfolio, place: int) -> float:
        cover = self.places.get(place)
        return expected_recovery(gross.losses[place], cover, gross.repeats[place]) if cover else 0.0

    @cached_property
    def covers(self) -> list[CoverWorth]:
        found = []
        for place, cover in self.places.items():
            gross, net = self.gross, self._net
            without = self.net_of(gross, without=place)
            saved, unheld = without.total().var - net.total().var, without.unheld.var - net.unheld.var
            own = (one.repeats[place] * one.measures[place].var for one in (gross, net))
            worth = self._worth(saved, self._recovery(gross, place), cover.premium, [place])
            found.append(CoverWorth(self._keys[place], cover, next(own), next(own), worth, unheld))
        return found

    @cached_property
    def all_cover(self) -> Worth:
        """The covers together, against none."""
        recovered = math.fsum(self._recovery(self.gross, place) for place in self.places)
        premiums = math.fsum(cover.premium for cover in self.places.values())
        return self._worth(self.gross.total().var - self._net.total().var, recovered, premiums, list(self.places))

    @property
    def var(self) -> float:
        """The total that what-ifs start from: net of any cover."""
        return self._net.total().var

    def _expected_loss(self, net: NetPortfolio, places: Sequence[int]) -> float:
        """Under an annual limit the mean is tabulated, so the exact recovery is taken off any finite gross mean."""
        gross = net.gross
        return math.fsum(
            gross.repeats[i] * gross.losses[i].mean - self._recovery(gross, i)
            if math.isfinite(gross.losses[i].mean)
            else net.repeats[i] * net.losses[i].mean
            for i in places
        )

    def tried(self, what_if: WhatIf) -> WhatIfWorth:
        with naming(quoted(what_if.name)):
            net, places = self.net_of(under_what_if(self.gross, what_if)), what_if.places(self._keys)
            var = net.total().var
        saved = self._expected_loss(self._net, places) - self._expected_loss(net, places)
        worth = self._worth(self.var - var, saved, what_if.cost, places)
        return WhatIfWorth(what_if, var, self._expected_loss(net, range(len(self._keys))), worth)

    def before_cover(self, what_if: WhatIf) -> float:
        """The total under a what-if, on the footing of the capital figure."""
        return under_what_if(self.gross, what_if).total().var

    @cached_property
    def what_ifs(self) -> list[WhatIfWorth]:
        """In the model's order."""
        return [self.tried(one) for one in self.decisions.what_ifs]

    @property
    def cover_doubts(self) -> list[str]:
        """On terms that are probably not what was meant, and on a net total that is rough."""
        said: list[str] = [
            Message(
                "cover-without-limit",
                "The cover on {risk} has no limit, so it is taken to pay a loss of any size. Enter the policy's limit.",
                risk=self._keys[place].name,
            )
            for place, cover in self.places.items()
            if cover.pays and not (cover.limit or cover.annual_limit)
        ]
        if self.places and (error := self._net.total().error) > _ROUGH:
            rough = Message(
                "net-total-rough", "Capital after cover is known only to within {error}.", error=percent(error, 0)
            )
            said.append(rough)
        return said

    @property
    def what_if_doubts(self) -> list[str]:
        """On figures that are probably not what was meant."""
        said: list[str] = []
        for one in self.what_ifs:
            what_if, name = one.what_if, quoted(one.what_if.name)
            if one.is_stress and what_if.cost:
                costed = Message(
                    "stress-with-cost",
                    "{name} has a cost, but raises the losses, and so counts as a stress. Check its changes.",
                    name=name,
                )
                said.append(costed)
            shown = [i for i in what_if.places(self._keys) if self._keys[i] not in self.model.withheld]
            if what_if.cap and shown and all(self.gross.losses[i].severity.sf(what_if.cap) > 0.9 for i in shown):
                low = Message(
                    "what-if-cap-low",
                    "{name} caps losses at {cap}, which nearly every loss exceeds. Check that amount.",
                    name=name,
                    cap=round_money(what_if.cap, self.model.currency),
                )
                said.append(low)
        return said

    @property
    def warnings(self) -> list[str]:
        said = [*filter(None, [self.relief_warning]), *self.cover_doubts, *self.what_if_doubts]
        names = [one.key.name for one in self.covers if one.worth.benefit is None]
        names += [quoted(one.what_if.name) for one in self.what_ifs if one.worth.benefit is None]
        unknown = (
            Message(
                "benefit-unbounded",
                "{name} has no benefit in figures, because a law of its losses has no mean. Give that law a cap.",
                name=name,
            )
            for name in names
        )
        return said if self.model.withheld else [*said, *unknown]

    def to_dict(self) -> dict[str, Any]:
        """The keys that it adds to a result, but for `net`."""
        found: dict[str, Any] = {"covers": [one.to_dict() for one in self.covers]} if self.places else {}
        ranks = {one.what_if.name: rank for rank, one in enumerate(ranked(self.what_ifs), 1)}
        what_ifs = [one.to_dict() | {"rank": ranks[one.what_if.name]} for one in self.what_ifs]
        return found | ({"what_ifs": what_ifs} if what_ifs else {})
