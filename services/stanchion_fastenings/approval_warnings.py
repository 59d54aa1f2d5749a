"""The warnings of an approval: those of its tests, and what shows only when the tests are set side by side."""

from collections.abc import Iterator, Mapping

from stanchion.schema import Loaded
from stanchion.tables import Table
from stanchion_fastenings import duplicates, electrical, requirements, restraint
from stanchion_fastenings.approval_schemas import PAIRS, USUAL_PROOF_KN, USUAL_TRAFFIC_MT, is_request, tests_of
from stanchion_fastenings.categories import CATEGORIES, STIFF_KN_MM
from stanchion_fastenings.evidence import Evidence

_STIFFNESS_AGREEMENT = 0.05

Tests = Mapping[str, Evidence]
Found = Iterator[tuple[str, str]]


def collect(data: Loaded, tests: Tests) -> dict[str, str]:
    """Messages with one id are joined."""
    own = [
        (id, f"{path.replace('/', '.')}: {message}")
        for path, test in tests.items()
        for id, message in test.finding.warnings.items()
    ]
    warnings: dict[str, str] = {}
    for id, message in (*own, *_lowered(data), *_conflict(data, tests), *_specimens(data), *_repeats(data)):
        warnings[id] = f"{warnings.get(id, '')} {message}".strip()
    return warnings | _outside_the_verdict(data, tests)


def _lowered(data: Loaded) -> Found:
    usual = {
        "required_resistance_kOhm": electrical.USUAL_KOHM,
        "proof_load_kN": USUAL_PROOF_KN if data["pull_out_required"] else None,
        "required_traffic_Mt": USUAL_TRAFFIC_MT,
    }
    yield from requirements.lowered(data | data.get("in_service", {}), at_least=usual).items()


def _conflict(data: Loaded, tests: Tests) -> Found:
    stated = data.get("repeated_load", {}).get("k_LF_kN_mm")
    measured = tests.get("dynamic_stiffness", Evidence()).value
    if stated is None or measured is None:
        return
    if (stated >= STIFF_KN_MM) != (measured >= STIFF_KN_MM) or abs(stated - measured) > _STIFFNESS_AGREEMENT * measured:
        yield (
            "stiffness_conflict",
            f"repeated_load.k_LF_kN_mm is {stated:g} kN/mm and is used, but dynamic_stiffness gives {measured:.4g}. "
            f"The usual P_max_kN is higher from {STIFF_KN_MM} kN/mm on: leave k_LF_kN_mm out to use the measured one.",
        )


def _specimens(data: Loaded) -> Found:
    if pads := [path.replace("/", ".") for path, _, test in tests_of(data) if test.get("specimen") == "pad"]:
        yield (
            "pad_as_assembly",
            f'The specimen is "pad" in {", ".join(pads)}, but the approval takes the result for the stiffness of the '
            "assembly. Give the test of the whole assembly.",
        )
    before, after = (data.get("static_stiffness", {}).get(when) for when in ("before", "after"))
    if not (is_request(before) and is_request(after)):
        return
    if changed := [
        f"{name} ({before[name]} and {after[name]})"
        for name in ("specimen", "F1_kN", "F2_kN")
        if before[name] != after[name]
    ]:
        yield (
            "before_after_differ",
            f"static_stiffness.before and .after differ in {', '.join(changed)}, so their change is not that of the "
            "repeated load alone. Reduce both for the same specimen and forces.",
        )


def _repeats(data: Loaded) -> Found:
    for name in PAIRS:
        before, after = (_tables(f"{name}.{when}", data.get(name, {}).get(when, {})) for when in ("before", "after"))
        if before and after:
            yield from duplicates.warning(after, before).items()


def _tables(path: str, test: Loaded) -> dict[str, Table]:
    if "record" in test:
        return {path: test["record"].table}
    return duplicates.numbered(f"{path} record", test.get("records", ()))


def _outside_the_verdict(data: Loaded, tests: Tests) -> dict[str, str]:
    required, speed, typical = (
        data["required_restraint_kN"],
        data["line"].get("speed_km_h"),
        CATEGORIES[data["category"]].speed,
    )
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
        warnings["pull_out_damage"] = (
            "The insert was damaged in a test that pull_out_required leaves out of the verdict."
        )
    return warnings
