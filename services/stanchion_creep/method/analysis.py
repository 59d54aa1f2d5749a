"""Follows a beam over time by one model, as the sum of its actions."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray

from stanchion.calculation import Progress
from stanchion.results import Array
from stanchion.working import SOLVED, Working
from stanchion_creep.method import slab_stresses
from stanchion_creep.method.ages import BeamAges
from stanchion_creep.method.envelope import Envelope, Peak, peak_of
from stanchion_creep.method.member import CAUSES, Member, compute_response
from stanchion_creep.method.models import Model
from stanchion_creep.method.solver.slab_forces import METHODS, actions_on
from stanchion_creep.request.inputs import Beam

_ByShape = dict[str, Array]
_CHECKED_COLUMNS = ("deflection_mm", "sigma_a_top_MPa", "sigma_a_bottom_MPa")


@dataclass(frozen=True)
class Analysis:
    """What one model found. `columns` are those of midspan, at every solved age.

    `ratios` and `steel_stress`, in MPa, cover the whole span up to the final age. `decoupling` is the stiffness of the
    slab over that of the steel, which only the method decoupled computes.
    """

    model: Model
    columns: Mapping[str, Array]
    envelope: Envelope
    ratios_in_rows: slab_stresses.Ratios
    ratios: slab_stresses.Ratios
    steel_stress: Peak
    decoupling: float
    error_estimate: float | None


def analyse(member: Member, model: Model, ages: BeamAges, progress: Progress, working: Working) -> Analysis:
    """Solve every action, and record the last row and the slab's largest stresses."""
    beam = member.beam
    by_shape, of_shrinkage, error_estimate = _history(member, model, ages.solved, progress)
    causes = reduce(np.add, by_shape.values())
    working.section(f"{model.name}: the beam in the last row")
    _compute_row(beam, causes[:, ages.last_row], working)
    columns = member.columns(causes)
    columns["deflection_shrinkage_mm"] = member.influence["deflection_mm"] @ of_shrinkage
    examined = _examined(columns, ages)
    shares = {shape: member.columns(share[:, examined]) for shape, share in by_shape.items()}
    envelope = Envelope(ages.solved[examined], shares)
    ratios_in_rows = slab_stresses.in_rows(member, ages, causes, of_shrinkage)
    ratios = slab_stresses.anywhere(beam, envelope, ratios_in_rows)
    working.section(f"{model.name}: the largest values")
    slab_stresses.record(beam.study.concrete, ratios_in_rows, ratios, working)
    title = "Stiffness of the slab over that of the steel"
    formula = "A_c*I_c*(E_28/E_a)^2/(A_a*I_a)"
    decoupling = working.compute("k_dec", title, formula, "", METHODS["decoupled"].clause, beam.method == "decoupled")
    steel_stress = peak_of(envelope.steel_stress(), envelope.ages)
    return Analysis(model, columns, envelope, ratios_in_rows, ratios, steel_stress, decoupling, error_estimate)


def moments(beam: Beam, ages: Array, shape: str | None = None) -> Array:
    """The midspan moment on the composite section in kNm, of all loads or of one `shape`, just after each age."""
    starts = np.searchsorted(ages, [step.age for step in beam.steps])
    added = [step.moments.get(shape, 0.0) if shape else step.M for step in beam.steps]
    return np.repeat(np.cumsum([0.0, *added]), np.diff([0, *starts, len(ages)]))


def _history(member: Member, model: Model, ages: Array, progress: Progress) -> tuple[_ByShape, Array, float | None]:
    """The `CAUSES` at midspan for each shape of load, those of shrinkage alone, and the solver's error estimate."""
    beam = member.beam
    method = METHODS[beam.method]
    actions = actions_on(member, model, ages[-1])
    shapes = dict.fromkeys(["uniform", *(shape for action in actions for shape in action.scales)])
    by_shape = {shape: np.zeros((len(CAUSES), len(ages))) for shape in shapes}
    for shape, causes in by_shape.items():
        causes[CAUSES.index("M")] = moments(beam, ages, shape)
    by_shape["uniform"][CAUSES.index("M_steel")] = beam.M_steel
    of_shrinkage = np.zeros((len(CAUSES), len(ages)))
    solved = slice(CAUSES.index("N_c"), None)
    error_estimate = 0.0
    for index, action in enumerate(actions):
        progress(index / len(actions))
        acting = slice(int(np.searchsorted(ages, action.start)), None)
        X, estimate = method.solve(member, model, action, ages[acting])
        error_estimate = max(error_estimate, estimate or 0.0)
        for shape, scale in action.scales.items():
            added = np.array(action.causes(member.section, X[:, 0], X[:, 1], {shape: scale}))
            by_shape[shape][solved, acting] += added
            if not action.step:
                of_shrinkage[solved, acting] += added
    return by_shape, of_shrinkage, error_estimate if method.uses_grid else None


def _compute_row(beam: Beam, causes: Array, working: Working) -> None:
    clause = METHODS[beam.method].clause
    *_, N_c, M_c, k_kappa = causes
    working.step("N_c", "Force in the slab", SOLVED, N_c, "kN", clause)
    working.step("M_c", "Moment in the slab", SOLVED, M_c, "kNm", clause)
    working.step("k_kappa", "Sum over the actions of curvature times deflection factor", SOLVED, k_kappa, "1/m", clause)
    compute_response(working)


def _examined(columns: Mapping[str, Array], ages: BeamAges) -> NDArray[np.intp]:
    """The indices of the envelope's ages: the instants, and of up to 20,000 rows those in which a column peaks."""
    peaks = [np.abs(columns[name][: ages.last_row + 1]).argmax() for name in _CHECKED_COLUMNS]
    return np.unique(np.append(np.searchsorted(ages.solved, ages.instants), peaks))
