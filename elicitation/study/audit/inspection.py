"""A whole database's check: every trail verified, and held against the chain heads that reports have printed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from elicitation.errors import InputError
from elicitation.language import Message, about
from elicitation.study.access.work import User
from elicitation.study.audit.verification import Verdict, verify_all
from elicitation.study.deletion import Deletion, list_deletions


@dataclass(frozen=True)
class Inspection:
    """`faults` are those of every trail, each under its name, and then the heads that no trail holds."""

    verdicts: list[Verdict]
    faults: list[str]
    deletions: Sequence[Deletion] = ()

    @property
    def warnings(self) -> list[str]:
        """The validated results that a later release corrects."""
        return [about(one.name, said) for one in self.verdicts for said in one.corrections]

    def to_dict(self) -> dict[str, Any]:
        trails = [
            {"name": x.name, "entries": len(x.digests), "results": x.results, "head": x.head, "intact": not x.faults}
            for x in self.verdicts
        ]
        deleted = {"deleted": [one.to_dict() for one in self.deletions]} if self.deletions else {}
        return {"intact": not self.faults, "trails": trails, "faults": self.faults, "warnings": self.warnings} | deleted


def read_heads(texts: Iterable[str]) -> list[str]:
    """Chain heads as they were copied from reports. One from a PDF may come in pieces."""
    heads = ["".join(filter(str.isalnum, text)).lower() for text in texts]
    if any(len(head) != 64 for head in heads):
        raise InputError(
            Message("bad-chain-head", "--head takes the 64 characters that a report prints under Version and seeds.")
        )
    return heads


def inspect_database(user: User, heads: Sequence[str] = ()) -> Inspection:
    """Verify every study. A trail that was rewritten whole holds together, so only a head kept elsewhere shows that."""
    verdicts = verify_all(user)
    faults: list[str] = [about(one.name, fault) for one in verdicts for fault in one.faults]
    faults += [
        Message(
            "chain-head-not-found",
            "No audit trail holds {head}: it has been rewritten since that report, or the study is not here.",
            head=head,
        )
        for head in heads
        if not any(head in one.digests for one in verdicts)
    ]
    # A record that was tampered with may not be readable, and the fault says so.
    return Inspection(verdicts, faults, list_deletions(user) if verdicts and not verdicts[-1].faults else ())
