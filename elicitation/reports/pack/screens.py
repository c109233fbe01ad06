"""One message to management: a screen of the presentation, a slide of the deck, and a paragraph of the PDF."""

from collections.abc import Sequence
from dataclasses import dataclass

from elicitation.reports.bars import Bars
from elicitation.reports.table import Table

# As many bars as can be read from the back of a room.
ROWS = 8


@dataclass(frozen=True)
class Screen:
    """`key` names it in any language. `appendix` is the title of the slide that holds its table.

    `quotes` are what experts said, and `points` what the result says of itself, each under a title.
    """

    key: str
    topic: str
    headline: str
    note: str = ""
    chart: Bars | None = None
    table: Table | None = None
    appendix: str = ""
    quotes: Sequence[tuple[str, str]] = ()
    points: Sequence[tuple[str, str]] = ()
