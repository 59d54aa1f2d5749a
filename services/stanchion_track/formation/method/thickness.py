"""The protective layer as a bearing layer, 5.5.1, by Odemark's equivalent thickness. Moduli are in MPa, h in m."""

from dataclasses import dataclass

import numpy as np

from stanchion.arithmetic import Condition, V, Value
from stanchion.results import Array, is_within
from stanchion.working import GIVEN, SOLVED, TABULATED, Working, unrecorded
from stanchion_track.bisection import boundary
from stanchion_track.formation.method.requirements import BEARING, LEAST_E_0, TABLE_1, TABLE_5
from stanchion_track.formation.request.inputs import Earth, Formation

_ODEMARK = "Odemark, 300 mm plate"
_THINNEST = 1e-12
_THICKEST = 1e18
_CURVE_POINTS = 60


@dataclass
class Thickness:
    """The thicknesses in m, the modulus on the given thickness in MPa, and the figure's curve. Unknowns are None."""

    h_bearing: float | None = None
    h_table: float | None = None
    h_required: float | None = None
    E_top: float | None = None
    curve: dict[str, Array] | None = None


def design_modulus(earth: Earth, working: Working) -> float:
    """The design modulus E_0 in MPa, 5.5.1: the smaller of the measured modulus and that of Table 5."""
    working.section("Design modulus of the earth")
    if earth.E_v2 is not None:
        source = "Plate load test" if earth.plate else "input"
        working.step("E_v2", "Measured static modulus", GIVEN, earth.E_v2, "MPa", source)
    if earth.E_thaw is not None:
        title = f"Modulus in the thaw, hydrological case {earth.hydrology}"
        working.step("E_thaw", title, TABULATED, earth.E_thaw, "MPa", TABLE_5)
    return working.compute("E_0", "Design modulus", earth.E_0_formula, "MPa", BEARING)


def top_modulus(symbol: str, working: Working[V], h: str = "h", E_0: str = "E_0") -> V:
    """The modulus in MPa on top of the layer, by Odemark. `h` and `E_0` are the symbols that the formulas use."""
    working.compute("n", "Relative thickness", f"0.9*{h}/r_plate", "", _ODEMARK)
    working.compute("c_layer", "Compliance of the layer", "(1 - 1/sqrt(1 + n^2))/E", "1/MPa", _ODEMARK)
    formula = f"1/({E_0}*sqrt(1 + n^2*(E/{E_0})^(2/3)))"
    working.compute("c_earth", "Compliance of the earth", formula, "1/MPa", _ODEMARK)
    return working.compute(symbol, "Modulus on top of the layer", "1/(c_layer + c_earth)", "MPa", _ODEMARK)


def bearing_thickness(E_0: Array, working: Working) -> Array:
    """The least thickness in m that gives E_req on top, for each modulus of the earth. It is 0 where E_0 ≥ E_req."""
    E_req = working["E_req"]
    symbols: dict[str, Value] = {"E": working["E"], "r_plate": working["r_plate"], "E_0": E_0}

    def is_enough(h: Value) -> Condition:
        return top_modulus("E_top", unrecorded(h=h, **symbols)) >= E_req

    return np.where(is_within(E_0, E_req, np.inf), 0.0, boundary(is_enough, _THICKEST, _THINNEST))


def thickness_of_layer(formation: Formation, working: Working) -> Thickness:
    """The thickness that bearing (5.5.1) and frost (Table 1) need, and the modulus on the given thickness."""
    layer = formation.layer
    found = Thickness()
    if formation.required or layer.h is not None:
        working.section("Thickness of the layer")
        working.given("E", "Modulus of the layer's material", layer.E, "MPa")
        working.step("r_plate", "Radius of the plate", TABULATED, 0.15, "m", _ODEMARK)
    if required := formation.required:
        E_req = working.step("E_req", "Required E_v2 on the layer", TABULATED, required.layer_E_v2, "MPa", TABLE_1)
        moduli = np.geomspace(min(LEAST_E_0, working["E_0"]), E_req, _CURVE_POINTS)
        h_bearing, *drawn = bearing_thickness(np.append(working["E_0"], moduli), working).tolist()
        found.curve = {"E_0_MPa": moduli.round(4), "h_bearing_m": np.round(drawn, 4)}
        clause = _ODEMARK if h_bearing else "The earth alone has that modulus"
        found.h_bearing = working.step("h_bearing", "Thickness that gives E_req", SOLVED, h_bearing, "m", clause)
        if h_bearing:
            top_modulus("E_check", working, h="h_bearing")
        title = f"Thickness for frost zone {formation.frost_zone}"
        found.h_table = working.step("h_table", title, TABULATED, required.h[formation.frost_zone - 1], "m", TABLE_1)
        found.h_required = working.compute("h_req", "Required thickness", "max(h_bearing, h_table)", "m", BEARING)
    if layer.h is not None:
        working.given("h", "Thickness as built or planned", layer.h, "m")
        found.E_top = top_modulus("E_top", working)
    return found
