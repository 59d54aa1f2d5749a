import itertools
import json
import math
import random
import re
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx

from stanchion import registry, running
from stanchion.figures import Area, Arrow, Bars, Line, Note, Points
from stanchion.reports import drawing
from stanchion_walls.report.figures import canvas
from tests.support.sheets import document, figures, marks, printed
from tests.walls.samples import APPROACHES, BLOCK, CANTILEVER, any_wall, changed, checks, without_width

NAMES = ("walls/check", "walls/size", "walls/reliability")
RANDOM = {"random": [{"paths": ["foundation.phi_deg"], "cov": 0.15}], "samples": 1000}


def of_check(request=CANTILEVER, **changes):
    return figures("walls/check", changed(request, **changes))


def sketch(name, request):
    return registry.find(name).sketch(printed(name, request).job["input"])


def starting(plot, kind, words):
    return [mark for mark in marks(plot, kind) if mark.label.startswith(words)]


def texts(plot):
    return [mark.text for mark in marks(plot, Note | Arrow) if mark.text]


def area(mark):
    return abs(np.dot(mark.x, np.roll(mark.y, 1)) - np.dot(mark.y, np.roll(mark.x, 1))) / 2


def wall_of(plot):
    return next(mark for mark in marks(plot, Area) if mark.tone == "concrete")


def test_the_section_has_the_walls_area_and_dimensions():
    plots, result = of_check(wall={"stem_bottom_m": 0.8, "key": {"depth_m": 0.6, "width_m": 0.5}})
    section = plots["section"]
    assert section.to_scale
    assert area(wall_of(section)) == approx(result["values"]["W_wall_kN_m"] / 25 + 0.6 * 0.5)
    assert {"H = 5", "B = 4", "t = 0.5", "D = 1", "1", "0.8", "2.2", "0.4", "0.6"} <= set(texts(section))


def test_ground_water_and_loads_lie_where_they_are_given():
    section = of_check(
        backfill=[{"gamma_kN_m3": 17, "phi_deg": 30, "thickness_m": 2}, {"gamma_kN_m3": 19, "phi_deg": 34}],
        slope_deg=10,
        water={"behind_m": 2, "front_m": 0.5},
        front={"excavation_m": 0.3},
        strip_loads=[{"distance_m": 1, "width_m": 2, "variable_kPa": 20}],
        line_loads=[{"distance_m": 100, "permanent_kN_m": 5}],
    )[0]["section"]
    (upper,), (lower,) = (starting(section, Area, f"Backfill {k}") for k in (0, 1))
    assert (min(upper.y), max(lower.y), min(lower.y)) == (3, 3, 0)
    assert max(upper.y) == approx(5 + (max(upper.x) - 1.4) * math.tan(math.radians(10)))
    assert sorted(set(starting(section, Area, "Unplanned")[0].y)) == approx([0.7, 1])
    assert starting(section, Line, "Water")[0].y == [0.5, 0.5, None, 2, 2]
    assert sorted(set(marks(section, Area, "Strip load")[0].x)) == approx([2.4, 4.4])
    assert "Q 20 kPa" in texts(section)
    assert "beyond the drawing: 1" in section.caption


def test_earth_and_water_pressure_are_rankines_to_one_scale():
    plots, _ = of_check(surcharge={"permanent_kPa": 12}, water={"behind_m": 2, "front_m": 0})
    p, u = (12 + 18 * 5 - 9.81 * 2) / 3, 9.81 * 2
    earth, water = (starting(plots["section"], Area, words)[0] for words in ("Earth", "Water"))
    assert np.ptp(earth.x) / np.ptp(water.x) == approx(p / u)
    assert {"4", "22", f"{p:.1f}", f"{u:.1f}"} <= set(texts(plots["section"]))
    (line,) = plots["pressure"].marks
    assert line.overlaid
    assert (line.x, line.y) == (approx((4, 22, p + u)), (5, 2, 0))


def test_water_in_front_and_uplift_are_hydrostatic():
    section = of_check(water={"behind_m": 3, "front_m": 1})[0]["section"]
    (behind,), (uplift,) = (starting(section, Area, words) for words in ("Water pressure", "Uplift"))
    (front,) = starting(section, Line, "Water pressure in front")
    assert (np.ptp(front.x) / np.ptp(behind.x), front.y) == (approx(1 / 3), [1, 0])
    assert (uplift.x, uplift.y[3] / uplift.y[2]) == ([0, 4, 4, 0], approx(1 / 3))
    assert uplift.label.endswith("9.81 to 29.4 kPa")
    assert not starting(of_check(water={"behind_m": -1, "front_m": -1})[0]["section"], Area, "Uplift")


def test_passive_resistance_is_rankines_and_pushes_towards_the_fill():
    request = changed(CANTILEVER, front={"passive": True}, wall={"key": {"depth_m": 0.8, "width_m": 0.5}})
    plots, result = of_check(request)
    values = result["values"]["traditional"]
    assert values["R_p_kN_m"] == approx(3 * 20 / 2 / 2)
    assert starting(plots["section"], Line, "Passive resistance R_p = 15 kN/m")
    (key,) = starting(plots["section"], Line, f"Net resistance of the key R_key = {values['R_key_kN_m']:.4g}")
    assert key.x[0] < key.x[1] < 1
    assert -0.8 < key.y[0] < 0

    job = printed("walls/check", request).job
    del job["result"]["values"]["traditional"]["R_p_kN_m"]
    older = registry.find("walls/check").figures(job["input"], job["result"])["section"]
    assert "the passive resistance" in older.caption.partition("not drawn")[2]


def test_the_seismic_increment_is_at_mid_height():
    plots, result = of_check(seismic={"k_h": 0.2}, approaches=["da1"])
    (line,) = starting(plots["section"], Line, "Seismic increment")
    assert f"{result['values']['seismic']['dE_h_kN_m']:.4g} kN/m" in line.label
    assert line.y == [2.5, 2.5]
    assert line.x[0] > line.x[1] > 4
    assert "their inertia" in plots["section"].caption


def test_the_resultant_under_a_block_is_that_of_statics():
    section = of_check(BLOCK)[0]["section"]
    V, H = 24 * 15, 18 * 25 / 6
    (arrow,) = [mark for mark in marks(section, Arrow) if mark.tone == "fail" and not mark.dimension]
    assert arrow.head == approx((1.5 - H * 5 / 3 / V, 0))
    assert (arrow.tail[0] - arrow.head[0]) / arrow.tail[1] == approx(H / V)
    assert "e = 0.347" in texts(section)


def test_a_wall_that_overturns_or_floats_says_so():
    plots, _ = of_check(BLOCK, wall={"base_width_m": 0.3, "stem_top_m": 0.3})
    assert "outside the base" in plots["section"].caption
    assert marks(plots["utilisation"], Points, "Fails, with no capacity")
    lifted = of_check(crest={"permanent": {"V_kN_m": -2000}})[0]["section"]
    assert "does not press on the ground" in lifted.caption
    assert not starting(lifted, Points, "Resultant")


def test_what_is_out_of_scope_is_named_and_not_drawn():
    plots, _ = of_check(slope_deg=40)
    assert list(plots) == ["section"]
    assert "out of scope" in plots["section"].caption
    plots, _ = of_check(slope_deg=27, approaches=["da1", "da2"])
    assert plots["utilisation"].x.names == ["DA1, out of scope", "DA2, out of scope"]


def test_each_approachs_tallest_bar_is_its_utilisation():
    plots, result = of_check(approaches=APPROACHES, overall=True)
    bars = marks(plots["utilisation"], Area)
    tallest = [max(max(bar.y) for bar in bars if round(np.mean(bar.x)) == k) for k in range(5)]
    assert tallest == approx([result["values"]["utilisation"][name] for name in APPROACHES])


def test_the_slip_circle_is_the_stored_one_from_ground_to_ground():
    plots, result = of_check(circle={"x_m": 1, "y_m": 7, "R_m": 9})
    (arc,) = starting(plots["slip_circle"], Line, "Traditional")
    assert np.hypot(arc.x - 1, arc.y - 7) == approx(9)
    assert (arc.y[0], arc.y[-1]) == approx((1, 5))
    assert f"F = {checks(result)['traditional_overall']['capacity']:.4g}" in arc.label
    assert "slip_circle" not in of_check()[0]


def test_the_slip_circle_runs_up_the_crack_in_which_it_ends():
    fill = [{"gamma_kN_m3": 18, "phi_deg": 30, "c_kPa": 15}]
    circle = {"x_m": 1, "y_m": 7, "R_m": 9}
    plots, _ = of_check(backfill=fill, circle=circle, pressure={"tension": "water_filled_crack"})
    (arc,) = starting(plots["slip_circle"], Line, "Traditional")
    assert arc.x[-2] == arc.x[-1]
    assert arc.y[-2:] == approx([5 - 30 * math.sqrt(3) / 18, 5])


def test_member_forces_are_drawn_where_they_act():
    plots, result = of_check(crest={"variable": {"H_kN_m": -30}})
    values = result["values"]["traditional"]
    largest, least = marks(plots["stem_M"], Line)
    assert (largest.y[0], largest.y[-1]) == approx((0.5, 5))
    assert (max(largest.x), -min(least.x)) == approx((4.5**3, values["stem_M_reversed_kNm_m"]))
    base = marks(plots["base_V"], Line)[0]
    assert (base.x[0], np.nanmin(base.x), np.nanmax(base.x)) == approx((1, 0, 4))
    assert base.y[0] == approx(values["toe_V_kN_m"])


@pytest.mark.parametrize("name", NAMES)
def test_a_job_stored_by_version_0_2_0_still_has_its_figures(name):
    """The stored jobs are without their working. Each has a default excavation that reaches below the base."""
    job = json.loads(Path(__file__).with_name("jobs-0.2.0.json").read_text(encoding="utf-8"))[name]
    calculation = registry.find(name)
    plots = calculation.figures(job["input"], job["result"])
    expected = {"walls/check": {"utilisation", "slip_circle", "pressure"}, "walls/size": {"widths"}}
    assert set(plots) == {"section", *expected.get(name, {"reliability"})}
    assert all(drawing.svg(plot).startswith("<svg") for plot in plots.values())
    assert len(calculation.listings(job["input"], job["result"])) == (name == "walls/reliability")
    assert running.prepare(calculation, job["input"]).input["front"] == job["input"]["front"]


def test_sizes_are_drawn_at_the_widths_found():
    plots, result = figures("walls/size", changed(without_width(CANTILEVER), approaches=APPROACHES))
    found = [result["values"][name]["base_width_m"] for name in APPROACHES]
    assert marks(plots["widths"], Bars)[0].values == found
    outlines = [wall_of(plots["section"]), *(line for line in marks(plots["section"], Line) if line.label)]
    assert {max(outline.x) for outline in outlines} == set(found)


@pytest.mark.parametrize(("name", "more"), [("walls/size", {}), ("walls/reliability", RANDOM)])
def test_a_width_that_is_not_known_is_not_dimensioned(name, more):
    request = without_width(CANTILEVER) | more
    plots, _ = figures(name, request | {"max_width_m": 1.5})
    assert list(plots) == ["section"]
    for plot in (plots["section"], sketch(name, request)):
        assert set(texts(plot)) == {"B = ?", "H = 5", "t = 0.5", "D = 1", "1", "0.4"}
        assert "not known" in plot.caption


def test_reliability_shows_beta_or_its_bound():
    plots, result = figures("walls/reliability", changed(CANTILEVER, wall={"base_width_m": 2.6}) | RANDOM)
    assert max(marks(plots["reliability"], Area, "System")[0].y) == result["values"]["given"]["system"]["beta"]
    plots, _ = figures("walls/reliability", changed(CANTILEVER, wall={"base_width_m": 12}) | RANDOM)
    (bar,) = marks(plots["reliability"], Area, "System, no failures")
    assert max(bar.y) == approx(-NormalDist().inv_cdf(1.645**2 / (1000 + 1.645**2)))
    assert ">2.7" in texts(plots["reliability"])


@pytest.mark.parametrize("wide", [True, False])
def test_a_canvas_is_no_larger_than_the_plot_that_it_gets(wide):
    """Otherwise text would take more room than was left for it."""
    width, height = canvas.ROOM[wide]
    sheet = canvas.Canvas(canvas.Box(0, width, 0, height), canvas.Box(0, 0, 0, 0), wide)
    sheet.add(Line([0, width], [0, height]))  # The line is clipped to the frame of the axes.
    plot = sheet.plot("")
    frame = re.search(r'<clipPath[^>]*>\s*<rect[^>]*width="([\d.]+)" height="([\d.]+)"', drawing.svg(plot))
    points = np.array(frame.groups(), float)
    assert points / (width, height) == approx(10, rel=0.03)


@pytest.mark.parametrize("name", NAMES)
def test_the_examples_print(name):
    example = registry.find(name).example | ({"samples": 1000} if name == "walls/reliability" else {})
    job = printed(name, example)
    assert document(job, "html").count(b"<figure") == len(job.plots) >= 2


def test_any_wall_has_figures():
    rng = random.Random(8)
    for index, name in zip(range(36), itertools.cycle(NAMES), strict=False):
        request = any_wall(rng, wild=index % 2) | {"approaches": rng.sample(APPROACHES, 2)}
        if name == "walls/check":
            request["overall"] = index % 4 < 2
        elif name == "walls/size":
            request = without_width(request) | {"step_m": 0.5}
            request["wall"].setdefault("base_thickness_m", 0.1)
        else:
            request = {key: value for key, value in request.items() if key != "seismic"} | RANDOM
        job, calculation = printed(name, request).job, registry.find(name)
        for plot in (*calculation.figures(job["input"], job["result"]).values(), calculation.sketch(job["input"])):
            assert all(np.isfinite([mark.x, mark.y]).all() for mark in marks(plot, Area))
            assert not plot.to_scale or (plot.x.low < 0 < plot.x.high and plot.y.low < 0 < plot.y.high)
