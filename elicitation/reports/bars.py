"""A bar chart as plain values, which a page, a slide and a PDF each draw in their own way."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from elicitation.language import Plural
from elicitation.reports import figures
from elicitation.reports.table import with_unit

if TYPE_CHECKING:
    import plotly.graph_objects as go


@dataclass(frozen=True)
class Bar:
    """It runs from `start` to `start + value`."""

    name: str
    value: float
    label: str
    colour: str
    start: float = 0.0

    @property
    def ends(self) -> tuple[float, float]:
        return min(self.start, self.start + self.value), max(self.start, self.start + self.value)


@dataclass(frozen=True)
class Bars:
    """`shares` says that the values are fractions. `mark` is a value to rule a line at."""

    title: str
    currency: str
    bars: Sequence[Bar]
    shares: bool = False
    mark: float | None = None

    @property
    def axis_title(self) -> str:
        return with_unit(self.title, self.currency)

    @property
    def reach(self) -> tuple[float, float]:
        """With room for the labels."""
        ends = [0.0, self.mark or 0.0, *(end for bar in self.bars for end in bar.ends)]
        low, high = min(ends), max(ends)
        top = high + 0.25 * (high - low) or 1.0
        return low - 0.3 * (high - low) * (low < 0), min(top, 1.0) if self.shares and not self.mark else top

    def figure(self) -> "go.Figure":
        trace = {
            "type": "bar",
            "orientation": "h",
            "y": list(range(len(self.bars))),
            "x": [bar.value for bar in self.bars],
            "base": [bar.start for bar in self.bars],
            "text": [bar.label for bar in self.bars],
            "textposition": ["outside" if bar.start else "auto" for bar in self.bars],
            "marker": {"color": [bar.colour for bar in self.bars]},
            "textangle": 0,
            "cliponaxis": False,
            "hoverinfo": "skip",
        }
        x = figures.titled(self.title, self.currency, range=self.reach, tickformat=".0%" if self.shares else None)
        rows, height = figures.named_rows([bar.name for bar in self.bars]), figures.rows_height(len(self.bars))
        margin = {"l": 4, "r": 60 if any(bar.start for bar in self.bars) else 24, "t": 8, "b": 4}
        return figures.figure(
            [trace], x, rows, height, margin=margin, shapes=[figures.rule("x", self.mark)] if self.mark else []
        )


def leading(names: Sequence[str], values: Sequence[float], most: int = figures.MOST_ROWS) -> list[tuple[str, float]]:
    """The largest first. What a chart has no room for is summed in its last row."""
    rows = sorted(zip(names, values, strict=True), key=lambda row: -abs(row[1]))
    if len(rows) <= most:
        return rows
    rest = rows[most - 1 :]
    others = Plural("other-rows", "{count} other", "{count} others", count=len(rest))
    return [*rows[: most - 1], (others, sum(x for _, x in rest))]
