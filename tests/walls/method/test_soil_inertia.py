"""Seismic bearing with the inertia of the soil, by the factors of Paolucci and Pecker (1997)."""

import math

import pytest

from stanchion import calculate
from tests.walls.samples import CANTILEVER, changed, check, checks, load_cases, without_width

K_H = 0.15
TAN_PHI = math.tan(math.radians(30)) / 1.25
SHAKEN = changed(CANTILEVER, wall={"base_width_m": 6}, seismic={"k_h": K_H, "k_v": 0.05}, approaches=["da1"])


def drained(V, H, B, g):
    """Annex D.4 with c = 5/1.25 kPa, q′ = 20 kPa and γ = 20 kN/m³."""
    N_q = math.exp(math.pi * TAN_PHI) * math.tan(math.pi / 4 + math.atan(TAN_PHI) / 2) ** 2
    k = 1 - H / (V + B * 4 / TAN_PHI)
    cohesion = 4 * (N_q * k**2 - 1) / TAN_PHI
    friction = 20 * N_q * k**2 + 20 * B * (N_q - 1) * TAN_PHI * k**3
    return B * (cohesion * (1 - 0.32 * K_H) + friction * g * (1 - K_H / g / TAN_PHI) ** 0.35)


def undrained(V, H, B, g):
    """Annex D.3 with c_u = 84/1.4 kPa and q′ = 20 kPa."""
    i_c = (1 + math.sqrt(1 - H / (B * 60))) / 2
    return B * ((math.pi + 2) * 60 * i_c * (1 - 0.32 * K_H) + 20 * g)


@pytest.mark.parametrize(
    ("foundation", "resistance"), [({"c_kPa": 5}, drained), ({"phi_deg": 40, "cu_kPa": 84}, undrained)]
)
def test_the_pass_is_withheld_just_where_the_reduced_resistance_fails(foundation, resistance):
    """γ_R,v puts the reduced resistance just above and just below the load."""
    request = changed(SHAKEN, foundation=foundation)
    reserves = []
    for case, (V, H, M_stb, M_dst) in load_cases(check(request), "seismic").items():
        width = 6 - 2 * abs(3 - (M_stb - M_dst) / V)
        reserves.append(resistance(V, H, width, float(case.removeprefix("g = "))) / V)
    inside, outside = (
        check(request, factors={"seismic": {"gamma_R_v": min(reserves) * (1 + step)}}) for step in (-1e-4, 1e-4)
    )
    assert (inside["verdict"], outside["verdict"]) == ("pass", "incomplete")
    assert set(checks(outside)) - set(checks(inside)) == {"scope_soil_inertia"}
    assert outside["utilisation"] < 1


def test_sizing_goes_on_to_a_width_that_holds_with_the_inertia():
    width = calculate("walls/size", without_width(SHAKEN))["values"]["da1"]["base_width_m"]
    verdicts = [check(SHAKEN, wall={"base_width_m": B})["verdict"] for B in (width - 0.05, width)]
    assert verdicts == ["incomplete", "pass"]


def test_a_soil_that_cannot_hold_its_own_inertia_gives_no_pass():
    """Design tan φ is 0.141, which is less than k_h. A small γ_R,v lets the plain check pass."""
    result = check(SHAKEN, foundation={"phi_deg": 10}, front={"depth_m": 4.5}, factors={"seismic": {"gamma_R_v": 0.1}})
    assert checks(result)["seismic_bearing"]["verdict"] == "pass"
    assert "no bearing resistance left" in checks(result)["scope_soil_inertia"]["reason"]
