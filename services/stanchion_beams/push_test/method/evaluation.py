"""The evaluation of a series of push tests, EN 1994-1-1:2004 B.2.5."""

import math
import statistics
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.engineering.standards import EC4
from stanchion.results import Check, Result, is_within
from stanchion.working import GIVEN, SOLVED, TABULATED, Working
from stanchion_beams import student
from stanchion_beams.push_test import report as notes
from stanchion_beams.push_test.method import proven_slip, records, screening
from stanchion_beams.push_test.method.records import Capacity, Record
from stanchion_beams.push_test.request import Series

CLAUSE = f"{EC4} B.2.5"
DUCTILE_SLIP = 6.0

_STATISTICS = "EN 1990:2002 D7.2"
_DUCTILITY = f"{EC4} 6.6.1.1(5)"
_KEPT = 0.9
"""Of the least test value, for both the load and the slip."""

_LOWEST_SHARE = 0.25
"""No useful characteristic load is under this share of the least failure load. This is Stanchion's own rule."""


def solve(series: Series, context: Context) -> Result:
    """The resistance and the slip capacity of one connector, with the doubts about the records."""
    working = context.working
    n = series.n_connectors
    found, doubts = _read(series, context)
    loads = _failure_loads(found, n, working)
    mean, deviation = _scatter(loads, working)
    method, P_Rk = _characteristic_load(loads, mean, deviation, working)
    unmet = None if P_Rk and P_Rk > 0 else f"{notes.why_incomplete(len(loads), deviation, P_Rk)} Test more specimens."
    checks = [Check.condition("series", "Enough specimens for their scatter", CLAUSE, unmet)]
    values = {"P_mean_kN": mean, "deviation": deviation} | dict.fromkeys(
        ("method", "P_Rk_kN", "P_Rd_kN", "delta_uk_mm")
    )
    warnings = notes.of_records(series.tables, found)
    read: Sequence[Capacity | None] = [None] * len(found)
    if P_Rk and not unmet:
        P_Rd = _design_load(series, P_Rk, working)
        read = capacities = _slip_capacities(found, n, P_Rk, working)
        delta_uk = _characteristic_slip(capacities, working)
        checks.append(_ductility(capacities, delta_uk))
        if checks[-1].verdict == "pass":
            checks += _slip_evidence(found, n * P_Rk, working)
        values |= {"method": method, "P_Rk_kN": P_Rk, "P_Rd_kN": P_Rd, "delta_uk_mm": delta_uk}
        unsampled = [_is_ductile(own.slip) and not _is_ductile(own.sampled) for own in capacities]
        warnings |= notes.of_slips([own.ends_early for own in capacities], unsampled)
    else:
        checks += _brittle_at_any_load(found, working)
    table = {
        "specimen": list(range(1, len(found) + 1)),
        "P_max_kN": loads,
        "delta_u_mm": [own and own.slip for own in read],
        "ends_early": [own and own.ends_early for own in read],
    }
    curves = [_curve(record, own, n) for record, own in zip(found, read, strict=True)]
    checks += evidence.checks_of(doubts)
    result = Result(
        checks, values, {"specimens": table}, warnings, notes.ASSUMPTIONS, notes.NOT_CHECKED, extra={"curves": curves}
    )
    return evidence.with_acceptance(result, series.accepted)


def _read(series: Series, context: Context) -> tuple[list[Record], list[evidence.Finding]]:
    """The records without their spikes and overflow markers, and the faults of their channels."""
    tables = {f"specimen_{number}": table for number, table in enumerate(series.tables, 1)}
    found = []
    doubts = []
    for index, (specimen, table) in enumerate(tables.items()):
        columns = table.whole(context.part(index, len(tables)))
        if cause := records.fault_of(columns):
            raise table.invalid(cause)
        columns, outliers = screening.screened(columns, specimen)
        if cause := records.fault_of(columns):
            raise table.invalid(f"Apart from spikes and overflow markers: {cause[0].lower()}{cause[1:]}")
        found.append(records.record_from(columns))
        doubts += outliers + screening.doubts(found[-1], table, specimen, series.n_connectors)
    return found, doubts + evidence.used_twice(tables)


def _each(symbol: str, count: int, between: str = ", ") -> str:
    """The symbol for every specimen, with its number in the place of {}."""
    return between.join(symbol.format(number) for number in range(1, count + 1))


def _failure_loads(found: Sequence[Record], n: int, working: Working) -> list[float]:
    working.section("Failure loads")
    working.given("n", "Connectors in a specimen", n)
    loads = []
    for i, record in enumerate(found, 1):
        F = float(record.force[record.peak])
        working.step(f"F_{i}", f"Specimen {i}: peak force", GIVEN, F, "kN", f"Reading {record.peak + 1}")
        loads.append(working.step(f"P_{i}", f"Specimen {i}: on one connector", f"F_{i}/n", F / n, "kN", f"{CLAUSE}(1)"))
    return loads


def _scatter(loads: Sequence[float], working: Working) -> tuple[float, float]:
    working.section("Resistance")
    m, clause = working.given("m", "Specimens", len(loads)), f"{CLAUSE}(1)"
    mean = working.step("P_mean", "Mean", f"({_each('P_{}', m, ' + ')})/m", statistics.fmean(loads), "kN", clause)
    least, most = (f"{name}({_each('P_{}', m)})" if m > 1 else "P_1" for name in ("min", "max"))
    low = working.step("P_low", "Least", least, min(loads), "kN", clause)
    high = working.step("P_high", "Largest", most, max(loads), "kN", clause)
    deviation, formula = max(high / mean - 1, 1 - low / mean), "max(P_high/P_mean - 1, 1 - P_low/P_mean)"
    return mean, working.step("e", "Largest deviation from the mean", formula, deviation, "", clause)


def _characteristic_load(
    loads: Sequence[float], mean: float, deviation: float, working: Working
) -> tuple[str, float] | tuple[None, None]:
    """By the first rule that fits."""
    m, step = len(loads), working.step
    if m >= 3 and is_within(deviation, 0, 0.10):
        title = "Characteristic resistance: at least three tests, all within 10 %"
        return "minimum", step("P_Rk", title, f"{_KEPT}*P_low", _KEPT * min(loads), "kN", f"{CLAUSE}(1)")
    if m < 6:
        return None, None
    squares = _each("(P_{} - P_mean)^2", m, " + ")
    s = step("s", "Standard deviation", f"sqrt(({squares})/(m - 1))", statistics.stdev(loads), "kN", _STATISTICS)
    V = step("V", "Coefficient of variation", "max(0.10, s/P_mean)", max(0.10, s / mean), "", _STATISTICS)
    t = student.quantile(0.95, m - 1)
    step("t", f"Student's t for 95 %, one-sided, with {m - 1} degrees of freedom", TABULATED, t, "", _STATISTICS)
    k_n = step("k_n", "Fractile factor", "t*sqrt(1 + 1/m)", t * math.sqrt(1 + 1 / m), "", _STATISTICS)
    title = "Characteristic resistance: the 5 % fractile"
    return "statistical", step("P_Rk", title, "P_mean*(1 - k_n*V)", mean * (1 - k_n * V), "kN", _STATISTICS)


def _design_load(series: Series, P_Rk: float, working: Working) -> float:
    working.given("f_u", "Specified strength of the connectors", series.f_u, "MPa")
    working.given("f_ut", "Measured strength of the connectors", series.f_ut, "MPa")
    working.given("gamma_V", "Partial factor", series.gamma_V)
    P_Rd = min(1, series.f_u / series.f_ut) * P_Rk / series.gamma_V
    return working.step("P_Rd", "Design resistance", "min(1, f_u/f_ut)*P_Rk/gamma_V", P_Rd, "kN", f"{CLAUSE}(1)")


def _slip_capacities(found: Sequence[Record], n: int, P_Rk: float, working: Working) -> list[Capacity]:
    working.section("Slip capacity")
    load = working.step("F_k", "Characteristic load on a specimen", "n*P_Rk", n * P_Rk, "kN", CLAUSE)
    capacities = [records.capacity(record, load) for record in found]
    for i, (record, own) in enumerate(zip(found, capacities, strict=True), 1):
        symbol, title = f"delta_u_{i}", f"Specimen {i}: largest slip under F_k" + ", a lower bound" * own.ends_early
        if own.carrying is None:
            working.step(symbol, f"Specimen {i} never carries F_k", GIVEN, own.slip, "mm", CLAUSE)
        elif own.below is None:
            working.step(symbol, title, GIVEN, own.slip, "mm", f"Reading {own.carrying + 1}")
        else:
            for name, side, row in (("a", "above", own.carrying), ("b", "below", own.below)):
                place = f"Reading {row + 1}"
                working.step(f"F_{name}", f"Specimen {i}: force {side} F_k", GIVEN, record.force[row], "kN", place)
                working.step(f"delta_{name}", "Slip there", GIVEN, record.slip[row], "mm", place)
            formula = "delta_a + (delta_b - delta_a)*(F_a - F_k)/(F_a - F_b)"
            working.step(symbol, title, formula, own.slip, "mm", CLAUSE)
    return capacities


def _characteristic_slip(capacities: Sequence[Capacity], working: Working) -> float:
    formula = f"{_KEPT}*min({_each('delta_u_{}', len(capacities))})"
    delta_uk = _KEPT * min(own.slip for own in capacities)
    return working.step("delta_uk", "Characteristic slip capacity", formula, delta_uk, "mm", CLAUSE)


def _is_ductile(delta_u: float) -> bool:
    return bool(is_within(DUCTILE_SLIP, 0, _KEPT * delta_u))


def _ductility(capacities: Sequence[Capacity], delta_uk: float) -> Check:
    """A record that was stopped under load cannot show that the connector is brittle."""
    reason = "A specimen has no slip under the characteristic load, or never carries it."
    check = Check.resistance("ductility", "Slip capacity", _DUCTILITY, DUCTILE_SLIP, delta_uk, "mm", reason=reason)
    if check.verdict == "fail" and all(own.ends_early or _is_ductile(own.slip) for own in capacities):
        reason = (
            "The only records that fall short end while they still carry the characteristic load. "
            "Give records that go on until the force has fallen."
        )
        return replace(check, verdict="incomplete", reason=reason, unbounded=False)
    return check


def _brittle_at_any_load(found: Sequence[Record], working: Working) -> list[Check]:
    """The failed check on ductility, if a specimen is brittle whatever further tests give for the resistance.

    A lower load gives a larger slip capacity, so the slip under a very low load is an upper bound.
    """
    load = _LOWEST_SHARE * min(float(record.force[record.peak]) for record in found)
    capacities = {number: records.capacity(record, load) for number, record in enumerate(found, 1)}
    brittle = {number: own.slip for number, own in capacities.items() if not (own.ends_early or _is_ductile(own.slip))}
    if not brittle:
        return []
    number = min(brittle, key=lambda own: brittle[own])
    working.section("Slip capacity")
    title = f"Specimen {number}: largest slip under a quarter of the least peak force"
    working.step("delta_max", title, SOLVED, brittle[number], "mm", "Stanchion's own rule")
    bound = working.compute("delta_uk_max", "Upper bound of the slip capacity", f"{_KEPT}*delta_max", "mm", CLAUSE)
    reason = "A specimen has no slip under load."
    title = "Slip capacity, upper bound"
    return [Check.resistance("ductility", title, _DUCTILITY, DUCTILE_SLIP, bound, "mm", reason=reason)]


def _slip_evidence(found: Sequence[Record], load: float, working: Working) -> list[Check]:
    """A check that is listed only if the slip capacity is sufficient by a doubtful reading. `load` is F_k, in kN."""
    findings = []
    for number, record in enumerate(found, 1):
        slip, doubts = proven_slip.of(record, load, number, working)
        if not _is_ductile(slip):
            findings.append(
                f"Specimen {number} proves a slip of only {slip:.3g} mm, and {DUCTILE_SLIP / _KEPT:.3g} mm is needed. "
                + " ".join(doubts)
            )
    if not findings:
        return []
    reason = " ".join([*findings, "Check the transducers and the load cell, or repeat the test."])
    check = Check.condition("slip_evidence", "The records prove the slip capacity", _DUCTILITY, reason)
    return [evidence.acceptable(check)]


def _curve(record: Record, read: Capacity | None, n: int) -> dict[str, object]:
    rows = records.drawn_rows(record, read)
    return {"P_kN": np.round(record.force[rows] / n, 4), "slip_mm": np.round(record.slip[rows], 4)}
