"""The tables of the frame results."""

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from stanchion.results import Array, cells
from stanchion.thinning import extremes
from stanchion_frames.method.frame.model import FREEDOMS, NODAL, Model
from stanchion_frames.method.members.findings import CLASS, HEADINGS, NOT_APPLICABLE, Findings
from stanchion_frames.method.seismic.pushes import Assessment
from stanchion_frames.method.seismic.record import Record

if TYPE_CHECKING:
    from stanchion_frames.method.solver.collapse import Worst
    from stanchion_frames.method.solver.modes import Modes
    from stanchion_frames.method.solver.readings import Snapshot

Table = dict[str, Any]

_TRACED = 1000


def members(findings: Findings, model: Model) -> Table:
    """Each member's class and utilisations. A cell is empty where the check does not apply."""
    usages = findings.envelope().usages
    table: Table = {"member": [member.id for member in model.members]}
    for name in HEADINGS:
        column = usages[name][0] if name in usages else np.full(len(model.members), NOT_APPLICABLE)
        if name == CLASS:
            table[name] = [None if value == NOT_APPLICABLE else int(value) for value in column]
        else:
            table[name] = cells(np.where(column == NOT_APPLICABLE, np.nan, column))
    return table


def static(model: Model, worst: "Worst") -> dict[str, Table]:
    """The load path, the displacements and forces under the design loads, and the imperfections that govern."""
    state = worst.collapse.state
    ids = [member.id for member in model.members]
    supported = np.flatnonzero(model.restrained.any(axis=1)).tolist()
    # A member that is rolled in a plane frame bends about its z.
    acting = range(6) if any(member.roll for member in model.members) else model.freedoms
    displacements = {f"{FREEDOMS[k]}_{'mm' if k < 3 else 'mrad'}": state.displacements[:, k] for k in model.freedoms}
    reactions = {NODAL[k]: state.reactions[supported, k] for k in model.freedoms}
    end_forces = {NODAL[k]: state.end_forces[:, :, k].ravel() for k in acting}
    bows = {f"bow_{x}_mm": (1e3 * worst.bows[:, k]).round(6) + 0.0 for k, x in enumerate("xyz") if k in model.freedoms}
    return {
        "path": {"lambda": worst.collapse.factors, "u_mm": 1e3 * worst.collapse.monitored},
        "nodes": {"node": model.ids, **{name: 1e3 * column for name, column in displacements.items()}},
        "reactions": {"node": [model.ids[node] for node in supported], **reactions},
        "members": {"member": np.repeat(ids, 2), "end": ["start", "end"] * len(ids), **end_forces},
        "imperfections": {"member": ids, **bows, "brace": worst.braces},
        "member_checks": members(worst.findings, model),
    }


def modal(model: Model, modes: "Modes", shapes: Sequence[Array]) -> dict[str, Table]:
    """The periods with their effective masses, and the translations of the nodes in each mode."""
    T = modes.periods
    numbers = np.arange(1, len(T) + 1)
    x, y = (modes.effective_masses(axis) / sum(model.masses.values()) for axis in np.eye(2))
    translations = dict(zip(FREEDOMS[:3], np.concatenate(shapes).T, strict=True))
    return {
        "modes": {"mode": numbers, "T_s": T, "f_Hz": 1 / T, "mass_ratio_x": x, "mass_ratio_y": y},
        "shapes": {"mode": np.repeat(numbers, len(model.ids)), "node": list(model.ids) * len(T), **translations},
    }


def curve(d: Array, V: Array) -> Table:
    """A pushover curve."""
    return {"displacement_mm": d, "base_shear_kN": V}


def surface(angles: Array, assessments: Sequence[Assessment]) -> dict[str, Table]:
    """The values and the curve of each direction."""
    values = {name: [assessment.values[name] for assessment in assessments] for name in assessments[0].values}
    d = [assessment.capacity.d for assessment in assessments]
    V = [assessment.capacity.V for assessment in assessments]
    return {
        "directions": {"angle_deg": angles, **values},
        "surface": {"angle_deg": np.repeat(angles, list(map(len, d))), **curve(np.concatenate(d), np.concatenate(V))},
    }


def shape(snapshot: "Snapshot") -> Table:
    """A row for each point along the members, for a figure. Two elements of a member share the point between them."""
    is_last = np.append(np.diff(snapshot.owners) > 0, True)
    kept = np.column_stack([np.ones((len(is_last), 4), bool), is_last])
    yielded = snapshot.yielded.copy()
    yielded[1:, 0] = np.maximum(yielded[1:, 0], yielded[:-1, 4] * ~is_last[:-1])
    owners = np.broadcast_to(snapshot.owners[:, None], kept.shape)[kept]
    table: Table = {"member": owners, "yielded": yielded[kept].round(2), "sheared": np.isin(owners, snapshot.sheared)}
    table |= dict(zip(("x_m", "y_m", "z_m"), snapshot.points[kept].round(4).T, strict=True))
    return table | dict(zip(("ux_mm", "uy_mm", "uz_mm"), (1e3 * snapshot.moved[kept]).round(4).T, strict=True))


def trace(record: Record) -> Table:
    """The least and the largest acceleration in each part of a record, for its figure."""
    kept = extremes(record.a, math.ceil(len(record.a) / _TRACED))
    return {"time_s": np.round(record.dt * kept.astype(float), 6), "acceleration_g": record.a[kept].round(6)}
