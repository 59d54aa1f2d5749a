"""The tables and figures of an approval's test report. Every verdict is that of the stored check."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from stanchion.calculation import Calculation
from stanchion.figures import Listing, Plot
from stanchion.rounding import digits_apart, typeset
from stanchion.schema import Data
from stanchion.units import unit_of
from stanchion_fastenings.approval.method import outcomes
from stanchion_fastenings.approval.request import PAIRS, VALUE_OF, is_request, tests_of
from stanchion_fastenings.common.method.assessment import expanded
from stanchion_fastenings.common.report import particulars
from stanchion_fastenings.common.request.categories import track_of
from stanchion_fastenings.impact import method as attenuation
from stanchion_fastenings.repeated_load.method import checks as repeated
from stanchion_fastenings.repeated_load.request import USUAL_CYCLES

Calculations = Mapping[str, Calculation[Any]]

_NOTHING = "–"


class _Entry(NamedTuple):
    """A row of the table. `form` writes the limit. A row with no decision `rule` states its `basis` instead."""

    measured: float | bool | None = None
    limit: float | None = None
    form: str = "≥ {0}"
    unit: str = ""
    U: float | None = None
    rule: str | None = None
    basis: str = "Declared"


def facts(request: Data) -> dict[str, str]:
    """What heads the report: the part of the standard for the request's track, and the laboratory's particulars."""
    track = track_of(request)
    return {"Method": f"{track.standard}, {track.title.lower()}", **particulars.facts(request)}


def listings(tests: Calculations, request: Data, result: Data) -> list[Listing]:
    """The tables of the report. One that has no rows is left out."""
    own = (_requirements(request, result), _missing(request, result), _tests(tests, request, result))
    return [*(listing for listing in own if listing.rows), *particulars.listings(request, result)]


def plots(tests: Calculations, request: Data, result: Data) -> dict[str, Plot]:
    """The figures of the tests. Each test draws them from its own part of the result."""
    drawn = {}
    for path, name, test in tests_of(request):
        prefix = outcomes.prefix_of(path)
        own = {
            "traces": result.get("traces", {}).get(prefix),
            "checks": [check for check in result["checks"] if check["id"].startswith(f"{prefix}:")],
            "values": _own(result["values"], name, path.partition("/")[2]),
            "tables": {key.removeprefix(f"{prefix}_"): table for key, table in result["tables"].items()},
        }
        words = prefix.replace("_", " ").capitalize()
        for key, plot in tests[name].figures(test, own).items():
            drawn[f"{prefix}_{key}"] = replace(plot, title=f"{words}: {plot.title[0].lower()}{plot.title[1:]}")
    return drawn


def _is_requirement(check: Data) -> bool:
    """Whether a check is a requirement of the standard, and not a finding about the evidence."""
    return not check.get("acceptable") and check["id"] != "requirement_lowered"


def _requirements(request: Data, result: Data) -> Listing:
    """The table makes no statement if a requirement was eased, or a condition of the repeated load is not shown."""
    standard = track_of(request).standard
    rows = [_row(check, request, result, standard) for check in result["checks"] if _is_requirement(check)]
    headers = ("Requirement", "Clause", "Measured", "Limit", "U", "Rule", "Statement", "Verdict")
    note = "U is the expanded uncertainty (k = 2) in the unit of the result, where it was given. "
    warnings = {warning["id"] for warning in result["warnings"]}
    is_eased = "requirement_lowered" in warnings
    if is_eased or any(deviation["check"] == "repeated_load" for deviation in result.get("deviations", ())):
        cause = "A requirement was eased" if is_eased else "Some conditions of the repeated load were not checked"
        note += f"{cause}, so this report does not show that the fastening meets {standard}."
        columns = (0, 2, 3, 4)
        plain = [[row[column] for column in columns] for row in rows]
        return Listing("Results beside the limits of the request", [headers[k] for k in columns], plain, note)
    note += "The simple decision rule compares the result with its limit and leaves U aside. "
    if request["decision_rule"] == "guard_band":
        note += (
            f"The guard band passes only a result that is clear of its limit by {typeset(request['guard_factor'])} × U "
            "(ILAC-G8:09/2019 4.2), so a conditional pass fails. "
        )
    note += "Declared results are taken from the request. "
    if not track_of(request).is_concrete:
        note += "The clause numbers of this part were not available. "
    if "reduced_by_agreement" in warnings:
        note += "The limit on the restraint is reduced, which needs an agreement. "
    if not result["tables"]["missing"]["check"]:
        note += "No evidence is missing."
    title = f"Conformity with {standard}, category {request['category']}"
    if "reduced_by_agreement" in warnings:
        title += ", with a reduced restraint"
    if result.get("deviations"):
        title += ", subject to the deviations"
    return Listing(title, headers, rows, note.strip())


def _row(check: Data, request: Data, result: Data, standard: str) -> tuple[str, ...]:
    entry = _entry(check, request, result["values"])
    measured = entry.measured
    digits = 4 if measured is None or entry.limit is None else digits_apart(abs(measured), entry.limit)
    return (
        f"{check['title']} ({entry.unit})" if entry.unit else check["title"],
        check["clause"].removeprefix(standard).strip() or _NOTHING,
        ("yes" if measured else "no") if isinstance(measured, bool) else _number(measured, digits),
        entry.form.format(_number(entry.limit, digits)),
        typeset(entry.U, 3),
        entry.rule or _NOTHING,
        _statement(check, entry),
        check["verdict"],
    )


def _number(value: float | None, digits: int) -> str:
    """A count of cycles is written out."""
    return f"{value:.0f}" if value is not None and 1e6 <= value < 1e11 else typeset(value, digits)


def _entry(check: Data, request: Data, values: Data) -> _Entry:
    id = check["id"]
    unit = check["unit"]
    rule = "guard" if request["decision_rule"] == "guard_band" else "simple"
    if (name := id.removesuffix("_change")) != id:
        own = values.get(name, {})
        U = own.get("U_change_percent")
        return _Entry(own.get("change_percent"), check["capacity"], "−{0} to {0}", unit, U, rule)
    if id in VALUE_OF:
        return _of_test(id, request, values, rule)
    return {
        "scope": _Entry(form=_NOTHING),
        "axle_load": _Entry(check["demand"], check["capacity"], "≤ {0}", unit, rule="simple"),
        "radius": _Entry(check["capacity"], check["demand"], unit=unit, rule="simple"),
        "gauge": _Entry(request.get("gauge_variation_mm"), check["capacity"], "−{0} to {0}", unit, rule="simple"),
        "salt_spray": _Entry(request.get("salt_spray_passed"), form="yes"),
        "envelope": _Entry(request.get("within_envelope"), form="yes"),
        "pull_out": _Entry(request.get("pull_out", {}).get("load_kN"), request["proof_load_kN"], unit="kN"),
        "in_service": _Entry(request.get("in_service", {}).get("satisfactory"), form="yes"),
    }[id]


def _of_test(name: str, request: Data, values: Data, rule: str) -> _Entry:
    """The entry of a test, or of the test before in a pair. The limit is the request's, without any guard band."""
    when = "before" if name in PAIRS else ""
    test = _own(request, name, when)
    value = _own(values, name, when).get(VALUE_OF[name])
    entry = _Entry(value, unit=unit_of(VALUE_OF[name]), U=expanded(value, test))
    if name == "repeated_load":
        needed = repeated.least_cycles(test.get("required_cycles", USUAL_CYCLES))
        return entry._replace(limit=needed, unit="cycles", basis="Parts intact")
    if name == "impact_attenuation":
        limit = attenuation.limit(request["claimed_attenuation"])
        return entry._replace(limit=limit.limit, form="> {0}" if limit.is_strict else entry.form, rule=rule)
    required = {"longitudinal_restraint": "required_restraint_kN", "electrical_resistance": "required_resistance_kOhm"}
    if name in required:
        return entry._replace(limit=request[required[name]], rule=rule)
    return entry._replace(form="none", basis="Reported")


def _own(node: Data, name: str, when: str) -> Data:
    found: Data = node.get(name, {}).get(when, {}) if when else node.get(name, {})
    return found


def _statement(check: Data, entry: _Entry) -> str:
    """A check that is in doubt may still hold the statement of its number, which is then not made."""
    if check["verdict"] == "incomplete":
        return "None"
    if entry.rule:
        words: str = check["statement"] or check["verdict"]
        return words.replace("_", " ").capitalize()
    is_damaged = check["verdict"] == "fail" and check["id"] in ("repeated_load", "pull_out")
    return "Damage found" if is_damaged else entry.basis


def _missing(request: Data, result: Data) -> Listing:
    rows = []
    for check in result["checks"]:
        if check["id"] in result["tables"]["missing"]["check"] and _is_requirement(check):
            name = check["id"].removesuffix("_change")
            whens = () if name not in PAIRS else ("before",) if name == check["id"] else ("before", "after")
            absent = " or ".join(when for when in whens if not _own(request, name, when))
            reason = f"No test is given {absent} the repeated load." if absent else check["reason"]
            rows.append((check["title"], reason))
    return Listing("What is missing", ("Requirement", "What it lacks"), rows)


def _tests(tests: Calculations, request: Data, result: Data) -> Listing:
    rows = []
    for path, name, test in tests_of(request):
        value = _own(result["values"], name, path.partition("/")[2])[VALUE_OF[name]]
        rows.append(
            (
                outcomes.title_of(path),
                tests[name].standard,
                _NOTHING if value is None else f"{_number(value, 4)} {unit_of(VALUE_OF[name]) or 'cycles'}",
                f"{typeset(test['U_percent'])} %" if "U_percent" in test else _NOTHING,
                "Reduced from its records" if is_request(test) else "Given as a value",
            )
        )
    note = "Before and after refer to the repeated load. The limits apply to the result before, and to the change."
    if "repeated_load" in request:
        note += f" {_applied_load(result['values']['repeated_load'])}"
    return Listing("The tests", ("Test", "Method", "Result", "U", "Source"), rows, note)


def _applied_load(values: Data) -> str:
    """The conditions of the repeated load, which the count of cycles does not show."""
    # A log shows its force, but an angle or a position that took its default was not stated.
    defaults = values.get("assumed", {}).keys() - {"P_max_kN"}
    shown = {key: value for key, value in values.items() if value is not None and key not in defaults}
    stated = [
        f"{words} {typeset(shown[key])} {unit_of(key)}" if key in shown else f"{words} not stated"
        for key, words in repeated.CONDITIONS.items()
    ]
    return f"Repeated load on one rail seat: {', '.join(stated)}."
