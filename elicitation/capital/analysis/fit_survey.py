"""Every cell of a loss file fitted, with what each law does to its capital: all that `elicitation fit` finds."""

import datetime as dt
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import Any, NamedTuple, Self

from elicitation import limits
from elicitation.capital.analysis.diversification import Covariances
from elicitation.capital.analysis.law_choice import Exposure, Ranking, SetApart, outlier_effect
from elicitation.capital.analysis.posterior_capital import (
    MixtureCapital,
    SplicedCapital,
    mixture_capital,
    spliced_capital,
)
from elicitation.distributions import Lognormal, Poisson
from elicitation.distributions.registry import severity_table
from elicitation.errors import InputError, naming
from elicitation.fitting.cell_fit import CellFit, fit_counts, fit_sizes
from elicitation.fitting.description import Description, observed_covariance
from elicitation.fitting.external import External
from elicitation.fitting.fit import FitMethod, finite
from elicitation.fitting.options import FitOptions
from elicitation.fitting.runner import Runner
from elicitation.fitting.samplers.averaging import SplicedFits
from elicitation.language import Message, about
from elicitation.losses.loss_table import Losses
from elicitation.losses.quality import window_warnings
from elicitation.losses.reader import LossFile
from elicitation.losses.restating import RestatedYear, Restatement
from elicitation.losses.window import Window, choose_window
from elicitation.units import Period


@dataclass(frozen=True, eq=False)
class SurveyScope:
    """The losses to fit, and their window. It is None where they have no dates and none was given."""

    losses: Losses
    window: Window | None
    period: Period
    currency: str
    warnings: Sequence[str]
    restatement: Restatement

    @property
    def restated_years(self) -> list[RestatedYear]:
        return self.restatement.years(self.losses, self.window) if self.restatement and self.window else []

    @classmethod
    def of(
        cls,
        file: LossFile,
        period: Period,
        start: dt.date | None = None,
        end: dt.date | None = None,
        pooled: bool = False,
        restatement: Restatement | None = None,
    ) -> Self:
        """A file's losses between two days, by default all of them. `pooled` takes them as one cell."""
        losses = file.losses.pooled() if pooled else file.losses
        if len(losses.cells) > limits.CELLS:
            raise InputError(
                Message(
                    "too-many-cells-to-fit",
                    "Its labels make {found:,} risks, and at most {limit} are fitted. "
                    "Choose another column with --category or --business-line, or fit all as one with --pooled.",
                    found=len(losses.cells),
                    limit=limits.CELLS,
                )
            )
        window = choose_window(losses.span, period, start, end)
        warnings = [*file.warnings, *window_warnings(losses, window, period)]
        if restatement and window is None:
            raise InputError(
                Message("restating-needs-window", "The losses have no dates, so there are no years to restate.")
            )
        if restatement and window:
            restatement.check(losses, window)
        return cls(losses, window, period, file.currency or "", warnings, restatement or Restatement())


class EarlierPosteriors(NamedTuple):
    """The posteriors that a file holds, by the cell's name."""

    path: Path
    cells: Mapping[str, SplicedFits]


@dataclass(frozen=True)
class CellSurvey:
    """One cell's fits and their capital, which takes Poisson counts and is left out where the losses have no window."""

    fit: CellFit
    ranking: Ranking | None
    spliced: SplicedCapital | None
    mixtures: dict[str, MixtureCapital]
    outliers: list[SetApart]

    @classmethod
    def of(cls, fit: CellFit, options: FitOptions, level: float, outliers: bool, runner: Runner) -> Self:
        counts = fit.frequency.get(Poisson.name)
        exposure = Exposure(counts.law, fit.sample.threshold, level) if counts else None
        if outliers and exposure is None:
            raise InputError(
                Message(
                    "outliers-need-dates",
                    "--outliers needs a frequency, and the losses have no dates. Give --start and --end.",
                )
            )
        method = FitMethod.LIKELIHOOD if options.method.bayesian else options.method
        return cls(
            fit,
            None if options.method.bayesian or fit.too_thin else Ranking.of(fit, exposure, runner),
            spliced_capital(fit, exposure, runner) if fit.spliced else None,
            {law: mixture_capital(fit, law, options, exposure, runner) for law in fit.mixtures},
            outlier_effect(fit, options.laws[0], method, exposure, runner)
            if outliers and exposure and not fit.too_thin
            else [],
        )

    def warnings(self, currency: str) -> list[str]:
        """About the losses, the first usable law, each law that is not sound, and laws that cannot be told apart."""
        first = next((one.law for one in self.fit.severity.values() if one.usable), None)
        ambiguity = (
            self.ranking.ambiguity(currency) if self.ranking else self.spliced and self.spliced.fits.disagreement
        )
        found = self.fit.warnings(first, currency) + self.fit.law_warnings()
        return [*found, about(self.fit.key.name, ambiguity)] if ambiguity else found

    def to_dict(self) -> dict[str, Any]:
        cell = self.fit.to_dict() | (self.ranking.to_dict() if self.ranking else {})
        priced = self.ranking or self.spliced
        for law, var in priced.var.items() if priced else ():
            cell["severity"][law]["var"] = finite(var)
        if self.spliced and not self.spliced.fits.flaw:
            cell["average"]["severity"] = severity_table(self.spliced.fits.average)
            cell["average"] |= self.spliced.average.to_dict() if self.spliced.average else {}
        for law, one in self.mixtures.items():
            cell["severity"][law] |= one.capital.to_dict() if one.capital else {}
            if one.alone:
                alone = one.alone.fit.to_dict() | (one.capital_alone.to_dict() if one.capital_alone else {})
                cell["severity"][law]["without_external"] = alone
        return cell | ({"outliers": [row.to_dict() for row in self.outliers]} if self.outliers else {})


@dataclass(frozen=True)
class FitSurvey:
    """Every cell's fits. `warnings` are those of the files and of the fits, each said once."""

    scope: SurveyScope
    cells: list[CellSurvey]
    warnings: list[str]
    describes: bool = False

    @cached_property
    def descriptions(self) -> list[Description]:
        return [Description.of(one.fit) for one in self.cells]

    @cached_property
    def observed(self) -> tuple[list[int], Covariances] | None:
        """The whole years, and the covariances of the cells' totals in them."""
        found = observed_covariance([one.fit for one in self.cells], self.scope.window)
        return found and (found[0], Covariances.of([one.fit.key for one in self.cells], found[1]))

    @property
    def posteriors(self) -> dict[str, SplicedFits]:
        """What a posterior file keeps, by the cell's name."""
        return {one.fit.key.name: one.fit.spliced for one in self.cells if one.fit.spliced}

    def to_dict(self) -> dict[str, Any]:
        window, period = self.scope.window, self.scope.period
        covered = window and {"start": str(window.start), "end": str(window.end), "periods": window.periods(period)}
        cells = [one.to_dict() for one in self.cells]
        restated = {"restated": [year._asdict() for year in years]} if (years := self.scope.restated_years) else {}
        found = {"period": period, "window": covered, **restated, "cells": cells}
        if self.describes:
            for cell, described in zip(cells, self.descriptions, strict=True):
                cell["description"] = described.to_dict()
            found["covariance"] = self.observed and {"years": self.observed[0], **self.observed[1].to_dict()}
        return found | {"warnings": self.warnings}


def survey_fits(
    scope: SurveyScope,
    options: FitOptions,
    level: float,
    *,
    outliers: bool = False,
    describe: bool = False,
    external: Sequence[External] = (),
    external_warnings: Sequence[str] = (),
    earlier: EarlierPosteriors | None = None,
    executor: Executor | None = None,
    report: Callable[[str], None] = lambda stage: None,
) -> FitSurvey:
    """Fit and test the laws of every cell, and give each law's capital at `level`.

    `outliers` adds capital as the largest losses are set apart, and `describe` their descriptive statistics. A cell
    that has an `earlier` posterior takes in only its new losses. `report` is told what is being done.
    """
    warnings, cells = [*scope.warnings, *external_warnings], list[CellSurvey]()
    restatement, restated, threshold = scope.restatement, scope.losses, options.threshold
    if scope.window:
        warnings += restatement.notes(scope.losses, scope.window, threshold, scope.currency)
        restated, threshold = restatement.losses(restated, scope.window), restatement.threshold(threshold, scope.window)
    for place, (key, losses) in enumerate(restated.cells.items(), 1):
        runner = Runner(executor, partial(_progress, report, key.name, place, len(scope.losses.cells)))
        stored = earlier.cells.get(key.name) if earlier else None
        if earlier and stored is None:
            warnings.append(
                Message(
                    "no-stored-posterior",
                    "{path} has no posterior for {risk}, which was fitted afresh.",
                    path=earlier.path,
                    risk=key.name,
                )
            )
        with naming(key.name):
            counted = fit_counts(key, losses, scope.window, scope.period, threshold, restatement.exposure)
            wanted = options if stored and Lognormal.name not in stored.posteriors else options.widened()
            fitted = fit_sizes(counted, wanted, runner, external, stored)
            cells.append(CellSurvey.of(fitted, options, level, outliers, runner))
    warnings += [warning for one in cells for warning in one.warnings(scope.currency)]
    return FitSurvey(scope, cells, list(dict.fromkeys(warnings)), describe)


def _progress(report: Callable[[str], None], risk: str, place: int, risks: int, stage: str, done: float) -> None:
    report(
        Message(
            "survey-progress",
            "{risk} ({place} of {risks}): {stage}, {done:.0%}",
            risk=risk,
            place=place,
            risks=risks,
            stage=stage,
            done=done,
        )
    )
