"""Which slip circles are admissible, and the search for the worst.

A circle is admissible if it encloses the base's corners and any key, and its centre is no lower than where it enters
the fill. The search covers a box of exit, entry and depth; the least factor usually lies on one of its faces.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product

import numpy as np
from numpy.typing import NDArray

from stanchion.results import Array
from stanchion_walls.method import geometry
from stanchion_walls.method.geometry import Outline
from stanchion_walls.request.inputs import Circle, Key, Site

REACH = 3
"""Exits and entries are searched up to this many wall heights from the base."""

_FIRST_GRID = np.array(list(product(np.linspace(0, 1, 9), np.linspace(0, 1, 9), np.linspace(0, 1, 4))))
_NEIGHBOURS = np.array(list(product((-1, 0, 1), repeat=3))) * [1 / 8, 1 / 8, 1 / 3]
_STARTS, _ROUNDS, _SHRINK = 3, 7, 0.6

_LEAST_ANGLE = 1e-3
"""Half the angle of the flattest arc, in radians. Under a crack as deep as the wall, an arc could be straight."""


@dataclass(frozen=True)
class Arcs:
    """Circles by their centres and radii, with the x where each leaves the ground in front and enters the fill.

    With a tension crack, the entry is the crack's foot.
    """

    x: Array
    y: Array
    R: Array
    exit: Array
    entry: Array


def _corners(wall: Outline, key: Key | None) -> list[tuple[float, float]]:
    under = [(key.x, -key.depth), (key.x + key.width, -key.depth)] if key else []
    return [(0.0, 0.0), (wall.B, 0.0), *under]


def fault(circle: Circle, wall: Outline, site: Site, key: Key | None) -> str | None:
    """Why a given circle is not admissible."""
    for x, y in _corners(wall, key):
        if (outside := math.hypot(x - circle.x, y - circle.y) - circle.R) > 1e-6:
            return f"The circle must enclose the wall's base, but ({x:g}, {y:g}) lies {outside:.3g} m outside it."
    # The arc's last point, level with the centre, must not be under the ground.
    if circle.y < geometry.ground(wall, site, circle.x + circle.R) - 1e-6:
        return "The centre must lie no lower than the point where the circle enters the fill."
    return None


def given(circle: Circle, wall: Outline, site: Site, crack: float) -> Arcs:
    """The arc ends where it lies only `crack` below the ground. That is never in front of the base's end."""
    x, y, R = circle
    rise, above = math.tan(site.beta), geometry.ground(wall, site, x) - crack - y
    entry = x + (math.sqrt(max(R * R * (1 + rise * rise) - above * above, 0)) - rise * above) / (1 + rise * rise)
    exit = x - math.sqrt(max(R * R - (y - site.D) ** 2, 0))
    return Arcs(*np.array([[x], [y], [R], [exit], [max(entry, wall.B)]]))


def through(box: Array, wall: Outline, site: Site, key: Key | None, crack: float) -> tuple[Arcs, NDArray[np.intp]]:
    """The admissible circles among points of the unit box, and the indices of those points.

    Exits and entries lie closer together near the wall. The third coordinate runs from the flattest arc, which
    touches a corner, to the deepest.
    """
    exit = -REACH * wall.H * box[:, 0] ** 2 - 1e-9
    entry = wall.B + REACH * wall.H * box[:, 1] ** 2
    top = geometry.ground(wall, site, entry) - crack
    x, y, half = (exit + entry) / 2, (site.D + top) / 2, np.hypot(entry - exit, top - site.D) / 2
    n_x, n_y = (site.D - top) / (2 * half), (entry - exit) / (2 * half)
    # The centre lies at a distance k along the chord's normal, and k = half/tan(half the arc's angle).
    # That of the deepest arc is level with the ground above the circle's last point, which is a quadratic in k.
    rise = math.tan(site.beta)
    under = geometry.ground(wall, site, x) - y
    gain = n_y - rise * n_x
    square = np.maximum(gain**2 - rise**2, 1e-12)
    deepest = (under * gain + rise * np.sqrt(under**2 + square * half**2)) / square
    flattest = np.full(len(box), np.inf)
    for corner_x, corner_y in _corners(wall, key):
        below = np.maximum(n_x * (x - corner_x) + n_y * (y - corner_y), 1e-12)
        flattest = np.minimum(flattest, (half**2 - (x - corner_x) ** 2 - (y - corner_y) ** 2) / (2 * below))
    least = np.maximum(np.arctan2(half, flattest), _LEAST_ANGLE)
    most = np.arctan2(half, deepest)
    angle, kept = least + box[:, 2] * (most - least), np.flatnonzero(least <= most)
    k = half / np.tan(angle)
    return Arcs(*(values[kept] for values in (x + k * n_x, y + k * n_y, np.hypot(half, k), exit, entry))), kept


def search(factor: Callable[[Arcs], Array], wall: Outline, site: Site, key: Key | None, crack: float) -> Arcs | None:
    """The circle with the least `factor`: a grid, and then ever finer ones round its best few points."""

    def factors(box: Array) -> Array:
        arcs, kept = through(box, wall, site, key, crack)
        found = np.full(len(box), np.inf)
        found[kept] = factor(arcs)
        return found

    # The factor drops abruptly as a circle takes in a load, so entries just behind each one are tried too.
    behind = [(wall.x_crest + load.far + 0.02 - wall.B) / (REACH * wall.H) for load in site.fill_loads]
    more = [(a, math.sqrt(b), c) for b in behind if 0 < b < 1 for a, c in _FIRST_GRID[_FIRST_GRID[:, 1] == 0][:, ::2]]
    grid = np.vstack([_FIRST_GRID, *more])
    found = factors(grid)
    if not np.isfinite(found).any():
        return None
    best, least = grid[np.argsort(found)[:_STARTS]], np.sort(found)[:_STARTS]
    for round in range(1, _ROUNDS + 1):
        near = np.clip(best[:, None] + _SHRINK**round * _NEIGHBOURS, 0, 1)
        found = factors(near.reshape(-1, 3)).reshape(_STARTS, -1)
        best, least = near[np.arange(_STARTS), found.argmin(axis=1)], found.min(axis=1)
    return through(best[[least.argmin()]], wall, site, key, crack)[0]
