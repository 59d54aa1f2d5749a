"""The sections that are refused."""

import math

import pytest

from stanchion import InvalidInput, calculate
from tests.columns.sections import BOX, ENCASED, TUBE, bar, partially, ring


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


def test_bars_may_touch(column):
    bars = [bar(100, 140), bar(120, 140), bar(190, 190), bar(10, 170), bar(29, 88.5, 48)]
    values = calculate("columns/check", column | {"section": ENCASED | {"bars": bars}})["values"]
    assert values["rho_s_real"] * values["A_c_mm2"] == pytest.approx(math.pi * (4 * 20**2 + 48**2))
