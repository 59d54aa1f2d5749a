"""`creep/material`: the creep, shrinkage and relaxation of one concrete that is loaded at one age."""

from pathlib import Path

import numpy as np

from stanchion.calculation import Calculation, Context
from stanchion.results import Array, Result, cells
from stanchion.working import SOLVED
from stanchion_creep.method import ages, scope
from stanchion_creep.method.models import MODELS, Model
from stanchion_creep.method.models.base import record_concrete
from stanchion_creep.method.solver import volterra
from stanchion_creep.method.solver.slab_forces import AGEING_COEFFICIENT, METHODS, ageing_coefficient
from stanchion_creep.report import corrections, figures, notes, outputs
from stanchion_creep.request import schemas
from stanchion_creep.request.inputs import Study


def solve(study: Study, context: Context) -> Result:
    """Evaluate each model, and solve for its relaxation function."""
    working = context.working
    t_0 = study.t_1
    drawn = ages.drawn_for_material(study)
    loaded = drawn[drawn >= t_0]
    solved, rows = ages.merged(study.ages, loaded)
    record_concrete(study.concrete, t_0, [MODELS[name] for name in study.models], working)
    working.given("t", "Age of the last row", study.last_age, "days")
    checks = []
    values = {}
    tables = {}
    curves = {}
    estimates = {}
    for index, name in enumerate(study.models):
        context.progress(index / len(study.models))
        model = MODELS[name](study.concrete, t_0)
        model.record(working)
        R, estimates[name] = volterra.relaxation(model.compliance, t_0, solved - t_0)
        table = tables[name] = _table(model, study.ages, R[rows])
        working.step("R", "Relaxation function", SOLVED, R[-1], "MPa", "J∘R = 1")
        has_crept = table["chi"][-1] is not np.ma.masked
        working.compute("chi", "Ageing coefficient", AGEING_COEFFICIENT, "", METHODS["aaem"].clause, has_crept)
        curves[name] = figures.stored_curves(drawn, _curves(model, drawn, R[np.searchsorted(solved, loaded)]))
        values[name] = {
            "f_cm_MPa": model.f_cm,
            "E_28_MPa": model.E_28,
            "E_t0_MPa": working["E_0"],
            "phi": table["phi"][-1],
            "eps_cs": table["eps_cs"][-1],
        }
        checks += scope.broken_limits(model)
    warnings = notes.material_warnings(study, estimates, {name: table["R_MPa"] for name, table in tables.items()})
    return Result(checks, values, tables, warnings, notes.assumptions(study), analysis=True, extra={"curves": curves})


def cost(study: Study) -> float:
    """The estimated CPU time in seconds."""
    return len(study.models) * (2e-3 + 1e-6 * len(study.ages))


def _table(model: Model, t: Array, R: Array) -> dict[str, Array]:
    t_0 = model.t_1
    J = model.compliance(t_0, t - t_0)
    return {
        "age_days": t,
        "phi": model.phi(t_0, t - t_0),
        "J_per_MPa": J,
        "E_MPa": model.modulus(t),
        "eps_cs": model.shrinkage(t),
        "R_MPa": R,
        "chi": cells(ageing_coefficient(float(model.modulus(t_0)), J, R)),
    }


def _curves(model: Model, t: Array, R: Array) -> dict[str, Array]:
    """Only shrinkage has values before loading. `R` is for the ages from then on."""
    t_0 = model.t_1
    d = t[t >= t_0] - t_0
    loaded = {"phi": model.phi(t_0, d), "J_per_MPa": model.compliance(t_0, d), "R_MPa": R}
    before = np.full(len(t) - len(d), np.nan)
    return {key: np.append(before, column) for key, column in loaded.items()} | {"eps_cs": model.shrinkage(t)}


CALCULATION = Calculation(
    name="creep/material",
    title="Creep and shrinkage of a concrete",
    standard=outputs.STANDARDS,
    description="Gives the creep coefficient, compliance, shrinkage, relaxation and ageing coefficient over time, by "
    "up to six models.",
    schema=schemas.MaterialRequest(),
    build=schemas.material_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "material.json",
    values=outputs.MATERIAL_VALUES,
    tables=outputs.MATERIAL_TABLES,
    result_keys=outputs.RESULT_KEYS,
    figures=figures.of_material,
    corrections=corrections.OF_CONCRETE,
)
