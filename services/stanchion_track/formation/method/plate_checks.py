"""What a plate load test must show beyond its E_v2: enough compaction, and a standard procedure."""

from stanchion import evidence
from stanchion.results import Check, is_within
from stanchion.working import GIVEN, SOLVED, TABULATED, Working
from stanchion_track.formation.method import plate
from stanchion_track.formation.method.requirements import E_V1_SHARE, LAYER_E_V_RATIO, TABLE_1, ZTV
from stanchion_track.formation.request.inputs import Course, Formation

_GRANULAR_SOILS = ("gravel", "sand", "mixed")
_MOST_GRANULAR_FINES = 30


def assess(
    name: str, course: Course, E_v2_required: float | None, working: Working
) -> tuple[dict[str, float], list[Check]]:
    """The moduli in MPa of the earth or the layer, and the checks of its plate load test.

    The check of the procedure is listed only if the record does not prove its moduli.
    """
    test = course.plate
    if test is None:
        return {} if course.E_v2 is None else {"E_v2_MPa": course.E_v2}, []
    working.section(f"Plate load test on the {name}")
    values = plate.moduli(test, working)
    checks = []
    departures = plate.departures(test)
    if course.E_v_ratio_max is not None:
        allowed = allowed_ratio(course.E_v_ratio_max, E_v2_required, working)
        title = f"Ratio E_v2/E_v1 of the {name}"
        checks.append(Check.resistance(f"{name}_E_v_ratio", title, ZTV, working["r_v"], allowed, ""))
        if checks[0].verdict == "pass":
            departures += _seating_departures(test, allowed, working)
    if departures:
        reason = " ".join(["The record does not prove its moduli.", *departures, "Repeat the test by the standard."])
        title = f"Procedure of the plate test on the {name}"
        checks.append(evidence.acceptable(Check.condition(f"{name}_plate", title, plate.CLAUSE, reason)))
    return values, checks


def granular_earth(formation: Formation, fines: float | None, working: Working) -> list[Check]:
    """An `incomplete` check if granular earth has a high ratio and no limit. This is Stanchion's own rule.

    `fines` is the earth's share finer than 0.063 mm, in %.
    """
    test = formation.earth.plate
    if not test or formation.earth.E_v_ratio_max is not None or not _may_be_granular(formation, fines):
        return []
    working.section("Ratio E_v2/E_v1 of the earth, against the usual limit for granular material")
    working.step("E_v2", "Static modulus of the earth", GIVEN, test.second.E_v, "MPa", "Plate load test")
    allowed = allowed_ratio(LAYER_E_V_RATIO, formation.required.earth_E_v2 if formation.required else None, working)
    if is_within(test.ratio, 0, allowed):
        findings = _seating_departures(test, allowed, working)
    else:
        findings = [f"The ratio is {test.ratio:.3g}. On granular earth, over {allowed:.3g} can mean poor compaction."]
    if not findings:
        return []
    findings.append("Give the limit that applies to this earth as earth.plate.E_v_ratio_max.")
    if formation.earth.soil is None and fines is None:
        findings.append("If the earth is cohesive, give earth.soil instead.")
    return [Check.condition("earth_E_v_ratio", "Ratio E_v2/E_v1 of the earth", ZTV, " ".join(findings))]


def _may_be_granular(formation: Formation, fines: float | None) -> bool:
    """The named soil decides, or else the fines. An earth with neither counts as granular for acceptance."""
    if formation.earth.soil:
        return formation.earth.soil in _GRANULAR_SOILS
    return formation.is_acceptance if fines is None else bool(is_within(fines, 0, _MOST_GRANULAR_FINES))


def allowed_ratio(limit: float, E_v2_required: float | None, working: Working) -> float:
    """The allowed E_v2/E_v1, ZTV E-StB. The limit does not apply where E_v1 reaches 60 % of the required E_v2."""
    working.given("r_max", "Limit of the ratio", limit)
    if E_v2_required is None:
        return limit
    working.step("E_v2_req", "Required E_v2", TABULATED, E_v2_required, "MPa", TABLE_1)
    working.compute("E_v1_min", "E_v1 from which any ratio is allowed", f"{E_V1_SHARE}*E_v2_req", "MPa", ZTV)
    return working.compute("r_adm", "Allowed ratio", "max(r_max, E_v2/E_v1_min)", "", ZTV)


def _seating_departures(test: plate.PlateTest, allowed: float, working: Working) -> list[str]:
    """A settlement at the seating load adds that reading to the fit. The ratio must also pass without it."""
    E_v1 = plate.E_v1_without_seating(test)
    if E_v1 is None:
        return []
    working.step("E_v1_s", "E_v1 without the reading at the seating load", SOLVED, E_v1, "MPa", "Least squares")
    ratio = working.compute("r_s", "Ratio with that modulus", "E_v2/E_v1_s", "", plate.CLAUSE)
    if is_within(ratio, 0, allowed):
        return []
    return [
        f"Without the reading at the seating load, the ratio is {ratio:.3g}, which is above {allowed:.3g}. Measure "
        "the settlement from the seating load, so that it is zero there."
    ]
