"""Putting a study out of the way, and bringing it back. Nothing that it holds changes."""

import datetime as dt

from sqlalchemy import select

from elicitation.study.access.work import User, changing, identify, live_links, revoke
from elicitation.study.audit import actions
from elicitation.study.storage.schema import ParticipantRow, SectionRow, now

# The section that a study has while it is archived.
_ARCHIVED = "archived"


def archive_study(user: User, study_id: int, end_links: bool = False) -> None:
    """Its people's links go on working, unless `end_links`. Whoever archives it keeps their own."""
    with user.database.writing():
        with changing(user, study_id, actions.STUDY_ARCHIVED, even_if_frozen=True) as work:
            if not work.section(_ARCHIVED):
                work.save_section(_ARCHIVED, {"since": now().date().isoformat()}, 0)
        with changing(user, study_id, actions.LINK_REVOKED, even_if_frozen=True) as work:
            for person in work.rows(ParticipantRow) if end_links else ():
                if person.id != work.participant_id:
                    revoke(live_links(work.session, person.id))


def bring_back(user: User, study_id: int) -> None:
    """Links that were ended stay so."""
    with changing(user, study_id, actions.STUDY_BROUGHT_BACK, even_if_frozen=True) as work:
        if section := work.section(_ARCHIVED):
            work.session.delete(section)


def archived_since(user: User) -> dict[int, dt.date]:
    """The day on which each archived study was archived, by its id. A participant learns only of their own."""
    with user.database.reading() as session:
        person = identify(session, user)
        theirs = [SectionRow.study_id == person.study_id] if person else []
        sections = session.scalars(select(SectionRow).where(SectionRow.kind == _ARCHIVED, *theirs))
        return {one.study_id: dt.date.fromisoformat(one.body["since"]) for one in sections}
