"""What `elicitation capital` prints."""

from dataclasses import replace

from elicitation.capital.analysis.allocation import Grouping
from elicitation.capital.analysis.result import CapitalResult
from elicitation.capital.analysis.run import CapitalRun
from elicitation.language import Phrase
from elicitation.reports.capital import (
    capital_tables,
    correlation_views,
    decision_views,
    diversification_views,
    panel_views,
    regulatory_views,
    sensitivity_views,
    what_if_tables,
)
from elicitation.reports.capital.capital_sentences import headline
from elicitation.reports.capital.finding_views import findings_table
from elicitation.reports.capital.interval_views import interval_table
from elicitation.reports.losses.restating_views import restated_table
from elicitation.reports.table import Table

_FILE_LACKS = Phrase(
    "A model file holds no written answers, and this one names no losses. The study's pack has all its findings, "
    "with their answers."
)
_NO_ANSWERS = Phrase("No risk has expert.answers, so there is no capital by answer.")


def _decisions(result: CapitalResult) -> list[Table | str]:
    appraisal = result.appraisal
    tables = (decision_views.controls_table(appraisal), decision_views.stresses_table(appraisal))
    cover: list[Table | str] = (
        [decision_views.cover_sentence(appraisal), decision_views.covers_table(appraisal)] if appraisal.places else []
    )
    return [*cover, *(table for table in tables if table.rows)]


def run_report(run: CapitalRun) -> list[Table | str]:
    """The headline, the findings, then a table for each thing that was computed.

    An allocation by category or by line is left out where it would repeat the total or the cells.
    """
    result, model = run.result, run.result.model

    def shown(table: Table, grouping: Grouping = "cells") -> Table:
        return capital_tables.with_observed(table, model, grouping) if run.observed else table

    parts: list[Table | str] = [headline(result)]
    parts += (
        [replace(findings_table(result.findings), note=_FILE_LACKS if model.records is None else "")]
        if result.findings
        else []
    )
    parts.append(shown(capital_tables.capital_table(result)))
    parts += [shown(interval_table(result)), *filter(None, [result.too_wide])] if result.final.interval else []
    if (records := model.records) and records.restatement:
        years = records.restatement.years(records.losses, records.window)
        parts.append(restated_table(years, records.restatement, model.currency))
    parts += [
        shown(capital_tables.allocation_table(result, grouping), grouping)
        for grouping in capital_tables.GROUPINGS
        if grouping == "cells" or 1 < len(result.final.allocations(grouping)) < len(model.cells)
    ]
    if model.has_tail:
        parts.append(panel_views.tail_table(model))
    if run.by_answer is not None:
        parts.append(panel_views.dissent_table(run.by_answer, model) if run.by_answer else _NO_ANSWERS)
    if run.bridge:
        parts.append(capital_tables.bridge_table(run.bridge, model))
    if run.curve:
        parts.append(what_if_tables.curve_table(run.curve, result))
    if run.dependence_curve:
        parts.append(diversification_views.curve_table(run.dependence_curve, model.currency))
    if run.covariances:
        parts += diversification_views.covariance_tables(
            run.covariances, model.currency, diversification_views.model_note(model)
        )
    if run.exceedance:
        parts += [capital_tables.exceedance_table(result), capital_tables.expected_loss_table(result)]
    if run.check:
        parts.append(what_if_tables.cross_check_table(run.check, result))
    if run.appetite:
        parts.append(capital_tables.appetite_table(run.appetite, model))
    if run.reverse_stresses is not None:
        parts.append(sensitivity_views.reverse_table(run.reverse_stresses, model))
    if run.swings is not None:
        parts.append(sensitivity_views.tornado_table(run.swings, result) if run.swings else sensitivity_views.NO_SWINGS)
    if run.correlations and run.correlations.moved:
        parts.append(correlation_views.changes_table(run.correlations, model))
    parts += _decisions(result)
    if approaches := model.approaches:
        parts.append(regulatory_views.regulatory_table(approaches, result))
        if losses := approaches["basel_iii"].losses:
            parts.append(regulatory_views.years_table(losses, model.currency))
    return parts
