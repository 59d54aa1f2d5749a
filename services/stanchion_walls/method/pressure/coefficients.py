"""Coefficients of horizontal earth pressure: active, at rest and seismic (EN 1997-1 9.5, EN 1998-5 Annex E).

φ is the design friction angle, δ is the friction on the plane, η is the inclination of the plane from the vertical,
and β is the slope of the fill.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import DEGREE, Condition, Value, anywhere, larger
from stanchion.engineering.standards import EC7
from stanchion.working import Piecewise, Working
from stanchion_walls.method.given import MONONOBE_OKABE, Quake
from stanchion_walls.method.pressure.plane import CLAUSE, Face, Plane
from stanchion_walls.request.inputs import Envelope, Site

COULOMB = (
    "cos({phi} - {eta})^2/(cos({eta})^2*(1 + sqrt(sin({phi} + {delta})*max(sin({phi} - beta), 0)"
    "/(cos({delta} + {eta})*cos(beta - {eta}))))^2)"
)
RANKINE = "(cos({phi})/(1 + sqrt(sin({phi} + beta)*max(sin({phi} - beta), 0))/cos(beta)))^2"
RANKINE_LEVEL = "tan(45 - {phi}/2)^2"
SEISMIC = (
    "cos({phi} - {theta} - {eta})^2*cos({delta} + {eta})/(cos({theta})*cos({eta})^2*cos({delta} + {eta} + {theta})"
    "*(1 + sqrt(sin({phi} + {delta})*max(sin({phi} - beta - {theta}), 0)"
    "/(cos({delta} + {eta} + {theta})*cos(beta - {eta}))))^2)"
)
AT_REST = "(1 - sin({phi}))*sqrt({OCR})*(1 + sin(beta))"

# K_c is that of the worst wedge. The usual 2√K_a can overestimate it by a third on a rough, battered back.
COULOMB_COHESION = (
    "2*cos({phi})*cos(beta - {eta})*cos({delta} + {eta})/(cos({eta})*(1 + sin({phi} + {delta} + {eta} - beta)))"
)
RANKINE_COHESION = "2*cos({phi})*cos(beta)^2/(1 + sin({phi}))"

ANGLE_TOLERANCE = 1e-9 / DEGREE
"""Angles that differ by less than this, in degrees, count as equal."""

_filled = lru_cache(4096)(str.format)


class Coefficients(NamedTuple):
    """The symbols of one layer on one face. Each is empty if the layer does not have it.

    `K_h` multiplies the vertical stress. `p_c` is the relief by cohesion, in kPa. `K_m` gives the least pressure.
    `lean` is the formula of δ + η, by which the thrust is inclined. `tag` ends the symbols of the seismic increments.
    """

    tag: str
    phi: str
    delta: str
    lean: str
    K_h: str = ""
    K_a: str = ""
    K_0: str = ""
    p_c: str = ""
    K_m: str = ""


class EarthPressure:
    """Computes the design angles and the coefficients of every layer on a wall's plane, in `lines`.

    They serve the stem's plane too. `steepest_lean` is the largest δ + η + θ, which must stay below 90°.
    """

    def __init__(self, plane: Plane, site: Site, quakes: tuple[Quake, ...], lines: Working[Value]) -> None:
        self.site = site
        self.quakes = quakes
        self.lines = lines
        self.steepest_lean: Value = 0.0
        self._plane = plane
        self._found: dict[tuple[bool, int], Coefficients] = {}
        theta = max((quake.theta for quake in quakes), default=0.0)
        for face in plane.faces:
            for i in dict.fromkeys(band.stratum.layer for band in face.bands):
                angles = self._design_angles(face, i)
                eta = lines["eta"] if face.is_inclined else 0.0
                self.steepest_lean = larger(self.steepest_lean, lines[angles.delta] + eta + theta)
                is_curved = site.layers[i].envelope is not None
                self._found[face.is_inclined, i] = angles if is_curved else self._coefficients(angles, face, i, lines)

    def of_layer(self, face: Face, i: int) -> Coefficients:
        """The symbols of layer `i` on a face. A layer with a curved envelope has only its angles here."""
        return self._found[face.is_inclined, i]

    def at_stress(self, face: Face, i: int, sigma: Value) -> tuple[Coefficients, Working[Value]]:
        """The symbols of a layer at the vertical stress `sigma`, in kPa, and a working that has their values.

        Only a curved envelope depends on the stress. Its secant angle takes the place of φ, but δ stays the same.
        """
        found = self.of_layer(face, i)
        layer = self.site.layers[i]
        if layer.envelope is None:
            return found, self.lines
        phi = secant_angle(layer.soil.phi, layer.envelope, self.lines["gamma_phi"], sigma)
        trial = self.lines.trial(**{found.phi: phi})
        return self._coefficients(found, face, i, trial), trial

    def _design_angles(self, face: Face, i: int) -> Coefficients:
        """Computes φ and δ. On a vertical plane δ is β, unless a short heel leaves only the friction of the wall."""
        lines = self.lines
        phi = f"phi_d_{i}"
        lines.compute(phi, f"Design friction angle of backfill {i}", design_angle(f"phi_{i}", lines), "°", CLAUSE)
        delta = f"delta_{i}"
        if self._plane.is_real:
            lines.compute(delta, "Wall friction", f"delta_ratio*{phi}", "°", CLAUSE)
        elif anywhere(self._plane.has_limited_friction):
            formula = Piecewise(self._plane.has_limited_friction, f"min(beta, delta_ratio*{phi})", "beta")
            lines.compute(delta, "Friction on the plane, at a short heel or none", formula, "°", CLAUSE)
        else:
            delta = "beta"
        tag = f"{i}_base" if face.is_end_of_base else str(i)
        return Coefficients(tag, phi, delta, f"{delta} + eta" if face.is_inclined else delta)

    def _coefficients(self, angles: Coefficients, face: Face, i: int, lines: Working[Value]) -> Coefficients:
        site = self.site
        tag = angles.tag
        names = {"phi": angles.phi, "delta": angles.delta, "eta": "eta" if face.is_inclined else "0"}
        has_wall_friction = angles.delta != "beta"
        K_h = K_a = K_0 = p_c = K_m = ""
        if site.method != "at_rest":
            K_h = K_a = f"K_a_{tag}"
            formula = _filled(COULOMB, **names) if has_wall_friction else rankine(angles.phi, site)
            lines.compute(K_a, "Active coefficient, horizontal", formula, "", CLAUSE)
        if K_a and anywhere(site.layers[i].soil.c > 0):
            p_c = f"p_c_{tag}"
            K_c = COULOMB_COHESION if has_wall_friction else RANKINE_COHESION if site.is_sloping else f"2*sqrt({K_a})"
            lines.compute(p_c, "Relief by cohesion, K_c c", f"{_filled(K_c, **names)}*c_{i}/gamma_c", "kPa", CLAUSE)
        if p_c and site.is_active and site.tension == "crack" and site.K_min:
            K_m = f"K_m_{tag}"
            lines.compute(K_m, "Coefficient of the least pressure", f"min(K_min, {K_a})", "", "Least earth pressure")
        if not site.is_active:
            K_h = K_0 = f"K_0_{tag}"
            formula = _filled(AT_REST, phi=angles.phi, OCR=f"OCR_{i}")
            lines.compute(K_0, "Coefficient at rest", formula, "", f"{EC7} 9.5.2")
        if K_a and K_0:
            K_h = f"K_h_{tag}"
            lines.compute(K_h, "Mean of the two coefficients", f"({K_a} + {K_0})/2", "", f"{EC7} 9.5.4")
        for k, g, _ in self.quakes:
            formula = f"max(g_{k}*{_filled(SEISMIC, theta=f'theta_{k}', **names)} - {K_a}, 0)"
            lines.compute(f"dK_{tag}_{k}", f"Increment of the coefficient for g = {g:g}", formula, "", MONONOBE_OKABE)
        return Coefficients(tag, angles.phi, angles.delta, angles.lean, K_h, K_a, K_0, p_c, K_m)


def design_angle(phi: str, working: Working[Value]) -> str:
    """The formula of the design value of a friction angle, in degrees. γ_φ divides tan φ (2.4.6.2)."""
    return phi if working["gamma_phi"] == 1 else f"atan(tan({phi})/gamma_phi)"


def rankine(phi: str, site: Site) -> str:
    """The formula of the horizontal active coefficient on a vertical plane with δ = β."""
    return _filled(RANKINE if site.is_sloping else RANKINE_LEVEL, phi=phi)


def is_too_steep(site: Site, phi: Value) -> Condition:
    """Whether the slope of the fill exceeds the design friction angle `phi`, so that the fill cannot stand."""
    return site.beta > phi + ANGLE_TOLERANCE


def secant_angle(phi_B: Value, envelope: Envelope, gamma_phi: Value, sigma: Value) -> Value:
    """φ in degrees of the Mohr circle that has σ₁ = `sigma` and touches the design envelope τ(s) = s·tan(φ(s))/γ_φ.

    The circle that touches at s reaches σ₁ = s + τ(τ′ + √(1 + τ′²)), which is bisected for s. σ₃ = s − τ²/(σ₁ − s) has
    its maximum there, so an error in s enters it squared.
    """
    basic = phi_B * DEGREE
    rise = envelope.delta_phi * DEGREE
    sigma_1 = np.maximum(sigma, 1e-9) + np.zeros_like(basic + rise + envelope.p_N)
    s = sigma_1 / 2
    step = sigma_1 / 4
    for _ in range(15):
        share = 1 / (1 + s / envelope.p_N)
        tangent = np.tan(np.minimum(basic + rise * share, 1.5707))
        tau = s * tangent / gamma_phi
        slope = (tangent - (1 + tangent * tangent) * rise * share * (1 - share)) / gamma_phi
        sigma_3 = s - tau * tau / (sigma_1 - s)
        s = s + np.copysign(step, sigma_1 - s - tau * (slope + np.sqrt(1 + slope * slope)))
        step = step / 2
    sigma_3 = np.maximum(sigma_3, 0)
    return np.asarray(np.arcsin((sigma_1 - sigma_3) / (sigma_1 + sigma_3)) / DEGREE)
