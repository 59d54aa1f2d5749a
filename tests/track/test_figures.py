"""What the track sheets draw and list."""

import json
import random
from pathlib import Path

import numpy as np
import pytest

from stanchion import calculate, registry
from stanchion.figures import Bars, Line, Points
from stanchion.reports.printed import Printed
from tests.support import sheets
from tests.track import samples


def test_the_plate_figure_draws_the_fitted_parabolas():
    record = {"columns": {"stress_MPa": samples.STRESS, "settlement_mm": samples.SETTLEMENT}}
    plots, _ = sheets.figures("track/formation", {"line": "v160", "earth": {"plate": {"record": record}}}, drawn=True)
    _, first, second = sheets.marks(plots["earth_plate"], Line)
    assert first.y == pytest.approx(12 * first.x - 6 * first.x**2)
    assert second.y == pytest.approx(2.5 + 6 * second.x - 4 * second.x**2)


def test_the_examples_thickness_lies_on_its_curve_and_its_grading_crosses_the_bar():
    plots, _ = sheets.figures("track/formation", registry.find("track/formation").example)
    [curve], [required, _] = (sheets.marks(plots["thickness"], kind) for kind in (Line, Points))
    assert np.interp(required.x, curve.x, curve.y) == pytest.approx(required.y, rel=0.002)
    _, layer, bar = sheets.marks(plots["grading"], Line)
    assert bar.x[0] < np.interp(15, layer.y, layer.x) < bar.x[1]


def test_the_cost_curve_has_its_least_at_the_marked_kink():
    request = {"pf_years": 2, "pf_cov": 0, "pod": 0.7, "defects_km_year": 0.5, "costs": samples.COSTS}
    plots, _ = sheets.figures("track/inspection-interval", request, drawn=True)
    [curve], [cheapest, _] = (sheets.marks(plots["cost"], kind) for kind in (Line, Points))
    assert [curve.x[np.argmin(curve.y)]] == cheapest.x == [2 / 5]  # the fifth run saves 193, the sixth 58


def test_a_large_network_shows_its_actions_its_worst_segments_and_the_rules():
    request = {"segments": {"columns": samples.network(random.Random(1), 2000)}, "grind_max_mm": 2}
    printed, calculation = sheets.printed("track/rail-defects", request), registry.find("track/rail-defects")
    table = printed.job["result"]["tables"]["segments"]
    summary, worst = calculation.listings(printed.job["input"], printed.job["result"])
    counts = [table["action"].count(row[0]) for row in summary.rows]
    assert [row[2] for row in summary.rows] == counts == sheets.marks(printed.plots["actions"], Bars)[0].values
    assert [row[4] for row in worst.rows] == sorted(filter(None, table["depth_mm"]), reverse=True)[:25]
    page = sheets.document(printed, "html").decode()
    assert all(words in page for words in (worst.rows[0][1], "one-way traffic", "has 2,000 rows"))


def test_a_job_of_release_0_2_0_prints_and_its_input_runs_again():
    """That release gave this input and result, with a false pass."""
    job = json.loads(Path(__file__).with_name("formation-0.2.0.json").read_text(encoding="utf-8"))
    printed = Printed.local("track/formation", job["input"], job["input"], job["result"])
    assert printed.plots
    assert b"cannot draw" not in sheets.document(printed, "html")
    assert registry.find("track/formation").main_values(job["result"])
    assert (job["result"]["verdict"], calculate("track/formation", job["input"])["verdict"]) == ("pass", "fail")
