"""Bending moments and shear forces in the stem. Tension on its back, and shear away from the fill, are positive.

What lies in front of the stem does not relieve it.
"""

from functools import cache, partial
from itertools import pairwise

import numpy as np

from stanchion.arithmetic import Value
from stanchion.results import Array
from stanchion.working import Working
from stanchion_walls.method import actions, geometry, load_cases
from stanchion_walls.method.actions import STATICS, Term
from stanchion_walls.method.geometry import added, sum_of
from stanchion_walls.method.given import WATER
from stanchion_walls.method.load_cases import LoadCase
from stanchion_walls.method.pressure import plane
from stanchion_walls.method.pressure.thrust import Thrust
from stanchion_walls.method.solvers.sections import SHARES, linear_load
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import GAMMA_W


class Stem:
    """The stem of one wall, with its own `plane`. Its sections lie at `distances` above its foot, in m."""

    def __init__(self, wall: Wall) -> None:
        self._wall = wall
        self._outline = outline = geometry.as_floats(wall.outline)
        self.plane = plane.of_stem(wall.outline, wall.site, wall.plane, wall.working)
        self.distances = (outline.H - outline.t) * SHARES
        self._levels = outline.t + self.distances
        self._top = float(self.plane.top.value)
        self._depths = self._top - self._levels
        self._has_water = wall.site.water_behind > outline.t
        self._of_fill: dict[object, Array] = {}

    def state_loads(self, working: Working[Value]) -> None:
        """Computes what no factor changes: the water on the stem, and the lever arm of a crest load."""
        if self._has_water:
            working.compute("U_stem", "Water on the stem", "gamma_w*(y_wb - t)^2/2", "kN/m", WATER)
            working.compute("M_U_stem", "Its moment about the stem's foot", "U_stem*(y_wb - t)/3", "kNm/m", WATER)
        crest = self._wall.site.crest
        if crest and (crest.permanent.V or crest.variable.V):
            title = "Distance of the crest load in front of the middle of the stem's foot"
            working.compute("e_crest", title, "(b_toe + x_back)/2 - x_V", "m", STATICS)

    def root_formulas(self, case: LoadCase, thrust: Thrust) -> dict[str, str]:
        """The formulas of the design M and V at the foot, in a load case with this thrust on the stem."""
        forces = ["U_stem"] if self._has_water else []
        moments = ["M_U_stem"] if self._has_water else []
        for action in case.actions_of(thrust):
            forces.append(f"H_{action.name}")
            moments.append(f"M_dst_{action.name}")
        V = f"gamma_G*({added(forces)})"
        M = f"gamma_G*({added(moments)})"
        if case.quake:
            V += f" + k_h*{case.concrete_factor}*({sum_of('W_#', *self._wall.body.stem)})"
            M += f" + k_h*{case.concrete_factor}*({sum_of('W_#*(y_# - t)', *self._wall.body.stem)})"
        crest = self._wall.site.crest
        for factor, (name, components) in load_cases.crest_terms(crest, case) if crest else ():
            if "H" in components:
                V += f" + {factor}*H_{name}"
                M += f" + {factor}*H_{name}*h_stem"
            elif "V" in components:
                M += f" + {factor}*V_{name}*e_crest"
            else:
                M += f" + {factor}*M_dst_{name}"
        return {"M": M, "V": V}

    def forces(self, cases: list[LoadCase], thrusts: list[Thrust], symbols: Working[Value]) -> Array:
        """The design V and M, each with a row for each load case. `symbols` has the factors of the combination."""
        of_wall = cache(partial(self._forces_of_wall, symbols))
        crest = self._wall.site.crest
        rows = []
        for case, thrust in zip(cases, thrusts, strict=True):
            if (key := (id(thrust), case.quake)) not in self._of_fill:
                self._of_fill[key] = self._forces_of_fill(case, thrust)
            rows.append(symbols["gamma_G"] * self._of_fill[key])
            if crest or case.quake:
                terms = load_cases.crest_terms(crest, case) if crest else ()
                rows[-1] += of_wall(case.concrete_factor if case.quake else "", *terms)
        return np.array(rows).swapaxes(0, 1)

    def _forces_of_wall(self, symbols: Working[Value], inertia_factor: str, *crest_terms: Term) -> Array:
        """The design forces from the crest and, if it has a factor, from the inertia of the stem."""
        outline = self._outline
        load = actions.resultant(list(crest_terms), symbols.trial())
        foot_middle = (outline.toe + outline.x_back) / 2
        middles = foot_middle + SHARES * ((outline.x_front + outline.x_crest) / 2 - foot_middle)
        M = load.M_dst - load.M_stb + load.V * middles - load.H * self._levels
        forces = np.array([np.full_like(M, load.H), M])
        if inertia_factor:
            inertia = symbols["k_h"] * symbols[inertia_factor] * symbols["gamma_wall"]
            at_top = inertia * (outline.x_crest - outline.x_front)
            at_foot = inertia * (outline.x_back - outline.toe)
            forces += linear_load(0.0, outline.H - outline.t, at_top, at_foot, outline.H - self._levels)
        return forces

    def _forces_of_fill(self, case: LoadCase, thrust: Thrust) -> Array:
        """The forces from the earth, the water and the loads on the fill, before γ_G."""
        site = self._wall.site
        top = self._top
        depths = self._depths
        forces = np.zeros((2, len(SHARES)))
        for (y_0, p_0), (y_1, p_1) in pairwise(thrust.diagram.points):
            if y_0 > y_1:
                forces += linear_load(top - y_0, y_0 - y_1, p_0, p_1, depths)
        if self._has_water:
            forces += self._water(site.water_behind, self._outline.t)
        if any(action.name.startswith("crack") for action in thrust.static):
            crack_foot = top - float(thrust.crack)
            forces += self._water(top, crack_foot) - self._water(site.water_behind, crack_foot)
        if wedges := thrust.wedges:
            wedge_depths = top - wedges.levels
            moments = np.r_[0.0, np.cumsum(np.diff(wedge_depths) * (wedges.above[:-1] + wedges.above[1:]) / 2)]
            forces += np.interp(depths, wedge_depths, wedges.above), np.interp(depths, wedge_depths, moments)
        for source in thrust.sources:
            forces += np.array(source.thrust(self._outline.H, self._levels))
        if case.quake:
            increment, *inertia_of_loads = thrust.seismic[case.quake.number]
            height = top - self._outline.t
            pressure = thrust.total("H", increment) / height
            forces += linear_load(0.0, height, pressure, pressure, depths)
            forces += thrust.total("H", *inertia_of_loads) * np.array([np.ones_like(depths), depths])
        # The foot takes the resultants themselves, which are exact under a curved envelope too.
        forces[:, 0] = thrust.total("H", *case.actions_of(thrust)), thrust.total("M_dst", *case.actions_of(thrust))
        if self._has_water:
            forces[:, 0] += np.array([self._wall.working["U_stem"], self._wall.working["M_U_stem"]])
        return forces

    def _water(self, surface: float, bottom: float) -> Value:
        """The forces from still water between its surface and a lower level."""
        head = surface - bottom
        return linear_load(self._top - surface, head, 0.0, GAMMA_W * head, self._depths) if head > 0 else 0.0
