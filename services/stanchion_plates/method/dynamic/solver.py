"""The modes with M terms, and their frequencies with half as many."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stanchion.calculation import Progress, part_of
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_plates.method import effort
from stanchion_plates.method.dynamic.assembly import Assembly, kinds_of
from stanchion_plates.method.dynamic.element import DynamicElement
from stanchion_plates.method.dynamic.roots import NOISE, PRECISION, Search
from stanchion_plates.method.geometry import Edge, cut
from stanchion_plates.method.section import FIELDS
from stanchion_plates.method.structure import Sampler, Solution, Structure

_EQUAL = 20 * PRECISION
"""Modes this close are one multiple mode, and their shapes are found together."""

_COUNTS_A_MODE = 9


def halved(structure: Structure) -> Structure:
    """With a cut through each element whose edges are all clamped, since it would have no unknowns."""
    mesh, cuts = structure.mesh, []
    for element in mesh.elements:
        if all(structure.held.get(edge, frozenset()) >= set(element.plate.components) for edge in element.all_edges):
            axis, step = element.intervals[int(element.sides[1] > element.sides[0])]
            cuts.append((axis, (mesh.grid[axis][step] + mesh.grid[axis][step + 1]) / 2))
    if not cuts:
        return structure
    finer = cut(mesh.plates, [*cuts, *((axis, x) for axis, along in enumerate(mesh.grid) for x in along)])
    held = {}
    for edge in finer.edges:
        point = finer.point(edge.start)
        whole = Edge(tuple(mesh.index(axis, x) for axis, x in enumerate(point)), edge.axis)
        is_on = all(mesh.point(whole.start)[axis] == point[axis] for axis in range(3) if axis != edge.axis)
        if is_on and whole in structure.held:
            held[edge] = structure.held[whole]
    return replace(structure, mesh=finer, held=held)


def fewer_terms(terms: int) -> int:
    """Those of the coarser solution, against which the change is measured."""
    return math.ceil(terms / 2)


def solve(structure: Structure, modes: int, terms: int, progress: Progress) -> Solution:
    rigid, fewer = sum(structure.rigid), fewer_terms(terms)
    coarser, _ = _frequencies(structure, Assembly(structure, fewer), modes, [], part_of(progress, 0, 4))
    assembly = Assembly(structure, terms)
    omega, search = _frequencies(structure, assembly, modes, coarser, lambda share: progress(0.25 + 0.65 * share))
    probe = omega[-1] * (1 + 2 * NOISE)
    counted = search.at(probe).modes
    beyond = [search.root(number, probe) for number in range(rigid + modes + 1, counted + 1)]
    found = rigid + sum(root < probe for root in omega + beyond)
    if found != counted or search.at(omega[0] * (1 - 2 * NOISE)).modes != rigid:
        raise CalculationFailed(f"The count gives {counted} modes, but the search found {found}. Use the method ritz.")
    sample = _sampler(structure, assembly, omega, progress)
    return Solution(np.array(omega), np.array(coarser), probe, found, counted, assembly.unknowns, terms, sample)


def least_effort(structure: Structure, modes: int, terms: int) -> effort.Effort:
    seconds, kinds = 0.0, set(kinds_of(structure, terms))
    for M in (fewer_terms(terms), terms):
        edges = effort.of_edges(structure, lambda _, M=M: 2 * M + 1)  # type: ignore[misc]
        flops = edges.flops + len(kinds) * (8 * (6 * M) ** 3 + 200 * (24 * M) ** 2)
        overhead = 0.0015 * len(kinds) + 0.0003 * len(structure.mesh.elements)
        seconds += _COUNTS_A_MODE * (modes + 1) * (flops / effort.FLOPS + overhead)
    numbers = edges.stored + 5 * edges.widest**2 + 2 * sum((4 * sum(kind.counts)) ** 2 for kind in kinds)
    return effort.Effort(seconds, 8 * numbers, edges.widest, effort.MOST_SERIES_SECONDS)


def _frequencies(
    structure: Structure, assembly: Assembly, modes: int, near: Sequence[float], progress: Progress
) -> tuple[list[float], Search]:
    """`near` are frequencies around which to look first. Without them the guess is from Weyl's density of modes."""
    rigid, found = sum(structure.rigid), list[float]()
    search = Search(lambda omega: assembly.count(omega, lambda: progress(len(found) / modes)), rigid)
    density = sum(math.prod(p.sides) * math.sqrt(p.section.m / p.section.D) for p in structure.mesh.plates)
    slowest = min(math.sqrt(plate.section.S / plate.section.m) for plate in structure.mesh.plates)
    guess = min(4 * math.pi * modes / density, 3 * modes * slowest / structure.mesh.size)
    for k in range(modes):
        if near and not (k and near[k] < near[k - 1] * (1 + _EQUAL)):
            side = -1 if search.at(near[k] * 1.001).modes > rigid + k else 1
            search.at(near[k] * (1 + side * 0.02))
        found.append(search.root(rigid + k + 1, 1.05 * near[k] if near else guess))
    return sorted(found), search


def _sampler(structure: Structure, assembly: Assembly, omega: list[float], progress: Progress) -> Sampler:
    """The shapes of a multiple mode are independent, though not orthogonal."""

    def tick() -> None:
        progress(0.95)

    groups = np.split(np.array(omega), np.flatnonzero(np.diff(omega) > _EQUAL * np.array(omega[1:])) + 1)
    # Exactly on a frequency, the matrices can be singular.
    places = [float(group.mean()) * (1 + PRECISION / 4) for group in groups]
    shapes = [(at, assembly.shapes(at, len(group), tick)) for at, group in zip(places, groups, strict=True)]

    def sample(index: int, x: Array, y: Array) -> Array:
        columns = []
        for at, edges in shapes:
            tick()
            columns.append(np.zeros((5, len(x), len(y), edges[0].shape[1])))
            for k, part in enumerate(structure.parts, index * len(structure.parts)):
                columns[-1][list(FIELDS[part])] = DynamicElement(assembly.kinds[k], at).fields_at(edges[k], x, y)
        return np.concatenate(columns, axis=3)

    return sample
