"""What is stored with a validated result, and what next year's study takes from it."""

from dataclasses import replace

import numpy as np
import pytest
import scipy

from elicitation import __version__
from elicitation.errors import InputError
from elicitation.reports.capital.version_tables import computed_by
from elicitation.study.results import blending, management, next_year, versions


def test_a_validated_result_records_its_libraries_and_its_warnings_codes(workshop):
    workshop.play()
    workshop.validate_weights()
    method = blending.CapitalMethod(convention="summed-periods")
    blending.set_method(workshop.owner, workshop.id, 0, method)
    workshop.validate()
    result = versions.get_result(workshop.owner, workshop.id)
    assert "summed-periods-no-quantile" in [getattr(one, "code", "") for one in result.capital.warnings]
    assert result.version.libraries == {"numpy": np.__version__, "scipy": scipy.__version__}
    assert (
        computed_by(result.version) == f"Elicitation {__version__} (NumPy {np.__version__}, SciPy {scipy.__version__})"
    )
    assert computed_by(replace(result.version, release="0.1.0", libraries=None)) == "Elicitation 0.1.0"


def test_next_years_study_keeps_the_codes_of_its_source_and_of_earlier_periods(workshop):
    workshop.play()
    workshop.validate()
    new = next_year.start_next_year(workshop.owner, workshop.id, "Next")
    workshop.add_a_year("Next")
    looked = next_year.get_look_back(workshop.owner, new)
    assert (looked.source.code, looked.source.values["number"]) == ("forecast-source", 1)
    assert {(one.period.code, one.period) for one in looked.records} == {("window", str(looked.window.label))}


def test_an_appetite_is_refused_unless_every_amount_is_above_zero():
    assert management.entered_appetite(5, "es", {"A": 2}, {}).tolerances == {"A": 2}
    with pytest.raises(InputError, match="an amount above 0"):
        management.entered_appetite(5, "es", {}, {"A": 0})
