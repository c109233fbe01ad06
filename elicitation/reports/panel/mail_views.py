"""Who is late and who has been written to, as tables and sentences. None of them holds an answer."""

from collections import defaultdict
from collections.abc import Sequence

from elicitation.language import Message, Phrase, Plural, day, listed, sentences, time_of_day
from elicitation.reports.table import Column, Table
from elicitation.study.remote.deadlines import in_zone
from elicitation.study.remote.lateness import Headway
from elicitation.study.remote.outbox import LetterKind, MailState, Outbox, Recipient
from elicitation.study.remote.sending import Receipt

KINDS = {
    LetterKind.INVITATION: Message("letter-invitation", "Invitation"),
    LetterKind.REMINDER: Message("letter-reminder", "Reminder"),
}
_STATES = {
    MailState.UNSENT: Message("mail-unsent", "Not sent"),
    MailState.SENDING: Message("mail-sending", "Being sent"),
    MailState.SENT: Message("mail-sent", "Sent"),
    MailState.FAILED: Message("mail-failed", "Failed"),
    MailState.UNKNOWN: Message("mail-unknown", "In doubt"),
}


def headway_sentence(outbox: Outbox) -> str:
    paces = [one.pace for one in outbox.recipients if one.pace]
    done, late = sum(pace.headway is Headway.DONE for pace in paces), sum(pace.late for pace in paces)
    return sentences(
        Plural(
            "experts-finished",
            "Round {number}: {done} of {count:,} expert finished.",
            "Round {number}: {done} of {count:,} experts finished.",
            count=len(paces),
            done=done,
            number=outbox.round_number,
        ),
        Plural("experts-late", "{count:,} is late.", "{count:,} are late.", count=late) if late else None,
    )


def _headway(one: Recipient) -> str | None:
    if not (pace := one.pace):
        return None
    said = pace.headway.label
    if pace.headway is Headway.MIDWAY:
        done = pace.asked - pace.left
        said = Phrase("{headway} ({done} of {asked})", headway=said, done=done, asked=pace.asked)
    return Phrase("Late · {headway}", headway=said) if pace.late else said


def _state(one: Recipient, kind: LetterKind, zone: str) -> str | None:
    if not (delivery := one.deliveries.get(kind)):
        return None
    if delivery.state is MailState.SENT and delivery.at:
        local = in_zone(delivery.at, zone)
        return Phrase("Sent {day} {time}", day=day(local), time=time_of_day(local))
    if kind is LetterKind.REMINDER and delivery.state is MailState.UNSENT and one.last_reminded:
        return Phrase("An earlier one on {day}", day=day(in_zone(one.last_reminded, zone)))
    return _STATES[delivery.state] if one.address else Phrase("No address")


def outbox_table(outbox: Outbox, with_mail: bool, zone: str) -> Table:
    """Those who are waited for come first. Without mail, it lists only the experts of the open round."""
    order = {headway: place for place, headway in enumerate(Headway)}
    people = sorted(
        (one for one in outbox.recipients if with_mail or one.pace),
        key=lambda one: order[one.pace.headway] if one.pace else len(order),
    )
    cells: dict[str, list[str | None]] = {Phrase("Name"): [one.person.name for one in people]}
    if outbox.round_number:
        cells[Phrase("Round {number}", number=outbox.round_number)] = list(map(_headway, people))
    for kind in (kind for kind in LetterKind if with_mail and outbox.of_kind(kind)):
        cells[KINDS[kind]] = [_state(one, kind, zone) for one in people]
    note = Phrase("Times are in {zone}.", zone=zone) if with_mail else ""
    rows = list(zip(*cells.values(), strict=True))
    return Table(Phrase("Where everyone stands"), list(map(Column, cells)), rows, note=note)


def failures(recipients: Sequence[Recipient], kind: LetterKind) -> list[str]:
    """Who has not had the message, and why. Those with one reason share a sentence."""
    failed, misdirected = defaultdict[str, list[str]](list), []
    for one in recipients:
        delivery = one.deliveries[kind]
        if delivery.state is MailState.FAILED:
            failed[delivery.reason].append(one.person.name)
        elif delivery.state is MailState.UNSENT and delivery.address:
            misdirected.append(
                Message(
                    "mail-to-earlier-address",
                    "The message for {name} went to {address}, which is no longer their address. "
                    "To end the link in it, replace their link on the Panel page.",
                    name=one.person.name,
                    address=delivery.address,
                )
            )
    said = (
        Plural(
            "mail-not-got",
            "{names} did not get it. {reason}",
            "{names} did not get it. {reason}",
            count=len(names),
            names=listed(names),
            reason=reason,
        )
        for reason, names in failed.items()
    )
    return [*said, *misdirected]


def doubt(one: Recipient, kind: LetterKind) -> str:
    return Message(
        "mail-in-doubt",
        "{name} may or may not have got it. {reason} Ask them before you send it again.",
        name=one.person.name,
        reason=one.deliveries[kind].reason,
    )


def schedule_warnings(outbox: Outbox) -> list[str]:
    """Why a schedule sends less than its operator may expect."""
    if not outbox.round_number:
        return [Message("remind-without-round", "No round is open.")]
    if not outbox.deadline:
        return [Message("remind-without-deadline", "The open round has no deadline. Set one on the Messages page.")]
    kind = LetterKind.REMINDER
    return [doubt(one, kind) for one in outbox.of_kind(kind) if one.deliveries[kind].state is MailState.UNKNOWN]


def receipts_table(receipts: Sequence[Receipt]) -> Table:
    columns = [Column(Phrase("Name")), Column(Phrase("E-mail address")), Column(KINDS[LetterKind.REMINDER])]
    rows = [(one.name, one.address, _STATES[one.state]) for one in receipts]
    return Table(Phrase("Reminders that are due"), columns, rows).remarked([one.reason for one in receipts])
