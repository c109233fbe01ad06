import re

import numpy as np
import pytest

import elicitation
from elicitation.capital.model.model_file import dump_model, parse_model
from elicitation.distributions import NegativeBinomial
from elicitation.distributions.weibull import Weibull
from elicitation.errors import InputError
from tests.workshop import losses_csv, synthetic_losses

CELL = (
    '[[cell]]\ncategory = "Fraud"\nfrequency = { law = "poisson", mean = 10 }\nseverity = '
    '{ law = "lognormal", mu = 9, sigma = 1.5 }\n'
)
FULL = """
format = 1
currency = "MAD"
level = 0.995
uncertainty = "predictive"
dependence = { kind = "t", correlation = [[1, 0.25], [0.25, 1]], df = 4 }
[appetite]
amount = 1e9
limits = { "A \\"quoted\\" name, à=b" = 5 }
[regulatory]
gross_income_by_line = { "Retail banking" = [1, 2, 3] }
[[cell]]
category = "A \\"quoted\\" name, à=b"
period = "quarter"
frequency = { law = "negative-binomial", mean = 0.1, size = 2 }
severity = { law = "mixed-erlang", weights = [0.5, 0.5], scale = 10, cap = 1e3 }
expert = { frequency = 0.30000000000000004, mean_annual_loss = 77, frequency_weight = 0.1, severity_weight = 0 }
observed = { periods = 12.5, losses = 7 }
[[cell]]
category = "New"
business_line = "BL3"
judgement_only = { sigma = 1.5 }
expert = { frequency = 1, mean_annual_loss = 5 }
"""


def load(tmp_path, text, encoding="utf-8"):
    (tmp_path / "losses.csv").write_bytes(losses_csv())
    (tmp_path / "model.toml").write_bytes(text.encode(encoding))
    return elicitation.load_model(tmp_path / "model.toml")


def test_a_model_is_written_and_read_back_unchanged():
    model = parse_model(FULL)
    assert model.cells[1].key.name == "New (Retail banking)"
    assert parse_model(dump_model(model)) == model


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_model_saved_on_windows_with_loose_spelling(tmp_path, encoding):
    text = """format = 1
losses = { file = "losses.csv", period = "Half-Year", start = 2015-01-01, end = "2024-12-31" }
[[cell]]
category = "INTERNAL FRAUD"
frequency = { law = "Negative Binomial", mean = 2, size = 3 }
severity = { law = "WEIBULL", cap = 1e6 }
"""
    (cell,) = load(tmp_path, text.replace("\n", "\r\n"), encoding).cells
    assert (type(cell.frequency), cell.severity.cap is None, type(cell.severity.law)) == (
        NegativeBinomial,
        False,
        Weibull,
    )
    assert (cell.observed.periods, cell.observed.losses) == (20, 60)


def test_with_no_cells_every_category_is_fitted(tmp_path):
    model = load(tmp_path, 'format = 1\nlosses = { file = "losses.csv" }')
    for cell, amounts in zip(model.cells, synthetic_losses().values(), strict=True):
        fitted = (cell.frequency.mean, cell.severity.mu, cell.severity.sigma)
        assert fitted == pytest.approx((len(amounts) / 10, np.log(amounts).mean(), np.log(amounts).std()))


def test_losses_can_be_mapped_merged_and_converted(tmp_path):
    rows = [
        f"2020-01-{day},{label},{10 * day},{code}"
        for day, label, code in zip(range(13, 19), "aabbcc", ["EUR", "USD"] * 3, strict=True)
    ]
    (tmp_path / "own.csv").write_text("\n".join(["Date,Category,Amount,Currency", *rows]))
    text = """format = 1
currency = "EUR"
[losses]
file = "own.csv"
rates = { USD = 0.5 }
categories = { a = "ET2", b = "External fraud" }
merge = { c = "External fraud" }
"""
    (cell,) = load(tmp_path, text).cells
    assert (cell.key.category, cell.observed.mean_annual_loss) == ("External fraud", 130 + 70 + 150 + 80 + 170 + 90)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (CELL, "format = 1"),
        ("format = 2\n" + CELL, "newer"),
        ("format = 1", "1 to 500 risks"),
        ("format = 1\nlevel = 99.9\n" + CELL, "give 0.999"),
        ("format = 1\nlevel = = 3\n", "line 2"),
        ("format = 1\n" + CELL + 'peroid = "month"', 'peroid: unknown key. Did you mean "period"'),
        ("format = 1\n" + CELL + 'period = "week"', "period should be"),
        ("format = 1\n" + CELL * 2, '2 risks are "Fraud"'),
        ("format = 1\n" + CELL.replace("1.5", "-1"), "sigma must be"),
        ("format = 1\n" + CELL.replace("1.5", "nan"), "severity.sigma must be a number"),
        ("format = 1\n" + CELL.replace("sigma", "sd"), "severity.sd: unknown key"),
        ("format = 1\n" + CELL.replace(", sigma = 1.5", ""), "severity.sigma is missing"),
        ("format = 1\n" + CELL.replace("lognormal", "normal"), "severity.law"),
        ("format = 1\n" + CELL.replace("mean = 10", "mean = 2e7"), "10,000,000 events"),
        ("format = 1\n" + CELL + "expert = { frequency = 9, mean_annual_loss = 3, weight = 25 }", "expert.weight"),
        ("format = 1\n" + CELL + "expert = { frequency = 9, mean_annual_loss = 3 }", "expert.weight is missing"),
        ("format = 1\n" + CELL + "expert = { frequency = 0, mean_annual_loss = 3, weight = 0.1 }", "both 0"),
        ('format = 1\ndependence = { kind = "t", correlation = 0.2 }\n' + CELL, "needs df"),
        ('format = 1\ndependence = { kind = "gaussian", correlation = 2 }\n' + CELL, "correlation must be"),
        ('format = 1\n[[cell]]\ncategory = "Fraud"', "give the model losses"),
        ('format = 1\nlosses = { file = "losses.csv" }\n[[cell]]\ncategory = "Flood"', "no losses for it"),
        ('format = 1\nlosses = { file = "gone.csv" }', "gone.csv: The file cannot be opened"),
        ('format = 1\nlosses = { file = "losses.csv", start = "01/02/2020" }', "losses.start"),
    ],
)
def test_a_bad_model_is_refused_by_file_and_key(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"model.toml: .*{re.escape(cause)}"):
        load(tmp_path, text)
