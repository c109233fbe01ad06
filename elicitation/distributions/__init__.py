"""Frequency and severity laws. A new severity law is one file, and one line in `registry`."""

from elicitation.distributions.fittable import Fittable
from elicitation.distributions.frequency import Frequency, NegativeBinomial, Poisson
from elicitation.distributions.lognormal import Lognormal
from elicitation.distributions.registry import FITTABLE, FREQUENCIES, SEVERITIES, SPLICED
from elicitation.distributions.severity import Array, Severity, SeverityLaw
from elicitation.distributions.two_part import TwoPart

__all__ = [
    "FITTABLE",
    "FREQUENCIES",
    "SEVERITIES",
    "SPLICED",
    "Array",
    "Fittable",
    "Frequency",
    "Lognormal",
    "NegativeBinomial",
    "Poisson",
    "Severity",
    "SeverityLaw",
    "TwoPart",
]
