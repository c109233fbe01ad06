"""Saving the panel's grid."""

from dataclasses import replace
from random import Random

import pytest

from elicitation.errors import Conflict, InputError
from elicitation.panel.scoring import EVALUATOR_CRITERIA, EXPERT_CRITERIA
from elicitation.study.access import people
from elicitation.study.access.panel_grid import GridRow, save_grid
from elicitation.study.audit import trail

MEDIUM = dict.fromkeys(EXPERT_CRITERIA, "2")


def panel(w):
    return {one.name: one for one in people.list_people(w.owner, w.id)}


def test_any_spelling_of_the_ratings_is_stored_as_typed(workshop):
    random, spellings = Random(3), {1: ("1", " low", "L"), 2: ("2", "Moyen", "2.0"), 3: ("3 ", "HIGH", "élevé")}
    given = {f"Expert {i}": {name: random.randint(1, 3) for name in EXPERT_CRITERIA} for i in range(4, 24)}
    typed = [
        {"name": name} | {key: random.choice(spellings[x]) for key, x in one.items()} for name, one in given.items()
    ]
    typed += [{"name": "Expert 24"}, {"name": " ", "role": "viewer"}]
    save_grid(workshop.owner, workshop.id, [GridRow(i, None, texts) for i, texts in enumerate(typed, 6)])
    assert {name: one.profile.ratings for name, one in list(panel(workshop).items())[5:]} == given | {"Expert 24": {}}


@pytest.mark.parametrize(
    ("typed", "refusal"),
    [
        ({"name": "Expert 5", **MEDIUM, "statistics": ""}, "Row 7: .*Still to rate: Statistics"),
        ({"name": "Expert 5", **MEDIUM, "statistics": "0"}, 'Row 7: "0" is no rating'),
        ({"name": "Expert 5", **MEDIUM, "statistics": "-1"}, 'Row 7: "-1" is no rating'),
        (MEDIUM, "Row 7: the name is missing"),
        ({"name": "Evaluator 2", "role": "evaluator", **MEDIUM}, "Row 7: only experts are rated"),
        ({"name": "Expert 5", "role": "Boss"}, 'Row 7: "Boss" is no role'),
        ({"name": "expert  4"}, "already in this study"),
        ({"name": "Expert 5", "email": "none"}, "no e-mail address"),
    ],
)
def test_one_bad_row_saves_nothing(workshop, typed, refusal):
    before, first = workshop.everything_stored(), workshop.experts[0].participant_id
    rows = [GridRow(1, first, {"statistics": "3"}, {"statistics": "1"}), GridRow(6, None, {"name": "Expert 4"})]
    with pytest.raises(InputError, match=refusal):
        save_grid(workshop.owner, workshop.id, [*rows, GridRow(7, None, typed)])
    assert workshop.everything_stored() == before


def test_only_what_was_typed_changes(workshop):
    w, was = workshop, panel(workshop)
    expert, evaluator = was["Expert 1"], was["Evaluator 1"]
    people.update_person(w.owner, w.id, expert.id, 1, replace(expert.profile, cells=(w.cells[0],)))
    rated = dict.fromkeys(EVALUATOR_CRITERIA, 3)
    people.update_person(w.owner, w.id, evaluator.id, 1, replace(evaluator.profile, ratings=rated))
    w.validate_weights()
    rows = [
        GridRow(i, one.id, {"email": f"p{i}@example.com"}, {"email": ""}) for i, one in ((1, expert), (4, evaluator))
    ]
    save_grid(w.owner, w.id, rows)
    now = panel(w)
    assert (now["Expert 1"].validated_weight, now["Expert 1"].profile.cells) == (0.25, (w.cells[0],))
    assert (now["Evaluator 1"].profile.ratings, now["Evaluator 1"].profile.email) == (rated, "p4@example.com")
    save_grid(w.owner, w.id, [GridRow(1, expert.id, {"statistics": "3"}, {"statistics": "1"})])
    assert [one.validated_weight for one in panel(w).values()][:3] == [None, 0.4, 0.75]
    assert trail.audit_trail(w.owner, w.id, most=1)[0][0].action == "Rated the experts"


def test_two_people_in_one_field_conflict(workshop):
    w, expert = workshop, workshop.experts[0].participant_id
    save_grid(w.owner, w.id, [GridRow(1, expert, {"statistics": "3"}, {"statistics": "1"})])
    with pytest.raises(Conflict, match="Row 1: someone else"):
        save_grid(w.owner, w.id, [GridRow(1, expert, {"statistics": "2"}, {"statistics": "1"})])
    assert panel(w)["Expert 1"].profile.ratings["statistics"] == 3
