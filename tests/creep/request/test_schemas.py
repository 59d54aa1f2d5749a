"""What a beam's request may hold."""

import pytest
from pytest import approx

from stanchion import InvalidInput, calculate
from tests.creep.samples import FLOOR, changed
from tests.support import checker


@pytest.mark.parametrize(
    ("changes", "pointer"),
    [
        ({"t_c_days": 30}, "/loads/0/age_days"),
        ({"chi": 0.8}, "/chi"),
        ({"method": "decoupled", "section": FLOOR["section"] | {"rebar": [{"A_mm2": 500, "depth_mm": 30}]}}, "/method"),
        ({"section": FLOOR["section"] | {"rebar": [{"A_mm2": 500, "depth_mm": 120}]}}, "/section/rebar/0/depth_mm"),
        ({"section": FLOOR["section"] | {"slab": {"h_mm": 100, "b_mm": 900, "A_mm2": 9e4}}}, "/section/slab/A_mm2"),
        (
            {"section": FLOOR["section"] | {"steel": {"h_mm": 400, "A_mm2": 84.5, "I_mm4": 2.3e8}}},
            "/section/steel/I_mm4",
        ),
        (
            {"section": FLOOR["section"] | {"steel": {"h_mm": 400, "A_mm2": 8450, "I_mm4": 23130}}},
            "/section/steel/I_mm4",
        ),
        ({"section": FLOOR["section"] | {"steel": {"profile": "IPE 410"}}}, "/section/steel/profile"),
        ({"models": ["b3"], "concrete": FLOOR["concrete"] | {"w_c": 0.5, "a_c": 5}}, "/concrete/cement_kg_m3"),
        ({"concrete": FLOOR["concrete"] | {"f_cm_MPa": 25}}, "/concrete/f_cm_MPa"),
        ({"ages_days": [1.0] * 20_001}, "/ages_days"),
        ({"loads": FLOOR["loads"] * 201}, "/loads"),
    ],
)
def test_refusals(changes, pointer):
    with pytest.raises(InvalidInput) as refusal:
        calculate("creep/beam", FLOOR | changes)
    assert [error["pointer"] for error in refusal.value.errors] == [pointer]


def test_the_most_layers_of_bars_and_the_most_loads_are_summed():
    layers = [{"A_mm2": 5, "depth_mm": 30}] * 200
    loads = [{"age_days": 28 + k, "M_kNm": 1} for k in range(200)]
    request = changed(FLOOR, {"section.rebar": layers, "loads": loads, "method": "en1994", "ages_days": [400]})
    known = checker.follow(calculate("creep/beam", request))
    assert [known[symbol] for symbol in ("A_s", "S_s", "I_s", "M")] == approx([1000, -30 * 1000, 30**2 * 1000, 200])
