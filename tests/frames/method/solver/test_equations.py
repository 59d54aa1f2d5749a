"""The sparse equations and their assembly, against dense NumPy."""

import numpy as np
import pytest

from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.solver import element
from stanchion_frames.method.solver.equations import Equations, assemble, deform, narrow_order
from stanchion_frames.method.solver.first_order import mesh_at_rest
from stanchion_frames.method.solver.structure import Structure
from stanchion_frames.request.model import ModelSchema, model_from
from tests.frames.samples import building


@pytest.mark.parametrize("spread", [0.01, 3], ids=["definite", "indefinite"])
def test_assembled_and_solved_as_dense_matrices_are(spread):
    rng = np.random.default_rng(1)
    links = np.array([(k, k + 1) for k in range(19)] + [rng.choice(20, 2, replace=False) for _ in range(30)])
    system = Equations(narrow_order(20, links), links, rng.random((20, 3)) < 0.2)
    at, count = system.numbers[links].reshape(-1, 6), system.count
    gradient, geometric, q, basic = (rng.normal(size=(len(at), *own)) for own in ((3, 6), (6, 6), (3,), (3, 8)))
    geometric, basic[:, :, :3] = spread * (geometric + geometric.mT), basic[:, :, :3] @ basic[:, :, :3].mT + np.eye(3)
    dense, expected, forces = np.zeros((60, 60)), np.zeros((3, 60)), np.ones((3, 60))
    for m, own in enumerate(at):
        dense[np.ix_(own, own)] += gradient[m].T @ basic[m, :, :3] @ gradient[m] + geometric[m]
        expected[:, own] += np.array([q[m], basic[m, :, element.RESIDUAL], basic[m, :, element.RISE]]) @ gradient[m]
    assemble(at, system.slots(at), gradient, geometric, q, basic, system.values, forces)
    assert forces == pytest.approx(expected)

    negative = (np.linalg.eigvalsh(dense[:count, :count]) < 0).sum()
    assert (system.factor(), negative > 0) == (negative, spread > 1)
    found = system.solve(forces)
    assert found[:, :count] == pytest.approx(np.linalg.solve(dense[:count, :count], expected[:, :count].T).T)
    assert not found[:, count:].any()

    dv = np.zeros_like(q)
    deform(at, gradient, found[0], dv)
    assert dv == pytest.approx(np.einsum("mai,mi->ma", gradient, found[0][at]))


def test_the_factors_grow_as_the_storeys_do():
    models = (model_from(ModelSchema().read(building(storeys, (6, 6), "chevron"))) for storeys in (5, 50))
    low, tall = (len(Structure(mesh_at_rest(Layout(model))).equations.values) for model in models)
    assert tall < 12 * low
