"""The analyses that are folded away, on the worked example."""

import pytest

from elicitation import example
from tests.browser import steps
from tests.browser.driver import PHONE

pytestmark = pytest.mark.slow


def test_the_losses_are_described_and_the_total_is_traced_over_its_dependence(server, arrive):
    owner = arrive(server.link)
    owner.click("Open the worked example")
    owner.go("Fit")
    owner.unfold("Descriptive statistics and box plots")
    owner.sees("A box holds the middle half")
    owner.tab("Sizes and counts")
    rates = sorted(steps.figure(row[2]) for row in owner.table("Events per half-year"))
    assert rates == pytest.approx(sorted(cell.frequency for cell in example.CELLS), rel=0.02)
    owner.unfold("Hill plot, and quantiles by year")
    assert len(owner.table("Quantiles by year")) > 5

    owner.go("Analysis")
    owner.tab("Diversification")
    owner.unfold("Capital as the dependence grows")
    curve = owner.table("Capital by the correlation of a Gaussian copula")
    assert steps.figure(curve[0][1]) < steps.figure(curve[-1][1]) == pytest.approx(1_768_581e3, rel=5e-3)
    owner.unfold("Variance and covariance of the yearly losses")
    assert [row[k] for k, row in enumerate(owner.table("Correlation of the yearly losses"), 1)] == ["1"] * 7
    owner.page.set_viewport_size(PHONE)
    owner.settle()
    assert (owner.overflows(), owner.faults) == (False, [])
