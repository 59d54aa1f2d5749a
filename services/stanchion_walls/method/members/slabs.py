"""Bending moments and shear forces along the toe and the heel, each a cantilever from the stem's face.

Tension is positive below the toe and on top of the heel. The heel also carries, spread evenly, the vertical thrust on
the wall's plane that the stem does not take.
"""

from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import TINY
from stanchion.results import Array
from stanchion_walls.method import weights
from stanchion_walls.method.actions import Resultant
from stanchion_walls.method.members.sections import SHARES, Forces, linear_load
from stanchion_walls.method.pressure import fill_loads
from stanchion_walls.method.wall import Wall
from stanchion_walls.method.weights import Part
from stanchion_walls.request.inputs import GAMMA_W

_BESIDE = 1e-9
"""A line load has a section this many metres to each side of it."""


class Contact(NamedTuple):
    """The ground's pressure at the base's two ends. It is a trapezoid over B, or else a triangle over `length`."""

    toe: float
    heel: float
    length: float


class Factored(NamedTuple):
    """The factors of one load case on a slab's loads. `dragged` is the design vertical thrust on it, in kN/m."""

    concrete: float
    soil: float
    variable: float
    uplift: float
    dragged: float


def contact(load: Resultant, B: float) -> Contact | None:
    """A trapezoid, or a triangle once the resultant leaves the middle third."""
    if load.V <= TINY or load.B_eff <= 0:
        return None
    if abs(load.e) <= B / 6:
        return Contact(load.V / B * (1 + 6 * load.e / B), load.V / B * (1 - 6 * load.e / B), B)
    length = 1.5 * load.B_eff
    peak = 2 * load.V / length
    return Contact(peak, 0.0, length) if load.e > 0 else Contact(0.0, peak, length)


class Slab:
    """The toe or the heel, `b` long, with its sections at `distances` from the stem's face.

    `concrete`, `soil`, `variable` and `uplift` are the sizes of its loads without factors, at that face. `on_top` has
    the parts that make up `soil`, with the permanent loads, and those of `variable`.
    """

    def __init__(self, name: str, wall: Wall) -> None:
        outline = wall.outline
        site = wall.site
        self.name = name
        self._B = outline.B
        if name == "toe":
            self.b: float = outline.toe
            self.on_top: weights.Loads = wall.body.over_toe, []
            end_head, other_head = max(site.water_front, 0.0), max(site.water_behind, 0.0)
        else:
            permanent, variable = weights.loads_on_heel(outline, site, wall.body)
            self.b = outline.heel
            self.on_top = wall.body.over_heel + permanent, variable
            end_head, other_head = max(site.water_behind, 0.0), max(site.water_front, 0.0)
        has_loads = name == "heel" and bool(site.fill_loads)
        self.distances = self._with_loads(wall) if has_loads else self.b * SHARES
        self._from_end = u = self.b - self.distances
        # Each is the pressure at the free end and its growth towards the stem, in the order of `Factored`.
        pressures = np.array(
            [
                (outline.gamma * outline.t, 0.0),
                self._spread(self.on_top[0]),
                self._spread(self.on_top[1]),
                (-GAMMA_W * end_head, -GAMMA_W * (other_head - end_head) / outline.B),
                (1 / self.b, 0.0),
            ]
        )
        half_square = u * u / 2
        powers = np.array([u, half_square, half_square * u / 3])
        self._downwards = np.array([pressures @ powers[:2], pressures @ powers[1:]])
        if has_loads:
            self._add_fill_loads(wall)
        V, M = self._downwards[:, :, 0].tolist()
        self.concrete: Forces = V[0], M[0]
        self.soil: Forces = V[1], M[1]
        self.variable: Forces = V[2], M[2]
        self.uplift: Forces = -V[3], -M[3]

    def forces(self, factored: list[Factored], grounds: list[Contact]) -> Array:
        """V and M, each with a row for each load case and a column for each section."""
        placed = [self._placed(ground) for ground in grounds]
        start, length, first, last = placed[0] if len(placed) == 1 else np.array(placed).T[:, :, None]
        upwards = linear_load(start, length, first, last, self._from_end[None])
        downwards = np.array(factored) @ self._downwards
        return np.asarray(upwards - downwards if self.name == "toe" else downwards - upwards)

    def under_root(self, ground: Contact) -> tuple[float, float]:
        """The length of the slab that is in contact, and the pressure at the end of that length nearer the stem."""
        start, length, first, last = self._placed(ground)
        span = min(max(self.b - start, 0.0), length)
        return span, first + (last - first) * (span / length)

    def _placed(self, ground: Contact) -> tuple[float, float, float, float]:
        """The ground's pressure as a linear load that is measured from the slab's free end."""
        own, other = ground[:2] if self.name == "toe" else ground[1::-1]
        return 0.0 if own else self._B - ground.length, ground.length, own, other

    def _spread(self, parts: list[Part]) -> tuple[float, float]:
        """The pressure at the free end and its growth, of all the parts but strip and line loads."""
        at_end = growth = 0.0
        for part in parts:
            if part.kind == "heel_slope":
                at_end += 2 * part.W / self.b
                growth -= 2 * part.W / self.b**2
            elif not part.kind.endswith("load") or part.of[0] is None:
                at_end += part.W / self.b
        return at_end, growth

    def _with_loads(self, wall: Wall) -> Array:
        """The even sections, and more at the edges of each strip and on both sides of each line load."""
        root = wall.outline.x_back - wall.outline.x_crest
        edges = []
        for load in wall.site.fill_loads:
            beside = _BESIDE if load.near == load.far else 0.0
            edges += [load.near - root - beside, load.far - root + beside]
        return np.union1d(self.b * SHARES, [edge for edge in edges if 0 < edge < self.b])

    def _add_fill_loads(self, wall: Wall) -> None:
        outline = wall.outline
        sections = outline.x_back - outline.x_crest + self.distances
        for load in wall.site.fill_loads:
            share, centre = fill_loads.part(load, sections, outline.B - outline.x_crest)
            unit = np.array([share, share * (centre - sections)])
            self._downwards[:, 1] += load.permanent * unit
            self._downwards[:, 2] += load.variable * unit
