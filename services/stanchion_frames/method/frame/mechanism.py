"""Finds a way in which a frame can move with no member deforming. It is a matter of geometry, not of stiffness."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.model import FREEDOMS, Model

_LOOSE = 1e-8
"""Deformation for a unit of movement. A cantilever of a thousand members has 1e-6."""


def loose_freedom(model: Model) -> tuple[str, str] | None:
    """The node and the freedom that move most, a translation if any does."""
    from scipy import sparse
    from scipy.sparse.linalg import splu

    is_free = ~model.fixed & np.isin(range(6), model.freedoms)
    if not (count := int(is_free.sum())):
        return None
    blocks = _deformations(model)
    columns = np.broadcast_to((6 * model.ends[:, :, None] + np.arange(6)).reshape(-1, 1, 12), blocks.shape)
    rows = np.repeat(np.arange(6 * len(blocks)), 12)
    B = sparse.csc_array((blocks.ravel(), (rows, columns.ravel())), (6 * len(blocks), is_free.size))[:, is_free.ravel()]
    solve = splu(sparse.csc_array(B.T @ B + 1e-13 * sparse.eye_array(count))).solve
    movement = np.random.default_rng(0).uniform(0.5, 1.5, count)
    for _ in range(6):
        movement = solve(movement)
        movement /= np.linalg.norm(movement)
    if np.linalg.norm(B @ movement) > _LOOSE:
        return None
    sizes = np.zeros(is_free.shape)
    sizes[is_free] = np.abs(movement)
    node, freedom = divmod(int((sizes * [1, 1, 1, 1e-6, 1e-6, 1e-6]).argmax()), 6)
    return model.ids[node], FREEDOMS[freedom]


def _deformations(model: Model) -> Array:
    """Each member's stretch, end rotations and twist for its ends' twelve freedoms, in units of the mean length."""
    x, y, z = model.unrolled_axes.transpose(1, 0, 2)
    short = (model.lengths / model.lengths.mean())[:, None]
    rigid = ~np.array([member.pinned for member in model.members])
    blocks = np.zeros((len(x), 6, 4, 3))
    blocks[:, 0, 0], blocks[:, 0, 2], blocks[:, 5, 1], blocks[:, 5, 3] = -x, x, -x, x
    for row, about, chord in ((1, y, z), (3, z, -y)):
        for end in (0, 1):
            blocks[:, row + end, 0], blocks[:, row + end, 2] = -chord, chord
            blocks[:, row + end, 1 + 2 * end] = about * short
            blocks[:, row + end] *= rigid[:, end, None, None] / np.hypot(1, short[:, None])
    return blocks.reshape(-1, 6, 12)
