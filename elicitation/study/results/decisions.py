"""A study's cover and what-ifs. They change no result, so they can be entered while the study is frozen."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from elicitation.capital.analysis.decisions import Appraisal
from elicitation.capital.model.decisions import Cover, Decisions, WhatIf
from elicitation.errors import InputError
from elicitation.language import Message, Phrase
from elicitation.sections import validate
from elicitation.study.access.work import FACILITATOR, User, changing, clean_name, reading
from elicitation.study.audit import actions
from elicitation.study.data.following import DECISIONS
from elicitation.study.results import versions
from elicitation.study.results.management import decisions_of


def get_decisions(user: User, study_id: int) -> tuple[Decisions, int]:
    """As entered, also those on risks that the result no longer has, and the revision that changing them needs."""
    with reading(user, study_id) as work:
        section = work.section(DECISIONS)
        return decisions_of(work, None), section.revision if section else 0


def _change(user: User, study_id: int, revision: int, changes: Callable[[Decisions], Mapping[str, Any]]) -> None:
    with changing(user, study_id, actions.DECISIONS_SET, even_if_frozen=True) as work:
        stored = decisions_of(work, None)
        changed = validate(Decisions, dict(stored) | dict(changes(stored)))
        if changed != stored:
            work.save_section(DECISIONS, changed.model_dump(mode="json", exclude_defaults=True), revision)


def _try_out(user: User, study_id: int, decisions: Decisions) -> None:
    """Refuses what is on no risk or cannot be computed, before the write lock is taken."""
    with reading(user, study_id, FACILITATOR):
        result = versions.get_result(user, study_id)
    names = {cell.key.name for cell in result.capital.model.cells} if result else set()
    if result is None or decisions.strays(names):
        raise InputError(Message("decision-on-no-risk", "The result has no such risk. Choose one of those listed."))
    Appraisal(replace(result.capital.model, decisions=decisions)).to_dict()


def save_what_if(user: User, study_id: int, revision: int, what_if: WhatIf, replaces: str | None = None) -> None:
    """Add a what-if, or put it in the place of the one that is called `replaces`."""
    owner = what_if.owner and clean_name(what_if.owner, Phrase("The owner"))
    what_if = what_if.model_copy(update={"name": clean_name(what_if.name, Phrase("The name")), "owner": owner})
    _try_out(user, study_id, Decisions(what_ifs=(what_if,)))

    def with_it(stored: Decisions) -> dict[str, Any]:
        listed = [what_if if one.name == replaces else one for one in stored.what_ifs]
        return {"what_ifs": listed if what_if in listed else [*listed, what_if]}

    _change(user, study_id, revision, with_it)


def remove_what_if(user: User, study_id: int, revision: int, name: str) -> None:
    _change(user, study_id, revision, lambda stored: {"what_ifs": [x for x in stored.what_ifs if x.name != name]})


def set_cover(user: User, study_id: int, revision: int, risk: str, cover: Cover | None) -> None:
    """Insure the risk that has this name, or with None remove its cover."""
    if cover:
        _try_out(user, study_id, Decisions(covers={str(risk): cover}))

    def with_it(stored: Decisions) -> dict[str, Any]:
        return {"covers": {name: one for name, one in (stored.covers | {str(risk): cover}).items() if one}}

    _change(user, study_id, revision, with_it)


def set_terms(user: User, study_id: int, revision: int, cost_of_capital: float, most_relief: float | None) -> None:
    """Both are fractions."""
    if not (0 <= cost_of_capital <= 1 and 0 <= (most_relief or 0) <= 1):
        raise InputError(
            Message("terms-out-of-range", "The cost of capital and the most relief each lie between 0% and 100%.")
        )
    _change(user, study_id, revision, lambda _: {"cost_of_capital": cost_of_capital, "most_relief": most_relief})
