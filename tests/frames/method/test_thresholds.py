"""Every threshold of the frame calculations, just inside and just outside."""

import math

import numpy as np
import pytest

from stanchion.engineering.profiles import Profile
from stanchion.working import Working
from stanchion_frames.method import reliability
from stanchion_frames.method.frame.bows import Bows
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members import buckling, classes, ductility, shear
from stanchion_frames.method.members.properties import record_properties
from stanchion_frames.method.members.restraints import unrestrained_members
from stanchion_frames.method.seismic.record import Record
from stanchion_frames.method.seismic.time_history import column_ends
from stanchion_frames.method.solver.first_order import UNCERTAIN_AT_COLLAPSE, UNCERTAIN_UNDER_A_PUSH, FirstOrder, Signs
from stanchion_frames.report import notes
from stanchion_frames.request.model import ModelSchema, model_from
from tests.frames import samples, transforms
from tests.frames.support import (
    I_Y,
    PLATES,
    E,
    bar,
    check,
    line,
    oscillator,
    run,
    static,
    table,
    warned,
    with_default_bows,
)

BOTH_SIDES = pytest.mark.parametrize(("share", "is_over"), [(0.998, False), (1.002, True)])
FORKS = {"a": ["ux", "uy", "uz", "rx"], "b": ["uy", "uz", "rx"]}
T = math.tau * math.sqrt(20 * 27 / (3 * E * I_Y))
"""The period of `oscillator()`, in s."""


def built(model):
    return model_from(ModelSchema().read(model))


def member_of(section, **fields):
    member = built(bar((1, 0), {"a": "fixed"}, section=section, **fields)).members[0]
    working = Working()
    record_properties(member.section, 1, working)
    return member, working


def class_of(section, n=0.0, M_y=1e3, M_z=0.0, sigma_c=100.0, **fields):
    member, working = member_of(section, **fields)
    return classes.check(member, [n * working["A"] * working["f_y"] / 1000, M_y, M_z, sigma_c], working).demand


def web(slenderness):
    return {"shape": "i", "h_mm": 10 * slenderness + 40, "b_mm": 100, "t_w_mm": 10, "t_f_mm": 20}


def box(h_over_t, b_over_t):
    return {"shape": "rhs", "h_mm": 10 * h_over_t + 30, "b_mm": 10 * b_over_t + 30, "t_mm": 10}


@BOTH_SIDES
@pytest.mark.parametrize(("found", "limit"), [(1, 9), (2, 10), (3, 14)])
def test_the_classes_of_an_outstand(found, limit, share, is_over):
    assert class_of(PLATES | {"b_mm": 8 + 24 * limit * share}) == found + is_over
    stronger = PLATES | {"b_mm": 8 + 12 * limit * share, "steel": {"f_y_MPa": 940}}
    assert class_of(stronger | {"h_mm": 100}) == found + is_over


@BOTH_SIDES
@pytest.mark.parametrize(("found", "limit"), [(1, 33), (2, 38), (3, 42)])
def test_the_classes_of_a_plate_in_compression(found, limit, share, is_over):
    assert class_of(web(limit * share), n=1) == found + is_over
    assert class_of(box(50, limit * share)) == found + is_over
    assert class_of(box(limit * share, 20), M_y=0, M_z=1e3) == found + is_over


@BOTH_SIDES
@pytest.mark.parametrize(("found", "limit"), [(1, 72), (2, 456 / 5.5), (3, 42 / 0.34)])
def test_the_classes_of_a_web_in_bending(found, limit, share, is_over):
    """Table 5.2 rounds the last two limits up, to 83 and 124."""
    assert class_of(web(limit * share)) == found + is_over


@BOTH_SIDES
def test_a_web_under_both_forces(share, is_over):
    """At half the squash load ψ is 0."""
    assert class_of(web(42 / 0.67 * share), n=0.5) == 3 + is_over


@BOTH_SIDES
def test_a_section_is_classified_once_it_is_compressed(share, is_over):
    assert class_of(box(60, 60), sigma_c=2.35 * share) == (4 if is_over else 1)


@BOTH_SIDES
def test_a_small_moment_does_not_make_a_long_wall_a_flange(share, is_over):
    """A stress of 0.05 f_y is half of the least that shows a flange, so ψ is 0."""
    section = box(42 / 0.67 * share, 20)
    assert class_of(section, M_y=0, M_z=0.05 * 235 * member_of(section)[1]["W_el_z"] / 1e6) == 3 + is_over


@BOTH_SIDES
def test_a_web_buckles_in_shear(share, is_over):
    member, working = member_of(web(72 * share))
    V_pl = 7200 * share * 0.235 / math.sqrt(3)
    assert shear.constants(member, working)["V_pl_z"] == pytest.approx(V_pl / share if is_over else V_pl)


@BOTH_SIDES
def test_half_the_shear_resistance_leaves_the_whole_plastic_moment(share, is_over):
    member, working = member_of(PLATES)
    V_pl = shear.constants(member, working)["V_pl_z"]
    demand = (0, working["W_pl_y"] * 235 / 1e6, 0, share * V_pl / 2, 0, 0)
    assert (shear.check(member, demand, working).verdict == "fail") == is_over


@BOTH_SIDES
def test_a_link_may_yield_in_shear_under_a_small_axial_force(share, is_over):
    member, working = member_of(PLATES, link=True)
    V_pl = shear.constants(member, working)["V_pl_z"]
    demand = (0.15 * share * working["A"] * 0.235, 0, 0, 1.05 * V_pl, 0, 0)
    assert (shear.check(member, demand, working).verdict == "fail") == is_over


@BOTH_SIDES
@pytest.mark.parametrize("limit", np.diag([2, 0.05, 0.08]).tolist())
def test_the_limits_of_deformation(limit, share, is_over):
    member, working = member_of(PLATES)
    demand = [share * value for value in limit]
    assert ductility.check(member, demand, working).verdict == ("incomplete" if is_over else "pass")


def buckling_lines(length, moments=(100, 100, 100, 100), is_spatial=True):
    """The working of a beam with a compression of 100 kN, by symbol."""
    end = (length, 0, 0) if is_spatial else (length, 0)
    model = built(bar(end, FORKS, section=PLATES, L_LT_m=length))
    member = model.members[0]
    working = Working()
    record_properties(member.section, 1, working)
    span = unrestrained_members(Layout(model))[0]
    buckling.check(member, span, is_spatial, [moments[0], 1, 100, 0, *moments, 0], working)
    return {own["symbol"]: own["value"] for own in working.as_list()}


@BOTH_SIDES
def test_a_stocky_member_does_not_buckle_lateral_torsionally(share, is_over):
    """The length is that at which M_cr = M_pl/0.4², from the quadratic in the Euler load P."""
    known = buckling_lines(1)
    M_cr = known["W_pl_y"] * 235 / 0.4**2
    warping = known["I_w"] / known["I_s"]
    torsion = 210e3 / 2.6 * known["I_t"]
    P = (math.sqrt(torsion**2 + 4 * warping * M_cr**2) - torsion) / (2 * warping)
    length = share * math.pi * math.sqrt(210e3 * known["I_s"] / P) / 1000
    assert (buckling_lines(length)["U"] > 0) == is_over
    assert buckling_lines(length, is_spatial=False)["k_zy"] == (1 if is_over else 0.6)


@BOTH_SIDES
def test_the_other_forces_count_in_full_from_a_moment_of_016_M_cr(share, is_over):
    M = 0.16 * share * buckling_lines(5)["M_cr"]
    assert buckling_lines(5, [M] * 4)["w"] == pytest.approx(1 if is_over else share)


@BOTH_SIDES
def test_the_moment_diagram_helps_by_at_most_2_5(share, is_over):
    middle = 100 * math.sqrt(((4 / (2.5 * share)) ** 2 - 1) / 7)
    assert buckling_lines(5, (100, 0, middle, 0))["C_1"] == pytest.approx(2.5 if is_over else 2.5 * share)


@BOTH_SIDES
def test_the_buckling_curves(share, is_over):
    """Tables 6.2 and 6.5, with α = 0.34, 0.49 and 0.76 for curves b, c and d."""
    assert buckling.lateral_torsional_factor(Profile(400 * share, 200, 10, 15, 20)) == (0.49 if is_over else 0.34)
    assert buckling.lateral_torsional_factor(Profile(400 * share, 200, 10, 15, 0)) == (0.76 if is_over else 0.49)
    assert buckling.flexural_factor(Profile(240 * share, 200, 10, 15, 20), "z") == (0.34 if is_over else 0.49)
    assert buckling.flexural_factor(Profile(600, 300, 20, 40 * share, 20), "z") == (0.49 if is_over else 0.34)
    assert buckling.flexural_factor(Profile(600, 300, 20, 40 * share, 0), "z") == (0.76 if is_over else 0.49)
    assert buckling.flexural_factor(Profile(450, 400, 60, 100 * share, 20), "z") == (0.76 if is_over else 0.49)


def cut_beam():
    return transforms.cut(with_default_bows(bar((8, 0), {"a": "pinned", "b": ["uz"]})), "m")


@BOTH_SIDES
def test_members_are_in_line_up_to_a_kink(share, is_over):
    model = cut_beam()
    model["nodes"][2]["z_m"] = 4 * math.tan(0.025 * share)
    assert len(Layout(built(model)).lines) == 1 + is_over


@BOTH_SIDES
def test_a_member_holds_a_node_by_its_component(share, is_over):
    model = cut_beam()
    model["nodes"].append({"id": "c", "x_m": 4 + math.sqrt(1 - (0.1 * share) ** 2), "z_m": 0.1 * share})
    model["members"].append({"id": "stay", "from": "in m", "to": "c", "section": "s"})
    model["supports"].append({"node": "c", "fix": "fixed"})
    bows = Bows(Layout(built(model)))
    assert bows.lengths[bows.index[0, 1]] == pytest.approx(4 if is_over else 8)


@BOTH_SIDES
def test_a_steep_member_is_a_column(share, is_over):
    model = bar((math.sqrt(1 - (0.95 * share) ** 2), 0.95 * share), {"a": "fixed"}, masses=[{"node": "b", "m_t": 1}])
    assert len(column_ends(Layout(built(model)))) == is_over


@BOTH_SIDES
def test_a_strut_is_a_brace_if_it_buckles_before_it_yields_in_bending(share, is_over):
    """An elastic section counts as yielding at a strain of 0.001. Its edge is 0.1 m from the axis."""
    N = 0.5 * share * math.pi**2 * E * I_Y / 20**2
    loads = [{"node": "b", "F_x_kN": -N, "M_y_kNm": 0.5 * 0.001 * E * I_Y / 0.1}]
    first_order = FirstOrder(Bows(Layout(built(bar((20, 0), {"a": "pinned", "b": ["uz"]}, loads)))))
    assert np.isfinite(first_order.brace_loads()).all() == is_over


@BOTH_SIDES
@pytest.mark.parametrize(("limit", "used"), [(0.1, UNCERTAIN_AT_COLLAPSE), (0.25, UNCERTAIN_UNDER_A_PUSH)])
def test_the_sign_of_a_compressed_bow_is_uncertain(limit, used, share, is_over):
    loads = [{"node": "b", "F_z_kN": -limit * share * math.pi**2 * E * I_Y / 5**2, "M_y_kNm": 1}]
    first_order = FirstOrder(Bows(Layout(built(with_default_bows(bar((0, 5), {"a": "fixed", "b": ["ux"]}, loads))))))
    signs = Signs(first_order, first_order.strains)
    assert len(list(signs.alternatives(signs.axial_forces, used))) == is_over


@BOTH_SIDES
def test_missing_weight_matters_from_a_sensitivity_of_a_tenth(share, is_over):
    model = built(oscillator(loads=[{"node": "b", "F_z_kN": 100 - 20 * 9.80665}]))
    assert len(reliability.gravity_checks(model, 0.01 * share, 10, Working())) == is_over


@BOTH_SIDES
def test_a_long_time_step_withholds_the_verdict(share, is_over):
    record = table(time_s=[0, 0.1, 0.2], acceleration_g=[0, 0.01, 0])
    result = run("time-history", model=oscillator(), record=record, dt_s=share * T / 20, duration_s=1, drift_limit=0.01)
    assert (bool(check(result, "time_step")), "long_step" in warned(result)) == (is_over, is_over)


@pytest.mark.parametrize(("growth", "is_over"), [(1.04, False), (1.06, True)])
def test_a_run_that_ends_before_the_peak_withholds_the_verdict(growth, is_over):
    """Under a sudden acceleration, an undamped oscillator rises as 1 − cos ωt to a peak of 2."""
    end = math.acos(1 - 2 / growth) * T / math.tau
    record = table(time_s=np.linspace(0, T, 201), acceleration_g=[0.01] * 201)
    result = run(
        "time-history", model=oscillator(), record=record, damping=0, duration_s=end, dt_s=end / 100, drift_limit=0.01
    )
    assert line(result, "Length of the run", "r_t") == pytest.approx(growth, abs=5e-3)
    assert bool(check(result, "duration")) == is_over


@BOTH_SIDES
def test_an_energy_error_withholds_the_verdict(share, is_over, monkeypatch):
    monkeypatch.setattr("stanchion_frames.method.seismic.time_history.energy_error", lambda *_: 0.01 * share)
    result = run("time-history", model=oscillator(), record=samples.shaking(1, 0.1, 0.1), drift_limit=0.01)
    assert bool(check(result, "time_step")) == is_over


@pytest.mark.parametrize(("drift", "is_over"), [(0.195, False), (0.205, True)])
def test_a_drift_of_a_fifth_is_collapse(drift, is_over):
    """The mass is so large that it stays behind, and the drift is the ground's movement a t²/2 over 3 m."""
    record = table(time_s=np.linspace(0, 1, 21), acceleration_g=[2 * 3 * drift / 9.80665] * 21)
    assert bool(check(run("time-history", model=oscillator(1e6), record=record, damping=0), "collapse")) == is_over


@BOTH_SIDES
def test_the_warnings(share, is_over):
    assert bool(notes.run_warnings(0.05 * share, None)) == is_over
    assert bool(notes.period_warnings(4 * share)) == is_over
    assert bool(notes.record_warnings(Record(0.01, np.array([0, 2 * share]), 1))) == is_over


@BOTH_SIDES
def test_the_load_factor_must_reach_gamma_M(share, is_over):
    """The tie ends at its yield load, with 0.17 % of hardening at its limit of displacement."""
    loads = [{"node": "b", "F_x_kN": 1.0017 * share * 0.235 * (3600 + 276 * 8) / 1.1}]
    result = static(bar((1, 0), {"a": "fixed"}, loads, PLATES), gamma_M=1.1)
    assert result["verdict"] == ("fail" if is_over else "pass")


def curve(d, V, **request):
    return run("pushover", curve=table(displacement_mm=d, base_shear_kN=V), **request)


@BOTH_SIDES
def test_the_kinds_of_a_curve(share, is_over):
    assert curve([0, 10, 20], [0, 100, 80 / share])["values"]["capacity_reached"] == is_over
    assert (curve([0, 10, 10.5 * share], [0, 100, 100])["values"]["alpha"] is not None) == is_over
    assert ("N" in curve([0, 10, 15 * share], [0, 100, 100])["values"]["subdomains"]) == is_over
    assert (curve([0, 10, 20], [0, 100, 100 + share])["values"]["trend"] == "hardening") == is_over
    assert (curve([0, 10, 20], [0, 100, 100 - share])["values"]["trend"] == "softening") == is_over
    assert (curve([0, 10, 20], [0, 100, 100 - 10 * share])["values"]["d_c_mm"] == 10) == is_over
    assert curve([0, 10, 11, 12, 90], [0, 100, 100 - 5 * share, 100, 100])["values"]["saw_tooth"] == is_over


@BOTH_SIDES
def test_a_curve_that_has_not_fallen_must_reach_one_and_a_half_targets(share, is_over):
    """T* is 0.889 s, on the spectrum's branch of constant velocity."""
    period = math.tau * math.sqrt(100 * 0.1 / 500)
    d_t = 1000 * 2.5 * 0.3 * 9.80665 * 1.2 * 0.5 * period / math.tau**2
    request = {"storeys": [{"m_t": 100, "phi": 1}], "spectrum": {"a_g_g": 0.3, "ground": "B"}}
    assert curve([0, 100, 1.5 * d_t * share], [0, 500, 500], **request)["verdict"] == (
        "pass" if is_over else "incomplete"
    )
