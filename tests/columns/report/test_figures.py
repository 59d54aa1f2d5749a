import json
import random
from pathlib import Path

import numpy as np
import pytest

from stanchion import registry
from stanchion.figures import Area, Bars, Line, Note, Points
from stanchion.reports.printed import Printed
from tests.columns import samples
from tests.support import cases, sheets

CHECK, INTERACTION, SIZE = (registry.find(f"columns/{name}").example for name in ("check", "interaction", "size"))
LOAD = CHECK["loads"][0]


def checked(*loads, **more):
    return sheets.figures("columns/check", CHECK | {"loads": list(loads)} | more)


def points(plot, label):
    return [pair for mark in sheets.marks(plot, Points, label) for pair in zip(mark.x, mark.y, strict=True)]


def area(plot, tone):
    shapes = [mark for mark in sheets.marks(plot, Area) if mark.tone == tone]
    return sum(abs(mark.x @ np.roll(mark.y, 1) - mark.y @ np.roll(mark.x, 1)) / 2 for mark in shapes)


@pytest.mark.parametrize("kind", samples.TYPES)
def test_the_drawn_section_has_the_areas_that_were_computed(kind):
    rng = random.Random(kind)
    for _ in range(8):
        request = samples.usual_section(rng, kind)
        plots, result = sheets.figures("columns/interaction", request)
        plot, values = plots["section"], result["values"]
        steel = area(plot, "steel") - area(plot, "concrete") * kind.startswith("filled")
        assert (steel, area(plot, "ink")) == pytest.approx((values["A_a_mm2"], values["A_s_mm2"]), rel=0.005)
        assert plot.to_scale


def test_bars_are_hollow_where_they_do_not_count():
    too_few = sheets.figures("columns/check", cases.load("columns/06-thin-cover.json")["request"])[0]["section"]
    assert [mark.tone for mark in sheets.marks(too_few, Area, "4 Ø10, not counted")] == ["void"] * 4
    wide = CHECK["section"] | {"b_mm": 700, "h_mm": 600}
    wide["bars"] = [*wide["bars"], {"count": 12, "d_mm": 20, "edge_mm": 45}]
    plot = checked(LOAD, section=wide)[0]["section"]
    assert [mark.tone for mark in sheets.marks(plot, Area, "12 Ø20, real position")] == ["void"] * 12
    moved = sheets.marks(plot, Area, "12 Ø20, as counted")
    assert [mark.tone for mark in moved] == ["ink"] * 12
    assert max(mark.x.max() for mark in moved) == pytest.approx(0.9 * 260)
    (bound,) = sheets.marks(plot, Line, "Concrete that counts")
    assert (np.ptp(bound.x), np.ptp(bound.y)) == pytest.approx((1.8 * 260, 1.6 * 260))


def test_a_load_stands_at_its_demand_and_its_cross_at_its_capacity():
    plots, result = sheets.figures("columns/check", CHECK, drawn=True)
    for x in "yz":
        plot, check = plots[f"interaction_{x}"], cases.find(result, f"checks.bending_{x}")
        assert points(plot, "Load") == [(check["demand"], 4200)]
        assert points(plot, "Limit α_M M_Rd") == [(check["capacity"], 4200)]
        (curve,) = sheets.marks(plot, Line, "Section")
        assert curve.overlaid
        assert curve.x == result["tables"][f"interaction_{x}"]["M_kNm"]


@pytest.mark.parametrize("k1_floor", [True, False])
def test_the_biaxial_points_give_the_sums_that_were_checked(k1_floor):
    ends = {"M_y_top_kNm": 450, "M_y_bottom_kNm": -450, "M_z_top_kNm": 200, "M_z_bottom_kNm": -100}
    plots, result = checked({"N_Ed_kN": 3000, **ends}, options={"k1_floor": k1_floor})
    plot, row = plots["biaxial"], {name: column[0] for name, column in result["tables"]["loads"].items()}
    pairs = [pair for mark in sheets.marks(plot, Points) for pair in zip(mark.x, mark.y, strict=True)]
    sums = [M_y / row["M_Rd_y_kNm"] + M_z / row["M_Rd_z_kNm"] for M_y, M_z in pairs]
    assert max(sums) == pytest.approx(cases.find(result, "checks.biaxial.utilisation"))
    bowed = row["k1_y"] * 450 + row["k2_y"] * 3000 * 5 / 200
    assert points(plot, "Imperfection about y")[0] == pytest.approx((bowed, row["k1_z"] * 200))
    assert max(sheets.marks(plot, Area)[0].x) == pytest.approx(0.9 * row["M_Rd_y_kNm"])


def test_the_biaxial_points_of_a_round_tube_are_in_its_turned_axes():
    tube = {"type": "filled_circular", "d_mm": 400, "t_mm": 10}
    plots, _ = checked({"label": "wind", "N_Ed_kN": 0, "M_y_top_kNm": 80, "M_z_top_kNm": 60}, section=tube)
    assert points(plots["biaxial"], "Top and bottom") == [pytest.approx((100, 0)), (0, 0)]
    assert points(plots["biaxial"], "Imperfection about z") == [pytest.approx((100, 0))]


def test_a_job_of_version_0_2_0_prints_as_it_was_solved():
    """That version left out the four bars of this section, and had no turned axes."""
    job = json.loads(Path(__file__).with_name("job-0.2.0.json").read_text(encoding="utf-8"))
    plots = registry.find("columns/check").figures(job["input"], job["result"])
    assert list(plots) == ["section", "biaxial", "interaction_y", "interaction_z"]
    assert len(sheets.marks(plots["section"], Area, "4 Ø25, not counted")) == 4
    assert points(plots["biaxial"], "Top and bottom") == [(60, 0), (0, 0)]
    printed = Printed.local("columns/check", job["input"], job["input"], job["result"])
    assert b"left out" in sheets.document(printed, "html")


def test_a_load_that_is_unstable_or_nearly_so_is_a_line_and_never_a_point():
    nearly = {"N_Ed_kN": 2300, "M_y_top_kNm": 9}
    plots, _ = checked(LOAD, nearly, {"N_Ed_kN": 9500}, {"N_Ed_kN": 300, "M_y_top_kNm": 50}, length_m=11)
    plot = plots["interaction_z"]
    assert set(sheets.marks(plot, Line, "Unstable load")[0].y) == {4200}
    assert set(sheets.marks(plot, Line, "Fails, off the scale")[0].y) == {2300}
    assert points(plot, "Load that fails") == [(0, 9500)]
    assert [N for _, N in points(plot, "Load")] == [300]
    assert "biaxial" not in plots


def test_no_load_is_green_outside_the_scope():
    plots, result = checked(LOAD, concrete="C60/75")
    assert result["verdict"] == "out_of_scope"
    assert [mark.tone for mark in sheets.marks(plots["interaction_y"], Points, "Load")] == ["ink"]


def test_close_loads_share_a_note_and_of_many_only_the_worst_has_one():
    plots, _ = checked(LOAD, LOAD | {"N_Ed_kN": 4210}, {"N_Ed_kN": 100})
    assert [note.text for note in sheets.marks(plots["interaction_y"], Note)] == ["0, 1", "2"]
    plots, result = checked(*samples.loads(random.Random(1), 200, 5000, 200, 300))
    plot = plots["interaction_y"]
    assert [note.text for note in sheets.marks(plot, Note)] == [str(result["values"]["governing_load"])]
    assert len(points(plot, "Load that fails")) == sum(u > 1 for u in result["tables"]["loads"]["utilisation"])


def test_the_contours_are_the_surfaces_levels():
    def biaxial(surface):
        plots, result = sheets.figures("columns/interaction", INTERACTION | {"surface": surface})
        return plots.get("biaxial"), result

    plot, result = biaxial({"N_kN": [4200, 0, 0, 9000], "angles": 7})
    bare, loaded = sheets.marks(plot, Line)
    assert (bare.label, loaded.label, len(bare.x)) == ("0 kN", "4200 kN", 7)
    assert (bare.x[0], bare.y[-1]) == pytest.approx([result["values"][f"M_pl_Rd_{x}_kNm"] for x in "yz"], rel=3e-4)
    assert list(loaded.y) == result["tables"]["surface"]["M_z_kNm"][:7]
    assert len(sheets.marks(biaxial({"levels": 41, "angles": 3})[0], Line)) == 10
    assert biaxial({"N_kN": [9000]})[0] is None


@pytest.mark.parametrize(
    "candidates",
    [
        SIZE["candidates"],
        {"type": "partially_encased", "profiles": ["HEB 400", "HEM 300"]},
        {"type": "filled_rectangular", "sizes": [{"b_mm": 400, "h_mm": 400, "t_mm": 12}]},
        {"type": "filled_circular", "sizes": [{"d_mm": 457, "t_mm": 10}]},
    ],
)
def test_a_sizing_draws_its_winner_and_ranks_by_its_objective(candidates):
    prices = {"steel_per_kg": 2, "bars_per_kg": 1, "concrete_per_m3": {"C40/50": 150}}
    request = SIZE | {"candidates": candidates | {"concretes": ["C40/50"]}, "objective": "cost", "prices": prices}
    plots, result = sheets.figures("columns/size", request)
    assert list(plots) == ["section", "ranking"]
    assert sheets.marks(plots["ranking"], Bars)[0].values == result["tables"]["ranking"]["cost_per_m"]
    (listing,) = registry.find("columns/size").listings(request, result)
    assert listing.rows[0][listing.headers.index("Cost, per m")] == result["tables"]["ranking"]["cost_per_m"][0]


def test_a_sizing_that_nothing_passes_prints_without_figures():
    printed = sheets.printed("columns/size", SIZE | {"loads": [{"N_Ed_kN": 1e6}]})
    assert printed.plots == {}
    assert b"None of the 72 candidates" in sheets.document(printed, "html")


@pytest.mark.parametrize("seed", range(40))
def test_any_valid_request_has_figures(seed):
    rng = random.Random(seed)
    section = samples.wild_section(rng)
    plots, result = sheets.figures("columns/interaction", section | {"surface": {"levels": 3, "angles": 3}})
    assert {"section", "interaction_y", "interaction_z"} <= plots.keys()
    N, M = result["values"]["N_pl_Rd_kN"], min(result["values"]["M_pl_Rd_z_kNm"], 1e6)
    loads = samples.loads(rng, rng.choice([1, 4, 30]), N, M, N / 4)
    plots, _ = sheets.figures("columns/check", section | {"length_m": 1, "loads": loads}, drawn=seed < 4)
    for mark in (mark for plot in plots.values() for mark in sheets.marks(plot, Points | Area)):
        assert np.isfinite([mark.x, mark.y]).all()
