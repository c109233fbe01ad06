"""What a vote came to, in words for the room screen and the minutes."""

from collections.abc import Mapping, Sequence
from statistics import fmean

from elicitation.language import sentences, tr, tr_plural
from elicitation.panel.delphi import Feedback, Quantity, Term
from elicitation.reports.panel import figure_words
from elicitation.reports.panel.question_words import is_off_the_years
from elicitation.study.room.votes import CapitalMove, Vote
from elicitation.units import percent, two_digits

# A smaller change of the spread is no movement.
_SAME_SPREAD = 0.02


def _widening(before: Feedback, now: Feedback) -> float:
    """The mean change in the spreads of the stated figures. A spread s counts as s / (1 + s), so at most 1."""
    shared = [one for one in now.asked if one in before.asked and one not in now.implied]
    return fmean([1 / (1 + before.asked[one].spread) - 1 / (1 + now.asked[one].spread) for one in shared] or [0])


def verdict(votes: Sequence[Vote]) -> str:
    """How the panel moved from the vote before the last, and whether it now agrees."""
    *earlier, last = votes
    if last.outcome is None:
        return tr("Fewer than three experts answered, so nothing is shown.")
    now, moved = last.outcome.feedback, None
    if earlier and earlier[-1].outcome:
        change = _widening(earlier[-1].outcome.feedback, now)
        if change < -_SAME_SPREAD:
            moved = tr("The panel drew closer.")
        elif change > _SAME_SPREAD:
            moved = tr("The panel moved apart.")
        else:
            moved = tr("The spread is about the same.")
    answers = tr_plural("{count:,} answer.", "{count:,} answers.", count=last.answers)
    if last.carried_over:
        answers = tr(
            "{answers} answers, {carried} of them carried over.", answers=last.answers, carried=last.carried_over
        )
    return sentences(answers, moved, tr("Consensus is suggested.") if now.consensus else tr("No consensus yet."))


def fit_caveat(usual: Mapping[Quantity, float], observed: float | None, currency: str) -> str | None:
    """Why history's long-run average is not that of the past years, where it is far from it."""
    fitted = usual.get(annual := Quantity(Term.ANNUAL_LOSS))
    if not (fitted and observed and is_off_the_years(fitted, observed)):
        return None
    average = figure_words.shown(annual, observed, currency)
    if observed > fitted:
        return tr("The years averaged {average}, but the fit takes their worst losses to be rarer.", average=average)
    return tr("The years averaged {average}, but the fit allows for worse ones.", average=average)


def implied_caveat(votes: Sequence[Vote]) -> str | None:
    if not any(vote.partly_implied for vote in votes):
        return None
    return tr("A large loss that someone left blank follows from their other figures.")


def total_sentence(move: CapitalMove, currency: str) -> str:
    before, after = (two_digits(total, currency) for total in move.totals)
    if before == after:
        return tr("With this round, all risks together stay at about {total}.", total=after)
    return tr("With this round, all risks together go from {before} to {after}.", before=before, after=after)


def capital_caveat(move: CapitalMove) -> str:
    weighed = move.weight and tr("The panel weighs {weight}.", weight=percent(move.weight, 0))
    return sentences(weighed or None, tr("A draft, not validated."))
