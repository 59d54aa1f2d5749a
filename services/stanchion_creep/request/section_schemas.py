"""The request's fields for a composite beam's cross-section."""

from collections.abc import Callable, Mapping

from stanchion.engineering.profiles import profile_field, profile_from
from stanchion.schema import Data, Derived, Either, Group, Items, Number, Report, Schema, rule
from stanchion_creep.request.inputs import CrossSection

_SLAB_SYMBOLS = {"h_mm": "h_c", "b_mm": "b_c", "A_mm2": "A_c", "I_mm4": "I_c"}
_STEEL_SYMBOLS = {"A_mm2": "A_a", "I_mm4": "I_a"}


def _has(*keys: str) -> Callable[[object], bool]:
    return lambda value: isinstance(value, Mapping) and any(key in value for key in keys)


def _check_second_moment(I: float, most: float, fault: Report) -> None:
    """`most` is that of the area split between the two faces. A solid rectangle has a third of it."""
    if I > most:
        fault("I_mm4", f"No shape of this area and depth has more than {most:.4g} mm⁴.")
    elif I < most / 200:
        fault("I_mm4", f"A shape of this area and depth has about {most / 3:.2g} mm⁴. Is the value given in cm⁴?")


class _SlabByWidth(Schema):
    h_mm = Number("Depth of the slab, above any ribs.", 20, 3000)
    b_mm = Number("Effective width.", 10, 100_000)


class _SlabByArea(Schema):
    h_mm = Number("Depth of the slab, whose centroid is at mid-depth.", 20, 3000)
    A_mm2 = Number("Area.", 200, 3e8)
    I_mm4 = Number("Second moment about its own centroid.", 1000, 1e15, default=Derived("A h²/12"))

    @rule("h_mm", "A_mm2", "I_mm4")
    def _second_moment(self, data: Data, fault: Report) -> None:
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
    def _centroid(self, data: Data, fault: Report) -> None:
        if data.setdefault("z_top_mm", data["h_mm"] / 2) >= data["h_mm"]:
            fault("z_top_mm", f"The centroid must lie within the depth of {data['h_mm']:g} mm.")

    @rule("h_mm", "z_top_mm", "A_mm2", "I_mm4")
    def _second_moment(self, data: Data, fault: Report) -> None:
        _check_second_moment(data["I_mm4"], data["A_mm2"] * data["z_top_mm"] * (data["h_mm"] - data["z_top_mm"]), fault)


class _SteelByPlates(Schema):
    h_mm = Number("Depth over both flanges.", 10, 20_000)
    t_w_mm = Number("Web thickness. For several webs, give the sum of their thicknesses.", 1, 1000)
    b_top_mm = Number("Width of the top flange.", 1, 50_000)
    t_top_mm = Number("Thickness of the top flange.", 1, 1000)
    b_bottom_mm = Number("Width of the bottom flange.", 1, 50_000, default=Derived("b_top_mm"))
    t_bottom_mm = Number("Thickness of the bottom flange.", 1, 1000, default=Derived("t_top_mm"))

    @rule("b_top_mm")
    def _width(self, data: Data, fault: Report) -> None:
        data.setdefault("b_bottom_mm", data["b_top_mm"])

    @rule("h_mm", "t_top_mm", "t_bottom_mm")
    def _flanges_fit(self, data: Data, fault: Report) -> None:
        data.setdefault("t_bottom_mm", data["t_top_mm"])
        if data["t_top_mm"] + data["t_bottom_mm"] >= data["h_mm"]:
            fault("h_mm", "The two flanges leave no web in this depth.")


class _Layer(Schema):
    A_mm2 = Number("Area of the layer.", 0, 1e7, exclusive=True)
    depth_mm = Number("Depth below the slab's top: it is measured to the layer's centre.", 0, 3000, exclusive=True)


class SectionSchema(Schema):
    """A slab with its bars, on a steel beam."""

    slab = Either(
        "The concrete slab.",
        Group("By its area.", _SlabByArea),
        Group("By its width.", _SlabByWidth),
        lambda value: _has("A_mm2", "I_mm4")(value) and "b_mm" not in value,
    )
    gap_mm = Number("Height of the ribs or haunch: they carry no force.", 0, 3000, default=0)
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
    f_y_MPa = Number("Yield strength of the steel: with it, the stress is checked.", 100, 1000, default=None)
    rebar = Items(
        "Bars in the slab: give the longitudinal bars, layer by layer.",
        Group("A layer of bars.", _Layer),
        0,
        200,
        default=[],
    )

    @rule("slab", "rebar")
    def _bars_fit(self, data: Data, fault: Report) -> None:
        slab = data["slab"]
        depth = slab["h_mm"]
        area = slab.get("A_mm2") or slab["b_mm"] * depth
        for index, layer in enumerate(data["rebar"]):
            if layer["depth_mm"] >= depth:
                fault(f"rebar/{index}/depth_mm", f"The bars must lie inside the slab, which is {depth:g} mm deep.")
        if sum(layer["A_mm2"] for layer in data["rebar"]) >= area:
            fault("rebar", f"The bars have more area than the slab, {area:g} mm².")


def section_from(data: Data) -> CrossSection:
    """The frozen cross-section of a loaded `SectionSchema`."""
    steel = data["steel"]
    steel_sizes = {_STEEL_SYMBOLS.get(field, field.removesuffix("_mm")): size for field, size in steel.items()}
    return CrossSection(
        slab={_SLAB_SYMBOLS[field]: size for field, size in data["slab"].items()},
        steel=profile_from(steel["profile"]) if "profile" in steel else steel_sizes,
        gap=data["gap_mm"],
        bars=tuple((layer["A_mm2"], layer["depth_mm"]) for layer in data["rebar"]),
        E_a=data["E_a_MPa"],
        f_y=data.get("f_y_MPa"),
    )
