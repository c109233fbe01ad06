"""Next year's file against the stored history: what is new, what is restated, and what would count twice."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from elicitation.errors import InputError
from elicitation.language import Message, Phrase, Plural
from elicitation.losses.loss_table import Losses, stacked
from elicitation.losses.postings import GROSS, OTHER_RECOVERIES, Postings
from elicitation.losses.same_events import CELL_AND_DAY, EventBook, match, same_events
from elicitation.losses.standing_postings import standing_postings
from elicitation.losses.window import Window, choose_window
from elicitation.units import Period, money

Mode = Literal["extend", "overlay", "replace"]
MODES: dict[Mode, str] = {
    "extend": Phrase("Add its new losses to the history"),
    "overlay": Phrase("Let it replace the history for the dates that it covers"),
    "replace": Phrase("Replace the whole history"),
}


@dataclass(frozen=True, eq=False)
class HistoryUpdate:
    """`losses` is the history that results. Each loss of the new file is added, restated or unchanged.

    A stored loss that a credit reduces is restated too, and one that is reversed in full is removed.
    """

    before: Losses
    losses: Losses
    added: int
    restated: int
    unchanged: int
    removed: int
    warnings: list[str]


def update_history(stored: Losses, new: Losses, mode: Mode) -> HistoryUpdate:
    """Join a new file's losses and postings to the stored ones, so that what is in both counts once."""
    if mode != "replace" and len(new) and (stored.span is None) != (new.span is None):
        raise InputError(
            Message(
                "dated-and-undated",
                "One of the two has dates and the other has none, so they cannot be joined. Replace instead.",
            )
        )
    old, fresh = EventBook.of(stored), EventBook.of(new)
    replaced = pd.Series(mode == "replace", old.events.index)
    if mode == "overlay" and new.span:
        replaced = old.events["date"].between(*map(pd.Timestamp, new.span))
    warnings: list[str] = []
    pairs = same_events(old, fresh, replaced, warnings)
    kept = old.events[~replaced & ~old.events.index.isin(pairs["old"])]
    if mode == "extend":
        added = fresh.events.drop(index=pairs["new"])
        warnings += _possible_doubles(kept[kept["loss"]], added[added["loss"]])
    standing = old.postings[:0] if mode == "replace" else standing_postings(stored, old, fresh, pairs, warnings)
    # From here on, the file's events are numbered after the stored ones. A pair goes by the file's loss, if it has one.
    shift, numbers = len(old.events), np.arange(len(old.events) + len(fresh.events))
    was, now = pairs["old"].to_numpy(), pairs["new"].to_numpy() + shift
    numbers[was] = numbers[now] = np.where(now - shift < len(new), now, was)
    postings = pd.concat(
        [
            old.postings[old.postings["event"].isin(kept.index)],
            standing,
            fresh.postings.assign(event=fresh.postings["event"] + shift),
        ],
        ignore_index=True,
    )
    postings["event"] = numbers[postings["event"]]
    rows = stacked([stored, new]).set_axis(np.r_[: len(stored), shift : shift + len(new)])
    joined = np.unique(standing["event"])
    staying = rows.index.isin(kept.index) | rows.index.isin(numbers[joined]) | (rows.index >= shift)
    table = _netted(rows[staying], postings, old.events["date"][joined].set_axis(numbers[joined]), warnings)
    if not len(table):
        raise InputError(Message("no-loss-left", "The file reverses every loss, so no history would be left."))
    losses = Losses(table.reset_index(drop=True), _placed(postings, table.index))
    before = rows.loc[was[was < len(stored)]]
    after = table.reindex(numbers[before.index]).set_axis(before.index).dropna(subset="amount")
    compared = ["loss", *CELL_AND_DAY, "amount"]
    same = len(match(before.reset_index(names="loss"), after.reset_index(names="loss"), compared))
    warnings += _credit_notes(before, after, was[now - shift >= len(new)]) if mode != "replace" else []
    left = int(kept["loss"].sum()) + len(after)
    return HistoryUpdate(stored, losses, len(table) - left, len(after) - same, same, len(stored) - left, warnings)


def suggested_mode(extended: HistoryUpdate, new: Losses) -> Mode:
    """To add the file, unless that would count most of the stored losses of its dates a second time."""
    if not (new.span and extended.added and extended.warnings):
        return "extend"
    stored = extended.before.table[extended.before.table["date"].between(*map(pd.Timestamp, new.span))]
    twice = len(match(stored, new.table, ["date", "amount"])) - extended.unchanged - extended.restated
    return "overlay" if 2 * twice >= len(stored) > 0 else "extend"


def first_history(new: Losses) -> Losses:
    """With its events numbered as an update numbers them, so that the same file again is no change."""
    return Losses(new.table, new.postings and _placed(new.postings.table, pd.RangeIndex(len(new))))


def proposed_window(losses: Losses, period: Period, before: Window | None, mode: Mode) -> Window | None:
    """The window to offer for the history that results. Unless it is replaced, a history keeps its start."""
    window = choose_window(losses.span, period)
    return Window(before.start, max(before.end, window.end)) if before and window and mode != "replace" else window


def _netted(rows: pd.DataFrame, postings: pd.DataFrame, since: pd.Series, warnings: list[str]) -> pd.DataFrame:
    """The rows, with the events summed anew that have postings from both sides. `since` has their stored dates."""
    own = postings[postings["event"].isin(since.index)]
    net = (own[GROSS] - own[OTHER_RECOVERIES]).groupby(own["event"]).sum().round(6)
    positive = net.index[net.round(2) > 0]
    if len(homeless := positive.difference(rows.index)):
        warnings.append(
            Plural(
                "reversed-events-return",
                '{count:,} event that was reversed is a loss again, such as "{event}". Its risk is not known, so it '
                "is not counted. Upload a file with all its rows.",
                '{count:,} events that were reversed are losses again, such as "{event}". Their risks are not known, '
                "so they are not counted. Upload a file with all their rows.",
                count=len(homeless),
                event=own["event_id"][own["event"] == homeless[0]].iloc[0],
            )
        )
    rows, summed = rows.drop(index=net.index.difference(positive), errors="ignore"), positive.difference(homeless)
    rows.loc[summed, "amount"] = net[summed]
    rows.loc[summed, "date"] = np.minimum(rows["date"][summed], since[summed])
    return rows


def _placed(postings: pd.DataFrame, losses: pd.Index) -> Postings | None:
    """The postings with `event` as a position among these losses, and the other events numbered down from −1."""
    places = losses.get_indexer(postings["event"])
    places[places < 0] = -1 - pd.factorize(postings["event"][places < 0])[0]
    return Postings(postings.assign(event=places)) if len(postings) else None


def _credit_notes(before: pd.DataFrame, after: pd.DataFrame, credited: np.ndarray) -> list[str]:
    """What the file's events that are no loss themselves take off stored losses."""
    before = before[before.index.isin(credited)]
    less = (before["amount"] - after["amount"].reindex(before.index, fill_value=0)).round(2)
    if not len(less := less[less > 0]):
        return []
    return [
        Plural(
            "stored-losses-credited",
            'Reversals and recoveries in the file take {amount} off {count:,} stored loss, "{event}".',
            'Reversals and recoveries in the file take {amount} off {count:,} stored losses, most off "{event}".',
            count=len(less),
            amount=money(float(less.sum())),
            event=before["event_id"][less.idxmax()],
        )
    ]


def _possible_doubles(kept: pd.DataFrame, added: pd.DataFrame) -> list[str]:
    warnings: list[str] = []
    if (kept["event_id"] != "").all() and (added["event_id"] != "").all():
        if renamed := len(match(kept, added, [*CELL_AND_DAY, "amount"])):
            return [
                Plural(
                    "new-losses-differ-by-id",
                    "{count:,} new loss differs from a stored one by the ID alone. Both count.",
                    "{count:,} new losses differ from a stored one by the ID alone. Both count.",
                    count=renamed,
                )
            ]
        return []
    if alike := len(match(kept, added, CELL_AND_DAY)):
        warnings.append(
            Plural(
                "new-losses-share-day-and-cell",
                "{count:,} new loss has the day and risk of a stored one, and no event ID tells them apart. "
                "If they are corrections, let the file replace the dates that it covers.",
                "{count:,} new losses have the day and risk of a stored one, and no event ID tells them apart. "
                "If they are corrections, let the file replace the dates that it covers.",
                count=alike,
            )
        )
    if alike := len(match(kept, added, ["date", "amount"])):
        warnings.append(
            Plural(
                "new-losses-share-day-and-amount",
                "{count:,} new loss has the day and amount of a stored one, and no event ID tells them apart. "
                "If they are corrections, let the file replace the dates that it covers.",
                "{count:,} new losses have the day and amount of a stored one, and no event ID tells them apart. "
                "If they are corrections, let the file replace the dates that it covers.",
                count=alike,
            )
        )
    return warnings
