"""Which slip circles are admissible, and the search for the worst one.

A circle is admissible if it encloses the corners of the base and any key, and its centre is no lower than the point
where it enters the fill. The search covers a box of exit, entry and depth. The least factor usually lies on a face.
"""

import math
from collections.abc import Callable
from itertools import product
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion_walls.method import geometry
from stanchion_walls.method.geometry import Outline
from stanchion_walls.request.inputs import Circle, Key, Site

REACH = 3
"""Exits and entries are searched up to this many wall heights from the base."""

_EXITS = _ENTRIES = np.linspace(0, 1, 9)
_DEPTHS = np.linspace(0, 1, 4)
_FIRST_GRID = np.array(list(product(_EXITS, _ENTRIES, _DEPTHS)))
_NEIGHBOURS = np.array(list(product((-1, 0, 1), repeat=3))) * [1 / 8, 1 / 8, 1 / 3]
_STARTS = 3
_ROUNDS = 7
_SHRINK = 0.6

_LEAST_ANGLE = 1e-3
"""Half the angle of the flattest arc, in radians. Under a crack as deep as the wall, an arc could be straight."""


class Arcs(NamedTuple):
    """Circles by their centres and radii, in m. Each leaves the ground in front at x = `exit`.

    It enters the fill at x = `entry`. With a tension crack, the entry is the foot of the crack.
    """

    x: Array
    y: Array
    R: Array
    exit: Array
    entry: Array


def why_inadmissible(circle: Circle, wall: Outline[float], site: Site, key: Key | None) -> str | None:
    """Why a given circle is not admissible, or None if it is."""
    for x, y in _corners(wall, key):
        if (outside := math.hypot(x - circle.x, y - circle.y) - circle.R) > 1e-6:
            return f"The circle must enclose the wall's base, but ({x:g}, {y:g}) lies {outside:.3g} m outside it."
    # The arc's last point, level with the centre, must not be under the ground.
    if circle.y < geometry.ground(wall, site, circle.x + circle.R) - 1e-6:
        return "The centre must lie no lower than the point where the circle enters the fill."
    return None


def given(circle: Circle, wall: Outline[float], site: Site, crack: float) -> Arcs:
    """The arc of a given circle. It ends where it lies only `crack` below the ground, but not before the base ends."""
    x, y, R = circle
    rise = float(site.tan_beta)
    above = float(geometry.ground(wall, site, x)) - crack - y
    entry = x + (math.sqrt(max(R * R * (1 + rise * rise) - above * above, 0)) - rise * above) / (1 + rise * rise)
    exit = x - math.sqrt(max(R * R - (y - site.D) ** 2, 0))
    return Arcs(*np.array([[x], [y], [R], [exit], [max(entry, wall.B)]]))


def search(
    factor: Callable[[Arcs], Array], wall: Outline[float], site: Site, key: Key | None, crack: float
) -> Arcs | None:
    """The circle with the least `factor`, or None if none is admissible. Finer grids follow the best few points."""

    def factors(points: Array) -> Array:
        arcs, kept = _arcs_at(points, wall, site, key, crack)
        found = np.full(len(points), np.inf)
        found[kept] = factor(arcs)
        return found

    # The factor drops abruptly as a circle takes in a load, so entries just behind each load are tried too.
    behind = [(wall.x_crest + load.far + 0.02 - wall.B) / (REACH * wall.H) for load in site.fill_loads]
    further = [point for share in behind if 0 < share < 1 for point in product(_EXITS, [math.sqrt(share)], _DEPTHS)]
    grid = np.vstack([_FIRST_GRID, *further])
    found = factors(grid)
    if not np.isfinite(found).any():
        return None
    best = grid[np.argsort(found)[:_STARTS]]
    for round in range(1, _ROUNDS + 1):
        near = np.clip(best[:, None] + _SHRINK**round * _NEIGHBOURS, 0, 1)
        found = factors(near.reshape(-1, 3)).reshape(_STARTS, -1)
        best = near[np.arange(_STARTS), found.argmin(axis=1)]
    arc, _ = _arcs_at(best[[found.min(axis=1).argmin()]], wall, site, key, crack)
    return arc


def _corners(wall: Outline[float], key: Key | None) -> list[tuple[float, float]]:
    under = [(key.x, -key.depth), (key.x + key.width, -key.depth)] if key else []
    return [(0.0, 0.0), (wall.B, 0.0), *under]


def _arcs_at(
    points: Array, wall: Outline[float], site: Site, key: Key | None, crack: float
) -> tuple[Arcs, NDArray[np.intp]]:
    """The admissible circles among points of the unit box, and the indices of those points.

    Exits and entries lie closer together near the wall. The third coordinate runs from the flattest arc, which
    touches a corner, to the deepest.
    """
    exit_share, entry_share, depth_share = points.T
    exit = -REACH * wall.H * exit_share**2 - 1e-9
    entry = wall.B + REACH * wall.H * entry_share**2
    top = geometry.ground(wall, site, entry) - crack
    # The chord has its middle at (x, y), the length 2·half, and the normal (n_x, n_y).
    x = (exit + entry) / 2
    y = (site.D + top) / 2
    half = np.hypot(entry - exit, top - site.D) / 2
    n_x = (site.D - top) / (2 * half)
    n_y = (entry - exit) / (2 * half)
    # The centre lies at a distance k along the chord's normal, and k = half/tan(half the arc's angle).
    # That of the deepest arc is level with the ground above the circle's last point, which is a quadratic in k.
    rise = site.tan_beta
    under = geometry.ground(wall, site, x) - y
    gain = n_y - rise * n_x
    square = np.maximum(gain**2 - rise**2, 1e-12)
    deepest = (under * gain + rise * np.sqrt(under**2 + square * half**2)) / square
    flattest = np.full(len(points), np.inf)
    for corner_x, corner_y in _corners(wall, key):
        below = np.maximum(n_x * (x - corner_x) + n_y * (y - corner_y), 1e-12)
        flattest = np.minimum(flattest, (half**2 - (x - corner_x) ** 2 - (y - corner_y) ** 2) / (2 * below))
    least = np.maximum(np.arctan2(half, flattest), _LEAST_ANGLE)
    most = np.arctan2(half, deepest)
    kept = np.flatnonzero(least <= most)
    k = half / np.tan(least + depth_share * (most - least))
    return Arcs(*(values[kept] for values in (x + k * n_x, y + k * n_y, np.hypot(half, k), exit, entry))), kept
