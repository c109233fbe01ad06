"""What has changed in a draft since an evaluator was shown it."""

from contextlib import suppress
from dataclasses import dataclass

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


def what_moved(user: User, study_id: int, digest: str) -> Moves:
    """Since the draft that had this digest. It is read from the trail, so a page need remember no more than that."""
    number, before = digest.partition("-")[0][:9], None
    seen = int(number) if number.isdecimal() else 0
    with reading(user, study_id) as work:
        entries = entries_where(work, AuditRow.number > seen, is_substantive())[::-1] if seen else []
        with suppress(InputError):
            if entries:
                with rewound(work, seen) as earlier:
                    before = compute_capital(build_draft(earlier).model).final
    return Moves(before, entries)
