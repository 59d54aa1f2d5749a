"""Member forces of both signs along the stem, the toe and the heel, against statics."""

import math
import random

import numpy as np
from pytest import approx

from tests.walls.samples import any_wall, check


def rows(result, part, combination="traditional"):
    table = {name: np.array(column) for name, column in result["tables"]["members"].items()}
    chosen = (table["part"] == part) & (table["combination"] == combination)
    return {name: column[chosen] for name, column in table.items()}


def test_the_stem_carries_earth_water_and_the_crest_at_every_section():
    crest = {"permanent": {"V_kN_m": 40, "H_kN_m": -20, "M_kNm_m": 3}, "offset_m": 0.1}
    result = check(wall={"stem_bottom_m": 0.8}, crest=crest, water={"behind_m": 2, "front_m": 0})
    stem = rows(result, "stem")
    z = 4.5 - stem["distance_m"]
    wet = np.maximum(z - 3, 0)
    water = 9.81 * (1 - 1 / 3)
    lever = 0.1 - 0.2 * z / 4.5  # The front is battered, so the section's middle moves towards the toe.
    M = z**3 + water * wet**3 / 6 - 20 * z + 3 + 40 * lever
    assert len(z) >= 50
    assert stem["V_max_kN_m"] == approx(3 * z**2 + water * wet**2 / 2 - 20)
    assert stem["M_min_kNm_m"] == approx(M)
    values = result["values"]["traditional"]
    assert (values["stem_M_max_kNm_m"], values["stem_M_reversed_kNm_m"]) == approx((M.max(), -M.min()))


def test_the_seismic_increment_is_spread_evenly_and_the_stem_has_inertia():
    unfactored = {"seismic": {"gamma_phi": 1}}
    result = check(seismic={"k_h": 0.2, "k_v": 0}, factors=unfactored)
    stem = rows(result, "stem", "seismic")
    z = 4.5 - stem["distance_m"]
    theta = math.atan(0.2)
    phi = math.pi / 6
    K = (math.cos(phi - theta) / math.cos(theta)) ** 2
    K /= (1 + math.sqrt(math.sin(phi) * math.sin(phi - theta) / math.cos(theta))) ** 2
    even = (K - 1 / 3) * 18 * 4.5 / 2 + 0.2 * 25 * 0.4
    assert stem["M_max_kNm_m"] == approx(z**3 + even * z**2 / 2, abs=1e-9)


def test_toe_and_heel_carry_their_loads_less_the_ground_pressure():
    result = check(line_loads=[{"distance_m": 0.5, "permanent_kN_m": 150}], water={"behind_m": 0.4, "front_m": 0.1})
    table = result["tables"]["load_cases"]
    V = table["V_kN_m"][0]
    e = table["e_m"][0]
    assert abs(e) < 4 / 6
    dx = 1e-4
    x = np.arange(dx / 2, 4, dx)
    upwards = V / 4 * (1 + 6 * e / 4 * (1 - x / 2)) + 9.81 * (0.1 + 0.3 * x / 4)
    net = 25 * 0.5 + np.where(x < 1, 20 * 0.5, 18 * 4.5) - upwards

    toe = rows(result, "toe")
    arms = np.maximum(1 - toe["distance_m"][:, None] - x, 0)
    assert toe["M_max_kNm_m"] == approx(-arms @ net * dx, abs=0.01)

    heel = rows(result, "heel")
    sections = 1.4 + heel["distance_m"]
    arms = np.maximum(x - sections[:, None], 0)
    shear = (arms > 0) @ net * dx + 150 * (sections < 1.9)
    moment = arms @ net * dx + 150 * np.maximum(1.9 - sections, 0)
    assert heel["V_min_kN_m"] == approx(shear, abs=0.01)
    assert heel["M_min_kNm_m"] == approx(moment, abs=0.01)
    assert np.diff(heel["V_max_kN_m"]).min() == approx(-150)
    values = result["values"]["traditional"]
    assert values["heel_V_max_kN_m"] == approx(abs(shear).max(), abs=0.01)
    assert values["heel_M_reversed_kNm_m"] == approx(max(-moment.min(), 0), abs=0.01)


def test_the_envelope_holds_the_root_forces_and_runs_smoothly_into_them():
    """The foot of the stem comes from the resultants, and the other sections come from the diagram."""
    rng = random.Random(5)
    for _ in range(15):
        request = any_wall(rng) | {"approaches": ["da2"]}
        result = check(request)
        for name in {"da2", "seismic"} & set(result["tables"]["members"]["combination"]):
            values = result["values"][name]
            stem = rows(result, "stem", name)
            assert values["stem_M_max_kNm_m"] >= max(values["stem_M_kNm_m"], 0)
            assert values["stem_V_max_kN_m"] >= abs(values["stem_V_kN_m"])
            change = stem["M_max_kNm_m"][0] - stem["M_max_kNm_m"][1]
            shears = np.r_[stem["V_min_kN_m"][:2], stem["V_max_kN_m"][:2]] * stem["distance_m"][1]
            margin = 0.005 * abs(stem["M_max_kNm_m"]).max() + 0.5 * ("crest" in request)
            assert shears.min() - margin <= change <= shears.max() + margin, request


def test_a_base_that_overturns_has_no_forces():
    result = check(wall={"base_width_m": 1.45}, crest={"permanent": {"H_kN_m": 50}})
    assert result["values"]["traditional"]["toe_M_max_kNm_m"] is None
    assert set(result["tables"]["members"]["part"]) == {"stem"}
