"""A result as viewers may see it. With two answers on a risk, the panel's figure gives either expert the other's."""

import datetime as dt
import re
from dataclasses import replace

from sqlalchemy import func, select

from elicitation.capital.analysis.finding import Concern, Finding
from elicitation.capital.analysis.result import CapitalResult
from elicitation.language import Message, Plural, about
from elicitation.panel.delphi import FEWEST_FOR_FEEDBACK
from elicitation.study.access.work import Work
from elicitation.study.audit import actions
from elicitation.study.audit.recording import last_entry
from elicitation.study.audit.rewinding import as_validated, validation_entry
from elicitation.study.delphi.tally import Status
from elicitation.study.storage.schema import AnswerRow, AuditRow, CellRow, ResultRow, RoundRow
from elicitation.taxonomy import CellKey, short_names

# Sought in a warning's English, which is all that release 0.1.0 stored.
_QUOTES_THE_PANEL = re.compile(r"\b(panel|experts|weights)\b")
_RENAMING = actions.forms(actions.RISK_RENAMED, actions.ANSWERS_CARRIED_OVER)


def _thin_as_signed(work: Work, validated_at: dt.datetime | None) -> set[CellKey]:
    """By the keys that the version has, whatever its risks have been called since."""
    for result in work.rows(ResultRow, ResultRow.validated_at == validated_at) if validated_at else ():
        if last_entry(work.session, work.study.id, AuditRow.action.in_(_RENAMING))[0] > validation_entry(work, result):
            with as_validated(work, result) as earlier:
                return _thinly_answered(earlier, validated_at)
    return _thinly_answered(work, validated_at)


def _thinly_answered(work: Work, until: dt.datetime | None) -> set[CellKey]:
    closed = work.rows(RoundRow, RoundRow.closed_at <= until if until else RoundRow.closed_at.is_not(None))
    if not closed:
        return set()
    counted = select(AnswerRow.cell_id).filter_by(round_id=closed[-1].id, status=Status.ACCEPTED.value)
    thin = counted.group_by(AnswerRow.cell_id).having(func.count() < FEWEST_FOR_FEEDBACK)
    return {row.key for row in work.rows(CellRow, CellRow.id.in_(thin))}


def _without_rarity(finding: Finding, names: dict[str, str]) -> Finding:
    if finding.code is not Concern.HIDDEN_SCENARIO or finding.cell not in names:
        return finding
    text = Message("hidden-scenario-withheld", "it is too rare to add anything that counts.")
    return replace(finding, text=about(names[finding.cell], text))


def withheld(work: Work, result: CapitalResult, validated_at: dt.datetime | None) -> CapitalResult:
    """The same figures, without what the panel said on the risks that fewer than three experts answered."""
    cells, few = result.model.cells, _thin_as_signed(work, validated_at)
    thin = frozenset(cell.key for cell in cells if cell.judgement and cell.key in few)
    return without_quotes(replace(result, model=replace(result.model, withheld=thin))) if thin else result


def without_quotes(result: CapitalResult) -> CapitalResult:
    """Without the warnings that quote the panel on its model's withheld cells."""
    cells, thin = result.model.cells, result.model.withheld
    if not thin:
        return result
    pairs = zip(cells, short_names(cell.key for cell in cells), strict=True)
    names = {cell.key.name: short for cell, short in pairs if cell.key in thin}
    findings = tuple(_without_rarity(one, names) for one in result.findings)
    of_findings, starts = {one.text for one in result.findings}, (*names, *names.values())
    kept = [
        warning
        for warning in result.warnings
        if warning not in of_findings and not (warning.startswith(starts) and _QUOTES_THE_PANEL.search(warning))
    ]
    said = Plural(
        "panel-withheld",
        "Fewer than three experts answered on {count:,} risk. They count in the capital, and their figures are not "
        "shown, since that would give their answers away. An average year's loss is rounded.",
        "Fewer than three experts answered on each of {count:,} risks. They count in the capital, and their figures "
        "are not shown, since that would give their answers away. An average year's loss is rounded.",
        count=len(thin),
    )
    warnings = (*(one.text for one in findings), said, *kept)
    return replace(result, warnings=warnings, findings=findings)
