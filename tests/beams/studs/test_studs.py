import math
import random

import pytest
from pytest import approx

from tests.beams.support import pointers, run, verdicts, warned

STUD = {"d_mm": 19, "h_sc_mm": 100, "f_ck_MPa": 30, "V_Ed_kN": 10}
ACROSS = {"ribs": "transverse", "h_p_mm": 50, "b_0_mm": 150, "t_mm": 0.9, "welding": "through_deck"}
ALONG = {"ribs": "parallel", "h_p_mm": 60, "b_0_mm": 120}
PAIR = {"n_c": 2, "e_t_mm": 90}
CLOSE = {"n_r": 2, "e_l_mm": 57}
SHANK = 0.8 * 450 * math.pi * 19**2 / 4 / 1.25 / 1000


def studs(**changes):
    return run("studs", STUD | changes)


def test_a_single_stud_without_a_force_has_no_verdict():
    result = run("studs", {"d_mm": 19, "h_sc_mm": 100, "f_ck_MPa": 30})
    assert (result["verdict"], result["checks"], result["warnings"]) == (None, [], [])
    assert result["values"]["P_Rd_G_kN"] == result["values"]["P_Rd_kN"] == approx(SHANK)


def test_a_short_stud_in_weak_concrete():
    values = studs(d_mm=20, h_sc_mm=70, f_ck_MPa=25, E_cm_MPa=31000)["values"]
    assert (values["alpha"], values["ductile"]) == (approx(0.9), False)
    assert values["P_Rd_kN"] == approx(0.29 * 0.9 * 400 * math.sqrt(25 * 31000) / 1250)


def test_rows_at_5_d_are_not_close_and_ignore_d_G():
    result = studs(d_mm=19.1, f_ck_MPa=25, group={"n_r": 3, "e_l_mm": 95.5, "d_G_mm": 60})
    assert (result["verdict"], warned(result)) == ("pass", {"unused_fields"})
    assert (result["values"]["alpha_G"], result["values"]["ductile"]) == (1, True)


@pytest.mark.parametrize(
    ("d_G", "alpha_G", "ductile", "more"),
    [(25, 1, True, set()), (100 / 3, 0.8, False, set()), (50, 0.6, False, {"extrapolated"})],
)
def test_the_group_model(d_G, alpha_G, ductile, more):
    result = studs(group=CLOSE | {"d_G_mm": d_G})
    assert result["values"]["P_Rd_G_kN"] == approx(2 * alpha_G * SHANK)
    assert (result["values"]["ductile"], warned(result)) == (ductile, {"group_model"} | more)


@pytest.mark.parametrize(
    ("welding", "t", "limits"),
    [
        ("through_deck", 1, (0.85, 0.7)),
        ("through_deck", 1.2, (1, 0.8)),
        ("holes", 1, (0.75, 0.6)),
        ("holes", 1.2, (0.75, 0.6)),
    ],
)
def test_the_upper_limits_of_k_t(welding, t, limits):
    """Steel Buildings in Europe, Multi-Storey Steel Buildings, Part 10, Table 6.1."""
    for count, limit in enumerate(limits, 1):
        values = studs(sheeting=ACROSS | {"welding": welding, "t_mm": t}, group=PAIR | {"n_c": count})["values"]
        assert (values["k_t"], values["P_Rd_G_kN"]) == (limit, approx(count * limit * SHANK))


def test_k_t_of_a_narrow_rib():
    narrow = ACROSS | {"h_p_mm": 80, "b_0_mm": 120}
    one, two = (studs(h_sc_mm=120, sheeting=narrow, **group)["values"] for group in ({}, {"group": PAIR}))
    assert (one["k_t"], two["k_t"]) == approx((0.7 * 1.5 * 0.5, 0.7 * 1.5 * 0.5 / math.sqrt(2)))
    assert (one["P_Rd_solid_kN"], one["P_Rd_kN"]) == approx((SHANK, 0.525 * SHANK))


@pytest.mark.parametrize(("h_sc", "b_0", "k_l"), [(100, 120, 0.8), (200, 60, 0.6 * 75 / 60), (135, 300, 1)])
def test_k_l_counts_75_mm_above_the_rib_and_is_at_most_1(h_sc, b_0, k_l):
    values = studs(h_sc_mm=h_sc, sheeting=ALONG | {"b_0_mm": b_0})["values"]
    assert (values["k_l"], values["P_Rd_kN"]) == approx((k_l, k_l * SHANK))


@pytest.mark.parametrize(("slab", "counted"), [({}, 480), ({"sheeting": ALONG}, 480), ({"sheeting": ACROSS}, 450)])
def test_only_transverse_ribs_cap_the_strength_at_450(slab, counted):
    result = studs(f_u_MPa=480, **slab)
    assert result["values"]["P_Rd_steel_kN"] == approx(SHANK * counted / 450)
    assert ("f_u_capped" in warned(result)) == (counted < 480)


@pytest.mark.parametrize(
    ("check", "changes", "on_the_limit", "beyond"),
    [
        ("diameter", lambda x: {"d_mm": x}, 16, 15.9),
        ("diameter", lambda x: {"d_mm": x}, 25, 25.1),
        ("height", lambda x: {"h_sc_mm": x}, 57, 56.9),
        ("concrete", lambda x: {"f_ck_MPa": x}, 20, 19),
        ("concrete", lambda x: {"f_ck_MPa": x}, 60, 61),
        ("concrete", lambda x: {"f_ck_MPa": x, "group": CLOSE | {"d_G_mm": 25}}, 30, 29),
        ("spacing_trans", lambda x: {"group": PAIR | {"e_t_mm": x}}, 47.5, 47),
        ("spacing_long", lambda x: {"group": CLOSE | {"e_l_mm": x}}, 95, 94),
        ("spacing_trans", lambda x: {"group": PAIR | {"e_t_mm": x}, "sheeting": ACROSS}, 76, 75),
        ("spacing_trans", lambda x: {"group": PAIR | {"e_t_mm": x}, "sheeting": ALONG}, 76, 75),
        ("projection", lambda x: {"h_sc_mm": x, "sheeting": ACROSS}, 88, 87),
        ("projection", lambda x: {"h_sc_mm": x, "sheeting": ALONG}, 98, 59),
        ("trough_width", lambda x: {"sheeting": ALONG | {"b_0_mm": x}}, 50, 49),
        ("row_width", lambda x: {"group": PAIR | {"e_t_mm": x}, "sheeting": ALONG}, 101, 102),
        ("rib_height", lambda x: {"h_sc_mm": 150, "sheeting": ACROSS | {"h_p_mm": x}}, 85, 86),
        ("rib_width", lambda x: {"sheeting": ACROSS | {"h_p_mm": 60, "b_0_mm": x}}, 60, 59),
        ("welding", lambda x: {"d_mm": x, "sheeting": ACROSS}, 20, 22),
        ("welding", lambda x: {"d_mm": x, "sheeting": ACROSS | {"welding": "holes"}}, 22, 25),
        ("welding", lambda x: {"d_mm": x, "sheeting": ACROSS | {"welding": "holes"}}, 19, 16),
        ("studs_per_rib", lambda x: {"group": PAIR | {"n_c": x}, "sheeting": ACROSS}, 2, 3),
        ("rows_per_rib", lambda x: {"group": {"n_r": 2, "e_l_mm": x}, "sheeting": ACROSS}, 151, 150),
        ("close_in_sheeting", lambda x: {"group": CLOSE | {"e_l_mm": x}, "sheeting": ALONG}, 95, 94),
    ],
)
def test_each_limit_alone(check, changes, on_the_limit, beyond):
    assert verdicts(studs(**changes(on_the_limit))) == {"shear": "pass"}
    outside = studs(**changes(beyond))
    assert (verdicts(outside), outside["values"]["P_Rd_G_kN"]) == ({check: "out_of_scope"}, None)


@pytest.mark.parametrize("sheeting", [ALONG, ACROSS])
def test_d_G_does_not_admit_close_rows_in_sheeting(sheeting):
    result = studs(group=CLOSE | {"d_G_mm": 25}, sheeting=sheeting)
    assert verdicts(result)["close_in_sheeting"] == "out_of_scope"
    assert (result["values"]["alpha_G"], result["values"]["P_Rd_G_kN"]) == (None, None)


def test_faults_come_together():
    request = STUD | {"group": {"n_r": 2, "n_c": 2}, "sheeting": ALONG | {"ribs": "transverse"}, "gamma_V": 0}
    assert pointers("studs", request) == {
        "/group/e_l_mm",
        "/group/e_t_mm",
        "/sheeting/t_mm",
        "/sheeting/welding",
        "/gamma_V",
    }
    group = {"n_r": 2, "n_c": 2, "e_l_mm": 28, "e_t_mm": 28.5, "d_G_mm": 18}
    assert pointers("studs", STUD | {"group": group}) == {"/group/e_l_mm", "/group/d_G_mm"}


def test_neither_sheeting_nor_a_group_adds_resistance():
    rng, covered = random.Random(1), 0
    for _ in range(300):
        stud = {"d_mm": rng.choice([16, 19, 22]), "h_sc_mm": rng.uniform(60, 200), "f_u_MPa": rng.uniform(400, 600)}
        ribs = rng.choice([ACROSS, ALONG]) | {"h_p_mm": rng.uniform(30, 90), "b_0_mm": rng.uniform(40, 250)}
        group = {"n_r": rng.randint(1, 3), "n_c": rng.randint(1, 2), "e_l_mm": rng.uniform(50, 400), "e_t_mm": 90}
        result = studs(**stud, sheeting=ribs, group=group)
        P_Rd_G = result["values"]["P_Rd_G_kN"]
        assert (P_Rd_G is None) == (result["verdict"] == "out_of_scope")
        if P_Rd_G is not None:
            covered += 1
            assert 0 < P_Rd_G <= group["n_r"] * group["n_c"] * studs(**stud)["values"]["P_Rd_kN"]
    assert covered > 50
