"""Severity laws fitted to a sample, each marked where it is not sound."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from elicitation.distributions import FITTABLE, SPLICED, Fittable, Lognormal, SeverityLaw, TwoPart
from elicitation.distributions.fittable import LEAST_RECORDED
from elicitation.distributions.g_and_h import GAndH
from elicitation.distributions.spliced import Spliced
from elicitation.errors import InputError
from elicitation.fitting import goodness, turning
from elicitation.fitting.estimators import estimate, search_for
from elicitation.fitting.fit import FitMethod, FitTest, SeverityFit
from elicitation.fitting.mixture_families import FAMILIES
from elicitation.fitting.mixture_likelihood import PooledSamples, choose_components
from elicitation.fitting.runner import HERE, SEED, Runner
from elicitation.fitting.sample import FEWEST_LOSSES, Sample
from elicitation.fitting.two_part import fit_two_part
from elicitation.language import Message, Plural, joined

USUAL = ("lognormal", "weibull")
# Those that a study offers without an analysis. They are quick enough to be tested while a page waits.
OFFERED = (TwoPart.name, *USUAL)
LAWS_BY_METHOD: dict[FitMethod, tuple[str, ...]] = {
    FitMethod.LIKELIHOOD: (TwoPart.name, *FITTABLE, *FAMILIES),
    FitMethod.QUANTILE_DISTANCE: tuple(FITTABLE),
    FitMethod.INTERQUANTILE: (GAndH.name,),
    FitMethod.SMC: (*SPLICED, Lognormal.name),
    FitMethod.GIBBS: tuple(FAMILIES),
}
HELD = Message(
    "fit-held",
    "It runs away, with ever more of the law below the threshold, and was held at 99%. "
    "Its count of unrecorded losses is arbitrary.",
)
NO_TAIL = Message(
    "splice-without-tail",
    "The losses have no Pareto tail: nearly all lie in the body, so they say nothing of the tail's weight.",
)
_UNSETTLED = Message("fit-unsettled", "The losses do not settle its parameters: many values fit as well.")


def require_method(law: str, method: FitMethod) -> None:
    if law not in LAWS_BY_METHOD[method]:
        raise InputError(
            Message(
                "method-does-not-suit-law",
                'The severity "{law}" cannot be fitted by {method}. Choose among: {laws}.',
                law=law,
                method=method,
                laws=joined(LAWS_BY_METHOD[method]),
            )
        )


def assess(law: SeverityLaw, sample: Sample, method: FitMethod, flaw: str = "", **more: Any) -> SeverityFit:
    """How a law, however it was found, does on a sample."""
    with np.errstate(all="ignore"):
        values = goodness.statistics(law, sample)
        loglik = turning.loglik(law, sample) if isinstance(law, GAndH) and law.h < 0 else sample.loglik(law)
    if not np.isfinite(values).all() or np.isnan(loglik):
        raise InputError(Message("law-not-evaluable", "The fitted law cannot be evaluated at these losses."))
    tests = {name: FitTest(float(value), None) for name, value in zip(goodness.TESTS, values, strict=True)}
    return SeverityFit(law, method, loglik, len(sample), 1 - law.share_from(sample.threshold), tests, flaw=flaw, **more)


def fit_severity(name: str, sample: Sample, method: FitMethod = FitMethod.LIKELIHOOD) -> SeverityFit:
    """Fit one law to the sizes of recorded losses, and say in `flaw` if the fit is not sound.

    Its tests have no p-values. Raises `InputError`, with the reason, where there is no fit at all.
    """
    require_method(name, method)
    sample.require_enough()
    if name == TwoPart.name:
        return assess(fit_two_part(sample), sample, method)
    if name in FAMILIES:
        chosen = choose_components(FAMILIES[name], PooledSamples((sample,)))[0]
        return assess(chosen.law, sample, method, sample.ties or chosen.flaw)
    unit, standard = sample.median, sample.in_units_of(sample.median)
    try:
        with np.errstate(all="ignore"):
            found = estimate(FITTABLE[name], standard, method)
            law = found.scaled(unit)
    except InputError as error:
        raise InputError(
            Message("no-law-suits", "No {law} law suits these losses: {reason}", law=FITTABLE[name].title, reason=error)
        ) from None
    except (ArithmeticError, ValueError):
        raise InputError(Message("optimiser-failed", "The optimiser failed on these losses.")) from None
    if len(sample) <= law.free_parameters + 2:
        raise InputError(
            Plural(
                "too-few-for-parameters",
                "{losses} losses are too few for its {count} parameter.",
                "{losses} losses are too few for its {count} parameters.",
                count=law.free_parameters,
                losses=len(sample),
            )
        )
    search = search_for(FITTABLE[name], standard, method)
    if flaw := _split_flaw(law, sample) or search.runaway(found):
        return assess(law, sample, method, flaw)
    if law.share_from(sample.threshold) < LEAST_RECORDED * 1.001:
        return assess(law, sample, method, HELD, held=True)
    bound = turning.bound(found, standard) if isinstance(found, GAndH) else search.bound(found)
    if isinstance(found, GAndH) and found.h < 0:
        if turning.ends_at_largest(found, standard):
            return assess(law, sample, method, turning.AT_LARGEST, held=True)
        if bound:
            return assess(law, sample, method, bound=bound)
        search = replace(search, cost=turning.grouped_cost(standard))
    if method is not FitMethod.LIKELIHOOD:
        return assess(law, sample, method, bound=bound)
    errors = search.standard_errors(found, len(sample), unit)
    return assess(law, sample, method, "" if errors else _UNSETTLED, standard_errors=errors or {}, bound=bound)


def _split_flaw(law: SeverityLaw, sample: Sample) -> str:
    return split_flaw(law.coordinates[2], sample) if isinstance(law, Spliced) else ""


def split_flaw(split: float, sample: Sample) -> str:
    """Why a spliced law with this split says nothing about one of its two parts."""
    below = int(np.searchsorted(sample.amounts, split))
    if below < FEWEST_LOSSES:
        return Message(
            "splice-without-body",
            "The losses have no body: nearly all lie in the Pareto tail. A plain Pareto law says as much.",
        )
    if len(sample) - below < FEWEST_LOSSES:
        return NO_TAIL
    return sample.ties


def _attempt(name: str, sample: Sample, method: FitMethod) -> SeverityFit | str:
    try:
        return fit_severity(name, sample, method)
    except InputError as error:
        return error.message


def fit_severities(
    names: Sequence[str],
    sample: Sample,
    method: FitMethod = FitMethod.LIKELIHOOD,
    bootstrap: int = 0,
    seed: int = SEED,
    runner: Runner = HERE,
) -> tuple[dict[str, SeverityFit], dict[str, str]]:
    """The fits, and for each law that has none the reason. `bootstrap` refitted samples give the p-values."""
    tried = runner.run(
        Message("stage-fitting", "Fitting the laws"), [partial(_attempt, name, sample, method) for name in names]
    )
    fits = {name: fit for name, fit in zip(names, tried, strict=True) if isinstance(fit, SeverityFit)}
    tasks = [
        (name, partial(goodness.refits, fit.law, len(sample), sample.threshold, method, seed, batch))
        for name, fit in fits.items()
        if fit.usable and isinstance(fit.law, Fittable | TwoPart)
        for batch in goodness.batches(bootstrap)
    ]
    simulated: dict[str, list[Any]] = {}
    batches = runner.run(Message("stage-testing", "Testing the fits"), [task for _, task in tasks])
    for (name, _), rows in zip(tasks, batches, strict=True):
        simulated.setdefault(name, []).extend(rows)
    for name, rows in simulated.items():
        fits[name] = replace(fits[name], tests=goodness.with_p_values(fits[name].tests, rows, bootstrap))
    return fits, {name: reason for name, reason in zip(names, tried, strict=True) if isinstance(reason, str)}
