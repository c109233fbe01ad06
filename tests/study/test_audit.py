"""The hash chain, what verifying finds, the filters, and erasing a person."""

import datetime as dt
import hashlib
import json

import pytest
from sqlalchemy import text
from typer.testing import CliRunner

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.model_file import parse_model
from elicitation.cli import app
from elicitation.study.access import erasure, links, people
from elicitation.study.audit import trail
from elicitation.study.audit.verification import _result_faults, verify_study
from elicitation.study.results import versions
from elicitation.study.storage.schema import ResultRow
from tests.study.evidence import to_be_signed


@pytest.fixture
def validated(workshop):
    workshop.play()
    workshop.validate()
    return workshop


def verify(location, *more):
    done = CliRunner().invoke(app, ["verify", "--database", location, "--json", *more])
    return done.exit_code, " ".join(json.loads(done.stdout)["faults"])


def test_the_hashs_form_never_changes(workshop):
    first = trail.audit_trail(workshop.owner, workshop.id)[0][-1]
    fields = ["", 1, first.at.isoformat(), 0, "audit-study-started", "", first.changes]
    assert (
        first.digest == hashlib.sha256(json.dumps(fields, sort_keys=True, separators=(",", ":")).encode()).hexdigest()
    )


@pytest.mark.slow
@pytest.mark.tampers
@pytest.mark.parametrize(
    ("sql", "found"),
    [
        ("update audit set reason = 'Because' where number = 5", "entry 5 does not match"),
        ("update audit set actor_id = 2 where actor_id = 1", "does not match"),
        ("delete from audit where number = 4", "entry 4 has been removed"),
        ("delete from audit where id = (select max(id) from audit)", "does not end where it should"),
        ("update audit set id = -id where number = 6", "out of their order"),
        ("update answer set frequency = 5 where id = 1", "Answer 1 differs from the audit trail in frequency"),
        ("update cell set cap = 9 where id = 1", "Risk 1 differs from the audit trail in cap"),
        ("update participant set name = 'Evaluator 2' where id = 4", "name or address of participant 4"),
        ("update identity set name = '', salt = '', erased = true where id = 4", "Identity 4 differs"),
        ("delete from review_pass where id = 2", "Review pass 2 was removed"),
        ("update history set losses = set_aside", "not those that were saved"),
        ("update result set model = replace(model, '0.999', '0.99')", "recomputes as"),
    ],
)
def test_verify_finds_what_was_done_behind_the_apps_back(validated, location, sql, found):
    assert verify(location) == (0, "")
    with validated.owner.database.writing() as session:
        session.execute(text(sql))
    status, faults = verify(location)
    assert (status, found in faults) == (1, True), faults


@pytest.mark.tampers
def test_verify_finds_a_stored_figure_that_its_model_does_not_give(validated):
    with validated.owner.database.writing() as session:
        row = session.get(ResultRow, 1)
        capital = json.loads(json.dumps(row.capital))
        capital["blended"]["total"]["var"] *= 0.9999
        row.capital = capital
    assert "blended VaR of the total" in verify_study(validated.evaluator, validated.id).faults[-1]


def test_a_reports_head_stays_in_the_chain_and_another_is_missed(validated, location):
    links.issue_start_link(validated.owner.database)
    head = verify_study(validated.owner, validated.id).head
    versions.reopen(validated.owner, validated.id, "Again")
    assert verify(location, "--head", head) == (0, "")
    assert verify(location, "--head", head[::-1])[0] == 1


def test_erasing_a_person_leaves_the_chain_and_the_result_whole(workshop):
    owner, person = workshop.owner, people.list_people(workshop.owner, workshop.id)[0]
    profile = people.Profile("Placeholder Zq", "expert", person.profile.ratings, email="Zq@Example.test")
    people.update_person(owner, workshop.id, person.id, person.revision, profile)
    workshop.play()
    workshop.validate()
    before = to_be_signed(owner, workshop.id)
    erasure.erase_person(owner, workshop.id, person.id)
    assert "zq" not in workshop.everything_stored().lower()
    assert (verify_study(owner, workshop.id).faults, to_be_signed(owner, workshop.id)) == ([], before)


def test_the_filters(validated):
    def found(**only):
        return [
            one.action for one in trail.audit_trail(validated.evaluator, validated.id, only=trail.Filter(**only))[0]
        ]

    versions.reopen(validated.owner, validated.id, "A 100% new reason")
    today = dt.datetime.now(dt.UTC).date()
    assert found(actor=validated.experts[1].participant_id) == ["Accepted an estimate", "Proposed an estimate"]
    assert found(words="argument b", action=("audit-answer-accepted",), since=today - dt.timedelta(1), until=today)
    assert found(words="100% NEW", actor=trail.STARTER) == ["Reopened the study"]
    assert found(words="1%w") == found(until=today - dt.timedelta(2)) == []


@pytest.mark.parametrize(("of_total", "faults"), [(5e-6, 0), (1e-4, 1)])
def test_a_tiny_euler_contribution_may_differ_by_what_a_coarser_lattice_gave(of_total, faults):
    cell = '[[cell]]\ncategory = "{0}"\nfrequency = {{ law = "poisson", mean = 5 }}\n'
    cell += 'severity = {{ law = "lognormal", mu = {0}, sigma = 1 }}\n'
    model = 'format = 1\ndependence = { kind = "independent" }\n' + cell.format(3) + cell.format(12)
    capital = compute_capital(parse_model(model)).to_dict()
    capital["historical"]["cells"][0]["allocation"]["euler"] += of_total * capital["historical"]["total"]["es"]
    assert len(_result_faults({"model": model, "capital": capital, "version": 1, "libraries": {}})) == faults
