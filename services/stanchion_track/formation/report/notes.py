"""The warnings, the assumptions and the list of what is not checked, for a formation."""

from collections.abc import Sequence

from stanchion.results import is_within
from stanchion_track.formation.method import plate, requirements
from stanchion_track.formation.method.grading import SHARES
from stanchion_track.formation.method.requirements import HIGHEST_E_DYN_RATIO, LAYER_E_V_RATIO, PAPER, PROPERTIES
from stanchion_track.formation.request.inputs import Formation, may_be_fractions

_THICK = 1.5

_MEASUREMENTS = {
    "earth_E_v2": "the earth's static modulus",
    "layer_E_v2": "the static modulus on the layer",
    "layer_D_Pr": "the layer's compaction",
    "thickness": "the layer's thickness",
}


def warnings(formation: Formation, missing: Sequence[str], h_bearing: float | None) -> dict[str, str]:
    """The warnings by their ids. `missing` are the checks of Table 1 that were left out."""
    earth = formation.earth
    pressure = formation.pressure
    found = {}
    if missing:
        names = ", ".join(_MEASUREMENTS[id] for id in missing)
        found["not_checked"] = f"These values are not given, and are therefore not checked: {names}."
    if earth.soil is None:
        found["no_thaw_value"] = (
            "No soil is named, so the layer is sized on the measured modulus. A silty or clayey earth is softer in "
            "the thaw and needs a thicker layer: give soil and hydrology. Without a soil, hydrology does not lower "
            "the design modulus."
        )
    if earth.is_fat_clay and not earth.grading:
        found["unused_fields"] = "earth.fat_clay gives no frost class, because the earth has no grading."
    if earth.plate and earth.E_v_ratio_max is None and not is_within(earth.plate.ratio, 0, LAYER_E_V_RATIO):
        found["earth_E_v_ratio"] = (
            f"The earth's ratio E_v2/E_v1 is {earth.plate.ratio:.3g}, and it has no limit. On a granular fill, a ratio "
            f"above about {LAYER_E_V_RATIO} can mean poor compaction. To check it, give earth.plate.E_v_ratio_max."
        )
    if h_bearing and h_bearing > _THICK:
        found["thick_layer"] = (
            f"Bearing needs a layer of {h_bearing:.3g} m. Above {_THICK} m, consider a stiffer material, drainage, or "
            "improving or replacing the earth."
        )
    if pressure and not is_within(pressure.E_dyn, 0, HIGHEST_E_DYN_RATIO * earth.E_0):
        found["high_E_dyn"] = (
            f"E_dyn is {pressure.E_dyn / earth.E_0:.3g} times the design modulus. {PAPER} gives at most "
            f"{HIGHEST_E_DYN_RATIO} times. Check that the value applies in the thaw, and that it is not E_vd."
        )
    for name, course in formation.courses.items():
        if course.plate and (findings := _plate_findings(course.plate)):
            found[f"{name}_plate"] = " ".join([f"The plate load record of the {name} is unusual.", *findings])
        if course.grading and (shares := [str(share) for share in SHARES if course.grading.is_level_at(share)]):
            found[f"{name}_grading"] = (
                f"The curve of the {name} is level at {' and '.join(shares)} %. The values show the least size "
                "there. Each check takes the unfavourable size."
            )
        if course.grading and may_be_fractions(course.grading.passing):
            found[f"{name}_grading"] = f"No share of the {name} is above 1 %. If they are fractions, give them in %."
    return found


def _plate_findings(test: plate.PlateTest) -> list[str]:
    """A sentence for each difference from a test in stages with one full unloading."""
    found = []
    if test.fluctuates:
        share = f"{100 * plate.FLUCTUATION:g} %"
        found.append(f"The load fluctuates. Loads that differ by at most {share} of the peak count as equal.")
    if test.is_cut_short:
        found.append("A slight dip of the load ends the second loading, and the higher loads after it are not used.")
    if (count := max(len(test.first.rows), len(test.second.rows))) > plate.MOST_STAGES:
        found.append(f"A loading has {count} readings, and all were fitted. Give only the last reading of each stage.")
    found += plate.departures(test)
    if test.fits_seating_load:
        found.append("The seating load has a settlement other than zero, so it is fitted. This affects only E_v1.")
    return found


def assumptions(formation: Formation) -> list[str]:
    """The assumptions that apply to this formation."""
    found = [
        f"The requirements are those of {PAPER}, Improvement alternatives for railway track formation, which follows "
        "German practice. They were not compared with any railway's rules.",
        f"Odemark's formula replaces the thickness charts of {PAPER}. A rigid plate may read up to 13 % less "
        "than the formula gives, so a test on site decides.",
    ]
    if any(course.plate for course in formation.courses.values()):
        found.append("Both plate moduli use the first loading's peak. This was not confirmed against DIN 18134's text.")
        found.append(
            "The rule for the ratio E_v2/E_v1 is recalled from ZTV E-StB, and was not confirmed against its text."
        )
    if formation.earth.grading:
        found.append("The frost class is for inorganic earth. Its limits were not confirmed against ZTV E-StB's text.")
    for name, course in formation.courses.items():
        if course.grading and course.grading.skipped:
            found.append(f"Sieves with no reading are left out: {course.grading.skipped} of the {name}.")
    if formation.pressure and not formation.pressure.is_E_dyn_given:
        found.append(f"E_dyn is {requirements.LOWEST_E_DYN_RATIO} E_0, the least that {PAPER} gives for granular soil.")
    return found


def not_checked(formation: Formation) -> list[str]:
    """What the engineer must check in another way."""
    product = formation.geosynthetic
    found = ["Settlement, slope stability, drainage works and the depth of frost."]
    if not formation.required:
        found.append("Moduli, compaction and thickness, for which Table 1 has no row.")
    elif absent := [name for name, course in formation.courses.items() if course.E_vd is None]:
        found.append(f"E_vd of the {' and the '.join(absent)}.")
    if unjudged := [name for name, course in formation.courses.items() if course.E_v_ratio_max is None]:
        found.append(f"E_v2/E_v1 of the {' and the '.join(unjudged)}. This ratio needs a plate load test and a limit.")
    if not formation.layer.grading:
        found.append("The layer's uniformity and fines, and the filter rules. They need the layer's grading.")
    elif not formation.earth.grading:
        found.append("The filter rules. They need the earth's grading.")
    if not formation.pressure:
        found.append("The pressure on the earth.")
    if product and product.separates:
        found.append("Retention of the earth, which is left to the geosynthetic, and the size of its openings.")
    limits = requirements.limits_of(product.role) if product else {}
    if product and (spare := [name for name in product.properties if name not in limits]):
        words = ", ".join(PROPERTIES[name][0].lower() for name in spare)
        found.append(f"Properties of the geosynthetic that have no limit in its role: {words}.")
    return found
