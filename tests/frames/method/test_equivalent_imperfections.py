"""A pass must hold against the buckling curves of EN 1993-1-1 6.3.1.2, whatever imperfections the request states."""

import math

import numpy as np
import pytest

from stanchion.engineering.profiles import Profile
from stanchion_frames.method import equivalent_imperfections as equivalent
from stanchion_frames.method.members.buckling import flexural_factor
from stanchion_frames.request.static import StaticRequest, static_from
from tests.frames.support import PLATES, bar, check, line, run, static, with_default_bows

TUBE = {"shape": "rhs", "h_mm": 100, "b_mm": 100, "t_mm": 6}
OF_TUBE = 2256, (100**4 - 88**4) / 12
"""The area and the second moment, in mm."""

WELDED = PLATES | {"b_mm": 200, "t_w_mm": 12}
ABOUT_Y = 8112, (200 * 300**3 - 188 * 276**3) / 12
ABOUT_Z = 8112, (24 * 200**3 + 276 * 12**3) / 12
PINS = {"a": "pinned", "b": ["ux"]}
SECTION = "Collapse with equivalent"


def column(section, properties, alpha, share, supports=PINS, length_factor=1, **member):
    """A column of S355 with a slenderness of 1, under a `share` of its resistance by (6.49)."""
    area, second_moment = properties
    length = math.pi * math.sqrt(210_000 / 355 * second_moment / area) / 1000 / length_factor
    Phi = 1 + 0.4 * alpha
    resistance = 0.355 * area / (Phi + math.sqrt(Phi**2 - 1))
    model = with_default_bows(bar((0, length), supports, [{"node": "b", "F_z_kN": -share * resistance}], section))
    model["members"][0] |= member
    return model | {"steel": {"f_y_MPa": 355}}


@pytest.mark.parametrize(("share", "verdict"), [(0.9, "pass"), (1.04, "incomplete")])
@pytest.mark.parametrize(
    ("section", "properties", "alpha", "roll"),
    [
        (TUBE, OF_TUBE, 0.49, 0),
        (TUBE | {"hot_finished": True}, OF_TUBE, 0.21, 0),
        (WELDED, ABOUT_Y, 0.34, 0),
        (WELDED, ABOUT_Z, 0.49, 90),
    ],
)
def test_a_column_passes_only_up_to_its_buckling_curve(section, properties, alpha, roll, share, verdict):
    result = static(column(section, properties, alpha, share, roll_deg=roll))
    assert (result["verdict"], check(result, "collapse")["verdict"]) == (verdict, "pass")


@pytest.mark.parametrize("bow", [1e-6, 1e-4])
def test_a_stated_bow_near_zero_gives_no_pass(bow):
    result = static(column(TUBE | {"hot_finished": True}, OF_TUBE, 0.21, 1.1, bow=bow))
    assert [check(result, name)["verdict"] for name in ("collapse", "equivalent_imperfections")] == [
        "pass",
        "incomplete",
    ]


@pytest.mark.parametrize(
    ("sway", "used", "verdict"), [(0, 0.005, "incomplete"), (0.00234, 0.005, "incomplete"), (0.00236, 0.00236, "pass")]
)
def test_a_sway_under_the_least_of_the_standard_is_replaced(sway, used, verdict):
    result = static(column(TUBE | {"hot_finished": True}, OF_TUBE, 0.21, 0.96, {"a": "fixed"}, 2), sway=sway)
    assert (line(result, SECTION, "phi_eq"), result["verdict"]) == (pytest.approx(used), verdict)


def test_constant_loads_are_checked_however_large_the_factor_is():
    model = column(TUBE, OF_TUBE, 0.49, 1.05)
    model["loads"] = [model["loads"][0] | {"constant": True}, {"node": "b", "F_z_kN": -1}]
    result = static(model)
    assert result["values"]["lambda_u"] > equivalent.AMPLE
    assert result["verdict"] == "incomplete"


@pytest.mark.parametrize(
    ("reserve", "share", "is_needed"), [(2.49, 0.00101, True), (2.51, 0.00101, False), (2.49, 0.00099, False)]
)
def test_the_run_is_left_out_with_an_ample_reserve_or_no_compression(reserve, share, is_needed):
    model = static_from(StaticRequest().load({"model": column(TUBE, OF_TUBE, 0.49, 1)})).model
    end_forces = np.zeros((1, 2, 6))
    end_forces[0, :, 0] = np.array([1, -1]) * share * 0.355 * 2256
    assert equivalent.may_govern(model, reserve, end_forces) == is_needed


@pytest.mark.parametrize(
    ("h", "t_f", "r", "factors"),
    [
        (361, 40, 20, [0.21, 0.34]),
        (360, 40, 20, [0.34, 0.49]),
        (361, 41, 20, [0.34, 0.49]),
        (360, 100, 20, [0.34, 0.49]),
        (360, 101, 20, [0.76, 0.76]),
        (360, 40, 0, [0.34, 0.49]),
        (360, 41, 0, [0.49, 0.76]),
    ],
)
def test_the_curves_of_table_6_2(h, t_f, r, factors):
    profile = Profile(h=h, b=300, t_w=20, t_f=t_f, r=r)
    assert [flexural_factor(profile, axis) for axis in "yz"] == factors


@pytest.mark.parametrize(("share", "verdict"), [(0.98, "pass"), (1.02, "incomplete")])
def test_a_factor_under_1_does_not_pass_a_frame_that_collapses(share, verdict):
    tie = bar((1, 0), {"a": "fixed"}, [{"node": "b", "F_x_kN": share * 0.235 * 2256}], TUBE)
    assert check(run("static", model=tie, gamma_M=0.5), "collapse")["verdict"] == verdict
