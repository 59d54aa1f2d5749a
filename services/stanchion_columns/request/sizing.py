"""The request of `columns/size`: that of a check, with lists to choose from in place of a section and a concrete."""

import copy
import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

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
from stanchion_columns.request.member import MemberFields
from stanchion_columns.request.section import TYPES, MaterialsSchema, bars_field

MAX_CANDIDATES = 100_000
_LONGEST_LIST = 10_000


def _candidates(kind: str) -> Group:
    """A size has the type's own fields but none of its rules: a size that cannot be built is skipped, not refused."""
    own = TYPES[kind][1]().typed_fields
    sizes = {name: copy.copy(field) for name, field in own.items() if name not in ("profile", "bars")}
    lists: dict[str, Field[Any]] = {}
    if "profile" in own:
        needed = REQUIRED if own["profile"].required else None
        lists["profiles"] = Items("Profiles to try.", profile_field("A profile."), 1, _LONGEST_LIST, default=needed)
    if sizes:
        lists["sizes"] = Items(
            "Outer sizes to try.", Group("A size.", type("Size", (Schema,), sizes)), 1, _LONGEST_LIST
        )
    lists["concretes"] = Items("Concrete classes to try.", concrete.class_field(), 1, 100)
    lists["bar_layouts"] = Items("Layouts of bars to try; [] is none.", bars_field(), 1, _LONGEST_LIST, default=[[]])
    return Group(TYPES[kind][0], type("Candidates", (Schema,), lists))


class _ByClass(Field[dict[str, float]]):
    _CLASS, _PRICE = concrete.class_field(), Number("A price.", 0, 1e12)

    def read(self, value: Any) -> dict[str, float]:
        if not isinstance(value, Mapping):
            raise refuse(f'Expected a price for each class, such as {{"C30/37": 120}}, not {shown(value)}.')
        prices, faults = {}, []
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
    candidates = Tagged(
        f"Every combination of these is tried, {MAX_CANDIDATES:,} at most.", {kind: _candidates(kind) for kind in TYPES}
    )
    steel = steel.grade_field()
    materials = Group("Properties and partial factors that replace the defaults.", MaterialsSchema, default={})
    objective = Choice(
        "What to minimise: steel_mass includes the bars.", ("steel_mass", "mass", "cost"), default="steel_mass"
    )
    prices = Group("Required for the objective cost.", _Prices, default=None)
    top = Count("Candidates to rank: the rows of the ranking.", 1, 1000, default=10)

    @rule("candidates")
    def not_too_many(self, data: Data, fault: Report) -> None:
        if (
            count := math.prod(len(items) for name, items in data["candidates"].items() if name != "type")
        ) > MAX_CANDIDATES:
            fault("candidates", f"These make {count:,} combinations; the limit is {MAX_CANDIDATES:,}.")

    @rule("objective", "prices")
    def cost_needs_prices(self, data: Data, fault: Report) -> None:
        if data["objective"] == "cost" and "prices" not in data:
            fault("prices", "Required for the objective cost.")

    @rule("candidates", "prices")
    def every_class_has_a_price(self, data: Data, fault: Report) -> None:
        priced = data["prices"]["concrete_per_m3"] if "prices" in data else data["candidates"]["concretes"]
        if unpriced := [name for name in data["candidates"]["concretes"] if name not in priced]:
            fault("prices/concrete_per_m3", f"There is no price for {', '.join(unpriced)}.")


@dataclass(frozen=True)
class Sizing:
    """A list that the type does not use has one empty item. `member` is the request without what only sizing has."""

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
        return len(self.profiles) * len(self.sizes) * len(self.layouts)

    def indices(self, section: int) -> tuple[int, int, int]:
        """Of the profile, the size and the bars."""
        rest, bars = divmod(section, len(self.layouts))
        return (*divmod(rest, len(self.sizes)), bars)

    def section(self, profile: int, size: int, bars: int) -> Data:
        """As a check's request has it, but for its type."""
        return self.profiles[profile] | self.sizes[size] | {"bars": self.layouts[bars]}


def sizing_from(data: Data) -> Sizing:
    lists = data["candidates"]
    return Sizing(
        kind=lists["type"],
        profiles=tuple({"profile": profile} for profile in lists.get("profiles", ())) or ({},),
        sizes=tuple(lists.get("sizes", [{}])),
        layouts=tuple(lists["bar_layouts"]),
        concretes=tuple(lists["concretes"]),
        member={
            name: value for name, value in data.items() if name not in ("candidates", "objective", "prices", "top")
        },
        objective=data["objective"],
        prices=data.get("prices"),
        top=data["top"],
    )
