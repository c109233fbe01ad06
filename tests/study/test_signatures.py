"""What was signed stays signed: its figures, its evidence, and who signed it and how."""

import io
import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest
from pypdf import PdfReader
from sqlalchemy import text
from typer.testing import CliRunner

from elicitation.capital.model.appetite import Appetite
from elicitation.cli import app
from elicitation.errors import Conflict, InputError
from elicitation.reports.capital import move_views, version_tables
from elicitation.reports.pack.packs import PackKind, make_pack
from elicitation.reports.pack.story.outline import story
from elicitation.study import studies, transfer
from elicitation.study.access import erasure, identities, links, people
from elicitation.study.access.signatures import Way
from elicitation.study.access.work import Role
from elicitation.study.audit import trail
from elicitation.study.audit.verification import verify_study
from elicitation.study.delphi import calibration, rounds
from elicitation.study.results import blending, dossier, management, moves, versions
from elicitation.study.storage.schema import now
from tests.study.evidence import evidence, names_in
from tests.study.test_transfer import rezipped

STORED = Path(__file__).parent / "stored"


@pytest.fixture
def ready(workshop):
    """Nothing keeps it from being validated."""
    workshop.play()
    workshop.validate_weights()
    rounds.conclude_rounds(workshop.owner, workshop.id, workshop.round_id)
    return workshop


def sign(w, user):
    digest = blending.get_draft(user, w.id).digest
    number = versions.validate_result(user, w.id, w.evaluator.participant_id, digest)
    return versions.list_versions(w.owner, w.id)[number - 1]


def change_person(owner, study_id, person_id, **changes):
    person = next(one for one in people.list_people(owner, study_id) if one.id == person_id)
    people.update_person(owner, study_id, person_id, person.revision, replace(person.profile, **changes))


def test_a_change_stops_the_signer_and_shows_what_moved(ready):
    w = ready
    seen = versions.get_result(w.evaluator, w.id)
    links.issue_link(w.owner, w.id, w.viewer.participant_id)
    assert versions.get_result(w.evaluator, w.id).digest == seen.digest
    blending.set_weights(w.owner, w.id, w.cells[0], w.cell().revision, (0.9, 0.9), "More trust")
    with pytest.raises(Conflict, match="nothing was validated"):
        versions.validate_result(w.evaluator, w.id, w.evaluator.participant_id, seen.digest)
    moved, today = (
        moves.what_moved(w.evaluator, w.id, seen.digest),
        versions.get_result(w.evaluator, w.id).capital.final,
    )
    assert moved.before == seen.capital.final != today
    assert [(one.action, one.reason) for one in moved.entries] == [("Set a risk's weights", "More trust")]
    assert [row[0] for row in move_views.moved_table(moved.before, today, "EUR").rows] == ["Internal fraud", "Total"]
    assert moves.what_moved(w.evaluator, w.id, "no digest") == moves.Moves(None, [])


@pytest.mark.parametrize(
    "change",
    [
        lambda w: blending.set_weights(w.owner, w.id, w.cells[0], w.cell().revision, (0.5, 0.5), "Another reason"),
        lambda w: management.save_appetite(w.owner, w.id, 0, Appetite(amount=1e6)),
        lambda w: rounds.conclude_rounds(w.owner, w.id, w.round_id, "Another summary"),
    ],
)
def test_so_does_a_change_of_the_evidence_alone(ready, change):
    w = ready
    blending.set_weights(w.owner, w.id, w.cells[0], w.cell().revision, (0.5, 0.5), "A reason")
    seen = versions.get_result(w.evaluator, w.id)
    change(w)
    assert versions.get_result(w.evaluator, w.id).capital.final == seen.capital.final
    with pytest.raises(Conflict):
        versions.validate_result(w.evaluator, w.id, w.evaluator.participant_id, seen.digest)


def test_a_signature_keeps_its_name_until_that_is_erased(ready):
    w, signer = ready, ready.evaluator.participant_id
    sign(w, w.evaluator)
    versions.reopen(w.owner, w.id, "Again")
    change_person(w.owner, w.id, signer, name="Placeholder Zq")
    change_person(w.owner, w.id, w.experts[0].participant_id, name="Placeholder Xj")
    sign(w, w.evaluator)
    assert names_in(w.owner, w.id, 1) == (
        "Evaluator 1",
        "Evaluator 1 (evaluator)",
        {"Expert 1", "Expert 2", "Expert 3"},
    )
    assert names_in(w.owner, w.id, 2)[:2] == ("Placeholder Zq", "Placeholder Zq (evaluator)")
    assert people.list_people(w.owner, w.id)[0].signature.name == "Evaluator 1"
    answered = trail.audit_trail(w.owner, w.id, only=trail.Filter(actor=w.experts[0].participant_id))[0]
    assert {entry.actor for entry in answered} == {"Expert 1 (expert)"}

    erasure.erase_person(w.owner, w.id, signer)
    assert [names_in(w.owner, w.id, number)[0] for number in (1, 2)] == ["Erased person 4"] * 2
    assert [name for name in ("Evaluator 1", "Zq") if name in w.everything_stored()] == []
    assert verify_study(w.owner, w.id).faults == []


def test_the_order_of_a_study_files_rows_changes_no_signature(ready):
    w = ready
    sign(w, w.evaluator)
    versions.reopen(w.owner, w.id, "Again")
    change_person(w.owner, w.id, w.evaluator.participant_id, name="Placeholder Zq")
    sign(w, w.evaluator)

    def reversed_(files):
        tables = [name for name in files if name.endswith(".json") and name != "manifest.json"]
        return files | {name: json.dumps(json.loads(files[name])[::-1]) for name in tables}

    copy = transfer.import_study(w.owner, rezipped(transfer.export_study(w.owner, w.id), reversed_), "Copy")
    assert versions.list_versions(w.owner, copy) == versions.list_versions(w.owner, w.id)


def test_each_signature_says_how_its_signer_came_in(ready):
    w, signer = ready, ready.evaluator.participant_id
    change_person(w.owner, w.id, signer, email="evaluator@example.test")
    account = links.Account("https://login.example.test", "1", "evaluator@example.test", now())
    signed_on = links.sign_in(w.owner.database, links.sign_on(w.owner.database, account, signer))
    for user in (w.evaluator, replace(w.evaluator, beside_facilitator=True), signed_on, w.owner):
        sign(w, user)
        versions.reopen(w.owner, w.id, "Again")
    signed = versions.list_versions(w.owner, w.id)
    assert [version_tables.sign_off(one).partition("(")[2].partition(")")[0] for one in signed] == [
        "through a link that the facilitator made",
        "through a link that the facilitator made, in a browser that also held a facilitator's link",
        "signed in with their work account",
        "entered by the facilitator",
    ]
    assert "evaluator@example.test" in version_tables.versions_table(signed, "EUR").rows[2][0]
    assert "example.test" not in repr([versions.list_versions(w.viewer, w.id), dossier.get_showing(w.owner, w.id, 3)])
    assert people.list_people(w.owner, w.id)[0].signature.way is Way.LINK


def test_removing_an_expert_who_only_took_the_questions_moves_nothing(workshop):
    w = workshop
    extra = w.weigh_by_questions([10, 20, 30, 40])
    w.play()
    w.validate()
    signed, weights = evidence(w.owner, w.id, 1), calibration.get_calibration(w.owner, w.id).weights
    people.remove_person(w.owner, w.id, extra)
    assert (evidence(w.owner, w.id, 1), calibration.get_calibration(w.owner, w.id).weights) == (signed, weights)
    versions.reopen(w.owner, w.id, "Again")
    assert set(calibration.get_calibration(w.owner, w.id).weights) == set(weights) - {extra}
    assert evidence(w.owner, w.id, 1) == signed


def test_an_appetite_that_came_later_stands_apart_under_its_date(ready):
    w = ready

    def screens(version):
        return {
            one.key: one.screen for one in story(dossier.get_showing(w.viewer, w.id, version)) if "appetite" in one.key
        }

    sign(w, w.evaluator)
    management.save_appetite(w.owner, w.id, 0, Appetite(amount=5e6))
    assert versions.get_result(w.viewer, w.id).capital.model.appetite is None
    (later,) = screens(1).values()
    assert f"entered on {now().date()} " in later.note
    assert "It was not signed" in later.details[0].note

    versions.reopen(w.owner, w.id, "Again")
    management.save_appetite(w.owner, w.id, 1, Appetite(amount=6e6))
    sign(w, w.evaluator)
    management.save_appetite(w.owner, w.id, 2, Appetite(amount=7e6))
    allowed = [{key: one.details[0].rows[0][3] for key, one in screens(version).items()} for version in (1, 2)]
    assert allowed == [{"appetite-later": 5e6}, {"appetite": 6e6, "appetite-later": 7e6}]


@pytest.mark.slow
def test_an_earlier_versions_report_can_be_made_after_all_has_changed(ready):
    w = ready
    var = sign(w, w.evaluator).var
    signed = evidence(w.owner, w.id, 1)
    versions.reopen(w.owner, w.id, "Again")
    study = studies.get_study(w.owner, w.id)
    studies.update_study(w.owner, w.id, study.revision, "Renamed", study.currency, study.period, 0.99)
    w.drop_the_second_cell()
    w.play(((5, 300_000), (6, 350_000), (7, 500_000)))
    for study_id in (w.id, transfer.import_study(w.owner, transfer.export_study(w.owner, w.id), "Copy")):
        assert evidence(w.owner, study_id, 1) == signed
    pages = PdfReader(io.BytesIO(make_pack(w.evaluator, w.id, PackKind.REPORT, version=1))).pages
    printed = " ".join(" ".join(page.extract_text() for page in pages).split())
    assert [x for x in (f"{var:,.0f}", "synthetic.csv", "validated by Evaluator 1") if x not in printed] == []
    assert [x for x in ("less.csv", "Round 2", "Renamed") if x in printed] == []
    with pytest.raises(InputError, match=r"no version 2\. Its validated versions: 1"):
        make_pack(w.evaluator, w.id, PackKind.REPORT, version=2)
    with pytest.raises(InputError, match="Its validated versions: 1"):
        make_pack(w.evaluator, w.id, PackKind.DECK, version=10**400)


@pytest.mark.tampers
def test_a_broken_trail_is_not_taken_for_the_evidence(ready):
    sign(ready, ready.evaluator)
    versions.reopen(ready.owner, ready.id, "Again")
    with ready.owner.database.writing() as session:
        session.execute(text("delete from audit where action = 'audit-answer-accepted'"))
    with pytest.raises(InputError, match="Verify it on the Audit page"):
        dossier.get_dossier(ready.owner, ready.id, version=1)


def test_an_older_studys_names_are_sealed_when_it_arrives(owner):
    content = (STORED / "format-3.zip").read_bytes()
    study_id = transfer.import_study(owner, content)
    signed = versions.list_versions(owner, study_id)[0]
    signer = next(one for one in people.list_people(owner, study_id) if one.profile.role is Role.EVALUATOR)
    assert (signed.signature.name, signed.signature.sealed) == (signer.name, False)
    versions.reopen(owner, study_id, "Again")
    change_person(owner, study_id, signer.id, name="Placeholder Zq")
    assert versions.list_versions(owner, study_id)[0].signature == signed.signature
    with zipfile.ZipFile(io.BytesIO(transfer.export_study(owner, study_id))) as file:
        assert signer.name in [row["name"] for row in json.loads(file.read("identity.json"))]


@pytest.mark.tampers
def test_a_renaming_by_a_release_that_kept_no_names_is_said(ready, monkeypatch):
    w = ready
    sign(w, w.evaluator)
    versions.reopen(w.owner, w.id, "Again")
    with monkeypatch.context() as older:
        older.setattr(people, "seal_name", lambda *_: None)
        change_person(w.owner, w.id, w.evaluator.participant_id, name="Placeholder Zq")
    with w.owner.database.writing() as session:
        session.execute(text("delete from identity"))
        session.execute(text("update result set signature = null"))
    for _ in range(2):
        name = versions.list_versions(w.owner, w.id)[0].signature.name
        assert name == "Placeholder Zq (then under another name, which was not kept)"
        identities.seal_older_studies(w.owner)
    assert [one.action for one in trail.audit_trail(w.owner, w.id, 2)[0]] == [
        "Sealed the participants' names",
        "Changed a participant",
    ]


@pytest.mark.slow
def test_the_commands_take_a_version(ready, location, tmp_path):
    first = sign(ready, ready.evaluator).var
    versions.reopen(ready.owner, ready.id, "Again")
    blending.set_weights(ready.owner, ready.id, ready.cells[0], ready.cell().revision, (0.9, 0.9), "More trust")

    def run(command, *more):
        return json.loads(
            CliRunner().invoke(app, [command, "Synthetic study", "--database", location, "--json", *more]).stdout
        )

    signed, draft = run("influence", "--version", "1"), run("influence")
    assert (signed["var"], signed["warnings"]) == (pytest.approx(first), [])
    assert draft["var"] != pytest.approx(first)
    assert run("report", "--version", "1", "-o", str(tmp_path / "first.pptx"))["warnings"] == []
    assert b"Version 1, validated by Evaluator 1" in zipfile.ZipFile(tmp_path / "first.pptx").read(
        "ppt/slides/slide1.xml"
    )
