"""Answers that come without the app: on paper, typed or pasted into one grid, and on Excel sheets."""

import hashlib
from collections.abc import Callable, Sequence

import streamlit as st

from elicitation.language import Phrase, tr, tr_plural
from elicitation.reports.escaping import markdown
from elicitation.reports.pack.paper_form import forms_pdf
from elicitation.reports.panel import entered_views
from elicitation.reports.panel.answer_sheet import answer_sheet, zipped_sheets
from elicitation.reports.workbook import to_workbook
from elicitation.study.delphi import entered, paper
from elicitation.study.delphi.blanks import NO_OPEN_ROUND, Blank, hand_out
from elicitation.study.delphi.entered import Consent, EntryLine
from elicitation.study.delphi.returned import take_sheets
from elicitation.study.delphi.sheet_files import read_sheet_files
from elicitation.study.delphi.tally import Medium
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.panel import paper_grid
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms, readers

# More rows than this would make the grid slow, so it then shows some experts at a time.
MOST_ROWS = 400

visit = visits.page(
    Page.PAPER,
    Phrase(
        "For experts who answer without the app. Their answers are checked as the form checks them, and recorded as "
        "entered for the expert and as not reviewed by simulation."
    ),
)
user, study = visit.user, visit.study


def mark(*values: object) -> str:
    return hashlib.sha256(repr(values).encode()).hexdigest()[:12]


def blanks(*experts: int) -> list[Blank]:
    return hand_out(user, study.id, experts)[0]


def consent(name: str, lines: Sequence[EntryLine]) -> Consent:
    """A tick is for the answers that were listed beside it, and goes when they change."""
    far, own = [one for one in lines if one.needs.far], [one for one in lines if one.needs.replace]
    meant = tr_plural("The far-off answer is meant", "The {count:,} far-off answers are meant", count=len(far))
    replace = tr_plural(
        "Replace the answer given in the app", "Replace the {count:,} answers given in the app", count=len(own)
    )
    return Consent(
        bool(far) and st.checkbox(meant, key=f"{name}-far-{mark([(x.entry, x.before) for x in far])}"),
        bool(own) and st.checkbox(replace, key=f"{name}-own-{mark([(x.entry, x.before) for x in own])}"),
    )


def review(name: str, lines: list[EntryLine], run: Callable[[Consent, bool], list[EntryLine]]) -> None:
    """Show what would change, and offer to save just that. `run` takes the consent, and whether to change nothing."""
    if not lines:
        return
    tables = st.container()
    if (agreed := consent(name, lines)) != Consent():
        lines = run(agreed, True)
    with tables:
        widgets.lead(entered_views.summary(lines, saved=False))
        for view in (entered_views.changes_table, entered_views.left_out_table):
            if (table := view(lines, study.period, study.currency)).rows:
                st.markdown(f"**{markdown(table.title)}**")
                widgets.table(table)
    count = sum(line.changes for line in lines)
    label = tr_plural("Save {count:,} answer", "Save {count:,} answers", count=count)
    if count and st.button(label, type="primary", key=f"{name}-save-{mark([(x.entry, x.effect) for x in lines])}"):
        with forms.showing_errors():
            saved = run(agreed, False)
            if name == Medium.PAPER or not any(line.left_out for line in saved):
                forms.clear(name)
            with forms.saving(entered_views.summary(saved, saved=True)):
                pass


def on_sheets(experts: dict[int, str]) -> None:
    widgets.heading(tr("Excel sheets"))
    st.markdown(tr("Send each expert their own sheet, and drop the filled ones here. You see what would change first."))
    stem = tr("sheets round {number}", number=study.open_round)
    with st.container(horizontal=True):
        widgets.download(tr("All sheets (zip)"), f"{stem}.zip", lambda: zipped_sheets(blanks()))
        with st.popover(tr("One expert's sheet")):
            chosen = st.selectbox(tr("Expert"), list(experts), format_func=experts.__getitem__)
            stem = tr("round {number} {expert}", number=study.open_round, expert=experts[chosen])
            widgets.download(tr("Download the sheet"), f"{stem}.xlsx", lambda: answer_sheet(blanks(chosen)[0]))
    uploads = st.file_uploader(tr("Filled sheets"), accept_multiple_files=True, key=forms.blank(Medium.SHEET))
    if not uploads:
        return
    with forms.showing_errors():
        with st.spinner(tr("Reading the sheets")):
            files = forms.remembered(
                "sheets-read",
                tuple(one.file_id for one in uploads),
                lambda: read_sheet_files([(one.name, one.getvalue()) for one in uploads]),
            )
        first = take_sheets(user, study.id, files, Consent(), dry=True)
        widgets.warnings(first.warnings)
        review(Medium.SHEET, first.lines, lambda agreed, dry: take_sheets(user, study.id, files, agreed, dry).lines)


def on_paper(whole: paper.PaperGrid) -> None:
    widgets.heading(tr("Paper"))
    st.markdown(
        tr(
            "Print the forms, then type the answers here or paste them from Excel. Give the events and one of the "
            'three costs, or write "Keep", "As in history", "Pass" or "Withdraw" instead. '
            "What you type is kept until it is saved."
        )
    )
    rows, experts = whole.rows, whole.experts
    with st.container(horizontal=True):
        stem = tr("forms round {number}", number=study.open_round)
        widgets.download(tr("Forms to print (PDF)"), f"{stem}.pdf", lambda: forms_pdf(blanks()))
        about = tr("Fill it in, copy all of it, and paste it anywhere in the grid.")
        widgets.download(
            tr("This grid in Excel"),
            tr("grid round {number}", number=study.open_round) + ".xlsx",
            lambda: to_workbook([paper_grid.as_table(rows, whole.columns, study)], about),
        )
    if len(rows) > MOST_ROWS:
        some = st.multiselect(tr("Experts in the grid"), list(experts), list(experts)[:1], experts.__getitem__)
        rows = [row for row in rows if row.entry.expert_id in some]
    entries = [row.entry for row in rows if row.entry.written]

    def run(agreed: Consent, dry: bool) -> list[EntryLine]:
        if dry:
            return entered.preview(user, study.id, entries, agreed)
        return entered.enter(user, study.id, entries, Medium.PAPER, agreed)

    lines = run(Consent(), True) if entries else []
    paper_grid.draw(visit, rows, whole.columns, lines, forms.blank(Medium.PAPER))
    readers.say(Phrase("Other experts and the board read an argument without its author's name."))
    review(Medium.PAPER, lines, run)


if not study.open_round:
    visit.empty(NO_OPEN_ROUND, Step.ROUNDS)
with st.container(), forms.showing_errors():
    paper_grid.keep_typed(visit)
found = paper.get_grid(user, study.id)
with st.container():
    widgets.warnings(found.warnings)
if not found.rows:
    visit.empty(tr("No expert has a risk to answer now."), Step.ROUNDS)
with st.container():
    on_sheets(found.experts)
with st.container():
    on_paper(found)
visit.link(Step.ROUNDS, tr("Go to {page}", page=Step.ROUNDS))
