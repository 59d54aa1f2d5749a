"""The effect of repeated loading, EN 13146-4: whether the cycles were really applied, and how the rail moved."""

from dataclasses import replace
from typing import Any

import numpy as np

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.results import Check, Result
from stanchion.schema import Loaded
from stanchion.tables import Table
from stanchion.working import SOLVED, Working
from stanchion_fastenings import assessment, repeated_checks, repeated_warnings, requirements, traces
from stanchion_fastenings.assessment import Outcome, Recalled
from stanchion_fastenings.columns import TEMPERATURE, TIME
from stanchion_fastenings.log_count import Load
from stanchion_fastenings.log_movement import BEDDED_IN, Mean, Movement
from stanchion_fastenings.repeated_schemas import CLAUSE
from stanchion_fastenings.tally import Tally

_MOVEMENT_KEYS = ("dynamic_start_mm", "dynamic_end_mm", "residual_mm")
_CYCLE_KEYS = ("start_first_cycle", "start_last_cycle", "end_first_cycle", "end_last_cycle")


def solve(data: Loaded, context: Context) -> Result:
    """The test by itself. An eased one passes only if the engineer accepts it as the test that was ordered."""
    found = reduce(data, context)
    eased = [evidence.acceptable(check) for check in requirements.as_checks(found.warnings)]
    found = replace(found, conditions=[*found.conditions, *eased])
    return found.result(passes=True, accepted=data.get("accepted"))


def reduce(data: Loaded, context: Context) -> Outcome:
    """Reads the log. Cycles in a gap that is too long count only if the request accepts that finding."""
    recalled = Recalled(data)
    table = data["record"].table
    working = context.working
    load = _load(data, recalled, working)
    tally = Tally.of(data, load, context.progress)
    count = tally.count
    required = recalled["required_cycles"]

    unlogged = repeated_checks.unlogged(count, required)
    accepted = {entry["check"] for entry in data.get("accepted") or ()}
    at_load = int(count.claimed if any(finding.id in accepted for finding in unlogged) else count.at_load)
    frequency = tally.clock.frequency
    if frequency is not None:
        working.step("f", "Median frequency, weighted by cycles", SOLVED, frequency, "Hz", CLAUSE)
    values: dict[str, Any] = {
        "cycles": working.step("n", "Last logged cycle", SOLVED, int(count.last), "", CLAUSE),
        "cycles_at_load": working.step("n_load", "Cycles within the tolerance", SOLVED, at_load, "", CLAUSE),
        "largest_gap_cycles": int(count.widest_gap),
        "P_max_kN": load.P_max,
        "alpha_deg": recalled["alpha_deg"],
        "X_mm": recalled["X_mm"],
        "frequency_Hz": frequency,
        "temperature_C": tally.temperature.hottest,
        **{name: _movement(name, movement, working) for name, movement in tally.movements.items()},
    }
    shortfall = repeated_checks.shortfall(tally, table, required)
    conditions = [
        *repeated_checks.of_track(data),
        *repeated_checks.endured(at_load, required, data.get("components_intact"), shortfall),
        *repeated_checks.of_category(data, *(count.mean_forces or (load.P_max, None))),
        *_of_columns(tally, table, recalled),
        *assessment.checks_of([*unlogged, *repeated_checks.findings(tally, table, required)]),
    ]
    warnings = {
        **repeated_checks.lowered(data),
        **repeated_warnings.gaps(count),
        **repeated_warnings.overload(count, load),
        **repeated_warnings.pace(tally.clock, data["frequency_range_Hz"]),
        **repeated_warnings.machine_travel(table),
    }
    assumptions = _assumptions(tally, data["rail_seats"])
    measured = {key for key in ("frequency_Hz", "temperature_C") if values[key] is not None}
    found = Outcome(values, conditions, {"trend": _trend(tally)}, warnings, recalled.used, assumptions, _traces(tally))
    return replace(found, not_checked=repeated_checks.not_checked(data, {"P_max_kN", *measured, *data.given}))


def _load(data: Loaded, recalled: Recalled, working: Working) -> Load:
    P_max = recalled["P_max_kN"]
    P_min = recalled["P_min_kN"]
    share = data["load_tolerance"]
    working.section("Repeated load")
    working.given("P_max", "Largest force", P_max, "kN")
    working.given("P_min", "Least force", P_min, "kN")
    title = "Tolerance above and below both forces"
    return Load(P_max, P_min, working.step("dP", title, f"{share:.12g}*P_max", share * P_max, "kN", CLAUSE))


def _of_columns(tally: Tally, table: Table, recalled: Recalled) -> list[Check]:
    """The checks that need an optional column."""
    checks = []
    if TIME.name in table.names:
        checks.append(repeated_checks.frequency(tally.clock, recalled["frequency_range_Hz"]))
    if TEMPERATURE.name in table.names:
        checks.append(repeated_checks.temperature(tally.temperature.hottest, recalled["max_temperature_C"]))
    return checks


def _assumptions(tally: Tally, rail_seats: int) -> list[str]:
    assumptions = []
    if tally.count.widest_gap > 1:
        assumptions.append(
            f"A logged cycle stands for those since the one before it. The widest gap is {tally.count.widest_gap:,.0f}."
        )
    if rail_seats > 1:
        assumptions.append("The rig loads two rail seats equally, so the recorded forces are halved.")
    live = [movement for movement in tally.movements.values() if movement.ends()]
    if not all(movement.is_bedded_in for movement in live):
        assumptions.append(
            f"The log does not show cycles {BEDDED_IN[0]} to {BEDDED_IN[1]} and later ones at load. The start is "
            "therefore read from its first cycles at load, and the residual displacement may include bedding in."
        )
    return assumptions


def _trend(tally: Tally) -> dict[str, Any]:
    titles = ["cycle", "force_peak_kN", *(f"{name}_range_mm" for name in tally.movements)]
    rows = tally.trend.rows()
    columns = dict(zip(titles, (np.empty((0, len(titles))) if rows is None else rows).T, strict=True))
    return columns | {"cycle": columns["cycle"].astype(int)}


def _residual_row(start: Mean, end: Mean) -> int:
    """The residual displacement is that at peak force. In a trend log it is that of the extreme that moved more."""
    return 2 if len(start.values) == 3 else int(np.abs(end.values - start.values).argmax())


def _movement(name: str, movement: Movement, working: Working) -> dict[str, float | None]:
    """The values of one channel. Channels are neither averaged nor negated."""
    if (ends := movement.ends()) is None:
        return dict.fromkeys((*_MOVEMENT_KEYS, *_CYCLE_KEYS))
    start, end = ends
    row = _residual_row(start, end)
    reading = f"{name.replace('_', ' ').capitalize()}: {('largest value', 'least value', 'value at peak force')[row]}"
    at_start = f"cycles {start.cycles[0]:,.0f} to {start.cycles[-1]:,.0f}"
    at_end = f"cycles {end.cycles[0]:,.0f} to {end.cycles[-1]:,.0f}"
    clause = "TB/T 3396.4-2015" if movement.is_bedded_in else CLAUSE
    working.step("d_start", f"{reading} in {at_start}", SOLVED, start.values[row], "mm", clause)
    working.step("d_end", f"{reading} in {at_end}", SOLVED, end.values[row], "mm", CLAUSE)
    residual = end.values[row] - start.values[row]
    found = (
        working.step("dd_start", "Peak to peak at the start", SOLVED, start.range, "mm", clause),
        working.step("dd_end", "Peak to peak at the end", SOLVED, end.range, "mm", CLAUSE),
        working.step("d_res", "Residual displacement", "d_end - d_start", residual, "mm", CLAUSE),
    )
    used = (int(number) for mean in ends for number in mean.cycles[[0, -1]])
    return dict(zip((*_MOVEMENT_KEYS, *_CYCLE_KEYS), (*found, *used), strict=True))


def _traces(tally: Tally) -> dict[str, traces.Trace]:
    """Each column of the trend is a pair: the least and the largest values of the groups of cycles."""
    if not tally.envelope.bounds:
        return {}
    number, peak, valley, at_load, *others = np.stack(tally.envelope.bounds, axis=1)
    count = len(tally.movements)
    columns = {"force_peak_kN": peak, "force_valley_kN": valley}
    readings = {}
    for index, (name, movement) in enumerate(tally.movements.items()):
        row = 0
        if ends := movement.ends():
            row = _residual_row(*ends)
            readings["cycle"] = np.array([mean.cycles.mean() for mean in ends])
            readings[f"{name}_mm"] = np.array([mean.values[row] for mean in ends])
        own = np.split(np.array(others[count:]), count)[index]
        columns |= {f"{name}_range_mm": others[index], f"{name}_mm": own[row]}
    trend = {name: traces.rounded(values) for name, values in columns.items()}
    return {"trend": {"cycle": number.astype(int), "at_load": at_load.astype(bool), **trend, "readings": readings}}
