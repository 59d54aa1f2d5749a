"""The concrete's stress in an uncracked, elastic section under prestress and a moment.

Stresses are in MPa, forces in kN and moments in kNm. Distances are from the centroid, in mm.

A request need not give the faces of the section or the moment at transfer. Each stress therefore has two values: the
one that the request proves, and a cautious estimate. They are equal if the request gives everything.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

from stanchion.working import Working
from stanchion_beams.tendon.method import cracked
from stanchion_beams.tendon.method.losses import Losses
from stanchion_beams.tendon.request.inputs import Member, Section, Tendon

FACE_IN_RADII = 3
"""An unknown face is taken this many radii of gyration from the centroid. A rectangle has 1.73 and a triangle 2.83."""

_CLAUSE = "Elastic section"


class Term(NamedTuple):
    """A number, with the expression that stands for it in the working."""

    formula: str
    value: float


class Fibres(NamedTuple):
    """The distances of the highest and the lowest fibre that is looked at. Neither is negative.

    A distance of 0 is the centroid, and its formula is not used.
    """

    top: Term
    bottom: Term


class State(NamedTuple):
    """The `force` in one tendon and the external `moment`, sagging positive, that act on some `fibres`."""

    force: Term
    moment: Term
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


def at_section(tendon: Tendon, member: Member, section: Section, losses: Losses, working: Working) -> Stages | None:
    """The stresses of a section, or None if the losses leave no force there."""
    if losses.P_m0 is None or losses.P_mt is None:
        return None
    initial = Term("P_m0", losses.P_m0)
    final = Term("P_mt", losses.P_mt)
    permanent = Term("M_qp", section.M_qp)
    to_tendon = Fibres(Term("abs(z_cp)", max(-section.z_cp, 0)), Term("abs(z_cp)", max(section.z_cp, 0)))
    known = to_tendon
    if member.faces:
        known = Fibres(Term("z_top", member.faces.top), Term("z_bottom", member.faces.bottom))
        farthest = known
    else:
        farthest = _assumed_faces(member, section, working)

    if section.M_t0 is None:
        at_transfer = [State(initial, permanent, to_tendon)]
        cautious = [State(initial, permanent, farthest), State(initial, Term("0", 0.0), farthest)]
    else:
        moment = Term("M_t0", working.given("M_t0", "Moment at transfer", section.M_t0, "kNm"))
        at_transfer = [State(initial, moment, known)]
        cautious = [State(initial, moment, farthest)]
    lasting = [State(force, permanent, known) for force in (initial, final)]
    lasting_cautious = [state._replace(fibres=farthest) for state in lasting]

    nearest = _nearest_faces(member, section, working) if tendon.f_ck is None and not member.faces else None
    recorder = _Recorder(tendon, member, section, nearest, working)
    return Stages(
        recorder.stage("t0", "at transfer", at_transfer, cautious, is_bonded=False),
        recorder.stage("qp", "under the quasi-permanent load", lasting, lasting_cautious, is_bonded=True),
    )


def _nearest_faces(member: Member, section: Section, working: Working) -> Fibres:
    """Two thin flanges have their faces one radius of gyration from the centroid. Usual sections reach further."""
    radius = math.sqrt(member.I_c / member.A_c)
    working.step("i_c", "Radius of gyration", "sqrt(I_c/A_c)", radius, "mm", _CLAUSE)
    top = Term("max(i_c, -z_cp)", max(radius, -section.z_cp))
    bottom = Term("max(i_c, z_cp)", max(radius, section.z_cp))
    return Fibres(top, bottom)


def _assumed_faces(member: Member, section: Section, working: Working) -> Fibres:
    distance = max(FACE_IN_RADII * math.sqrt(member.I_c / member.A_c), abs(section.z_cp))
    formula = f"max({FACE_IN_RADII}*sqrt(I_c/A_c), abs(z_cp))"
    working.step("z_face", "Assumed distance of each face from the centroid", formula, distance, "mm", "Our own rule")
    return Fibres(Term("z_face", distance), Term("z_face", distance))


@dataclass(frozen=True)
class _Recorder:
    """Works out the stresses of one section, and records the state that governs each."""

    tendon: Tendon
    member: Member
    section: Section
    nearest: Fibres | None
    working: Working

    def stage(self, subscript: str, when: str, proven: list[State], cautious: list[State], is_bonded: bool) -> Stresses:
        compression = self._largest(f"sigma_c_{subscript}", f"Largest compression {when}", proven, 1)
        tension = self._largest(f"sigma_t_{subscript}", f"Largest tension {when}, negative if none", proven, -1)
        likely = compression
        if self.nearest:
            states = [state._replace(fibres=self.nearest) for state in proven]
            likely = self._largest(f"sigma_i_{subscript}", f"Compression {when}, at least i_c out", states, 1)
        estimate = compression
        cautious_tension = tension
        if cautious != proven:
            title = f"Cautious estimate of the compression {when}"
            estimate = self._largest(f"sigma_est_{subscript}", title, cautious, 1)
            title = f"Cautious estimate of the tension {when}"
            cautious_tension = self._largest(f"sigma_t_est_{subscript}", title, cautious, -1)
        bound = max(estimate, self._cracked(f"sigma_cr_{subscript}", cautious, is_bonded))
        return Stresses(compression, likely, estimate, tension, cautious_tension, bound)

    def _cracked(self, symbol: str, states: list[State], is_bonded: bool) -> float:
        """The largest cracked compression of the states that have tension, and 0 if none has."""
        in_tension = [state for state in states if self._stress(state, -1) > 0]
        if not in_tension:
            return 0.0
        if not cracked.is_rectangle(self.member):
            return math.inf
        found, formulas = max((self._bound(state, is_bonded) for state in in_tension), key=lambda item: item[0].sigma)
        if math.isfinite(found.sigma):
            cracked.record(found, self.member, formulas, symbol, self.working)
        return found.sigma

    def _bound(self, state: State, is_bonded: bool) -> tuple[cracked.Bound, tuple[str, str, str]]:
        """The bound of one state, with the formulas of its force, its moment and the tendons' depth."""
        sign, mark = (-1, "-") if self._hogging(state) >= 0 else (1, "+")
        face = self._fibre(state, 1)
        N = self.member.n_tendons * state.force.value
        d = face.value + sign * self.section.z_cp
        found = cracked.bound(self.tendon, self.member, N, sign * state.moment.value, d, is_bonded)
        moment = f"{mark}{state.moment.formula}".removeprefix("+")
        return found, (f"n*{state.force.formula}", moment, f"{face.formula} {mark} z_cp")

    def _largest(self, symbol: str, title: str, states: list[State], sign: int) -> float:
        """`sign` is 1 for the compression and -1 for the tension."""
        state = max(states, key=lambda state: self._stress(state, sign))
        formula = f"{'-' if sign < 0 else ''}1000*n*{state.force.formula}/A_c"
        fibre = self._fibre(state, sign)
        if fibre.value:
            net = f"n*{state.force.formula}*z_cp/1000 - {state.moment.formula}"
            self.working.step("M_net", "Net moment, positive when it hogs", net, self._hogging(state), "kNm", _CLAUSE)
            formula += f" + 10^6*abs(M_net)*{fibre.formula}/I_c"
        return self.working.step(symbol, title, formula, self._stress(state, sign), "MPa", _CLAUSE)

    def _stress(self, state: State, sign: int) -> float:
        member = self.member
        axial = 1000 * member.n_tendons * state.force.value / member.A_c
        return sign * axial + 1e6 * abs(self._hogging(state)) * self._fibre(state, sign).value / member.I_c

    def _fibre(self, state: State, sign: int) -> Term:
        """A net moment that hogs compresses the bottom fibre, and one that sags compresses the top fibre."""
        return state.fibres.bottom if sign * self._hogging(state) >= 0 else state.fibres.top

    def _hogging(self, state: State) -> float:
        return self.member.n_tendons * state.force.value * self.section.z_cp / 1000 - state.moment.value
