"""LabVIEW measurement files. The expected values are those that the synthetic files were written from."""

import numpy as np
import pytest

from stanchion.tables.files import arrow_csv
from stanchion.tables.files.options import Options
from stanchion.tables.measured.preview import preview
from tests.tables.files.formats.writers import FORCE, TRAVEL, Wave, lvm, lvm_segment
from tests.tables.reading import STATIC, refusal

X_COLUMNS = pytest.mark.parametrize("x_columns", ["No", "One", "Multi"])
SLOW = Wave("Temperature", "Deg C", [20.0, 21.0, 22.0], 0.04)


def assert_spring(table, time=None, repeats=1):
    columns = table.whole()
    assert columns["force_kN"] == pytest.approx(np.tile(np.arange(12), repeats))
    assert columns["displacement_mm"] == pytest.approx(np.tile(TRAVEL.values, repeats))
    assert columns["time_s"] == pytest.approx(np.arange(12 * repeats) / 100 if time is None else time)


def starting(start):
    return [FORCE._replace(start=start), TRAVEL._replace(start=start)]


@X_COLUMNS
@pytest.mark.parametrize(
    "saved",
    [
        lambda text: text,
        lambda text: text.replace(".", ",").replace("\n", "\r\n"),
        lambda text: text.replace("Decimal_Separator\t.\n", "").replace(".", ","),
        lambda text: text.replace("\t", ","),
        lambda text: text.encode("utf-16"),
        lambda text: text.removesuffix("\n"),
        lambda text: text.replace("Channels", "***Start_Special***\n1\t2\t3\n***End_Special***\nChannels"),
    ],
)
def test_units_and_time_come_from_the_header(read, x_columns, saved):
    assert_spring(read(saved(lvm([FORCE, TRAVEL], x_columns=x_columns))))


@X_COLUMNS
def test_the_time_need_not_be_read(read, x_columns):
    columns = read(lvm([FORCE, TRAVEL], x_columns=x_columns), field=STATIC).whole()
    assert columns["displacement_mm"] == pytest.approx(TRAVEL.values)


def test_a_map_takes_the_files_own_names_and_numbers(read):
    text = lvm([FORCE._replace(name="ai0", unit="Volts"), TRAVEL._replace(name="ai1")], x_columns="Multi")
    given = {"time_s": {"column": 1}, "force_kN": {"column": "ai0", "unit": "N"}, "displacement_mm": {"column": 4}}
    assert_spring(read(text, map=given))


def test_a_unit_in_the_name_replaces_the_drivers_volts(read):
    assert_spring(read(lvm([FORCE._replace(name="Force (N)", unit="Volts"), TRAVEL])))


@X_COLUMNS
def test_segments_that_follow_each_other_are_one_record(read, x_columns):
    assert_spring(read(lvm(starting(0), starting(0.12), starting(0.24), x_columns=x_columns)), repeats=3)
    by_clock = [lvm_segment(starting(0), x_columns, clock) for clock in (0, 0.123)]
    assert_spring(read(lvm(*by_clock, x_columns=x_columns)), repeats=2)


@X_COLUMNS
def test_a_pause_between_segments_stays(read, x_columns):
    time = np.concatenate([np.arange(12) / 100, 60 + np.arange(12) / 100])
    assert_spring(read(lvm(starting(0), starting(60), x_columns=x_columns)), time, 2)


@X_COLUMNS
def test_separate_tests_must_be_chosen_from(read, x_columns):
    first = lvm_segment([FORCE._replace(values=2 * FORCE.values), TRAVEL], x_columns)
    text = lvm(first, lvm_segment([FORCE, TRAVEL], x_columns, clock=600), x_columns=x_columns)
    assert "'segment 2'" in refusal(read, text)
    assert_spring(read(text, sheet="segment 2"))
    assert read(text, sheet="all segments").whole()["time_s"][11:13] == pytest.approx([0.11, 600])
    assert "no segment 'third'" in refusal(read, text, sheet="third")


def test_single_readings_take_their_time_from_each_header(read):
    def reading(index):
        waves = [wave._replace(values=wave.values[index : index + 1], step=1) for wave in (FORCE, TRAVEL)]
        return lvm_segment(waves, clock=index / 2)

    assert_spring(read(lvm(*map(reading, range(12)))), np.arange(12) / 2)


def test_the_default_step_of_single_readings_is_no_time(read):
    text = lvm(lvm_segment([FORCE._replace(step=1), TRAVEL._replace(step=1)], packets=12))
    assert "time_s" in refusal(read, text)
    assert read(text, field=STATIC).whole()["force_kN"] == pytest.approx(np.arange(12))


def test_an_array_without_timing_goes_with_the_waveform_beside_it(read):
    assert_spring(read(lvm([FORCE._replace(step=1), TRAVEL])))


@X_COLUMNS
@pytest.mark.parametrize(
    ("travel", "words"),
    [
        (TRAVEL._replace(step=0.02), "different rates"),
        (TRAVEL._replace(values=TRAVEL.values[::2], step=0.02), "different rates"),
        (TRAVEL._replace(values=TRAVEL.values[:9]), "different lengths"),
        (TRAVEL._replace(start=0.03), "start 0.03 s apart"),
    ],
)
def test_channels_of_other_instants_are_not_paired(read, x_columns, travel, words):
    assert words in refusal(read, lvm([FORCE, travel], x_columns=x_columns))


@X_COLUMNS
@pytest.mark.parametrize("packets", [1, 3])
def test_an_unused_channel_may_have_any_rate(read, x_columns, packets):
    fast = Wave("Noise", "Volts", np.arange(48.0), 0.0025)
    assert_spring(read(lvm(lvm_segment([fast, FORCE, SLOW, TRAVEL], x_columns, packets=packets), x_columns=x_columns)))


def test_x_columns_that_drift_apart_are_not_paired(read):
    text = lvm([FORCE, TRAVEL], x_columns="Multi").replace("\t0.110000\t", "\t0.150000\t")
    assert "different x values" in refusal(read, text)


@X_COLUMNS
def test_a_file_is_refused_wherever_it_is_cut_off(read, x_columns):
    text = lvm([FORCE, TRAVEL], x_columns=x_columns)
    for end in [*range(text.index("Channels") + 9, len(text) - 30, 23), *range(len(text) - 30, len(text) - 1)]:
        if text[end - 1] != "\n":
            assert any(words in refusal(read, text[:end]) for words in ("cut off", "is empty", "X_Value", "header"))


@X_COLUMNS
def test_a_file_that_lacks_its_last_rows_is_read_with_a_warning(read, x_columns):
    lines = lvm([FORCE, TRAVEL], x_columns=x_columns).splitlines(keepends=True)
    table = read("".join(lines[:-3]))
    assert table.whole()["force_kN"] == pytest.approx(np.arange(9))
    assert "announces 12 samples, but 9 rows follow" in table.warnings["rows_missing"]


@pytest.mark.parametrize("cell", ["NaN", "", "3.000,5", "over"])
def test_a_bad_cell_is_named(read, cell):
    assert "Row 26, column 2 (Force)" in refusal(read, lvm([FORCE, TRAVEL]).replace("3000.000000", cell))


def test_a_row_that_lost_a_cell_is_refused(read):
    text = lvm([FORCE, TRAVEL, TRAVEL._replace(name="Spare", unit="Volts")])
    assert "Row 26 has too few cells" in refusal(read, text.replace("\t3000.000000", ""))


def test_a_long_file_is_read_whole(read):
    force = np.arange(30_000.0)
    waves = [FORCE._replace(values=force), TRAVEL._replace(values=force / 4)]
    columns = read(lvm(waves, [wave._replace(start=300) for wave in waves])).whole()
    assert np.array_equal(columns["force_kN"], np.tile(force, 2) * 1e-3)
    assert np.allclose(columns["time_s"], np.arange(60_000) / 100)


def test_the_preview_shows_units_times_and_rates(tmp_path):
    (tmp_path / "file").write_text(lvm([FORCE, TRAVEL, SLOW]))
    found = preview(tmp_path / "file", Options())
    assert (found["format"], found["rows"], found["problem"]) == ("lvm", 12, None)
    assert [column["unit"] for column in found["columns"]] == ["s", "N", "mm", "Deg C", None]
    assert found["first_rows"][1] == [0.01, 1000, 0.25, 21]
    assert "'Temperature' (3 values at 25 Hz)" in " ".join(found["notes"])


@pytest.fixture(scope="module")
def long_log():
    """Forty segments of 1000 rows. The force counts the rows in N, and each segment's first row has a comment."""
    segments = []
    for first in range(0, 40_000, 1000):
        force = first + np.arange(1000.0)
        waves = [FORCE._replace(values=force, start=first / 100), TRAVEL._replace(values=force / 4, start=first / 100)]
        lines = lvm_segment(waves, "One").split("\n")
        lines[-1001] += "\tPrüfung, 20 °C"
        segments.append("\n".join(lines))
    return lvm(*segments, x_columns="One")


@pytest.mark.parametrize(
    ("line_end", "encoding"), [("\r\n", "cp1252"), ("\r", "utf-8"), ("\r\r\n", "utf-8"), ("\r\n", "utf-16")]
)
def test_a_long_log_with_comments_goes_through_the_compiled_parser(read, long_log, monkeypatch, line_end, encoding):
    parsed = []
    parse = arrow_csv.parse
    monkeypatch.setattr(arrow_csv, "parse", lambda *arguments: parsed.append(parse(*arguments)) or parsed[-1])
    columns = read(long_log.replace("\n", line_end).encode(encoding)).whole()
    assert np.array_equal(columns["force_kN"], np.arange(40_000) * 1e-3)
    assert np.allclose(columns["time_s"], np.arange(40_000) / 100)
    assert sum(len(found[1]) for found in parsed if found) == 40_000


@pytest.mark.parametrize(("spoilt", "cause"), [("\tx\t", "'x' is not a number"), ("\t", "too few cells")])
def test_a_fault_far_down_a_long_log_is_named_by_its_line(read, long_log, spoilt, cause):
    before, _, after = long_log.partition("\t38500.000000\t")
    detail = refusal(read, (before + spoilt + after).replace("\n", "\r\n"))
    assert detail.startswith(f"Row {len(before.splitlines())}")
    assert cause in detail


def test_a_value_in_the_empty_first_column_of_a_long_log_is_refused(read):
    force = np.arange(20_000.0)
    content = lvm([FORCE._replace(values=force), TRAVEL._replace(values=force / 4)])
    assert "value in column 1" in refusal(read, content.replace("\n\t15000.000000", "\n7\t15000.000000"))
