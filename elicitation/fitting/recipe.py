"""How a cell's laws are found from its losses."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

from elicitation.distributions import FREQUENCIES, SEVERITIES, SPLICED, Frequency, Lognormal, Poisson, SeverityLaw
from elicitation.distributions.mixtures import Average
from elicitation.errors import InputError
from elicitation.fitting.fit import FitMethod
from elicitation.fitting.options import TAIL_WORTH, FitOptions
from elicitation.fitting.runner import SEED
from elicitation.fitting.severity import LAWS_BY_METHOD, require_method
from elicitation.language import Message, joined
from elicitation.sections import validate

# The options that can change the law that a method finds.
_SAMPLER_OPTIONS = ("seed", "prior_unit", "tail_index", "tail_worth", "sweeps")
_HEEDED = {FitMethod.SMC: ("seed", "prior_unit", "tail_index"), FitMethod.GIBBS: ("seed", "sweeps")}


@dataclass(frozen=True)
class Recipe:
    """All that decides a cell's laws, but the losses. The same recipe on the same losses gives the same laws.

    `frequency` and `severity` each name a law to fit, or hold one that is given outright. The severity "average" is
    that of the laws in `averaged`. `external` says that other firms' losses are pooled with the firm's own.
    The other fields are those of `FitOptions`.
    """

    frequency: str | Frequency = Poisson.name
    severity: str | SeverityLaw = Lognormal.name
    threshold: float = 0.0
    method: FitMethod = FitMethod.LIKELIHOOD
    seed: int = SEED
    prior_unit: float | None = None
    tail_index: float | None = None
    tail_worth: float = TAIL_WORTH
    sweeps: int | None = None
    averaged: tuple[str, ...] = tuple(SPLICED)
    external: bool = False

    def __post_init__(self) -> None:
        for law, known in ((self.frequency, FREQUENCIES), (self.severity, SEVERITIES)):
            if isinstance(law, str) and law not in known:
                raise InputError(laws_on_offer(*known))

    @classmethod
    def of(
        cls, frequency: str | Frequency, severity: str, threshold: float, options: FitOptions, external: bool = False
    ) -> Self:
        """The recipe of a law that is fitted under `options`.

        Options that cannot change that law are left at their defaults, so that recipes which do the same are equal.
        """
        values = {name: getattr(options, name) for name in _HEEDED.get(options.method, ())}
        if options.tail_index:
            values["tail_worth"] = options.tail_worth
        if severity == Average.name:
            values["averaged"] = options.laws
        return cls(frequency, severity, threshold, options.method, **values, external=external)

    @classmethod
    def usual_for(cls, frequency: Frequency, severity: SeverityLaw, threshold: float) -> Self:
        """How such laws are taken to have been fitted where nothing says otherwise: by likelihood, if they can be."""
        if severity.name == Average.name:
            return cls(frequency.name, severity.name, threshold, FitMethod.SMC)
        fittable = severity.name in LAWS_BY_METHOD[FitMethod.LIKELIHOOD]
        return cls(frequency.name, severity.name if fittable else severity, threshold)

    @property
    def options(self) -> FitOptions:
        """What fits the severity, which must be a named one. Raises `InputError` if the fields do not go together."""
        return _options(self)

    def beyond(self, usual: "Recipe") -> dict[str, Any]:
        """Where the severity is fitted otherwise than by `usual`, as plain values for TOML or JSON."""
        names = ("method", *_SAMPLER_OPTIONS, "averaged", "external")
        own = {name: getattr(self, name) for name in names if getattr(self, name) != getattr(usual, name)}
        plain = {"method": self.method.value, "averaged": list(self.averaged)}
        return {name: plain.get(name, value) for name, value in own.items()}

    def amended(self, values: dict[str, Any]) -> "Recipe":
        """The inverse of `beyond`. Raises `InputError` for values that do not go together."""
        assert isinstance(self.severity, str)
        wanted = replace(self, **values)
        options = _options(replace(wanted, averaged=tuple(wanted.averaged)))
        return Recipe.of(self.frequency, self.severity, self.threshold, options, wanted.external)


@lru_cache(maxsize=256)
def _options(recipe: Recipe) -> FitOptions:
    """Remembered, since a study asks for every cell's on every redraw."""
    values = {name: getattr(recipe, name) for name in ("method", *_SAMPLER_OPTIONS)}
    if recipe.severity != Average.name:
        return validate(FitOptions, values | {"severity": recipe.severity})
    options = validate(FitOptions, values | {"severity": recipe.averaged})
    if options.method is not FitMethod.SMC:
        require_method(Average.name, options.method)
    return options


def laws_on_offer(*names: str) -> str:
    return Message("law-not-on-offer", "Choose among the laws on offer: {laws}.", laws=joined(names))
