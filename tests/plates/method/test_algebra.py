"""Elimination and Lanczos, against NumPy's dense routines."""

import numpy as np
import pytest

from stanchion import CalculationFailed
from stanchion_plates.method import algebra
from stanchion_plates.method.algebra import RESTRAINED, Block, Plan, Singular, condense, lanczos
from tests.plates.samples import idle


@pytest.mark.parametrize("lift", [0, 40])
def test_fronts_give_the_count_determinant_and_solution_of_the_whole(lift, monkeypatch):
    monkeypatch.setattr(algebra, "PIVOTS_A_STEP", 7)
    random, whole, blocks, matrices = np.random.default_rng(lift), np.zeros((131, 131)), [], []
    for k in range(12):
        unknowns, signs = np.append(random.permutation(20) + 10 * k, RESTRAINED), random.choice([-1.0, 1.0], 21)
        half = random.standard_normal((21, 21))
        blocks.append(Block(unknowns, signs, (k % 4, k // 4, 0)))
        matrices.append(half + half.T + lift * np.eye(21))
        whole[np.ix_(unknowns, unknowns)] += matrices[-1] * np.outer(signs, signs)
    whole, loads, factors = whole[:-1, :-1], random.random((130, 2)), Plan(blocks).factor(matrices, idle)
    assert factors.negatives == (np.linalg.eigvalsh(whole) < 0).sum()
    assert factors.log_det == pytest.approx(np.linalg.slogdet(whole)[1])
    assert factors.solve(loads) == pytest.approx(np.linalg.solve(whole, loads), abs=1e-7)


def test_a_singular_pivot_is_an_error():
    with pytest.raises(Singular):
        condense(np.zeros((3, 3)), 2)


def test_lanczos_finds_a_triple_value_three_times_across_restarts():
    values = np.concatenate([[1, 1, 1], np.linspace(0.95, 0, 400)])
    start = np.random.default_rng(0).standard_normal((403, 6))
    found, vectors = lanczos(lambda x: values[:, None] * x, start, 4, idle)
    assert found[:4] == pytest.approx(values[:4], rel=1e-4)
    assert np.linalg.svd(vectors[:3, :3])[1] == pytest.approx(1, abs=1e-3)


def test_lanczos_that_does_not_converge_fails():
    random = np.random.default_rng(0)
    with pytest.raises(CalculationFailed, match="did not converge"):
        lanczos(lambda x: random.standard_normal(x.shape), random.random((500, 3)), 2, idle)
