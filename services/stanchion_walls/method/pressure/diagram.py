"""Earth pressure on a plane, and its resultants before the factor γ_G. M_v is about the toe, and M_h about the
plane's bottom.

Within a stratum the pressure is linear, and is integrated exactly; under a curved envelope, by Gauss points.
"""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import DEGREE, TINY, Value, anywhere, atan, clamp, larger, smaller, tan, where
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.working import Working
from stanchion_walls.method.factors import Factors
from stanchion_walls.method.geometry import Face, Plane, Stratum
from stanchion_walls.method.pressure import coefficients
from stanchion_walls.request.inputs import Layer, Seismic, Site

CLAUSE = f"{EC7} 9.5"
LEAST = "Least earth pressure"

_SHARES = {"rankine": (1.0, 0.0), "coulomb": (1.0, 0.0), "at_rest": (0.0, 1.0), "mean": (0.5, 0.5)}
"""Of the active and of the at-rest pressure."""

# The two ends carry no weight: they are there for the diagram, and for K_h and φ at the foot.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_DOWN, _WEIGHT = np.r_[0, (_NODES + 1) / 2, 1][:, None], np.r_[0, _WEIGHTS / 2, 0]


def quakes(seismic: Seismic) -> dict[float, float]:
    """θ for each factor g on gravity."""
    return {g: math.atan2(seismic.k_h, g) for g in (1 - seismic.k_v, 1 + seismic.k_v)}


class DesignSoil(NamedTuple):
    """A layer on a face, with design values. `increments` are g·K_h(θ) − K_h(0), at least 0, by g.

    The active pressure of a cohesive layer is at least `K_least` times the stress.

    While recording, `tag` ends its coefficients' symbols, and `formula` is the pressure's, with # for the stress.
    """

    K_active: Value
    K_rest: Value
    K_c_c: Value
    tan_lean: Value
    increments: dict[float, Value]
    too_steep: Value
    phi: Value
    delta: Value
    K_least: Value
    tag: str = ""
    formula: str = ""


class Pressed(NamedTuple):
    """A stratum's part of a thrust. `points` are (y, p) from the top down, and `moment` is about its bottom.

    `tense` is the share of its height that is in tension, and `floored` the share that has the least pressure, which
    may be none. `phi_s` is a curved envelope's angle at its bottom.
    """

    face: int
    stratum: Stratum
    soil: DesignSoil
    points: list[tuple[float, float]]
    force: float
    moment: float
    tense: float
    floored: float
    phi_s: float | None


@dataclass(slots=True)
class Thrust:
    """`increments` holds the seismic ΔE_h and ΔE_v by g. `too_steep` is where the slope is above φ.

    `strata` and the surcharge `q` are kept only while recording.
    """

    E_h: Value = 0.0
    E_v: Value = 0.0
    M_h: Value = 0.0
    M_v: Value = 0.0
    crack: Value = 0.0
    K_foot: Value = 0.0
    too_steep: Value = False
    increments: dict[float, tuple[Value, Value]] = field(default_factory=dict)
    strata: list[Pressed] = field(default_factory=list)
    q: float = 0.0


class EarthPressure:
    """A wall's plane under one set of factors. Its coefficients go into `working` as it is made."""

    def __init__(self, plane: Plane, site: Site, factors: Factors, seismic: Seismic | None, working: Working) -> None:
        self.plane, self.site, self._factors = plane, site, factors
        self.quakes = quakes(seismic) if seismic else {}
        self.is_recording = working.recording
        self._shares = _SHARES[site.method]
        self._soils: dict[tuple[int, int], DesignSoil] = {}
        self.steepest_lean: Value = 0.0
        """The largest δ + η + θ, which must stay under a right angle."""
        for index, face in enumerate(plane.faces):
            for layer in dict.fromkeys(stratum.layer for stratum in face.strata):
                self._soils[index, layer] = self._soil(face, index, layer, working)

    def thrust(self, plane: Plane, q: Value) -> Thrust:
        """Under the surcharge q, on the wall's plane or on that of its stem, whose coefficients are among them."""
        total = Thrust(increments=dict.fromkeys(self.quakes, (0.0, 0.0)), q=q if self.is_recording else 0.0)
        cracked: Value = self._shares[1] == 0
        for index, face in enumerate(plane.faces):
            tan_eta = tan(face.eta)
            sigma = face.sigma + q / (1 + tan_eta * tan(self.site.beta))
            for stratum in face.strata:
                soil, length = self._soils[index, stratum.layer], stratum.top - stratum.bottom
                stresses = sigma, sigma + stratum.effective * length
                if self.site.layers[stratum.layer].envelope:
                    force, moment, tense = self._curved(index, stratum, stresses, total)
                else:
                    force, moment, tense = self._straight(index, stratum, stresses, total)
                total.E_h = total.E_h + force
                total.M_h = total.M_h + moment + force * (stratum.bottom - plane.bottom)
                if anywhere(soil.tan_lean != 0):
                    x = face.x - (stratum.bottom - face.bottom) * tan_eta
                    total.E_v = total.E_v + force * soil.tan_lean
                    total.M_v = total.M_v + (force * x - moment * tan_eta) * soil.tan_lean
                if anywhere(cracked):
                    total.crack = total.crack + cracked * tense * length
                    cracked = cracked & ((tense >= 1) | (length <= 0))
                sigma = stresses[1]
        return total

    def soil_at(self, face_index: int, layer_index: int, sigma: Value) -> DesignSoil:
        """A layer's design values on a face. Only those of a curved envelope depend on the vertical stress `sigma`."""
        layer = self.site.layers[layer_index]
        soil = self._soils[face_index, layer_index]
        if not layer.envelope:
            return soil
        phi = coefficients.secant_angle(layer.soil.phi, layer.envelope, self._factors.phi, sigma)
        return self._coefficients(layer, phi, soil.delta, self.plane.faces[face_index].eta)

    def _design_angles(self, layer: Layer) -> tuple[Value, Value]:
        """φ and δ."""
        phi = layer.soil.phi if self._factors.phi == 1 else atan(tan(layer.soil.phi) / self._factors.phi)
        on_the_wall = self.site.delta_ratio * phi
        if self.plane.real:
            return phi, on_the_wall
        if not anywhere(self.plane.short_heel):
            return phi, self.site.beta
        return phi, where(self.plane.short_heel, smaller(self.site.beta, on_the_wall), self.site.beta)

    def _coefficients(self, layer: Layer, phi: Value, delta: Value, eta: Value) -> DesignSoil:
        beta, (of_active, of_rest) = self.site.beta, self._shares
        K_active = coefficients.active(phi, delta, eta, beta) if of_active else 0.0
        K_rest = coefficients.at_rest(phi, layer.OCR, beta) if of_rest else 0.0
        K_c_c = K_least = 0.0
        if of_active and anywhere(layer.soil.c > 0):
            K_c_c = coefficients.cohesion(phi, delta, eta, beta) * (layer.soil.c / self._factors.c)
            if self.site.is_active and self.site.tension == "crack":
                K_least = smaller(self.site.K_min, K_active)
        increments = {
            g: larger(g * coefficients.active(phi, delta, eta, beta, theta) - K_active, 0.0)
            for g, theta in self.quakes.items()
        }
        return DesignSoil(K_active, K_rest, K_c_c, tan(delta + eta), increments, beta > phi + 1e-9, phi, delta, K_least)

    def _soil(self, face: Face, face_index: int, i: int, working: Working) -> DesignSoil:
        layer = self.site.layers[i]
        phi, delta = self._design_angles(layer)
        soil = self._coefficients(layer, phi, delta, face.eta)
        self.steepest_lean = larger(self.steepest_lean, delta + face.eta + max(self.quakes.values(), default=0.0))
        if not working.recording:
            return soil
        step, real, (of_active, of_rest) = working.step, self.plane.real, self._shares
        step(
            f"phi_d_{i}",
            f"Design friction angle of backfill {i}",
            f"atan(tan(phi_{i})/gamma_phi)",
            phi / DEGREE,
            "°",
            CLAUSE,
        )
        step(f"delta_{i}", "Wall friction", f"delta_ratio*phi_d_{i}", delta / DEGREE, "°", CLAUSE, real)
        is_limited = bool(self.plane.short_heel and self.site.beta)
        formula = f"min(beta, delta_ratio*phi_d_{i})"
        step(
            f"delta_{i}",
            "Friction on the plane, at a short heel or none",
            formula,
            delta / DEGREE,
            "°",
            CLAUSE,
            is_limited,
        )
        has_friction = real or is_limited
        if layer.envelope:
            return soil
        names = {
            "phi": f"phi_d_{i}",
            "delta": f"delta_{i}" if has_friction else "beta",
            "eta": "eta" if real and not face_index else "0",
        }
        tag, terms, is_plain = f"{i}_base" if face_index else str(i), [], not (real or self.site.beta)
        if of_active:
            formula = coefficients.LEVEL if is_plain else coefficients.ACTIVE if has_friction else coefficients.RANKINE
            formula = formula.format(**names)
            step(f"K_a_{tag}", "Active coefficient, horizontal", formula, soil.K_active, "", CLAUSE)
            terms.append(f"K_a_{tag}*#")
            if soil.K_c_c:
                K_c = (coefficients.COHESION if has_friction else coefficients.RANKINE_COHESION).format(**names)
                K_c = f"2*sqrt(K_a_{tag})" if is_plain else K_c
                formula = f"{K_c}*c_{i}/gamma_c"
                step(f"p_c_{tag}", "Relief by cohesion, K_c c", formula, soil.K_c_c, "kPa", CLAUSE)
                relieved = f"K_a_{tag}*# - p_c_{tag}"
                least = "0"
                if soil.K_least:
                    formula = f"min(K_min, K_a_{tag})"
                    step(f"K_m_{tag}", "Coefficient of the least pressure", formula, soil.K_least, "", LEAST)
                    least = f"K_m_{tag}*#"
                terms = [relieved if self.site.tension == "counted" else f"max({relieved}, {least})"]
        if of_rest:
            formula = coefficients.AT_REST.format(phi=names["phi"], OCR=f"{layer.OCR:.12g}")
            step(f"K_0_{tag}", "Coefficient at rest", formula, soil.K_rest, "", f"{EC7} 9.5.2")
            terms.append(f"K_0_{tag}*#")
        for k, (g, theta) in enumerate(self.quakes.items()):
            step(
                "theta", f"Seismic angle for g = {g:g}", f"atan(k_h/{g:.12g})", theta / DEGREE, "°", f"{EC8_5} Annex E"
            )
            formula = f"max({g:.12g}*{coefficients.SEISMIC.format(**names)} - K_a_{tag}, 0)"
            step(f"dK_{tag}_{k}", "Increment of the coefficient", formula, soil.increments[g], "", f"{EC8_5} Annex E")
        return soil._replace(tag=tag, formula=f"({terms[0]} + {terms[1]})/2" if len(terms) == 2 else terms[0])

    def _straight(
        self, index: int, stratum: Stratum, stresses: tuple[Value, Value], total: Thrust
    ) -> tuple[Value, Value, Value]:
        """The force, its moment about the stratum's bottom, and the share of its height that is in tension."""
        (top, bottom), length, (of_active, of_rest) = stresses, stratum.top - stratum.bottom, self._shares
        soil, is_cut = self._soils[index, stratum.layer], self.site.tension != "counted"
        p_top, p_bottom = soil.K_active * top - soil.K_c_c, soil.K_active * bottom - soil.K_c_c
        tense = tense_share(p_top, p_bottom) if anywhere(soil.K_c_c > 0) else 0.0
        floored = tense
        if anywhere(soil.K_least > 0):
            least_top = soil.K_least * top
            least_bottom = soil.K_least * bottom
            floored = tense_share(p_top - least_top, p_bottom - least_bottom)
            least = trapezoid(least_top, least_bottom, length)
            beyond = trapezoid(p_top - least_top, p_bottom - least_bottom, length, floored)
            force = least[0] + beyond[0]
            moment = least[1] + beyond[1]
        else:
            force, moment = trapezoid(p_top, p_bottom, length, tense if is_cut else 0.0)
        if of_rest:
            rest = trapezoid(soil.K_rest * top, soil.K_rest * bottom, length)
            force, moment = of_active * force + of_rest * rest[0], of_active * moment + of_rest * rest[1]
        total.K_foot = of_active * soil.K_active + of_rest * soil.K_rest if of_rest else soil.K_active
        total.too_steep = total.too_steep | (soil.too_steep & (length > 0))
        for g, increment in soil.increments.items():
            _add_increment(total, g, increment * length * (top + bottom) / 2, soil.tan_lean)
        if self.is_recording:
            ends = [(stratum.top, top, p_top), (stratum.bottom, bottom, p_bottom)]
            if 0 < floored < 1:
                sigma = top + floored * (bottom - top)
                ends.insert(1, (stratum.top - floored * length, sigma, soil.K_least * sigma))
            points = [
                (y, of_active * (max(p, soil.K_least * sigma) if is_cut else p) + of_rest * soil.K_rest * sigma)
                for y, sigma, p in ends
            ]
            total.strata.append(Pressed(index, stratum, soil, points, force, moment, tense, floored, None))
        return force, moment, tense

    def _curved(
        self, index: int, stratum: Stratum, stresses: tuple[Value, Value], total: Thrust
    ) -> tuple[Value, Value, Value]:
        length = stratum.top - stratum.bottom
        of_active, of_rest = self._shares
        sigma = stresses[0] + _DOWN * (stresses[1] - stresses[0])
        soil = self.soil_at(index, stratum.layer, sigma)
        K = of_active * soil.K_active + of_rest * soil.K_rest
        p = K * sigma
        force, moment = length * as_number(_WEIGHT @ p), length * length * as_number(_WEIGHT @ (p * (1 - _DOWN)))
        total.K_foot = as_number(K[-1])
        total.too_steep = total.too_steep | (as_number(soil.too_steep.any(axis=0)) & (length > 0))
        for g, increment in soil.increments.items():
            _add_increment(total, g, length * as_number(_WEIGHT @ (increment * sigma)), soil.tan_lean)
        if self.is_recording:
            points = list(zip((stratum.top - _DOWN[:, 0] * length).tolist(), p[:, 0].tolist(), strict=True))
            total.strata.append(Pressed(index, stratum, soil, points, force, moment, 0.0, 0.0, soil.phi[-1, 0]))
        return force, moment, 0.0


def tense_share(p_top: Value, p_bottom: Value) -> Value:
    """How much of a pressure that grows downwards is negative."""
    return clamp(-p_top / larger(p_bottom - p_top, TINY), 0.0, 1.0)


def trapezoid(p_top: Value, p_bottom: Value, length: Value, cut: Value = 0.0) -> tuple[Value, Value]:
    """The force of a linear pressure and its moment about the bottom, without the share `cut` from its top."""
    if anywhere(cut > 0):
        p_top, length = p_top + cut * (p_bottom - p_top), length * (1 - cut)
    return (p_top + p_bottom) * (length / 2), (2 * p_top + p_bottom) * (length * length / 6)


def _add_increment(total: Thrust, g: float, force: Value, tan_lean: Value) -> None:
    horizontal, vertical = total.increments[g]
    total.increments[g] = horizontal + force, vertical + force * tan_lean


def as_number(array: Value) -> Value:
    """A number where nothing varies."""
    return array.item() if array.size == 1 else array
