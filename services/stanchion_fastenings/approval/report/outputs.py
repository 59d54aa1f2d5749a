"""The outputs, warnings, assumptions and corrections of an approval."""

from collections.abc import Iterator, Mapping
from typing import Any

from stanchion.calculation import Calculation, Output, Outputs
from stanchion.schema import Loaded
from stanchion_fastenings.approval.method import outcomes, requirements
from stanchion_fastenings.approval.method.outcomes import Test, Tests
from stanchion_fastenings.approval.method.requirements import Change
from stanchion_fastenings.approval.request import CHANGE_LIMIT_OF, PAIRS, is_request, tests_of
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.report import notes, particulars
from stanchion_fastenings.common.request.categories import CATEGORIES, STIFF_KN_MM, track_of
from stanchion_fastenings.restraint import report as restraint_report

_CHANGE = {
    "change_percent": "Change: 100 (after − before)/before.",
    "U_change_percent": "Expanded uncertainty of the change.",
}


CORRECTIONS = (
    notes.unsafe(
        inputs="An approval with a requirement, a load or a range that is eased below the category's.",
        fault="It could pass with a warning, and its report claimed that the standard was met.",
    ),
    notes.unsafe(
        inputs="An approval that does not show the repeated load's force, angle, position, frequency or temperature.",
        fault="Its report claimed that the standard was met, although those conditions were not checked.",
    ),
    notes.unsafe(
        inputs="An approval whose dynamic stiffness disagrees with a stated one, or is well below the static one.",
        fault="The lower value could select too low a repeated load.",
    ),
    notes.unsafe(
        inputs="An approval with the stiffness of a pad, with the machine's own travel, or with other forces after "
        "than before.",
        fault="The change of stiffness could pass, although it was not that of the assembly.",
    ),
    notes.unsafe(
        inputs="An approval with the same readings in two tests, or with a given value that no fastening can have.",
        fault="It could pass on evidence that was used twice or given in a wrong unit.",
    ),
    notes.unsafe(
        inputs="An approval with a damaged insert and with pull_out_required set to false.",
        fault="It could pass with a warning.",
    ),
)

_STIFFNESS_AGREEMENT = 0.05
_Found = Iterator[tuple[str, str]]


def described_values(tests: Mapping[str, Calculation[Any]]) -> Outputs:
    """Describes the approval's values, from the calculations of the single tests."""
    values = {name: test.values for name, test in tests.items()}
    values |= {name: {"before": values[name], "after": values[name], **_CHANGE} for name in PAIRS}
    return {**values, **notes.ASSUMED}


def described_tables(tests: Mapping[str, Calculation[Any]]) -> dict[str, Outputs]:
    """Describes the approval's own tables, and those of the single tests."""
    suitable = Output("Whether the track has the category, and it allows the axle load and radius.", "boolean")
    tables: dict[str, Outputs] = {
        "missing": {"check": Output.text("A check that lacks evidence.")},
        "categories": {"category": Output.text("Category, from A to E."), "suitable": suitable},
        "digests": particulars.DIGESTS,
    }
    for name, test in tests.items():
        for prefix in (f"{name}_before", f"{name}_after") if name in PAIRS else (name,):
            tables |= {f"{prefix}_{title}": table for title, table in test.tables.items() if title != "digests"}
    return tables


def warnings_of(data: Loaded, tests: Tests) -> dict[str, str]:
    """All warnings. Messages with one id are joined."""
    own = [
        (id, f"{path.replace('/', '.')}: {message}")
        for path, test in tests.items()
        for id, message in test.outcome.warnings.items()
    ]
    eased = [("requirement_lowered", message) for message in requirements.eased_checks(data).values()]
    warnings: dict[str, str] = {}
    for id, message in (*own, *eased, *_conflicts(data, tests), *_specimens(data), *_repeats(tests)):
        warnings[id] = f"{warnings.get(id, '')} {message}".strip()
    return warnings | _of_line(data, tests)


def _conflicts(data: Loaded, tests: Tests) -> _Found:
    if message := outcomes.stiffness_conflict(tests):
        yield "stiffness_conflict", message
    stated = data.get("repeated_load", {}).get("k_LF_kN_mm")
    measured = outcomes.measured_stiffness(tests)
    if stated is None or measured is None:
        return
    if (stated >= STIFF_KN_MM) != (measured >= STIFF_KN_MM) or abs(stated - measured) > _STIFFNESS_AGREEMENT * measured:
        yield (
            "stiffness_conflict",
            f"repeated_load.k_LF_kN_mm is {stated:g} kN/mm, but dynamic_stiffness gives {measured:.4g} kN/mm. "
            "The measured stiffness selects the repeated load.",
        )


def _specimens(data: Loaded) -> _Found:
    if pads := [path.replace("/", ".") for path, _, test in tests_of(data) if test.get("specimen") == "pad"]:
        yield (
            "pad_as_assembly",
            f'The specimen is "pad" in {", ".join(pads)}, but a pad does not stand for the assembly. '
            "Give the test of the whole assembly.",
        )
    if message := outcomes.other_forces(data):
        yield "before_after_differ", message


def _repeats(tests: Tests) -> _Found:
    """A test warns by itself about records that repeat within it."""
    for path, test in tests.items():
        for check in test.outcome.conditions:
            if check.id.startswith("used_twice:") and "duplicate_record" not in test.outcome.warnings:
                yield "duplicate_record", f"{path.replace('/', '.')}: {check.reason}"


def _of_line(data: Loaded, tests: Tests) -> dict[str, str]:
    required = data["required_restraint_kN"]
    speed = data["line"].get("speed_km_h")
    typical = CATEGORIES[data["category"]].speed
    warnings = restraint_report.agreement_warning(required, data["category"], speed)
    if speed and typical and speed > typical:
        warnings["speed_above_typical"] = (
            f"The speed of {speed:g} km/h is above the typical {typical:g} km/h of the category."
        )
    if (after := tests.get("longitudinal_restraint/after", Test()).value) is not None and after < required:
        warnings["restraint_after_below_limit"] = (
            f"After the repeated load the restraint is {after:.4g} kN, below the {required:g} kN required before it."
        )
    if not data["pull_out_required"] and data.get("pull_out", {}).get("undamaged") is False:
        warnings["pull_out_damage"] = "The insert was damaged. That fails, although pull_out_required is false."
    return warnings


def limits_of_part_2(data: Loaded) -> dict[str, Any]:
    """On other kinds of track, the limits that the request left to their defaults are not confirmed."""
    if track_of(data).is_concrete:
        return {}
    names = ["required_restraint_kN", *CHANGE_LIMIT_OF.values(), "required_resistance_kOhm", "max_gauge_variation_mm"]
    if data["acts_on"] == "web":
        names.remove(CHANGE_LIMIT_OF["clamping_force"])
    return {name: data[name] for name in names if name not in data.given}


def values_of(data: Loaded, tests: Tests, changes: dict[str, Change], assumed: dict[str, Any]) -> dict[str, Any]:
    """A test that is reduced here lists its own recalled defaults. Those of a given value are the approval's."""
    values: dict[str, Any] = {name: change._asdict() for name, change in changes.items()}
    assumed = dict(assumed)
    for path, name, request in tests_of(data):
        outcome = tests[path].outcome
        own = dict(outcome.values)
        if is_request(request):
            own["assumed"] = outcome.assumed
        else:
            assumed |= outcome.assumed
        if when := path.partition("/")[2]:
            values[name][when] = own
        else:
            values[name] = own
    return values | {"assumed": assumed}


def tables_of(data: Loaded, tests: Tests) -> dict[str, Any]:
    """The table of the categories that suit the line, and the tables of the tests."""
    suitable = [requirements.suits(data, name) for name in CATEGORIES]
    tables: dict[str, Any] = {"categories": {"category": list(CATEGORIES), "suitable": suitable}}
    for path, test in tests.items():
        tables |= {f"{outcomes.prefix_of(path)}_{title}": table for title, table in test.outcome.tables.items()}
    return tables


def assumptions(data: Loaded, tests: Tests) -> list[str]:
    """The approval's own assumptions, and those of its tests."""
    assumptions = list(assessment.ASSUMPTIONS)
    track = track_of(data)
    if not track.is_concrete:
        assumptions.append(
            f"Only the scope of {track.standard} was available. The loads are the laboratory's. The list of tests, "
            "the categories' axle loads and radii, and the default limits are those for concrete sleepers."
        )
    if data["acts_on"] == "web":
        assumptions.append("The fastening acts on the web of the rail, so its clamping force is not judged.")
    if not data["pull_out_required"]:
        assumptions.append("The fastening is taken to have no insert that needs a pull-out test.")
    for path, test in tests.items():
        assumptions += [f"{outcomes.title_of(path)}: {sentence}" for sentence in test.outcome.assumptions]
    return assumptions
