"""The properties of the composite cross-section, in N and mm.

z runs down from the slab's centroid, and the strain, compression positive, is e₀ − κz. The slab's forces are
X = (N_c, M_c). F is the flexibility of the steel and bars together, and C = diag(1/A_c, 1/I_c).
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from stanchion.arithmetic import Value
from stanchion.engineering.profiles import AREA_FORMULA, I_Y_FORMULA, Profile
from stanchion.formulas import evaluate
from stanchion.results import Array
from stanchion.working import Working
from stanchion_creep.request.inputs import CrossSection

THEORY = "Elastic section, full shear connection"

CURVATURE = "(10^3*(M - M_c) - N_c*z_as)*10^6/(E_a*I_as)"
"""The formula of κ in 1/m, from the moment M and the slab's forces in kN and kNm."""

_SIZES = {
    "h_c": ("Depth of the slab", "mm"),
    "b_c": ("Effective width of the slab", "mm"),
    "A_c": ("Area of the slab", "mm²"),
    "I_c": ("Second moment of the slab", "mm⁴"),
    "h": ("Depth of the steel", "mm"),
    "t_w": ("Web thickness", "mm"),
    "h_w": ("Depth of the web", "mm"),
    **{f"b_{side}": (f"Width of the {side} flange", "mm") for side in ("top", "bottom")},
    **{f"t_{side}": (f"Thickness of the {side} flange", "mm") for side in ("top", "bottom")},
    "A_a": ("Area of the steel", "mm²"),
    "z_top": ("Depth of the steel's centroid, below its top", "mm"),
    "I_a": ("Second moment of the steel", "mm⁴"),
}
_RECTANGLE = {"A_c": "b_c*h_c", "I_c": "A_c*h_c^2/12"}
_PROFILE = {"A_a": AREA_FORMULA, "z_top": "h/2", "I_a": I_Y_FORMULA}
_PLATE_GIRDER = {
    "h_w": "h - t_top - t_bottom",
    "A_a": "b_top*t_top + t_w*h_w + b_bottom*t_bottom",
    "z_top": "(b_top*t_top^2/2 + t_w*h_w*(t_top + h_w/2) + b_bottom*t_bottom*(h - t_bottom/2))/A_a",
    "I_a": "(b_top*t_top^3 + t_w*h_w^3 + b_bottom*t_bottom^3)/12 + b_top*t_top*(z_top - t_top/2)^2"
    " + t_w*h_w*(t_top + h_w/2 - z_top)^2 + b_bottom*t_bottom*(h - t_bottom/2 - z_top)^2",
}


@dataclass(frozen=True)
class Section:
    """The properties that the solvers need, by their symbols. The subscript `as` is for steel and bars together."""

    A_c: float
    I_c: float
    E_a: float
    A_as: float
    z_as: float
    I_as: float

    @cached_property
    def F(self) -> Array:
        """The flexibility of steel and bars, at the slab's centroid."""
        z = self.z_as
        return np.asarray(np.array([[self.I_as / self.A_as + z * z, z], [z, 1]]) / (self.E_a * self.I_as))

    @cached_property
    def modes(self) -> tuple[Array, Array]:
        """μ and V, with VᵀCV = I and VᵀFV = diag(μ). With X = Vy, the slab's two equations are independent."""
        root = np.sqrt([self.A_c, self.I_c])
        mu, vectors = np.linalg.eigh(self.F * np.outer(root, root))
        return np.maximum(mu, 0), root[:, None] * vectors

    def elastic(self, E: Value, p: Array) -> Array:
        """X = (C/E + F)⁻¹p for a slab of modulus E in MPa. `p` and X have a row for each age, and so may E."""
        mu, V = self.modes
        return np.asarray((p @ V / (1 / np.reshape(E, (-1, 1)) + mu)) @ V.T)

    def curvature(self, M: float, N_c: Array, M_c: Array) -> Value:
        """The curvature κ in 1/m, sagging positive, from forces in kN and kNm."""
        return evaluate(CURVATURE, M=M, N_c=N_c, M_c=M_c, z_as=self.z_as, E_a=self.E_a, I_as=self.I_as)


def section_of(given: CrossSection, working: Working) -> Section:
    """Compute the properties of the slab, the steel and the bars. The bars displace no concrete."""
    working.section("Section")
    _compute_part(given.slab, _RECTANGLE if "b_c" in given.slab else {}, working)
    if isinstance(given.steel, Profile):
        given.steel.record(working)
        given.steel.record_parts(working, THEORY)
        _compute_part({}, _PROFILE, working)
    else:
        _compute_part(given.steel, _PLATE_GIRDER if "t_w" in given.steel else {}, working)
    working.given("gap", "Height of the ribs or haunch", given.gap, "mm")
    working.given("E_a", "Modulus of the steel and the bars", given.E_a, "MPa")
    working.given("f_y", "Yield strength of the steel", given.f_y, "MPa", when=given.f_y is not None)
    working.compute("r_a", "Distance from the slab's centroid to the steel's", "h_c/2 + gap + z_top", "mm", THEORY)
    _compute_bars(given.bars, working)
    A_as = working.compute("A_as", "Area of steel and bars", "A_a + A_s", "mm²", THEORY)
    z_as = working.compute("z_as", "Centroid of steel and bars, below the slab's", "(A_a*r_a + S_s)/A_as", "mm", THEORY)
    formula = "I_a + A_a*(r_a - z_as)^2 + I_s - 2*z_as*S_s + A_s*z_as^2"
    I_as = working.compute("I_as", "Second moment of steel and bars", formula, "mm⁴", THEORY)
    return Section(working["A_c"], working["I_c"], given.E_a, A_as, z_as, I_as)


def _compute_part(sizes: Mapping[str, float], formulas: Mapping[str, str], working: Working) -> None:
    """Record the given sizes, and compute the other properties of the slab or the steel."""
    for symbol, size in sizes.items():
        title, unit = _SIZES[symbol]
        working.given(symbol, title, size, unit)
    for symbol, formula in formulas.items():
        title, unit = _SIZES[symbol]
        working.compute(symbol, title, formula, unit, THEORY)


def _compute_bars(bars: tuple[tuple[float, float], ...], working: Working) -> None:
    for k, (area, depth) in enumerate(bars, 1):
        working.given(f"A_s_{k}", f"Area of the bars of layer {k}", area, "mm²")
        working.given(f"d_s_{k}", f"Depth of layer {k}, below the slab's top", depth, "mm")
    for symbol, title, term, unit in (
        ("A_s", "Area of the bars", "A_s_{k}", "mm²"),
        ("S_s", "First moment of the bars about the slab's centroid", "A_s_{k}*(d_s_{k} - h_c/2)", "mm³"),
        ("I_s", "Second moment of the bars about the slab's centroid", "A_s_{k}*(d_s_{k} - h_c/2)^2", "mm⁴"),
    ):
        formula = " + ".join(term.format(k=k) for k in range(1, len(bars) + 1))
        working.compute(symbol, title, formula or "0", unit, THEORY)
