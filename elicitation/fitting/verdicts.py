"""What fits say, in words."""

import math
from collections.abc import Sequence

from elicitation.distributions import SeverityLaw, TwoPart
from elicitation.fitting.fit import FitTest, FrequencyFit, SeverityFit
from elicitation.language import Message, sentences
from elicitation.units import percent, round_money

# Laws whose AICs are closer than this are not told apart.
AIC_MARGIN = 2
_LEAST_P_SHOWN = 0.001
_ALL_REJECTED = Message(
    "all-laws-rejected",
    "With much data even a small misfit is rejected: keep the closest, and treat its capital with care.",
)


def risk_too_thin(name: str, reason: str) -> str:
    return Message("risk-too-thin", "{risk} is too thin to fit: {reason}.", risk=name, reason=reason)


def not_fitted(law: str, reason: str) -> str:
    return Message("law-not-fitted", "{law} was not fitted. {reason}", law=law, reason=reason)


def not_sound(fit: SeverityFit) -> str:
    return Message("law-not-sound", "{law} is not sound. {flaw}", law=fit.law.title, flaw=fit.flaw)


def remarked(fit: SeverityFit) -> str:
    return Message("law-remarked", "{law}: {remark}", law=fit.law.title, remark=fit.remark)


def mean_mismatch(name: str, fitted: float, observed: float, currency: str) -> list[str]:
    """A warning where the fitted and the observed mean annual loss differ twofold."""
    if math.isinf(fitted):
        return [
            Message(
                "law-needs-cap",
                "{risk}: its law has no mean, so it needs a cap before experts can be asked about it.",
                risk=name,
            )
        ]
    if observed / 2 < fitted < observed * 2:
        return []
    return [
        Message(
            "mean-mismatch",
            "{risk}: the fitted mean annual loss is {fitted}, against {observed} observed. "
            "Experts start from the fitted one, so check the law against the largest losses.",
            risk=name,
            fitted=round_money(fitted, currency),
            observed=round_money(observed, currency),
        )
    ]


def share_below_warning(name: str, law: SeverityLaw, threshold: float) -> list[str]:
    """A warning where half of a law, or more, lies below the collection threshold."""
    below = 1 - law.share_from(threshold)
    if below < 0.5:
        return []
    return [
        Message(
            "mostly-below-threshold",
            "{risk}: {law} puts {share} of all losses below the threshold, where no data can check it. "
            "The corrected frequency rests on that.",
            risk=name,
            law=law.title,
            share=percent(below, 0),
        )
    ]


def verdict(fits: Sequence[FrequencyFit] | Sequence[SeverityFit], test: str, default: str) -> str:
    """How each law fares in one test, and which is best by AIC. Of laws that are not told apart, `default` will do."""
    said = [_outcome(fit.law.title, fit.tests[test]) for fit in fits]
    ranked = sorted((fit.aic, fit.law.name, fit.law.title) for fit in fits if fit.aic is not None)
    # A two-part law's AIC is mostly that of its body, which is the losses themselves, so it ranks nothing.
    if len(ranked) > 1 and not any(isinstance(fit.law, TwoPart) for fit in fits):
        close = {name: title for aic, name, title in ranked if aic - ranked[0][0] < AIC_MARGIN}
        law = close.get(default, ranked[0][2])
        if len(close) == 1:
            said.append(Message("law-is-best", "{law} describes the data best.", law=law))
        else:
            said.append(Message("law-will-do", "The data do not tell the best laws apart; {law} will do.", law=law))
    return sentences(*said, _ALL_REJECTED if all(fit.tests[test].rejects for fit in fits) else "")


def tail_outcome(fit: SeverityFit) -> str:
    """A sentence for a law that passes as a whole, and fails on the largest losses."""
    if fit.tests["ks"].rejects or not fit.tests["ad_up"].rejects:
        return ""
    return Message(
        "law-fails-on-largest",
        "On the largest losses, though, {law} is rejected (p = {p:.3f}).",
        law=fit.law.title,
        p=fit.tests["ad_up"].p_value,
    )


def _outcome(law: str, test: FitTest) -> str:
    if test.p_value is None:
        return Message("law-untested", "{law}: {note}.", law=law, note=test.note) if test.note else ""
    if test.p_value < _LEAST_P_SHOWN:
        return Message("law-firmly-rejected", "{law} is rejected (p < {p}).", law=law, p=_LEAST_P_SHOWN)
    if test.rejects:
        return Message("law-fails-test", "{law} is rejected (p = {p:.3f}).", law=law, p=test.p_value)
    return Message("law-passes-test", "{law} fits (p = {p:.3f}).", law=law, p=test.p_value)
