"""The request, and what is refused."""

from stanchion.schema import Choice, Count, Data, Group, Items, Number, Report, Request, Schema, Text, rule
from stanchion_plates.method.geometry import TOLERANCE, Mesh
from stanchion_plates.method.structure import mesh_of, structure_of
from stanchion_plates.method.supports import edges_in
from stanchion_plates.method.words import listed
from stanchion_plates.request.inputs import COORDINATES, DEFAULT_TERMS, plates_from, problem_from, supports_from

MOST_ELEMENTS = 1000
MOST_ELEMENT_SHAPES = 10_000
"""Elements times modes, which bounds the table of shapes."""

MOST_SLENDERNESS = 20_000
_FARTHEST_M = 1e5
_E = "Modulus of elasticity.", 1, 2e6
_NU = "Poisson's ratio.", 0, 0.49
_RHO = "Density: raise it to allow for finishes and other mass that is spread evenly.", 1, 1e6


class _Material(Schema):
    E_MPa = Number(*_E)
    nu = Number(*_NU)
    rho_kg_m3 = Number(*_RHO)


class _OwnMaterial(Schema):
    E_MPa = Number(*_E, default=None)
    nu = Number(*_NU, default=None)
    rho_kg_m3 = Number(*_RHO, default=None)


def _corner(description: str) -> Items:
    return Items(description, Number("Coordinate.", -_FARTHEST_M, _FARTHEST_M), 3, 3)


class _Plate(Schema):
    id = Text("Name: shown in the results. Without one, the plate's number from 0.", longest=40, default=None)
    from_m = _corner("One corner: x, y and z of the mid-surface.")
    to_m = _corner("Opposite corner: x, y and z, of which exactly one is the same.")
    t_mm = Number("Thickness.", 0.1, 10_000)
    material = Group("Own material: what differs from the common one.", _OwnMaterial, default=None)

    @rule("from_m", "to_m")
    def _is_a_rectangle(self, data: Data, fault: Report) -> None:
        equal = sum(abs(a - b) <= TOLERANCE for a, b in zip(data["from_m"], data["to_m"], strict=True))
        if equal != 1:
            made = {0: "they differ in all three", 2: "they lie on one line", 3: "they are one point"}[equal]
            fault("", f"The corners must have exactly one of x, y and z in common, but {made}.")


class _Support(Schema):
    type = Choice(
        "A simple support lets the edge turn; a diaphragm also lets it slide in its plate's plane, as on bearings.",
        ("clamped", "simple", "diaphragm"),
    )
    x_m = Number("At: one coordinate gives a plane, two a line.", -_FARTHEST_M, _FARTHEST_M, default=None)
    y_m = Number("At: one coordinate gives a plane, two a line.", -_FARTHEST_M, _FARTHEST_M, default=None)
    z_m = Number("At: one coordinate gives a plane, two a line.", -_FARTHEST_M, _FARTHEST_M, default=None)

    @rule(*COORDINATES)
    def _is_a_plane_or_line(self, data: Data, fault: Report) -> None:
        if not 1 <= sum(key in data for key in COORDINATES) <= 2:
            fault("", "Give one of x_m, y_m and z_m for a plane, or two for a line.")


class ModesRequest(Request):
    material = Group("The material of all plates that have none of their own.", _Material)
    plates = Items("Rectangles that are parallel to the axes.", Group("A plate.", _Plate), 1, 200)
    supports = Items(
        "Each holds the edges that lie in its plane or line. Other edges are free.",
        Group("A support.", _Support),
        0,
        200,
        default=[],
    )
    modes = Count("How many modes to find, without those of a rigid body.", 1, 50, default=10)
    shear_factor = Number("κ, by which the shear rigidity is κGh.", 0.01, 10, default=5 / 6)
    motion = Choice(
        "Bending alone leaves out motion in the plane, and is only for plates in one plane.",
        ("all", "bending"),
        default="all",
    )
    method = Choice(
        "Dynamic stiffness is the paper's method; it is slower, and too stiff for slender girders.",
        ("ritz", "dynamic_stiffness"),
        default="ritz",
        titles={"ritz": "Ritz", "dynamic_stiffness": "Dynamic stiffness"},
    )
    terms = Count("Series terms: M in each symmetry class, for dynamic stiffness only.", 1, 40, default=DEFAULT_TERMS)

    @rule("plates", "motion")
    def _bends_in_one_plane(self, data: Data, fault: Report) -> None:
        if data["motion"] == "bending" and not mesh_of(plates_from(data, with_material=False), ()).is_flat:
            fault("motion", "Bending alone is only for plates in one plane. Use all.")

    @rule("plates")
    def _is_one_supported_piece(self, data: Data, fault: Report) -> None:
        supports = supports_from(data) if "supports" in data else ()
        mesh = mesh_of(plates_from(data, with_material=False), supports)
        for index, plate in enumerate(mesh.plates):
            if not all(mesh.steps[index]):
                fault(f"plates/{index}", "A side is so short that its ends count as one coordinate.")
            elif (ratio := mesh.size / plate.section.h) > MOST_SLENDERNESS:
                fault(
                    f"plates/{index}/t_mm",
                    f"The assembly's diagonal is {ratio:.0f} times this thickness; the limit is {MOST_SLENDERNESS}.",
                )
        for i, j in mesh.overlaps():
            fault("plates", f"Plates {_named(mesh, [i])} and {_named(mesh, [j])} share an area.")
        if mesh.element_count > MOST_ELEMENTS:
            fault(
                "plates",
                f"Cut at all corners and supports they make {mesh.element_count} elements; the limit is "
                f"{MOST_ELEMENTS}. Model a part, or line up coordinates that are nearly equal.",
            )
            return
        if len(pieces := mesh.pieces()) > 1:
            fault(
                "plates",
                f"The plates fall into {len(pieces)} separate pieces: no edge joins {_named(mesh, pieces[1])} to "
                f"{_named(mesh, pieces[0])}. Mid-surfaces must meet along a line.",
            )
        for index, support in enumerate(supports):
            if not edges_in(mesh, support):
                where = "plane" if len(support.at) == 1 else "line; a support cannot be a point"
                fault(f"supports/{index}", f"It holds no edge: no part of a plate runs along this {where}.")

    @rule("plates", "supports", "motion", "method")
    def _cannot_rotate(self, data: Data, fault: Report) -> None:
        if (data["method"], data["motion"]) != ("dynamic_stiffness", "all"):
            return
        if structure_of(plates_from(data, with_material=False), supports_from(data)).rigid[1]:
            fault(
                "method",
                "The assembly can rotate as a rigid body, which dynamic stiffness would turn into a false mode. "
                "Use ritz, add supports, or for plates in one plane set motion to bending.",
            )

    @rule("material", "plates", "supports", "modes", "shear_factor", "motion", "method", "terms")
    def _is_within_the_limits(self, data: Data, fault: Report) -> None:
        problem = problem_from(data)
        elements = problem.structure.mesh.element_count
        if elements * problem.modes > MOST_ELEMENT_SHAPES:
            most = MOST_ELEMENT_SHAPES // elements
            fault("modes", f"With {elements} elements, the table of shapes has room for {most} modes.")
        elif excess := problem.effort.excess():
            advice = "the method ritz, fewer terms" if problem.terms else "fewer plates"
            fault(
                "method" if problem.terms else "plates",
                f"These {elements} elements and {problem.modes} modes need {excess}. Use {advice} or fewer modes.",
            )


def _named(mesh: Mesh, indices: list[int]) -> str:
    return listed(mesh.plates[index].id for index in indices)
