"""Request fields that several tests share."""

from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

from stanchion.evidence import Accepted
from stanchion.schema import (
    Choice,
    Count,
    Data,
    Derived,
    Field,
    Group,
    Items,
    Number,
    Report,
    Request,
    Schema,
    Text,
    refuse,
    rule,
)
from stanchion.schema.base import REQUIRED, JsonSchema, shown
from stanchion.tables import Form, Measurements
from stanchion_fastenings.common.request.categories import CATEGORIES
from stanchion_fastenings.common.request.columns import DISPLACEMENT, TIME

PLAIN_TIME = replace(TIME, sparse=True, if_plain=True)
"""A time that only serves a check. It may have blanks, and nobody is asked for it."""

RECALLED = "The default is recalled, not confirmed."

_DATE = "^[0-9]{4}-[0-9]{2}-[0-9]{2}$"


def positive(description: str, high: float, default: Any = REQUIRED) -> Number:
    """A positive number. It is at least a millionth, so that no ratio of two such numbers overflows."""
    return Number(description, 1e-6, high, default=default)


def recalled(description: str, high: float, default: float | str) -> Number:
    """A positive number whose default is recalled. A text as the default says how it is derived."""
    return positive(f"{description} {RECALLED}", high, Derived(default) if isinstance(default, str) else default)


def recalled_count(description: str, default: int, low: int = 1, high: int = 1000) -> Count:
    return Count(f"{description} {RECALLED}", low, high, default=default)


def category() -> Choice:
    return Choice("Category of the fastening.", CATEGORIES, default=None)


def gate(default: float = 0.3) -> Number:
    return Number(
        "Gate: the return of the force that marks an extreme, as a share of its range.", 0.01, 0.9, default=default
    )


def force_offset() -> Number:
    return Number("Offset of the force: it is subtracted from the recorded force.", -10_000, 10_000, default=0)


def rail_seats() -> Count:
    """The field for a rig that loads two rail seats at once."""
    return Count("Rail seats that the rig loads at once. With 2, the recorded forces are halved.", 1, 2, default=1)


def frame_stiffness() -> Number:
    """The field for a displacement that is the machine's own travel."""
    description = "Stiffness of the machine's frame. Its deformation is subtracted from the machine's travel."
    return Number(description, 1, 1e6, default=None)


def record(description: str, *forms: Form) -> Measurements:
    return Measurements(description, *forms, spare=[TIME], takes_markers=True)


def records(description: str, *forms: Form) -> Items:
    return Items(description, record("A record.", *forms), 1, 20, first=1)


def uncertainty() -> Number:
    return Number("Expanded uncertainty, at k = 2 and relative to the result.", 0, 100, default=None)


class Span(Field[list[float]]):
    """A range that is given as [lowest, highest]."""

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
    """The decision rule of ILAC-G8:09/2019 4.2."""

    decision_rule = Choice(
        "Decision rule. With guard_band, a result passes only if it is clear of its limit by the guard band.",
        ("simple", "guard_band"),
        default="simple",
    )
    guard_factor = Number("Guard factor: the guard band divided by the expanded uncertainty.", 0, 3, default=1)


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
                fault("frame_stiffness_kN_mm", "Leave it out, because the transducers do not include the frame.")
                return


def fill(data: Data, name: str, default: float | None, fault: Report, lacking: str) -> None:
    """Fills in a field whose default depends on the category. The field is required where there is no default."""
    if name not in data:
        if default is None:
            fault(name, f"Required: there is no default {lacking}.")
        else:
            data[name] = default


class _Date(Field[str]):
    """A day as year, month and day, such as 2025-03-14. In that form, dates compare as their texts do."""

    def __init__(self, label: str, note: str = "") -> None:
        super().__init__(f"{label}: write it as 2025-03-14. {note}".strip(), default=None)

    def read(self, value: Any) -> str:
        try:
            if isinstance(value, str) and date.fromisoformat(value).isoformat() == value:
                return value
        except ValueError:
            pass
        raise refuse(f"Expected a date such as 2025-03-14, not {shown(value)}.")

    def constraints(self) -> JsonSchema:
        return {"type": "string", "format": "date", "pattern": _DATE}


def _text(description: str, longest: int = 300) -> Text:
    return Text(description, longest=longest, default=None)


def _in_order(data: Data, names: tuple[str, ...], fault: Report) -> None:
    given = [name for name in names if name in data]
    for earlier, later in pairwise(given):
        if data[later] < data[earlier]:
            fault(later, f"Must not be before {earlier}, {data[earlier]}.")


class _Equipment(Schema):
    name = Text("Instrument: give its kind and its serial number.", longest=200)
    certificate = _text("Certificate: the number of its calibration certificate.", 100)
    calibrated_on = _Date("Calibrated on")
    calibration_due = _Date("Valid until", "The last day on which the calibration is valid.")
    used_from = _Date("First used on", "Give it if that is not the first day of the tests.")
    used_until = _Date("Last used on", "Give it if that is not the last day of the tests.")

    @rule()
    def dates(self, data: Data, fault: Report) -> None:
        _in_order(data, ("calibrated_on", "calibration_due"), fault)
        _in_order(data, ("used_from", "used_until"), fault)


class _Particulars(Schema):
    number = _text("Report number: it heads the sheet.", 100)
    laboratory = _text("Laboratory: give its name and address.")
    location = _text("Place of the tests: give it if that is not the laboratory.")
    customer = _text("Customer: give the name and contact details.")
    item = _text("Item tested: describe and identify it.", 1000)
    item_condition = _text("Condition of the item: as it was received.", 1000)
    sampling = _text("Sampling: say who chose the item, and how.", 1000)
    received_on = _Date("Item received on")
    tested_from = _Date("First day of the tests")
    tested_until = _Date("Last day of the tests")
    issued_on = _Date("Report issued on")
    ambient_temperature_C = Number("Ambient temperature.", -100, 100, default=None)
    ambient_humidity_percent = Number("Relative humidity.", 0, 100, default=None)
    ambient_conditions = _text("Other ambient conditions: whatever else can affect the results.", 1000)
    external_results = _text("Results from external providers: name those tests and who made them.", 1000)
    authorised_by = _text("Authorised by: give the name and function.")
    equipment = Items(
        "Equipment: the instruments used.", Group("An instrument.", _Equipment), 0, 50, default=None, first=1
    )
    deviations = _text("Stated deviations: additions to the method, departures from it and exclusions.", 2000)

    @rule()
    def dates(self, data: Data, fault: Report) -> None:
        _in_order(data, ("received_on", "tested_from", "tested_until", "issued_on"), fault)


class Reported(Schema):
    """The field `report`, which the approval and each single test take."""

    report = Group(
        "Test report: the particulars that ISO/IEC 17025 7.8.2 asks for, as recalled.", _Particulars, default=None
    )
