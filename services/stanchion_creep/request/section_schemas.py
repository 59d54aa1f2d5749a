"""The request fields of a composite beam's cross-section."""

from collections.abc import Mapping
from typing import Any

from stanchion.engineering.profiles import profile_field, profile_from
from stanchion.schema import Data, Derived, Either, Group, Items, Number, Report, Schema, rule
from stanchion_creep.method.section import Plates, Section, Slab, Steel


def _has(*keys: str) -> Any:
    return lambda value: isinstance(value, Mapping) and any(key in value for key in keys)


def _check_second_moment(I: float, most: float, fault: Report) -> None:
    """`most` is that of the area split between the two faces. A solid rectangle has a third of it."""
    if I > most:
        fault("I_mm4", f"No shape of this area and depth has more than {most:.4g} mm⁴.")
    elif I < most / 200:
        fault("I_mm4", f"A shape of this area and depth has some {most / 3:.2g} mm⁴. Is this in cm⁴?")


class _SlabByWidth(Schema):
    h_mm = Number("Depth of the slab, above any ribs.", 20, 3000)
    b_mm = Number("Effective width.", 10, 100_000)


class _SlabByArea(Schema):
    h_mm = Number("Depth of the slab, whose centroid is at mid-depth.", 20, 3000)
    A_mm2 = Number("Area.", 200, 3e8)
    I_mm4 = Number("Second moment about its own centroid.", 1000, 1e15, default=Derived("A h²/12"))

    @rule("h_mm", "A_mm2", "I_mm4")
    def second_moment(self, data: Data, fault: Report) -> None:
        most = data["A_mm2"] * data["h_mm"] ** 2 / 4
        data.setdefault("I_mm4", most / 3)
        _check_second_moment(data["I_mm4"], most, fault)


class _SteelByProfile(Schema):
    profile = profile_field("A rolled or doubly symmetric profile.")


class _SteelByProperties(Schema):
    h_mm = Number("Depth.", 10, 20_000)
    A_mm2 = Number("Area.", 10, 1e8)
    I_mm4 = Number("Second moment about its own centroid.", 100, 1e16)
    z_top_mm = Number("Depth of the centroid, below the steel's top.", 1, 20_000, default=Derived("h/2"))

    @rule("h_mm", "z_top_mm")
    def centroid(self, data: Data, fault: Report) -> None:
        if data.setdefault("z_top_mm", data["h_mm"] / 2) >= data["h_mm"]:
            fault("z_top_mm", f"The centroid must lie within the depth of {data['h_mm']:g} mm.")

    @rule("h_mm", "z_top_mm", "A_mm2", "I_mm4")
    def second_moment(self, data: Data, fault: Report) -> None:
        _check_second_moment(data["I_mm4"], data["A_mm2"] * data["z_top_mm"] * (data["h_mm"] - data["z_top_mm"]), fault)


class _SteelByPlates(Schema):
    h_mm = Number("Depth over both flanges.", 10, 20_000)
    t_w_mm = Number("Web thickness; of all webs together.", 1, 1000)
    b_top_mm = Number("Width of the top flange.", 1, 50_000)
    t_top_mm = Number("Thickness of the top flange.", 1, 1000)
    b_bottom_mm = Number("Width of the bottom flange.", 1, 50_000, default=Derived("b_top_mm"))
    t_bottom_mm = Number("Thickness of the bottom flange.", 1, 1000, default=Derived("t_top_mm"))

    @rule("b_top_mm")
    def width(self, data: Data, fault: Report) -> None:
        data.setdefault("b_bottom_mm", data["b_top_mm"])

    @rule("h_mm", "t_top_mm", "t_bottom_mm")
    def flanges_fit(self, data: Data, fault: Report) -> None:
        data.setdefault("t_bottom_mm", data["t_top_mm"])
        if data["t_top_mm"] + data["t_bottom_mm"] >= data["h_mm"]:
            fault("h_mm", "The two flanges leave no web in this depth.")


class _Layer(Schema):
    A_mm2 = Number("Area of the layer.", 0, 1e7, exclusive=True)
    depth_mm = Number("Depth below the slab's top: of the layer's centre.", 0, 3000, exclusive=True)


class SectionSchema(Schema):
    slab = Either(
        "The concrete slab.",
        Group("By its area.", _SlabByArea),
        Group("By its width.", _SlabByWidth),
        lambda value: _has("A_mm2", "I_mm4")(value) and "b_mm" not in value,
    )
    gap_mm = Number("Height of the ribs or haunch: between slab and steel. They carry nothing.", 0, 3000, default=0)
    steel = Either(
        "The steel beam.",
        Group("By its profile.", _SteelByProfile),
        Either(
            "By its plates or its properties.",
            Group("By its plates.", _SteelByPlates),
            Group("By its properties.", _SteelByProperties),
            _has("t_w_mm", "b_top_mm", "t_top_mm", "b_bottom_mm", "t_bottom_mm"),
        ),
        _has("profile"),
    )
    E_a_MPa = Number("Modulus of the steel and the bars.", 50_000, 300_000, default=210_000)
    f_y_MPa = Number(
        "Yield strength: of the steel beam. It gives each model a check of the steel stress.", 100, 1000, default=None
    )
    rebar = Items(
        "Bars in the slab: the longitudinal ones, by layer.", Group("A layer of bars.", _Layer), 0, 200, default=[]
    )

    @rule("slab", "rebar")
    def bars_fit(self, data: Data, fault: Report) -> None:
        slab = _slab_from(data["slab"])
        for index, layer in enumerate(data["rebar"]):
            if layer["depth_mm"] >= slab.h:
                fault(f"rebar/{index}/depth_mm", f"The bars must lie inside the slab, which is {slab.h:g} mm deep.")
        if sum(layer["A_mm2"] for layer in data["rebar"]) >= slab.A:
            fault("rebar", f"The bars have more area than the slab, {slab.A:g} mm².")


def _slab_from(data: Data) -> Slab:
    h = data["h_mm"]
    if "b_mm" in data:
        return Slab(h, data["b_mm"] * h, data["b_mm"] * h**3 / 12, data["b_mm"])
    return Slab(h, data["A_mm2"], data["I_mm4"])


def _steel_from(data: Data) -> Steel:
    if "profile" in data:
        profile = profile_from(data["profile"])
        return Steel(profile.h, profile.area, profile.I_y, profile.h / 2, profile)
    if "t_w_mm" in data:
        return Plates(**{name.removesuffix("_mm"): size for name, size in data.items()}).steel()
    return Steel(data["h_mm"], data["A_mm2"], data["I_mm4"], data["z_top_mm"])


def section_from(data: Data) -> Section:
    bars = tuple((layer["A_mm2"], layer["depth_mm"]) for layer in data["rebar"])
    slab = _slab_from(data["slab"])
    steel = _steel_from(data["steel"])
    return Section(slab, steel, data["gap_mm"], bars, data["E_a_MPa"], data.get("f_y_MPa"))
