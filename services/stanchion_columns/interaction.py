"""`columns/interaction`: the plastic curves of a cross-section, and its biaxial surface."""

from pathlib import Path

import numpy as np

from stanchion.calculation import Calculation, Context
from stanchion.engineering.standards import EC4
from stanchion.results import Result
from stanchion_columns.method import scope
from stanchion_columns.method.notation import AXES
from stanchion_columns.method.section import resistance
from stanchion_columns.method.solver import surface
from stanchion_columns.report import checks, corrections, drawing, figures, notes, outputs
from stanchion_columns.request.inputs import Interaction
from stanchion_columns.request.member import InteractionRequest, interaction_from


def solve(request: Interaction, context: Context) -> Result:
    """Compute the section's resistances, its curves, and its surface if that is asked for."""
    working = context.working
    composite, counted = resistance.of_one(request.cross_section, working)
    limits = scope.of_section(request.cross_section.section, working)
    tables = {f"interaction_{x}": outputs.curve(x, composite, request.points) for x in AXES}
    tables |= {f"polygon_{x}": outputs.polygon(x, working) for x in AXES}
    if grid := request.surface:
        N = np.linspace(0, working["N_pl_Rd"], grid.levels) if isinstance(grid.levels, int) else np.array(grid.levels)
        angles = np.linspace(0, 90, grid.angles)
        M_y, M_z = surface.resistances(composite, counted.pieces, N, angles, context.progress)
        tables["surface"] = {
            "N_kN": np.repeat(N, grid.angles),
            "angle_deg": np.tile(angles, len(N)),
            "M_y_kNm": M_y.ravel(),
            "M_z_kNm": M_z.ravel(),
        }
    return Result(
        checks=[checks.of_limit(limit) for limit in limits],
        values=outputs.section_values(composite, working),
        tables=tables,
        warnings=notes.section_warnings(composite, counted, working),
        assumptions=[*notes.section_assumptions(composite), *notes.SECTION_ALONE],
        not_checked=("The member: buckling, imperfections and second-order effects.", *notes.NOT_CHECKED),
        analysis=True,
    )


def cost(request: Interaction) -> float:
    """The expected time in seconds."""
    if not request.surface:
        return 0.001
    return 0.005 + request.surface.points * (20 + len(request.cross_section.bars)) * 1e-6


CALCULATION = Calculation(
    name="columns/interaction",
    title="Interaction curves of a composite section",
    standard=f"{EC4} 6.7.3.2",
    description="Gives the plastic N-M curves and polygons of a cross-section about both axes and, if asked, "
    "its biaxial surface.",
    schema=InteractionRequest(),
    build=interaction_from,
    solve=solve,
    cost=cost,
    example_file=Path(__file__).parent / "examples" / "interaction.json",
    values=outputs.SECTION_VALUES,
    tables=outputs.INTERACTION_TABLES,
    figures=figures.of_interaction,
    sketch=drawing.section,
    corrections=corrections.OF_SECTION,
)
