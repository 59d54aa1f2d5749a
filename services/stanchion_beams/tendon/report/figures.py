"""The force along the tendon, and the tables for the sheet's first page."""

import numpy as np

from stanchion.figures import Axis, Level, Line, Listing, Mark, Plot, Points, Symbols
from stanchion.rounding import typeset
from stanchion.schema import Data

_AT_SECTIONS = {"x_m": "x, m", "P_lock_kN": "After lock-off, kN", "P_m0_kN": "P_m0, kN", "P_mt_kN": "P_mt, kN"}
_MOST_LISTED = 12


def listings(given: Data, result: Data) -> list[Listing]:
    """The stressing at each anchor, and the force at the sections if there are few."""
    values = result["values"]
    locked = result["tables"]["force"]["P_lock_kN"]
    rows = [
        [name.capitalize(), given["P_max_kN"], values[name]["elongation_mm"], values[name]["l_set_m"], left]
        for name, left in (("start", locked[0]), ("end", locked[-1]))
        if values[name]
    ]
    headers = ["Anchor", "Jack, kN", "Elongation, mm", "Draw-in reaches, m", "Final force there, kN"]
    found = [Listing("Stressing", headers, rows)]
    if (sections := result["tables"].get("sections")) and len(sections["x_m"]) <= _MOST_LISTED:
        rows = [
            [*row, None if row[-1] is None else 100 * (1 - row[-1] / given["P_max_kN"])]
            for row in zip(*(sections[name] for name in _AT_SECTIONS), strict=True)
        ]
        found.append(Listing("Force in one tendon", [*_AT_SECTIONS.values(), "Lost since the jack, %"], rows))
    return found


def plots(given: Data, result: Data) -> dict[str, Plot]:
    """The force along the tendon, with its limits."""
    force = result["tables"]["force"]
    x_peak = result["values"]["x_lock_max_m"]
    peak = result["values"]["P_lock_max_kN"]
    at = int(np.searchsorted(force["x_m"], x_peak))
    locked = np.insert(force["P_lock_kN"], at, peak)
    marks: list[Mark] = [
        Line(force["x_m"], force["P_jack_kN"], "While jacking", 5),
        Line(np.insert(force["x_m"], at, x_peak), locked, "After lock-off", overlaid=True),
        Points([x_peak], [peak], f"Largest, {typeset(peak)} kN", 0),
    ]
    if sections := result["tables"].get("sections"):
        marks += [
            Points(sections["x_m"], sections["P_m0_kN"], Symbols("P_m0, after the elastic loss"), "ink", "ring"),
            Points(sections["x_m"], sections["P_mt_kN"], Symbols("P_mt, after all losses"), "ink", "square"),
        ]
    limits = {check["id"]: check["capacity"] for check in result["checks"]}
    marks += [Level(limits["jacking"], "Limit at the jack", "muted"), Level(limits["transfer"], "Limit after lock-off")]
    x = Axis("Distance from the start", "m")
    return {"force": Plot("Force along the tendon", x, Axis("Force in one tendon", "kN"), marks, wide=True)}
