"""What a formation's result says in words."""

from collections.abc import Iterator, Sequence

from stanchion.results import is_within
from stanchion_track.formation.method import grading, plate
from stanchion_track.formation.method.geosynthetics import PROPERTIES
from stanchion_track.formation.method.requirements import E_DYN_RATIOS, GEOSYNTHETICS, LAYER_E_V_RATIO, PAPER
from stanchion_track.formation.request.inputs import Course, Formation

_THICK = 1.5

_MEASUREMENTS = {
    "earth_E_v2": "the earth's static modulus",
    "layer_E_v2": "the static modulus on the layer",
    "layer_D_Pr": "the layer's compaction",
    "thickness": "the layer's thickness",
}


def warnings(formation: Formation, missing: Sequence[str], h_bearing: float | None) -> dict[str, str]:
    """`missing` are the checks of Table 1 that were left out."""
    found, earth, pressure = {}, formation.earth, formation.pressure
    if missing:
        found["not_checked"] = f"Not given, and so not checked: {', '.join(_MEASUREMENTS[id] for id in missing)}."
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
            f"Bearing needs a layer of {h_bearing:.3g} m. Past {_THICK} m, look to a stiffer material, to drainage, or "
            "to improving or replacing the earth."
        )
    if pressure and not is_within(pressure.E_dyn, 0, E_DYN_RATIOS[1] * earth.E_0):
        found["high_E_dyn"] = (
            f"The dynamic modulus of elasticity is {pressure.E_dyn / earth.E_0:.3g} times the design modulus, and "
            f"{PAPER} goes up to {E_DYN_RATIOS[1]}. See that it holds in the thaw, and is not the falling weight's."
        )
    for name, course in _courses(formation):
        if course.plate and (doubts := plate.doubts(course.plate)):
            found[f"{name}_plate"] = " ".join([f"The plate load record of the {name} is unusual.", *doubts])
        if course.grading and (shares := grading.level_shares(course.grading)):
            found[f"{name}_grading"] = (
                f"The curve of the {name} is level at {' and '.join(map(str, shares))} %. The values show the least "
                "size there, and each check takes the size that is unfavourable to it."
            )
        if course.grading and grading.may_be_fractions(course.grading.passing):
            found[f"{name}_grading"] = f"No share of the {name} is above 1 %. If they are fractions, give them in %."
    return found


def assumptions(formation: Formation) -> list[str]:
    found = [
        f"The requirements are those of {PAPER}, Improvement alternatives for railway track formation, which follows "
        "German practice. They were not compared with any railway's rules.",
        f"Odemark's formula stands in for the thickness charts of {PAPER}. A rigid plate may read up to 13 % less "
        "than the formula gives: a test on site decides.",
    ]
    if any(course.plate for _, course in _courses(formation)):
        found.append("Both plate moduli use the first loading's peak. This was not confirmed against DIN 18134's text.")
        found.append(
            "The rule for the ratio E_v2/E_v1 is recalled from ZTV E-StB, and was not confirmed against its text."
        )
    if formation.earth.grading:
        found.append("The frost class is for inorganic earth. Its limits were not confirmed against ZTV E-StB's text.")
    for name, course in _courses(formation):
        if course.grading and course.grading.skipped:
            found.append(f"Sieves with no reading are left out: {course.grading.skipped} of the {name}.")
    if formation.pressure and not formation.pressure.is_E_dyn_given:
        found.append(f"E_dyn is {E_DYN_RATIOS[0]} E_0, the least that {PAPER} gives for granular soil.")
    return found


def not_checked(formation: Formation) -> list[str]:
    found, product = ["Settlement, slope stability, drainage works and the depth of frost."], formation.geosynthetic
    if not formation.required:
        found.append("Moduli, compaction and thickness, for which Table 1 has no row.")
    elif absent := [name for name, course in _courses(formation) if course.E_vd is None]:
        found.append(f"E_vd of the {' and the '.join(absent)}.")
    if unjudged := [name for name, course in _courses(formation) if course.E_v_ratio_max is None]:
        found.append(
            f"The ratio E_v2/E_v1 of the {' and the '.join(unjudged)}: it needs a plate load test and a limit."
        )
    if not formation.layer.grading:
        found.append("The layer's uniformity and fines, and the filter rules: they need its grading.")
    elif not formation.earth.grading:
        found.append("The filter rules: they need the earth's grading.")
    if not formation.pressure:
        found.append("The pressure on the earth.")
    if product and product.separates:
        found.append("Retention of the earth, which is left to the geosynthetic, and the size of its openings.")
    if product and (spare := [name for name in product.properties if name not in GEOSYNTHETICS[product.role]]):
        words = ", ".join(PROPERTIES[name][0].lower() for name in spare)
        found.append(f"Properties of the geosynthetic that have no limit in its role: {words}.")
    return found


def _courses(formation: Formation) -> Iterator[tuple[str, Course]]:
    yield "earth", formation.earth
    yield "layer", formation.layer
