"""The figures of the column sheets."""

import math
from dataclasses import replace
from typing import Literal

import numpy as np

from stanchion.figures import Area, Axis, Bars, Level, Line, Listing, Mark, Note, Plot, Point, Points, Symbols, Tone
from stanchion.results import SLACK, Array
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion_columns.method.notation import AXES
from stanchion_columns.report import drawing
from stanchion_columns.request.member import CheckRequest

_MOST_NAMED = 6
_MOST_CONTOURS = 10
_MOST_RANKED = 10
_WIDEST = 3
"""The widest plot, in widths of its curve. The moment of a nearly unstable load would squeeze the curve to a line."""

_PLACES = ("top", "bottom", "span")
_MOMENTS = Axis("M_y", "kNm"), Axis("M_z", "kNm")
_ORIGIN = Level(0, tone="muted"), Level(0, tone="muted", upright=True)
_OBJECTIVES = {
    "steel_mass": ("Steel", "steel_mass_kg_m", "kg/m"),
    "mass": ("Mass", "mass_kg_m", "kg/m"),
    "cost": ("Cost", "cost_per_m", "per m"),
}


def of_check(request: Data, result: Data) -> dict[str, Plot]:
    """The section, the biaxial limits, and the curves with their loads."""
    found = {"section": _section(request, result)}
    if contour := _biaxial(request, result):
        found["biaxial"] = contour
    return found | {f"interaction_{x}": _loaded_curve(request, result, x) for x in AXES}


def of_interaction(request: Data, result: Data) -> dict[str, Plot]:
    """The section, the contours of the surface, and the curves with their polygons."""
    tables = result["tables"]
    found = {"section": _section(request, result)}
    if "surface" in tables and (contours := _contours(tables["surface"])):
        found["biaxial"] = contours
    for x in AXES:
        curve = tables[f"interaction_{x}"]
        polygon = tables[f"polygon_{x}"]
        marks: list[Mark] = [
            *_ORIGIN,
            Line(curve["M_kNm"], curve["N_kN"], "Plastic curve", overlaid=True),
            Line(polygon["M_kNm"], polygon["N_kN"], "Polygon ACDB", 1, dash="dashed", marked=True),
        ]
        found[f"interaction_{x}"] = Plot(f"Interaction about {x}", *_axes(x), marks)
    return found


def of_size(request: Data, result: Data) -> dict[str, Plot]:
    """The best section, and a chart of the ranking."""
    if not result["best"]:
        return {}
    label, column, unit = _OBJECTIVES[request["objective"]]
    best = result["tables"]["ranking"][column][:_MOST_RANKED]
    ranks = Axis("Rank", names=[str(rank) for rank in range(1, len(best) + 1)])
    ranked = Plot("The best candidates", ranks, Axis(label, unit), [Bars(best)])
    # The winner is stored as a request, without the defaults of its section.
    section = _section(CheckRequest().validated(result["best"]), result)
    return {"section": replace(section, title="Best cross-section"), "ranking": ranked}


def ranking(request: Data, result: Data) -> list[Listing]:
    """The best candidates as a table for the sheet."""
    table = result["tables"]["ranking"]
    shown = [objective for name, objective in _OBJECTIVES.items() if name != "cost" or "prices" in request]
    headers = ("Rank", "Candidate", *(f"{label}, {unit}" for label, _, unit in shown), "Utilisation")
    rows = zip(table["name"], *(table[column] for _, column, _ in shown), table["utilisation"], strict=True)
    best = [(rank, *row) for rank, row in enumerate(rows, 1)][:_MOST_RANKED]
    note = "The checks and the working are those of the first candidate."
    return [Listing("The best candidates", headers, best, note)] if best else []


def _section(request: Data, result: Data) -> Plot:
    """Versions up to 0.2.0 moved no bars, so the stored result says whether bars are drawn as moved."""
    return drawing.section(request, moves_bars=any(item["id"] == "bars_moved" for item in result["warnings"]))


def _axes(x: str) -> tuple[Axis, Axis]:
    return Axis(f"M_{x}", "kNm"), Axis("N", "kN")


def _loaded_curve(request: Data, result: Data, x: str) -> Plot:
    """A load must lie within its own limit. Shear and the cap on μ_d may put that limit inside the curve."""
    curve = result["tables"][f"interaction_{x}"]
    loads = result["tables"]["loads"]
    N = np.array([load["N_Ed_kN"] for load in request["loads"]], float)
    M, M_Rd, utilisation = (np.array(loads[key], float) for key in (f"M_Ed_{x}_kNm", f"M_Rd_{x}_kNm", "utilisation"))
    is_bent = ~np.isnan(M_Rd)
    is_unstable = is_bent & np.isnan(M)
    passes = utilisation <= 1 + SLACK
    is_far = M > _WIDEST * max(curve["M_kNm"])
    is_placed = ~(is_unstable | is_far)
    M = np.where(is_bent & is_placed, M, 0)
    width = max(*curve["M_kNm"], M.max())
    height = max(*curve["N_kN"], N.max())
    marks: list[Mark] = [*_ORIGIN, Line(curve["M_kNm"], curve["N_kN"], "Section", overlaid=True)]
    if is_bent.any():
        limits = result["values"]["alpha_M"] * M_Rd[is_bent]
        marks.append(Points(limits, N[is_bent], Symbols("Limit α_M M_Rd"), "muted", "cross"))
    # Outside the method's scope no load can be said to pass.
    tone: Tone = "ink" if result["verdict"] == "out_of_scope" else "pass"
    fails = ~passes & is_placed
    groups = Points(M[passes], N[passes], "Load", tone), Points(M[fails], N[fails], "Load that fails", "fail", "square")
    marks += [points for points in groups if len(points.x)]
    marks += _across(N[is_unstable], width, "Unstable load", "dashed")
    marks += _across(N[is_far], width, "Fails, off the scale", "dotted")
    named = range(len(N)) if len(N) <= _MOST_NAMED else [result["values"]["governing_load"]]
    places = {k: (M[k] if is_placed[k] else width, N[k]) for k in named}
    marks += _numbered(places, width, height) if len(N) > 1 else []

    notes = (
        ("Each load is drawn at M_Ed, with the imperfection and second-order effects.", is_bent.any()),
        ("A load with no moment is checked for buckling, not against the curve.", not is_bent.all()),
        ("The worst load is numbered.", len(N) > _MOST_NAMED),
        ("A load may fail in a different check.", fails.any()),
        ("The curve does not include shear.", any(loads["rho_y"] + loads["rho_z"])),
        ("The moments are about the turned axes of the round tube.", any(loads.get("turn_deg", ()))),
        ("The curve does not include confinement.", max(loads["confinement_gain"]) > 1),
    )
    return Plot(f"Interaction about {x}", *_axes(x), marks, " ".join(note for note, applies in notes if applies))


def _across(N: Array, width: float, label: str, dash: Literal["dashed", "dotted"]) -> list[Line]:
    """A load that has no point is drawn as a line at its axial force."""
    forces = np.unique(N)
    x = np.tile([0, width, np.nan], len(forces))
    y = np.repeat(forces, 3)
    return [Line(x, y, label, "fail", dash=dash, thin=True)] if len(forces) else []


def _numbered(places: dict[int, Point], width: float, height: float) -> list[Note]:
    """Loads that lie close together share a note."""
    groups: dict[Point, list[str]] = {}
    for index, (M, N) in places.items():
        near = (at for at in groups if abs(at[0] - M) < 0.08 * width and abs(at[1] - N) < 0.08 * height)
        groups.setdefault(next(near, (M, N)), []).append(str(index))
    return [Note(at, ", ".join(numbers), "right" if at[0] < width / 10 else "above") for at, numbers in groups.items()]


def _biaxial(request: Data, result: Data) -> Plot | None:
    """The limits of 6.7.3.7 at the axial force of the load that governs it, and the four pairs that it checks."""
    check = next((check for check in result["checks"] if check["id"] == "biaxial"), None)
    if not check or check["utilisation"] is None:
        return None
    index = check["load"]
    alpha = result["values"]["alpha_M"]
    load = request["loads"][index]
    row = {name: column[index] for name, column in result["tables"]["loads"].items()}
    R_y, R_z = (row[f"M_Rd_{x}_kNm"] for x in AXES)
    given = _checked_moments(load, index, result)
    k_M_y, k_M_z = (row[f"k1_{x}"] * max(given[x]) for x in AXES)
    # Each stored sum has the imperfection about one axis, and only k₁M₁ about the other.
    M_y = (row["biaxial_y"] - k_M_z / R_z) * R_y
    M_z = (row["biaxial_z"] - k_M_y / R_y) * R_z
    y = np.array([0, alpha, alpha, 1 - alpha, 0])
    z = np.array([0, 0, 1 - alpha, alpha, alpha])
    marks: list[Mark] = [
        Area(R_y * y, R_z * z, "Allowed", 0, sheer=True),
        Line([R_y, 0], [0, R_z], "Sum of 1", 0, dash="dashed", thin=True),
        Points(given["y"][:2], given["z"][:2], "Top and bottom", "ink", "cross"),
        Points([M_y], [k_M_z], "Imperfection about y", "ink"),
        Points([k_M_y], [M_z], "Imperfection about z", "ink", "ring"),
    ]
    caption = f"Load {index}, at N_Ed = {significant(load['N_Ed_kN'])} kN."
    if row.get("turn_deg"):
        caption += f" The axes of the round tube are turned by {significant(row['turn_deg'])}°."
    aspect = max(R_z, M_z, *given["z"]) / max(R_y, M_y, *given["y"])
    return Plot("Biaxial bending", *_MOMENTS, marks, caption, to_scale=_keeps_its_shape(aspect))


def _checked_moments(load: Data, index: int, result: Data) -> dict[str, list[float]]:
    """The sizes of a load's top, bottom and span moments by axis. If its axes were turned, the working has them."""
    headings = (f"Load {index}:", f"Load {index} (")
    moments = {f"M_{at}_{x}": load[f"M_{x}_{at}_kNm"] for x in AXES for at in _PLACES}
    for line in result.get("working", ()):
        if line["symbol"] in moments and line["section"].startswith(headings):
            moments[line["symbol"]] = line["value"]
    return {x: [abs(moments[f"M_{at}_{x}"]) for at in _PLACES] for x in AXES}


def _contours(surface: Data) -> Plot | None:
    """Some levels of the surface, or None if no level has any resistance to bending."""
    N, angle, M_y, M_z = (np.array(surface[name], float) for name in ("N_kN", "angle_deg", "M_y_kNm", "M_z_kNm"))
    if not (levels := np.unique(N[M_y > 0]).tolist()):
        return None
    marks: list[Mark] = [*_ORIGIN]
    for tone, level in enumerate(levels[:: math.ceil(len(levels) / _MOST_CONTOURS)]):
        rows = np.flatnonzero(N == level)[: len(np.unique(angle))]
        marks.append(Line(M_y[rows], M_z[rows], f"{significant(level)} kN", tone, marked=len(rows) < 10))
    caption = "Each contour is the resistance of the section alone at one axial force."
    return Plot("Biaxial contours", *_MOMENTS, marks, caption, to_scale=_keeps_its_shape(M_z.max() / M_y.max()))


def _keeps_its_shape(aspect: float) -> bool:
    """Whether moments about both axes can share a scale, and leave room for the axes' numbers."""
    return bool(0.5 < aspect < 2)
