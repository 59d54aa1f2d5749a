"""`creep/beam`: a simply supported composite beam over time, as the sum of its actions."""

from dataclasses import dataclass

import numpy as np

from stanchion.calculation import Context, Progress
from stanchion.results import Array, Check, Result
from stanchion.working import SOLVED, Working
from stanchion_creep import methods, notes, response, scope, stresses
from stanchion_creep.inputs import Beam
from stanchion_creep.models import Model
from stanchion_creep.response import DEFLECTION_FACTORS
from stanchion_creep.section import THEORY

_LONG_TERM_DAYS = 18250
_DECOUPLING_LIMIT = 0.2


@dataclass(frozen=True)
class _History:
    """A row for each age: the slab's forces, those of shrinkage alone, and Σkκ over the actions."""

    X: Array
    X_shrinkage: Array
    k_kappa: Array
    k_kappa_shrinkage: Array
    error_estimate: float | None


def solve(beam: Beam, context: Context) -> Result:
    study, working, section = beam.study, context.working, beam.section
    load_ages = np.array([step.age for step in beam.steps if step.age <= study.ages[-1]])
    # Deflection peaks just before an unloading, which no row shows.
    just_before = np.nextafter(load_ages, 0) if beam.deflection_limit_ratio else load_ages
    ages = np.unique(np.concatenate([study.ages, load_ages, just_before]))
    rows, load_rows = np.searchsorted(ages, study.ages), np.searchsorted(ages, load_ages)
    M = moments(beam, ages)
    section.record(working)
    notes.record_concrete(study, working)
    _record_actions(beam, M[-1], working)

    checks, values, tables, worst, estimates, decoupling = [], {}, {}, {}, {}, {}
    for index, name in enumerate(study.models):
        model = notes.record_model(name, study, working)
        history = _history(beam, model, ages, part_of(context.progress, index, len(study.models)))
        working.section(f"{name}: the beam at the last age")
        columns = _columns(beam, M, history, working)
        worst[name] = stresses.worst(beam, ages, history.X, history.X_shrinkage, rows, load_rows, working)
        estimates[name] = history.error_estimate
        decoupling[name] = (
            section.slab.A * section.slab.I * (model.E_28 / section.E_a) ** 2 / (section.steel.A * section.steel.I)
        )
        tables[name] = {"age_days": study.ages} | {key: column[rows] for key, column in columns.items()}
        values[name] = {
            "f_cm_MPa": model.f_cm,
            "E_28_MPa": model.E_28,
            "deflection_mm": columns["deflection_mm"][-1],
            "error_estimate": history.error_estimate,
            "compression_ratio": worst[name].compression.ratio,
            "tension_ratio": worst[name].tension.ratio,
        }
        checks += scope.broken_limits(model)
        if beam.deflection_limit_ratio:
            checks.append(
                _deflection_check(
                    name, beam.span / beam.deflection_limit_ratio, ages, columns["deflection_mm"], working
                )
            )

    slab, steel = section.slab, section.steel
    sizes = {"A_c_mm2": slab.A, "I_c_mm4": slab.I, "A_a_mm2": steel.A, "I_a_mm4": steel.I, "r_mm": section.r}
    return Result(
        checks=checks,
        values={"section": sizes, **values},
        tables=tables,
        warnings=stresses.warnings(worst) | notes.accuracy_warning(estimates) | _warnings(beam, decoupling),
        assumptions=[*notes.assumptions(study), "The span is simply supported, uncracked and fully shear-connected."],
        not_checked=notes.NOT_CHECKED_IN_BEAMS,
    )


def cost(beam: Beam) -> float:
    rows = len(beam.study.ages)
    return len(beam.study.models) * (beam.actions * (1.5e-3 + 5e-8 * rows) + 1.5e-6 * rows)


def part_of(progress: Progress, index: int, count: int) -> Progress:
    """Progress within one of `count` equal parts."""
    return lambda share: progress((index + share) / count)


def moments(beam: Beam, ages: Array) -> Array:
    """The moment on the composite section at each age, just after any load of that age."""
    so_far = np.cumsum([0.0, *(step.M for step in beam.steps)])
    return so_far[np.searchsorted([step.age for step in beam.steps], ages, "right")]


def _history(beam: Beam, model: Model, ages: Array, progress: Progress) -> _History:
    X, X_shrinkage, k_kappa = np.zeros((len(ages), 2)), np.zeros((len(ages), 2)), np.zeros(len(ages))
    actions, estimates = methods.actions(beam, model, ages[-1]), [0.0]
    for index, action in enumerate(actions):
        progress(index / len(actions))
        acting = slice(int(np.searchsorted(ages, action.start)), None)
        forces, estimate = methods.METHODS[beam.method](beam, model, action, ages[acting])
        estimates.append(estimate or 0.0)
        if action.step:
            X[acting] += action.step.M * forces
            k_kappa[acting] += action.step.kM * response.curvature(beam.section, 1.0, *forces.T)
        else:
            X_shrinkage[acting] += forces
    of_shrinkage = DEFLECTION_FACTORS["constant"] * response.curvature(beam.section, 0.0, *X_shrinkage.T)
    is_stepped = beam.method in ("volterra", "decoupled")
    return _History(
        X + X_shrinkage, X_shrinkage, k_kappa + of_shrinkage, of_shrinkage, max(estimates) if is_stepped else None
    )


def _record_actions(beam: Beam, M: float, working: Working) -> None:
    working.section("Actions")
    working.given("L", "Span", beam.span / 1e3, "m")
    working.given("t_c", "Start of composite action", beam.t_c, "days")
    working.given("M_steel", "Moment on the bare steel", beam.M_steel / 1e6, "kNm")
    working.given(
        "n_lim", "Span over the limit of deflection", beam.deflection_limit_ratio, when=beam.deflection_limit_ratio
    )
    terms = " + ".join(f"({step.M / 1e6:.12g})" for step in beam.steps if step.age <= beam.study.ages[-1]) or "0"
    working.step("M", "Moment on the composite section at the last age", terms, M / 1e6, "kNm", THEORY)


def _columns(beam: Beam, M: Array, history: _History, working: Working) -> dict[str, Array]:
    (N_c, M_c), clause, by_age = history.X.T, methods.CLAUSES[beam.method], working.for_cases()
    by_age.step("N_c", "Force in the slab", SOLVED, N_c / 1e3, "kN", clause)
    by_age.step("M_c", "Moment in the slab", SOLVED, M_c / 1e6, "kNm", clause)
    by_age.step(
        "k_kappa",
        "Sum over the actions of curvature times deflection factor",
        SOLVED,
        1e3 * history.k_kappa,
        "1/m",
        clause,
    )
    columns = response.columns(beam, M, beam.M_steel, N_c, M_c, history.k_kappa, by_age)
    working.include(by_age, -1)
    return columns | {"deflection_shrinkage_mm": beam.span**2 * history.k_kappa_shrinkage + 0.0}


def _deflection_check(name: str, limit: float, ages: Array, deflections: Array, working: Working) -> Check:
    row, clause = int(np.abs(deflections).argmax()), "The request's deflection_limit_ratio"
    largest = working.step(
        "w_max", f"Largest deflection, at {ages[row]:g} days", SOLVED, abs(deflections[row]), "mm", THEORY
    )
    working.step("w_lim", "Its limit", "1000*L/n_lim", limit, "mm", clause)
    return Check.resistance(
        f"{name}_deflection", f"Deflection by {name}, at {ages[row]:g} days", clause, largest, limit, "mm"
    )


def _warnings(beam: Beam, decoupling: dict[str, float]) -> dict[str, str]:
    warnings, last = {}, beam.study.ages[-1]
    if beam.method == "decoupled" and (ratio := max(decoupling.values())) > _DECOUPLING_LIMIT:
        warnings["decoupling_limit"] = (
            f"The slab is too stiff for the decoupled equations: A_c I_c (E_28/E_a)²/(A_a I_a) is {ratio:.3g}, above "
            f"{_DECOUPLING_LIMIT}. Use the method volterra."
        )
    later = sum(step.age > last for step in beam.steps)
    if beam.deflection_limit_ratio and (last < _LONG_TERM_DAYS or later):
        left_out = "later loads, creep and shrinkage are" if later else "later creep and shrinkage are"
        warnings["deflection_not_final"] = f"Deflection is checked only up to {last:g} days: {left_out} left out."
    return warnings
