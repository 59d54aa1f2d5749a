"""The diagrams of bending moment and shear force along the stem and the base."""

import numpy as np

from stanchion.figures import Axis, Level, Line, Mark, Plot
from stanchion.results import Array
from stanchion.schema import Data
from stanchion_walls.method.factors import NAMES
from stanchion_walls.method.geometry import Outline

_FORCES = {"M": ("Bending moment", "kNm_m", "kNm/m"), "V": ("Shear force", "kN_m", "kN/m")}
_SIGNS = {
    ("stem", "M"): "Tension on the back is positive.",
    ("stem", "V"): "Shear away from the fill is positive.",
    ("base", "M"): "Tension is positive below the toe, on the left, and on top of the heel, on the right.",
    ("base", "V"): "A net upward load on the toe and a net downward load on the heel give positive shear.",
}
_ENVELOPE = "Solid lines are the largest values over the load cases, and dashed lines are the least."


def diagrams(wall: Outline, result: Data) -> dict[str, Plot]:
    """By name. A result from before version 0.3.0 has no table of members, and so no diagrams."""
    columns = {name: np.array(column) for name, column in result["tables"].get("members", {}).items()}
    plots = {}
    for member, parts in (("stem", ("stem",)), ("base", ("toe", "heel"))) if columns else ():
        for force, (title, _, unit) in _FORCES.items():
            if marks := _lines(wall, columns, parts, force):
                is_stem = member == "stem"
                axes = (Axis(force, unit), Axis("y", "m")) if is_stem else (Axis("x", "m"), Axis(force, unit))
                zero = Level(0.0, tone="muted", upright=is_stem)
                caption = f"{_SIGNS[member, force]} {_ENVELOPE}"
                plots[f"{member}_{force}"] = Plot(f"{title} in the {member}", *axes, [zero, *marks], caption)
    return plots


def _lines(wall: Outline, columns: dict[str, Array], parts: tuple[str, ...], force: str) -> list[Mark]:
    """Combinations with the same forces share their lines. A gap stands between the toe and the heel."""
    unit = _FORCES[force][1]
    alike: dict[bytes, tuple[list[str], Array]] = {}
    for name in dict.fromkeys(columns["combination"].tolist()):
        pieces = []
        for part in parts:
            rows = (columns["combination"] == name) & (columns["part"] == part)
            distances = columns["distance_m"][rows]
            places = {"stem": wall.t + distances, "toe": wall.toe - distances, "heel": wall.x_back + distances}[part]
            if rows.any():
                pieces.append([places, columns[f"{force}_max_{unit}"][rows], columns[f"{force}_min_{unit}"][rows]])
                pieces.append([np.full(1, np.nan)] * 3)
        if pieces:
            curves = np.hstack(pieces[:-1])
            alike.setdefault(curves.tobytes(), ([], curves))[0].append(NAMES[name])
    marks: list[Mark] = []
    for tone, (names, (places, largest, least)) in enumerate(alike.values()):
        upper, lower = ((values, places) if parts == ("stem",) else (places, values) for values in (largest, least))
        marks.append(Line(*upper, ", ".join(names), tone))
        if not np.array_equal(largest, least, equal_nan=True):
            marks.append(Line(*lower, tone=tone, dash="dashed", thin=True))
    return marks
