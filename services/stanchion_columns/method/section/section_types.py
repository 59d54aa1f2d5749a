"""The four types of section, as geometry. The origin is the centre; y runs along b, z along h. Lengths are in mm."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar

from stanchion.engineering.profiles import AREA_FORMULA, Profile
from stanchion.engineering.standards import EC3, EC4
from stanchion.working import Working
from stanchion_columns.method.solver.shapes import Block, Disc, Part, Piece, Quarter, rounded_rectangle

TOUCHING = 0.01
"""An overlap of up to this many mm is taken for touching."""

OWN_RULE = "Stanchion's own rule"
"""The clause of a line of the working that the standard does not have."""


@dataclass(frozen=True, kw_only=True)
class Section(ABC):
    """`b` and `h` are the outer sizes. Bars are held apart from it, since not all of them may count."""

    b: float
    h: float
    profile: Profile | None = None

    filled: ClassVar[bool] = False

    @abstractmethod
    def pieces(self) -> list[Piece]:
        """The steel, and the concrete that counts."""

    @abstractmethod
    def record(self, working: Working) -> tuple[str, str]:
        """Record the dimensions. Returns the formulas of A_a, and of the concrete that counts with its bars."""

    @abstractmethod
    def shear_areas(self, A_a: float, working: Working) -> dict[str, float]:
        """A_v for the forces V_y and V_z."""

    @property
    @abstractmethod
    def concrete_face(self) -> tuple[float, float, float]:
        """Width, depth and corner radius of the real face that a ring of bars is measured from."""

    @property
    @abstractmethod
    def thickest_plate(self) -> float: ...

    def counted_position(self, bar: Disc) -> Disc | None:
        """The bar at the position where it counts, or None if it is too large for the concrete that counts."""
        return bar


@dataclass(frozen=True, kw_only=True)
class PartiallyEncased(Section):
    profile: Profile

    def pieces(self) -> list[Piece]:
        return [Piece(Block(0, self.b / 2, 0, self.h / 2), Part.CONCRETE), *_profile_pieces(self.profile)]

    def record(self, working: Working) -> tuple[str, str]:
        self.profile.record(working)
        return AREA_FORMULA, "b*h - A_a"

    def shear_areas(self, A_a: float, working: Working) -> dict[str, float]:
        return _profile_shear_areas(self.profile, A_a, working)

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        return self.b, self.h - 2 * self.profile.t_f, 0.0

    @property
    def thickest_plate(self) -> float:
        return max(self.profile.t_f, self.profile.t_w)


@dataclass(frozen=True, kw_only=True)
class Encased(Section):
    profile: Profile

    @property
    def counted_size(self) -> tuple[float, float]:
        """Cover counts up to 0.4b and 0.3h of the profile on each side (6.7.3.1(2))."""
        return min(self.b, 1.8 * self.profile.b), min(self.h, 1.6 * self.profile.h)

    @property
    def is_trimmed(self) -> bool:
        b, h = self.counted_size
        return self.b - b > 1e-6 or self.h - h > 1e-6

    def pieces(self) -> list[Piece]:
        b, h = self.counted_size
        return [Piece(Block(0, b / 2, 0, h / 2), Part.CONCRETE), *_profile_pieces(self.profile)]

    def record(self, working: Working) -> tuple[str, str]:
        self.profile.record(working)
        working.given("b_c", "Width of the concrete", self.b, "mm")
        working.given("h_c", "Depth of the concrete", self.h, "mm")
        b, h = self.counted_size
        working.step("b_eff", "Width that counts", "min(b_c, 1.8*b)", b, "mm", f"{EC4} 6.7.3.1(2)")
        working.step("h_eff", "Depth that counts", "min(h_c, 1.6*h)", h, "mm", f"{EC4} 6.7.3.1(2)")
        return AREA_FORMULA, "b_eff*h_eff - A_a"

    def shear_areas(self, A_a: float, working: Working) -> dict[str, float]:
        return _profile_shear_areas(self.profile, A_a, working)

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        return self.b, self.h, 0.0

    @property
    def thickest_plate(self) -> float:
        return max(self.profile.t_f, self.profile.t_w)

    def counted_position(self, bar: Disc) -> Disc | None:
        """A bar outside the concrete that counts moves towards the axes until it is just inside (our own rule)."""
        position = []
        for distance, size in zip((bar.y, bar.z), self.counted_size, strict=True):
            limit = size / 2 - bar.r
            if distance <= limit + TOUCHING:
                position.append(distance)
            elif limit >= bar.r:
                position.append(limit)
            else:
                return None
        return Disc(position[0], position[1], bar.r)


@dataclass(frozen=True, kw_only=True)
class FilledRectangular(Section):
    t: float
    r_out: float
    r_in: float

    filled = True

    def pieces(self) -> list[Piece]:
        outer = rounded_rectangle(self.b, self.h, self.r_out, Part.SHEAR_BOTH)
        return outer + rounded_rectangle(*self.concrete_face, Part.CONCRETE, Part.SHEAR_BOTH)

    def record(self, working: Working) -> tuple[str, str]:
        working.given("b", "Width of the tube", self.b, "mm")
        working.given("h", "Depth of the tube", self.h, "mm")
        working.given("t", "Wall thickness", self.t, "mm")
        working.given("r_out", "Outer corner radius", self.r_out, "mm")
        working.given("r_in", "Inner corner radius", self.r_in, "mm")
        return "2*t*(b + h - 2*t) - (4 - pi)*(r_out^2 - r_in^2)", "(b - 2*t)*(h - 2*t) - (4 - pi)*r_in^2"

    def shear_areas(self, A_a: float, working: Working) -> dict[str, float]:
        share = A_a / (self.b + self.h)
        return {
            "y": _shear_area("y", "A_a*b/(b + h)", share * self.b, working),
            "z": _shear_area("z", "A_a*h/(b + h)", share * self.h, working),
        }

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        return self.b - 2 * self.t, self.h - 2 * self.t, self.r_in

    @property
    def thickest_plate(self) -> float:
        return self.t


@dataclass(frozen=True, kw_only=True)
class FilledCircular(Section):
    """`b` and `h` are both the diameter; `profile` is the core."""

    t: float

    filled = True

    @property
    def d(self) -> float:
        return self.b

    def pieces(self) -> list[Piece]:
        core = _profile_pieces(self.profile) if self.profile else []
        return [
            Piece(Disc(0, 0, self.d / 2), Part.SHEAR_BOTH),
            Piece(Disc(0, 0, self.d / 2 - self.t), Part.CONCRETE, Part.SHEAR_BOTH),
            *(Piece(shape, _as_core(adds), _as_core(removes)) for shape, adds, removes in core),
        ]

    def record(self, working: Working) -> tuple[str, str]:
        working.given("d", "Diameter of the tube", self.d, "mm")
        working.given("t", "Wall thickness", self.t, "mm")
        if self.profile:
            self.profile.record(working)
        return "pi*t*(d - t)" + (f" + {AREA_FORMULA}" if self.profile else ""), "pi*d^2/4 - A_a"

    def shear_areas(self, A_a: float, working: Working) -> dict[str, float]:
        """2A/π of the tube alone."""
        return {axis: _shear_area(axis, "2*t*(d - t)", 2 * self.t * (self.d - self.t), working) for axis in "yz"}

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        inner = self.d - 2 * self.t
        return inner, inner, inner / 2

    @property
    def thickest_plate(self) -> float:
        return max(self.t, self.profile.t_f, self.profile.t_w) if self.profile else self.t


def distance_to_profile(profile: Profile, y: float, z: float) -> float:
    """From a point with y, z ≥ 0 to the steel; not positive inside it."""
    web, flange, r = profile.t_w / 2, profile.h / 2 - profile.t_f, profile.r
    if y <= web + r and flange - r <= z <= flange:
        return r - math.hypot(y - web - r, z - flange + r)
    above = max(z - profile.h / 2, 0)
    return min(math.hypot(max(y - web, 0), above), math.hypot(max(y - profile.b / 2, 0), max(flange - z, above)))


def _profile_pieces(profile: Profile) -> list[Piece]:
    """The profile in place of concrete, split into the shear areas of EN 1993-1-1 6.2.6(3)."""
    web, top, r = profile.t_w / 2, profile.h / 2, profile.r
    flange = top - profile.t_f
    pieces = [
        Piece(Block(0, web, 0, flange), Part.SHEAR_Z, Part.CONCRETE),
        Piece(Block(0, profile.b / 2, flange, top), Part.SHEAR_Y, Part.CONCRETE),
        Piece(Block(0, web + r, flange, flange + profile.t_f / 2), Part.SHEAR_BOTH, Part.SHEAR_Y),
    ]
    if r > 0:
        pieces.append(Piece(Block(web, web + r, flange - r, flange), Part.SHEAR_Z, Part.CONCRETE))
        pieces.append(Piece(Quarter(web + r, flange - r, r, -1), Part.CONCRETE, Part.SHEAR_Z))
    return pieces


def _as_core(part: Part | None) -> Part:
    return Part.CONCRETE if part is Part.CONCRETE else Part.STEEL


def _profile_shear_areas(profile: Profile, A_a: float, working: Working) -> dict[str, float]:
    flanges = 2 * profile.b * profile.t_f
    web = A_a - flanges + (profile.t_w + 2 * profile.r) * profile.t_f
    return {
        "y": _shear_area("y", "2*b*t_f", flanges, working),
        "z": _shear_area("z", "A_a - 2*b*t_f + (t_w + 2*r)*t_f", web, working),
    }


def _shear_area(axis: str, formula: str, value: float, working: Working) -> float:
    return working.step(f"A_v_{axis}", f"Shear area along {axis}", formula, value, "mm²", f"{EC3} 6.2.6(3)")
