"""`stanchion.testing` finds a slip in a formula or in its units, and a sheet marks a slip on its first page."""

import pytest

from stanchion.reports.sheet_working import wrong_lines
from stanchion.testing import check_working
from stanchion.working import Working
from tests.support import calculator

GIVEN = {"A": (1000, "mm²"), "f_y": (355, "MPa"), "L": (4, "m"), "phi": (30, "°"), "RH": (50, "%"), "M": (9, "kNm")}


def tie():
    working = Working()
    working.section("Resistance")
    for symbol, (value, unit) in GIVEN.items():
        working.given(symbol, "Input", value, unit)
    return working


def computed(formula, unit):
    working = tie()
    working.compute("x", "Result", formula, unit, "6.2.3")
    return {"working": working.as_list()}


@pytest.mark.parametrize(
    ("formula", "unit"),
    [
        ("A*f_y/1000", "kN"),
        ("A*f_y/1000*L*sin(phi) + M", "kNm"),
        ("f_y + 8", "MPa"),
        ("L/1000", "m"),
        ("1000*L", "mm"),
        ("1 - RH/100", ""),
        ("atan(sqrt(A)/(1000*L))", "°"),
        ("L*phi*pi/180", "m"),
        ("M/L^2", "kN/m"),
        ("1/L", "per m"),
    ],
)
def test_right_units_are_accepted(formula, unit):
    assert check_working(computed(formula, unit))["A"] == 1000


@pytest.mark.parametrize(
    ("formula", "unit", "cause"),
    [
        ("A*f_y", "kN", "factor of 1000"),
        ("A*f_y/1000", "N", "factor of 1000"),
        ("A*f_y/10^6", "kN", "factor of 1000"),
        ("A*f_y/1000", "kNm", "dimensions"),
        ("L + sqrt(A)", "m", "factor of 1000"),
        ("max(M, A*f_y/1000)", "kN", "dimensions"),
        ("sin(RH)", "", "factor"),
        ("exp(RH)", "", "factor of 100"),
    ],
)
def test_wrong_units_are_found(formula, unit, cause):
    with pytest.raises(AssertionError, match=cause):
        check_working(computed(formula, unit))


def test_an_empirical_formula_must_be_named():
    result = computed("sqrt(235/f_y)", "")
    with pytest.raises(AssertionError, match="With f_y in MPa, the formula does not give a plain number"):
        check_working(result, ["y", "x = 2*"])
    assert check_working(result, ["x"]) == check_working(result, ["x = sqrt(235*"])


@pytest.mark.parametrize(
    ("formula", "cause"),
    [("A*f_y/1000", "gives 355.0, but the line has 710.0"), ("A*f_u/1000", "gives f_u"), ("see 6.2", "not arithmetic")],
)
def test_a_line_that_cannot_be_followed_is_found(formula, cause):
    working = tie()
    working.step("N_Rd", "Plastic resistance", formula, 710, "kN", "6.2.3")
    with pytest.raises(AssertionError, match=cause):
        check_working({"working": working.as_list()})


@pytest.mark.parametrize(
    ("formula", "value", "marks"),
    [("A*f_y/1000", 710, 1), ("A*f_y/1000", 356, 1), ("A*f_y/1000", 355.04, 0), ("see 6.2", 710, 0), ("f(A)", 1, 0)],
)
def test_a_sheet_marks_only_a_visible_slip(formula, value, marks):
    working = tie()
    working.step("N_Rd", "Plastic resistance", formula, value, "kN", "6.2.3")
    assert len(wrong_lines(working.as_list())) == marks


@pytest.mark.parametrize("form", ["{}", "2*({})/2"])
def test_a_sum_of_a_thousand_terms_is_computed_checked_and_printed(form):
    result = computed(form.format(" + ".join(["L"] * 1000)), "m")
    assert check_working(result)["x"] == 4000
    calculator.follow(result["working"])
