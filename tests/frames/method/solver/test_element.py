"""One element between the ends of its chord, with elastic sections."""

import math

import numpy as np
import pytest
from scipy.linalg import block_diag

from stanchion_frames.method.solver import element

L, RIGIDITY, GJ, GA = 2.0, np.array([1e6, 2e3, 8e2]), 150.0, 4e3


def settled(v, bow=0.0, released=(), is_link=False):
    """The basic forces for these deformations, their tangent, and the ways in which it could buckle."""
    v, count = np.array([v], float), len(v)
    properties, free = np.array([[L, L / GJ, is_link, 0.1, 0.1, RIGIDITY[0]]]), np.isin(range(6), released)[None]
    bows, loads = np.zeros((1, 5, 3)), np.zeros((2, 1, 5, 3))
    bows[0, :, 1:] = bow * np.sin(np.pi * element.STATIONS)[:, None]
    q, e, gamma, stiffness = (
        np.zeros((1, count)),
        np.zeros((1, 5, 3)),
        np.zeros(1),
        np.tile(np.diag(RIGIDITY), (1, 5, 1, 1)),
    )
    inner, basic = (np.zeros((1, rows, element.COLUMNS)) for rows in (element.unknowns(count // 3), count))
    misfit, changes = np.zeros((2, 1)), [np.zeros_like(own) for own in (q, e, gamma)]
    for _ in range(12):
        sections = e * RIGIDITY, stiffness, np.array([[GA * gamma[0], GA]])
        ways = element.condense(properties, free, bows, loads, 0.0, v, q, e, gamma, *sections, inner, basic, misfit)
        element.recover(properties, inner, basic, 0 * v, 0.0, *changes)
        for unknown, change in zip((q, e, gamma), changes, strict=True):
            unknown += change
    assert misfit.max() < 1e-8
    return q[0], basic[0, :, :count], ways


def bending(EI, near=4, far=2):
    return EI / L * np.array([[near, far], [far, near]])


def test_at_rest_it_is_the_beam_of_the_textbooks():
    expected = block_diag(RIGIDITY[0] / L, bending(RIGIDITY[1]), bending(RIGIDITY[2]), GJ / L)
    assert settled([0] * 6)[1] == pytest.approx(expected, abs=1e-7)
    assert settled([0] * 3)[1] == pytest.approx(expected[:3, :3], abs=1e-7)
    assert settled([0] * 3, released=[1])[1][1:, 1:] == pytest.approx(np.diag([0, 3 * RIGIDITY[1] / L]))


def test_a_link_is_timoshenkos_beam():
    phi = 12 * RIGIDITY[1] / (GA * L**2)
    assert settled([0] * 3, is_link=True)[1][1:, 1:] == pytest.approx(
        bending(RIGIDITY[1], 4 + phi, 2 - phi) / (1 + phi)
    )


def test_under_compression_it_has_the_stability_functions():
    k = 2.5  # L √(N/EI)
    sin, cos, N = math.sin(k), math.cos(k), k**2 * RIGIDITY[1] / L**2
    s, sc = np.array([k * (sin - k * cos), k * (k - sin)]) / (2 - 2 * cos - k * sin)
    assert settled([-N * L / RIGIDITY[0], 0, 0])[1][1:, 1:] == pytest.approx(bending(RIGIDITY[1], s, sc), rel=2e-3)


@pytest.mark.parametrize(("share", "ways"), [(0.99, 0), (1.01, 1)])
def test_between_pins_it_could_buckle_at_eulers_load(share, ways):
    N = share * math.pi**2 * RIGIDITY[1] / L**2
    assert settled([-N * L / RIGIDITY[0], 0, 0], released=[1, 2])[2] == ways


@pytest.mark.parametrize("count", [3, 6])
def test_the_tangent_is_the_slope_and_is_symmetric(count):
    v, given = np.array([-2e-3, 0.02, -0.01, 0.015, 0.03, 0.05])[:count], {"bow": 0.01, "is_link": True}
    slopes = [(settled(v + step, **given)[0] - settled(v - step, **given)[0]) / 2e-7 for step in 1e-7 * np.eye(count)]
    tangent = settled(v, **given)[1]
    assert tangent == pytest.approx(np.array(slopes).T, rel=1e-6, abs=1e-4)
    assert tangent == pytest.approx(tangent.T, abs=1e-7)
