"""What a result cannot tell, as far as that applies to it."""

from collections.abc import Iterator

from elicitation.distributions import TwoPart
from elicitation.language import Phrase
from elicitation.reports.capital.capital_sentences import caps_sentence
from elicitation.reports.capital.interval_views import blind_spot
from elicitation.study.results.dossier import Dossier
from elicitation.units import number, return_period


def limitations(dossier: Dossier) -> Iterator[str]:
    result = dossier.showing.result.capital
    model, fitted = result.model, [cell for cell in result.model.cells if cell.observed]
    if dossier.history and fitted:
        yield Phrase(
            "Capital is for {one_year_in_many}, and the losses cover {years} years. It rests on the form of each law "
            "far beyond them, which no test on those losses can confirm.",
            one_year_in_many=return_period(model.level),
            years=number(dossier.history.window.years, 3),
        )
        yield Phrase(
            "Within a risk, losses are taken to be independent of each other and of their number, and to follow the "
            "same laws throughout the window. Losses that have happened but are not yet recorded are missing."
        )
    yield Phrase("A risk with neither losses nor a scenario is not in the capital at all.")
    if any(cell.threshold and isinstance(cell.severity.law, TwoPart) for cell in fitted):
        yield Phrase("A two-part law starts at its collection threshold, so smaller losses are not in the capital.")
    if dossier.showing.experts:
        yield Phrase(
            "The panel's weight comes from a scoring grid, and measures no accuracy. That experts agree does not show "
            "that they are right."
        )
    if model.cells[1:] and model.dependence.kind == "sum":
        yield Phrase(
            "Adding the risks' VaRs takes no credit for diversification. With very heavy tails or rare risks it is "
            "still no upper bound."
        )
    elif model.cells[1:]:
        yield Phrase("How the risks go together was chosen, and not estimated from the losses.")
    yield Phrase(
        "The interval covers what was estimated. It does not cover the choice of laws, weights, thresholds or "
        "dependence, nor errors in the records."
    )
    yield from filter(None, (blind_spot(result), caps_sentence(model)))
    if model.decisions.covers or model.decisions.what_ifs:
        yield Phrase(
            "The terms of any cover, and the effects of any what-if, are as the facilitator entered them. They are no "
            "part of what was validated. Whether a supervisor would recognise the cover is not judged."
        )
