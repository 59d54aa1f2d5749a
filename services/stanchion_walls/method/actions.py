"""Actions on the wall, and their resultant under partial factors (EN 1997-1 2.4.7.3).

V is positive downwards, and H away from the fill. About the toe, M_stb comes from the weights and the vertical thrust.
M_dst comes from the horizontal forces and from the forces that lift.
"""

from functools import lru_cache
from math import nan
from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere
from stanchion.engineering.standards import EC7, EC8_5
from stanchion.working import INTEGRATED, Working
from stanchion_walls.method.geometry import added
from stanchion_walls.method.given import WATER
from stanchion_walls.request.inputs import Crest

STATICS = "Statics"
INERTIA = f"{EC8_5} 7.3.2.2"

WEIGHT = ("V", "M_stb")
LIFT = ("V", "M_dst")
HORIZONTAL = ("H", "M_dst")
"""The components of the usual kinds of action."""

_COMPONENTS = {
    "V": ("vertical force", "kN/m"),
    "H": ("horizontal force", "kN/m"),
    "M_stb": ("stabilising moment", "kNm/m"),
    "M_dst": ("overturning moment", "kNm/m"),
}


class Action(NamedTuple):
    """An action without its partial factor. The working has its `components` as V_<name>, H_<name> and so on."""

    name: str
    components: tuple[str, ...]


Term = tuple[str, Action]
"""The formula of a factor, and the action that it multiplies."""


class Resultant(NamedTuple):
    """The sum of the actions of a load case, in kN/m and kNm/m. Its symbols end with `suffix`.

    `e` is measured in m from the middle of the base towards the toe. It and `B_eff` have no meaning where V ≤ 0.
    """

    suffix: str
    V: Value
    H: Value
    M_stb: Value
    M_dst: Value
    e: Value
    B_eff: Value


def action(name: str, title: str, clause: str, working: Working[Value], **formulas: str) -> Action:
    """Computes an action from the formulas of its components."""
    for component, formula in formulas.items():
        words, unit = _COMPONENTS[component]
        working.compute(f"{component}_{name}", f"{title}: {words}", formula, unit, clause)
    return Action(name, tuple(formulas))


def integrated_action(name: str, title: str, clause: str, working: Working[Value], **values: Value) -> Action:
    """States an action whose components a solver has integrated."""
    for component, value in values.items():
        words, unit = _COMPONENTS[component]
        working.step(f"{component}_{name}", f"{title}: {words}", INTEGRATED, value, unit, clause)
    return Action(name, tuple(values))


def water(working: Working[Value]) -> Action:
    """The net thrust of the water on both sides, and an uplift that is linear along the base (9.6)."""
    working.compute("h_wb", "Head of water at the heel", "y_wb", "m", WATER)
    working.compute("h_wf", "Head of water at the toe", "max(y_wf, 0)", "m", WATER)
    V = "-gamma_w*B*(h_wf + h_wb)/2"
    H = "gamma_w*(h_wb^2 - h_wf^2)/2"
    M_dst = "gamma_w*(h_wb^3 - h_wf^3 + B^2*(h_wf + 2*h_wb))/6"
    return action("water", "Water and uplift", WATER, working, V=V, H=H, M_dst=M_dst)


def crest_forces(crest: Crest, is_shaken: bool, working: Working[Value]) -> None:
    """Computes the actions on the crest: `crestG` and `crestQ` are V, `push…` are H, and `turn…` are M.

    In an earthquake, a V that acts downwards is a mass at the level of the crest.
    """
    if crest.permanent.V or crest.variable.V:
        working.given("a_V", "Distance of V behind the crest's front edge", crest.offset, "m")
        working.compute("x_V", "Lever arm of V", "x_front + a_V", "m", STATICS)
    for kind, words, forces in (("G", "Permanent", crest.permanent), ("Q", "Variable", crest.variable)):
        name = f"crest{kind}"
        V = f"V_{name}"
        working.given(V, f"{words} V", forces.V, "kN/m", forces.V)
        if forces.V > 0:
            action(name, f"{words} V", STATICS, working, M_stb=f"{V}*x_V")
            if is_shaken:
                action(name, f"{words} V, inertia for k_h = 1", INERTIA, working, H=V, M_dst=f"{V}*H_wall")
        elif forces.V < 0:
            action(name, f"{words} V", STATICS, working, M_dst=f"-{V}*x_V")
        if forces.H:
            working.given(f"H_push{kind}", f"{words} H", forces.H, "kN/m")
            action(f"push{kind}", f"{words} H", STATICS, working, M_dst=f"H_push{kind}*H_wall")
        working.given(f"M_dst_turn{kind}", f"{words} M", forces.M, "kNm/m", forces.M)


def resultant(terms: list[Term], working: Working[Value], suffix: str = "") -> Resultant:
    """Computes the sums of the factored actions, their eccentricity, and the effective width of the base (D.1).

    The suffix `_k` leaves the factors out, as DA2* needs.
    """
    V, H, M_stb, M_dst = [working.compute(*line) for line in _sums(tuple(terms), suffix)]
    if not anywhere(V > 0):
        return Resultant(suffix, V, H, M_stb, M_dst, nan, nan)
    formula = f"B/2 - (M_stb{suffix} - M_dst{suffix})/V{suffix}"
    e = working.compute(f"e{suffix}", "Eccentricity, towards the toe", formula, "m", STATICS)
    B_eff = working.compute(f"B_eff{suffix}", "Effective width", f"B - 2*abs(e{suffix})", "m", f"{EC7} D.1")
    return Resultant(suffix, V, H, M_stb, M_dst, e, B_eff)


@lru_cache(4096)
def _sums(terms: tuple[Term, ...], suffix: str) -> list[tuple[str, str, str, str, str]]:
    """The symbol, title, formula, unit and clause of each sum. Actions with the same factor stand in one bracket."""
    kind = "Characteristic" if suffix else "Design"
    lines = []
    for component, (words, unit) in _COMPONENTS.items():
        by_factor: dict[str, list[str]] = {}
        for factor, (name, components) in terms:
            if component in components:
                by_factor.setdefault("" if suffix else factor, []).append(f"{component}_{name}")
        formula = added([_times(factor, symbols) for factor, symbols in by_factor.items()])
        lines.append((component + suffix, f"{kind} {words}", formula, unit, STATICS))
    return lines


def _times(factor: str, symbols: list[str]) -> str:
    if not factor:
        return added(symbols)
    return f"{factor}*({added(symbols)})" if len(symbols) > 1 else f"{factor}*{symbols[0]}"
