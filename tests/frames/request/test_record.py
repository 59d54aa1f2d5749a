"""Accelerograms in the databases' formats. The expected values are those that the files were written from."""

import numpy as np
import pytest

from stanchion import calculate, registry
from stanchion.tables.files.options import Options
from stanchion.tables.measured.preview import preview
from tests.frames import record_files as files
from tests.frames.record_files import CM_S2, fortran
from tests.frames.support import faults, run

FORMATS = {name: getattr(files, name)() for name in ("at2", "esm", "itaca", "knet", "cosmos", "csmip", "csmip_v1")}
EACH_FORMAT = pytest.mark.parametrize("text", FORMATS.values(), ids=list(FORMATS))
BARE = {"dt_s": 0.01, "unit": "cm/s2"}


@pytest.fixture
def record(tmp_path):
    def record(text, **options):
        (tmp_path / "record").write_bytes(text.encode() if isinstance(text, str) else text)
        return {"path": str(tmp_path / "record"), **options}

    return record


def read(record, factor=1):
    result = run("spectrum", record=record, periods_s=[1])
    assert result["record"]["time_s"] == pytest.approx(np.arange(200) / 100)
    assert result["record"]["acceleration_g"] == pytest.approx(factor * CM_S2 / 980.665, abs=1e-6)
    return result


def warnings(record):
    return {warning["id"]: warning["message"] for warning in read(record)["warnings"]}


def refusal(record):
    (detail,) = faults("spectrum", record=record).values()
    return detail


@EACH_FORMAT
@pytest.mark.parametrize(("end", "encoding"), [("\n", "utf-8-sig"), ("\r\r\n", "ascii"), ("\r", "utf-16")])
def test_each_format_is_read_with_any_line_end(record, text, end, encoding):
    read(record(text.replace("\n", end).encode(encoding)))


@EACH_FORMAT
def test_the_preview_shows_time_and_acceleration(record, tmp_path, text):
    record(text)
    found = preview(tmp_path / "record", Options())
    assert (found["format"], found["rows"], found["problem"]) == ("accelerogram", 200, None)
    in_cm_s2 = {"g": 980.665, "m/s2": 100, "cm/s2": 1}[found["columns"][1]["unit"]]
    assert found["first_rows"][3] == pytest.approx([0.03, CM_S2[3] / in_cm_s2], rel=1e-5)


@EACH_FORMAT
def test_a_file_that_lacks_a_line_of_values_is_refused(record, tmp_path, text):
    lines = text.splitlines(keepends=True)
    del lines[-30 if "veloc" in text else -5]
    assert "announces" in refusal(record("".join(lines)))
    assert "announces" in preview(tmp_path / "record", Options())["problem"]


@pytest.mark.parametrize("name", ["at2", "esm", "itaca", "knet", "cosmos", "csmip"])
def test_a_file_that_ends_within_its_values_is_refused(record, name):
    text = FORMATS[name]
    end = text.rindex("\n", 0, -1) if name in ("cosmos", "csmip") else len(text) - 1
    assert "cut off" in refusal(record(text[: end - 1]))


@pytest.mark.parametrize(
    "text",
    [
        files.esm(UNITS="m/s^2"),
        files.itaca().replace("in m/s/s", "in cm/s/s"),
        files.knet().replace("2000(gal)", "1000(gal)"),
        files.cosmos().replace(f"{files.PEAK:15.6f}", f"{1.1 * files.PEAK:15.6f}"),
        files.csmip().replace(f"= {files.PEAK:9.3f}", "=   250.000"),
    ],
    ids=["esm", "itaca", "knet", "cosmos", "csmip"],
)
def test_values_that_miss_the_stated_peak_are_refused(record, text):
    assert "The header gives a peak of" in refusal(record(text))


@pytest.mark.parametrize(
    "text",
    [
        files.at2(series="VELOCITY TIME SERIES IN UNITS OF CM/S"),
        files.at2(series="DISPLACEMENT TIME HISTORY IN UNITS OF CM"),
        files.at2(series="RESPONSE SPECTRUM IN UNITS OF G"),
        files.esm(DATA_TYPE="VELOCITY", UNITS="cm/s"),
        files.esm(DATA_TYPE="ACCELERATION RESPONSE SPECTRUM"),
        files.itaca(series="Velocity time series in m/s"),
        files.cosmos("Velocity data", "velocity", "cm/sec(05)"),
        "Response and Fourier amplitude spectra (78 periods) for\n" + files.csmip(),
    ],
    ids=range(8),
)
def test_other_series_are_never_taken_for_accelerations(record, text):
    assert "not accelerations" in refusal(record(text))


def test_raw_counts_and_uneven_steps_are_refused(record):
    assert "raw counts" in refusal(record(files.cosmos("Raw acceleration counts", "raw accel. ", "counts(50)", 0)))
    assert "uneven time step" in refusal(record(files.csmip_v1(np.linspace(0, 1.4, 200) ** 2)))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (files.at2(), []),
        (files.esm(), []),
        (files.csmip(), []),
        (files.cosmos() + files.cosmos("Velocity data", "velocity", "cm/sec(05)"), []),
        (files.at2("UP"), ["vertical_record"]),
        (files.at2("DWN (STATION 1)"), ["vertical_record"]),
        (files.esm(STREAM="HGZ"), ["vertical_record"]),
        (files.itaca("UP"), ["vertical_record"]),
        (files.cosmos(azimuth=400), ["vertical_record"]),
        (files.csmip(direction=" Up"), ["vertical_record"]),
        (files.knet("U-D"), ["uncorrected_record", "vertical_record"]),
        (files.knet("6"), ["uncorrected_record", "vertical_record"]),
        (files.knet("5"), ["uncorrected_record"]),
        (files.esm(PROCESSING="none"), ["uncorrected_record"]),
        (files.esm(BASELINE_CORRECTION="BASELINE NOT REMOVED"), ["uncorrected_record"]),
        (files.cosmos("Uncorrected acceleration", stage=1), ["uncorrected_record"]),
        (files.csmip_v1(), ["uncorrected_record"]),
        (files.at2(series="ACCELERATION TIME HISTORY IN UNITS OF G, PGA= .5 G, PGV= 3 CM/SEC"), ["record_peak"]),
    ],
    ids=range(18),
)
def test_a_record_is_said_to_be_vertical_or_uncorrected(record, text, expected):
    assert sorted(warnings(record(text))) == expected


def test_a_frame_cannot_pass_on_a_vertical_record(record):
    request = registry.find("frames/time-history").example | {"scale": 0.01, "drift_limit": 0.01}
    request.pop("duration_s", None)
    for component, is_withheld in (("090", False), ("UP", True)):
        checks = calculate("frames/time-history", request | {"record": record(files.at2(component))})["checks"]
        assert (("horizontal_record", "incomplete") in [(own["id"], own["verdict"]) for own in checks]) == is_withheld


def test_the_offset_of_knet_is_removed_and_stated(record):
    assert "the mean of -25 cm/s2, was removed" in warnings(record(files.knet()))["uncorrected_record"]


def test_a_component_must_be_chosen(record):
    text = files.csmip(1, "360 Deg", 0.5) + files.csmip(2, " Up", 0.25) + files.csmip(3)
    assert "'1: 360 Deg', '2: Up', '3: 90 Deg'" in refusal(record(text))
    read(record(text, sheet="1: 360 Deg"), 0.5)
    read(record(text, sheet="up"), 0.25)
    assert read(record(text, sheet="3"))["files"][0]["sheet"] == "3: 90 Deg"
    read(record(text, specimen=2), 0.25)
    assert "no component '4'" in refusal(record(text, sheet="4"))


@pytest.mark.parametrize(
    "text",
    [
        "A longer\nheader\nof 200 points\nThe units are (g)\n*** Begin data ***\nNPTS=  200, DT= .01000 SEC\n"
        + fortran(CM_S2 / 980.665, "11.7f", 8)
        + "*** End Data ***\n",
        "Acceleration in g\n200 0.0100 NPTS, DT\n" + fortran(CM_S2 / 980.665, "13.7f", 5),
        "NPTS = 200\nDT = 0.01\nUnits: gal\n" + fortran(CM_S2, "9.3f", 1),
        "A\nB\nACCELERATION IN UNITS OF CM/SEC/SEC\nNPTS=200, DT=.01\n" + fortran(CM_S2, "08.3f", 8),
        files.at2(series="").replace("No station", "Velocity pulse, spectrum-compatible, Vs30 = 300 m/s"),
    ],
    ids=range(5),
)
def test_other_at2_headers_are_read(record, text):
    read(record(text))


def test_a_table_under_a_remark_with_npts_stays_a_table(record):
    rows = "".join(f"{index / 100},{value}\n" for index, value in enumerate(CM_S2))
    read(record(f"# NPTS=200, DT=0.01\ntime [s],acceleration [cm/s2]\n{rows}"))


@pytest.mark.parametrize(
    "text",
    [
        fortran(CM_S2, ".3f", 1),
        fortran(CM_S2, ".3f", 1).replace(".", ","),
        "Station X\nacceleration (gal)\n" + fortran(CM_S2, "12.5E", 7),
        fortran(CM_S2, "08.3f", 8),
        ", ".join(map(str, CM_S2)),
    ],
    ids=range(5),
)
def test_bare_values_take_the_step_and_unit_of_the_request(record, tmp_path, text):
    read(record(text, **BARE))
    assert preview(tmp_path / "record", Options(**BARE))["rows"] == 200


def test_bare_columns_that_could_be_components_must_be_chosen_from(record):
    text = fortran(np.column_stack([CM_S2[::-1], CM_S2, CM_S2 / 2]).ravel(), "10.4f", 3)
    assert "'column 3', 'along the lines'" in refusal(record(text, **BARE))
    read(record(text, sheet="column 2", **BARE))


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        (fortran(CM_S2, ".3f", 1), {}, '"dt_s" and "unit"'),
        (fortran(CM_S2, "12.5E", 7), {}, '"dt_s" and "unit"'),
        (fortran(CM_S2, ".3f", 1), {"dt_s": 0.01}, "need unit as well"),
        (fortran(np.column_stack([np.arange(200) / 100, CM_S2]).ravel(), "10.3f", 2), BARE, "as a time does"),
        ("200 0.01\n" + fortran(CM_S2, "10.3f", 5), BARE, "a count or a time step"),
        ("200\n" + fortran(CM_S2, ".3f", 1), BARE, "a count or a time step"),
        ("0.01\n" + fortran(CM_S2, ".3f", 1), BARE, "a count or a time step"),
        ("Velocity\n" + fortran(CM_S2, ".3f", 1), BARE, "not accelerations"),
        ("acc [m/s2]\n" + fortran(CM_S2, ".3f", 1), BARE, "states the unit m/s2"),
        ("1.0\n2.0\nNaN\n3.0\n", BARE, "Line 3: 'NaN'"),
        ("NaN\n1.0\n2.0\n3.0\n", BARE, "Line 1: 'NaN'"),
        ("1.0\n2.0\n\n3.0\n4.0\n", BARE, "Line 3 is empty"),
        (files.esm(), BARE, "states its own time step"),
    ],
    ids=range(13),
)
def test_doubtful_bare_values_are_refused(record, text, options, words):
    assert words in refusal(record(text, **options))


@pytest.mark.parametrize(
    ("title", "is_vertical"),
    [("Vertical acceleration", True), ("Acc UD", True), ("acc_z", True), ("Acc NS", False), ("Acc horizontal", False)],
)
def test_a_header_may_name_the_vertical(record, title, is_vertical):
    table = "".join(f"{row / 100},{value}\n" for row, value in enumerate(CM_S2))
    assert ("vertical_record" in warnings(record(f"Time (s),{title} (gal)\n{table}"))) == is_vertical
    bare = "".join(f"{value}\n" for value in CM_S2)
    assert ("vertical_record" in warnings(record(f"{title} (gal)\n{bare}", **BARE))) == is_vertical


def test_only_the_vertical_column_of_bare_values_is_vertical(record):
    text = "NS UD\n" + "".join(f"{-value} {value}\n" for value in CM_S2)
    assert "vertical_record" in warnings(record(text, sheet="column 2", **BARE))
    assert not read(record(text, sheet="column 1", **BARE), -1)["warnings"]


def test_bare_values_must_have_the_step_that_their_text_states(record):
    values = "".join(f"{value}\n" for value in CM_S2)
    for text in ("dt = 0.01 s", "Time step (ms): 10", "DT=0,01"):
        read(record(f"{text}\n{values}", **BARE))
    assert "states 'dt = 0.02'" in refusal(record(f"dt = 0.02 s\n{values}", **BARE))
