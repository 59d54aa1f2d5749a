"""The formation's requirements, thickness, pressure and geosynthetics."""

import math
import random

import pytest
from scipy.integrate import quad

from tests.track.samples import by_id, faults, run

MEASURED = {
    "earth": {"E_v2_MPa": 200, "E_vd_MPa": 100},
    "layer": {"E_v2_MPa": 200, "E_vd_MPa": 100, "D_Pr": 1.03, "thickness_m": 1},
}


def formation(**request):
    return run("formation", {"line": "v160", "earth": {"E_v2_MPa": 50}} | request)


@pytest.mark.parametrize(
    ("kind", "printed"),
    [
        ("new v300 ballast", (120, 50, 1.0, 70, 70, 70, 80, 40)),
        ("new v300 slab", (120, 50, 1.0, 40, 40, 40, 60, 35)),
        ("new v230 ballast", (120, 50, 1.0, 50, 60, 70, 60, 40)),
        ("new v230 slab", (120, 50, 1.0, 40, 40, 40, 60, 35)),
        ("new v160 ballast", (100, 45, 1.0, 40, 50, 60, 45, 35)),
        ("new v80 ballast", (80, 40, 1.0, 30, 40, 50, 45, 30)),
        ("renewal v300 ballast", (120, 50, 1.0, 70, 70, 70, 80, 40)),
        ("renewal v300 slab", (120, 50, 1.0, 40, 40, 40, 60, 35)),
        ("renewal v230 ballast", (80, 40, 1.0, 30, 40, 50, 45, 30)),
        ("renewal v230 slab", (100, 45, 1.0, 40, 40, 40, 45, 30)),
        ("renewal v160 ballast", (50, 35, 1.0, 20, 25, 30, 30, 25)),
        ("renewal v80 ballast", (40, 30, 0.97, 20, 20, 20, 20, 25)),
    ],
)
def test_the_papers_table_1(kind, printed):
    line = dict(zip(("works", "line", "track"), kind.split(), strict=True))
    zones = [by_id(formation(**line, **MEASURED, frost_zone=zone)["checks"]) for zone in (1, 2, 3)]
    layer, earth = (
        [zones[0][f"{course}_{name}"]["demand"] for name in names]
        for course, names in (("layer", ("E_v2", "E_vd", "D_Pr")), ("earth", ("E_v2", "E_vd")))
    )
    assert [*layer, *(100 * zone["thickness"]["demand"] for zone in zones), *earth] == pytest.approx(printed)


def test_a_line_with_no_row_is_out_of_scope_and_keeps_its_other_checks():
    result = formation(track="slab", pressure={"sigma_kPa": 10, "N": 1}, layer={"thickness_m": 0})
    assert {id: check["verdict"] for id, check in by_id(result["checks"]).items()} == {
        "line": "out_of_scope",
        "pressure": "pass",
    }
    assert (result["values"]["h_required_m"], result["values"]["E_top_MPa"]) == (None, pytest.approx(50))


def test_what_is_not_measured_warns_or_leaves_an_acceptance_incomplete():
    design, acceptance = (formation(earth={"soil": "sand"}, acceptance=flag) for flag in (False, True))
    assert (design["verdict"], list(by_id(design["warnings"]))) == (None, ["not_checked"])
    assert (acceptance["verdict"], acceptance["warnings"]) == ("incomplete", [])
    assert list(by_id(acceptance["checks"])) == ["earth_E_v2", "layer_E_v2", "layer_D_Pr", "thickness"]
    on_the_limits = {"E_v2_MPa": 100, "D_Pr": 1, "thickness_m": 0.6}
    assert formation(earth={"E_v2_MPa": 45}, layer=on_the_limits, acceptance=True)["verdict"] == "pass"


@pytest.mark.parametrize(
    ("earth", "E_0", "is_in_scope"),
    [
        ({"soil": "gravel", "hydrology": 1}, 60, True),
        ({"soil": "gravel", "hydrology": 1, "E_v2_MPa": 41}, 41, True),
        ({"soil": "mixed", "hydrology": 2, "E_v2_MPa": 41}, 20, True),
        ({"soil": "very_plastic"}, 10, True),
        ({"soil": "sand", "E_v2_MPa": 9.9}, 9.9, False),
    ],
)
def test_the_design_modulus_is_the_smaller_of_table_5_and_the_measured(earth, E_0, is_in_scope):
    result = formation(earth=earth)
    assert (result["values"]["E_0_MPa"], result["verdict"] != "out_of_scope") == (E_0, is_in_scope)


def surface_modulus(h, E, E_0):
    """Integrates Boussinesq's strain under a plate of 0.15 m radius, with ν = 0.5, over the equivalent depths."""

    def strain(z):
        return z / (1 + z**2) ** 1.5

    n = 0.9 * h / 0.15
    return 1 / (quad(strain, 0, n)[0] / E + quad(strain, n * (E / E_0) ** (1 / 3), math.inf)[0] / E_0)


def test_the_bearing_thickness_gives_the_required_modulus_by_integration():
    rng = random.Random(1)
    for _ in range(30):
        E_0, E, h = rng.uniform(5, 99), rng.uniform(105, 400), rng.uniform(0.05, 1.5)
        values = formation(earth={"E_v2_MPa": E_0}, layer={"E_MPa": E, "thickness_m": h})["values"]
        assert surface_modulus(values["h_bearing_m"], E, E_0) == pytest.approx(100, rel=1e-7)
        assert values["E_top_MPa"] == pytest.approx(surface_modulus(h, E, E_0), rel=1e-7)
        assert values["h_required_m"] == max(values["h_bearing_m"], 0.6)


def test_the_extremes_of_thickness():
    assert [formation(earth={"E_v2_MPa": E_0})["values"]["h_bearing_m"] for E_0 in (100, 10_000)] == [0, 0]
    result = formation(earth={"E_v2_MPa": 0.1}, layer={"E_MPa": 100.000001})
    assert result["values"]["h_bearing_m"] > 1e6
    assert {"thick_layer", "no_thaw_value"} <= set(by_id(result["warnings"]))


@pytest.mark.parametrize(("E_dyn", "printed"), [(10, 10), (20, 20), (50, 51), (80, 81), (100, 100)])
def test_the_papers_table_4_at_ten_million_cycles(E_dyn, printed):
    result = formation(earth={"E_v2_MPa": 35}, pressure={"sigma_kPa": 10, "N": 1e7, "E_dyn_MPa": E_dyn})
    assert result["values"]["sigma_adm_kPa"] == pytest.approx(printed, rel=0.02)
    assert ("high_E_dyn" in by_id(result["warnings"])) == (E_dyn > 2.5 * 35)


@pytest.mark.parametrize(
    ("product", "utilisations"),
    [
        ({"role": "filter", "mass_g_m2": 300, "k_v_m_s": 0.002, "tensile_kN_m": 1}, [300 / 250, 0.5, None]),
        ({"role": "filter", "mass_g_m2": 80, "k_v_m_s": 0.001, "puncture_kN": 2}, [100 / 80, 1, 0.5]),
        (
            {"role": "layer", "mass_g_m2": 600, "elongation_percent": 20, "k_h_m_s": 0.01},
            [0.5, None, 1.5, None, 0.1, None],
        ),
        (
            {"role": "earth_heavy", "mass_g_m2": 400, "tensile_kN_m": 32, "elongation_percent": 17},
            [1, 0.5, 0.2, None, None],
        ),
        (
            {"role": "earth_strong", "mass_g_m2": 400, "tensile_kN_m": 32, "elongation_percent": 50},
            [0.5, 1.25, 2, None, None],
        ),
        ({"role": "reinforcement", "tensile_kN_m": 20, "elongation_percent": 0}, [0.5, 0]),
    ],
)
def test_the_papers_table_7(product, utilisations):
    checks = [check for check in formation(geosynthetic=product)["checks"] if check["id"].startswith("geo_")]
    assert [check["utilisation"] for check in checks] == pytest.approx(utilisations)
    assert [check["verdict"] == "incomplete" for check in checks] == [value is None for value in utilisations]


def test_faults_come_all_at_once():
    request = {"line": "v300", "earth": {"E_vd_MPa": 30}, "layer": {"E_MPa": 120}, "pressure": {"sigma_kPa": 1, "N": 0}}
    assert {fault.partition(":")[0] for fault in faults("formation", request)} == {
        "/earth/soil",
        "/layer/E_MPa",
        "/pressure/N",
    }


def test_a_property_without_a_limit_is_listed_as_not_checked():
    product = {"role": "reinforcement", "mass_g_m2": 300, "tensile_kN_m": 20, "elongation_percent": 10}
    assert formation(geosynthetic=product)["not_checked"][-1].endswith("no limit in its role: mass.")
