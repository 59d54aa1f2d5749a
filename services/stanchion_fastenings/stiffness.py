"""Static and low-frequency dynamic stiffness of a pad or an assembly, EN 13146-9."""

import math

from stanchion.calculation import Context, Correction
from stanchion.results import Result
from stanchion.schema import Choice, Data, Loaded, Report, rule
from stanchion.tables import Form
from stanchion_fastenings import (
    assessment,
    fields,
    loops,
    record_findings,
    records,
    requirements,
    secants,
    stiffness_findings,
)
from stanchion_fastenings.assessment import Outcome, Recalled
from stanchion_fastenings.categories import CATEGORIES
from stanchion_fastenings.columns import DISPLACEMENT, FORCE, TIME

CLAUSE = secants.CLAUSE

_FAULTY_RECORDS = Correction(
    version="0.3.0",
    inputs="Stiffness records with a dead, clipped or drifting channel, a spike, an overflow marker or a wrong unit.",
    fault="The readings were trusted, so the stiffness could be far off and hide a change under the repeated load.",
    direction="either",
)
STATIC_CORRECTIONS = (
    _FAULTY_RECORDS,
    Correction(
        version="0.3.0",
        inputs="Static stiffness records in which some loadings stop short of F2, or come after the last one that "
        "starts from F1.",
        fault="Those loadings counted towards min_loadings, although they do not bed the assembly in.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Static stiffness records with a large offset of the force, and dynamic records given as static ones.",
        fault="The stiffness was read between other forces, on an unloading, or at the wrong rate.",
        direction="either",
    ),
)
DYNAMIC_CORRECTIONS = (
    _FAULTY_RECORDS,
    Correction(
        version="0.3.0",
        inputs="Dynamic stiffness records with a noisy displacement, or with under about 30 rows in a cycle.",
        fault="The ranges were those of the raw extremes. Noise made the stiffness too low, which could select too "
        "light a repeated load. Few rows could miss a peak.",
        direction="either",
    ),
)

_LOADINGS = 4
_CYCLES = 10
_FREQUENCIES_HZ = (3, 30)
_NO_TRAVEL = "The displacement does not grow with the force. Check the transducers, and repeat the test."
_FREQUENCY_SLACK = 0.02


class _Stiffness(fields.ForceTest):
    category = fields.category()
    specimen = Choice("What is tested.", ("assembly", "pad"), default="assembly")
    F1_kN = fields.recalled("Lower force.", 10_000, "by category and specimen")
    F2_kN = fields.recalled("Upper force.", 10_000, "by category and specimen")
    force_offset_kN = fields.force_offset()
    gate = fields.gate()

    @rule("category", "specimen", "F1_kN", "F2_kN")
    def forces(self, data: Data, fault: Report) -> None:
        """The two forces follow from the category and the specimen."""
        lacking = f"for a pad of category {data['category']}" if "category" in data else "without a category"
        for name, default in zip(("F1_kN", "F2_kN"), _usual_forces(data), strict=True):
            fields.fill(data, name, default, fault, lacking)
        if data.get("F2_kN", math.inf) <= data.get("F1_kN", 0):
            fault("F2_kN", f"Must be above F1_kN, {data['F1_kN']:g}.")


class StaticRequest(_Stiffness):
    """The request of `fastenings/static-stiffness`."""

    record = fields.record("Slow loadings between the two forces.", Form((FORCE, DISPLACEMENT), (fields.PLAIN_TIME,)))
    min_loadings = fields.recalled_count(
        "Loadings to F2 that are needed, the one that is measured included.", _LOADINGS
    )


class DynamicRequest(_Stiffness):
    """The request of `fastenings/dynamic-stiffness`."""

    record = fields.record("Cycles between the two forces.", Form((TIME, FORCE, DISPLACEMENT)))
    n_cycles = fields.recalled_count("Cycles averaged: the last this many whole ones.", _CYCLES, high=100_000)
    frequency_range_Hz = fields.Span("The frequencies allowed for the test.", 100_000, default=list(_FREQUENCIES_HZ))


def solve_static(data: Loaded, context: Context) -> Result:
    """The static stiffness as a result of its own."""
    return reduce_static(data, context).result(accepted=data.get("accepted"))


def solve_dynamic(data: Loaded, context: Context) -> Result:
    """The dynamic stiffness as a result of its own."""
    return reduce_dynamic(data, context).result(accepted=data.get("accepted"))


def reduce_static(data: Loaded, context: Context) -> Outcome:
    """The secant between the two forces on the last loading that spans them."""
    recalled = Recalled(data)
    record = records.conditioned(data["record"].table, data, context.progress)
    F_1 = recalled["F1_kN"]
    F_2 = recalled["F2_kN"]
    found = secants.secants_of(record, F_1, F_2)
    k = found[-1].k if found else None
    context.working.section("Static stiffness")
    unmet = None
    if not found:
        unmet = f"No loading runs from {F_1:g} to {F_2:g} kN. Check F1_kN, F2_kN and the force's unit."
    elif k is None:
        unmet = _NO_TRAVEL
    else:
        secants.write_working(record, found[-1], context.working)

    full = secants.count_full(record, F_1, F_2, found)
    count = assessment.enough if k is None else assessment.repeats
    conditions = [
        assessment.condition("load_range", "A loading spans both forces", CLAUSE, unmet),
        count("loadings", "Loadings that reach F2", CLAUSE, full, recalled["min_loadings"]),
        *assessment.checks_of(stiffness_findings.of_static(record, found, data)),
    ]
    readings = stiffness_findings.other_static_readings(record, found, data)
    machine_travel = record_findings.of_machine_travel(record)
    warnings = (
        ({} if k is None else record_findings.spread_warning(found[-1].travels(record)))
        | _lowered(data, {"min_loadings": _LOADINGS}, {})
        | record_findings.machine_warning(machine_travel)
        | record_findings.reading_warning(k, readings, "kN/mm")
    )
    return Outcome(
        {"k_kN_mm": k, "F1_kN": F_1, "F2_kN": F_2},
        conditions,
        {"loadings": secants.table(found)},
        warnings,
        recalled.used,
        records.assumptions(data),
        {"record": secants.trace(record, found)},
        machine_travel,
        readings,
    )


def reduce_dynamic(data: Loaded, context: Context) -> Outcome:
    """The mean range of force over the mean range of displacement in the last whole cycles, and their damping."""
    recalled = Recalled(data)
    record = records.conditioned(data["record"].table, data, context.progress)
    F_1 = recalled["F1_kN"]
    F_2 = recalled["F2_kN"]
    needed = recalled["n_cycles"]
    used = loops.loops_of(record, F_1, F_2, needed)
    values = loops.values(used, context.working)
    k = values["k_kN_mm"]

    title = "Whole cycles between the two forces"
    cycles = assessment.repeats("cycles", title, CLAUSE, len(used), needed)
    if used and k is None:
        cycles = assessment.condition("cycles", title, CLAUSE, _NO_TRAVEL)
    span = recalled["frequency_range_Hz"]
    frequency = assessment.within(
        "frequency", "Frequency", CLAUSE, values["frequency_Hz"], span, "Hz", "out_of_scope", _FREQUENCY_SLACK
    )
    findings = stiffness_findings.of_dynamic(record, used, k, data)
    machine_travel = record_findings.of_machine_travel(record)
    lowest = "the lower bound of frequency_range_Hz"
    highest = "the upper bound of frequency_range_Hz"
    lowered = _lowered(
        {**data, lowest: span[0], highest: span[1]},
        {"n_cycles": _CYCLES, lowest: _FREQUENCIES_HZ[0]},
        {highest: _FREQUENCIES_HZ[1]},
    )
    spread = {} if k is None else record_findings.spread_warning(loops.travels(used))
    return Outcome(
        values | {"F1_kN": F_1, "F2_kN": F_2},
        [cycles, frequency, *assessment.checks_of(findings)],
        {"cycles": loops.table(used)},
        spread | lowered | record_findings.machine_warning(machine_travel),
        recalled.used,
        records.assumptions(data),
        loops.traces_of(record, used),
        machine_travel,
    )


def _usual_forces(data: Data) -> tuple[float | None, float | None]:
    if "category" not in data:
        return None, None
    category = CATEGORIES[data["category"]]
    return (category.pad if data["specimen"] == "pad" else category.assembly) or (None, None)


def _lowered(data: Data, at_least: requirements.Usual, at_most: requirements.Usual) -> dict[str, str]:
    """A narrower range of force than the category's is an easement too."""
    F_1, F_2 = _usual_forces(data)
    return requirements.lowered(data, at_least={"F2_kN": F_2, **at_least}, at_most={"F1_kN": F_1, **at_most})
