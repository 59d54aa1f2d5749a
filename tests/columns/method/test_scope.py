"""The limits of scope that are plain dimensions."""

import pytest

from stanchion import calculate
from tests.columns.sections import BOX, ENCASED, TUBE, partially, ring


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
