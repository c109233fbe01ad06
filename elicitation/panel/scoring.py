"""How experts and evaluators are rated, and the weight that an expert's score gives."""

from collections.abc import Mapping

from elicitation.errors import InputError

RATINGS = {1: "Low", 2: "Medium", 3: "High"}
EXPERT_CRITERIA = {
    "expertise": "Expertise and experience",
    "incidents": "Incidents declared and treated",
    "controls": "Command of the controls",
    "training": "Operational-risk training",
    "statistics": "Statistics",
    "communication": "Communication and impartiality",
}
EVALUATOR_CRITERIA = {
    "expertise": "Expertise",
    "missions": "Audit and control missions a year",
    "training": "Operational-risk training",
    "statistics": "Statistics",
    "communication": "Communication and impartiality",
}
# (lowest score, highest score, weight)
WEIGHT_GRID = ((6, 7, 0.10), (8, 9, 0.25), (10, 11, 0.40), (12, 14, 0.50), (15, 18, 0.75))


def score(ratings: Mapping[str, int], criteria: Mapping[str, str] = EXPERT_CRITERIA) -> int:
    if set(ratings) - set(criteria):
        raise InputError(f"Unknown criteria: {', '.join(sorted(set(ratings) - set(criteria)))}.")
    if unrated := [title for name, title in criteria.items() if ratings.get(name) not in RATINGS]:
        raise InputError(f"Rate every criterion low, medium or high. Still to rate: {'; '.join(unrated)}.")
    return sum(ratings.values())


def weight(ratings: Mapping[str, int]) -> float:
    total = score(ratings)
    return next(weight for low, high, weight in WEIGHT_GRID if low <= total <= high)
