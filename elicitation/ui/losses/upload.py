"""Uploading a loss file: what was understood, the questions left open, and what saving would change."""

import datetime as dt
from collections.abc import Callable

import pandas as pd
import streamlit as st

from elicitation.errors import Doubt, InputError
from elicitation.losses.loss_table import Losses
from elicitation.losses.quality import assess, without_partial_ends
from elicitation.losses.reader import LossFile, read_losses
from elicitation.losses.register import choose_table
from elicitation.losses.sheets import Sheet, read_sheets
from elicitation.losses.update import MODES, Mode, update_history
from elicitation.losses.window import Window, choose_window
from elicitation.reports.escaping import markdown
from elicitation.reports.losses import loss_tables
from elicitation.reports.workbook import to_workbook
from elicitation.study.data import histories
from elicitation.study.data.histories import History
from elicitation.ui import widgets
from elicitation.ui.losses.read_options import Choices
from elicitation.ui.visits import Visit
from elicitation.ui.widgets import forms
from elicitation.units import Period, counted, money, number

_KEPT = [f"upload-{stage}" for stage in ("sheets", "headers", "read", "labelled", "view", "update", "quality")]


def upload(visit: Visit, stored: History | None) -> None:
    uploaded = st.file_uploader("Loss file: CSV, text, Excel or OpenDocument", key=forms.blank("upload"))
    if uploaded is None:
        for name in _KEPT:
            st.session_state.pop(name, None)
        st.caption("One row for each loss, with its amount and, ideally, its date and risk category.")
        template = [loss_tables.template_table()]
        widgets.download("Template", "losses template.xlsx", lambda: to_workbook(template, "One row for each loss."))
        return
    choices = Choices(uploaded.file_id, visit.study.currency)
    with forms.showing_errors():
        file = read_upload(uploaded.getvalue, choices, stored)
        if file:
            _confirm(visit, uploaded.name, file, choices, stored)


def read_upload(content: Callable[[], bytes], choices: Choices, stored: History | None) -> LossFile | None:
    """Each stage is kept, so that a click redoes only what its choice bears on."""
    status = st.empty()

    def stage(text: str) -> None:
        done = {"Opening": 0.1, "Finding": 0.4, "Reading": 0.6}.get(text.split()[0], 0.85)
        status.progress(done, f"{text}…")

    def opened() -> list[Sheet]:
        stage("Opening the file")
        return read_sheets(content(), choices.options.encoding)

    sheets: list[Sheet] = []
    headers: list[str] = []
    file = None
    try:
        sheets = forms.remembered("upload-sheets", (choices.file_id, choices.options.encoding), opened)
        where = (choices.file_id, choices.options.encoding, choices.options.sheet)
        headers = forms.remembered("upload-headers", where, lambda: choose_table(sheets, choices.options).names)
        choices.carry_over(stored, headers)
        bare = choices.options.model_copy(update={"categories": {}, "business_lines": {}, "merge": {}})
        read = forms.remembered("upload-read", (choices.file_id, repr(bare)), lambda: read_losses(sheets, bare, stage))
        file = forms.remembered("upload-labelled", choices.state, lambda: read.relabelled(choices.options))
    except Doubt as doubt:
        choices.ask(doubt)
    except InputError as error:
        if not sheets and choices.options.encoding is None:
            raise
        st.error(markdown(str(error)))
    finally:
        status.empty()
    if file:
        widgets.heading("What was understood")
    choices.columns(headers, file)
    choices.formats(sheets, file)
    if file:
        choices.labels(read.losses, file.losses)
    return file


def _confirm(visit: Visit, name: str, file: LossFile, choices: Choices, stored: History | None) -> None:
    study, losses = visit.study, file.losses
    during = f", from {Window(*losses.span)}" if losses.span else ", with no dates"
    widgets.lead(f"{counted(len(losses), 'loss', 'losses')} that total {money(losses.total, study.currency)}{during}.")
    st.caption(markdown(f"{loss_tables.understood(file)} {loss_tables.account(file.rows)}"))
    widgets.warnings(file.warnings)
    cells, first, aside = st.tabs(["By cell", "First rows", f"Set aside ({len(file.set_aside):,})"])
    with cells:
        widgets.table(
            forms.remembered("upload-view", choices.state, lambda: loss_tables.cells_table(losses, study.currency))
        )
    with first:
        widgets.table(loss_tables.losses_table(losses, study.currency, most=10))
    with aside:
        set_aside(file.set_aside, "upload")
    mode: Mode = "replace"
    if stored:
        widgets.heading("What changes")
        mode = st.radio(
            "What should this file do?", list(MODES), format_func=MODES.__getitem__, key=choices.key("mode")
        )
        update = forms.remembered(
            "upload-update", (choices.state, mode, stored.id), lambda: update_history(stored.losses, file.losses, mode)
        )
        widgets.prose(
            f"{update.added:,} new, {update.restated:,} restated, {update.unchanged:,} already there and counted once, "
            f"{update.removed:,} removed. Validated results keep the history that they used."
        )
        widgets.warnings(update.warnings)
        widgets.table(loss_tables.update_table(update, study.currency))
        losses = update.losses
    widgets.heading("Observation window")
    default = choose_window(losses.span, study.period)
    if stored and default and mode != "replace":
        default = Window(stored.window.start, max(stored.window.end, default.end))
    window = window_fields(losses, default, study.period, choices.key(f"window-{default}"))
    if window:
        findings = forms.remembered(
            "upload-quality",
            (choices.state, mode, window),
            lambda: assess(losses, window, study.period, study.currency),
        )
        widgets.warnings(f"{finding.kind}. {finding.text}" for finding in findings if finding.during)
    edit = forms.edit("history", stored.id if stored else 0)
    if st.button("Save this history", type="primary", disabled=window is None, key=choices.key("save")) and window:
        with edit.saving("The loss history is saved."), st.spinner("Saving…"):
            histories.save_history(
                visit.user, study.id, name, file, choices.options, window, mode, edit.revision or None
            )
            forms.clear("upload")


def set_aside(rows: pd.DataFrame, key: str) -> None:
    if rows.empty:
        st.markdown("No row was set aside.")
        return
    widgets.table(loss_tables.set_aside_table(rows.head(100)))
    with st.container(key=f"set-aside-{key}"):
        widgets.download(
            f"All {counted(len(rows), 'row')} set aside",
            "set aside.csv",
            lambda: loss_tables.set_aside_table(rows).to_csv(),
        )


def window_fields(losses: Losses, default: Window | None, period: Period, key: str) -> Window | None:
    """The time in which losses were being recorded. None while it is incomplete."""
    ends = {"From": default and default.start, "To": default and default.end}
    for label, value in ends.items():
        st.session_state.setdefault(f"{key}-{label}", value)
    start, end = (
        column.date_input(
            label, None, dt.date(1900, 1, 1), dt.date(2200, 1, 1), key=f"{key}-{label}", format="YYYY-MM-DD"
        )
        for column, label in zip(st.columns(2), ends, strict=True)
    )
    if start is None or end is None:
        st.info("Say from when to when these losses were recorded. The frequencies follow from it.")
        return None
    with forms.showing_errors():
        window = Window(start, end)
        inside = int(window.holds(losses.dates).sum()) if losses.span else len(losses)
        st.caption(
            f"{number(window.periods(period))} {period}s, holding {inside:,} of the {len(losses):,} losses. "
            "Periods with no loss count too."
        )
        if whole := without_partial_ends(losses, window, period):
            values = {f"{key}-From": whole.start, f"{key}-To": whole.end}
            st.button(
                f"Use whole {period}s only: {whole}",
                on_click=lambda: st.session_state.update(values),
                key=f"{key}-trim",
                type="primary",
            )
        return window
    return None
