"""The tests of an approval, each reduced from its records or taken as its given value."""

import copy
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NoReturn

from stanchion import evidence
from stanchion.calculation import Context
from stanchion.errors import InvalidInput
from stanchion.results import Check
from stanchion.schema import Loaded
from stanchion.units import unit_of
from stanchion.working import Working
from stanchion_fastenings import (
    assessment,
    clamping,
    electrical,
    impact,
    repeated,
    repeated_checks,
    repeated_schemas,
    requirements,
    restraint,
    stiffness,
    torsion,
)
from stanchion_fastenings.approval_schemas import STIFFNESSES, VALUE_OF, is_request, tests_of
from stanchion_fastenings.assessment import Outcome, Recalled
from stanchion_fastenings.categories import CATEGORIES
from stanchion_fastenings.tracks import track_of

Entries = Sequence[Mapping[str, str]]

_LEAST_F2_SHARE = 0.1
"""Of the axle load. Every default F2 of part 2 is about a fifth of it."""

_REDUCE: dict[str, Callable[[Loaded, Context], Outcome]] = {
    "longitudinal_restraint": restraint.reduce,
    "static_stiffness": stiffness.reduce_static,
    "clamping_force": clamping.reduce,
    "dynamic_stiffness": stiffness.reduce_dynamic,
    "torsional_resistance": torsion.reduce,
    "impact_attenuation": impact.reduce,
    "electrical_resistance": electrical.reduce,
    "repeated_load": repeated.reduce,
}

_PLAUSIBLE = {
    "longitudinal_restraint": (0.1, 200),
    "static_stiffness": (1, 10_000),
    "clamping_force": (0.5, 200),
    "dynamic_stiffness": (1, 10_000),
    "torsional_resistance": (0.01, 50),
    "impact_attenuation": (-100, 80),
    "electrical_resistance": (0, 500),
    "repeated_load": (0, 100_000_000),
}
"""What a fastening can give, in the unit of each test's value. These bounds are Stanchion's own."""


@dataclass(frozen=True)
class Evidence:
    """One test of an approval, with the entries of `accepted` that are meant for it.

    `value` is None if the test is missing, gave nothing, or does not stand for the assembly under the standard's
    conditions.
    """

    path: str = ""
    value: float | None = None
    U_percent: float | None = None
    outcome: Outcome = field(default_factory=lambda: Outcome({}))
    accepted: Entries = ()

    @property
    def U(self) -> float | None:
        """The expanded uncertainty in the value's unit."""
        return None if self.value is None or self.U_percent is None else abs(self.value) * self.U_percent / 100

    @property
    def conditions(self) -> list[Check]:
        """The test's conditions, of which the accepted ones pass."""
        return evidence.accept(self.outcome.conditions, self.accepted)

    @property
    def unmet(self) -> list[Check]:
        """The conditions that neither hold nor are accepted."""
        return [check for check in self.conditions if check.verdict != "pass"]

    @property
    def findings(self) -> list[Check]:
        """The findings that an engineer may accept, or has accepted, as checks of the approval."""
        own = [check for check in self.conditions if check.extra.get("acceptable")]
        return [evidence.prefixed(check, prefix_of(self.path), title_of(self.path)) for check in own]

    def with_conditions(self, more: Iterable[Check]) -> "Evidence":
        """The same test with those of the conditions that it does not have yet."""
        conditions = {check.id: check for check in self.outcome.conditions}
        for check in more:
            conditions.setdefault(check.id, check)
        return replace(self, outcome=replace(self.outcome, conditions=list(conditions.values())))


Tests = Mapping[str, Evidence]


def prefix_of(path: str) -> str:
    """What leads the ids of a test's findings and the names of its tables."""
    return path.replace("/", "_")


def title_of(path: str) -> str:
    """A test in words, such as "Static stiffness, before"."""
    return path.replace("/", ", ").replace("_", " ").capitalize()


def gather(data: Loaded, context: Context) -> dict[str, Evidence]:
    """By each test's path in the request. The dynamic stiffness comes before the repeated load, which needs it."""
    tests = list(tests_of(data))
    found: dict[str, Evidence] = {}
    for index, (path, name, given) in enumerate(tests):
        test = copy.copy(given)
        test["accepted"] = [*_meant_for(path, data.get("accepted", ())), *given.get("accepted", ())]
        if name == "repeated_load":
            _complete_repeated(test, data, measured_stiffness(found))
        if name in STIFFNESSES and not track_of(data).is_concrete:
            # The category's forces are those of part 2, so the laboratory's are not compared with them.
            test.pop("category", None)
        if is_request(test):
            lines = Working(context.working.recording)
            outcome = _REDUCE[name](test, Context(lines, context.part(index, len(tests))))
            context.working.extend(lines, title_of(path))
            if name in STIFFNESSES and not track_of(data).is_concrete:
                outcome = replace(outcome, conditions=[*outcome.conditions, *_too_light(test, data["category"])])
        else:
            outcome = _as_given(name, test)
        found[path] = _evidence(path, test, outcome, outcome.values.get(VALUE_OF[name]))
    return found


def all_entries(data: Loaded) -> Entries:
    """The approval's `accepted`, and each test's own with the test's name before the check's id."""
    inner = [
        {"check": f"{prefix_of(path)}:{entry['check']}", "reason": entry["reason"]}
        for path, _, test in tests_of(data)
        for entry in test.get("accepted", ())
    ]
    return [*data.get("accepted", ()), *inner]


def measured_stiffness(tests: Tests) -> float | None:
    """The dynamic stiffness that selects the repeated load, in kN/mm."""
    value: float | None = tests.get("dynamic_stiffness", Evidence()).outcome.values.get("k_kN_mm")
    return value


def _meant_for(path: str, entries: Entries) -> Entries:
    prefix = f"{prefix_of(path)}:"
    own = [entry for entry in entries if entry["check"].startswith(prefix)]
    return [{"check": entry["check"].removeprefix(prefix), "reason": entry["reason"]} for entry in own]


def _evidence(path: str, test: Loaded, outcome: Outcome, value: float | None) -> Evidence:
    more = requirements.as_checks(outcome.warnings)
    is_pad = test.get("specimen") == "pad"
    if is_pad:
        reason = "A pad does not stand for the assembly. Give the test of the whole assembly."
        more.append(assessment.condition("specimen", "Specimen", stiffness.CLAUSE, reason))
    counts = not is_pad and all(check.verdict != "out_of_scope" for check in outcome.conditions)
    own = Evidence(path, value if counts else None, test.get("U_percent"), outcome, test["accepted"])
    return own.with_conditions(more)


def _too_light(test: Loaded, category: str) -> list[Check]:
    """The check on a stiffness that was measured far below a wheel's load. An engineer cannot accept it."""
    least = _LEAST_F2_SHARE * CATEGORIES[category].axle_load
    if round(test["F2_kN"] - least, 9) >= 0:
        return []
    reason = (
        f"F2_kN is {test['F2_kN']:g}, which is under {least:g} kN, a tenth of the axle load of category {category}. "
        "Repeat the test at the forces that the standard gives."
    )
    return [assessment.condition("load", "Load of the category", stiffness.CLAUSE, reason)]


def _complete_repeated(test: Loaded, data: Loaded, measured: float | None) -> None:
    """A measured dynamic stiffness governs over a stated one."""

    def refuse(path: str, detail: str) -> NoReturn:
        raise InvalidInput([{"pointer": f"/repeated_load/{path}", "detail": detail}])

    test["category"] = data["category"]
    test["track"] = data["track"]
    if measured is not None:
        test["k_LF_kN_mm"] = measured
    if is_request(test):
        repeated_schemas.fill_forces(test, test.get("k_LF_kN_mm"), refuse)


def _as_given(name: str, test: Loaded) -> Outcome:
    key = VALUE_OF[name]
    value = test.get(key)
    values = {key: value} | ({"class": impact.class_of(value)} if name == "impact_attenuation" else {})
    conditions = implausible(key, value, *_PLAUSIBLE[name])
    if name != "repeated_load":
        return Outcome(values, conditions)
    recalled = Recalled(test)
    conditions += repeated_checks.endured(value or 0, recalled["required_cycles"], test.get("components_intact"))
    conditions += repeated_checks.of_category(test, test.get("P_max_kN"), None)
    conditions += implausible("P_max_kN", test.get("P_max_kN"), 0, CATEGORIES[test["category"]].axle_load)
    if "frequency_Hz" in test:
        conditions.append(repeated_checks.median_frequency(test["frequency_Hz"], repeated_schemas.USUAL_FREQUENCIES_HZ))
    if "temperature_C" in test:
        conditions.append(repeated_checks.temperature(test["temperature_C"], repeated_schemas.USUAL_TEMPERATURE_C))
        conditions += implausible("temperature_C", test["temperature_C"], 5, 1000)
    values |= {own: test[own] for own in repeated_checks.CONDITIONS if own in test}
    unseen = repeated_checks.not_checked(test, values)
    return Outcome(values, conditions, {}, repeated_checks.lowered(test), recalled.used, not_checked=unseen)


def implausible(key: str, value: float | None, low: float, high: float) -> list[Check]:
    """The finding about a value that is given directly, if it is far outside what a fastening can give."""
    if value is None or low <= value <= high:
        return []
    unit = f" {unit_of(key)}".rstrip()
    observation = f"The value is {value:,.6g}{unit}, but such a test gives {low:,g} to {high:,.10g}{unit}."
    finding = evidence.Finding(
        "wrong_unit", "Implausible value", "", key, [], observation, "Check the value and its unit."
    )
    return assessment.checks_of([finding])


def doubted(check: Check, *tests: Evidence) -> Check:
    """A check cannot pass on a test that did not meet its own conditions, and says what was lacking."""
    reasons = [f"{own.title}: {own.reason}" for test in tests for own in test.unmet if not own.extra.get("acceptable")]
    if titles := [f"“{own.title}”" for test in tests for own in test.findings if own.verdict != "pass"]:
        reasons.append(f"The evidence is in doubt: see {', '.join(dict.fromkeys(titles))}.")
    return unproven(check, " ".join(dict.fromkeys(reasons)))


def unproven(check: Check, reason: str | None) -> Check:
    """Where there is a reason, the check is `incomplete` and makes no statement. A failure stays a failure."""
    if not reason or check.verdict not in ("pass", "incomplete"):
        return check
    return replace(check, verdict="incomplete", reason=reason, extra={**check.extra, "statement": None})


def present(id: str, title: str, clause: str, test: Evidence) -> Check:
    """For a test that has no limit, but must be reported."""
    if damage := [own.reason for own in test.unmet if own.verdict == "fail"]:
        return assessment.condition(id, title, clause, damage[0], "fail")
    return doubted(assessment.condition(id, title, clause, "No result is given." if test.value is None else None), test)
