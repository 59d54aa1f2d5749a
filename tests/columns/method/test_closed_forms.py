"""The closed formulas of the areas, moduli and second moments."""

import random

import pytest

from stanchion import InvalidInput, calculate, registry
from tests.columns import samples
from tests.support import checker

EXAMPLE = registry.find("columns/check").example
RING = [{"count": 12, "d_mm": 20, "edge_mm": 30}]


def followed(request, N, V=0):
    """The working of one load on the plastic curve, which must have no line without a formula but the solver's."""
    load = {"N_Ed_kN": N, "M_y_top_kNm": 1 + N / 1000, "V_y_kN": V / 2, "V_z_kN": V}
    result = calculate("columns/check", request | {"length_m": 1, "options": {"curve": "plastic"}, "loads": [load]})
    checker.follow(result)
    for line in result["working"]:
        assert line["formula"] != "integrated"
        assert line["formula"] != "solved" or line["symbol"].startswith(("h_n_", "Delta_", "U_lateral_load")), line
    return result["working"]


def sections(kind, count):
    rng = random.Random(kind)
    for _ in range(count):
        request = samples.usual_section(rng, kind)
        ringed = request | {"section": request["section"] | {"bars": RING}}
        try:
            yield samples.filled(rng.choice([request, ringed])), rng
        except InvalidInput:
            yield samples.filled(request), rng


def section_of(request):
    return {key: request[key] for key in ("section", "steel", "concrete")}


@pytest.mark.parametrize(
    ("kind", "arcs"),
    [
        ("encased", {"r", "b1"}),
        ("partially_encased", {"r", "b1"}),
        ("filled_rectangular", {"r_out", "r_in", "b1"}),
        ("filled_circular", {"out", "in", "r", "b1"}),
    ],
)
def test_each_formula_gives_the_solvers_value_wherever_the_neutral_axis_lies(kind, arcs):
    symbols = set()
    for request, rng in sections(kind, 15):
        N_pl = calculate("columns/interaction", section_of(request))["values"]["N_pl_Rd_kN"]
        for share in (0, *(rng.random() for _ in range(5)), 0.99, 1.1):
            lines = followed(section_of(request), share * N_pl, rng.choice([0, rng.uniform(0, N_pl / 3)]))
            symbols |= {line["symbol"] for line in lines}
    assert {f"A_{arc}_n" for arc in arcs} | {"M_pl_V_Rd_z"} <= symbols


@pytest.mark.parametrize("kind", samples.TYPES)
def test_what_the_solver_adds_at_arcs_moves_the_moment_by_under_a_ten_thousandth(kind):
    """At one axial force, an area ΔA more with a modulus ΔW more moves the moment by f (ΔW − h_n ΔA)."""
    for request, rng in sections(kind, 25):
        N_pl = calculate("columns/interaction", section_of(request))["values"]["N_pl_Rd_kN"]
        known, moved = {}, 0.0
        for line in followed(section_of(request), rng.uniform(0, N_pl)):
            symbol = line["symbol"]
            known[symbol] = line["value"]
            if symbol.startswith("h_n_"):
                x, moved = symbol[-1], 0.0
            elif symbol.startswith("Delta_W_"):
                arc = symbol.removeprefix("Delta_W_")
                f = known["f_sd" if arc[0] == "b" else "f_yd"] - known["f_c"] / 2 * (not arc.endswith("out"))
                sign = -1 if arc in ("in", "r_out") or (arc, x) == ("r", "z") else 1
                moved += sign * f * (known[symbol] - known[f"h_n_{x}"] * known[f"Delta_A_{arc}"]) / 1e6
            elif symbol.startswith("N_n_"):
                assert abs(moved) < 1e-4 * known[f"M_max_Rd_{x}"]


def test_each_load_that_is_shown_has_the_formulas_of_its_own_neutral_axis():
    loads = [{"N_Ed_kN": 1700, "M_y_top_kNm": 500, "V_y_kN": 99}, {"N_Ed_kN": 7600, "M_y_top_kNm": 1, "V_z_kN": 600}]
    result = calculate("columns/check", EXAMPLE | {"length_m": 2, "options": {"curve": "plastic"}, "loads": loads})
    checker.follow(result)
    last = {line["section"]: line["formula"] for line in result["working"] if line["symbol"] == "A_wn_y"}
    assert last == {"Load 0: neutral axis about y": "2*h_n_y*t_w", "Load 1: neutral axis about y": "A_w"}


def test_sections_of_any_proportions_can_be_followed():
    """Not circular tubes: a band a hair wide in one that is metres across is lost in the rounding of d³."""
    rng = random.Random(3)
    for request in (samples.wild_section(rng) for _ in range(80)):
        if request["section"]["type"] != "filled_circular":
            N_pl = calculate("columns/interaction", request)["values"]["N_pl_Rd_kN"]
            followed(request, rng.uniform(0, N_pl), rng.choice([0, N_pl / 5]))
