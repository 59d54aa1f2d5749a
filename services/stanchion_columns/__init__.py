"""Composite steel and concrete columns by the simplified method of EN 1994-1-1:2004 6.7.3."""

from pathlib import Path

from stanchion.calculation import Calculation, Split
from stanchion.engineering.standards import EC4
from stanchion_columns import check, interaction, size
from stanchion_columns.report import corrections, drawing, figures, outputs
from stanchion_columns.request import member as schemas
from stanchion_columns.request import sizing as size_schemas

_EXAMPLES = Path(__file__).parent / "examples"

CALCULATIONS = (
    Calculation(
        name="columns/check",
        title="Composite column check",
        standard=f"{EC4} 6.7.3",
        description="Checks an encased or filled column for buckling, shear, and uniaxial and biaxial bending, "
        "with creep and second-order effects, under up to 1000 loads.",
        schema=schemas.CheckRequest(),
        build=schemas.column_from,
        solve=check.solve,
        cost=check.cost,
        example_file=_EXAMPLES / "check.json",
        values=outputs.CHECK_VALUES,
        tables=outputs.CHECK_TABLES,
        check_keys=outputs.CHECK_KEYS,
        figures=figures.of_check,
        sketch=drawing.section,
        corrections=corrections.OF_MEMBER,
    ),
    Calculation(
        name="columns/interaction",
        title="Interaction curves of a composite section",
        standard=f"{EC4} 6.7.3.2",
        description="Gives the plastic N-M curves and polygons of a cross-section about both axes and, if asked, "
        "its biaxial surface.",
        schema=schemas.InteractionRequest(),
        build=schemas.interaction_from,
        solve=interaction.solve,
        cost=interaction.cost,
        example_file=_EXAMPLES / "interaction.json",
        values=outputs.SECTION_VALUES,
        tables=outputs.INTERACTION_TABLES,
        figures=figures.of_interaction,
        sketch=drawing.section,
        corrections=corrections.OF_SECTION,
    ),
    Calculation(
        name="columns/size",
        title="Sizing of a composite column",
        standard=f"{EC4} 6.7.3",
        description="Checks every combination of profiles, sizes, concretes and bars, and ranks those that pass by "
        "steel, mass or cost.",
        schema=size_schemas.SizeRequest(),
        build=size_schemas.sizing_from,
        solve=Split(size.parts, size.search, size.conclude),
        cost=size.cost,
        example_file=_EXAMPLES / "size.json",
        values=outputs.SIZE_VALUES,
        tables=outputs.SIZE_TABLES,
        check_keys=outputs.CHECK_KEYS,
        result_keys=outputs.SIZE_KEYS,
        main_values=size.main_values,
        answers=("best.name",),
        figures=figures.of_size,
        listings=figures.ranking,
        corrections=corrections.OF_MEMBER,
    ),
)
