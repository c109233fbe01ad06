"""What a change to a risk's laws or reason saves."""

from dataclasses import replace

from elicitation.fitting.fit import FitMethod
from elicitation.study.data import cells
from elicitation.study.data.cells import Basis
from elicitation.study.data.model_choice import changed_choice


def test_a_method_and_a_reason_belong_to_the_severity_that_they_were_given_for(workshop):
    cell = cells.list_cells(workshop.owner, workshop.id)[0]
    cell = replace(cell, severity_law="lognormal", method=FitMethod.QUANTILE_DISTANCE, reason="It fits")

    def choice(severity, reason, frequency=cell.frequency_law):
        return changed_choice(cell, Basis.HISTORY, frequency, severity, None, reason)

    assert choice("lognormal", " It fits ") is None
    assert choice("lognormal", "It fits", "negative-binomial")[-2:] == (FitMethod.QUANTILE_DISTANCE, "It fits")
    assert choice("weibull", "It fits")[-2:] == (FitMethod.LIKELIHOOD, "")
    assert choice("weibull", "Lighter")[-2:] == (FitMethod.LIKELIHOOD, "Lighter")

    cells.choose_model(workshop.owner, workshop.id, cell.id, cell.revision, *choice("weibull", "Lighter"))
    saved = cells.list_cells(workshop.owner, workshop.id)[0]
    assert (saved.severity_law, saved.method, saved.reason) == ("weibull", FitMethod.LIKELIHOOD, "Lighter")
