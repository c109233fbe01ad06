"""What an expert typed is stored, whatever strikes then do to the estimate, and is worked out for older rows."""

import math

import pytest
from scipy import stats

from elicitation.panel.answers.scenario import ScenarioAnswer
from elicitation.panel.scenario import Scenario
from elicitation.panel.strikes import SampleKind, Strike
from elicitation.study.data import scenarios
from elicitation.study.delphi import answers, boards
from elicitation.study.storage.upgrades import from_first_schema


def test_a_scenarios_typed_figures_outlive_a_strike_and_a_round(workshop):
    w, typed = workshop, ScenarioAnswer(2, 3e6, 6e7)
    w.cells.append(scenarios.add_scenario(w.owner, w.id, "Flood", "Internal fraud", "", Scenario(20, 1e6, 4e6)))
    w.open()
    user, seat = w.experts[0], w.seat(0, 2)
    struck = answers.strike(user, seat, answers.propose(user, seat, typed), Strike(SampleKind.SINGLE_LOSSES, 1e7))
    answers.accept(user, seat, struck, confirmed=True)
    w.close()
    w.open()
    w.close()
    (carried,) = boards.named_answers(w.owner, w.id, w.round_id)
    assert (carried.answer, carried.carried_over) == (typed, True)
    assert carried.estimate.mean_single_loss < 1e7 < typed.told.severity.mean


@pytest.mark.parametrize(("period", "periods"), [("year", 1), ("quarter", 4)])
def test_the_first_schemas_scenario_answer_is_worked_back_to_what_was_typed(period, periods):
    sigma = math.log(7.5e7 / 1.2e7) / stats.norm.ppf(0.95)
    first = {"frequency": 1 / 30 / periods, "mean_annual_loss": stats.lognorm(sigma, 0, 1.2e7).mean() / 30}
    left = first | {"mean_annual_loss": 0.8 * first["mean_annual_loss"]}
    unused = {"percentage": None, "ranges": None}
    shown = {"answer_id": 1, "severity": {"sigma": sigma}, **unused}
    answer = {"expert_id": 1, "cell_id": 1, "status": "accepted", "sigma": sigma, **left, **unused}
    tables = {
        "study": [{"period": period}],
        "cell": [{"id": 1, "told": {"typical": 1}}],
        "answer": [answer | {"id": 1}, answer | {"id": 2}],
        "review_pass": [shown | first | {"outcome": "struck"}, shown | left | {"outcome": "accepted"}],
    }
    from_first_schema(tables)
    for row in (*tables["answer"], *tables["review_pass"]):
        assert (row["kind"], row["stated"]) == ("scenario", {"once_in_years": 30, "typical": 1.2e7, "severe": 7.5e7})
    assert tables["answer"][1]["mean_annual_loss"] == left["mean_annual_loss"]
