"""The nested objects of a wall's request: the wall, its soils and its loads."""

from stanchion.schema import Choice, Data, Derived, Flag, Group, Items, Number, Report, Schema, rule
from stanchion_walls.method import factors
from stanchion_walls.method.geometry import NO_HEEL

DELTA_RATIO = 2 / 3
K_MIN = 0.2
RIGID_WALL_FACTOR = 2.0
JOINT_FRICTION = 0.6
STEP = 0.05

_FACTOR_RANGES = {"e_limit": (0.001, 0.5), "Q": (0, 100), "Q_wall": (0, 100)}


def joint_levels(H: float, t: float) -> list[float]:
    """The default levels of the joints: a quarter, a half and three quarters up the stem."""
    levels = [t + share * (H - t) for share in (0.25, 0.5, 0.75)]
    return [level for level in levels if level < H]


class _Key(Schema):
    depth_m = Number("Depth of the key below the underside of the base.", 0, 10, exclusive=True)
    width_m = Number("Width of the key, along the base.", 0, 90, exclusive=True)
    x_m = Number("Position of its front face, from the toe.", 0, 90, default=Derived("toe_m, under the stem's front"))


class Shape(Schema):
    """A wall whose base's width is to be found."""

    type = Choice(
        "A gravity stem fills the base behind the toe, unless its bottom is given.", ("gravity", "cantilever")
    )
    height_m = Number("The height H, from the underside of the base to the crest.", 0.3, 30)
    base_thickness_m = Number("The thickness t. A cantilever, a toe and a heel need a base.", 0, 30, default=0)
    toe_m = Number("Length of the base in front of the stem.", 0, 90, default=0)
    stem_top_m = Number("Thickness of the stem at the crest.", 0, 90, exclusive=True)
    stem_bottom_m = Number(
        "Thickness of the stem at its foot.",
        0,
        90,
        exclusive=True,
        default=Derived("B − toe (gravity), or the top's (cantilever)"),
    )
    back_taper_ratio = Number(
        "Share of the stem's taper on its back: 0 is a vertical back, 1 a vertical front.", 0, 1, default=0
    )
    gamma_kN_m3 = Number("Unit weight of the wall.", 10, 30, default=Derived("24 (gravity), or 25 (cantilever)"))
    key = Group("A shear key under the base.", _Key, default=None)
    joint_levels_m = Items(
        "Levels of the joints: for a gravity stem, above the base's underside. The stem's foot is always a joint.",
        Number("A level.", 0, 30),
        0,
        30,
        default=Derived("a quarter, a half and three quarters up a gravity stem"),
    )
    joint_friction = Number(
        "Friction in the joints: the coefficient, for a gravity stem.",
        0.1,
        1,
        default=Derived(f"{JOINT_FRICTION} for a gravity stem"),
    )

    @rule("type", "stem_top_m")
    def default_unit_weight(self, data: Data, fault: Report) -> None:
        data.setdefault("gamma_kN_m3", 24.0 if data["type"] == "gravity" else 25.0)

    @rule("type", "stem_top_m", "stem_bottom_m")
    def stem_does_not_narrow(self, data: Data, fault: Report) -> None:
        if data["type"] == "cantilever":
            data.setdefault("stem_bottom_m", data["stem_top_m"])
        if data.get("stem_bottom_m", data["stem_top_m"]) < data["stem_top_m"]:
            fault("stem_bottom_m", f"The stem cannot be thinner at its foot than at its top, {data['stem_top_m']:g} m.")

    @rule("height_m", "base_thickness_m")
    def base_is_below_the_crest(self, data: Data, fault: Report) -> None:
        if data["base_thickness_m"] >= data["height_m"]:
            fault("base_thickness_m", f"The base must be thinner than the wall is high, {data['height_m']:g} m.")

    @rule("type", "height_m", "base_thickness_m", "joint_levels_m", "joint_friction")
    def joints_lie_in_the_stem(self, data: Data, fault: Report) -> None:
        foot = data["base_thickness_m"]
        crest = data["height_m"]
        for index, level in enumerate(data.get("joint_levels_m", ())):
            if not foot <= level < crest:
                detail = f"A joint must lie in the stem: at {foot:g} m or higher, and below the crest at {crest:g} m."
                fault(f"joint_levels_m/{index}", detail)
        if data["type"] == "gravity":
            data.setdefault("joint_levels_m", joint_levels(crest, foot))
            data.setdefault("joint_friction", JOINT_FRICTION)

    @rule("toe_m", "key")
    def default_key_position(self, data: Data, fault: Report) -> None:
        if "key" in data:
            data["key"].setdefault("x_m", data["toe_m"])

    @rule("type", "base_thickness_m", "toe_m", "stem_bottom_m", "base_width_m")
    def has_a_base(self, data: Data, fault: Report) -> None:
        has_heel = (
            "stem_bottom_m" in data and data.get("base_width_m", 1e3) - data["toe_m"] - data["stem_bottom_m"] > NO_HEEL
        )
        if not data["base_thickness_m"] and (data["type"] == "cantilever" or data["toe_m"] or has_heel):
            fault("base_thickness_m", "A cantilever, and a wall with a toe or a heel, need a base thickness above 0.")


class WallOfAnyWidth(Shape):
    base_width_m = Number("The width B of the base. Without it, each approach is sized.", 0.1, 90, default=None)

    @rule("base_width_m", "type", "toe_m", "stem_top_m", "stem_bottom_m", "key")
    def fits_its_base(self, data: Data, fault: Report) -> None:
        if (B := data.get("base_width_m")) is None:
            return
        data.setdefault("stem_bottom_m", max(B - data["toe_m"], data["stem_top_m"]))
        if (needed := data["toe_m"] + data["stem_bottom_m"]) > B + NO_HEEL or data["toe_m"] >= B:
            fault("base_width_m", f"The toe and the stem need {needed:g} m, more than the base's {B:g} m.")
        if "key" in data and data["key"]["x_m"] + data["key"]["width_m"] > B + NO_HEEL:
            fault("key", f"The key must lie under the base, which is {B:g} m wide.")


class Wall(WallOfAnyWidth):
    base_width_m = Number("The width B of the base, from the toe to the end of the heel.", 0.1, 90)


class _Soil(Schema):
    gamma_kN_m3 = Number("Unit weight.", 3, 30)
    gamma_sat_kN_m3 = Number("Saturated unit weight, below the water.", 3, 30, default=Derived("gamma_kN_m3"))
    phi_deg = Number("Characteristic friction angle.", 5, 55)
    c_kPa = Number("Characteristic effective cohesion.", 0, 500, default=0)

    @rule("gamma_kN_m3")
    def default_saturated_weight(self, data: Data, fault: Report) -> None:
        data.setdefault("gamma_sat_kN_m3", data["gamma_kN_m3"])


class _Hyperbolic(Schema):
    delta_phi_deg = Number("Rise of the friction angle at zero stress.", 0, 35)
    p_N_kPa = Number("Normal stress at which half of that rise is left.", 1e-3, 1e6)


class Layer(_Soil):
    thickness_m = Number(
        "The first layer is measured down from the crest. The last layer has no thickness.",
        0,
        30,
        exclusive=True,
        default=None,
    )
    OCR = Number("Overconsolidation ratio, for the pressure at rest.", 1, 10, default=1)
    hyperbolic = Group(
        "Curved envelope: Maksimović's hyperbola, with phi_deg as its basic angle.", _Hyperbolic, default=None
    )

    @rule("c_kPa", "hyperbolic")
    def curved_has_no_cohesion(self, data: Data, fault: Report) -> None:
        if "hyperbolic" in data and data["c_kPa"]:
            fault("c_kPa", "A hyperbolic envelope takes the place of cohesion. Leave c_kPa at 0.")


class Foundation(_Soil):
    delta_deg = Number(
        "Friction angle under the base: φ_cv, or two thirds of φ_cv if it is precast.", 5, 55, default=30
    )
    cu_kPa = Number("Undrained strength: c_u, which adds the undrained checks.", 0, 5000, exclusive=True, default=None)


class Surcharge(Schema):
    permanent_kPa = Number("Permanent load for each unit of plan area.", 0, 10_000, default=0)
    variable_kPa = Number("Variable load for each unit of plan area.", 0, 10_000, default=0)


class StripLoad(Surcharge):
    distance_m = Number("Distance from the crest's back edge to the near edge of the strip.", 0, 1000)
    width_m = Number("Width of the strip.", 0.001, 1000)


class LineLoad(Schema):
    distance_m = Number("Distance of the load behind the crest's back edge.", 0, 1000)
    permanent_kN_m = Number("Permanent load.", 0, 10_000, default=0)
    variable_kN_m = Number("Variable load.", 0, 10_000, default=0)


class _CrestForces(Schema):
    V_kN_m = Number("Vertical force, positive downwards.", -10_000, 10_000, default=0)
    H_kN_m = Number("Horizontal force at the crest's level, positive away from the fill.", -10_000, 10_000, default=0)
    M_kNm_m = Number("Moment, positive if it tips the wall away from the fill.", -10_000, 10_000, default=0)


class Crest(Schema):
    permanent = Group("Permanent forces.", _CrestForces, default={})
    variable = Group("Variable forces. V is tried with and without H and M.", _CrestForces, default={})
    offset_m = Number("Position of V: behind the crest's front edge.", 0, 90, default=Derived("the crest's middle"))


class Water(Schema):
    behind_m = Number("Level behind the wall: above the base's underside. It may be negative.", -1000, 30)
    front_m = Number("Level in front of the wall: above the base's underside.", -1000, 30)

    @rule("behind_m", "front_m")
    def is_no_higher_in_front(self, data: Data, fault: Report) -> None:
        if data["front_m"] > data["behind_m"]:
            fault("front_m", f"The water in front cannot stand above the water behind, at {data['behind_m']:g} m.")


class Front(Schema):
    depth_m = Number("Level of the ground in front: above the base's underside.", 0, 30, default=0)
    excavation_m = Number(
        "Unplanned excavation: how far the ground in front may be lowered.",
        0,
        30,
        default=Derived("min(0.1 (H − depth), 0.5, depth)"),
    )
    passive = Flag("Passive resistance: whether the ground in front resists sliding.", default=False)


class Pressure(Schema):
    method = Choice(
        "The method mean lies halfway between rankine and at_rest.",
        ("rankine", "coulomb", "at_rest", "mean"),
        default="rankine",
    )
    delta_ratio = Number(
        "Wall friction over the design friction angle. It acts on the real back with coulomb, and under a slope on a "
        "wall whose heel is shorter than H/10.",
        0,
        1,
        default=DELTA_RATIO,
    )
    tension = Choice(
        "Tension in the fill: what cohesive fill does near its top. The choice counted is unsafe.",
        ("crack", "water_filled_crack", "counted"),
        default="crack",
    )
    K_min = Number(
        "Least pressure coefficient: for cohesive fill, which cracks and softens. The value 0 turns the rule off.",
        0,
        1,
        default=K_MIN,
    )
    rigid_wall_factor = Number(
        "Rigid-wall factor: it multiplies the elastic pressure of strip and line loads, which only at_rest and mean "
        "use. It is 2 if the wall does not yield.",
        1,
        2,
        default=Derived(f"{RIGID_WALL_FACTOR:g}, where it is used"),
    )


class Seismic(Schema):
    k_h = Number("Horizontal seismic coefficient, αS/r.", 0, 0.5)
    k_v = Number("Vertical seismic coefficient.", 0, 0.5, default=Derived("k_h/2"))

    @rule("k_h", "k_v")
    def k_v_is_at_most_k_h(self, data: Data, fault: Report) -> None:
        if data.setdefault("k_v", data["k_h"] / 2) > data["k_h"]:
            fault("k_v", f"k_v cannot exceed k_h, which is {data['k_h']:g}.")


class Circle(Schema):
    x_m = Number("Position of the centre, from the toe towards the fill.", -1000, 1000)
    y_m = Number("Height of the centre, above the base's underside.", -1000, 1000)
    R_m = Number("Radius.", 0, 1000, exclusive=True)


def _factors_of(combination: str) -> Group:
    fields = {}
    for subscript in factors.SUBSCRIPTS[combination]:
        usual = f"{getattr(factors.TABLE[combination], subscript):.4g}"
        if combination == "traditional" and subscript == "R_h":
            usual += ", or 2 with passive resistance"
        if combination != "da3" and subscript == "Q_wall":
            usual += ", or a given gamma_Q"
        low, high = _FACTOR_RANGES.get(subscript, (0.1, 100))
        fields[factors.SYMBOLS[subscript]] = Number(f"{factors.TITLES[subscript]}.", low, high, default=Derived(usual))
    description = f"{factors.NAMES[combination]}: the factors of this combination."
    return Group(description, type("Cells", (Schema,), fields), default=None)


Factors = type("Factors", (Schema,), {name: _factors_of(name) for name in factors.TABLE})
