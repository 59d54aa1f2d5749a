"""Actions on the wall, and their sums under factors.

V is downwards and H outwards. About the toe, M_stb comes from the weights and the vertical thrust, and M_dst from the
horizontal forces and from what lifts.
"""

from typing import NamedTuple

from stanchion.arithmetic import TINY, Value, larger
from stanchion.engineering.standards import EC7
from stanchion.working import GIVEN, INTEGRATED, Working
from stanchion_walls.method.geometry import Outline
from stanchion_walls.method.weights import Weight
from stanchion_walls.request.inputs import GAMMA_W, Site

STATICS = "Statics"

_PARTS = (
    ("V", "vertical force", "kN/m"),
    ("H", "horizontal force", "kN/m"),
    ("M_stb", "stabilising moment", "kNm/m"),
    ("M_dst", "overturning moment", "kNm/m"),
)


class Action(NamedTuple):
    """A part that an action does not have is None. In the working its parts are V_<name>, H_<name> and so on."""

    name: str
    V: Value = None
    H: Value = None
    M_stb: Value = None
    M_dst: Value = None

    def recorded(self, title: str, working: Working, clause: str = STATICS, **formulas: str) -> "Action":
        if working.recording:
            for (part, words, unit), value in zip(_PARTS, self[1:], strict=True):
                if value is not None:
                    formula = formulas.get(part, INTEGRATED)
                    source = "input" if formula == GIVEN else clause
                    working.step(f"{part}_{self.name}", f"{title}: {words}", formula, value, unit, source)
        return self


Term = tuple[str, float, Action]
"""A factor's formula, the factor, and the action that it multiplies."""


class Mass(NamedTuple):
    """A weight as it rests, and its inertia for k_h = 1."""

    weight: Action
    inertia: Action


def mass(name: str, weight: Weight) -> Mass:
    return Mass(Action(name, weight.W, None, weight.Wx), Action(name, None, weight.W, None, weight.Wy))


def water(wall: Outline, site: Site, working: Working) -> Action:
    """The net thrust of the water on both sides, and an uplift that is linear along the base."""
    behind, front, B = max(site.water_behind, 0.0), max(site.water_front, 0.0), wall.B
    lifting = GAMMA_W * B * B * (front + 2 * behind) / 6
    action = Action(
        "water",
        V=-GAMMA_W * B * (front + behind) / 2,
        H=GAMMA_W * (behind**2 - front**2) / 2,
        M_dst=GAMMA_W * (behind**3 - front**3) / 6 + lifting,
    )
    working.step("h_wb", "Head of water at the heel", "y_wb", behind, "m", f"{EC7} 9.6")
    working.step("h_wf", "Head of water at the toe", "max(y_wf, 0)", front, "m", f"{EC7} 9.6")
    return action.recorded(
        "Water and uplift",
        working,
        f"{EC7} 9.6",
        V="-gamma_w*B*(h_wf + h_wb)/2",
        H="gamma_w*(h_wb^2 - h_wf^2)/2",
        M_dst="gamma_w*(h_wb^3 - h_wf^3 + B^2*(h_wf + 2*h_wb))/6",
    )


def water_column(level: Value, top: Value, bottom: Value) -> tuple[Value, Value]:
    """The force between two heights of still water that stands at `level`, and its moment about y = 0."""
    upper, lower = larger(level - top, 0.0), larger(level - bottom, 0.0)
    force = GAMMA_W * (lower * lower - upper * upper) / 2
    return force, force * level - GAMMA_W * (lower**3 - upper**3) / 3


class Resultant(NamedTuple):
    """`e` is from the base's middle towards the toe. Where V ≤ 0 it means nothing."""

    V: Value
    H: Value
    M_stb: Value
    M_dst: Value
    e: Value
    B_eff: Value


def resultant(terms: list[Term], B: Value) -> Resultant:
    sums: list[Value] = [0.0, 0.0, 0.0, 0.0]
    for _, factor, action in terms:
        for index, value in enumerate(action[1:]):
            if value is not None:
                sums[index] = sums[index] + (value if factor == 1 else factor * value)
    V, H, M_stb, M_dst = sums
    e = B / 2 - (M_stb - M_dst) / larger(V, TINY)
    return Resultant(V, H, M_stb, M_dst, e, B - 2 * abs(e))


def record_resultant(terms: list[Term], load: Resultant, working: Working, suffix: str = "") -> None:
    """Its lines are V, H, M_stb, M_dst, e and B_eff, each with the suffix."""
    kind = "Characteristic" if suffix else "Design"
    for index, (part, words, unit) in enumerate(_PARTS):
        added = [f"{factor}{part}_{action.name}" for factor, _, action in terms if action[index + 1] is not None]
        working.step(part + suffix, f"{kind} {words}", " + ".join(added), load[index], unit, STATICS)
    if load.V > TINY:
        formula = f"B/2 - (M_stb{suffix} - M_dst{suffix})/V{suffix}"
        working.step(f"e{suffix}", "Eccentricity, towards the toe", formula, load.e, "m", STATICS)
        working.step(f"B_eff{suffix}", "Effective width", f"B - 2*abs(e{suffix})", load.B_eff, "m", f"{EC7} D.1")
