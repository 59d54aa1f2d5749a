"""The non-linear time-history analysis of EN 1998-1 4.3.3.4.3: drifts, energies, and the length of the run."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from stanchion.calculation import Context
from stanchion.engineering.standards import EC8_1
from stanchion.results import Array, Check
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import SAME_M, G, Indices, Model, heading
from stanchion_frames.method.members.properties import OWN_RULE
from stanchion_frames.method.reliability import incomplete_if
from stanchion_frames.method.seismic.record import Record, peak_response
from stanchion_frames.request.inputs import History, steps_of

if TYPE_CHECKING:
    from stanchion_frames.method.solver.newmark import Response

CLAUSE = f"{EC8_1} 4.3.3.4.3"
_LIMIT = "Limit given in the request"

_LATER_PEAK = 1.05
"""A run ends too early if a linear oscillator peaks later by over this factor."""

_LENGTHENED = (1, 1.5, 2)
"""The periods of those oscillators over T_1, if the frame has yielded."""


def column_ends(layout: Layout) -> Indices:
    """The two end nodes of each column between levels or supports. A free post above the last level is no column."""
    model = layout.model
    is_at_a_level = (np.abs(model.points[:, 2:] - model.levels.z) <= SAME_M).any(axis=1)
    is_end = np.asarray(is_at_a_level | model.restrained[:, :2].any(axis=1))
    ends = []
    for line in filter(layout.is_column, layout.lines):
        for span in line.split(is_end[list(line.nodes)].item):
            nodes = [span.nodes[0], span.nodes[-1]]
            if is_end[nodes].all() or not layout.overhangs.keys() >= set(span.members):
                ends.append(nodes)
    return np.array(ends, np.int64).reshape(-1, 2)


def responses(request: History, layout: Layout, context: Context) -> list["Response"]:
    """The response to the record, for each set of bows that may be unfavourable."""
    from stanchion_frames.method.solver.demands import Demands
    from stanchion_frames.method.solver.first_order import meshes_under_a_push
    from stanchion_frames.method.solver.newmark import GroundMotion, respond

    record = request.record
    time = request.dt * np.arange(steps_of(request.duration, request.dt) + 1)
    ground = G * np.interp((time / record.dt).round(9), np.arange(len(record.a)), record.a, right=0)
    motion = GroundMotion(ground, request.dt, heading(request.angle))
    # The strongest acceleration leaves the masses behind, so the bows follow a push against it.
    meshes = meshes_under_a_push(layout, -motion.heading if ground[np.abs(ground).argmax()] > 0 else motion.heading)
    demands = Demands(layout, meshes[0], 1.0)
    columns = column_ends(layout)
    return [
        respond(mesh, demands, columns, motion, request.damping, context.part(index, len(meshes)))
        for index, mesh in enumerate(meshes)
    ]


def storey_drift(model: Model, response: "Response", working: Working) -> float:
    """The largest drift of any storey along the ground motion, over the storey's height. It has no sign."""
    heights = model.levels.storey_heights
    worst = int((response.storey_movements / heights).argmax())
    working.section(f"Drift of storey {worst + 1}, the largest")
    return _drift(float(heights[worst]), float(response.storey_movements[worst]), working)


def drift_checks(
    layout: Layout, runs: Sequence["Response"], drift: float, limit: float, working: Working
) -> list[Check]:
    """The storey `drift` against the `limit`, and then the largest drift of any column in any horizontal direction."""
    checks = [Check.resistance("drift", "Storey drift", _LIMIT, drift, limit, "")]
    ends = column_ends(layout)
    if len(ends):
        heights = np.ptp(layout.model.points[ends, 2], axis=1)
        movements = np.max([run.column_movements for run in runs], axis=0)
        worst = int((movements / heights).argmax())
        foot, head = (layout.model.ids[node] for node in ends[worst])
        working.section(f"Drift of the column between nodes {foot} and {head}, the largest")
        drift = _drift(float(heights[worst]), float(movements[worst]), working)
        checks.append(Check.resistance("column_drift", "Column drift", _LIMIT, drift, limit, ""))
    return checks


def energy_error(energies: Array, working: Working) -> float:
    """The imbalance of the energies at the end, over the peak input energy. `energies` are in kJ, by step."""
    source = "Sum over the steps"
    titles = {"E_I": "Input energy", "E_K": "Kinetic energy", "E_D": "Damping energy", "E_S": "Strain energy"}
    working.section("Energy at the end")
    for (symbol, title), value in zip(titles.items(), energies[-1].tolist(), strict=True):
        working.step(symbol, title, INTEGRATED, value, "kJ", source)
    peak = float(np.abs(energies[:, 0]).max())
    if not peak > 1e-12:
        return 0.0
    working.step("E_peak", "Peak input energy", INTEGRATED, peak, "kJ", source)
    return working.compute("e", "Imbalance", "abs(E_I - E_K - E_D - E_S)/E_peak", "", "Definition")


def duration_checks(request: History, response: "Response", working: Working) -> list[Check]:
    """An `incomplete` check if the largest response may come after the end of the run (Stanchion's rule)."""
    record = request.record
    end = response.time[-1]
    has_yielded = response.snapshot.yielded.any() or response.snapshot.sheared
    periods = [response.T_1 * factor for factor in _LENGTHENED] if has_yielded else [response.T_1]
    growth = 1.0
    for T in np.maximum(periods, record.dt).tolist():
        if peak := peak_response(record, T, request.damping, lambda _: None):
            peak_so_far = peak_response(record, T, request.damping, lambda _: None, end)
            growth = max(growth, peak / max(peak_so_far, 1e-6 * peak))
    working.section("Length of the run")
    working.step("r_t", "Peak of a linear oscillator, over its peak within the run", INTEGRATED, growth, "", OWN_RULE)
    reason = (
        f"The run ends at {end:g} s. After that time, a linear oscillator with the frame's period reaches a peak that "
        f"is {growth:.3g} times as high. Give a duration_s of at least {record.duration + periods[-1]:.3g} s."
    )
    return incomplete_if("duration", "Length of the run", CLAUSE, reason if growth > _LATER_PEAK else None)


def direction_checks(record: Record) -> list[Check]:
    """An `incomplete` check if the record is a vertical component, because every record acts horizontally."""
    reason = "The record is a vertical component, but it was applied horizontally. Choose a horizontal component."
    return incomplete_if("horizontal_record", "Direction of the record", CLAUSE, reason if record.is_vertical else None)


def _drift(height: float, movement: float, working: Working) -> float:
    working.given("h", "Height", height, "m")
    working.step("d_r", "Largest relative displacement of its two ends", SOLVED, 1e3 * movement, "mm", CLAUSE)
    return working.compute("theta", "Drift ratio", "d_r/(1000*h)", "", "Definition")
