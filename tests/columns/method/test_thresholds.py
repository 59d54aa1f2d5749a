"""Each threshold of the method, just inside and just outside. Expected numbers are the closed forms of docs/columns.md.

test_scope.py has the limits of scope that are plain dimensions.
"""

import math

import pytest
from pytest import approx

from stanchion import calculate
from tests.columns.members import check, checks, row, warnings
from tests.support import checker

BELOW = 1 - 1e-6
ABOVE = 1 + 1e-6
PLATES = {"h_mm": 200, "b_mm": 200, "t_w_mm": 10, "t_f_mm": 15}
"""A profile of 7700 mm². The concrete that counts round it is at most 360 × 320 mm."""

BORE_AREA = math.pi * 190**2


@pytest.fixture
def tube():
    section = {"type": "filled_circular", "d_mm": 400, "t_mm": 10}
    return {"section": section, "steel": "S355", "concrete": "C30/37", "length_m": 2}


def encased(b, h, *bars):
    section = {"type": "encased", "profile": PLATES, "b_mm": b, "h_mm": h, "bars": list(bars)}
    result = calculate("columns/interaction", {"section": section, "steel": "S355", "concrete": "C30/37"})
    checker.follow(result)
    return result


def with_bars(tube, *bars):
    return tube | {"section": tube["section"] | {"bars": list(bars)}}


def ring_of_ratio(ratio, area, count):
    """Bars whose area is `ratio` times what they leave of `area`."""
    return {"count": count, "d_mm": math.sqrt(area * ratio / (1 + ratio) / count * 4 / math.pi), "edge_mm": 40}


def length_at_slenderness(request, slenderness):
    """λ is proportional to the length."""
    found = row(check(request, {"N_Ed_kN": 100}, length_m=1))
    return slenderness / max(found["lambda_y"], found["lambda_z"])


# The section


def test_cover_counts_up_to_its_limits():
    assert "cover_trimmed" not in warnings(encased(360, 320))
    for result in (encased(360.01, 320), encased(360, 320.01)):
        assert "cover_trimmed" in warnings(result)
        assert result["values"]["A_c_mm2"] == approx(360 * 320 - 7700, rel=1e-12)


@pytest.mark.parametrize(("name", "limit"), [("y_mm", 170), ("z_mm", 150)])
def test_a_bar_moves_once_it_leaves_the_concrete_that_counts(name, limit):
    bar = {"y_mm": 140, "z_mm": 130, "d_mm": 20}
    assert "bars_moved" not in warnings(encased(500, 500, bar | {name: limit + 0.009}))
    for distance in (limit + 0.011, limit + 60):
        moved = encased(500, 500, bar | {name: distance})
        assert warnings(moved) == ["cover_trimmed", "bars_moved"]
        assert moved["values"] == approx(encased(500, 500, bar | {name: limit})["values"], rel=1e-12)


def test_a_bar_is_left_out_if_it_would_move_onto_its_mirror_image():
    assert "bars_moved" in warnings(encased(2000, 2000, {"y_mm": 0, "z_mm": 500, "d_mm": 160}))
    too_large = encased(2000, 2000, {"y_mm": 0, "z_mm": 500, "d_mm": 160.1})
    assert (warnings(too_large), too_large["values"]["A_s_mm2"]) == (["cover_trimmed", "bars_ignored"], 0)


@pytest.mark.parametrize(("share", "found"), [(BELOW, ["bars_moved", "bars_capped"]), (ABOVE, ["bars_ignored"])])
def test_moved_bars_are_left_out_if_they_would_leave_no_concrete(share, found):
    d = math.sqrt(0.999 * share * (360 * 320 - 7700) / 8 * 4 / math.pi)
    assert warnings(encased(2000, 2000, {"count": 8, "d_mm": d, "edge_mm": 100})) == ["cover_trimmed", *found]


@pytest.mark.parametrize(("share", "counted"), [(BELOW, 0), (ABOVE, 0.003)])
def test_bars_count_from_three_in_a_thousand(share, counted):
    result = encased(340, 320, ring_of_ratio(0.003 * share, 340 * 320 - 7700, 4))
    assert result["values"]["rho_s"] == approx(counted, rel=1e-5)
    assert warnings(result) == ([] if counted else ["bars_ignored"])


@pytest.mark.parametrize(("ratio", "is_capped"), [(0.06 * BELOW, False), (0.06 * ABOVE, True), (0.075, True)])
def test_bars_count_up_to_six_per_cent(tube, ratio, is_capped):
    result = check(with_bars(tube, ring_of_ratio(ratio, BORE_AREA, 8)), {"N_Ed_kN": 100})
    values = result["values"]
    assert (warnings(result), result["verdict"]) == (["bars_capped"] * is_capped, "pass")
    assert (values["rho_s"], values["rho_s_real"]) == approx((min(ratio, 0.06), ratio), rel=1e-12)
    assert values["A_c_mm2"] == approx(BORE_AREA / (1 + ratio), rel=1e-12)


@pytest.mark.parametrize("curve", ["polygon", "plastic"])
def test_capped_bars_act_as_whole_bars_of_less_strength_and_stiffness(tube, curve):
    """The bars of 7.5 % count with 0.8 of their area. The closed forms of the working must give the same numbers."""
    request = with_bars(tube, ring_of_ratio(0.075, BORE_AREA, 8)) | {"options": {"curve": curve}}
    lines = checker.follow(check(request, {"N_Ed_kN": 5000, "M_y_top_kNm": 100, "V_z_kN": 1200}))
    A_s = 0.075 / 1.075 * BORE_AREA
    I_s = A_s * (150**2 / 2 + request["section"]["bars"][0]["d_mm"] ** 2 / 16)
    I_a = math.pi / 4 * (200**4 - 190**4)
    assert lines["EI_as_y"] == approx((210_000 * I_a + 0.8 * 200_000 * I_s) / 1e9)
    assert lines["N_pl_Rd"] == approx((math.pi * 3900 * 355 + 0.8 * A_s * 500 / 1.15 + (BORE_AREA - A_s) * 20) / 1e3)


def test_the_surface_and_the_sizing_take_capped_bars(tube):
    """Near an axis the surface meets the curve. The mass is that of the whole bars."""
    ring = ring_of_ratio(0.075, BORE_AREA, 8)
    section = {key: with_bars(tube, ring)[key] for key in ("section", "steel", "concrete")}
    result = calculate("columns/interaction", section | {"surface": {"N_kN": [0], "angles": 3}})
    surface = result["tables"]["surface"]
    at_45_degrees = math.hypot(surface["M_y_kNm"][1], surface["M_z_kNm"][1])
    assert at_45_degrees == approx(result["values"]["M_pl_Rd_y_kNm"], rel=3e-4)
    lists = {"sizes": [{"d_mm": 400, "t_mm": 10}], "concretes": ["C30/37"], "bar_layouts": [[ring]]}
    member = {"steel": "S355", "length_m": 2, "loads": [{"N_Ed_kN": 5000, "M_y_top_kNm": 200}]}
    ranking = calculate("columns/size", member | {"candidates": {"type": "filled_circular", **lists}})["tables"][
        "ranking"
    ]
    A_s = 0.075 / 1.075 * BORE_AREA
    assert ranking["mass_kg_m"] == approx([((math.pi * 3900 + A_s) * 7850 + (BORE_AREA - A_s) * 2400) / 1e6])
    assert ranking["utilisation"] == approx([check(section | member)["utilisation"]])


@pytest.mark.parametrize(("share", "alpha", "bow"), [(BELOW, 0.21, 300), (ABOVE, 0.34, 200)])
def test_a_tube_takes_curve_b_above_three_per_cent_of_bars(tube, share, alpha, bow):
    request = with_bars(tube, ring_of_ratio(0.03 * share, BORE_AREA, 8))
    lines = checker.follow(check(request, {"N_Ed_kN": 100, "M_y_top_kNm": 1}))
    assert (lines["alpha_y"], lines["e_0_y"]) == (alpha, 2 / bow)


@pytest.mark.parametrize(("f_y", "alpha_M"), [(355, 0.9), (355.001, 0.8)])
def test_alpha_M_falls_above_355_MPa(tube, f_y, alpha_M):
    assert check(tube, {"N_Ed_kN": 1}, materials={"f_y_MPa": f_y})["values"]["alpha_M"] == alpha_M


# Scope


@pytest.mark.parametrize(("share", "verdict"), [(BELOW, "pass"), (ABOVE, "out_of_scope")])
def test_the_limits_of_scope_that_are_computed(tube, share, verdict):
    def verdict_of(id, request):
        return checks(check(request, {"N_Ed_kN": 100}))[id]["verdict"]

    assert verdict_of("scope_bars", with_bars(tube, ring_of_ratio(0.08 * share, BORE_AREA, 8))) == verdict
    # Of 500 × 500 mm, only 360 × 320 mm counts. The limit takes all of it.
    trimmed = encased(500, 500, ring_of_ratio(0.08 * share, 500 * 500 - 7700, 8))
    assert checks(trimmed)["scope_bars"]["verdict"] == verdict
    assert verdict_of("scope_slenderness", tube | {"length_m": length_at_slenderness(tube, 2 * share)}) == verdict
    for delta, t in ((0.2 / share, 2), (0.9 * share, 40)):
        # δ = A_a f_y/(A_a f_y + A_c f_cd), solved for f_y.
        f_y = delta / (1 - delta) * 20 * (200 - t) ** 2 / (t * (400 - t))
        request = tube | {"section": tube["section"] | {"t_mm": t}, "materials": {"f_y_MPa": f_y}}
        assert verdict_of("scope_delta", request) == verdict


# Confinement


@pytest.mark.parametrize(("slenderness", "applies"), [(0.5 * BELOW, True), (0.5 * ABOVE, False), (0.8, False)])
def test_confinement_ends_at_a_slenderness_of_one_half(tube, slenderness, applies):
    """At 0.5, η_a = 1 and η_c = 0, so only the working shows the limit. Beyond 0.63, (6.35) would give a false gain."""
    result = check(tube, {"N_Ed_kN": 100}, length_m=length_at_slenderness(tube, slenderness))
    assert ("eta_c" in checker.follow(result)) == applies
    assert row(result)["confinement_gain"] == 1


@pytest.mark.parametrize(("share", "applies"), [(BELOW, True), (ABOVE, False)])
def test_confinement_ends_at_an_eccentricity_of_a_tenth_of_the_diameter(tube, share, applies):
    result = check(tube, {"N_Ed_kN": 3000, "M_y_top_kNm": 3000 * 0.04 * share})
    assert ("eta_c" in checker.follow(result), row(result)["confinement_gain"] > 1) == (applies, applies)


@pytest.mark.parametrize("share", [0.999, 1.001, 2.5])
def test_confinement_raises_the_curve_above_point_C_only(tube, share):
    N_pm = BORE_AREA * 20 / 1e3
    result = check(tube, {"N_Ed_kN": share * N_pm, "M_y_top_kNm": 5, "moment_from_N": True})
    values = result["values"]
    M_pl = values["M_pl_Rd_y_kNm"]
    N_A = row(result)["confinement_gain"] * values["N_pl_Rd_kN"]
    assert N_A > 1.03 * values["N_pl_Rd_kN"]
    below_C = M_pl + (values["M_max_Rd_y_kNm"] - M_pl) * 2 * (1 - share)
    above_C = M_pl * (N_A - share * N_pm) / (N_A - N_pm)
    assert row(result)["M_Rd_y_kNm"] == approx(below_C if share < 1 else above_C, rel=1e-10)


@pytest.mark.parametrize(("share", "is_high"), [(BELOW, False), (ABOVE, True)])
def test_shear_is_high_above_half_the_resistance_and_then_ends_the_sections_confinement(tube, share, is_high):
    V_pl = 2 * 10 * 390 * 355 / math.sqrt(3) / 1e3
    load = {"N_Ed_kN": 5000, "M_y_top_kNm": 10}
    result = check(tube, load | {"V_z_kN": share * V_pl / 2})
    expected = check(tube, load, options={"confinement": not is_high})
    assert (row(result)["rho_z"] > 0, "compression" in checks(result)) == (is_high, is_high)
    assert row(result)["M_Rd_y_kNm"] == approx(row(expected)["M_Rd_y_kNm"])


# Second order


@pytest.mark.parametrize("k1_floor", [True, False])
@pytest.mark.parametrize(("bottom", "beta"), [(50, 1.1), (0, 0.66)])
def test_a_column_is_stocky_up_to_a_tenth_of_its_critical_force(column, k1_floor, bottom, beta):
    def factors(N):
        load = {"N_Ed_kN": N, "M_y_top_kNm": 50, "M_y_bottom_kNm": bottom}
        return row(check(column, load, options={"k1_floor": k1_floor}))

    N_cr = factors(1)["N_cr_eff_y_kN"]
    stocky = factors(N_cr / 10 * BELOW)
    slender = factors(N_cr / 10 * ABOVE)
    least = 1 if k1_floor else 0
    assert (stocky["k1_y"], stocky["k2_y"]) == approx((max(least, min(1, beta / 0.9)), 1))
    assert (slender["k1_y"], slender["k2_y"]) == approx((max(least, beta / 0.9), 1 / 0.9))


def test_a_load_is_unstable_from_its_critical_force(column):
    def design_moment(N):
        return row(check(column, {"N_Ed_kN": N, "M_z_top_kNm": 50}, length_m=10))

    N_cr = design_moment(1)["N_cr_eff_z_kN"]
    assert design_moment(N_cr * BELOW)["k2_z"] == approx(1e6)
    assert design_moment(N_cr * ABOVE)["M_Ed_z_kNm"] is None


@pytest.mark.parametrize(
    ("change", "load", "beta"),
    [
        ({}, {"M_y_bottom_kNm": -49.9}, 0.66 - 0.44 * 0.499),
        ({}, {"M_y_bottom_kNm": -50.1}, 0.44),
        ({"L_cr_y_m": 5}, {}, 0.66),
        ({"L_cr_y_m": 5.001}, {}, 1),
        ({}, {"M_y_span_kNm": 1e-6, "V_z_kN": 20}, 1),
        ({}, {"M_y_bottom_kNm": 100, "M_y_span_kNm": 109, "V_z_kN": 20}, 110 / 109),
        ({}, {"M_y_bottom_kNm": 100, "M_y_span_kNm": 111, "V_z_kN": 20}, 1),
    ],
)
def test_the_lower_limits_of_beta(column, change, load, beta):
    result = check(column, {"N_Ed_kN": 3000, "M_y_top_kNm": 100} | load, **change)
    assert checker.follow(result)["beta_y"] == approx(beta)
    assert ("long_buckling_length" in warnings(result)) == (change.get("L_cr_y_m", 5) > 5)


@pytest.mark.parametrize(
    ("q", "w"), [(0.01, None), (0.01 * ABOVE, 2.5e-7), (0.03, 0.5), (0.0499, 0.9975), (0.0501, 1), (1, 1)]
)
def test_the_bow_enters_between_one_and_five_per_cent(column, q, w):
    """The bows are 5 m/200 about y and 5 m/150 about z. At 1000 kN, the column is stocky about both axes."""
    moments = {"M_y_top_kNm": 0.6 * q * 1000 * 5 / 200, "M_z_top_kNm": 0.8 * q * 1000 * 5 / 150}
    result = check(column, {"N_Ed_kN": 1000} | moments)
    assert row(result)["bow_factor"] == approx(w)
    assert ("biaxial" in checks(result)) == (w is not None)
    if w is not None:
        assert row(result)["M_Ed_z_kNm"] == approx(moments["M_z_top_kNm"] + w * 1000 * 5 / 150)


# The loads


@pytest.mark.parametrize("x", "yz")
@pytest.mark.parametrize(("share", "r"), [(BELOW, 0.8), (1, -0.8)])
def test_signs_are_made_equal_if_the_shear_is_below_the_larger_end_moment_over_the_length(column, x, share, r):
    along = "z" if x == "y" else "y"
    load = {"N_Ed_kN": 3000, f"M_{x}_top_kNm": 80, f"M_{x}_bottom_kNm": -100, f"V_{along}_kN": -share * 100 / 5}
    result = check(column, load)
    assert checker.follow(result)[f"r_{x}"] == approx(r)
    assert warnings(result) == (["shear_below_end_moments"] if r > 0 else [])
    assert checks(result)[f"shear_{along}"]["demand"] == approx(180 / 5)


@pytest.mark.parametrize(("share", "is_raised"), [(BELOW, True), (ABOVE, False)])
def test_the_shear_is_at_least_that_of_the_end_moments(column, share, is_raised):
    result = check(column, {"N_Ed_kN": 100, "M_y_top_kNm": 100, "M_y_bottom_kNm": 20, "V_z_kN": 16 * share})
    assert checks(result)["shear_z"]["demand"] == approx(16 * max(share, 1), rel=1e-12)
    assert any("replaces the given" in line for line in result["assumptions"]) == is_raised


@pytest.mark.parametrize(("span", "is_doubtful"), [(-1, False), (1, True), (149.99, True), (150, False)])
def test_a_span_moment_is_in_doubt_between_zero_and_the_smaller_end_moment(column, span, is_doubtful):
    load = {"N_Ed_kN": 100, "M_y_top_kNm": 200, "M_y_bottom_kNm": 150, "M_y_span_kNm": span, "V_z_kN": 120}
    result = check(column, load)
    assert warnings(result) == ["span_moment_below_ends"] * is_doubtful
    assert ("span_moment" in checks(result), result["verdict"]) == (is_doubtful, "pass")


@pytest.mark.parametrize(("share", "verdict"), [(BELOW, "pass"), (ABOVE, "incomplete")])
def test_a_span_moment_in_doubt_passes_only_if_both_readings_do(column, share, verdict):
    """With no axial force, the limit is 0.9 M_pl,Rd."""
    limit = 0.9 * check(column)["values"]["M_pl_Rd_y_kNm"]
    ends = {"M_y_top_kNm": -350, "M_y_bottom_kNm": -400}
    result = check(column, {"N_Ed_kN": 0, **ends, "M_y_span_kNm": 400 - share * limit, "V_z_kN": 120})
    assert (result["verdict"], result["utilisation"]) == (verdict, approx(400 / limit))


# Round tubes


def hexagon(radial=0.0, along=0.0):
    """Six bars on a circle of 150 mm. Two of them are off their place radially, and four along the circle."""
    angle = math.pi / 3 + along / 150
    return [
        {"y_mm": 150 + radial, "z_mm": 0, "d_mm": 20},
        {"y_mm": 150 * math.cos(angle), "z_mm": 150 * math.sin(angle), "d_mm": 20},
    ]


@pytest.mark.parametrize(
    ("section", "change", "is_round"),
    [
        ({}, {}, True),
        ({}, {"L_cr_y_m": 3, "L_cr_z_m": 3}, True),
        ({}, {"L_cr_z_m": 2.001}, False),
        ({"profile": "HEB 100"}, {}, False),
        ({"bars": [{"count": 6, "d_mm": 20, "edge_mm": 40}]}, {}, True),
        ({"bars": [{"count": 4, "d_mm": 20, "edge_mm": 40}]}, {}, False),
        ({"bars": [{"count": 6, "d_mm": 20, "edge_mm": 40}, {"count": 8, "d_mm": 20, "edge_mm": 90}]}, {}, True),
        ({"bars": [{"count": 6, "d_mm": 20, "edge_mm": 40}, {"y_mm": 0, "z_mm": 150, "d_mm": 16}]}, {}, False),
        ({"bars": [{"y_mm": 0, "z_mm": 150, "d_mm": 20}, {"y_mm": 130, "z_mm": 75, "d_mm": 20}]}, {}, True),
        ({"bars": hexagon(radial=0.49)}, {}, True),
        ({"bars": hexagon(radial=0.51)}, {}, False),
        ({"bars": hexagon(along=0.49)}, {}, True),
        ({"bars": hexagon(along=0.51)}, {}, False),
    ],
)
def test_which_tubes_are_round(tube, section, change, is_round):
    load = {"N_Ed_kN": 1000, "M_y_top_kNm": 100, "M_z_top_kNm": 100 * math.tan(math.radians(30))}
    found = row(check(tube, load, section=tube["section"] | section, **change))
    assert found["turn_deg"] == approx(30 if is_round else 0)


@pytest.mark.parametrize(("direction", "turn", "axis"), [(44.99, 44.99, "y"), (45.01, -44.99, "z")])
def test_the_axes_turn_by_at_most_45_degrees(tube, direction, turn, axis):
    angle = math.radians(direction)
    moments = {"M_y_bottom_kNm": 100 * math.cos(angle), "M_z_bottom_kNm": 100 * math.sin(angle), "M_y_top_kNm": 99.99}
    lines = checker.follow(check(tube, {"N_Ed_kN": 0} | moments))
    assert (lines["theta"], lines[f"M_1_{axis}"]) == approx((turn, 100))


# Partial factors


@pytest.mark.parametrize(("gamma_M1", "larger"), [(1.099, 1.1), (1.101, 1.101)])
@pytest.mark.parametrize("curve", ["polygon", "plastic"])
@pytest.mark.parametrize("V", [30, 550])
def test_the_curves_take_the_larger_partial_factor(column, gamma_M1, larger, curve, V):
    def checked(gamma_M0, gamma_M1):
        # The shear is the same share of its resistance, which keeps γ_M0.
        load = column["loads"][0] | {"V_z_kN": 1.1 * V / gamma_M0}
        return check(column, load, materials={"gamma_M0": gamma_M0, "gamma_M1": gamma_M1}, options={"curve": curve})

    result = checked(1.1, gamma_M1)
    equal_factors = checked(larger, larger)
    assert checks(result)["biaxial"]["demand"] == approx(checks(equal_factors)["biaxial"]["demand"], rel=1e-10)
    assert result["tables"]["interaction_y"] == equal_factors["tables"]["interaction_y"]
    assert result["values"] == checked(1.1, 1.1)["values"]
    assert checks(result)["shear_z"] == checks(checked(1.1, 1.1))["shear_z"]
