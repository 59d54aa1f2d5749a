"""The joints of a gravity stem. The stem is unreinforced, so its joints take no tension (own rule).

The part above a joint is a wall of its own, in the same fill and water and under the same loads. It stands on the joint
as the whole wall stands on the ground, but it has no passive resistance.
"""

from typing import NamedTuple

from stanchion.arithmetic import Value, anywhere
from stanchion.calculation import Progress
from stanchion.working import Working
from stanchion_walls.method import geometry, given
from stanchion_walls.method.combination import Combination, SolvedCase, worst_case
from stanchion_walls.method.geometry import Outline
from stanchion_walls.method.given import GEOMETRY
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import DRY, Design, Shape

CHECKS = ("joint_eccentricity", "joint_sliding")


class WorstJoint(NamedTuple):
    """The joint at the level y = `level` and the load case that govern one check in one combination."""

    check: str
    level: float
    combination: Combination
    solved: SolvedCase


def levels(shape: Shape) -> list[float]:
    """The levels of all joints in m, from the lowest up. The foot of the stem is a joint if the wall has a base."""
    if not shape.is_gravity:
        return []
    foot = [shape.t] if shape.t else []
    return sorted({*foot, *(shape.joint_levels or ())})


def part_above(design: Design, whole: Outline[Value], level: float, working: Working[Value]) -> Design:
    """The stem above a joint, as a wall. The working gets its width B, and its levels measured from the joint."""
    site = design.site

    def lowered(symbol: str, name: str, above_base: Value, formula: str = "max({}_whole - y_j, 0)") -> Value:
        working.given(f"{symbol}_whole", f"Level of {name}, above the base", above_base, "m")
        return working.compute(symbol, f"Level of {name}, above the joint", formula.format(symbol), "m", GEOMETRY)

    working.section("Sizes")
    working.given("y_j", "Level of the joint", level, "m")
    working.given("mu_j", "Coefficient of friction in the joint", design.shape.joint_friction)
    H = float(lowered("H_wall", "the crest", whole.H, "{}_whole - y_j"))
    working.given("h_whole", "Height of the whole stem", whole.H - whole.t, "m")
    working.given("b_foot", "Thickness of the whole stem at its foot", whole.x_back - whole.toe, "m")
    working.compute("B", "Width of the joint", "b_top + (b_foot - b_top)*H_wall/h_whole", "m", GEOMETRY)
    working.compute("t", "This part has no base", "0", "m", GEOMETRY)
    working.compute("b_toe", "This part has no toe", "0", "m", GEOMETRY)
    working.compute("h_stem", "Height of the stem", "H_wall", "m", GEOMETRY)
    layers = list(site.layers)
    for i, layer in enumerate(site.layers[:-1]):
        layers[i] = layer._replace(bottom=lowered(f"y_b_{i}", f"the bottom of backfill {i}", layer.bottom))
    D = float(lowered("D", "the ground in front", site.D))
    part = site._replace(layers=tuple(layers), depth=D, excavation=0.0, D=D, passive=False, c_u=None)
    if site.water_behind > DRY:
        behind = lowered("y_wb", "the water behind", site.water_behind, "{}_whole - y_j")
        in_front = lowered("y_wf", "the water in front", site.water_front, "{}_whole - y_j")
        part = part._replace(water_behind=float(behind), water_front=float(in_front))
    return design._replace(shape=design.shape._replace(H=H, t=0.0, toe=0.0, bottom=None, key=None), site=part)


def worst_joints(wall: Wall, names: list[str], progress: Progress) -> dict[str, list[WorstJoint] | None]:
    """The joints that govern in each of these combinations, or None if the method does not hold above a joint."""
    worst: dict[str, dict[str, WorstJoint]] = {name: {} for name in names}
    out_of_scope = set()
    every = levels(wall.design.shape)
    symbols = given.gathered(wall.working)
    for index, level in enumerate(every):
        progress(index / len(every))
        lines = symbols.for_cases()
        part = Wall(part_above(wall.design, wall.outline, level, lines), lines, stands_on_joint=True)
        for name in names:
            combination = Combination(name, part)
            if combination.out_of_scope:
                out_of_scope.add(name)
                continue
            for check in CHECKS:
                joint = WorstJoint(check, level, combination, worst_case(check, combination.cases))
                so_far = worst[name].get(check, joint)
                worst[name][check] = max(so_far, joint, key=lambda item: item.solved.utilisation(item.check))
    return {name: None if name in out_of_scope else list(worst[name].values()) for name in names}


def has_wall_friction(design: Design, B: float) -> bool:
    """Whether `delta_ratio` acts on the wall with this base, or on the part above one of its joints."""
    wall = geometry.outline_at(design.shape, B)
    if levels(design.shape):  # The part above a joint has the same back, but no heel.
        wall = wall._replace(heel=0.0)
    return anywhere(geometry.has_real_back(wall, design.site) | geometry.has_limited_friction(wall, design.site))
