"""The analysis of one wall with a given width: every combination, with its governing load cases."""

from typing import NamedTuple

from stanchion.arithmetic import Value
from stanchion.calculation import Progress, part_of
from stanchion.working import Working
from stanchion_walls.method import factors, joints
from stanchion_walls.method.combination import WITH_SOIL_INERTIA, Combination, SolvedCase, worst_case
from stanchion_walls.method.joints import WorstJoint
from stanchion_walls.method.load_cases import DRY_CRACK
from stanchion_walls.method.members.forces import MemberForces, Members
from stanchion_walls.method.overall import OverallStability, Slip
from stanchion_walls.method.wall import Wall
from stanchion_walls.request.inputs import WallCheck


class Governing(NamedTuple):
    """A check and the load case that governs it. `is_dry_crack` marks the one check of all cases with a dry crack."""

    check: str
    solved: SolvedCase
    is_dry_crack: bool = False


class Outcome(NamedTuple):
    """What one combination gives. A combination that is out of scope gives nothing."""

    combination: Combination
    governing: list[Governing]
    forces: MemberForces | None
    slips: list[Slip]


class Analysis(NamedTuple):
    """A wall with the outcome of each combination, and the governing joints by the name of the combination."""

    wall: Wall
    outcomes: list[Outcome]
    joints: dict[str, list[WorstJoint] | None]


def analyse(request: WallCheck, working: Working[Value], progress: Progress, *, has_members: bool) -> Analysis:
    """Analyses a wall whose variable loads on the fill are all present or all absent.

    `working` must have the design and the width B. It gets the lines that no partial factor changes.
    """
    wall = Wall(request.design, working)
    members = Members(wall) if has_members else None
    overall = OverallStability(request)
    names = factors.combinations(request.design)
    outcomes = []
    for index, name in enumerate(names):
        own_progress = part_of(progress, index, len(names) + 1)
        own_progress(0.0)
        combination = Combination(name, wall)
        if combination.out_of_scope:
            outcomes.append(Outcome(combination, [], None, []))
            continue
        forces = members.forces(combination) if members and name != "equ" else None
        slips = overall.slips(combination, own_progress) if request.has_circles and name != "equ" else []
        outcomes.append(Outcome(combination, governing_cases(combination), forces, slips))
    worst_joints = {}
    if joints.levels(request.design.shape):
        solved = [item.combination.name for item in outcomes if item.governing and item.combination.name != "equ"]
        worst_joints = joints.worst_joints(wall, solved, part_of(progress, len(names), len(names) + 1))
    return Analysis(wall, outcomes, worst_joints)


def governing_cases(combination: Combination) -> list[Governing]:
    """The load case that governs each check of a combination.

    Where the request fills the crack with water, the cases with a dry crack have one check between them. The checks
    with the soil's inertia take the worst of all cases.
    """
    every = combination.cases
    checks = every[0].checks
    usual = [solved for solved in every if solved.case.diagram != DRY_CRACK]
    governing = [Governing(kind, worst_case(kind, every if kind in WITH_SOIL_INERTIA else usual)) for kind in checks]
    if dry := [solved for solved in every if solved.case.diagram == DRY_CRACK]:
        tried = [Governing(check, worst_case(check, dry), True) for check in checks if check not in WITH_SOIL_INERTIA]
        governing.append(max(tried, key=lambda item: item.solved.utilisation(item.check)))
    return governing
