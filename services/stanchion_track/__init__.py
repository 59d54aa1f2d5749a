"""Railway track: the formation after Tomičić-Torlaković (2013), and rail fatigue after Popović et al. (2011)."""

from pathlib import Path

from stanchion import evidence
from stanchion.calculation import Calculation
from stanchion_track.formation import calculation as formation
from stanchion_track.formation.method import requirements
from stanchion_track.formation.report import corrections, outputs
from stanchion_track.formation.report import figures as formation_figures
from stanchion_track.formation.request import schemas as formation_schemas
from stanchion_track.inspection_interval import calculation as interval
from stanchion_track.inspection_interval import report as interval_figures
from stanchion_track.inspection_interval import request as interval_schemas
from stanchion_track.rail_defects import calculation as screening
from stanchion_track.rail_defects import method as defects
from stanchion_track.rail_defects import report as screening_figures
from stanchion_track.rail_defects import request as segment_schemas

_EXAMPLES = Path(__file__).parent / "examples"

CALCULATIONS = (
    Calculation(
        name="track/formation",
        title="Track formation and protective layer",
        standard=f"{requirements.PAPER}; DIN 18134",
        description="Checks the earth and its protective layer against a line's requirements, from moduli, plate load "
        "records and gradings, and gives the layer's thickness.",
        schema=formation_schemas.FormationRequest(),
        build=formation_schemas.formation_from,
        solve=formation.solve,
        example_file=_EXAMPLES / "formation.json",
        values=outputs.FORMATION_VALUES,
        tables=outputs.FORMATION_TABLES,
        check_keys=evidence.CHECK_KEYS,
        result_keys={**outputs.FORMATION_KEYS, **evidence.RESULT_KEYS},
        figures=formation_figures.of_formation,
        corrections=corrections.OF_FORMATION,
    ),
    Calculation(
        name="track/rail-defects",
        title="Rail fatigue screening",
        standard=defects.PAPER,
        description="Says for each segment of a network whether to expect head checks, squats or belgrospi, how to "
        "inspect it, and whether to grind or replace its rail.",
        schema=segment_schemas.DefectsRequest(),
        build=segment_schemas.survey_from,
        solve=screening.solve,
        cost=screening.cost,
        example_file=_EXAMPLES / "rail_defects.json",
        values=outputs.DEFECT_VALUES,
        tables=outputs.DEFECT_TABLES,
        figures=screening_figures.figures,
        listings=screening_figures.listings,
    ),
    Calculation(
        name="track/inspection-interval",
        title="Rail inspection interval",
        standard=f"Delay-time model, on the inputs of {defects.PAPER}",
        description="Gives the longest interval between rail tests that keeps breaks within a limit, the cheapest "
        "one, and the breaks and cost of a given one.",
        schema=interval_schemas.IntervalRequest(),
        build=interval_schemas.regime_from,
        solve=interval.solve,
        cost=interval.cost,
        example_file=_EXAMPLES / "inspection_interval.json",
        values=outputs.INTERVAL_VALUES,
        tables=outputs.INTERVAL_TABLES,
        result_keys=outputs.INTERVAL_KEYS,
        figures=interval_figures.figures,
        listings=interval_figures.listings,
    ),
)
