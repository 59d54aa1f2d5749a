"""Gravity and cantilever retaining walls to EN 1997-1:2004, after Papić et al. (2013)."""

from pathlib import Path

from stanchion.calculation import Calculation
from stanchion.engineering.standards import EC7, EC8_5
from stanchion_walls import check, reliability, size
from stanchion_walls.report import corrections, outputs
from stanchion_walls.report.figures import section as drawing
from stanchion_walls.report.figures import sheets as figures
from stanchion_walls.request import freezing, reliability_schemas, schemas

_EXAMPLES = Path(__file__).parent / "examples"

CALCULATIONS = (
    Calculation(
        name="walls/check",
        title="Retaining wall check",
        standard=f"{EC7}, {EC8_5}",
        description="Checks a gravity or cantilever wall for sliding, bearing, eccentricity, overturning and slip "
        "circles by several design approaches. Checks the joints of a gravity stem, and gives the member forces.",
        schema=schemas.CheckRequest(),
        build=freezing.check_from,
        solve=check.solve,
        cost=check.cost,
        example_file=_EXAMPLES / "check.json",
        values=outputs.CHECK_VALUES,
        tables=outputs.CHECK_TABLES,
        check_keys=outputs.CHECK_KEYS,
        figures=figures.of_check,
        corrections=corrections.OF_CHECK,
        sketch=drawing.sketch,
    ),
    Calculation(
        name="walls/size",
        title="Base width of a retaining wall",
        standard=f"{EC7}, {EC8_5}",
        description="Finds the narrowest base that passes, for each design approach.",
        schema=schemas.SizeRequest(),
        build=freezing.sizing_from,
        solve=size.solve,
        cost=size.cost,
        example_file=_EXAMPLES / "size.json",
        values=outputs.SIZE_VALUES,
        tables=outputs.SIZE_TABLES,
        check_keys=outputs.CHECK_KEYS,
        figures=figures.of_size,
        corrections=corrections.OF_SIZE,
        answers=("*.base_width_m",),
        sketch=drawing.sketch,
    ),
    Calculation(
        name="walls/reliability",
        title="Reliability of a retaining wall",
        standard=f"{EC7}, EN 1990:2002 Annex C",
        description="Estimates the probability of sliding and of bearing failure under random soils and loads, for "
        "a given wall or for the wall that each approach gives.",
        schema=reliability_schemas.REQUEST,
        build=reliability_schemas.reliability_from,
        solve=reliability.solve,
        cost=reliability.cost,
        example_file=_EXAMPLES / "reliability.json",
        values=outputs.RELIABILITY_VALUES,
        check_keys=outputs.CHECK_KEYS,
        corrections=corrections.OF_RELIABILITY,
        figures=figures.of_reliability,
        listings=figures.estimates,
        sketch=drawing.sketch,
    ),
)
