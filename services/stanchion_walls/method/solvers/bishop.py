"""The factor of safety of slip circles under a wall, by Bishop's simplified method (11.5.1).

Weights are not factored. Variable loads count γ_Q/γ_G times, and only where they drive the slip. With a tension
crack, the arc ends at the crack's foot and the soil beyond is left out. An earthquake is pseudo-static.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_walls.method import geometry
from stanchion_walls.method.factors import Factors
from stanchion_walls.method.geometry import Outline
from stanchion_walls.method.solvers.circles import Arcs
from stanchion_walls.request.inputs import GAMMA_W, Site

MAX_FACTOR = 1000.0
"""Given to a circle that nothing drives."""

SLICES = 40
"""Of equal angle. More edges stand at the wall's corners, where the arc changes soil, and round the loads."""

_LINE_WIDTH = 0.01
_MIN_M = 0.2


class State(NamedTuple):
    """One state of the ground. The first three multiply the variable loads: on the fill, and V, H and M on the crest.

    `crack` is the depth of the crack in which the arc ends. Each weight W acts as gW, with k_h·W outwards.
    """

    fill: float = 0.0
    crest_V: float = 0.0
    crest_H: float = 0.0
    crack: float = 0.0
    k_h: float = 0.0
    g: float = 1.0


@dataclass(frozen=True)
class Slices:
    """A row for each circle. `w` and `u` are pressures.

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
    other: Array
    inertia: Array

    @property
    def driving(self) -> Array:
        driving: Array = (self.w * self.b * self.sin).sum(axis=1) + self.other + self.inertia
        return driving


class Slope:
    """The ground and the wall as a slip circle meets them. Curved envelopes count with φ_B alone."""

    def __init__(self, wall: Outline, site: Site, factors: Factors, undrained: bool, state: State) -> None:
        self._wall = wall
        self._site = site
        self._state = state
        soils = [site.foundation, *(layer.soil for layer in reversed(site.layers))]
        self._levels = np.array([layer.bottom for layer in reversed(site.layers)])
        self._c = np.array([soil.c for soil in soils]) / factors.c
        self._tan_phi = np.tan([soil.phi for soil in soils]) / factors.phi
        if undrained and site.c_u is not None:
            self._c[0], self._tan_phi[0] = site.c_u / factors.cu, 0.0
        # The weight of a column from y = 0 up to a height, behind the wall and in front of it.
        self._fill = geometry.backfill(site, 1e5, 0.0)
        self._behind = _columns(self._fill)
        free = [geometry.Stratum(0, site.water_front, site.D, GAMMA_W, 0.0)] if site.water_front > site.D else []
        self._in_front = _columns(free + geometry.split_at_water(0, site.foundation, site.D, 0.0, site.water_front))
        self._strips = [
            _as_strip(wall.x_crest + load.near, wall.x_crest + load.far, load.permanent, load.variable)
            for load in site.fill_loads
        ]
        if site.crest:
            x = wall.x_front + site.crest.offset - _LINE_WIDTH / 2
            self._crest = x, site.crest.permanent.V, state.crest_V * site.crest.variable.V
        corners = {0.0, wall.toe, wall.x_front, wall.x_crest, wall.x_back, wall.B}
        corners |= {edge for strip in self._strips for edge in strip[:2]}
        self._edges = np.array(
            sorted(corners | ({self._crest[0], self._crest[0] + _LINE_WIDTH} if site.crest else set()))
        )

    def factor(self, arcs: Arcs) -> Array:
        return factor_of(self.slices(arcs))

    def slices(self, arcs: Arcs) -> Slices:
        wall, site = self._wall, self._site
        x_0, y_0, R = arcs.x[:, None], arcs.y[:, None], arcs.R[:, None]
        first, last = (np.arcsin(np.clip((end[:, None] - x_0) / R, -1, 1)) for end in (arcs.exit, arcs.entry))
        forced = [
            np.arcsin(np.clip((self._edges - x_0) / R, -1, 1)),
            np.arccos(np.clip((y_0 - self._levels) / R, -1, 1)),
        ]
        if site.q_Q or site.fill_loads:
            forced.append(0 * x_0)
        even = first + (last - first) * np.linspace(0, 1, SLICES + 1)
        edges = np.sin(np.sort(np.clip(np.hstack([even, *forced]), first, last)))
        sin, b = (edges[:, 1:] + edges[:, :-1]) / 2, R * np.diff(edges)
        cos = np.sqrt(np.maximum(1 - sin * sin, 1e-18))
        x, y = x_0 + R * sin, y_0 - R * cos

        water = np.interp(x, [0, wall.B], [site.water_front, site.water_behind])
        depth, wet = np.maximum(-y, 0), np.maximum(np.minimum(water, 0) - y, 0)
        w = site.foundation.gamma * (depth - wet) + site.foundation.gamma_sat * wet + self._above_base_level(x, y)
        on_fill, on_crest = self._loads(x, x > x_0)
        w += on_fill + on_crest
        inertia = np.zeros_like(arcs.R)
        if self._state.k_h:
            # What lifts the crest is a force and not a mass.
            lift = self._crest_lift(x, x > x_0)
            moment = (
                self._first_moment(x, y, wet) + on_fill * geometry.ground(wall, site, x) + (on_crest - lift) * wall.H
            )
            inertia = self._state.k_h * (((w - lift) * y_0 - moment) * b).sum(axis=1) / arcs.R
            w = self._state.g * (w - lift) + lift
        soil = np.where(x > wall.B, np.searchsorted(self._levels, y), 0)
        u = GAMMA_W * np.maximum(water - y, 0)
        return Slices(
            x, b, sin, cos, w, u, self._c[soil], self._tan_phi[soil], self._other_moments(arcs) / arcs.R, inertia
        )

    def _above_base_level(self, x: Array, y: Array) -> Array:
        wall = self._wall
        concrete = self._top_of_concrete(x)
        over_base = (x > 0) & (x < wall.B)
        floor = np.where(over_base, concrete, y)
        in_front = self._in_front[1][-1] - np.interp(floor, *self._in_front)
        behind = np.interp(geometry.ground(wall, self._site, x), *self._behind) - np.interp(floor, *self._behind)
        weight: Array = wall.gamma * concrete * over_base + np.where(x > wall.x_crest, behind, in_front)
        return weight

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
        behind = sum(
            s.gamma * (np.clip(ground, s.bottom, s.top) ** 2 - np.clip(floor, s.bottom, s.top) ** 2) for s in self._fill
        )
        moment: Array = below + (wall.gamma * concrete**2 + np.where(x > wall.x_crest, behind, in_front)) / 2
        return moment

    def _loads(self, x: Array, drives: Array) -> tuple[Array, Array | float]:
        """The pressures of the loads on the fill, and of the vertical forces on the crest."""
        site = self._site
        variable = drives * self._state.fill
        on_fill: Array = (x > self._wall.x_crest) * (site.q_G + site.q_Q * variable)
        for left, right, q_G, q_Q in self._strips:
            on_fill += ((left < x) & (x < right)) * (q_G + q_Q * variable)
        if not site.crest:
            return on_fill, 0.0
        _, permanent, passing = self._crest
        return on_fill, self._on_crest(x, drives, permanent, passing)

    def _crest_lift(self, x: Array, drives: Array) -> Array | float:
        if not self._site.crest:
            return 0.0
        _, permanent, passing = self._crest
        return self._on_crest(x, drives, min(permanent, 0.0), min(passing, 0.0))

    def _on_crest(self, x: Array, drives: Array, permanent: float, passing: float) -> Array:
        left = self._crest[0]
        force = permanent + passing * (drives == (passing > 0))
        return np.asarray(((left < x) & (x < left + _LINE_WIDTH)) * force / _LINE_WIDTH)

    def _other_moments(self, arcs: Arcs) -> Array:
        """Of the water at the exit and in the crack, and of the horizontal forces and moments on the crest."""
        site = self._site
        y_0 = arcs.y
        depth = max(site.water_front - site.D, 0.0)
        moment = -GAMMA_W * depth**2 / 2 * (y_0 - site.D - depth / 3)
        if self._state.crack:
            level, head = crack_foot(arcs, site, self._state.crack)
            moment += GAMMA_W * head**2 / 2 * (y_0 - level - head / 3)
        if site.crest:
            # The mass turns so that its foot slides outwards: its top, and a moment that tips it outwards, oppose that.
            permanent, variable = (load.H * (y_0 - self._wall.H) - load.M for load in site.crest[:2])
            moment += permanent + np.maximum(variable, 0) * self._state.crest_H
        return moment


def crack_foot(arcs: Arcs, site: Site, crack: float) -> tuple[Array, Array]:
    """The level at which each arc ends in the crack, and the depth of the water that stands there."""
    level = arcs.y - np.sqrt(np.maximum(arcs.R**2 - (arcs.entry - arcs.x) ** 2, 0))
    if site.tension == "water_filled_crack":
        return level, np.full_like(level, crack)
    return level, np.maximum(site.water_behind - level, 0.0)


def factor_of(slices: Slices) -> Array:
    """The root of Σ n/(F·m) = the driving sum, by Newton's method on the reciprocals, which are nearly linear in F."""
    n, friction, driving = _strength(slices), slices.sin * slices.tan_phi, slices.driving
    floor = np.where(slices.sin < 0, _MIN_M, 0.0)
    driving = np.maximum(driving, 1e-9 * np.abs(n).sum(axis=1) + 1e-100)
    F = np.maximum(n.sum(axis=1) / driving, 1e-6)
    for _ in range(60):
        free = F[:, None] * slices.cos + friction
        is_floored = free < floor * F[:, None]
        F_m = np.where(is_floored, floor * F[:, None], free)
        shares = n / F_m
        held, slope = shares.sum(axis=1), (shares / F_m * np.where(is_floored, floor, slices.cos)).sum(axis=1)
        better = np.maximum(np.clip(F + held * (held - driving) / (driving * slope + 1e-300), F / 4, 4 * F), 1e-6)
        if (np.abs(better - F) <= 1e-9 * F).all():
            return np.asarray(np.minimum(better, MAX_FACTOR))
        F = better
    raise CalculationFailed("Bishop's iteration did not converge for a slip circle.")


def resisting(slices: Slices, F: float) -> float:
    """The numerator of Bishop's formula, for one circle."""
    m = slices.cos + slices.sin * slices.tan_phi / F
    return float((_strength(slices) / np.where(slices.sin < 0, np.maximum(m, _MIN_M), m)).sum())


def _strength(slices: Slices) -> Array:
    strength: Array = (slices.c + np.maximum(slices.w - slices.u, 0) * slices.tan_phi) * slices.b
    return strength


def _columns(strata: list[geometry.Stratum]) -> tuple[Array, Array]:
    rising = strata[::-1]
    return np.array([0, *(s.top for s in rising)]), np.cumsum([0, *(s.gamma * (s.top - s.bottom) for s in rising)])


def _as_strip(left: float, right: float, permanent: float, variable: float) -> tuple[float, float, float, float]:
    if left < right:
        return left, right, permanent, variable
    return left, left + _LINE_WIDTH, permanent / _LINE_WIDTH, variable / _LINE_WIDTH
