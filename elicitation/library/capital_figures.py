"""The charts that a capital result can draw, by name."""

from collections.abc import Callable
from functools import partial
from typing import Any

from elicitation.capital.analysis import what_if
from elicitation.capital.analysis.allocation import RULES, Grouping
from elicitation.capital.analysis.diversification import Knob, dependence_curve
from elicitation.capital.analysis.run import CapitalRun
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.dependence import USUAL_CORRELATION
from elicitation.library.display import FigureMakers, chosen
from elicitation.reports.capital import capital_charts, decision_views, diversification_views, sensitivity_views

_GROUPINGS: dict[str, Grouping] = {"risks": "cells", "categories": "categories", "business_lines": "business_lines"}


def capital_figures(run: CapitalRun) -> FigureMakers:
    result, model = run.result, run.result.model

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
    if result.blended:
        figures |= {
            "bridge": lambda: capital_charts.bridge_chart(run.bridge or what_if.bridge(result), model),
            "weight_curve": over_weight,
        }
    if result.final.interval:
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
