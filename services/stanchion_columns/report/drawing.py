"""Draws the cross-section to scale."""

import numpy as np

from stanchion.engineering.profiles import Profile
from stanchion.figures import Area, Arrow, Axis, Line, Mark, Plot, Tone
from stanchion.results import Array
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion_columns.method.section import bars, geometry
from stanchion_columns.method.section.section_types import Encased, FilledCircular, FilledRectangular, Section
from stanchion_columns.method.solver.shapes import Disc
from stanchion_columns.request.section import bar_items, section_from

_QUARTER = np.linspace(0, np.pi / 2, 13)


def section(request: Data, moves_bars: bool = True) -> Plot:
    """The section of a request. Without `moves_bars`, a bar outside the concrete that counts is drawn as left out."""
    shape = section_from(request["section"])
    name = request["section"].get("profile")
    steel = f"{name}, {request['steel']}" if isinstance(name, str) else request["steel"]
    marks: list[Mark] = []
    if isinstance(shape, FilledCircular | FilledRectangular):
        radius = shape.r_out if isinstance(shape, FilledRectangular) else shape.b / 2
        tube = f"Wall {shape.t:g} mm, {request['steel']}"
        marks.append(Area(*_rounded(shape.b, shape.h, radius), tube, "steel"))
    marks.append(Area(*_rounded(*shape.concrete_face), request["concrete"], "concrete"))
    if shape.profile:
        marks.append(Area(*_profile(shape.profile), steel, "steel"))
    if isinstance(shape, Encased) and shape.is_trimmed:
        closed_y, closed_z = (np.append(side, side[0]) for side in _rounded(*shape.counted_size, 0))
        marks.append(Line(closed_y, closed_z, "Concrete that counts", "ink", dash="dashed", thin=True))
    marks += _bars(shape, request["section"], moves_bars)
    y = shape.b / 2
    z = shape.h / 2
    gap = 0.06 * max(shape.b, shape.h)
    marks.append(Arrow((-y, z + gap), (y, z + gap), significant(shape.b), dimension=True))
    marks.append(Arrow((-y - gap, -z), (-y - gap, z), significant(shape.h), dimension=True))
    # A narrow section must leave room for the numbers of its axis.
    right = max(y, 0.7 * z)
    top = max(z, 0.4 * y)
    across = Axis("y", "mm", low=-right - 3 * gap, high=right + gap)
    up = Axis("z", "mm", low=-top - gap, high=top + 3 * gap)
    return Plot("Cross-section", across, up, marks, to_scale=True)


def _bars(shape: Section, given: Data, moves_bars: bool) -> list[Mark]:
    """A bar is solid where it counts. It is hollow at its real position if it was moved or does not count."""
    placed = bars.place(shape, bar_items(given))
    offered = tuple(bar for bar in placed if moves_bars or shape.counted_position(bar) == bar)
    counted = geometry.count(shape, offered).reinforcement.bars
    groups: dict[tuple[float, str, Tone], list[Disc]] = {}
    for bar in placed:
        position = shape.counted_position(bar)
        if position is None or bar not in offered or position not in counted:
            groups.setdefault((bar.r, ", not counted", "void"), []).append(bar)
        elif position == bar:
            groups.setdefault((bar.r, "", "ink"), []).append(bar)
        else:
            groups.setdefault((bar.r, ", real position", "void"), []).append(bar)
            groups.setdefault((bar.r, ", as counted", "ink"), []).append(position)
    marks: list[Mark] = []
    for (r, remark, tone), group in groups.items():
        label = f"{bars.number_of(group)} Ø{2 * r:g}{remark}"
        y, z = _rounded(2 * r, 2 * r, r)
        for bar in group:
            for y_0, z_0 in sorted({(a * bar.y, b * bar.z) for a in (1, -1) for b in (1, -1)}):
                marks.append(Area(y + y_0, z + z_0, label, tone))
    return marks


def _rounded(b: float, h: float, r: float) -> tuple[Array, Array]:
    return _mirrored(b / 2 - r + r * np.cos(_QUARTER), h / 2 - r + r * np.sin(_QUARTER))


def _profile(profile: Profile) -> tuple[Array, Array]:
    web = profile.t_w / 2
    under = profile.h_w / 2
    r = profile.r
    y = np.array([web, *(web + r - r * np.cos(_QUARTER)), profile.b / 2, profile.b / 2])
    return _mirrored(y, np.array([0, *(under - r + r * np.sin(_QUARTER)), under, profile.h / 2]))


def _mirrored(y: Array, z: Array) -> tuple[Array, Array]:
    """The whole outline from its first quadrant, which runs anticlockwise."""
    return np.concatenate([y, -y[::-1], -y, y[::-1]]), np.concatenate([z, z[::-1], -z, -z[::-1]])
