"""The requests of `walls/check` and `walls/size`."""

from stanchion.schema import Choice, Data, Derived, Flag, Group, Items, Number, Report, Request, rule
from stanchion_walls.method import factors, geometry
from stanchion_walls.method.solvers import circles
from stanchion_walls.request import fields, inputs
from stanchion_walls.request.inputs import GAMMA_W

SITE_FIELDS = (
    *("wall", "backfill", "foundation", "slope_deg", "surcharge", "strip_loads", "line_loads", "crest"),
    *("water", "front", "pressure"),
)


def submerged(data: Data) -> dict[str, Data]:
    """The soils that the water reaches, by their paths."""
    if "water" not in data:
        return {}
    soils = {"foundation": data["foundation"]}
    level = data["wall"]["height_m"]
    for index, layer in enumerate(data["backfill"]):
        level -= layer.get("thickness_m", level)
        if data["water"]["behind_m"] > level:
            soils[f"backfill/{index}"] = layer
    return soils


class SiteRequest(Request):
    """The fields that all three calculations share."""

    wall = Group("The wall. x runs from the toe into the fill, and y runs up from the base's underside.", fields.Shape)
    backfill = Items(
        "The soils behind the wall, top first, with level boundaries.", Group("A layer.", fields.Layer), 1, 20
    )
    foundation = Group("The soil below the base's underside and in front of the wall.", fields.Foundation)
    slope_deg = Number("Slope of the fill: it rises from the crest's back edge, without end.", 0, 45, default=0)
    surcharge = Group("Uniform load on the fill, from the crest's back edge on.", fields.Surcharge, default={})
    strip_loads = Items(
        "Strip loads on the fill, parallel to the wall.", Group("A strip.", fields.StripLoad), 0, 20, default=[]
    )
    line_loads = Items(
        "Line loads on the fill, parallel to the wall.", Group("A line.", fields.LineLoad), 0, 20, default=[]
    )
    crest = Group("Forces on the crest, from a barrier, a fence or a bearing.", fields.Crest, default=None)
    water = Group("Water levels. Without them the ground is dry.", fields.Water, default=None)
    front = Group("Ground in front: its level, and whether it resists sliding.", fields.Front, default={})
    pressure = Group("Earth pressure: the method and its options.", fields.Pressure, default={})
    approaches = Items(
        "Design approaches. The result compares them.",
        Choice("An approach.", factors.APPROACHES, titles=factors.NAMES),
        1,
        5,
        default=["da1"],
    )
    factors = Group("Factors that replace the usual ones, by combination.", fields.Factors, default=None)

    @rule("backfill")
    def layers_have_thicknesses(self, data: Data, fault: Report) -> None:
        *upper, last = data["backfill"]
        for index, layer in enumerate(upper):
            if "thickness_m" not in layer:
                fault(f"backfill/{index}/thickness_m", "Every layer but the last needs a thickness.")
        if "thickness_m" in last:
            fault(
                f"backfill/{len(upper)}/thickness_m",
                "The last layer reaches down to the base, so it takes no thickness.",
            )

    @rule("wall", "backfill")
    def layers_fit(self, data: Data, fault: Report) -> None:
        if (depth := sum(layer.get("thickness_m", 0) for layer in data["backfill"])) >= data["wall"]["height_m"]:
            fault("backfill", f"The upper layers are {depth:g} m thick. That leaves no height for the last layer.")

    @rule("wall", "front")
    def front_ground(self, data: Data, fault: Report) -> None:
        exposed = data["wall"]["height_m"] - data["front"]["depth_m"]
        data["front"].setdefault("excavation_m", min(0.1 * exposed, 0.5, data["front"]["depth_m"]))
        if exposed <= 0:
            fault("front/depth_m", f"The ground in front must lie below the crest, at {data['wall']['height_m']:g} m.")

    @rule("pressure", "strip_loads", "line_loads")
    def default_rigid_wall_factor(self, data: Data, fault: Report) -> None:
        if data["pressure"]["method"] in ("at_rest", "mean") and (data["strip_loads"] or data["line_loads"]):
            data["pressure"].setdefault("rigid_wall_factor", fields.RIGID_WALL_FACTOR)

    @rule("wall", "water")
    def water_is_below_the_crest(self, data: Data, fault: Report) -> None:
        if "water" in data and data["water"]["behind_m"] > data["wall"]["height_m"]:
            fault("water/behind_m", f"The water cannot stand above the crest, at {data['wall']['height_m']:g} m.")

    @rule("wall", "water", "backfill", "foundation")
    def soils_are_heavier_than_water(self, data: Data, fault: Report) -> None:
        for path, soil in submerged(data).items():
            if soil["gamma_sat_kN_m3"] <= GAMMA_W:
                fault(
                    f"{path}/gamma_sat_kN_m3",
                    f"A soil under water must be heavier than water, which weighs {GAMMA_W} kN/m³.",
                )

    @rule("wall", "crest")
    def load_is_on_the_crest(self, data: Data, fault: Report) -> None:
        top = data["wall"]["stem_top_m"]
        if "crest" in data and data["crest"].setdefault("offset_m", top / 2) > top:
            fault(
                "crest/offset_m",
                f"V must act on the crest, which is {top:g} m wide. Give any further offset as a moment.",
            )


class CheckRequest(SiteRequest):
    wall = Group("The wall. x runs from the toe into the fill, and y runs up from the base's underside.", fields.Wall)
    seismic = Group("A pseudo-static earthquake, which is added to each approach.", fields.Seismic, default=None)
    overall = Flag("Search for a slip circle: the worst one under the wall.", default=False)
    circle = Group("Given slip circle: it is checked with or without the search.", fields.Circle, default=None)

    @rule("circle", *SITE_FIELDS)
    def circle_is_admissible(self, data: Data, fault: Report) -> None:
        if "circle" in data:
            shape = inputs.shape_from(data["wall"])
            circle = inputs.circle_from(data["circle"])
            outline = geometry.outline_at(shape, data["wall"]["base_width_m"])
            if why := circles.why_inadmissible(circle, outline, inputs.site_from(data), shape.key):
                fault("circle", why)


class WidthsRequest(SiteRequest):
    """The fields of a request that may search for a width."""

    step_m = Number("Step of the width: the width is a multiple of this.", 0.01, 0.5, default=fields.STEP)
    max_width_m = Number("Widest base to try: the search ends there.", 0.1, 90, default=Derived("3 H"))

    @rule("wall")
    def default_max_width(self, data: Data, fault: Report) -> None:
        data.setdefault("max_width_m", 3 * data["wall"]["height_m"])


class SizeRequest(WidthsRequest):
    seismic = Group("A pseudo-static earthquake, which is added to each approach.", fields.Seismic, default=None)
