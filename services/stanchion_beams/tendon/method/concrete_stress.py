"""The concrete's stress in an elastic section under prestress and a moment, uncracked and cracked.

Stresses are in MPa, forces in kN and moments in kNm. Distances are from the centroid, in mm.

A request need not give the faces of the section or the moment at transfer. Each stress therefore has two values: the
one that the request proves, and a cautious estimate. They are equal if the request gives everything.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from stanchion.arithmetic import Value
from stanchion.results import is_within
from stanchion.working import SOLVED, Working
from stanchion_beams.tendon.request.inputs import Member, Tendon

FACE_IN_RADII = 3
"""An unknown face is taken this many radii of gyration from the centroid. A rectangle has 1.73 and a triangle 2.83."""

_ELASTIC = "Elastic section"
_CRACKED = "Cracked elastic section"
_SHAPE_TOLERANCE = 0.01


class Fibres(NamedTuple):
    """The formulas of the distances to the highest and the lowest fibre that count. None is the centroid."""

    top: str | None
    bottom: str | None


class State(NamedTuple):
    """The symbols of the force in one tendon and of the external moment, sagging positive, with the fibres."""

    force: str
    moment: str
    fibres: Fibres


class Stresses(NamedTuple):
    """The largest stresses of one section at one stage. Each is positive in the sense of its name.

    `cracked_compression` bounds the compression if the concrete carries no tension. It is infinite if no bound is
    known. `likely_compression` is for a request with neither a strength nor faces, and is otherwise the `compression`.
    """

    compression: float
    likely_compression: float
    cautious_compression: float
    tension: float
    cautious_tension: float
    cracked_compression: float


class Stages(NamedTuple):
    """The stresses of one section at transfer and under the quasi-permanent load."""

    transfer: Stresses
    permanent: Stresses


def at_section(tendon: Tendon, member: Member, number: int, working: Working) -> Stages:
    """The stresses of the section with this number, from the working's forces P_m0 and P_mt."""
    section = member.sections[number - 1]
    heading = f"Stress in the concrete at section {number}"
    working.section(heading)
    to_tendon = Fibres("abs(z_cp)" if section.z_cp < 0 else None, "abs(z_cp)" if section.z_cp > 0 else None)
    nearest = None
    if member.faces:
        known = farthest = Fibres("z_top", "z_bottom")
    else:
        working.compute("i_c", "Radius of gyration", "sqrt(I_c/A_c)", "mm", _ELASTIC)
        formula = f"max({FACE_IN_RADII}*i_c, abs(z_cp))"
        working.compute("z_face", "Assumed distance of each face", formula, "mm", "Stanchion's own rule")
        known = to_tendon
        farthest = Fibres("z_face", "z_face")
        if tendon.f_ck is None:
            # Two thin flanges have their faces at i_c from the centroid. Usual sections reach further.
            nearest = Fibres("max(i_c, -z_cp)", "max(i_c, z_cp)")

    if section.M_t0 is None:
        early = [State("P_m0", "M_qp", to_tendon)]
        early_cautious = [State("P_m0", "M_qp", farthest), State("P_m0", "0", farthest)]
    else:
        working.given("M_t0", "Moment at transfer", section.M_t0, "kNm")
        early = [State("P_m0", "M_t0", known)]
        early_cautious = [State("P_m0", "M_t0", farthest)]
    late = [State("P_m0", "M_qp", known), State("P_mt", "M_qp", known)]
    late_cautious = [State("P_m0", "M_qp", farthest), State("P_mt", "M_qp", farthest)]
    envelope = _Envelope(is_rectangle(member), nearest, heading, working)
    return Stages(
        envelope.stage("t0", "at transfer", early, early_cautious, is_bonded=False),
        envelope.stage("qp", "under the quasi-permanent load", late, late_cautious, is_bonded=True),
    )


def compression(symbol: str, title: str, state: State, working: Working[Value]) -> float:
    """The largest compression of an uncracked section in one state, in MPa."""
    fibre = state.fibres.bottom if _hogs(state, working) else state.fibres.top
    return _stress(symbol, title, f"1000*n*{state.force}/A_c", fibre, working)


def tension(symbol: str, title: str, state: State, working: Working[Value]) -> float:
    """The largest tension of an uncracked section in one state, in MPa. It is negative if there is no tension."""
    fibre = state.fibres.top if _hogs(state, working) else state.fibres.bottom
    return _stress(symbol, title, f"-1000*n*{state.force}/A_c", fibre, working)


def _hogs(state: State, working: Working[Value]) -> bool:
    formula = f"n*{state.force}*z_cp/1000 - {state.moment}"
    return bool(working.compute("M_net", "Net moment, positive when it hogs", formula, "kNm", _ELASTIC) >= 0)


def _stress(symbol: str, title: str, axial: str, fibre: str | None, working: Working[Value]) -> float:
    formula = f"{axial} + 10^6*abs(M_net)*{fibre}/I_c" if fibre else axial
    return float(working.compute(symbol, title, formula, "MPa", _ELASTIC))


def is_rectangle(member: Member) -> bool:
    """Whether the centroid is at mid-depth and I_c is A_c h²/12, each within 1 %."""
    if not member.faces:
        return False
    h = member.faces.top + member.faces.bottom
    ratios = (member.faces.top / member.faces.bottom, 12 * member.I_c / (member.A_c * h**2))
    return all(is_within(ratio, 1 - _SHAPE_TOLERANCE, 1 + _SHAPE_TOLERANCE) for ratio in ratios)


def cracked_compression(symbol: str, is_bonded: bool, state: State, working: Working[Value]) -> float:
    """An upper bound in MPa on the compression of a cracked solid rectangle. This is Stanchion's own rule.

    The concrete is elastic and carries no tension. Bars and creep would lower the stress, and are neglected. The bound
    is 0 for a state without tension. It is infinite without equilibrium, or above the steel's limit of 7.2(5).
    """
    if tension("sigma_t", "Tension", state, working.trial()) <= 0:
        return 0.0
    hogs = _hogs(state, working)
    working.compute("b", "Width of the rectangle", "A_c/(z_top + z_bottom)", "mm", _CRACKED)
    working.compute("N_p", "Prestress", f"n*{state.force}", "kN", _CRACKED)
    title = "External moment, positive if it compresses the same face"
    working.compute("M_s", title, f"-{state.moment}" if hogs else state.moment, "kNm", _CRACKED)
    title = "Depth of the tendons from the compressed face"
    d = working.compute("d", title, "z_bottom - z_cp" if hogs else "z_top + z_cp", "mm", _CRACKED)
    x = working.compute("x_c", "Depth of the compression zone under N_p", "3*(d - 1000*M_s/N_p)", "mm", _CRACKED)
    title = "Largest compression if the section is cracked"
    if not is_bonded or x >= d or d <= 0:
        formula = "2*1000*N_p/(b*x_c)"
        return float(working.compute(symbol, title, formula, "MPa", _CRACKED)) if x > 0 else math.inf

    x = _compression_zone(working)
    working.step("x_c", "Depth of the zone with the steel stretched", SOLVED, x, "mm", "Where F_p equals F_c")
    working.compute("F_c", "Force in the concrete", "1000*M_s/(d - x_c/3)", "kN", _CRACKED)
    sigma = working.compute(symbol, title, "2*1000*F_c/(b*x_c)", "MPa", _CRACKED)
    formula = f"N_p + n*A_p*E_p/E_cm*{symbol}*(d - x_c)/x_c/1000"
    working.compute("F_p", "Force in the steel at the crack", formula, "kN", _CRACKED)
    sigma_p = working.compute("sigma_p", "Stress in the steel at the crack", "1000*F_c/(n*A_p)", "MPa", _CRACKED)
    limit = working.compute("sigma_p_lim", "Limit of that stress", "min(0.75*f_pk, f_p01k)", "MPa", _CRACKED)
    return float(sigma) if is_within(sigma_p, 0, limit) else math.inf


def _compression_zone(working: Working[Value]) -> float:
    """The depth in mm at which the forces in the concrete and in the bonded tendons are equal."""
    from scipy.optimize import brentq

    N, M, b, d = (float(working[symbol]) for symbol in ("N_p", "M_s", "b", "d"))
    transformed_area = float(working["n"] * working["A_p"] * working["alpha"])

    def excess(x: float) -> float:
        """F_c less F_p, times x²."""
        return 1000 * M / (d - x / 3) * (x**2 - 2 * transformed_area * (d - x) / b) - N * x**2

    return float(brentq(excess, 0, d)) if excess(d) > 0 else d


@dataclass(frozen=True)
class _Envelope:
    """Computes the stresses of one section in all states, and keeps the lines of the state that governs each."""

    is_rectangle: bool
    nearest: Fibres | None
    heading: str
    working: Working

    def stage(self, subscript: str, when: str, proven: list[State], cautious: list[State], is_bonded: bool) -> Stresses:
        sigma_c = self._largest(partial(compression, f"sigma_c_{subscript}", f"Largest compression {when}"), proven)
        title = f"Largest tension {when}, negative if none"
        sigma_t = self._largest(partial(tension, f"sigma_t_{subscript}", title), proven)
        likely = sigma_c
        if self.nearest:
            states = [State(force, moment, self.nearest) for force, moment, _ in proven]
            title = f"Compression {when}, at least i_c from the centroid"
            likely = self._largest(partial(compression, f"sigma_i_{subscript}", title), states)
        cautious_c = sigma_c
        cautious_t = sigma_t
        if cautious != proven:
            title = f"Cautious estimate of the compression {when}"
            cautious_c = self._largest(partial(compression, f"sigma_est_{subscript}", title), cautious)
            title = f"Cautious estimate of the tension {when}"
            cautious_t = self._largest(partial(tension, f"sigma_t_est_{subscript}", title), cautious)
        # Only a rectangle has a bound, because the compression zone of another shape may be narrow.
        cracked = math.inf if cautious_t > 0 else 0.0
        if cautious_t > 0 and self.is_rectangle:
            cracked = self._largest(partial(cracked_compression, f"sigma_cr_{subscript}", is_bonded), cautious)
        return Stresses(sigma_c, likely, cautious_c, sigma_t, cautious_t, max(cautious_c, cracked))

    def _largest(self, stress: Callable[[State, Working[Value]], float], states: list[State]) -> float:
        if len(states) == 1:
            return stress(states[0], self.working)
        trials = [self.working.for_cases() for _ in states]
        values = list(map(stress, states, trials))
        largest = max(values)
        self.working.extend(trials[values.index(largest)], self.heading)
        return largest
