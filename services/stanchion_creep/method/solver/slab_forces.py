"""The slab's forces under one action, by each of the four methods.

The forces X = (N_c, M_c) solve C(J∘X) + FX = p, where p = F(0, M) for a moment and −(Δε, 0) for shrinkage. Each
method takes the ages from the action's start on, and gives X with a row for each and its error estimate, if any.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.results import Array
from stanchion_creep.method.member import DEFLECTION_FACTORS, curvature
from stanchion_creep.method.models import Model
from stanchion_creep.method.section import Section
from stanchion_creep.method.solver import volterra
from stanchion_creep.request.inputs import Beam, LoadStep

Solved = tuple[Array, float | None]

STEPPED = ("volterra", "decoupled")
"""The methods that solve the history on a grid."""

APPROXIMATE = ("decoupled", "aaem")
"""The methods that approximate the full solution and that no standard prescribes."""


@dataclass(frozen=True)
class Action:
    """p = `direction` × `size`(t) from `start` on. A load `step` acts as a unit moment; without one it is shrinkage."""

    start: float
    direction: Array
    size: Callable[[Array], Array]
    step: LoadStep | None = None

    def p(self, t: Array) -> Array:
        return np.outer(self.size(t), self.direction)

    @property
    def scales(self) -> Mapping[str, float]:
        """The multiple of the solved forces that acts in each shape. Shrinkage is constant along the span."""
        return self.step.moments if self.step else {"constant": 1.0}

    def shares(
        self, section: Section, N_c: Array, M_c: Array, scales: Mapping[str, float]
    ) -> tuple[Array, Array, Array]:
        """What the solved forces add to N_c, M_c and Σkκ at midspan, for all or some of this action's `scales`."""
        total = sum(scales.values())
        k_total = sum(DEFLECTION_FACTORS[shape] * scale for shape, scale in scales.items())
        return total * N_c, total * M_c, k_total * curvature(section, 1.0 if self.step else 0.0, N_c, M_c)


def actions(beam: Beam, model: Model, last_age: float) -> list[Action]:
    """Those that have begun by the last age."""
    found = [Action(step.age, beam.section.F[:, 1], np.ones_like, step) for step in beam.steps]
    if beam.shrinkage:
        # A history is solved on a grid that is finest at its start, so the two parts of shrinkage are solved apart.
        parts: list[tuple[float, Callable[[Any], Any]]] = [(beam.t_c, model.shrinkage)]
        if beam.method in STEPPED:
            parts = [(max(beam.t_c, model.concrete.t_s), model.drying)]
            parts += [(beam.t_c, model.autogenous)] if model.has_autogenous else []
        found += [Action(start, np.array([-1.0, 0.0]), _since(start, strain)) for start, strain in parts]
    return [action for action in found if action.start <= last_age]


def _since(start: float, strain: Callable[[Any], Any]) -> Callable[[Array], Array]:
    return lambda t: strain(t) - strain(start)


def coupled(beam: Beam, model: Model, action: Action, ages: Array) -> Solved:
    (mu, V), grid = beam.section.modes, volterra.Grid.reaching(action.start, ages - action.start)
    size = action.size(action.start + grid.d)
    fine, coarse = (
        np.column_stack([volterra.solve(W, m, size[::every]) for m in mu])
        for W, every in zip(grid.weights(model.compliance), (1, 2), strict=True)
    )
    return grid.answer(fine, coarse) @ (V * (action.direction @ V)).T, grid.error_estimate(fine, coarse)


def decoupled(beam: Beam, model: Model, action: Action, ages: Array) -> Solved:
    """Equations 8 and 9 of Partov and Kantchev: N_c is found as if M_c kept its elastic value, and M_c from that."""
    section, grid = beam.section, volterra.Grid.reaching(action.start, ages - action.start)
    F, A_c, I_c, p = section.F, section.slab.A, section.slab.I, action.p(action.start + grid.d)
    M_elastic = section.elastic(model.modulus(action.start), p[:1])[0, 1]

    def on_grid(W: Array, p: Array) -> Array:
        N = volterra.solve(W, A_c * F[0, 0], A_c * (p[:, 0] - F[0, 1] * M_elastic))
        return np.column_stack([N, volterra.solve(W, I_c * F[1, 1], I_c * (p[:, 1] - F[1, 0] * N))])

    fine, coarse = map(on_grid, grid.weights(model.compliance), (p, p[::2]))
    return grid.answer(fine, coarse), grid.error_estimate(fine, coarse)


def age_adjusted(beam: Beam, model: Model, action: Action, ages: Array) -> Solved:
    """The age-adjusted effective modulus, with the ageing coefficient given or from the relaxation function."""
    section, d, p = beam.section, ages - action.start, action.p(ages)
    E, J = model.modulus(action.start), model.compliance(action.start, d)
    chi = beam.chi
    if chi is None:
        chi = np.nan_to_num(ageing_coefficient(E, J, volterra.relaxation(model.compliance, action.start, d)[0]))
    X_0 = section.elastic(E, action.p(np.array([action.start])))
    return X_0 + section.elastic(
        E / (1 + chi * (E * J - 1)), p - J[:, None] * (X_0 @ section.C) - X_0 @ section.F
    ), None


def ageing_coefficient(E: float, J: Array, R: Array) -> Any:
    """χ, from φ* = E J − 1 and not from a model's own φ. NaN where there is no creep yet."""
    crept = E * J - 1
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.where((crept < 1e-9) | (R == E), np.nan, E / (E - R) - 1 / crept)


def modular_ratios(beam: Beam, model: Model, action: Action, ages: Array) -> Solved:
    """EN 1994-1-1 5.4.2.2: ψ_L is 1.1 for lasting loads, and 0.55 for shrinkage with φ from the age of one day."""
    psi, t_0 = (1.1, action.start) if action.step else (0.55, 1.0)
    return beam.section.elastic(model.E_28 / (1 + psi * model.phi(t_0, ages - t_0)), action.p(ages)), None


METHODS: dict[str, Callable[[Beam, Model, Action, Array], Solved]] = {
    "volterra": coupled,
    "decoupled": decoupled,
    "aaem": age_adjusted,
    "en1994": modular_ratios,
}

CLAUSES = {
    "volterra": "Ageing viscoelasticity, C(J∘X) + FX = p",
    "decoupled": "Partov and Kantchev (2017), equations 8 and 9",
    "aaem": "Age-adjusted effective modulus",
    "en1994": "EN 1994-1-1:2004 5.4.2.2",
}
