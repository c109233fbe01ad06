"""The study file: a whole study moves, and a bad file changes nothing."""

import io
import json
import zipfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation import limits
from elicitation.errors import InputError
from elicitation.panel.answers.top_down import TopDown
from elicitation.study import studies
from elicitation.study.access import people
from elicitation.study.audit import trail
from elicitation.study.audit.verification import verify_study
from elicitation.study.data import histories, scenarios
from elicitation.study.delphi import boards
from elicitation.study.results import next_year, versions
from elicitation.study.storage import study_file
from elicitation.study.transfer import export_study, import_study
from tests.study.evidence import assert_each_version_replays, to_be_signed
from tests.workshop import Workshop, synthetic_losses


def rezipped(content, change):
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(out, "w") as copy:
        for name, part in change({name: source.read(name) for name in source.namelist()}).items():
            copy.writestr(name, part)
    return out.getvalue()


def test_an_imported_study_has_the_same_results_and_history(owner):
    w = Workshop(owner, losses=synthetic_losses() | {"=A1, 'x'": [50, 90, 140, 260, 900, 1200]})
    expert = people.list_people(owner, w.id)[2]
    people.update_person(
        owner, w.id, expert.id, 1, people.Profile(expert.name, "expert", expert.profile.ratings, cells=(w.cells[0],))
    )
    scenarios.set_apart(owner, w.id, w.cells[0], 60, 1, 3, "A one-off")
    w.open(activity={"Retail banking": 4e7})
    for i in range(3):
        w.answer(i, 5 + i, 1 + i, "Why", kind=TopDown)
    w.close()
    w.validate()
    content = export_study(owner, w.id)
    with pytest.raises(InputError, match="already a study"):
        import_study(owner, content)
    copy = import_study(owner, rezipped(content, lambda files: {f"folder/{k}": v for k, v in files.items()}), "Copy")

    def seen(study):
        board = boards.get_board(owner, study)
        return (
            versions.get_result(owner, study).capital.to_dict(),
            to_be_signed(owner, study),
            versions.list_versions(owner, study),
            histories.get_history(owner, study, 1).losses.table.to_dict(),
            boards.named_answers(owner, study, board.rounds[0].id),
            [row.statuses for row in board.cells],
            [one.signature for one in people.list_people(owner, study)],
        )

    assert seen(copy) == seen(w.id)
    entries = trail.audit_trail(owner, copy)[0]
    assert (entries[0].action, entries[1:]) == ("Imported the study", trail.audit_trail(owner, w.id)[0])
    assert verify_study(owner, import_study(owner, export_study(owner, copy), "Copy of the copy")).faults == []
    assert not any(one.has_link for one in people.list_people(owner, copy))
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        assert b"\"'=A1" in archive.read("history-1-losses.csv")
        assert "link.json" not in archive.namelist()


def test_last_years_forecasts_move_with_the_study(workshop):
    owner = workshop.owner
    workshop.play()
    workshop.validate()
    new = next_year.start_next_year(owner, workshop.id, "Next")
    workshop.add_a_year("Next")
    before, after = (
        next_year.get_look_back(owner, i) for i in (new, import_study(owner, export_study(owner, new), "Copy"))
    )
    assert (
        [(after.names[x.expert_id], x.score) for x in after.records]
        == [(before.names[x.expert_id], x.score) for x in before.records]
        != []
    )


def edited(name, old, new):
    return lambda content: rezipped(content, lambda files: files | {name: files[name].replace(old, new, 1)})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda content: b"", "no study file"),
        (lambda content: content[:-99], "cut short"),
        (lambda content: rezipped(content, lambda files: {"a.txt": b""}), "no study file"),
        (
            lambda content: rezipped(content, lambda files: {k: v for k, v in files.items() if k != "round.json"}),
            "round.json is missing",
        ),
        (edited("manifest.json", b'"format": 6', b'"format": 7'), "newer than this release"),
        (edited("answer.json", b"200000.0", b"200001.0"), "Answer 1 differs"),
        (edited("answer.json", b"200000.0", b'"a lot"'), "answer.json, 0.mean_annual_loss"),
        (edited("history-1-losses.csv", b"Internal", b"External"), "not those that were saved"),
        (edited("participant.json", b"Evaluator 1", b"Evaluator 2"), "name or address of participant 4"),
        (edited("identity.json", b"Evaluator 1", b"Evaluator 2"), "name or address of participant 4"),
        (edited("result.json", b'"way": "link"', b'"way": "sign-on"'), "Result 1 differs from the audit trail in sig"),
        (edited("result.json", b'"total"', b'"sum"'), "Result 1 differs"),
    ],
)
def test_a_bad_file_is_refused_and_nothing_is_half_imported(workshop, spoil, cause):
    workshop.play()
    workshop.validate()
    before = workshop.everything_stored()
    with pytest.raises(InputError, match=cause):
        import_study(workshop.owner, spoil(export_study(workshop.owner, workshop.id)), "Copy")
    assert workshop.everything_stored() == before


def test_a_file_that_unzips_beyond_the_limit_is_refused(workshop, monkeypatch):
    content = export_study(workshop.owner, workshop.id)
    monkeypatch.setattr(limits, "STUDY_BYTES", len(content))
    with pytest.raises(InputError, match="unzipped"):
        study_file.unpack_study(content)


@given(st.text("\"',\n=+-@ \ta", max_size=12).map(str.encode))
def test_guarding_a_csv_can_be_undone(text):
    assert study_file.unguarded(study_file.guarded(text)) == text


@pytest.mark.parametrize("path", sorted((Path(__file__).parent / "stored").glob("*.zip")), ids=lambda path: path.stem)
def test_a_study_file_of_each_format_opens_whole(owner, path):
    study = studies.get_study(owner, import_study(owner, path.read_bytes()))
    stored = json.loads(zipfile.ZipFile(path).read("result.json"))[-1]["capital"]
    assert versions.get_result(owner, study.id).capital.final.var == stored["blended"]["total"]["var"]
    assert (histories.get_history(owner, study.id).losses.total, verify_study(owner, study.id).faults) == (31_000, [])
    assert_each_version_replays(owner, study.id)
