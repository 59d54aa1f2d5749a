"""`frames/pushover-surface`: pushover curves all round, and the symmetry of their ductility (Ćosić and Brčić 2013)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from stanchion.calculation import Context, Progress
from stanchion.errors import CalculationFailed
from stanchion.results import SLACK, Array, Result
from stanchion.working import SOLVED, Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.section_working import record_sections
from stanchion_frames.method.members.findings import Findings, checks_of, table_of
from stanchion_frames.pushover import Curve, Push, evaluated, pushed
from stanchion_frames.report import notes

_CLAUSE = "Ćosić and Brčić (2013)"


@dataclass(frozen=True)
class Surface:
    source: Push | Sequence[Curve]
    count: int
    tolerance: float

    @property
    def angles(self) -> Array:
        return 360 * np.arange(self.count) / self.count


def parts(request: Surface) -> int:
    return request.count if isinstance(request.source, Push) else 1


def push(request: Surface, index: int, progress: Progress) -> Any:
    """One direction's curve, warnings and findings in the members, as JSON data."""
    if not isinstance(request.source, Push):
        return None
    try:
        run = pushed(request.source, Layout(request.source.model), request.angles[index], None, progress)
    except CalculationFailed as error:
        raise CalculationFailed(f"At {request.angles[index]:g}°: {error}") from None
    columns = [np.asarray(own).tolist() for own in (run.curve.d, run.curve.V, run.curve.m, run.curve.phi)]
    return [columns, run.warnings, run.findings.as_json()]


def conclude(request: Surface, found: list[Any], context: Context) -> Result:
    working, angles, warnings, model = context.working, request.angles, {}, None
    if isinstance(request.source, Push):
        # A server that is upgraded during the job holds parts from version 0.2.0, which have no findings.
        if any(len(part) < 3 for part in found):
            raise CalculationFailed(
                "An earlier version of Stanchion solved some directions, and did not check their members. "
                "Run the job again."
            )
        curves: Sequence[Curve] = [Curve(*map(np.array, columns)) for columns, *_ in found]
        warnings = notes.model_warnings(model := request.source.model, is_seismic=True)
        warnings |= notes.level_warnings(model)
        for angle, (_, own, _) in zip(angles, found, strict=True):
            warnings |= {
                name: f"First at {angle:g}°: {message}" for name, message in own.items() if name not in warnings
            }
        record_sections(model, working)
    else:
        curves = request.source
    lines = [Working(working.recording) for _ in curves]
    capacities, systems = zip(*map(evaluated, curves, lines), strict=True)
    rows = [capacity.values | system for capacity, system in zip(capacities, systems, strict=True)]
    mu = np.array([row["mu"] for row in rows])
    working.extend(lines[mu.argmin()], f"The least ductile direction, {angles[mu.argmin()]:g}°")
    if open_ended := sum(not row["capacity_reached"] for row in rows):
        warnings["capacity_not_reached"] = (
            f"{open_ended} of {len(rows)} curves end before they fall to 0.8 V_max: their ductility is a lower bound."
        )
    group = _group(mu, request.tolerance, working)
    checks = []
    of_members = {}
    if model:
        findings = Findings.joined(Findings.from_json(own) for _, _, own in found)
        checks = checks_of(findings, Layout(model), 1.0, working)
        of_members["member_checks"] = table_of(findings, model)
    return Result(
        checks=checks,
        values={
            "mu_min": mu.min(),
            "mu_max": mu.max(),
            "stiffness_sign": "constant" if len({row["trend"] for row in rows}) == 1 else "variable",
            "group": group,
        },
        tables={
            "directions": {"angle_deg": angles} | {name: [row[name] for row in rows] for name in rows[0]},
            "surface": {
                "angle_deg": np.repeat(angles, [len(capacity.d) for capacity in capacities]),
                "displacement_mm": np.concatenate([capacity.d for capacity in capacities]),
                "base_shear_kN": np.concatenate([capacity.V for capacity in capacities]),
            },
            **of_members,
        },
        warnings=warnings,
        assumptions=[
            *notes.assumptions(model),
            *([*notes.member_assumptions(model), *notes.seismic_assumptions(model)] if model else ()),
            notes.PUSHOVER_ASSUMPTIONS[0],
        ],
        not_checked=[
            "The demand of an earthquake. The surface describes the frame, and has no target displacement.",
            *(notes.NOT_MODELLED if model else [notes.CURVE_NOT_CHECKED]),
        ],
        analysis=True,
    )


def _group(mu: Array, tolerance: float, working: Working) -> str:
    """Only the x and y axes are tried as mirror lines, so an oval that is turned is asymmetric, as in the paper."""
    places, step = np.arange(len(mu)), working.step
    working.section("Symmetry of the base")
    working.given("t", "Tolerance", tolerance)
    mean = step("mu_mean", "Mean ductility", SOLVED, float(mu.mean()), "", "The directions")
    equal = step("Delta", "Difference that counts as equal", "t*mu_mean", tolerance * mean, "", _CLAUSE) + SLACK * mean
    differences = [
        step(symbol, title, SOLVED, float(value), "", "The directions")
        for symbol, title, value in (
            ("Delta_all", "Largest less least ductility", np.ptp(mu)),
            ("Delta_x", "Largest difference across the x axis", np.abs(mu - mu[-places]).max()),
            ("Delta_y", "Largest difference across the y axis", np.abs(mu - mu[len(mu) // 2 - places]).max()),
        )
    ]
    mirrors = sum(difference <= equal for difference in differences[1:])
    return "polysymmetric" if differences[0] <= equal else ("asymmetric", "monosymmetric", "bisymmetric")[mirrors]
