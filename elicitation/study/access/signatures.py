"""Who signed a result or a weight, and how they came in."""

import datetime as dt
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from elicitation.study.access.identities import Names, seal_new_names
from elicitation.study.access.work import Role, User, Work
from elicitation.study.audit.recording import next_number
from elicitation.study.storage.schema import LinkRow


class Way(StrEnum):
    """`UNRECORDED` is a link or a sign-on, under a release that did not say which."""

    LINK = "link"
    SIGN_ON = "sign-on"
    IN_ROOM = "in-room"
    UNRECORDED = "unrecorded"


@dataclass(frozen=True)
class Signature:
    """`name` is the one that it was given under, and `address` the one that a sign-on was for.

    `link_made` is the day on which a facilitator made the personal link. `beside_facilitator` says that the signer's
    browser held a facilitator's link too. It is not `sealed` if a release before 0.5.0 took it.
    """

    name: str
    way: Way
    address: str = ""
    link_made: dt.date | None = None
    beside_facilitator: bool = False
    sealed: bool = True


def sign(work: Work, user: User) -> dict[str, Any]:
    """What is stored of a signature that this user gives now. It has no name: the entry's number leads to that."""
    seal_new_names(work)
    stored: dict[str, Any] = {"entry": next_number(work.session, work.study.id)}
    if work.role is Role.FACILITATOR:
        return stored | {"way": Way.IN_ROOM.value}
    link = work.session.get_one(LinkRow, user.link_id)
    stored["beside_facilitator"] = user.beside_facilitator
    if link.signed_on:
        return stored | {"way": Way.SIGN_ON.value}
    return stored | {"way": Way.LINK.value, "link_made": link.created_at.date().isoformat()}


def signature_of(
    names: Names, signer_id: int, stored: dict[str, Any] | None, in_room: bool, entry: int = 0
) -> Signature:
    """`entry` is where the trail has a signature of which nothing was stored, if that is known."""
    if stored is None:
        name = names.signed_as(signer_id, entry) if entry else names.at(signer_id, 0).name
        return Signature(name, Way.IN_ROOM if in_room else Way.UNRECORDED, sealed=False)
    way, (name, email) = Way(stored["way"]), names.at(signer_id, stored["entry"])
    made = dt.date.fromisoformat(stored["link_made"]) if way is Way.LINK else None
    return Signature(name, way, email if way is Way.SIGN_ON else "", made, stored.get("beside_facilitator", False))
