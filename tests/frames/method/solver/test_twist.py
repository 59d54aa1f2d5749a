"""Members of a space frame twist as they should, and do not buckle sideways however they are cut or drawn."""

from itertools import pairwise

import pytest

from tests.frames.support import ELASTIC, I_T, M_PL, PLATES, E, bar, static, warned

GJ = E / 2.6 * I_T
FORKS = {0: ["ux", "uy", "uz", "rx"], 6: ["uy", "uz", "rx"]}


def beam(xs, supports, loads, section=PLATES):
    """Along x, with a node named by each of `xs`. Its second member is drawn backwards."""
    ends = [pair[::-1] if index == 1 else pair for index, pair in enumerate(pairwise(xs))]
    return bar((1, 0, 0), supports, loads, section) | {
        "nodes": [{"id": x, "x_m": x, "y_m": 0, "z_m": 0} for x in xs],
        "members": [
            {"id": index, "from": a, "to": b, "section": "s", "bow": 0, "bow_y": 0} for index, (a, b) in enumerate(ends)
        ],
    }


def in_plane(model, **request):
    """The λ_u of the same beam where it has no way to buckle. Hardening puts it a little over the plastic load."""
    nodes = [{name: node[name] for name in ("id", "x_m", "z_m")} for node in model["nodes"]]
    return static(model | {"nodes": nodes}, **request)["values"]["lambda_u"]


def twists(model):
    return static(model)["tables"]["nodes"]["rx_mrad"]


@pytest.mark.parametrize("xs", [(0, 3, 6), (0, 1, 3, 4, 6)])
def test_a_beam_that_is_cut_reaches_its_plastic_load(xs):
    result = static(model := beam(xs, FORKS, [{"node": 3, "F_z_kN": -10}]))
    assert result["values"]["lambda_u"] == pytest.approx(in_plane(model), rel=1e-4)
    assert result["values"]["lambda_u"] > 4 * M_PL / 6 / 10
    assert "bifurcation" not in warned(result)


@pytest.mark.parametrize("xs", [(0, 4), (4, 0), (4, 1, 0)])
def test_so_does_a_cantilever_whichever_way_it_is_drawn(xs):
    result = static(model := beam(xs, {0: "fixed"}, [{"node": 4, "F_z_kN": -10}]), u_max_mm=200)
    assert result["values"]["lambda_u"] == pytest.approx(in_plane(model, u_max_mm=200), rel=1e-4)
    assert result["values"]["lambda_u"] > M_PL / 4 / 10


@pytest.mark.parametrize("xs", [(0, 1, 3, 6), (6, 3, 1, 0)])
def test_the_nodes_within_a_run_twist_in_proportion(xs):
    model = beam(xs, {0: "fixed"}, [{"node": 6, "M_x_kNm": 0.1}], ELASTIC)
    assert twists(model) == pytest.approx([100 * x / GJ for x in xs], rel=1e-4)


def test_a_torque_at_an_inner_node_goes_to_both_ends():
    model = beam((0, 2, 3, 6), FORKS, [{"node": 2, "M_x_kNm": 0.1}], ELASTIC)
    assert twists(model) == pytest.approx([100 * share / GJ for share in (0, 4 / 3, 1, 0)], rel=1e-4)


def test_so_does_that_of_a_bracket():
    model = beam((0, 2, 6), FORKS, [{"node": "tip", "F_z_kN": 0.1}], ELASTIC)
    model["nodes"].append({"id": "tip", "x_m": 2, "y_m": 1, "z_m": 0})
    model["members"].append({"id": "bracket", "from": 2, "to": "tip", "section": "s", "bow": 0, "bow_y": 0})
    assert twists(model)[1] == pytest.approx(100 * 4 / 3 / GJ, rel=1e-4)


def test_a_support_at_an_inner_node_takes_the_torque():
    model = beam((0, 2, 6), {0: "fixed", 2: ["rx"]}, [{"node": 6, "M_x_kNm": 0.1}], ELASTIC)
    assert twists(model) == pytest.approx([0, 0, 100 * 4 / GJ], rel=1e-4)
