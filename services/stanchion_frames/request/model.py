"""The request fields of a frame, and the `Model` that they describe."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from stanchion.schema import Choice, Data, Derived, Either, Flag, Group, Items, Number, Report, Schema, rule
from stanchion_frames.method.frame.layout import loose_freedom
from stanchion_frames.method.frame.model import DISTRIBUTED, FREEDOMS, NODAL, SAME_M, USUAL_BOW, Loads, Member, Model
from stanchion_frames.request.fields import Id, named
from stanchion_frames.request.sections import SectionField, SteelSchema, is_I, section_faults, section_from

SHORTEST_M = 0.01

_RESTRAINTS = {"fixed": FREEDOMS, "pinned": FREEDOMS[:3]}
_OUT_OF_PLANE = ("F_y_kN", "M_x_kNm", "M_z_kNm", "q_y_kN_m")


class _Node(Schema):
    id = Id("Name: members, supports, loads and masses refer to the node by this name.")
    x_m = Number("Along x.", -10_000, 10_000)
    y_m = Number("Along y. One such field makes the frame 3D. The default is 0.", -10_000, 10_000, default=None)
    z_m = Number("Height.", -10_000, 10_000)


class _Support(Schema):
    node = Id("The name of the node.")
    fix = Either(
        "Restraint: fixed, pinned, or a list of freedoms.",
        Choice("A fixed support restrains all freedoms, and a pinned one the translations.", _RESTRAINTS),
        Items("The freedoms that are restrained.", Choice("A freedom.", FREEDOMS, titles=named(FREEDOMS)), 1, 6),
        lambda value: not isinstance(value, list | tuple),
    )


_BOW = Derived(f"{USUAL_BOW}, but 0 if the member is tension-only")


def direction_field(description: str, size: str) -> Choice:
    """Says whether the sign of the imperfection `size` is obeyed, or chosen by the analysis."""
    default = Derived(f"stated if the request gives {size}, else unfavourable")
    return Choice(description, ("unfavourable", "stated"), default=default)


_Member = type(
    "Member",
    (Schema,),
    {
        "notices_defaults": True,  # A tension-only member has another default for `pinned`.
        "id": Id("Name: the results refer to the member by this name."),
        "from": Id("The node at the member's start."),
        "to": Id("The node at the member's end."),
        "section": Id("The name of the member's section."),
        "roll_deg": Number("Rotation of the section about x. A plane frame takes 0 or 90.", -360, 360, default=0),
        "pinned": Choice("Pinned ends: they carry no bending.", ("none", "start", "end", "both"), default="none"),
        "bow": Number("The amplitude over the length, along the member's unrolled z.", -0.05, 0.05, default=_BOW),
        "bow_y": Number("Bow along y: the amplitude over the length, in 3D only.", -0.05, 0.05, default=_BOW),
        "bow_direction": direction_field("Direction of the bow: unfavourable, or as its sign states.", "bow"),
        "bow_y_direction": direction_field("Direction of the bow along y: for a 3D frame only.", "bow_y"),
        "L_LT_m": Number(
            "Length between lateral restraints: give 0 for continuous restraint. Without this field, a 3D member is "
            "unrestrained over its span, and a plane frame is assumed to be held out of its plane.",
            0,
            1000,
            default=None,
        ),
        "tension_only": Flag("Tension only: a pinned bar that goes slack in compression.", default=False),
        "link": Flag("Shear link: the web deforms and yields in shear. A link needs an I section.", default=False),
    },
)


def _load(names: Sequence[str], place: str) -> type[Schema]:
    kinds = {"F": "Force along", "M": "Moment about", "q": "Load along"}
    fields: dict[str, Any] = {place: Id(f"The name of the {place}.")}
    fields |= {name: Number(f"{kinds[name[0]]} {name[2]}.", -1e7, 1e7, default=0) for name in names}
    constant = Flag("frames/static applies a constant load first, and does not scale it.", default=False)
    return type("Load", (Schema,), fields | {"constant": constant})


class _Mass(Schema):
    node = Id("The name of the node.")
    m_t = Number("Mass. A mass has horizontal inertia only, and no weight.", 1e-4, 1e6, unit="t")


class ModelSchema(Schema):
    """The nodes, supports, sections, members, loads and masses of a frame."""

    steel = Group("The steel of every section that has no steel of its own.", SteelSchema, default={})
    nodes = Items("z is up. Without y, the frame lies in the x-z plane.", Group("A node.", _Node), 2, 1500)
    supports = Items("The nodes at which the frame is restrained.", Group("A support.", _Support), 1, 1500)
    sections = Items("A section's depth lies along the member's z axis.", SectionField(), 1, 200)
    members = Items("Stanchion cuts each member into elements.", Group("A member.", _Member), 1, 1500)
    loads = Items(  # type: ignore[assignment]  # marshmallow takes fields off the class, so `Schema.loads` stays
        "Loads are positive along the global axes. No self-weight is added.",
        Either(
            "A load.",
            Group("Along a member, for each metre of its length.", _load(DISTRIBUTED, "member")),
            Group("At a node.", _load(NODAL, "node")),
            lambda value: isinstance(value, Mapping) and not value.keys().isdisjoint(("member", *DISTRIBUTED)),
        ),
        0,
        5000,
        default=[],
    )
    masses = Items("The heights of the masses are the levels.", Group("A mass.", _Mass), 0, 500, default=[])

    @rule("nodes")
    def nodes_are_distinct(self, data: Data, fault: Report) -> None:
        _distinct(data, "nodes", fault)

    @rule("sections", "steel")
    def sections_are_complete(self, data: Data, fault: Report) -> None:
        _distinct(data, "sections", fault)
        for path, detail in dict(section_faults(data["sections"], data["steel"])).items():
            fault(path, detail)

    @rule("nodes", "supports")
    def supports_are_known(self, data: Data, fault: Report) -> None:
        _known(data, "supports", "node", "nodes", fault)

    @rule("nodes", "masses")
    def masses_are_known(self, data: Data, fault: Report) -> None:
        _known(data, "masses", "node", "nodes", fault)

    @rule("nodes", "sections", "members")
    def members_fit(self, data: Data, fault: Report) -> None:
        _distinct(data, "members", fault)
        kinds = (("from", "nodes"), ("to", "nodes"), ("section", "sections"))
        if all([_known(data, "members", key, among, fault) for key, among in kinds]):  # noqa: C419  # each reports
            for path, detail in _member_faults(data):
                fault(path, detail)

    @rule("nodes", "members", "loads")
    def loads_fit(self, data: Data, fault: Report) -> None:
        _known(data, "loads", "node", "nodes", fault)
        _known(data, "loads", "member", "members", fault)
        for index, load in enumerate(() if is_spatial(data) else data["loads"]):
            for name in filter(load.get, _OUT_OF_PLANE):
                fault(f"loads/{index}/{name}", "This load acts out of the frame's plane. A 3D frame needs y_m.")

    @rule("steel", "nodes", "supports", "sections", "members", "loads", "masses")
    def is_no_mechanism(self, data: Data, fault: Report) -> None:
        model = model_from(data)
        if loose := loose_freedom(model):
            node, freedom = loose
            how = f"{'move along' if freedom.startswith('u') else 'turn about'} {freedom[1]} ({freedom})"
            fault("", f"The frame is a mechanism: node {node!r} can {how} without deforming any member.")
        can_turn = {model.ids[node]: ~model.restrained[node, 3:] for node in model.hinges}
        for index, load in enumerate(data["loads"]):
            if (at := load.get("node")) in can_turn and np.any(can_turn[at] * [load[key] for key in NODAL[3:]]):
                fault(f"loads/{index}", f"Only pinned ends meet at node {at!r}, so nothing takes a moment.")


def is_spatial(data: Data) -> bool:
    """Whether any node has a y coordinate."""
    return any("y_m" in node for node in data["nodes"])


def _distinct(data: Data, listed: str, fault: Report) -> None:
    seen = set()
    for index, item in enumerate(data[listed]):
        if item["id"] in seen:
            fault(f"{listed}/{index}/id", f"An earlier {listed[:-1]} is also named {item['id']!r}.")
        seen.add(item["id"])


def _known(data: Data, listed: str, key: str, among: str, fault: Report) -> bool:
    ids = {item["id"] for item in data[among]}
    unknown = [(index, item[key]) for index, item in enumerate(data[listed]) if key in item and item[key] not in ids]
    for index, name in unknown:
        fault(f"{listed}/{index}/{key}", f"There is no {among[:-1]} {name!r}.")
    return not unknown


def _point(node: Data) -> tuple[float, float, float]:
    return node["x_m"], node.get("y_m", 0.0), node["z_m"]


def _member_faults(data: Data) -> Iterator[tuple[str, str]]:
    """The faults of the members. This also fills in the default bows."""
    points = {node["id"]: _point(node) for node in data["nodes"]}
    is_3d = is_spatial(data)
    sections = {section["id"]: (index, section) for index, section in enumerate(data["sections"])}
    for index, member in enumerate(data["members"]):
        at = f"members/{index}"
        if (length := math.dist(points[member["from"]], points[member["to"]])) < SHORTEST_M:
            yield at, f"The member is {length:g} m long. The least length is {SHORTEST_M} m."
        for name in ("bow", "bow_y") if is_3d else ("bow",):
            member.setdefault(f"{name}_direction", "stated" if name in member else "unfavourable")
            member.setdefault(name, 0.0 if member["tension_only"] else USUAL_BOW)
        if member["tension_only"]:
            yield from ((f"{at}/{name}", detail) for name, detail in _tension_only_faults(member))
        if 0 < member.get("L_LT_m", 0) < SHORTEST_M:
            yield f"{at}/L_LT_m", f"Give at least {SHORTEST_M} m, or 0 for a member with continuous restraint."
        if not is_3d and "bow_y_direction" in member:
            yield f"{at}/bow_y_direction", "A plane frame cannot bow out of its plane."
        is_rolled = member["roll_deg"] != 0
        place, section = sections[member["section"]]
        if not is_3d and member["roll_deg"] not in (0, 90):
            yield f"{at}/roll_deg", "In a plane frame the roll must be 0 or 90."
        if not is_3d and member.get("bow_y"):
            yield f"{at}/bow_y", "A plane frame cannot bow out of its plane."
        if member["link"] and not is_I(section):
            yield f"{at}/link", "A link needs an I section."
        elif member["link"] and is_rolled and not is_3d:
            yield f"{at}/link", "A link's web must lie in the frame's plane."
        if section.get("shape") == "elastic" and (is_3d or is_rolled):
            reason = f"This field is required, because member {member['id']!r} is {'3D' if is_3d else 'rolled'}."
            needed = ("I_z_mm4", "I_t_mm4") if is_3d else ("I_z_mm4",)
            yield from ((f"sections/{place}/{name}", reason) for name in needed if name not in section)


def _tension_only_faults(member: Any) -> Iterator[tuple[str, str]]:
    """The faults of a tension-only member. This also pins its ends."""
    if "pinned" not in member.given:
        member["pinned"] = "both"
    if member["pinned"] != "both":
        yield "pinned", 'A tension-only member is pinned at both ends. Give "both", or leave this field out.'
    for name in filter(member.get, ("bow", "bow_y", "link", "L_LT_m")):
        yield name, "A tension-only member is straight, and neither bends nor buckles. Leave this field out."


def model_from(data: Data) -> Model:
    """The model of a validated request. An input that an earlier version stored lacks some fields of its members."""
    nodes = {node["id"]: index for index, node in enumerate(data["nodes"])}
    members = {member["id"]: index for index, member in enumerate(data["members"])}
    sections = {item["id"]: section_from(item, data["steel"]) for item in data["sections"]}
    restrained = np.zeros((len(nodes), 6), bool)
    masses = dict[int, float]()
    for support in data["supports"]:
        names = _RESTRAINTS[fix] if isinstance(fix := support["fix"], str) else fix
        restrained[nodes[support["node"]]] |= [name in names for name in FREEDOMS]
    if not is_spatial(data):
        restrained[:, [FREEDOMS.index(name) for name in ("uy", "rx", "rz")]] = False
    for mass in data["masses"]:
        masses[nodes[mass["node"]]] = masses.get(nodes[mass["node"]], 0) + mass["m_t"]
    variable, constant = (Loads(np.zeros((len(nodes), 6)), np.zeros((len(members), 3))) for _ in range(2))
    for load in data["loads"]:
        loads = constant if load["constant"] else variable
        if "node" in load:
            loads.nodal[nodes[load["node"]]] += [load[name] for name in NODAL]
        else:
            loads.distributed[members[load["member"]]] += [load[name] for name in DISTRIBUTED]
    built = [
        Member(
            member["id"],
            (nodes[member["from"]], nodes[member["to"]]),
            sections[member["section"]],
            math.radians(member["roll_deg"]),
            (member["pinned"] in ("start", "both"), member["pinned"] in ("end", "both")),
            (member.get("bow_y", 0.0), member["bow"]),
            member["link"],
            (member.get("bow_y_direction") != "unfavourable", member.get("bow_direction") != "unfavourable"),
            member.get("tension_only", False),
            member.get("L_LT_m"),
        )
        for member in data["members"]
    ]
    points = np.array(list(map(_point, data["nodes"])))
    return Model(list(nodes), points, is_spatial(data), restrained, built, constant, variable, masses)


def check_masses(model: Model, fault: Report, *, needs_levels: bool) -> None:
    """Refuse a model with no mass that can move, or with a level at or below the base."""
    if not model.masses:
        fault("model/masses", "This calculation needs masses.")
    elif model.fixed[list(model.masses)][:, model.horizontal].all():
        fault("model/masses", "The supports restrain every mass, so no mass can move.")
    elif needs_levels and model.levels.heights[0] <= SAME_M:
        node = model.ids[model.levels.nodes[0]]
        fault("model/masses", f"Node {node!r} is not above the lowest support, and is not restrained. Remove its mass.")


def check_direction(data: Data, fault: Report) -> None:
    """Refuse a direction that leaves the plane of a plane frame."""
    if data.get("angle_deg", 0) % 180 and not is_spatial(data["model"]):
        fault("angle_deg", "A plane frame lies along x, so the angle must be 0 or 180.")
