"""The outputs, corrections, notes and figures of a series of push tests."""

import math
from collections.abc import Sequence
from itertools import zip_longest
from typing import Any

import numpy as np

from stanchion.calculation import Correction, Output, Outputs
from stanchion.figures import Axis, Level, Line, Listing, Mark, Plot, Points, Symbols
from stanchion.file_corrections import OF_RECORD_FILES
from stanchion.rounding import typeset
from stanchion.schema import Data
from stanchion.tables import Table
from stanchion.thinning import extremes
from stanchion_beams.push_test.method.evaluation import DUCTILE_SLIP, is_ductile
from stanchion_beams.push_test.method.records import Capacity, Record

VALUES: Outputs = {
    "P_mean_kN": "Mean failure load of a connector.",
    "deviation": "Largest deviation from the mean: as a share of the mean.",
    "method": Output("Rule for the characteristic value: minimum or statistical, and null if neither fits.", "string"),
    "P_Rk_kN": "Characteristic resistance of a connector.",
    "P_Rd_kN": "Design resistance of a connector.",
    "delta_uk_mm": "Characteristic slip capacity.",
}

SPECIMENS: Outputs = {
    "specimen": Output("The number of the specimen, from 1.", "integer"),
    "P_max_kN": "Failure load of a connector.",
    "delta_u_mm": "Slip capacity: the largest slip at which the specimen carries the characteristic load.",
    "ends_early": Output("Whether the record ends while loaded. Its slip is then a lower bound.", "boolean"),
}

CURVES = Output(
    "What the figure draws: each specimen's P_kN on one connector and its slip_mm, in time order. A long record is "
    "thinned, with its extremes kept.",
    "array",
)

CORRECTIONS = (
    Correction(
        version="0.3.0",
        inputs="Series in which the same record is given for more than one specimen.",
        fault="The repeated record counted as a further test, and the series could pass with a warning.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Records whose slip starts above zero, comes from the machine's travel or from transducers that "
        "disagree, jumps by over 1 mm in a logger's record, or is interpolated across a fracture or a step of over "
        "2 mm.",
        fault="The slip capacity could pass on slip that the record does not prove.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Records with a spike or an overflow marker in the force or the slip.",
        fault="The false reading could set the failure load or the slip capacity, and so raise the resistance.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Records with a channel that is dead, stuck, clipped or in a wrong unit, with a force that is never "
        "near zero, or that end at their peak force.",
        fault="The series could pass, although the record does not show the failure load or the slip.",
        direction="unsafe",
    ),
    Correction(
        version="0.3.0",
        inputs="Record files whose headers end in an amplifier's input, such as CH=6, or that have a constant force "
        "channel beside the real one.",
        fault="The input was taken for a transducer's number, so the machine's travel or a spare channel could enter "
        "the slip. A constant channel could be taken for the force.",
        direction="either",
    ),
    *OF_RECORD_FILES,
)

ASSUMPTIONS = (
    "The specimens are nominally identical, and their connectors share the force equally.",
    "Force and slip are used as recorded, apart from their signs and any spikes or overflow markers. Several "
    "transducers are averaged.",
    "The rules of Annex B are recalled, and were not confirmed against the standard's text.",
)
NOT_CHECKED = (
    "The specimens' form, their concrete, the preloading cycles and the rate of loading.",
    "The separation of the slabs from the steel, and the mode of failure.",
)

_LARGEST_OFFSET_MM = 0.5
_MOST_DRAWN = 1000
_MOST_NAMED = 12
_WARNINGS = {
    "duplicate_records": "the forces are those of an earlier specimen. A repeated record does not show the scatter.",
    "slip_offset": f"the slip starts more than {_LARGEST_OFFSET_MM} mm from zero, and is not re-zeroed. If this is an "
    "offset of the transducer, the slip capacity is wrong by that amount.",
    "transducers_disagree": "at the peak force, a transducer differs from the mean of all by more than half of that "
    "mean. Check that all transducers measure slip.",
    "machine_travel": "the header suggests that the slip is the machine's own travel. That travel includes the rig's "
    "deformation, and overstates the slip capacity.",
    "record_ends_early": "the record ends at or above the characteristic load, so the slip capacity is a lower bound.",
    "slip_interpolated": "the slip under the characteristic load is enough only on the straight line between two "
    "readings. If the connectors broke between those readings, the slip capacity is overstated.",
}


def warnings(tables: Sequence[Table], records: Sequence[Record], capacities: Sequence[Capacity]) -> dict[str, str]:
    """The warnings by their ids, each with the numbers of its specimens."""
    flags = {
        "duplicate_records": [
            any(np.array_equal(record.force, earlier.force) for earlier in records[:index])
            for index, record in enumerate(records)
        ],
        "slip_offset": [abs(record.slip[0]) > _LARGEST_OFFSET_MM for record in records],
        "transducers_disagree": [record.transducers_disagree(0.5) for record in records],
        "machine_travel": [bool(table.machine_travel) for table in tables],
        "record_ends_early": [read.ends_early for read in capacities],
        "slip_interpolated": [is_ductile(read.slip) and not is_ductile(read.sampled) for read in capacities],
    }
    found = {}
    for id, message in _WARNINGS.items():
        if numbers := [str(number) for number, applies in enumerate(flags[id], 1) if applies]:
            found[id] = f"{'Specimens' if len(numbers) > 1 else 'Specimen'} {', '.join(numbers)}: {message}"
    return found


def specimen_table(loads: Sequence[float], capacities: Sequence[Capacity]) -> dict[str, Any]:
    """The table `specimens`. A series without a resistance has no slip capacities."""
    return {
        "specimen": list(range(1, len(loads) + 1)),
        "P_max_kN": loads,
        "delta_u_mm": [read.slip for read in capacities] or [None] * len(loads),
        "ends_early": [read.ends_early for read in capacities] or [None] * len(loads),
    }


def curves(records: Sequence[Record], capacities: Sequence[Capacity], n: int) -> list[dict[str, Any]]:
    """The load on one of `n` connectors against the slip, for each specimen."""
    found = []
    for record, read in zip_longest(records, capacities):
        rows = _drawn_rows(record, read)
        found.append({"P_kN": np.round(record.force[rows] / n, 4), "slip_mm": np.round(record.slip[rows], 4)})
    return found


def _drawn_rows(record: Record, read: Capacity | None) -> list[int]:
    """A long record keeps its ends, the rows that were read, and the extremes of equal groups of rows."""
    count = len(record.force)
    if count <= _MOST_DRAWN:
        return list(range(count))
    size = math.ceil(4 * count / _MOST_DRAWN)
    rows = {0, count - 1, *extremes(record.force, size).tolist(), *extremes(record.slip, size).tolist()}
    if read:
        rows |= {read.carrying, read.below} - {None}
    return sorted(rows)


def listings(given: Data, result: Data) -> list[Listing]:
    """The resistance and the slip capacity, for the sheet's first page."""
    values = result["values"]
    headers = ["Specimens", "P_mean, kN", "Deviation, %", "Rule", "P_Rk, kN", "P_Rd, kN", "δ_uk, mm"]
    row = [len(given["specimens"]), values["P_mean_kN"], 100 * values["deviation"], values["method"]]
    return [Listing("One connector", headers, [[*row, values["P_Rk_kN"], values["P_Rd_kN"], values["delta_uk_mm"]]])]


def plots(given: Data, result: Data) -> dict[str, Plot]:
    """The load-slip curves, with the characteristic load and the slips that were read."""
    if not (curves := result.get("curves")):
        return {}
    marks: list[Mark] = [
        Line(curve["slip_mm"], curve["P_kN"], f"Specimen {k + 1}" if len(curves) <= _MOST_NAMED else "", k)
        for k, curve in enumerate(curves)
    ]
    if (P_Rk := result["values"]["P_Rk_kN"]) is not None:
        table = result["tables"]["specimens"]
        delta_uk = result["values"]["delta_uk_mm"]
        rows = list(zip(table["delta_u_mm"], table["ends_early"], table["P_max_kN"], strict=True))
        read = [slip for slip, ends_early, peak in rows if not ends_early and peak >= P_Rk]
        bounds = [slip for slip, ends_early, _ in rows if ends_early]
        marks += [
            Level(P_Rk, Symbols(f"P_Rk {typeset(P_Rk)} kN"), "ink"),
            Level(delta_uk, Symbols(f"δ_uk {typeset(delta_uk)} mm"), "muted", upright=True),
            Level(DUCTILE_SLIP, f"{DUCTILE_SLIP:g} mm, for ductility", upright=True),
        ]
        if read:
            marks.append(Points(read, [P_Rk] * len(read), Symbols("δ_u")))
        if bounds:
            marks.append(Points(bounds, [P_Rk] * len(bounds), Symbols("δ_u, a lower bound"), shape="ring"))
    y = Axis("Load on one connector", "kN")
    return {"load_slip": Plot("Load against slip", Axis("Slip", "mm"), y, marks, wide=True)}
