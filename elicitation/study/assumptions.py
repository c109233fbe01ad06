"""What a study assumes of all its risks: their usual law, the firm's largest possible loss, prices and exposure."""

from typing import Any

from elicitation.distributions import Lognormal, TwoPart
from elicitation.losses.restating import ByYear, Restatement
from elicitation.panel.tail import USUAL_PERIODS
from elicitation.sections import Positive, Section
from elicitation.study.access.work import User, Work, reading

KIND = "assumptions"


class Assumptions(Section):
    """The defaults are those of a study that release 0.1.0 started, which stored none.

    `prices` and `exposure` are as in a model file. `return_periods` are those that its first round asks about.
    """

    severity: str = Lognormal.name
    largest_loss: Positive | None = None
    largest_reason: str = ""
    prices: dict[str, float] | None = None
    exposure: dict[str, float] | None = None
    return_periods: tuple[float, ...] = ()

    @property
    def restatement(self) -> Restatement:
        return Restatement(*(ByYear.from_keys(keys) if keys else None for keys in (self.prices, self.exposure)))


# The sections that a new study starts with.
NEW_STUDY: dict[str, dict[str, Any]] = {
    KIND: {"severity": TwoPart.name, "return_periods": list(USUAL_PERIODS)},
    "method": {"scenarios": "together"},
}


def assumptions_of(work: Work) -> Assumptions:
    section = work.section(KIND)
    return Assumptions.model_validate(section.body if section else {})


def save_assumptions(work: Work, revision: int, **changed: object) -> None:
    section = work.section(KIND)
    body = (section.body if section else {}) | changed
    work.save_section(KIND, {name: value for name, value in body.items() if value}, revision)


def get_assumptions(user: User, study_id: int) -> tuple[Assumptions, int]:
    """With the revision that changing them needs."""
    with reading(user, study_id) as work:
        section = work.section(KIND)
        return assumptions_of(work), section.revision if section else 0
