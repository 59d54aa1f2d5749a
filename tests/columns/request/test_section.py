"""What is refused, and what is out of scope."""

import math

import pytest

from stanchion import InvalidInput, calculate

ENCASED = {"type": "encased", "profile": "HEB 260", "b_mm": 400, "h_mm": 400}
BOX = {"type": "filled_rectangular", "b_mm": 300, "h_mm": 300, "t_mm": 10}
TUBE = {"type": "filled_circular", "d_mm": 400, "t_mm": 10}
PLATES = {"h_mm": 300, "b_mm": 300, "t_w_mm": 10, "t_f_mm": 20}


def bar(y, z, d=20):
    return {"y_mm": y, "z_mm": z, "d_mm": d}


def ring(count, d=20, edge=40):
    return {"count": count, "d_mm": d, "edge_mm": edge}


def partially(**plates):
    return {"type": "partially_encased", "profile": PLATES | plates}


@pytest.mark.parametrize(
    ("section", "pointer", "says"),
    [
        (ENCASED | {"b_mm": 250}, "/section/profile", "does not fit"),
        (ENCASED | {"h_mm": 5001}, "/section/h_mm", "1 to 5000"),
        (ENCASED | {"t_mm": 5}, "/section/t_mm", "Unknown field"),
        (ENCASED | {"type": "filled"}, "/section/type", "filled_circular"),
        (ENCASED | {"bars": [bar(100, 139.98)]}, "/section/bars/0", "overlaps the steel profile by 0.02"),
        (ENCASED | {"bars": [bar(16, 101.5)]}, "/section/bars/0", "steel profile"),  # clear of web and flange
        (ENCASED | {"bars": [bar(190.02, 0)]}, "/section/bars/0", "out of the concrete"),
        (ENCASED | {"bars": [bar(5, 170)]}, "/section/bars/0", "mirror image"),
        (ENCASED | {"bars": [ring(4), bar(160, 150)]}, "/section/bars/1", "a bar of item 0"),
        (ENCASED | {"bars": [ring(80)]}, "/section/bars/0", "its neighbour"),
        (ENCASED | {"bars": [ring(6)]}, "/section/bars/0", "multiple of 4"),
        (ENCASED | {"bars": [ring(200, 2), bar(0, 180)]}, "/section/bars", "202 bars"),
        (ENCASED | {"bars": [bar(-160, 160)]}, "/section/bars/0/y_mm", "from 0"),
        (partially() | {"bars": [ring(8)]}, "/section/bars/0", "steel profile"),
        (partially(t_f_mm=150), "/section/profile/t_f_mm", "no web"),
        (partially(r_mm=140), "/section/profile/r_mm", "deeper"),
        (partially(t_f_mm=81), "/materials/f_y_MPa", "over 80 mm"),
        (BOX | {"t_mm": 150, "r_in_mm": 0}, "/section/t_mm", "no room"),
        (BOX | {"r_out_mm": 60}, "/section/r_out_mm", "cuts through"),
        (BOX | {"r_in_mm": 141}, "/section/r_in_mm", "at most 140"),
        (BOX | {"r_in_mm": 40, "bars": [ring(4, 20, 12)]}, "/section/bars/0", "out of the concrete"),
        (TUBE | {"profile": "HEB 300"}, "/section/profile", "bore"),
        (TUBE | {"bars": [bar(0, 0, 380.01)]}, "/section/bars", "no concrete"),
        (TUBE | {"bars": [ring(5)]}, "/section/bars/0", "even"),
        (TUBE | {"bars": [ring(4, 20, 190)]}, "/section/bars/0", "under 190"),
    ],
)
def test_an_impossible_section_is_refused(column, section, pointer, says):
    with pytest.raises(InvalidInput) as refusal:
        calculate("columns/check", column | {"section": section})
    [error] = refusal.value.errors
    assert error["pointer"] == pointer
    assert says in error["detail"]


@pytest.mark.parametrize(
    ("change", "pointer"),
    [
        ({"loads": []}, "/loads"),
        ({"loads": [{"N_Ed_kN": 1}] * 1001}, "/loads"),
        ({"loads": [{"N_Ed_kN": -1}]}, "/loads/0/N_Ed_kN"),
        ({"loads": [{"N_Ed_kN": 1, "M_y_span_kNm": 5}]}, "/loads/0/V_z_kN"),
        ({"loads": [{"N_Ed_kN": 1, "M_z_span_kNm": 5, "V_z_kN": 1}]}, "/loads/0/V_y_kN"),
        ({"creep": {"phi": 2, "t0_days": 7}}, "/creep/phi"),
        ({"creep": {"RH_percent": 0.5}}, "/creep/RH_percent"),
        ({"concrete": "C40"}, "/concrete"),
        ({"options": {"confinement": "no"}}, "/options/confinement"),
    ],
)
def test_other_bad_input_is_refused(column, change, pointer):
    with pytest.raises(InvalidInput) as refusal:
        calculate("columns/check", column | change)
    assert [error["pointer"] for error in refusal.value.errors] == [pointer]


def test_bars_may_touch(column):
    bars = [bar(100, 140), bar(120, 140), bar(190, 190), bar(10, 170), bar(29, 88.5, 48)]
    values = calculate("columns/check", column | {"section": ENCASED | {"bars": bars}})["values"]
    assert values["rho_s_real"] * values["A_c_mm2"] == pytest.approx(math.pi * (4 * 20**2 + 48**2))


@pytest.mark.parametrize(
    ("check", "on_the_limit", "past_it"),
    [
        ("scope_steel", {"steel": "S460"}, {"materials": {"f_y_MPa": 460.001}}),
        ("scope_concrete", {"concrete": "C50/60"}, {"concrete": "C55/67"}),
        ("scope_concrete", {"concrete": "C20/25"}, {"concrete": "C16/20"}),
        ("scope_delta", {"section": TUBE | {"t_mm": 4}}, {"section": TUBE | {"t_mm": 1.5}}),
        ("scope_delta", {"section": TUBE | {"t_mm": 40}}, {"section": TUBE | {"t_mm": 60}}),
        ("scope_bars", {"section": TUBE | {"bars": [ring(26)]}}, {"section": TUBE | {"bars": [ring(28)]}}),
        ("scope_aspect", {"section": BOX | {"b_mm": 60}}, {"section": BOX | {"b_mm": 59}}),
        ("scope_aspect", {"section": BOX | {"h_mm": 60}}, {"section": BOX | {"h_mm": 59}}),
        ("scope_cover", {"section": ENCASED | {"b_mm": 340}}, {"section": ENCASED | {"b_mm": 339}}),
        ("scope_cover", {"section": ENCASED | {"h_mm": 260 + 260 / 3}}, {"section": ENCASED | {"h_mm": 346}}),
        *(
            ("scope_local_buckling", {"steel": "S235", "section": on}, {"steel": "S235", "section": past})
            for on, past in (
                (TUBE | {"d_mm": 900}, TUBE | {"d_mm": 901}),
                (BOX | {"h_mm": 520}, BOX | {"b_mm": 521}),
                (partially(b_mm=880), partially(b_mm=881)),
            )
        ),
        ("scope_slenderness", {"L_cr_z_m": 12}, {"L_cr_z_m": 12.3}),
    ],
)
def test_each_limit_of_scope_is_inclusive_and_overrides_a_fail(column, check, on_the_limit, past_it):
    column["loads"].append({"N_Ed_kN": 1e6, "N_G_Ed_kN": 0})
    inside, outside = (calculate("columns/check", column | change) for change in (on_the_limit, past_it))
    verdicts = [{item["id"]: item["verdict"] for item in result["checks"]} for result in (inside, outside)]
    assert [found[check] for found in verdicts] == ["pass", "out_of_scope"]
    assert (outside["verdict"], verdicts[1]["buckling_z"]) == ("out_of_scope", "fail")
