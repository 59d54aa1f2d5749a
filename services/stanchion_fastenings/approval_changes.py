"""How much the repeated load changed a fastening's restraint, stiffness and clamping force."""

import math
from typing import NamedTuple

from stanchion.schema import Loaded
from stanchion.units import unit_of
from stanchion.working import GIVEN, Working
from stanchion_fastenings import assessment
from stanchion_fastenings.approval_evidence import Evidence, Tests
from stanchion_fastenings.approval_schemas import CHANGE_LIMIT_OF, PAIRS, VALUE_OF
from stanchion_fastenings.assessment import Limit
from stanchion_fastenings.tracks import track_of

_LEAST_VALUE = 1e-9


class Change(NamedTuple):
    """A change and its expanded uncertainty, in percent of the value before. Either is None if it is not known."""

    change_percent: float | None = None
    U_change_percent: float | None = None


def limit(data: Loaded, name: str) -> Limit:
    """The limit on the size of a test's change, so a gain is judged as a loss is."""
    title = f"Change of {name.replace('_', ' ')}"
    clause = track_of(data).clause("5.6")
    return Limit(f"{name}_change", title, clause, data[CHANGE_LIMIT_OF[name]], "%", is_maximum=True)


def change_of(data: Loaded, name: str, tests: Tests, working: Working) -> Change:
    """The change of one of the `PAIRS`."""
    before = tests.get(f"{name}/before", Evidence())
    after = tests.get(f"{name}/after", Evidence())
    if before.value is None or after.value is None or before.value < _LEAST_VALUE:
        return Change()
    clause = track_of(data).clause("5.6")
    unit = unit_of(VALUE_OF[name])
    working.section(f"{name.replace('_', ' ').capitalize()}: change under repeated load")
    working.step("x_b", "Before the repeated load", GIVEN, before.value, unit, clause)
    working.step("x_a", "After the repeated load", GIVEN, after.value, unit, clause)
    change = working.step("dx", "Change", "100*(x_a - x_b)/x_b", _percent(before.value, after.value), "%", clause)
    U_b = before.U_percent
    U_a = after.U_percent
    if U_b is None or U_a is None:
        return Change(change)
    rho = data["correlation"]
    working.given("U_b", "Uncertainty before", U_b, "%")
    working.given("U_a", "Uncertainty after", U_a, "%")
    working.given("rho", "Their correlation", rho)
    U = abs(after.value) / before.value * math.sqrt((U_b - U_a) ** 2 + 2 * (1 - rho) * U_b * U_a)
    formula = "abs(x_a)/x_b*sqrt((U_b - U_a)^2 + 2*(1 - rho)*U_b*U_a)"
    return Change(change, working.step("U_dx", "Uncertainty of the change", formula, U, "%", "ILAC-G8:09/2019 4.2"))


def with_other_readings(data: Loaded, tests: Tests, changes: dict[str, Change]) -> dict[str, Evidence]:
    """The tests, with the finding about each suspected drift or offset without which a change would not pass."""
    doubted = dict(tests)
    for name in PAIRS:
        change = changes.get(name, Change())
        if change.change_percent is None or (name == "clamping_force" and data["acts_on"] == "web"):
            continue
        guard_band = (assessment.guard_factor(data) or 0) * (change.U_change_percent or 0)
        allowed = limit(data, name).limit - guard_band + _LEAST_VALUE
        if abs(change.change_percent) > allowed:
            continue
        values = {when: tests[f"{name}/{when}"].value or 0.0 for when in ("before", "after")}
        for when in values:
            test = tests[f"{name}/{when}"]
            findings = [
                reading.finding
                for reading in test.outcome.other_readings
                if abs(_percent(**(values | {when: reading.value}))) > allowed
            ]
            doubted[test.path] = test.with_conditions(assessment.checks_of(findings))
    return doubted


def _percent(before: float, after: float) -> float:
    return 100 * (after - before) / before if before >= _LEAST_VALUE else math.inf
