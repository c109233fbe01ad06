"""Invitations and reminders through a real mail server on loopback: each arrives at most once, whatever goes wrong."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest

from elicitation.errors import AccessDenied, InputError
from elicitation.study import archive
from elicitation.study.access import erasure, links, people
from elicitation.study.access.work import FACILITATOR, User, scribbling
from elicitation.study.audit import trail
from elicitation.study.remote import sending, smtp
from elicitation.study.remote.outbox import LetterKind, get_outbox, set_addresses
from elicitation.study.remote.sending import PostOffice, send_due_reminders, send_letters
from elicitation.study.storage.database import Database
from tests.mail_server import LOGIN, SECRET, Postbox, give_addresses, pass_hours, set_deadline_in

INVITATION, REMINDER = LetterKind
FIRST, SECOND, THIRD = ALL = [f"expert{i}@example.com" for i in (1, 2, 3)]


@pytest.fixture
def w(workshop):
    give_addresses(workshop)
    workshop.open()
    return workshop


@pytest.fixture
def box(tmp_path):
    with Postbox(tmp_path) as box:
        yield box


def post(box, **changes):
    return PostOffice(box.settings(**changes), "https://risk.example.com/join/{}".format)


def seen(w, kind=INVITATION):
    return {one.person.id: one.deliveries[kind] for one in get_outbox(w.owner, w.id).of_kind(kind) if one.address}


def send(w, box, kind=INVITATION, again=False, **changes):
    return send_letters(w.owner, w.id, post(box, **changes), kind, seen(w, kind), again)


def states(w, kind=INVITATION):
    return [one.state for one in seen(w, kind).values()]


def codes(w):
    """Of each stored reason's first sentence."""
    return [getattr(getattr(one.reason, "parts", [one.reason])[0], "code", "") for one in seen(w).values()]


@pytest.mark.parametrize("tls", ["starttls", "implicit"])
def test_each_gets_a_link_of_their_own_and_keeps_the_one_in_use(w, tmp_path, monkeypatch, tls):
    monkeypatch.setenv(smtp.PASSWORD, SECRET)
    with Postbox(tmp_path, tls, login=True) as box:
        send(w, box, login=LOGIN)
        send(w, box, REMINDER, login=LOGIN)
        assert SECRET not in repr(box.settings(login=LOGIN))
    assert (box.addresses, box.logins) == (ALL * 2, 6)
    tokens = [*map(box.token, range(6)), *w.tokens[:3]]
    assert [links.sign_in(w.owner.database, one).name for one in tokens] == ["Expert 1", "Expert 2", "Expert 3"] * 3
    assert [box.message(i)["Subject"] for i in (0, 3)] == ["Invitation: Synthetic study", "Reminder: Synthetic study"]
    assert box.message()["From"].addresses[0].display_name == "Risk, Group"
    stored = w.everything_stored()
    assert [secret for secret in (*tokens, SECRET) if secret in stored] == []


def test_a_second_click_or_a_restart_sends_nothing(w, box, location):
    before = seen(w)
    assert len(send_letters(w.owner, w.id, post(box), INVITATION, before)) == 3
    with Database(location) as restarted:
        for as_seen in (before, seen(w)):
            assert send_letters(User(restarted), w.id, post(box), INVITATION, as_seen) == []
    after = seen(w)
    for _ in range(2):
        send_letters(w.owner, w.id, post(box), INVITATION, after, again=True)
    assert box.addresses == ALL * 2


def test_two_senders_at_once_send_each_message_once(w, box, location):
    """Both have their first address accepted before either goes on."""
    both, before = threading.Barrier(2, timeout=30), seen(w)

    def meet(envelope):
        both.wait()

    box.at_rcpt[FIRST] = meet

    def one_sender(_):
        with Database(location) as own:
            return send_letters(User(own), w.id, post(box), INVITATION, before)

    with ThreadPoolExecutor(2) as pool:
        receipts = [one.address for some in pool.map(one_sender, range(2)) for one in some]
    assert sorted(box.addresses) == sorted(receipts) == ALL


def test_others_can_write_while_the_server_is_spoken_to(w, box):
    def answer(envelope):
        w.answer(0, 4, 200_000)

    box.at_rcpt[FIRST] = answer
    box.at_data[SECOND] = lambda envelope: w.answer(1, 4, 200_000)
    send(w, box)
    assert states(w) == ["sent"] * 3
    assert [w.question(expert).done for expert in range(3)] == [True, True, False]


@pytest.mark.parametrize(
    ("step", "act", "code"),
    [
        ("at_rcpt", "550 5.1.1 No such user", "mail-address-refused"),
        ("at_rcpt", "451 4.7.1 Try later", "mail-address-refused"),
        ("at_rcpt", "drop", "mail-server-hung-up"),
        pytest.param("at_rcpt", "stall", "mail-server-slow", marks=pytest.mark.slow),
        ("at_data", "554 5.7.1 Looks like spam", "mail-message-refused"),
    ],
)
def test_one_failure_stops_no_other_and_can_be_retried(w, box, step, act, code):
    getattr(box, step)[SECOND] = act
    send(w, box, seconds=2 if act == "stall" else 20)
    assert (box.addresses, states(w), codes(w)) == ([FIRST, THIRD], ["sent", "failed", "sent"], ["", code, ""])
    assert links.sign_in(w.owner.database, w.tokens[1]) == w.experts[1]
    getattr(box, step).clear()
    send(w, box)
    assert box.addresses == [FIRST, THIRD, SECOND]


def test_a_refused_messages_link_is_dead_and_its_quotation_is_not_stored(w, box):
    quoted = []

    def refuse(envelope):
        quoted.append(box.token())
        return f"554 Blocked: {box.link()}"

    box.at_data[FIRST] = refuse
    assert "554 Blocked: https://risk.example.com/join/…" in send(w, box)[0].reason
    assert quoted[0] not in w.everything_stored()
    with pytest.raises(AccessDenied):
        links.sign_in(w.owner.database, quoted[0])


@pytest.mark.parametrize("act", ["drop", "Huh?", pytest.param("stall", marks=pytest.mark.slow)])
def test_a_message_in_doubt_goes_again_only_on_the_facilitators_word(w, box, act):
    box.at_data[FIRST] = act
    send(w, box, seconds=2 if act == "stall" else 20)
    assert states(w) == ["unknown", "sent", "sent"]
    if act != "Huh?":
        assert links.sign_in(w.owner.database, box.token(0)).name == "Expert 1"
    box.at_data.clear()
    box.arrived.clear()
    assert send(w, box) == []
    first = dict([next(iter(seen(w).items()))])
    send_letters(w.owner, w.id, post(box), INVITATION, first, again=True)
    assert box.addresses == [FIRST]


def test_a_crash_in_mid_send_leaves_that_one_in_doubt_and_the_rest_to_send(w, box, monkeypatch):
    def die(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch:
        patch.setattr(sending._Errand, "settle", die)
        with pytest.raises(KeyboardInterrupt):
            send(w, box)
    assert states(w) == ["sending", "unsent", "unsent"]
    send(w, box, again=True)
    pass_hours(monkeypatch, 1)
    send(w, box)
    assert (box.addresses, states(w)) == (ALL, ["unknown", "sent", "sent"])


def test_a_server_that_is_down_costs_no_link_and_no_audit_entry(w, tmp_path):
    box, entries = Postbox(tmp_path), trail.audit_trail(w.owner, w.id)
    send(w, box)
    assert (codes(w), trail.audit_trail(w.owner, w.id)) == (["mail-server-down"] * 3, entries)
    with box:
        send(w, box)
    assert box.addresses == ALL


def test_the_rest_do_not_wait_for_a_server_that_stays_down(w, tmp_path, monkeypatch):
    set_addresses(w.owner, w.id, {w.viewer.participant_id: "viewer@example.com"})
    tries, connect = [], smtp.MailServer._connect
    monkeypatch.setattr(smtp.MailServer, "_connect", lambda self: tries.append(1) or connect(self))
    send(w, Postbox(tmp_path))
    assert (len(tries), states(w)) == (3, ["failed"] * 4)


def test_a_refused_login_is_tried_once_and_never_quoted(w, tmp_path, monkeypatch):
    monkeypatch.setenv(smtp.PASSWORD, "not-the-secret")
    with Postbox(tmp_path, login=True) as box:
        receipts = send(w, box, login=LOGIN)
    assert (box.arrived, box.logins, codes(w)) == ([], 1, ["mail-login-refused"] * 3)
    assert "not-the-secret" not in repr(receipts) + w.everything_stored()


@pytest.mark.parametrize(
    ("server", "changes", "code"),
    [
        ({}, {"ca_file": None}, "mail-certificate"),
        ({"tls": "implicit"}, {"ca_file": None}, "mail-certificate"),
        ({"certified": "127.0.0.2"}, {}, "mail-certificate"),
        ({"tls": "none"}, {}, "mail-without-tls"),
        ({}, {"implicit_tls": True}, "mail-tls-failed"),
    ],
)
def test_nothing_is_said_without_verified_encryption(w, tmp_path, monkeypatch, server, changes, code):
    monkeypatch.setenv(smtp.PASSWORD, SECRET)
    with Postbox(tmp_path, **server) as box:
        send(w, box, login=LOGIN, **changes)
    assert (box.arrived, box.logins, codes(w)) == ([], 0, [code] * 3)


def test_an_address_that_cannot_be_sent_to_is_named_and_a_new_one_starts_afresh(w, box):
    first, second, _ = (one.participant_id for one in w.experts)
    set_addresses(w.owner, w.id, {first: "é@example.com"})
    send(w, box)
    assert codes(w) == ["address-unsendable", "", ""]
    set_addresses(w.owner, w.id, {first: FIRST, second: "new@example.com"})
    assert [(one.state, one.address) for one in seen(w).values()] == [
        ("unsent", ""),
        ("unsent", SECOND),
        ("sent", THIRD),
    ]
    send(w, box)
    assert box.addresses == [SECOND, THIRD, FIRST, "new@example.com"]


def test_addresses_are_saved_all_or_none_and_keep_a_validated_weight(w):
    w.validate_weights()
    first, second, _ = (one.participant_id for one in w.experts)
    with pytest.raises(InputError, match=r"Expert 2: .* is no e-mail address"):
        set_addresses(w.owner, w.id, {first: "new@example.com", second: "nowhere"})
    set_addresses(w.owner, w.id, {second: "Other@Example.com"})
    experts = people.list_people(w.owner, w.id)[:3]
    assert [one.profile.email for one in experts] == [FIRST, "other@example.com", THIRD]
    assert [one.validated_weight for one in experts] == [0.25, 0.4, 0.75]


def test_someone_removed_meanwhile_is_sent_nothing(w, box):
    box.at_rcpt[SECOND] = lambda envelope: people.remove_person(w.owner, w.id, w.experts[1].participant_id)
    send(w, box)
    assert box.addresses == [FIRST, THIRD]


def test_each_round_has_its_own_invitation(w, box):
    send(w, box)
    w.close()
    w.open()
    send(w, box)
    assert (box.addresses, box.message()["Subject"]) == (ALL * 2, "Round 2 is open: Synthetic study")


def test_a_schedule_reminds_once_before_the_deadline_and_once_after(w, box, monkeypatch):
    set_deadline_in(w, 100)
    for cell in range(2):
        w.answer(0, 4, 200_000, cell=cell)
    hours = []
    for hour in range(7, 150, 7):
        pass_hours(monkeypatch, 7)
        hours += [hour] * len(send_due_reminders(w.owner, w.id, post(box)))
    assert (hours, box.addresses) == ([56, 56, 105, 105], [SECOND, THIRD] * 2)
    assert ["The deadline was" in box.message(i).get_content() for i in (0, 2)] == [False, True]


def test_a_schedule_repeats_no_reminder_by_hand_and_follows_no_message_at_once(w, box, monkeypatch):
    set_deadline_in(w, 40)
    send(w, box)
    assert send_due_reminders(w.owner, w.id, post(box)) == []
    send_letters(w.owner, w.id, post(box), REMINDER, dict([next(iter(seen(w, REMINDER).items()))]))
    pass_hours(monkeypatch, 13)
    assert [one.address for one in send_due_reminders(w.owner, w.id, post(box))] == [SECOND, THIRD]


def test_a_schedule_lets_in_nobody_whose_link_was_revoked(w, box):
    set_deadline_in(w, 5)
    first, second, third = (one.participant_id for one in w.experts)
    links.revoke_link(w.owner, w.id, first)
    links.issue_link(w.owner, w.id, second)
    set_addresses(w.owner, w.id, {third: ""})
    receipts = send_due_reminders(w.owner, w.id, post(box))
    assert [one.to_dict().get("code") for one in receipts] == [None, "mail-link-revoked", "mail-no-address"]
    assert box.addresses == [SECOND]
    archive.archive_study(w.owner, w.id)
    with pytest.raises(InputError, match="archived"):
        send_due_reminders(w.owner, w.id, post(box))


def test_forgetting_a_persons_mail_leaves_no_copy_of_their_address(w, box):
    box.at_rcpt[FIRST] = f"550 {FIRST} is unknown"
    send(w, box)
    erasure.erase_person(w.owner, w.id, w.experts[0].participant_id)
    with scribbling(w.owner, w.id, FACILITATOR) as work:
        sending.forget_mail(work, w.experts[0].participant_id)
    assert (FIRST in w.everything_stored(), states(w)) == (False, ["sent", "sent"])
