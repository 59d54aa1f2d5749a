"""What the soil in front adds to the resistance to sliding: above the base's underside, and over a key's depth."""

from typing import NamedTuple

from stanchion.arithmetic import Value, atan, larger, smaller, sqrt
from stanchion.engineering.standards import EC7
from stanchion.rounding import typeset
from stanchion.working import INTEGRATED, Working
from stanchion_walls.method import geometry
from stanchion_walls.method.actions import water_column
from stanchion_walls.method.factors import Factors
from stanchion_walls.method.geometry import Stratum, overburden, split_at_water
from stanchion_walls.method.pressure import coefficients, fill_loads
from stanchion_walls.method.pressure.diagram import CLAUSE, tense_share, trapezoid
from stanchion_walls.method.solvers import wedge_pressure
from stanchion_walls.method.symbols import Levels, effective_weight
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import Key

SLIDING, _PASSIVE = f"{EC7} 6.5.3", f"{EC7} 9.5.3"


class Strength(NamedTuple):
    """Of the foundation soil, with design values. `q` is the effective overburden in front."""

    tan_phi: Value
    c: Value
    c_u: Value
    K_p: Value
    q: Value


class _Law(NamedTuple):
    """p = Kσ′ + extra. `times` is "K*" and `plus` is " + extra" in the working's symbols."""

    K: Value
    extra: Value
    times: str
    plus: str


class Passive:
    """`drained` and `undrained` are what sliding gains, as a value and as the end of a formula.

    `R_key` and `R_key_undrained` are the key's own parts of those.
    """

    def __init__(self, wall: Wall, key: Key | None, factors: Factors, soil: Strength, working: Working) -> None:
        self._wall, self._factors, self._soil, self._working = wall, factors, soil, working
        site, K_p = wall.site, soil.K_p
        self.drained: tuple[Value, str] = 0.0, ""
        self.undrained: tuple[Value, str] = 0.0, ""
        self.R_p = self.R_key = self.R_key_undrained = None
        drained = _Law(K_p, 2 * soil.c * sqrt(K_p), "K_p*", " + 2*c_d*sqrt(K_p)")
        undrained = _Law(1.0, 0.0 if soil.c_u is None else 2 * soil.c_u, "", " + 2*c_u_d")
        if site.passive:
            in_front = split_at_water(0, site.foundation, site.D, 0.0, site.water_front)
            force, ordinates = _lateral(in_front, 0.0, drained)
            self._record("E_p", "Passive thrust in front", force, ordinates, in_front, "0", drained)
            self.R_p = working.step("R_p", "Its design value", "E_p/gamma_R_e", force / factors.R_e, "kN/m", SLIDING)
            self.drained = self.undrained = self.R_p, " + R_p"
            if soil.c_u is not None:
                force, ordinates = _lateral(in_front, 0.0, undrained)
                self._record("E_p_u", "Undrained passive thrust in front", force, ordinates, in_front, "0", undrained)
                R = smaller(self.R_p, force / factors.R_e)
                working.step("R_p_u", "Its design value", "min(R_p, E_p_u/gamma_R_e)", R, "kN/m", SLIDING)
                self.undrained = R, " + R_p_u"
        if key:
            self._key(key, drained, undrained)

    def _key(self, key: Key, drained: _Law, undrained: _Law) -> None:
        """A key takes the slide down to its own foot. Over that depth the soil in front resists and the soil and water
        behind push; the key is worth the difference, and never less than nothing."""
        site, soil, factors, step = self._wall.site, self._soil, self._factors, self._working.step
        in_front = split_at_water(0, site.foundation, -min(site.dug, key.depth), -key.depth, site.water_front)
        behind = split_at_water(0, site.foundation, 0.0, -key.depth, site.water_behind)
        K_a = coefficients.active(atan(soil.tan_phi), site.beta, 0.0, site.beta)
        if self._working.recording:
            formula = (coefficients.RANKINE if site.beta else coefficients.LEVEL).format(phi="phi_d")
            step("K_a_f", "Active coefficient of the foundation", formula, K_a, "", CLAUSE)
        sigma = self._stress_behind(key, behind, K_a)
        water, more = self._water_thrust(key)

        def gain(tag: str, state: str, passive: _Law, active: _Law) -> Value:
            resisting, ordinates = _lateral(in_front, soil.q, passive)
            title = f"{state} passive thrust on the key"
            self._record(f"E_p_key{tag}", title, resisting, ordinates, in_front, "q_eff", passive)
            pushing, ordinates = _lateral(behind, sigma, active)
            title = f"{state} active thrust on the key"
            self._record(f"E_a_key{tag}", title, pushing, ordinates, behind, "sigma_key", active)
            formula = f"max(E_p_key{tag}/gamma_R_e - gamma_G*(E_a_key{tag}{more}), 0)"
            R = larger(resisting / factors.R_e - factors.G * (pushing + water), 0.0)
            return step(f"R_key{tag}", "What the key adds", formula, R, "kN/m", SLIDING)

        active = _Law(K_a, -2 * soil.c * sqrt(K_a), "K_a_f*", " - 2*c_d*sqrt(K_a_f)")
        self.R_key = gain("", "Drained", drained, active)
        in_front_alone, end = self.drained
        self.drained = in_front_alone + self.R_key, f"{end} + R_key"
        if soil.c_u is not None:
            R = gain("_u", "Undrained", undrained, _Law(1.0, -undrained.extra, "", " - 2*c_u_d"))
            self.R_key_undrained = smaller(self.R_key, R)
            in_front_alone, end = self.undrained
            self.undrained = in_front_alone + self.R_key_undrained, f"{end} + min(R_key, R_key_u)"

    def _stress_behind(self, key: Key, under: list[Stratum], K_a: Value) -> Value:
        """σ′ at y = 0. What trial wedges or elasticity add counts as the surcharge with that thrust on the key."""
        site = self._wall.site
        outline = self._wall.outline
        step = self._working.step
        variable = self._factors.Q / self._factors.G
        strata = geometry.backfill(site, geometry.ground(outline, site, outline.B), 0.0)
        sigma = overburden(strata) + site.q_G + variable * site.q_Q
        surcharges = "q_G + q_Q*gamma_Q/gamma_G"
        if fill_loads.any_present(site, variable) or geometry.has_heavy_slope(site, under):
            force = wedge_pressure.below_base(outline, site, under, atan(self._soil.tan_phi), variable)
            method = wedge_pressure.METHOD
            if site.fill_loads and not site.is_active:
                sources = fill_loads.sources(outline, site, outline.B, 0.0, variable)
                force = larger(force, fill_loads.thrust(sources, 0.0, -key.depth)[0])
                method = f"{method} or elasticity, whichever is larger"
            step("E_loads_key", "Added on the key by loads or by the slope", INTEGRATED, force, "kN/m", method)
            sigma = sigma + force / (K_a * key.depth)
            surcharges += " + E_loads_key/(K_a_f*d_key)"
        if self._working.recording:
            terms = [f"{effective_weight(s, s.layer)}*{self._wall.symbols.behind.height(s)}" for s in strata]
            formula = " + ".join([*terms, surcharges])
            step("sigma_key", "Effective vertical stress behind, at y = 0", formula, sigma, "kPa", CLAUSE)
        return sigma

    def _water_thrust(self, key: Key) -> tuple[Value, str]:
        """The net thrust of the water over the key's depth, as a value and as the end of a formula."""
        site = self._wall.site
        if site.water_behind <= -key.depth:
            return 0.0, ""
        behind, front = (water_column(level, 0.0, -key.depth)[0] for level in (site.water_behind, site.water_front))
        formula = "gamma_w*((y_wb + d_key)^2 - max(y_wb, 0)^2 - max(y_wf + d_key, 0)^2 + max(y_wf, 0)^2)/2"
        self._working.step("U_key", "Net water on the key", formula, behind - front, "kN/m", f"{EC7} 9.6")
        return behind - front, " + U_key"

    def _record(
        self, symbol: str, title: str, force: Value, p: list[Value], strata: list[Stratum], sigma: str, law: _Law
    ) -> None:
        """The ordinates `p`, and the thrust by trapezoids between them."""
        if not self._working.recording:
            return
        is_behind, step, areas = symbol.startswith("E_a"), self._working.step, []
        levels: Levels = self._wall.symbols.behind if is_behind else self._wall.symbols.in_front
        side, clause = ("Active", CLAUSE) if is_behind else ("Passive", _PASSIVE)
        for k, stratum in enumerate(strata):
            if not k:
                formula = f"{law.times}{sigma}{law.plus if law.extra else ''}"
                step("p_0", f"{side} pressure at y = {typeset(stratum.top)} m", formula, p[0], "kPa", clause)
            top, bottom, height = f"p_{k}", f"p_{k + 1}", levels.height(stratum)
            formula = f"{top} + {law.times}{effective_weight(stratum, 'f')}*{height}"
            step(bottom, f"{side} pressure at y = {typeset(stratum.bottom)} m", formula, p[k + 1], "kPa", clause)
            if p[k + 1] > 0:
                areas.append(
                    f"({top} + {bottom})*{height}/2" if p[k] >= 0 else f"{bottom}^2*{height}/(2*({bottom} - {top}))"
                )
        step(symbol, title, " + ".join(areas) or "0", force, "kN/m", clause)


def _lateral(strata: list[Stratum], sigma: Value, law: _Law) -> tuple[Value, list[Value]]:
    """∫max(p, 0) dy down through the strata from σ′ = `sigma` at the top, and p at their boundaries."""
    force, p = 0.0, [law.K * sigma + law.extra]
    for stratum in strata:
        length = stratum.top - stratum.bottom
        top, bottom = p[-1], p[-1] + law.K * (stratum.effective * length)
        force = force + trapezoid(top, bottom, length, tense_share(top, bottom))[0]
        p.append(bottom)
    return force, p
