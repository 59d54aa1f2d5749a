"""The studs to scale, across the beam and along it. The slab's depth, heads and rib slopes are not inputs."""

import math
from typing import NamedTuple

import numpy as np

from stanchion.figures import Area, Arrow, Axis, Line, Listing, Mark, Note, Plot, Point, Symbols
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_beams.studs.request import Sheeting, Studs, studs_from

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
    """The resistances and factors, for the sheet's first page."""
    shown = {header: result["values"][key] for key, header in _LISTED.items() if key in result["values"]}
    return [Listing("Design resistance", list(shown), [list(shown.values())])]


class _View(NamedTuple):
    """The studs' `places` about its middle, and the middles of the `ribs` that it cuts across."""

    title: str
    spacing: str
    places: Array
    ribs: Array


def sketch(given: Data) -> Plot:
    """The two views, one above the other."""
    studs = studs_from(given)
    across, along = _views(studs)
    half = max(_half_width(studs, across), _half_width(studs, along))
    top = max(studs.h_sc, studs.sheeting.h_p if studs.sheeting else 0) + studs.d
    line = max(half / 7, top / 4.5)  # the room for a line of text
    step = top + _flange(studs) + 3.8 * line
    marks = _drawn(studs, across, 0, top, line) + _drawn(studs, along, -step, top, line)
    reach = max(half + 2.2 * line, 6 * line)
    y = Axis(low=-step - _flange(studs) - 1.6 * line, high=top + 2.2 * line)
    caption = "Sizes are in mm. The slab's depth, the flange, the heads and the ribs' slopes are only indicated."
    if max(studs.n_r, studs.n_c) > _MOST_DRAWN:
        caption += f" At most {_MOST_DRAWN} studs are drawn each way."
    return Plot("The studs", Axis(low=-reach, high=reach), y, marks, caption, to_scale=True)


def _views(studs: Studs) -> tuple[_View, _View]:
    """Rows that are too close for a rib each are drawn over one."""
    rows = "1 row" if studs.n_r == 1 else f"{studs.n_r} rows"
    across = _View(f"Across the beam: {studs.n_c} in a row", "e_t", _spaced(studs.n_c, studs.e_t), np.zeros(0))
    along = _View(f"Along the beam: {rows}", "e_l", _spaced(studs.n_r, studs.e_l), np.zeros(0))
    if not studs.sheeting:
        return across, along
    if studs.sheeting.is_transverse:
        return across, along._replace(ribs=along.places if studs.e_l > studs.sheeting.b_0 else np.zeros(1))
    return across._replace(ribs=np.zeros(1)), along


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
    """The marks of one view, with the top of the flange at the height `base`."""
    half = _half_width(studs, view)
    flange = _flange(studs)
    sheeting = studs.sheeting
    places = view.places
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
        start = view.ribs[0] - sheeting.b_0 / 2
        level = -flange - 1.1 * line
        marks.append(dimension("b_0", (start, level), (start + sheeting.b_0, level)))
        marks.append(dimension("h_p", (half + 1.2 * line, 0), (half + 1.2 * line, sheeting.h_p)))
    elif sheeting:
        marks.append(Line([-half, half], [base + sheeting.h_p] * 2, "", 1, dash="dashed", thin=True))
    if len(places) > 1:
        marks.append(dimension(view.spacing, (places[0], top + 0.3 * line), (places[1], top + 0.3 * line)))
    return marks + [_stud(studs, place, base) for place in places]


def _soffit(half: float, ribs: Array, sheeting: Sheeting) -> tuple[list[float], list[float]]:
    h_p = sheeting.h_p
    side = sheeting.b_0 / 2
    slope = min(0.2 * h_p, 0.3 * side, *(np.diff(ribs[:2]) / 2 - side))
    x = [rib + offset for rib in ribs for offset in (-side - slope, -side + slope, side - slope, side + slope)]
    return [-half, *x, half], [h_p, *[h_p, 0, 0, h_p] * len(ribs), h_p]


def _stud(studs: Studs, place: float, base: float) -> Area:
    neck = studs.h_sc - min(0.45 * studs.d, studs.h_sc / 2)
    x = studs.d * np.array([0.5, 0.5, 0.75, 0.75])
    y = np.array([0, neck, neck, studs.h_sc])
    return Area(place + np.append(x, -x[::-1]), base + np.append(y, y[::-1]), f"Studs Ø{studs.d:g}", "steel")
