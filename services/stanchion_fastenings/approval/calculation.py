"""`fastenings/approval`: all the evidence for a fastening against EN 13481. What is missing is never a pass."""

from dataclasses import replace
from functools import partial
from typing import Any

from stanchion import evidence
from stanchion.calculation import Calculation, Context
from stanchion.results import Result
from stanchion.schema import Loaded
from stanchion.working import Working
from stanchion_fastenings.approval.method import outcomes, requirements
from stanchion_fastenings.approval.method.outcomes import Test
from stanchion_fastenings.approval.report import conformity, outputs
from stanchion_fastenings.approval.request import PAIRS, ApprovalRequest, is_request, tests_of
from stanchion_fastenings.clamping import calculation as clamping
from stanchion_fastenings.common.calculation import EXAMPLES
from stanchion_fastenings.common.method import assessment
from stanchion_fastenings.common.method.assessment import Recalled
from stanchion_fastenings.common.report import notes, particulars
from stanchion_fastenings.electrical import calculation as electrical
from stanchion_fastenings.impact import calculation as impact
from stanchion_fastenings.repeated_load import calculation as repeated_load
from stanchion_fastenings.restraint import calculation as restraint
from stanchion_fastenings.stiffness import calculation as stiffness
from stanchion_fastenings.torsion import calculation as torsion

_NOT_CHECKED = ("Embedded rail.", "High-frequency stiffness and stiffness in uplift.")

_TESTS = {
    "longitudinal_restraint": (restraint.RESTRAINT, restraint.reduce),
    "torsional_resistance": (torsion.TORSION, torsion.reduce),
    "impact_attenuation": (impact.IMPACT, impact.reduce),
    "electrical_resistance": (electrical.ELECTRICAL, electrical.reduce),
    "clamping_force": (clamping.CLAMPING, clamping.reduce),
    "static_stiffness": (stiffness.STATIC, stiffness.reduce_static),
    "dynamic_stiffness": (stiffness.DYNAMIC, stiffness.reduce_dynamic),
    "repeated_load": (repeated_load.REPEATED_LOAD, repeated_load.reduce),
}
_CALCULATIONS = {name: calculation for name, (calculation, _) in _TESTS.items()}
_CORRECTIONS = dict.fromkeys(correction for test in _CALCULATIONS.values() for correction in test.corrections)


def solve(data: Loaded, context: Context) -> Result:
    """The assessment as a test report, with the list of what is missing.

    A pass claims no conformity if the evidence does not show all conditions of the repeated load.
    """
    result = particulars.solved(_assess, data, context)
    unseen = [sentence for sentence in result.not_checked if sentence not in _NOT_CHECKED]
    if unseen and all(check.verdict == "pass" for check in result.checks):
        finding = " ".join([*unseen, requirements.no_claim(data)])
        deviation = {"check": "repeated_load", "title": "Conditions not checked", "finding": finding, "reason": None}
        result = replace(result, extra={**result.extra, "deviations": [deviation, *result.extra["deviations"]]})
    missing = [check.id for check in result.checks if check.verdict == "incomplete"]
    return replace(result, tables={"missing": {"check": missing}, **result.tables})


def _assess(data: Loaded, context: Context) -> Result:
    working = context.working
    recalled = Recalled(data)
    tests = outcomes.with_findings(data, _gather(data, context))
    changes = {name: requirements.change_of(data, name, tests, working) for name in PAIRS if name in data}
    tests = requirements.with_other_readings(data, tests, changes)
    working.section("Assessment")
    checks = [
        *requirements.of_line(data, working),
        *requirements.of_tests(data, tests, changes, working),
        *requirements.of_declarations(data, recalled, working),
        *(finding for test in tests.values() for finding in test.findings),
    ]
    warnings = outputs.warnings_of(data, tests)
    if eased := warnings.get("requirement_lowered"):
        warnings["requirement_lowered"] = f"{requirements.no_claim(data)} {eased}"
        checks = requirements.without_claims(data, checks, warnings)

    assumed = recalled.used | outputs.limits_of_part_2(data)
    names = [f"{path.partition('/')[0]}.{field}" for path, test in tests.items() for field in test.outcome.assumed]
    warnings |= assessment.unconfirmed(list(dict.fromkeys([*assumed, *names])))
    traces = {outcomes.prefix_of(path): test.outcome.traces for path, test in tests.items() if test.outcome.traces}
    not_checked = [sentence for test in tests.values() for sentence in test.outcome.not_checked]
    result = Result(
        checks,
        outputs.values_of(data, tests, changes, assumed),
        outputs.tables_of(data, tests),
        warnings,
        outputs.assumptions(data, tests),
        [*not_checked, *_NOT_CHECKED],
        extra={"traces": traces},
    )
    return evidence.with_acceptance(result, outcomes.all_entries(data))


def _gather(data: Loaded, context: Context) -> dict[str, Test]:
    """Reduces the tests, by their paths in the request. The repeated load comes last, since it needs the stiffness."""
    given = list(tests_of(data))
    tests: dict[str, Test] = {}
    for index, (path, name, request) in enumerate(given):
        test = outcomes.completed(path, request, data, tests)
        if is_request(test):
            _, reduce = _TESTS[name]
            working = Working(context.working.recording)
            outcome = reduce(test, Context(working, context.part(index, len(given))))
            context.working.extend(working, outcomes.title_of(path))
        else:
            outcome = outcomes.as_given(name, test)
        tests[path] = outcomes.as_evidence(path, test, data, outcome)
    return tests


APPROVAL: Calculation[Any] = Calculation(
    name="fastenings/approval",
    title="Assessment of a fastening system",
    standard="EN 13481-2, -3, -4, -5 and -7",
    description="Judges the evidence for a category, from reduced values or raw records, and lists what is missing.",
    schema=ApprovalRequest(),
    build=lambda data: data,
    solve=solve,
    example_file=EXAMPLES / "approval.json",
    values=outputs.described_values(_CALCULATIONS),
    tables=outputs.described_tables(_CALCULATIONS),
    check_keys=notes.CHECK_KEYS,
    result_keys=notes.RESULT_KEYS,
    figures=partial(conformity.plots, _CALCULATIONS),
    listings=partial(conformity.listings, _CALCULATIONS),
    facts=conformity.facts,
    sheet_title="Test report",
    corrections=(*outputs.CORRECTIONS, *_CORRECTIONS),
)
