"""A study's risks follow its history: they come, go or change their name, with all that is keyed by them."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from elicitation import limits
from elicitation.errors import InputError
from elicitation.language import Plural
from elicitation.losses.loss_table import Losses
from elicitation.study.access.work import Role, Work, revise
from elicitation.study.assumptions import assumptions_of
from elicitation.study.data.basis import Basis
from elicitation.study.data.orphans import Orphan, untouched
from elicitation.study.data.renamings import Renaming, note_renaming
from elicitation.study.delphi.tally import SPLIT_RISKS
from elicitation.study.storage.schema import CellRow, ParticipantRow, RoundRow
from elicitation.taxonomy import CellKey

LAW_CAPS, DECISIONS = "law-caps", "decisions"
# The risks for which a correlation matrix was given, in its order.
CORRELATED = "correlated"
# Sections by a risk's English name. The first has its former key and the last round that asked under it.
_CARRIED, _RETIRED = "carried-risks", "retired-risks"


def require_cell_room(cells: int) -> None:
    if cells > limits.CELLS:
        raise InputError(
            Plural(
                "study-too-many-cells",
                "That makes {count:,} risk, and a study holds {limit}. Check the category column, or merge risks.",
                "That makes {count:,} risks, and a study holds {limit}. Check the category column, or merge risks.",
                count=cells,
                limit=limits.CELLS,
            )
        )


def require_room_for(work: Work, now: Collection[CellKey], carried: Collection[int] = ()) -> None:
    """Beside a history's risks stand those on which work was done, unless they are carried over to one of them."""
    gone = untouched(work) | set(carried)
    require_cell_room(len({*now, *(row.key for row in work.rows(CellRow) if row.id not in gone)}))


def follow_cells(work: Work, losses: Losses) -> None:
    """Give each of the history's risks a row. One that has no losses goes, or is retired if work was done on it."""
    require_room_for(work, losses.cells)
    idle, retired, law = untouched(work), retired_risks(work), assumptions_of(work).severity
    rows = {row.key: row for row in work.rows(CellRow)}
    for key, row in list(rows.items()):
        if key in losses.cells and key.name in retired:
            revise(row, row.revision, basis=Basis.HISTORY.value)
            retired.remove(key.name)
        elif key not in losses.cells and row.id in idle:
            work.session.delete(rows.pop(key))
        elif key not in losses.cells and row.basis == Basis.HISTORY:
            revise(row, row.revision, basis=Basis.LEFT_OUT.value)
            retired.add(str(key.name))
    _save(work, _RETIRED, {"names": sorted(retired)} if retired else {})
    names = {key.name for key in losses.cells}
    _save(work, SPLIT_RISKS, {name: one for name, one in _body(work, SPLIT_RISKS).items() if names & {*one["parts"]}})
    for key in (key for key in losses.cells if key not in rows):
        row = CellRow(study_id=work.study.id, category=key.category, business_line=key.business_line, severity_law=law)
        work.session.add(row)
        rows[key] = row
    work.session.flush()
    _follow_losses_apart(rows, losses)


def _follow_losses_apart(rows: Mapping[CellKey, CellRow], losses: Losses) -> None:
    """A loss that became a scenario stays apart in whichever risk now has it, or it would count twice."""
    for row in rows.values():
        if not (row.told and (origin := row.told.get("origin"))):
            continue
        alike = np.flatnonzero(losses.amounts == origin["amount"])
        found = losses.table.iloc[alike[losses.dates[alike].astype(str) == origin["day"]]]
        holders = [rows[CellKey(*key)].id for key in found[["category", "business_line"]].to_numpy()]
        if holders and origin["cell"] not in holders:
            revise(row, row.revision, told=row.told | {"origin": origin | {"cell": holders[0]}})


def retired_risks(work: Work) -> set[str]:
    """The names of those that were left out because a new history had no losses for them. They return with those."""
    left_out = {str(row.key.name) for row in work.rows(CellRow, CellRow.basis == Basis.LEFT_OUT)}
    return left_out & set(_body(work, _RETIRED).get("names", ()))


def former_keys(work: Work) -> dict[str, CellKey]:
    """By a risk's name, the one from which its answers were carried over, until a later round has asked again."""
    closed = len(work.rows(RoundRow, RoundRow.closed_at.is_not(None)))
    return {name: CellKey(*key) for name, (key, last) in _body(work, _CARRIED).items() if closed <= last}


def carry_over(work: Work, cell_id: int, key: CellKey) -> None:
    """Give a risk the key that a new history has for it, and note that its answers were given under another."""
    old = work.row(CellRow, cell_id).key
    for idle in (one for one in work.rows(CellRow) if one.key == key):
        work.session.delete(idle)
    work.session.flush()
    rekey(work, Renaming({old: key}))
    former = [[old.category, old.business_line], len(work.rows(RoundRow))]
    _save(work, _CARRIED, _body(work, _CARRIED) | {str(key.name): former})


def rekey(work: Work, renaming: Renaming) -> None:
    """Give risks other keys. Their answers, laws, weights and situations are their rows', and so stay with them."""
    moved = [(row, row.key, renaming.risks[row.key]) for row in work.rows(CellRow) if row.key in renaming.risks]
    for row, _, new in moved:
        revise(row, row.revision, **new._asdict())
    _follow_lines(work, renaming, [(row, old) for row, old, _ in moved])
    names = {str(old.name): str(new.name) for old, new in renaming.risks.items()}
    for kind in (LAW_CAPS, _CARRIED):
        _save(work, kind, _renamed(_body(work, kind), names))
    if retired := _body(work, _RETIRED):
        _save(work, _RETIRED, {"names": sorted(names.get(name, name) for name in retired["names"])})
    if correlated := _body(work, CORRELATED):
        _save(work, CORRELATED, {"risks": [names.get(name, name) for name in correlated["risks"]]})
    _rename_splits(work, names)
    note_renaming(work, renaming)


def _follow_lines(work: Work, renaming: Renaming, moved: list[tuple[CellRow, CellKey]]) -> None:
    """Whoever was asked about a risk still is, and a top-down answer comes to the same amount."""
    rows = work.rows(CellRow)
    gone = {old.business_line for _, old in moved} - {row.business_line for row in rows}
    others = {row.business_line for row in rows if row.key not in renaming.risks.values()}
    whole = {old: new for old, new in renaming.lines.items() if new and new not in others}
    for person in work.rows(ParticipantRow):
        revise(person, person.revision, lines=[whole.get(line, line) for line in person.lines])
    for row, old in (pair for pair in moved if pair[0].business_line != pair[1].business_line):
        _assign(_experts_of(work, row.id, old), [row])
        for round_ in work.rows(RoundRow):
            if round_.top_down and str(row.id) in round_.top_down["shares"]:
                round_.top_down = _in_line(round_.top_down, str(row.id), old.business_line, row.business_line)
    # An empty assignment would mean every risk, but whoever had such a line now has its risks one by one.
    for person in work.rows(ParticipantRow, ~ParticipantRow.removed):
        revise(person, person.revision, lines=[line for line in person.lines if line not in gone])
    for round_ in work.rows(RoundRow, RoundRow.top_down.is_not(None)):
        assert round_.top_down
        activity = {line: level for line, level in round_.top_down["activity"].items() if line not in gone}
        round_.top_down = round_.top_down | {"activity": activity}


def hand_over(work: Work, source: CellRow, target: CellRow) -> None:
    """Whoever was asked about a risk that is merged is asked about the one that takes its losses."""
    _assign(_experts_of(work, source.id, source.key), [target])


def retire(work: Work, rows: list[CellRow]) -> None:
    """Leave out risks that have lost their losses. They keep their answers, and return with their losses."""
    names = retired_risks(work) | {str(row.key.name) for row in rows}
    for row in rows:
        revise(row, row.revision, basis=Basis.LEFT_OUT.value)
    _save(work, _RETIRED, {"names": sorted(names)})


def outdate(work: Work, keys: list[CellKey]) -> dict[str, Any]:
    """The answers so far on these risks no longer count. Returns what `restore_outdated` needs."""
    before, last = _body(work, SPLIT_RISKS), len(work.rows(RoundRow))
    _save(work, SPLIT_RISKS, before | {str(key.name): {"round": last, "parts": [str(key.name)]} for key in keys})
    return before


def restore_outdated(work: Work, before: dict[str, Any]) -> None:
    _save(work, SPLIT_RISKS, before)


def _rename_splits(work: Work, names: Mapping[str, str]) -> None:
    splits = _renamed(_body(work, SPLIT_RISKS), names)
    parts = {name: [names.get(part, part) for part in one["parts"]] for name, one in splits.items()}
    _save(work, SPLIT_RISKS, {name: one | {"parts": parts[name]} for name, one in splits.items()})


def _in_line(top_down: dict[str, Any], cell: str, old: str, new: str) -> dict[str, Any]:
    """A percentage was of the old line's activity, and must come to the same amount in the new line."""
    activity, shares = {new: top_down["activity"][old]} | top_down["activity"], top_down["shares"]
    return {"activity": activity, "shares": shares | {cell: shares[cell] * (activity[old] / activity[new])}}


def rename_limits(work: Work, renamed: Mapping[CellKey, CellKey]) -> None:
    """The board's limit follows its risk, and a tolerance follows a line that is renamed as a whole."""
    if not (renamed and (body := _body(work, "appetite"))):
        return
    moves = {(old.business_line, new.business_line) for old, new in renamed.items()}
    others = {
        row.business_line
        for row in work.rows(CellRow, CellRow.basis != Basis.LEFT_OUT)
        if row.key not in {*renamed.values()}
    }
    lines = {
        old: new
        for old, new in moves
        if old and new and not {old, new} & others and sum(old == one or new == other for one, other in moves) == 1
    }
    risks = {str(old.name): str(new.name) for old, new in renamed.items()}
    changed = {part: _renamed(body[part], names) for part, names in (("limits", risks), ("tolerances", lines))}
    _save(work, "appetite", body | changed)


def rename_decisions(work: Work, renamed: Mapping[CellKey, CellKey]) -> None:
    """A cover follows its risk, and so does a what-if."""
    names, body = {str(old.name): str(new.name) for old, new in renamed.items()}, dict(_body(work, DECISIONS))
    if "covers" in body:
        body["covers"] = _renamed(body["covers"], names)
    if "what_ifs" in body:
        body["what_ifs"] = [
            one | {"cells": [names.get(name, name) for name in one["cells"]]} if "cells" in one else one
            for one in body["what_ifs"]
        ]
    _save(work, DECISIONS, body)


def hand_on(work: Work, orphans: list[Orphan]) -> None:
    """Whoever was asked about a risk is asked about the new ones that have its losses, and again about what is left."""
    rows, last = {row.key: row for row in work.rows(CellRow)}, len(work.rows(RoundRow))
    splits = {
        str(one.key.name): {"round": last, "parts": [str(key.name) for key in one.heirs]}
        for one in orphans
        if one.stays
    }
    _save(work, SPLIT_RISKS, _body(work, SPLIT_RISKS) | splits)
    for one in orphans:
        _assign(_experts_of(work, one.cell_id, one.key), [rows[key] for key in one.went_to if key in rows])


def _experts_of(work: Work, cell_id: int, key: CellKey) -> list[ParticipantRow]:
    """Those who are assigned to the risk or its line, and not to everything."""
    experts = work.rows(ParticipantRow, ParticipantRow.role == Role.EXPERT.value, ~ParticipantRow.removed)
    return [one for one in experts if cell_id in one.cells or key.business_line in one.lines]


def _assign(experts: list[ParticipantRow], rows: list[CellRow]) -> None:
    for one in experts:
        more = [row.id for row in rows if row.id not in one.cells and row.business_line not in one.lines]
        revise(one, one.revision, cells=[*one.cells, *more])


def _renamed(values: Mapping[str, Any], names: Mapping[str, str]) -> dict[str, Any]:
    return {names.get(name, name): value for name, value in values.items()}


def _body(work: Work, kind: str) -> dict[str, Any]:
    return section.body if (section := work.section(kind)) else {}


def _save(work: Work, kind: str, body: dict[str, Any]) -> None:
    if (section := work.section(kind)) or body:
        work.save_section(kind, body, section.revision if section else 0)
