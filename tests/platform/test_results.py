"""The one verdict rule, and numbers as they are printed."""

import math

import numpy as np
import pytest

from stanchion import CalculationFailed
from stanchion.results import Check, Result, cells
from stanchion.rounding import significant, utilisation_text


def loaded(demand, capacity=1.0, id="strength"):
    return Check.resistance(id, "Title", "Clause", demand, capacity, "kN")


IN_SCOPE = Check.scope("in", "Title", "Clause", 0.1 + 0.2, high=0.3)
OUT_OF_SCOPE = Check.scope("out", "Title", "Clause", 2, low=3)
INCOMPLETE = Check("evidence", "Title", "Clause", "incomplete")


@pytest.mark.parametrize(
    ("checks", "expected"),
    [
        ([], (None, None, None)),
        ([IN_SCOPE, loaded(0.5), loaded(1.0, id="limit")], ("pass", 1.0, "limit")),
        ([loaded(-3)], ("pass", 0.0, "strength")),
        ([loaded(0.5), INCOMPLETE], ("incomplete", 0.5, "evidence")),
        ([INCOMPLETE, loaded(1.000001)], ("fail", 1.000001, "strength")),
        ([loaded(2), OUT_OF_SCOPE], ("out_of_scope", 2.0, "out")),
        ([loaded(2), loaded(0, 0, "nothing")], ("fail", None, "nothing")),
        ([loaded(math.nan)], ("fail", None, "strength")),
        ([loaded(1, math.inf)], ("fail", None, "strength")),
    ],
)
def test_verdict_utilisation_and_governing_check(checks, expected):
    result = Result(checks).as_dict()
    assert (result["verdict"], result["utilisation"], result["governing"]) == expected


def test_an_analysis_has_no_verdict_unless_it_is_out_of_scope():
    assert [Result([check], analysis=True).as_dict()["verdict"] for check in (IN_SCOPE, OUT_OF_SCOPE)] == [
        None,
        "out_of_scope",
    ]


def test_only_cells_that_may_be_null_hide_a_nan():
    column = np.array([1, np.nan, np.inf])
    assert Result(tables={"t": {"x": cells(column)}}).as_dict()["tables"]["t"]["x"] == [1, None, None]
    for broken in ({"x": column}, {"x": [1], "y": [1, 2]}):
        with pytest.raises(CalculationFailed):
            Result(tables={"t": broken}).as_dict()


def test_rounding():
    assert list(map(significant, (8225.93, 123456.7, 0.0109823, 40.0, -0.0, 3.3e-5))) == [
        "8226",
        "123457",
        "0.01098",
        "40",
        "0",
        "3.3e-05",
    ]
    assert list(map(utilisation_text, (0.87576, 1.0, 1.0002))) == ["0.876", "1.000", "1.001"]
