"""`frames/time-history`: a frame's response to an accelerogram."""

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from stanchion.calculation import Context
from stanchion.engineering.standards import EC8_1
from stanchion.results import Array, Check, Result
from stanchion.working import INTEGRATED, SOLVED, Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.levels import COLLAPSE_DRIFT, Levels, heading
from stanchion_frames.method.frame.model import G, Model
from stanchion_frames.method.frame.section_working import record_sections
from stanchion_frames.method.members.findings import Findings, checks_of, strength_checks, table_of
from stanchion_frames.method.seismic import reliability
from stanchion_frames.method.seismic.drifts import Columns
from stanchion_frames.method.seismic.record import Record
from stanchion_frames.report import notes
from stanchion_frames.spectrum import peak_acceleration

if TYPE_CHECKING:
    from stanchion_frames.method.solver.shaking import Shaken

ENERGIES = ("E_input_kJ", "E_kinetic_kJ", "E_damping_kJ", "E_strain_kJ")

_CLAUSE = f"{EC8_1} 4.3.3.4.3"
_VERTICAL = "The record is a vertical component, but it was applied horizontally. Choose a horizontal component."
_LARGEST_ENERGY_ERROR = 0.01
_STEPS_A_PERIOD = 20

_LATER_PEAK = 1.05
"""A run ends too early if a linear oscillator peaks later by over this factor."""

_LENGTHENED = (1, 1.5, 2)
"""The periods of those oscillators over T_1, if the frame has yielded."""


@dataclass(frozen=True)
class History:
    model: Model
    record: Record
    angle: float
    damping: float
    duration: float
    dt: float
    drift_limit: float | None


def steps_of(duration: float, dt: float) -> int:
    return max(1, math.ceil(duration / dt - 1e-6))


def solve(request: History, context: Context) -> Result:
    model = request.model
    record = request.record
    working = context.working
    levels = Levels.of(model)
    layout = Layout(model)
    columns = Columns.of(layout)
    heights = np.diff(levels.heights, prepend=0)
    runs = _runs(request, layout, columns, context)
    found = max(runs, key=lambda run: (_movements(run) / heights).max())
    findings = Findings.joined(run.findings for run in runs)
    time = request.dt * np.arange(len(found.V))
    top = 1e3 * found.levels[:, -1]
    between = _movements(found)
    record_sections(model, working)
    drift = _drift(between, heights, working)
    error = _energy_error(found.energies, working)

    unstable = None if found.unstable_at is None else f"{found.unstable_at:.4g} s"
    warnings = notes.model_warnings(model, is_seismic=True) | notes.record_warnings(record)
    warnings |= notes.level_warnings(model) | notes.run_warnings(found.strain, unstable)
    warnings |= notes.drift_warnings(model, levels) | _run_warnings(request, found, drift, error)
    checks = []
    if limit := request.drift_limit:
        checks.append(Check.resistance("drift", "Storey drift", "Limit given in the request", drift, limit, ""))
        checks += columns.checks(np.max([run.column_movements for run in runs], axis=0), limit, layout, working)
    if "collapse" in warnings:
        checks.append(Check.condition("collapse", "No collapse", _CLAUSE, warnings["collapse"], "fail"))
    checks += checks_of(findings, layout, 1.0, working)
    if limit and "collapse" not in warnings:
        inaccurate = warnings.get("long_step") or warnings.get("energy_balance")
        checks += strength_checks(model)
        checks += reliability.gravity_checks(model, drift, float(np.abs(found.V).max()), working)
        checks += reliability.stability_checks(warnings.get("bifurcation"))
        checks += reliability.withheld("time_step", "Accuracy of the time step", _CLAUSE, inaccurate)
        checks += _duration_checks(request, found, working)
        vertical = _VERTICAL if record.is_vertical else None
        checks += reliability.withheld("horizontal_record", "Direction of the record", _CLAUSE, vertical)
    return Result(
        checks=checks,
        values={
            "T_1_s": found.periods[0],
            "u_top_max_mm": np.abs(top).max(),
            "u_top_end_mm": top[-1],
            "drift_max": drift,
            "V_max_kN": np.abs(found.V).max(),
            **dict(zip(ENERGIES, found.energies[-1], strict=True)),
            "energy_error": error,
            "strain_max": found.strain,
        },
        tables={
            "storeys": {"z_m": levels.z, "drift_max": between / heights},
            "history": {"time_s": time.round(9), "u_top_mm": top, "V_kN": found.V}
            | dict(zip(ENERGIES, found.energies.T, strict=True)),
            "member_checks": table_of(findings, model),
        },
        warnings=warnings,
        assumptions=[
            *notes.assumptions(model),
            *notes.member_assumptions(model),
            *notes.seismic_assumptions(model),
            *notes.HISTORY_ASSUMPTIONS,
        ],
        not_checked=[*notes.HISTORY_NOT_CHECKED, *notes.NOT_MODELLED],
        analysis=not limit,
        extra={"shape": found.snapshot.as_table(), "record": record.trace()},
    )


def _runs(request: History, layout: Layout, columns: Columns, context: Context) -> list["Shaken"]:
    """One run for each set of bows that may be the unfavourable one."""
    from stanchion_frames.method.solver.demands import Demands
    from stanchion_frames.method.solver.seismic import meshes_under_a_push
    from stanchion_frames.method.solver.shaking import shake

    record = request.record
    time = request.dt * np.arange(steps_of(request.duration, request.dt) + 1)
    ground = G * np.interp((time / record.dt).round(9), np.arange(len(record.a)), record.a, right=0)
    way = heading(request.angle)
    # The strongest acceleration leaves the masses behind, so the bows follow a push against it.
    meshes = meshes_under_a_push(layout, -way if ground[np.abs(ground).argmax()] > 0 else way)
    demands = Demands(layout, meshes[0], 1.0)
    return [
        shake(mesh, demands, columns.ends, way, ground, request.dt, request.damping, context.part(index, len(meshes)))
        for index, mesh in enumerate(meshes)
    ]


def _movements(run: "Shaken") -> Array:
    """The largest movement across each storey, in m."""
    return np.asarray(np.abs(np.diff(run.levels, axis=1, prepend=0)).max(axis=0))


def _run_warnings(request: History, found: "Shaken", drift: float, error: float) -> dict[str, str]:
    warnings = {}
    end = request.dt * (len(found.V) - 1)
    if drift >= COLLAPSE_DRIFT:
        warnings["collapse"] = f"A storey's drift reached {COLLAPSE_DRIFT} at {end:.4g} s, which ended the run."
    if found.drift_across > max(drift, 1e-6):
        warnings["drift_across"] = (
            f"A storey drifts by {found.drift_across:.3g} across the shaking, more than any does along it. "
            "The values are along the shaking only. The check of column drift counts both directions."
        )
    if error > _LARGEST_ENERGY_ERROR:
        warnings["energy_balance"] = f"The energies fail to balance by {error:.1%} of the input. Shorten dt_s."
    if request.dt > found.periods[0] / _STEPS_A_PERIOD:
        warnings["long_step"] = f"The step is over a twentieth of T_1 = {found.periods[0]:.3g} s. Shorten dt_s."
    if end < request.record.duration - request.dt and drift < COLLAPSE_DRIFT:
        warnings["record_cut"] = f"Only the first {end:g} s of the record's {request.record.duration:g} s were run."
    return warnings


def _duration_checks(request: History, found: "Shaken", working: Working) -> list[Check]:
    """The largest response must not be still to come, in the rest of the record or in free vibration after it."""
    record = request.record
    end = request.dt * (len(found.V) - 1)
    has_yielded = found.snapshot.yielded.any() or found.snapshot.sheared
    periods = [found.periods[0] * factor for factor in (_LENGTHENED if has_yielded else _LENGTHENED[:1])]
    growth = 1.0
    for T in np.maximum(periods, record.dt).tolist():
        if whole := peak_acceleration(record, T, request.damping, lambda _: None):
            so_far = peak_acceleration(record, T, request.damping, lambda _: None, end)
            growth = max(growth, whole / max(so_far, 1e-6 * whole))
    working.section("Length of the run")
    title = "Peak of a linear oscillator, over its peak within the run"
    working.step("r_t", title, INTEGRATED, growth, "", "Stanchion's rule")
    reason = (
        f"The run ends at {end:g} s, and a linear oscillator like the frame peaks {growth:.3g} times as high after "
        f"that. Give a duration_s of at least {record.duration + periods[-1]:.3g} s."
    )
    return reliability.withheld("duration", "Length of the run", _CLAUSE, reason if growth > _LATER_PEAK else None)


def _drift(between: Array, heights: Array, working: Working) -> float:
    worst = int((between / heights).argmax())
    working.section(f"Drift of storey {worst + 1}, the largest")
    h = working.given("h", "Its height", float(heights[worst]), "m")
    d_r = working.step("d_r", "Largest movement across it", SOLVED, 1e3 * float(between[worst]), "mm", _CLAUSE)
    return working.step("theta", "Drift", "d_r/(1000*h)", d_r / (1000 * h), "", "Definition")


def _energy_error(energies: Array, working: Working) -> float:
    working.section("Energy at the end")
    titles = (
        ("E_I", "Put in by the ground"),
        ("E_K", "Kinetic"),
        ("E_D", "Damped"),
        ("E_S", "Strain, elastic and plastic"),
    )
    for (symbol, title), value in zip(titles, energies[-1].tolist(), strict=True):
        working.step(symbol, title, INTEGRATED, value, "kJ", "Over the steps")
    if not (peak := float(np.abs(energies[:, 0]).max())) > 1e-12:
        return 0.0
    working.step("E_peak", "Largest that was put in", INTEGRATED, peak, "kJ", "Over the steps")
    E_I, E_K, E_D, E_S = energies[-1].tolist()
    error: float = abs(E_I - E_K - E_D - E_S) / peak
    return working.step("e", "Imbalance", "abs(E_I - E_K - E_D - E_S)/E_peak", error, "", "Definition")
