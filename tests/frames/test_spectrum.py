"""Reading accelerograms, and their spectra."""

import math

import numpy as np
import pytest
from scipy import signal

import stanchion
from tests.frames import samples
from tests.frames.record_files import fortran
from tests.frames.support import faults, run, table
from tests.support import cases, checker

HEAD = "A SYNTHETIC RECORD\nFor a test\n"
IN_G = "ACCELERATION TIME SERIES IN UNITS OF G\n"
COUNTS = "NPTS=    4, DT=   .0200 SEC\n"
VALUES = " .1000E-01 -.2000E+00  .3000E-01\n -.4000E-01\n"


def written(tmp_path, text, encoding="utf-8"):
    (tmp_path / "a.AT2").write_bytes(text.encode(encoding))
    return {"path": str(tmp_path / "a.AT2")}


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (IN_G + COUNTS + VALUES, "utf-8"),
        (IN_G + COUNTS + VALUES, "utf-8-sig"),
        ((IN_G + COUNTS + VALUES).replace("\n", "\r\n"), "utf-16"),
        (IN_G + "   4   0.0200   NPTS, DT\n" + VALUES, "utf-8"),
        (IN_G + "dt = 0.02 s, npts = 4\n" + VALUES, "utf-8"),
        (IN_G + COUNTS + "1E-2-2E-1+3D-2-4e-2\x1a", "utf-8"),
        (IN_G + COUNTS + VALUES + " 0.0 0.0\n\n", "utf-8"),
        ("ACCELERATION IN UNITS OF G, PGA= .2 G, PGV= 3.9 CM/SEC\n" + COUNTS + VALUES, "utf-8"),
    ],
)
def test_at2_files_are_read(tmp_path, text, encoding):
    record = run("spectrum", record=written(tmp_path, HEAD + text, encoding), periods_s=[1])["record"]
    assert record == {"time_s": [0, 0.02, 0.04, 0.06], "acceleration_g": [0.01, -0.2, 0.03, -0.04]}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("VELOCITY TIME SERIES IN UNITS OF CM/S\n" + COUNTS + VALUES, "not accelerations"),
        ("ACCELERATION IN UNITS OF IN/SEC/SEC\n" + COUNTS + VALUES, "must be in g, m/s2"),
        (IN_G + "NPTS, DT\n" + VALUES, "must give the numbers"),
        (IN_G + COUNTS + "0.1 0.2", "has 2 values"),
        (IN_G + COUNTS + VALUES + "0.5", "has 5 values"),
        (IN_G + COUNTS + "0.1 0.2\n0.3 NaN", "Line 6: 'NaN'"),
        (IN_G + "NPTS=4, DT=0\n" + VALUES, "time step must be from"),
        (IN_G + COUNTS + "1 2 3 1E999", "another unit"),
    ],
)
def test_a_bad_at2_file_is_refused(tmp_path, text, words):
    (detail,) = faults("spectrum", record=written(tmp_path, HEAD + text)).values()
    assert words in detail


@pytest.mark.parametrize("damping", [0, 0.05, 0.3])
def test_the_spectrum_is_that_of_scipys_linear_system(damping):
    record, periods = samples.shaking(4, 0.3, 2), [0.05, 0.3, 3]
    found = run("spectrum", record=record, periods_s=periods, damping=damping)["tables"]["spectrum"]
    for T, S_a, S_d in zip(periods, found["S_a_g"], found["S_d_mm"], strict=True):
        omega, time = math.tau / T, np.arange(0, 2 + T, 0.001)
        ground = np.interp(time, *record["columns"].values(), right=0)
        u = np.abs(signal.lsim(([1], [1, 2 * damping * omega, omega**2]), ground, time)[1]).max()
        assert (S_a, S_d) == pytest.approx((omega**2 * u, 9806.65 * u), rel=3e-3)


def test_a_steady_acceleration_has_closed_forms():
    record = table(time_s=5 + np.arange(1001) / 100, acceleration_g=[0.1] * 1001)
    result = run("spectrum", record=record, scale=-2, periods_s=[0.5])
    expected = {"PGA_g": 0.2, "I_a_m_s": math.pi / 2 * 9.80665 * 0.2**2 * 10, "D_5_95_s": 9, "scale_to_code": None}
    assert result["values"] == pytest.approx(expected)
    overshoot = math.exp(-math.pi * 0.05 / math.sqrt(1 - 0.05**2))
    assert result["tables"]["spectrum"]["S_a_g"] == pytest.approx([0.2 * (1 + overshoot)], rel=1e-3)


def test_the_codes_spectrum_has_four_branches():
    given = {"spectrum": {"a_g_g": 0.2, "ground": "D", "type": 2}, "damping": 0.15, "periods_s": [0.05, 0.2, 0.6, 2.4]}
    plateau = 2.5 * math.sqrt(0.5)
    found = run("spectrum", record=samples.shaking(1, 0.1, 1), **given)["tables"]["spectrum"]["S_e_g"]
    assert found == pytest.approx(0.2 * 1.8 * np.array([(1 + plateau) / 2, plateau, plateau / 2, plateau / 16]))


def test_the_scaled_record_just_meets_the_code():
    given = {"record": samples.shaking(1, 0.1), "spectrum": {"a_g_g": 0.2, "ground": "C"}, "T_1_s": 0.6}
    factor = run("spectrum", **given, damping=0.02)["values"]["scale_to_code"]
    scaled = run("spectrum", **given, scale=factor, periods_s=np.geomspace(0.12, 1.2, 50).tolist())
    S_a, S_e = (np.array(scaled["tables"]["spectrum"][name]) for name in ("S_a_g", "S_e_g"))
    assert min(*(S_a / (0.9 * S_e)), scaled["values"]["PGA_g"] / (0.2 * 1.15)) == pytest.approx(1)


def as_at2(tmp_path, record):
    values = record["columns"]["acceleration_g"]
    return written(tmp_path, f"{HEAD}{IN_G}NPTS= {len(values)}, DT= .0100 SEC\n{fortran(values, '15.7E', 5)}")


def test_a_synthetic_at2_file_beside_the_elastic_spectrum(tmp_path):
    """The twin of the case with a real record. S_a is from SciPy, and S_e from EN 1998-1 (3.2) to (3.5)."""
    record = samples.shaking(5, 0.1, 2)
    time, a = map(np.array, record["columns"].values())
    given = {"periods_s": [0.05, 0.5, 1, 3], "spectrum": {"a_g_g": 0.2, "ground": "C"}}
    result = run("spectrum", record=as_at2(tmp_path, record), **given)
    omega = math.tau / 0.5
    u = signal.lsim(([1], [1, 0.1 * omega, omega**2]), np.append(a, np.zeros(50)), np.arange(len(a) + 50) / 100)[1]
    I_a = math.pi / 2 * 9.80665 * np.trapezoid(a**2, time)
    assert (result["values"]["PGA_g"], result["values"]["I_a_m_s"]) == pytest.approx((0.1, I_a))
    assert result["tables"]["spectrum"]["S_a_g"][1] == pytest.approx(omega**2 * np.abs(u).max(), rel=1e-5)
    assert result["tables"]["spectrum"]["S_e_g"] == pytest.approx([0.31625, 0.575, 0.345, 0.23 / 3])


def test_a_synthetic_at2_file_buckles_chevron_braces(tmp_path):
    """The twin of the case with a real record. The input energy is −∫ m a_g du, from the table of the single level."""
    record = samples.shaking(2, 1.0, 1.5)
    model = samples.building(1, bracing="chevron", mass=40)
    result = run("time-history", model=model, record=as_at2(tmp_path, record), scale=1.5)
    a = 1.5 * 9.80665 * np.array(record["columns"]["acceleration_g"])
    u = np.array(result["tables"]["history"]["u_top_mm"]) / 1000
    mass = sum(item["m_t"] for item in model["masses"])
    values = result["values"]
    assert values["E_input_kJ"] == pytest.approx(-mass * np.trapezoid(a, u), rel=0.01)
    assert values["E_kinetic_kJ"] + values["E_damping_kJ"] + values["E_strain_kJ"] == pytest.approx(
        values["E_input_kJ"], rel=0.01
    )
    shape = {name: np.array(column) for name, column in result["shape"].items()}
    braces = [index for index, member in enumerate(model["members"]) if member["section"] == "brace"]
    assert shape["yielded"][np.isin(shape["member"], braces)].max() > 0.5


@pytest.mark.parametrize("name", ["spectrum", "time-history-concentric"])
def test_the_cases_with_a_real_record(name):
    if not (file := samples.SHARED / "cases" / "frames" / f"{name}.json").exists():
        pytest.skip("The cases with real records are kept beside the repository, in ../shared/cases/frames.")
    case = cases.load(file)
    result = stanchion.calculate(case["calculation"], case["request"])
    assert cases.misses(result, case["expect"]) == {}
    checker.follow(result)
