"""The request fields that describe a cross-section: geometry, bars and materials."""

import math
from collections.abc import Mapping
from typing import Any

from stanchion.arithmetic import Value
from stanchion.engineering import concrete, steel
from stanchion.engineering.profiles import profile_field, profile_from
from stanchion.schema import Count, Data, Derived, Either, Group, Items, Number, Report, Request, Schema, Tagged, rule
from stanchion.schema.base import REQUIRED
from stanchion_columns.method.section import bars
from stanchion_columns.method.section.section_types import (
    TOUCHING,
    Encased,
    FilledCircular,
    FilledRectangular,
    PartiallyEncased,
    Section,
)
from stanchion_columns.method.solver.shapes import Disc
from stanchion_columns.request.inputs import CrossSection, Materials


def _size(description: str, low: float = 1, default: Any = REQUIRED) -> Number:
    return Number(description, low, 5000, default=default)


class _Bar(Schema):
    y_mm = _size("Distance of its centre from the z axis.", 0)
    z_mm = _size("Distance of its centre from the y axis.", 0)
    d_mm = _size("Diameter.")


class _Ring(Schema):
    count = Count("Number of bars: even in a circular tube, otherwise a multiple of 4.", 4, bars.MAX_BARS)
    d_mm = _size("Diameter of each bar.")
    edge_mm = _size("Edge distance: from the concrete's face to the bars' centres.")


def bars_field() -> Items:
    """The field for the bars of one section."""
    item = Either(
        "A ring of bars, or one bar with its mirror images.",
        Group("A ring: in the corners and evenly along the sides, or round a tube from +y.", _Ring),
        Group("A mirrored bar: about both axes, so 4 bars, or 2 if it lies on an axis.", _Bar),
        lambda value: isinstance(value, Mapping) and ("count" in value or "edge_mm" in value),
    )
    return Items(f"Longitudinal bars, at most {bars.MAX_BARS} in all.", item, 0, bars.MAX_BARS, default=[])


def bar_items(data: Data) -> list[bars.Item]:
    """The rings and the mirrored bars of a validated section."""
    return [
        bars.Ring(item["count"], item["d_mm"], item["edge_mm"])
        if "count" in item
        else Disc(item["y_mm"], item["z_mm"], item["d_mm"] / 2)
        for item in data["bars"]
    ]


class _Section(Schema):
    @staticmethod
    def section(data: Data) -> Section:
        raise NotImplementedError

    def _check_bars(self, data: Data, fault: Report) -> None:
        for index, detail in bars.faults(self.section(data), bar_items(data)):
            fault("bars" if index is None else f"bars/{index}", detail)


class _Encased(_Section):
    profile = profile_field("The steel profile.")
    b_mm = _size("Outer width of the concrete, along the flanges.")
    h_mm = _size("Outer depth of the concrete, along the web.")
    bars = bars_field()

    @staticmethod
    def section(data: Data) -> Section:
        return Encased(b=data["b_mm"], h=data["h_mm"], profile=profile_from(data["profile"]))

    @rule("profile")
    def profile_fits(self, data: Data, fault: Report) -> None:
        profile = profile_from(data["profile"])
        for name, size, word in (("b_mm", profile.b, "wide"), ("h_mm", profile.h, "deep")):
            if data.get(name, math.inf) < size:
                fault("profile", f"The profile is {size:g} mm {word} and does not fit in {name} = {data[name]:g}.")

    @rule("profile", "b_mm", "h_mm", "bars")
    def bars_fit(self, data: Data, fault: Report) -> None:
        self._check_bars(data, fault)


class _PartiallyEncased(_Section):
    profile = profile_field("The steel profile; concrete fills its b × h.")
    bars = bars_field()

    @staticmethod
    def section(data: Data) -> Section:
        profile = profile_from(data["profile"])
        return PartiallyEncased(b=profile.b, h=profile.h, profile=profile)

    @rule("profile", "bars")
    def bars_fit(self, data: Data, fault: Report) -> None:
        self._check_bars(data, fault)


class _FilledRectangular(_Section):
    b_mm = _size("Outer width, along y.")
    h_mm = _size("Outer depth, along z.")
    t_mm = _size("Wall thickness.")
    r_out_mm = _size("Outer corner radius.", 0, Derived("1.5 t, as hot-finished"))
    r_in_mm = _size("Inner corner radius.", 0, Derived("t, as hot-finished"))
    bars = bars_field()

    @staticmethod
    def section(data: Data) -> Section:
        radii = {"r_out": data["r_out_mm"], "r_in": data["r_in_mm"]}
        return FilledRectangular(b=data["b_mm"], h=data["h_mm"], t=data["t_mm"], **radii)

    @rule("b_mm", "h_mm", "t_mm")
    def wall_fits(self, data: Data, fault: Report) -> None:
        if data["t_mm"] >= (half := min(data["b_mm"], data["h_mm"]) / 2):
            fault("t_mm", f"The walls leave no room for concrete. t_mm must be under {half:g} mm.")

    @rule("b_mm", "h_mm", "t_mm", "r_out_mm", "r_in_mm")
    def corners_fit(self, data: Data, fault: Report) -> None:
        t: float = data["t_mm"]
        half = min(data["b_mm"], data["h_mm"]) / 2
        r_out: float = data.setdefault("r_out_mm", 1.5 * t)
        r_in: float = data.setdefault("r_in_mm", t)
        for name, room in (("r_out_mm", half), ("r_in_mm", half - t)):
            if data[name] > room:
                fault(name, f"A radius of {data[name]:g} mm does not fit. It may be at most {room:g} mm.")
        if r_out <= half and (r_out - r_in) * (math.sqrt(2) - 1) >= t * math.sqrt(2):
            fault("r_out_mm", f"With an inner radius of {r_in:g} mm, this radius cuts through the wall's corner.")

    @rule("b_mm", "h_mm", "t_mm", "r_out_mm", "r_in_mm", "bars")
    def bars_fit(self, data: Data, fault: Report) -> None:
        self._check_bars(data, fault)


class _FilledCircular(_Section):
    d_mm = _size("Outer diameter.")
    t_mm = _size("Wall thickness.")
    profile = profile_field("Steel core: a profile inside the tube, if there is one.", default=None)
    bars = bars_field()

    @staticmethod
    def section(data: Data) -> Section:
        core = profile_from(data["profile"]) if "profile" in data else None
        return FilledCircular(b=data["d_mm"], h=data["d_mm"], t=data["t_mm"], profile=core)

    @rule("d_mm", "t_mm")
    def wall_fits(self, data: Data, fault: Report) -> None:
        if data["t_mm"] >= data["d_mm"] / 2:
            fault("t_mm", f"The wall leaves no room for concrete. t_mm must be under {data['d_mm'] / 2:g} mm.")

    @rule("d_mm", "t_mm", "profile")
    def core_fits(self, data: Data, fault: Report) -> None:
        if "profile" in data:
            core = profile_from(data["profile"])
            bore = data["d_mm"] - 2 * data["t_mm"]
            if (diagonal := math.hypot(core.b, core.h)) > bore + 2 * TOUCHING:
                fault("profile", f"The core is {diagonal:.1f} mm across its corners, but the bore is {bore:g} mm.")

    @rule("d_mm", "t_mm", "profile", "bars")
    def bars_fit(self, data: Data, fault: Report) -> None:
        self._check_bars(data, fault)


TYPES: dict[str, tuple[str, type[_Section]]] = {
    "encased": ("An I profile fully encased in concrete.", _Encased),
    "partially_encased": ("An I profile with concrete between its flanges.", _PartiallyEncased),
    "filled_rectangular": ("A rectangular tube filled with concrete.", _FilledRectangular),
    "filled_circular": ("A circular tube filled with concrete.", _FilledCircular),
}


def section_from(data: Data) -> Section:
    """The geometry of a validated section."""
    _, schema = TYPES[data["type"]]
    return schema.section(data)


class MaterialsSchema(Schema):
    """The properties and partial factors that replace the defaults."""

    f_y_MPa = Number("Yield strength of the steel.", 100, 1500, default=Derived("by the grade and the thickest plate"))
    f_sk_MPa = Number("Yield strength of the bars.", 400, 600, default=500)
    E_a_MPa = Number("Modulus of the structural steel.", 100_000, 300_000, default=210_000)
    E_s_MPa = Number("Modulus of the bars.", 100_000, 300_000, default=200_000)
    E_cm_MPa = Number("Secant modulus of the concrete.", 5000, 100_000, default=Derived("22000 ((f_ck + 8)/10)^0.3"))
    gamma_M0 = Number("Partial factor for the steel of a cross-section.", 1, 2, default=1)
    gamma_M1 = Number(
        "Partial factor for the steel in buckling. If it is above γ_M0, it also applies in bending.",
        1,
        2,
        default=1,
    )
    gamma_C = Number("Partial factor for concrete.", 1, 2, default=1.5)
    gamma_S = Number("Partial factor for the bars.", 1, 2, default=1.15)


class CrossSectionRequest(Request):
    """The fields that a check and the interaction curves have in common."""

    section = Tagged(
        "The cross-section. y runs along b (the flanges), z along h.",
        {kind: Group(description, schema) for kind, (description, schema) in TYPES.items()},
    )
    steel = steel.grade_field()
    concrete = concrete.class_field()
    materials = Group("Properties and partial factors that replace the defaults.", MaterialsSchema, default={})

    @rule("section", "steel", "materials")
    def yield_strength(self, data: Data, fault: Report) -> None:
        if "f_y_MPa" not in data["materials"]:
            thickness = section_from(data["section"]).thickest_plate
            if (f_y := steel.yield_strength(data["steel"], thickness)) is None:
                fault("materials/f_y_MPa", f"Give f_y for a plate over 80 mm thick. This plate is {thickness:g} mm.")
            data["materials"]["f_y_MPa"] = f_y

    @rule("concrete", "materials")
    def concrete_modulus(self, data: Data, fault: Report) -> None:
        f_cm = concrete.mean_strength(concrete.F_CK[data["concrete"]])
        data["materials"].setdefault("E_cm_MPa", concrete.secant_modulus(f_cm))


def cross_section_from(data: Data) -> CrossSection:
    """The cross-section of a validated request."""
    section = section_from(data["section"])
    materials = materials_from(data["steel"], concrete.F_CK[data["concrete"]], data["materials"])
    return CrossSection(section, tuple(bars.place(section, bar_items(data["section"]))), materials)


def materials_from(grade: str, f_ck: Value, data: Data) -> Materials:
    """The materials, from the validated fields of `materials`."""
    return Materials(grade=grade, f_ck=f_ck, **{name.removesuffix("_MPa"): value for name, value in data.items()})
