"""A column that looks like a wanted one is taken or asked about, never passed over."""

import json
import re

import numpy as np
import pytest

from stanchion import InvalidInput, calculate
from stanchion.tables import Form, Measurements
from stanchion_fastenings.common.request import columns as c
from tests.support.cases import FOLDER
from tests.tables.reading import STATIC, TREND, refusal

LOG = "Cycle,Force max (kN),Force min (kN)"


def log(names, cells):
    return f"{LOG},{names}\n1000,83,5,{cells}\n2000,83,5,{cells}\n"


def offered(detail):
    return json.loads(re.search(r'Add "map": (.*)\.', detail)[1])


@pytest.mark.parametrize(
    ("title", "name"),
    [
        ("Max temperature (°C)", "temperature_C"),
        ("Temp top (°C)", "temperature_C"),
        ("Temperatur [Grad C]", "temperature_C"),
        ("Pad temp (oC)", "temperature_C"),
        ("Elapsed (s)", "time_s"),
        ("t [s]", "time_s"),
    ],
)
def test_a_plain_optional_column_is_taken(read, title, name):
    assert list(read(log(title, "85"), field=TREND).whole()[name]) == [85, 85]


@pytest.mark.parametrize(
    ("titles", "cells", "name"),
    [
        ("Temperature", "85", "temperature_C"),
        ("Temp (K)", "358", "temperature_C"),
        ("Ambient (°C)", "20", "temperature_C"),
        ("Temperature (°C),Pad temperature (°C)", "20,85", "temperature_C"),
        ("Temperature (°C),Pad temp", "20,85", "temperature_C"),
        ("Ambient (°C),Pad top (°C)", "20,85", "temperature_C"),
        ("Time", "12", "time_s"),
        ("Run (h)", "12", "time_s"),
        ("Time (hh:mm:ss)", "0:01:06", "time_s"),
    ],
)
def test_a_doubtful_optional_column_is_asked_about_and_may_be_declined(read, titles, cells, name):
    detail = refusal(read, log(titles, cells), field=TREND)
    assert list(offered(detail)) == [name]
    assert f'"{name}": "none"' in detail
    assert name not in read(log(titles, cells), field=TREND, map={name: "none"}).names


def test_the_map_picks_one_of_two_temperatures(read):
    content, choice = log("Ambient (°C),Pad top (°C)", "20,85"), {"temperature_C": {"column": "Pad top"}}
    assert read(content, field=TREND, map=choice).whole()["temperature_C"][0] == 85


def test_a_required_column_cannot_be_declined(read):
    assert "force_kN" in refusal(read, "Force (kN),Stroke (mm)\n1,2\n", field=STATIC, map={"force_kN": "none"})


@pytest.mark.parametrize("empty", [",", ""])
@pytest.mark.parametrize("rows", [2500, 40_000], ids=["short", "compiled"])
def test_a_temperature_that_starts_late_is_read(read, rows, empty):
    content = f"{LOG},Temp (°C)\n" + "".join(f"{i},83.5,5.5{empty}\n" for i in range(rows)) + f"{rows},83,5,90.5\n"
    found = read(content, field=TREND).whole()["temperature_C"]
    assert (np.isnan(found).sum(), found[-1]) == (rows, 90.5)


def beside_stroke(titles, dead=False):
    rows = "".join(f"{i},{2 * i},{0 if dead else i},{0 if dead else i}\n" for i in range(3))
    return f"Force (kN),Stroke (mm),{titles}\n{rows}"


@pytest.mark.parametrize(
    "titles",
    [
        "LVDT left (mm),LVDT right (mm)",
        "LVDT A (mm),LVDT B (mm)",
        "LVDT 01 (mm),LVDT 02 (mm)",
        "LVDT1 rail (mm),LVDT2 rail (mm)",
        "LVDT 1 top (mm),LVDT 2 top (mm)",
        "Ch 1 LVDT (mm),Ch 2 LVDT (mm)",
        "LVDT 0 (mm),LVDT 1 (mm)",
        "Weg 0 (mm),Weg 1 (mm)",
        "Rail head (mm),Rail foot (mm)",
        "WA 1,WA 2",
    ],
)
def test_the_crosshead_never_beats_transducers_unasked(read, titles):
    answer = offered(refusal(read, beside_stroke(titles), field=STATIC))
    assert [entry["column"] for entry in answer.values()] == titles.split(",")
    answer = {name: entry | {"unit": "mm"} for name, entry in answer.items()}
    assert read(beside_stroke(titles), field=STATIC, map=answer).names == [
        "displacement_1_mm",
        "displacement_2_mm",
        "force_kN",
    ]


def test_nor_does_it_beat_dead_ones(read):
    content = beside_stroke("LVDT 1 (mm),LVDT 2 (mm)", dead=True)
    assert "LVDT 1" in refusal(read, content, field=STATIC)
    assert read(content, field=STATIC, map={"displacement_mm": {"column": "Stroke"}}).whole()["displacement_mm"][1] == 2


def test_a_numbered_actuator_is_not_averaged_with_the_transducers(read):
    content = "Force (kN),Actuator Position 1 (mm),LVDT 2 (mm)\n0,0,0\n1,2,1\n"
    assert read(content, field=STATIC).names == ["force_kN", "displacement_2_mm"]


def test_position_is_the_last_resort(read):
    for titles, number in (("Position (mm),Note", 2), ("Position (mm),Displacement (mm)", 3)):
        assert read(f"Load (kN),{titles}\n0,0,0\n1,2,1\n", field=STATIC).reading()["columns"][1]["number"] == number


@pytest.mark.parametrize("title", ["Cycle Count", "Axial Count"])
@pytest.mark.parametrize(("unit", "cycles"), [("segments", 1500), ("cycles", 3000)])
def test_two_segments_are_one_cycle(read, title, unit, cycles):
    content = f"{title},Force max,Force min\n{unit},kN,kN\n3000,83,5\n"
    for given in ({}, {"cycle": {"column": 1}}):
        assert read(content, field=TREND, map=given).whole()["cycle"] == [cycles]


@pytest.mark.parametrize("title", ["Half cycles", "Cycles (x2)"])
def test_a_counter_of_something_else_needs_its_unit(read, title):
    content = f"{title},Force max (kN),Force min (kN)\n3000,83,5\n"
    assert offered(refusal(read, content, field=TREND))["cycle"]["unit"] == "<cycles, segments>"
    assert '"unit"' in refusal(read, content, field=TREND, map={"cycle": {"column": 1}})
    assert read(content, field=TREND, map={"cycle": {"column": 1, "unit": "segments"}}).whole()["cycle"] == [1500]


def test_a_shunt_is_not_the_resistance_between_the_rails(read):
    field = Measurements("", Form((c.RESISTANCE,)), Form((c.VOLTAGE, c.CURRENT)))
    assert read("Voltage (V),Current (mA),Shunt (kOhm)\n30,3,1\n", field=field).names == ["voltage_V", "current_mA"]


def test_a_transducer_named_by_its_place_is_not_passed_over(tmp_path):
    text = (FOLDER / "fastenings/static-bluehill.csv").read_text(encoding="utf-8").replace("LVDT 1", "Rail foot")
    (path := tmp_path / "a.csv").write_text(text, encoding="utf-8")
    with pytest.raises(InvalidInput, match="also has 'Rail foot"):
        calculate("fastenings/static-stiffness", {"category": "C", "record": {"path": path}})
