"""The thresholds of the warnings in docs/plates.md, each just inside and just outside."""

import pytest

from stanchion_plates.report import notes
from tests.plates.samples import DYNAMIC, prepared, slab


def warned(request, changes=(0,), differences=()):
    return list(notes.warnings(prepared(request).frozen, changes, differences, ()))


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
