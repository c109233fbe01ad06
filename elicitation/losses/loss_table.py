"""A clean table of losses."""

import datetime as dt
import gzip
import hashlib
import io
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
import pandas as pd

from elicitation.distributions import Array
from elicitation.losses.postings import Postings
from elicitation.losses.window import Window
from elicitation.taxonomy import ALL_LOSSES, CellKey

COLUMNS = ("row", "event_id", "date", "category", "business_line", "amount")
# A further column, only where some record sums several events.
EVENTS = "events"
# Another, only where the amounts are restated at later prices.
AS_RECORDED = "as_recorded"
# Two of text: the finer label that a category was read from, and the sheet or file where several were read.
SUBCATEGORY, SOURCE = "subcategory", "source"


@dataclass(frozen=True, eq=False)
class Losses:
    """One row a loss, with `COLUMNS`. Either every loss has a date or none has.

    Only a whole history has `postings`. Losses that a release before 0.6.0 stored have none, even beside newer ones.
    """

    table: pd.DataFrame
    postings: Postings | None = None

    def __len__(self) -> int:
        return len(self.table)

    @property
    def amounts(self) -> Array:
        return self.table["amount"].to_numpy()

    @property
    def as_recorded(self) -> Array:
        """The amounts at the prices of their own day."""
        return self.table[AS_RECORDED].to_numpy() if AS_RECORDED in self.table else self.amounts

    @property
    def events(self) -> np.ndarray:
        """How many events each record sums."""
        return self.table[EVENTS].fillna(1).to_numpy(int) if EVENTS in self.table else np.ones(len(self), int)

    @property
    def sizes(self) -> Array:
        """Each record's amount for one event."""
        return self.amounts / self.events

    @property
    def dates(self) -> np.ndarray:
        return self.table["date"].to_numpy().astype("datetime64[D]")

    @property
    def years(self) -> np.ndarray:
        return self.dates.astype("datetime64[Y]").astype(int) + 1970

    @cached_property
    def total(self) -> float:
        return float(self.amounts.sum())

    @cached_property
    def span(self) -> tuple[dt.date, dt.date] | None:
        """The first and the last date, if the losses have dates."""
        dates = self.table["date"].dropna()
        return (dates.min().date(), dates.max().date()) if len(dates) else None

    @cached_property
    def cells(self) -> dict[CellKey, "Losses"]:
        groups = {CellKey(*key): Losses(rows) for key, rows in self.table.groupby(["category", "business_line"])}
        return {key: groups[key] for key in sorted(groups, key=lambda key: key.order)}

    @cached_property
    def by_category(self) -> dict[CellKey, "Losses"]:
        """The cells, over all business lines."""
        return self.without_lines().cells

    def of(self, key: CellKey) -> "Losses":
        return self.cells.get(key) or Losses(self.table.iloc[:0])

    def within(self, window: Window | None) -> "Losses":
        if window is None or self.span is None:
            return self
        return Losses(self.table[window.holds(self.dates)])

    def count_within(self, window: Window) -> int:
        """The length of `within`, without a copy of the table."""
        return int(window.holds(self.dates).sum()) if self.span else len(self)

    def yearly_cost(self, window: Window) -> float:
        """The total a year, for losses that all lie in the window."""
        return self.total / window.years

    def recorded(self, threshold: float) -> "Losses":
        """Those at or above a collection threshold."""
        return Losses(self.table[self.sizes >= threshold]) if threshold else self

    def without_lines(self) -> "Losses":
        return Losses(self.table.assign(business_line=""), self.postings)

    def merged(self, into: Mapping[CellKey, CellKey]) -> "Losses":
        """With these cells' losses in others."""
        labels = ["category", "business_line"]
        codes, found = pd.MultiIndex.from_frame(self.table[labels]).factorize()
        keys = pd.DataFrame([into.get(CellKey(*key), key)[:2] for key in found], columns=labels, dtype="str")
        return Losses(self.table.assign(**{name: keys[name].array[codes] for name in labels}), self.postings)

    def pooled(self) -> "Losses":
        return Losses(self.table.assign(category=ALL_LOSSES, business_line=""), self.postings)

    def pack(self) -> bytes:
        """Gzipped CSV, which any later release and any other tool can read. The postings are packed apart."""
        return gzip.compress(self.table.to_csv(index=False, lineterminator="\n").encode(), 3, mtime=0)

    @classmethod
    def unpack(cls, packed: bytes, postings: bytes | None = None) -> Self:
        kinds = dict.fromkeys((*COLUMNS, SUBCATEGORY, SOURCE), "str") | {"row": "int64", "amount": "float64"}
        source = io.BytesIO(gzip.decompress(packed))
        table = pd.read_csv(source, dtype=kinds, na_filter=False)
        table["date"] = pd.to_datetime(table["date"], format="%Y-%m-%d").astype("datetime64[s]")
        if EVENTS in table:  # releases before 0.6.0 left it blank for the losses of a file without that column
            table[EVENTS] = pd.to_numeric(table[EVENTS], errors="coerce").fillna(1).astype("int64")
        return cls(table, None if postings is None else Postings.unpack(postings))


def stacked(parts: Sequence[Losses]) -> pd.DataFrame:
    """Their tables, one below the other. An optional column that only some have is filled in for the rest."""
    usual = {EVENTS: 1, SUBCATEGORY: "", SOURCE: ""}
    needed = {name: value for name, value in usual.items() if any(name in part.table for part in parts)}
    filled = [part.table.assign(**{name: needed[name] for name in needed if name not in part.table}) for part in parts]
    return pd.concat(filled, ignore_index=True)


def packed_under(packed: bytes, moves: Mapping[CellKey, CellKey]) -> bytes:
    """Packed losses with these cells' under other keys. Amounts stay text, since parsing may move a last digit."""
    texts = pd.read_csv(io.BytesIO(gzip.decompress(packed)), dtype="str", na_filter=False)
    return Losses(texts).merged(moves).pack()


def packed_digest(packed: bytes) -> str:
    """The hash of packed losses or postings. It is of the CSV, since two gzips of the same text may differ."""
    return hashlib.sha256(gzip.decompress(packed)).hexdigest()
