"""The steel, against Menegotto and Pinto's law written out for one fibre."""

import math

import numba
import numpy as np
import pytest

from stanchion_frames.method.frame.sections import Steel
from stanchion_frames.method.solver.steel import Fibres, exp, log

STEEL = Steel(f_y=355, E=210_000, b=0.01, R0=20, a1=18.5, a2=0.15)
EPS_Y = STEEL.f_y / STEEL.E


def by_the_law(strains):
    f_y, E, b, R0, a1, a2 = STEEL
    last, reversal, sign, furthest = (0, 0), (0, 0), 1, {1: EPS_Y, -1: -EPS_Y}
    for eps in strains:
        if (eps - last[0]) * sign < 0:
            furthest[sign] = sign * max(sign * furthest[sign], sign * last[0])
            reversal, sign = last, -sign
        eps_r, sigma_r = reversal
        eps_0 = (sign * (f_y - b * E * EPS_Y) - sigma_r + E * eps_r) / (E - b * E)
        sigma_0 = sigma_r + E * (eps_0 - eps_r)
        xi = abs(furthest[sign] - eps_0) / EPS_Y
        R, star = R0 - a1 * xi / (a2 + xi), (eps - eps_r) / (eps_0 - eps_r)
        last = eps, sigma_r + (sigma_0 - sigma_r) * (b * star + (1 - b) * star / (1 + abs(star) ** R) ** (1 / R))
        yield last[1]


def trial(fibres, strain):
    fibres.strain[:] = strain
    fibres.respond()
    return fibres.stress.copy()


@pytest.mark.parametrize("initial", [0, -0.5, 0.3])
def test_cycles_follow_the_law_whatever_was_tried_between(initial):
    rng, fibre, found = np.random.default_rng(1), Fibres(STEEL, np.array([initial])), []
    path = np.cumsum(rng.normal(0, 1.5, 300))
    for strain in path:
        trial(fibre, rng.normal(0, 20))
        found.append(STEEL.f_y * trial(fibre, strain)[0])
        fibre.commit()
    assert found == pytest.approx(list(by_the_law(EPS_Y * np.append(initial, path)))[1:], abs=1e-7)


def test_the_tangent_is_the_slope():
    rng, fibres = np.random.default_rng(2), Fibres(STEEL, np.zeros(200))
    for strain in rng.normal(0, 3, (6, 200)):
        slope = (trial(fibres, strain + 1e-6) - trial(fibres, strain - 1e-6)) / 2e-6
        trial(fibres, strain)
        assert fibres.tangent == pytest.approx(slope, abs=1e-6)
        fibres.commit()


def test_a_huge_strain_on_a_sharp_knee_lies_on_the_asymptote():
    fibres, strain = Fibres(STEEL._replace(R0=100), np.zeros(2)), np.array([1e6, -1e6])
    assert trial(fibres, strain) == pytest.approx(np.sign(strain) * (1 + STEEL.b * (1e6 - 1)))
    assert fibres.tangent == pytest.approx([STEEL.b] * 2)


def test_yield_is_remembered():
    fibres = Fibres(STEEL, np.zeros(3))
    for strain in ([0.9, 1.2, -1.2], 0):
        trial(fibres, strain)
        fibres.commit()
    assert fibres.have_yielded().tolist() == [False, True, True]


def test_the_fast_logarithm_and_exponential():
    both = numba.njit(lambda x, y: (log(x), exp(y)))
    x, y = np.append(np.geomspace(1e-300, 1e300, 999), np.linspace(0.5, 2, 999)), -np.geomspace(1e-9, 200, 1998)
    logs, exps = np.array(list(map(both, x, y))).T
    assert logs == pytest.approx(np.log(x), rel=1e-13, abs=1e-13)
    assert exps == pytest.approx(np.exp(y), rel=1e-13, abs=0)
    assert both(1.0, -1e9) == pytest.approx((0, math.exp(-200)), rel=1e-13, abs=0)
