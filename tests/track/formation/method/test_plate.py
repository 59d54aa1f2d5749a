"""Plate load records, typed and logged."""

import math
import random

import pytest

from tests.track.samples import SETTLEMENT, STRESS, by_id, faults, run

MODULI = {"E_v1_MPa": 25, "E_v2_MPa": 56.25, "E_v_ratio": 2.25}
FORCE = [stress * math.pi * 150**2 / 1000 for stress in STRESS]


def request(record, **plate):
    return {"line": "v160", "earth": {"soil": "sand", "plate": {"record": record, **plate}}}


def columns(stress=STRESS, settlement=SETTLEMENT, **more):
    return {"columns": {"stress_MPa": stress, "settlement_mm": settlement, **more}}


def moduli(record, **plate):
    result = run("formation", request(record, **plate))
    return result["values"]["earth"], by_id(result["warnings"]).get("earth_plate", {}).get("message", "")


def test_exact_parabolas_give_their_moduli():
    assert moduli(columns()) == moduli(columns(force_kN=FORCE)) == (pytest.approx(MODULI), "")


def test_a_force_on_a_larger_plate():
    record = {"columns": {"force_kN": [4 * force for force in FORCE], "settlement_mm": SETTLEMENT}}
    assert moduli(record, diameter_mm=600)[0]["E_v2_MPa"] == pytest.approx(2 * 56.25)


def test_only_the_last_of_equal_loads_counts_and_nothing_after_the_second_peak():
    stress = [load for load in STRESS for _ in range(3)] + [0.2, 0, 0.3, 0.6]
    settlement = [share * last for last in SETTLEMENT for share in (0.8, 0.9, 1)] + [4, 3, 9, 20]
    assert moduli(columns(stress, settlement)) == (pytest.approx(MODULI), "")


def test_the_layers_test_is_checked_but_does_not_size_the_layer():
    result = run("formation", {"line": "v160", "earth": {"E_v2_MPa": 70}, "layer": {"plate": {"record": columns()}}})
    assert by_id(result["checks"])["layer_E_v2"]["utilisation"] == pytest.approx(100 / 56.25)
    assert (result["values"]["layer"], result["values"]["E_0_MPa"]) == (pytest.approx(MODULI), 70)


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Test at km 3+200\n\nLoad step,Phase,Stress (kPa),Settlement (mm)", "{step},up,{kPa},{s}"),
        ("Platte;300 mm\nLaststufe;Last F [kN];Normalspannung [MN/m²];Setzung s [mm]", "{step};{F};{MPa};{s}"),
        ("Load (kN)\tOil pressure (MPa)\tDial reading (mm)\tSettlement (mm)", "{F}\t{kPa}\t{step}\t{s}"),
        ("σ [MPa]   s [mm]", "{MPa}   {s}"),
    ],
)
def test_files_as_they_are_typed_and_exported(tmp_path, head, row):
    readings = enumerate(zip(STRESS, FORCE, SETTLEMENT, strict=True))
    body = "\n".join(row.format(step=k, MPa=x, kPa=1000 * x, F=F, s=s) for k, (x, F, s) in readings)
    (path := tmp_path / "a.csv").write_text(f"{head}\n{body.replace('.', ',') if ';' in row else body}", "utf-8")
    assert moduli({"path": str(path)}) == (pytest.approx(MODULI), "")


@pytest.mark.parametrize("seed", range(5))
def test_a_load_that_wavers_makes_no_false_peak(seed):
    rng = random.Random(seed)
    stress = [load + rng.gauss(0, 0.0005) for load in STRESS for _ in range(50)]
    found, warning = moduli(columns(stress, [last for last in SETTLEMENT for _ in range(50)]))
    assert (found, "fluctuates" in warning) == (pytest.approx(MODULI, rel=0.01), True)


@pytest.mark.parametrize("tail", [[0.418], [0.417, 0.1, 0.5]])
def test_a_load_that_sags_after_the_second_peak_changes_nothing(tail):
    assert moduli(columns(STRESS + tail, SETTLEMENT + [4.6] * len(tail))) == (pytest.approx(MODULI), "")


def test_a_dip_ends_the_second_loading_with_a_warning():
    found, warning = moduli(columns([*STRESS[:14], 0.329, 0.42], [*SETTLEMENT[:14], 4.2, 4.6]))
    assert (found, "higher loads after it are not used" in warning) == (pytest.approx(MODULI), True)


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (columns(STRESS[:8] + STRESS[13:], [*SETTLEMENT[:8], 4.3, 4.4]), "unloads only to 50 %"),
        (columns(STRESS[:12], SETTLEMENT[:12]), "ends at 32 %"),
        (columns([10 * load for load in STRESS]), "far above the usual"),
        (columns(STRESS, [5 + value for value in SETTLEMENT]), "seating load"),
    ],
)
def test_an_unusual_record_warns(record, words):
    assert words in moduli(record)[1]


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (columns([0.5], [1]), "no second loading"),
        (columns(STRESS[:7], SETTLEMENT[:7]), "no second loading"),
        (columns(STRESS[:11], SETTLEMENT[:11]), "second loading has 2 loads"),
        (columns(STRESS, [0] * 5 + SETTLEMENT[5:]), "first loading has 2 loads"),
        (columns(STRESS[::-1], SETTLEMENT[::-1]), "order of time"),
        (columns(STRESS, [-value for value in SETTLEMENT]), "check its sign"),
        (columns(STRESS, SETTLEMENT[:9] + [3] * 6), "second loading gives no modulus"),
        (columns([1000 * load for load in STRESS]), "not 500"),
        (columns([-load for load in STRESS]), "not -0.5"),
        (columns(force_kN=[4 * force for force in FORCE]), "Check diameter_mm"),
    ],
)
def test_an_unsound_record_is_refused(record, words):
    [fault] = faults("formation", request(record))
    assert (fault.startswith("/earth/plate/record"), words in fault) == (True, True)


def test_one_modulus_and_a_standard_plate():
    both = {"line": "v80", "earth": {"E_v2_MPa": 50, "plate": {"record": columns()}}}
    assert "not both" in faults("formation", both)[0]
    assert faults("formation", request(columns(), diameter_mm=450))[0].startswith("/earth/plate/diameter_mm")
