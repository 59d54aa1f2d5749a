"""The figures of a formation's sheet: the thickness, the gradings and the plate load tests."""

import numpy as np

from stanchion.figures import Axis, Level, Line, Mark, Plot, Points, Symbols
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion_track.formation.method.grading import FINES_SIZE
from stanchion_track.formation.method.requirements import FILTER_RATIO

_COURSES = {"earth": 1, "layer": 0}
"""With their tones."""


def of_formation(request: Data, result: Data) -> dict[str, Plot]:
    found, tables = {}, result["tables"]
    if result.get("curve"):
        found["thickness"] = _thickness(request, result)
    if any(f"{name}_grading" in tables for name in _COURSES):
        found["grading"] = _gradings(result)
    return found | {f"{name}_plate": _plate(name, result) for name in _COURSES if f"{name}_plate" in tables}


def _thickness(request: Data, result: Data) -> Plot:
    curve, values = result["curve"], result["values"]
    E_0, h_required = values["E_0_MPa"], values["h_required_m"]
    marks: list[Mark] = [
        Line(curve["E_0_MPa"], curve["h_bearing_m"], "For bearing", overlaid=True),
        Level(values["h_table_m"], "Table 1", "muted"),
        Points([E_0], [h_required], f"Required, {significant(h_required, 3)} m"),
    ]
    if (h := request.get("layer", {}).get("thickness_m")) is not None:
        passes = any(check["id"] == "thickness" and check["verdict"] == "pass" for check in result["checks"])
        marks.append(Points([E_0], [h], f"Given, {h:g} m", "pass" if passes else "fail", "cross"))
    caption = f"The curve gives {curve['E_0_MPa'][-1]:g} MPa on top of the layer."
    axes = Axis("Design modulus E_0", "MPa", low=0), Axis("h", "m", low=0)
    return Plot("Thickness against the earth's modulus", *axes, marks, caption)


def _gradings(result: Data) -> Plot:
    marks: list[Mark] = [Level(FINES_SIZE, f"{FINES_SIZE} mm", "muted", upright=True)]
    for name, tone in _COURSES.items():
        if table := result["tables"].get(f"{name}_grading"):
            sieves = table["size_mm"], table["passing_percent"]
            marks.append(Line(*sieves, name.capitalize(), tone, marked=len(sieves[0]) < 40))
    earth, caption = result["values"]["earth"], ""
    if earth.get("d15_mm") and earth.get("d85_mm") and any(check["id"] == "retention" for check in result["checks"]):
        window = [FILTER_RATIO * earth["d15_mm"], FILTER_RATIO * earth["d85_mm"]]
        marks.append(Line(window, [15, 15], Symbols("4 d_15 to 4 d_85"), "pass", marked=True))
        caption = "The filter rules hold if the layer's curve crosses the bar at 15 %."
    return Plot("Grading curves", Axis("Size", "mm", log=True), Axis("Passing", "%", low=0, high=102), marks, caption)


def _plate(name: str, result: Data) -> Plot:
    table, values = result["tables"][f"{name}_plate"], result["values"][name]
    stress, settlement, branch = (np.array(table[key]) for key in ("stress_MPa", "settlement_mm", "branch"))
    marks: list[Mark] = [Line(stress, settlement, tone="muted", thin=True, marked=len(stress) < 60)]
    for tone, (loading, symbol) in enumerate((("first", "E_v1"), ("second", "E_v2"))):
        rows = branch == loading
        # The stored fit is a parabola, so three of its points give it whole.
        fit = np.array(table["fitted_mm"], float)[rows]
        three = [0, len(fit) // 2, -1]
        parabola = np.linalg.lstsq(np.vander(stress[rows][three], 3), fit[three])[0]
        x = np.linspace(stress[rows][0], stress[rows][-1], 40)
        label = Symbols(f"{symbol} = {significant(values[f'{symbol}_MPa'], 3)} MPa")
        marks += [Line(x, np.polyval(parabola, x), label, tone), Points(stress[rows], settlement[rows], tone=tone)]
    axes = Axis("Stress", "MPa"), Axis("Settlement", "mm", reversed=True)
    return Plot(f"Plate load test on the {name}", *axes, marks, "Grey readings are not fitted.")
