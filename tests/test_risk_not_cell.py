"""Users read "risk". Only the code, a model file's keys and a spreadsheet have cells."""

import re

from elicitation.language.extraction import said_in, source_files
from elicitation.reports.audit_tables import audit_table
from elicitation.study.audit import trail

# The messages that speak of a spreadsheet's cells, by their codes or, without one, their words.
OF_A_SPREADSHEET = {
    "File and cells",
    "Nothing was pasted: it would run off the grid. Start in the box where its first cell belongs.",
    "event-ids-blank",
    "lighten-table",
    "losses-uncategorised",
    "sheet-reaches-too-far",
    "sheet-too-full",
    "table-too-large",
    "workbook-too-large",
    "The file is damaged or truncated, or is no workbook, "
    "or its sheets have stray cells too far out for this old format.",
}
# They name a [[cell]] table by its place in the file, or a what-if's key.
OF_A_MODEL_FILE = {"cell-in-file", "what-if-on-no-risk", "what-if-risk-unknown"}


def says_cell(text):
    return bool(re.search(r"(?i)\bcells?\b", re.sub(r"\{\w+[^{}]*\}|\[\[cell\]\]", "", text)))


def test_no_message_calls_a_risk_a_cell():
    messages = [said for path in source_files() for said in said_in(path)]
    found = {said.code or said.forms[0] for said in messages if any(map(says_cell, said.forms))}
    assert found == OF_A_SPREADSHEET | OF_A_MODEL_FILE


def test_nor_does_the_audit_trail(workshop):
    workshop.play()
    entries = trail.audit_trail(workshop.owner, workshop.id)[0]
    said = " ".join(text for row in audit_table(entries).texts() for text in row)
    assert ("Risk 1: category" in said, "risk id 1" in said, says_cell(said)) == (True, True, False)
