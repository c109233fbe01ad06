"""What the app writes in a user's place is in their language, and nothing later depends on which that was."""

import pytest

from elicitation import example
from elicitation.errors import InputError
from elicitation.language import speaking, word
from elicitation.reports.panel.people_tables import roster_template
from elicitation.reports.workbook import to_workbook
from elicitation.study import studies, worked_example
from elicitation.study.access import erasure, people, roster
from elicitation.study.access.work import Role
from elicitation.study.results import next_year
from tests.language.pseudo import disguised, pseudo_language


@pytest.fixture
def location(tmp_path):
    """One kind of database will do, since the example is slow to build."""
    return str(tmp_path / "studies.db")


@pytest.mark.slow
def test_the_example_and_the_practice_are_found_again_in_another_language(owner):
    with speaking(pseudo_language()):
        finished = worked_example.open_example(owner)
    practice = worked_example.open_practice(owner)
    next_year.start_next_year(owner, finished, "A year later")
    assert worked_example.open_example(owner) == finished != practice[0]
    with speaking(pseudo_language()):
        assert worked_example.open_practice(owner) == practice
    assert studies.get_study(owner, finished).name == disguised(example.NAME)
    assert people.list_people(owner, finished)[-1].name == disguised("Placeholder evaluator")

    study = studies.get_study(owner, practice[0])
    studies.update_study(owner, study.id, study.revision, "Mine now", study.currency, study.period, study.level)
    assert worked_example.open_practice(owner)[0] != study.id


def test_an_erased_person_goes_by_a_name_in_the_readers_language(workshop):
    erasure.erase_person(workshop.owner, workshop.id, workshop.experts[0].participant_id)
    name = people.list_people(workshop.owner, workshop.id, with_removed=True)[0].name
    assert (name, word(name, pseudo_language())) == (
        "Erased person 1",
        disguised("Erased person {number}").format(number=1),
    )


def test_a_roster_template_made_in_another_language_is_read():
    with speaking(pseudo_language()):
        content = to_workbook([roster_template()], disguised("Only the name is needed."))
        profiles, warnings = roster.read_roster(content, [])
    assert (profiles, warnings) == roster.read_roster(content, [])
    assert ([(one.role, one.score) for one in profiles], warnings) == ([(Role.EXPERT, 11), (Role.EVALUATOR, 13)], [])


def test_the_level_is_typed_as_a_percentage():
    assert [studies.read_level(text) for text in ("99.9", "99,9 %", "50")] == [0.999, 0.999, 0.5]
    for text in ("0.999", "100"):
        with pytest.raises(InputError, match="between 50 and"):
            studies.read_level(text)
