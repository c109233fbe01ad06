"""Which of a person's links a new one ends."""

import pytest

from elicitation.errors import AccessDenied
from elicitation.study.access import links
from elicitation.study.access.work import changing
from elicitation.study.audit import actions
from elicitation.study.storage.schema import LinkRow


def test_a_further_link_ends_none_and_a_replacement_ends_all_but_a_sittings(workshop):
    w, database, expert = workshop, workshop.owner.database, workshop.experts[0].participant_id
    with changing(w.owner, w.id, actions.LINK_ISSUED) as work:
        further, phone = links.add_link(work, expert, 1), links.add_link(work, expert, 1)
    seated = links.sign_in(database, phone)
    with database.writing() as session:
        session.get(LinkRow, seated.link_id).sitting_id = 1
    assert {links.sign_in(database, token).participant_id for token in (w.tokens[0], further)} == {expert}

    links.issue_link(w.owner, w.id, expert)
    assert links.sign_in(database, phone) == seated
    for token in (w.tokens[0], further):
        with pytest.raises(AccessDenied):
            links.sign_in(database, token)
