"""The request fields of a frame's steel and sections."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from marshmallow import ValidationError

from stanchion.engineering.profiles import Dimensions, Profile, profile_field, profile_from
from stanchion.schema import Choice, Data, Derived, Field, Flag, Group, Number, Report, Schema, refuse, rule
from stanchion.schema.base import JsonSchema, faults_of, shown
from stanchion_frames.method.frame import sections
from stanchion_frames.method.frame.sections import Box, Section, Steel
from stanchion_frames.request.fields import Id

_STEEL: dict[str, tuple[str, float, float, float | None]] = {
    "f_y_MPa": ("Yield strength.", 100, 2000, None),
    "E_MPa": ("Modulus of elasticity. The shear modulus G is E/2.6.", 10_000, 1_000_000, 210_000),
    "hardening": ("The slope of the stress-strain curve after yield, over E.", 1e-4, 0.1, 0.001),
    "R0": ("Sharpness of first yield: R0 of the Menegotto-Pinto law.", 1, 100, 20),
    "a1": ("Largest loss of sharpness: reversals lower R0 by up to this number.", 0, 99, 18.5),
    "a2": ("Strain for half that loss: a plastic strain over the yield strain.", 1e-3, 100, 0.15),
}

SteelSchema = type("Steel", (Schema,), {name: Number(*field[:3], default=field[3]) for name, field in _STEEL.items()})
_OwnSteel = type("OwnSteel", (Schema,), {name: Number(*field[:3], default=None) for name, field in _STEEL.items()})


class _Shape(Choice):
    def constraints(self) -> JsonSchema:
        return {"type": "string", "const": next(iter(self.options))}


class _Section(Schema):
    id = Id("Name: members refer to the section by this name.")
    steel = Group("Own steel: the values that differ from the model's steel.", _OwnSteel, default=None)


class _OpenSection(_Section):
    residual_MPa = Number(
        "Residual stress: compression at the flanges' tips.", 0, 2000, default=Derived("117.5 if h/b ≤ 1.2, else 70.5")
    )

    @rule("profile", "h_mm", "b_mm", "t_w_mm", "t_f_mm", "r_mm", "residual_MPa")
    def fill_residual(self, data: Data, fault: Report) -> None:
        data.setdefault("residual_MPa", sections.usual_residual(_profile(data)))


class _Rolled(_OpenSection):
    profile = profile_field("An IPE or HE profile.")


class _I(_OpenSection, Dimensions):
    shape = _Shape("The kind of section.", ["i"])


class _Hollow(_Section):
    shape = _Shape("The kind of section.", ["rhs"])
    h_mm = Number("Depth.", 1, 5000)
    b_mm = Number("Width.", 1, 5000)
    t_mm = Number("Wall thickness.", 0.1, 2500)
    hot_finished = Flag("Hot-finished: buckling curve a applies. Otherwise curve c applies.", default=False)

    @rule("h_mm", "b_mm", "t_mm")
    def is_hollow(self, data: Data, fault: Report) -> None:
        if 2 * data["t_mm"] >= (least := min(data["h_mm"], data["b_mm"])):
            fault("t_mm", f"The walls must be under {least / 2:g} mm thick.")


class _Elastic(_Section):
    shape = _Shape("The kind of section.", ["elastic"])
    A_mm2 = Number("Area.", 1, 1e8)
    I_y_mm4 = Number("Second moment about y.", 1e-3, 1e16)
    I_z_mm4 = Number("Second moment about z. A 3D or rolled member needs it.", 1e-3, 1e16, default=None)
    I_t_mm4 = Number("Torsion constant. A 3D frame needs it.", 1e-3, 1e16, default=None)


class SectionField(Field[Data]):
    """A `profile`, or a `shape` with its dimensions."""

    def __init__(self) -> None:
        self._rolled = Group("A rolled profile.", _Rolled)
        self._shapes = {
            "i": Group("An I section by its dimensions.", _I),
            "rhs": Group("A hollow rectangle, with sharp corners.", _Hollow),
            "elastic": Group("Elastic, by its properties. This section never yields.", _Elastic),
        }
        super().__init__("A section.")

    def read(self, value: Any) -> Data:
        if not isinstance(value, Mapping):
            raise refuse(f"Expected an object, not {shown(value)}.")
        if ("shape" in value) == ("profile" in value):
            raise refuse('Give one of "profile" and "shape".')
        try:
            form = self._shapes[Choice("", self._shapes).read(value["shape"])] if "shape" in value else self._rolled
        except ValidationError as error:
            raise ValidationError(faults_of(error, "shape")) from None
        return form.read(value)

    def constraints(self) -> JsonSchema:
        return {"anyOf": [form.json_schema() for form in (self._rolled, *self._shapes.values())]}


def is_I(section: Data) -> bool:
    """Whether a validated section is an I section."""
    return "residual_MPa" in section


def section_faults(listed: Sequence[Data], common: Data) -> Iterator[tuple[str, str]]:
    """The faults that show only when a section's steel is merged with the model's `common` steel."""
    for index, section in enumerate(listed):
        steel = common | section.get("steel", {})
        path = f"sections/{index}"
        if steel["a1"] > steel["R0"] - 0.5:
            at = f"{path}/steel" if section.get("steel", {}).keys() & {"a1", "R0"} else "steel"
            yield f"{at}/a1", f"a1 must be at least 0.5 under R0, which is {steel['R0']:g}."
        if "f_y_MPa" not in steel and section.get("shape") != "elastic":
            yield "steel/f_y_MPa", "This field is required."
        elif section.get("residual_MPa", 0) >= steel.get("f_y_MPa", 1):
            residual = section["residual_MPa"]
            yield f"{path}/residual_MPa", f"The stress must be under f_y = {steel['f_y_MPa']:g} MPa, not {residual:g}."


def section_from(data: Data, common: Data) -> Section:
    """The fibres of a validated section."""
    given = common | data.get("steel", {})
    law = given["hardening"], given["R0"], given["a1"], given["a2"]
    steel = Steel(1e3 * given.get("f_y_MPa", 0), 1e3 * given["E_MPa"], *law)
    if is_I(data):
        return sections.i_section(data["id"], steel, _profile(data), data["residual_MPa"])
    if data["shape"] == "rhs":
        is_hot_finished = data.get("hot_finished", False)  # an input that an earlier version stored lacks it
        return sections.hollow_section(
            data["id"], steel, Box(data["h_mm"], data["b_mm"], data["t_mm"], is_hot_finished)
        )
    I_y: float = data["I_y_mm4"]  # it stands in for the others where the frame has no use for them
    return sections.elastic_section(
        data["id"], steel, data["A_mm2"], I_y, data.get("I_z_mm4", I_y), data.get("I_t_mm4", I_y)
    )


def _profile(data: Data) -> Profile:
    return profile_from(data.get("profile", data))
