"""Decisions and correlations in a model file, through `capital`."""

from pathlib import Path

import pytest

from tests import oracles

RISK = """
[[cell]]
category = "{}"
frequency = {{ law = "poisson", mean = 20 }}
severity = {{ law = "gamma", shape = 2, scale = 1000 }}
"""


def write(*parts):
    Path("m.toml").write_text("format = 1\n" + "".join(parts), "utf-8")


def test_a_what_if_finds_its_risk_however_an_accent_is_stored(run):
    write(
        RISK.format("Vol \u00e0 la tire"),
        '[[what_if]]\nname = "Guards"\ncells = ["Vol a\u0300 la tire"]\nseverity = 0.5',
    )
    var, _ = oracles.compound_gamma(oracles.count_law(20), 2, 1e3, 0.999)
    assert run("capital", "m.toml", "--json")["what_ifs"][0]["var"] == pytest.approx(var / 2, rel=1e-4)
    assert "[appetite]" in run("capital", "m.toml", "--reverse-stress", status=2)


def test_correlations_that_contradict_each_other_are_mended_only_when_asked(run):
    """The matrix, and the one nearest to it, are Higham's (2002)."""
    matrix = 'dependence = { kind = "gaussian", correlation = [[1, 1, 0], [1, 1, 1], [0, 1, 1]] }\n'
    write(matrix, *map(RISK.format, "ABC"))
    assert "--mend-correlations" in run("capital", "m.toml", status=2)
    said = run("capital", "m.toml", "--mend-correlations")
    assert ("0.761" in said, "0.157" in said) == (True, True)
