"""The request of `columns/size`: that of a check, with lists to choose from in place of a section and a concrete."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from marshmallow import ValidationError

from stanchion.engineering import concrete, steel
from stanchion.engineering.profiles import profile_field
from stanchion.schema import (
    Choice,
    Count,
    Data,
    Field,
    Group,
    Items,
    Number,
    Report,
    Request,
    Schema,
    Tagged,
    refuse,
    rule,
)
from stanchion.schema.base import REQUIRED, JsonSchema, faults_of, shown
from stanchion_columns.method.section import bars
from stanchion_columns.method.section.section_types import Section
from stanchion_columns.method.solver.shapes import Disc
from stanchion_columns.request.member import MemberFields
from stanchion_columns.request.section import TYPES, MaterialsSchema, bar_items, bars_field, section_from

MAX_CANDIDATES = 100_000
_LONGEST_LIST = 10_000


@cache
def _schema(kind: str) -> Schema:
    _, schema = TYPES[kind]
    return schema()


def _candidates(kind: str) -> Group:
    """A size has the fields of its type but not the rules, because a size that cannot be built is only skipped."""
    fields = _schema(kind).typed_fields
    sizes = {name: copy.copy(field) for name, field in fields.items() if name not in ("profile", "bars")}
    lists: dict[str, Field[Any]] = {}
    if "profile" in fields:
        needed = REQUIRED if fields["profile"].required else None
        lists["profiles"] = Items("Profiles to try.", profile_field("A profile."), 1, _LONGEST_LIST, default=needed)
    if sizes:
        size = Group("A size.", type("Size", (Schema,), sizes))
        lists["sizes"] = Items("Outer sizes to try.", size, 1, _LONGEST_LIST)
    lists["concretes"] = Items("Concrete classes to try.", concrete.class_field(), 1, 100)
    lists["bar_layouts"] = Items(
        "Layouts of bars to try. [] means no bars.", bars_field(), 1, _LONGEST_LIST, default=[[]]
    )
    description, _ = TYPES[kind]
    return Group(description, type("Candidates", (Schema,), lists))


class _ByClass(Field[dict[str, float]]):
    _CLASS = concrete.class_field()
    _PRICE = Number("A price.", 0, 1e12)

    def read(self, value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise refuse(f'Expected a price for each class, such as {{"C30/37": 120}}, not {shown(value)}.')
        prices = {}
        faults = []
        for name, price in list(value.items())[:100]:
            try:
                prices[self._CLASS.read(name)] = self._PRICE.read(price)
            except ValidationError as error:
                faults += faults_of(error, name)
        if faults:
            raise ValidationError(faults)
        if len(prices) < len(value):
            raise refuse("A class is given twice.")
        return prices

    def constraints(self) -> JsonSchema:
        return {"type": "object", "additionalProperties": self._PRICE.constraints(), "x-unit": ""}


class _Prices(Schema):
    steel_per_kg = Number("Structural steel per kg: in any one currency.", 0, 1e12)
    bars_per_kg = Number("Bars per kg: in the same currency.", 0, 1e12)
    concrete_per_m3 = _ByClass("Concrete per m³: a price for each class.")


class SizeRequest(MemberFields, Request):
    """The request of `columns/size`."""

    candidates = Tagged(
        f"Every combination of these is tried, {MAX_CANDIDATES:,} at most.", {kind: _candidates(kind) for kind in TYPES}
    )
    steel = steel.grade_field()
    materials = Group("Properties and partial factors that replace the defaults.", MaterialsSchema, default={})
    objective = Choice(
        "What to minimise: steel_mass includes the bars.", ("steel_mass", "mass", "cost"), default="steel_mass"
    )
    prices = Group("Prices. They are required if the objective is cost.", _Prices, default=None)
    top = Count("Candidates to rank: the rows of the ranking.", 1, 1000, default=10)

    @rule("candidates")
    def not_too_many(self, data: Data, fault: Report) -> None:
        count = math.prod(len(items) for name, items in data["candidates"].items() if name != "type")
        if count > MAX_CANDIDATES:
            fault("candidates", f"The lists make {count:,} combinations. The limit is {MAX_CANDIDATES:,}.")

    @rule("objective", "prices")
    def cost_needs_prices(self, data: Data, fault: Report) -> None:
        if data["objective"] == "cost" and "prices" not in data:
            fault("prices", "The prices are required if the objective is cost.")

    @rule("candidates", "prices")
    def every_class_has_a_price(self, data: Data, fault: Report) -> None:
        priced = data["prices"]["concrete_per_m3"] if "prices" in data else data["candidates"]["concretes"]
        if unpriced := [name for name in data["candidates"]["concretes"] if name not in priced]:
            fault("prices/concrete_per_m3", f"There is no price for {', '.join(unpriced)}.")


class BuiltSection(NamedTuple):
    """A section that can be built. `indices` are those of its profile, its size and its bars."""

    indices: tuple[int, int, int]
    section: Section
    bars: tuple[Disc, ...]
    f_y: float


@dataclass(frozen=True)
class Sizing:
    """The input of a sizing. A list that the type does not use has one empty item. `member` has a check's fields."""

    kind: str
    profiles: tuple[Data, ...]
    sizes: tuple[Data, ...]
    layouts: tuple[list[Data], ...]
    concretes: tuple[str, ...]
    member: Data
    objective: str
    prices: Data | None
    top: int

    @property
    def sections(self) -> int:
        """The number of combinations of a profile, a size and bars."""
        return len(self.profiles) * len(self.sizes) * len(self.layouts)

    def section(self, profile: int, size: int, layout: int) -> Data:
        """The fields of a section as a check has them, without the type."""
        return self.profiles[profile] | self.sizes[size] | {"bars": self.layouts[layout]}

    def build(self, number: int) -> BuiltSection | None:
        """The section with this number, or None if a check would refuse it."""
        rest, layout = divmod(number, len(self.layouts))
        profile, size = divmod(rest, len(self.sizes))
        data = self.section(profile, size, layout)
        # The bars are validated already, so only their positions are checked again.
        if (loaded := _schema(self.kind).read_sound(data | {"bars": []})) is None:
            return None
        section = section_from(loaded | {"type": self.kind})
        items = bar_items(data)
        nominal = steel.yield_strength(self.member["steel"], section.thickest_plate)
        f_y = self.member["materials"].get("f_y_MPa", nominal)
        if f_y is None or any(bars.faults(section, items)):
            return None
        return BuiltSection((profile, size, layout), section, tuple(bars.place(section, items)), f_y)


def sizing_from(data: Data) -> Sizing:
    """The input of a validated sizing."""
    of_sizing = ("candidates", "objective", "prices", "top")
    lists = data["candidates"]
    return Sizing(
        kind=lists["type"],
        profiles=tuple({"profile": profile} for profile in lists.get("profiles", ())) or ({},),
        sizes=tuple(lists.get("sizes", [{}])),
        layouts=tuple(lists["bar_layouts"]),
        concretes=tuple(lists["concretes"]),
        member={name: value for name, value in data.items() if name not in of_sizing},
        objective=data["objective"],
        prices=data.get("prices"),
        top=data["top"],
    )
