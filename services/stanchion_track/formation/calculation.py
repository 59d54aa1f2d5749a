"""`track/formation`: the earth and its protective layer against the requirements of a line."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.results import Check, Result, is_within
from stanchion.working import SOLVED, TABULATED, UNRECORDED, Working
from stanchion_track.formation.method import (
    earth_pressure,
    geosynthetics,
    grading,
    plate,
    plate_checks,
    thaw,
    thickness,
)
from stanchion_track.formation.method import plate_faults as plate_evidence
from stanchion_track.formation.method.requirements import BEARING, LEAST_E_0, TABLE_1, TABLE_5, Required
from stanchion_track.formation.report import notes as formation_notes
from stanchion_track.formation.request.inputs import Course, Earth, Formation

_CURVE_POINTS = 60
_SIZE_LETTERS = {"earth": "d", "layer": "D"}


def solve(formation: Formation, context: Context) -> Result:
    """The formation's checks, with one more for each fault of a plate load record."""
    result = _assess(formation, context.working)
    doubts = evidence.checks_of(_plate_doubts(formation, result))
    return evidence.with_acceptance(replace(result, checks=[*result.checks, *doubts]), formation.accepted)


def _plate_doubts(formation: Formation, result: Result) -> Iterator[evidence.Doubt]:
    """A small drift counts only if a check that passes would not pass without it."""
    courses: dict[str, Any] = {"earth": formation.earth, "layer": formation.layer}
    tested = {name: course for name, course in courses.items() if course.plate}
    passed = {check.id for check in result.checks if check.verdict == "pass"}
    for name, course in tested.items():
        yield from plate_evidence.doubts(course.plate, f"{name}_plate")
        for E_v2, doubt in plate_evidence.without_drift(course.plate, f"{name}_plate"):
            other = _assess(replace(formation, **{name: replace(course, E_v2=E_v2)}), UNRECORDED)
            if any(check.id in passed and check.verdict != "pass" for check in other.checks):
                yield doubt
    yield from evidence.used_twice({f"{name}_plate": course.plate_record for name, course in tested.items()})


def _assess(formation: Formation, working: Working) -> Result:
    earth = formation.earth
    layer = formation.layer
    required = formation.required
    product = formation.geosynthetic
    tables: dict[str, Any] = {}

    earth_E_v2 = required.earth_E_v2 if required else None
    layer_E_v2 = required.layer_E_v2 if required else None
    of_earth, of_earth_plate = _record_course("earth", earth, earth_E_v2, tables, working)
    fines = of_earth.get("fines_percent")
    of_earth_plate += plate_checks.earth_without_limit(formation, fines, working)
    frost_class = grading.frost_class(of_earth, earth.is_fat_clay, working) if earth.grading else None
    _record_design_modulus(earth, working)
    of_layer, of_layer_plate = _record_course("layer", layer, layer_E_v2, tables, working)
    of_gradings = _grading_checks(formation, of_earth, of_layer, working)
    thicknesses, curve = _thicknesses(formation, working)

    checks, missing = _table_checks(formation, required, thicknesses["h_required_m"]) if required else ([], [])
    checks = _scope(formation) + checks + of_earth_plate + of_layer_plate + of_gradings
    sigma_adm = None
    if formation.pressure:
        sigma_adm = earth_pressure.admissible(formation.pressure, working)
        checks += earth_pressure.checks(formation.pressure, sigma_adm, earth.E_0, working)
    passed = {check.id for check in checks if check.verdict == "pass"}
    checks += thaw.checks(formation, fines, passed, working)
    if product:
        checks += geosynthetics.checks(product)

    values = {"E_0_MPa": earth.E_0, **thicknesses, "sigma_adm_kPa": sigma_adm, "frost_class": frost_class}
    return Result(
        checks,
        values | {"earth": of_earth, "layer": of_layer},
        tables,
        formation_notes.warnings(formation, missing, thicknesses["h_bearing_m"]),
        formation_notes.assumptions(formation),
        formation_notes.not_checked(formation),
        extra={"curve": curve},
    )


def _record_course(
    name: str, course: Course, E_v2_required: float | None, tables: dict[str, Any], working: Working
) -> tuple[grading.Values, list[Check]]:
    """The values of the earth's or the layer's tests, and the checks of its plate test. Readings go into `tables`."""
    values: grading.Values = {} if course.E_v2 is None else {"E_v2_MPa": course.E_v2}
    checks = []
    if course.plate:
        working.section(f"Plate load test on the {name}")
        values = {**plate.record(course.plate, working)}
        checks = plate_checks.checks(name, course.plate, course.E_v_ratio_max, E_v2_required, working)
        tables[f"{name}_plate"] = plate.table(course.plate)
    if course.grading:
        working.section(f"Grading of the {name}")
        values |= grading.record(course.grading, _SIZE_LETTERS[name], working)
        tables[f"{name}_grading"] = {"size_mm": course.grading.size, "passing_percent": course.grading.passing}
    return values, checks


def _grading_checks(
    formation: Formation, of_earth: grading.Values, of_layer: grading.Values, working: Working
) -> list[Check]:
    """A geosynthetic that separates the earth from the layer takes over the retention."""
    if not formation.layer.grading:
        return []
    checks = grading.layer_checks(formation.layer.grading, of_layer, working)
    if formation.earth.grading:
        working.section("Filter rules")
        checks.append(grading.drainage_check(formation.earth.grading, of_earth, of_layer, working))
        if not (formation.geosynthetic and formation.geosynthetic.separates):
            checks.append(grading.retention_check(formation.layer.grading, of_earth, of_layer, working))
    return checks


def _record_design_modulus(earth: Earth, working: Working) -> None:
    working.section("Design modulus of the earth")
    if earth.E_v2 is not None and not earth.plate:
        working.given("E_v2", "Static modulus, as measured", earth.E_v2, "MPa")
    if earth.E_thaw is not None:
        title = f"Modulus in the thaw, hydrological case {earth.hydrology}"
        working.step("E_thaw", title, TABULATED, earth.E_thaw, "MPa", TABLE_5)
    formula = "E_thaw" if earth.E_v2 is None else "E_v2" if earth.E_thaw is None else "min(E_v2, E_thaw)"
    working.step("E_0", "Design modulus", formula, earth.E_0, "MPa", BEARING)


def _thicknesses(formation: Formation, working: Working) -> tuple[dict[str, Any], dict[str, Any] | None]:
    """The values, and the bearing thickness over a range of moduli for the figure."""
    layer, required, E_0, curve = formation.layer, formation.required, formation.earth.E_0, None
    values: dict[str, Any] = dict.fromkeys(("h_bearing_m", "h_table_m", "h_required_m", "E_top_MPa"))
    if required or layer.h is not None:
        working.section("Thickness of the layer")
        working.given("E", "Modulus of its material", layer.E, "MPa")
    if required:
        E_req = working.step("E_req", "E_v2 required on top", TABULATED, required.layer_E_v2, "MPa", TABLE_1)
        moduli = np.geomspace(min(LEAST_E_0, E_0), E_req, _CURVE_POINTS)
        h_bearing, *drawn = thickness.bearing_thickness(E_req, layer.E, np.append(E_0, moduli))
        curve = {"E_0_MPa": moduli.round(4), "h_bearing_m": np.round(drawn, 4)}
        how = thickness.CLAUSE if h_bearing else "The earth alone has that modulus"
        working.step("h_bearing", "Thickness that gives it", SOLVED, h_bearing, "m", how)
        if h_bearing:
            thickness.top_modulus(h_bearing, layer.E, E_0, working, "h_bearing", "E_check")
        zone = formation.frost_zone
        h_table = working.step(
            "h_table", f"Thickness for frost zone {zone}", TABULATED, required.h[zone - 1], "m", TABLE_1
        )
        h_required = max(h_bearing, h_table)
        working.step("h_req", "Required thickness", "max(h_bearing, h_table)", h_required, "m", BEARING)
        values |= {"h_bearing_m": h_bearing, "h_table_m": h_table, "h_required_m": h_required}
    if layer.h is not None:
        working.given("h", "Thickness as built or planned", layer.h, "m")
        values["E_top_MPa"] = thickness.top_modulus(layer.h, layer.E, E_0, working)
    return values, curve


def _scope(formation: Formation) -> list[Check]:
    """Only the limits that are broken, so that a formation with nothing measured does not pass."""
    checks, E_0 = [], formation.earth.E_0
    if not formation.required:
        reason = "Table 1 has slab track only on lines for 230 and 300 km/h."
        checks.append(Check.condition("line", "Line and track", TABLE_1, reason, "out_of_scope"))
    if not is_within(E_0, LEAST_E_0, math.inf):
        checks.append(Check.scope("soil", "Earth too soft to build on: replace it", BEARING, E_0, "MPa", low=LEAST_E_0))
    return checks


def _table_checks(formation: Formation, required: Required, h_required: float) -> tuple[list[Check], list[str]]:
    """The checks of Table 1, and the ids of those that are left out for want of a measurement."""
    earth, layer, checks, missing = formation.earth, formation.layer, [], []
    for id, title, clause, least, measured, unit in (
        ("earth_E_v2", "Static modulus of the earth, E_v2", TABLE_1, required.earth_E_v2, earth.E_v2, "MPa"),
        ("earth_E_vd", "Dynamic modulus of the earth, E_vd", TABLE_1, required.earth_E_vd, earth.E_vd, "MPa"),
        ("layer_E_v2", "Static modulus on the layer, E_v2", TABLE_1, required.layer_E_v2, layer.E_v2, "MPa"),
        ("layer_E_vd", "Dynamic modulus on the layer, E_vd", TABLE_1, required.layer_E_vd, layer.E_vd, "MPa"),
        ("layer_D_Pr", "Compaction of the layer, D_Pr", TABLE_1, required.layer_D_Pr, layer.D_Pr, ""),
        ("thickness", "Thickness of the layer", f"{TABLE_1}; Odemark", h_required, layer.h, "m"),
    ):
        if measured is not None:
            checks.append(Check.resistance(id, title, clause, least, measured, unit))
        elif id.endswith("E_vd"):
            continue
        elif formation.is_acceptance:
            checks.append(Check.condition(id, title, clause, "Acceptance needs it, and it is not given."))
        else:
            missing.append(id)
    return checks, missing
