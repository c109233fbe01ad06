"""Rows that share an event ID are one loss."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from elicitation.characters import legible
from elicitation.errors import Doubt
from elicitation.language import Message, Plural
from elicitation.losses.columns import Columns
from elicitation.losses.loss_table import EVENTS
from elicitation.losses.options import NO_COLUMN
from elicitation.losses.register import column_label
from elicitation.losses.sheets import NUMBER

_NO_ID = ["-", "–", "—", "?", "0", NUMBER + "0", "N/A", "N.A.", "N/D", "NA", "ND", "#N/A", "NONE", "NULL", "TBC", "TBD"]
_NO_ID += ["PENDING", "UNKNOWN", "INCONNU", "À CRÉER"]


def event_ids(texts: pd.Series) -> pd.Series:
    """Empty where the cell only says that there is no ID."""
    if not pc.all(pc.ascii_is_printable(pa.chunked_array(texts)), min_count=0).as_py():
        texts = texts.map(legible).astype("str")
    missing = texts.isin([*_NO_ID, *map(str.lower, _NO_ID), *map(str.capitalize, _NO_ID)])
    texts = texts.mask(missing, "") if missing.any() else texts
    return texts.str.removeprefix(NUMBER) if texts.str.startswith(NUMBER).any() else texts


def event_numbers(rows: pd.DataFrame, columns: Columns) -> np.ndarray:
    """A number for each event that has several rows, and −1 for every other row."""
    if columns.event_id is None:
        return np.full(len(rows), -1)
    ids = event_ids(rows[columns.event_id])
    codes, _ = pd.factorize(ids.str.upper())
    return np.where((np.bincount(codes)[codes] > 1) & (ids != "").to_numpy(), codes, -1)


def sum_events(
    losses: pd.DataFrame, numbers: np.ndarray, inferred_from: str | None, warnings: list[str]
) -> pd.DataFrame:
    """Each event's sum, at its earliest date and in that row's cell.

    `inferred_from` names the column of IDs, unless the user chose it.
    """
    shared = numbers >= 0
    if not shared.any():
        return losses
    events = losses[shared].assign(event=numbers[shared]).sort_values(["date", "row"]).groupby("event", sort=False)
    summed = events.first().assign(amount=events["amount"].sum())
    if EVENTS in losses:
        summed[EVENTS] = events[EVENTS].max()
    years = events["date"].max().dt.year - events["date"].min().dt.year
    if inferred_from and len(summed) > 1 and (years > 0).mean() > 0.75:
        question = Message(
            "event-ids-repeat-yearly",
            '"{column}" repeats from year to year. Are rows that share it one event? If not, choose none.',
            column=column_label(inferred_from),
        )
        raise Doubt(question, "event_id", [inferred_from, NO_COLUMN])
    if extra := int(shared.sum()) - len(summed):
        warnings.append(
            Plural(
                "rows-added-to-event",
                "{count:,} row was added to an earlier row with the same event ID.",
                "{count:,} rows were added to an earlier row with the same event ID.",
                count=extra,
            )
        )
    split = summed[events[["category", "business_line"]].nunique().max(axis=1) > 1]
    if len(split):
        warnings.append(
            Plural(
                "events-in-several-cells",
                '{count:,} event has rows in several cells, such as "{event}". '
                "Each counts in the cell of its earliest row.",
                '{count:,} events have rows in several cells, such as "{event}". '
                "Each counts in the cell of its earliest row.",
                count=len(split),
                event=split["event_id"].iloc[0],
            )
        )
    return pd.concat([losses[~shared], summed]).sort_values("row").reset_index(drop=True)
