"""The slab's forces under one action, by each of the four methods.

The forces X = (N_c, M_c), in N and Nmm, solve C(J∘X) + FX = p. Here p = F(0, M) for a moment, and p = −(Δε, 0) for
shrinkage. Each method takes the ages from the action's start on. It gives X with a row for each age, and an estimate
of its relative error if it has one.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass

import numpy as np

from stanchion.arithmetic import Value
from stanchion.formulas import evaluate
from stanchion.results import Array
from stanchion_creep.method.member import DEFLECTION_FACTORS, Member
from stanchion_creep.method.models import Model
from stanchion_creep.method.section import Section
from stanchion_creep.method.solver import volterra
from stanchion_creep.request.inputs import LoadStep

Solved = tuple[Array, float | None]

AGEING_COEFFICIENT = "E_0/(E_0 - R) - 1/(E_0*J - 1)"
"""The formula of χ. It takes the creep coefficient E_0·J − 1, and not a model's own φ."""

_NMM_IN_A_KNM = 1e6


@dataclass(frozen=True)
class Action:
    """p = `direction` × `size`(t) from `start` on. A load `step` is solved for 1 kNm. Without one it is shrinkage."""

    start: float
    direction: Array
    size: Callable[[Array], Array]
    step: LoadStep | None = None

    def p(self, t: Array) -> Array:
        """The right side of the equations, with a row for each age."""
        return np.outer(self.size(t), self.direction)

    @property
    def scales(self) -> Mapping[str, float]:
        """The multiple of the solved forces that acts in each shape. Shrinkage is constant along the span."""
        return self.step.moments if self.step else {"constant": 1.0}

    def causes(self, section: Section, N_c: Array, M_c: Array, scales: Mapping[str, float]) -> list[Array]:
        """What the solved forces add to N_c in kN, M_c in kNm and Σkκ in 1/m, for some or all of the `scales`."""
        N_c_kN = N_c / 1e3
        M_c_kNm = M_c / _NMM_IN_A_KNM
        kappa = np.asarray(section.curvature(1.0 if self.step else 0.0, N_c_kN, M_c_kNm))
        total = sum(scales.values())
        k_total = sum(DEFLECTION_FACTORS[shape] * scale for shape, scale in scales.items())
        return [total * N_c_kN, total * M_c_kNm, k_total * kappa]


def actions_on(member: Member, model: Model, last_age: float) -> list[Action]:
    """The load steps and the shrinkage that have begun by the last age."""
    beam = member.beam
    actions = [Action(step.age, _NMM_IN_A_KNM * member.section.F[:, 1], np.ones_like, step) for step in beam.steps]
    if beam.shrinkage and not METHODS[beam.method].uses_grid:
        actions.append(_shrinkage(beam.t_c, model.shrinkage))
    elif beam.shrinkage:
        # A grid is finest at its start, so the two parts of shrinkage are solved apart.
        actions.append(_shrinkage(max(beam.t_c, model.concrete.t_s), model.drying))
        if model.has_autogenous:
            actions.append(_shrinkage(beam.t_c, model.autogenous))
    return [action for action in actions if action.start <= last_age]


def _shrinkage(start: float, strain: Callable[[Value], Array]) -> Action:
    return Action(start, np.array([-1.0, 0.0]), lambda t: strain(t) - strain(start))


def coupled(member: Member, model: Model, action: Action, ages: Array) -> Solved:
    """The full solution. The section's two modes each give one Volterra equation."""
    mu, V = member.section.modes
    grid = volterra.Grid.reaching(action.start, ages - action.start)
    size = action.size(action.start + grid.d)
    W_fine, W_coarse = grid.weights(model.compliance)
    fine = np.column_stack([volterra.solve(W_fine, mu_i, size) for mu_i in mu])
    coarse = np.column_stack([volterra.solve(W_coarse, mu_i, size[::2]) for mu_i in mu])
    return grid.answer(fine, coarse) @ (V * (action.direction @ V)).T, grid.error_estimate(fine, coarse)


def decoupled(member: Member, model: Model, action: Action, ages: Array) -> Solved:
    """Equations 8 and 9 of Partov and Kantchev: N_c is found as if M_c kept its elastic value, and M_c from that."""
    section = member.section
    F = section.F
    grid = volterra.Grid.reaching(action.start, ages - action.start)
    p = action.p(action.start + grid.d)
    M_elastic = section.elastic(model.modulus(action.start), p[:1])[0, 1]

    def on_grid(W: Array, p: Array) -> Array:
        N_c = volterra.solve(W, section.A_c * F[0, 0], section.A_c * (p[:, 0] - F[0, 1] * M_elastic))
        M_c = volterra.solve(W, section.I_c * F[1, 1], section.I_c * (p[:, 1] - F[1, 0] * N_c))
        return np.column_stack([N_c, M_c])

    fine, coarse = map(on_grid, grid.weights(model.compliance), (p, p[::2]))
    return grid.answer(fine, coarse), grid.error_estimate(fine, coarse)


def age_adjusted(member: Member, model: Model, action: Action, ages: Array) -> Solved:
    """The age-adjusted effective modulus. The ageing coefficient is given, or comes from the relaxation function."""
    section = member.section
    d = ages - action.start
    E_0 = float(model.modulus(action.start))
    J = model.compliance(action.start, d)
    chi: Value | None = member.beam.chi
    if chi is None:
        R, _ = volterra.relaxation(model.compliance, action.start, d)
        chi = np.nan_to_num(ageing_coefficient(E_0, J, R))
    X_0 = section.elastic(E_0, action.p(np.array([action.start])))
    unbalanced = action.p(ages) - J[:, None] * X_0 / [section.A_c, section.I_c] - X_0 @ section.F
    E_adjusted = E_0 / (1 + chi * (E_0 * J - 1))
    return X_0 + section.elastic(E_adjusted, unbalanced), None


def ageing_coefficient(E_0: float, J: Array, R: Array) -> Array:
    """χ from the modulus at loading, the compliance and the relaxation function. It is NaN until there is creep."""
    has_crept = (E_0 * J - 1 >= 1e-9) & (R != E_0)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where(has_crept, evaluate(AGEING_COEFFICIENT, E_0=E_0, J=J, R=R), np.nan)


def modular_ratios(member: Member, model: Model, action: Action, ages: Array) -> Solved:
    """EN 1994-1-1 5.4.2.2: ψ_L is 1.1 for lasting loads, and 0.55 for shrinkage with φ from the age of one day."""
    psi_L = 1.1 if action.step else 0.55
    t_0 = action.start if action.step else 1.0
    E_L = model.E_28 / (1 + psi_L * model.phi(t_0, ages - t_0))
    return member.section.elastic(E_L, action.p(ages)), None


@dataclass(frozen=True)
class Method:
    """One way to solve an action. A method `is_approximate` if no standard prescribes its simplification."""

    solve: Callable[[Member, Model, Action, Array], Solved]
    clause: str
    uses_grid: bool = False
    is_approximate: bool = False


METHODS = {
    "volterra": Method(coupled, "Ageing viscoelasticity, C(J∘X) + FX = p", uses_grid=True),
    "decoupled": Method(decoupled, "Partov and Kantchev (2017), (8) and (9)", uses_grid=True, is_approximate=True),
    "aaem": Method(age_adjusted, "Age-adjusted effective modulus", is_approximate=True),
    "en1994": Method(modular_ratios, "EN 1994-1-1:2004 5.4.2.2"),
}
