"""The findings that show only when the tests of an approval are set side by side. The thresholds are Stanchion's own."""

from collections.abc import Iterator

from stanchion import evidence
from stanchion.evidence import Finding
from stanchion.schema import Loaded
from stanchion.tables import Table
from stanchion_fastenings import assessment, repeated_schemas
from stanchion_fastenings.approval_evidence import Evidence, Tests
from stanchion_fastenings.approval_schemas import is_request, tests_of
from stanchion_fastenings.categories import STIFF_KN_MM

_WELL_BELOW = 0.8
_BELOW = 0.95

Found = Iterator[tuple[str, Finding]]


def with_findings(data: Loaded, tests: Tests) -> dict[str, Evidence]:
    """The tests, each with the findings that the others raise about it."""
    doubted = dict(tests)
    for path, finding in (*_used_twice(data), *_below_static(tests), *_too_soft(data, tests)):
        doubted[path] = doubted[path].with_conditions(assessment.checks_of([finding]))
    return doubted


def stiffness_conflict(tests: Tests) -> str | None:
    """Says so if the dynamic stiffness is well below the static one, or below it across the step in the load."""
    static = tests.get("static_stiffness/before", Evidence()).value
    dynamic = tests.get("dynamic_stiffness", Evidence()).value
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
        if tests.get(f"static_stiffness/{when}", Evidence()).outcome.machine_travel:
            reasons.append(
                f"The stiffness {when} rests on the machine's own travel. That includes the frame, which hides a "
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
        f"static_stiffness.before and .after differ in {changed}, so their change is not that of the "
        "repeated load alone. Reduce both for the same specimen and forces."
    )
    return message if names else None


def _used_twice(data: Loaded) -> Found:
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


def _below_static(tests: Tests) -> Found:
    if observation := stiffness_conflict(tests):
        title = "Stiffness below the static one"
        remedy = "Check both tests and their units."
        yield "dynamic_stiffness", Finding("stiffness_conflict", title, "", "k_kN_mm", [], observation, remedy)


def _too_soft(data: Loaded, tests: Tests) -> Found:
    """A dynamic stiffness that may be too low must not select the lower repeated load."""
    dynamic = tests.get("dynamic_stiffness", Evidence())
    loads = repeated_schemas.usual_loads(data)
    if loads is None or dynamic.value is None or dynamic.value >= STIFF_KN_MM:
        return
    applied = tests.get("repeated_load", Evidence()).outcome.values.get("P_max_kN")
    higher = loads.repeated_load(STIFF_KN_MM)
    if applied is None or (higher is not None and applied >= higher):
        return
    others = [reading.finding for reading in dynamic.outcome.other_readings if reading.value >= STIFF_KN_MM]
    yield from (("dynamic_stiffness", finding) for finding in (*dynamic.outcome.machine_travel, *others))
