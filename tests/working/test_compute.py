"""The formula that a line prints is the formula that is computed, for floats and arrays, recorded or not."""

import itertools
import math

import numpy as np
import pytest
from pytest import approx

from stanchion.arithmetic import clamp, larger, smaller
from stanchion.formulas import BadFormula, evaluate
from stanchion.working import SOLVED, Piecewise, Working, unrecorded

CLOSED_FORMS = {
    "a*b^2/4 - -a": 3 * 16 / 4 + 3,
    "-a^2": -9,
    "2^a^2": 512,
    "sqrt(a^2 + b^2)": 5,
    "min(a, b, 2) + max(a, b)": 6,
    "sin(10*a) + cos(20*a) + tan(15*a)": 2,
    "atan(a/a) + asin(2/b) + acos(2/b)": 45 + 30 + 60,
    "ln(exp(a)) + log10(25*b) + abs(a - b) + tanh(0*a)": 6,
    "pi*(a + 1)^0.5": 2 * math.pi,
    "1/(a - 3)": math.inf,
    "exp(1000*a)": math.inf,
    "ln(a - 3)": -math.inf,
    "sqrt(a - b)": math.nan,
    "(a - b)^0.3": math.nan,
    "max(1, sqrt(a - b))": math.nan,
    "min(sqrt(a - b), 1)": math.nan,
}


@pytest.mark.parametrize("formula", CLOSED_FORMS)
def test_floats_and_arrays_give_the_closed_form(formula):
    wanted = approx(CLOSED_FORMS[formula], nan_ok=True)
    for recording in (True, False):
        working = Working(recording)
        working.given("a", "A", 3.0)
        working.given("b", "B", 4)
        assert working.compute("c", "C", formula, "", "none") == wanted
        assert [line["formula"] for line in working.as_list()[2:]] == [formula] * recording
    with np.errstate(all="ignore"):
        assert evaluate(formula, a=np.full(2, 3.0), b=4.0).tolist() == [wanted, wanted]


def test_a_symbol_may_be_a_keyword_of_python_or_the_name_of_a_function():
    assert evaluate("lambda*lambda_y + max(in, max)", **{"lambda": 2.0, "lambda_y": 3.0, "in": 1.0, "max": 4.0}) == 10


@pytest.mark.parametrize(
    ("formula", "cause"),
    [("a*b", "uses b, which has no value"), ("a.real", "not arithmetic"), ("open(a)", "not one of the functions")],
)
def test_a_bad_formula_is_named(formula, cause):
    with pytest.raises(BadFormula, match=cause):
        unrecorded(a=1.0).compute("c", "C", formula, "", "none")


def test_each_case_shows_the_branch_that_gave_its_value():
    def solve(N):
        working = Working()
        working.given("M", "Moment", 6.0)
        cases = working.for_cases()
        cases.given("N", "Force", N)
        cases.compute("e", "Eccentricity", Piecewise(N > 0, "M/N", Piecewise(N < 0, "-M/N/2", "0")), "", "none")
        cases.compute("e", "Limited eccentricity", "e/2", "", "none", when=cases["e"] > 5)
        return working, cases

    forces = [2.0, 0.0, -3.0, 1.0]
    working, cases = solve(np.array(forces))
    assert cases["e"].tolist() == [solve(N)[1]["e"] for N in forces] == [3, 0, 1, 3]
    for index in range(4):
        working.include(cases, index, "Load")
    shown = [(line["formula"], line["value"]) for line in working.as_list() if line["symbol"] == "e"]
    assert shown == [("M/N", 3), ("0", 0), ("-M/N/2", 1), ("M/N", 6), ("e/2", 3)]


@pytest.mark.parametrize("when", [False, np.array([False, False]), np.array([False, True])])
def test_a_line_that_does_not_apply_gives_its_symbol_no_value(when):
    working = unrecorded(a=1.0)
    working.compute("b", "B", "2*a", "", "none", when)
    working.step("c", "C", SOLVED, 2.0, "", "none", when)
    assert np.isnan([np.ravel(working["b"])[0], np.ravel(working["c"])[0]]).all()


def test_a_trial_changes_nothing_in_its_working():
    working = Working()
    working.given("a", "A", 2.0)
    working.given("b", "B", 3.0)
    assert working.trial(a=5.0).compute("b", "B", "a*b", "", "none") == 15
    assert (working["a"], working["b"], len(working.as_list())) == (2, 3, 2)


def test_a_nan_is_kept_by_floats_as_by_arrays():
    for values in itertools.product([1.0, 2.0, math.nan], repeat=3):
        arrays = [np.array([value]) for value in values]
        for function, count in ((larger, 2), (smaller, 2), (clamp, 3)):
            found = function(*values[:count])
            assert math.isnan(found) == any(map(math.isnan, values[:count]))
            assert found == approx(function(*arrays[:count])[0], nan_ok=True)
