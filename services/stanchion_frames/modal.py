"""`frames/modal`: the periods and mode shapes of a frame under its loads."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from stanchion.calculation import Context
from stanchion.results import Result
from stanchion.working import SOLVED
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import Model
from stanchion_frames.method.frame.section_working import record_sections
from stanchion_frames.report import notes

_DRAWN = 4


@dataclass(frozen=True)
class Modal:
    model: Model
    count: int


def solve(request: Modal, context: Context) -> Result:
    from stanchion_frames.method.solver import path, readings
    from stanchion_frames.method.solver.modes import modes_of
    from stanchion_frames.method.solver.seismic import mesh_at_rest
    from stanchion_frames.method.solver.structure import Structure

    model, working, structure = request.model, context.working, Structure(mesh_at_rest(Layout(request.model)))
    path.loaded(structure, partial(context.progress, 0.1))
    modes = modes_of(structure, request.count, partial(context.progress, 0.5))
    T, total, numbers = math.tau / modes.omega, sum(model.masses.values()), np.arange(1, len(modes.omega) + 1)
    ratios = {f"mass_ratio_{x}": modes.effective_masses(np.eye(2)[k]) / total for k, x in enumerate("xy")}
    shapes, drawn = [], []
    for mode in range(len(T)):
        context.progress(0.7 + 0.3 * mode / len(T))
        whole = modes.whole_shape(structure, mode)
        at_nodes = readings.in_six(structure, whole)[: len(model.ids), :3]
        largest = at_nodes.flat[np.abs(at_nodes).argmax()]
        shapes.append(at_nodes / largest)
        drawn += [readings.Snapshot.of_a_mode(structure, whole / largest / 1e3).as_table()] if mode < _DRAWN else []
    record_sections(model, working)
    working.section("First mode")
    working.given("m", "Total mass", total, "t")
    working.step("omega_1", "Circular frequency", SOLVED, float(modes.omega[0]), "rad/s", "Tangent stiffness")
    working.step("T_1", "Period", "2*pi/omega_1", float(T[0]), "s", "Definition")
    where: dict[str, Any] = {"mode": np.repeat(numbers, len(model.ids)), "node": list(model.ids) * len(T)}
    return Result(
        values={"T_1_s": T[0]},
        tables={
            "modes": {"mode": numbers, "T_s": T, "f_Hz": 1 / T, **ratios},
            "shapes": where | dict(zip(("ux", "uy", "uz"), np.concatenate(shapes).T, strict=True)),
        },
        warnings=notes.model_warnings(model, is_seismic=True),
        assumptions=[*notes.assumptions(model), *notes.seismic_assumptions(model)],
        not_checked=[notes.MODAL_NOT_CHECKED, *notes.NOT_MODELLED],
        analysis=True,
        extra={"mode_shapes": drawn},
    )
