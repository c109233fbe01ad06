"""How experts and evaluators are rated, and the weight that an expert's score gives."""

from collections.abc import Mapping

from elicitation.errors import InputError
from elicitation.language import Message, Phrase, joined

RATINGS: dict[int, str] = {
    1: Message("rated-low", "Low"),
    2: Message("rated-medium", "Medium"),
    3: Message("rated-high", "High"),
}
EXPERT_CRITERIA: dict[str, str] = {
    "expertise": Phrase("Expertise and experience"),
    "incidents": Phrase("Incidents declared and treated"),
    "controls": Phrase("Command of the controls"),
    "training": Phrase("Operational-risk training"),
    "statistics": Phrase("Statistics"),
    "communication": Phrase("Communication and impartiality"),
}
EVALUATOR_CRITERIA: dict[str, str] = {
    "expertise": Phrase("Expertise"),
    "missions": Phrase("Audit and control missions a year"),
    "training": Phrase("Operational-risk training"),
    "statistics": Phrase("Statistics"),
    "communication": Phrase("Communication and impartiality"),
}
# (lowest score, highest score, weight)
WEIGHT_GRID = ((6, 7, 0.10), (8, 9, 0.25), (10, 11, 0.40), (12, 14, 0.50), (15, 18, 0.75))


def score(ratings: Mapping[str, int], criteria: Mapping[str, str] = EXPERT_CRITERIA) -> int:
    """A person's score: the sum of their ratings, from 1 to 3 on every criterion."""
    if unknown := sorted(set(ratings) - set(criteria)):
        raise InputError(Message("criteria-unknown", "Unknown criteria: {names}.", names=joined(unknown)))
    if unrated := [title for name, title in criteria.items() if ratings.get(name) not in RATINGS]:
        raise InputError(
            Message(
                "criteria-unrated",
                "Rate every criterion low, medium or high. Still to rate: {criteria}.",
                criteria=joined(unrated, "; "),
            )
        )
    return sum(ratings.values())


def weight(ratings: Mapping[str, int]) -> float:
    """The weight against history that an expert's ratings earn, read from `WEIGHT_GRID`."""
    total = score(ratings)
    return next(weight for low, high, weight in WEIGHT_GRID if low <= total <= high)
