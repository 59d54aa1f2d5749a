"""Ways in which a natural use of a working could give a wrong number without an error."""

import math

import numpy as np
import pytest

from stanchion.formulas import BadFormula
from stanchion.reports.sheet_working import wrong_lines
from stanchion.testing import check_working
from stanchion.working import SOLVED, Piecewise, Working, unrecorded


def test_letters_that_look_alike_are_different_symbols():
    working = Working()
    working.given("\u03d5", "Diameter of a bar", 20.0)
    working.given("\u03c6", "Creep coefficient", 2.0)
    working.given("lambda", "Slenderness", 3.0)
    assert working.compute("x", "Result", "lambda*\u03d5/\u03c6", "", "none") == 30
    assert wrong_lines(working.as_list()) == []


@pytest.mark.parametrize("kind", [np.int32, np.int64, lambda value: np.array([value])])
def test_whole_numbers_of_numpy_do_not_overflow(kind):
    symbols = {"E": kind(210_000), "b": kind(2000), "h": kind(4000)}
    working = Working()
    for symbol, value in symbols.items():
        working.given(symbol, "Input", value)
    for each in (working, unrecorded(**symbols), Working().trial(**symbols)):
        assert each.compute("EI", "Stiffness", "E*b*h^3/12", "", "none") == pytest.approx(2.24e18)


@pytest.mark.parametrize("condition", ["a > 5", -1, -2])  # the numbers are ~False and ~True
def test_a_condition_that_would_always_hold_is_refused(condition):
    working = unrecorded(a=1.0)
    with pytest.raises(BadFormula, match="The condition of b"):
        working.compute("b", "B", "2*a", "", "none", when=condition)
    with pytest.raises(BadFormula, match="The condition of b"):
        working.compute("b", "B", Piecewise(condition, "2*a", "a"), "", "none")


@pytest.mark.parametrize(
    ("condition", "wanted"), [(2, 2), (0.0, 1), (np.True_, 2), ([False, True], [1, 2]), (np.array([0, 2]), [1, 2])]
)
def test_a_condition_has_its_truth_value_in_each_case(condition, wanted):
    branches = unrecorded(a=1.0, b=9.0).compute("b", "B", Piecewise(condition, "2*a", "a"), "", "none")
    some_cases = unrecorded(a=1.0, b=1.0).compute("b", "B", "2*a", "", "none", when=condition)
    assert np.array_equal(branches, wanted)
    assert np.array_equal(some_cases, wanted)


@pytest.mark.parametrize("is_stated", [False, True])
def test_an_included_case_does_not_inherit_from_the_case_before_it(is_stated):
    working = Working()
    working.section("Member")
    working.given("k", "Factor", 1.0)
    cases = working.for_cases()
    is_short = np.array([True, False])
    if is_stated:
        cases.step("k", "Factor for a short load", SOLVED, 1.5, "", "none", is_short)
    else:
        cases.compute("k", "Factor for a short load", "1.5", "", "none", is_short)
    cases.compute("gain", "Gain", "k - 1", "", "none", is_short)
    cases.compute("R", "Resistance", "40*k", "", "none")
    working.include(cases, 0, "Short load")
    working.include(cases, 1, "Long load")
    assert working["k"] == 1
    assert math.isnan(working["gain"])
    assert check_working({"working": working.as_list()})["R"] == 40


def test_a_stated_value_stays_out_of_other_cases_after_a_line_of_another_length():
    working = unrecorded(k=np.ones(3))
    working.step("k", "Factor", SOLVED, 2.0, "", "none", np.array([True, False]))
    assert working["k"].tolist() == pytest.approx([2, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("formula", "value", "marks"),
    [("pi^2*EI/L^2/1000", 2100, 1), ("pi^2*EI/L^2/1000", 1973.9, 0), ("EI - 2e5*L^2", 0.03, 0)],
)
def test_a_large_symbol_hides_round_off_but_no_slip(formula, value, marks):
    working = Working()
    working.given("EI", "Stiffness", 1.8e14)
    working.given("L", "Length", 30_000.0)
    working.step("x", "Result", formula, value, "", "none")
    assert len(wrong_lines(working.as_list())) == marks
