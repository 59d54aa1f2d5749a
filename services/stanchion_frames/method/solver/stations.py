"""Reads values along spans of members from the values at their elements' sections.

A section's place in a flat array is 5 times its element's index, and then its own index in the element.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from stanchion.results import Array
from stanchion_frames.method.frame.arrays import Indices
from stanchion_frames.method.frame.layout import Layout, Span
from stanchion_frames.method.solver.element import STATIONS, WEIGHTS
from stanchion_frames.method.solver.mesh import Mesh


class Stations(NamedTuple):
    """The sections of a span, in order along it.

    `shares` are their places as shares of the span, and `weights` the shares that they stand for. `pieces` are the
    places of their members in the span, and `senses` are −1 where a member runs against the span.
    """

    places: Indices
    shares: Array
    weights: Array
    pieces: Indices
    senses: Array

    @classmethod
    def of(cls, span: Span, layout: Layout, mesh: Mesh) -> "Stations":
        """Find the sections of a span in a mesh."""
        elements = mesh.elements_of(span)
        pieces = np.repeat(np.arange(len(span.members)), np.diff(mesh.firsts)[list(span.members)])
        ends = layout.shares(span)[pieces]
        extents = ends[:, :1] + mesh.extents[elements] * np.diff(ends)
        lengths = np.diff(extents)
        shares = extents[:, :1] + STATIONS * lengths
        columns = (
            5 * elements[:, None] + np.arange(5),
            shares,
            WEIGHTS * np.abs(lengths),
            pieces[:, None],
            np.sign(lengths),
        )
        # Two sections lie at each node. The one whose element comes first along the span stays first.
        order = np.argsort((shares + 1e-9 * extents.mean(axis=1, keepdims=True)).ravel())
        return cls(*(np.broadcast_to(column, shares.shape).ravel()[order] for column in columns))

    def at(self, share: float) -> Array:
        """The weights that interpolate the sections' values at this share of the span."""
        after = int(np.searchsorted(self.shares, share).clip(1, len(self.shares) - 1))
        part = (share - self.shares[after - 1]) / max(self.shares[after] - self.shares[after - 1], 1e-12)
        found = np.zeros(len(self.shares))
        found[after - 1] = 1 - part
        found[after] = part
        return found


class Sums:
    """Weighted sums. Each of the `rows` has the places of its terms among `size` values, and their weights."""

    def __init__(self, rows: Sequence[tuple[Indices, Array]], size: int) -> None:
        starts = np.cumsum([0, *(len(places) for places, _ in rows)])
        places, weights = map(np.concatenate, zip(*rows, strict=True))
        self._matrix: Any = sparse.csr_array((weights, places, starts), (len(rows), size))

    def __call__(self, values: Array) -> Array:
        """The sums for each state. `values` has a row for each state."""
        return np.asarray((self._matrix @ values.reshape(len(values), -1).T).T)
