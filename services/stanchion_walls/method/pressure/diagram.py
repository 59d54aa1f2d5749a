"""The diagram of horizontal earth pressure on a plane under a uniform surcharge, before the factor γ_G (9.5).

Within a stratum the pressure is linear, apart from one break where tension or the least pressure ends. So the thrust
is a sum of trapezoids. Under a curved envelope it is integrated by Gauss points.
"""

from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import Condition, Value, anywhere, everywhere
from stanchion.engineering.standards import EC7
from stanchion.results import Array
from stanchion.working import INTEGRATED, SOLVED, Piecewise, Working
from stanchion_walls.method.actions import Action, action
from stanchion_walls.method.geometry import added, height_between, sum_of
from stanchion_walls.method.given import unstated
from stanchion_walls.method.pressure.coefficients import Coefficients, EarthPressure, is_too_steep
from stanchion_walls.method.pressure.plane import CLAUSE, Band, Face, Plane, at_level

CRACK = f"{EC7} 9.6(5)"

# The two ends have no weight. They serve the drawn diagram, and K_h and φ at the foot.
_NODES, _WEIGHTS = np.polynomial.legendre.leggauss(16)
_GAUSS_DEPTHS = np.r_[0, (_NODES + 1) / 2, 1][:, None]
_GAUSS_WEIGHTS = np.r_[0, _WEIGHTS / 2, 0]


class Force(NamedTuple):
    """The formulas of a part of a horizontal thrust, and of the angle δ + η by which that part is inclined."""

    H: str
    lean: str


class Diagram:
    """Computes the ordinates p_n in kPa, and the force E_n and moment M_n of each trapezoid between them.

    Moments are about the bottom of the plane. `points` holds each (y, p) from the top down. `crack` is the depth of the
    tension crack in m, `K_foot` is K_h at the foot, and `increments` has the strata's seismic ΔE_h by direction.
    """

    def __init__(self, plane: Plane, pressure: EarthPressure, surcharge: str, working: Working[Value]) -> None:
        self.points: list[tuple[Value, Value]] = []
        self.crack: Value = 0.0
        self.K_foot: Value = 0.0
        self.too_steep: Condition = False
        self.increments: dict[int, list[Force]] = {quake.number: [] for quake in pressure.quakes}
        self.plane = plane
        self.pressure = pressure
        self._site = pressure.site
        self.working = working
        self._surcharge = surcharge if anywhere(working[surcharge] > 0) else ""
        self._forces: list[Force] = []
        self._ordinates = 0
        self._last_ordinate = ""
        self._bands = [(face, band) for face in plane.faces for band in face.bands]
        for face, band in self._bands:
            if self._site.layers[band.stratum.layer].envelope:
                self._add_curved(face, band)
            else:
                self._add_straight(face, band)
        if self._site.is_active:
            self._find_crack()

    def thrust(self, name: str) -> Action:
        """Computes the sum of the trapezoids as an action. Its vertical part acts on the plane."""
        numbers = range(1, len(self._forces) + 1)
        formulas = {"H": sum_of("E_#", *numbers), "M_dst": sum_of("M_#", *numbers)}
        if "V" in self.plane.components:
            formulas["V"] = vertical_part(self._forces)
        if "M_stb" in self.plane.components:
            formulas["M_stb"] = f"V_{name}*B"
            for n, force in enumerate(self._forces, start=1):
                if force.lean.endswith("+ eta"):  # Above y = t, the real back lies in front of x = B.
                    formulas["M_stb"] += f" - (M_{n} - E_{n}*t)*tan({force.lean})*tan(eta)"
        title = "Earth thrust about the stem's foot" if self.plane.tag else "Earth thrust"
        return action(name, title, CLAUSE, self.working, **formulas)

    def stress(self, face: Face, overburden: str) -> str:
        """The formula of the effective vertical stress with the surcharge. It can stand as a factor of a product."""
        q = self._surcharge
        if q and face.is_inclined and self._site.is_sloping:
            q += "/(1 + tan(eta)*tan(beta))"
        return f"({q} + {overburden})" if q and overburden else q or overburden or "0"

    def _law(self, soil: Coefficients, sigma: str, *, at_break: bool = False) -> str:
        """The formula of the pressure at a vertical stress. At the break, the active pressure is at its limit."""
        if not soil.p_c:
            return f"{soil.K_h}*{sigma}"
        least = f"{soil.K_m}*{sigma}" if soil.K_m else "0"
        relieved = f"{soil.K_a}*{sigma} - {soil.p_c}"
        active = least if at_break else relieved if self._site.tension == "counted" else f"max({relieved}, {least})"
        return f"({active} + {soil.K_0}*{sigma})/2" if soil.K_0 else active

    def _ordinate(self, y: Value, formula: str, band: Band) -> str:
        """Computes the pressure at a level and returns its symbol. One that goes on from above is not stated again."""
        if formula != self._last_ordinate:
            self._ordinates += 1
            self._last_ordinate = formula
            layer = f", backfill {band.stratum.layer}" if len(self._site.layers) > 1 else ""
            self.working.compute(f"p_{self._ordinates}", f"Pressure at {at_level(y)}{layer}", formula, "kPa", CLAUSE)
        symbol = f"p_{self._ordinates}"
        self.points.append((y, self.working[symbol]))
        return symbol

    def _trapezoid(self, top: str, bottom: str, height: str, lever: str, soil: Coefficients) -> None:
        """Computes the force between two ordinates, and its moment. Its bottom lies `lever` above the plane's."""
        working = self.working
        if not (anywhere(working[top] != 0) or anywhere(working[bottom] != 0)):
            return
        n = self._next_force(soil)
        working.compute(f"E_{n}", f"Thrust between {top} and {bottom}", _area(top, bottom, height), "kN/m", CLAUSE)
        moment = f"(2*{top} + {bottom})*{height}^2/6"
        working.compute(f"M_{n}", "Its moment", f"{moment} + E_{n}*{lever}" if lever else moment, "kNm/m", CLAUSE)

    def _next_force(self, soil: Coefficients) -> int:
        n = len(self._forces) + 1
        self._forces.append(Force(f"E_{n}", soil.lean))
        return n

    def _add_straight(self, face: Face, band: Band) -> None:
        working = self.working
        stratum = band.stratum
        soil = self.pressure.of_layer(face, stratum.layer)
        sigma_top = self.stress(face, band.above)
        sigma_bottom = self.stress(face, band.below)
        is_lowest = stratum.bottom.formula == self.plane.bottom.formula
        lever = "" if is_lowest else height_between(stratum.bottom, self.plane.bottom)
        height = band.height
        upper = self._ordinate(stratum.top.value, self._law(soil, sigma_top), band)
        if soil.p_c and (not soil.K_m or anywhere(working[soil.K_a] > working[soil.K_m])):
            K = f"({soil.K_a} - {soil.K_m})" if soil.K_m else soil.K_a
            title = f"Depth in the stratum at which {'the least pressure' if soil.K_m else 'tension'} ends"
            z = working.compute("z", title, self._depth_of_relief(K, soil, face, band), "m", CLAUSE)
            has_break = (z > 0) & (z < working[height])
            if anywhere(has_break):
                sigma = f"({sigma_top} + {stratum.effective_formula}*z)"
                law = self._law(soil, sigma, at_break=everywhere(has_break))
                middle = self._ordinate(stratum.top.value - z, law, band)
                self._trapezoid(upper, middle, "z", f"({lever} + {height} - z)" if lever else f"({height} - z)", soil)
                upper = middle
                height = f"({height} - z)"
        lower = self._ordinate(stratum.bottom.value, self._law(soil, sigma_bottom), band)
        self._trapezoid(upper, lower, height, lever, soil)

        self.K_foot = working[soil.K_h]
        if self._site.is_sloping:
            self.too_steep = self.too_steep | (is_too_steep(self._site, working[soil.phi]) & (stratum.thickness > 0))
        for k, forces in self.increments.items():
            forces.append(Force(f"dK_{soil.tag}_{k}*{_area(sigma_top, sigma_bottom, band.height)}", soil.lean))

    def _depth_of_relief(self, K: str, soil: Coefficients, face: Face, band: Band) -> Piecewise:
        """The formula of the depth in a stratum down to which the relief by cohesion exceeds K times the stress."""
        depth = f"({soil.p_c}/{K} - {self.stress(face, band.above)})/{band.stratum.effective_formula}"
        return Piecewise(self.working[soil.p_c] > 0, f"min(max({depth}, 0), {band.height})", "0")

    def _find_crack(self) -> None:
        """The crack reaches down from the top as far as the active pressure stays negative."""
        working = self.working
        depths: list[str] = []
        is_open: Condition = True
        for face, band in self._bands:
            soil = self.pressure.of_layer(face, band.stratum.layer)
            depth: Value = 0.0
            if soil.p_c:
                depths.append(f"z_t_{len(depths) + 1}")
                formula = Piecewise(is_open, self._depth_of_relief(soil.K_a, soil, face, band), "0")
                depth = working.compute(depths[-1], f"{band.stratum.name}: depth in tension", formula, "m", CRACK)
            is_open = is_open & (depth >= working[band.height])
            if not anywhere(is_open):
                break
        if depths:
            self.crack = working.compute("z_c", "Depth of the tension crack", added(depths), "m", CRACK)

    def _add_curved(self, face: Face, band: Band) -> None:
        working = self.working
        stratum = band.stratum
        height = stratum.thickness
        sigma_top = unstated(self.stress(face, band.above), working)
        sigma = sigma_top + _GAUSS_DEPTHS * (stratum.effective * height)
        soil, values = self.pressure.at_stress(face, stratum.layer, sigma)
        phi = np.asarray(values[soil.phi])
        K_h = np.asarray(values[soil.K_h])
        p = K_h * sigma
        force = height * number_or_array(_GAUSS_WEIGHTS @ p)
        moment = height * height * number_or_array(_GAUSS_WEIGHTS @ (p * (1 - _GAUSS_DEPTHS)))
        moment = moment + force * (stratum.bottom.value - self.plane.bottom.value)

        n = self._next_force(soil)
        title = f"Secant friction angle at {at_level(stratum.bottom.value)}"
        working.step("phi_s", title, SOLVED, number_or_array(phi[-1]), "°", "Maksimović")
        title = f"Thrust of backfill {stratum.layer}, with its curved envelope"
        working.step(f"E_{n}", title, INTEGRATED, force, "kN/m", CLAUSE)
        working.step(f"M_{n}", "Its moment", INTEGRATED, moment, "kNm/m", CLAUSE)
        for k, forces in self.increments.items():
            increment = height * number_or_array(_GAUSS_WEIGHTS @ (values[f"dK_{soil.tag}_{k}"] * sigma))
            working.step(f"H_dE{k}_{n}", f"Its seismic increment for g_{k}", INTEGRATED, increment, "kN/m", CLAUSE)
            forces.append(Force(f"H_dE{k}_{n}", soil.lean))

        if working.recording:
            levels = stratum.top.value - _GAUSS_DEPTHS * height
            self.points += zip(levels.ravel().tolist(), p.ravel().tolist(), strict=True)
        self.K_foot = number_or_array(K_h[-1])
        self.too_steep = self.too_steep | (is_too_steep(self._site, number_or_array(phi.min(axis=0))) & (height > 0))


def vertical_part(forces: list[Force]) -> str:
    """The formula of the vertical thrust that goes with these horizontal forces, in kN/m and positive downwards."""
    by_lean: dict[str, list[str]] = {}
    for H, lean in forces:
        by_lean.setdefault(lean, []).append(H)
    return added([f"({added(terms)})*tan({lean})" for lean, terms in by_lean.items()])


def number_or_array(values: Array) -> Value:
    """A solver's result as a float, if it is the same for all cases."""
    return values.item() if values.size == 1 else values


def _area(top: str, bottom: str, height: str) -> str:
    return f"({top} + {bottom})*{height}/2"
