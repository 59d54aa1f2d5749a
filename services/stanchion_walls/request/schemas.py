"""The requests of `walls/check` and `walls/size`."""

from stanchion.schema import Choice, Data, Derived, Flag, Group, Items, Number, Report, Request, rule
from stanchion_walls.method import factors, geometry
from stanchion_walls.method.solvers import circles
from stanchion_walls.request import freezing
from stanchion_walls.request import part_schemas as parts
from stanchion_walls.request.inputs import GAMMA_W

SITE_FIELDS = (
    *("wall", "backfill", "foundation", "slope_deg", "surcharge", "strip_loads", "line_loads", "crest"),
    *("water", "front", "pressure"),
)


def submerged(data: Data) -> list[tuple[str, Data]]:
    """The soils that the water reaches, each with its path."""
    if "water" not in data:
        return []
    soils, level = [("foundation", data["foundation"])], data["wall"]["height_m"]
    for index, layer in enumerate(data["backfill"]):
        level -= layer.get("thickness_m", level)
        soils += [(f"backfill/{index}", layer)] if data["water"]["behind_m"] > level else []
    return soils


class SiteRequest(Request):
    wall = Group("The wall. x runs from the toe into the fill, y up from the base's underside.", parts.Shape)
    backfill = Items(
        "The soils behind the wall, top first, with level boundaries.", Group("A layer.", parts.Layer), 1, 20
    )
    foundation = Group("The soil below the base's underside and in front of the wall.", parts.Foundation)
    slope_deg = Number("Slope of the fill: rising from the crest's back edge without end.", 0, 45, default=0)
    surcharge = Group("Uniform load on the fill, from the crest's back edge on.", parts.Surcharge, default={})
    strip_loads = Items(
        "Strip loads on the fill, parallel to the wall.", Group("A strip.", parts.StripLoad), 0, 20, default=[]
    )
    line_loads = Items(
        "Line loads on the fill, parallel to the wall.", Group("A line.", parts.LineLoad), 0, 20, default=[]
    )
    crest = Group("Forces on the crest, as from a barrier, a fence or a bearing.", parts.Crest, default=None)
    water = Group("Water levels. Without them the ground is dry.", parts.Water, default=None)
    front = Group("Ground in front: its level, and whether it resists.", parts.Front, default={})
    pressure = Group("Earth pressure: how it is found.", parts.Pressure, default={})
    approaches = Items(
        "Design approaches, side by side.",
        Choice("An approach.", factors.APPROACHES, titles=factors.NAMES),
        1,
        5,
        default=["da1"],
    )
    factors = Group("Factors that replace the usual ones, by combination.", parts.Factors, default=None)

    @rule("backfill")
    def thicknesses(self, data: Data, fault: Report) -> None:
        *upper, last = data["backfill"]
        for index, layer in enumerate(upper):
            if "thickness_m" not in layer:
                fault(f"backfill/{index}/thickness_m", "Required on every layer but the last.")
        if "thickness_m" in last:
            fault(f"backfill/{len(upper)}/thickness_m", "The last layer reaches the base's underside: leave this out.")

    @rule("wall", "backfill")
    def layers_fit(self, data: Data, fault: Report) -> None:
        if (depth := sum(layer.get("thickness_m", 0) for layer in data["backfill"])) >= data["wall"]["height_m"]:
            fault(
                "backfill",
                f"The upper layers are {depth:g} m thick, which leaves nothing of the wall's height for the last.",
            )

    @rule("wall", "front")
    def front_ground(self, data: Data, fault: Report) -> None:
        exposed = data["wall"]["height_m"] - data["front"]["depth_m"]
        data["front"].setdefault("excavation_m", min(0.1 * exposed, 0.5, data["front"]["depth_m"]))
        if exposed <= 0:
            fault("front/depth_m", f"The ground in front must lie below the crest, at {data['wall']['height_m']:g} m.")

    @rule("pressure", "strip_loads", "line_loads")
    def elastic_pressure(self, data: Data, fault: Report) -> None:
        if data["pressure"]["method"] in ("at_rest", "mean") and (data["strip_loads"] or data["line_loads"]):
            data["pressure"].setdefault("rigid_wall_factor", parts.RIGID_WALL_FACTOR)

    @rule("wall", "water")
    def water_level(self, data: Data, fault: Report) -> None:
        if "water" in data and data["water"]["behind_m"] > data["wall"]["height_m"]:
            fault("water/behind_m", f"The water cannot stand above the crest, at {data['wall']['height_m']:g} m.")

    @rule("wall", "water", "backfill", "foundation")
    def soils_sink(self, data: Data, fault: Report) -> None:
        for path, soil in submerged(data):
            if soil["gamma_sat_kN_m3"] <= GAMMA_W:
                fault(f"{path}/gamma_sat_kN_m3", f"Under water, a soil must be heavier than water, {GAMMA_W} kN/m³.")

    @rule("wall", "crest")
    def load_is_on_the_crest(self, data: Data, fault: Report) -> None:
        top = data["wall"]["stem_top_m"]
        if "crest" in data and data["crest"].setdefault("offset_m", top / 2) > top:
            fault("crest/offset_m", f"V must act on the crest, which is {top:g} m wide. Give the rest as a moment.")


def _seismic() -> Group:
    return Group("Adds the pseudo-static earthquake to each approach.", parts.Seismic, default=None)


class CheckRequest(SiteRequest):
    wall = Group("The wall. x runs from the toe into the fill, y up from the base's underside.", parts.Wall)
    seismic = _seismic()
    overall = Flag("Search for a slip circle: the worst one under the wall.", default=False)
    circle = Group("Given slip circle: it is checked with or without the search.", parts.Circle, default=None)

    @rule("circle", *SITE_FIELDS)
    def circle_is_admissible(self, data: Data, fault: Report) -> None:
        if "circle" in data:
            shape, circle = freezing.shape_from(data["wall"]), freezing.circle_from(data["circle"])
            outline = geometry.outline(shape, data["wall"]["base_width_m"])
            if why := circles.fault(circle, outline, freezing.site_from(data), shape.key):
                fault("circle", why)


class WidthsRequest(SiteRequest):
    step_m = Number("Step of the width: the width is a multiple of this.", 0.01, 0.5, default=parts.STEP)
    max_width_m = Number("Widest base to try: the search ends there.", 0.1, 90, default=Derived("3 H"))

    @rule("wall")
    def widest(self, data: Data, fault: Report) -> None:
        data.setdefault("max_width_m", 3 * data["wall"]["height_m"])


class SizeRequest(WidthsRequest):
    seismic = _seismic()
