"""The Delphi rounds. This page may be on a projector, so it names nobody until asked."""

import streamlit as st

from elicitation.panel.activity import activity_level
from elicitation.panel.curves import Ranges
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK
from elicitation.reports.escaping import markdown
from elicitation.reports.panel import panel_charts, panel_tables, range_views
from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.delphi import rounds
from elicitation.study.delphi.calibration import Stage, get_calibration
from elicitation.study.delphi.rounds import Board, Round
from elicitation.study.delphi.tally import Status
from elicitation.study.studies import Step
from elicitation.ui import visits, widgets
from elicitation.ui.visits import Page
from elicitation.ui.widgets import forms
from elicitation.units import counted

ACCOUNTS = ("Interest income", "Interest expense", "Interest-earning assets", "Fee income", "Fee expense")

visit = visits.page(Step.ROUNDS)
user, study = visit.user, visit.study


@st.fragment(run_every=2)
def arrivals(round_: Round) -> None:
    live = rounds.get_board(user, study.id)
    if live.open_round != round_:
        st.rerun()
    statuses = live.statuses
    done, total = statuses[Status.ACCEPTED] + statuses[Status.DECLINED], statuses.total()
    widgets.lead(f"Round {round_.number} is open. {live.experts_done} of {counted(live.experts, 'expert')} finished.")
    st.progress(done / total if total else 0.0, f"{done} of {counted(total, 'answer')} in")
    widgets.table(panel_tables.arrivals_table(live))


def open_round_controls(round_: Round) -> None:
    with st.popover(f"Close round {round_.number}…", type="primary"):
        st.markdown("Closing freezes the round. Only accepted answers count; whoever skipped keeps their last one.")
        if st.button("Close it now", type="primary", key=f"close-{round_.id}"):
            with forms.saving(f"Round {round_.number} is closed."):
                rounds.close_round(user, study.id, round_.id)
    with st.expander("Enter answers for someone in the room"):
        names = {one.id: one.name for one in people.list_people(user, study.id) if one.profile.role is Role.EXPERT}
        expert = st.selectbox("Expert", list(names), None, names.__getitem__)
        if st.button("Take their seat", disabled=expert is None):
            visits.go(study.id, Page.ESTIMATES, seat=expert)


def activity_fields(board: Board) -> dict[str, list[list[forms.Typed]]]:
    """For each line, one typed level, or the five rows of accounts that give it."""
    earlier = next((one.activity for one in reversed(board.rounds) if one.activity), {})
    fields = {}
    for line in rounds.lines_with_history([row.cell for row in board.cells]):
        name = line or "the firm"
        if st.toggle(markdown(f"Work out the activity level of {name} from its accounts"), key=f"accounts-{line}"):
            fields[line] = [forms.three_years(item, f"{item}-{line}", None, study.currency) for item in ACCOUNTS]
        else:
            fields[line] = [
                [forms.number_field(f"Activity level of {name}", f"activity-{line}", earlier.get(line), study.currency)]
            ]
    return fields


def next_round(board: Board, primary: bool) -> None:
    number = len(board.rounds) + 1
    if number == 1 and study.options.calibration and get_calibration(user, study.id).quiz.stage is Stage.DRAFT:
        st.warning("The calibration questions are not open yet. Once a round opens, none can come from the history.")
        visit.link(Page.CALIBRATION, "Go to Calibration")
    with st.expander("Options for this round"):
        was_top_down = bool(board.rounds and board.rounds[-1].activity)
        top_down = st.radio(
            "Experts give the annual loss",
            (False, True),
            int(was_top_down),
            lambda choice: (
                "Top-down: as one percentage of each line's activity" if choice else "Bottom-up: for each risk"
            ),
        )
        fields = activity_fields(board) if top_down else None
        hidden = number == 1 and st.checkbox("Hide the loss history in this round, against anchoring")
    if st.button(f"Open round {number}", type="primary" if primary else "secondary", key=f"open-{number}"):
        with forms.saving(f"Round {number} is open."):
            typed = {line: [[field.value for field in row] for row in rows] for line, rows in (fields or {}).items()}
            activity = {line: rows[0][0] if len(rows) == 1 else activity_level(*rows) for line, rows in typed.items()}
            rounds.open_round(user, study.id, number, not hidden, activity if top_down else None)


def curves(ranges: list[Ranges], key: str, fewest: int = 1) -> None:
    rates, losses = [one.rate for one in ranges if one.rate], [one.loss for one in ranges if one.loss]
    if max(len(rates), len(losses)) >= fewest:
        st.markdown("**The experts' own curves, and their pool**")
        left, right = st.columns(2)
        for place, given, title, currency in (
            (left, rates, f"Events per {study.period}", ""),
            (right, losses, "One loss", study.currency),
        ):
            if len(given) >= fewest:
                with place:
                    widgets.chart(range_views.curves_chart(given, title, currency), f"{key}-{title}")


def feedback(board: Board, last: Round) -> None:
    widgets.table(panel_tables.round_table(board, last.number, study.period, study.currency))
    by_id = {row.cell.id: row for row in board.cells if row.outcomes and row.outcomes[-1].feedback.anonymous}
    if not by_id:
        return
    row = by_id[
        st.selectbox("Convergence of", list(by_id), format_func=lambda i: by_id[i].cell.name, key="rounds-cell")
    ]
    shown = [outcome for outcome in row.outcomes if outcome.feedback.anonymous]
    model = row.cell.model
    observed = model and model.observed
    left, right = st.columns(2)
    with left:
        counts = [(one.round_number, one.feedback.frequency) for one in shown]
        history = model.frequency.mean if model and observed else None
        widgets.chart(panel_charts.convergence(counts, history, f"Events per {study.period}"), "frequency")
    with right:
        losses = [(one.round_number, one.feedback.annual_loss) for one in shown]
        history = observed.mean_annual_loss if observed else None
        widgets.chart(panel_charts.convergence(losses, history, "Mean annual loss", study.currency), "loss")
    curves(row.ranges, "curves", FEWEST_FOR_FEEDBACK)
    if shown[-1].arguments:
        st.markdown(f"**Arguments in round {shown[-1].round_number}**")
        widgets.quotes(shown[-1].arguments)


def summary(board: Board, last: Round) -> None:
    widgets.heading("Summary")
    weighted = "" if study.options.weighting == "equal" else ", weighted by the measured scores,"
    widgets.prose(
        f"The rounds ended with round {last.number}. "
        f"Its medians{weighted} are the panel's judgement.\n{last.conclusion}"
    )
    final = [(row.cell.name, one) for row in board.cells for one in row.outcomes if one.round_number == last.number]
    if dissent := [(name, one.dissent) for name, one in final if one.dissent and one.feedback.anonymous]:
        with st.expander("Arguments of those still outside the middle half"):
            for name, arguments in dissent:
                st.markdown(f"**{markdown(name)}**")
                widgets.quotes(arguments)


def by_name(board: Board) -> None:
    numbered = {one.number: one for one in reversed(board.rounds)}
    named = rounds.named_answers(user, study.id, numbered[st.selectbox("Round", list(numbered), width=160)].id)
    widgets.table(panel_tables.answers_table(named, study.period, study.currency))
    with st.expander("Every simulation reviewed, with its seed"):
        widgets.table(panel_tables.simulations_table(named, study.period, study.currency))
    if ranged := [one for one in named if one.ranges and one.estimate]:
        risk = st.selectbox("Curves of", list(dict.fromkeys(one.cell for one in ranged)))
        curves([one.ranges for one in ranged if one.ranges and one.cell == risk], "named")


board = rounds.get_board(user, study.id)
if not board.cells:
    visit.empty("There is no risk to ask about yet.", Step.HISTORY)
if not board.experts and not board.rounds:
    visit.empty("No expert is assigned to any risk yet.", Step.PANEL)
closed = [one for one in board.rounds if one.closed_at]
last = closed[-1] if closed else None
if board.open_round:
    arrivals(board.open_round)
    if visit.can_edit:
        open_round_controls(board.open_round)
    if last:
        widgets.heading(f"What round {last.number} said")
        feedback(board, last)
elif last is None:
    widgets.lead(
        f"{counted(board.experts, 'expert')} will be asked about {counted(len(board.cells), 'risk')}, "
        "each on their own device."
    )
    if visit.can_edit:
        next_round(board, primary=True)
else:
    agreed = sum(
        one.feedback.consensus for row in board.cells for one in row.outcomes if one.round_number == last.number
    )
    widgets.lead(
        f"After round {last.number}, consensus is suggested on {agreed} of {counted(len(board.cells), 'risk')}."
    )
    feedback(board, last)
    if last.conclusion is not None:
        summary(board, last)
        visit.link(Step.BLEND, "Next: blend and validation")
    if visit.can_edit:
        again, stop = st.columns(2)
        with again.container(border=True, height="stretch"):
            st.markdown("**Ask again.** Two to four rounds are usual.")
            next_round(board, primary=last.conclusion is None and agreed < len(board.cells))
        if last.conclusion is None:
            with stop.container(border=True, height="stretch"):
                st.markdown("**Or stop here.** These medians become the panel's judgement.")
                note = st.text_input("A note for the summary (optional)")
                if st.button("Conclude the rounds", type="primary" if agreed == len(board.cells) else "secondary"):
                    with forms.saving("The rounds are concluded."):
                        rounds.conclude_rounds(user, study.id, last.id, note)
if board.rounds and st.toggle("Show who answered what (not for the projector)"):
    by_name(board)
