"""I and H profiles: the IPE, HEA, HEB and HEM series of EN 10365, and ones given by their dimensions.

The catalogue's dimensions are those that structuralcodes 0.7.2 (fib) lists for these series.
"""

import csv
import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from stanchion.arithmetic import V, Value
from stanchion.formulas import evaluate
from stanchion.schema import Data, Designation, Either, Group, Number, Report, Schema, rule
from stanchion.schema.base import REQUIRED
from stanchion.working import GIVEN, TABULATED, Working, unrecorded

AREA_FORMULA = "2*b*t_f + (h - 2*t_f)*t_w + (4 - pi)*r^2"
"""The formula of a profile's area. It uses the lines of `Profile.record`."""

I_Y_FORMULA = "(b*h^3 - (b - t_w)*h_w^3)/12 + 4*(I_r + A_r*(h_w/2 - e_r)^2)"
"""The formula of a profile's second moment about its strong axis. It also uses the lines of `Profile.record_parts`."""

_WEB_DEPTH = "h - 2*t_f"


class Fillet(NamedTuple):
    """A square less a quarter disc. Its centroid is `e` from each straight side, and `I` is about that centroid."""

    A: float
    e: float
    I: float

    @classmethod
    def of(cls, r: float) -> "Fillet":
        """The fillet of this radius."""
        return cls(*map(float, compute_fillet("r", "fillet", unrecorded(r=r), "")))


def compute_fillet(r: str, name: str, working: Working[V], clause: str) -> tuple[V, V, V]:
    """Compute A, e and I of a `Fillet`, in mm. `r` is the symbol of its radius, and the subscript of the results."""
    A = working.compute(f"A_{r}", f"Area of one {name}", f"(1 - pi/4)*{r}^2", "mm²", clause)
    title = "Distance of its centroid from each straight side"
    e = working.compute(f"e_{r}", title, f"{r}*(10 - 3*pi)/(12 - 3*pi)", "mm", clause)
    title = "Its second moment about that centroid"
    I = working.compute(f"I_{r}", title, f"(1 - 5*pi/16)*{r}^4 - A_{r}*e_{r}^2", "mm⁴", clause)
    return A, e, I


@dataclass(frozen=True)
class Profile:
    """A doubly symmetric I section with root fillets, in mm. `name` is None unless it is from the catalogue."""

    h: float
    b: float
    t_w: float
    t_f: float
    r: float
    name: str | None = None

    @cached_property
    def h_w(self) -> float:
        """The depth between the flanges."""
        return evaluate(_WEB_DEPTH, h=self.h, t_f=self.t_f)

    @cached_property
    def area(self) -> float:
        """The area with the four fillets, in mm²."""
        return evaluate(AREA_FORMULA, h=self.h, b=self.b, t_w=self.t_w, t_f=self.t_f, r=self.r)

    @cached_property
    def I_y(self) -> float:
        """The second moment about the strong axis, in mm⁴."""
        A, e, I = Fillet.of(self.r)
        return evaluate(I_Y_FORMULA, h=self.h, b=self.b, t_w=self.t_w, h_w=self.h_w, A_r=A, e_r=e, I_r=I)

    def record(self, working: Working[Value]) -> None:
        """Record the dimensions h, b, t_w, t_f and r."""
        source = TABULATED if self.name else GIVEN
        clause = f"EN 10365, {self.name}" if self.name else "input"
        working.step("h", "Depth of the profile", source, self.h, "mm", clause)
        working.step("b", "Flange width", source, self.b, "mm", clause)
        working.step("t_w", "Web thickness", source, self.t_w, "mm", clause)
        working.step("t_f", "Flange thickness", source, self.t_f, "mm", clause)
        working.step("r", "Root radius", source, self.r, "mm", clause)

    def record_parts(self, working: Working[Value], clause: str) -> None:
        """Compute the web's depth h_w and a fillet's A_r, e_r and I_r from the lines of `record`."""
        working.compute("h_w", "Depth between the flanges", _WEB_DEPTH, "mm", clause)
        compute_fillet("r", "root fillet", working, clause)


def _read_catalogue() -> dict[str, Profile]:
    _, *rows = csv.reader(Path(__file__).with_suffix(".csv").read_text(encoding="utf-8").splitlines())
    return {
        name: Profile(float(h), float(b), float(t_w), float(t_f), float(r), name) for name, h, b, t_w, t_f, r in rows
    }


CATALOGUE = _read_catalogue()


def _spell(text: str) -> str:
    """`HE260B`, `he 260 b` and `heb-260` are all `HEB 260`."""
    squeezed = re.sub(r"[\s_-]+", "", text).upper()
    if found := re.fullmatch(r"HE([0-9]+)([ABM])", squeezed):
        return f"HE{found[2]} {found[1]}"
    return re.sub(r"^([A-Z]+)([0-9]+)$", r"\1 \2", squeezed)


def _nearest(name: str) -> list[str]:
    """The two profiles of the same series that are nearest in size."""
    series, _, size = name.partition(" ")
    if not size.isdecimal():
        return []
    sizes = [int(known.split()[1]) for known in CATALOGUE if known.startswith(series + " ")]
    return [f"{series} {near}" for near in sorted(sorted(sizes, key=lambda known: abs(known - int(size)))[:2])]


class Dimensions(Schema):
    """The request's fields for a profile that is not in the catalogue."""

    h_mm = Number("Depth.", 1, 5000)
    b_mm = Number("Flange width.", 1, 5000)
    t_w_mm = Number("Web thickness.", 1, 5000)
    t_f_mm = Number("Flange thickness.", 1, 5000)
    r_mm = Number("Root radius.", 0, 5000, default=0)

    @rule("b_mm", "t_w_mm", "r_mm")
    def web_fits(self, data: Data, fault: Report) -> None:
        if data["t_w_mm"] >= data["b_mm"]:
            fault("t_w_mm", f"The web thickness must be less than the flange width, {data['b_mm']:g} mm.")
        elif data["t_w_mm"] + 2 * data["r_mm"] > data["b_mm"]:
            fault("r_mm", f"The web and its fillets are wider than the flanges, {data['b_mm']:g} mm.")

    @rule("h_mm", "t_f_mm", "r_mm")
    def flanges_fit(self, data: Data, fault: Report) -> None:
        if 2 * data["t_f_mm"] >= data["h_mm"]:
            fault("t_f_mm", f"The two flanges leave no web in a depth of {data['h_mm']:g} mm.")
        elif 2 * (data["t_f_mm"] + data["r_mm"]) > data["h_mm"]:
            fault("r_mm", f"The flanges and fillets are deeper than the profile, {data['h_mm']:g} mm.")


def profile_field(description: str, *, default: Any = REQUIRED) -> Either:
    """The request's field for a profile: a designation, or an object of dimensions."""
    return Either(
        description,
        Group("A profile by its dimensions.", Dimensions),
        Designation("An IPE, HEA, HEB or HEM profile of EN 10365.", "profile", CATALOGUE, _spell, nearest=_nearest),
        lambda value: isinstance(value, Mapping),
        default=default,
    )


def profile_from(loaded: str | Data) -> Profile:
    """The profile that a loaded `profile_field` describes."""
    if isinstance(loaded, str):
        return CATALOGUE[loaded]
    return Profile(loaded["h_mm"], loaded["b_mm"], loaded["t_w_mm"], loaded["t_f_mm"], loaded["r_mm"])
