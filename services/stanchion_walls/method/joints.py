"""The joints of a gravity stem, which is unreinforced, so that they take no tension.

The part above a joint is a wall of its own, in the same fill and water and under the same loads. It stands on the joint
as the whole wall stands on the ground, but it has no passive resistance.
"""

from collections.abc import Iterator
from typing import NamedTuple

from stanchion.arithmetic import Value, larger
from stanchion.calculation import Progress
from stanchion.results import utilisation
from stanchion.working import UNRECORDED, Working
from stanchion_walls.method import factors, geometry
from stanchion_walls.method import given as lines_input
from stanchion_walls.method.combination import Combination, Loaded
from stanchion_walls.method.wall import Wall
from stanchion_walls.report.layout import Judged, Layout
from stanchion_walls.request.inputs import DRY, Design, Shape, WallCheck

CHECKS = ("joint_eccentricity", "joint_sliding")


class Part(NamedTuple):
    """The stem above the joint at `level`, where it is `B` wide. Its levels are measured from the joint."""

    level: float
    design: Design
    B: Value


class Worst(NamedTuple):
    """The joint and the load case that govern one check."""

    check: str
    level: float
    loaded: Loaded


def levels(shape: Shape) -> list[float]:
    """Of all joints, from the lowest up. The stem's foot is one if the wall has a base."""
    if not shape.is_gravity:
        return []
    return sorted({*([shape.t] if shape.t else []), *(shape.joint_levels or ())})


def parts(design: Design, B: Value) -> Iterator[Part]:
    """The part above each joint of a wall with this base."""
    shape = design.shape
    site = design.site
    for level in levels(shape):
        foot = geometry.outline(shape, B).x_back - shape.toe
        width = shape.top + (foot - shape.top) * (shape.H - level) / (shape.H - shape.t)
        own_shape = shape._replace(H=shape.H - level, t=0.0, toe=0.0, bottom=None, key=None)
        D = max(site.D - level, 0.0)
        own_site = site._replace(
            layers=tuple(layer._replace(bottom=larger(layer.bottom - level, 0.0)) for layer in site.layers),
            water_behind=max(site.water_behind - level, DRY),
            water_front=max(site.water_front - level, DRY),
            depth=D,
            excavation=0.0,
            D=D,
            dug=0.0,
            passive=False,
            c_u=None,
        )
        yield Part(level, design._replace(shape=own_shape, site=own_site), width)


def worst(request: WallCheck, names: list[str], working: Working, progress: Progress) -> dict[str, list[Worst] | None]:
    """For each of these combinations, or None where the method does not hold for some part.

    The joints that govern are recorded. Their lines give the symbols of the whole wall new values.
    """
    every = list(parts(request.design, request.B))
    highest: dict[tuple[str, str], tuple[float, int]] = {}
    found: dict[str, list[Worst] | None] = {name: [] for name in names}
    for index, part in enumerate(every):
        progress(index / len(every))
        wall = _wall(part, UNRECORDED)
        for name in names:
            combination = _combination(name, part, wall, recording=False)
            if combination.out_of_scope:
                found[name] = None
                continue
            for check in CHECKS:
                ratio = max(utilisation(*loaded.checks[check][:2]) for loaded in combination.cases)
                if (name, check) not in highest or ratio > highest[name, check][0]:
                    highest[name, check] = ratio, index
    for index, part in enumerate(every):
        governed: dict[str, list[str]] = {}
        for (name, check), (_, at) in highest.items():
            if at == index and found[name] is not None:
                governed.setdefault(name, []).append(check)
        if governed:
            _record(request.design, part, governed, found, working)
    return {name: own and sorted(own, key=lambda item: item.check) for name, own in found.items()}


def _wall(part: Part, working: Working) -> Wall:
    return Wall(part.design, part.B, working, part.design.shape.joint_friction)


def _combination(name: str, part: Part, wall: Wall, *, recording: bool) -> Combination:
    return Combination(name, wall, None, factors.factors_of(name, part.design), part.design.seismic, recording)


def _record(
    whole: Design, part: Part, governed: dict[str, list[str]], found: dict[str, list[Worst] | None], working: Working
) -> None:
    """Solves a part again with its working, and adds the checks that it governs to `found`."""
    lines = Working()
    lines.section("Sizes")
    lines_input.of_joint(whole, part.design, part.level, part.B, lines)
    wall = _wall(part, lines)
    judged = []
    for name, checks in governed.items():
        combination = _combination(name, part, wall, recording=True)
        cases = [(check, combination.worst_case(check, combination.cases)) for check in checks]
        judged.append(Judged(combination, cases, None, []))
        found[name] = [*(found[name] or ()), *(Worst(check, part.level, loaded) for check, loaded in cases)]
    Layout(WallCheck(part.design, part.B), wall, None, lines).write(judged)
    working.include(lines, 0, f"Above the joint at y = {part.level:.4g} m")
