"""Historical and blended capital for a model."""

import math
from dataclasses import dataclass, replace
from typing import Any

from elicitation.capital.analysis.allocation import Allocation, Capital, CellCapital
from elicitation.capital.analysis.cascade import cascade
from elicitation.capital.engine.measuring import TOLERANCE
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.blend import blend_warnings
from elicitation.capital.model.cells import Model
from elicitation.capital.model.views import View, views_of
from elicitation.capital.regulatory import regulatory_capital
from elicitation.errors import InputError
from elicitation.fitting.runner import HERE, Runner
from elicitation.language import Message, Phrase

_SAMPLING_TOLERANCE = 0.03
SUMMED_PERIODS = Message(
    "summed-periods-no-quantile",
    "These figures add up one period's VaR over the year, as the core paper does. That is no yearly quantile, "
    "and it is usually higher.",
)


@dataclass(frozen=True)
class CapitalResult:
    """`capitals` holds the capital of each view that the model has, history's first."""

    model: Model
    capitals: tuple[Capital, ...]
    warnings: tuple[str, ...]

    @property
    def views(self) -> dict[View, Capital]:
        return {capital.view: capital for capital in self.capitals}

    @property
    def historical(self) -> Capital:
        return self.views[View.HISTORICAL]

    @property
    def blended(self) -> Capital | None:
        """None where no cell has an expert."""
        return self.views.get(View.BLENDED)

    @property
    def final(self) -> Capital:
        """The capital to hold."""
        return self.blended or self.historical

    @property
    def judgement_only_share(self) -> float:
        """The share of the cells' VaRs that comes from risks with no history."""
        cells = self.final.cells
        new = sum(one.var for one, cell in zip(cells, self.model.cells, strict=True) if cell.judgement_only)
        return new / sum(cell.var for cell in cells) if new else 0.0

    def to_dict(self) -> dict[str, Any]:
        model = self.model
        result: dict[str, Any] = {
            "currency": model.currency or None,
            "level": model.level,
            "convention": model.convention,
            "uncertainty": model.uncertainty,
            "dependence": model.dependence.model_dump(exclude_none=True),
            **{capital.view.value: capital.to_dict() for capital in self.capitals},
        }
        warnings = list(self.warnings)
        if model.appetite:
            use = cascade(self.final, model.appetite)
            result["appetite"] = use.to_dict()
            warnings += use.warnings
        if model.financials:
            approaches = regulatory_capital(model.financials, model.currency)
            result["regulatory"] = {name: approach.to_dict() for name, approach in approaches.items()}
            warnings += [approach.note for approach in approaches.values() if approach.capital is None]
        return result | {"warnings": warnings}


def compute_capital(model: Model, runner: Runner = HERE) -> CapitalResult:
    """VaR, ES and allocation, from history alone and blended with the experts. Raises `InputError` on a bad model."""
    if not model.cells:
        raise InputError(Message("no-cells-no-capital", "The model has no cells, so there is no capital to compute."))
    result = CapitalResult(model, tuple(_capital(model, view, runner) for view in views_of(model)), ())
    warnings = [*model.warnings, *blend_warnings(model)]
    if model.convention == "summed-periods":
        warnings.append(SUMMED_PERIODS)
    final = _warnings(result.final, model)
    warnings += final + [
        Message("on-history-alone", "On history alone: {warning}", warning=text)
        for text in _warnings(result.historical, model)
        if text not in final
    ]
    return replace(result, warnings=tuple(dict.fromkeys(warnings)))


def _capital(model: Model, view: View, runner: Runner) -> Capital:
    portfolio = Portfolio.of(model, view, runner)
    total, euler = portfolio.total(), portfolio.euler()
    var = [k * measured.var for k, measured in zip(portfolio.repeats, portfolio.measures, strict=True)]
    es = [k * measured.es for k, measured in zip(portfolio.repeats, portfolio.measures, strict=True)]
    all_var, all_es = math.fsum(var), math.fsum(es)
    cells = tuple(
        CellCapital(
            cell.key,
            var[i],
            es[i],
            portfolio.measures[i].error,
            portfolio.repeats[i] * portfolio.losses[i].mean,
            Allocation(
                var[i] / all_var if all_var else None,
                es[i] / all_es if 0 < all_es < math.inf else None,
                None if euler is None else float(euler[i]),
            ),
        )
        for i, cell in enumerate(model.cells)
    )
    return Capital(view, cells, total.var, total.es, total.error)


def _warnings(capital: Capital, model: Model) -> list[str]:
    first = capital.cells[0].allocation
    shares: dict[Rule, float | None] = {"var": first.var_share, "es": first.es_share}
    warnings = [capital.why_no_shares(rule) for rule, share in shares.items() if share is None]
    errors = {cell.key.name: cell.error for cell in capital.cells}
    if model.dependence.kind != "sum" and not model.dependence.sampled:
        errors[Phrase("The total")] = capital.error
    if model.dependence.sampled and capital.error > _SAMPLING_TOLERANCE:
        warnings.append(
            Message(
                "sampled-total-imprecise",
                "The total's VaR is known only to within {error:.0%}: a small change of level moves it far. "
                "Compare it with the independent total, which is exact.",
                error=capital.error,
            )
        )
    return warnings + [
        Message(
            "var-imprecise",
            "{name}: the VaR is known to a relative error of {error:.1e}, short of the usual {usual:.0e}.",
            name=name,
            error=error,
            usual=TOLERANCE,
        )
        for name, error in errors.items()
        if error > 1.05 * TOLERANCE
    ]
