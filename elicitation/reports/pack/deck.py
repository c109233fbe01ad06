"""The story as PowerPoint slides, with an appendix and the speaker's notes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from pptx.util import Inches

from elicitation.language import Phrase, Plural, sentences, tr, word
from elicitation.reports.capital.finding_views import heading
from elicitation.reports.capital.version_tables import standing
from elicitation.reports.escaping import terminal
from elicitation.reports.figures import EXPERTS, WARNING
from elicitation.reports.pack.native_charts import add_chart
from elicitation.reports.pack.shortening import gist, shortened
from elicitation.reports.pack.slide_tables import SlideTable
from elicitation.reports.pack.slides import NAVY, Box, Paragraph, Slides, fitting_size, lines_needed
from elicitation.reports.pack.story.caveats import caveats
from elicitation.reports.pack.story.outline import story
from elicitation.reports.pack.story.screens import DECISION, Passage, Screen, Tile
from elicitation.reports.scale import in_round_figures
from elicitation.reports.table import Column, Table
from elicitation.study.results.dossier import Showing

_TABLE_POINTS, _APPENDIX_ROWS = 12, 28
_ALARM = "#B54A00"


class _Deck:
    def __init__(self, showing: Showing, template: bytes | None) -> None:
        self.slides, self.showing = Slides(template), showing
        self.accent, self.gap = NAVY if self.slides.plain else None, self.inches(0.15)

    def inches(self, inches: float) -> int:
        return int(Inches(inches) * self.slides.scale)

    def slide(self, title: str, note: str, points: float = 16) -> tuple[Any, Box]:
        slides, version = self.slides, self.showing.result.version
        slide, room = slides.add(title)
        mark = tr("Version {number}, validated", number=version.number) if version else tr("DRAFT: not validated")
        footer = f"{len(slides.file.slides)} · {mark} · {shortened(self.showing.study.name)}"
        line = self.inches(0.32)
        foot = room._replace(top=room.top + room.height - line // 2, height=line)
        slides.text(slide, foot, footer, 11, None if version else WARNING)
        room = room._replace(height=room.height - line // 2)
        if note:
            lines = min(lines_needed(word(note), room.width, points * slides.scale), 3)
            above, room = room.under(self.inches(0.12 + points / 60 * lines), self.gap // 2)
            slides.text(slide, above, note, points)
        return slide, room

    def cover(self) -> None:
        result = self.showing.result
        slide, room = self.slides.add(self.showing.study.name, cover=True)
        about = [
            Paragraph(tr("Operational-risk capital.")),
            Paragraph(standing(result), 0.8, ink=None if result.version else WARNING, before=0.4),
        ]
        self.slides.paragraphs(slide, room._replace(height=self.inches(1.3)), about, 22)

    def screen(self, screen: Screen) -> None:
        slide, room = self.slide(screen.headline, screen.note)
        if screen.tiles:
            above, room = room.under(self.inches(1.0), self.gap // 2)
            for box, tile in zip(above.across([1] * len(screen.tiles), self.gap), screen.tiles, strict=True):
                self._tile(slide, box, tile)
        if screen.decision:
            lines = [line for line in screen.decision.splitlines() if line.strip()]
            room, below = room.under(room.height - self.inches(0.55 + 0.2 * min(max(len(lines), 2), 5)), self.gap // 2)
            asked = [Paragraph(DECISION, 0.8, True, self.accent), *map(Paragraph, lines)]
            self.slides.paragraphs(slide, below, asked, 16, edge=NAVY)
        if screen.quotes:
            room, below = room.under(room.height - self.inches(1.25), self.gap // 2)
            for box, quote in zip(below.across([1] * len(screen.quotes), self.gap), screen.quotes, strict=True):
                said = [Paragraph(tr("“{words}”", words=quote.text)), Paragraph(quote.title, 0.8, ink=self.accent)]
                self.slides.paragraphs(slide, box, said, 15, edge=EXPERTS)
        self._body(slide, room, screen)
        self.slides.say(slide, [screen.headline, *screen.say])

    def _body(self, slide: Any, room: Box, screen: Screen) -> None:
        boxes = iter(room.across(screen.shares, self.gap))
        if screen.chart:
            add_chart(slide, next(boxes), screen.chart, self.slides.scale)
        if screen.table:
            box = next(boxes)
            SlideTable.fitted(screen.table, box, (14 if screen.chart else 16) * self.slides.scale).draw(slide, box)
        stacks = [(list(self._passages(together)), next(boxes)) for together in screen.stacks]
        points = min((fitting_size(*stack, 16 * self.slides.scale) for stack in stacks), default=0)
        for paragraphs, box in stacks:
            self.slides.paragraphs(slide, box, paragraphs, points / self.slides.scale)

    def _tile(self, slide: Any, box: Box, tile: Tile) -> None:
        ink = _ALARM if tile.alarming else self.accent
        lines = [Paragraph(tile.title, 0.55), Paragraph(tile.value, 1, True, ink), Paragraph(tile.detail, 0.55)]
        self.slides.paragraphs(slide, box, lines, 22, edge=ink or NAVY)

    def _passages(self, passages: Sequence[Passage]) -> Iterator[Paragraph]:
        for passage in passages:
            yield Paragraph(passage.heading, 1.1, True, self.accent, 0.9)
            for point in passage.points:
                if point.title:
                    yield Paragraph(point.title, 1, True, _ALARM if point.alarming else None, 0.45)
                yield Paragraph(point.text, before=0 if point.title else 0.45)

    def appendix(self, table: Table) -> None:
        """Over as many slides as it needs."""
        table = in_round_figures(_cut(table), self.showing.result.capital.model.currency)
        title, first = Phrase("Appendix: {title}", title=table.title), 1
        while first <= len(table.rows):
            slide, room = self.slide(title if first == 1 else tr("{title}, continued", title=title), table.note, 12)
            laid = SlideTable.of(table, room.width, _TABLE_POINTS * min(self.slides.scale, room.width / Inches(12)))
            rows = laid.rows_from(first, room.height)
            laid.draw(slide, room, rows)
            first = rows.stop


def _cut(table: Table) -> Table:
    """A long table keeps the rows with the largest amounts, and its total."""
    body, foot = (table.rows[:-1], table.rows[-1:]) if table.total else (table.rows, [])
    if len(body) <= _APPENDIX_ROWS:
        return table
    money = [place for place, column in enumerate(table.columns) if column.kind == "money"]
    sizes = [max((abs(row[j]) for j in money if isinstance(row[j], int | float)), default=0) for row in body]
    kept = sorted(range(len(body)), key=lambda i: -sizes[i])[:_APPENDIX_ROWS]
    cut = Plural(
        "rows-on-slides",
        "The main {most} of {count:,} row are shown; the workbook has all.",
        "The main {most} of {count:,} rows are shown; the workbook has all.",
        count=len(body),
        most=_APPENDIX_ROWS,
    )
    return replace(table, rows=[*(body[i] for i in kept), *foot], note=sentences(cut, table.note))


def _doubts(showing: Showing) -> Table:
    """What each finding and warning says is wrong, and not what a facilitator should do about it."""
    findings = showing.result.capital.findings
    rows: list[tuple[str | None, ...]] = [(heading(one), gist(one.text), one.answer or None) for one in findings]
    rows += [(Phrase("Warning"), one, None) for one in caveats(showing)]
    columns = [Column(Phrase("Finding")), Column(Phrase("What was found")), Column(Phrase("Our answer"))]
    kept = 3 if any(one.answer for one in findings) else 2
    return Table(Phrase("Findings and warnings"), columns[:kept], [row[:kept] for row in rows])


def deck(showing: Showing, template: bytes | None = None) -> bytes:
    """The story as a PowerPoint file: a slide for each screen, and then an appendix of tables.

    `template` is the firm's own file, whose masters and layouts are kept and whose slides are not.
    """
    made, screens = _Deck(showing, template), [topic.screen for topic in story(showing)]
    made.cover()
    for screen in screens:
        made.screen(screen)
    for table in (_doubts(showing), *(table for screen in screens for table in screen.appendix)):
        made.appendix(table)
    about = made.slides.file.core_properties
    about.title, about.comments = terminal(showing.study.name), ""
    about.last_modified_by = "Elicitation"  # untranslated: the program's name
    return made.slides.to_bytes()
