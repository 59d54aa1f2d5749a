"""The fields of the request, and the rules that refuse an assembly."""

from stanchion.schema import Choice, Count, Data, Group, Items, Number, Report, Request, Schema, Text, rule
from stanchion_plates.method.geometry import TOLERANCE, listed
from stanchion_plates.method.structure import edges_in, mesh_of, structure_of
from stanchion_plates.request.inputs import COORDINATES, DEFAULT_TERMS, plates_from, problem_from, supports_from

MOST_ELEMENTS = 1000
MOST_ELEMENT_SHAPES = 10_000
"""The limit on elements times modes, which bounds the table of shapes."""

MOST_SLENDERNESS = 20_000
_FARTHEST_M = 1e5
_E = "Modulus of elasticity.", 1, 2e6
_AT = "At: one coordinate gives a plane, and two give a line.", -_FARTHEST_M, _FARTHEST_M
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
    id = Text("Name: it labels the results. The default is the plate's number from 0.", longest=40, default=None)
    from_m = _corner("One corner: x, y and z of the mid-surface.")
    to_m = _corner("Opposite corner: x, y and z. Exactly one of them equals that of the first corner.")
    t_mm = Number("Thickness.", 0.1, 10_000)
    material = Group("Own material: the values that differ from the common material.", _OwnMaterial, default=None)

    @rule("from_m", "to_m")
    def _is_a_rectangle(self, data: Data, fault: Report) -> None:
        equal = sum(abs(a - b) <= TOLERANCE for a, b in zip(data["from_m"], data["to_m"], strict=True))
        if equal != 1:
            made = {0: "they differ in all three", 2: "they lie on one line", 3: "they are one point"}[equal]
            fault("", f"The corners must have exactly one of x, y and z in common, but {made}.")


class _Support(Schema):
    type = Choice(
        "A simple support lets the edge rotate. A diaphragm also lets it slide in its plate's plane, as on bearings.",
        ("clamped", "simple", "diaphragm"),
    )
    x_m = Number(*_AT, default=None)
    y_m = Number(*_AT, default=None)
    z_m = Number(*_AT, default=None)

    @rule(*COORDINATES)
    def _is_a_plane_or_line(self, data: Data, fault: Report) -> None:
        if not 1 <= sum(key in data for key in COORDINATES) <= 2:
            fault("", "Give one of x_m, y_m and z_m for a plane, or two for a line.")


class ModesRequest(Request):
    """The request of `plates/modes`."""

    material = Group("The material of all plates that have none of their own.", _Material)
    plates = Items("Rectangles that are parallel to the axes.", Group("A plate.", _Plate), 1, 200)
    supports = Items(
        "Each support restrains the edges that lie in its plane or line. Other edges are free.",
        Group("A support.", _Support),
        0,
        200,
        default=[],
    )
    modes = Count("The number of modes to find. Rigid-body modes do not count.", 1, 50, default=10)
    shear_factor = Number("The factor κ in the shear rigidity κGh.", 0.01, 10, default=5 / 6)
    motion = Choice(
        "The choice bending leaves out motion in the plane. It is only for plates that lie in one plane.",
        ("all", "bending"),
        default="all",
    )
    method = Choice(
        "Dynamic stiffness is slower than the Ritz method. It overestimates the frequencies of slender girders.",
        ("ritz", "dynamic_stiffness"),
        default="ritz",
        titles={"ritz": "Ritz", "dynamic_stiffness": "Dynamic stiffness"},
    )
    terms = Count("Series terms: M in each symmetry class, for dynamic stiffness only.", 1, 40, default=DEFAULT_TERMS)

    @rule("plates", "motion")
    def _bends_in_one_plane(self, data: Data, fault: Report) -> None:
        if data["motion"] == "bending" and not mesh_of(plates_from(data, with_material=False), ()).is_flat:
            fault("motion", "The choice bending is only for plates that lie in one plane. Set motion to all.")

    @rule("plates")
    def _is_one_supported_piece(self, data: Data, fault: Report) -> None:
        supports = supports_from(data) if "supports" in data else ()
        mesh = mesh_of(plates_from(data, with_material=False), supports)
        for index, plate in enumerate(mesh.plates):
            if not all(mesh.steps[index]):
                fault(f"plates/{index}", "A side is so short that its ends count as one coordinate.")
            elif (ratio := mesh.size / plate.section.h) > MOST_SLENDERNESS:
                cause = f"The assembly's diagonal is {ratio:.0f} times this thickness"
                fault(f"plates/{index}/t_mm", f"{cause}, and the limit is {MOST_SLENDERNESS}.")
        for i, j in mesh.overlaps():
            fault("plates", f"Plates {mesh.plates[i].id} and {mesh.plates[j].id} share an area.")
        if mesh.element_count > MOST_ELEMENTS:
            cause = f"The cuts at all corners and supports give {mesh.element_count} elements"
            advice = "Model only a part, or align coordinates that are nearly equal."
            fault("plates", f"{cause}, and the limit is {MOST_ELEMENTS}. {advice}")
            return
        if len(pieces := mesh.pieces()) > 1:
            first, second = (listed("plate", [mesh.plates[index].id for index in piece]) for piece in pieces[:2])
            cause = f"The plates form {len(pieces)} separate pieces: no edge joins {second} to {first}."
            fault("plates", f"{cause} Mid-surfaces must meet along a line.")
        for index, support in enumerate(supports):
            if not edges_in(mesh, support):
                where = "plane." if len(support.at) == 1 else "line. A support cannot be a point."
                fault(f"supports/{index}", f"This support restrains no edge, because no plate runs along its {where}")

    @rule("plates", "supports", "motion", "method")
    def _cannot_rotate(self, data: Data, fault: Report) -> None:
        if (data["method"], data["motion"]) != ("dynamic_stiffness", "all"):
            return
        _, rotations = structure_of(plates_from(data, with_material=False), supports_from(data)).rigid
        if rotations:
            fault(
                "method",
                "The assembly can rotate as a rigid body, which dynamic stiffness would turn into a false mode. "
                "Use the method ritz, or add supports. For plates in one plane, you can also set motion to bending.",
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
            cause = f"These {elements} elements and {problem.modes} modes need {excess}."
            fault("method" if problem.terms else "plates", f"{cause} Use {advice} or fewer modes.")
