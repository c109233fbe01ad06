"""An event is its postings: rows that share an event ID are netted to one loss."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd

from elicitation.errors import Doubt
from elicitation.language import Message, Plural, about
from elicitation.losses.loss_table import COLUMNS, EVENTS, SOURCE, Losses
from elicitation.losses.netting.ledger import Ledger
from elicitation.losses.options import NO_COLUMN, ReadOptions
from elicitation.losses.postings import GROSS, INSURANCE_RECOVERIES, OTHER_RECOVERIES, EntryKind, Postings
from elicitation.losses.set_aside import HALF_A_CENT, LAYOUT, SetAsideReason, give_reason, has_reason
from elicitation.losses.tables.row_labels import repeated

_NEVER = np.iinfo(np.int64).max
_MOSTLY = 3
_VOID = (SetAsideReason.CANCELLED, SetAsideReason.REJECTED, SetAsideReason.DUPLICATE)
_LEDGER_SIGN = Message(
    "all-amounts-negative",
    "Every amount is negative. That was taken for a ledger's sign, and they were read as losses.",
)
_LEDGER_SIGN_WITH_CREDITS = Message(
    "all-events-negative",
    "Most events start with a negative amount. That was taken for a ledger's sign: "
    "negative amounts were read as losses, and positive ones were netted.",
)


def _first_rows(ledger: Ledger, rows: np.ndarray, by_date: bool = False) -> np.ndarray:
    """For each event, the first of these rows in the file, or the earliest. It is −1 if it has none."""
    bits, keys = len(ledger).bit_length(), np.arange(len(ledger))
    if by_date:  # 2^16 seconds are less than a day, and leave room for the row
        keys |= (ledger.date.view(np.int64) >> 16) << bits
    first = np.full(len(ledger), _NEVER)
    keys[~rows] = _NEVER
    np.minimum.at(first, ledger.event, keys)
    return np.where(first == _NEVER, -1, first & ((1 << bits) - 1))


def _among(values: np.ndarray, chosen: np.ndarray) -> np.ndarray:
    """Without a copy where all are chosen, as in most files."""
    return values if chosen.all() else values[chosen]


def _rows_among(table: pd.DataFrame, chosen: np.ndarray) -> pd.DataFrame:
    """Numbered anew. Arrow filters a column of text several times faster than pandas takes rows from it."""
    return table if chosen.all() else pd.DataFrame({name: table[name].array[chosen] for name in table}, copy=False)


def settle_sign(ledger: Ledger, warnings: list[str]) -> None:
    """Turn a sheet's signs round if it writes its losses as negative."""
    value = ledger.value[: len(ledger)]
    plain = (ledger.kind[: len(ledger)] == EntryKind.LOSS) & (ledger.reasons != LAYOUT) & (value != 0)
    if not (plain & (value < 0)).any():
        return
    net = np.bincount(ledger.event[plain], value[plain], len(ledger))[ledger.event]
    positive = plain & ((net >= HALF_A_CENT) | (value[_first_rows(ledger, plain, by_date=True)] > 0)[ledger.event])
    negative = plain & ~positive & (net < 0)
    for part, span in ledger.spans():
        # A few credits may belong to losses from before the file.
        if negative[span].any() and _MOSTLY * positive[span].sum() <= negative[span].sum():
            told = _LEDGER_SIGN_WITH_CREDITS if (plain[span] & (value[span] > 0)).any() else _LEDGER_SIGN
            warnings.append(about(part.table.source, told) if part.table.source else told)
            value[span][plain[span]] *= -1
            ledger.written[span] *= -1


def cancel_reversals(ledger: Ledger) -> None:
    """A charge that is marked as cancelled may have been reversed too. Its reversal then goes with it."""
    value, kind = ledger.value[: len(ledger)], ledger.kind[: len(ledger)]
    marked = (ledger.reasons >= 0) & (kind == EntryKind.LOSS)
    if not marked.any():
        return
    credits = np.flatnonzero(ledger.in_event_with(marked) & ledger.read & (value < 0) & (kind <= EntryKind.REVERSAL))
    charges = np.flatnonzero(marked & has_reason(ledger.reasons, *_VOID))

    def postings(rows: np.ndarray) -> pd.DataFrame:
        return pd.DataFrame({"event": ledger.event[rows], "amount": np.abs(value[rows]), "row": rows})

    keys = ["event", "amount"]
    pairs = postings(credits).drop_duplicates(keys).merge(postings(charges).drop_duplicates(keys), on=keys)
    ledger.reasons[pairs["row_x"]] = ledger.reasons[pairs["row_y"]]


def settle_dates(ledger: Ledger) -> np.ndarray:
    """A row with no date takes its event's, or is set aside. The result marks those that took one."""
    undated = ledger.read & np.isnat(ledger.date)
    if not undated.any() or (all(part.columns.date is None for part in ledger.parts) and np.isnat(ledger.date).all()):
        return np.zeros(len(ledger), dtype=bool)
    first = _first_rows(ledger, ledger.read & ~undated, by_date=True)[ledger.event]
    taken = undated & (first >= 0)
    ledger.date[taken] = ledger.date[first[taken]]
    for part, span in ledger.spans():
        lacking, column = (undated & ~taken)[span], part.columns.date
        blank = lacking if column is None else lacking & (part.table.rows[column] == "").to_numpy()
        give_reason(ledger.reasons[span], blank, SetAsideReason.NO_DATE)
        give_reason(ledger.reasons[span], lacking, SetAsideReason.UNREADABLE_DATE)
    return taken


def net_events(ledger: Ledger, labels: pd.DataFrame, options: ReadOptions, warnings: list[str]) -> Losses:
    """Each event's gross loss less its recoveries other than insurance, at its earliest charge and in that row's cell.

    The rows of an event that leaves no loss are set aside. They stay postings if they can be tied to an event.
    """
    charges, read = ledger.charges, ledger.read
    first = _first_rows(ledger, charges, by_date=True)
    entries, event = ledger.by_entry(read) & (ledger.value != 0), ledger.by_entry(ledger.event)
    signs = np.array(
        [0 if kind is EntryKind.INSURANCE else -1 if kind is EntryKind.RECOVERY else 1 for kind in EntryKind], np.int8
    )
    amounts = np.bincount(_among(event, entries), _among(ledger.value * signs[ledger.kind], entries), len(ledger))
    # Or 0.3 − 0.1 − 0.2 would be a loss, and 20,000.10 − 0.10 fall short of a threshold.
    netted = event[entries & ((ledger.kind != EntryKind.LOSS) | (ledger.value < 0))]
    amounts[netted] = np.where(amounts[netted] >= HALF_A_CENT, amounts[netted].round(6), 0.0)
    is_loss = (first >= 0) & (amounts > 0)
    chosen = np.zeros(len(ledger), dtype=bool)
    chosen[first[is_loss]] = True
    in_loss, kept = is_loss[ledger.event], _among(ledger.event, chosen)
    if len(further := np.flatnonzero(charges & ~chosen & in_loss)):
        _require_true_events(ledger, further, first[ledger.event[further]], options)
        warnings += _split_events(ledger, labels, further, first[ledger.event[further]])
    if (lost := read & ~in_loss).any():
        orphans = lost & (first < 0)[ledger.event]
        entries &= ~ledger.by_entry(orphans & (labels["event_id"] == "").to_numpy()) & ~np.isnan(ledger.value)
        negative = (ledger.kind[: len(ledger)] == EntryKind.LOSS) & (ledger.value[: len(ledger)] != 0)
        give_reason(ledger.reasons, orphans & negative, SetAsideReason.NEGATIVE)
        give_reason(ledger.reasons, orphans, SetAsideReason.NO_EVENT)
        give_reason(ledger.reasons, lost, SetAsideReason.NETS_TO_NOTHING)
    numbers = np.arange(-1, -1 - len(ledger), -1)
    numbers[kept] = np.arange(len(kept))
    with ThreadPoolExecutor(1) as pool:
        postings = pool.submit(_postings, ledger, labels, entries, numbers)
        table = _rows_among(labels, chosen).assign(date=_among(ledger.date, chosen), amount=amounts[kept])
    if (ledger.read & (ledger.events > 1)).any():
        most = np.ones(len(ledger), dtype=np.int64)
        np.maximum.at(most, ledger.event[read], ledger.events[read])
        table[EVENTS] = most[kept]
    columns = [*COLUMNS, *(name for name in table if name not in COLUMNS)]
    return Losses(table[columns], postings.result())


def _postings(ledger: Ledger, labels: pd.DataFrame, entries: np.ndarray, numbers: np.ndarray) -> Postings:
    texts = labels.filter(["row", "event_id", SOURCE])
    texts = texts if len(ledger.position) == len(ledger) else texts.take(ledger.position).reset_index(drop=True)
    texts = _rows_among(texts, entries)
    value, kind, booked = (_among(column, entries) for column in (ledger.value, ledger.kind, ledger.booked))
    event, date, events = (
        _among(ledger.by_entry(column), entries) for column in (ledger.event, ledger.date, ledger.events)
    )
    unbooked = np.isnat(booked)

    def only(chosen: np.ndarray) -> np.ndarray:
        return value if chosen.all() else np.where(chosen, value, 0.0) if chosen.any() else np.zeros(len(value))

    table = {
        "event": numbers[event],
        "source": texts[SOURCE] if SOURCE in texts else repeated("", len(texts)),
        "row": texts["row"],
        "event_id": texts["event_id"],
        "date": date if unbooked.all() else np.where(unbooked, date, booked),
        "booked": ~unbooked,
        "events": events,
        GROSS: only(kind <= EntryKind.REVERSAL),
        OTHER_RECOVERIES: only(kind == EntryKind.RECOVERY),
        INSURANCE_RECOVERIES: only(kind == EntryKind.INSURANCE),
    }
    postings = pd.DataFrame(table, copy=False)
    if len(ledger.position) > len(ledger):  # a row's recoveries follow it
        postings = postings.take(np.argsort(ledger.position[entries], kind="stable")).reset_index(drop=True)
    return Postings(postings)


def _require_true_events(ledger: Ledger, further: np.ndarray, first: np.ndarray, options: ReadOptions) -> None:
    """Numbers that start again each year, or in each file, join losses that have nothing to do with each other."""
    if options.event_id:
        return
    years = ledger.date[further].astype("datetime64[Y]") > ledger.date[first].astype("datetime64[Y]")
    apart = years | ((ledger.part[further] != ledger.part[first]) & (ledger.date[further] > ledger.date[first]))
    # A reversal or a recovery shows that the rows are postings, whenever they fall.
    credited = ledger.count(ledger.read & ~ledger.charges) > 0
    several = ledger.count(further) > 0
    if several.sum() > 1 and ((ledger.count(further[apart]) > 0) & ~credited).sum() > 0.75 * several.sum():
        part = ledger.parts[ledger.part[further[0]]]
        assert part.columns.event_id is not None
        column = part.table.label(part.columns.event_id)
        question = Message(
            "event-ids-repeat-yearly",
            '"{column}" repeats from year to year. Are rows that share it one event? If not, choose none.',
            column=column,
        )
        if not years.any():
            question = Message(
                "event-ids-repeat-across",
                '"{column}" repeats in several sheets or files. Are rows that share it one event? If not, choose none.',
                column=column,
            )
        raise Doubt(question, "event_id", [part.table.names[part.columns.event_id], NO_COLUMN])


def _split_events(ledger: Ledger, labels: pd.DataFrame, further: np.ndarray, first: np.ndarray) -> list[str]:
    def differ(name: str) -> np.ndarray:
        return np.asarray(labels[name].array.take(further) != labels[name].array.take(first))

    told: list[str] = []
    if (split := first[differ("category") | differ("business_line")]).size:
        told.append(
            Plural(
                "events-in-several-cells",
                '{count:,} event has rows in several risks, such as "{event}". '
                "Each counts in the risk of its earliest row.",
                '{count:,} events have rows in several risks, such as "{event}". '
                "Each counts in the risk of its earliest row.",
                count=len(np.unique(split)),
                event=labels["event_id"].iloc[split[0]],
            )
        )
    if (split := first[ledger.part[further] != ledger.part[first]]).size:
        told.append(
            Plural(
                "events-in-several-parts",
                '{count:,} event has losses in several sheets or files, such as "{event}". They were added up. '
                "If the later one restates the earlier, read only the later.",
                '{count:,} events have losses in several sheets or files, such as "{event}". They were added up. '
                "If the later one restates the earlier, read only the later.",
                count=len(np.unique(split)),
                event=labels["event_id"].iloc[split[0]],
            )
        )
    return told
