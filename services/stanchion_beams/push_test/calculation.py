"""`beams/push-test`: the resistance and slip capacity of a connector, from a series of push tests."""

from pathlib import Path

from stanchion import evidence
from stanchion.calculation import Calculation, Output, Outputs
from stanchion_beams import corrections
from stanchion_beams.push_test import figures
from stanchion_beams.push_test import request as schemas
from stanchion_beams.push_test.method import evaluation

_VALUES: Outputs = {
    "P_mean_kN": "Mean failure load of a connector.",
    "deviation": "Largest deviation from the mean: as a share of it.",
    "method": Output("Rule for the characteristic value: minimum or statistical, and null if neither fits.", "string"),
    "P_Rk_kN": "Characteristic resistance of a connector.",
    "P_Rd_kN": "Design resistance of a connector.",
    "delta_uk_mm": "Characteristic slip capacity.",
}

_SPECIMENS: Outputs = {
    "specimen": Output("Its number, from 1.", "integer"),
    "P_max_kN": "Failure load of a connector.",
    "delta_u_mm": "Slip capacity: the largest slip at which the specimen carries the characteristic load.",
    "ends_early": Output("Whether the record ends under that load, so that its slip is a lower bound.", "boolean"),
}

_CURVES = Output(
    "What the figure draws: each specimen's P_kN on one connector and its slip_mm, in time order. A long record is "
    "thinned, with its extremes kept.",
    "array",
)

PUSH_TEST = Calculation(
    name="beams/push-test",
    title="Push tests of shear connectors",
    standard=evaluation.CLAUSE,
    description="Gives a connector's characteristic and design resistance and its slip capacity, from the load-slip "
    "records of a series of push tests.",
    schema=schemas.PushTestRequest(),
    build=schemas.series_from,
    solve=evaluation.solve,
    example_file=Path(__file__).parents[1] / "examples" / "push_test.json",
    values=_VALUES,
    tables={"specimens": _SPECIMENS},
    check_keys=evidence.CHECK_KEYS,
    result_keys={"curves": _CURVES, **evidence.RESULT_KEYS},
    figures=figures.plots,
    listings=figures.listings,
    corrections=corrections.OF_PUSH_TEST,
)
