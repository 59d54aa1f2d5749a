"""Joins dynamic-stiffness elements harmonic by harmonic, counts the modes below a frequency and finds their shapes."""

from collections.abc import Hashable, Iterator
from typing import NamedTuple

import numpy as np

from stanchion.results import Array
from stanchion_plates.method.algebra.elimination import HELD, Block, Plan, Tick
from stanchion_plates.method.dynamic.element import DynamicElement, Kind
from stanchion_plates.method.geometry import Element
from stanchion_plates.method.section import FIELDS
from stanchion_plates.method.structure import Structure


class Count(NamedTuple):
    """J of Wittrick and Williams, the part of it that is ΣJ₀, and ln|det K|."""

    modes: int
    clamped: int
    log_det: float


def kinds_of(structure: Structure, terms: int) -> list[Kind]:
    """For each element, its parts in turn."""
    return [Kind(e.plate.section, part, e.sides, terms) for e in structure.mesh.elements for part in structure.parts]


class Assembly:
    def __init__(self, structure: Structure, terms: int) -> None:
        self._structure, self.kinds = structure, kinds_of(structure, terms)
        self._first: dict[Hashable, int] = {}
        self.unknowns = 0
        elements = [element for element in structure.mesh.elements for _ in structure.parts]
        self._plan = Plan([self._block(element, kind) for element, kind in zip(elements, self.kinds, strict=True)])

    def count(self, omega: float, tick: Tick) -> Count:
        matrices, clamped = {}, {}
        for element, K in self._elements(omega, tick):
            matrices[element.kind], clamped[element.kind] = K, element.clamped_modes()
        factors = self._plan.factor([matrices[kind] for kind in self.kinds], tick, keep=False)
        inside = sum(clamped[kind] for kind in self.kinds)
        return Count(inside + factors.negatives, inside, factors.log_det)

    def shapes(self, omega: float, count: int, tick: Tick) -> list[Array]:
        """The edge displacements, for each of `kinds`, of so many modes at this natural frequency.

        They are the resonant response to random forces on the edges and random gaps at them. Forces alone would
        give the null vectors of K, but not a mode in which all edges stand still, as in two equal clamped spans.
        """
        mesh, random = self._structure.mesh, np.random.default_rng(0)
        matrices = {element.kind: K for element, K in self._elements(omega, tick)}
        factors = self._plan.factor([matrices[kind] for kind in self.kinds], tick)
        loads, gaps = np.zeros((self.unknowns + 1, count)), []
        for kind, block in zip(self.kinds, self._plan.blocks, strict=True):
            gaps.append(random.standard_normal((len(block.unknowns), count)) / mesh.size)
            forces = random.standard_normal(gaps[-1].shape) * omega**2 * kind.section.m * min(kind.sides)
            loads[block.unknowns] += block.signs[:, None] * (forces - matrices[kind] @ gaps[-1])
        loads[:-1], loads[HELD] = factors.solve(loads[:-1]), 0
        return [b.signs[:, None] * loads[b.unknowns] + gap for b, gap in zip(self._plan.blocks, gaps, strict=True)]

    def _elements(self, omega: float, tick: Tick) -> Iterator[tuple[DynamicElement, Array]]:
        for kind in dict.fromkeys(self.kinds):
            tick()
            element = DynamicElement(kind, omega)
            K = element.stiffness()
            yield element, (K + K.T) / 2

    def _block(self, element: Element, kind: Kind) -> Block:
        fields, unknowns, signs = FIELDS[kind.part], [], []
        for direction, edges in enumerate(element.edges):
            motions = fields[1 - direction], fields[direction], *fields[2:]
            for edge in edges:
                for field, count in zip(motions, kind.counts, strict=True):
                    component = element.plate.components[field]
                    signs.append(np.full(count, float(element.plate.signs[field])))
                    if component in self._structure.held.get(edge, ()):
                        unknowns.append(np.full(count, HELD))
                        continue
                    if (edge, component) not in self._first:
                        self._first[edge, component] = self.unknowns
                        self.unknowns += count
                    unknowns.append(self._first[edge, component] + np.arange(count))
        return Block(np.concatenate(unknowns), np.concatenate(signs), element.centre)
