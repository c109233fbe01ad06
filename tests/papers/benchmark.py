"""A compound quantile that is published, and is in none of the five papers."""

from tests.papers.tables import Paper, capital, printed, risk, table


@table("Poisson(100) losses of lognormal(0, 2)", ["Level", "Quantile of the total"], "")
def quantile():
    return [["99.9%", printed(5_853.06, capital([risk(100, "lognormal", mu=0, sigma=2)]).var)]]


PAPER = Paper("A published benchmark", "It is in none of the five papers.", (quantile,))
