"""The PDFs: the validator's report, the experts' briefing and the invitation cards.

Typst gets the content as JSON, never as markup, so users' text stays text.
"""

import json
import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import segno

from elicitation.reports.bars import Bars
from elicitation.reports.capital.version_tables import standing
from elicitation.reports.escaping import in_order, terminal
from elicitation.reports.pack.chapters import Chapter, Part, Plots, chapters
from elicitation.reports.pack.story import shortened
from elicitation.reports.panel.briefing_tables import risk_map_table
from elicitation.reports.table import Table
from elicitation.study.delphi.briefing import TITLES, Briefing
from elicitation.study.results.dossier import Dossier
from elicitation.study.studies import Study
from elicitation.units import round_money

_TEMPLATE = Path(__file__).with_name("document.typ")
_MOST_ROWS = 300


def _breakable(text: str) -> str:
    """A very long word would run out of its column."""
    return re.sub(r"[^\s\u0600-\u06ff]{25,}", lambda word: "\u200b".join(word[0]), in_order(terminal(text)))


def _table(table: Table) -> dict[str, Any]:
    texts = table.texts()
    cut = len(texts) > _MOST_ROWS + 250
    note = (
        f"{table.note} The first {_MOST_ROWS} of {len(texts):,} rows are shown; the workbook has all."
        if cut
        else table.note
    )
    texts = texts[:_MOST_ROWS] if cut else texts
    # Figures take the width that they need, and texts share the rest by their length.
    longest = [max(len(row[j]) for row in texts) for j in range(len(table.columns))]
    columns = [
        {
            "title": column.title,
            "figure": column.kind != "text",
            "share": math.sqrt(min(length, 500 if j else 60)) if column.kind == "text" and length > 12 else 0,
        }
        for j, (column, length) in enumerate(zip(table.columns, longest, strict=True))
    ]
    rows = [[_breakable(text) for text in row] for row in texts]
    return {
        "kind": "table",
        "title": table.title,
        "columns": columns,
        "rows": rows,
        "total": table.total and not cut,
        "note": note.strip(),
    }


def _bars(chart: Bars) -> dict[str, Any]:
    low, high = chart.reach

    def at(value: float) -> float:
        return (value - low) / (high - low)

    bars = [
        {
            "name": _breakable(shortened(bar.name)),
            "ends": [at(end) for end in bar.ends],
            "label": bar.label,
            "colour": bar.colour,
        }
        for bar in chart.bars
    ]
    return {"kind": "bars", "title": chart.axis_title, "bars": bars, "mark": chart.mark and at(chart.mark)}


def _plots(plots: Plots) -> dict[str, Any]:
    drawn = []
    for name, observed, fitted in plots.points:
        pairs = [(math.log(x), math.log(y)) for x, y in zip(observed, fitted, strict=True) if 0 < y < math.inf]
        low, high = min(map(min, pairs)), max(map(max, pairs))
        points = [[round((value - low) / (high - low or 1), 3) for value in pair] for pair in pairs]
        drawn.append(
            {
                "name": _breakable(shortened(name, 60)),
                "points": points,
                "ends": [round_money(math.exp(x)) for x in (low, high)],
            }
        )
    return {"kind": "plots", "plots": drawn}


def _part(part: Part) -> dict[str, Any]:
    if isinstance(part, str):
        return {"kind": "text", "text": _breakable(part)}
    return _table(part) if isinstance(part, Table) else _bars(part) if isinstance(part, Bars) else _plots(part)


def _compile(title: str, study: Study, content: Sequence[Chapter] = (), **more: Any) -> bytes:
    import typst

    listed = [{"title": one.title, "parts": [_part(part) for part in one.parts]} for one in content]
    document = {
        "title": title,
        "study": _breakable(study.name),
        "short": shortened(terminal(study.name), 80),
        "chapters": listed,
    }
    usual = {"standing": "", "draft": False, "formal": False, "cards": []}
    return typst.compile(_TEMPLATE.read_bytes(), sys_inputs={"document": json.dumps(document | usual | more)})


def report_pdf(dossier: Dossier) -> bytes:
    result = dossier.showing.result
    marks = {"standing": _breakable(standing(result)), "draft": result.version is None, "formal": True}
    return _compile(
        "Operational-risk capital: report for validation", dossier.showing.study, chapters(dossier), **marks
    )


def briefing_pdf(study: Study, briefing: Briefing) -> bytes:
    content = []
    for key, title in TITLES.items():
        parts: list[Part] = [line for line in briefing.texts[key].splitlines() if line.strip()]
        parts += [risk_map_table(briefing)] if key == "risks" and briefing.risks else []
        content += [Chapter(title, parts)] if parts else []
    return _compile("Briefing for the experts", study, content)


def cards_pdf(study: Study, cards: Sequence[tuple[str, str, str]]) -> bytes:
    """A card to cut out for each name, role and link."""
    listed = [
        {
            "name": _breakable(shortened(name, 60)),
            "role": role,
            "link": _breakable(link),
            "code": segno.make(link).svg_inline(border=2).replace("<svg", '<svg xmlns="http://www.w3.org/2000/svg"', 1),
        }
        for name, role, link in cards
    ]
    return _compile("Invitations", study, cards=listed)
