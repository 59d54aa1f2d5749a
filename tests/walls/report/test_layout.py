"""The working as a checker reads it. `check` follows every formula."""

import random
import re

import pytest
from pytest import approx

from stanchion import calculate, registry
from tests.support import checker
from tests.walls.samples import APPROACHES, CANTILEVER, any_wall, changed, check, without_width

SLICES = "T_[RwEk]$"
LOADS = "(H|V|M_dst|M_stb|E)_loads|W_wedge"
CURVED = r"[EM]_\d|[HV]_dE"


def integrated(result):
    return {line["symbol"] for line in result["working"] if line["formula"] == "integrated"}


def headings(result, symbol):
    return [line["section"] for line in result["working"] if line["symbol"] == symbol]


def test_weights_are_rectangles_and_triangles_with_their_lever_arms():
    result = check(wall={"stem_bottom_m": 0.7}, water={"behind_m": 2, "front_m": 0})
    known = checker.follow(result)
    by_title = {
        line["title"]: (line["value"], known[f"x{line['symbol'][1:]}"])
        for line in result["working"]
        if re.fullmatch(r"W_\d+", line["symbol"])
    }
    assert by_title == {
        "Base": approx((25 * 4 * 0.5, 2)),
        "Stem, rectangle": approx((25 * 0.4 * 4.5, 1.5)),
        "Stem, front triangle": approx((25 * 0.3 * 4.5 / 2, 1.2)),
        "Soil over the toe": approx((20 * 1 * 0.5, 0.5)),
        "Soil over the stem's front, triangle": approx((20 * 0.5 * (0.3 / 9) / 2, 1 + 0.3 / 9 / 3)),
        "Backfill 0 over the heel": approx((18 * 2.3 * 3, 2.85)),
        "Backfill 0 under water over the heel": approx((18 * 2.3 * 1.5, 2.85)),
    }


def test_a_thrust_is_the_trapezoids_between_its_ordinates():
    result = check(surcharge={"permanent_kPa": 12}, water={"behind_m": 2, "front_m": 0})
    own = {line["symbol"]: line["value"] for line in result["working"] if line["section"].endswith("earth pressure")}
    foot = (12 + 18 * 5 - 9.81 * 2) / 3
    assert [own[symbol] for symbol in ("p_1", "p_2", "p_3", "E_1", "E_2")] == approx([4, 22, foot, 39, 22 + foot])


@pytest.mark.parametrize("name", ["walls/check", "walls/size", "walls/reliability"])
def test_the_examples_integrate_only_over_slices(name):
    result = calculate(name, registry.find(name).example | ({"samples": 1000} if name == "walls/reliability" else {}))
    checker.follow(result)
    assert all(re.match(SLICES, symbol) for symbol in integrated(result))


def test_any_wall_integrates_only_what_has_no_closed_form_and_states_its_member_forces():
    rng = random.Random(11)
    for index in range(48):
        request = any_wall(rng, wild=index % 4 == 0) | {"approaches": rng.sample(APPROACHES, 2)}
        result, allowed = check(request, overall=index % 10 == 0), [SLICES]
        allowed += [LOADS] * ("strip_loads" in request or "line_loads" in request)
        is_uneven = len(request["backfill"]) > 1 or "water" in request or "key" in request["wall"]
        allowed += [LOADS, "[HV]_dE"] * ("slope_deg" in request and is_uneven)
        allowed += [CURVED] * any("hyperbolic" in layer for layer in request["backfill"])
        assert all(re.match("|".join(allowed), symbol) for symbol in integrated(result)), request

        assert_roots_match_sections(result)
        stated = {(line["symbol"], line["value"]) for line in result["working"]}
        for values in (own for own in result["values"].values() if isinstance(own, dict)):
            for key, value in values.items():
                if (found := re.fullmatch("(stem|toe|heel|key)_([MV])_kNm?_m", key)) and value is not None:
                    assert (f"{found[2]}_{found[1]}", value) in stated


def assert_roots_match_sections(result):
    """The formulas at a member's root must give what the solver of the sections finds there."""
    table = result["tables"]["members"]
    for row in (row for row, distance in enumerate(table["distance_m"]) if distance == 0):
        values = result["values"][table["combination"][row]]
        for force, unit in (("M", "kNm_m"), ("V", "kN_m")):
            at_root = values[f"{table['part'][row]}_{force}_{unit}"]
            assert at_root == approx(table[f"{force}_max_{unit}"][row], rel=1e-8, abs=1e-6)


def test_walls_of_round_sizes_whose_levels_coincide():
    rng = random.Random(12)
    for _ in range(80):
        behind = rng.choice([-0.5, 0, 0.5, 1, 3, 5])
        wall = {"base_width_m": rng.choice([1.8, 3, 4]), "stem_bottom_m": rng.choice([0.4, 0.8]), "toe_m": 1}
        wall |= {"back_taper_ratio": rng.choice([0, 0.5, 1]), "key": {"depth_m": 0.5, "width_m": 0.4}}
        soil = {"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": rng.choice([0, 10, 40])}
        check(
            wall=wall,
            backfill=[soil | {"thickness_m": rng.choice([2, 4, 4.5])}, soil | {"gamma_sat_kN_m3": 20}],
            water={"behind_m": behind, "front_m": min(behind, rng.choice([-0.5, 0, 0.5, 1, 5]))},
            front={"depth_m": rng.choice([0, 0.5, 1]), "excavation_m": rng.choice([0, 0.5, 1]), "passive": True},
            slope_deg=rng.choice([0, 10]),
            line_loads=[{"distance_m": rng.choice([0, 0.4, 2.2]), "permanent_kN_m": 5, "variable_kN_m": 5}],
            pressure={
                "method": rng.choice(["rankine", "coulomb", "mean"]),
                "tension": rng.choice(["crack", "water_filled_crack"]),
            },
            approaches=["da2_star"],
            seismic={"k_h": rng.choice([0, 0.1])},
        )


def test_what_combinations_share_is_stated_once():
    result = check(approaches=["da1", "da2", "da2_star"], surcharge={"variable_kPa": 10})
    assert len(headings(result, "W_1")) == 1
    assert [heading.partition(":")[0] for heading in headings(result, "K_a_0")] == [
        "DA1-1, DA2 and DA2*",
        "DA1-2 and EQU",
    ]
    assert len(headings(result, "M_stem")) == 2


def test_a_combination_with_a_factor_of_its_own_shares_nothing_that_the_factor_changes():
    result = check(approaches=["da1", "da2"], surcharge={"variable_kPa": 10}, factors={"da2": {"gamma_Q": 2}})
    assert len(headings(result, "K_a_0")) == 2
    assert len(headings(result, "M_stem")) == 3


def test_approaches_that_find_one_width_share_its_working():
    result = calculate("walls/size", changed(without_width(CANTILEVER), approaches=["da1", "da3"]))
    width = result["values"]["da1"]["base_width_m"]
    assert headings(result, "B") == [f"At {width:g} m: Width for DA1 and DA3"]
