"""The recorded losses in figures and plots. Each part is worked out only when it is unfolded."""

from collections.abc import Sequence

import streamlit as st

from elicitation.capital.analysis.diversification import Covariances
from elicitation.fitting.cell_fit import CellFit
from elicitation.fitting.description import FEWEST_YEARS, Description, observed_covariance
from elicitation.language import tr, word
from elicitation.reports.capital import diversification_views
from elicitation.reports.fitting import description_views
from elicitation.study.data import histories
from elicitation.ui import widgets
from elicitation.ui.visits import Visit


def of_all_risks(visit: Visit, fits: Sequence[CellFit]) -> None:
    folder = st.expander(tr("Descriptive statistics and box plots"), key="described", on_change="rerun")
    if not folder.open:
        return
    study = visit.study
    with folder:
        titles = [tr("Box plots"), tr("Sizes and counts"), tr("Covariances")]
        boxes, statistics, together = st.tabs(titles, key="described-view", on_change="rerun")
    if boxes.open:
        with boxes:
            widgets.chart(description_views.box_chart(fits, study.currency), "boxes")
            st.caption(word(description_views.BOX_MEANING))
    if statistics.open:
        with statistics:
            described = list(map(Description.of, fits))
            widgets.titled_tables(description_views.statistics_tables(described, study.period, study.currency))
    if together.open:
        with together:
            _covariances(visit, fits)


def _covariances(visit: Visit, fits: Sequence[CellFit]) -> None:
    stored = histories.get_history(visit.user, visit.study.id)
    if (observed := observed_covariance(fits, stored.window if stored else None)) is None:
        st.info(tr("Covariances need dated losses over {years} whole calendar years.", years=FEWEST_YEARS))
        return
    years, matrix = observed
    found, note = Covariances.of([fit.key for fit in fits], matrix), diversification_views.observed_note(years)
    widgets.titled_tables(diversification_views.covariance_tables(found, visit.study.currency, note))


def of_one_risk(fit: CellFit, currency: str) -> None:
    folder = st.expander(tr("Hill plot, and quantiles by year"), key="hill", on_change="rerun")
    if not folder.open:
        return
    described = Description.of(fit)
    with folder:
        if described.hill:
            widgets.chart(description_views.hill_chart(described), "hill-plot")
            st.caption(word(description_views.HILL_MEANING))
        else:
            st.info(word(description_views.NO_HILL))
        if described.years:
            widgets.chart(description_views.years_chart(described, currency), "year-quantiles")
            widgets.table(description_views.years_table(described, currency))
        else:
            st.info(word(description_views.NO_YEARS))
