"""The outputs, warnings, figures and corrections of the restraint test."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from stanchion.calculation import Correction
from stanchion.figures import Plot
from stanchion.schema import Data
from stanchion_fastenings.common.method.records import Record
from stanchion_fastenings.common.report import figures
from stanchion_fastenings.common.report.figures import FORCE_KEY
from stanchion_fastenings.common.request import categories
from stanchion_fastenings.restraint.method.cycles import LEAST_TRAVEL_MM, Cycle

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Restraint records with a dead or clipped channel, a spike, an overflow marker, a wrong unit, or an "
        "offset or drift that changes the verdict, records near the limit whose rests cannot show a drift, and "
        "records of another test.",
        fault="The readings were trusted, so a fastening with too little restraint could pass.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Restraint records with stick-slip, or with a cycle that peaks under 30 % of the largest force.",
        fault="Stick-slip split a cycle, which was then lost. A small cycle was merged into its neighbour, so a "
        "collapse of the restraint could be missed.",
        direction="either",
    ),
    Correction(
        version="0.3.0",
        inputs="A stop_factor, min_slip_mm, discard_cycles or n_cycles that is not the usual one.",
        fault="A restraint could pass only because other cycles counted than the usual ones.",
        direction="unsafe",
    ),
)


def agreement_warning(required: float, category: str | None, speed: float | None) -> dict[str, str]:
    """Warns of a required restraint that is below the usual one."""
    usual = categories.required_restraint(category, speed)
    message = f"The required restraint of {required:g} kN is below the usual {usual:g} kN, which needs an agreement."
    return {"reduced_by_agreement": message} if required < usual else {}


def below_limit_warning(F: float | None, used: Mapping[int, Cycle], required: float) -> dict[str, str]:
    low = [
        f"cycle {number} has {cycle.F:.4g} kN"
        for number, cycle in used.items()
        if cycle.F is not None and round(cycle.F / required, 9) < 1
    ]
    if F is None or round(F / required, 9) < 1 or not low:
        return {}
    return {"record_below_limit": f"The mean reaches {required:g} kN, but {', '.join(low)}. Check the fastening."}


def table(record: Record, cycles: Sequence[Cycle], used: Mapping[int, Cycle]) -> dict[str, Any]:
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


def plots(request: Data, result: Data) -> dict[str, Plot]:
    trace, values = result["traces"]["record"], result["values"]
    levels = figures.level("Required", values["required_kN"], "kN", "fail") + figures.level("F =", values["F_kN"], "kN")
    valid = result["tables"]["cycles"]["valid"]
    on_record = f"Cycles: {len(valid):,} found, {sum(valid):,} valid, {values['n_used']:,} used."
    on_curve = "A cycle is read on first reaching its elastic displacement D_3, or at its peak if it does not slip."
    return {
        "record": figures.record_plot(trace, "Read and used", figures.numbers(trace, "row", FORCE_KEY), on_record),
        "curve": figures.curve_plot(trace, "Read and used", levels, on_curve),
    }
