"""The loads and options that are refused."""

import pytest

from stanchion import InvalidInput, calculate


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
