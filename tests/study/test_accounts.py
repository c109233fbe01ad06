"""A sign-on binds a person to an issuer and a subject, and lasts twelve hours from when the provider vouched."""

import datetime as dt
from dataclasses import replace

import pytest

from elicitation.errors import AccessDenied
from elicitation.study import studies, transfer
from elicitation.study.access import links, people, work
from elicitation.study.access.work import Role

ADDRESS = "viewer@example.test"


@pytest.fixture
def viewer(workshop):
    profile = people.Profile("Viewer 2", Role.VIEWER, email=" Viewer@Example.test")
    return people.add_people(workshop.owner, workshop.id, [profile])[0]


@pytest.fixture
def account():
    return links.Account("https://login.example.test", "subject-1", ADDRESS, work.now())


def places(workshop, account):
    return [one.participant_id for one in links.memberships(workshop.owner.database, account)]


def test_the_first_account_keeps_its_place_whatever_becomes_of_the_address(workshop, viewer, account):
    database, others = (
        workshop.owner.database,
        [replace(account, subject="2"), replace(account, issuer="https://b.test")],
    )
    assert [places(workshop, one) for one in (account, *others, replace(account, address=""))] == [[viewer]] * 3 + [[]]
    with pytest.raises(AccessDenied):
        links.sign_on(database, account, workshop.evaluator.participant_id)
    first = links.sign_on(database, account, viewer)
    assert places(workshop, replace(account, address="")) == [viewer]
    for other in others:
        assert (places(workshop, other), links.bound_elsewhere(database, other)) == ([], True)
        with pytest.raises(AccessDenied):
            links.sign_on(database, other, viewer)

    links.release_account(workshop.owner, workshop.id, viewer)
    with pytest.raises(AccessDenied):
        links.sign_in(database, first)
    links.sign_on(database, others[0], viewer)
    assert places(workshop, account) == []


def test_one_account_has_one_role_in_a_study(workshop, viewer, account):
    people.add_people(
        workshop.owner, workshop.id, [people.Profile("Evaluator 2", Role.EVALUATOR, email="b@example.test")]
    )
    links.sign_on(workshop.owner.database, account, viewer)
    assert places(workshop, replace(account, address="b@example.test")) == [viewer]


def test_an_account_stays_at_its_site(workshop, viewer, account):
    links.sign_on(workshop.owner.database, account, viewer)
    copy = transfer.import_study(workshop.owner, transfer.export_study(workshop.owner, workshop.id), "Copy")
    assert [people.list_people(workshop.owner, one)[-1].has_account for one in (workshop.id, copy)] == [True, False]


def test_a_study_that_is_opened_late_ends_with_the_same_twelve_hours(workshop, viewer, account, monkeypatch):
    database, start, hour = workshop.owner.database, account.vouched_at, dt.timedelta(hours=1)
    with pytest.raises(AccessDenied):
        links.sign_on(database, replace(account, vouched_at=start - 12 * hour), viewer)
    user = links.sign_in(database, links.sign_on(database, replace(account, vouched_at=start - 11 * hour), viewer))
    monkeypatch.setattr(work, "now", lambda: start + 0.99 * hour)
    assert studies.get_study(user, workshop.id).id == workshop.id
    monkeypatch.setattr(work, "now", lambda: start + 1.01 * hour)
    with pytest.raises(AccessDenied, match="no longer works"):
        studies.get_study(user, workshop.id)
