"""A deadline, and who is late."""

import datetime as dt

import pytest

from elicitation.errors import InputError
from elicitation.panel.answers.figures import Figures
from elicitation.study import studies
from elicitation.study.delphi import answers
from elicitation.study.remote import deadlines, queries
from elicitation.study.remote.outbox import get_outbox
from tests.mail_server import pass_hours, set_deadline_in


@pytest.fixture
def w(workshop, monkeypatch):
    monkeypatch.setattr(deadlines, "now", lambda: dt.datetime(2030, 1, 1, 12))
    workshop.open()
    return workshop


@pytest.mark.parametrize(
    ("local", "zone", "stored", "said"),
    [
        ("2030-01-10 17:00", "Europe/Paris", "2030-01-10 16:00", "17:00 (Europe/Paris, UTC+01:00)"),
        ("2030-07-10 22:00", "America/New_York", "2030-07-11 02:00", "22:00 (America/New York, UTC-04:00)"),
        ("2030-01-02 00:15", "Asia/Kolkata", "2030-01-01 18:45", "00:15 (Asia/Kolkata, UTC+05:30)"),
        ("2030-01-01 12:01", "UTC", "2030-01-01 12:01", "1 January 2030, 12:01 (UTC)"),
    ],
)
def test_a_deadline_is_stored_in_utc_and_said_with_its_zone(w, local, zone, stored, said):
    deadlines.set_deadline(w.owner, w.id, w.round_id, dt.datetime.fromisoformat(local), zone)
    deadline = queries.get_bulletin(w.experts[0], w.id, w.experts[0].participant_id).deadline
    assert deadline.at == dt.datetime.fromisoformat(stored)
    assert deadline.label.endswith(said)
    deadlines.set_deadline(w.owner, w.id, w.round_id, None)
    assert get_outbox(w.owner, w.id).deadline is None


@pytest.mark.parametrize(
    ("local", "zone", "refusal"),
    [
        ("2030-01-01 12:30", "Europe/Paris", "it is now 1 January 2030, 13:00"),
        ("9999-12-31 23:59", "America/New_York", "within the next year"),
        ("2030-03-31 02:30", "Europe/Paris", "clocks change"),
        ("2030-10-27 02:30", "Europe/Paris", "clocks change"),
        ("2030-02-01 12:00", "Nowhere/Special", "no time zone"),
    ],
)
def test_a_time_that_is_past_or_unclear_is_refused(w, local, zone, refusal):
    with pytest.raises(InputError, match=refusal):
        deadlines.set_deadline(w.owner, w.id, w.round_id, dt.datetime.fromisoformat(local), zone)


def test_who_is_late_and_that_the_deadline_closes_nothing(w, monkeypatch):
    def standing():
        paces = (one.pace for one in get_outbox(w.owner, w.id).recipients if one.pace)
        return [(pace.headway, pace.left, pace.late) for pace in paces]

    set_deadline_in(w, 5)
    w.answer(0, 4, 200_000)
    answers.decline(w.experts[0], w.seat(0, 1))
    answers.propose(w.experts[1], w.seat(1), Figures(4, 200_000))
    assert standing() == [("done", 0, False), ("midway", 2, False), ("not-started", 2, False)]
    pass_hours(monkeypatch, 6)
    w.answer(2, 4, 200_000)
    assert standing() == [("done", 0, False), ("midway", 2, True), ("midway", 1, True)]
    assert studies.get_study(w.owner, w.id).open_round == 1
    w.close()
    assert standing() == []
    with pytest.raises(InputError, match="closed"):
        set_deadline_in(w, 5)
    w.open()
    assert standing() == [("not-started", 2, False)] * 3
