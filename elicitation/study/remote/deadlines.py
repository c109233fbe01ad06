"""A round's deadline. It tells the experts when to answer by, and closes nothing."""

import datetime as dt
import zoneinfo
from dataclasses import dataclass
from functools import cache

from elicitation.errors import InputError
from elicitation.language import Message, long_day, time_of_day
from elicitation.study.access.work import User, Work, changing
from elicitation.study.audit import actions
from elicitation.study.storage.schema import RoundRow, now

UTC = "UTC"
# The section with the time zone in which the last deadline was given.
_ZONE = "time-zone"
_FURTHEST = dt.timedelta(days=366)


@cache
def time_zones() -> tuple[str, ...]:
    return (UTC, *sorted(name for name in zoneinfo.available_timezones() if "/" in name))


def known_zone(name: object, otherwise: str = UTC) -> str:
    """A browser or a study file can name a zone that this machine does not know."""
    return str(name) if name in time_zones() else otherwise


def in_zone(at: dt.datetime, zone: str) -> dt.datetime:
    return at.replace(tzinfo=dt.UTC).astimezone(zoneinfo.ZoneInfo(zone))


def zoned_time(at: dt.datetime, zone: str) -> str:
    """31 December 2026, 17:00 (Europe/Paris, UTC+01:00), for a time that is stored in UTC."""
    local = in_zone(at, zone)
    place = zone if zone == UTC else f"{zone.replace('_', ' ')}, {UTC}{local.isoformat(timespec='minutes')[16:]}"
    return Message("zoned-time", "{day}, {time} ({zone})", day=long_day(local), time=time_of_day(local), zone=place)


@dataclass(frozen=True)
class Deadline:
    """`at` is in UTC, and `zone` is the one in which the facilitator gave it."""

    at: dt.datetime
    zone: str

    @property
    def left(self) -> dt.timedelta:
        return self.at - now()

    @property
    def passed(self) -> bool:
        return self.left <= dt.timedelta()

    @property
    def label(self) -> str:
        return zoned_time(self.at, self.zone)


def study_zone(work: Work) -> str | None:
    section = work.section(_ZONE)
    return known_zone(section.body.get("zone")) if section else None


def awaited_round(work: Work) -> RoundRow | None:
    """The earliest that is open, since a sitting may have opened the next for some risks."""
    return next(iter(work.rows(RoundRow, RoundRow.closed_at.is_(None))), None)


def deadline_of(work: Work, round_: RoundRow | None) -> Deadline | None:
    return Deadline(round_.deadline, study_zone(work) or UTC) if round_ and round_.deadline else None


def _in_utc(local: dt.datetime, zone: str) -> dt.datetime:
    if zone not in time_zones():
        raise InputError(
            Message("unknown-time-zone", '"{zone}" is no time zone. Choose one such as Europe/Paris.', zone=zone)
        )
    offset, other = (zoneinfo.ZoneInfo(zone).utcoffset(local.replace(fold=fold)) or dt.timedelta() for fold in (0, 1))
    if offset != other:
        raise InputError(
            Message(
                "deadline-at-clock-change",
                "The clocks change in {zone} that night, so {time} comes twice or not at all. Choose another time.",
                zone=zone,
                time=time_of_day(local),
            )
        )
    if not now() + offset < local < now() + offset + _FURTHEST:
        raise InputError(
            Message(
                "deadline-out-of-reach",
                "A deadline must lie within the next year, and it is now {time}. Choose another day or time.",
                time=zoned_time(now(), zone),
            )
        )
    return local - offset


def set_deadline(user: User, study_id: int, round_id: int, local: dt.datetime | None, zone: str = UTC) -> None:
    """`local` is the time on the clocks of `zone`. None takes the deadline away."""
    with changing(user, study_id, actions.DEADLINE_SET) as work:
        round_ = work.row(RoundRow, round_id)
        if round_.closed_at:
            raise InputError(
                Message(
                    "deadline-of-closed-round",
                    "Round {number} is closed, so it takes no deadline. Open another round first.",
                    number=round_.number,
                )
            )
        round_.deadline = local and _in_utc(local, zone)
        if local:
            section = work.section(_ZONE)
            work.save_section(_ZONE, {"zone": zone}, section.revision if section else 0)
