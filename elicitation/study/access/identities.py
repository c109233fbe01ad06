"""The names that people have had. The trail seals each, so what was done under a name stays under it until erased."""

import hashlib
import json
import secrets
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import Any, NamedTuple

from sqlalchemy import bindparam, select

from elicitation.language import Message, Phrase
from elicitation.study.access.work import User, Work, changing, require_all_studies
from elicitation.study.audit import actions
from elicitation.study.audit.recording import next_number
from elicitation.study.storage.contents import Contents
from elicitation.study.storage.schema import AuditRow, IdentityRow, ParticipantRow

_UNSEALED = ParticipantRow.id.not_in(select(IdentityRow.participant_id))
# As plain rows, since every page of every expert reads them all.
_HELD = (
    select(IdentityRow.participant_id, IdentityRow.since, IdentityRow.name, IdentityRow.email, IdentityRow.erased)
    .where(IdentityRow.study_id == bindparam("study"))
    .order_by(IdentityRow.id)
)


class Identity(NamedTuple):
    name: str
    email: str = ""


def _erased_name(place: int) -> str:
    """What an erased person goes by: their place in the order of joining the study."""
    return Phrase("Erased person {number}", number=place)


def _seal_of(salt: str, name: str, email: str) -> str:
    return hashlib.sha256(json.dumps([salt, name, email]).encode()).hexdigest()


def seal_name(work: Work, person: ParticipantRow) -> None:
    """Seal a person's name and address as they now stand, in the entry that is being recorded."""
    salt, since = secrets.token_hex(16), next_number(work.session, work.study.id)
    sealed = {"name": person.name, "email": person.email, "salt": salt}
    work.session.add(
        IdentityRow(study_id=work.study.id, participant_id=person.id, since=since, seal=_seal_of(**sealed), **sealed)
    )
    work.session.flush()


def seal_new_names(work: Work) -> None:
    """Seal those who have no seal yet: they have just joined, or did so under a release that sealed none."""
    for person in work.rows(ParticipantRow, _UNSEALED):
        seal_name(work, person)


def seal_older_studies(user: User) -> None:
    """Give each study that an earlier release made one entry, which seals its names as they stand."""
    with user.database.reading() as session:
        require_all_studies(session, user)
        ids = sorted(session.scalars(select(ParticipantRow.study_id).where(_UNSEALED).distinct()))
    for study_id in ids:
        with changing(user, study_id, actions.NAMES_SEALED, even_if_frozen=True) as work:
            seal_new_names(work)


def erase_names(work: Work, person_id: int) -> list[Identity]:
    """Forget all that a person was called, and return it."""
    seal_new_names(work)
    rows = work.rows(IdentityRow, IdentityRow.participant_id == person_id, ~IdentityRow.erased)
    forgotten = [Identity(row.name, row.email) for row in rows]
    for row in rows:
        row.name, row.email, row.salt, row.erased = "", "", "", True
    return forgotten


def identity_faults(contents: Contents) -> Iterator[str]:
    """Each name must match its seal, and each person must go by the last that was sealed."""
    last, wrong = {}, set()
    for row in contents["identity"]:
        last[row["participant_id"]], said = row, (row["salt"], row["name"], row["email"])
        if any(said) if row["erased"] else _seal_of(*said) != row["seal"]:
            wrong.add(row["participant_id"])
    for person in contents["participant"]:
        held = last.get(person["id"])
        if held and (held["email"] != person["email"] or not (held["erased"] or held["name"] == person["name"])):
            wrong.add(person["id"])
    for person_id in sorted(wrong):
        yield Message(
            "name-changed",
            "The name or address of participant {number} is not the one that the audit trail sealed.",
            number=person_id,
        )


class Names:
    """What each of a study's people was called, at any entry of its trail."""

    def __init__(self, work: Work) -> None:
        self._work = work
        self.people = {row.id: row for row in work.rows(ParticipantRow)}
        self._places = {person_id: place for place, person_id in enumerate(self.people, 1)}
        self._held: dict[int, list[Any]] = defaultdict(list)
        for row in work.session.execute(_HELD, {"study": work.study.id}):
            self._held[row.participant_id].append(row)

    def at(self, person_id: int, entry: float) -> Identity:
        """Before the first seal, it is the name that was first sealed."""
        if not (held := self._held[person_id]):
            return Identity(self.people[person_id].name, self.people[person_id].email)
        row = next((row for row in reversed(held) if row.since <= entry), held[0])
        return Identity(_erased_name(self._places[person_id])) if row.erased else Identity(row.name, row.email)

    def today(self, person_id: int) -> str:
        held = self._held[person_id]
        return _erased_name(self._places[person_id]) if held and held[-1].erased else self.people[person_id].name

    def ever(self, person_id: int) -> set[Identity]:
        """All that is still known of them."""
        held = self._held[person_id]
        return {Identity(row.name, row.email) for row in held if not row.erased} if held else {self.at(person_id, 0)}

    def signed_as(self, person_id: int, entry: int) -> str:
        """Their name at that entry. It says so where a release that kept no earlier names has renamed them since."""
        name, held = self.at(person_id, entry).name, self._held[person_id]
        sealed = held[0].since if held else float("inf")
        if entry < sealed and any(entry < number < sealed for number in self._renamings[self._places[person_id]]):
            return Phrase("{name} (then under another name, which was not kept)", name=name)
        return name

    @cached_property
    def _renamings(self) -> dict[int, list[int]]:
        """The entries that changed a name, by the person's place. An import renumbers people, and keeps their order."""
        joining = (actions.PEOPLE_ADDED, actions.STUDY_CARRIED_OVER, actions.STUDY_IMPORTED)
        renaming = actions.forms(actions.PERSON_CHANGED)
        found: dict[int, list[int]] = defaultdict(list)
        places: dict[int, int] = {}
        if not self._work.rows(AuditRow, AuditRow.action.in_(renaming)):
            return found
        for entry in self._work.rows(AuditRow, AuditRow.action.in_([*renaming, *actions.forms(*joining)])):
            if entry.action in actions.forms(actions.STUDY_IMPORTED):
                places = {}
            for change in (one for one in entry.changes if one["table"] == ParticipantRow.__tablename__):
                place = places.setdefault(change["id"], len(places) + 1)
                if "name" in change["before"]:
                    found[place].append(entry.number)
        return found
