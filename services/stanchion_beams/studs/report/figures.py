"""The studs to scale, across the beam and along it. The slab's depth, heads and rib slopes are not inputs."""

import math
from typing import NamedTuple

import numpy as np

from stanchion.figures import Area, Arrow, Axis, Line, Listing, Mark, Note, Plot, Point, Symbols
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_beams.studs.inputs import Sheeting, Studs
from stanchion_beams.studs.request import studs_from

_MOST_DRAWN = 5

_LISTED = {
    "P_Rd_steel_kN": "Shank, kN",
    "P_Rd_concrete_kN": "Concrete, kN",
    "k_l": "k_l",
    "k_t": "k_t",
    "P_Rd_kN": "One stud, kN",
    "alpha_G": "α_G",
    "P_Rd_G_kN": "The group, kN",
    "ductile": "Ductile",
}


def listings(given: Data, result: Data) -> list[Listing]:
    shown = {header: result["values"][key] for key, header in _LISTED.items() if key in result["values"]}
    return [Listing("Design resistance", list(shown), [list(shown.values())])]


def plots(given: Data, result: Data) -> dict[str, Plot]:
    return {"studs": sketch(given)}


class _View(NamedTuple):
    """The studs' `places` about its middle, and the middles of the `ribs` that it cuts across."""

    title: str
    spacing: str
    places: Array
    ribs: Array


def sketch(given: Data) -> Plot:
    studs = studs_from(given)
    views, h_p = _views(studs), studs.sheeting.h_p if studs.sheeting else 0
    half, top = max(_half_width(studs, view) for view in views), max(studs.h_sc, h_p) + studs.d
    line = max(half / 7, top / 4.5)  # the room for a line of text
    step = top + _flange(studs) + 3.8 * line
    marks = [mark for k, view in enumerate(views) for mark in _drawn(studs, view, -k * step, top, line)]
    reach = max(half + 2.2 * line, 6 * line)
    x, y = Axis(low=-reach, high=reach), Axis(low=-step - _flange(studs) - 1.6 * line, high=top + 2.2 * line)
    caption = "In mm. The slab's depth, the flange, the heads and the ribs' slopes are only indicated."
    caption += f" At most {_MOST_DRAWN} studs are drawn each way." * (max(studs.n_r, studs.n_c) > _MOST_DRAWN)
    return Plot("The studs", x, y, marks, caption, to_scale=True)


def _views(studs: Studs) -> tuple[_View, _View]:
    """Rows that are too close for a rib each are drawn over one."""
    across, along = _spaced(studs.n_c, studs.e_t), _spaced(studs.n_r, studs.e_l)
    one, none = np.zeros(1), np.zeros(0)
    if studs.sheeting and studs.sheeting.is_transverse:
        ribs = none, along if studs.e_l > studs.sheeting.b_0 else one
    else:
        ribs = one if studs.sheeting else none, none
    return (
        _View(f"Across the beam: {studs.n_c} in a row", "e_t", across, ribs[0]),
        _View(f"Along the beam: {studs.n_r} row{'s' * (studs.n_r > 1)}", "e_l", along, ribs[1]),
    )


def _spaced(count: int, spacing: float) -> Array:
    drawn = min(count, _MOST_DRAWN)
    return np.linspace(-1, 1, drawn) * spacing * (drawn - 1) / 2


def _flange(studs: Studs) -> float:
    return 0.6 * studs.d


def _half_width(studs: Studs, view: _View) -> float:
    sheeting = studs.sheeting
    of_ribs = view.ribs[-1] + 0.5 * sheeting.b_0 + 0.6 * sheeting.h_p if sheeting and len(view.ribs) else 0
    return float(max(view.places[-1] + 3 * studs.d, of_ribs))


def _drawn(studs: Studs, view: _View, base: float, top: float, line: float) -> list[Mark]:
    """With the top of the flange at the height `base`."""
    half, flange, sheeting, places = _half_width(studs, view), _flange(studs), studs.sheeting, view.places
    x, y = _soffit(half, view.ribs, sheeting) if sheeting and len(view.ribs) else ([-half, half], [0.0, 0.0])

    def dimension(name: str, tail: Point, head: Point) -> Arrow:
        text = Symbols(f"{name} {math.dist(tail, head):g}")
        return Arrow((tail[0], base + tail[1]), (head[0], base + head[1]), text, dimension=True)

    marks: list[Mark] = [
        Area([*x, half, -half], base + np.array([*y, top, top]), "", "concrete", outlined=False),
        Area([-half, half, half, -half], base - np.array([0, 0, flange, flange]), "", "muted"),
        Note((0, base + top + (1.2 if len(places) > 1 else 0.1) * line), view.title, "above"),
        dimension("h_sc", (-half - 0.5 * line, 0), (-half - 0.5 * line, studs.h_sc)),
    ]
    if sheeting:
        marks.append(Line(x, base + np.array(y), "Sheeting" + (f", {sheeting.t:g} mm" if sheeting.t else ""), 1))
    if sheeting and len(view.ribs):
        start, level, side = view.ribs[0] - sheeting.b_0 / 2, -flange - 1.1 * line, half + 1.2 * line
        marks.append(dimension("b_0", (start, level), (start + sheeting.b_0, level)))
        marks.append(dimension("h_p", (side, 0), (side, sheeting.h_p)))
    elif sheeting:
        marks.append(Line([-half, half], [base + sheeting.h_p] * 2, "", 1, dash="dashed", thin=True))
    if len(places) > 1:
        marks.append(dimension(view.spacing, (places[0], top + 0.3 * line), (places[1], top + 0.3 * line)))
    return marks + [_stud(studs, place, base) for place in places]


def _soffit(half: float, ribs: Array, sheeting: Sheeting) -> tuple[list[float], list[float]]:
    h_p, side = sheeting.h_p, sheeting.b_0 / 2
    slope = min(0.2 * h_p, 0.3 * side, *(np.diff(ribs[:2]) / 2 - side))
    x = [rib + offset for rib in ribs for offset in (-side - slope, -side + slope, side - slope, side + slope)]
    return [-half, *x, half], [h_p, *[h_p, 0, 0, h_p] * len(ribs), h_p]


def _stud(studs: Studs, place: float, base: float) -> Area:
    shank, head, h = studs.d / 2, 0.75 * studs.d, studs.h_sc
    neck = h - min(0.45 * studs.d, h / 2)
    x, y = np.array([shank, shank, head, head]), np.array([0, neck, neck, h])
    return Area(place + np.append(x, -x[::-1]), base + np.append(y, y[::-1]), f"Studs Ø{studs.d:g}", "steel")
