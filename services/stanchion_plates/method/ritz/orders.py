"""Chooses the strips and the polynomial order for each step of the grid. Neighbours share them, and so conform."""

import math
from collections import defaultdict
from dataclasses import replace

from stanchion_plates.method.geometry import Edge, Element
from stanchion_plates.method.ritz.basis import Basis
from stanchion_plates.method.section import bending_roots
from stanchion_plates.method.structure import Structure
from stanchion_plates.method.supports import restraints

Bases = dict[tuple[int, int], Basis]
"""By axis and step."""

HIGHEST_ORDER = 121
_LAYER, _CORNER = 1.5, 0.15
"""The strips' borders, in thicknesses from the edge."""


def first_bases(structure: Structure, modes: int, is_lean: bool = False) -> Bases:
    """Orders from 5 to 13 by length. The narrow strip serves corners at which two boundary layers meet.

    An assembly that is too large for that starts lean: at orders 5 and 7, and with the wide strip alone.
    """
    mesh, spanning = structure.mesh, _spanning(structure)
    layered = {
        interval
        for element in mesh.elements
        for interval, ends in zip(element.intervals, reversed(element.edges), strict=True)
        if not all(_is_smooth(structure, edge, element) for edge in ends)
    }
    has_corners = not is_lean and any(layered.issuperset(element.intervals) for element in mesh.elements)
    longest, rise = max(mesh.length(*interval) for interval in spanning), 1 if is_lean else min(2 + modes // 8, 4)
    bases = {}
    for interval, elements in spanning.items():
        length, h = mesh.length(*interval), min(element.plate.section.h for element in elements)
        # A strip that is very narrow for its element would cost more in rounding than its layer is worth.
        h = min(max(h, length / 1000), length / (4 * _LAYER))
        cuts = (_CORNER * h, _LAYER * h) if has_corners else (_LAYER * h,)
        is_cut = interval in layered and length > min(element.plate.section.h for element in elements) / 10
        bases[interval] = Basis(length, 5 + 2 * round(rise * math.sqrt(length / longest)), cuts if is_cut else ())
    return bases


def raised(bases: Bases, by: int) -> Bases:
    return {interval: replace(basis, order=basis.order + by) for interval, basis in bases.items()}


def for_waves(structure: Structure, bases: Bases, omega: float) -> Bases:
    """Raised, by half at most, along sides that hold more bending waves than their order can follow."""
    found = {}
    for interval, elements in _spanning(structure).items():
        basis, root = bases[interval], max(bending_roots(element.plate.section, omega)[0] for element in elements)
        needed = 2 * math.ceil(math.sqrt(root) * basis.length / 4) + 5
        found[interval] = replace(
            basis, order=max(basis.order, min(needed, basis.order * 3 // 2 | 1, HIGHEST_ORDER - 2))
        )
    return found


def _spanning(structure: Structure) -> dict[tuple[int, int], list[Element]]:
    found = defaultdict(list)
    for element in structure.mesh.elements:
        for interval in element.intervals:
            found[interval].append(element)
    return found


def _is_smooth(structure: Structure, edge: Edge, element: Element) -> bool:
    """An outer edge held as by a diaphragm is a line of antisymmetry, and has no boundary layer."""
    plate = element.plate
    moving = structure.moving(plate)
    held = structure.held.get(edge, frozenset()) & moving
    return len(structure.mesh.edges[edge]) == 1 and held == restraints("diaphragm", plate, edge.axis) & moving
