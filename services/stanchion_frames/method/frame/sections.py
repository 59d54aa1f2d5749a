"""Cross-sections as fibres, in m and kPa. The depth lies along z."""

from collections import defaultdict
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from stanchion.engineering.profiles import Fillet, Profile
from stanchion.formulas import evaluate
from stanchion.results import Array

E_OVER_G = 2.6
THIN_PLATE_TORSION = "(2*b*t_f^3 + (h - 2*t_f)*t_w^3)/3"
BOX_TORSION = "2*t*(h - t)^2*(b - t)^2/(h + b - 2*t)"

_ACROSS_A_FLANGE = 16
_ALONG_A_WALL = 12
_NEVER_YIELDS = 1e6
"""The yield strain that stands in for an elastic section's."""


class Steel(NamedTuple):
    """The constants of Menegotto and Pinto's law, in kPa. b is the hardening ratio. R0, a1 and a2 shape the knee."""

    f_y: float
    E: float
    b: float
    R0: float
    a1: float
    a2: float

    @property
    def G(self) -> float:
        """The shear modulus in kPa."""
        return self.E / E_OVER_G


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
        """Whether the section never yields."""
        return self.plates is None

    @property
    def area(self) -> float:
        """The area in m²."""
        return float(self.fibres[:, 2].sum())

    def second_moment(self, about: str) -> float:
        """The second moment of area about y or z, in m⁴."""
        return float(self.fibres[:, "zy".index(about)] ** 2 @ self.fibres[:, 2])

    def plastic_modulus(self, about: str) -> float:
        """The plastic modulus about y or z, in m³."""
        return float(np.abs(self.fibres[:, "zy".index(about)]) @ self.fibres[:, 2])

    def in_plane(self, is_rolled: bool) -> "Section":
        """The section for bending in one plane. Fibres that then act alike are merged."""
        across = 0 if is_rolled else 1
        levers, areas, stresses = self.fibres[:, [across, 2, 3]].T
        merged = defaultdict[tuple[float, float], float](float)
        for lever, area, stress in zip(levers.round(12).tolist(), areas, stresses.round(6).tolist(), strict=True):
            merged[lever, stress] += area
        rows = np.array([(0, lever, area, stress) for (lever, stress), area in merged.items()])
        return replace(self, fibres=rows, reach=(0.0, self.reach[across]))


def usual_residual(profile: Profile) -> float:
    """The residual stress in MPa by the ECCS pattern, which is recalled."""
    return 117.5 if profile.h / profile.b <= 1.2 else 70.5


def i_section(id: str, steel: Steel, profile: Profile, s: float) -> Section:
    """An I section. The flanges' tips and the web's middle have a residual compression of `s` in MPa."""
    h = profile.h
    b = profile.b
    t_w = profile.t_w
    t_f = profile.t_f
    h_w = profile.h_w
    rows = [
        (y, side * (h - t_f) / 2 + z, b * t_f / _ACROSS_A_FLANGE / 2, s * (1 - 4 * abs(y) / b))
        for side in (-1, 1)
        for y in _centres(b, _ACROSS_A_FLANGE)
        for z in _centres(t_f, 2)
    ]
    rows += [(0, z, h_w * t_w / _ALONG_A_WALL, s * (4 * abs(z) / h_w - 1)) for z in _centres(h_w, _ALONG_A_WALL)]
    area, e, _ = Fillet.of(profile.r)
    rows += [(i * (t_w / 2 + e), j * (h_w / 2 - e), area, 0) for i in (-1, 1) for j in (-1, 1) if area]
    I_t = evaluate(THIN_PLATE_TORSION, h=h, b=b, t_w=t_w, t_f=t_f)
    return Section(id, steel, _from_mm(rows), (b / 2e3, h / 2e3), I_t / 1e12, t_w * (h - t_f) / 1e6, profile)


def hollow_section(id: str, steel: Steel, box: Box) -> Section:
    """A hollow rectangle with sharp corners. A thick wall has two layers, to count its own second moment."""
    h, b, t, _ = box
    layers = _centres(t, 1 if 8 * t <= min(h, b) else 2)
    strips = _ALONG_A_WALL * len(layers)
    rows = []
    for side in (-1, 1):
        for at in layers:
            rows += [(y, side * (h - t) / 2 + at, b * t / strips, 0.0) for y in _centres(b, _ALONG_A_WALL)]
            web = _centres(h - 2 * t, _ALONG_A_WALL)
            rows += [(side * (b - t) / 2 + at, z, (h - 2 * t) * t / strips, 0.0) for z in web]
    I_t = evaluate(BOX_TORSION, h=h, b=b, t=t)
    return Section(id, steel, _from_mm(rows), (b / 2e3, h / 2e3), I_t / 1e12, plates=box)


def elastic_section(id: str, steel: Steel, A: float, I_y: float, I_z: float, I_t: float) -> Section:
    """A section with these properties in mm. Four fibres at the radii of gyration give them exactly."""
    y = (I_z / A) ** 0.5
    z = (I_y / A) ** 0.5
    rows = [(i * y, j * z, A / 4, 0.0) for i in (-1, 1) for j in (-1, 1)]
    law = steel._replace(f_y=_NEVER_YIELDS * steel.E)
    return Section(id, law, _from_mm(rows), (y / 1e3, z / 1e3), I_t / 1e12)


def _centres(length: float, count: int) -> list[float]:
    return [(k + 0.5 - count / 2) * length / count for k in range(count)]


def _from_mm(rows: list[tuple[float, float, float, float]]) -> Array:
    return np.multiply(rows, [1e-3, 1e-3, 1e-6, 1e3], dtype=float)
