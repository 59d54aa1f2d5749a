"""`frames/modal`: the periods and mode shapes of a frame under its loads."""

from pathlib import Path

from stanchion.calculation import Calculation, Context
from stanchion.results import Result
from stanchion.working import SOLVED
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members.properties import record_sections
from stanchion_frames.method.solver.cache import ON_A_WORKER, WARM_UP
from stanchion_frames.report import corrections, drawing, notes, outputs, plots, tables
from stanchion_frames.request.dynamics import ModalRequest, modal_from
from stanchion_frames.request.inputs import Modal

_MODES_DRAWN = 4


def solve(request: Modal, context: Context) -> Result:
    """Apply the loads, then find the modes from the tangent stiffness."""
    from stanchion_frames.method.solver.first_order import mesh_at_rest
    from stanchion_frames.method.solver.modes import modes_of
    from stanchion_frames.method.solver.path import apply_loads
    from stanchion_frames.method.solver.readings import Snapshot
    from stanchion_frames.method.solver.structure import Structure

    model = request.model
    working = context.working
    structure = Structure(mesh_at_rest(Layout(model)))
    apply_loads(structure, lambda: context.progress(0.1))
    modes = modes_of(structure, request.count, lambda: context.progress(0.5))
    shapes = []
    drawn = []
    for mode in range(len(modes.omega)):
        context.progress(0.7 + 0.3 * mode / len(modes.omega))
        shape, at_nodes = modes.scaled_shape(structure, mode)
        shapes.append(at_nodes)
        if mode < _MODES_DRAWN:
            drawn.append(tables.shape(Snapshot.of_a_mode(structure, shape / 1e3)))

    record_sections(model, working)
    working.section("First mode")
    working.given("m", "Total mass", sum(model.masses.values()), "t")
    working.step("omega_1", "Circular frequency", SOLVED, float(modes.omega[0]), "rad/s", "Tangent stiffness")
    T_1 = working.compute("T_1", "Period", "2*pi/omega_1", "s", "Definition")
    return Result(
        values={"T_1_s": T_1},
        tables=tables.modal(model, modes, shapes),
        warnings=notes.plane_warnings(model) | notes.gravity_warnings(model),
        assumptions=notes.MODEL_ASSUMPTIONS + notes.mass_assumptions(model),
        not_checked=[notes.MODAL_NOT_CHECKED, *notes.NOT_MODELLED],
        analysis=True,
        extra={"mode_shapes": drawn},
    )


CALCULATION = Calculation(
    name="frames/modal",
    title="Periods of a steel frame",
    standard="Tangent stiffness of the loaded frame",
    description="Gives the periods, effective masses and mode shapes of a frame under its loads.",
    schema=ModalRequest(),
    build=modal_from,
    solve=solve,
    cost=lambda _: ON_A_WORKER,
    example_file=Path(__file__).parent / "examples/modal.json",
    values=outputs.MODAL_VALUES,
    tables=outputs.MODAL_TABLES,
    corrections=corrections.MODAL,
    result_keys=outputs.MODAL_KEYS,
    figures=plots.modal,
    sketch=drawing.sketch,
    warm_up=WARM_UP,
)
