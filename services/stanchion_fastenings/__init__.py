"""Rail fastenings: the tests of EN 13146 reduced from their records, and an assessment to EN 13481."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from stanchion.calculation import Calculation, Correction
from stanchion.file_corrections import OF_RECORD_FILES
from stanchion.schema import Request
from stanchion_fastenings import figures
from stanchion_fastenings.approval import calculation as approval
from stanchion_fastenings.approval.report import conformity as approval_conformity
from stanchion_fastenings.approval.report import notes as approval_notes
from stanchion_fastenings.approval.request import ApprovalRequest
from stanchion_fastenings.clamping import calculation as clamping
from stanchion_fastenings.clamping import method as clamping_method
from stanchion_fastenings.clamping import report as clamping_report
from stanchion_fastenings.clamping.request import ClampingRequest
from stanchion_fastenings.common.report import notes, outputs, particulars
from stanchion_fastenings.common.report.particulars import Solve
from stanchion_fastenings.common.request.fields import Reported
from stanchion_fastenings.electrical import calculation as electrical
from stanchion_fastenings.electrical import report as electrical_report
from stanchion_fastenings.electrical.method import resistance as electrical_resistance
from stanchion_fastenings.electrical.request import ElectricalRequest
from stanchion_fastenings.impact import calculation as impact
from stanchion_fastenings.impact import report as impact_report
from stanchion_fastenings.impact.method import attenuation as impact_attenuation
from stanchion_fastenings.impact.request import ImpactRequest
from stanchion_fastenings.repeated_load import calculation as repeated_load
from stanchion_fastenings.repeated_load import report as repeated_load_report
from stanchion_fastenings.repeated_load import request as repeated_load_request
from stanchion_fastenings.repeated_load.request import RepeatedRequest
from stanchion_fastenings.restraint import calculation as restraint
from stanchion_fastenings.restraint import report as restraint_report
from stanchion_fastenings.restraint.method import cycles as restraint_cycles
from stanchion_fastenings.restraint.request import RestraintRequest
from stanchion_fastenings.stiffness import calculation as stiffness
from stanchion_fastenings.stiffness import report as stiffness_report
from stanchion_fastenings.stiffness.request import DynamicRequest, StaticRequest
from stanchion_fastenings.torsion import calculation as torsion
from stanchion_fastenings.torsion import method as torsion_method
from stanchion_fastenings.torsion import report as torsion_report
from stanchion_fastenings.torsion.request import TorsionRequest

_EXAMPLES = Path(__file__).parent / "examples"


def _test(
    name: str,
    title: str,
    standard: str,
    schema: type[Request],
    solve: Solve,
    description: str,
    corrected: Sequence[Correction],
) -> Calculation[Any]:
    """A single test, with the fields of a report. It reads its loaded request, to know which fields were given."""
    return Calculation(
        name=f"fastenings/{name.replace('_', '-')}",
        title=title,
        standard=standard,
        description=description,
        schema=type(schema.__name__, (Reported, schema), {})(),
        build=lambda data: data,
        solve=partial(particulars.solved, solve),
        example_file=_EXAMPLES / f"{name}.json",
        values=outputs.VALUES[name],
        tables={**outputs.TABLES[name], "digests": particulars.DIGESTS},
        check_keys=notes.CHECK_KEYS,
        result_keys=notes.RESULT_KEYS,
        figures=partial(figures.of_test, name),
        listings=particulars.listings,
        facts=particulars.facts,
        corrections=(*corrected, *OF_RECORD_FILES),
    )


_TESTS = (
    _test(
        "longitudinal_restraint",
        "Longitudinal rail restraint",
        restraint_cycles.CLAUSE,
        RestraintRequest,
        restraint.solve,
        "Finds the force at which the rail slips, and judges it against 7 or 9 kN.",
        (*restraint_report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
    ),
    _test(
        "torsional_resistance",
        "Torsional resistance",
        torsion_method.CLAUSE,
        TorsionRequest,
        torsion.solve,
        "Finds the moment that turns the rail by one degree.",
        (*torsion_report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
    ),
    _test(
        "impact_attenuation",
        "Attenuation of impact loads",
        impact_attenuation.CLAUSE,
        ImpactRequest,
        impact.solve,
        "Compares the sleeper's peak strains with those on a reference pad, and gives the class.",
        impact_report.CORRECTIONS,
    ),
    _test(
        "repeated_load",
        "Effect of repeated loading",
        repeated_load_request.CLAUSE,
        RepeatedRequest,
        repeated_load.solve,
        "Counts the cycles that reached their load in a log of any length, and follows the rail's movement.",
        (*repeated_load_report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
    ),
    _test(
        "electrical_resistance",
        "Electrical resistance",
        electrical_resistance.CLAUSE,
        ElectricalRequest,
        electrical.solve,
        "Averages the least wet resistance of several sprayings, and judges it against 5 kΩ.",
        electrical_report.CORRECTIONS,
    ),
    _test(
        "clamping_force",
        "Clamping force",
        clamping_method.CLAUSE,
        ClampingRequest,
        clamping.solve,
        "Finds the force that holds the rail at its seated level without its pad.",
        (*clamping_report.CORRECTIONS, *notes.COLUMN_CORRECTIONS),
    ),
    _test(
        "static_stiffness",
        "Static stiffness",
        stiffness.CLAUSE,
        StaticRequest,
        stiffness.solve_static,
        "Finds the secant stiffness of a pad or an assembly on its last loading.",
        (*stiffness_report.STATIC_CORRECTIONS, *notes.COLUMN_CORRECTIONS),
    ),
    _test(
        "dynamic_stiffness",
        "Low-frequency dynamic stiffness",
        stiffness.CLAUSE,
        DynamicRequest,
        stiffness.solve_dynamic,
        "Finds the stiffness and damping of a pad or an assembly over its last cycles.",
        (*stiffness_report.DYNAMIC_CORRECTIONS, *notes.COLUMN_CORRECTIONS),
    ),
)


_APPROVAL: Calculation[Any] = Calculation(
    name="fastenings/approval",
    title="Assessment of a fastening system",
    standard="EN 13481-2, -3, -4, -5 and -7",
    description="Judges the evidence for a category, from reduced values or raw records, and lists what is missing.",
    schema=ApprovalRequest(),
    build=lambda data: data,
    solve=approval.solve,
    example_file=_EXAMPLES / "approval.json",
    values=approval_notes.VALUES,
    tables=approval_notes.TABLES,
    check_keys=notes.CHECK_KEYS,
    result_keys=notes.RESULT_KEYS,
    figures=figures.of_approval,
    listings=approval_conformity.listings,
    facts=approval_conformity.facts,
    sheet_title="Test report",
    corrections=(*approval_notes.CORRECTIONS, *dict.fromkeys(item for test in _TESTS for item in test.corrections)),
)


CALCULATIONS = (*_TESTS, _APPROVAL)
