"""What a plate load test must show beyond its E_v2: enough compaction, and a standard procedure."""

from stanchion import evidence
from stanchion.results import Check, is_within
from stanchion.working import SOLVED, TABULATED, Working
from stanchion_track.formation.method import plate
from stanchion_track.formation.method.plate import PlateTest
from stanchion_track.formation.method.requirements import E_V1_SHARE, LAYER_E_V_RATIO, TABLE_1
from stanchion_track.formation.request.inputs import Formation

_RATIO = "ZTV E-StB"
_GRANULAR_SOILS = ("gravel", "sand", "mixed")
_MOST_GRANULAR_FINES = 30


def checks(
    name: str, test: PlateTest, ratio_max: float | None, E_v2_required: float | None, working: Working
) -> list[Check]:
    """The checks of the test on the course `name`, which is earth or layer. `E_v2_required` is in MPa.

    The check of the procedure is listed only if the record cannot prove what it seems to show.
    """
    found = []
    departures = plate.departures(test)
    if ratio_max is not None:
        allowed = _allowed_ratio(test, ratio_max, E_v2_required, working)
        title = f"Ratio E_v2/E_v1 of the {name}"
        found.append(Check.resistance(f"{name}_E_v_ratio", title, _RATIO, test.ratio, allowed, ""))
        if found[0].verdict == "pass":
            departures += _seating_departures(test, allowed, working)
    if departures:
        reason = " ".join(["The record does not prove its moduli.", *departures, "Repeat the test by the standard."])
        title = f"Procedure of the plate test on the {name}"
        found.append(evidence.acceptable(Check.condition(f"{name}_plate", title, plate.CLAUSE, reason)))
    return found


def earth_without_limit(formation: Formation, fines: float | None, working: Working) -> list[Check]:
    """A check that is listed only if granular earth has a high ratio and no limit for it. This rule is our own.

    `fines` is the earth's share finer than 0.063 mm, in %.
    """
    test = formation.earth.plate
    if not test or formation.earth.E_v_ratio_max is not None or not _may_be_granular(formation, fines):
        return []
    working.section("Ratio E_v2/E_v1 of the earth, against the usual limit for granular material")
    working.given("E_v2", "Static modulus of the earth", test.second.E_v, "MPa")
    required = formation.required.earth_E_v2 if formation.required else None
    allowed = _allowed_ratio(test, LAYER_E_V_RATIO, required, working)
    if is_within(test.ratio, 0, allowed):
        findings = _seating_departures(test, allowed, working)
    else:
        findings = [f"The ratio is {test.ratio:.3g}. On granular earth, over {allowed:.3g} can mean poor compaction."]
    if not findings:
        return []
    advice = "Give the limit that applies to this earth as earth.plate.E_v_ratio_max."
    if formation.earth.soil is None and fines is None:
        advice += " If the earth is cohesive, give earth.soil instead."
    return [Check.condition("earth_E_v_ratio", "Ratio E_v2/E_v1 of the earth", _RATIO, " ".join([*findings, advice]))]


def _may_be_granular(formation: Formation, fines: float | None) -> bool:
    """By the named soil, or else by the fines. An earth with neither counts as granular for acceptance."""
    if formation.earth.soil:
        return formation.earth.soil in _GRANULAR_SOILS
    return formation.is_acceptance if fines is None else bool(is_within(fines, 0, _MOST_GRANULAR_FINES))


def _allowed_ratio(test: PlateTest, ratio_max: float, E_v2_required: float | None, working: Working) -> float:
    """The limit, or the ratio at which E_v1 is 60 % of the required E_v2 if that ratio is higher."""
    working.given("r_max", "Limit of the ratio", ratio_max)
    if E_v2_required is None:
        return ratio_max
    working.step("E_v2_req", "Required E_v2", TABULATED, E_v2_required, "MPa", TABLE_1)
    enough = E_V1_SHARE * E_v2_required
    working.step("E_v1_min", "E_v1 from which any ratio is allowed", f"{E_V1_SHARE}*E_v2_req", enough, "MPa", _RATIO)
    allowed = max(ratio_max, test.second.E_v / enough)
    return working.step("r_adm", "Allowed ratio", "max(r_max, E_v2/E_v1_min)", allowed, "", _RATIO)


def _seating_departures(test: PlateTest, allowed: float, working: Working) -> list[str]:
    """The first loading is fitted without the seating load if its settlement is zero. An offset must not help."""
    E_v1 = plate.E_v1_without_seating(test)
    if E_v1 is None:
        return []
    working.step("E_v1_s", "E_v1 without the reading at the seating load", SOLVED, E_v1, "MPa", "Least squares")
    ratio = working.step("r_s", "Ratio with that modulus", "E_v2/E_v1_s", test.second.E_v / E_v1, "", plate.CLAUSE)
    if is_within(ratio, 0, allowed):
        return []
    return [
        f"Without the reading at the seating load, the ratio is {ratio:.3g}, which is above {allowed:.3g}. Measure "
        "the settlement from the seating load, so that it is zero there."
    ]
