"""Reads the moment diagrams that the check of lateral-torsional buckling needs."""

import numpy as np

from stanchion.results import Array
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.members.restraints import Unrestrained
from stanchion_frames.method.solver.mesh import Mesh
from stanchion_frames.method.solver.stations import Stations, Sums


class Diagrams:
    """The moment diagrams of the spans that can buckle sideways."""

    def __init__(self, unrestrained: dict[int, Unrestrained], layout: Layout, mesh: Mesh) -> None:
        spans = list({id(own): own for own in unrestrained.values()}.values())
        places = {id(own): place for place, own in enumerate(spans)}
        self._span_of = np.array([places[id(own)] for own in unrestrained.values()])
        listed = [Stations.of(own.span, layout, mesh) for own in spans]
        counts = [len(stations.places) for stations in listed]
        self._starts = np.cumsum([0, *counts[:-1]])
        self._places = np.concatenate([stations.places for stations in listed])
        self._shares = np.concatenate([stations.shares for stations in listed])
        self._firsts = np.repeat(self._starts, counts)
        self._lasts = self._firsts + np.repeat(counts, counts) - 1
        sideways = np.concatenate(
            [own.sideways[at.pieces] * at.senses[:, None] for own, at in zip(spans, listed, strict=True)]
        )
        model = layout.model
        axes = (
            model.axes[mesh.owners[self._places // 5], 1:] if model.is_spatial else np.array([[[0, 1, 0], [0, 0, 0]]])
        )
        self._parts = (axes * sideways[:, None]).sum(axis=2)
        quarters = [
            (start + np.arange(len(stations.places)), stations.at(share))
            for start, stations in zip(self._starts, listed, strict=True)
            for share in (0.25, 0.5, 0.75)
        ]
        self._quarters = Sums(quarters, len(self._places))
        owners = mesh.owners[self._places // 5]
        own_stations = [
            self._starts[span] + np.flatnonzero(owners[self._starts[span] :][: counts[span]] == index)
            for index, span in zip(unrestrained, self._span_of, strict=True)
        ]
        self._own = np.concatenate(own_stations)
        self._own_starts = np.cumsum([0, *map(len, own_stations[:-1])])

    def read(self, forces: Array) -> list[Array]:
        """For each member, its own largest moment, and then its span's values in the order of `buckling.Demand`."""
        N, M_y, M_z = forces.reshape(len(forces), -1, 3)[:, self._places].transpose(2, 0, 1)
        M = M_y * self._parts[:, 0] + M_z * self._parts[:, 1]
        M_other = M_z * self._parts[:, 0] - M_y * self._parts[:, 1]
        from_ends = M[:, self._firsts] * (1 - self._shares) + M[:, self._lasts] * self._shares
        values = np.maximum(-N, 0), np.abs(M_other), np.abs(M), np.abs(M - from_ends)
        N, M_other, M_max, M_0 = (np.maximum.reduceat(own, self._starts, axis=1) for own in values)
        quarters = np.abs(self._quarters(M)).reshape(len(M), -1, 3).transpose(2, 0, 1)
        largest = np.maximum.reduceat(np.abs(M[:, self._own]), self._own_starts, axis=1)
        return [largest, *(own[:, self._span_of] for own in (N, M_other, M_max, *quarters, M_0))]
