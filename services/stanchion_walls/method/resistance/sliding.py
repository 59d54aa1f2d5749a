"""The resistance to sliding (EN 1997-1 6.5.3): under the base, in a joint, in front of the wall and on a key.

Each resistance is a design value in kN/m. The rules for a key and for a joint are Stanchion's own.
"""

from stanchion.arithmetic import Value, anywhere, larger, where
from stanchion.engineering.standards import EC7
from stanchion.rounding import typeset
from stanchion.working import INTEGRATED, Piecewise, Working
from stanchion_walls.method import fill_loads, geometry
from stanchion_walls.method.actions import Resultant
from stanchion_walls.method.fill_loads import VariableLoads
from stanchion_walls.method.geometry import ZERO, Position, Stratum, added, sum_of
from stanchion_walls.method.given import EXCAVATION, WATER
from stanchion_walls.method.pressure import coefficients, plane
from stanchion_walls.method.solvers import elastic, wedge_pressure
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import Key, Site

SLIDING = f"{EC7} 6.5.3"

_PASSIVE = f"{EC7} 9.5.3"

# Each law of lateral pressure is p = K σ′ + a term for cohesion. Its name titles the thrust.
_LAWS = {
    "Drained passive": ("K_p*", " + 2*c_d*sqrt(K_p)", _PASSIVE),
    "Undrained passive": ("", " + 2*c_u_d", _PASSIVE),
    "Drained active": ("K_a_f*", " - 2*c_d*sqrt(K_a_f)", plane.CLAUSE),
    "Undrained active": ("", " - 2*c_u_d", plane.CLAUSE),
}


def base_friction(working: Working[Value]) -> None:
    """Computes the design coefficient of friction under the base, which is at most tan φ of the foundation."""
    working.compute("mu_d", "Design friction under the base", "min(tan(delta_b)/gamma_phi, tan_phi_d)", "", SLIDING)


def drained_resistance(load: Resultant, working: Working[Value], passive: list[str]) -> Value:
    """The friction under the base, without cohesion, plus the `passive` resistances with these symbols."""
    formula = added([f"V{load.suffix}*mu_d/gamma_R_h", *passive])
    return working.compute("R_h", "Resistance to sliding", formula, "kN/m", SLIDING)


def undrained_resistance(load: Resultant, working: Working[Value], passive: list[str]) -> Value:
    """The undrained strength over the width in contact, but at most 0.4 V, plus the `passive` resistances."""
    has_width = load.B_eff > 0
    if not anywhere(has_width):
        return 0.0
    under_base = f"min(min(B, 1.5*B_eff{load.suffix})*c_u_d/gamma_R_h, 0.4*V{load.suffix})"
    formula = added([under_base, *(f"{symbol}_u" for symbol in passive)])
    return where(has_width, working.compute("R_h_u", "Undrained resistance to sliding", formula, "kN/m", SLIDING), 0.0)


def joint_resistance(load: Resultant, working: Working[Value]) -> Value:
    """The friction in a joint of a gravity stem."""
    formula = f"V{load.suffix}*mu_j/(gamma_phi*gamma_R_h)"
    return working.compute("R_h", "Resistance to sliding", formula, "kN/m", SLIDING)


def passive_resistance(site: Site, working: Working[Value]) -> None:
    """Computes R_p of the ground in front, above y = 0 (9.5.3). The undrained R_p_u is at most the drained value."""
    strata = geometry.foundation(site, Position("D", site.D), ZERO)
    _lateral_thrust("E_p", "Drained passive", "in front", strata, "0", working)
    working.compute("R_p", "Design passive resistance", "E_p/gamma_R_e", "kN/m", SLIDING)
    if site.c_u is not None:
        _lateral_thrust("E_p_u", "Undrained passive", "in front", strata, "0", working)
        working.compute("R_p_u", "Undrained design passive resistance", "min(R_p, E_p_u/gamma_R_e)", "kN/m", SLIDING)


def key_resistance(wall: Wall, key: Key, variable: VariableLoads, working: Working[Value]) -> None:
    """Computes R_key, and the undrained R_key_u, which is at most the drained value.

    A key takes the slide down to its own foot. Over that depth the soil in front resists, and the soil and water behind
    push. The key adds the difference, but never less than 0.
    """
    site = wall.site
    foot = Position("-d_key", -key.depth)
    top = ZERO
    if site.undermining:
        depth = working.compute("d_dug", "Depth of the key laid bare", "min(d_exc - D_0, d_key)", "m", EXCAVATION)
        top = Position("-d_dug", -depth)
    in_front = geometry.foundation(site, top, foot)
    behind = geometry.foundation(site, ZERO, foot, in_front=False)
    _stress_behind(wall, key, behind, variable, working)
    water = []
    if site.water_behind > -key.depth:
        formula = "gamma_w*((y_wb + d_key)^2 - max(y_wb, 0)^2 - max(y_wf + d_key, 0)^2 + max(y_wf, 0)^2)/2"
        working.compute("U_key", "Net thrust of the water on the key", formula, "kN/m", WATER)
        water.append("U_key")

    def net_resistance(state: str, tag: str) -> str:
        _lateral_thrust(f"E_p_key{tag}", f"{state} passive", "on the key", in_front, "q_eff", working)
        _lateral_thrust(f"E_a_key{tag}", f"{state} active", "on the key", behind, "sigma_key", working)
        return f"max(E_p_key{tag}/gamma_R_e - gamma_G*({added([f'E_a_key{tag}', *water])}), 0)"

    working.compute("R_key", "Resistance that the key adds", net_resistance("Drained", ""), "kN/m", SLIDING)
    if site.c_u is not None:
        formula = f"min(R_key, {net_resistance('Undrained', '_u')})"
        working.compute("R_key_u", "Undrained resistance that the key adds", formula, "kN/m", SLIDING)


def _stress_behind(
    wall: Wall, key: Key, under: list[Stratum], variable: VariableLoads, working: Working[Value]
) -> None:
    """Computes σ′ at y = 0. What trial wedges or elasticity add counts as the surcharge with that thrust on the key."""
    site = wall.site
    formula = coefficients.rankine("phi_d", site)
    working.compute("K_a_f", "Active coefficient of the foundation", formula, "", plane.CLAUSE)
    terms = [geometry.overburden(geometry.backfill(site, wall.ground_level, ZERO)), variable.surcharge(site)]
    if fill_loads.any_present(site, variable.factor) or geometry.has_heavy_slope(site, under):
        force = wedge_pressure.below_base(wall.outline, site, under, variable, working)
        method = wedge_pressure.METHOD
        if site.fill_loads and not site.is_active:
            sources = elastic.sources(wall.outline, site, wall.plane.loads_from, 0.0, variable, working)
            by_elasticity, _ = elastic.thrust(sources, 0.0, -key.depth)
            force = larger(force, by_elasticity)
            method = f"{method} or elasticity, whichever is larger"
        working.step("E_loads_key", "Added on the key by loads or by the slope", INTEGRATED, force, "kN/m", method)
        terms.append("E_loads_key/(K_a_f*d_key)")
    working.compute("sigma_key", "Effective vertical stress behind, at y = 0", added(terms), "kPa", plane.CLAUSE)


def _lateral_thrust(
    symbol: str, law: str, place: str, strata: list[Stratum], sigma: str, working: Working[Value]
) -> None:
    """Computes ∫max(p, 0) dy down through the strata, from the effective vertical stress `sigma` at their top."""
    K, cohesion, clause = _LAWS[law]
    if strata:
        title = f"{law} pressure at y = {typeset(float(strata[0].top.value))} m"
        working.compute("p_0", title, f"{K}{sigma}{cohesion}", "kPa", clause)
    for n, stratum in enumerate(strata, start=1):
        top = f"p_{n - 1}"
        bottom = f"p_{n}"
        height = stratum.height
        title = f"{law} pressure at y = {typeset(float(stratum.bottom.value))} m"
        working.compute(bottom, title, f"{top} + {K}{stratum.effective_formula}*{height}", "kPa", clause)
        without_tension = Piecewise(working[bottom] > 0, f"{bottom}^2*{height}/(2*({bottom} - {top}))", "0")
        area = Piecewise(working[top] >= 0, f"({top} + {bottom})*{height}/2", without_tension)
        working.compute(f"E_{n}", f"Thrust between {top} and {bottom}", area, "kN/m", clause)
    working.compute(symbol, f"{law} thrust {place}", sum_of("E_#", *range(1, len(strata) + 1)), "kN/m", clause)
