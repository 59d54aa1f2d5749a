"""The tests of an approval, and the faults that show when they are compared. The thresholds are Stanchion's own."""

import copy
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NoReturn

from stanchion import evidence
from stanchion.errors import InvalidInput
from stanchion.evidence import Finding
from stanchion.results import Check
from stanchion.schema import Loaded
from stanchion.tables import Table
from stanchion_fastenings.approval.request import VALUE_OF, is_request, tests_of
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Outcome
from stanchion_fastenings.common.request.categories import CATEGORIES, STIFF_KN_MM, track_of
from stanchion_fastenings.impact import method as attenuation
from stanchion_fastenings.repeated_load.method import checks as repeated
from stanchion_fastenings.repeated_load.request import fill_forces, usual_loads
from stanchion_fastenings.stiffness.method.static import CLAUSE as STIFFNESS_CLAUSE

Entries = Sequence[Mapping[str, str]]

_LEAST_F2_SHARE = 0.1
"""The least F2 as a share of the axle load. Every default F2 of part 2 is about a fifth of it."""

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

_WELL_BELOW = 0.8
_BELOW = 0.95
_Found = Iterator[tuple[str, Finding]]


@dataclass(frozen=True)
class Test:
    """One test of an approval, with the entries of `accepted` that are meant for it.

    `value` is None if the test is missing, gave nothing, or does not stand for the assembly under the standard's
    conditions.
    """

    path: str = ""
    value: float | None = None
    U_percent: float | None = None
    outcome: Outcome = field(default_factory=Outcome)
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

    def with_conditions(self, more: Iterable[Check]) -> "Test":
        """The same test with those of the conditions that it does not have yet."""
        conditions = {check.id: check for check in self.outcome.conditions}
        for check in more:
            conditions.setdefault(check.id, check)
        return replace(self, outcome=replace(self.outcome, conditions=list(conditions.values())))


Tests = Mapping[str, Test]


def prefix_of(path: str) -> str:
    """The prefix of the ids of a test's findings, and of the names of its tables."""
    return path.replace("/", "_")


def title_of(path: str) -> str:
    """A test in words, such as "Static stiffness, before"."""
    return path.replace("/", ", ").replace("_", " ").capitalize()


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
    value: float | None = tests.get("dynamic_stiffness", Test()).outcome.values.get("k_kN_mm")
    return value


def completed(path: str, given: Loaded, data: Loaded, earlier: Tests) -> Loaded:
    """A copy of a test's object, with what the approval and the `earlier` tests add to it."""

    def refuse(path: str, detail: str) -> NoReturn:
        raise InvalidInput([{"pointer": f"/repeated_load/{path}", "detail": detail}])

    test = copy.copy(given)
    prefix = f"{prefix_of(path)}:"
    own = [entry for entry in data.get("accepted", ()) if entry["check"].startswith(prefix)]
    own = [{"check": entry["check"].removeprefix(prefix), "reason": entry["reason"]} for entry in own]
    test["accepted"] = [*own, *given.get("accepted", ())]
    if path == "repeated_load":
        test.update(category=data["category"], track=data["track"])
        if (measured := measured_stiffness(earlier)) is not None:
            # A measured dynamic stiffness governs over a stated one.
            test["k_LF_kN_mm"] = measured
        if is_request(test):
            fill_forces(test, test.get("k_LF_kN_mm"), refuse)
    elif "F2_kN" in test and not track_of(data).is_concrete:
        # The category's forces are those of part 2, so the laboratory's are not compared with them.
        test.pop("category", None)
    return test


def as_evidence(path: str, test: Loaded, data: Loaded, outcome: Outcome) -> Test:
    """A test's outcome with the approval's further conditions. A pad, or a test out of scope, gives no value."""
    more = _too_light(test, data["category"]) if "F2_kN" in test and not track_of(data).is_concrete else []
    more += assessment.lowered_checks(outcome.warnings)
    is_pad = test.get("specimen") == "pad"
    if is_pad:
        reason = "A pad does not stand for the assembly. Give the test of the whole assembly."
        more.append(assessment.condition("specimen", "Specimen", STIFFNESS_CLAUSE, reason))
    counts = not is_pad and all(check.verdict != "out_of_scope" for check in outcome.conditions)
    value = outcome.values.get(VALUE_OF[path.partition("/")[0]]) if counts else None
    return Test(path, value, test.get("U_percent"), outcome, test["accepted"]).with_conditions(more)


def _too_light(test: Loaded, category: str) -> list[Check]:
    """The check on a stiffness that was measured far below a wheel's load. An engineer cannot accept it."""
    least = _LEAST_F2_SHARE * CATEGORIES[category].axle_load
    if round(test["F2_kN"] - least, 9) >= 0:
        return []
    reason = (
        f"F2_kN is {test['F2_kN']:g}, which is under {least:g} kN, a tenth of the axle load of category {category}. "
        "Repeat the test at the forces that the standard gives."
    )
    return [assessment.condition("load", "Load of the category", STIFFNESS_CLAUSE, reason)]


def as_given(name: str, test: Loaded) -> Outcome:
    """The outcome of a test that the request gives as a reduced value."""
    key = VALUE_OF[name]
    conditions = assessment.implausible(key, test.get(key), *_PLAUSIBLE[name])
    if name == "repeated_load":
        return repeated.as_stated(test, conditions)
    rating = {"class": attenuation.class_of(test.get(key))} if name == "impact_attenuation" else {}
    return Outcome(values={key: test.get(key), **rating}, conditions=conditions)


def on_evidence(check: Check, *tests: Test) -> Check:
    """A check cannot pass on a test that did not meet its own conditions, and says what was lacking."""
    reasons = [f"{own.title}: {own.reason}" for test in tests for own in test.unmet if not own.extra.get("acceptable")]
    if titles := [f"“{own.title}”" for test in tests for own in test.findings if own.verdict != "pass"]:
        reasons.append(f"The evidence is in doubt. See {', '.join(dict.fromkeys(titles))}.")
    return unproven(check, " ".join(dict.fromkeys(reasons)))


def unproven(check: Check, reason: str | None) -> Check:
    """Where there is a reason, the check is `incomplete` and makes no statement. A failure stays a failure."""
    if not reason or check.verdict not in ("pass", "incomplete"):
        return check
    return replace(check, verdict="incomplete", reason=reason, extra={**check.extra, "statement": None})


def reported_check(id: str, title: str, clause: str, test: Test) -> Check:
    """The check of a test that has no limit, but must be reported. A damaged part fails it."""
    if damage := [own.reason for own in test.unmet if own.verdict == "fail"]:
        return assessment.condition(id, title, clause, damage[0], "fail")
    unmet = "No result is given." if test.value is None else None
    return on_evidence(assessment.condition(id, title, clause, unmet), test)


def with_findings(data: Loaded, tests: Tests) -> dict[str, Test]:
    """The tests, each with the findings that the others raise about it."""
    marked = dict(tests)
    for path, finding in (*_used_twice(data), *_below_static(tests), *_too_soft(data, tests)):
        marked[path] = marked[path].with_conditions(assessment.checks_of([finding]))
    return marked


def stiffness_conflict(tests: Tests) -> str | None:
    """Says so if the dynamic stiffness is well below the static one, or below it across the step in the load."""
    static = tests.get("static_stiffness/before", Test()).value
    dynamic = tests.get("dynamic_stiffness", Test()).value
    if static is None or dynamic is None:
        return None
    share = _BELOW if dynamic < STIFF_KN_MM <= static else _WELL_BELOW
    if dynamic >= share * static:
        return None
    return (
        f"The dynamic stiffness of {dynamic:.4g} kN/mm is well below the static one of {static:.4g} kN/mm. "
        "An elastic fastening is not softer under a fast load, and too low a value can select too low a repeated load."
    )


def not_comparable(data: Loaded, tests: Tests) -> str | None:
    """Says why the static stiffnesses before and after cannot show that their change is small."""
    reasons = [words] if (words := other_forces(data)) else []
    for when in ("before", "after"):
        if tests.get(f"static_stiffness/{when}", Test()).outcome.machine_travel:
            reasons.append(
                f"The stiffness {when} comes from the machine's own travel. That includes the frame, which hides a "
                "part of any change. Use transducers on the rail, or give frame_stiffness_kN_mm."
            )
    return " ".join(reasons) or None


def other_forces(data: Loaded) -> str | None:
    """Says so if the static stiffness was found for another specimen or between other forces after than before."""
    before = data.get("static_stiffness", {}).get("before")
    after = data.get("static_stiffness", {}).get("after")
    if not (is_request(before) and is_request(after)):
        return None
    names = [name for name in ("specimen", "F1_kN", "F2_kN") if before[name] != after[name]]
    changed = ", ".join(f"{name} ({before[name]} and {after[name]})" for name in names)
    message = (
        f"The static stiffness tests before and after differ in {changed}, so their change is not that of the "
        "repeated load alone. Reduce both for the same specimen and forces."
    )
    return message if names else None


def _used_twice(data: Loaded) -> _Found:
    """A test compares its own records with each other. Here they are compared with those of the tests before it."""
    earlier: dict[str, Table] = {}
    for path, _, test in tests_of(data):
        own = _tables(test)
        if own and earlier:
            yield from ((path, finding) for finding in evidence.used_twice(own, earlier))
        name = path.replace("/", ".")
        earlier |= {name if record == "record" else f"{name} {record}": table for record, table in own.items()}


def _tables(test: Loaded) -> dict[str, Table]:
    if "record" in test:
        return {"record": test["record"].table}
    lists = {"record": "records", "reference": "reference", "test": "test"}
    return {
        f"{word}_{number}": record.table
        for word, name in lists.items()
        for number, record in enumerate(test.get(name, ()), 1)
    }


def _below_static(tests: Tests) -> _Found:
    if observation := stiffness_conflict(tests):
        title = "Stiffness below the static one"
        remedy = "Check both tests and their units."
        yield "dynamic_stiffness", Finding("stiffness_conflict", title, "", "k_kN_mm", [], observation, remedy)


def _too_soft(data: Loaded, tests: Tests) -> _Found:
    """A dynamic stiffness that may be too low must not select the lower repeated load."""
    dynamic = tests.get("dynamic_stiffness", Test())
    loads = usual_loads(data)
    if loads is None or dynamic.value is None or dynamic.value >= STIFF_KN_MM:
        return
    applied = tests.get("repeated_load", Test()).outcome.values.get("P_max_kN")
    higher = loads.repeated_load(STIFF_KN_MM)
    if applied is None or (higher is not None and applied >= higher):
        return
    others = [reading.finding for reading in dynamic.outcome.other_readings if reading.value >= STIFF_KN_MM]
    yield from (("dynamic_stiffness", finding) for finding in (*dynamic.outcome.machine_travel, *others))
