"""The panel: who takes part, in what role, on which cells, and with what weight."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from sqlalchemy import select

from elicitation import limits
from elicitation.errors import Conflict, InputError, naming
from elicitation.language import Message, Phrase
from elicitation.panel import scoring
from elicitation.study.access.identities import Names, seal_name, seal_new_names
from elicitation.study.access.signatures import Signature, sign, signature_of
from elicitation.study.access.work import (
    OVERSEERS,
    Role,
    User,
    Work,
    changing,
    clean_name,
    clean_text,
    link_is_live,
    link_is_personal,
    live_links,
    reading,
    revise,
    revoke,
)
from elicitation.study.audit import actions
from elicitation.study.data.cells import StudyCell
from elicitation.study.storage.schema import CellRow, LinkRow, ParticipantRow

CRITERIA: dict[Role, Mapping[str, str]] = {
    Role.EXPERT: scoring.EXPERT_CRITERIA,
    Role.EVALUATOR: scoring.EVALUATOR_CRITERIA,
}


@dataclass(frozen=True)
class Profile:
    """An expert with no `lines` and no `cells` answers for every cell. `ratings` are all given, or none yet."""

    name: str
    role: Role
    ratings: Mapping[str, int] = field(default_factory=dict)
    lines: tuple[str, ...] = ()
    cells: tuple[int, ...] = ()
    email: str = ""

    @property
    def score(self) -> int | None:
        return sum(self.ratings.values()) if self.ratings else None

    @property
    def weight(self) -> float | None:
        return scoring.weight(self.ratings) if self.ratings and self.role is Role.EXPERT else None

    @property
    def awaits_rating(self) -> bool:
        return self.role is Role.EXPERT and not self.ratings

    def answers_for(self, cell: StudyCell) -> bool:
        everything = not self.lines and not self.cells
        return self.role is Role.EXPERT and (
            everything or cell.id in self.cells or cell.key.business_line in self.lines
        )


@dataclass(frozen=True)
class Person:
    """`signature` is that of the evaluator who validated their weight."""

    id: int
    profile: Profile
    signature: Signature | None
    has_link: bool
    has_account: bool
    removed: bool
    revision: int

    @property
    def name(self) -> str:
        return self.profile.name

    @property
    def validated_weight(self) -> float | None:
        return self.profile.weight if self.signature else None

    @property
    def awaits_validation(self) -> bool:
        return self.profile.weight is not None and not self.signature


def profile_of(row: ParticipantRow) -> Profile:
    """With the name as it is stored. Far cheaper than `all_people`, for those that ask only who answers what."""
    return Profile(row.name, Role(row.role), row.ratings, tuple(row.lines), tuple(row.cells), row.email)


def all_people(work: Work) -> dict[int, Person]:
    """Those removed too, since their answers in closed rounds stay."""
    names = Names(work)
    rows = names.people
    theirs = select(LinkRow.participant_id).where(LinkRow.participant_id.in_(rows))
    linked = set(work.session.scalars(theirs.where(link_is_live(), link_is_personal())))
    return {
        row.id: Person(
            row.id,
            replace(profile_of(row), name=names.today(row.id)),
            signature_of(names, row.validated_by, row.signature, row.validated_in_room) if row.validated_by else None,
            row.id in linked,
            row.account is not None,
            row.removed,
            row.revision,
        )
        for row in rows.values()
    }


def list_people(user: User, study_id: int, with_removed: bool = False) -> list[Person]:
    with reading(user, study_id) as work:
        return [person for person in all_people(work).values() if with_removed or not person.removed]


def add_people(user: User, study_id: int, profiles: Sequence[Profile]) -> list[int]:
    """All of them or none. A frozen study still takes readers, but no experts."""
    frozen_is_fine = all(profile.role is not Role.EXPERT for profile in profiles)
    with changing(user, study_id, actions.PEOPLE_ADDED, even_if_frozen=frozen_is_fine) as work:
        if len(work.rows(ParticipantRow, ~ParticipantRow.removed)) + len(profiles) > limits.PARTICIPANTS:
            raise InputError(
                Message(
                    "too-many-participants",
                    "A study holds {most} participants at most. Add fewer, or remove some.",
                    most=limits.PARTICIPANTS,
                )
            )
        ids = []
        for profile in profiles:
            row = ParticipantRow(study_id=study_id, role=profile.role.value, **_checked(work, profile, None))
            work.session.add(row)
            work.session.flush()
            ids.append(row.id)
        seal_new_names(work)
        return ids


def update_person(user: User, study_id: int, person_id: int, revision: int, profile: Profile) -> None:
    """New ratings need a new validation. A role never changes: an expert must not come to see others' answers."""
    with changing(user, study_id, actions.PERSON_CHANGED) as work:
        change_person(work, person_id, revision, profile)


def change_person(work: Work, person_id: int, revision: int, profile: Profile) -> None:
    row = work.row(ParticipantRow, person_id)
    if row.removed:
        raise InputError(Message("person-removed", "This person has been removed from the study. Reload the page."))
    if profile.role != row.role:
        raise InputError(
            Message("role-cannot-change", "A role cannot change. Remove the person, and add them in the new role.")
        )
    values = _checked(work, profile, person_id)
    if values["ratings"] != row.ratings:
        values |= {"validated_by": None, "validated_in_room": False, "signature": None}
    if values["email"] != row.email:
        values["account"] = None
        revoke(link for link in live_links(work.session, person_id) if link.signed_on)
    seal_new_names(work)
    renamed = (values["name"], values["email"]) != (row.name, row.email)
    revise(row, revision, **values)
    if renamed:
        seal_name(work, row)


def remove_person(user: User, study_id: int, person_id: int) -> None:
    """Their link stops working. Their answers in closed rounds stay, and are not carried further."""
    with changing(user, study_id, actions.PERSON_REMOVED, even_if_frozen=True) as work:
        row = work.row(ParticipantRow, person_id)
        revise(row, row.revision, removed=True)


def validate_weight(user: User, study_id: int, expert_id: int, revision: int, evaluator_id: int) -> None:
    """`revision` is the one that the evaluator saw, so that they never validate a score changed since."""
    with changing(user, study_id, actions.WEIGHT_VALIDATED, OVERSEERS) as work:
        evaluator, in_room = work.acting_as(evaluator_id, Role.EVALUATOR)
        expert = work.row(ParticipantRow, expert_id)
        if expert.role != Role.EXPERT or not expert.ratings:
            raise InputError(
                Message(
                    "no-score-to-validate",
                    "{name} has no score to validate. The facilitator rates experts on the Panel page.",
                    name=expert.name,
                )
            )
        if expert.validated_by:
            return
        if expert.revision != revision:
            raise Conflict(
                Message(
                    "score-just-changed",
                    "{name}'s entry has just changed. Look at it again, then validate.",
                    name=expert.name,
                )
            )
        revise(expert, revision, validated_by=evaluator.id, validated_in_room=in_room, signature=sign(work, user))


def _checked(work: Work, profile: Profile, person_id: int | None) -> dict[str, Any]:
    name = clean_name(profile.name, Phrase("The person's name"))
    others = work.rows(ParticipantRow, ~ParticipantRow.removed, ParticipantRow.id != (person_id or 0))
    if any(other.name.casefold() == name.casefold() for other in others):
        raise InputError(
            Message(
                "person-name-taken",
                '"{name}" is already in this study. To add a namesake, put their unit after the name.',
                name=name,
            )
        )
    email = clean_text(profile.email, Phrase("The e-mail address"), limits.NAME_CHARACTERS).lower()
    if email and not re.fullmatch(r"[^@\s<>,;]+@[^@\s<>,;]+", email):
        raise InputError(
            Message(
                "bad-email",
                '"{email}" is no e-mail address. Give one address, as name@example.com, or none.',
                email=email,
            )
        )
    if email and any(other.email == email for other in others):
        raise InputError(
            Message(
                "email-taken",
                "{email} is already someone else's address in this study. One person has one role.",
                email=email,
            )
        )
    if profile.ratings:
        with naming(name):
            scoring.score(profile.ratings, CRITERIA.get(profile.role, {}))
    values = {"name": name, "email": email, "ratings": dict(profile.ratings)}
    if profile.role is not Role.EXPERT:
        return values
    cells = work.rows(CellRow)
    if set(profile.lines) - {cell.business_line for cell in cells} or set(profile.cells) - {cell.id for cell in cells}:
        raise InputError(
            Message(
                "unknown-assignment",
                "{name} is assigned to a business line or risk that the study does not have.",
                name=name,
            )
        )
    return values | {"lines": list(profile.lines), "cells": list(profile.cells)}
