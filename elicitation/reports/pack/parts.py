"""What a report is made of: chapters of sentences, tables and charts."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from elicitation.losses.flags import without_flags
from elicitation.reports.charts import Chart
from elicitation.reports.pack.story.screens import Point
from elicitation.reports.table import Column, Table


class Axis(NamedTuple):
    """`shares` says that its values are fractions."""

    title: str
    low: float
    high: float
    log: bool = True
    shares: bool = False


class PlotLine(NamedTuple):
    """A line with no name is a dashed one, to read the others against."""

    name: str
    x: Sequence[float]
    y: Sequence[float]
    colour: str
    dotted: bool = False


class Plot(NamedTuple):
    """With no `y`, the curves are densities with a peak of 1."""

    x: Axis
    y: Axis | None
    curves: Sequence[PlotLine]


@dataclass(frozen=True)
class Plots:
    """Two side by side under one title, or one that is `wide`."""

    title: str
    plots: Sequence[Plot]
    wide: bool = False


@dataclass(frozen=True)
class Subheading:
    text: str
    minor: bool = False


Part = str | Subheading | Point | Table | Chart | Plots


@dataclass(frozen=True)
class Chapter:
    """A table that has the chapter's own `key` stands under the chapter's heading, and needs no title."""

    key: str
    title: str
    parts: Sequence[Part]


def list_table(key: str, title: str, header: str, texts: Iterable[str]) -> Table:
    """Warnings as a table of one column, each of them once and worded as on the pages."""
    return Table(title, [Column(header)], [(text,) for text in dict.fromkeys(map(without_flags, texts))], key=key)


def filled(parts: Iterable[Part | None]) -> list[Part]:
    """The parts that have something to show."""
    return [part for part in parts if part and not (isinstance(part, Table) and not part.rows)]
