"""Raises the order until the frequencies converge, and proves by a count that none is missing."""

import math
from dataclasses import dataclass, replace

import numpy as np

from stanchion.calculation import Progress
from stanchion.errors import CalculationFailed
from stanchion.results import Array
from stanchion_plates.method.algebra import BLOCKS_KEPT, Tick, lanczos
from stanchion_plates.method.ritz.assembly import Assembly, kinds_of
from stanchion_plates.method.ritz.basis import HIGHEST_ORDER, Bases, first_bases, for_waves, raised
from stanchion_plates.method.structure import FLOPS, MOST_SECONDS, Effort, Solution, Structure, edge_effort

_CONVERGED_PERCENT = 0.1
_FAR_PERCENT = 2.0
_SPARE = 2
_JUST_ABOVE = 1 + 2e-4
_RETRIES = 3


@dataclass(frozen=True)
class _Level:
    """The modes at one choice of orders, with the rigid-body modes first. The first `converged` can be relied on."""

    bases: Bases
    assembly: Assembly
    squares: Array
    vectors: Array
    converged: int


def solve(structure: Structure, modes: int, progress: Progress) -> Solution:
    """The lowest `modes`. The order rises until the frequencies change by less than 0.1 %, or a limit stops it."""
    rigid = sum(structure.rigid)
    wanted = rigid + modes
    listed = slice(rigid, rigid + modes)
    bases, _ = _start(structure, modes)
    solved: list[Bases] = []
    share = 0.0

    def tick() -> None:
        """How many orders it will take is not known, so the share only ever nears 1."""
        nonlocal share
        share += (1 - share) / (300 + 8 * len(structure.mesh.elements))
        progress(share)

    def level(bases: Bases, start: _Level | None) -> _Level:
        tick()
        solved.append(bases)
        assembly = Assembly(structure, bases)
        vectors = assembly.embedded(start.assembly, start.vectors) if start else _random(assembly.size, wanted + _SPARE)
        return _searched(structure, bases, assembly, vectors, wanted, tick)

    lower = level(raised(bases, -2), None)
    upper = level(bases, lower)
    while (change := 100 * (np.sqrt(lower.squares[listed] / upper.squares[listed]).max() - 1)) >= _CONVERGED_PERCENT:
        bases = for_waves(structure, upper.bases, math.sqrt(upper.squares[wanted - 1]))
        skips_orders = change > _FAR_PERCENT and any(bases[k].order > upper.bases[k].order + 2 for k in bases)
        below = bases if skips_orders else upper.bases
        bases = raised(below, 2)
        needs = _effort(structure, bases, wanted)
        seconds = sum(_effort(structure, earlier, wanted).seconds for earlier in solved)
        seconds += 2 * needs.seconds if skips_orders else needs.seconds
        if _highest(bases) > HIGHEST_ORDER or replace(needs, seconds=seconds).excess(time_factor=2):
            break
        lower = level(below, upper) if skips_orders else upper
        upper = level(bases, lower)
    upper, probe, count = _counted(structure, upper, wanted, tick)
    if max(abs(upper.squares[:rigid]), default=0) > 1e-3 * upper.squares[rigid]:
        raise CalculationFailed("Rounding errors hide the rigid-body modes. Check for extreme sizes or moduli.")
    return Solution(
        omega=np.sqrt(upper.squares[listed]),
        coarser=np.sqrt(lower.squares[listed]),
        probe=math.sqrt(probe),
        found=int((upper.squares < probe).sum()),
        counted=count,
        unknowns=upper.assembly.unknowns,
        order=_highest(upper.bases),
        sample=upper.assembly.sampler(upper.vectors[:, listed]),
    )


def least_effort(structure: Structure, modes: int) -> Effort:
    """The effort of the first two orders and the count. Higher orders are tried only while they fit the limits."""
    return _start(structure, modes)[1]


def _start(structure: Structure, modes: int) -> tuple[Bases, Effort]:
    """The first bases, with room at the lower order for all the vectors of the search, and their least effort."""
    needed = 1.5 * BLOCKS_KEPT * (modes + 6 + _SPARE)
    steps = [element.intervals for element in structure.mesh.elements]
    for is_reduced in (False, True):
        bases = first_bases(structure, modes, is_reduced)
        while sum(12 * (bases[x].pairs - 1) * (bases[y].pairs - 1) for x, y in steps) < needed:
            bases = raised(bases, 2)
        needs = _effort(structure, bases, sum(structure.rigid) + modes)
        needs = replace(needs, seconds=1.5 * needs.seconds)
        if not needs.excess():
            break
    return bases, needs


def _searched(structure: Structure, bases: Bases, assembly: Assembly, start: Array, wanted: int, tick: Tick) -> _Level:
    """The modes of one level. The shift is −ω² of the most flexible plate, as if it spanned the assembly."""
    mesh = structure.mesh
    shift = -min(plate.section.D / plate.section.m for plate in mesh.plates) * (math.pi / mesh.size) ** 4
    shift = max(shift, -min(plate.section.S / plate.section.m for plate in mesh.plates) / mesh.size**2)
    values, vectors = lanczos(assembly.inverse(shift, tick), start, wanted, tick)
    squares = shift + 1 / np.maximum(values, 1e-100)
    if squares[sum(structure.rigid)] <= 0:
        raise CalculationFailed("Rounding errors hide the lowest mode. Check for extreme sizes or moduli.")
    return _Level(bases, assembly, squares, vectors, wanted)


def _counted(structure: Structure, level: _Level, wanted: int, tick: Tick) -> tuple[_Level, float, int]:
    """A level that has every mode up to an ω² just above the last one, that ω², and the count of modes below it."""
    for retry in range(_RETRIES + 1):
        probe = level.squares[wanted - 1] * _JUST_ABOVE
        while (abs(level.squares / probe - 1) < (_JUST_ABOVE - 1) / 4).any():
            probe *= _JUST_ABOVE
        found = int((level.squares < probe).sum())
        count = level.assembly.count(probe, tick)
        if found == count:
            return level, probe, count
        more = max(count, level.converged)
        is_too_many = BLOCKS_KEPT * (more + 2 * _SPARE) > level.assembly.size
        if retry == _RETRIES or is_too_many or _effort(structure, level.bases, more).excess(time_factor=2):
            break
        start = np.hstack([level.vectors[:, :more], _random(level.assembly.size, more + _SPARE, retry + 1)])
        start[:, :more] += 0.1 * start[:, -more:] / math.sqrt(len(start))
        level = _searched(structure, level.bases, level.assembly, start[:, : more + _SPARE], more, tick)
    raise CalculationFailed(
        f"The count gives {count} modes below {math.sqrt(probe) / (2 * math.pi):.6g} Hz, but the search found {found}."
    )


def _effort(structure: Structure, bases: Bases, wanted: int) -> Effort:
    """The effort of one level, with a dozen Lanczos steps."""
    functions = {edge: 2 * bases[edge.axis, edge.start[edge.axis]].pairs - 1 for edge in structure.mesh.edges}
    flops, stored, widest = edge_effort(structure, functions)
    applied = stored
    size = 0
    kinds = kinds_of(structure, bases)
    for kind, alike in kinds.items():
        n = math.prod(kind.shape)
        outer = kind.shape[0] * (kind.x.pairs + kind.y.pairs)
        flops += 12 * n**3
        stored += 5 * n**2 + 4 * n * outer + 16 * outer**2
        applied += 6 * n**2 * len(alike)
        size += 4 * n * len(alike)
        widest = max(widest, 2 * n)
    width = wanted + _SPARE
    flops += 12 * width * (4 * applied + 60 * size * width)
    numbers = stored + 5 * widest**2 + (BLOCKS_KEPT + 9) * size * width
    seconds = flops / FLOPS + 0.003 * (len(kinds) + len(structure.mesh.elements))
    return Effort(seconds, 8 * numbers, widest, MOST_SECONDS)


def _random(size: int, width: int, seed: int = 0) -> Array:
    return np.random.default_rng(seed).random((size, width)) - 0.5


def _highest(bases: Bases) -> int:
    return max(basis.order for basis in bases.values())
