"""The request of `fastenings/repeated-load`, and the usual values that it is compared with."""

import math

from stanchion.schema import Count, Data, Derived, Flag, Number, Report, rule
from stanchion.tables import Form, Measurements
from stanchion_fastenings.common.request import categories, columns, fields
from stanchion_fastenings.common.request.categories import CATEGORIES, Category
from stanchion_fastenings.common.request.fields import Span, TestRequest

CLAUSE = "EN 13146-4"
MOST_ROWS = 200_000_000
USUAL_CYCLES = 3_000_000
USUAL_P_MIN_KN = 5
USUAL_FREQUENCIES_HZ = (3, 5)
USUAL_TEMPERATURE_C = 50
USUAL_TOLERANCE = 0.03

_FORMS = (
    Form(
        (columns.CYCLE, columns.FORCE_MAX, columns.FORCE_MIN),
        (columns.DISPLACEMENT_MAX, columns.DISPLACEMENT_MIN, columns.TIME, columns.TEMPERATURE),
    ),
    Form((columns.FORCE,), (columns.EACH_DISPLACEMENT, columns.CYCLE, columns.TIME, columns.TEMPERATURE)),
)


def required_cycles() -> Count:
    """The field for the length of the test."""
    return fields.recalled_count("Cycles needed at load.", USUAL_CYCLES, high=10**10)


def components_intact() -> Flag:
    """The field for the inspection after the test."""
    return Flag("Whether the inspection afterwards found every part sound.", default=None)


class RepeatedRequest(TestRequest):
    """A log of the repeated load, with what the test had to apply."""

    record = Measurements(
        "A waveform, peak-valley rows, or a trend log with a row for each cycle.",
        *_FORMS,
        most_rows=MOST_ROWS,
        takes_markers=True,
    )
    category = fields.category()
    track = categories.track_field()
    k_LF_kN_mm = fields.positive("Dynamic stiffness of the assembly. The default is 200 or more.", 1e6, None)
    P_max_kN = fields.recalled(
        "Largest force on one rail seat, equal to P_v/cos α.", 10_000, "by category and stiffness"
    )
    P_min_kN = fields.recalled("Least force on one rail seat.", 10_000, USUAL_P_MIN_KN)
    alpha_deg = Number(f"Angle of the load. {fields.RECALLED}", 0, 90, default=Derived("by category"))
    X_mm = Number(f"Position of the line of load. {fields.RECALLED}", 0, 1000, default=Derived("by category"))
    rail_seats = fields.rail_seats()
    required_cycles = required_cycles()
    frequency_range_Hz = Span("The frequencies allowed for the test.", 100_000, default=list(USUAL_FREQUENCIES_HZ))
    max_temperature_C = fields.recalled("The highest temperature allowed in the pad.", 1000, USUAL_TEMPERATURE_C)
    load_tolerance = Number(
        "Share of P_max by which a cycle may be above or below either force.", 0, 0.5, default=USUAL_TOLERANCE
    )
    components_intact = components_intact()
    force_offset_kN = fields.force_offset()
    gate = fields.gate()

    @rule("category", "track", "alpha_deg", "X_mm")
    def line_of_action(self, data: Data, fault: Report) -> None:
        """Fills in the category's angle and position."""
        loads = usual_loads(data)
        fields.fill(data, "alpha_deg", loads.alpha if loads else None, fault, _lacking(data))
        fields.fill(data, "X_mm", loads.X if loads else None, fault, _lacking(data))

    @rule("category", "track", "k_LF_kN_mm", "P_max_kN", "P_min_kN")
    def forces(self, data: Data, fault: Report) -> None:
        """Fills in the category's load."""
        fill_forces(data, data.get("k_LF_kN_mm"), fault)

    @rule("record")
    def both_extremes(self, data: Data, fault: Report) -> None:
        """A trend log has both extremes of a channel, or neither."""
        names = data["record"].table.names
        for high, low in zip(columns.DISPLACEMENT_MAX.names, columns.DISPLACEMENT_MIN.names, strict=True):
            if (high in names) != (low in names):
                fault("record", f"A trend log needs both {high} and {low}.")


def usual_loads(data: Data) -> Category | None:
    """The request's category, if a repeated load is known for it on the request's kind of track."""
    category = CATEGORIES.get(data.get("category", ""))
    return category if category and category.P_max[0] and categories.track_of(data).is_concrete else None


def fill_forces(data: Data, k_LF: float | None, fault: Report) -> None:
    """Fills in `P_max_kN` for an assembly of this dynamic stiffness, in kN/mm."""
    loads = usual_loads(data)
    lacking = _lacking(data) + (" at 200 kN/mm or more, or with no k_LF_kN_mm" if loads else "")
    fields.fill(data, "P_max_kN", loads.repeated_load(k_LF) if loads else None, fault, lacking)
    if data.get("P_max_kN", math.inf) <= data["P_min_kN"]:
        fault("P_max_kN", f"Must be above P_min_kN, {data['P_min_kN']:g}.")


def _lacking(data: Data) -> str:
    track = categories.track_of(data)
    if not track.is_concrete:
        return track.lacking
    return f"for category {data['category']}" if "category" in data else "without a category"
