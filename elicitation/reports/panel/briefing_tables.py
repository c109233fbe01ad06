"""The briefing's risk map as a table."""

from elicitation.language import Phrase
from elicitation.reports.table import Column, Table
from elicitation.study.delphi.briefing import Briefing


def risk_map_table(briefing: Briefing) -> Table:
    rows = [(risk.name, *one) for risk in briefing.risks for one in risk.situations or [(None, None, None)]]
    titles = Phrase("Risk"), Phrase("Hazard"), Phrase("Event"), Phrase("Impact")
    return Table(Phrase("Risk map"), [*map(Column, titles)], rows)
