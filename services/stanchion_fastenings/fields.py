"""Request fields that several tests share."""

from dataclasses import replace
from typing import Any

from stanchion.evidence import Accepted
from stanchion.schema import Choice, Count, Data, Derived, Field, Items, Number, Report, Request, Schema, refuse, rule
from stanchion.schema.base import REQUIRED, JsonSchema
from stanchion.tables import Form, Measurements
from stanchion_fastenings.categories import CATEGORIES
from stanchion_fastenings.columns import DISPLACEMENT, TIME

PLAIN_TIME = replace(TIME, sparse=True, if_plain=True)
"""A time that only serves a check. It may have blanks, and nobody is asked for it."""

RECALLED = "The default is recalled, not confirmed."


def positive(description: str, high: float, default: Any = REQUIRED) -> Number:
    """From a millionth on, so that no ratio of two overflows."""
    return Number(description, 1e-6, high, default=default)


def recalled(description: str, high: float, default: float | str) -> Number:
    return positive(f"{description} {RECALLED}", high, Derived(default) if isinstance(default, str) else default)


def recalled_count(description: str, default: int, low: int = 1, high: int = 1000) -> Count:
    return Count(f"{description} {RECALLED}", low, high, default=default)


def category(default: Any = None) -> Choice:
    return Choice("Category of the fastening.", CATEGORIES, default=default)


def gate(default: float = 0.3) -> Number:
    return Number(
        "Share of the force's range that it must come back by for an extreme to count.", 0.01, 0.9, default=default
    )


def force_offset() -> Number:
    return Number("Taken from the force as it was recorded, with its sign.", -10_000, 10_000, default=0)


def rail_seats() -> Count:
    """The field for a rig that loads two rail seats at once."""
    return Count("Rail seats that the rig loads at once. With 2, the recorded forces are halved.", 1, 2, default=1)


def frame_stiffness() -> Number:
    """The field for a displacement that is the machine's own travel."""
    description = "Stiffness of the machine's frame. Its deformation is taken off a displacement that includes it."
    return Number(description, 1, 1e6, default=None)


def record(description: str, *forms: Form) -> Measurements:
    return Measurements(description, *forms, spare=[TIME], takes_markers=True)


def records(description: str, *forms: Form) -> Items:
    return Items(description, record("A record.", *forms), 1, 20, first=1)


def uncertainty() -> Number:
    return Number("Expanded uncertainty, at k = 2 and relative to the result.", 0, 100, default=None)


class Span(Field[list[float]]):
    """[lowest, highest]."""

    def __init__(self, description: str, high: float, *, default: Any) -> None:
        self._items = Items("", Number("A bound.", 0, high), 2, 2)
        super().__init__(f"{description} {RECALLED}", default=default)

    def read(self, value: Any) -> list[float]:
        low, high = self._items.read(value)
        if low > high:
            raise refuse("Give the lower bound first.")
        return [low, high]

    def constraints(self) -> JsonSchema:
        return self._items.constraints()


class Rule(Schema):
    decision_rule = Choice(
        "guard_band passes only a result that is clear of its limit by the uncertainty.",
        ("simple", "guard_band"),
        default="simple",
    )
    guard_factor = Number("The guard band over the expanded uncertainty.", 0, 3, default=1)


class TestRequest(Request):
    """What the request of each of the eight tests has."""

    notices_defaults = True
    accepted = Accepted()


class Judged(TestRequest, Rule):
    """A test with a limit."""

    U_percent = uncertainty()


class ForceTest(TestRequest):
    """A test whose records hold a force and a displacement."""

    rail_seats = rail_seats()
    frame_stiffness_kN_mm = frame_stiffness()

    @rule("record", "records", "frame_stiffness_kN_mm")
    def frame(self, data: Data, fault: Report) -> None:
        """Numbered transducers stand on the specimen, so their travel does not include the frame."""
        if "frame_stiffness_kN_mm" not in data:
            return
        for measured in data.get("records") or [data["record"]]:
            if DISPLACEMENT.name not in measured.table.names and not measured.table.machine_travel:
                fault("frame_stiffness_kN_mm", "Leave it out: the record's transducers do not include the frame.")
                return


def fill(data: Data, name: str, default: float | None, fault: Report, lacking: str) -> None:
    """A field whose default depends on the category, and which is required where that has none."""
    if name not in data:
        if default is None:
            fault(name, f"Required: there is no default {lacking}.")
        else:
            data[name] = default
