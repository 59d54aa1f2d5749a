import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from stanchion import calculate, registry
from stanchion.figures import Area, Level, Line, Points
from stanchion.reports.printed import Printed
from tests.beams.friction.test_friction import exact
from tests.beams.studs.test_studs import ACROSS, ALONG, STUD
from tests.support import cases, sheets

CASES = [case for file in cases.FILES if file.parent.name == "beams" and "expect" in (case := cases.load(file))]


def example(name):
    return registry.find(f"beams/{name}").example


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["title"])
def test_each_case_prints_with_its_figure(case):
    assert sheets.figures(case["calculation"], case["request"])[0]
    assert b"cannot draw" not in sheets.document(sheets.printed(case["calculation"], case["request"]), "html")


@pytest.mark.parametrize("slab", [{}, {"sheeting": ACROSS}, {"sheeting": ALONG}])
def test_the_studs_are_drawn_at_their_spacings(slab):
    group = {"n_r": 3, "n_c": 2, "e_l_mm": 200, "e_t_mm": 80}
    plots, _ = sheets.figures("beams/studs", STUD | slab | {"group": group})
    studs = sheets.marks(plots["studs"], Area, "Studs Ø19")
    steps = np.diff([np.mean(stud.x) for stud in studs])
    assert ([steps[0], *steps[2:]], [np.ptp(stud.y) for stud in studs]) == (approx([80, 200, 200]), approx([100] * 5))


def test_the_slips_that_were_read_lie_on_the_curves_at_the_level():
    plot = sheets.figures("beams/push-test", example("push-test"))[0]["load_slip"]
    [read], level = sheets.marks(plot, Points), sheets.marks(plot, Level)[0].value
    for line, slip in zip(sheets.marks(plot, Line), read.x, strict=True):
        peak = np.argmax(line.y)
        assert np.interp(slip, line.x[peak:], line.y[peak:]) == approx(level)


def test_the_tendons_line_reaches_its_peak_between_stations():
    plots, result = sheets.figures("beams/tendon", example("tendon"))
    [line] = sheets.marks(plots["force"], Line, "After lock-off")
    assert max(line.y) == result["values"]["P_lock_max_kN"] > max(result["tables"]["force"]["P_lock_kN"])


def test_the_tendons_own_lines_cross_at_the_result_beyond_the_usual_k():
    plot = sheets.figures("beams/tendon-friction", exact([5, 30, 70], [40, 30, 20], k=0.02))[0]["mu_for_k"]
    lines = [line for line in sheets.marks(plot, Line) if line.thin]
    assert [np.interp(0.02, line.x, line.y) for line in lines] == approx([0.2] * 3, rel=1e-3)


def test_mu_is_drawn_with_a_gap_where_it_has_no_value():
    plots, _ = sheets.figures("beams/tendon-friction", exact([0, 0], [10, 20]) | {"k_rad_m": 0}, drawn=True)
    assert sheets.marks(plots["mu_for_k"], Line, "All readings")[0].y[0] is None


def test_a_job_of_release_0_2_0_prints_and_its_input_runs_again():
    """That release gave this input and result, with a false pass."""
    job = json.loads(Path(__file__).with_name("tendon-0.2.0.json").read_text(encoding="utf-8"))
    printed = Printed.local("beams/tendon", job["input"], job["input"], job["result"])
    assert printed.plots
    assert b"cannot draw" not in sheets.document(printed, "html")
    assert registry.find("beams/tendon").main_values(job["result"])
    assert (job["result"]["verdict"], calculate("beams/tendon", job["input"])["verdict"]) == ("pass", "incomplete")
