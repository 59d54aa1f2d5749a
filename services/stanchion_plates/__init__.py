"""Natural frequencies and mode shapes of assemblies of Mindlin plates, after Damnjanović et al. (2017)."""

from pathlib import Path

from stanchion.calculation import Calculation
from stanchion_plates import modes
from stanchion_plates.report import figures, outputs
from stanchion_plates.request import inputs, schemas

CALCULATIONS = (
    Calculation(
        name="plates/modes",
        title="Natural frequencies of plate assemblies",
        standard="Mindlin plate theory; Damnjanović et al. (2017)",
        description="Gives the natural frequencies and mode shapes of slabs, ribbed slabs, stiffened panels and box "
        "girders, with no mesh to supply.",
        schema=schemas.ModesRequest(),
        build=inputs.problem_from,
        solve=modes.solve,
        cost=modes.cost,
        example_file=Path(__file__).parent / "examples" / "modes.json",
        values=outputs.VALUES,
        tables=outputs.TABLES,
        figures=figures.of_modes,
        listings=figures.listings,
        sketch=figures.sketch,
    ),
)
