"""The figures of the mode shapes."""

import pytest

from stanchion.figures import Area
from stanchion.reports.drawing import svg
from stanchion_plates.report import figures
from tests.plates.samples import channel, prepared, run, shape, slab


def test_every_cell_of_every_plate_is_drawn_once_though_plates_share_a_name():
    request = channel(modes=2)
    request["plates"] = [own | {"id": "$x"} for own in request["plates"]]
    result = run(request)
    plots, (points, _) = figures.of_modes(prepared(request).input, result), shape(result, 1)
    x, y, z = (len(set(along)) - 1 for along in points.T)
    drawn = sum((len(mark.x) + 1) // 6 for mark in plots["mode_2"].marks if isinstance(mark, Area))
    assert (list(plots), drawn) == (["plates", "mode_1", "mode_2"], x * y + y * z + x * z)
    assert all(svg(plots[name]).startswith("<svg") for name in ("plates", "mode_1"))


def test_the_grid_ends_on_the_corner_of_a_plate_of_any_size():
    request = slab(10254.8846994172, 8293.380398673298, t_mm=3000, modes=1, motion="bending")
    result = run(request)
    assert max(result["tables"]["shapes"]["x_m"]) == pytest.approx(10254.8846994172, abs=6e-8)
    assert "mode_1" in figures.of_modes(prepared(request).input, result)
