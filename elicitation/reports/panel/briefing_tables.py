"""The briefing's risk map as a table."""

from elicitation.reports.table import Column, Table
from elicitation.study.delphi.briefing import Briefing


def risk_map_table(briefing: Briefing) -> Table:
    rows = [(risk.name, *one) for risk in briefing.risks for one in risk.situations or [(None, None, None)]]
    return Table("Risk map", [Column(title) for title in ("Risk", "Hazard", "Event", "Impact")], rows)
