"""Small models for the tests."""

from elicitation.capital.analysis.result import compute_capital
from elicitation.capital.model.cells import Cell, Judgement, Model
from elicitation.capital.model.dependence import Dependence
from elicitation.distributions import Poisson
from elicitation.panel.estimate import Estimate
from elicitation.taxonomy import CellKey
from elicitation.units import Rate


def cell(name, frequency, severity, expert=None, line="", **more):
    frequency = Poisson(frequency) if isinstance(frequency, int | float) else frequency
    judgement = expert and Judgement(Estimate(Rate(expert[0], frequency.period), expert[1]), expert[2], expert[-1])
    return Cell(CellKey(name, line), frequency, severity, judgement, **more)


def model(*cells, kind="sum", level=0.999, convention="annual", uncertainty="none", scenarios="apart", **parameters):
    return Model(cells, "EUR", level, convention, uncertainty, Dependence(kind=kind, **parameters), scenarios=scenarios)


def capital(*cells, **settings):
    return compute_capital(model(*cells, **settings)).final
