"""The member checks in whole analyses, against closed forms of EN 1993-1-1 and of elastic buckling."""

import math

import pytest

from tests.frames import samples, transforms
from tests.frames.support import (
    ELASTIC,
    M_PL,
    PLATES,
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

FORKS = {"a": ["ux", "uy", "uz", "rx"], "b": ["uy", "uz", "rx"]}
SIMPLE = {"a": "pinned", "b": ["uz"]}
IPE = {"profile": "IPE 400"}
LTB = "lateral_torsional_buckling"
SPECTRUM = {"a_g_g": 0.1, "ground": "B"}
V_PL = 276 * 8 * 0.235 / math.sqrt(3)
"""Of `PLATES`, in kN."""


def critical_moment(L, C_1=1.0, C_2=0.0):
    """Of an IPE 400 in kNm, with the section tables' I_z = 1318 cm⁴, I_t = 51.1 cm⁴ and I_w = 490,000 cm⁶."""
    euler = math.pi**2 * 210e6 * 1318e-8 / L**2
    return C_1 * euler * (math.sqrt(490e-9 / 1318e-8 + 210e6 / 2.6 * 51.1e-8 / euler + (0.2 * C_2) ** 2) - 0.2 * C_2)


def buckling_moment(M_cr):
    """Of an IPE 400 of S235 in kNm, on curve c of 6.3.2.3, with W_pl = 1307 cm³."""
    slenderness = math.sqrt(1307 * 0.235 / M_cr)
    Phi = (1 + 0.49 * (slenderness - 0.4) + 0.75 * slenderness**2) / 2
    return min(1307 * 0.235 / (Phi + math.sqrt(Phi**2 - 0.75 * slenderness**2)), M_cr)


def beam(loads, **member):
    return with_default_bows(bar((8, 0, 0), FORKS, loads, IPE, **member))


def end_moments(first, second):
    return [{"node": "a", "M_y_kNm": first}, {"node": "b", "M_y_kNm": -second}]


def M_cr(model):
    return line(static(model, u_max_mm=60), "Lateral", "M_cr")


def test_uniform_bending_has_the_textbook_critical_moment():
    found = check(static(beam(end_moments(100, 100))), LTB)
    assert found["utilisation"] == pytest.approx(100 / buckling_moment(critical_moment(8)), rel=5e-3)
    assert found["member"] == "m"


def test_a_spread_load_acts_on_the_top_flange():
    """C_1 = 1.13 and C_2 = 0.459 are the classical factors of a simply supported beam."""
    assert M_cr(beam([{"member": "m", "q_z_kN_m": -10}])) == pytest.approx(critical_moment(8, 1.13, 0.459), rel=5e-3)


@pytest.mark.parametrize(("second", "C_1"), [(0, 1.77), (-100, 2.6)])
def test_a_moment_gradient_helps_by_no_more_than_elastic_theory_says(second, C_1):
    assert 0.88 < M_cr(beam(end_moments(100, second))) / critical_moment(8, C_1) <= 1


@pytest.mark.parametrize(("holds", "L"), [(None, 8), (["uz"], 8), (["uy"], 4), (["rx"], 4)])
def test_a_cut_beam_is_unrestrained_unless_something_holds_the_node_sideways(holds, L):
    model = transforms.cut(beam(end_moments(100, 100)), "m")
    model["supports"] += [{"node": "in m", "fix": holds}] * bool(holds)
    assert line(static(model, u_max_mm=60), "Lateral", "L_LT") == pytest.approx(1000 * L)


def test_a_span_buckles_with_its_weakest_section():
    model = transforms.cut(beam(end_moments(100, 100)), "m")
    model["sections"].append({"id": "stout", "profile": "HEB 400"})
    model["members"][0]["section"] = "stout"
    assert M_cr(model) == pytest.approx(critical_moment(8), rel=5e-3)


@pytest.mark.parametrize("L", [2, 12])
def test_a_stated_length_takes_the_place_of_the_span(L):
    assert M_cr(beam(end_moments(50, 50), L_LT_m=L)) == pytest.approx(critical_moment(L), rel=5e-3)


def test_more_restraints_never_lower_the_critical_moment():
    moments = [M_cr(beam(end_moments(100, -100), L_LT_m=L)) for L in (8, 7, 3)]
    assert moments == pytest.approx([moments[0], moments[0], critical_moment(3)], rel=5e-3)


@pytest.mark.parametrize("supports", [{"a": "fixed"}, {"a": FORKS["a"], "b": ["uy", "uz"]}])
def test_a_free_end_doubles_the_length(supports):
    model = bar((4, 0, 0), supports, [{"node": "b", "M_y_kNm": 20}], IPE)
    assert line(static(model, u_max_mm=6), "Lateral", "M_cr") == pytest.approx(critical_moment(8), rel=5e-3)


def test_a_beam_that_is_held_all_along_or_lies_in_a_plane_frame_is_not_checked():
    loads = end_moments(200, 200)
    results = [static(model) for model in (beam(loads), beam(loads, L_LT_m=0), bar((8, 0), SIMPLE, loads, IPE))]
    assert [result["verdict"] for result in results] == ["fail", "pass", "pass"]
    assert any("held out of its plane" in assumption for assumption in results[2]["assumptions"])


def test_a_length_in_a_plane_frame_brings_in_both_kinds_of_buckling_sideways():
    """About z, an IPE 400 has i = 39.5 mm and buckles on curve b. Its area is 84.5 cm²."""
    slenderness = 4000 / 39.5 / 93.9
    Phi = (1 + 0.34 * (slenderness - 0.2) + slenderness**2) / 2
    N_b = 8450 * 0.235 / (Phi + math.sqrt(Phi**2 - slenderness**2))
    loads = [*end_moments(50, 50), {"node": "b", "F_x_kN": -100}]
    found = check(static(bar((4, 0), SIMPLE, loads, IPE, L_LT_m=4)), LTB)
    assert found["utilisation"] == pytest.approx(100 / N_b + 50 / buckling_moment(critical_moment(4)), rel=0.01)


def test_compression_and_bending_that_pass_alone_fail_together():
    bending = end_moments(80, 80)
    compression = [{"node": "b", "F_x_kN": -200}]
    verdicts = [static(beam(loads))["verdict"] for loads in (bending, compression, bending + compression)]
    assert verdicts == ["pass", "pass", "fail"]


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "pass"), (1.01, "fail")])
def test_shear_reduces_the_plastic_moment(share, verdict):
    """At V = 0.9 V_pl, (6.30) gives ρ = 0.64."""
    V = 0.9 * V_PL
    M_V = M_PL - 0.64 * 8 * 276**2 / 4 * 235 / 1e6
    result = static(bar((share * M_V / V, 0), {"a": "fixed"}, [{"node": "b", "F_z_kN": -V}], PLATES))
    assert [check(result, name)["verdict"] for name in ("collapse", "shear")] == ["pass", verdict]


def test_a_spread_load_gives_its_shear_at_the_supports_and_gamma_M_lowers_the_resistance():
    result = static(bar((0.5, 0), SIMPLE, [{"member": "m", "q_z_kN_m": -800}], PLATES), gamma_M=1.1)
    assert (check(result, "shear")["demand"], check(result, "shear")["capacity"]) == pytest.approx(
        (200, V_PL / 1.1), 1e-4
    )


def test_a_rolled_member_takes_its_shear_in_the_flanges():
    result = static(bar((0.05, 0), {"a": "fixed"}, [{"node": "b", "F_z_kN": -10}], PLATES, roll_deg=90))
    assert line(result, "Shear", "V_y_Ed") == pytest.approx(10, rel=1e-3)
    assert line(result, "Shear", "V_pl_y") == pytest.approx(3600 * 0.235 / math.sqrt(3))


def test_a_torque_is_held_against_bredts_resistance():
    box = {"shape": "rhs", "h_mm": 100, "b_mm": 100, "t_mm": 5}
    result = static(bar((1, 0, 0), {"a": "fixed"}, [{"node": "b", "M_x_kNm": 15, "F_z_kN": -0.01}], box))
    assert check(result, "shear")["utilisation"] == pytest.approx(15e6 / (2 * 95**2 * 5 * 235 / math.sqrt(3)), rel=0.01)
    assert result["verdict"] == "fail"


def test_the_constant_loads_are_checked_without_a_variable_load_that_relieves_them():
    loads = [{"node": "b", "F_z_kN": -1.2 * V_PL, "constant": True}, {"node": "b", "F_z_kN": V_PL}]
    assert check(static(bar((0.1, 0), {"a": "fixed"}, loads, PLATES)), "shear")["utilisation"] == pytest.approx(
        1.2, 1e-3
    )


@pytest.mark.parametrize(("share", "verdict"), [(0.99, "pass"), (1.01, "fail")])
def test_class_3_stops_at_first_yield(share, verdict):
    """The flange's outstand has c/t = 12.2."""
    M_el = 235 * (300 * 300**3 - 292 * 276**3) / 12 / 150 / 1e6
    result = static(bar((4, 0), SIMPLE, end_moments(share * M_el, share * M_el), PLATES | {"b_mm": 300}))
    assert check(result, "first_yield")["utilisation"] == pytest.approx(share, rel=1e-3)
    assert (result["verdict"], check(result, "collapse")["verdict"]) == (verdict, "pass")
    assert result["tables"]["member_checks"]["section_class"] == [3]


@pytest.mark.parametrize(("force", "verdict"), [(-100, "out_of_scope"), (100, "pass")])
def test_a_thin_box_is_class_4_only_in_compression(force, verdict):
    box = {"shape": "rhs", "h_mm": 300, "b_mm": 300, "t_mm": 5}
    assert static(bar((3, 0), SIMPLE, [{"node": "b", "F_x_kN": force}], box, bow=0.001))["verdict"] == verdict


def test_gamma_M_applies_to_the_constant_loads_too():
    squash = 0.235 * (3600 + 276 * 8)
    loads = [{"node": "b", "F_x_kN": 0.95 * squash, "constant": True}, {"node": "b", "F_x_kN": 0.01 * squash}]
    results = [static(bar((1, 0), {"a": "fixed"}, loads, PLATES), gamma_M=gamma_M) for gamma_M in (1, 1.03, 1.05)]
    assert [result["verdict"] for result in results] == ["pass", "pass", "fail"]
    assert check(results[0], "collapse_factored") is None


def pier(section, is_spatial=False):
    end = (0, 0, 3) if is_spatial else (0, 3)
    return bar(end, {"a": "fixed"}, [{"node": "b", "F_z_kN": -50}], section, [{"node": "b", "m_t": 5}])


def seismic(name, model):
    request = {
        "pushover": {"spectrum": SPECTRUM | {"a_g_g": 0.6}, "all_pushes": False, "max_drift": 0.06},
        "pushover-surface": {"angles": 8, "max_drift": 0.004},
        "time-history": {"record": samples.shaking(1, 1, 0.6), "drift_limit": 0.1, "dt_s": 0.004},
    }
    return run(name, model=model, **request[name])


@pytest.mark.parametrize("name", ["pushover", "pushover-surface", "time-history"])
def test_every_analysis_gives_the_same_findings(name):
    thin = seismic(name, pier(PLATES | {"b_mm": 200, "t_f_mm": 6}, is_spatial=True))
    assert (thin["verdict"], thin["governing"]) == ("out_of_scope", "section_class")
    assert check(thin, LTB)["utilisation"] == max(thin["tables"]["member_checks"][LTB]) > 0
    assert check(thin, "shear")["utilisation"] > 0


@pytest.mark.parametrize("name", ["pushover", "time-history"])
def test_an_elastic_section_withholds_a_seismic_verdict(name):
    assert check(seismic(name, pier(ELASTIC)), "elastic_sections")["verdict"] == "incomplete"


@pytest.mark.parametrize(("a_g", "verdict"), [(0.2, "pass"), (2.4, "fail")])
def test_a_pushover_checks_its_members_up_to_the_target(a_g, verdict):
    result = run("pushover", model=pier(PLATES | {"b_mm": 300}), spectrum=SPECTRUM | {"a_g_g": a_g}, all_pushes=False)
    assert (check(result, "first_yield")["verdict"], "curve_beyond_members" in warned(result)) == (verdict, True)


@pytest.mark.parametrize(("b", "verdict"), [(200, "pass"), (240, "incomplete")])
def test_a_hinge_needs_class_1_to_turn_far(b, verdict):
    """The outstands have c/t = 8 and 9.7."""
    assert check(run("pushover", model=pier(PLATES | {"b_mm": b})), "ductility")["verdict"] == verdict


def test_a_class_2_section_may_come_near_its_plastic_moment():
    M_pl = 235 * (240 * 12 * 288 + 8 * 276**2 / 4) / 1e6
    model = bar((6, 0), SIMPLE, [{"member": "m", "q_z_kN_m": -0.98 * 8 * M_pl / 36}], PLATES | {"b_mm": 240})
    assert static(model)["verdict"] == "pass"


def test_a_column_at_the_edge_of_a_floor_that_turns_drifts_more_than_the_storey():
    model = samples.building(1, depth=4, mass=1, floor={"shape": "rhs", "h_mm": 100, "b_mm": 100, "t_mm": 5})
    model["masses"] = [mass | {"m_t": 10 if mass["node"].startswith("0,0") else 1} for mass in model["masses"]]
    result = run("time-history", model=model, record=samples.shaking(1, 0.1, 0.5), drift_limit=0.01)
    assert check(result, "column_drift")["demand"] > 1.05 * check(result, "drift")["demand"]


def test_a_short_column_drifts_by_the_storeys_movement_over_its_own_height():
    model = oscillator()
    model["nodes"] += [{"id": "c", "x_m": 4, "z_m": 3}, {"id": "d", "x_m": 4, "z_m": 1.5}]
    model["members"] += [{"id": ends, "from": ends[0], "to": ends[1], "section": "s"} for ends in ("bc", "dc")]
    model["supports"].append({"node": "d", "fix": "pinned"})
    result = run("time-history", model=model, record=samples.shaking(1, 0.1, 0.5), drift_limit=0.01)
    assert check(result, "column_drift")["demand"] == pytest.approx(2 * result["values"]["drift_max"], rel=0.02)
    model["masses"].append({"node": "d", "m_t": 1})
    assert check(run("pushover", model=model, spectrum=SPECTRUM, max_drift=0.001, all_pushes=False), "held_mass")


def test_a_period_without_a_spectrum_is_reported_as_unused():
    record = table(time_s=[0, 0.01], acceleration_g=[0, 0.1])
    assert "unused_period" in warned(run("spectrum", record=record, periods_s=[1], T_1_s=1))
