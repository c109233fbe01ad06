"""A result's findings, as a sentence and as a table."""

from collections.abc import Sequence

from elicitation.capital.analysis.finding import Finding
from elicitation.language import Message, Phrase, Plural, sentences
from elicitation.reports.table import Column, Table


def findings_sentence(findings: Sequence[Finding]) -> str:
    """How many grave findings there are, and whether they are answered. It is empty if there is none."""
    standing, answered = sum(one.blocks for one in findings), sum(one.grave and not one.blocks for one in findings)
    return sentences(
        Plural(
            "grave-findings-open",
            "{count:,} grave finding has no answer.",
            "{count:,} grave findings have no answer.",
            count=standing,
        )
        if standing
        else None,
        Plural(
            "grave-findings-answered",
            "{count:,} grave finding is answered in writing.",
            "{count:,} grave findings are answered in writing.",
            count=answered,
        )
        if answered
        else None,
    )


def heading(finding: Finding) -> str:
    return Phrase("Grave. {title}", title=finding.code.label) if finding.grave else finding.code.label


def findings_table(findings: Sequence[Finding]) -> Table:
    columns = [Column(Phrase("Finding")), Column(Phrase("What was found"))]
    table = Table(Phrase("Findings"), columns, [(heading(one), one.text) for one in findings], key="findings")
    if not any(one.answer for one in findings):
        return table
    rows = [(*row, one.answer or None) for row, one in zip(table.rows, findings, strict=True)]
    return Table(table.title, [*columns, Column(Message("finding-answer", "Answer"))], rows, key=table.key)
