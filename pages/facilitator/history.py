"""The loss history: upload it, and see it by cell and over time."""

import streamlit as st

from elicitation.losses.quality import assess
from elicitation.reports.escaping import markdown
from elicitation.reports.losses import loss_charts, loss_tables
from elicitation.study.data import histories
from elicitation.study.data.histories import History
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.losses import upload
from elicitation.ui.widgets import forms
from elicitation.units import counted, round_money

visit = visits.page(Step.HISTORY)
user, study = visit.user, visit.study


def show(stored: History) -> None:
    key, window, currency = (stored.id, stored.window, study.period), stored.window, study.currency
    losses = forms.remembered("history-inside", key, lambda: stored.losses.within(window))
    findings = forms.remembered("history-quality", key, lambda: assess(stored.losses, window, study.period, currency))
    widgets.lead(
        f"{counted(len(losses), 'loss', 'losses')} from {window}, in {counted(len(losses.cells), 'cell')}. "
        f"They cost {round_money(losses.total / window.years, currency)} a year on average."
    )
    outside = len(stored.losses) - len(losses)
    left_out = f" {counted(outside, 'loss lies', 'losses lie')} outside the window." if outside else ""
    st.caption(markdown(f"From {stored.file_name}. {loss_tables.account(stored.reading['rows'])}{left_out}"))
    titles = [
        "By cell",
        "Over time",
        f"Data quality ({len(findings)})",
        f"Set aside ({stored.reading['rows']['set_aside']:,})",
    ]
    by_cell, over_time, quality, aside = st.tabs(titles, key="history-view", on_change="rerun")
    if by_cell.open:
        with by_cell:
            widgets.chart(loss_charts.by_cell(losses, currency), "by-cell")
            widgets.table(loss_tables.cells_table(losses, currency))
            widgets.download(
                "The losses as read",
                f"{study.name} losses.csv",
                lambda: loss_tables.losses_table(stored.losses, currency).to_csv(),
            )
    if over_time.open and not losses.span:
        over_time.info("The losses have no dates.")
    elif over_time.open:
        with over_time:
            cell = st.selectbox("Risk", list(losses.cells), None, lambda key: key.name, placeholder="All risks")
            shown = losses.of(cell) if cell else losses
            widgets.chart(loss_charts.over_time(shown, window, study.period), "counts")
            widgets.chart(loss_charts.over_time(shown, window, study.period, currency), "totals")
    if quality.open:
        with quality:
            if losses.span:
                widgets.chart(loss_charts.reporting(stored.losses, window, findings), "reporting")
            widgets.chart(loss_charts.sizes(losses, currency, findings), "sizes")
            widgets.warnings((f"{finding.kind}. {finding.text}" for finding in findings), most=8)
            if not findings:
                st.success("No gap, break, partial period, future date, threshold or dominant loss stands out.")
    if aside.open:
        with aside:
            widgets.warnings(stored.reading["warnings"])
            upload.set_aside(histories.get_set_aside(user, study.id, stored.id), "stored")


def change_window(stored: History) -> None:
    edit = forms.edit("window", study.revision)
    window = upload.window_fields(stored.losses, stored.window, study.period, edit.key("dates"))
    if st.button("Save the window", disabled=window is None) and window:
        with edit.saving("The window is saved."):
            histories.set_window(user, study.id, edit.revision, window)


if stored := histories.get_history(user, study.id):
    show(stored)
    if visit.can_edit:
        with st.expander("Change the window"):
            change_window(stored)
        with st.expander("Upload another file, to extend or replace the history", key=forms.blank("upload") + "-open"):
            upload.upload(visit, stored)
    visit.link(Step.FIT, "Next: fit the laws")
elif visit.can_edit:
    st.markdown(
        "Upload your register of past losses, as it is. You will see what was understood before anything is saved."
    )
    upload.upload(visit, None)
    visit.link(Step.FIT, "No history? Add risks that rest on judgement")
else:
    st.info("This study has no loss history.")
