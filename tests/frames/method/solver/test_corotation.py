"""The corotational geometry, against rigid movements and finite differences."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

from stanchion_frames.method.solver import corotation

AXES = Rotation.from_rotvec([0.3, -0.8, 0.5]).as_matrix()
CHORD = 2.5 * AXES[0]


def in_plane(u, q=(0, 0, 0)):
    out = np.zeros((1, 3)), np.zeros((1, 3, 6)), np.zeros((1, 6, 6))
    corotation.in_plane(u, np.arange(6)[None], np.array([[3.0, 0, 4]]), np.array([q], float), *out)
    return [own[0] for own in out]


def in_space(u, q=(0,) * 6, more=(0,) * 12):
    """Turned by the rotation vectors in `u`, and then by those in `more`."""
    out, more = (np.zeros((1, 6)), np.zeros((1, 6, 12)), np.zeros((1, 12, 12))), np.array(more, float)
    turns = Rotation.from_rotvec(more.reshape(4, 3)[1::2]) * Rotation.from_rotvec(u.reshape(4, 3)[1::2])
    where = np.arange(12)[None], np.array([[0, 1]]), CHORD[None], AXES[None].copy()
    corotation.in_space(u + more, turns.as_matrix(), *where, np.array([q], float), *out)
    return [own[0] for own in out]


@pytest.mark.parametrize("angle", [0.4, -2.9, 4])
def test_a_rigid_movement_deforms_nothing(angle):
    x, _, z = Rotation.from_rotvec([0, angle, 0]).apply([3, 0, 4]) - [3, 0, 4]
    assert in_plane(np.array([1, 2, angle, 1 + x, 2 + z, angle]))[0] == pytest.approx(np.zeros(3), abs=1e-12)
    turn, shift = angle * np.array([0.6, 0.48, -0.64]), np.array([1.0, 2, 3])
    u = np.concatenate([shift, turn, shift + Rotation.from_rotvec(turn).apply(CHORD) - CHORD, turn])
    assert in_space(u)[0] == pytest.approx(np.zeros(6), abs=1e-12)


@pytest.mark.parametrize("count", [3, 6])
def test_the_gradient_and_the_geometric_stiffness_are_derivatives(count):
    rng, h = np.random.default_rng(count), 1e-4
    u, q, steps = rng.normal(0, 0.2, 2 * count), rng.normal(0, 1, count), h * np.eye(2 * count)

    def v(more):
        return in_plane(u + more)[0] if count == 3 else in_space(u, more=more)[0]

    _, gradient, geometric = in_plane(u, q) if count == 3 else in_space(u, q)
    second = [[q @ (v(a + b) - v(a - b) - v(b - a) + v(-a - b)) / (4 * h * h) for a in steps] for b in steps]
    assert gradient.T == pytest.approx(np.array([(v(a) - v(-a)) / (2 * h) for a in steps]), abs=1e-7)
    assert geometric == pytest.approx(np.array(second), abs=1e-6)
    assert geometric == pytest.approx(geometric.T, abs=1e-12)


def test_turns_compose():
    first, further = Rotation.from_rotvec([[0.3, 1, -2], [1, 0, 0]]), np.array([[0.5, -0.2, 0.9], [0, 0, 0]])
    rotations = first.as_matrix()
    corotation.turn(rotations, np.hstack([np.ones((2, 3)), further]).ravel(), np.arange(12).reshape(2, 6))
    assert rotations == pytest.approx((Rotation.from_rotvec(further) * first).as_matrix(), abs=1e-14)
