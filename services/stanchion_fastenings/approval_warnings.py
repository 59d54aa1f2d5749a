"""The warnings of an approval: those of its tests, and what shows only when the tests are set side by side."""

from collections.abc import Iterator

from stanchion.schema import Loaded
from stanchion_fastenings import approval_findings, electrical, requirements, restraint
from stanchion_fastenings import approval_schemas as usual
from stanchion_fastenings.approval_evidence import Evidence, Tests, measured_stiffness
from stanchion_fastenings.approval_schemas import CHANGE_LIMIT_OF, tests_of
from stanchion_fastenings.categories import CATEGORIES, STIFF_KN_MM

_STIFFNESS_AGREEMENT = 0.05

Found = Iterator[tuple[str, str]]


def collect(data: Loaded, tests: Tests) -> dict[str, str]:
    """All warnings. Messages with one id are joined."""
    own = [
        (id, f"{path.replace('/', '.')}: {message}")
        for path, test in tests.items()
        for id, message in test.outcome.warnings.items()
    ]
    eased = [("requirement_lowered", message) for message in eased_checks(data).values()]
    warnings: dict[str, str] = {}
    for id, message in (*own, *eased, *_conflicts(data, tests), *_specimens(data), *_repeats(tests)):
        warnings[id] = f"{warnings.get(id, '')} {message}".strip()
    return warnings | _of_line(data, tests)


def eased_checks(data: Loaded) -> dict[str, str]:
    """For each check whose limit the approval's own fields ease, the sentence that says so.

    A lower restraint is not among them, because the standard leaves it to agreement.
    """
    given = data | data.get("in_service", {})
    least = {
        "electrical_resistance": {"required_resistance_kOhm": electrical.USUAL_KOHM},
        "in_service": {"required_traffic_Mt": usual.USUAL_TRAFFIC_MT},
    }
    if data["pull_out_required"]:
        least["pull_out"] = {"proof_load_kN": usual.USUAL_PROOF_KN}
    most = {f"{name}_change": {field: usual.USUAL_CHANGE_PERCENT[name]} for name, field in CHANGE_LIMIT_OF.items()}
    most["gauge"] = {"max_gauge_variation_mm": usual.USUAL_GAUGE_MM}
    found = {id: requirements.lowered(given, at_least=least.get(id), at_most=most.get(id)) for id in (*least, *most)}
    return {id: warning["requirement_lowered"] for id, warning in found.items() if warning}


def _conflicts(data: Loaded, tests: Tests) -> Found:
    if message := approval_findings.stiffness_conflict(tests):
        yield "stiffness_conflict", message
    stated = data.get("repeated_load", {}).get("k_LF_kN_mm")
    measured = measured_stiffness(tests)
    if stated is None or measured is None:
        return
    if (stated >= STIFF_KN_MM) != (measured >= STIFF_KN_MM) or abs(stated - measured) > _STIFFNESS_AGREEMENT * measured:
        yield (
            "stiffness_conflict",
            f"repeated_load.k_LF_kN_mm is {stated:g} kN/mm, but dynamic_stiffness gives {measured:.4g} kN/mm. "
            "The measured stiffness selects the repeated load.",
        )


def _specimens(data: Loaded) -> Found:
    if pads := [path.replace("/", ".") for path, _, test in tests_of(data) if test.get("specimen") == "pad"]:
        yield (
            "pad_as_assembly",
            f'The specimen is "pad" in {", ".join(pads)}, but a pad does not stand for the assembly. '
            "Give the test of the whole assembly.",
        )
    if message := approval_findings.other_forces(data):
        yield "before_after_differ", message


def _repeats(tests: Tests) -> Found:
    """A test warns by itself about records that repeat within it."""
    for path, test in tests.items():
        for check in test.outcome.conditions:
            if check.id.startswith("used_twice:") and "duplicate_record" not in test.outcome.warnings:
                yield "duplicate_record", f"{path.replace('/', '.')}: {check.reason}"


def _of_line(data: Loaded, tests: Tests) -> dict[str, str]:
    required = data["required_restraint_kN"]
    speed = data["line"].get("speed_km_h")
    typical = CATEGORIES[data["category"]].speed
    warnings = restraint.agreed(required, data["category"], speed)
    if speed and typical and speed > typical:
        warnings["speed_above_typical"] = (
            f"{speed:g} km/h is above the {typical:g} km/h that is typical of category {data['category']}."
        )
    if (after := tests.get("longitudinal_restraint/after", Evidence()).value) is not None and after < required:
        warnings["restraint_after_below_limit"] = (
            f"After the repeated load the restraint is {after:.4g} kN, below the {required:g} kN required before it."
        )
    if not data["pull_out_required"] and data.get("pull_out", {}).get("undamaged") is False:
        warnings["pull_out_damage"] = "The insert was damaged. That fails, although pull_out_required is false."
    return warnings
