"""What strip and line loads and a heavy slope add to the active pressure on a plane, by trial wedges, before γ_G.

The plane is cut into cells. In each, the growth of the largest wedge thrust P takes the place of K_h σ, with the
cell's own φ and δ at both of its ends. Cohesion and the least pressure then act as they do without the loads.

Arrays have a row for each cell or cell boundary, and a column for each width or sample that is solved together.
"""

from functools import lru_cache
from math import ceil
from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import TINY, Value, anywhere, cos, larger, smaller, tan
from stanchion.results import Array
from stanchion_walls.method import geometry
from stanchion_walls.method.geometry import Face, Outline, Plane, Stratum
from stanchion_walls.method.pressure import coefficients, fill_loads
from stanchion_walls.method.pressure.diagram import DesignSoil, EarthPressure, Thrust, as_number, tense_share
from stanchion_walls.method.solvers import wedges
from stanchion_walls.method.solvers.wedges import Foot, Stretches, Wedge
from stanchion_walls.request.inputs import Site

METHOD = "Trial wedges"

_TOP_SHARE = 0.5
"""The top stratum has at least this share of the cells, since the slope above the crest belongs to it."""


class Added(NamedTuple):
    """The loads' part of a thrust. `M_h` is about the plane's bottom, and `M_v` is about the toe.

    `crack` is the depth of the crack that the loads leave open. The other fields are kept only while recording:
    `above` is the part of E_h that acts above each of the `levels`, and `wedge` is the worst one at the plane's foot.
    """

    E_h: Value
    E_v: Value
    M_h: Value
    M_v: Value
    crack: Value
    too_steep: Value
    levels: Array | None = None
    above: Array | None = None
    wedge: Wedge | None = None
    phi_foot: float = 0.0


class _Cells(NamedTuple):
    """Those of one stratum. `plain` is ∫K_h σ dy over each cell, and `loaded` is the growth of P over it."""

    face: Face
    stratum: Stratum
    levels: Array
    soil: DesignSoil
    plain: Array
    loaded: Array
    loaded_soil: DesignSoil
    ground: Stretches
    foot: Foot


def added(wall: Outline, plane: Plane, pressure: EarthPressure, plain: Thrust, variable: float) -> Added:
    """`plain` is the thrust without the loads, and `variable` multiplies their variable parts."""
    strata = [cells for index in range(len(plane.faces)) for cells in _of_face(wall, plane, index, pressure, variable)]
    E_h = E_v = M_h = M_v = crack = 0.0
    too_steep: Value = False
    lead: Value = 0.0
    forces = []
    for cells in strata:
        tops = cells.levels[:-1]
        heights = tops - cells.levels[1:]
        middles = tops - heights / 2
        # The loads never lower the thrust above a level. With φ held fixed they could, in a weak layer under a strong.
        leads = lead + np.cumsum(cells.loaded - cells.plain, axis=0)
        kept = np.maximum(leads, 0.0)
        gains = kept - np.concatenate([np.maximum(lead, 0.0) + 0 * kept[:1], kept[:-1]])
        lead = leads[-1]
        soil = cells.soil
        if anywhere(soil.K_c_c > 0):
            loaded = cells.plain + gains
            with_loads = _with_cohesion(loaded, cells.plain, heights, soil, pressure.site)
            gains = with_loads - _with_cohesion(cells.plain, cells.plain, heights, soil, pressure.site)
            net = loaded - soil.K_c_c * heights
            growth = soil.K_active * cells.stratum.effective * heights * heights / 2
            in_tension = tense_share(net - growth, net + growth) * heights
            in_plain_crack = np.clip(plain.crack - (plane.top - tops), 0.0, heights)
            crack = crack + np.minimum(in_tension, in_plain_crack).sum(axis=0)
        force = gains.sum(axis=0)
        moment = (gains * middles).sum(axis=0)
        E_h = E_h + force
        M_h = M_h + moment - force * plane.bottom
        E_v = E_v + force * soil.tan_lean
        M_v = M_v + (force * cells.face.x - (moment - force * cells.face.bottom) * tan(cells.face.eta)) * soil.tan_lean
        too_steep = too_steep | (cells.loaded_soil.too_steep & (heights > 0)).any(axis=0)
        forces.append(gains)
    found = Added(*(as_number(np.asarray(total)) for total in (E_h, E_v, M_h, M_v, crack, too_steep)))
    return _with_record(found, plane, strata, forces) if pressure.is_recording else found


def increments(
    wall: Outline, plane: Plane, pressure: EarthPressure, plain: Thrust, variable: float
) -> dict[float, tuple[Value, Value]]:
    """The seismic ΔE_h and ΔE_v by g, in kN/m: those of the `plain` thrust, or of the wedges where that is more.

    The wedges carry the surcharge but no other load. A shaken wedge is a static one with φ − θ and δ + θ.
    """
    site = pressure.site
    bare = wedges.stretches([], site.q_G + variable * site.q_Q, tan(site.beta))
    strata = [cells for index in range(len(plane.faces)) for cells in _of_face(wall, plane, index, pressure, variable)]
    found = {}
    for g, theta in pressure.quakes.items():
        H = V = 0.0
        for cells in strata:
            soil = cells.soil
            lean = soil.delta + cells.face.eta
            tilted = soil._replace(phi=soil.phi - theta, delta=soil.delta + theta)
            scale = g * cos(lean) / (cos(theta) * larger(cos(lean + theta), TINY))
            gains = scale * _growth_by_cell(bare, cells.foot, tilted) - _growth_by_cell(bare, cells.foot, soil)
            force = np.maximum(gains, 0.0).sum(axis=0)
            H = H + force
            V = V + force * soil.tan_lean
        plain_H, plain_V = plain.increments[g]
        further = np.maximum(H - plain_H, 0.0)
        found[g] = as_number(plain_H + further), as_number(plain_V + further * V / np.maximum(H, TINY))
    return found


def below_base(wall: Outline, site: Site, under: list[Stratum], phi: Value, variable: float) -> Value:
    """What the wedges add to ∫K_h σ′ dy on the vertical through the base's end, over the strata `under` it.

    Those have the friction angle `phi`. The result is in kN/m, and is not negative.
    """
    top = geometry.ground(wall, site, wall.B)
    gamma = site.layers[0].soil.gamma
    fill = geometry.backfill(site, top, 0.0)
    placed = fill_loads.behind(wall, site, wall.B - wall.x_crest, variable)
    surcharge = site.q_G + variable * site.q_Q
    ground = wedges.stretches(placed, surcharge, tan(site.beta))
    feet = [_foot_under(strata, top, gamma, 0.0) for strata in (fill, fill + under)]
    upper, lower = (_gain(ground, surcharge, foot, phi, site.beta) for foot in feet)
    of_loads = np.maximum(lower - upper, 0.0)
    bare = wedges.stretches([], surcharge, ground.rise)
    K_h = coefficients.active(phi, site.beta, 0.0, site.beta)
    upper, lower = (
        wedges.largest_thrust(bare, foot, phi, site.beta)
        - K_h * (foot.surplus + foot.depth * (surcharge + gamma * foot.depth / 2))
        for foot in feet
    )
    of_slope = np.maximum(lower - upper, 0.0)
    return as_number((of_loads + of_slope)[0])


def _of_face(wall: Outline, plane: Plane, index: int, pressure: EarthPressure, variable: float) -> list[_Cells]:
    """Each straight piece of a plane has the wedges of its own line, drawn up to the ground."""
    site = pressure.site
    face = plane.faces[index]
    gamma = site.layers[0].soil.gamma
    if index:
        top = geometry.ground(wall, site, face.x)
        placed = fill_loads.behind(wall, site, face.x - wall.x_crest, variable, spills=False)
        above = geometry.backfill(site, top, wall.t)
    else:
        top = plane.top
        placed = fill_loads.behind(wall, site, plane.x_loads - wall.x_crest, variable)
        above = []
    surcharge = site.q_G + variable * site.q_Q
    ground = wedges.stretches(placed, surcharge, tan(site.beta))
    sigma_top = face.sigma + surcharge / (1 + tan(face.eta) * tan(site.beta))
    sigma_foot = sigma_top + geometry.overburden(face.strata)
    extra_stress, surplus = _surplus(above, gamma)
    found = []
    for stratum in face.strata:
        length = stratum.top - stratum.bottom
        down = _boundaries(wall, plane, stratum, site.cells) * length
        extra_weight = stratum.effective - gamma
        surpluses = surplus + down * (extra_stress + extra_weight * down / 2)
        foot = Foot(top - stratum.top + down, surpluses, gamma, face.eta)
        heights = down[1:] - down[:-1]
        sigma = sigma_top + stratum.effective * (down[:-1] + heights / 2)
        soil = loaded_soil = pressure.soil_at(index, stratum.layer, sigma)
        if site.layers[stratum.layer].envelope:
            # The loads lower the secant angle, as the surcharge would that gives their thrust on the whole face.
            lowest = _foot_under(above + face.strata, top, gamma, face.eta)
            at_foot = pressure.soil_at(index, stratum.layer, sigma_foot + 0 * lowest.depth)
            gain = _gain(ground, surcharge, lowest, at_foot.phi, at_foot.delta)
            raised = sigma + gain / np.maximum(at_foot.K_active * lowest.depth, TINY)
            loaded_soil = pressure.soil_at(index, stratum.layer, raised)
            loaded = _growth_by_cell(ground, foot, loaded_soil)
        else:
            loaded = np.diff(wedges.largest_thrust(ground, foot, soil.phi, soil.delta), axis=0)
        plain = soil.K_active * sigma * heights
        found.append(_Cells(face, stratum, stratum.top - down, soil, plain, loaded, loaded_soil, ground, foot))
        sigma_top = sigma_top + stratum.effective * length
        extra_stress = extra_stress + extra_weight * length
        surplus = surpluses[-1]
    return found


def _foot_under(strata: list[Stratum], top: Value, gamma: Value, eta: Value) -> Foot:
    """The one point at the bottom of these strata, which reach up to the ground at the level `top`."""
    return Foot(np.reshape(top - strata[-1].bottom, (1, -1)), _surplus(strata, gamma)[1], gamma, eta)


def _gain(ground: Stretches, surcharge: Value, foot: Foot, phi: Value, delta: Value) -> Array:
    """What the strip and line loads add to P."""
    bare = wedges.stretches([], surcharge, ground.rise)
    return wedges.largest_thrust(ground, foot, phi, delta) - wedges.largest_thrust(bare, foot, phi, delta)


def _surplus(strata: list[Stratum], gamma: Value) -> tuple[Value, Value]:
    """σ′ − γz at the bottom of the strata, and its integral over them."""
    stress = integral = 0.0
    for stratum in strata:
        length = stratum.top - stratum.bottom
        integral = integral + length * (stress + (stratum.effective - gamma) * length / 2)
        stress = stress + (stratum.effective - gamma) * length
    return stress, integral


def _boundaries(wall: Outline, plane: Plane, stratum: Stratum, cells: int) -> Array:
    """Those of a stratum's cells, as shares of its height. They do not depend on the width of the base."""
    share = float(np.max(smaller(stratum.top, wall.H) - stratum.bottom)) / (wall.H - plane.bottom)
    is_top = stratum is plane.faces[0].strata[0]
    return _spaced(ceil(cells * max(share, _TOP_SHARE if is_top else TINY)), is_top)


@lru_cache(256)
def _spaced(count: int, is_top: bool) -> Array:
    """The cells are finer towards the ground, where a load at the wall presses over a very short height."""
    return np.linspace(0.0, 1.0, count + 1)[:, None] ** (1.5 if is_top else 1.0)


def _growth_by_cell(ground: Stretches, foot: Foot, soil: DesignSoil) -> Array:
    """The growth of P over each cell, where each has its own φ."""
    ends = [
        foot._replace(depth=foot.depth[rows], surplus=foot.surplus[rows]) for rows in (slice(None, -1), slice(1, None))
    ]
    upper, lower = (wedges.largest_thrust(ground, end, soil.phi, soil.delta) for end in ends)
    return lower - upper


def _with_cohesion(force: Array, plain: Array, heights: Array, soil: DesignSoil, site: Site) -> Array:
    """The force on each cell of a cohesive layer, from the `force` that it would have without cohesion.

    The least pressure is a share of that force or of the `plain` one, so that a wide strip acts as a surcharge does.
    """
    net = force - soil.K_c_c * heights
    if site.tension == "counted":
        return np.asarray(net)
    least = np.minimum(soil.K_least / larger(soil.K_active, TINY) * np.maximum(force, plain), force)
    return np.asarray(np.maximum(net, least))


def _with_record(found: Added, plane: Plane, strata: list[_Cells], forces: list[Array]) -> Added:
    last = strata[-1]
    levels = np.concatenate([[plane.top], *(cells.levels[1:, 0] for cells in strata)])
    above = np.concatenate([[0.0], np.cumsum(np.concatenate(forces)[:, 0])])
    phi = float(np.ravel(last.loaded_soil.phi)[-1])
    foot = last.foot._replace(depth=last.foot.depth[-1:], surplus=last.foot.surplus[-1:])
    wedge = wedges.worst_wedge(last.ground, foot, phi, last.soil.delta)
    return found._replace(levels=levels, above=above, wedge=wedge, phi_foot=phi)
