"""The dynamic-stiffness element, the count and the root finding."""

import math

import numpy as np
import pytest

from stanchion import CalculationFailed
from stanchion_plates.method.dynamic.assembly import Assembly, Count, DynamicElement, Kind
from stanchion_plates.method.dynamic.series import profiles
from stanchion_plates.method.dynamic.solver import Search
from stanchion_plates.method.section import section_of
from tests.plates.samples import CONCRETE, SECTION, STEEL, frequencies, idle, navier, slab, structure

SHEET = section_of(1, *STEEL.values(), 5 / 6)


def test_profiles_are_the_hyperbolic_functions_and_never_overflow():
    even, odd = profiles(np.array([4.0, 0.0, -4.0, 1e12]), 1.5, -1.0)
    assert even == pytest.approx([math.cosh(2) / math.cosh(3), 1, math.cos(2), 0])
    assert odd == pytest.approx([-math.sinh(2) / (2 * math.cosh(3)), -1, -math.sin(2) / 2, 0])


@pytest.mark.parametrize("part", ["bending", "membrane"])
@pytest.mark.parametrize(("section", "omega"), [(SECTION, 300), (SECTION, 9000), (SECTION, 40000), (SHEET, 40)])
def test_betti_symmetry(section, omega, part):
    K = DynamicElement(Kind(section, part, (3.0, 2.0), 8), omega).stiffness()
    scale = np.sqrt(np.abs(K).max(axis=0))
    assert np.abs((K - K.T) / np.outer(scale, scale)).max() < 1e-7


def test_stiffness_is_smooth_through_a_mode_of_the_sliding_plate():
    """There the closed form of the projections is 0/0."""
    omega, kind = 2 * math.pi * navier(3, 2, 1)[0][0], Kind(SECTION, "bending", (3.0, 2.0), 4)
    below, near, above = (DynamicElement(kind, omega * (1 + d)).stiffness() for d in (-1e-4, 1e-8, 1e-4))
    assert np.abs(near - (below + above) / 2).max() < 1e-6 * np.abs(near).max()


def test_clamped_modes_of_a_thin_square():
    """λ = ωa²√(m/D) is 35.99, 73.41 twice and 108.27, as in the validation case of the clamped sheet."""
    unit, kind = math.sqrt(SHEET.D / SHEET.m) / 4, Kind(SHEET, "bending", (2.0, 2.0), 6)
    assert [DynamicElement(kind, x * unit).clamped_modes() for x in (1, 35, 37, 73, 74, 109)] == [0, 0, 1, 1, 3, 4]


def test_the_count_steps_at_naviers_frequencies():
    assembly, exact = Assembly(structure(slab(5, 5, motion="bending")), 8), [f for f, *_ in navier(5, 5, 20)]
    for f in (share * f for f in exact[:12] for share in (0.995, 1.005)):
        assert assembly.count(2 * math.pi * f, idle).modes == sum(other < f for other in exact)


def test_navier():
    found = frequencies(slab(5, 4, method="dynamic_stiffness", motion="bending"))
    assert found == pytest.approx([f for f, *_ in navier(5, 4, 4, **CONCRETE)], rel=1e-3)


def test_double_and_close_roots_are_each_found():
    roots = np.array([3.0, 7.0, 7.0, 7.0001, 50.0])
    search = Search(lambda x: Count(2 + int((roots < x).sum()), 0, np.log(np.abs(roots - x) + 1e-300).sum()), 2)
    assert [search.root(3 + k, 1.1) for k in range(5)] == pytest.approx(roots, rel=3e-7)


@pytest.mark.parametrize(
    ("modes", "cause"), [(lambda x: 0, "did not converge"), (lambda x: 1 if x < 2 else 0, "falls as the frequency")]
)
def test_a_search_that_goes_wrong_fails(modes, cause):
    with pytest.raises(CalculationFailed, match=cause):
        Search(lambda x: Count(modes(x), 0, 0.0), 0).root(2, 1.0)
