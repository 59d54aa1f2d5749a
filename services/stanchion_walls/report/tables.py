"""The pressure diagram on a wall's plane, as points that straight lines join."""

from itertools import pairwise

import numpy as np

from stanchion_walls.method.solvers.wedge_pressure import Added
from stanchion_walls.method.wall import Push, Wall
from stanchion_walls.request.inputs import GAMMA_W

_POINTS_UNDER_LOADS = 40

Points = list[tuple[float, float]]
"""(y, p) from the top down."""


def points(wall: Wall, pushed: Push) -> list[tuple[float, float, float]]:
    """(y, p, u) from the top down, before γ_G. Where a pressure jumps, its level stands twice."""
    site, top = wall.site, wall.plane.top
    earth = [point for stratum in pushed.earth.strata for point in stratum.points]
    if pushed.sources:
        earth = [(y, p + sum(source.pressure(y) for source in pushed.sources)) for y, p in _finer(earth, top)]
    if pushed.wedges:
        earth = _with_wedges(_finer(_with_point(earth, top - pushed.crack), top), pushed.wedges)
    in_crack, found = site.tension == "water_filled_crack" and pushed.crack > 0, []
    for y, p in earth:
        if in_crack:
            found.append((y, p, GAMMA_W * (top - y)))
            in_crack = y > top - pushed.crack + 1e-9
        point = y, p, GAMMA_W * max(site.water_behind - y, 0.0)
        if not in_crack and (not found or point != found[-1]):
            found.append(point)
    return found


def _with_point(earth: Points, level: float) -> Points:
    """The same diagram with two points at this level, so that the pressure can jump there."""
    for index, ((y_0, p_0), (y_1, p_1)) in enumerate(pairwise(earth), start=1):
        if y_0 - 1e-9 > level > y_1 + 1e-9:
            point = level, p_0 + (p_1 - p_0) * (y_0 - level) / (y_0 - y_1)
            return [*earth[:index], point, point, *earth[index:]]
    return earth


def _with_wedges(earth: Points, added: Added) -> Points:
    """Each point gains the mean of the added pressure round it, so that the diagram keeps the area of the thrust."""
    assert added.levels is not None
    assert added.above is not None
    y, p = np.array(earth).T
    edges = np.r_[y[0], (y[:-1] + y[1:]) / 2, y[-1]]
    forces = np.diff(np.interp(-edges, -added.levels, added.above))
    gains = forces / np.maximum(-np.diff(edges), 1e-9)
    return list(zip(y.tolist(), (p + gains).tolist(), strict=True))


def _finer(earth: Points, height: float) -> Points:
    finer = earth[:1]
    for (y_0, p_0), (y_1, p_1) in pairwise(earth):
        count = 1 + int(_POINTS_UNDER_LOADS * (y_0 - y_1) / height)
        finer += [(y_1 + (y_0 - y_1) * k / count, p_1 + (p_0 - p_1) * k / count) for k in reversed(range(count))]
    return finer
