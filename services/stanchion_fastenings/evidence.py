"""The tests of an approval, each reduced from its records or taken as its given value."""

import copy
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import NoReturn

from stanchion.calculation import Context
from stanchion.errors import InvalidInput
from stanchion.results import Check
from stanchion.schema import Loaded
from stanchion.working import Working
from stanchion_fastenings import (
    clamping,
    electrical,
    findings,
    impact,
    repeated,
    requirements,
    restraint,
    stiffness,
    torsion,
)
from stanchion_fastenings.approval_schemas import VALUE_OF, is_request, tests_of
from stanchion_fastenings.findings import Finding, Recalled

_REDUCE: dict[str, Callable[[Loaded, Context], Finding]] = {
    "longitudinal_restraint": restraint.reduce,
    "static_stiffness": stiffness.reduce_static,
    "clamping_force": clamping.reduce,
    "dynamic_stiffness": stiffness.reduce_dynamic,
    "torsional_resistance": torsion.reduce,
    "impact_attenuation": impact.reduce,
    "electrical_resistance": electrical.reduce,
    "repeated_load": repeated.reduce,
}


@dataclass(frozen=True)
class Evidence:
    """`value` is None if the test is missing, gave nothing, or was run outside its scope."""

    value: float | None = None
    U_percent: float | None = None
    finding: Finding = field(default_factory=lambda: Finding({}))

    @property
    def U(self) -> float | None:
        return None if self.value is None or self.U_percent is None else abs(self.value) * self.U_percent / 100

    @property
    def unmet(self) -> list[Check]:
        return [check for check in self.finding.conditions if check.verdict != "pass"]


def gather(data: Loaded, context: Context) -> dict[str, Evidence]:
    """By each test's path in the request. The dynamic stiffness comes before the repeated load, which needs it."""
    tests, found = list(tests_of(data)), dict[str, Evidence]()
    for index, (path, name, test) in enumerate(tests):
        if is_request(test):
            lines = Working(context.working.recording)
            if name == "repeated_load" and "k_LF_kN_mm" not in test:
                test = _with_forces(test, found.get("dynamic_stiffness", Evidence()).value)
            finding = _REDUCE[name](test, Context(lines, context.part(index, len(tests))))
            context.working.extend(lines, path.replace("/", ", ").replace("_", " ").capitalize())
        else:
            finding = _as_given(name, test)
        is_out = any(check.verdict == "out_of_scope" for check in finding.conditions)
        found[path] = Evidence(None if is_out else finding.values.get(VALUE_OF[name]), test.get("U_percent"), finding)
    return found


def _as_given(name: str, test: Loaded) -> Finding:
    value = test.get(VALUE_OF[name])
    finding = Finding(
        {VALUE_OF[name]: value} | ({"class": impact.class_of(value)} if name == "impact_attenuation" else {})
    )
    if name != "repeated_load":
        return finding
    recalled = Recalled(test)
    conditions = repeated.endured(value or 0, recalled["required_cycles"], test.get("components_intact"))
    warnings = requirements.lowered(test, at_least={"required_cycles": repeated.USUAL_CYCLES})
    return replace(finding, conditions=conditions, warnings=warnings, assumed=recalled.used)


def _with_forces(test: Loaded, k_LF: float | None) -> Loaded:
    def refuse(path: str, detail: str) -> NoReturn:
        raise InvalidInput([{"pointer": f"/repeated_load/{path}", "detail": detail}])

    test = copy.copy(test)
    test.update({} if k_LF is None else {"k_LF_kN_mm": k_LF})
    repeated.fill_forces(test, refuse)
    return test


def doubted(check: Check, *tests: Evidence) -> Check:
    """A check cannot pass on a test that did not meet its own conditions, and says what was lacking."""
    unmet = " ".join(f"{own.title}: {own.reason}" for test in tests for own in test.unmet)
    if unmet and check.verdict in ("pass", "incomplete"):
        return replace(check, verdict="incomplete", reason=unmet)
    return check


def present(id: str, title: str, clause: str, test: Evidence) -> Check:
    """For a test that has no limit, but must be reported."""
    if damage := [own.reason for own in test.unmet if own.verdict == "fail"]:
        return findings.condition(id, title, clause, damage[0], "fail")
    return doubted(findings.condition(id, title, clause, "No result is given." if test.value is None else None), test)
