"""The protective layer as a bearing layer, by Odemark's equivalent thickness. Moduli are in MPa and h in m."""

from typing import Any

import numpy as np

from stanchion.results import Array, is_within
from stanchion.working import UNRECORDED, Working
from stanchion_track.bisection import boundary

CLAUSE = "Odemark, 300 mm plate"

_THINNEST, _THICKEST = 1e-12, 1e18


def top_modulus(
    h: Any, E: float, E_0: Any, working: Working = UNRECORDED, of: str = "h", symbol: str = "E_top", on: str = "E_0"
) -> Any:
    """On a layer of modulus E over earth of E_0. In the working, h is the symbol `of` and E_0 the symbol `on`."""
    n = working.step("n", "Relative thickness", f"0.9*{of}/0.15", 0.9 * h / 0.15, "", CLAUSE)
    layer = (1 - 1 / np.sqrt(1 + n**2)) / E
    working.step("c_layer", "Compliance of the layer", "(1 - 1/sqrt(1 + n^2))/E", layer, "1/MPa", CLAUSE)
    earth = 1 / (E_0 * np.sqrt(1 + n**2 * (E / E_0) ** (2 / 3)))
    formula = f"1/({on}*sqrt(1 + n^2*(E/{on})^(2/3)))"
    working.step("c_earth", "Compliance of the earth", formula, earth, "1/MPa", CLAUSE)
    return working.step(symbol, "Modulus on top", "1/(c_layer + c_earth)", 1 / (layer + earth), "MPa", CLAUSE)


def bearing_thickness(E_required: float, E: float, E_0: Array) -> Array:
    """The least h that gives `E_required` on top. That modulus rises steadily with h, from E_0 towards E."""
    h = boundary(lambda h: top_modulus(h, E, E_0) >= E_required, _THICKEST, _THINNEST)
    return np.where(is_within(E_0, E_required, np.inf), 0.0, h)
