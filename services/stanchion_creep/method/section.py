"""The composite cross-section, in N and mm.

z runs down from the slab's centroid, and the strain, compression positive, is e₀ − κz. The slab's forces are
X = (N_c, M_c). F is the flexibility of the steel and bars together, and C = diag(1/A_c, 1/I_c).
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from stanchion.engineering.profiles import AREA_FORMULA, I_Y_FORMULA, Profile
from stanchion.results import Array
from stanchion.working import GIVEN, UNRECORDED, Working

THEORY = "Elastic section, full shear connection"

_PLATES = (
    "b_top*t_top + t_w*h_w + b_bottom*t_bottom",
    "(b_top*t_top^2/2 + t_w*h_w*(t_top + h_w/2) + b_bottom*t_bottom*(h - t_bottom/2))/A_a",
    "(b_top*t_top^3 + t_w*h_w^3 + b_bottom*t_bottom^3)/12 + b_top*t_top*(z_top - t_top/2)^2"
    " + t_w*h_w*(t_top + h_w/2 - z_top)^2 + b_bottom*t_bottom*(h - t_bottom/2 - z_top)^2",
)
"""The area, centroid and second moment of a plate girder."""


@dataclass(frozen=True)
class Slab:
    """`b` is None for a slab that is given by its area."""

    h: float
    A: float
    I: float
    b: float | None = None


@dataclass(frozen=True)
class Steel:
    """`z_top` is from its top to its centroid. `shape` is the profile or the plates that gave these numbers."""

    h: float
    A: float
    I: float
    z_top: float
    shape: "Profile | Plates | None" = None

    @property
    def thickest_flange(self) -> float:
        """The thickness of the thicker flange in mm, or 0 if the steel is given by its properties."""
        if isinstance(self.shape, Plates):
            return max(self.shape.t_top, self.shape.t_bottom)
        return self.shape.t_f if self.shape else 0.0

    def web_area(self, working: Working, clause: str) -> float:
        """The area that carries the shear force, in mm².

        A steel that is given by its properties gets the web of an I-section with thin flanges and the same area,
        centroid and second moment. That web is taken as at least a twentieth of the area.
        """
        if self.shape:
            return working.step("A_w", "Area of the web", "h*t_w", self.h * self.shape.t_w, "mm²", clause)
        area = max(6 * (self.A * self.z_top * (self.h - self.z_top) - self.I) / self.h**2, self.A / 20)
        formula = "max(6*(A_a*z_top*(h - z_top) - I_a)/h^2, A_a/20)"
        return working.step("A_w", "Area of the web, estimated for an I-section", formula, area, "mm²", clause)

    def record(self, working: Working) -> None:
        if self.shape:
            self.shape.record(working)
        else:
            working.given("h", "Depth of the steel", self.h, "mm")
        formulas, clause = (_PLATES if self.shape else (GIVEN,) * 3), THEORY if self.shape else "input"
        if isinstance(self.shape, Profile):
            self.shape.record_parts(working, THEORY)
            formulas = AREA_FORMULA, "h/2", I_Y_FORMULA
        working.step("A_a", "Area of the steel", formulas[0], self.A, "mm²", clause)
        working.step("z_top", "Depth of the steel's centroid, below its top", formulas[1], self.z_top, "mm", clause)
        working.step("I_a", "Second moment of the steel", formulas[2], self.I, "mm⁴", clause)


@dataclass(frozen=True)
class Plates:
    h: float
    t_w: float
    b_top: float
    t_top: float
    b_bottom: float
    t_bottom: float

    @property
    def h_w(self) -> float:
        return self.h - self.t_top - self.t_bottom

    def record(self, working: Working) -> None:
        working.given("h", "Depth of the steel", self.h, "mm")
        working.given("t_w", "Web thickness", self.t_w, "mm")
        for side, b, t in (("top", self.b_top, self.t_top), ("bottom", self.b_bottom, self.t_bottom)):
            working.given(f"b_{side}", f"Width of the {side} flange", b, "mm")
            working.given(f"t_{side}", f"Thickness of the {side} flange", t, "mm")
        working.step("h_w", "Depth of the web", "h - t_top - t_bottom", self.h_w, "mm", THEORY)

    def steel(self) -> Steel:
        depths = np.array([self.t_top, self.h_w, self.t_bottom])
        areas, centres = depths * [self.b_top, self.t_w, self.b_bottom], np.cumsum(depths) - depths / 2
        z_top = float(areas @ centres / areas.sum())
        return Steel(self.h, float(areas.sum()), float(areas @ (depths**2 / 12 + (centres - z_top) ** 2)), z_top, self)


@dataclass(frozen=True)
class Section:
    """`bars` holds each layer's area and its depth below the slab's top. `f_y` is None if it was not given."""

    slab: Slab
    steel: Steel
    gap: float
    bars: tuple[tuple[float, float], ...]
    E_a: float
    f_y: float | None

    @property
    def r(self) -> float:
        """From the slab's centroid to the steel's."""
        return self.slab.h / 2 + self.gap + self.steel.z_top

    @cached_property
    def bar_moments(self) -> tuple[float, ...]:
        """ΣA, ΣAz and ΣAz² of the bars."""
        return tuple(sum(A * (depth - self.slab.h / 2) ** k for A, depth in self.bars) for k in range(3))

    @cached_property
    def F(self) -> Array:
        return self._flexibility(UNRECORDED)

    @cached_property
    def C(self) -> Array:
        return np.diag([1 / self.slab.A, 1 / self.slab.I])

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        """μ and V with VᵀCV = I and VᵀFV = diag(μ): with X = Vy, the slab's two equations come apart."""
        root = np.sqrt([self.slab.A, self.slab.I])
        mu, vectors = np.linalg.eigh(self.F * np.outer(root, root))
        return np.maximum(mu, 0), root[:, None] * vectors

    def elastic(self, E: Any, p: Array) -> Array:
        """X = (C/E + F)⁻¹p for a slab of modulus E. `p` and X have a row for each age, as E may."""
        mu, V = self.modes
        X: Array = (p @ V / (1 / np.reshape(E, (-1, 1)) + mu)) @ V.T
        return X

    def record(self, working: Working) -> None:
        slab, steel, step = self.slab, self.steel, working.step
        working.section("Section")
        working.given("h_c", "Depth of the slab", slab.h, "mm")
        if slab.b is None:
            working.given("A_c", "Area of the slab", slab.A, "mm²")
            working.given("I_c", "Second moment of the slab", slab.I, "mm⁴")
        else:
            working.given("b_c", "Effective width of the slab", slab.b, "mm")
            step("A_c", "Area of the slab", "b_c*h_c", slab.A, "mm²", THEORY)
            step("I_c", "Second moment of the slab", "A_c*h_c^2/12", slab.I, "mm⁴", THEORY)
        steel.record(working)
        working.given("gap", "Height of the ribs or haunch", self.gap, "mm")
        working.given("E_a", "Modulus of steel and bars", self.E_a, "MPa")
        working.given("f_y", "Yield strength of the steel", self.f_y, "MPa", when=self.f_y is not None)
        step("r_a", "From the slab's centroid down to the steel's", "h_c/2 + gap + z_top", self.r, "mm", THEORY)
        lines = (("A_s", "Area", "mm²"), ("S_s", "First moment", "mm³"), ("I_s", "Second moment", "mm⁴"))
        for k, (symbol, name, unit) in enumerate(lines):
            terms = [f"{A:.12g}" + f"*({depth:.12g} - h_c/2)" * (k > 0) + "^2" * (k > 1) for A, depth in self.bars]
            title = f"{name} of the bars" + ", about the slab's centroid" * (k > 0)
            step(symbol, title, " + ".join(terms) or "0", self.bar_moments[k], unit, THEORY)
        self._flexibility(working)

    def _flexibility(self, working: Working) -> Array:
        """K⁻¹, by way of the centroid of steel and bars so that no digits are lost."""
        steel, r, (A_s, S_s, I_s), step = self.steel, self.r, self.bar_moments, working.step
        A = step("A_as", "Area of steel and bars", "A_a + A_s", steel.A + A_s, "mm²", THEORY)
        z = step(
            "z_as",
            "Centroid of steel and bars, below the slab's",
            "(A_a*r_a + S_s)/A_as",
            (steel.A * r + S_s) / A,
            "mm",
            THEORY,
        )
        I = steel.I + steel.A * (r - z) ** 2 + I_s - 2 * z * S_s + A_s * z**2
        step(
            "I_as",
            "Second moment of steel and bars",
            "I_a + A_a*(r_a - z_as)^2 + I_s - 2*z_as*S_s + A_s*z_as^2",
            I,
            "mm⁴",
            THEORY,
        )
        F: Array = np.array([[I / A + z * z, z], [z, 1]]) / (self.E_a * I)
        return F
