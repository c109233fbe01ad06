"""An entry's action is a code with values, and the phrases that release 0.1.0 stored are looked up."""

import gzip
import json
import re

import pytest
from sqlalchemy import select, text

from elicitation.language import Message, Phrase, speaking, store, word
from elicitation.reports.audit_tables import audit_table
from elicitation.study import transfer
from elicitation.study.access import people
from elicitation.study.access.work import Role
from elicitation.study.audit import actions, trail
from elicitation.study.audit.recording import WITHHELD
from elicitation.study.audit.verification import verify_study
from elicitation.study.storage.schema import AuditRow, now
from tests.language.pseudo import disguised, pseudo_language
from tests.released.recorded import FOLDER

# Every action that the release's source could store.
PHRASES = (FOLDER / "actions.txt").read_text("utf-8").splitlines()


@pytest.fixture
def released(owner):
    return transfer.import_study(owner, (FOLDER / "mid-round.zip").read_bytes())


def test_each_released_phrase_is_looked_up_and_translated():
    for phrase in PHRASES:
        action = actions.read(phrase)
        said = re.sub(r"\bcell", "risk", phrase)
        assert (action, word(action, pseudo_language())) == (said, disguised(said))
        again = actions.read(actions.stored(action))
        assert (again.code, again.values) == (action.code, action.values)


def test_the_released_database_holds_no_other_phrase():
    dump = gzip.decompress((FOLDER / "studies.sql.gz").read_bytes()).decode()
    stored = re.findall(r"""^INSERT INTO "audit" VALUES\([^']*'[^']*',\w+,'((?:[^']|'')*)'""", dump, re.MULTILINE)
    assert len(stored) == dump.count('INSERT INTO "audit"') > 100
    assert all(isinstance(actions.read(phrase.replace("''", "'")), Message) for phrase in stored)


@pytest.mark.parametrize("stored", ["audit-of-a-later-release", "audit-round-opened {", 'audit-round-opened {"x": 1}'])
def test_an_unknown_action_is_shown_as_it_is_stored(stored):
    assert word(actions.read(stored), pseudo_language()) == stored


def test_the_filter_finds_an_action_in_both_its_forms(owner, released):
    people.add_people(owner, released, [people.Profile("Placeholder newcomer", Role.VIEWER)])
    with speaking(pseudo_language()):
        choices = trail.trail_choices(owner, released)[1]
    (forms,) = [forms for forms, action in choices.items() if action.code == actions.PEOPLE_ADDED.code]
    assert forms == ("Added to the panel", "audit-people-added")
    found = trail.audit_trail(owner, released, only=trail.Filter(action=forms))[0]
    everything = trail.audit_trail(owner, released)[0]
    assert found == [entry for entry in everything if entry.action.code == actions.PEOPLE_ADDED.code]
    assert len(found) > 1
    assert verify_study(owner, released).faults == []


def change_action(owner, old, new):
    with owner.database.writing() as session:
        number = session.scalars(select(AuditRow.number).where(AuditRow.action == old)).one()
        session.execute(text("update audit set action = :new where action = :old"), {"old": old, "new": new})
    return f"Audit entry {number} does not match its hash"


@pytest.mark.tampers
def test_a_changed_value_in_an_action_breaks_the_chain(workshop):
    workshop.open()
    fault = change_action(workshop.owner, 'audit-round-opened {"number": 1}', 'audit-round-opened {"number": 2}')
    assert fault in verify_study(workshop.owner, workshop.id).faults[0]


@pytest.mark.tampers
def test_a_released_phrase_is_hashed_as_it_was_stored(owner, released):
    fault = change_action(owner, "Started the study", "audit-study-started")
    assert fault in verify_study(owner, released).faults[0]


def test_the_table_words_all_but_identifiers_and_stored_values():
    body = {"kind": "sum", "notes": [json.loads(json.dumps(store(Phrase("Row {number}", number=3))))]}
    change = {"table": "review_pass", "id": 4, "before": {"the_cap": None}, "after": {"name": WITHHELD, "body": body}}
    entry = trail.Entry(1, now(), "Someone", actions.CAP_SET, "", [change], "")
    for language, said in ((None, str), (pseudo_language(), disguised)):
        with speaking(language):
            (row,) = audit_table([entry]).rows
        assert row[4:6] == (
            f"Review pass 4: the cap {said('none')}.",
            f"Review pass 4: name {said('(not recorded)')}, body {{'kind': 'sum', 'notes': ['{said('Row')} 3']}}.",
        )
