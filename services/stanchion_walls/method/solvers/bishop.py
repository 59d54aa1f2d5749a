"""The factor of safety of slip circles under a wall, by Bishop's simplified method (EN 1997-1 11.5.1).

Weights are not factored. Variable loads count γ_Q/γ_G times, and only where they drive the slip. With a tension
crack, the arc ends at the foot of the crack and the soil beyond is left out. An earthquake is pseudo-static.
"""

from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import DEGREE, Condition, Value, anywhere
from stanchion.engineering.standards import EC7
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion.working import SOLVED, Working
from stanchion_walls.method import geometry
from stanchion_walls.method.combination import Combination
from stanchion_walls.method.geometry import SKY, ZERO, Position, Stratum
from stanchion_walls.method.pressure.diagram import CRACK
from stanchion_walls.method.solvers.circles import Arcs
from stanchion_walls.request.inputs import GAMMA_W, CrestForces, Site

CLAUSE = f"{EC7} 11.5.1"

MAX_FACTOR = 1000.0
"""The factor of safety of a circle that nothing drives."""

SLICES = 40
"""The number of slices of equal angle. Further edges lie at the wall's corners, at changes of soil and at loads."""

_LINE_WIDTH = 0.01
_LEAST_M = 0.2


class State(NamedTuple):
    """One state of the ground. The first three multiply the variable loads: on the fill, and V, H and M on the crest.

    `crack` is the depth of the crack in which the arc ends. Each weight W acts as gW, with k_h W outwards.
    """

    fill: float = 0.0
    crest_V: float = 0.0
    crest_H: float = 0.0
    crack: float = 0.0
    k_h: float = 0.0
    g: float = 1.0


class Slices(NamedTuple):
    """The slices, with a row for each circle. `sin` and `cos` are those of α, and `w` and `u` are pressures in kPa.

    `inertia` is the earthquake's driving moment over R, and `other` is that of the horizontal forces and moments.
    """

    x: Array
    b: Array
    sin: Array
    cos: Array
    w: Array
    u: Array
    c: Array
    tan_phi: Array
    other: Value
    inertia: Value

    @property
    def driving_weight(self) -> Array:
        """Σ w b sin α of each circle, in kN/m."""
        return np.asarray((self.w * self.b * self.sin).sum(axis=1))

    @property
    def strength(self) -> Array:
        """(c + (w − u) tan φ) b of each slice, in kN/m."""
        return np.asarray((self.c + np.maximum(self.w - self.u, 0) * self.tan_phi) * self.b)


class _Strip(NamedTuple):
    """A vertical pressure between two positions x, in kPa."""

    left: float
    right: float
    permanent: float
    variable: float

    def covers(self, x: Array) -> Array:
        return np.asarray((self.left < x) & (x < self.right))


class Slope:
    """The ground and the wall of one combination, as a slip circle meets them. A curved envelope has φ_B alone."""

    def __init__(self, combination: Combination, is_undrained: bool, state: State) -> None:
        self._wall = wall = geometry.as_floats(combination.wall.outline)
        self._site = site = combination.wall.site
        self._symbols = combination.symbols
        self._state = state
        factors = combination.factors
        soils = [site.foundation, *(layer.soil for layer in reversed(site.layers))]
        self._levels = np.array([layer.bottom for layer in reversed(site.layers)])
        self._c = np.array([soil.c for soil in soils]) / factors.c
        self._tan_phi = np.tan(np.array([soil.phi for soil in soils]) * DEGREE) / factors.phi
        if is_undrained and site.c_u is not None:
            self._c[0] = site.c_u / factors.cu
            self._tan_phi[0] = 0.0
        self._fill = geometry.backfill(site, SKY, ZERO)
        self._column_behind = _column(self._fill)
        surface = Position("D", site.D)
        water = geometry.free_water(Position("y_wf", site.water_front), surface)
        self._column_in_front = _column(water + geometry.foundation(site, surface, ZERO))
        self._on_fill = [
            _strip(wall.x_crest + load.near, wall.x_crest + load.far, load.permanent, load.variable)
            for load in site.fill_loads
        ]
        self._on_crest = []
        if site.crest:
            x = wall.x_front + site.crest.offset - _LINE_WIDTH / 2
            self._on_crest.append(_strip(x, x, site.crest.permanent.V, state.crest_V * site.crest.variable.V))
        edges = {edge for strip in self._on_fill + self._on_crest for edge in (strip.left, strip.right)}
        self._edges = np.array(sorted(edges | {0.0, wall.toe, wall.x_front, wall.x_crest, wall.x_back, wall.B}))

    def factor(self, arcs: Arcs) -> Array:
        """The factor of safety of each circle."""
        return factor_of(self.slices(arcs))

    def slices(self, arcs: Arcs) -> Slices:
        """Cuts each circle into slices, and finds their weights, water pressures and strengths."""
        wall = self._wall
        site = self._site
        x_0 = arcs.x[:, None]
        y_0 = arcs.y[:, None]
        R = arcs.R[:, None]
        edges = self._sines_at_edges(arcs)
        sin = (edges[:, 1:] + edges[:, :-1]) / 2
        cos = np.sqrt(np.maximum(1 - sin * sin, 1e-18))
        b = R * np.diff(edges)
        x = x_0 + R * sin
        y = y_0 - R * cos

        water = np.interp(x, [0, wall.B], [site.water_front, site.water_behind])
        depth = np.maximum(-y, 0)
        wet = np.maximum(np.minimum(water, 0) - y, 0)
        w = site.foundation.gamma * (depth - wet) + site.foundation.gamma_sat * wet + self._above_base_level(x, y)
        drives = x > x_0
        on_fill = self._loads_on_fill(x, drives)
        on_crest = _loads_on_crest(self._on_crest, x, drives)
        w += on_fill + on_crest
        inertia: Value = 0.0
        if self._state.k_h:
            # What lifts the crest is a force and not a mass.
            lifting = [s._replace(permanent=min(s.permanent, 0), variable=min(s.variable, 0)) for s in self._on_crest]
            lift = _loads_on_crest(lifting, x, drives)
            moment = self._first_moment(x, y, wet) + on_fill * geometry.ground(wall, site, x)
            moment += (on_crest - lift) * wall.H
            inertia = self._state.k_h * (((w - lift) * y_0 - moment) * b).sum(axis=1) / arcs.R
            w = self._state.g * (w - lift) + lift
        soil = np.where(x > wall.B, np.searchsorted(self._levels, y), 0)
        u = GAMMA_W * np.maximum(water - y, 0)
        trial = self._symbols.trial(x_0=arcs.x, y_0=arcs.y, R=arcs.R)
        other = other_moments(site, self._state.crack, arcs.entry, trial)
        return Slices(x, b, sin, cos, w, u, self._c[soil], self._tan_phi[soil], other, inertia)

    def _sines_at_edges(self, arcs: Arcs) -> Array:
        """sin α at the edges of the slices. Variable loads start to drive below the centre, so an edge lies there."""
        x_0 = arcs.x[:, None]
        R = arcs.R[:, None]
        first, last = (np.arcsin(np.clip((end[:, None] - x_0) / R, -1, 1)) for end in (arcs.exit, arcs.entry))
        angles = [
            first + (last - first) * np.linspace(0, 1, SLICES + 1),
            np.arcsin(np.clip((self._edges - x_0) / R, -1, 1)),
            np.arccos(np.clip((arcs.y[:, None] - self._levels) / R, -1, 1)),
        ]
        if self._site.q_Q or self._site.fill_loads:
            angles.append(np.zeros_like(x_0))
        return np.asarray(np.sin(np.sort(np.clip(np.hstack(angles), first, last))))

    def _above_base_level(self, x: Array, y: Array) -> Array:
        """The weight of the concrete, soil and water above y = 0 in each slice, in kPa."""
        wall = self._wall
        concrete = self._top_of_concrete(x)
        over_base = (x > 0) & (x < wall.B)
        floor = np.where(over_base, concrete, y)
        levels, weights = self._column_in_front
        in_front = weights[-1] - np.interp(floor, levels, weights)
        levels, weights = self._column_behind
        behind = np.interp(geometry.ground(wall, self._site, x), levels, weights) - np.interp(floor, levels, weights)
        gamma_wall = self._symbols["gamma_wall"]
        return np.asarray(gamma_wall * concrete * over_base + np.where(x > wall.x_crest, behind, in_front))

    def _top_of_concrete(self, x: Array) -> Array:
        wall = self._wall
        return np.interp(x, [wall.toe, wall.x_front, wall.x_crest, wall.x_back], [wall.t, wall.H, wall.H, wall.t])

    def _first_moment(self, x: Array, y: Array, wet: Array) -> Array:
        """∫γ y dy over the soil and concrete of each column. An earthquake has no water above y = 0."""
        wall = self._wall
        site = self._site
        soil = site.foundation
        below = (soil.gamma_sat - soil.gamma) * wet * (y + wet / 2) - soil.gamma * np.minimum(y, 0) ** 2 / 2
        concrete = self._top_of_concrete(x) * ((x > 0) & (x < wall.B))
        floor = np.maximum(concrete, y)
        in_front = soil.gamma * np.maximum(site.D**2 - floor**2, 0)
        ground = geometry.ground(wall, site, x)
        behind = np.zeros_like(x)
        for stratum in self._fill:
            top, bottom = (np.clip(level, stratum.bottom.value, stratum.top.value) for level in (ground, floor))
            behind += stratum.gamma * (top**2 - bottom**2)
        gamma_wall = self._symbols["gamma_wall"]
        return np.asarray(below + (gamma_wall * concrete**2 + np.where(x > wall.x_crest, behind, in_front)) / 2)

    def _loads_on_fill(self, x: Array, drives: Condition) -> Array:
        variable = np.where(drives, self._state.fill, 0.0)
        pressure = np.where(x > self._wall.x_crest, self._site.q_G + self._site.q_Q * variable, 0.0)
        for strip in self._on_fill:
            pressure += strip.covers(x) * (strip.permanent + strip.variable * variable)
        return pressure


def other_moments(site: Site, crack: float, x_end: Value, working: Working[Value]) -> Value:
    """T_o in kN/m: the driving moment over R of the forces on the crest, and of the water at the exit and in a crack.

    The working must have the circle as x_0, y_0 and R. With a `crack`, the arc ends at `x_end`.
    """
    formula = ""
    if site.crest:
        # The mass turns so that its foot slides outwards. A moment that tips the wall outwards opposes that.
        formula = _crest_moment(site.crest.permanent, "G")
        if variable := _crest_moment(site.crest.variable, "Q"):
            formula += f" + max({_without_plus(variable)}, 0)*gamma_Q_wall/gamma_G"
    if site.water_front > site.D:
        formula += " - gamma_w*(y_wf - D)^2*(y_0 - D - (y_wf - D)/3)/2"
    if crack:
        working.step("z_end", "Depth of the tension crack in which the arc ends", SOLVED, crack, "m", CRACK)
        working.step("x_end", "Position of the arc's end", SOLVED, x_end, "m", CLAUSE)
        level = working.compute("y_end", "Its level", "y_0 - sqrt(max(R^2 - (x_end - x_0)^2, 0))", "m", CLAUSE)
        is_full = site.tension == "water_filled_crack"
        if is_full or anywhere(site.water_behind > level):
            head = "z_end" if is_full else "max(y_wb - y_end, 0)"
            working.compute("h_end", "Depth of the water in the crack", head, "m", CRACK)
            formula += " + gamma_w*h_end^2*(y_0 - y_end - h_end/3)/2"
    if not formula:
        return 0.0
    return working.compute("T_o", "Other driving moments, over R", f"({_without_plus(formula)})/R", "kN/m", CLAUSE)


def factor_of(slices: Slices) -> Array:
    """The F of each circle at which the resisting sum over F equals the driving sum.

    Newton's method works on the reciprocals of both sums, which are nearly linear in F.
    """
    strength = slices.strength
    friction = slices.sin * slices.tan_phi
    least_m = np.where(slices.sin < 0, _LEAST_M, 0.0)
    driving = slices.driving_weight + slices.other + slices.inertia
    driving = np.maximum(driving, 1e-9 * np.abs(strength).sum(axis=1) + 1e-100)
    F = np.maximum(strength.sum(axis=1) / driving, 1e-6)
    for _ in range(60):
        F_m = F[:, None] * slices.cos + friction
        is_limited = F_m < least_m * F[:, None]
        F_m = np.where(is_limited, least_m * F[:, None], F_m)
        shares = strength / F_m
        mobilised = shares.sum(axis=1)
        slope = (shares / F_m * np.where(is_limited, least_m, slices.cos)).sum(axis=1)
        better = F + mobilised * (mobilised - driving) / (driving * slope + 1e-300)
        better = np.maximum(np.clip(better, F / 4, 4 * F), 1e-6)
        if (np.abs(better - F) <= 1e-9 * F).all():
            return np.asarray(np.minimum(better, MAX_FACTOR))
        F = better
    raise CalculationFailed("Bishop's iteration did not converge for a slip circle.")


def resisting(slices: Slices, F: float) -> float:
    """The numerator of Bishop's formula for one circle, in kN/m. Where α < 0, m is at least 0.2."""
    m = slices.cos + slices.sin * slices.tan_phi / F
    return float((slices.strength / np.where(slices.sin < 0, np.maximum(m, _LEAST_M), m)).sum())


def _strip(left: float, right: float, permanent: float, variable: float) -> _Strip:
    """A line load becomes a narrow strip."""
    if left < right:
        return _Strip(left, right, permanent, variable)
    return _Strip(left, left + _LINE_WIDTH, permanent / _LINE_WIDTH, variable / _LINE_WIDTH)


def _column(strata: list[Stratum]) -> tuple[Array, Array]:
    """The levels of the strata from y = 0 upwards, and the weight of a column up to each level."""
    rising = strata[::-1]
    levels = np.array([0, *(stratum.top.value for stratum in rising)])
    return levels, np.cumsum([0, *(stratum.gamma * stratum.thickness for stratum in rising)])


def _loads_on_crest(strips: list[_Strip], x: Array, drives: Condition) -> Value:
    """A variable V counts where it drives: downwards behind the centre, and upwards in front of it."""
    return sum((s.covers(x) * (s.permanent + s.variable * (drives == (s.variable > 0))) for s in strips), 0.0)


def _crest_moment(forces: CrestForces, kind: str) -> str:
    return (f" + H_push{kind}*(y_0 - H_wall)" if forces.H else "") + (f" - M_dst_turn{kind}" if forces.M else "")


def _without_plus(terms: str) -> str:
    return terms.removeprefix(" +").strip()
