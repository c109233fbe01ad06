"""The findings that need the losses themselves. Each is remembered, since a page asks on every redraw."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.analysis.finding import Concern, Finding, Remedy
from elicitation.capital.engine.total import cell_measures
from elicitation.capital.model.cells import Cell, Model, Records
from elicitation.capital.model.views import View
from elicitation.distributions import SeverityLaw, TwoPart
from elicitation.errors import InputError
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.goodness import failed_test
from elicitation.fitting.recipe import Recipe
from elicitation.fitting.sample import FEWEST_LOSSES
from elicitation.fitting.severity import OFFERED
from elicitation.language import Message, Plural, about, sentences
from elicitation.losses import trends
from elicitation.losses.loss_table import Losses
from elicitation.losses.partial_ends import window_without
from elicitation.losses.quality import broken_stretches
from elicitation.losses.restating import Restatement
from elicitation.losses.window import Window
from elicitation.taxonomy import short_names
from elicitation.units import Period, money, number, round_money

TAKE_TWO_PART = Message("take-two-part", "Take the two-part law, which follows the largest losses.")
# Amounts are tiny if they are at most this share of the losses, and lie this many times below all the others.
_FEW, _FAR_BELOW = 0.1, 10
# Or at most this share, if they lie the square of that below.
_SOME = 0.25
_MATERIAL = 0.1
_FEWEST_YEARS = 3

# A finding's code, its text without the risk's name, and its remedy.
Raised = tuple[Concern, str, Remedy]


def record_findings(model: Model, historical: Capital) -> Iterator[Finding]:
    """Those about the history as a whole, and about each cell that was fitted to it."""
    records = model.records
    if records is None or not records.fits:
        return
    broken = _broken_history(records.losses, records.window, records.period, records.restatement)
    yield from broken
    settings = replace(model, cells=(), records=None, warnings=(), appetite=None, financials=None)
    names = short_names(cell.key for cell in model.cells)
    for cell, name, capital in zip(model.cells, names, historical.cells, strict=True):
        if fit := records.fits.get(cell.key):
            alone = replace(cell, judgement=None, adopted_cap=None) if cell.is_judged else cell
            raised = [
                *_tiny_amounts(settings, alone, fit, records, capital.var),
                *_law_rejected(cell.severity.law, cell.recipe, fit),
            ]
            # A broken history makes every rate seem to drift.
            raised += _trends(fit, records.window, records.restatement, model.currency, not broken)
            yield from (Finding(code, cell.key.name, about(name, text), remedy) for code, text, remedy in raised)


@lru_cache(maxsize=16)
def _broken_history(losses: Losses, window: Window, period: Period, restatement: Restatement) -> tuple[Finding, ...]:
    found = broken_stretches(losses, window, period, restatement.monthly_exposure(window))
    return tuple(
        Finding(Concern.BROKEN_HISTORY, None, one.text, Remedy.WINDOW, _without(one.during, window, period))
        for one in found
    )


def _without(stretch: Window | None, window: Window, period: Period) -> Window | None:
    """The window that leaves out a stretch at one of its ends, or else the part after it if that is long enough."""
    if stretch is None:
        return None
    if (shorter := window_without([stretch], window, period)) != window:
        return shorter
    later = window_without([Window(window.start, stretch.end)], window, period)
    return later if later and later != window and later.years >= _FEWEST_YEARS else None


@lru_cache(maxsize=2_000)
def _tiny_count(fit: CellFit) -> int:
    """How many of the smallest amounts lie beyond a wide gap, and where a lognormal of the rest has next to none."""
    if fit.too_thin:
        return 0
    logs = np.log(fit.sample.amounts)
    gaps = np.diff(logs[: min(int(_SOME * len(logs)), len(logs) - FEWEST_LOSSES) + 1]) / math.log(_FAR_BELOW)
    for last in np.flatnonzero(gaps >= 1 + (np.arange(len(gaps)) + 1 > _FEW * len(logs)))[::-1]:
        if logs[last] < logs[last + 1 :].mean() - 3.5 * logs[last + 1 :].std():
            return int(last) + 1
    lower, upper = np.quantile(logs, [0.25, 0.75])
    far = int((logs < lower - max(3 * (upper - lower), 2 * math.log(_FAR_BELOW))).sum())
    return far if far <= _FEW * len(logs) else 0


@lru_cache(maxsize=500)
def _without_tiny(cell: Cell, fit: CellFit, window: Window) -> Cell | None:
    """The cell as its other losses give it. None where that would take a sampler, which is slow.

    None for the two-part law too. Its tail does not rest on them, and a refit would only move its split by chance.
    """
    if cell.recipe is None or cell.recipe.method.bayesian or isinstance(cell.severity.law, TwoPart):
        return None
    rest = fit.losses.recorded(float(fit.sample.amounts[_tiny_count(fit)]))
    try:
        fewer = cell.frequency.with_mean(cell.frequency.mean * len(rest) / fit.count)
        return replace(cell, frequency=fewer, severity=cell.refitted(rest, window).severity)
    except InputError:
        return None


def _tiny_amounts(settings: Model, cell: Cell, fit: CellFit, records: Records, var: float) -> list[Raised]:
    count = _tiny_count(fit)
    if not (count and var and (cleaned := _without_tiny(cell, fit, records.window))):
        return []
    _, measured, repeats = cell_measures(settings, cleaned.under_ceiling(), View.HISTORICAL)
    without = repeats * measured.var
    if max(var, without) < (1 + _MATERIAL) * min(var, without):
        return []
    text = Plural(
        "tiny-amounts",
        "{count:,} amount of {amount}, in row {row}, lies far below the rest, like a placeholder. "
        "Without it the VaR would be {without}, not {var}. Correct it, or give a collection threshold above it.",
        "{count:,} amounts of {amount} or less lie far below the rest, like placeholders; one is in row {row}. "
        "Without them the VaR would be {without}, not {var}. Correct them, or give a collection threshold above them.",
        count=count,
        amount=money(float(fit.sample.amounts[count - 1]), settings.currency),
        row=int(fit.losses.table["row"].iloc[int(fit.losses.sizes.argmin())]),
        without=round_money(without, settings.currency),
        var=round_money(var, settings.currency),
    )
    return [(Concern.TINY_AMOUNTS, text, Remedy.THRESHOLD)]


@lru_cache(maxsize=2_000)
def _law_rejected(law: SeverityLaw, recipe: Recipe | None, fit: CellFit) -> tuple[Raised, ...]:
    if fit.too_thin or recipe is None:
        return ()
    quick = recipe.severity in OFFERED and recipe.method is FitMethod.LIKELIHOOD
    if (failed := failed_test(law, fit.sample, recipe.method, quick)) is None:
        return ()
    if failed[0] == "ad_up":
        text = Message(
            "law-fails-tail-test",
            "its law, {law}, does not fit the largest losses (p = {p:.3f}).",
            law=law.title,
            p=failed[1],
        )
    else:
        text = Message(
            "law-fails-ks-test", "its law, {law}, does not fit the losses (p = {p:.3f}).", law=law.title, p=failed[1]
        )
    if isinstance(law, TwoPart):
        remedy = Message("compare-other-laws", "Look at the largest losses, and compare other laws.")
        return ((Concern.LAW_REJECTED, sentences(text, remedy), Remedy.LAWS),)
    return ((Concern.LAW_REJECTED, sentences(text, TAKE_TWO_PART), Remedy.TWO_PART),)


@lru_cache(maxsize=2_000)
def _trends(fit: CellFit, window: Window, restatement: Restatement, currency: str, of_rate: bool) -> tuple[Raised, ...]:
    texts = []
    if of_rate and (rate := trends.rate_drift(fit.losses, window, restatement.monthly_exposure(window))):
        texts.append(
            Message(
                "rate-drifts",
                "events go from {early} a year in the first half of the window to {late} in the second. "
                "Give the firm's exposure by year, or keep the window to the years that are like today.",
                early=number(rate.early, 2),
                late=number(rate.late, 2),
            )
        )
    if size := trends.size_drift(fit.losses, window):
        texts.append(
            Message(
                "size-drifts",
                "the typical loss goes from {early} in the first half of the window to {late} in the second. "
                "Restate the prices, or keep the window to the years that are like today.",
                early=round_money(size.early, currency),
                late=round_money(size.late, currency),
            )
        )
    return tuple((Concern.TREND, text, Remedy.RESTATE) for text in texts)
