"""The Ritz element, its assembly and its solver."""

import math

import numpy as np
import pytest

from stanchion import CalculationFailed
from stanchion_plates.method.algebra import lanczos
from stanchion_plates.method.ritz import solver
from stanchion_plates.method.ritz.assembly import Assembly, RitzElement
from stanchion_plates.method.ritz.basis import Basis, first_bases
from tests.plates.samples import SECTION, channel, frequencies, idle, navier, slab, structure


def test_slopes_are_those_of_the_values_and_only_the_first_pair_moves_the_ends():
    basis, x = Basis(4.0, 7, (0.1, 0.5)), np.linspace(-1.987, 1.991, 97)
    assert (basis.at(x + 1e-6) - basis.at(x - 1e-6))[0] / 2e-6 == pytest.approx(basis.at(x)[1], abs=1e-6)
    ends = basis.at(np.array([-2.0, 2.0]))[0]
    assert (ends[:, 0].tolist(), np.abs(ends[:, 1:]).max()) == ([[1, 1], [-1, 1]], pytest.approx(0, abs=1e-12))


@pytest.mark.parametrize(("part", "inertia"), [("bending", SECTION.m), ("membrane", 2 * SECTION.m)])
def test_an_element_has_three_rigid_motions_and_its_mass(part, inertia):
    element = RitzElement(SECTION, part, Basis(3.0, 5, (0.3,)), Basis(2.0, 5))
    K = element.matrices(0)
    values, M = np.linalg.eigvalsh(K), (K - element.matrices(1e6)) / 1e6
    assert (values < 1e-12 * values.max()).sum() == 3
    step = element.x.pairs * element.y.pairs
    translations = M[0, 2 * step, 2 * step] if part == "bending" else M[2, 0, 0] + M[1, step, step]
    assert translations == pytest.approx(6 * inertia)


def test_the_count_steps_at_naviers_frequencies():
    square = structure(slab(5, 5, motion="bending"))
    assembly, exact = Assembly(square, first_bases(square, 10)), [f for f, *_ in navier(5, 5, 12)]
    for f in (share * f for f in exact[:6] for share in (0.999, 1.001)):
        assert assembly.count((2 * math.pi * f) ** 2, idle) == sum(other < f for other in exact)


@pytest.mark.parametrize(
    ("a", "b", "t_mm", "modes"), [(5, 4, 250, 12), (5, 5, 0.5, 6), (2, 2, 400, 3), (12, 1, 50, 16)]
)
def test_navier(a, b, t_mm, modes):
    found = frequencies(slab(a, b, t_mm=t_mm, modes=modes, motion="bending"))
    assert found == pytest.approx([f for f, *_ in navier(a, b, modes, t_mm)], rel=1e-4)


def test_a_shear_wave_in_the_plane_is_among_the_modes():
    """Between diaphragms, v = sin(πx/a) is exact, at the shear wave's speed over 2a."""
    found = frequencies(slab(5, 4, "diaphragm", modes=14))
    assert np.abs(found / (math.sqrt(31500e6 / 2.4 / 2500) / 10) - 1).min() < 1e-5


def test_finer_strips_change_less_than_the_tolerance(monkeypatch):
    """The change between orders does not see the strips, so they are checked here, at singular corners."""
    usual = frequencies(channel())

    def finer(*given):
        return {k: Basis(b.length, b.order, (0.004, 0.03, 0.2)) for k, b in first_bases(*given).items()}

    monkeypatch.setattr(solver, "first_bases", finer)
    assert usual == pytest.approx(frequencies(channel()), rel=1e-3)


def test_a_mode_that_the_search_drops_is_found_by_a_retry(monkeypatch):
    calls = []

    def forgetful(operator, start, wanted, tick):
        calls.append(wanted)
        values, vectors = lanczos(operator, start, wanted + (len(calls) < 3), tick)
        kept = [0, *range(2, len(values)), -1] if len(calls) < 3 else slice(None)
        return values[kept], vectors[:, kept]

    monkeypatch.setattr(solver, "lanczos", forgetful)
    found = frequencies(slab(5, 5, modes=3, motion="bending"))
    assert (found, len(calls)) == (pytest.approx([f for f, *_ in navier(5, 5, 3)], rel=1e-4), 3)


@pytest.mark.parametrize("wrong", [1, 9])
def test_a_count_that_disagrees_fails_the_job(monkeypatch, wrong):
    monkeypatch.setattr(Assembly, "count", lambda *_: wrong)
    with pytest.raises(CalculationFailed, match=f"count gives {wrong} modes"):
        frequencies(slab(motion="bending"))


def test_at_the_limits_it_stops_and_shows_the_change(monkeypatch):
    strip = structure(slab(12, 1, t_mm=50, motion="bending"))
    monkeypatch.setattr(solver, "MOST_SECONDS", 0)
    found = solver.solve(strip, 12, idle)
    assert ((found.coarser / found.omega).max() > 1.005, found.found) == (True, found.counted)
