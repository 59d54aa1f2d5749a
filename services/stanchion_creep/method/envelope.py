"""The stresses and the deflection along the span, and their largest values.

The tables show midspan only. Another place can govern where loads of different shapes have opposite signs, such as a
uniform load with hogging end moments. All loads are symmetric, so half the span is enough.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from stanchion.results import Array

STATIONS = np.linspace(0.5, 0, 21)
"""Distances from a support, as shares of the span. Midspan comes first, so it is named where places are equal."""

MIDSPAN = STATIONS[:1]
SUPPORTS = STATIONS[-1:]

_U = 2 * STATIONS
_MOMENT_LINES = {"uniform": _U * (2 - _U), "point": _U, "constant": np.ones_like(_U)}
"""The moment at each station over that at midspan. The stresses vary in the same way."""

_DEFLECTION_LINES = {
    "uniform": _U * (8 - 4 * _U**2 + _U**3) / 5,
    "point": _U * (3 - _U**2) / 2,
    "constant": _U * (2 - _U),
}
"""The deflection at each station over that at midspan, from integrating each moment line twice."""


@dataclass(frozen=True)
class Peak:
    """The largest `value` of a quantity, its age in days, and its station as a share of the span."""

    value: float = 0.0
    age: float = 0.0
    station: float = 0.5

    @property
    def place(self) -> str:
        """The station in words."""
        return {0.5: "midspan", 0.0: "the supports"}.get(self.station, f"{self.station:.3g} of the span")

    @property
    def where(self) -> str:
        """The age and the place in words."""
        return f"at {self.age:g} days, at {self.place}"


def peak_of(values: Array, ages: Array, stations: Array = STATIONS) -> Peak:
    """The largest of `values`, which has a row for each station and a column for each age. It is at least 0."""
    if not values.size:
        return Peak()
    station, instant = divmod(int(values.argmax()), len(ages))
    if values[station, instant] <= 0:
        return Peak(0.0, float(ages[instant]))
    return Peak(float(values[station, instant]), float(ages[instant]), float(stations[station]))


@dataclass(frozen=True)
class Envelope:
    """`by_shape` holds, for each shape of load, its share of the table's columns at each of the `ages`.

    Every method returns a row for each station and a column for each age.
    """

    ages: Array
    by_shape: Mapping[str, Mapping[str, Array]]

    def deflection(self) -> Array:
        """The deflection from bending in mm, downwards positive."""
        return self._along("deflection_mm", _DEFLECTION_LINES)

    def steel_stress(self) -> Array:
        """The size of the larger stress at the steel's top and bottom, in MPa."""
        top = self._along("sigma_a_top_MPa", _MOMENT_LINES)
        bottom = self._along("sigma_a_bottom_MPa", _MOMENT_LINES)
        return np.maximum(np.abs(top), np.abs(bottom))

    def slab_stresses(self) -> tuple[Array, Array]:
        """The stresses at the slab's top and bottom in MPa, compression positive."""
        return self._along("sigma_c_top_MPa", _MOMENT_LINES), self._along("sigma_c_bottom_MPa", _MOMENT_LINES)

    def integrated_shear(self) -> Array:
        """The integral of the shear force from the support, in kNm. This is the moment less the end moments."""
        moment = self._along("M_kNm", _MOMENT_LINES)
        return np.asarray(moment - moment[-1])

    def _along(self, column: str, lines: Mapping[str, Array]) -> Array:
        shapes = np.array([lines[shape] for shape in self.by_shape])
        midspan = np.array([columns[column] for columns in self.by_shape.values()])
        return np.asarray(shapes.T @ midspan)
