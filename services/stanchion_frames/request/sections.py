"""The request fields of a frame's steel and sections."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from marshmallow import ValidationError

from stanchion.engineering.profiles import Dimensions, Profile, profile_field, profile_from
from stanchion.schema import Choice, Data, Derived, Field, Flag, Group, Number, Report, Schema, refuse, rule
from stanchion.schema.base import JsonSchema, faults_of, shown
from stanchion_frames.method.frame import sections
from stanchion_frames.method.frame.sections import Section, Steel
from stanchion_frames.request.fields import Id

_STEEL: dict[str, tuple[str, float, float, float | None]] = {
    "f_y_MPa": ("Yield strength.", 100, 2000, None),
    "E_MPa": ("Modulus. G is E/2.6.", 10_000, 1_000_000, 210_000),
    "hardening": ("The slope b after yield, over E.", 1e-4, 0.1, 0.001),
    "R0": ("Sharpness of the first knee.", 1, 100, 20),
    "a1": ("Most loss of sharpness: what reversals can take off R0.", 0, 99, 18.5),
    "a2": ("Strain for half that loss: plastic, in yield strains.", 1e-3, 100, 0.15),
}

SteelSchema = type("Steel", (Schema,), {name: Number(*own[:3], default=own[3]) for name, own in _STEEL.items()})
_OwnSteel = type("OwnSteel", (Schema,), {name: Number(*own[:3], default=None) for name, own in _STEEL.items()})


class _Shape(Choice):
    def constraints(self) -> JsonSchema:
        return {"type": "string", "const": next(iter(self.options))}


class _Section(Schema):
    id = Id("Name: by which members refer to it.")
    steel = Group("Own steel: what differs from the model's.", _OwnSteel, default=None)


class _OpenSection(_Section):
    residual_MPa = Number(
        "Residual stress: compression at the flanges' tips.", 0, 2000, default=Derived("117.5 if h/b ≤ 1.2, else 70.5")
    )

    @rule("profile", "h_mm", "b_mm", "t_w_mm", "t_f_mm", "r_mm", "residual_MPa")
    def usual_residual(self, data: Data, fault: Report) -> None:
        data.setdefault("residual_MPa", sections.usual_residual(_profile(data)))


class _Rolled(_OpenSection):
    profile = profile_field("An IPE or HE profile.")


class _I(_OpenSection, Dimensions):
    shape = _Shape("Its kind.", ["i"])


class _Hollow(_Section):
    shape = _Shape("Its kind.", ["rhs"])
    h_mm = Number("Depth.", 1, 5000)
    b_mm = Number("Width.", 1, 5000)
    t_mm = Number("Wall thickness.", 0.1, 2500)
    hot_finished = Flag(
        "Hot-finished: it takes buckling curve a. Otherwise it is cold-formed, with curve c.", default=False
    )

    @rule("h_mm", "b_mm", "t_mm")
    def is_hollow(self, data: Data, fault: Report) -> None:
        if 2 * data["t_mm"] >= (least := min(data["h_mm"], data["b_mm"])):
            fault("t_mm", f"The walls must be under {least / 2:g} mm thick.")


class _Elastic(_Section):
    shape = _Shape("Its kind.", ["elastic"])
    A_mm2 = Number("Area.", 1, 1e8)
    I_y_mm4 = Number("Second moment about y.", 1e-3, 1e16)
    I_z_mm4 = Number("Second moment about z. Required in 3D, or if a member is rolled.", 1e-3, 1e16, default=None)
    I_t_mm4 = Number("Torsion constant. Required in 3D.", 1e-3, 1e16, default=None)


class SectionField(Field[Data]):
    """A `profile`, or a `shape` with its dimensions."""

    def __init__(self) -> None:
        self._rolled = Group("A rolled profile.", _Rolled)
        self._shapes = {
            "i": Group("An I by its dimensions.", _I),
            "rhs": Group("A hollow rectangle, with sharp corners.", _Hollow),
            "elastic": Group("Elastic, by its properties. It never yields.", _Elastic),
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
    return "residual_MPa" in section


def section_faults(listed: Sequence[Data], common: Data) -> Iterator[tuple[str, str]]:
    for index, section in enumerate(listed):
        steel, own = common | section.get("steel", {}), f"sections/{index}"
        if steel["a1"] > steel["R0"] - 0.5:
            at = f"{own}/steel" if section.get("steel", {}).keys() & {"a1", "R0"} else "steel"
            yield f"{at}/a1", f"Must be at least 0.5 under R0, which is {steel['R0']:g}."
        if "f_y_MPa" not in steel and section.get("shape") != "elastic":
            yield "steel/f_y_MPa", "This field is required."
        elif section.get("residual_MPa", 0) >= steel.get("f_y_MPa", 1):
            yield (
                f"{own}/residual_MPa",
                f"Must be under f_y, {steel['f_y_MPa']:g} MPa, not {section['residual_MPa']:g}.",
            )


def section_from(data: Data, common: Data) -> Section:
    given = common | data.get("steel", {})
    steel = Steel(1e3 * given.get("f_y_MPa", 0), 1e3 * given["E_MPa"], *(given[name] for name in list(_STEEL)[2:]))
    if is_I(data):
        return sections.i_section(data["id"], steel, _profile(data), data["residual_MPa"])
    if data["shape"] == "rhs":
        is_hot_finished = data.get("hot_finished", False)  # an input that an earlier version stored lacks it
        return sections.hollow_section(data["id"], steel, data["h_mm"], data["b_mm"], data["t_mm"], is_hot_finished)
    I_y: float = data["I_y_mm4"]  # it stands in for the others where the frame has no use for them
    return sections.elastic_section(
        data["id"], steel, data["A_mm2"], I_y, data.get("I_z_mm4", I_y), data.get("I_t_mm4", I_y)
    )


def _profile(data: Data) -> Profile:
    return profile_from(data.get("profile", data))
