"""Bending moments and shear forces along the stem. Tension on its back, and shear away from the fill, are positive.

What lies in front of the stem does not relieve it.
"""

from itertools import pairwise

import numpy as np

from stanchion.results import Array
from stanchion_walls.method import geometry
from stanchion_walls.method import wall as loading
from stanchion_walls.method.actions import water_column
from stanchion_walls.method.combination import Combination, Loaded
from stanchion_walls.method.members.sections import SHARES, Forces, linear_load
from stanchion_walls.method.solvers.wedge_pressure import Added
from stanchion_walls.method.wall import Push, Wall


class Stem:
    """`distances` are those of its sections above its foot. `water` is the water's force and moment at the foot.

    An array of forces has V in its first row and M in its second, and a column for each section.
    """

    def __init__(self, wall: Wall) -> None:
        outline = wall.outline
        self._wall = wall
        self.plane = geometry.plane(outline, wall.site, wall.real_back, of_stem=True)
        self.distances = (outline.H - outline.t) * SHARES
        self._levels = outline.t + self.distances
        self._depths = self.plane.top - self._levels
        self.water: Forces = water_column(wall.site.water_behind - outline.t, outline.H - outline.t, 0.0)
        self._of_ground: dict[tuple[int, float | None], Array] = {}

    def forces(self, combination: Combination, loaded: Loaded, pushed: Push) -> Array:
        """The design forces in one load case, whose push on the stem is `pushed`."""
        wall = self._wall
        outline = wall.outline
        case = loaded.case
        factors = combination.factors
        if (key := (id(pushed), case.g)) not in self._of_ground:
            self._of_ground[key] = self._ground(pushed, case.g)
        forces = factors.G * self._of_ground[key]
        k_h = combination.seismic.k_h if combination.seismic else 0.0
        if k_h:
            top = outline.gamma * (outline.x_crest - outline.x_front)
            foot = outline.gamma * (outline.x_back - outline.toe)
            weight = linear_load(0.0, outline.H - outline.t, top, foot, outline.H - self._levels)
            forces += k_h * loading.weighing(case, factors)[0] * weight
        if wall.crest:
            V = H = M = 0.0
            for _, factor, action in loading.crest_terms(wall, case, factors, k_h):
                V += factor * (action.V or 0)
                H += factor * (action.H or 0)
                M += factor * ((action.M_dst or 0) - (action.M_stb or 0))
            foot_middle = (outline.toe + outline.x_back) / 2
            middles = foot_middle + SHARES * ((outline.x_front + outline.x_crest) / 2 - foot_middle)
            forces[0] += H
            forces[1] += M + V * middles - H * self._levels
        return forces

    def _ground(self, pushed: Push, g: float | None) -> Array:
        """Of the earth, the water and the loads on the fill, before γ_G."""
        site = self._wall.site
        top = self.plane.top
        forces = np.zeros((2, len(SHARES)))
        for stratum in pushed.earth.strata:
            for (y_0, p_0), (y_1, p_1) in pairwise(stratum.points):
                if y_0 > y_1:
                    forces += linear_load(top - y_0, y_0 - y_1, p_0, p_1, self._depths)
        if self.water[0]:
            forces += water_column(site.water_behind - self._levels, self._depths, 0.0)
        if any(action.name.startswith("crack") for action in pushed.static):
            forces += loading.crack_water(site, self.plane, pushed.crack, self._levels)
        if pushed.wedges:
            forces += self._wedges(pushed.wedges)
        for source in pushed.sources:
            force, moment = source.thrust(self._wall.outline.H, self._levels)
            forces += force, moment - force * self._levels
        if g is not None:
            increment, *of_loads = pushed.seismic[g]
            height = top - self.plane.bottom
            forces += linear_load(0.0, height, increment.H / height, increment.H / height, self._depths)
            for action in of_loads:
                forces[0] += action.H
                forces[1] += action.H * self._depths
        # The foot takes the resultants themselves, which are exact under a curved envelope too.
        V, M = self.water
        for action in pushed.actions(g):
            V += action.H
            M += action.M_dst
        forces[:, 0] = V, M
        return forces

    def _wedges(self, added: Added) -> Array:
        assert added.levels is not None
        assert added.above is not None
        depths = self.plane.top - added.levels
        moments = np.r_[0.0, np.cumsum(np.diff(depths) * (added.above[:-1] + added.above[1:]) / 2)]
        return np.array([np.interp(self._depths, depths, values) for values in (added.above, moments)])
