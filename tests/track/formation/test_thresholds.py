"""Every threshold of a formation, just inside and just outside. The limits are those of docs/track.md.

test_formation.py compares the limits of the paper's Table 1 with the printed ones.
"""

import math

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import brentq

from stanchion_track.formation.request.schemas import FormationRequest
from tests.track.formation.test_formation import surface_modulus
from tests.track.samples import ABOVE, BELOW, STRESS, by_id, faults, grading, plate_test, run, warning


def formation(earth=(), layer=(), **more):
    """A new line for 160 km/h, which needs an E_v2 of 45 MPa on the earth and 100 MPa on the layer."""
    earth = dict(earth)
    if "plate" not in earth:
        earth.setdefault("E_v2_MPa", 80)
    return run("formation", {"line": "v160", "earth": earth, "layer": dict(layer), **more})


def verdict(result, check):
    """None if the check is not listed."""
    return by_id(result["checks"]).get(check, {}).get("verdict")


@pytest.mark.parametrize(
    ("check", "course", "name", "limit"),
    [
        ("earth_E_v2", "earth", "E_v2_MPa", 45),
        ("earth_E_vd", "earth", "E_vd_MPa", 35),
        ("layer_E_v2", "layer", "E_v2_MPa", 100),
        ("layer_E_vd", "layer", "E_vd_MPa", 45),
        ("layer_D_Pr", "layer", "D_Pr", 1),
        ("thickness", "layer", "thickness_m", 0.6),
    ],
)
def test_the_minima_of_table_1(check, course, name, limit):
    assert [verdict(formation(**{course: {name: limit * x}}), check) for x in (1, BELOW)] == ["pass", "fail"]


def test_the_softest_earth():
    assert [verdict(formation({"E_v2_MPa": 10 * x}), "soil") for x in (1, BELOW)] == [None, "out_of_scope"]


@pytest.mark.parametrize(
    ("soil", "printed"),
    [
        ("gravel", [60, 30, 20]),
        ("sand", [50, 25, 20]),
        ("mixed", [40, 20, 15]),
        ("mixed_fine", [30, 15, 10]),
        ("silt_clay", [25, 15, 10]),
        ("very_plastic", [20, 15, 10]),
    ],
)
def test_the_papers_table_5(soil, printed):
    assert [formation({"soil": soil, "hydrology": case})["values"]["E_0_MPa"] for case in (1, 2, 3)] == printed


@pytest.mark.parametrize(
    ("course", "test", "outside"),
    [
        pytest.param("layer", lambda x: plate_test(50, 2.3 * 50 * x), ABOVE, id="default ratio"),
        pytest.param("layer", lambda x: plate_test(50, 140 * x) | {"E_v_ratio_max": 2.8}, ABOVE, id="given ratio"),
        pytest.param("layer", lambda x: plate_test(60 * x, 200), BELOW, id="60 % of the layer's E_v2"),
        pytest.param("earth", lambda x: plate_test(20, 50 * x) | {"E_v_ratio_max": 2.5}, ABOVE, id="earth"),
        pytest.param("earth", lambda x: plate_test(27 * x, 90) | {"E_v_ratio_max": 2.5}, BELOW, id="60 % of 45 MPa"),
    ],
)
def test_the_ratio_of_the_plate_moduli(course, test, outside):
    inside, beyond = (formation(**{course: {"plate": test(x)}}) for x in (1, outside))
    assert (inside["verdict"], inside["utilisation"]) == ("pass", approx(1))
    assert (beyond["verdict"], beyond["governing"]) == ("fail", f"{course}_E_v_ratio")


def test_the_earths_ratio_has_no_limit_by_default():
    results = [formation({"plate": plate_test(20, 46 * x)}) for x in (1, ABOVE)]
    assert [(own["verdict"], bool(warning(own, "earth_E_v_ratio"))) for own in results] == [
        ("pass", False),
        ("pass", True),
    ]


@pytest.mark.parametrize(
    ("earth", "is_acceptance", "is_granular"),
    [
        *(({"soil": soil}, False, True) for soil in ("gravel", "sand", "mixed")),
        ({"soil": "mixed_fine"}, True, False),
        ({"grading": grading([0.063], [30])}, False, True),
        ({"grading": grading([0.063], [30 * ABOVE])}, True, False),
        ({}, True, True),
    ],
)
def test_granular_earth_with_a_high_ratio_needs_a_limit(earth, is_acceptance, is_granular):
    """The first two tests are on the limit of 2.3, and on 60 % of the required 45 MPa."""
    tests = [plate_test(20, 46), plate_test(27, 90), plate_test(20, 46 * ABOVE), plate_test(27 * BELOW, 90)]
    results = [formation(earth | {"plate": test}, acceptance=is_acceptance) for test in tests]
    beyond = "incomplete" if is_granular else None
    assert [verdict(result, "earth_E_v_ratio") for result in results] == [None, None, beyond, beyond]
    assert ("earth.plate.E_v_ratio_max" in str(results[-1]["checks"])) == is_granular


@pytest.mark.parametrize(("hydrology", "softest"), [(1, 20), (2, 15), (3, 10)])
def test_hydrology_without_a_soil_must_hold_on_the_softest_soil(hydrology, softest):
    pressures = [{"sigma_kPa": 6 * 1.2 * softest * x, "N": 1} for x in (1, ABOVE)]
    results = [formation({"hydrology": hydrology}, pressure=pressure) for pressure in pressures]
    assert [verdict(result, "thaw_modulus") for result in results] == [None, "incomplete"]
    clean = {"hydrology": hydrology, "grading": grading([0.063], [5])}
    assert formation(clean, pressure=pressures[1])["verdict"] == "pass"


def test_a_stored_input_without_a_soil_gives_the_same_verdict():
    request = {"line": "v160", "earth": {"E_v2_MPa": 80}, "layer": {"thickness_m": 0.6}}
    stored = FormationRequest().validated(request)
    assert [run("formation", own)["verdict"] for own in (request, stored)] == ["pass", "pass"]


def test_a_line_without_requirements_allows_no_higher_ratio():
    result = formation(layer={"plate": plate_test(90, 270)}, track="slab")
    assert by_id(result["checks"])["layer_E_v_ratio"]["utilisation"] == approx(3 / 2.3)


def reloaded(start, end):
    """The usual stages, with the second loading between these shares of the first peak."""
    return [*STRESS[:9], *np.linspace(0.5 * start, 0.5 * end, 6).tolist()]


@pytest.mark.parametrize("course", ["earth", "layer"])
@pytest.mark.parametrize(
    ("stress", "outside"),
    [
        pytest.param(lambda x: [1.6 * x * load for load in STRESS], ABOVE, id="peak of 0.8 MPa"),
        pytest.param(lambda x: reloaded(0.2 * x, 0.9), ABOVE, id="unloading to 20 %"),
        pytest.param(lambda x: reloaded(0, 0.75 * x), BELOW, id="reloading to 75 %"),
        pytest.param(lambda x: reloaded(0, 1.1 * x), ABOVE, id="reloading to 110 %"),
    ],
)
def test_a_test_that_departs_from_the_procedure_proves_nothing(course, stress, outside):
    results = [formation(**{course: {"plate": plate_test(70, 140, stress(x))}}) for x in (1, outside)]
    assert [(own["verdict"], verdict(own, f"{course}_plate")) for own in results] == [
        ("pass", None),
        ("incomplete", "incomplete"),
    ]


@pytest.mark.parametrize(("E_v2", "expected"), [(115, "pass"), (115 * ABOVE, "incomplete")])
def test_a_fitted_seating_load_must_not_be_what_passes_the_ratio(E_v2, expected):
    """E_v1 is 50 MPa without the first reading. That reading lies above the line, and makes E_v1 seem higher."""
    test = plate_test(50, E_v2)
    test["record"]["columns"]["settlement_mm"][0] = 0.15
    result = formation(layer={"plate": test})
    assert (verdict(result, "layer_E_v_ratio"), result["verdict"]) == ("pass", expected)


def test_the_warnings_of_a_plate_record():
    def says(words, stress):
        columns = {"stress_MPa": stress, "settlement_mm": [1 + 2 * load for load in stress]}
        return words in warning(formation({"plate": {"record": {"columns": columns}}}), "earth_plate")

    assert [says("seating load", [0.015 * x, *STRESS[1:]]) for x in (ABOVE, BELOW)] == [False, True]
    stages = [[*np.linspace(0.02, 0.5, count).tolist(), *STRESS[7:]] for count in (20, 21)]
    assert [says("all were fitted", stress) for stress in stages] == [False, True]
    dips = [[*STRESS[:5], 0.33 - 0.01 * x, *STRESS[5:]] for x in (ABOVE, BELOW)]
    assert [says("fluctuates", stress) for stress in dips] == [False, True]


@pytest.mark.parametrize(
    ("columns", "outside"),
    [
        pytest.param(lambda x: {"stress_MPa": [20 * x * load for load in STRESS]}, ABOVE, id="10 MPa"),
        pytest.param(lambda x: {"stress_MPa": [0.002 * x * load for load in STRESS]}, BELOW, id="0.001 MPa"),
        pytest.param(lambda x: {"stress_MPa": [-0.01 * x, *STRESS[1:]]}, ABOVE, id="pulling"),
        pytest.param(lambda x: {"settlement_mm": [2000 * x * load for load in STRESS]}, ABOVE, id="1000 mm"),
        pytest.param(lambda x: {"settlement_mm": [0.0225 * x * load for load in STRESS]}, BELOW, id="10,000 MPa"),
        pytest.param(lambda x: {"force_kN": [1.05 * x * load * math.pi * 22.5 for load in STRESS]}, ABOVE, id="5 %"),
    ],
)
def test_the_limits_of_a_plausible_record(columns, outside):
    def is_refused(x):
        record = {"columns": {"stress_MPa": STRESS, "settlement_mm": [4 * load for load in STRESS]} | columns(x)}
        return bool(faults("formation", {"line": "v160", "earth": {"plate": {"record": record}}}))

    assert (is_refused(1 / outside), is_refused(outside)) == (False, True)


def test_the_standard_plates():
    results = [formation({"plate": plate_test(50, 100) | {"diameter_mm": D}}) for D in (300, 600, 762)]
    assert [result["values"]["earth"]["E_v2_MPa"] for result in results] == approx([100, 200, 254])


@pytest.mark.parametrize(("rows", "is_refused"), [(11, True), (12, False), (50_000, False), (50_001, True)])
def test_the_fewest_and_the_most_readings(rows, is_refused):
    """The second loading starts at the tenth reading and needs three. Further rows repeat the last load."""
    stress = (STRESS + STRESS[-1:] * rows)[:rows]
    record = {"columns": {"stress_MPa": stress, "settlement_mm": [4 * load for load in stress]}}
    assert bool(faults("formation", {"line": "v160", "earth": {"plate": {"record": record}}})) == is_refused


def test_the_warning_of_a_thick_layer():
    E_0 = brentq(lambda E_0: surface_modulus(1.5, 150, E_0) - 100, 1, 100)
    assert [bool(warning(formation({"E_v2_MPa": E_0 * x}), "thick_layer")) for x in (ABOVE, BELOW)] == [False, True]


EARTH = grading([0.01, 0.1, 0.2, 1], [5, 15, 85, 100])


@pytest.mark.parametrize(
    ("check", "earth", "layer", "outside"),
    [
        ("uniformity", lambda x: EARTH, lambda x: grading([1, 15 * x], [10, 60]), BELOW),
        ("uniformity", lambda x: EARTH, lambda x: grading([0.2, 1, 15 * x], [10, 10, 60]), BELOW),
        ("layer_fines", lambda x: EARTH, lambda x: grading([0.063, 8], [5 * x, 60]), ABOVE),
        ("drainage", lambda x: EARTH, lambda x: grading([0.4 * x, 8], [15, 60]), BELOW),
        ("drainage", lambda x: EARTH, lambda x: grading([0.4 * x, 0.7, 8], [15, 15, 60]), BELOW),
        ("drainage", lambda x: grading([0.01, 0.1 * x], [15, 15]), lambda x: grading([0.4], [15]), ABOVE),
        ("retention", lambda x: EARTH, lambda x: grading([0.8 * x, 8], [15, 60]), ABOVE),
        ("retention", lambda x: EARTH, lambda x: grading([0.5, 0.8 * x, 8], [15, 15, 60]), ABOVE),
        ("retention", lambda x: grading([0.2 * x, 2], [85, 85]), lambda x: grading([0.8], [15]), BELOW),
    ],
)
def test_the_rules_for_gradings_take_the_unfavourable_end_of_a_level_stretch(check, earth, layer, outside):
    results = [formation({"grading": earth(x)}, {"grading": layer(x)}) for x in (1, outside)]
    assert [verdict(result, check) for result in results] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("sieves", "is_fat", "classes"),
    [
        (lambda x: ([0.063, 0.1, 9], [5 * x, 10, 60]), False, ["F1", "F2"]),
        (lambda x: ([0.063, 0.1], [5 * x, 30]), False, ["F1", "F2"]),
        (lambda x: ([0.063, 0.1, 1.14], [9 * x, 10, 60]), False, ["F1", "F2"]),
        (lambda x: ([0.05, 0.063, 0.3], [10, 15 * x, 60]), False, ["F1", "F3"]),
        (lambda x: ([0.063, 0.2], [15 * x, 60]), False, ["F2", "F3"]),
        (lambda x: ([0.063, 0.2], [40 * x, 60]), True, ["F3", "F2"]),
    ],
)
def test_the_frost_classes(sieves, is_fat, classes):
    results = [formation({"grading": grading(*sieves(x)), "fat_clay": is_fat}) for x in (1, ABOVE)]
    assert [result["values"]["frost_class"] for result in results] == classes


def test_shares_that_may_be_fractions():
    results = [formation(layer={"grading": grading([0.063], [share])}) for share in (1, ABOVE)]
    assert ["fractions" in warning(result, "layer_grading") for result in results] == [True, False]


@pytest.mark.parametrize(
    ("soil", "fines", "outside", "E_0"),
    [(None, 10 * BELOW, ABOVE**2, 80), ("gravel", 20, ABOVE, 60), ("sand", 20, ABOVE, 50), ("mixed", 30, ABOVE, 40)],
)
def test_fines_that_indicate_a_softer_soil(soil, fines, outside, E_0):
    """The pressure is just admissible on the modulus E_0, so it would fail on any softer soil."""
    earth = {"hydrology": 1} | ({"soil": soil} if soil else {})
    pressure = {"sigma_kPa": 6 * 1.2 * E_0, "N": 1}
    results = [formation(earth | {"grading": grading([0.063], [fines * x])}, pressure=pressure) for x in (1, outside)]
    assert [(own["verdict"], verdict(own, "thaw_modulus")) for own in results] == [
        ("pass", None),
        ("incomplete", "incomplete"),
    ]


def test_a_formation_that_holds_on_the_softer_soil_passes():
    """A fat clay that is dry in the thaw has 20 MPa."""
    earth = {"fat_clay": True, "hydrology": 1}
    h = brentq(lambda h: surface_modulus(h, 150, 20) - 100, 0.1, 3)
    results = [formation(earth, {"thickness_m": h * x}) for x in (ABOVE, BELOW)]
    results += [formation(earth, pressure={"sigma_kPa": 6 * 1.2 * 20 * x, "N": 1}) for x in (1, ABOVE)]
    results += [formation(earth, pressure={"sigma_kPa": 6 * 2.5 * 20 * x, "N": 1, "E_dyn_MPa": 90}) for x in (1, ABOVE)]
    assert [result["verdict"] for result in results] == ["pass", "incomplete"] * 3
    assert "fat_clay" in warning(results[0], "unused_fields")


def test_the_admissible_pressure():
    limit = 6 * 1.2 * 80 / (1 + 0.7 * 6)
    assert [formation(pressure={"sigma_kPa": limit * x, "N": 1e6})["verdict"] for x in (1, ABOVE)] == ["pass", "fail"]


@pytest.mark.parametrize(
    ("E_dyn", "sigma", "expected", "warns"),
    [
        (200, 1200, "pass", False),
        (200 * ABOVE, 1200 * ABOVE, "out_of_scope", True),
        (300, 1200, "pass", True),
        (300, 1200 * ABOVE, "out_of_scope", True),
        (300, 1800 * ABOVE, "fail", True),
    ],
)
def test_a_dynamic_modulus_counts_up_to_2_5_times_the_static_one(E_dyn, sigma, expected, warns):
    result = formation(pressure={"sigma_kPa": sigma, "N": 1, "E_dyn_MPa": E_dyn})
    assert (result["verdict"], bool(warning(result, "high_E_dyn"))) == (expected, warns)


PROPERTIES = ("mass_g_m2", "tensile_kN_m", "elongation_percent", "k_v_m_s", "k_h_m_s", "puncture_kN")


@pytest.mark.parametrize(
    ("role", "limits", "outside"),
    [
        ("filter", (100, None, None, 0.001, None, 1), BELOW),
        ("filter", (250, None, None, None, None, None), ABOVE),
        ("layer", (300, 16, 30, 0.001, 0.001, 2), BELOW),
        ("layer", (None, None, 40, None, None, None), ABOVE),
        ("earth_heavy", (400, 16, None, 0.001, None, 2), BELOW),
        ("earth_heavy", (None, None, 85, None, None, None), ABOVE),
        ("earth_strong", (200, 40, None, 0.001, None, 2), BELOW),
        ("earth_strong", (None, None, 25, None, None, None), ABOVE),
        ("reinforcement", (None, 10, None, None, None, None), BELOW),
        ("reinforcement", (None, None, 20, None, None, None), ABOVE),
    ],
)
def test_the_limits_of_table_7(role, limits, outside):
    for factor, expected in ((1, "pass"), (outside, "fail")):
        product = {name: limit * factor for name, limit in zip(PROPERTIES, limits, strict=True) if limit}
        result = formation(geosynthetic={"role": role, **product})
        assert {verdict(result, f"geo_{name}") for name in product} == {expected}
