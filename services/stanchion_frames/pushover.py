"""`frames/pushover`: a frame's curve, or one from elsewhere, idealised and held against its target."""

from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from stanchion.calculation import Context, Progress, part_of
from stanchion.engineering.standards import EC8_1
from stanchion.errors import CalculationFailed
from stanchion.results import VERDICTS, Array, Check, Result
from stanchion.working import UNRECORDED, Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.levels import Levels, heading
from stanchion_frames.method.frame.model import Model
from stanchion_frames.method.frame.section_working import record_sections
from stanchion_frames.method.members.findings import Findings, checks_of, strength_checks, table_of
from stanchion_frames.method.seismic import reliability, target
from stanchion_frames.method.seismic.capacity import Capacity, capacity_of
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum
from stanchion_frames.report import notes

if TYPE_CHECKING:
    from stanchion_frames.method.solver.pushing import Pushed

_OTHERS = "other_pushes", "Target displacement of the other pushes", f"{EC8_1} 4.3.3.4.2.2, 4.3.3.4.2.1(2)"


@dataclass(frozen=True)
class Push:
    model: Model
    pattern: str
    max_drift: float


@dataclass(frozen=True)
class Curve:
    """In mm and kN. `m` and `phi` are by level from the bottom, if they are known."""

    d: Array
    V: Array
    m: Array | None = None
    phi: Array | None = None


@dataclass(frozen=True)
class Pushover:
    """If it `checks_all_pushes`, the opposite direction and the other pattern of forces are checked too."""

    source: Push | Curve
    angle: float
    spectrum: ElasticSpectrum | None
    checks_all_pushes: bool = False


class Run(NamedTuple):
    """One push of a frame. Its first so many `points` lead to the target, or to d_u if there is no target."""

    curve: Curve
    found: "Pushed"
    points: int
    check: Check | None

    @property
    def findings(self) -> Findings:
        """The worst that the members meet within those points."""
        return self.found.findings.envelope(self.points)

    @property
    def warnings(self) -> dict[str, str]:
        """The warnings of the whole curve."""
        at = self.found.unstable_at
        unstable = None if at is None else f"a top displacement of {1e3 * at:.4g} mm"
        warnings = notes.run_warnings(self.found.strain, unstable)
        if unmet := self.found.findings.first_unmet():
            warnings["curve_beyond_members"] = (
                f"From a top displacement of {self.curve.d[unmet[0]]:.4g} mm, a member does not meet the check of "
                f"{unmet[1]}. The curve and its ductility may be too favourable beyond that point."
            )
        return warnings

    @property
    def is_unstable(self) -> bool:
        """Whether the frame could have buckled out of its path within those points."""
        return self.found.unstable_at is not None and self.found.unstable_at <= self.found.d[self.points - 1]


def pushed(push: Push, layout: Layout, angle: float, spectrum: ElasticSpectrum | None, progress: Progress) -> Run:
    """Push with each set of bows that may be the unfavourable one, and return the worst run."""
    from stanchion_frames.method.solver import pushing
    from stanchion_frames.method.solver.demands import Demands
    from stanchion_frames.method.solver.seismic import meshes_under_a_push

    meshes = meshes_under_a_push(layout, heading(angle))
    demands = Demands(layout, meshes[0], 1.0)
    runs = []
    for index, mesh in enumerate(meshes):
        part = part_of(progress, index, len(meshes))
        found = pushing.push(mesh, demands, heading(angle), push.pattern, push.max_drift, part)
        curve = Curve(1e3 * found.d, found.V, Levels.of(push.model).totals, found.phi)
        capacity, system = evaluated(curve, UNRECORDED)
        end = capacity.values["d_u_mm"]
        check = None
        if spectrum:
            d_t = target.demand(system, spectrum, UNRECORDED)["d_t_mm"]
            check = target.check(d_t, capacity, UNRECORDED)
            end = min(end, d_t)
        points = min(int(np.searchsorted(curve.d, end * (1 - 1e-9))) + 1, len(curve.d))
        severity = _severity(check) if check else (0, -float(np.trapezoid(capacity.V, capacity.d)))
        runs.append((severity, Run(curve, found, points, check)))
    return max(runs, key=lambda run: run[0])[1]


def _severity(check: Check | None) -> tuple[int, float]:
    assert check is not None
    return -VERDICTS.index(check.verdict), check.rank


def evaluated(curve: Curve, working: Working) -> tuple[Capacity, dict[str, Any]]:
    """With the equivalent system, whose values are null if the masses are not known."""
    capacity = capacity_of(curve.d, curve.V, working)
    if curve.m is None or curve.phi is None:
        return capacity, dict.fromkeys(target.EQUIVALENT)
    return capacity, target.equivalent(capacity, curve.m, curve.phi / curve.phi[-1], working)


def solve(request: Pushover, context: Context) -> Result:
    if isinstance(request.source, Curve):
        return _of_a_curve(request.source, request.spectrum, context.working)
    return _of_a_frame(request, request.source, context)


def _of_a_curve(curve: Curve, spectrum: ElasticSpectrum | None, working: Working) -> Result:
    capacity, system = evaluated(curve, working)
    demand: dict[str, Any] = dict.fromkeys(target.DEMAND)
    warnings = {}
    if spectrum:
        demand = target.demand(system, spectrum, working)
        warnings = notes.period_warnings(system["T_star_s"])
    return Result(
        checks=[target.check(demand["d_t_mm"], capacity, working)] if spectrum else [],
        values=capacity.values | system | demand,
        tables={"curve": {"displacement_mm": capacity.d, "base_shear_kN": capacity.V}, "idealised": capacity.idealised},
        warnings=warnings,
        assumptions=[*notes.assumptions(None), *notes.PUSHOVER_ASSUMPTIONS],
        not_checked=[notes.CURVE_NOT_CHECKED, notes.OTHER_PUSHES_NOT_CHECKED, notes.TORSION_NOT_CHECKED],
        analysis=not spectrum,
        extra={"shape": None},
    )


def _of_a_frame(request: Pushover, push: Push, context: Context) -> Result:
    model = push.model
    working = context.working
    layout = Layout(model)
    has_others = bool(request.spectrum and request.checks_all_pushes)
    run = pushed(push, layout, request.angle, request.spectrum, context.part(0, 4 if has_others else 1))
    record_sections(model, working)
    result = _of_a_curve(run.curve, request.spectrum, working)
    checks = list(result.checks)
    runs = [run]
    if has_others:
        check, others = _other_pushes(request, push, layout, context)
        checks.append(check)
        runs += others
    findings = Findings.joined(own.findings for own in runs)
    checks += checks_of(findings, layout, 1.0, working)
    if request.spectrum:
        drift, V = max(
            ((float(own.found.drifts[: own.points].max()), float(own.curve.V[: own.points].max())) for own in runs),
            key=lambda sides: sides[0] / sides[1],
        )
        unstable = (own.warnings["bifurcation"] for own in runs if own.is_unstable)
        checks += strength_checks(model)
        checks += reliability.gravity_checks(model, drift, V, working)
        checks += reliability.held_mass_checks(model, heading(request.angle))
        checks += reliability.stability_checks(next(unstable, None))
    storeys = {"z_m": Levels.of(model).z, "m_t": run.curve.m, "phi": run.found.phi}
    warnings = notes.model_warnings(model, is_seismic=True) | notes.level_warnings(model) | run.warnings
    if request.checks_all_pushes and not has_others:
        warnings["unused_pushes"] = "The other pushes were not run, because they have no target without a spectrum."
    return replace(
        result,
        checks=checks,
        tables={**result.tables, "storeys": storeys, "member_checks": table_of(findings, model)},
        warnings={**warnings, **result.warnings},
        assumptions=[
            *notes.assumptions(model),
            *notes.member_assumptions(model),
            *notes.seismic_assumptions(model),
            *notes.PUSHOVER_ASSUMPTIONS,
        ],
        not_checked=[
            *[notes.OTHER_PUSHES_NOT_CHECKED] * (not has_others),
            notes.TORSION_NOT_CHECKED,
            *notes.NOT_MODELLED,
        ],
        extra={"shape": run.found.snapshot.as_table()},
    )


def _other_pushes(request: Pushover, push: Push, layout: Layout, context: Context) -> tuple[Check, list[Run]]:
    """Push the opposite way, and both ways with the other pattern. The check is that of the worst of the three."""
    assert request.spectrum is not None
    other = "modal" if push.pattern == "uniform" else "uniform"
    opposite = (request.angle + 180) % 360
    cases = [(push.pattern, opposite)]
    # With one level, every pattern gives the same forces.
    if len(Levels.of(push.model).z) > 1:
        cases += [(other, request.angle), (other, opposite)]
    runs = {}
    for index, (pattern, angle) in enumerate(cases, 1):
        name = f"{pattern} pattern at {angle:g}°"
        try:
            runs[name] = pushed(replace(push, pattern=pattern), layout, angle, request.spectrum, context.part(index, 4))
        except CalculationFailed as error:
            return Check.condition(*_OTHERS, f"The push with the {name} could not be finished. {error}"), []
    name = max(runs, key=lambda name: _severity(runs[name].check))
    lines = Working(context.working.recording)
    (check,) = _of_a_curve(runs[name].curve, request.spectrum, lines).checks
    context.working.extend(lines, f"The worst of the other pushes: {name}")
    id, title, clause = _OTHERS
    return replace(check, id=id, title=title, clause=clause, extra={"push": name}), list(runs.values())
