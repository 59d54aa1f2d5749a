"""The table of mode shapes."""

import numpy as np
import pytest

from tests.plates.samples import METHODS, around, channel, navier, plate, run, shape, slab


def sines(points, a, b, i, j):
    return np.sin(i * np.pi * points[:, 0] / a) * np.sin(j * np.pi * points[:, 1] / b)


def misfit(shapes, basis):
    """The share of each column that lies outside the span of the basis."""
    return np.linalg.norm(shapes - basis @ np.linalg.lstsq(basis, shapes)[0], axis=0) / np.linalg.norm(shapes, axis=0)


@pytest.mark.parametrize(("method", "tolerance"), [({}, 1e-3), ({"method": "dynamic_stiffness"}, 0.02)])
def test_naviers_shapes_over_two_plates(method, tolerance):
    """The series are the less exact: they hold an edge only up to their last harmonic."""
    halves = [plate((0, 0, 0), (2, 4, 0), id="west"), plate((5, 4, 0), (2, 0, 0))]
    result = run(slab(5, 4, plates=halves, motion="bending", modes=3, **method))
    assert set(result["tables"]["shapes"]["plate"]) == {"west", "1"}
    for mode, (_, i, j) in enumerate(navier(5, 4, 3), 1):
        points, moves = shape(result, mode)
        assert (moves.max(), moves.min() >= -1, moves[:, :2].any()) == (1, True, False)
        assert misfit(moves[:, 2:], sines(points, 5, 4, i, j)[:, None]) < tolerance


@pytest.mark.parametrize("method", METHODS)
def test_a_double_mode_has_two_shapes_that_span_naviers(method):
    result = run(slab(5, 5, motion="bending", modes=3, **method))
    (points, second), (_, third) = shape(result, 2), shape(result, 3)
    exact = np.column_stack([sines(points, 5, 5, 1, 2), sines(points, 5, 5, 2, 1)])
    assert misfit(exact, np.column_stack([second[:, 2], third[:, 2]])).max() < 0.04
    assert second[:, 2] @ third[:, 2] == pytest.approx(0, abs=0.01)


TWO_SPANS = slab(8, 4, modes=2, motion="bending", supports=[*around("clamped", 8, 4), {"type": "simple", "x_m": 4}])


@pytest.mark.parametrize("request_", [TWO_SPANS, channel(modes=2), slab(kind=None, motion="bending", modes=2)])
def test_both_methods_give_the_same_shapes(request_):
    """In the two spans' second mode no edge moves, so it is no null vector of K."""
    results = [run(request_ | method) for method in METHODS]
    for mode in (1, 2):
        (points, first), (others, second) = (shape(result, mode) for result in results)
        assert (points == others).all()
        assert misfit(first.reshape(-1, 1), second.reshape(-1, 1)) < 0.04


def test_plates_move_together_along_their_joints():
    points, moves = shape(run(channel(modes=1)), 1)
    _, first, where = np.unique(points, axis=0, return_index=True, return_inverse=True)
    assert len(first) < len(points)
    assert moves == pytest.approx(moves[first][where], abs=2e-5)


def test_a_mode_that_only_turns_the_normals_is_not_drawn_from_rounding():
    result = run(slab(1, 1, t_mm=1000, motion="bending", modes=3))
    assert [warning["id"] for warning in result["warnings"]] == ["shape_not_shown"]
    assert [tuple(shape(result, mode))[1].any() for mode in (1, 2, 3)] == [True, False, False]
