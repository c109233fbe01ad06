"""The keys of a model file, format 1."""

import datetime as dt
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PlainValidator, StringConstraints, model_validator

from elicitation import limits
from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.cells import LEVEL, SEED, Convention, Scenarios, Uncertainty
from elicitation.capital.model.decisions import COST_OF_CAPITAL, Cover, WhatIf
from elicitation.capital.model.dependence import Dependence
from elicitation.capital.regulatory import Financials
from elicitation.errors import InputError
from elicitation.fitting.options import FitOptions
from elicitation.language import Message, all_of
from elicitation.losses.options import ReadOptions
from elicitation.losses.restating import ByYear
from elicitation.pasted import BACKSLASH_REMEDY
from elicitation.sections import AnyCase, NotNegative, Number, Positive, Section, Share
from elicitation.units import Period

FORMAT = 1
SIZES = ("mean_annual_loss", "typical_year", "typical_loss")
RECIPE_NEEDS_LAWS = Message(
    "recipe-needs-laws",
    "recipe says how a risk's stated laws were found. Give both laws with their parameters, or remove it.",
)


def _iso_date(value: Any) -> Any:
    try:
        return value.date() if isinstance(value, dt.datetime) else dt.date.fromisoformat(str(value).strip())
    except ValueError:
        raise InputError(
            Message("no-iso-date", '"{text}" is no date. Write it as year-month-day: 2024-12-31.', text=str(value))
        ) from None


IsoDate = Annotated[dt.date, BeforeValidator(_iso_date)]
AnyPeriod = Annotated[Period, AnyCase]


def _path(value: Any) -> Any:
    """A Windows path such as "data\\new.csv" can be valid TOML, and mean something else."""
    paths = value if isinstance(value, list) else [value]
    if any(isinstance(path, str) and set(path) & set("\b\t\n\f\r") for path in paths):
        raise InputError(
            Message(
                "path-backslash",
                "The path has a backslash in double quotes, where TOML takes it for a code. {remedy}",
                remedy=BACKSLASH_REMEDY,
            )
        )
    return value


class ExternalSection(ReadOptions):
    file: Annotated[str, BeforeValidator(_path)]
    threshold: NotNegative = 0.0
    factor: Positive = 1.0


def _sources(value: Any) -> Any:
    return [{"file": one} if isinstance(one, str) else one for one in (value if isinstance(value, list) else [value])]


def _by_year(value: Any) -> ByYear:
    return ByYear.from_keys(value if isinstance(value, Mapping) else {})


Yearly = Annotated[ByYear, PlainValidator(_by_year, json_schema_input_type=dict[str, float])]


class LossesSection(ReadOptions, FitOptions):
    file: Annotated[str | Annotated[list[str], Field(min_length=1)], BeforeValidator(_path)]
    prices: Yearly | None = None
    exposure: Yearly | None = None
    external: Annotated[list[ExternalSection], BeforeValidator(_sources)] = []
    period: AnyPeriod = Period.YEAR
    start: IsoDate | None = None
    end: IsoDate | None = None
    pooled: bool = False


Sigma = Annotated[Positive, Field(le=20)]


class ReturnPeriodSection(Section):
    years: Positive
    loss: Positive


class EstimateSection(Section):
    """The size of the losses is given by one of `SIZES`."""

    frequency: NotNegative | None = None
    mean_annual_loss: NotNegative | None = None
    typical_year: NotNegative | None = None
    typical_loss: NotNegative | None = None
    sigma: Sigma | None = None
    return_periods: list[ReturnPeriodSection] | None = None

    def require_whole(self, key: str) -> None:
        sizes = [name for name in SIZES if getattr(self, name) is not None]
        if self.frequency is None:
            raise InputError(Message("key-missing", "{key} is missing. Add it.", key=f"{key}.frequency"))
        if not sizes:
            raise InputError(
                Message(
                    "expert-size-missing",
                    "{key}.mean_annual_loss is missing. Add it, or typical_year, or typical_loss.",
                    key=key,
                )
            )
        if sizes[1:]:
            raise InputError(
                Message("expert-sizes-several", "{key} gives {sizes}. Keep one of them.", key=key, sizes=all_of(sizes))
            )


class AnswerSection(EstimateSection):
    weight: NotNegative = 1.0


class ExpertSection(EstimateSection):
    """A panel that has not answered may still have a `cap`, which then stands alone."""

    weight: Share | None = None
    frequency_weight: Share | None = None
    severity_weight: Share | None = None
    cap: Positive | None = None
    answers: Annotated[list[AnswerSection], Field(max_length=limits.PARTICIPANTS)] = []


class ObservedSection(Section):
    periods: Positive
    losses: Annotated[int, Field(gt=0)]
    mean_annual_loss: Positive | None = None
    largest_loss: Positive | None = None
    worst_year: Positive | None = None


class RecipeSection(Section):
    """How a cell's stated laws were found, if not in the usual way. `Recipe` checks the values."""

    given: tuple[Annotated[Literal["frequency", "severity"], AnyCase], ...] = ()
    method: str | None = None
    seed: int | None = None
    prior_unit: Number | None = None
    tail_index: Number | None = None
    tail_worth: Number | None = None
    sweeps: int | None = None
    averaged: Annotated[tuple[str, ...], Field(min_length=1)] | None = None
    external: bool | None = None


class JudgementOnlySection(Section):
    sigma: Positive
    cap: Positive | None = None
    # The name of the scenario that it is, where a study writes one out with the panel's figures.
    scenario: str = ""


class ScenarioSection(Section):
    name: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)] = "scenario"
    once_in_years: Positive
    typical: Positive
    severe: Positive
    cap: Positive | None = None


class CellSection(Section):
    category: Annotated[str, StringConstraints(strip_whitespace=True, min_length=1)]
    business_line: str = ""
    period: AnyPeriod | None = None
    # A law's own keys depend on its name, so `cell_tables` checks them.
    frequency: dict[str, Any] | None = None
    severity: dict[str, Any] | None = None
    expert: ExpertSection | None = None
    observed: ObservedSection | None = None
    recipe: RecipeSection | None = None
    judgement_only: JudgementOnlySection | None = None
    scenario: ScenarioSection | None = None
    threshold: NotNegative | None = None
    cover: Cover | None = None
    posterior: Annotated[list[dict[str, Any]], Field(max_length=1_000)] = []

    @model_validator(mode="after")
    def _check_weights(self) -> Self:
        expert = None if self.expert and self.expert.model_fields_set == {"cap"} else self.expert
        if expert:
            expert.require_whole("expert")
            for answer in expert.answers:
                answer.require_whole("expert.answers")
        if expert and expert.answers and not any(answer.weight for answer in expert.answers):
            raise InputError(Message("answers-weigh-nothing", "Give one of expert.answers a weight above 0."))
        weights = (expert.weight, expert.frequency_weight, expert.severity_weight) if expert else ()
        historical = self.frequency or self.severity or self.observed or self.threshold or self.posterior
        if self.recipe and (self.scenario or self.judgement_only):
            raise InputError(RECIPE_NEEDS_LAWS)
        if self.scenario and (historical or self.expert or self.judgement_only):
            raise InputError(
                Message(
                    "scenario-takes-no-laws",
                    "A scenario says all there is to its risk. Remove the risk's laws, threshold and expert.",
                )
            )
        if self.judgement_only:
            if historical:
                raise InputError(
                    Message(
                        "judgement-takes-no-laws",
                        "judgement_only takes no frequency, severity, threshold or observed. Remove one or the other.",
                    )
                )
            if expert and expert.sigma:
                raise InputError(
                    Message("judgement-has-sigma", "judgement_only already gives the sigma. Remove expert.sigma.")
                )
            if any(weight not in (None, 1) for weight in weights):
                raise InputError(
                    Message("judgement-has-weight", "judgement_only gives the expert a weight of 1. Remove the weight.")
                )
        elif weights and weights[0] is None and None in weights[1:]:
            raise InputError(
                Message("expert-weight-missing", "expert.weight is missing. Add it as a fraction: 0.25 for 25%.")
            )
        return self


def _listed(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


class WhatIfSection(WhatIf):
    cells: Annotated[tuple[str, ...] | None, BeforeValidator(_listed)] = None
    date: IsoDate | None = None


class ModelFile(Section):
    format: int
    currency: str = ""
    level: Number = LEVEL
    convention: Annotated[Convention, AnyCase] = "annual"
    uncertainty: Annotated[Uncertainty, AnyCase] = "none"
    dependence: Dependence = Dependence()
    seed: Annotated[int, Field(ge=0)] = SEED
    scenarios: Annotated[Scenarios, AnyCase] = "apart"
    largest_loss: Positive | None = None
    rules: Literal["0.1.0"] | None = None
    losses: LossesSection | None = None
    appetite: Appetite | None = None
    regulatory: Financials | None = None
    most_relief: Share | None = None
    cost_of_capital: Share = COST_OF_CAPITAL
    cell: list[CellSection] = []
    what_if: list[WhatIfSection] = []
