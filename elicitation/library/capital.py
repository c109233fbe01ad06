"""`compute_capital`, which does what `elicitation capital` does."""

import math
from collections.abc import Callable
from concurrent.futures import Executor
from functools import cached_property, partial
from typing import Any

import pandas as pd
from pydantic import NonNegativeInt

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.allocation import RULES, Capital, Grouping
from elicitation.capital.analysis.diversification import Knob, dependence_curve, yearly_covariances
from elicitation.capital.analysis.finding import Finding
from elicitation.capital.analysis.run import CapitalRun, adjusted, run_capital
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.cells import Model
from elicitation.capital.model.dependence import USUAL_CORRELATION
from elicitation.capital.model.views import View
from elicitation.fitting.runner import Runner
from elicitation.language import Phrase
from elicitation.library.display import FigureMakers, FrameMakers, Shown, chosen, plain, records
from elicitation.library.values import as_keys, require_executor, wrong_kind
from elicitation.reports.capital import capital_charts, decision_views, diversification_views, sensitivity_views
from elicitation.reports.capital.run_report import run_report
from elicitation.reports.table import Table
from elicitation.sections import Number, Section, validate

# The lists in the JSON that an option adds, and that are tables as they stand.
_LISTS = ("what_ifs", "covers", "by_answer", "tornado", "reverse_stress", "weight_curve", "observed")
_GROUPINGS: dict[str, Grouping] = {"risks": "cells", "categories": "categories", "business_lines": "business_lines"}


class ComputedCapital(Shown):
    """VaR, ES and allocation. `to_frame()` has a row for each risk, with the figures of `final`."""

    def __init__(self, run: CapitalRun, heading: str = "") -> None:
        self._run, self._result, self._heading = run, run.result, heading

    @property
    def model(self) -> Model:
        return self._result.model

    @property
    def historical(self) -> Capital:
        """On history alone. Like each view, it has the total's `var`, `es`, `error` and `interval`."""
        return self._result.historical

    @property
    def blended(self) -> Capital | None:
        """With the experts. None where no risk has any."""
        return self._result.blended

    @property
    def final(self) -> Capital:
        """The capital to hold, before any cover: the blend, or else history."""
        return self._result.final

    @property
    def net(self) -> Capital | None:
        """After cover. None where no risk has any."""
        return self._result.net

    @property
    def views(self) -> dict[View, Capital]:
        return self._result.views

    @property
    def findings(self) -> tuple[Finding, ...]:
        """The questions that a validator would ask, each with its `code`, `cell`, `grave` and `text`."""
        return self._result.findings

    @cached_property
    def _found(self) -> dict[str, Any]:
        return self._run.to_dict()

    def _dict(self) -> dict[str, Any]:
        return self._found

    def _parts(self) -> list[Table | str]:
        return [*filter(None, [self._heading]), *run_report(self._run)]

    def _shown_warnings(self) -> list[str]:
        return self._run.lesser_warnings

    def _risks(self) -> pd.DataFrame:
        rows = [
            {"risk": cell.key.name, "category": cell.key.category, "business_line": cell.key.business_line}
            | {"var": cell.var, "es": cell.es}
            | ({"low": cell.interval.low, "high": cell.interval.high} if cell.interval else {})
            | {"expected_loss": cell.expected_loss, "error": cell.error}
            | {name: math.nan if value is None else value for name, value in vars(cell.allocation).items()}
            for cell in self.final.cells
        ]
        others = {"historical": self.blended and self.historical, "net": self.net}
        beside = {f"{name}_var": [cell.var for cell in view.cells] for name, view in others.items() if view}
        return records(rows, "risk").assign(**beside)

    def _totals(self) -> pd.DataFrame:
        rows = [
            {"view": name, "var": view.var, "es": view.es}
            | ({"low": view.interval.low, "high": view.interval.high} if view.interval else {})
            | {"expected_loss": view.expected_loss, "error": view.error}
            for name, view in (*self.views.items(), ("net", self.net))
            if view
        ]
        return records(rows, "view")

    def _bridge(self) -> what_if.Bridge:
        return self._run.bridge or what_if.bridge(self._result)

    def _matrix(self, name: str) -> pd.DataFrame:
        found = self._run.covariances or yearly_covariances(self.model)
        names = plain([key.name for key in found.keys])
        return pd.DataFrame(getattr(found, name), names, names)

    def _frames(self) -> FrameMakers:
        found = self._found
        findings = ["code", "cell", "grave", "text"]
        frames: dict[str, Callable[[], pd.DataFrame]] = {
            "risks": self._risks,
            "totals": self._totals,
            "findings": lambda: records(found["findings"]).reindex(columns=findings),
            "covariance": lambda: self._matrix("matrix"),
            "correlation": lambda: self._matrix("correlations"),
        }
        if self.blended:
            frames["bridge"] = lambda: records(plain(self._bridge().to_dict())["cells"], "name")
        if "appetite" in found:
            uses = found["appetite"]
            frames["appetite"] = lambda: records([uses["total"], *uses["business_lines"], *uses["cells"]], "name")
        if "dependence_curve" in found:
            frames["dependence_curve"] = lambda: records(found["dependence_curve"]["points"], "value")
        return frames | {name: partial(records, found[name], "name") for name in _LISTS if name in found}

    def _figures(self) -> FigureMakers:
        result, run, model = self._result, self._run, self.model

        def allocation(by: str = "risks", rule: Rule = "var") -> Any:
            chosen(rule, {str(known): known for known in RULES})
            return capital_charts.allocation_chart(result, chosen(by, _GROUPINGS), rule)

        def diversification(correlation: float = USUAL_CORRELATION) -> Any:
            return capital_charts.diversification_chart(what_if.totals_by_dependence(model, correlation), result)

        def over_dependence(over: str | None = None) -> Any:
            asked = None if over else run.dependence_curve
            curve = asked or dependence_curve(model, Knob.named(over or Knob.CORRELATION))
            return diversification_views.curve_chart(curve, result)

        def over_weight() -> Any:
            share = what_if.mean_weight_percent(model) / 100
            var = what_if.blended_var(model.with_weight(share))
            return capital_charts.curve_chart(run.curve or what_if.weight_curve(model), share, var, result)

        figures: dict[str, Callable[..., Any]] = {
            "var": partial(capital_charts.var_chart, result),
            "allocation": allocation,
            "exceedance": partial(capital_charts.exceedance_chart, result),
            "diversification": diversification,
            "dependence_curve": over_dependence,
        }
        if self.blended:
            figures |= {
                "bridge": lambda: capital_charts.bridge_chart(self._bridge(), model),
                "weight_curve": over_weight,
            }
        if self.final.interval:
            figures["width"] = partial(capital_charts.width_chart, result)
        if run.appetite:
            figures["appetite"] = partial(capital_charts.appetite_chart, run.appetite, model)
        if approaches := model.approaches:
            figures["regulatory"] = partial(capital_charts.regulatory_chart, approaches, result)
        if run.swings:
            figures["tornado"] = partial(sensitivity_views.tornado_chart, run.swings, result)
        if run.by_answer:
            figures["by_answer"] = partial(capital_charts.dissent_chart, run.by_answer, model)
        if (appraisal := result.appraisal).places:
            figures["covers"] = partial(decision_views.cover_chart, appraisal)
        if controls := decision_views.controls(appraisal):
            figures["what_ifs"] = partial(decision_views.controls_chart, controls, model.currency)
        return figures


class _Numbers(Section):
    weight: Number | None = None
    seed: NonNegativeInt | None = None
    monte_carlo: int | None = None


def compute_capital(
    model: Model,
    *,
    interval: bool = False,
    bridge: bool = False,
    weight: float | None = None,
    seed: int | None = None,
    observed: bool = False,
    by_answer: bool = False,
    curve: bool = False,
    exceedance: bool = False,
    tornado: bool = False,
    reverse_stress: bool = False,
    covariance: bool = False,
    dependence_curve: str | None = None,
    mend_correlations: bool = False,
    monte_carlo: int | None = None,
    jurisdiction: str | None = None,
    first_bucket_losses: bool = False,
    executor: Executor | None = None,
) -> ComputedCapital:
    """VaR, ES, allocation, findings and what-ifs, from history alone and blended with the experts.

    The options are those of `elicitation capital`. `interval` adds the 90% interval of every VaR, which takes some
    seconds. An `executor` shares the work. Raises `InputError` on a bad model.
    """
    if not isinstance(model, Model):
        raise wrong_kind(Phrase("Give a model that load_model has made."), model)
    require_executor(executor)
    numbers = validate(_Numbers, as_keys({"weight": weight, "seed": seed, "monte_carlo": monte_carlo}))
    run = run_capital(
        adjusted(model, numbers.weight, numbers.seed, jurisdiction, first_bucket_losses),
        Runner(executor),
        interval=interval,
        bridge=bridge,
        curve=curve,
        exceedance=exceedance,
        observed=observed,
        simulated_years=numbers.monte_carlo,
        by_answer=by_answer,
        tornado=tornado,
        reverse_stress=reverse_stress,
        mend_correlations=mend_correlations,
        covariance=covariance,
        dependence_curve=dependence_curve,
    )
    return ComputedCapital(run)
