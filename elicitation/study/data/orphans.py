"""The risks whose answers a new history would part from their losses, and what can honestly be done with each."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from sqlalchemy import select

from elicitation.errors import InputError
from elicitation.language import Message, Plural
from elicitation.losses.labels import relabel
from elicitation.losses.loss_table import Losses
from elicitation.losses.same_events import match
from elicitation.study.access.work import Work
from elicitation.study.data.basis import Basis
from elicitation.study.delphi.tally import Status
from elicitation.study.storage.schema import AnswerRow, CellRow, JobRow, MinuteRow
from elicitation.taxonomy import CellKey

# Two risks are the same if they share this much of their losses, by number and by amount.
SAME_RISK = 0.9
_LABELS = ["category", "business_line"]
# By the risk that they go to, a number of losses and their amount.
_Flow = dict[CellKey, np.ndarray]


class Fate(NamedTuple):
    """Fold the new risks back into the old one, carry its answers over to a new `risk`, or accept the file's risks."""

    kind: Literal["fold", "carry", "accept"]
    risk: CellKey | None = None


FOLD, ACCEPT = Fate("fold"), Fate("accept")


@dataclass(frozen=True)
class Orphan:
    """A risk with answers, which would lose its losses or, if it `stays`, a part of them.

    They are found again in `went_to`. `heirs` are the new risks that have their losses from no other. `fates` are those
    that leave the answers about what was asked, and the first is the one to suggest.
    """

    cell_id: int
    key: CellKey
    stays: bool
    went_to: tuple[CellKey, ...]
    heirs: tuple[CellKey, ...]
    fates: tuple[Fate, ...]


def untouched(work: Work) -> set[int]:
    """The risks on which no work was done."""
    ids = {row.id for row in work.rows(CellRow, CellRow.revision == 1, CellRow.basis == Basis.HISTORY)}
    for table in (AnswerRow, JobRow, MinuteRow):
        ids -= set(work.session.scalars(select(table.cell_id).where(table.cell_id.in_(ids)).distinct()))
    return ids


def find_orphans(work: Work, before: Losses, after: Losses) -> list[Orphan]:
    """Also those that an earlier upload left without losses."""
    rows = {row.key: row for row in work.rows(CellRow)}
    given = AnswerRow.status.in_([Status.ACCEPTED.value, Status.REVIEWING.value])
    ours = AnswerRow.cell_id.in_([row.id for row in rows.values() if row.basis == Basis.HISTORY])
    answered = set(work.session.scalars(select(AnswerRow.cell_id).where(given, ours).distinct()))
    asked, new = [key for key, row in rows.items() if row.id in answered], set(after.cells) - set(rows)
    if not asked or not (new or set(asked) - set(after.cells)):
        return []
    idle = untouched(work)
    free = new | {key for key in after.cells if key in rows and rows[key].id in idle}
    traced = _traced(before, after)
    flows = {key: {key: _size(own)} for key, own in after.cells.items() if key in before.cells} | traced
    open_to = {key: new if key in after.cells else free for key in asked}
    for key in asked:
        kin = _kindred(key, {*before.cells, *asked} - free, open_to[key], after, key in flows)
        if key not in before.cells:  # an earlier upload gave its losses to these, so they are not their own
            flows = {source: flow for source, flow in flows.items() if source not in kin}
        flows[key] = kin | flows.get(key, {})
    inflows: _Flow = defaultdict(lambda: np.zeros(2))
    for target, moved in (pair for flow in flows.values() for pair in flow.items()):
        inflows[target] += moved
    found = (_orphan(rows[key], flows[key], inflows, open_to[key], after) for key in asked)
    return sorted(filter(None, found), key=lambda orphan: orphan.key.order)


def _size(losses: Losses) -> np.ndarray:
    return np.array([len(losses), losses.total])


def _orphan(row: CellRow, flow: _Flow, inflows: _Flow, free: set[CellKey], after: Losses) -> Orphan | None:
    def nearly_all(keys: Iterable[CellKey]) -> bool:
        return bool(flow) and all(sum((flow[key] for key in keys), np.zeros(2)) >= SAME_RISK * sum(flow.values()))

    went_to = tuple(sorted(set(flow) - {row.key}, key=lambda key: key.order))
    heirs = tuple(key for key in went_to if key in free and all(flow[key] >= SAME_RISK * inflows[key]))
    if row.key in after.cells:
        # A risk without a line beside its own lines is counted too rarely in each, however few their losses are.
        split = not row.business_line and any(key.category == row.category for key in heirs)
        whole = not heirs or (nearly_all(set(flow) - set(heirs)) and not split)
        return None if whole else Orphan(row.id, row.key, True, went_to, heirs, (FOLD, ACCEPT))
    same = [Fate("carry", key) for key in heirs if nearly_all([key])]
    folds = [FOLD] if nearly_all(heirs) else []
    # Where its losses are not found again, only the facilitator can know which new risk is the same.
    unknown = [] if flow else [Fate("carry", key) for key in after.cells if key in free and key not in inflows]
    fates = [*same, *folds] if len(heirs) == 1 else [*folds, *same]
    return Orphan(row.id, row.key, False, went_to, heirs, (*fates, ACCEPT, *unknown))


@lru_cache(maxsize=1)
def _traced(before: Losses, after: Losses) -> dict[CellKey, _Flow]:
    """Where each risk's losses are found again, by their day and amount, if at least half of them are."""
    old, new = (losses.table.reset_index(drop=True) for losses in (before, after))
    flows: dict[CellKey, _Flow] = defaultdict(lambda: defaultdict(lambda: np.zeros(2)))
    for labels in (_LABELS, _LABELS[:1], []):
        pairs = match(old, new, ["date", "amount", *labels])
        targets = new.loc[pairs["new"], _LABELS].set_axis(pairs["old"]).add_suffix("_new")
        moved = old.loc[pairs["old"]].join(targets)
        sums = moved.groupby([*_LABELS, *targets])["amount"].agg(["size", "sum"])
        for names, figures in zip(sums.index, sums.to_numpy(), strict=True):
            flows[CellKey(*names[:2])][CellKey(*names[2:])] += figures
        old, new = old.drop(index=pairs["old"]), new.drop(index=pairs["new"])
    return {
        key: dict(flow)
        for key, flow in flows.items()
        if 2 * sum(one[0] for one in flow.values()) >= len(before.cells[key])
    }


def _kindred(key: CellKey, known: Collection[CellKey], free: set[CellKey], after: Losses, found: bool) -> _Flow:
    """The new risks that are its own by name: the lines of a whole category, or the category of a line.

    The second is looked for only where its losses are not `found` otherwise.
    """
    whole = not key.business_line and not any(one.category == key.category and one != key for one in known)
    if found and not whole:
        return {}
    kin = [one for one in free if one.category == key.category and (whole or not one.business_line)]
    return {one: _size(after.cells[one]) for one in kin}


def require_fates(orphans: list[Orphan], fates: Mapping[int, Fate]) -> None:
    if undecided := [one for one in orphans if one.cell_id not in fates]:
        raise InputError(
            Plural(
                "answers-orphaned",
                "The experts have answered for {risk}, and this history parts it from its losses. "
                "On the Loss history page, say what becomes of it.",
                "The experts have answered for {count:,} risks that this history parts from their losses, such as "
                "{risk}. On the Loss history page, say what becomes of each.",
                count=len(undecided),
                risk=undecided[0].key.name,
            )
        )
    taken = set()
    for one in orphans:
        fate = fates[one.cell_id]
        if fate not in one.fates:
            raise InputError(
                Message(
                    "fate-not-open",
                    "The answers for {risk} would then stand for other losses than they were about. "
                    "Leave it out, and ask about the new risks in another round.",
                    risk=one.key.name,
                )
            )
        if fate.risk and fate.risk in taken:
            raise InputError(
                Message(
                    "answers-carried-twice",
                    "{risk} can take the answers of one risk only. Leave the other out.",
                    risk=fate.risk.name,
                )
            )
        taken.add(fate.risk)


def folds_of(orphans: list[Orphan], fates: Mapping[int, Fate]) -> dict[CellKey, CellKey]:
    """For each new risk that is folded back, the old one that takes its losses."""
    return {heir: one.key for one in orphans if fates.get(one.cell_id) == FOLD for heir in one.heirs}


def with_folds(merges: Mapping[str, str], folds: Mapping[CellKey, CellKey], losses: Losses) -> dict[str, str]:
    """The merges that next year's file starts from, with the folds of these losses that a merge can repeat."""
    rows = losses.table[_LABELS].drop_duplicates(ignore_index=True)
    named = {str(new.name): str(old.name) for new, old in folds.items()}
    merged = relabel(rows, {}, {}, named)[0]
    results = {CellKey(*one): CellKey(*other) for one, other in zip(rows.to_numpy(), merged.to_numpy(), strict=True)}
    named = {str(new.name): str(old.name) for new, old in folds.items() if results.get(new) == old}
    return {source: target for source, target in merges.items() if source not in named.values()} | named
