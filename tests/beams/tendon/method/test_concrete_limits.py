"""Cracked sections, requests without a strength, and the least strength at stressing. The numbers are closed forms."""

import math

import pytest
from pytest import approx

from tests.beams.support import ABOVE, BELOW, run, verdicts, warned
from tests.beams.tendon.test_tendon import UNIFORM
from tests.beams.tendon.test_thresholds import F_CK_OF_35_GPA, FACES, concrete


def rectangle(section, member=(), **changes):
    """One tendon of 1000 mm² and 1300 kN, in a rectangle that is 500 mm wide and 600 mm deep."""
    losses = {"A_c_mm2": 3e5, "I_c_mm4": 9e9, "z_top_mm": 300, "z_bottom_mm": 300, "E_cm_MPa": 39_000}
    losses |= {"phi": 0, "eps_cs": 0, "rho_1000_percent": 1e-9, "sections": [{"x_m": 10, **section}]}
    return run("tendon", UNIFORM | {"f_ck_MPa": 50} | changes | {"losses": losses | dict(member)})


STRONG_STEEL = {"f_pk_MPa": 2200}
BALANCED = {"z_cp_mm": 200, "M_qp_kNm": 260}
AT_TRANSFER = 2 * 1300e3 / (500 * 300)
"""Under the prestress alone, the compression zone is three times as deep as the tendon's cover of 100 mm."""


@pytest.mark.parametrize(("moment", "outside"), [({}, "incomplete"), ({"M_t0_kNm": 0}, "out_of_scope")])
def test_cracking_at_transfer(moment, outside):
    """Uncracked, the faces would have a compression of 13 MPa and a tension of 4.33 MPa."""
    inside, beyond = (rectangle(BALANCED | moment, f_ck_t0_MPa=x * AT_TRANSFER / 0.6) for x in (1, BELOW))
    assert (inside["verdict"], warned(inside), beyond["verdict"]) == ("pass", {"cracked"}, outside)
    assert inside["values"]["f_ck_t0_min_MPa"] == approx(AT_TRANSFER / 0.6)
    assert any(line.startswith("Crack control") for line in inside["not_checked"])


STRETCHED = 1300e3 / (500 * 200 / 2 - 5 * 1000 * 300 / 200)
"""The compression in MPa with a zone of 200 mm, the tendon at a depth of 500 mm and a modular ratio of 5."""
OPEN_CRACK = {"z_cp_mm": 200, "M_t0_kNm": 260, "M_qp_kNm": STRETCHED * 500 * 200 / 2 * (500 - 200 / 3) / 1e6}


@pytest.mark.parametrize("sign", [1, -1])
def test_a_bonded_tendon_across_a_crack(sign):
    section = {name: sign * value for name, value in OPEN_CRACK.items()}
    results = [rectangle(section, f_ck_MPa=x * STRETCHED / 0.45, **STRONG_STEEL) for x in (ABOVE, BELOW)]
    assert [result["verdict"] for result in results] == ["pass", "out_of_scope"]


AT_THE_CRACK = 1300 + 5 * STRETCHED * 300 / 200


@pytest.mark.parametrize(
    "steel",
    [lambda x: {"f_pk_MPa": x * AT_THE_CRACK / 0.75}, lambda x: STRONG_STEEL | {"f_p01k_MPa": x * AT_THE_CRACK}],
)
def test_the_steel_at_a_crack_must_stay_within_its_limit(steel):
    results = [rectangle(OPEN_CRACK, f_ck_MPa=80, **steel(x)) for x in (ABOVE, BELOW)]
    assert ["uncracked" in verdicts(result) for result in results] == [False, True]


@pytest.mark.parametrize(
    "shape",
    [
        lambda x: {"I_c_mm4": 9e9 * 1.01 * x},
        lambda x: {"I_c_mm4": 9e9 * 0.99 / x},
        lambda x: {"z_top_mm": 303 * x, "I_c_mm4": 9.09e9},
    ],
)
def test_only_a_rectangle_has_a_bound(shape):
    results = [rectangle(BALANCED | {"M_t0_kNm": 0}, shape(x), f_ck_t0_MPa=35) for x in (BELOW, ABOVE)]
    assert [result["verdict"] for result in results] == ["pass", "out_of_scope"]


def test_a_section_that_cracked_at_transfer_carries_no_tension_later():
    """Under M_qp the tension is 3.33 MPa, which is under f_ctm."""
    section = {"z_cp_mm": 200, "M_qp_kNm": 30}
    section_that_cracks = section | {"M_t0_kNm": 10}
    results = [rectangle(own, f_ck_MPa=40) for own in (section | {"M_t0_kNm": 100}, section_that_cracks)]
    assert ["cracked under the quasi-permanent" in str(result["warnings"]) for result in results] == [False, True]


@pytest.mark.parametrize(
    ("axial", "moment", "least"),
    [(10, -65, 15 / 0.6), (6, 195, (3 / 0.3) ** 1.5), (9, 195, 10 * math.exp(4.5 / 2.12) - 18)],
)
def test_the_least_strength_at_stressing_is_the_least_that_passes(axial, moment, least):
    """The bottom has 1 - moment/130 times the axial stress."""
    section = {"M_t0_kNm": moment}
    result = concrete(axial, section, FACES, f_ck_MPa=80)
    assert result["values"]["f_ck_t0_min_MPa"] == approx(least)
    assert f"at least {math.ceil(10 * least - 1e-6) / 10:g} MPa" in result["assumptions"][0]
    results = [concrete(axial, section, FACES, f_ck_MPa=80, f_ck_t0_MPa=least * x) for x in (ABOVE, BELOW)]
    assert [own["verdict"] == "pass" for own in results] == [True, False]


@pytest.mark.parametrize(
    ("axial", "section", "member", "outside"),
    [
        # One radius of gyration out, the stress is 1 + 52/260 times the axial stress. An assumed face has 1.6 times.
        (0.45 * F_CK_OF_35_GPA / 1.2, {"M_qp_kNm": 52}, {}, "incomplete"),
        (0.45 * F_CK_OF_35_GPA / 1.6, {"M_qp_kNm": 52}, {}, "pass"),
        # Under the prestress alone, the bottom has twice the axial stress.
        (0.6 * F_CK_OF_35_GPA / 2, {"z_cp_mm": 100, "M_qp_kNm": 130}, FACES, "incomplete"),
    ],
)
def test_without_a_strength_a_high_stress_is_not_silent(axial, section, member, outside):
    inside, beyond = (concrete(axial * x, section, member) for x in (BELOW, ABOVE))
    assert (inside["verdict"], beyond["verdict"], warned(beyond)) == ("pass", outside, {"concrete_stress"})
    assert bool(warned(inside)) == (outside == "incomplete" and not member)
