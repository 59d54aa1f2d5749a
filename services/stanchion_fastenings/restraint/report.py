"""The outputs, warnings, figures and corrections of the restraint test."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stanchion.calculation import Output, Outputs
from stanchion.figures import Plot
from stanchion.schema import Data
from stanchion_fastenings.common.method.records import Record
from stanchion_fastenings.common.report import figures, notes
from stanchion_fastenings.common.request import categories
from stanchion_fastenings.common.request.columns import FORCE
from stanchion_fastenings.restraint.method.cycles import LEAST_TRAVEL_MM, Cycle

VALUES: Outputs = {
    "F_kN": "Longitudinal restraint.",
    "required_kN": "The least restraint.",
    "n_used": notes.count("Cycles in the mean."),
}

_CYCLES: Outputs = {
    "F_peak_kN": "Largest force.",
    "D1_mm": "Largest displacement from the rest before.",
    "D2_mm": "Displacement that remains at the rest after.",
    "D3_mm": "Elastic displacement.",
    "F_kN": "Force on first reaching D3. It is null if the cycle is not valid.",
    "valid": Output("Whether the rail slipped, or carried the stop force without slip.", "boolean"),
    "used": notes.USED,
}
TABLES = {"cycles": _CYCLES}

CORRECTIONS = (
    notes.unsafe(
        inputs="Restraint records with a dead or clipped channel, a spike, an overflow marker, a wrong unit, or an "
        "offset or drift that changes the verdict, records near the limit whose rests cannot show a drift, and "
        "records of another test.",
        fault="The readings were trusted, so a fastening with too little restraint could pass.",
    ),
    notes.either(
        inputs="Restraint records with stick-slip, or with a cycle that peaks under 30 % of the largest force.",
        fault="Stick-slip split a cycle, which was then lost. A small cycle was merged into its neighbour, so a "
        "collapse of the restraint could be missed.",
    ),
    notes.unsafe(
        inputs="A stop_factor, min_slip_mm, discard_cycles or n_cycles that is not the usual one.",
        fault="A restraint could pass only because other cycles counted than the usual ones.",
    ),
)


def agreement_warning(required: float, category: str | None, speed: float | None) -> dict[str, str]:
    """Warns of a required restraint that is below the usual one."""
    usual = categories.required_restraint(category, speed)
    message = f"The required restraint of {required:g} kN is below the usual {usual:g} kN, which needs an agreement."
    return {"reduced_by_agreement": message} if required < usual else {}


def table(record: Record, cycles: Sequence[Cycle], used: Mapping[int, Cycle]) -> dict[str, Any]:
    """The table of all cycles."""
    return {
        "F_peak_kN": [record.force[cycle.peak] for cycle in cycles],
        "D1_mm": [cycle.D_1 for cycle in cycles],
        "D2_mm": [cycle.D_2 for cycle in cycles],
        "D3_mm": [cycle.D_3 for cycle in cycles],
        "F_kN": [cycle.F for cycle in cycles],
        "valid": [cycle.F is not None for cycle in cycles],
        "used": [number in used for number in range(1, len(cycles) + 1)],
    }


def dead_transducer_warning(record: Record) -> dict[str, str]:
    """Warns of channels whose median travel over the loadings is less than a rail's elastic movement."""
    if not record.loadings:
        return {}
    starts, ends = np.transpose(record.loadings)
    dead = [
        own.name for own in record.transducers if np.median(own.values[ends] - own.values[starts]) < LEAST_TRAVEL_MM
    ]
    message = (
        f"The record shows under {LEAST_TRAVEL_MM:g} mm of travel under load in {', '.join(dead)}. A dead transducer "
        "hides slip, so a cycle without slip does not count. Check the transducer and its unit, and test again."
    )
    return {"dead_transducer": message} if dead else {}


def trace(record: Record, cycles: Sequence[Cycle], used: Mapping[int, Cycle]) -> figures.Trace:
    """The record for its figures, with the place where each valid cycle was read."""
    stretches = [
        figures.Stretch(number, *cycle.rows, number in used, [] if cycle.place is None else [cycle.place])
        for number, cycle in enumerate(cycles, 1)
    ]
    return figures.trace_of(record.curve(record.d[0]), stretches)


def plots(request: Data, result: Data) -> dict[str, Plot]:
    """The force by row, and against the displacement."""
    record = result["traces"]["record"]
    values = result["values"]
    levels = figures.level("Required", values["required_kN"], "kN", "fail")
    levels += figures.level("F =", values["F_kN"], "kN")
    valid = result["tables"]["cycles"]["valid"]
    on_record = f"Cycles: {len(valid):,} found, {sum(valid):,} valid, {values['n_used']:,} used."
    on_curve = "A cycle is read on first reaching its elastic displacement D_3, or at its peak if it does not slip."
    return {
        "record": figures.record_plot(record, "Read and used", figures.numbers(record, "row", FORCE.name), on_record),
        "curve": figures.curve_plot(record, "Read and used", levels, on_curve),
    }
