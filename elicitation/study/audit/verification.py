"""Checks a study against its audit trail, and recomputes its validated results."""

import math
import zlib
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sqlalchemy import select

from elicitation.capital.analysis.correction import as_signed, correction
from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.model_file import parse_model
from elicitation.capital.model.views import View
from elicitation.errors import InputError
from elicitation.language import Message, Phrase, Plural, joined
from elicitation.losses.loss_table import packed_digest
from elicitation.study.access.identities import identity_faults
from elicitation.study.access.work import User, reading, require_all_studies
from elicitation.study.audit.recording import WITHHELD, recorded
from elicitation.study.audit.replay import UNTRACKED, chain_faults, replayed
from elicitation.study.storage.contents import TABLES, Contents, RowValues, read_contents
from elicitation.study.storage.schema import PRIVATE, AuditRow, StudyRow

_MOST_FAULTS = 20
_ENDS = {"low": Phrase("interval's low end"), "high": Phrase("interval's high end")}
# How far an interval's end may differ. Another NumPy may give other random numbers from the same seed.
_SAME_DRAWS, _OTHER_DRAWS = 0.01, 0.5
# A tiny Euler contribution is known to a share of the total's ES, and not to a share of itself.
_EULER_SLACK = 1e-5


@dataclass(frozen=True)
class Verdict:
    """`head` is the last entry's hash, and `digests` are all of them.

    `corrections` are no faults: they say which validated results a later release would compute otherwise.
    """

    name: str
    digests: list[str]
    results: int
    faults: list[str]
    corrections: Sequence[str] = ()

    @property
    def head(self) -> str:
        return self.digests[-1] if self.digests else ""


def identifier(name: str) -> str:
    """A table's or a column's name is never translated: an auditor looks it up in the database or the study file.

    Only what the schema calls a cell is a risk here too, as it is wherever users read it.
    """
    return name.replace("_", " ").replace("cell", "risk")


def _row_name(table: str, row_id: int) -> str:
    return f"{identifier(table).capitalize()} {row_id}"


def _row_faults(contents: Contents) -> Iterator[str]:
    expected = {(table, row["id"]): row for table, rows in replayed(contents["audit"]).items() for row in rows}
    for table in (name for name in TABLES if name not in UNTRACKED):
        for row in contents[table]:
            name, said = _row_name(table, row["id"]), expected.pop((table, row["id"]), None)
            stored = {x.name: recorded(x, row[x.name]) for x in TABLES[table].columns if x.info != PRIVATE}
            if said is None:
                yield Message("row-added", "{row} was added outside the audit trail.", row=name)
            elif changed := [key for key, x in said.items() if key in stored and x not in (WITHHELD, stored[key])]:
                yield Message(
                    "row-changed", "{row} differs from the audit trail in {columns}.", row=name, columns=joined(changed)
                )
            if "losses" in row and not _holds(row["losses"], row["digest"]):
                yield Message(
                    "losses-changed",
                    "The losses of {table} {number} are not those that were saved.",
                    table=table,
                    number=row["id"],
                )
            if "postings" in row and not _holds(row["postings"], row["postings_digest"]):
                yield Message(
                    "postings-changed",
                    "The postings of history {number} are not those that were saved.",
                    number=row["id"],
                )
    for table, row_id in expected:
        yield Message("row-removed", "{row} was removed outside the audit trail.", row=_row_name(table, row_id))


def _holds(packed: bytes | None, digest: str | None) -> bool:
    try:
        return (None if packed is None else packed_digest(packed)) == digest
    except (OSError, EOFError, zlib.error):
        return False


def trail_faults(contents: Contents) -> list[str]:
    """The chain must hold, end where the study says, and lead to the rows that are there."""
    entries = contents["audit"]
    faults = list(chain_faults(entries, [person["id"] for person in contents["participant"]]))
    if not entries or entries[-1]["digest"] != contents["study"][0]["chain_head"]:
        faults.append(
            Message(
                "trail-cut-short",
                "The audit trail does not end where it should: its last entries have been removed or changed.",
            )
        )
    try:
        faults += [*_row_faults(contents), *identity_faults(contents)]
    except (LookupError, TypeError, ValueError, ArithmeticError):
        faults.append(Message("entry-unreadable", "An audit entry's changes cannot be read."))
    return faults


def _figures(capital: dict[str, Any], of_interval: float) -> Iterator[tuple[str, float | None, dict[str, float]]]:
    """Each figure's name, its value, and how far another release or machine may differ from it."""
    for view in (view for view in View if view in capital or view is View.HISTORICAL):
        total = capital[view]["total"]
        for part in (total, *capital[view]["cells"]):
            name = part.get("name", Phrase("the total"))
            yield _figure_name(view, Phrase("VaR"), name), part["var"], {"rel_tol": 2 * part["error"] + 1e-9}
            others = {Phrase("ES"): part["es"], Phrase("expected loss"): part["expected_loss"]}
            for title, value in (others | part.get("allocation", {})).items():
                slack = {"rel_tol": 2 * max(part["error"], total["error"]) + 1e-4}
                slack["abs_tol"] = _EULER_SLACK * (total["es"] or 0) if title == "euler" else 0
                yield _figure_name(view, title, name), value, slack
            for end, title in _ENDS.items() if "interval" in part else ():
                yield _figure_name(view, title, name), part["interval"][end], {"rel_tol": of_interval}


def _figure_name(view: View, measure: str, risk: str) -> str:
    """The view goes by its key in the stored result, as do the shares."""
    return Message("stored-figure", "{view} {measure} of {risk}", view=view.value, measure=measure, risk=risk)


def _result_faults(row: RowValues) -> list[str]:
    try:
        signed = row["capital"]
        drawn = "interval" in signed[View.HISTORICAL]["total"]
        again = compute_capital(as_signed(parse_model(row["model"]), signed), interval=drawn).to_dict()
        of_interval = _SAME_DRAWS if (row["libraries"] or {}).get("numpy") == np.__version__ else _OTHER_DRAWS
        pairs = list(zip(_figures(signed, of_interval), _figures(again, of_interval), strict=True))
        for (name, stored, _), (other, found, slack) in pairs:
            if name != other or not (stored == found or math.isclose(stored or 0, found or 0, **slack)):
                return [
                    Message(
                        "figure-differs",
                        "Version {version}: the {figure} is stored as {stored}, and recomputes as {found}.",
                        version=row["version"],
                        figure=name,
                        stored=stored,
                        found=found,
                    )
                ]
    except (InputError, KeyError, TypeError, ValueError) as error:
        return [
            Message(
                "result-not-recomputed",
                "Version {version} cannot be recomputed: {reason}",
                version=row["version"],
                reason=error,
            )
        ]
    return []


def verify_study(user: User, study_id: int) -> Verdict:
    with reading(user, study_id) as work:
        name = work.study.name
        try:
            contents = read_contents(work.session, study_id)
        except (ValueError, TypeError):
            return Verdict(
                name,
                [],
                0,
                [Message("value-unreadable", "A stored value cannot be read: it was changed outside the app.")],
            )
    faults = trail_faults(contents)
    if len(faults) > _MOST_FAULTS:
        faults[_MOST_FAULTS:] = [
            Plural("more-faults", "And {count:,} more.", "And {count:,} more.", count=len(faults) - _MOST_FAULTS)
        ]
    corrections = []
    for row in contents["result"]:
        faults += (own := _result_faults(row))
        if not own and (said := correction(parse_model(row["model"]), row["capital"], row["version"])):
            corrections.append(said)
    return Verdict(name, [entry["digest"] for entry in contents["audit"]], len(contents["result"]), faults, corrections)


def verify_all(user: User) -> list[Verdict]:
    """Every study, and then the site's own trail, of start-up links."""
    with user.database.reading() as session:
        require_all_studies(session, user)
        ids = list(session.scalars(select(StudyRow.id).order_by(StudyRow.id)))
        own = select(TABLES["audit"]).where(AuditRow.study_id.is_(None)).order_by(AuditRow.id)
        entries = [dict(row) for row in session.execute(own).mappings()]
    site = Verdict(
        Phrase("(start-up links)"), [entry["digest"] for entry in entries], 0, list(chain_faults(entries, []))
    )
    return [*(verify_study(user, study_id) for study_id in ids), *([site] if entries else [])]
