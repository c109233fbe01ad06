"""No name reaches a viewer or an expert, and nor do the figures of a panel of two. The names are mere letters."""

import inspect
import io
import re
import unicodedata
import zipfile
from contextlib import suppress
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from elicitation.capital.model.appetite import Appetite
from elicitation.capital.model.decisions import Cover, WhatIf
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.errors import InputError
from elicitation.panel.answers.figures import Figures
from elicitation.panel.scenario import Scenario
from elicitation.panel.tail import ReturnLoss
from elicitation.reports.capital.capital_tables import expected_loss_table
from elicitation.reports.pack.packs import PackKind, make_pack
from elicitation.study import studies
from elicitation.study.access import erasure, links, people
from elicitation.study.access.spotting import Spotter, replaced
from elicitation.study.access.work import Role
from elicitation.study.data import scenarios
from elicitation.study.delphi import boards, briefing, calibration, questionnaire, rounds
from elicitation.study.results import (
    blending,
    board,
    caps,
    decisions,
    dossier,
    intervals,
    management,
    next_year,
    versions,
)
from tests.study.test_access import services

NAME = "Zéq Xòjvu"
SAID = "as Ze\u0301q\u00a0Xo\u0300jvu said"


def hidden(text, name=NAME, **more):
    return replaced(text, Spotter([name], **more).spans(text), "#")


@pytest.mark.parametrize(
    "written",
    [
        NAME,
        "Zéq\u00a0Xòjvu",
        "Zéq\r\n  Xòjvu",
        unicodedata.normalize("NFD", NAME),
        "ZEQ XOJVU",
        "zeq xojvu",
        "Xòjvu, Zéq",
        "Zéq-Xòjvu",
        "zeq.xojvu",
        "ZeqXojvu",
        "Zéq Xò\ufffejvu",
        "Zé\u00adq\u202fXò\u200bjvu",
        "Ｚｅｑ Ｘｏｊｖｕ",
        "Xòjvu",
    ],
)
def test_a_name_is_found_however_it_is_written(written):
    assert hidden(f"Ask {written}'s team, or ({written}).") == "Ask #'s team, or (#)."


@pytest.mark.parametrize(
    ("name", "text", "left"),
    [
        ("Will", "Will says that it will rise", "# says that it will rise"),
        ("Zeq Xojvu (Payments)", "Zeq Xojvu knows Payments", "# knows Payments"),
        ("Head of payments", "Head office told the head of payments", "Head office told the #"),
        ("Expert 1", "Expert 1, Expert 12 and an Expert", "#, Expert 12 and an Expert"),
        ("Retail banking", "Retail banking has grown", "Retail banking has grown"),
        ("Zeq Retail", "Retail grew, says Zeq Retail", "Retail grew, says #"),
        ("甲乙丙", "这是甲乙丙的看法", "这是#的看法"),
        ("ضظغ ثخذ", "قال ضَظغ ثخـذ ذلك", "قال # ذلك"),
        ("Zøq Łojvı", "ZOQ LOJVI and Lojvi", "# and #"),
        ("Zeq Xojvu 2", "zeq xojvu", "#"),
        ("Expert 1 (Zeq Xojvu)", "zeq xojvu is Xojvu", "# is #"),
        ("zeq xojvu", "Xojvu and XojvuZeq", "# and #"),
        ("van der Xojvu, Zeq", "Zeq has a Van", "# has a Van"),
        ("The Risk Committee", "The controls are weak. Risk is rising.", "The controls are weak. Risk is rising."),
        (
            "Process Management",
            "Execution, delivery and process management",
            "Execution, delivery and process management",
        ),
        ("Zeq O'Xojvu-Qwv", "says O’Xojvu, or o'xojvu", "says #, or #"),
        ("Zq Xj", "Ask Xj", "Ask #"),
        ("Will May", "Will it rise in May? Ask Will May.", "Will it rise in May? Ask #."),
        ("Zeq", "Zeqs and Azeq", "Zeqs and Azeq"),
    ],
)
def test_other_words_stay(name, text, left):
    assert hidden(text, name, common=["Retail banking"]) == left


@given(st.text(st.sampled_from(" \n\t\u00a0\u2009\u202f\u3000"), min_size=1), st.sampled_from(["NFC", "NFD", "NFKD"]))
def test_any_spacing_and_any_normal_form(gap, form):
    assert hidden(unicodedata.normalize(form, f"so {NAME.replace(' ', gap)} thinks")) == "so # thinks"


def leaks(value):
    return re.findall(r"(?i).{0,40}jvu.{0,20}", repr(value))


@pytest.fixture
def talkative(workshop):
    """The last expert's name stands in every text that somebody can type."""
    w, owner = workshop, workshop.owner
    person = people.list_people(owner, w.id)[2]
    people.update_person(owner, w.id, person.id, person.revision, replace(person.profile, name=NAME))
    study = studies.get_study(owner, w.id)
    studies.update_study(owner, w.id, study.revision, f"A study, {SAID}", study.currency, study.period, study.level)
    scenarios.add_scenario(owner, w.id, f"A flood, {SAID}", "External fraud", "", Scenario(20, 1e5, 5e5), SAID)
    briefing.save_briefing(owner, w.id, 0, {"context": SAID})
    w.choose_options(calibration=True)
    calibration.add_question(owner, w.id, 0, f"How many, {SAID}?", 3, True)
    calibration.open_questions(owner, w.id, 1)
    calibration.close_questions(owner, w.id)
    w.open()
    for expert in range(3):
        w.answer(expert, 5 + expert, 300_000, SAID * bool(expert))
    w.close()
    blending.set_weights(owner, w.id, w.cells[0], w.cell().revision, (0.3, 0.3), SAID)
    caps.set_cap(owner, w.id, w.cells[0], w.cell().revision, 100_000, SAID)
    w.validate_weights()
    rounds.conclude_rounds(owner, w.id, w.round_id, SAID)
    blocking = [one.mark for one in w.findings() if one.blocks]
    assert blocking
    for mark in blocking:
        blending.answer_finding(owner, w.id, mark, SAID)
    digest = blending.get_draft(owner, w.id).digest
    versions.validate_result(w.evaluator, w.id, w.evaluator.participant_id, digest, SAID)
    (flood,) = [one.key.name for one in blending.get_draft(owner, w.id).model.cells if one.key.scenario]
    decisions.save_what_if(owner, w.id, 0, WhatIf(name=SAID, cells=[flood], severity=0.5, owner=NAME))
    decisions.set_cover(owner, w.id, 1, flood, Cover(pays=0.5))
    board.save_board_words(owner, w.id, 0, SAID, [one.mark for one in dossier.get_showing(owner, w.id).board.arguments])
    return w


def all_that_leaves(w):
    """What each service that admits them gives a viewer and the first expert."""
    given = []
    for service, (allowed, arguments) in services(w).items():
        for user in (user for user in (w.viewer, w.experts[0]) if user.role in allowed):
            if "study_id" in inspect.signature(service).parameters:
                with suppress(InputError):
                    given.append(service(user, w.id, *arguments))
    assert {versions.Result, dossier.Showing, questionnaire.Questionnaire, briefing.Briefing} <= set(map(type, given))
    return given


def contents(file):
    with zipfile.ZipFile(io.BytesIO(file)) as archive:
        return [archive.read(name).decode(errors="replace") for name in archive.namelist() if name.endswith(".xml")]


@pytest.mark.parametrize("fate", ["stays", "renamed", "erased"])
def test_no_service_gives_a_name_away(talkative, fate, monkeypatch):
    w, named = talkative, talkative.experts[2].participant_id
    monkeypatch.setattr(intervals, "launch", lambda *job: None)
    versions.reopen(w.owner, w.id, SAID)
    if fate == "renamed":
        person = people.list_people(w.owner, w.id)[2]
        people.update_person(w.owner, w.id, named, person.revision, replace(person.profile, name="Expert 3"))
    if fate == "erased":
        erasure.erase_person(w.owner, w.id, named)
    assert leaks(versions.get_result(w.evaluator, w.id, 1))
    assert leaks(all_that_leaves(w)) == []
    assert leaks(dossier.get_showing(w.owner, w.id, 1)) == []
    seen, whole = (versions.get_result(user, w.id, 1).capital.appraisal for user in (w.viewer, w.evaluator))
    assert seen.what_ifs[0].var == whole.what_ifs[0].var < whole.var < whole.gross.total().var
    assert "(size): as [a colleague] said" in " ".join(versions.get_result(w.viewer, w.id).capital.warnings)


@pytest.mark.slow
def test_nor_does_a_file(talkative):
    w = talkative
    files = [make_pack(w.owner, w.id, PackKind.DECK), make_pack(w.viewer, w.id, PackKind.WORKBOOK)]
    assert leaks([*map(contents, files), dump_model(versions.get_result(w.viewer, w.id).capital.model)]) == []
    assert leaks(contents(make_pack(w.evaluator, w.id, PackKind.WORKBOOK)))


def test_nor_does_next_years_study_that_no_longer_has_the_person(talkative):
    w = talkative
    people.remove_person(w.owner, w.id, w.experts[2].participant_id)
    new = next_year.start_next_year(w.owner, w.id, "Next")
    first = people.list_people(w.owner, new)[0].id
    expert = links.sign_in(w.owner.database, links.issue_link(w.owner, new, first))
    assert leaks(briefing.get_briefing(w.owner, new, as_written=True))
    assert leaks(briefing.get_briefing(expert, new, as_written=True)) == []


def test_an_erased_name_does_not_come_back_with_an_edit(talkative):
    w = talkative
    versions.reopen(w.owner, w.id, "Again")
    erasure.erase_person(w.owner, w.id, w.experts[2].participant_id)
    written = briefing.get_briefing(w.owner, w.id, as_written=True)
    briefing.save_briefing(w.owner, w.id, written.revision, {"context": written.texts["context"] + "."})
    assert briefing.get_briefing(w.experts[0], w.id).texts["context"] == "as [a colleague] said."


def test_erasure_rewrites_no_word_that_might_be_anybodys(workshop):
    w, said = workshop, "Rising costs, says Zeq Rising"
    (person,) = people.add_people(w.owner, w.id, [people.Profile("Zeq Rising", Role.VIEWER)])
    w.open()
    for expert in range(3):
        w.answer(expert, 5 + expert, 300_000, said)
    w.close()
    erasure.erase_person(w.owner, w.id, person)
    assert boards.named_answers(w.owner, w.id, w.round_id)[0].argument == "Rising costs, says [a colleague]"
    assert set(w.question().outcome.arguments) == {"[a colleague] costs, says [a colleague]"}


def test_risks_whose_names_differ_only_by_a_person_stay_apart(workshop):
    w = workshop
    for name in ("Expert 1", "Expert 2"):
        scenarios.add_scenario(w.owner, w.id, f"Absence of {name}", "External fraud", "", Scenario(20, 1e5, 5e5))
    management.save_appetite(w.owner, w.id, 0, Appetite(amount=1e7, limits={"External fraud: Absence of Expert 2": 1}))
    w.play()
    w.validate()
    seen = versions.get_result(w.viewer, w.id).capital
    named = [cell.key.scenario for cell in parse_model(dump_model(seen.model)).cells if cell.key.scenario]
    assert named == ["Absence of [a colleague]", "Absence of [a colleague] 2"]
    assert "Absence of [a colleague] 2" in repr(seen.to_dict()["appetite"])


def test_an_expert_reads_their_own_words_and_a_facilitators_name(talkative):
    w = talkative
    people.add_people(w.owner, w.id, [people.Profile("Qwv Placeholder", Role.FACILITATOR)])
    versions.reopen(w.owner, w.id, "Again")
    briefing.save_briefing(w.owner, w.id, 1, {"context": "Ask Qwv Placeholder"})
    assert briefing.get_briefing(w.experts[1], w.id).texts["context"] == "Ask Qwv Placeholder"
    assert w.question(1).argument == SAID
    assert set(w.question(1).outcome.arguments) == {"as [a colleague] said"}


@pytest.mark.slow
def test_the_mean_of_two_answers_reaches_no_viewer(workshop):
    """On the first risk, two answers with means of 7.77 events and 77,700 a loss, and a tail of 9,870,000."""
    w = workshop
    w.open(return_periods=[50])
    for expert, (events, tail) in enumerate([(7.27, 9.86e6), (8.27, 9.88e6)]):
        w.say(expert, Figures(events, events * 77_700), [ReturnLoss(50, tail)])
    for expert in range(3):
        w.answer(expert, 24 + expert, 150_000, cell=1)
    w.close()
    blending.set_weights(w.owner, w.id, w.cells[0], w.cell().revision, (0.83, 0.37), "More trust")
    w.validate()

    def shown(user, kind):
        text = " ".join(contents(make_pack(user, w.id, kind)))
        return {mean for mean in ("7.77", "77700", "777,00", "9870000", "9.87 m") if re.search(rf"\b{mean}", text)}

    assert {"7.77", "9870000"} <= shown(w.evaluator, PackKind.WORKBOOK)
    assert shown(w.viewer, PackKind.WORKBOOK) == shown(w.owner, PackKind.DECK) == set()
    whole, seen = (versions.get_result(user, w.id).capital for user in (w.evaluator, w.viewer))
    rounded, exact = (expected_loss_table(one).rows[1][1] for one in (seen, whole))
    assert (rounded, rounded != exact) == (float(f"{exact:.2g}"), True)
    assert ["83%" in " ".join(one.warnings) for one in (whole, seen)] == [True, False]
    assert (seen.capitals, seen.model.withheld) == (whole.capitals, {w.cell().key})
    assert seen.model.with_weight(1).cells[0] == whole.model.cells[0]
    with pytest.raises(InputError, match="would give away"):
        dump_model(seen.model)
