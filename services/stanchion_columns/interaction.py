"""`columns/interaction`: the plastic curves of a cross-section, and its biaxial surface."""

from typing import Any

import numpy as np

from stanchion.calculation import Context, Progress
from stanchion.results import Array, Result
from stanchion_columns.method import scope
from stanchion_columns.method.section.resistance import Composite, analyse
from stanchion_columns.method.solver import surface
from stanchion_columns.method.solver.shapes import AXES, Piece
from stanchion_columns.report import notes
from stanchion_columns.request.inputs import Interaction, SurfaceGrid


def solve(request: Interaction, context: Context) -> Result:
    composite, counted = analyse(request.cross_section, context.working)
    tables: dict[str, Any] = {f"interaction_{x}": composite.curve(x, request.points) for x in AXES}
    tables |= {f"polygon_{x}": composite.polygon(x) for x in AXES}
    if request.surface:
        tables["surface"] = _surface(composite, counted.pieces, request.surface, context.progress)
    return Result(
        checks=[limit.check() for limit in scope.of_section(composite, context.working)],
        values=composite.values(),
        tables=tables,
        warnings=counted.warnings,
        assumptions=[
            *notes.section_assumptions(composite),
            "These are resistances of the cross-section, without α_M, the limit on μ_d, shear or confinement.",
            "The steel takes γ_M0. γ_M1 and the moduli of elasticity belong to the member check, and have no effect.",
        ],
        not_checked=("The member: buckling, imperfections and second-order effects.", *notes.NOT_CHECKED),
        analysis=True,
    )


def cost(request: Interaction) -> float:
    if not request.surface:
        return 0.001
    return 0.005 + request.surface.points * (20 + len(request.cross_section.bars)) * 1e-6


def _surface(composite: Composite, pieces: list[Piece], grid: SurfaceGrid, progress: Progress) -> dict[str, Array]:
    N = np.linspace(0, composite.N_pl_Rd, grid.levels) if isinstance(grid.levels, int) else np.array(grid.levels)
    angles = np.linspace(0, 90, grid.angles)
    M_y, M_z = surface.resistances(composite, pieces, N, angles, progress)
    return {
        "N_kN": np.repeat(N, grid.angles),
        "angle_deg": np.tile(angles, len(N)),
        "M_y_kNm": M_y.ravel(),
        "M_z_kNm": M_z.ravel(),
    }
