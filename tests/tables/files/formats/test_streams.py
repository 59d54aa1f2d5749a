"""TDMS and catman files. The expected values are those that the synthetic files were written from."""

import random
import subprocess
import sys

import numpy as np
import pytest
from marshmallow import ValidationError

from stanchion.tables.files.formats import streams
from stanchion.tables.files.options import Options
from stanchion.tables.measured.preview import preview
from tests.tables.files.formats.test_lvm import assert_spring
from tests.tables.files.formats.writers import FORCE, TRAVEL, Wave, catman, tdms
from tests.tables.reading import STATIC, refusal

TIME = Wave("Zeit - Standardmeßrate", "s", np.arange(12) / 100)
SLOW = [Wave("Time 2 - slow sample rate", "s", [0.0, 0.1], 0.1), Wave("Room", "°C", [20.0, 21.0], 0.1)]
BOTH = pytest.mark.parametrize("written", [lambda waves: tdms({"Test": waves}), catman], ids=["tdms", "catman"])


@BOTH
@pytest.mark.parametrize("others", [[], [TIME], [*SLOW, TIME], SLOW, SLOW[1:]])
def test_the_time_is_that_of_the_channels_in_use(read, written, others):
    assert_spring(read(written([*others, FORCE, TRAVEL])))


@BOTH
@pytest.mark.parametrize(
    ("travel", "words"),
    [
        (TRAVEL._replace(step=0.02), "different rates"),
        (TRAVEL._replace(values=TRAVEL.values[:9]), "different lengths"),
        (TRAVEL._replace(values=np.where(TRAVEL.values == 1, np.nan, TRAVEL.values)), "Value 5 of channel 'LVDT'"),
    ],
)
def test_channels_that_cannot_be_paired_are_refused(read, written, travel, words):
    assert words in refusal(read, written([FORCE, travel]))


@BOTH
def test_a_file_is_refused_wherever_it_is_cut_off(read, written):
    content = written([FORCE, TRAVEL])
    for end in range(len(content) - 1, 8, -37):
        assert "cut off" in refusal(read, content[:end])


@BOTH
def test_a_damaged_header_gives_a_refusal_or_a_whole_record(read, written, capfd):
    content = written([FORCE, TRAVEL])
    header = min(len(content) - 2 * 12 * 8, 700)
    chance = random.Random(1)
    for _ in range(150):
        damaged = bytearray(content)
        damaged[chance.randrange(8, header)] = chance.choice([0, 1, 127, 255])
        try:
            columns = read(bytes(damaged), field=STATIC).whole()
        except ValidationError:
            continue
        assert len(columns["force_kN"]) == 12
    assert capfd.readouterr() == ("", "")


@BOTH
def test_the_preview_names_the_sets_of_channels(tmp_path, written):
    (tmp_path / "file").write_bytes(written([TIME, FORCE, TRAVEL, *SLOW]))
    found = preview(tmp_path / "file", Options())
    assert found["problem"] is None
    assert found["first_rows"][1] == [0.01, 1000, 0.25, 0.1, 21]
    assert "'Force' (12 values at 100 Hz) and 1 more; 'Room' (2 values at 10 Hz)" in " ".join(found["notes"])


@BOTH
def test_an_option_without_meaning_is_refused(read, written):
    assert '"decimal" has no meaning' in refusal(read, written([FORCE, TRAVEL]), decimal=",")


def test_tdms_segments_of_any_size_are_joined(read, monkeypatch):
    monkeypatch.setattr(streams, "ROWS_AT_ONCE", 5)
    pieces = [FORCE._replace(values=FORCE.values[:7]), TRAVEL._replace(values=TRAVEL.values[:2])]
    pieces += [TRAVEL._replace(values=TRAVEL.values[2:]), FORCE._replace(values=FORCE.values[7:])]
    assert_spring(read(tdms(*({"Test": [piece]} for piece in pieces))))


def scaled_force(scale_type, count=1):
    properties = {"unit_string": "kN", "wf_increment": 0.01, "NI_Number_Of_Scales": count}
    properties |= {"NI_Scale[0]_Scale_Type": scale_type}
    properties |= {"NI_Scale[0]_Linear_Slope": 0.5, "NI_Scale[0]_Linear_Y_Intercept": -3.0}
    return "Force", np.arange(6, 30, 2, dtype=np.int16), properties


def test_tdms_scaling_is_applied_or_refused(read):
    assert_spring(read(tdms({"Test": [scaled_force("Linear"), TRAVEL]})))
    assert "Unsupported scale type" in refusal(read, tdms({"Test": [scaled_force("Spline"), TRAVEL]}))
    assert "more than 8 scales" in refusal(read, tdms({"Test": [scaled_force("Linear", 2**31 - 1), TRAVEL]}))


def test_a_tdms_group_is_chosen_by_its_name(read):
    other = [FORCE._replace(values=2 * FORCE.values), TRAVEL]
    content = tdms({"Notes": [("Operator", ["A"], {})], "First": other, "Second": [FORCE, TRAVEL]})
    assert "'First'" in refusal(read, content)
    assert_spring(read(content, sheet="second"))
    assert_spring(read(tdms({"Climate": SLOW, "Test": [FORCE, TRAVEL]})))


def test_tdms_time_stamps_become_seconds(read):
    stamps = np.datetime64("2024-03-01T10:00:00") + np.arange(12) * np.timedelta64(500, "ms")
    plain = [(wave.name, wave.values, {"unit_string": wave.unit}) for wave in (FORCE, TRAVEL)]
    assert_spring(read(tdms({"Test": [("Stamp", stamps, {}), *plain]})), np.arange(12) / 2)


def test_labviews_default_increment_is_no_time(read):
    plain = [(wave.name, wave.values, {"unit_string": wave.unit, "wf_increment": 1.0}) for wave in (FORCE, TRAVEL)]
    assert "time_s" in refusal(read, tdms({"Test": plain}))


def test_tdms_channels_that_start_apart_are_not_paired(read):
    assert "start 0.5 s apart" in refusal(read, tdms({"Test": [FORCE, TRAVEL._replace(start=0.5)]}))


def test_a_tdms_file_that_is_not_whole_is_named(read):
    content = tdms({"Test": [FORCE, TRAVEL]})
    assert "not closed" in refusal(read, content[:12] + b"\xff" * 8 + content[20:])
    assert "index of a TDMS file" in refusal(read, b"TDSh" + content[4:])


@pytest.mark.parametrize("storage", [1, 2])
def test_catmans_short_numbers_are_scaled_and_keep_an_exact_time(read, storage):
    hardware_time = Wave("MX840A hardware time default sample rate", "s", 1.7e9 + TIME.values)
    columns = read(catman([TIME, FORCE, TRAVEL, hardware_time], storage)).whole()
    assert columns["time_s"] == pytest.approx(TIME.values, abs=1e-12)
    assert columns["force_kN"] == pytest.approx(np.arange(12), abs=11 / 32767 / 2)


def test_another_version_of_catman_is_named(read):
    assert "version 5009" in refusal(read, catman([FORCE, TRAVEL], file_id=5009))


def test_nptdms_is_not_imported_at_start():
    code = "import sys, stanchion.tables; sys.exit('nptdms' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def timed(time):
    rows = np.arange(len(time), dtype=float)
    return [Wave("Time", "s", np.array(time, float)), Wave("Force", "kN", rows), Wave("LVDT 1", "mm", rows / 100)]


@BOTH
def test_a_time_that_starts_again_begins_a_specimen(read, written, monkeypatch):
    monkeypatch.setattr(streams, "ROWS_AT_ONCE", 4)
    content = written(timed([*np.arange(6) / 100, *np.arange(7) / 100]))
    assert "holds 2 specimens: 1 (from row 1), 2 (from row 7)" in refusal(read, content, field=STATIC)
    for specimen, rows in ((1, range(6)), (2, range(6, 13)), ("all", range(13))):
        assert read(content, specimen=specimen).whole()["force_kN"].tolist() == list(rows)


@pytest.mark.parametrize(
    ("time", "others"),
    [
        ([0, 1, 2, 3, 0, 5, 6, 7], []),
        ([0, 1, 2, 99, 4, 5, 6, 7], []),
        ([0, 1, 2, 3, 0, 1, 2, 3], [Wave("Cycles", "", np.repeat([1.0, 2.0], 4))]),
    ],
    ids=["one too early", "one too late", "a counter runs on"],
)
def test_one_test_is_not_divided(read, time, others):
    assert len(read(tdms({"Test": timed(time) + others})).whole()["force_kN"]) == 8
