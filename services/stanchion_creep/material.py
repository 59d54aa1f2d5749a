"""`creep/material`: what each model says of one concrete, loaded at one age."""

from typing import Any

import numpy as np

from stanchion.calculation import Context
from stanchion.results import Array, Result, cells
from stanchion.working import SOLVED
from stanchion_creep.method import ages as curves
from stanchion_creep.method import scope
from stanchion_creep.method.models import Model
from stanchion_creep.method.solver import volterra
from stanchion_creep.method.solver.slab_forces import ageing_coefficient
from stanchion_creep.report import notes
from stanchion_creep.report import unused_fields as unused
from stanchion_creep.request.inputs import Study


def solve(study: Study, context: Context) -> Result:
    working, t_0, ages, drawn = context.working, study.t_1, study.ages, curves.material_ages(study)
    d, loaded = ages - t_0, drawn[drawn >= t_0]
    solved, rows = curves.among(ages, loaded)
    notes.record_concrete(study, working)
    checks, values, tables, estimates, negative, lines = [], {}, {}, {}, [], {}
    for index, name in enumerate(study.models):
        context.progress(index / len(study.models))
        model = notes.record_model(name, study, working)
        E_0, J = float(model.modulus(t_0)), model.compliance(t_0, d)
        relaxation, estimates[name] = volterra.relaxation(model.compliance, t_0, solved - t_0)
        R = relaxation[rows]
        lines[name] = _curves(model, t_0, drawn, relaxation[np.searchsorted(solved, loaded)])
        chi = ageing_coefficient(E_0, J, R)
        working.step("R", "Relaxation function", SOLVED, R[-1], "MPa", "J∘R = 1")
        formula, has_crept = "E_0/(E_0 - R) - 1/(E_0*J - 1)", not np.isnan(chi[-1])
        working.step("chi", "Ageing coefficient", formula, chi[-1], "", "Age-adjusted effective modulus", has_crept)
        phi, eps_cs = model.phi(t_0, d), model.shrinkage(ages)
        tables[name] = {
            "age_days": ages,
            "phi": phi,
            "J_per_MPa": J,
            "E_MPa": model.modulus(ages),
            "eps_cs": eps_cs,
            "R_MPa": R,
            "chi": cells(chi),
        }
        values[name] = {
            "f_cm_MPa": model.f_cm,
            "E_28_MPa": model.E_28,
            "E_t0_MPa": E_0,
            "phi": phi[-1],
            "eps_cs": eps_cs[-1],
        }
        checks += scope.broken_limits(model)
        negative += [f"{name} from {age:g} days" for age in ages[R < 0][:1]]
    warnings = notes.lightweight_warning(study) | notes.accuracy_warning(study, dict(estimates))
    if negative:
        warnings["negative_relaxation"] = (
            f"The relaxation function is negative for {', '.join(negative)}. No concrete does that: it is a fault of "
            "the model, so do not rely on R and χ there."
        )
    warnings |= unused.warning(unused.in_concrete(study))
    return Result(checks, values, tables, warnings, notes.assumptions(study), analysis=True, extra={"curves": lines})


def cost(study: Study) -> float:
    return len(study.models) * (2e-3 + 1e-6 * len(study.ages))


def _curves(model: Model, t_0: float, ages: Array, R: Array) -> dict[str, Any]:
    """Only shrinkage has values before loading. `R` is for the ages from then on."""
    d = ages[ages >= t_0] - t_0
    loaded = {"phi": model.phi(t_0, d), "J_per_MPa": model.compliance(t_0, d), "R_MPa": R}
    before = np.full(len(ages) - len(d), np.nan)
    columns = {key: np.append(before, column) for key, column in loaded.items()}
    return curves.stored(ages, columns | {"eps_cs": model.shrinkage(ages)})
