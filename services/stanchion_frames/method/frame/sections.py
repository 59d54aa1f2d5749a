"""Cross-sections as fibres, in m and kPa. The depth lies along z."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from stanchion.engineering.profiles import Fillet, Profile
from stanchion.results import Array

_ACROSS_A_FLANGE, _ALONG_A_WALL = 16, 12
_NEVER_YIELDS = 1e6
"""The yield strain that stands in for an elastic section's."""


class Steel(NamedTuple):
    """Menegotto and Pinto's constants: b is the ratio of hardening, and the others shape the knee."""

    f_y: float
    E: float
    b: float
    R0: float
    a1: float
    a2: float

    @property
    def G(self) -> float:
        return self.E / 2.6


class Box(NamedTuple):
    """The depth, width and wall thickness of a hollow rectangle, in mm."""

    h: float
    b: float
    t: float
    is_hot_finished: bool = False


@dataclass(frozen=True, eq=False)
class Section:
    """`fibres` has rows of y, z, area and residual stress, tension positive. `reach` is the outermost y and z.

    `plates` are its dimensions. An elastic section has none.
    """

    id: str
    steel: Steel
    fibres: Array
    reach: tuple[float, float]
    I_t: float
    A_v: float = 0.0
    plates: Profile | Box | None = None

    @property
    def is_elastic(self) -> bool:
        return self.plates is None

    @property
    def area(self) -> float:
        return float(self.fibres[:, 2].sum())

    def moment(self, about: str, power: int) -> float:
        """Of area: the plastic modulus for a `power` of 1, and the second moment for 2."""
        return float(np.abs(self.fibres[:, "zy".index(about)]) ** power @ self.fibres[:, 2])

    def in_plane(self, is_rolled: bool) -> "Section":
        """For bending in one plane, with the fibres that then act alike merged."""
        lever, area, stress = self.fibres[:, [int(not is_rolled), 2, 3]].T
        merged: dict[tuple[float, float], float] = {}
        for key, own in zip(zip(lever.round(12).tolist(), stress.round(6).tolist(), strict=True), area, strict=True):
            merged[key] = merged.get(key, 0) + own
        rows = np.array([(0, z, own, residual) for (z, residual), own in merged.items()])
        reach = 0.0, self.reach[not is_rolled]
        return Section(self.id, self.steel, rows, reach, self.I_t, self.A_v, self.plates)


def usual_residual(profile: Profile) -> float:
    """In MPa, by the ECCS pattern."""
    return 117.5 if profile.h / profile.b <= 1.2 else 70.5


def i_section(id: str, steel: Steel, profile: Profile, residual_MPa: float) -> Section:
    """The flanges' tips and the web's middle are in residual compression."""
    h, b, t_w, t_f, h_w, s = profile.h, profile.b, profile.t_w, profile.t_f, profile.h_w, residual_MPa
    rows = [
        (y, side * (h - t_f) / 2 + z, b * t_f / _ACROSS_A_FLANGE / 2, s * (1 - 4 * abs(y) / b))
        for side in (-1, 1)
        for y in _centres(b, _ACROSS_A_FLANGE)
        for z in _centres(t_f, 2)
    ]
    rows += [(0, z, h_w * t_w / _ALONG_A_WALL, s * (4 * abs(z) / h_w - 1)) for z in _centres(h_w, _ALONG_A_WALL)]
    area, e, _ = Fillet.of(profile.r)
    rows += [(i * (t_w / 2 + e), j * (h_w / 2 - e), area, 0) for i in (-1, 1) for j in (-1, 1) if area]
    I_t = (2 * b * t_f**3 + h_w * t_w**3) / 3
    return Section(id, steel, _from_mm(rows), (b / 2e3, h / 2e3), I_t / 1e12, t_w * (h - t_f) / 1e6, profile)


def hollow_section(id: str, steel: Steel, h: float, b: float, t: float, is_hot_finished: bool = False) -> Section:
    """With sharp corners, from mm. A thick wall has two layers, or its own second moment would be missed."""
    layers = _centres(t, 1 if 8 * t <= min(h, b) else 2)
    strips = _ALONG_A_WALL * len(layers)
    rows = []
    for side in (-1, 1):
        for at in layers:
            rows += [(y, side * (h - t) / 2 + at, b * t / strips, 0.0) for y in _centres(b, _ALONG_A_WALL)]
            web = _centres(h - 2 * t, _ALONG_A_WALL)
            rows += [(side * (b - t) / 2 + at, z, (h - 2 * t) * t / strips, 0.0) for z in web]
    I_t = 2 * t * (h - t) ** 2 * (b - t) ** 2 / (h + b - 2 * t)
    return Section(id, steel, _from_mm(rows), (b / 2e3, h / 2e3), I_t / 1e12, plates=Box(h, b, t, is_hot_finished))


def elastic_section(id: str, steel: Steel, A: float, I_y: float, I_z: float, I_t: float) -> Section:
    """Four fibres at the radii of gyration have its properties exactly. From mm."""
    y, z = (I_z / A) ** 0.5, (I_y / A) ** 0.5
    rows = [(i * y, j * z, A / 4, 0.0) for i in (-1, 1) for j in (-1, 1)]
    law = steel._replace(f_y=_NEVER_YIELDS * steel.E)
    return Section(id, law, _from_mm(rows), (y / 1e3, z / 1e3), I_t / 1e12)


def _centres(length: float, count: int) -> list[float]:
    return [(k + 0.5 - count / 2) * length / count for k in range(count)]


def _from_mm(rows: list[tuple[float, float, float, float]]) -> Array:
    return np.multiply(rows, [1e-3, 1e-3, 1e-6, 1e3], dtype=float)
