"""The figures of a formation's sheet: the thickness, the gradings and the plate load tests."""

import numpy as np

from stanchion.figures import Axis, Level, Line, Mark, Plot, Points, Symbols
from stanchion.rounding import significant
from stanchion.schema import Data
from stanchion_track.formation.method.grading import FINES_SIZE
from stanchion_track.formation.method.plate import fitted_settlement, parabola
from stanchion_track.formation.method.requirements import FILTER_RATIO

_TONES = {"earth": 1, "layer": 0}


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The figures for which the stored result has data."""
    tables = result["tables"]
    found = {}
    if result.get("curve"):
        found["thickness"] = _thickness(request, result)
    if any(f"{name}_grading" in tables for name in _TONES):
        found["grading"] = _gradings(result)
    return found | {f"{name}_plate": _plate(name, result) for name in _TONES if f"{name}_plate" in tables}


def _thickness(request: Data, result: Data) -> Plot:
    curve = result["curve"]
    values = result["values"]
    E_0 = values["E_0_MPa"]
    h_required = values["h_required_m"]
    marks: list[Mark] = [
        Line(curve["E_0_MPa"], curve["h_bearing_m"], "For bearing", overlaid=True),
        Level(values["h_table_m"], "Table 1", "muted"),
        Points([E_0], [h_required], f"Required, {significant(h_required, 3)} m"),
    ]
    if (h := request.get("layer", {}).get("thickness_m")) is not None:
        passes = any(check["id"] == "thickness" and check["verdict"] == "pass" for check in result["checks"])
        marks.append(Points([E_0], [h], f"Given, {h:g} m", "pass" if passes else "fail", "cross"))
    caption = f"The curve gives {curve['E_0_MPa'][-1]:g} MPa on top of the layer."
    x = Axis("Design modulus E_0", "MPa", low=0)
    return Plot("Thickness against the earth's modulus", x, Axis("h", "m", low=0), marks, caption)


def _gradings(result: Data) -> Plot:
    marks: list[Mark] = [Level(FINES_SIZE, f"{FINES_SIZE} mm", "muted", upright=True)]
    for name, tone in _TONES.items():
        if table := result["tables"].get(f"{name}_grading"):
            sizes = table["size_mm"]
            marks.append(Line(sizes, table["passing_percent"], name.capitalize(), tone, marked=len(sizes) < 40))
    earth = result["values"]["earth"]
    caption = ""
    if earth.get("d15_mm") and earth.get("d85_mm") and any(check["id"] == "retention" for check in result["checks"]):
        window = [FILTER_RATIO * earth["d15_mm"], FILTER_RATIO * earth["d85_mm"]]
        marks.append(Line(window, [15, 15], Symbols("4 d_15 to 4 d_85"), "pass", marked=True))
        caption = "The filter rules hold if the layer's curve crosses the bar at 15 %."
    return Plot("Grading curves", Axis("Size", "mm", log=True), Axis("Passing", "%", low=0, high=102), marks, caption)


def _plate(name: str, result: Data) -> Plot:
    table = result["tables"][f"{name}_plate"]
    values = result["values"][name]
    stress, settlement, branch = (np.array(table[key]) for key in ("stress_MPa", "settlement_mm", "branch"))
    marks: list[Mark] = [Line(stress, settlement, tone="muted", thin=True, marked=len(stress) < 60)]
    for tone, (loading, symbol) in enumerate((("first", "E_v1"), ("second", "E_v2"))):
        rows = branch == loading
        factors = parabola(stress[rows], np.array(table["fitted_mm"], float)[rows])
        x = np.linspace(stress[rows][0], stress[rows][-1], 40)
        label = Symbols(f"{symbol} = {significant(values[f'{symbol}_MPa'], 3)} MPa")
        marks += [
            Line(x, fitted_settlement(factors, x), label, tone),
            Points(stress[rows], settlement[rows], tone=tone),
        ]
    y = Axis("Settlement", "mm", reversed=True)
    return Plot(f"Plate load test on the {name}", Axis("Stress", "MPa"), y, marks, "Grey readings are not fitted.")
