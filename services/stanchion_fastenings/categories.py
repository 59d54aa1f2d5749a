"""The categories of fastening in EN 13481-2, and the test loads that go with them."""

from typing import NamedTuple

STIFF_KN_MM = 200
"""From this dynamic stiffness on, an assembly takes the higher repeated load."""


class Category(NamedTuple):
    """The first three are after Vilotijević et al. (2017). The loads, in kN, are recalled and not confirmed.

    `P_max` is for an assembly whose dynamic stiffness is under 200 kN/mm, and for one of at least that.
    """

    axle_load: float
    radius: float
    speed: float | None
    assembly: tuple[float, float]
    pad: tuple[float, float] | None = None
    P_max: tuple[float | None, float | None] = (None, None)
    alpha: float | None = None
    X: float | None = None

    def repeated_load(self, k_LF: float | None) -> float | None:
        return self.P_max[k_LF is None or k_LF >= STIFF_KN_MM]


CATEGORIES = {
    "A": Category(130.0, 40.0, 100.0, (1.0, 25.6)),
    "B": Category(180.0, 80.0, 140.0, (1.0, 34.4)),
    "C": Category(260.0, 150.0, 250.0, (1.0, 51.2), (18.0, 68.0), (75.0, 83.0), 33.0, 15.0),
    "D": Category(260.0, 400.0, None, (1.0, 51.2), (18.0, 68.0), (70.0, None), 26.0, 15.0),
    "E": Category(350.0, 150.0, 200.0, (1.0, 76.0), None, (100.0, 108.0), 40.0, 75.0),
}


def required_restraint(category: str | None, speed: float | None) -> float:
    """In kN. Category D is taken for high speed unless a speed says otherwise."""
    return 9.0 if (category == "D" if speed is None else speed >= 250) else 7.0
