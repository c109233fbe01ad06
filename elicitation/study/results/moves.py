"""What has changed in a draft since an evaluator was shown it."""

from contextlib import suppress
from dataclasses import dataclass

from sqlalchemy import select

from elicitation.capital.analysis.allocation import Capital
from elicitation.capital.analysis.result import compute_capital
from elicitation.errors import InputError
from elicitation.study.access.work import User, reading
from elicitation.study.audit.rewinding import is_substantive, rewound
from elicitation.study.audit.trail import Entry, entries_where
from elicitation.study.results.blending import build_draft
from elicitation.study.storage.schema import AuditRow


@dataclass(frozen=True)
class Moves:
    """`before` is the capital that was shown, where it can be worked out again. `entries` come the oldest first."""

    before: Capital | None
    entries: list[Entry]


def _entry_of(digest: str) -> int:
    number = digest.partition("-")[0][:9]
    return int(number) if number.isdecimal() else 0


def moved_by_user_alone(user: User, study_id: int, digest: str) -> bool:
    """Whether this user made every change since the draft that had this digest."""
    with reading(user, study_id) as work:
        since = (AuditRow.study_id == study_id, AuditRow.number > _entry_of(digest), is_substantive())
        return set(work.session.scalars(select(AuditRow.actor_id).where(*since).distinct())) == {work.participant_id}


def what_moved(user: User, study_id: int, digest: str) -> Moves:
    """Since the draft that had this digest. It is read from the trail, so a page need remember no more than that."""
    seen, before = _entry_of(digest), None
    with reading(user, study_id) as work:
        entries = entries_where(work, AuditRow.number > seen, is_substantive())[::-1] if seen else []
        with suppress(InputError):
            if entries:
                with rewound(work, seen) as earlier:
                    before = compute_capital(build_draft(earlier).model).final
    return Moves(before, entries)
