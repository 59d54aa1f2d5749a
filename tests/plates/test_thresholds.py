"""The limits of docs/plates.md, each just inside and just outside."""

import math

import pytest

from stanchion import InvalidInput
from stanchion_plates.method import effort
from stanchion_plates.report import notes
from tests.plates.samples import DYNAMIC, plate, prepared, slab


def warned(request, changes=(0,), differences=()):
    return list(notes.warnings(prepared(request).frozen, changes, differences, ()))


def refusal(request):
    """The reasons for which the request is refused, or an empty text."""
    try:
        prepared(request)
    except InvalidInput as invalid:
        return " ".join(error["detail"] for error in invalid.errors)
    return ""


@pytest.mark.parametrize("sign", [1, -1])
def test_a_change_over_half_a_percent_is_not_converged(sign):
    assert [warned(slab(), changes=[0, sign * change]) for change in (0.5, 0.501)] == [[], ["not_converged"]]


def test_one_term_is_never_converged():
    assert [warned(slab(**DYNAMIC | {"terms": terms})) for terms in (2, 1)] == [[], ["not_converged"]]


@pytest.mark.parametrize("sign", [1, -1])
def test_the_methods_differ_above_one_percent(sign):
    found = [warned(slab(**DYNAMIC), differences=[0, sign * difference]) for difference in (1, 1.001)]
    assert found == [[], ["methods_differ"]]


def test_a_plate_is_thick_above_its_width():
    assert [warned(slab(5, 0.25, t_mm=t_mm)) for t_mm in (250, 250.1)] == [[], ["thick_plate"]]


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
        (effort.MOST_SECONDS, "seconds", 150),
        (effort.MOST_SERIES_SECONDS, "seconds", 1800),
        (effort.MOST_SECONDS, "bytes", 3 * 2**30),
        (effort.MOST_SECONDS, "widest", 5000),
    ],
)
def test_the_limits_of_effort(most_seconds, field, limit):
    idle = {"seconds": 0, "bytes": 0, "widest": 0, "most_seconds": most_seconds}
    assert effort.Effort(**idle | {field: limit}).excess() is None
    assert "the limit is" in effort.Effort(**idle | {field: math.ceil(limit * 1.0001)}).excess()
