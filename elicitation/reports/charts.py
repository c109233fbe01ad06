"""Upright, paired and bubble charts as plain values, which a page, a slide and a PDF each draw in their own way."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from elicitation.language import about, word
from elicitation.reports import figures
from elicitation.reports.bars import Bars
from elicitation.reports.escaping import chart_label
from elicitation.reports.scale import Scale

if TYPE_CHECKING:
    import plotly.graph_objects as go

_SHORT_NAME = 14
_LARGEST_BUBBLE = 44
_UPON, _BESIDE = "middle center", "middle left"  # untranslated: Plotly's names for places


class Upright(NamedTuple):
    """One column. With a `start` it is a step from there, and its value has a sign."""

    name: str
    value: float
    colour: str
    start: float | None = None

    @property
    def ends(self) -> tuple[float, float]:
        start = self.start or 0.0
        return min(start, start + self.value), max(start, start + self.value)


# A name, an amount and a colour.
_Step = tuple[str, float, str]


def waterfall(first: _Step, steps: Sequence[_Step], last: _Step) -> list[Upright]:
    """Two whole columns, and between them the steps that lead from the one to the other."""
    columns, reached = [Upright(*first)], first[1]
    for name, change, colour in steps:
        columns.append(Upright(name, change, colour, reached))
        reached += change
    return [*columns, Upright(*last)]


class Level(NamedTuple):
    """A line across all the columns."""

    name: str
    value: float
    colour: str


@dataclass(frozen=True)
class Uprights:
    title: str
    currency: str
    columns: Sequence[Upright]
    levels: Sequence[Level] = ()

    @property
    def scale(self) -> Scale:
        """Steps get the fourth digit, so that they are seen to add up."""
        values = [*(one.value for one in self.columns), *(one.value for one in self.levels)]
        return Scale.of([*values, *(1e-3 * one.value for one in self.columns if one.start is not None)])

    @property
    def top(self) -> float:
        """With room for the labels."""
        return 1.14 * max(*(one.ends[1] for one in self.columns), *(one.value for one in self.levels), 1e-9)

    def label(self, column: Upright) -> str:
        return self.scale.label(column.value, signed=column.start is not None)

    def _under_a_level(self, column: Upright) -> bool:
        """Whether a level's line would run through its label, and the column has room for that."""
        room = 0.08 * self.top
        return column.value > room and any(0 <= one.value - column.value < room for one in self.levels)

    def level_name(self, level: Level) -> str:
        return about(level.name, self.scale.label(level.value))

    def figure(self) -> "go.Figure":
        """Long names would not fit side by side on a phone, so those columns lie down."""
        scale, places = self.scale, list(range(len(self.columns)))
        names = [word(one.name) for one in self.columns]
        lying = max(map(len, names)) > _SHORT_NAME
        along, across = ("y", "x") if lying else ("x", "y")
        bars = {
            "type": "bar",
            "orientation": "h" if lying else "v",
            along: places,
            across: [scale.down(one.ends[1] - one.ends[0]) for one in self.columns],
            "base": [scale.down(one.ends[0]) for one in self.columns],
            "text": [self.label(one) for one in self.columns],
            "textposition": ["inside" if self._under_a_level(one) else "outside" for one in self.columns],
            "marker": {"color": [one.colour for one in self.columns]},
            "cliponaxis": False,
            "hoverinfo": "skip",
        }
        levels = [
            figures.line((), (), one.colour, chart_label(self.level_name(one), 60), hoverinfo="skip")
            | {along: [-0.5, len(names) - 0.5], across: [scale.down(one.value)] * 2}
            | {"line": {"color": one.colour, "width": 2, "dash": "dash"}}
            for one in self.levels
        ]
        amounts = figures.titled(self.title, scale.unit(self.currency), range=[0, scale.down(self.top)])
        upright = {"tickvals": places, "ticktext": [chart_label(name, 7, whole_words=True) for name in names]}
        x, y = (amounts, figures.named_rows(names)) if lying else (upright, amounts)
        margin = {"l": 4, "r": 30 if lying else 12, "t": 8, "b": 4}
        return figures.figure(
            [bars | {"showlegend": False}, *levels], x, y, 400, showlegend=bool(levels), margin=margin
        )


class Side(NamedTuple):
    """One of the two bars in each row of `Pairs`."""

    name: str
    colour: str
    values: Sequence[float]


@dataclass(frozen=True)
class Pairs:
    """Two bars for each name. `opposed` ones share a row, and go either way from 0, as a tornado's do."""

    title: str
    currency: str
    names: Sequence[str]
    sides: tuple[Side, Side]
    opposed: bool = False

    @property
    def scale(self) -> Scale:
        return Scale.of(value for side in self.sides for value in side.values)

    @property
    def reach(self) -> tuple[float, float]:
        """With room for the labels."""
        values = [0.0, *(value for side in self.sides for value in side.values)]
        room = 0.18 * (max(values) - min(values)) or 1.0
        return min(values) - room * (min(values) < 0), max(values) + room

    def figure(self) -> "go.Figure":
        scale = self.scale
        traces = [
            {
                "type": "bar",
                "orientation": "h",
                "name": side.name,
                "y": list(range(len(self.names))),
                "x": [scale.down(value) for value in side.values],
                "text": [scale.label(value, self.opposed) for value in side.values],
                "textposition": "outside",
                "marker": {"color": side.colour},
                "cliponaxis": False,
                "hoverinfo": "skip",
            }
            for side in self.sides
        ]
        low, high = map(scale.down, self.reach)
        # On a phone a label is a quarter as wide as the chart.
        x = figures.titled(self.title, scale.unit(self.currency), range=[low + min(low, 0) / 2, 1.2 * high])
        mode, height = "overlay" if self.opposed else "group", 110 + 60 * len(self.names)
        return figures.figure(traces, x, figures.named_rows(self.names), height, barmode=mode, bargap=0.3)


class Bubble(NamedTuple):
    """`tag` is what is written on it, if anything. Its area is in proportion to its `weight`."""

    name: str
    tag: str
    x: float
    y: float
    weight: float
    colour: str


@dataclass(frozen=True)
class Bubbles:
    """On two log axes."""

    x_title: str
    y_title: str
    bubbles: Sequence[Bubble]

    def decades(self, axis: str) -> tuple[int, int]:
        """The powers of ten between which the axis runs, with room for a bubble at either end."""
        logs = [math.log10(getattr(one, axis)) for one in self.bubbles]
        return math.floor(min(logs) - 0.15), math.ceil(max(logs) + 0.15)

    def crowded(self, bubble: Bubble) -> bool:
        """Whether its tag would lie on that of one before it, and so goes beside it."""
        (left, right), (bottom, top) = self.decades("x"), self.decades("y")
        return any(
            abs(math.log10(bubble.x / one.x)) < 0.03 * (right - left)
            and abs(math.log10(bubble.y / one.y)) < 0.04 * (top - bottom)
            for one in self.bubbles[: self.bubbles.index(bubble)]
            if one.tag
        )

    def diameter(self, bubble: Bubble) -> float:
        """In points."""
        return max(_LARGEST_BUBBLE * math.sqrt(bubble.weight / max(one.weight for one in self.bubbles)), 5)

    def figure(self) -> "go.Figure":
        shown = sorted(self.bubbles, key=lambda one: bool(one.tag))
        marker = {
            "color": [one.colour for one in shown],
            "size": [1.2 * self.diameter(one) for one in shown],
            "opacity": 0.55,
        }
        trace = figures.line((one.x for one in shown), (one.y for one in shown), figures.NEUTRAL, marker=marker) | {
            "mode": "markers+text",
            "text": [one.tag for one in shown],
            "textposition": [_BESIDE if one.tag and self.crowded(one) else _UPON for one in shown],
            "textfont": {"weight": "bold"},
            "hovertext": [chart_label(one.name, 40) for one in shown],
            "hoverinfo": "text",
        }
        x, y = (
            figures.titled(title, type="log", dtick=1, range=self.decades(axis), showgrid=True, minexponent=2)
            for title, axis in ((self.x_title, "x"), (self.y_title, "y"))
        )
        return figures.figure([trace], x, y, 420)


Chart = Bars | Uprights | Pairs | Bubbles
