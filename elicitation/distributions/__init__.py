"""Frequency and severity laws. A new severity law is one file, and one entry in `SEVERITIES`."""

from elicitation.distributions.frequency import Frequency, NegativeBinomial, Poisson
from elicitation.distributions.gamma import Exponential, Gamma
from elicitation.distributions.lognormal import Lognormal
from elicitation.distributions.lomax import Lomax
from elicitation.distributions.mixed_erlang import MixedErlang
from elicitation.distributions.severity import Array, Capped, Fittable, Severity, SeverityLaw, with_cap
from elicitation.distributions.weibull import Weibull

FREQUENCIES: dict[str, type[Frequency]] = {Poisson.name: Poisson, NegativeBinomial.name: NegativeBinomial}

_SEVERITIES: list[type[SeverityLaw]] = [Lognormal, Weibull, Exponential, Gamma, Lomax, MixedErlang]
SEVERITIES = {law.name: law for law in _SEVERITIES}
FITTABLE: dict[str, type[Fittable]] = {name: law for name, law in SEVERITIES.items() if issubclass(law, Fittable)}

__all__ = [
    "FITTABLE",
    "FREQUENCIES",
    "SEVERITIES",
    "Array",
    "Capped",
    "Fittable",
    "Frequency",
    "Lognormal",
    "NegativeBinomial",
    "Poisson",
    "Severity",
    "SeverityLaw",
    "with_cap",
]
