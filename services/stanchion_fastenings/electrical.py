"""Electrical resistance, EN 13146-5: the least resistance between the rails as the fastening is sprayed."""

import numpy as np

from stanchion.calculation import Context
from stanchion.results import Array, Result
from stanchion.schema import Choice, Data, Derived, Either, Items, Loaded, Report, rule
from stanchion.tables import Columns, Form
from stanchion.working import SOLVED
from stanchion_fastenings import fields, findings
from stanchion_fastenings.columns import CURRENT, RESISTANCE, VOLTAGE
from stanchion_fastenings.findings import Finding, Limit, Recalled

CLAUSE = "EN 13146-5"


class ElectricalRequest(fields.Judged):
    records = fields.records("One record for each spraying.", Form((RESISTANCE,)), Form((VOLTAGE, CURRENT)))
    conductivity_mS_m = Either(
        "Of the water.",
        Items("One for each record.", fields.positive("A conductivity.", 10_000), 1, 20),
        fields.positive("One for all.", 10_000),
        lambda value: hasattr(value, "__len__") and not isinstance(value, str),
    )
    edition = Choice("Of the standard. That of 2002 corrects for the conductivity.", ("2012", "2002"), default="2012")
    required_kOhm = fields.positive("The least resistance.", 1e6, 5)
    n_tests = fields.recalled_count("Sprayings needed.", 3, high=20)
    conductivity_range_mS_m = fields.Span("Allowed for the water.", 10_000, default=Derived("[45, 55]; 2002: [20, 80]"))
    correction_m_mS = fields.recalled(
        "The resistance is multiplied by this times the conductivity; 2002 only.", 10, "0.03"
    )

    @rule("edition", "correction_m_mS")
    def by_edition(self, data: Data, fault: Report) -> None:
        is_old = data["edition"] == "2002"
        data.setdefault("conductivity_range_mS_m", [20.0, 80.0] if is_old else [45.0, 55.0])
        if is_old:
            data.setdefault("correction_m_mS", 0.03)
        elif "correction_m_mS" in data:
            fault("correction_m_mS", 'Only the edition "2002" corrects for the conductivity.')

    @rule("records", "conductivity_mS_m")
    def one_for_each(self, data: Data, fault: Report) -> None:
        if isinstance(given := data["conductivity_mS_m"], list) and len(given) not in (1, len(data["records"])):
            fault("conductivity_mS_m", f"Give one, or one for each of the {len(data['records'])} records.")


def limit(required: float) -> Limit:
    return Limit("electrical_resistance", "Electrical resistance", "EN 13481-2:2022 5.9", required, "kΩ")


def solve(data: Loaded, context: Context) -> Result:
    found = reduce(data, context)
    R = found.values["R_kOhm"]
    context.working.section("Assessment")
    return found.result(
        limit(data["required_kOhm"]).judge(R, findings.expanded(R, data), findings.guard_factor(data), context.working)
    )


def reduce(data: Loaded, context: Context) -> Finding:
    recalled, step, count = Recalled(data), context.working.step, len(data["records"])
    gammas = np.broadcast_to(data["conductivity_mS_m"], count).tolist()
    correction = recalled["correction_m_mS"] if data["edition"] == "2002" else None
    context.working.section("Electrical resistance")
    minima, corrected, still_falling = [], dict[str, float | None](), []
    for number, (record, gamma) in enumerate(zip(data["records"], gammas, strict=True), 1):
        values = _resistances(record.table.whole(context.part(number - 1, count)))
        least = float(values.min()) if len(values) else None
        step("R_min", f"Record {number}: least resistance", SOLVED, least, "kΩ", CLAUSE, least is not None)
        R, formula = (
            (least, "R_min")
            if correction is None
            else (least and least * correction * gamma, f"R_min*{correction:.12g}*{gamma:.12g}")
        )
        corrected[f"R_{number}"] = step(f"R_{number}", "As it counts", formula, R, "kΩ", CLAUSE, R is not None)
        minima.append(least)
        still_falling += [] if least is not None and values[-1] > 1.02 * least else [str(number)]
    low, high = span = recalled["conductivity_range_mS_m"]
    farthest = max(gammas, key=lambda gamma: max(low - gamma, gamma - high))
    unmet = f"Record {', '.join(still_falling)} does not end over 2 % above its minimum." if still_falling else None
    return Finding(
        {"R_kOhm": findings.mean("R", "Electrical resistance", corrected, "kΩ", CLAUSE, context.working)},
        [
            findings.enough("tests", "Sprayings", CLAUSE, count, recalled["n_tests"]),
            findings.within(
                "conductivity", "Conductivity of the water", CLAUSE, farthest, span, "mS/m", "out_of_scope"
            ),
            findings.condition("minimum_reached", "Each record passes its minimum", CLAUSE, unmet),
        ],
        {"records": {"R_min_kOhm": minima, "R_kOhm": list(corrected.values())}},
        assumed=recalled.used,
    )


def _resistances(columns: Columns) -> Array:
    """Without the rows in which the supply is off."""
    if RESISTANCE.name in columns:
        return columns[RESISTANCE.name]
    voltage, current = np.abs(columns[VOLTAGE.name]), np.abs(columns[CURRENT.name])
    is_on = (current > 1e-12) & (voltage >= voltage.max() / 2) & (voltage > 0)
    resistances: Array = voltage[is_on] / current[is_on]
    return resistances
