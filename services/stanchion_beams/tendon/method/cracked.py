"""An upper bound on the compression in a cracked solid rectangle. This rule is our own.

The concrete is elastic and carries no tension. Reinforcing bars and creep would lower the stress, and are neglected.
No useful bound follows from A_c, I_c and the faces for other shapes, because their compression zone may be narrow.
"""

import math
from typing import NamedTuple

from stanchion.results import is_within
from stanchion.working import SOLVED, Working
from stanchion_beams.tendon.request.inputs import Member, Tendon

_CLAUSE = "Cracked elastic section"
_SHAPE_TOLERANCE = 0.01
_STEEL_SHARE = 0.75
"""Of f_pk: the largest stress of a tendon in service, EN 1992-1-1 7.2(5)."""


class Bound(NamedTuple):
    """The compression `sigma` in MPa, which is infinite if there is no bound, and what it follows from.

    `N` is the prestress in kN, and `M` the external moment in kNm that compresses the face. The tendons' depth `d` and
    the depth `x` of the compression zone are in mm from that face. `is_stretched` if the crack stretches the steel.
    """

    sigma: float
    N: float
    M: float
    d: float
    x: float = 0.0
    is_stretched: bool = False


def is_rectangle(member: Member) -> bool:
    """Whether the centroid is at mid-depth and I_c is A_c h²/12."""
    if not member.faces:
        return False
    ratios = (member.faces.top / member.faces.bottom, 12 * member.I_c / (member.A_c * _depth(member) ** 2))
    return all(is_within(ratio, 1 - _SHAPE_TOLERANCE, 1 + _SHAPE_TOLERANCE) for ratio in ratios)


def bound(tendon: Tendon, member: Member, N: float, M: float, d: float, is_bonded: bool) -> Bound:
    """The bound for a section that has tension at one face. The symbols are those of `Bound`."""
    b = member.A_c / _depth(member)
    x = 3 * (d - 1000 * M / N)
    if not is_bonded or x >= d or d <= 0:
        return Bound(2000 * N / (b * x) if x > 0 else math.inf, N, M, d, x)

    from scipy.optimize import brentq

    area = member.n_tendons * tendon.A_p
    transformed = area * tendon.E_p / member.E_cm

    def excess(x: float) -> float:
        """The concrete's force less the steel's, times x²."""
        return 1000 * M / (d - x / 3) * (x**2 - 2 * transformed * (d - x) / b) - N * x**2

    x = float(brentq(excess, 0, d)) if excess(d) > 0 else d
    force = 1000 * M / (d - x / 3)
    if not is_within(1000 * force / area, 0, min(_STEEL_SHARE * tendon.f_pk, tendon.f_p01k)):
        return Bound(math.inf, N, M, d)
    return Bound(2000 * force / (b * x), N, M, d, x, is_stretched=True)


def record(found: Bound, member: Member, formulas: tuple[str, str, str], symbol: str, working: Working) -> None:
    """Records a finite bound. `formulas` are those of its N, M and d."""
    step = working.step
    step("b", "Width of the rectangle", "A_c/(z_top + z_bottom)", member.A_c / _depth(member), "mm", _CLAUSE)
    step("N_p", "Prestress", formulas[0], found.N, "kN", _CLAUSE)
    step("M_s", "External moment, positive if it compresses the same face", formulas[1], found.M, "kNm", _CLAUSE)
    step("d", "Tendons from the compressed face", formulas[2], found.d, "mm", _CLAUSE)
    title = "Depth of the compression zone"
    if found.is_stretched:
        step("x_c", title, SOLVED, found.x, "mm", "Where the steel's force equals the concrete's")
        formula = "2*10^6*M_s/(b*x_c*(d - x_c/3))"
    else:
        step("x_c", title, "3*(d - 1000*M_s/N_p)", found.x, "mm", _CLAUSE)
        formula = "2000*N_p/(b*x_c)"
    step(symbol, "Largest compression if the section is cracked", formula, found.sigma, "MPa", _CLAUSE)
    if found.is_stretched:
        force = 1000 * found.M / (found.d - found.x / 3)
        formula = f"N_p + n*A_p*E_p/E_cm*{symbol}*(d - x_c)/x_c/1000"
        step("F_p", "Force in the steel at the crack", formula, force, "kN", _CLAUSE)


def _depth(member: Member) -> float:
    assert member.faces
    return member.faces.top + member.faces.bottom
