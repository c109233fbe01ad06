"""One message to a board: a screen of the presentation, a slide of the deck, and a part of the PDF."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from elicitation.language import Phrase
from elicitation.reports.charts import Chart
from elicitation.reports.table import Table

# As many rows of a chart as can be read from the back of a room.
ROWS = 7
DECISION = Phrase("The decision asked")


class Tile(NamedTuple):
    """One figure of the summary."""

    title: str
    value: str
    detail: str = ""
    alarming: bool = False


class Point(NamedTuple):
    title: str
    text: str
    alarming: bool = False


class Passage(NamedTuple):
    """Points under a heading."""

    heading: str
    points: Sequence[Point]


@dataclass(frozen=True)
class Screen:
    """The chart, the table and the passages stand side by side, with the tiles above and the quotes or decision below.

    `say` is what the speaker might add. `details` are its tables with every digit, and `appendix` those that a deck
    adds, in round figures.
    """

    headline: str
    note: str = ""
    chart: Chart | None = None
    table: Table | None = None
    passages: Sequence[Passage] = ()
    tiles: Sequence[Tile] = ()
    quotes: Sequence[Point] = ()
    decision: str = ""
    say: Sequence[str] = ()
    details: Sequence[Table] = ()
    appendix: Sequence[Table] = ()

    @property
    def stacks(self) -> list[Sequence[Passage]]:
        """The passages that share a column: all of them beside a chart or a table, and otherwise each alone."""
        if self.chart or self.table:
            return [self.passages] if self.passages else []
        return [[one] for one in self.passages]

    @property
    def shares(self) -> list[int]:
        """The widths of the chart, the table and the stacks."""
        if self.chart or self.table:
            return [3] * bool(self.chart) + [2] * (bool(self.table) + len(self.stacks))
        return [150 + sum(len(point.title) + len(point.text) for point in one.points) for one in self.passages]


@dataclass(frozen=True, eq=False)
class Topic:
    """A screen that is not made until it is shown. `key` names it in any language."""

    key: str
    title: str
    make: Callable[[], Screen]

    @cached_property
    def screen(self) -> Screen:
        return self.make()
