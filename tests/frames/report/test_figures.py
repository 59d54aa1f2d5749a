"""The figures show the result's own numbers, and the examples do what they say."""

import json

import numpy as np
import pytest

from stanchion import calculate, registry
from stanchion.figures import Area, Arrow, Level, Line, Points
from tests.frames import samples
from tests.frames.support import bar, oscillator, table
from tests.support import cases
from tests.support.server import ROOT
from tests.support.sheets import figures, marks


def example(name):
    return figures(f"frames/{name}", registry.find(f"frames/{name}").example)


def test_the_frame_has_its_supports_pins_links_loads_and_masses():
    model = samples.building(1, bracing="eccentric")
    plot = figures("frames/modal", {"model": model})[0]["frame"]
    assert [len(marks(plot, Points, label)[0].x) for label in ("Pin", "Mass")] == [4, 2]
    assert [len(marks(plot, Area, label)) for label in ("", "Load along a member")] == [2, 3]
    assert marks(plot, Line, "Link")[0].x[:2] == pytest.approx([2.6, 3.4])
    assert [arrow.head[1] < arrow.tail[1] for arrow in marks(plot, Arrow)] == [True, True]


def test_vogels_portal_yields_in_its_columns_and_peaks_on_its_path():
    plots, result = example("static")
    (path,), (peak,) = marks(plots["path"], Line), marks(plots["path"], Points)
    assert peak.y == pytest.approx([max(path.y)], rel=1e-4)
    assert result["values"]["lambda_u"] == pytest.approx(1.022, abs=5e-4)  # Jovanović et al. (2017), Table 1
    yielded = np.concatenate([own.x for own in marks(plots["shape"], Points)])
    assert set(np.round(yielded / 4)) == {0, 1}


def test_the_target_stands_on_the_curve():
    plots, result = example("pushover")
    assert [level.value for level in marks(plots["curve"], Level)] == [result["values"]["d_t_mm"]]


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("static", {"model": bar((0, 3, 0), {"a": "fixed"}, [{"node": "b", "M_y_kNm": 1, "F_z_kN": -1}])}),
        (
            "static",
            {"model": oscillator(loads=[{"node": "b", "F_x_kN": 1e4, "constant": held} for held in (True, False)])},
        ),
        ("pushover", {"curve": table(displacement_mm=[0, 1], base_shear_kN=[0, 1])}),
        ("pushover-surface", cases.load("frames/surface-imported.json")["request"]),
        ("spectrum", {"record": table(time_s=[0, 0.01], acceleration_g=[0, 0]), "periods_s": [2, 1]}),
    ],
)
def test_awkward_inputs_are_drawn(name, given):
    assert figures(f"frames/{name}", given, drawn=True)[0]


def test_braces_stiffen_the_examples_frame_and_links_keep_it_ductile():
    batch = json.loads((ROOT / "examples/frames/bracings.json").read_text(encoding="utf-8"))
    batch["base"]["all_pushes"] = False  # the values are those of the first push
    bare, concentric, eccentric = (
        case["result"]["values"] for case in calculate("frames/pushover/batch", batch)["cases"]
    )
    assert bare["K_e_kN_mm"] < eccentric["K_e_kN_mm"] < concentric["K_e_kN_mm"]
    assert concentric["mu"] < eccentric["mu"]
