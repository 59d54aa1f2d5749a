"""`creep/beam`: a simply supported composite beam over time, as the sum of its actions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from stanchion.calculation import Context, Progress, part_of
from stanchion.results import Array, Check, Result
from stanchion.working import SOLVED, UNRECORDED, Working
from stanchion_creep.method import ages as curves
from stanchion_creep.method import checks, scope
from stanchion_creep.method import member as response
from stanchion_creep.method import slab_stresses as stresses
from stanchion_creep.method.envelope import Envelope, peak_of
from stanchion_creep.method.member import DEFLECTION_FACTORS
from stanchion_creep.method.models import Model
from stanchion_creep.method.section import THEORY
from stanchion_creep.method.solver import slab_forces as methods
from stanchion_creep.report import notes
from stanchion_creep.report import unused_fields as unused
from stanchion_creep.request import inputs
from stanchion_creep.request.inputs import Beam

STRESSES = ("sigma_c_top_MPa", "sigma_c_bottom_MPa", "sigma_a_top_MPa", "sigma_a_bottom_MPa")
DRAWN = ("deflection_mm", "N_c_kN", "M_c_kNm", "N_a_kN", "M_a_kNm", *STRESSES)

_CHECKED = ("deflection_mm", "sigma_a_top_MPa", "sigma_a_bottom_MPa")

_DECOUPLING_LIMIT = 0.2
"""The largest A_c I_c (E_28/E_a)²/(A_a I_a) for the decoupled equations of Partov and Kantchev (2017)."""

_Indices = NDArray[np.intp]


@dataclass(frozen=True)
class _History:
    """Midspan over time, with a column for each age.

    `by_shape` holds the causes of `response.columns` for each shape of load. `X_shrinkage` is shrinkage's share of the
    slab's forces.
    """

    by_shape: Mapping[str, Array]
    X_shrinkage: Array
    error_estimate: float | None

    @cached_property
    def causes(self) -> Array:
        first, *others = self.by_shape.values()
        return sum(others, first)


@dataclass(frozen=True)
class _Ages:
    """`solved` are all the ages that are solved for. `rows` picks the table's rows from them.

    `instants` are those that do not depend on the rows: the `drawn` ones, and more for the checks.
    """

    solved: Array
    rows: Any
    last_row: int
    drawn: Array
    instants: Array

    @classmethod
    def of(cls, beam: Beam) -> "_Ages":
        drawn = curves.beam_ages(beam)
        instants = np.append(drawn, curves.checked_ages(beam))
        solved, rows = curves.among(beam.study.ages, instants)
        return cls(solved, rows, int(np.searchsorted(solved, beam.study.ages[-1])), drawn, instants)


def solve(beam: Beam, context: Context) -> Result:
    study = beam.study
    working = context.working
    ages = _Ages.of(beam)
    drawn_rows = np.searchsorted(ages.solved, ages.drawn)
    beam.section.record(working)
    notes.record_concrete(study, working)
    _record_actions(beam, moments(beam, study.ages[-1:])[0], working)

    all_checks = []
    analyses = []
    values = {}
    tables = {}
    lines = {}
    for index, name in enumerate(study.models):
        model = notes.record_model(name, study, working)
        progress = context.part(index, len(study.models))
        columns, analysis = _analyse(beam, model, ages, part_of(progress, 0, _solutions(beam)), working)
        found = checks.of_model(beam, analysis, working)
        if _solutions(beam) > 1:
            found = checks.confirmed(found, _checks_by_volterra(beam, model, ages, part_of(progress, 1, 2)), working)
        all_checks += scope.broken_limits(model) + found
        analyses.append(analysis)
        tables[name] = {"age_days": study.ages} | {key: column[ages.rows] for key, column in columns.items()}
        lines[name] = curves.stored(ages.drawn, {key: columns[key][drawn_rows] for key in DRAWN})
        values[name] = {
            "f_cm_MPa": model.f_cm,
            "E_28_MPa": model.E_28,
            "deflection_mm": columns["deflection_mm"][ages.last_row],
            "error_estimate": analysis.error_estimate,
            "compression_ratio": analysis.ratios_in_rows.compression.value,
            "tension_ratio": analysis.ratios_in_rows.tension.value,
        }

    slab = beam.section.slab
    steel = beam.section.steel
    sizes = {"A_c_mm2": slab.A, "I_c_mm4": slab.I, "A_a_mm2": steel.A, "I_a_mm4": steel.I, "r_mm": beam.section.r}
    return Result(
        checks=all_checks,
        values={"section": sizes, **values},
        tables=tables,
        warnings=_warnings(beam, analyses),
        assumptions=notes.beam_assumptions(beam),
        not_checked=notes.not_checked(beam),
        extra={"curves": lines},
    )


def cost(beam: Beam) -> float:
    rows = len(beam.study.ages)
    each = 5e-4 + beam.actions * (1.5e-3 + 5e-8 * rows) + 1.5e-6 * rows
    return len(beam.study.models) * _solutions(beam) * each


def _solutions(beam: Beam) -> int:
    """How often each model is solved. The checks of an approximate method need the full solution too."""
    return 2 if beam.has_checks and beam.method in methods.APPROXIMATE else 1


def _analyse(
    beam: Beam, model: Model, ages: _Ages, progress: Progress, working: Working
) -> tuple[dict[str, Array], checks.Analysis]:
    """One model's columns at every solved age, and what its checks and warnings need."""
    history = _history(beam, model, ages.solved, progress)
    working.section(f"{model.name}: the beam at the last age")
    _record_columns(beam, history.causes[:, ages.last_row], working)
    influence = response.influence(beam)
    columns = _columns(beam, history, influence)
    envelope = _envelope(history, influence, ages.solved, _examined(columns, ages))
    in_rows = stresses.in_rows(beam, ages.solved, history.causes[2:4], history.X_shrinkage, ages.rows)
    ratios = stresses.anywhere(beam, envelope, in_rows)
    working.section(f"{model.name}: the largest values")
    stresses.record(beam.study.concrete, in_rows, ratios, working)
    analysis = checks.Analysis(
        model=model.name,
        envelope=envelope,
        ratios_in_rows=in_rows,
        ratios=ratios,
        steel_stress=peak_of(envelope.steel_stress(), envelope.ages),
        decoupling=_decoupling(beam, model, working),
        error_estimate=history.error_estimate,
    )
    return columns, analysis


def _checks_by_volterra(beam: Beam, model: Model, ages: _Ages, progress: Progress) -> list[Check]:
    full = replace(beam, method="volterra", chi=None)
    _, analysis = _analyse(full, model, ages, progress, UNRECORDED)
    return checks.of_model(full, analysis, UNRECORDED)


def moments(beam: Beam, ages: Array, shape: str | None = None) -> Array:
    """The midspan moment on the composite section in Nmm, just after any load of each age.

    It is that of all the loads, or of the loads of one `shape`.
    """
    starts = np.searchsorted(ages, [step.age for step in beam.steps])
    added = [step.moments.get(shape, 0.0) if shape else step.M for step in beam.steps]
    return np.repeat(np.cumsum([0.0, *added]), np.diff([0, *starts, len(ages)]))


def _history(beam: Beam, model: Model, ages: Array, progress: Progress) -> _History:
    actions = methods.actions(beam, model, ages[-1])
    shapes = dict.fromkeys(["uniform", *(shape for action in actions for shape in action.scales)])
    by_shape = {shape: np.zeros((5, len(ages))) for shape in shapes}
    for shape, causes in by_shape.items():
        causes[0] = moments(beam, ages, shape)
    by_shape["uniform"][1] = beam.M_steel
    X_shrinkage = np.zeros((2, len(ages)))
    estimates = [0.0]
    for index, action in enumerate(actions):
        progress(index / len(actions))
        acting = slice(int(np.searchsorted(ages, action.start)), None)
        forces, estimate = methods.METHODS[beam.method](beam, model, action, ages[acting])
        estimates.append(estimate or 0.0)
        for shape, scale in action.scales.items():
            shares = action.shares(beam.section, forces[:, 0], forces[:, 1], {shape: scale})
            for cause, share in zip(by_shape[shape][2:], shares, strict=True):
                cause[acting] += share
        if not action.step:
            X_shrinkage[:, acting] += forces.T
    return _History(by_shape, X_shrinkage, max(estimates) if beam.method in methods.STEPPED else None)


def _record_actions(beam: Beam, M: float, working: Working) -> None:
    working.section("Actions")
    working.given("L", "Span", beam.span / 1e3, "m")
    working.given("t_c", "Start of composite action", beam.t_c, "days")
    working.given("M_steel", "Moment on the bare steel", beam.M_steel / 1e6, "kNm")
    working.given(
        "n_lim", "Span over the limit of deflection", beam.deflection_limit_ratio, when=beam.deflection_limit_ratio
    )
    working.step(
        "t_final",
        "Age up to which the limits must hold",
        f"max(t, {inputs.LONG_TERM_DAYS}, {beam.last_load_age:.12g} + {inputs.AFTER_LAST_LOAD_DAYS})",
        beam.final_age,
        "days",
        "Stanchion's rule for the long term",
        when=beam.has_checks,
    )
    terms = " + ".join(f"({step.M / 1e6:.12g})" for step in beam.steps if step.age <= beam.study.ages[-1]) or "0"
    working.step("M", "Moment on the composite section at the last age", terms, M / 1e6, "kNm", THEORY)


def _record_columns(beam: Beam, causes: Array, working: Working) -> None:
    """Write down the last row, from its five causes."""
    clause = methods.CLAUSES[beam.method]
    *_, N_c, M_c, k_kappa = causes
    working.step("N_c", "Force in the slab", SOLVED, N_c / 1e3, "kN", clause)
    working.step("M_c", "Moment in the slab", SOLVED, M_c / 1e6, "kNm", clause)
    working.step(
        "k_kappa", "Sum over the actions of curvature times deflection factor", SOLVED, 1e3 * k_kappa, "1/m", clause
    )
    response.columns(beam, causes, working)


def _columns(beam: Beam, history: _History, influence: Mapping[str, Array]) -> dict[str, Array]:
    bowed = beam.span**2 * DEFLECTION_FACTORS["constant"] * response.curvature(beam.section, 0, *np.eye(2))
    return _effects(influence, history.causes) | {"deflection_shrinkage_mm": bowed @ history.X_shrinkage}


def _effects(influence: Mapping[str, Array], causes: Array) -> dict[str, Array]:
    return dict(zip(influence, np.array(list(influence.values())) @ causes, strict=True))


def _examined(columns: Mapping[str, Array], ages: _Ages) -> _Indices:
    """The indices of the ages at which the whole span is examined.

    There can be 20,000 rows, so these are the instants and only those rows in which a checked column peaks.
    """
    peaks = [np.abs(columns[key][: ages.last_row + 1]).argmax() for key in _CHECKED]
    return np.unique(np.append(np.searchsorted(ages.solved, ages.instants), peaks))


def _envelope(history: _History, influence: Mapping[str, Array], ages: Array, indices: _Indices) -> Envelope:
    by_shape = {shape: _effects(influence, causes[:, indices]) for shape, causes in history.by_shape.items()}
    return Envelope(ages[indices], by_shape)


def _decoupling(beam: Beam, model: Model, working: Working) -> float:
    """The slab's stiffness over the steel's, which must be small for the decoupled equations."""
    section = beam.section
    ratio = section.slab.A * section.slab.I * (model.E_28 / section.E_a) ** 2 / (section.steel.A * section.steel.I)
    title = "Stiffness of the slab over that of the steel"
    formula = "A_c*I_c*(E_28/E_a)^2/(A_a*I_a)"
    return working.step("k_dec", title, formula, ratio, "", methods.CLAUSES["decoupled"], beam.method == "decoupled")


def _warnings(beam: Beam, analyses: Sequence[checks.Analysis]) -> dict[str, str]:
    found = stresses.warnings({analysis.model: analysis.ratios for analysis in analyses})
    found |= checks.steel_warning(beam, analyses)
    found |= notes.lightweight_warning(beam.study)
    found |= notes.accuracy_warning(beam.study, {analysis.model: analysis.error_estimate for analysis in analyses})
    ratio = max(analysis.decoupling for analysis in analyses)
    if beam.method == "decoupled" and ratio > _DECOUPLING_LIMIT:
        found["decoupling_limit"] = (
            f"The slab is too stiff for the decoupled equations: A_c I_c (E_28/E_a)²/(A_a I_a) is {ratio:.3g}, above "
            f"{_DECOUPLING_LIMIT}. Use the method volterra."
        )
    last_row = beam.study.ages[-1]
    if beam.deflection_limit_ratio and last_row < beam.final_age:
        found["deflection_not_final"] = (
            f"The tables and the utilisation stop at {last_row:g} days, so they do not show the final deflection. A "
            f"check passes only if its limit also holds up to {beam.final_age:g} days."
        )
    return found | unused.warning(unused.in_beam(beam))
