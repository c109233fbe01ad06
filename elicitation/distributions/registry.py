"""The laws by name, and as the tables in which model files and studies keep them."""

import math
import re
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from elicitation.distributions.burr import Burr, LogLogistic
from elicitation.distributions.fittable import Fittable
from elicitation.distributions.frequency import Frequency, NegativeBinomial, Poisson
from elicitation.distributions.g_and_h import GAndH, PolynomialGAndH
from elicitation.distributions.gamma import Exponential, Gamma
from elicitation.distributions.inverse_gaussian import InverseGaussian
from elicitation.distributions.lognormal import Lognormal
from elicitation.distributions.lomax import Lomax
from elicitation.distributions.mixtures import Average, GammaMixture, LognormalMixture, MixedErlang
from elicitation.distributions.normal_inverse_gaussian import NormalInverseGaussian
from elicitation.distributions.pareto import Pareto
from elicitation.distributions.piecewise_lognormal import PiecewiseLognormal
from elicitation.distributions.severity import Severity, SeverityLaw
from elicitation.distributions.spliced import GammaPareto, LognormalPareto, Spliced, WeibullPareto
from elicitation.distributions.two_part import TwoPart
from elicitation.distributions.weibull import Weibull
from elicitation.errors import InputError, naming
from elicitation.language import Message, all_of, joined
from elicitation.nesting import require_modest

_SEVERITIES: list[type[SeverityLaw]] = [
    TwoPart,
    Lognormal,
    Weibull,
    Exponential,
    Gamma,
    LogLogistic,
    Pareto,
    Lomax,
    Burr,
    InverseGaussian,
    NormalInverseGaussian,
    GAndH,
    PolynomialGAndH,
    LognormalPareto,
    GammaPareto,
    WeibullPareto,
    LognormalMixture,
    GammaMixture,
    MixedErlang,
    PiecewiseLognormal,
    Average,
]
SEVERITIES = {law.name: law for law in _SEVERITIES}
FITTABLE: dict[str, type[Fittable]] = {name: law for name, law in SEVERITIES.items() if issubclass(law, Fittable)}
SPLICED: dict[str, type[Spliced]] = {name: law for name, law in SEVERITIES.items() if issubclass(law, Spliced)}
FREQUENCIES: dict[str, type[Frequency]] = {Poisson.name: Poisson, NegativeBinomial.name: NegativeBinomial}


def law_name(spelt: object, registry: Mapping[str, Any]) -> str | None:
    """The registry's key for a law as a user spelt it: "Negative Binomial" and "loglogistic" will do."""
    bare = re.sub(r"[\s_-]", "", str(spelt).lower())
    return next((name for name in registry if name.replace("-", "") == bare), None)


def read_law(key: str, table: Mapping[str, Any], registry: Mapping[str, Any], **fixed: Any) -> tuple[str, Any]:
    """Read a law from the table at `key` in a file: its name, and the law itself unless no parameters are given."""
    require_modest(table, (key,))
    name = law_name(table.get("law", ""), registry)
    if name is None:
        raise InputError(
            Message(
                "unknown-law",
                '{key}.law is "{given}", and must be one of: {laws}.',
                key=key,
                given=str(table.get("law", "")),
                laws=joined(registry),
            )
        )
    if name == GAndH.name and isinstance(table.get("h"), list):
        name = PolynomialGAndH.name
    kinds = {field.name: field.type for field in fields(registry[name]) if field.name not in fixed}
    given = {parameter: value for parameter, value in table.items() if parameter != "law"}
    if not given:
        return name, None
    for parameter in [*given, *kinds]:
        path = f"{key}.{parameter}"
        if parameter not in kinds:
            raise InputError(
                Message(
                    "unknown-parameter",
                    "{path}: unknown key. A {law} law takes {parameters}.",
                    path=path,
                    law=name,
                    parameters=all_of(kinds),
                )
            )
        if parameter not in given:
            raise InputError(
                Message(
                    "parameter-missing",
                    "{path} is missing. A {law} law takes {parameters}.",
                    path=path,
                    law=name,
                    parameters=all_of(kinds),
                )
            )
    values = {parameter: _value(f"{key}.{parameter}", value, kinds[parameter]) for parameter, value in given.items()}
    with naming(key):
        return name, registry[name](**values, **fixed)


def _value(path: str, value: Any, kind: Any) -> Any:
    if kind is float:
        return read_number(path, value)
    if kind == tuple[float, ...]:
        if not isinstance(value, list | tuple):
            raise InputError(
                Message("not-a-list-of-numbers", "{path} must be a list of numbers, such as [0.7, 0.3].", path=path)
            )
        return tuple(read_number(path, item) for item in value)
    return read_laws(path, value)


def read_laws(path: str, value: Any) -> tuple[SeverityLaw, ...]:
    """The severities in a list at `path` in a file, each with its parameters."""
    if not isinstance(value, list | tuple) or not all(isinstance(item, Mapping) and len(item) > 1 for item in value):
        raise InputError(
            Message(
                "not-a-list-of-laws",
                '{path} must be a list of laws with their parameters, as [{{ law = "lognormal", … }}].',
                path=path,
            )
        )
    return tuple(read_law(f"{path} {i}", item, SEVERITIES)[1] for i, item in enumerate(value, 1))


def read_number(path: str, value: Any) -> float:
    if isinstance(value, float) and math.isinf(value):  # as one of too many digits is read
        raise InputError(
            Message("parameter-infinite", "{path} must be a number, and is too large. Check its zeros.", path=path)
        )
    if isinstance(value, bool) or not isinstance(value, int | float) or math.isnan(value):
        raise InputError(
            Message(
                "parameter-not-a-number",
                "{path} must be a number, without quotation marks, not {given}.",
                path=path,
                given=repr(value),
            )
        )
    return float(value)


def severity_table(severity: Severity) -> dict[str, Any]:
    """A severity as model files and studies keep it: the law's name, its parameters, and any cap and threshold."""
    limits = {"cap": severity.cap, "threshold": severity.threshold}
    law = severity.law
    return {"law": law.name, **law.parameters, **{name: value for name, value in limits.items() if value}}


def parse_severity(table: Mapping[str, Any]) -> Severity:
    """The inverse of `severity_table`."""
    own = {key: value for key, value in table.items() if key not in ("cap", "threshold")}
    return read_law("severity", own, SEVERITIES)[1].capped(table.get("cap")).recorded(table.get("threshold", 0))
