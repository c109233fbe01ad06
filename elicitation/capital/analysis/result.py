"""Historical and blended capital for a model."""

import math
from dataclasses import dataclass
from typing import Any

from elicitation.capital.analysis.allocation import Allocation, Capital, CellCapital, Rule
from elicitation.capital.analysis.appetite import cascade
from elicitation.capital.engine.measuring import TOLERANCE
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.blend import blend_warnings
from elicitation.capital.model.cells import Model
from elicitation.capital.regulatory import regulatory_capital
from elicitation.errors import InputError

_SAMPLING_TOLERANCE = 0.03
SUMMED_PERIODS = (
    "These figures add up one period's VaR over the year, as the core paper does. That is no yearly quantile, "
    "and it is usually higher."
)


@dataclass(frozen=True)
class CapitalResult:
    """`blended` is None where no cell has an expert."""

    model: Model
    historical: Capital
    blended: Capital | None
    warnings: tuple[str, ...]

    @property
    def final(self) -> Capital:
        return self.blended or self.historical

    @property
    def views(self) -> dict[str, Capital]:
        return {"historical": self.historical} | ({"blended": self.blended} if self.blended else {})

    def to_dict(self) -> dict[str, Any]:
        model = self.model
        result: dict[str, Any] = {
            "currency": model.currency or None,
            "level": model.level,
            "convention": model.convention,
            "uncertainty": model.uncertainty,
            "dependence": model.dependence.model_dump(exclude_none=True),
            **{name: view.to_dict() for name, view in self.views.items()},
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


def compute_capital(model: Model) -> CapitalResult:
    """VaR, ES and allocation, from history alone and blended with the experts. Raises `InputError` on a bad model."""
    if not model.cells:
        raise InputError("The model has no cells, so there is no capital to compute.")
    historical = _capital(Portfolio.of(model, blended=False))
    blended = _capital(Portfolio.of(model, blended=True)) if model.has_judgement else None
    warnings = [*model.warnings, *blend_warnings(model)]
    if model.convention == "summed-periods":
        warnings.append(SUMMED_PERIODS)
    final = _warnings(blended or historical, model)
    warnings += final + [f"On history alone: {text}" for text in _warnings(historical, model) if text not in final]
    return CapitalResult(model, historical, blended, tuple(dict.fromkeys(warnings)))


def _capital(portfolio: Portfolio) -> Capital:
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
        for i, cell in enumerate(portfolio.model.cells)
    )
    return Capital(cells, total.var, total.es, total.error)


def _warnings(capital: Capital, model: Model) -> list[str]:
    first = capital.cells[0].allocation
    shares: dict[Rule, float | None] = {"var": first.var_share, "es": first.es_share}
    warnings = [capital.why_no_shares(rule) for rule, share in shares.items() if share is None]
    errors = {cell.key.name: cell.error for cell in capital.cells}
    if model.dependence.kind != "sum" and not model.dependence.sampled:
        errors["The total"] = capital.error
    if model.dependence.sampled and capital.error > _SAMPLING_TOLERANCE:
        warnings.append(
            f"The total's VaR is known only to within {capital.error:.0%}: a small change of level moves it far. "
            "Compare it with the independent total, which is exact."
        )
    return warnings + [
        f"{name}: the VaR is known to a relative error of {error:.1e}, short of the usual {TOLERANCE:.0e}."
        for name, error in errors.items()
        if error > 1.05 * TOLERANCE
    ]
