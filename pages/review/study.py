"""A study's home: what to do next, and who is being waited for."""

import streamlit as st

from elicitation.language import Phrase, tr
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import agenda_words
from elicitation.study.agenda import Agenda, Task, get_agenda
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.capital.signing import show_objections
from elicitation.ui.visits import Page, PanelTab, Place

# Each task's button, and where it leads.
WAYS: dict[Task, tuple[str, Place, PanelTab | None]] = {
    Task.UPLOAD: (Phrase("Upload the losses"), Step.HISTORY, None),
    Task.CONFIRM_FITS: (Phrase("Look at the fits"), Step.FIT, None),
    Task.DECIDE_RISKS: (Phrase("Look at the fits"), Step.FIT, None),
    Task.ADD_EXPERTS: (Phrase("Name the panel"), Step.PANEL, PanelTab.PEOPLE),
    Task.ADD_EVALUATOR: (Phrase("Add an evaluator"), Step.PANEL, PanelTab.PEOPLE),
    Task.RATE: (Phrase("Rate the experts"), Step.PANEL, PanelTab.PEOPLE),
    Task.GET_WEIGHTS: (Phrase("Go to the weights"), Step.PANEL, PanelTab.WEIGHTS),
    Task.INVITE: (Phrase("Make their links"), Step.PANEL, PanelTab.INVITATIONS),
    Task.BRIEF: (Phrase("Go to the briefing"), Step.BRIEFING, None),
    Task.OPEN_ROUND: (Phrase("Go to the rounds"), Step.ROUNDS, None),
    Task.RUN_SITTING: (Phrase("Go to the room"), Page.ROOM, None),
    Task.AWAIT_ANSWERS: (Phrase("Go to the rounds"), Step.ROUNDS, None),
    Task.CLOSE_ROUND: (Phrase("Go to the rounds"), Step.ROUNDS, None),
    Task.CONCLUDE: (Phrase("Go to the rounds"), Step.ROUNDS, None),
    Task.REPLY: (Phrase("Go to the questions"), Page.MESSAGES, None),
    Task.ANSWER_OBJECTION: (Phrase("Go to the result"), Step.BLEND, None),
    Task.MEND: (Phrase("Go to the result"), Step.BLEND, None),
    Task.GET_SIGNATURE: (Phrase("Go to the result"), Step.BLEND, None),
    Task.PRESENT: (Phrase("See the capital"), Step.CAPITAL, None),
}

visit = visits.page(Page.STUDY_HOME)
user, study = visit.user, visit.study


@st.fragment(run_every=5)
def follow(shown: Agenda) -> None:
    if get_agenda(user, study.id) != shown:
        st.rerun()


def next_task(agenda: Agenda) -> None:
    first = agenda.tasks[0]
    widgets.heading(tr("Next"))
    widgets.lead(agenda_words.task_sentence(first, agenda, study))
    widgets.prose(agenda.hindrance)
    show_objections(agenda.objections)
    visit.button(*WAYS[first], primary=True)
    if study.frozen:
        visit.link(Page.PRESENTATION, tr("Present it, and hand it out"))


def own_task(agenda: Agenda) -> None:
    """An evaluator's."""
    widgets.lead(agenda_words.evaluator_sentence(agenda, study))
    show_objections(agenda.objections)
    if agenda.weights:
        visit.button(*WAYS[Task.GET_WEIGHTS], primary=True)
    elif agenda.is_ready or study.frozen:
        visit.button(*WAYS[agenda.tasks[0]], primary=agenda.is_ready)


def waited_for(agenda: Agenda) -> None:
    widgets.heading(tr("Waiting for"))
    if agenda.is_late:
        widgets.prose(tr("These experts are late: the deadline was {deadline}.", deadline=agenda.deadline))
    elif agenda.deadline:
        widgets.prose(tr("The deadline is {deadline}.", deadline=agenda.deadline))
    if (table := agenda_words.waiting_table(agenda, study)).rows:
        widgets.table(table)
    else:
        widgets.prose(tr("Nobody."))
    if any(not one.person.has_link for one in agenda.experts) and not study.in_sitting:
        visit.button(*WAYS[Task.INVITE])
    if agenda.experts and not study.in_sitting:
        visit.link(Page.MESSAGES, tr("Set a deadline, invite and remind"))
    if agenda.experts:
        visit.link(Page.PAPER, tr("Take answers on paper or in Excel"))


agenda = get_agenda(user, study.id)
with st.container(border=True):
    (next_task if visit.facilitates else own_task)(agenda)
if visit.can_edit:
    visit.warn_of_weights(with_button=False)
    for task in agenda.tasks[1:]:
        with st.container(border=True, horizontal=True, vertical_alignment="center"):
            st.markdown(markdown(agenda_words.task_sentence(task, agenda, study)), width="stretch")
            visit.button(*WAYS[task], key=task.name)
    waited_for(agenda)
follow(agenda)
