"""What the choice of a severity does to one cell's capital: laws ranked, a posterior's range, and outliers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Self

import numpy as np

from elicitation.capital.engine.compound import Compound
from elicitation.capital.engine.joint import Independent
from elicitation.capital.engine.measuring import measure
from elicitation.capital.model.cells import Cell
from elicitation.distributions import FREQUENCIES, Frequency, Lognormal, SeverityLaw
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.fit import FitMethod, SeverityFit, finite
from elicitation.fitting.runner import HERE, Runner
from elicitation.fitting.sample import Sample
from elicitation.fitting.severity import fit_severity
from elicitation.fitting.verdicts import AIC_MARGIN
from elicitation.language import Message, sentences
from elicitation.language.fields import StoredText
from elicitation.panel.scenario import Scenario
from elicitation.taxonomy import CellKey
from elicitation.units import Period, number, round_money

MOST_SET_APART = 10
# A loss that is set apart is a scenario's typical one, and by default one such event in 20 costs this many times more.
SEVERE_MULTIPLE = 3.0
# Laws within this much AIC of the best keep some support, by Burnham and Anderson's rule.
_PLAUSIBLE = 4
# AIC flatters a fit that ends on a bound, so such a one counts only if it leads the others by this much.
_DECISIVE = 10
_WIDELY = 1.5
_TOLERANCE = 1e-4
COMPUTING_CAPITAL = Message("computing-capital-by-law", "Computing capital")
_NEEDS_CAP = Message("recommended-law-needs-cap", "It has no mean, so it needs a cap.")


@dataclass(frozen=True)
class Exposure:
    """All that a cell's historical VaR takes, but its severity. `frequency` is that of recorded events."""

    frequency: Frequency
    threshold: float
    level: float
    cap: float | None = None

    def var(self, law: SeverityLaw) -> float:
        """The cell's yearly VaR under this severity, to four digits; infinite where it is too large to compute."""
        try:
            cell = Cell(CellKey(""), self.frequency, law.capped(self.cap), threshold=self.threshold)
            return measure(Compound(cell.all_events.over(Period.YEAR), cell.severity), self.level, _TOLERANCE).var
        except InputError:
            return math.inf

    def vars(self, laws: Sequence[SeverityLaw]) -> list[float]:
        return [self.var(law) for law in laws]


@dataclass(frozen=True)
class Ranking:
    """`fits` are in rank order: the sound ones by AIC, then the others. `var` is given for those that are usable."""

    fits: dict[str, SeverityFit]
    failures: dict[str, StoredText]
    var: dict[str, float]

    @classmethod
    def of(cls, cell: CellFit, exposure: Exposure | None, runner: Runner = HERE) -> Self:
        fits = dict(sorted(cell.severity.items(), key=lambda item: (not item[1].usable, item[1].held, item[1].aic)))
        tasks = {name: partial(exposure.var, fit.law) for name, fit in fits.items() if exposure and fit.usable}
        var = dict(zip(tasks, runner.run(COMPUTING_CAPITAL, list(tasks.values())), strict=True))
        return cls(fits, {name: why for name, why in cell.failures.items() if name not in FREQUENCIES}, var)

    def _within(self, margin: float) -> list[SeverityFit]:
        """The sound laws near the best. Those whose tail a test rejects count only if all are rejected."""
        sound = [fit for fit in self.fits.values() if not fit.flaw and math.isfinite(fit.aic)]
        free = min((fit.aic for fit in sound if not fit.bound), default=math.inf)
        sound = [fit for fit in sound if not fit.bound or fit.aic <= free - _DECISIVE]
        near = [fit for fit in sound if fit.aic - sound[0].aic < margin]
        return [fit for fit in near if not fit.tests["ad_up"].rejects] or near

    @property
    def recommended(self) -> SeverityFit | None:
        """Of the laws that AIC does not tell apart: the fewest parameters, then the lognormal, then the best."""
        close = self._within(AIC_MARGIN)
        return min(close, key=lambda fit: (fit.law.free_parameters, fit.law.name != Lognormal.name), default=None)

    @property
    def usable(self) -> dict[str, SeverityLaw]:
        """The laws that a cell may take, by name, in rank order."""
        return {name: fit.law for name, fit in self.fits.items() if fit.usable}

    @property
    def offered(self) -> list[str]:
        """Their names, with the recommended one first."""
        best = [fit.law.name] if (fit := self.recommended) else []
        return list(dict.fromkeys([*best, *self.usable]))

    @property
    def recommendation(self) -> str:
        """Which law to take, and why."""
        if (fit := self.recommended) is None:
            return Message(
                "no-law-to-recommend",
                "No law fits these losses soundly. Check the threshold, or let the risk rest on judgement.",
            )
        why = _as_best(fit) if len(self._within(AIC_MARGIN)) == 1 else _as_plainest(fit)
        return sentences(why, fit.remark, _NEEDS_CAP if math.isinf(fit.law.mean) else None)

    def ambiguity(self, currency: str = "") -> str:
        """A warning, where the data cannot tell apart laws whose capital differs widely. Otherwise it is empty."""
        rivals = sorted((self.var[fit.law.name], fit.law.title) for fit in self._within(_PLAUSIBLE) if self.var)
        if not rivals or rivals[-1][0] <= _WIDELY * rivals[0][0]:
            return ""
        (low, lightest), (high, heaviest) = rivals[0], rivals[-1]
        if 0 < low < high < math.inf:
            return Message(
                "laws-alike-capital-times-apart",
                "The data cannot tell {laws} laws apart, yet their capital runs from {low} ({lightest}) to {high} "
                "({heaviest}), {times} times as much. The choice is a judgement about the tail.",
                laws=len(rivals),
                low=round_money(low, currency),
                lightest=lightest,
                high=round_money(high, currency),
                heaviest=heaviest,
                times=number(high / low, 2),
            )
        return Message(
            "laws-alike-capital-apart",
            "The data cannot tell {laws} laws apart, yet their capital runs from {low} ({lightest}) to {high} "
            "({heaviest}). The choice is a judgement about the tail.",
            laws=len(rivals),
            low=round_money(low, currency),
            lightest=lightest,
            high=round_money(high, currency),
            heaviest=heaviest,
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "ranking": [name for name, fit in self.fits.items() if not fit.flaw],
            "recommended": self.recommended and self.recommended.law.name,
        }


def _as_best(fit: SeverityFit) -> str:
    law = fit.law.title
    if any(test.rejects for test in fit.tests.values()):
        return Message(
            "best-law-rejected",
            "{law} is recommended: it describes the losses best, "
            "though a test rejects it, so treat its capital with care.",
            law=law,
        )
    if fit.tests["ks"].p_value is None:
        return Message("best-law-untested", "{law} is recommended: it describes the losses best.", law=law)
    return Message(
        "best-law-accepted", "{law} is recommended: it describes the losses best, and no test rejects it.", law=law
    )


def _as_plainest(fit: SeverityFit) -> str:
    law = fit.law.title
    if any(test.rejects for test in fit.tests.values()):
        return Message(
            "plainest-law-rejected",
            "{law} is recommended: it is the plainest of those that fit best, "
            "though a test rejects it, so treat its capital with care.",
            law=law,
        )
    if fit.tests["ks"].p_value is None:
        return Message(
            "plainest-law-untested", "{law} is recommended: it is the plainest of those that fit best.", law=law
        )
    return Message(
        "plainest-law-accepted",
        "{law} is recommended: it is the plainest of those that fit best, and no test rejects it.",
        law=law,
    )


@dataclass(frozen=True)
class SetApart:
    """The cell without its `count` largest losses, down to `loss`. `var` is None if the rest has no fit."""

    count: int
    loss: float | None
    variance: float
    var: float | None
    scenarios_var: float

    def to_dict(self) -> dict[str, Any]:
        return {name: finite(value) for name, value in vars(self).items()}


def outlier_effect(
    cell: CellFit, law: str, method: FitMethod, exposure: Exposure, runner: Runner = HERE, together: bool = False
) -> list[SetApart]:
    """Show how much of a cell's capital is owed to its largest losses.

    They are set apart one by one, each as a scenario that happens once in the window, and the rest is fitted anew.
    The scenarios' VaRs are added or, `together`, they are one independent total.
    """
    assert cell.years
    order = np.argsort(-cell.losses.sizes, kind="stable")
    events, amounts = cell.losses.events[order], cell.losses.amounts[order]
    counts = range(min(MOST_SET_APART, cell.count // 5) + 1)
    rests = [Sample(cell.sample.amounts[: cell.count - count], cell.sample.threshold) for count in counts]
    frequencies = [
        exposure.frequency.with_mean(exposure.frequency.mean * events[k:].sum() / events.sum()) for k in counts
    ]
    tasks = [
        partial(_refitted_var, law, method, rest, replace(exposure, frequency=frequency))
        for rest, frequency in zip(rests, frequencies, strict=True)
    ]
    scenario = Scenario(cell.years, 1, SEVERE_MULTIPLE)
    each = Exposure(scenario.frequency, 0, exposure.level).var(scenario.severity)
    theirs = [each * float(amounts[:k].sum()) for k in counts]
    if together:
        losses = tuple(Compound(scenario.frequency, scenario.severity.scaled(size)) for size in amounts[: counts[-1]])
        theirs[2:] = [measure(Independent(losses[:k]), exposure.level, _TOLERANCE).var for k in counts[2:]]
    refitted = runner.run(Message("setting-losses-apart", "Setting losses apart"), tasks)
    return [
        SetApart(k, float(amounts[k - 1]) if k else None, float(rest.amounts.var()), var, theirs[k])
        for k, rest, var in zip(counts, rests, refitted, strict=True)
    ]


def _refitted_var(law: str, method: FitMethod, sample: Sample, exposure: Exposure) -> float | None:
    try:
        fit = fit_severity(law, sample, method)
    except InputError:
        return None
    return exposure.var(fit.law) if fit.usable else None
