"""The panel as a grid of texts, with a row for each person: reading it, and saving all that was typed at once."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from elicitation.errors import Conflict, InputError, naming
from elicitation.language import Message, Phrase
from elicitation.panel.scoring import EXPERT_CRITERIA
from elicitation.study.access import people, roster
from elicitation.study.access.people import Profile
from elicitation.study.access.work import Role, User, changing
from elicitation.study.audit import actions
from elicitation.study.storage.schema import ParticipantRow

COLUMNS = ("name", "role", *EXPERT_CRITERIA, "email")


@dataclass(frozen=True)
class GridRow:
    """What was `typed` in a row, by column. A new person has no `person_id`. `was` is what the typing replaced."""

    number: int
    person_id: int | None
    typed: Mapping[str, str]
    was: Mapping[str, str] = field(default_factory=dict)

    @property
    def title(self) -> str:
        return Phrase("Row {number}", number=self.number)


def texts_of(profile: Profile) -> dict[str, str]:
    """An evaluator is rated on other criteria, which the grid does not hold."""
    ratings = profile.ratings if profile.role is Role.EXPERT else {}
    texts = {"name": profile.name, "role": profile.role.value, "email": profile.email}
    return texts | {name: str(ratings.get(name, "")) for name in EXPERT_CRITERIA}


def _profile(texts: Mapping[str, str], stored: Profile | None = None) -> Profile:
    given = {column: texts[column].strip() for column in COLUMNS if texts.get(column, "").strip()}
    if roster.role_of(given.get("role", "")) is not Role.EXPERT and given.keys() & EXPERT_CRITERIA.keys():
        raise InputError(
            Message("only-experts-rated", "only experts are rated in the grid. Empty the ratings, or change the role.")
        )
    read = roster.profile_of(given, [])
    if stored is None:
        return read
    ratings = read.ratings if stored.role is Role.EXPERT else stored.ratings
    return replace(stored, name=read.name, role=read.role, email=read.email, ratings=ratings)


def _changed(row: GridRow, stored: Profile) -> Profile:
    """Only the typed columns change, so another's work on the same person stays unless it is in one of those."""
    now = texts_of(stored)
    if any(now[column] not in (row.was.get(column), row.typed[column]) for column in now.keys() & row.typed.keys()):
        raise Conflict(
            Message(
                "grid-conflict",
                "someone else has changed this too. What you typed is still here: save again to replace theirs.",
            )
        )
    return _profile({**now, **row.typed}, stored)


def save_grid(user: User, study_id: int, rows: Sequence[GridRow]) -> None:
    """All the rows or none. An expert has all six ratings or none yet: no rating is ever filled in for them."""
    edited = {row.person_id: row for row in rows if row.person_id is not None}
    only_ratings = all(row.typed.keys() <= EXPERT_CRITERIA.keys() for row in edited.values())
    action = actions.EXPERTS_RATED if only_ratings else actions.PERSON_CHANGED
    with user.database.writing():
        with changing(user, study_id, action, even_if_frozen=not edited) as work:
            panel = people.all_people(work)
            for person_id, row in edited.items():
                person = panel[work.row(ParticipantRow, person_id).id]
                with naming(row.title):
                    people.change_person(work, person_id, person.revision, _changed(row, person.profile))
        added = []
        for row in rows:
            if row.person_id is None and any(text.strip() for column, text in row.typed.items() if column != "role"):
                with naming(row.title):
                    added.append(_profile(row.typed))
        if added:
            people.add_people(user, study_id, added)
