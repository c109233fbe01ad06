"""Whether a study's audit entries hold together, and the rows that they lead to."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from elicitation.language import Message, Plural
from elicitation.study.audit.first_release import action_of
from elicitation.study.audit.recording import chain_digest
from elicitation.study.storage.contents import TABLES, Contents, RowValues
from elicitation.study.storage.schema import StudyRow
from elicitation.study.storage.upgrades import (
    from_fifth_schema,
    from_first_schema,
    from_fourth_schema,
    from_second_schema,
    from_third_schema,
)

# A job's progress is no decision, and changes without an entry.
UNTRACKED = ("audit", "job", "link")


def chain_faults(entries: Sequence[RowValues], people: Sequence[int]) -> Iterator[str]:
    """Where the entries are not a whole chain. `people` are the numbers of the study's participants, in order."""
    numbers, previous = [entry["number"] for entry in entries], ""
    if numbers != sorted(numbers):
        yield Message("trail-out-of-order", "The audit trail's entries are out of their order.")
    if missing := len(entries) and max(numbers) - len(set(numbers)):
        first = next(n for n, found in enumerate([*sorted(set(numbers)), None], 1) if n != found)
        if missing == 1:
            yield Message("entry-removed", "Audit entry {number} has been removed.", number=first)
        else:
            yield Plural(
                "entries-removed",
                "Audit entry {number} has been removed, and {count} more.",
                "Audit entry {number} has been removed, and {count} more.",
                count=missing - 1,
                number=first,
            )
    places = {person: place for place, person in enumerate(people, 1)}
    for entry in entries:
        actor = places.get(entry["actor_id"], -1) if entry["actor_id"] else 0
        if chain_digest(previous, entry, actor) != entry["digest"]:
            yield Message(
                "entry-changed",
                "Audit entry {number} does not match its hash: it, or what came before it, has changed.",
                number=entry["number"],
            )
        previous = entry["digest"]


def replayed(entries: Iterable[RowValues]) -> Contents:
    """Values are as the trail holds them. What 0.1.0 recorded is upgraded where its entries end, as its rows were."""
    rows: dict[tuple[str, int], RowValues] = {}
    for first_release, run in groupby(entries, lambda entry: action_of(entry["action"]) is not None):
        for entry in run:
            if any(change["table"] == StudyRow.__tablename__ and not change["before"] for change in entry["changes"]):
                rows = {}  # an import adds every row again, under new numbers
            for change in entry["changes"]:
                if change["after"]:
                    rows.setdefault((change["table"], change["id"]), {"id": change["id"]}).update(change["after"])
                else:
                    rows.pop((change["table"], change["id"]), None)
        if first_release:
            from_first_schema(_by_table(rows))
    tables = _by_table(rows)
    from_second_schema(tables)
    from_third_schema(tables)
    from_fourth_schema(tables)
    from_fifth_schema(tables)
    return {name: found for name, found in tables.items() if name not in UNTRACKED}


def _by_table(rows: dict[tuple[str, int], RowValues]) -> Contents:
    tables: Contents = {name: [] for name in TABLES}
    for (name, _), row in sorted(rows.items()):
        tables.setdefault(name, []).append(row)
    return tables
