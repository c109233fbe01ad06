"""The one grid for all experts' paper answers. It is a component of our own, to take a paste by names too."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from pathlib import Path

import streamlit as st

from elicitation.language import Phrase, joined, tr, word
from elicitation.reports.escaping import html_text
from elicitation.reports.table import Column, Table, with_unit
from elicitation.study.delphi import boxes, paper
from elicitation.study.delphi.entered import EntryLine, Written
from elicitation.study.delphi.paper import PaperRow
from elicitation.study.studies import Study
from elicitation.ui.visits import Visit

_HERE = Path(__file__).parent
_SCRIPT, _STYLE = ((_HERE / f"paper_grid.{ending}").read_text(encoding="utf-8") for ending in ("js", "css"))
_NAME = re.compile(r"(\d{1,9})/(\d{1,9})/(\d{1,9})/([\w.-]{1,30})")
_EXPERT, _RISK = Phrase("Expert"), Phrase("Risk")
# The session's key for the stamp of the last edit that was kept.
_KEPT = "grid-kept"


def _key(study: Study) -> str:
    return f"paper-grid-{study.id}"


def _name(entry: Written, box: str) -> str:
    return f"{entry.expert_id}/{entry.cell_id}/{entry.round_number}/{box}"


def _titles(columns: Sequence[str], study: Study) -> list[str]:
    return [with_unit(boxes.title(box, study.period), study.currency if boxes.is_money(box) else "") for box in columns]


def as_table(rows: Sequence[PaperRow], columns: Sequence[str], study: Study) -> Table:
    """To fill in with a spreadsheet, and paste back."""
    titles = [Column(title) for title in (_EXPERT, _RISK, *_titles(columns, study))]
    return Table(Phrase("Paper answers"), titles, [(x.expert, x.risk, *map(x.entry.texts.get, columns)) for x in rows])


def keep_typed(visit: Visit) -> None:
    """Store what the browser has sent. Each edit has a stamp, so that none comes back after its row is saved."""
    state, key = st.session_state, _key(visit.study)
    sent, kept = (state.get(key) or {}).get("typed"), state.get(f"{_KEPT}-{key}", 0)
    typed: dict[tuple[int, int, int], dict[str, str]] = defaultdict(dict)
    latest = kept
    for name, edit in sent.items() if isinstance(sent, Mapping) else ():
        match _NAME.fullmatch(name), edit:
            case (found, [str(text), int() | float() as stamp]) if found and stamp > kept:
                typed[int(found[1]), int(found[2]), int(found[3])][found[4]] = text
                latest = max(latest, stamp)
    if typed:
        paper.keep_typed(visit.user, visit.study.id, typed)
        state[f"{_KEPT}-{key}"] = latest


def _html(rows: Sequence[PaperRow], columns: Sequence[str], titles: Sequence[str]) -> str:
    def cell(row: PaperRow, box: str, title: str) -> str:
        label, kinds = joined([row.expert, row.risk, title]), (box, "" if box in row.asked else "unasked")
        return (
            f'<td><input name="{_name(row.entry, box)}" class="{" ".join(kinds)}" aria-label="{html_text(label)}" '
            'autocomplete="off" size="1"></td>'
        )

    head = "".join(f'<th scope="col">{html_text(title)}</th>' for title in (_EXPERT, _RISK, *titles))
    body = "".join(
        f'<tr class="{"first" * (i > 0 and rows[i - 1].expert != row.expert)}">'
        f'<th scope="row" dir="auto">{html_text(row.expert)}<small class="state"></small></th>'
        f'<th scope="row" dir="auto" class="risk">{html_text(row.risk)}</th>'
        f"{''.join(cell(row, box, title) for box, title in zip(columns, titles, strict=True))}</tr>"
        for i, row in enumerate(rows)
    )
    name, empty, undo = map(html_text, (tr("Paper answers"), tr("Empty the grid"), tr("Undo")))
    return (
        f'<div class="table"><table aria-label="{name}"><thead><tr>{head}</tr></thead>'
        f"<tbody>{body}</tbody></table></div>"
        f'<p class="tools"><button type="button" class="empty">{empty}</button>'
        f'<button type="button" class="undo" hidden>{undo}</button><span role="status"></span></p>'
    )


def _words() -> dict[str, str]:
    return {
        "expert": word(_EXPERT),
        "pasted": tr("Rows pasted: {count}.", count="{0}"),
        "emptied": tr("The grid is empty."),
        "tooLarge": tr("Nothing was pasted: it would run off the grid. Start in the box where its first cell belongs."),
        "unknownRow": tr(
            'Nothing was pasted: no single row has "{expert}" and "{risk}". Spell them as here.',
            expert="{0}",
            risk="{1}",
        ),
        "twice": tr('Nothing was pasted: it has "{expert}" and "{risk}" twice. Remove one.', expert="{0}", risk="{1}"),
        "unknownColumn": tr('Nothing was pasted: no column is called "{title}". Spell it as here.', title="{0}"),
    }


def draw(
    visit: Visit, rows: Sequence[PaperRow], columns: Sequence[str], lines: Sequence[EntryLine], saves: str
) -> None:
    """`lines` is the preview of what the rows hold. `saves` changes whenever they are saved."""
    study, key = visit.study, _key(visit.study)
    titles = _titles(columns, study)
    html = _html(rows, columns, titles)
    data = {
        "html": html,
        "shape": hashlib.sha256(html.encode()).hexdigest(),
        "storage": f"{key}-{study.created_at.isoformat()}",
        "rows": [{"expert": word(row.expert), "risk": word(row.risk)} for row in rows],
        "columns": [{"title": word(title)} for title in titles],
        "texts": {_name(row.entry, box): text for row in rows for box, text in row.entry.texts.items()},
        "states": [tr("Answered") if row.answered else "" for row in rows],
        "blamed": [_name(line.entry, box) for line in lines if line.entry and line.left_out for box in line.blamed],
        "kept": st.session_state.get(f"{_KEPT}-{key}", 0),
        "saves": saves,
        "words": _words(),
    }
    component = st.components.v2.component("paper_grid", js=_SCRIPT, css=_STYLE, isolate_styles=False)
    component(key=key, data=data, on_typed_change=lambda: None)
