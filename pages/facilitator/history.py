"""The loss history: upload it, and see it by risk and over time."""

import streamlit as st

from elicitation.language import sentences, tr, word
from elicitation.losses.quality import assess
from elicitation.reports.escaping import markdown
from elicitation.reports.losses import loss_charts, loss_sentences, loss_tables
from elicitation.study.assumptions import get_assumptions
from elicitation.study.data import histories
from elicitation.study.data.histories import History
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.losses import renaming, restating, upload
from elicitation.ui.losses.window import change_window
from elicitation.ui.widgets import forms

visit = visits.page(Step.HISTORY)
user, study = visit.user, visit.study


def show(stored: History) -> None:
    key, window, currency = (stored.id, stored.window, study.period), stored.window, study.currency
    losses = forms.remembered("history-inside", key, lambda: stored.losses.within(window))
    findings = forms.remembered("history-quality", key, lambda: assess(stored.losses, window, study.period, currency))
    widgets.lead(loss_sentences.overview(losses, window, currency))
    restated = get_assumptions(user, study.id)[0].restatement
    as_recorded = (
        tr("These are the losses as recorded. The fits use them restated, as shown below.") if restated else ""
    )
    st.caption(
        markdown(sentences(loss_sentences.origin(stored, losses), loss_sentences.merges_sentence(stored), as_recorded))
    )
    titles = [
        tr("By risk"),
        tr("Over time"),
        tr("Data quality ({findings})", findings=len(findings)),
        tr("Set aside ({rows:,})", rows=stored.reading["rows"]["set_aside"]),
    ]
    by_cell, over_time, quality, aside = st.tabs(titles, key="history-view", on_change="rerun")
    if by_cell.open:
        with by_cell:
            widgets.chart(loss_charts.by_cell(losses, currency), "by-cell")
            widgets.table(loss_tables.cells_table(losses, currency))
            with st.container(horizontal=True):
                widgets.download(
                    tr("The losses as read"),
                    tr("{study} losses", study=study.name) + ".csv",
                    lambda: loss_tables.losses_table(stored.losses, currency).to_csv(),
                )
                if (postings := stored.losses.postings) is not None:
                    widgets.download(
                        tr("Their postings"),
                        tr("{study} postings", study=study.name) + ".csv",
                        lambda: loss_tables.postings_table(postings, currency).to_csv(),
                    )
    if over_time.open and not losses.span:
        over_time.info(tr("The losses have no dates."))
    elif over_time.open:
        with over_time:
            cell = st.selectbox(
                tr("Risk"), list(losses.cells), None, lambda key: word(key.name), placeholder=tr("All risks")
            )
            shown = losses.of(cell) if cell else losses
            widgets.chart(loss_charts.over_time(shown, window, study.period), "counts")
            widgets.chart(loss_charts.over_time(shown, window, study.period, currency), "totals")
    if quality.open:
        with quality:
            if losses.span:
                widgets.chart(loss_charts.reporting(stored.losses, window, findings), "reporting")
            widgets.chart(loss_charts.sizes(losses, currency, findings), "sizes")
            widgets.warnings((finding.headed for finding in findings), most=8)
            if not findings:
                st.success(tr("No gap, break, partial period, future date, threshold or dominant loss stands out."))
    if aside.open:
        with aside:
            widgets.warnings(stored.reading["warnings"])
            upload.set_aside(histories.get_set_aside(user, study.id, stored.id), currency, "stored")


def prices_and_exposure(stored: History) -> None:
    restatement = get_assumptions(user, study.id)[0].restatement
    if not (restatement or visit.can_edit):
        return
    title = tr("Prices and exposure: the history is restated") if restatement else tr("Prices and exposure")
    with st.expander(title, bool(restatement)), forms.showing_errors():
        if visit.can_edit:
            restating.restate(visit, stored)
        else:
            restating.shown(visit, stored, restatement, "restated")


if stored := histories.get_history(user, study.id):
    show(stored)
    prices_and_exposure(stored)
    if visit.can_edit:
        renaming.rename_or_merge(visit)
        with st.expander(tr("Change the window")):
            change_window(visit, stored)
        with st.expander(
            tr("Upload another file, to extend or replace the history"), key=forms.blank("upload") + "-open"
        ):
            upload.upload(visit, stored)
    visit.link(Step.FIT, tr("Next: fit the laws"))
elif visit.can_edit:
    st.markdown(
        tr("Upload your register of past losses, as it is. You will see what was understood before anything is saved.")
    )
    upload.upload(visit, None)
    visit.link(Step.FIT, tr("No history? Add risks that rest on judgement"))
else:
    st.info(tr("This study has no loss history."))
