"""What strip and line loads and a heavy slope add to the active pressure on a plane, by trial wedges, before γ_G.

The plane is cut into cells. In each, the growth of the largest wedge thrust P takes the place of K_h σ, with the
cell's own φ and δ at both of its ends. Cohesion and the least pressure then act as they do without the loads.

Arrays have a row for each cell or cell boundary, and a column for each width or sample that is solved together.
"""

from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import DEGREE, TINY, Condition, Value, cos, larger, smaller, tan
from stanchion.results import Array
from stanchion.working import Working
from stanchion_walls.method import fill_loads, geometry
from stanchion_walls.method.fill_loads import VariableLoads
from stanchion_walls.method.geometry import ZERO, Outline, Position, Stratum
from stanchion_walls.method.given import Quake, unstated
from stanchion_walls.method.pressure.coefficients import Coefficients, is_too_steep
from stanchion_walls.method.pressure.diagram import Diagram, number_or_array
from stanchion_walls.method.pressure.plane import Face
from stanchion_walls.method.solvers import wedges
from stanchion_walls.method.solvers.wedges import Foot, Stretches, Wedge
from stanchion_walls.request.inputs import Site

METHOD = "Trial wedges"

_TOP_SHARE = 0.5
"""The top stratum has at least this share of the cells, since the slope above the crest belongs to it."""


class WedgeThrust(NamedTuple):
    """What the wedges add, in kN/m and kNm/m. `M_dst` is about the plane's bottom, and `M_stb` is about the toe.

    `crack` is the depth of the crack that the loads leave open. `above` is the part of H that acts above each of the
    `levels`. These two are empty unless the working is recorded.
    """

    too_steep: Condition
    levels: Array
    above: Array
    H: Value
    V: Value
    M_dst: Value
    M_stb: Value
    crack: Value


class _Soil(NamedTuple):
    """The design values of a layer on a face, with its angles in radians."""

    symbols: Coefficients
    phi: Value
    delta: Value
    K_a: Value
    p_c: Value
    K_m: Value


class _Cells(NamedTuple):
    """The cells of one stratum. `plain` is ∫K_h σ dy over each cell, and `loaded` is the growth of P over it."""

    face: Face
    stratum: Stratum
    levels: Array
    soil: _Soil
    plain: Array
    loaded: Array
    loaded_phi: Value
    ground: Stretches
    foot: Foot


class TrialWedges:
    """The wedges behind a plane. `plain` is its diagram without strip and line loads."""

    def __init__(self, wall: Outline[Value], plain: Diagram, variable: VariableLoads) -> None:
        self._wall = wall
        self._plain = plain
        self._plane = plane = plain.plane
        self._site = plain.pressure.site
        self._surcharge = unstated(variable.surcharge(self._site), plain.working)
        self._strata = [cells for face in plane.faces for cells in self._cells_of(face, variable)]

    def added_thrust(self) -> WedgeThrust:
        """The thrust that the wedges add to that of the plain diagram."""
        H = V = M_dst = M_stb = crack = np.zeros(1)
        too_steep: Condition = False
        excess = np.zeros(1)
        forces = []
        for cells in self._strata:
            soil = cells.soil
            tops = cells.levels[:-1]
            heights = tops - cells.levels[1:]
            # The loads never lower the thrust above a level. With φ fixed they could, in a weak layer under a strong.
            excesses = excess + np.cumsum(cells.loaded - cells.plain, axis=0)
            kept = np.maximum(excesses, 0.0)
            gains = kept - np.concatenate([np.maximum(excess, 0.0) + np.zeros_like(kept[:1]), kept[:-1]])
            excess = excesses[-1]
            if soil.symbols.p_c:
                loaded = cells.plain + gains
                gains = self._with_cohesion(loaded, cells, heights) - self._with_cohesion(cells.plain, cells, heights)
                growth = soil.K_a * cells.stratum.effective * heights * heights
                tense_share = np.clip((growth / 2 - loaded + soil.p_c * heights) / np.maximum(growth, TINY), 0.0, 1.0)
                in_plain_crack = np.clip(self._plain.crack - (self._plane.top.value - tops), 0.0, heights)
                crack = crack + np.minimum(tense_share * heights, in_plain_crack).sum(axis=0)
            force = gains.sum(axis=0)
            moment = (gains * (tops - heights / 2)).sum(axis=0)
            H = H + force
            M_dst = M_dst + moment - force * self._plane.bottom.value
            if "V" in self._plane.components:
                tan_lean = tan(soil.delta + cells.foot.eta)
                moment_about_toe = force * cells.face.x - (moment - force * cells.face.bottom) * tan(cells.foot.eta)
                V = V + force * tan_lean
                M_stb = M_stb + moment_about_toe * tan_lean
            if self._site.is_sloping:
                is_steep = is_too_steep(self._site, cells.loaded_phi / DEGREE) & (heights > 0)
                too_steep = too_steep | np.any(is_steep, axis=0)
            forces.append(gains)
        levels = above = np.empty(0)
        if self._plain.working.recording:
            levels = np.concatenate([[self._plane.top.value], *(cells.levels[1:, 0] for cells in self._strata)])
            above = np.concatenate([[0.0], np.cumsum(np.concatenate(forces))])
            too_steep = bool(too_steep)
        return WedgeThrust(too_steep, levels, above, *map(number_or_array, (H, V, M_dst, M_stb, crack)))

    def seismic_increment(self, quake: Quake) -> tuple[Value, Value]:
        """ΔE_h and ΔE_v in kN/m, of wedges that carry only the surcharge.

        A shaken wedge is a static one with φ − θ and δ + θ.
        """
        ground = wedges.stretches([], self._surcharge, self._site.tan_beta)
        theta = quake.theta * DEGREE
        H = V = np.zeros(1)
        for cells in self._strata:
            soil = cells.soil
            lean = soil.delta + cells.foot.eta
            scale = quake.g * cos(lean) / (cos(theta) * larger(cos(lean + theta), TINY))
            shaken = _growth_by_cell(ground, cells.foot, soil.phi - theta, soil.delta + theta)
            static = _growth_by_cell(ground, cells.foot, soil.phi, soil.delta)
            force = np.maximum(scale * shaken - static, 0.0).sum(axis=0)
            H = H + force
            V = V + force * tan(lean)
        return number_or_array(H), number_or_array(V)

    def worst_at_foot(self) -> tuple[Coefficients, float, Wedge]:
        """At the foot of one wall: the symbols of the soil, its φ in degrees, and the wedge with the largest thrust."""
        last = self._strata[-1]
        phi = float(np.ravel(last.loaded_phi)[-1])
        foot = last.foot._replace(depth=last.foot.depth[-1:], surplus=last.foot.surplus[-1:])
        return last.soil.symbols, phi / DEGREE, wedges.worst_wedge(last.ground, foot, phi, float(last.soil.delta))

    def _cells_of(self, face: Face, variable: VariableLoads) -> list[_Cells]:
        """Each straight piece of a plane has the wedges of its own line, drawn up to the ground."""
        site = self._site
        working = self._plain.working
        gamma = site.layers[0].soil.gamma
        eta = working["eta"] * DEGREE if face.is_inclined else 0.0
        top = self._plane.top.value
        loads_from = self._plane.loads_from
        above = []
        if face.is_end_of_base:
            top = geometry.ground(self._wall, site, face.x)
            loads_from = Position("b_fill", working["b_fill"])
            above = geometry.backfill(site, Position("y_g", top), Position("t", self._wall.t))
        placed = fill_loads.loads_behind(site, loads_from, variable, working, spreads=not face.is_end_of_base)
        ground = wedges.stretches(placed, self._surcharge, site.tan_beta)
        extra_stress, surplus = _surplus(above, gamma)
        found = []
        for band in face.bands:
            stratum = band.stratum
            depths = self._boundaries(stratum) * stratum.thickness
            extra_weight = stratum.effective - gamma
            surpluses = surplus + depths * (extra_stress + extra_weight * depths / 2)
            foot = Foot(top - stratum.top.value + depths, surpluses, gamma, eta)
            heights = depths[1:] - depths[:-1]
            sigma_top = unstated(self._plain.stress(face, band.above), working)
            sigma = sigma_top + stratum.effective * (depths[:-1] + heights / 2)
            soil = self._soil_at(face, stratum, sigma)
            phi = soil.phi
            if site.layers[stratum.layer].envelope:
                # The loads lower the secant angle, as the surcharge would that gives their thrust on the whole face.
                lowest = _foot_under(above + [band.stratum for band in face.bands], top, gamma, eta)
                sigma_foot = unstated(self._plain.stress(face, face.bands[-1].below), working)
                at_foot = self._soil_at(face, stratum, sigma_foot + np.zeros_like(lowest.depth))
                unloaded = wedges.stretches([], self._surcharge, ground.rise)
                gain = wedges.largest_thrust(ground, lowest, at_foot.phi, at_foot.delta)
                gain = gain - wedges.largest_thrust(unloaded, lowest, at_foot.phi, at_foot.delta)
                phi = self._soil_at(face, stratum, sigma + gain / np.maximum(at_foot.K_a * lowest.depth, TINY)).phi
                loaded = _growth_by_cell(ground, foot, phi, soil.delta)
            else:
                loaded = np.diff(wedges.largest_thrust(ground, foot, phi, soil.delta), axis=0)
            plain = soil.K_a * sigma * heights
            found.append(_Cells(face, stratum, stratum.top.value - depths, soil, plain, loaded, phi, ground, foot))
            extra_stress = extra_stress + extra_weight * stratum.thickness
            surplus = surpluses[-1]
        return found

    def _soil_at(self, face: Face, stratum: Stratum, sigma: Value) -> _Soil:
        symbols, values = self._plain.pressure.at_stress(face, stratum.layer, sigma)
        p_c = values[symbols.p_c] if symbols.p_c else 0.0
        K_m = values[symbols.K_m] if symbols.K_m else 0.0
        phi, delta = (values[angle] * DEGREE for angle in (symbols.phi, symbols.delta))
        return _Soil(symbols, phi, delta, values[symbols.K_a], p_c, K_m)

    def _boundaries(self, stratum: Stratum) -> Array:
        """The boundaries of a stratum's cells, as shares of its height. They do not depend on the width of the base."""
        H = self._wall.H
        share = float(np.max(smaller(stratum.top.value, H) - stratum.bottom.value) / (H - self._plane.bottom.value))
        is_top = stratum is self._plane.faces[0].bands[0].stratum
        return _spaced(ceil(self._site.cells * max(share, _TOP_SHARE if is_top else TINY)), is_top)

    def _with_cohesion(self, force: Array, cells: _Cells, heights: Array) -> Array:
        """The force on each cell of a cohesive layer, from the `force` that it would have without cohesion.

        The least pressure is a share of that force or of the plain one, so that a wide strip acts as a surcharge does.
        """
        soil = cells.soil
        net = force - soil.p_c * heights
        if self._site.tension == "counted":
            return net
        least = np.minimum(soil.K_m / larger(soil.K_a, TINY) * np.maximum(force, cells.plain), force)
        return np.asarray(np.maximum(net, least))


def below_base(
    wall: Outline[Value], site: Site, under: list[Stratum], variable: VariableLoads, working: Working[Value]
) -> Value:
    """What the wedges add to ∫K_h σ′ dy on the vertical through the base's end, over the strata `under` the base.

    Those strata have the working's phi_d and K_a_f. The result is in kN/m, and is not negative.
    """
    phi = working["phi_d"] * DEGREE
    delta = site.beta * DEGREE
    top = geometry.ground(wall, site, wall.B)
    gamma = site.layers[0].soil.gamma
    fill = geometry.backfill(site, Position("y_g", top), ZERO)
    surcharge = unstated(variable.surcharge(site), working)
    placed = fill_loads.loads_behind(site, Position("b_fill", working["b_fill"]), variable, working)
    ground = wedges.stretches(placed, surcharge, site.tan_beta)
    unloaded = wedges.stretches([], surcharge, ground.rise)

    def added_above(foot: Foot) -> Array:
        """What the loads add down to a point, and what the slope adds, in two rows."""
        without_loads = wedges.largest_thrust(unloaded, foot, phi, delta)
        by_loads = wedges.largest_thrust(ground, foot, phi, delta) - without_loads
        plain = working["K_a_f"] * (foot.surplus + foot.depth * (surcharge + gamma * foot.depth / 2))
        return np.concatenate(np.broadcast_arrays(by_loads, without_loads - plain))

    at_base = added_above(_foot_under(fill, top, gamma, 0.0))
    at_key = added_above(_foot_under(fill + under, top, gamma, 0.0))
    return number_or_array(np.maximum(at_key - at_base, 0.0).sum(axis=0))


def _foot_under(strata: list[Stratum], top: Value, gamma: Value, eta: Value) -> Foot:
    """The one point at the bottom of these strata, which reach up to the ground at the level `top`."""
    _, surplus = _surplus(strata, gamma)
    return Foot(np.reshape(top - strata[-1].bottom.value, (1, -1)), np.asarray(surplus), gamma, eta)


def _surplus(strata: list[Stratum], gamma: Value) -> tuple[Value, Value]:
    """σ′ − γz at the bottom of the strata, and its integral over them."""
    stress: Value = 0.0
    integral: Value = 0.0
    for stratum in strata:
        growth = (stratum.effective - gamma) * stratum.thickness
        integral = integral + stratum.thickness * (stress + growth / 2)
        stress = stress + growth
    return stress, integral


@lru_cache(256)
def _spaced(count: int, is_top: bool) -> Array:
    """The cells are finer towards the ground, where a load at the wall presses over a very short height."""
    return np.linspace(0.0, 1.0, count + 1)[:, None] ** (1.5 if is_top else 1.0)


def _growth_by_cell(ground: Stretches, foot: Foot, phi: Value, delta: Value) -> Array:
    """The growth of P over each cell, where each cell has its own φ."""
    tops = foot._replace(depth=foot.depth[:-1], surplus=foot.surplus[:-1])
    bottoms = foot._replace(depth=foot.depth[1:], surplus=foot.surplus[1:])
    return wedges.largest_thrust(ground, bottoms, phi, delta) - wedges.largest_thrust(ground, tops, phi, delta)
