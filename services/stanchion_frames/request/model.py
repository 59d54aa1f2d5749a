"""The request fields of a frame, and the `Model` that they describe."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from stanchion.schema import Choice, Data, Derived, Either, Flag, Group, Items, Number, Report, Schema, rule
from stanchion.schema.base import REQUIRED
from stanchion_frames.method.frame.mechanism import loose_freedom
from stanchion_frames.method.frame.model import FREEDOMS, IN_PLANE, NODAL, SPREAD, USUAL_BOW, Loads, Member, Model
from stanchion_frames.request.fields import Id, coordinate, named
from stanchion_frames.request.sections import SectionField, SteelSchema, is_I, section_faults, section_from

MOST_MEMBERS, MOST_NODES, MOST_SECTIONS, MOST_LOADS, MOST_MASSES = 1500, 1500, 200, 5000, 500
SHORTEST_M = 0.01

_HELD = {"fixed": FREEDOMS, "pinned": FREEDOMS[:3]}
_OUT_OF_PLANE = ("F_y_kN", "M_x_kNm", "M_z_kNm", "q_y_kN_m")


class _Node(Schema):
    id = Id("Name: by which members, supports, loads and masses refer to it.")
    x_m = coordinate("Along x.")
    y_m = coordinate("Along y. If any node has one, the frame is 3D and the others have 0.", default=None)
    z_m = coordinate("Height.")


class _Support(Schema):
    node = Id("Its name.")
    fix = Either(
        "Held: all freedoms, the translations, or those listed.",
        Choice("All freedoms, or the translations.", _HELD),
        Items("The freedoms that are held.", Choice("A freedom.", FREEDOMS, titles=named(FREEDOMS)), 1, 6),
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
        "id": Id("Name: for the results."),
        "from": Id("The node at its start."),
        "to": Id("The node at its end."),
        "section": Id("Its section's name."),
        "roll_deg": Number("Turn of the section about the member; 0 or 90 in a plane frame.", -360, 360, default=0),
        "pinned": Choice("Pinned ends: free to bend, not to twist.", ("none", "start", "end", "both"), default="none"),
        "bow": Number("Amplitude over length, along the unrolled z.", -0.05, 0.05, default=_BOW),
        "bow_y": Number("Bow along y: the same along the unrolled y; 3D only.", -0.05, 0.05, default=_BOW),
        "bow_direction": direction_field("Direction of the bow: the unfavourable one, or as its sign states.", "bow"),
        "bow_y_direction": direction_field("Direction of the bow along y: the same choice; 3D only.", "bow_y"),
        "L_LT_m": Number(
            "Length between lateral restraints: 0 if the member is held all along. Without it, a 3D member is "
            "unrestrained between the nodes that hold it, and a plane frame is held out of its plane.",
            0,
            1000,
            default=None,
        ),
        "tension_only": Flag(
            "Tension only: a straight bar between pins that goes slack in compression.", default=False
        ),
        "link": Flag("Shear link: its web deforms and yields in shear. It needs an I section.", default=False),
    },
)


def _load(names: Sequence[str], place: str) -> type[Schema]:
    kinds = {"F": "Force along", "M": "Moment about", "q": "Load along"}
    fields: dict[str, Any] = {place: Id("Its name.")}
    fields |= {name: Number(f"{kinds[name[0]]} {name[2]}.", -1e7, 1e7, default=0) for name in names}
    constant = Flag("In frames/static it goes on first, and is not scaled.", default=False)
    return type("Load", (Schema,), fields | {"constant": constant})


class _Mass(Schema):
    node = Id("Its name.")
    m_t = Number("Mass. It has horizontal inertia only, and no weight.", 1e-4, 1e6, unit="t")


class ModelSchema(Schema):
    steel = Group("Of every section that has none of its own.", SteelSchema, default={})
    nodes = Items("z is up. With no y, the frame is the x-z plane.", Group("A node.", _Node), 2, MOST_NODES)
    supports = Items("Where the frame is held.", Group("A support.", _Support), 1, MOST_NODES)
    sections = Items("The depth lies along a member's z.", SectionField(), 1, MOST_SECTIONS)
    members = Items("Each is meshed by the service.", Group("A member.", _Member), 1, MOST_MEMBERS)
    loads = Items(  # type: ignore[assignment]  # marshmallow takes fields off the class, so `Schema.loads` stays
        "Signed along the global axes. No self-weight is added.",
        Either(
            "A load.",
            Group("Along a member, for each metre of it.", _load(SPREAD, "member")),
            Group("At a node.", _load(NODAL, "node")),
            lambda value: isinstance(value, Mapping) and not value.keys().isdisjoint(("member", *SPREAD)),
        ),
        0,
        MOST_LOADS,
        default=[],
    )
    masses = Items("Their distinct heights are the levels.", Group("A mass.", _Mass), 0, MOST_MASSES, default=[])

    @rule("nodes")
    def nodes_are_distinct(self, data: Data, fault: Report) -> None:
        _distinct(data, "nodes", fault)

    @rule("sections", "steel")
    def sections_are_whole(self, data: Data, fault: Report) -> None:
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
                fault(f"loads/{index}/{name}", "This acts out of the frame's plane. Give a node y_m for a 3D frame.")

    @rule("steel", "nodes", "supports", "sections", "members", "loads", "masses")
    def stands(self, data: Data, fault: Report) -> None:
        model = model_from(data)
        if loose := loose_freedom(model):
            way = f"{'move along' if loose[1][0] == 'u' else 'turn about'} {loose[1][1]} ({loose[1]})"
            fault("", f"The frame is a mechanism: node {loose[0]!r} can {way} with no member deforming.")
        can_turn = {model.ids[node]: ~model.held[node, 3:] for node in model.hinges}
        for index, load in enumerate(data["loads"]):
            if (node := load.get("node")) in can_turn and np.any(can_turn[node] * [load[key] for key in NODAL[3:]]):
                fault(f"loads/{index}", f"Only pinned ends meet at node {node!r}, so nothing takes a moment.")


def model_field(default: Any = REQUIRED) -> Group:
    return Group("The frame.", ModelSchema, default=default)


def is_spatial(data: Data) -> bool:
    return any("y_m" in node for node in data["nodes"])


def _distinct(data: Data, listed: str, fault: Report) -> None:
    seen = set()
    for index, item in enumerate(data[listed]):
        if item["id"] in seen:
            fault(f"{listed}/{index}/id", f"An earlier one is named {item['id']!r} too.")
        seen.add(item["id"])


def _known(data: Data, listed: str, key: str, among: str, fault: Report) -> bool:
    ids = {item["id"] for item in data[among]}
    strangers = [(index, item[key]) for index, item in enumerate(data[listed]) if key in item and item[key] not in ids]
    for index, name in strangers:
        fault(f"{listed}/{index}/{key}", f"There is no {among[:-1]} {name!r}.")
    return not strangers


def _point(node: Data) -> tuple[float, float, float]:
    return node["x_m"], node.get("y_m", 0.0), node["z_m"]


def _member_faults(data: Data) -> Iterator[tuple[str, str]]:
    """It also fills in the bows."""
    points, is_3d = {node["id"]: _point(node) for node in data["nodes"]}, is_spatial(data)
    sections = {section["id"]: (index, section) for index, section in enumerate(data["sections"])}
    for index, member in enumerate(data["members"]):
        start, end, at = points[member["from"]], points[member["to"]], f"members/{index}"
        if (length := math.dist(start, end)) < SHORTEST_M:
            yield at, f"It is {length:g} m long; a member needs at least {SHORTEST_M} m."
        for name in ("bow", "bow_y") if is_3d else ("bow",):
            member.setdefault(f"{name}_direction", "stated" if name in member else "unfavourable")
            member.setdefault(name, 0.0 if member["tension_only"] else USUAL_BOW)
        if member["tension_only"]:
            yield from ((f"{at}/{name}", detail) for name, detail in _tension_only_faults(member))
        if 0 < member.get("L_LT_m", 0) < SHORTEST_M:
            yield f"{at}/L_LT_m", f"Give at least {SHORTEST_M} m, or 0 for a member that is held all along."
        if not is_3d and "bow_y_direction" in member:
            yield f"{at}/bow_y_direction", "A plane frame cannot bow out of its plane."
        is_rolled, (place, section) = member["roll_deg"] != 0, sections[member["section"]]
        if not is_3d and member["roll_deg"] not in (0, 90):
            yield f"{at}/roll_deg", "In a plane frame it is 0 or 90."
        if not is_3d and member.get("bow_y"):
            yield f"{at}/bow_y", "A plane frame cannot bow out of its plane."
        if member["link"] and not is_I(section):
            yield f"{at}/link", "A link needs an I section."
        elif member["link"] and is_rolled and not is_3d:
            yield f"{at}/link", "A link's web must lie in the frame's plane."
        needed = ("I_z_mm4", "I_t_mm4") if is_3d else ("I_z_mm4",) if is_rolled else ()
        for name in needed if section.get("shape") == "elastic" else ():
            if name not in section:
                yield (
                    f"sections/{place}/{name}",
                    f"Required, as member {member['id']!r} is {'3D' if is_3d else 'rolled'}.",
                )


def _tension_only_faults(member: Any) -> Iterator[tuple[str, str]]:
    """It also pins the member's ends."""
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
    held, masses = np.zeros((len(nodes), 6), bool), dict[int, float]()
    for support in data["supports"]:
        names = _HELD[fix] if isinstance(fix := support["fix"], str) else fix
        held[nodes[support["node"]]] |= [name in names for name in FREEDOMS]
    held &= is_spatial(data) | np.isin(range(6), IN_PLANE)
    for mass in data["masses"]:
        masses[nodes[mass["node"]]] = masses.get(nodes[mass["node"]], 0) + mass["m_t"]
    variable, constant = (Loads(np.zeros((len(nodes), 6)), np.zeros((len(members), 3))) for _ in range(2))
    for load in data["loads"]:
        own = constant if load["constant"] else variable
        if "node" in load:
            own.nodal[nodes[load["node"]]] += [load[name] for name in NODAL]
        else:
            own.spread[members[load["member"]]] += [load[name] for name in SPREAD]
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
    return Model(list(nodes), points, is_spatial(data), held, built, constant, variable, masses)
