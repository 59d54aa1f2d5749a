"""`track/formation`: the earth and its protective layer against the requirements of a line."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from stanchion import evidence
from stanchion.calculation import Calculation, Context
from stanchion.results import Result
from stanchion.working import Working
from stanchion_track.formation.method import earth_pressure, grading, plate_checks, plate_faults, table_checks, thaw
from stanchion_track.formation.method.requirements import PAPER
from stanchion_track.formation.method.thickness import design_modulus, thickness_of_layer
from stanchion_track.formation.report import corrections, figures, notes, outputs
from stanchion_track.formation.request import schemas
from stanchion_track.formation.request.inputs import Formation


def solve(formation: Formation, context: Context) -> Result:
    """The formation's checks, with one more for each fault of a plate load record."""
    result = _assess(formation, context.working)
    faults = evidence.checks_of(_plate_faults(formation, result))
    return evidence.with_acceptance(replace(result, checks=[*result.checks, *faults]), formation.accepted)


def _assess(formation: Formation, working: Working) -> Result:
    earth = formation.earth
    layer = formation.layer
    required = formation.required

    earth_moduli, test_checks = plate_checks.assess("earth", earth, required.earth_E_v2 if required else None, working)
    earth_sizes = grading.characteristic_values("earth", earth.grading, working)
    fines = earth_sizes.get("fines_percent")
    frost_class = grading.frost_class(earth_sizes, earth.is_fat_clay, working)
    test_checks += plate_checks.granular_earth(formation, fines, working)
    E_0 = design_modulus(earth, working)

    layer_moduli, on_layer = plate_checks.assess("layer", layer, required.layer_E_v2 if required else None, working)
    layer_sizes = grading.characteristic_values("layer", layer.grading, working)
    test_checks += on_layer + grading.checks(formation, earth_sizes, layer_sizes, working)
    thickness = thickness_of_layer(formation, working)

    minima, missing = table_checks.of_table_1(formation, thickness.h_required)
    sigma_adm, of_pressure = earth_pressure.assess(formation.pressure, working)
    checks = table_checks.scope(formation) + minima + test_checks + of_pressure
    checks += thaw.checks(formation, fines, checks, working)
    if formation.geosynthetic:
        checks += table_checks.of_geosynthetic(formation.geosynthetic)

    values = {
        "E_0_MPa": E_0,
        "h_bearing_m": thickness.h_bearing,
        "h_table_m": thickness.h_table,
        "h_required_m": thickness.h_required,
        "E_top_MPa": thickness.E_top,
        "sigma_adm_kPa": sigma_adm,
        "frost_class": frost_class,
        "earth": earth_moduli | earth_sizes,
        "layer": layer_moduli | layer_sizes,
    }
    return Result(
        checks,
        values,
        outputs.tables(formation),
        notes.warnings(formation, missing, thickness.h_bearing),
        notes.assumptions(formation),
        notes.not_checked(formation),
        extra={"curve": thickness.curve},
    )


def _plate_faults(formation: Formation, result: Result) -> Iterator[evidence.Finding]:
    """A small drift counts only if a check that passes would not pass without the drift."""
    passed = {check.id for check in result.checks if check.verdict == "pass"}
    records = {}
    for name, course in formation.courses.items():
        if not (course.plate and course.plate_record):
            continue
        record = f"{name}_plate"
        records[record] = course.plate_record
        yield from plate_faults.faults(course.plate, record)
        for E_v2, drift in plate_faults.without_drift(course.plate, record):
            other = _assess(formation.with_modulus(name, E_v2), Working(recording=False))
            if any(check.id in passed and check.verdict != "pass" for check in other.checks):
                yield drift
    yield from evidence.used_twice(records)


FORMATION = Calculation(
    name="track/formation",
    title="Track formation and protective layer",
    standard=f"{PAPER}; DIN 18134",
    description="Checks the earth and its protective layer against a line's requirements, from moduli, plate load "
    "records and gradings, and gives the layer's thickness.",
    schema=schemas.FormationRequest(),
    build=schemas.formation_from,
    solve=solve,
    example_file=Path(__file__).parents[1] / "examples" / "formation.json",
    values=outputs.VALUES,
    tables=outputs.TABLES,
    check_keys=evidence.CHECK_KEYS,
    result_keys={**outputs.RESULT_KEYS, **evidence.RESULT_KEYS},
    figures=figures.plots,
    corrections=corrections.CORRECTIONS,
)
