"""Bending moments and shear forces in the toe and the heel. Each is a cantilever from the face of the stem.

Tension is positive below the toe and on top of the heel. The heel also carries the vertical thrust on the wall's plane
that the stem does not take. That thrust is spread evenly.
"""

from typing import NamedTuple

import numpy as np

from stanchion.arithmetic import TINY, Value
from stanchion.results import Array
from stanchion.working import Working
from stanchion_walls.method import fill_loads, geometry
from stanchion_walls.method.actions import STATICS, Resultant
from stanchion_walls.method.geometry import Position, added, sum_of
from stanchion_walls.method.given import WATER, unstated
from stanchion_walls.method.load_cases import ON_BODY, LoadCase
from stanchion_walls.method.pressure.thrust import Thrust
from stanchion_walls.method.solvers.sections import SHARES, linear_load, whole_length_loads
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import GAMMA_W

_BESIDE = 1e-9
"""A line load has a section at this distance to each side of it, in m."""


class BaseLoads(NamedTuple):
    """A load case of the base. Its `lines` have the pressure of the ground, and T_heel if the heel `is_dragged`."""

    case: LoadCase
    lines: Working[Value]
    is_dragged: bool


def has_contact(load: Resultant) -> bool:
    """Whether the resultant of one wall presses on the ground within the base."""
    return bool(load.V > TINY and load.B_eff > 0)


def ground_pressure(working: Working[Value]) -> None:
    """Computes p_toe and p_heel in kPa, and the length l_c that is in contact, from the design resultant.

    The pressure is a trapezoid. It is a triangle once the resultant leaves the middle third.
    """
    e = float(working["e"])
    if abs(e) <= working["B"] / 6:
        length = "B"
        formulas = {"toe": "V/B*(1 + 6*e/B)", "heel": "V/B*(1 - 6*e/B)"}
    else:
        length = "1.5*B_eff"
        formulas = {"toe": "2*V/l_c", "heel": "0"} if e > 0 else {"toe": "0", "heel": "2*V/l_c"}
    working.compute("l_c", "Length of the base that is in contact", length, "m", STATICS)
    for end, formula in formulas.items():
        working.compute(f"p_{end}", f"Ground pressure at the {end}", formula, "kPa", STATICS)


def drag_on_heel(case: LoadCase, on_wall: Thrust, on_stem: Thrust, working: Working[Value]) -> None:
    """Computes T_heel, the design vertical thrust that the stem does not take, in kN/m and positive downwards."""
    whole = [f"V_{action.name}" for action in case.actions_of(on_wall) if "V" in action.components]
    of_stem = [f"V_{action.name}" for action in case.actions_of(on_stem) if "V" in action.components]
    formula = f"gamma_G*({added(whole)} - ({added(of_stem)}))"
    working.compute("T_heel", "Vertical thrust that the stem does not take", formula, "kN/m", STATICS)


class Slab:
    """The toe or the heel of one wall. Its sections lie at `distances` from the face of the stem, in m.

    The slab computes its loads without factors in the wall's working, with their moments about that face.
    """

    def __init__(self, name: str, wall: Wall) -> None:
        self.name = name
        self._wall = wall
        self._outline = geometry.as_floats(wall.outline)
        self._other = "heel" if name == "toe" else "toe"
        self._length = float(wall.working[f"b_{name}"])
        self._loads: list[str] = []
        has_fill_loads = name == "heel" and bool(wall.site.fill_loads)
        self.distances = self._sections_with_loads() if has_fill_loads else self._length * SHARES
        self._from_end = self._length - self.distances
        # The loads are in the order of `_factors`.
        pressures = [self._own_weight(), self._weight("G"), self._weight("Q"), self._uplift(), (1 / self._length, 0.0)]
        self._downwards = whole_length_loads(pressures, self._from_end)
        if has_fill_loads:
            self._add_fill_loads()

    def root_formulas(self, loads: BaseLoads) -> dict[str, str]:
        """The formulas of the design M and V at the face of the stem, in one load case."""
        V_up, M_up = self._upwards_at_root(loads.lines)
        V_down, M_down = self._downwards_at_root(loads)
        if self.name == "toe":
            return {"M": f"{M_up} - ({M_down})", "V": f"{V_up} - ({V_down})"}
        return {"M": f"{M_down} - {M_up}", "V": f"{V_down} - {V_up}"}

    def forces(self, cases: list[BaseLoads]) -> Array:
        """The design V and M, each with a row for each load case and a column for each section."""
        ground = [self._ground_from_end(loads.lines) for loads in cases]
        start, length, first, last = ground[0] if len(cases) == 1 else np.array(ground).T[:, :, None]
        upwards = linear_load(start, length, first, last, self._from_end[None])
        downwards = np.array([self._factors(loads) for loads in cases]) @ self._downwards
        return np.asarray(upwards - downwards if self.name == "toe" else downwards - upwards)

    def _own_weight(self) -> tuple[Value, Value]:
        """This and the next two give a load's pressure at the free end, and its growth towards the stem."""
        name = self.name
        W = self._wall.working.compute(f"W_{name}", f"Weight of the {name}", f"gamma_wall*t*b_{name}", "kN/m", STATICS)
        return W / self._length, 0.0

    def _weight(self, duration: str) -> tuple[Value, Value]:
        body = self._wall.body
        working = self._wall.working
        name = self.name
        even: list[int] = []
        slope: list[int] = []
        local: list[int] = []
        if duration == "G":
            even = body.over_toe if name == "toe" else body.over_heel
            slope = [] if name == "toe" else body.slope_over_heel
        if name == "heel":
            even = even + body.surcharge(duration, "b_heel", "on the heel")
            local = body.fill_loads_on_heel(duration)
        if parts := even + slope + local:
            self._loads.append(duration)
            title = f"Permanent weight on the {name}" if duration == "G" else f"Variable load on the {name}"
            working.compute(f"{duration}_{name}", title, sum_of("W_#", *parts), "kN/m", STATICS)
            moment = sum_of("W_#*(b_toe - x_#)" if name == "toe" else "W_#*(x_# - x_back)", *parts)
            working.compute(f"M_{duration}_{name}", "Its moment about the stem's face", moment, "kNm/m", STATICS)
        uniform = sum(working[f"W_{n}"] for n in even) / self._length
        peak = 2 * sum(working[f"W_{n}"] for n in slope) / self._length
        return uniform + peak, -peak / self._length

    def _uplift(self) -> tuple[Value, Value]:
        if not self._wall.water:
            return 0.0, 0.0
        working = self._wall.working
        name = self.name
        b = f"b_{name}"
        own = "h_wf" if name == "toe" else "h_wb"
        other = "h_wb" if name == "toe" else "h_wf"
        self._loads.append("U")
        force = f"gamma_w*{b}*({own} + ({other} - {own})*{b}/(2*B))"
        working.compute(f"U_{name}", f"Uplift on the {name}", force, "kN/m", WATER)
        moment = f"gamma_w*{b}^2*({own}/2 + ({other} - {own})*{b}/(6*B))"
        working.compute(f"M_U_{name}", "Its moment about the stem's face", moment, "kNm/m", WATER)
        return -GAMMA_W * working[own], -GAMMA_W * (working[other] - working[own]) / self._outline.B

    def _upwards_at_root(self, working: Working[Value]) -> tuple[str, str]:
        """The formulas of the ground's force on the slab and of its moment."""
        b = f"b_{self.name}"
        own = f"p_{self.name}"
        other = f"p_{self._other}"
        title = f"Ground pressure at the root of the {self.name}"
        start, contact, _, _ = self._ground_from_end(working)
        if start >= self._length:
            return "0", "0"
        if start > 0:
            working.compute("l_s", f"Length of the {self.name} that is in contact", f"{b} + l_c - B", "m", STATICS)
            working.compute("p_face", title, f"{other}*l_s/l_c", "kPa", STATICS)
            return "p_face*l_s/2", "p_face*l_s^2/6"
        if contact < self._length:
            return "V", f"V*({b} - l_c/3)"
        working.compute("p_face", title, f"{own} + ({other} - {own})*{b}/l_c", "kPa", STATICS)
        return f"({own} + p_face)*{b}/2", f"(2*{own} + p_face)*{b}^2/6"

    def _downwards_at_root(self, loads: BaseLoads) -> tuple[str, str]:
        """The formulas of all other forces on the slab, positive downwards, and of their moment."""
        name = self.name
        case = loads.case
        V = f"{case.concrete_factor}*W_{name}"
        M = f"{V}*b_{name}/2"
        if "G" in self._loads:
            V += f" + {case.soil_factor}*G_{name}"
            M += f" + {case.soil_factor}*M_G_{name}"
        if "Q" in self._loads and case.fill == ON_BODY:
            V += f" + gamma_Q*Q_{name}"
            M += f" + gamma_Q*M_Q_{name}"
        if case.quake:
            V = f"g_{case.quake.number}*({V})"
            M = f"g_{case.quake.number}*({M})"
        if "U" in self._loads:
            V += f" - gamma_G*U_{name}"
            M += f" - gamma_G*M_U_{name}"
        if name == "heel" and loads.is_dragged:
            V += " + T_heel"
            M += " + T_heel*b_heel/2"
        return V, M

    def _factors(self, loads: BaseLoads) -> list[Value]:
        """The factors on the concrete, the permanent weights, the variable loads and the uplift, and then T_heel."""
        case, lines, is_dragged = loads
        g = case.quake.g if case.quake else 1.0
        variable = lines["gamma_Q"] if case.fill == ON_BODY else 0.0
        drag = lines["T_heel"] if self.name == "heel" and is_dragged else 0.0
        return [g * lines[case.concrete_factor], g * lines[case.soil_factor], g * variable, lines["gamma_G"], drag]

    def _ground_from_end(self, working: Working[Value]) -> tuple[float, float, float, float]:
        """The ground's pressure as a linear load from the slab's free end: its start, its length and both ordinates."""
        own = float(working[f"p_{self.name}"])
        length = float(working["l_c"])
        return 0.0 if own else self._outline.B - length, length, own, float(working[f"p_{self._other}"])

    def _sections_with_loads(self) -> Array:
        """The even sections, and more at the edges of each strip and on both sides of each line load."""
        root = self._outline.x_back - self._outline.x_crest
        edges = []
        for load in self._wall.site.fill_loads:
            beside = _BESIDE if load.is_line else 0.0
            edges += [load.near - root - beside, load.far - root + beside]
        return np.union1d(self._length * SHARES, [edge for edge in edges if 0 < edge < self._length])

    def _add_fill_loads(self) -> None:
        working = self._wall.working
        sections = self._outline.x_back - self._outline.x_crest + self.distances
        for load in self._wall.site.fill_loads:
            part = fill_loads.part_between(load, "1", Position("s", sections), Position("b_fill", working["b_fill"]))
            force = unstated(part.force_or_zero, working, s=sections) + np.zeros_like(sections)
            unit = np.array([force, force * (unstated(part.centre, working, s=sections) - sections)])
            self._downwards[:, 1] += load.permanent * unit
            self._downwards[:, 2] += load.variable * unit
