"""The four types of section, as geometry. Lengths are in mm."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

from stanchion.arithmetic import Value
from stanchion.engineering.profiles import AREA_FORMULA, Profile, compute_fillet
from stanchion.engineering.standards import EC4
from stanchion.formulas import evaluate
from stanchion.working import Working
from stanchion_columns.method.notation import GEOMETRY
from stanchion_columns.method.solver.shapes import Block, Disc, Part, Piece, Quarter, rounded_rectangle

TOUCHING = 0.01
"""Two things that overlap by up to this many mm only touch."""

_COUNTED_WIDTH = "min(b_c, 1.8*b)"
_COUNTED_DEPTH = "min(h_c, 1.6*h)"


@dataclass(frozen=True, kw_only=True)
class Section(ABC):
    """The steel and the concrete of a section, without its bars. `b` and `h` are the outer width and depth."""

    b: float
    h: float
    profile: Profile | None = None

    filled: ClassVar[bool] = False
    shear_areas: ClassVar[dict[str, str]]
    """The formulas of A_v by the direction of the force (EN 1993-1-1 6.2.6(3))."""

    @abstractmethod
    def pieces(self) -> list[Piece]:
        """The steel, and the concrete that counts."""

    @abstractmethod
    def record(self, working: Working[Value]) -> tuple[str, str]:
        """Record the dimensions. Return the formulas of A_a, and of the concrete that counts with its bars."""

    @property
    @abstractmethod
    def concrete_face(self) -> tuple[float, float, float]:
        """The width, depth and corner radius of the real concrete face, from which a ring of bars is measured."""

    @property
    def thickest_plate(self) -> float:
        """The thickness that determines f_y."""
        return max(self.profile.t_f, self.profile.t_w) if self.profile else 0.0

    def counted_position(self, bar: Disc) -> Disc | None:
        """The bar at the position where it counts, or None if it is too large for the concrete that counts."""
        return bar


@dataclass(frozen=True, kw_only=True)
class _ISection(Section):
    profile: Profile

    shear_areas: ClassVar = {"y": "2*b*t_f", "z": "A_a - 2*b*t_f + (t_w + 2*r)*t_f"}


@dataclass(frozen=True, kw_only=True)
class PartiallyEncased(_ISection):
    """An I profile with concrete between its flanges."""

    def pieces(self) -> list[Piece]:
        return [Piece(Block(0, self.b / 2, 0, self.h / 2), Part.CONCRETE), *_profile_pieces(self.profile)]

    def record(self, working: Working[Value]) -> tuple[str, str]:
        _record_profile(self.profile, working)
        return AREA_FORMULA, "b*h - A_a"

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        return self.b, self.profile.h_w, 0.0


@dataclass(frozen=True, kw_only=True)
class Encased(_ISection):
    """An I profile within a rectangle of concrete."""

    @cached_property
    def counted_size(self) -> tuple[float, float]:
        """The width and depth that count. The cover counts up to 0.4b and 0.3h of the profile (6.7.3.1(2))."""
        width = evaluate(_COUNTED_WIDTH, b_c=self.b, b=self.profile.b)
        depth = evaluate(_COUNTED_DEPTH, h_c=self.h, h=self.profile.h)
        return width, depth

    @property
    def is_trimmed(self) -> bool:
        """Whether some of the cover does not count."""
        b, h = self.counted_size
        return self.b - b > 1e-6 or self.h - h > 1e-6

    def pieces(self) -> list[Piece]:
        b, h = self.counted_size
        return [Piece(Block(0, b / 2, 0, h / 2), Part.CONCRETE), *_profile_pieces(self.profile)]

    def record(self, working: Working[Value]) -> tuple[str, str]:
        _record_profile(self.profile, working)
        working.given("b_c", "Width of the concrete", self.b, "mm")
        working.given("h_c", "Depth of the concrete", self.h, "mm")
        working.compute("b_eff", "Width that counts", _COUNTED_WIDTH, "mm", f"{EC4} 6.7.3.1(2)")
        working.compute("h_eff", "Depth that counts", _COUNTED_DEPTH, "mm", f"{EC4} 6.7.3.1(2)")
        return AREA_FORMULA, "b_eff*h_eff - A_a"

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        return self.b, self.h, 0.0

    def counted_position(self, bar: Disc) -> Disc | None:
        """A bar outside the concrete that counts moves towards the axes until it is just inside (own rule)."""
        position = []
        for distance, size in zip((bar.y, bar.z), self.counted_size, strict=True):
            limit = size / 2 - bar.r
            if distance <= limit + TOUCHING:
                position.append(distance)
            elif limit >= bar.r:
                position.append(limit)
            else:
                return None
        y, z = position
        return Disc(y, z, bar.r)


@dataclass(frozen=True, kw_only=True)
class _Tube(Section):
    t: float

    filled = True

    @property
    def thickest_plate(self) -> float:
        return max(self.t, super().thickest_plate)


@dataclass(frozen=True, kw_only=True)
class FilledRectangular(_Tube):
    """A rectangular tube with the wall thickness `t`, filled with concrete."""

    r_out: float
    r_in: float

    shear_areas: ClassVar = {"y": "A_a*b/(b + h)", "z": "A_a*h/(b + h)"}

    def pieces(self) -> list[Piece]:
        outer = rounded_rectangle(self.b, self.h, self.r_out, Part.SHEAR_BOTH)
        return outer + rounded_rectangle(*self.concrete_face, Part.CONCRETE, Part.SHEAR_BOTH)

    def record(self, working: Working[Value]) -> tuple[str, str]:
        working.given("b", "Width of the tube", self.b, "mm")
        working.given("h", "Depth of the tube", self.h, "mm")
        working.given("t", "Wall thickness", self.t, "mm")
        working.given("r_out", "Outer corner radius", self.r_out, "mm")
        working.given("r_in", "Inner corner radius", self.r_in, "mm")
        working.compute("b_in", "Inner width", "b - 2*t", "mm", GEOMETRY)
        working.compute("h_in", "Inner depth", "h - 2*t", "mm", GEOMETRY)
        compute_fillet("r_out", "corner that the outer radius cuts off", working, GEOMETRY)
        compute_fillet("r_in", "corner that the inner radius fills", working, GEOMETRY)
        return "2*t*(b + h - 2*t) - (4 - pi)*(r_out^2 - r_in^2)", "b_in*h_in - (4 - pi)*r_in^2"

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        return self.b - 2 * self.t, self.h - 2 * self.t, self.r_in


@dataclass(frozen=True, kw_only=True)
class FilledCircular(_Tube):
    """A circular tube filled with concrete. `b` and `h` are both the diameter, and `profile` is the steel core."""

    shear_areas: ClassVar = {"y": "2*t*(d - t)", "z": "2*t*(d - t)"}  # 2A/π of the tube alone

    def pieces(self) -> list[Piece]:
        core = _profile_pieces(self.profile) if self.profile else []
        return [
            Piece(Disc(0, 0, self.b / 2), Part.SHEAR_BOTH),
            Piece(Disc(0, 0, self.b / 2 - self.t), Part.CONCRETE, Part.SHEAR_BOTH),
            *(Piece(shape, _as_core(adds), _as_core(removes)) for shape, adds, removes in core),
        ]

    def record(self, working: Working[Value]) -> tuple[str, str]:
        working.given("d", "Diameter of the tube", self.b, "mm")
        working.given("t", "Wall thickness", self.t, "mm")
        working.compute("d_in", "Inner diameter", "d - 2*t", "mm", GEOMETRY)
        if not self.profile:
            return "pi*t*(d - t)", "pi*d_in^2/4"
        _record_profile(self.profile, working)
        return f"pi*t*(d - t) + {AREA_FORMULA}", "pi*d^2/4 - A_a"

    @property
    def concrete_face(self) -> tuple[float, float, float]:
        inner = self.b - 2 * self.t
        return inner, inner, inner / 2


def distance_to_profile(profile: Profile, y: float, z: float) -> float:
    """The distance in mm from a point with y, z ≥ 0 to the steel. It is not positive inside the steel."""
    web = profile.t_w / 2
    flange = profile.h_w / 2
    r = profile.r
    if y <= web + r and flange - r <= z <= flange:
        return r - math.hypot(y - web - r, z - flange + r)
    above = max(z - profile.h / 2, 0)
    return min(math.hypot(max(y - web, 0), above), math.hypot(max(y - profile.b / 2, 0), max(flange - z, above)))


def _record_profile(profile: Profile, working: Working[Value]) -> None:
    profile.record(working)
    profile.record_parts(working, GEOMETRY)


def _profile_pieces(profile: Profile) -> list[Piece]:
    """The profile in place of concrete, divided into the shear areas of EN 1993-1-1 6.2.6(3)."""
    web = profile.t_w / 2
    flange = profile.h_w / 2
    r = profile.r
    pieces = [
        Piece(Block(0, web, 0, flange), Part.SHEAR_Z, Part.CONCRETE),
        Piece(Block(0, profile.b / 2, flange, profile.h / 2), Part.SHEAR_Y, Part.CONCRETE),
        Piece(Block(0, web + r, flange, flange + profile.t_f / 2), Part.SHEAR_BOTH, Part.SHEAR_Y),
    ]
    if r > 0:
        pieces.append(Piece(Block(web, web + r, flange - r, flange), Part.SHEAR_Z, Part.CONCRETE))
        pieces.append(Piece(Quarter(web + r, flange - r, r, -1), Part.CONCRETE, Part.SHEAR_Z))
    return pieces


def _as_core(part: Part | None) -> Part:
    return Part.CONCRETE if part is Part.CONCRETE else Part.STEEL
