"""The evaluation of a series of push tests, EN 1994-1-1:2004 B.2.5. Forces are in kN and slips in mm.

F is the force on a whole specimen, and P is the load on one connector.
"""

from collections.abc import Sequence
from dataclasses import replace

from stanchion.engineering.standards import EC4
from stanchion.results import Check, is_within
from stanchion.working import GIVEN, SOLVED, TABULATED, Working
from stanchion_beams import student
from stanchion_beams.push_test.method.records import INTERPOLATED_SLIP, Capacity, Record, capacity
from stanchion_beams.push_test.request import Series

CLAUSE = f"{EC4} B.2.5"
DUCTILITY = f"{EC4} 6.6.1.1(5)"
DUCTILE_SLIP = 6.0
REDUCTION = 0.9
"""The characteristic load and the characteristic slip are this share of the least test value."""

_RESISTANCE = f"{CLAUSE}(1)"
_STATISTICS = "EN 1990:2002 D7.2"
_LOWEST_SHARE = 0.25
"""No useful characteristic load is under this share of the least failure load. This is Stanchion's own rule."""


def _each(term: str, count: int, separator: str = ", ") -> str:
    """A term for every specimen, with the specimen's number in the place of {}."""
    return separator.join(term.format(number) for number in range(1, count + 1))


def failure_loads(records: Sequence[Record], n: int, working: Working) -> list[float]:
    """The failure load of one connector in each specimen, B.2.5(1). A specimen has `n` connectors."""
    working.section("Failure loads")
    working.given("n", "Connectors in a specimen", n)
    loads = []
    for i, record in enumerate(records, 1):
        working.step(f"F_{i}", f"Specimen {i}: peak force", GIVEN, record.F_max, "kN", f"Reading {record.peak + 1}")
        loads.append(working.compute(f"P_{i}", f"Specimen {i}: load on one connector", f"F_{i}/n", "kN", _RESISTANCE))
    return loads


def scatter(m: int, working: Working) -> tuple[float, float]:
    """The mean failure load of `m` specimens, and the largest deviation as a share of that mean, B.2.5(1)."""
    working.section("Resistance")
    working.given("m", "Specimens", m)
    mean = working.compute("P_mean", "Mean failure load", f"({_each('P_{}', m, ' + ')})/m", "kN", _RESISTANCE)
    working.compute("P_low", "Least failure load", f"min({_each('P_{}', m)})", "kN", _RESISTANCE)
    working.compute("P_high", "Largest failure load", f"max({_each('P_{}', m)})", "kN", _RESISTANCE)
    formula = "max(P_high/P_mean - 1, 1 - P_low/P_mean)"
    return mean, working.compute("e", "Largest deviation from the mean", formula, "", _RESISTANCE)


def characteristic_resistance(m: int, working: Working) -> tuple[str | None, Check]:
    """Computes P_Rk by B.2.5(1), or else by EN 1990 D7.2. Gives the rule that was used, and the check of the series."""
    rule = None
    problem = None
    if m < 3:
        problem = f"At least three specimens are needed, and the series has {m}."
    elif is_within(working["e"], 0, 0.10):
        title = "Characteristic resistance: at least three tests, all within 10 %"
        working.compute("P_Rk", title, f"{REDUCTION}*P_low", "kN", _RESISTANCE)
        rule = "minimum"
    elif m < 6:
        problem = f"A failure load is {100 * working['e']:.4g} % from the mean. Over 10 %, six specimens are needed."
    elif fractile(m, working) > 0:
        rule = "statistical"
    else:
        problem = "The failure loads scatter so widely that their 5 % fractile is not above zero."
    reason = problem and f"{problem} Test more specimens."
    return rule, Check.condition("series", "Enough specimens for their scatter", CLAUSE, reason)


def fractile(m: int, working: Working) -> float:
    """The 5 % fractile of `m` failure loads, EN 1990 D7.2. Their coefficient of variation counts as at least 0.10."""
    squares = _each("(P_{} - P_mean)^2", m, " + ")
    working.compute("s", "Standard deviation", f"sqrt(({squares})/(m - 1))", "kN", _STATISTICS)
    working.compute("V", "Coefficient of variation", "max(0.10, s/P_mean)", "", _STATISTICS)
    title = f"Student's t for 95 %, one-sided, with {m - 1} degrees of freedom"
    working.step("t", title, TABULATED, student.quantile(0.95, m - 1), "", _STATISTICS)
    working.compute("k_n", "Fractile factor", "t*sqrt(1 + 1/m)", "", _STATISTICS)
    title = "Characteristic resistance: the 5 % fractile"
    return working.compute("P_Rk", title, "P_mean*(1 - k_n*V)", "kN", _STATISTICS)


def design_resistance(series: Series, working: Working) -> float:
    """The design resistance P_Rd of one connector, B.2.5(1)."""
    working.given("f_u", "Specified strength of the connectors", series.f_u, "MPa")
    working.given("f_ut", "Measured strength of the connectors", series.f_ut, "MPa")
    working.given("gamma_V", "Partial factor", series.gamma_V)
    return working.compute("P_Rd", "Design resistance", "min(1, f_u/f_ut)*P_Rk/gamma_V", "kN", _RESISTANCE)


def slip_capacities(records: Sequence[Record], working: Working) -> list[Capacity]:
    """The slip capacity δ_u of each specimen, B.2.5: its largest slip under the characteristic load."""
    working.section("Slip capacity")
    F_k = working.compute("F_k", "Characteristic load on a specimen", "n*P_Rk", "kN", CLAUSE)
    capacities = [capacity(record, F_k) for record in records]
    for i, (record, found) in enumerate(zip(records, capacities, strict=True), 1):
        symbol = f"delta_u_{i}"
        title = f"Specimen {i}: {'lower bound of the' if found.ends_early else 'largest'} slip under F_k"
        if found.carrying is None:
            working.step(symbol, f"Specimen {i} never carries F_k", GIVEN, found.slip, "mm", CLAUSE)
        elif found.below is None:
            working.step(symbol, title, GIVEN, found.slip, "mm", f"Reading {found.carrying + 1}")
        else:
            for name, side, row in (("a", "above", found.carrying), ("b", "below", found.below)):
                place = f"Reading {row + 1}"
                working.step(f"F_{name}", f"Specimen {i}: force {side} F_k", GIVEN, record.force.item(row), "kN", place)
                working.step(f"delta_{name}", "Slip at that force", GIVEN, record.slip.item(row), "mm", place)
            working.compute(symbol, title, INTERPOLATED_SLIP, "mm", CLAUSE)
    return capacities


def is_ductile(delta_u: float) -> bool:
    """Whether a specimen's slip capacity is enough for a characteristic value of 6 mm, 6.6.1.1(5)."""
    return bool(is_within(DUCTILE_SLIP, 0, REDUCTION * delta_u))


def ductility(capacities: Sequence[Capacity], working: Working) -> tuple[float, Check]:
    """The characteristic slip capacity δ_uk and its check, 6.6.1.1(5). A record that ends under load cannot fail."""
    formula = f"{REDUCTION}*min({_each('delta_u_{}', len(capacities))})"
    delta_uk = working.compute("delta_uk", "Characteristic slip capacity", formula, "mm", CLAUSE)
    reason = "A specimen has no slip under the characteristic load, or never carries that load."
    check = Check.resistance("ductility", "Slip capacity", DUCTILITY, DUCTILE_SLIP, delta_uk, "mm", reason=reason)
    if check.verdict == "fail" and all(found.ends_early or is_ductile(found.slip) for found in capacities):
        reason = (
            "The records with too little slip all end while they still carry the characteristic load. "
            "Give records that continue until the force has fallen."
        )
        check = replace(check, verdict="incomplete", reason=reason, unbounded=False)
    return delta_uk, check


def brittle_at_any_load(records: Sequence[Record], working: Working) -> list[Check]:
    """The failed check on ductility, if a specimen is brittle whatever further tests give for the resistance.

    A lower load gives a larger slip capacity, so the slip under a very low load is an upper bound.
    """
    load = _LOWEST_SHARE * min(record.F_max for record in records)
    capacities = enumerate((capacity(record, load) for record in records), 1)
    brittle = [(found.slip, number) for number, found in capacities if not (found.ends_early or is_ductile(found.slip))]
    if not brittle:
        return []
    slip, number = min(brittle)
    working.section("Slip capacity")
    title = f"Specimen {number}: largest slip under a quarter of the least peak force"
    working.step("delta_max", title, SOLVED, slip, "mm", "Stanchion's own rule")
    bound = working.compute("delta_uk_max", "Upper bound of the slip capacity", f"{REDUCTION}*delta_max", "mm", CLAUSE)
    reason = "A specimen has no slip under load."
    title = "Slip capacity, upper bound"
    return [Check.resistance("ductility", title, DUCTILITY, DUCTILE_SLIP, bound, "mm", reason=reason)]
