"""Finds the modes with M terms, and their frequencies with half as many.

The count of modes gives each frequency: by bisection until a mode is alone, and then by secants on the determinant.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from stanchion.calculation import Progress, part_of
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_plates.method.algebra import Singular
from stanchion_plates.method.dynamic.assembly import Assembly, Count, DynamicElement, kinds_of
from stanchion_plates.method.geometry import Edge, cut
from stanchion_plates.method.section import FIELDS
from stanchion_plates.method.structure import (
    FLOPS,
    MOST_SERIES_SECONDS,
    Effort,
    Sampler,
    Solution,
    Structure,
    edge_effort,
)

PRECISION = 2e-7
NOISE = 1e-4
"""Counts that are out of order within this share of a frequency are taken as rounding errors."""

_EQUAL = 20 * PRECISION
"""Modes this close are one multiple mode, and their shapes are found together."""

_MOST_STEPS = 120
_COUNTS_A_MODE = 9


class Search:
    """A search that keeps every count, as a bracket for later modes. At ω = 0 there are the `rigid` modes."""

    def __init__(self, count: Callable[[float], Count], rigid: int) -> None:
        self._count = count
        self._known = {0.0: Count(modes=rigid, clamped=-1, log_det=0.0)}

    def at(self, omega: float) -> Count:
        """The count at a circular frequency. Raises `CalculationFailed` if it contradicts an earlier count."""
        if omega not in self._known:
            try:
                found = self._count(omega)
            except Singular:
                found = self._count(omega * (1 + PRECISION / 8))
            for other, known in self._known.items():
                if (found.modes - known.modes) * (omega - other) < 0 and abs(omega - other) > NOISE * omega:
                    raise CalculationFailed(
                        f"The count of modes falls as the frequency rises, near {omega / (2 * math.pi):.6g} Hz. "
                        "Rounding errors cause this. Use fewer terms, or the method ritz."
                    )
            self._known[omega] = found
        return self._known[omega]

    def root(self, number: int, guess: float) -> float:
        """The frequency at which the count reaches `number`. `guess` is tried if nothing above it is known."""
        tried: list[float] = []
        for _ in range(_MOST_STEPS):
            high = min((omega for omega, count in self._known.items() if count.modes >= number), default=math.inf)
            low = max(omega for omega in self._known if omega < high)
            if high == math.inf:
                self.at(max(guess, 1.5 * low))
                continue
            secant = self._secant(low, high, tried)
            if high - low <= PRECISION * high:
                return secant or (low + high) / 2
            margin = 0.45 * PRECISION * high
            tried.append(min(max(secant or (low + high) / 2, low + margin), high - margin))
            self.at(tried[-1])
        raise CalculationFailed(f"The search for a frequency did not converge in {_MOST_STEPS} steps.")

    def _secant(self, low: float, high: float, tried: list[float]) -> float | None:
        """Through the last two trials. None with a pole of K in the bracket, or if the steps have stopped shrinking."""
        below = self._known[low]
        above = self._known[high]
        if below.clamped != above.clamped or high - low > 0.1 * high:
            return None
        if len(tried) > 3 and abs(tried[-1] - tried[-2]) > abs(tried[-3] - tried[-4]) / 2:
            return None
        pair = tried[-2:]
        bracket = [(count.modes, count.clamped) for count in (below, above)]
        if len(pair) < 2 or any((self._known[x].modes, self._known[x].clamped) not in bracket for x in pair):
            pair = [low, high]
        first, second = (self._known[omega] for omega in pair)
        # The n-th root of the determinant is straight at a mode that occurs n times.
        size = math.exp(min((second.log_det - first.log_det) / (above.modes - below.modes), 50))
        ratio = size if first.modes == second.modes else -size
        omega = pair[0] + (pair[1] - pair[0]) / (1 - ratio) if ratio != 1 else math.inf
        return omega if low <= omega <= high else None


def with_clamped_elements_halved(structure: Structure) -> Structure:
    """The structure with a cut through each element that is clamped all round, since that has no unknowns."""
    mesh = structure.mesh
    cuts = []
    for element in mesh.elements:
        clamped = set(element.plate.components)
        if all(clamped.issubset(structure.restraints.get(edge, ())) for edge in element.all_edges):
            axis, step = element.intervals[element.sides.index(max(element.sides))]
            cuts.append((axis, (mesh.grid[axis][step] + mesh.grid[axis][step + 1]) / 2))
    if not cuts:
        return structure
    finer = cut(mesh.plates, [*cuts, *((axis, x) for axis, along in enumerate(mesh.grid) for x in along)])
    restraints = {}
    for edge in finer.edges:
        point = finer.point(edge.start)
        uncut = Edge(tuple(mesh.index(axis, x) for axis, x in enumerate(point)), edge.axis)
        is_on = all(mesh.point(uncut.start)[axis] == point[axis] for axis in range(3) if axis != edge.axis)
        if is_on and uncut in structure.restraints:
            restraints[edge] = structure.restraints[uncut]
    return replace(structure, mesh=finer, restraints=restraints)


def fewer_terms(terms: int) -> int:
    """The number of terms of the coarser solution, against which the change is measured."""
    return math.ceil(terms / 2)


def solve(structure: Structure, modes: int, terms: int, progress: Progress) -> Solution:
    """The lowest `modes`, after Damnjanović et al. (2017). The count confirms that none is missed."""
    rigid = sum(structure.rigid)
    coarser, _ = _frequencies(structure, Assembly(structure, fewer_terms(terms)), modes, [], part_of(progress, 0, 4))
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


def least_effort(structure: Structure, modes: int, terms: int) -> Effort:
    """The estimated effort of `solve`."""
    seconds = 0.0
    kinds = set(kinds_of(structure, terms))
    for M in (fewer_terms(terms), terms):
        flops, stored, widest = edge_effort(structure, dict.fromkeys(structure.mesh.edges, 2 * M + 1))
        flops += len(kinds) * (8 * (6 * M) ** 3 + 200 * (24 * M) ** 2)
        overhead = 0.0015 * len(kinds) + 0.0003 * len(structure.mesh.elements)
        seconds += _COUNTS_A_MODE * (modes + 1) * (flops / FLOPS + overhead)
    numbers = stored + 5 * widest**2 + 2 * sum((4 * sum(kind.counts)) ** 2 for kind in kinds)
    return Effort(seconds, 8 * numbers, widest, MOST_SERIES_SECONDS)


def _frequencies(
    structure: Structure, assembly: Assembly, modes: int, near: Sequence[float], progress: Progress
) -> tuple[list[float], Search]:
    """The frequencies and their search. It starts `near` given ones, or else from Weyl's density of modes."""
    rigid = sum(structure.rigid)
    found: list[float] = []
    search = Search(lambda omega: assembly.count(omega, lambda: progress(len(found) / modes)), rigid)
    density = sum(math.prod(p.sides) * math.sqrt(p.section.m / p.section.D) for p in structure.mesh.plates)
    slowest = min(math.sqrt(plate.section.S / plate.section.m) for plate in structure.mesh.plates)
    guess = min(4 * math.pi * modes / density, 3 * modes * slowest / structure.mesh.size)
    for k in range(modes):
        if near and (k == 0 or near[k] >= near[k - 1] * (1 + _EQUAL)):
            side = -1 if search.at(near[k] * 1.001).modes > rigid + k else 1
            search.at(near[k] * (1 + side * 0.02))
        found.append(search.root(rigid + k + 1, 1.05 * near[k] if near else guess))
    return sorted(found), search


def _sampler(structure: Structure, assembly: Assembly, omega: list[float], progress: Progress) -> Sampler:
    """The shapes of a multiple mode are independent, though not orthogonal."""
    tick = partial(progress, 0.95)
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
