"""The first screen: the worked example, a new study, or one already started."""

import streamlit as st

from elicitation.capital.model.cells import LEVEL
from elicitation.errors import InputError
from elicitation.losses.amounts import parse_typed, typed_form
from elicitation.reports.escaping import markdown
from elicitation.study import studies, transfer, worked_example
from elicitation.study.access import links
from elicitation.study.results import next_year
from elicitation.study.studies import Step, Study
from elicitation.ui import visits, widgets
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.units import Period, counted

visit = visits.current()
user = visit.user


def settings_fields(key: str, study: Study | None) -> tuple[str, str, Period, str]:
    name = st.text_input(
        "Name", study.name if study else "", key=f"{key}-name", placeholder="Operational risk, next year"
    )
    first, second, third = st.columns(3)
    currency = first.text_input("Currency", study.currency if study else "EUR", key=f"{key}-currency")
    periods = list(Period)
    period = second.selectbox(
        "Count events per",
        periods,
        periods.index(study.period) if study else 0,
        key=f"{key}-period",
        help="Experts give frequencies over this period. Capital is always for a year.",
    )
    level = third.text_input(
        "Level (%)",
        typed_form(round(100 * (study.level if study else LEVEL), 8)),
        key=f"{key}-level",
        help="At 99.9%, capital covers all but one year in a thousand.",
    )
    return name, currency, period, level


def read_level(text: str) -> float:
    level = parse_typed(text.replace("%", "").replace(",", "."), "The level")
    if not 50 <= level <= 99.999:
        raise InputError("Give the level as a percentage between 50 and 99.999, such as 99.9.")
    return round(level / 100, 10)


def start() -> None:
    left, right = st.columns([2, 3])
    with left.container(border=True, height="stretch"):
        widgets.heading("See how it works")
        st.markdown("A finished study of a retail bank, with synthetic losses and a placeholder panel.")
        if st.button("Open the worked example", type="primary", width="stretch"):
            with st.spinner("Preparing the example…"):
                visits.go(worked_example.open_example(user), Step.CAPITAL)
        if st.button("Step into an expert's seat", width="stretch"):
            with st.spinner("Preparing a practice round…"):
                study_id, expert_id = worked_example.open_practice(user)
            visits.go(study_id, Page.ESTIMATES, seat=expert_id)
    with right.form(forms.blank("study"), height="stretch"):
        widgets.heading("Start a study")
        name, currency, period, level = settings_fields(forms.blank("study"), None)
        if st.form_submit_button("Start the study", type="primary"):
            with forms.showing_errors():
                visits.go(studies.create_study(user, name, currency, period, read_level(level)), Step.HISTORY)


def settings(study: Study) -> None:
    edit = forms.edit("settings", study.revision)
    with st.form(edit.key("form"), border=False):
        name, currency, period, level = settings_fields(edit.key("study"), study)
        if st.form_submit_button("Save the settings"):
            with edit.saving("The settings are saved."):
                studies.update_study(user, study.id, edit.revision, name, currency, period, read_level(level))


def move(listed: list[Study]) -> None:
    if names := {study.id: study.name for study in listed}:
        chosen = st.selectbox("Study to export", list(names), format_func=names.__getitem__)
        widgets.download("Export it", f"{names[chosen]}.zip", lambda: transfer.export_study(user, chosen))
        st.caption("The file holds everything but the links, including who answered what. Keep it from the experts.")
    if user.runs_all_studies and (uploaded := st.file_uploader("Study file to import")):
        name = st.text_input("Another name for it, if its own is taken")
        if st.button("Import it", type="primary"):
            with forms.showing_errors():
                with st.spinner("Importing…"):
                    study = studies.get_study(user, transfer.import_study(user, uploaded.getvalue(), name))
                st.session_state[forms.NEWS] = "The study is imported. Its people need new links."
                visits.go(study.id, study.next_step)


st.title("Elicitation", anchor=False)
widgets.lead("From past losses and your experts' judgement to operational-risk capital.")
forms.show_news()
if user.runs_all_studies:
    start()
if listed := studies.list_studies(user):
    widgets.heading("Your studies")
for study in listed:
    with st.container(border=True, horizontal=True, vertical_alignment="center"):
        about = f"{study.standing} · {study.currency} · started {study.created_at:%Y-%m-%d}"
        st.markdown(f"**{markdown(study.name)}**  \n:gray[{markdown(about)}]", width="stretch")
        if st.button("Open", key=f"open-{study.id}"):
            visits.go(study.id, study.next_step)
if visit.current and visit.can_edit:
    with st.expander(markdown(f"Settings of {visit.study.name}")):
        settings(visit.study)
if user.runs_all_studies and (validated := {study.id: study.name for study in listed if study.frozen}):
    with st.expander("Start next year's study"):
        st.markdown(
            "The losses, risks, panel and settings carry over. Add the new losses, and see how the forecasts did."
        )
        source = st.selectbox("From", list(validated), format_func=validated.__getitem__)
        new_name = st.text_input("Name of the new study")
        if st.button("Start it"):
            with forms.showing_errors():
                visits.go(next_year.start_next_year(user, source, new_name), Step.HISTORY)
with st.expander("Move a study: export and import"):
    move(listed)
if user.runs_all_studies and (others := links.other_start_links(user)):
    with st.expander("Start-up links"):
        st.markdown(
            f"Each start prints a facilitator's link. Besides yours, {counted(others, 'link works', 'links work')}."
        )
        if st.button("Revoke all but mine"):
            with forms.saving("Only your link works now."):
                links.revoke_other_start_links(user)
