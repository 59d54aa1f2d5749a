"""Which assemblies are refused. The limits are those of docs/plates.md, each just inside and just outside."""

import math
import time

import pytest

from stanchion import InvalidInput, registry
from stanchion_plates.method.structure import MOST_SECONDS, MOST_SERIES_SECONDS, Effort
from tests.plates.samples import DYNAMIC, STEEL, channel, plate, prepared, slab, structure


def stiffened(count, stretch=0.0, **more):
    *places, side = [k + stretch * k * k for k in range(1, count + 1)]
    ribs = [plate(a, b, 10) for x in places for a, b in (((x, 0, 0), (x, side, 0.2)), ((0, x, 0), (side, x, 0.2)))]
    return slab(side, side, material=STEEL, plates=[plate((0, 0, 0), (side, side, 0), 12), *ribs], **more)


SQUARE = plate((0, 0, 0), (5, 4, 0))


@pytest.mark.parametrize(
    ("request_", "pointer", "cause"),
    [
        (slab(plates=[SQUARE, plate((0, 0, 0), (1, 0, 0))]), "/plates/1", "one line"),
        (slab(plates=[SQUARE, plate((1, 1, 0), (2, 2, 0))]), "/plates", "0 and 1 share an area"),
        (slab(plates=[SQUARE, plate((0, 0, 1), (2, 2, 1))]), "/plates", "2 separate pieces"),
        (slab(supports=[{"type": "simple", "x_m": 6}]), "/supports/0", "no edge"),
        (slab(supports=[{"type": "simple", "x_m": 1, "y_m": 1}]), "/supports/0", "point"),
        (slab(supports=[{"type": "simple"}]), "/supports/0", "Give one"),
        (slab(kind=None, **DYNAMIC), "/method", "rotate"),
        (channel(motion="bending"), "/motion", "one plane"),
        (slab(t_mm=0.2), "/plates/0/t_mm", "limit is 20000"),
        (stiffened(100), "/plates", "limit is 1000"),
        (stiffened(10, modes=50), "/modes", "room for 35"),
        (stiffened(18, 0.013, modes=10), "/plates", "GiB"),
        (stiffened(8, **DYNAMIC | {"terms": 14, "modes": 20}), "/method", "of work"),
    ],
)
def test_refusals_are_quick_and_name_the_cause(request_, pointer, cause):
    start = time.process_time()
    with pytest.raises(InvalidInput) as refused:
        prepared(request_)
    [error] = refused.value.errors
    assert (error["pointer"], cause in error["detail"], time.process_time() - start < 2) == (pointer, True, True)


def test_dynamic_stiffness_admits_a_box_at_the_most_terms_and_a_small_panel_at_its_defaults():
    box = registry.find("plates/modes").example | {"terms": 40, "modes": 50}
    for request, elements in ((box, 6), (stiffened(6, modes=10), 96)):
        assert structure(request | {"method": "dynamic_stiffness"}).mesh.element_count == elements


def test_faults_of_geometry_come_with_the_others():
    with pytest.raises(InvalidInput) as refused:
        prepared(slab(material={}, plates=[SQUARE, SQUARE], supports=[{"type": "simple", "z_m": 1}], modes=0))
    assert {"/material/nu", "/plates", "/supports/0", "/modes"} <= {e["pointer"] for e in refused.value.errors}


def refusal(request):
    """The reasons for which the request is refused, or an empty text."""
    try:
        prepared(request)
    except InvalidInput as invalid:
        return " ".join(error["detail"] for error in invalid.errors)
    return ""


def test_coordinates_within_a_micrometre_are_equal():
    inside, outside = (
        slab(plates=[plate((0, 0, 0), (2, 4, 0)), plate((2 + gap, 0, 0), (5, 4, 0))]) for gap in (1e-6, 1.01e-6)
    )
    assert refusal(inside) == ""
    assert "separate pieces" in refusal(outside)


def test_the_diagonal_may_be_20000_thicknesses():
    assert refusal(slab(3, 4, t_mm=0.25)) == ""
    assert "limit is 20000" in refusal(slab(3, 4, t_mm=0.2499))


def grid(across, along, modes):
    """A slab that line supports cut into `across` × `along` equal elements."""
    supports = [{"type": "clamped", "x_m": x} for x in range(across)]
    supports += [{"type": "clamped", "y_m": y} for y in range(along)]
    return slab(across, along, supports=supports, modes=modes, motion="bending")


def test_there_may_be_1000_elements():
    assert refusal(grid(40, 25, 1)) == ""
    assert "limit is 1000" in refusal(grid(77, 13, 1))


def test_elements_times_modes_may_be_10000():
    assert refusal(grid(25, 10, 40)) == ""
    assert "room for 40" in refusal(grid(25, 10, 41))
    assert "room for 21" in refusal(grid(13, 35, 22))


@pytest.mark.parametrize(
    ("most_seconds", "field", "limit"),
    [
        (MOST_SECONDS, "seconds", 150),
        (MOST_SERIES_SECONDS, "seconds", 1800),
        (MOST_SECONDS, "bytes", 3 * 2**30),
        (MOST_SECONDS, "widest", 5000),
    ],
)
def test_the_limits_of_effort(most_seconds, field, limit):
    idle = {"seconds": 0, "bytes": 0, "widest": 0, "most_seconds": most_seconds}
    assert Effort(**idle | {field: limit}).excess() is None
    assert "the limit is" in Effort(**idle | {field: math.ceil(limit * 1.0001)}).excess()
