"""Historical and blended capital for a model."""

from dataclasses import dataclass, replace
from typing import Any, Self

from elicitation.capital.analysis.allocation import Capital, CellCapital, capital_of
from elicitation.capital.analysis.cascade import cascade
from elicitation.capital.analysis.decisions import Appraisal
from elicitation.capital.analysis.finding import Finding
from elicitation.capital.analysis.findings import find_findings
from elicitation.capital.analysis.interval import Interval, Intervals, compute_intervals
from elicitation.capital.engine.measuring import TOLERANCE
from elicitation.capital.engine.total import Portfolio
from elicitation.capital.model.appetite import Rule
from elicitation.capital.model.blend import blend_warnings
from elicitation.capital.model.cells import Cell, Model
from elicitation.capital.model.views import View, views_of
from elicitation.errors import InputError
from elicitation.fitting.runner import HERE, Runner
from elicitation.language import Message, Phrase, Plural, about, sentences
from elicitation.taxonomy import short_names

_SAMPLING_TOLERANCE = 0.03
_NARROWING_FURTHER = Message("what-narrows-further", "Merged risks or external losses would narrow it.")
_NARROWING = Message(
    "what-narrows-interval",
    "A largest possible loss for the firm narrows it, and so do merged risks or external losses.",
)
SUMMED_PERIODS = Message(
    "summed-periods-no-quantile",
    "These figures add up one period's VaR over the year, as the core paper does. That is no yearly quantile, "
    "and it is usually higher.",
)


@dataclass(frozen=True)
class CapitalResult:
    """`capitals` holds the capital of each view that the model has, history's first.

    `warnings` begin with the texts of the `findings`.
    """

    model: Model
    capitals: tuple[Capital, ...]
    warnings: tuple[str, ...]
    findings: tuple[Finding, ...] = ()
    net_intervals: tuple[Interval, ...] = ()

    @property
    def appraisal(self) -> Appraisal:
        """What the model's cover and what-ifs are worth. Never cache it here: a veiled copy would keep its names."""
        return Appraisal(self.model)

    @property
    def net(self) -> Capital | None:
        """`final`, less what insurance recovers. None where no cell has a cover."""
        net = self.appraisal.net
        return net.with_intervals(self.net_intervals) if net and self.net_intervals else net

    @property
    def lesser_warnings(self) -> list[str]:
        """Those that are neither a finding nor about a wide interval, which are shown in their own places."""
        elsewhere = {finding.text for finding in self.findings} | {self.too_wide}
        return [warning for warning in self.warnings if warning not in elsewhere]

    def with_intervals(self, intervals: Intervals) -> Self:
        capitals = tuple(capital.with_intervals(intervals.views[capital.view]) for capital in self.capitals)
        result = replace(self, capitals=capitals)
        held = [
            Message(
                "severity-held",
                "{risk}: its law could not be fitted to simulated losses, so its interval covers only the rate.",
                risk=self.model.cells[place].key.name,
            )
            for place in intervals.held
        ]
        return replace(result, warnings=(*self.warnings, *held, *filter(None, [result.too_wide])))

    @property
    def unsettled(self) -> list[CellCapital]:
        """The cells with a history whose interval is more than tenfold, those that widen the total's most first."""
        pairs = zip(self.final.cells, self.model.cells, strict=True)
        wide = [(one.interval, one) for one, cell in pairs if one.interval and one.interval.wide and cell.observed]
        return [one for _, one in sorted(wide, key=lambda pair: -(pair[0].width_share or 0))]

    @property
    def too_wide(self) -> str:
        """A warning that names the `unsettled` cells. It is empty if there are none."""
        if not (wide := self.unsettled):
            return ""
        names = dict(
            zip(
                (cell.key for cell in self.model.cells), short_names(cell.key for cell in self.model.cells), strict=True
            )
        )
        said = Plural(
            "losses-cannot-settle",
            "The losses alone cannot settle {count:,} risk, whose interval is more than tenfold: {risk}.",
            "The losses alone cannot settle {count:,} risks, whose intervals are more than tenfold. "
            "Of those, {risk} matters most.",
            count=len(wide),
            risk=names[wide[0].key],
        )
        return sentences(said, _NARROWING_FURTHER if self.model.largest_loss else _NARROWING)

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

    def shown_expected_loss(self, capital: Capital) -> float:
        """To two digits beside a withheld cell, whose own would follow from it less the other cells'."""
        rounded = self.model.withheld and capital is self.blended
        return float(f"{capital.expected_loss:.2g}") if rounded else capital.expected_loss

    @property
    def judgement_only_share(self) -> float:
        """The share of the cells' VaRs that comes from risks with no history."""
        pairs = zip(self.final.cells, self.model.cells, strict=True)
        return sum(one.allocation.var_share or 0.0 for one, cell in pairs if cell.judgement_only)

    @property
    def management_warnings(self) -> list[str]:
        """On the appetite and the supervisors' formulas. `warnings` leaves them to the pages that show those."""
        model = self.model
        said = cascade(self.final, model.appetite).warnings if model.appetite else []
        if approaches := model.approaches:
            said += [approach.note for approach in approaches.values() if approach.capital is None]
            said += approaches["basel_iii"].warnings
        return said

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
        result["findings"] = [finding.to_dict() for finding in self.findings]
        if net := self.net:
            result["net"] = net.to_dict()
        appraisal = self.appraisal
        result |= appraisal.to_dict()
        if model.appetite:
            result["appetite"] = cascade(self.final, model.appetite).to_dict()
        if approaches := model.approaches:
            result["regulatory"] = {name: approach.to_dict() for name, approach in approaches.items()}
        return result | {"warnings": [*self.warnings, *appraisal.warnings, *self.management_warnings]}


def compute_capital(model: Model, runner: Runner = HERE, *, interval: bool = False) -> CapitalResult:
    """VaR, ES, allocation and findings, from history alone and blended with the experts.

    `interval` adds the 90% interval of every VaR, which takes some seconds. Raises `InputError` on a bad model.
    """
    if not model.cells:
        raise InputError(Message("no-cells-no-capital", "The model has no risks, so there is no capital to compute."))
    capitals = tuple(capital_of(Portfolio.of(model, view, runner), view) for view in views_of(model))
    result = CapitalResult(model, capitals, ())
    findings = find_findings(model, result.capitals)
    warnings = [*(finding.text for finding in findings), *model.warnings, *blend_warnings(model)]
    warnings += filter(None, map(_caveat, model.cells))
    if model.convention == "summed-periods":
        warnings.append(SUMMED_PERIODS)
    final = _warnings(result.final, model)
    warnings += final + [_on_history_alone(text) for text in _warnings(result.historical, model) if text not in final]
    result = replace(result, warnings=tuple(dict.fromkeys(warnings)), findings=findings)
    if not interval:
        return result
    net = tuple(result.appraisal.intervals(runner))
    return replace(result.with_intervals(compute_intervals(model, runner)), net_intervals=net)


def _caveat(cell: Cell) -> str:
    """On history's law. A blend scales that, and a lower cap leaves nothing to say."""
    law = cell.severity.law
    if not law.caveat or (cell.lowest_cap and law.sf(cell.lowest_cap)):
        return ""
    return about(cell.key.name, _on_history_alone(law.caveat) if cell.judgement else law.caveat)


def _on_history_alone(warning: str) -> str:
    return Message("on-history-alone", "On history alone: {warning}", warning=warning)


def _warnings(capital: Capital, model: Model) -> list[str]:
    first = capital.cells[0].allocation
    shares: dict[Rule, float | None] = {"var": first.var_share, "es": first.es_share}
    warnings = [capital.why_no_shares(rule) for rule, share in shares.items() if share is None]
    errors = {cell.key.name: cell.error for cell in capital.cells}
    if not model.adds_up and not model.dependence.sampled:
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
