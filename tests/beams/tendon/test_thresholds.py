"""Every threshold of the tendons, just inside and just outside. The limits are those of docs/beams.md."""

import math

import pytest
from pytest import approx

from tests.beams.support import ABOVE, BELOW, pointers, run, verdicts, warned
from tests.beams.tendon.test_tendon import UNIFORM, course


@pytest.mark.parametrize(
    ("check", "changes", "stress"),
    [
        ("jacking", {"f_p01k_MPa": 1700}, 0.8 * 1860),
        ("jacking", {"f_p01k_MPa": 1600}, 0.9 * 1600),
        ("jacking", {"f_p01k_MPa": 1600, "overstress": True}, 0.95 * 1600),
        ("transfer", {"f_p01k_MPa": 1700}, 0.75 * 1860),
        ("transfer", {}, 0.85 * 0.86 * 1860),
    ],
)
def test_the_limits_on_the_steel(check, changes, stress):
    results = [run("tendon", UNIFORM | changes | {"P_max_kN": stress * factor}) for factor in (1, ABOVE)]
    assert [verdicts(result)[check] for result in results] == ["pass", "fail"]


def test_the_limits_of_a_plausible_tendon():
    assert run("tendon", UNIFORM | {"P_max_kN": 18_600})["verdict"] == "fail"
    assert pointers("tendon", UNIFORM | {"P_max_kN": 18_600 * ABOVE}) == {"/P_max_kN"}
    assert run("tendon", UNIFORM | course((1000, 0)) | {"mu": 1})["verdict"] == "pass"
    assert pointers("tendon", UNIFORM | course((1000 * ABOVE, 0)) | {"mu": 1}) == {"/segments"}


def concrete(axial, section=(), member=(), **strengths):
    """One tendon of 1300 kN gives this `axial` stress in MPa, on a section whose radius of gyration is 200 mm.

    A net moment of 260 kNm then gives the same stress at 200 mm from the centroid.
    """
    area = 1300e3 / axial
    losses = {"A_c_mm2": area, "I_c_mm4": area * 200**2, "E_cm_MPa": 35_000, "phi": 0, "eps_cs": 0, "t_hours": 0.01}
    losses["sections"] = [{"x_m": 10, "z_cp_mm": 0, **dict(section)}]
    return run("tendon", UNIFORM | strengths | {"losses": losses | dict(member)})


FACES = {"z_top_mm": 300, "z_bottom_mm": 400}
F_CK_OF_35_GPA = 10 * (35 / 22) ** (1 / 0.3) - 8
"""EN 1992-1-1 Table 3.1: E_cm = 22 (f_cm/10)^0.3 GPa."""


@pytest.mark.parametrize(
    ("check", "outside", "axial", "changes"),
    [
        ("linear_creep", "fail", 0.45 * 40, {"f_ck_MPa": 40}),
        ("concrete_transfer", "fail", 0.6 * 20, {"f_ck_MPa": 40, "f_ck_t0_MPa": 20}),
        # By (3.5), f_cm(t) is half of 58 MPa, so f_ck(t) is 21 MPa.
        ("concrete_transfer", "fail", 0.6 * 21, {"f_ck_MPa": 50, "member": {"E_cm_t0_MPa": 35_000 * 0.5**0.3}}),
        # A modulus that is higher at stressing adds no strength. The bottom has 1 + 2 × 130/260 times the axial stress.
        (
            "concrete_transfer",
            "fail",
            0.6 * 40 / 2,
            {"f_ck_MPa": 40, "section": {"M_t0_kNm": -130}, "member": FACES | {"E_cm_t0_MPa": 40_000}},
        ),
        # The top has 1 + 1.5 × 104/260 times the axial stress.
        ("linear_creep", "fail", 0.45 * 40 / 1.6, {"f_ck_MPa": 40, "section": {"M_qp_kNm": 104}, "member": FACES}),
        # An unknown face has 1 + 3 × 52/260 times the axial stress.
        ("concrete_data", "incomplete", 0.45 * 40 / 1.6, {"f_ck_MPa": 40, "section": {"M_qp_kNm": 52}}),
        # Under the prestress alone, the bottom has 1 + 2 × 130/260 times the axial stress.
        (
            "concrete_data",
            "incomplete",
            0.6 * 40 / 2,
            {"f_ck_MPa": 40, "section": {"z_cp_mm": 100, "M_qp_kNm": 130}, "member": FACES},
        ),
        # The bottom has a tension of 2 × 195/260 - 1 times the axial stress.
        (
            "uncracked",
            "out_of_scope",
            2 * 0.3 * 50 ** (2 / 3),
            {"f_ck_MPa": 50, "section": {"M_t0_kNm": 195}, "member": FACES},
        ),
        (
            "uncracked",
            "out_of_scope",
            2 * 2.12 * math.log(1 + 5.85),
            {"f_ck_MPa": 50.5, "section": {"M_t0_kNm": 195}, "member": FACES},
        ),
        ("concrete_data", "incomplete", 0.45 * F_CK_OF_35_GPA, {}),
        ("concrete_data", "incomplete", 0.45 * 12, {"member": {"E_cm_MPa": 20_000}}),
        ("concrete_data", "incomplete", 0.45 * 90, {"member": {"E_cm_MPa": 50_000}}),
        (
            "concrete_data",
            "incomplete",
            0.6 * ((F_CK_OF_35_GPA + 8) / 2 - 8),
            {"member": {"E_cm_t0_MPa": 35_000 * 0.5**0.3}},
        ),
    ],
)
def test_the_limits_on_the_concrete(check, outside, axial, changes):
    inside = concrete(axial, **changes)
    beyond = concrete(axial * ABOVE, **changes)
    assert (inside["verdict"], warned(inside)) == ("pass", set())
    assert (beyond["verdict"], beyond["governing"]) == (outside, check)
    assert warned(beyond) == (set() if "f_ck_MPa" in changes else {"concrete_stress"})


def test_the_top_face_governs_after_the_losses():
    """Less prestress balances less of the moment."""
    section = {"z_cp_mm": 200, "M_qp_kNm": 260, "M_t0_kNm": 200}
    table = concrete(5, section, FACES | {"phi": 2, "eps_cs": 4e-4}, f_ck_MPa=40)["tables"]["sections"]
    left = table["P_mt_kN"][0] / 1300
    assert table["sigma_c_qp_MPa"] == approx([5 * (left + 1.5 * (1 - left))])
    assert table["sigma_c_t0_MPa"] == approx([5 * (1 + 2 * 60 / 260)])


def test_concrete_with_no_strength_at_stressing_fails():
    result = concrete(1, member={"E_cm_t0_MPa": 10_000}, f_ck_MPa=40)
    assert (result["verdict"], result["governing"], result["utilisation"]) == ("fail", "concrete_transfer", None)


def test_a_strength_without_sections_is_not_ignored():
    assert verdicts(run("tendon", UNIFORM | {"f_ck_MPa": 40}))["concrete_data"] == "incomplete"


@pytest.mark.parametrize(
    ("strengths", "member", "z", "pointer"),
    [
        ({"f_ck_t0_MPa": 30}, {}, 0, "/f_ck_MPa"),
        ({"f_ck_MPa": 30, "f_ck_t0_MPa": 30 * ABOVE}, {}, 0, "/f_ck_t0_MPa"),
        ({}, {"z_top_mm": 300}, 0, "/losses/z_bottom_mm"),
        ({}, {"z_top_mm": 200, "z_bottom_mm": 200 * BELOW}, 0, "/losses/z_bottom_mm"),
        ({}, FACES, 400 * ABOVE, "/losses/sections/0/z_cp_mm"),
        ({}, FACES, -300 * ABOVE, "/losses/sections/0/z_cp_mm"),
    ],
)
def test_impossible_concrete_is_refused(strengths, member, z, pointer):
    losses = {"A_c_mm2": 1e6, "I_c_mm4": 4e10, "E_cm_MPa": 35_000, "phi": 0, "eps_cs": 0}
    losses |= member | {"sections": [{"x_m": 0, "z_cp_mm": z}]}
    assert pointers("tendon", UNIFORM | strengths | {"losses": losses}) == {pointer}


def test_concrete_on_those_limits_is_accepted():
    faces = {"z_top_mm": 200, "z_bottom_mm": 200}
    assert concrete(1, {"z_cp_mm": 200}, faces, f_ck_MPa=30, f_ck_t0_MPa=30)["verdict"] == "pass"
