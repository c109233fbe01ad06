"""A cell's stored choices as a recipe, and the memory of fits that spares a redraw from fitting again."""

import json
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial
from typing import Any, Self

import numpy as np

from elicitation.distributions import SeverityLaw
from elicitation.distributions.registry import parse_severity
from elicitation.fitting.cell_fit import CellFit, fit_counts, fit_sizes
from elicitation.fitting.external import External
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.laws import FitSteps, FittedLaws, fit_laws
from elicitation.fitting.options import FitOptions
from elicitation.fitting.recipe import Recipe
from elicitation.fitting.runner import HERE, ON_STANDBY
from elicitation.language import Message
from elicitation.losses.loss_table import Losses
from elicitation.losses.restating import ByYear, Restatement
from elicitation.losses.window import Window
from elicitation.study.access.work import Work
from elicitation.study.data.histories import History
from elicitation.study.data.sources import source_marks
from elicitation.study.storage.schema import CellRow, JobRow
from elicitation.taxonomy import CellKey
from elicitation.units import Period, money

# A loss that is set apart, by its day and its amount as it was recorded.
Origin = tuple[str, float]


def origin_of(losses: Losses, position: int) -> Origin:
    return str(losses.dates[position]), float(losses.as_recorded[position])


@lru_cache(maxsize=1_000)
def _counts(
    apart: tuple[Origin, ...],
    key: CellKey,
    losses: Losses,
    window: Window,
    period: Period,
    threshold: float,
    exposure: ByYear | None,
) -> CellFit:
    kept, notes = np.ones(len(losses), bool), []
    for day, amount in apart:
        found = np.flatnonzero(kept & (losses.as_recorded == amount) & (losses.dates.astype(str) == day))[:1]
        kept[found] = False
        if not len(found):
            notes.append(
                Message(
                    "set-apart-loss-gone",
                    "{risk}: the loss of {amount} that became a scenario is no longer in the history. "
                    "If it was restated, it now counts twice: leave the scenario out.",
                    risk=key.name,
                    amount=money(amount),
                )
            )
    rest = Losses(losses.table[kept]) if apart else losses
    return replace(fit_counts(key, rest, window, period, threshold, exposure), notes=notes)


@lru_cache(maxsize=1_000)
def remembered_sizes(cell: CellFit, laws: tuple[str, ...], method: FitMethod, bootstrap: int, /) -> CellFit:
    """`fit_sizes`, done once for each cell and choice."""
    return fit_sizes(
        cell, FitOptions(severity=laws, method=method, bootstrap=bootstrap), ON_STANDBY if bootstrap else HERE
    )


def _sizes(cell: CellFit, options: FitOptions, external: Sequence[External]) -> CellFit:
    assert not options.method.bayesian, "a sampler runs as a job, and its law is stored"
    return remembered_sizes(cell, options.severity, options.method, 0)


@lru_cache(maxsize=500)
def _stored_law(table: str) -> SeverityLaw:
    return parse_severity(json.loads(table)).law


@lru_cache(maxsize=500)
def _stored_draws(tables: str) -> tuple[SeverityLaw, ...]:
    return tuple(parse_severity(table).law for table in json.loads(tables))


@dataclass(frozen=True, eq=False)
class CellHistory:
    """One cell's part of a study's history. Its losses that are `apart` have become scenarios, and are not fitted.

    `losses` and `threshold` are at the study's restated prices, if it has any.
    """

    key: CellKey
    losses: Losses
    window: Window
    period: Period
    threshold: float
    apart: tuple[Origin, ...]
    exposure: ByYear | None

    @classmethod
    def of(
        cls, work: Work, history: History | None, restatement: Restatement, row: CellRow, scenarios: list[CellRow]
    ) -> Self | None:
        """None for a cell that has no losses."""
        key = row.key
        if history is None or key not in history.losses.cells:
            return None
        origins = [one.told["origin"] for one in scenarios if one.told and "origin" in one.told]
        apart = tuple((origin["day"], origin["amount"]) for origin in origins if origin["cell"] == row.id)
        window, losses = history.window, restatement.losses(history.losses, history.window).cells[key]
        threshold = restatement.threshold(work.study.threshold if row.threshold is None else row.threshold, window)
        return cls(key, losses, window, work.period, threshold, apart, restatement.exposure)

    @property
    def fit(self) -> CellFit:
        """With its frequencies, and no severity."""
        return _counts(self.apart, self.key, self.losses, self.window, self.period, self.threshold, self.exposure)

    def laws(self, work: Work, row: CellRow) -> FittedLaws:
        """The laws that were chosen for the cell. A sampled one is kept as it was; any other follows the losses."""
        recipe = Recipe(row.frequency_law, row.severity_law, self.threshold, FitMethod(row.severity_method))
        sampled = None
        if row.sampled:
            options = FitOptions.model_validate(_sampler_options(work, row, row.sampled))
            recipe = Recipe.of(
                recipe.frequency, row.severity_law, self.threshold, options, bool(row.sampled["sources"])
            )
            sampled = _stored_law(json.dumps(row.sampled["law"]))
        laws = self.fitted_by(recipe, sampled)
        draws = row.sampled.get("draws") if row.sampled else None
        return replace(laws, posterior=_stored_draws(json.dumps(draws))) if draws else laws

    def fitted_by(self, recipe: Recipe, sampled: SeverityLaw | None = None) -> FittedLaws:
        steps = FitSteps(partial(_counts, self.apart), _sizes)
        return fit_laws(
            self.key,
            self.losses,
            self.window,
            self.period,
            recipe,
            exposure=self.exposure,
            steps=steps,
            sampled=sampled,
        )

    def outdates(self, work: Work, sampled: dict[str, Any]) -> bool:
        """Whether the losses, the firm's or external, have changed since a law was sampled from them."""
        return sampled["losses"] != self.fit.sample.digest or any(
            mark not in source_marks(work) for mark in sampled["sources"]
        )


def _sampler_options(work: Work, row: CellRow, sampled: dict[str, Any]) -> dict[str, Any]:
    """Release 0.1.0 kept only the seed with the law. Its job has the rest, unless that was in an earlier study."""
    if "options" in sampled:
        return sampled["options"]
    jobs = work.rows(JobRow, JobRow.id == sampled["job"])
    return jobs[0].inputs["options"] if jobs else {"method": row.severity_method, "seed": sampled["seed"]}
