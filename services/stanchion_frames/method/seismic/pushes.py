"""Pushes a frame in the directions and with the patterns of forces that EN 1998-1 4.3.3.4.2 asks for."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from stanchion.calculation import Context, Progress, part_of
from stanchion.engineering.standards import EC8_1
from stanchion.errors import CalculationFailed
from stanchion.results import VERDICTS, Check
from stanchion.working import Working
from stanchion_frames.method.frame.layout import Layout
from stanchion_frames.method.frame.model import heading
from stanchion_frames.method.members.findings import Findings
from stanchion_frames.method.seismic.capacity import Capacity, Curve, idealise
from stanchion_frames.method.seismic.elastic_spectrum import ElasticSpectrum
from stanchion_frames.method.seismic.target import displacement_check, equivalent_system
from stanchion_frames.request.inputs import Push, Pushover

if TYPE_CHECKING:
    from stanchion_frames.method.solver.pushover import PushResponse

_TITLE = "Target displacement of the other pushes"
_CLAUSE = f"{EC8_1} 4.3.3.4.2.2, 4.3.3.4.2.1(2)"


class Assessment(NamedTuple):
    """A curve's capacity, all its values under their names in a result, and its check if there is a spectrum."""

    capacity: Capacity
    values: dict[str, Any]
    checks: list[Check]

    @property
    def severity(self) -> tuple[int, float]:
        """A key that is larger for a worse curve: by its check, or else by the energy that it absorbs."""
        if self.checks:
            return -VERDICTS.index(self.checks[0].verdict), self.checks[0].rank
        return 0, -float(np.trapezoid(self.capacity.V, self.capacity.d))


class PushRun(NamedTuple):
    """One push of a frame. The first `points` of its curve lead to the target, or to d_u if there is no target."""

    curve: Curve
    response: "PushResponse"
    points: int
    severity: tuple[int, float]

    @property
    def findings(self) -> Findings:
        """The worst case of each member check within those points."""
        return self.response.findings.envelope(self.points)

    @property
    def is_unstable(self) -> bool:
        """Whether the frame could have buckled out of its path within those points."""
        return self.response.unstable_at is not None and self.response.unstable_at <= self.response.d[self.points - 1]


def assess(curve: Curve, spectrum: ElasticSpectrum | None, working: Working) -> Assessment:
    """Idealise a curve, and check it against the target displacement of Annex B if there is a spectrum."""
    capacity = idealise(curve, working)
    values = capacity.values | equivalent_system(curve, working)
    if not spectrum:
        return Assessment(capacity, values, [])
    check = displacement_check(capacity, spectrum, working)
    return Assessment(capacity, values | {"q_u": working["q_u"], "d_t_mm": working["d_t"]}, [check])


def worst_push(
    push: Push, layout: Layout, angle: float, spectrum: ElasticSpectrum | None, progress: Progress
) -> PushRun:
    """The worst run among the sets of bows that may be unfavourable. `angle` is in degrees from x towards y."""
    from stanchion_frames.method.solver.demands import Demands
    from stanchion_frames.method.solver.first_order import meshes_under_a_push
    from stanchion_frames.method.solver.pushover import push_over

    meshes = meshes_under_a_push(layout, heading(angle))
    demands = Demands(layout, meshes[0], 1.0)
    runs = []
    for index, mesh in enumerate(meshes):
        part = part_of(progress, index, len(meshes))
        response = push_over(mesh, demands, heading(angle), push.pattern, push.max_drift, part)
        curve = Curve(1e3 * response.d, response.V, push.model.levels.totals, response.phi)
        assessment = assess(curve, spectrum, Working(recording=False))
        end = min(assessment.values["d_u_mm"], assessment.values.get("d_t_mm", math.inf))
        points = min(int(np.searchsorted(curve.d, end * (1 - 1e-9))) + 1, len(curve.d))
        runs.append(PushRun(curve, response, points, assessment.severity))
    return max(runs, key=lambda run: run.severity)


def other_pushes(request: Pushover, push: Push, layout: Layout, context: Context) -> tuple[Check, list[PushRun]]:
    """Push the opposite way, and both ways with the other pattern (4.3.3.4.2.2). The worst run gives the check."""
    other = "modal" if push.pattern == "uniform" else "uniform"
    opposite = (request.angle + 180) % 360
    cases = [(push.pattern, opposite)]
    if len(push.model.levels.z) > 1:  # with one level, every pattern gives the same forces
        cases += [(other, request.angle), (other, opposite)]
    runs = {}
    for index, (pattern, angle) in enumerate(cases, 1):
        name = f"{pattern} pattern at {angle:g}°"
        progress = context.part(index, 4)
        try:
            runs[name] = worst_push(replace(push, pattern=pattern), layout, angle, request.spectrum, progress)
        except CalculationFailed as error:
            return Check.condition("other_pushes", _TITLE, _CLAUSE, f"The push with the {name} failed. {error}"), []
    name = max(runs, key=lambda name: runs[name].severity)
    lines = Working(context.working.recording)
    (check,) = assess(runs[name].curve, request.spectrum, lines).checks
    context.working.extend(lines, f"The worst of the other pushes: {name}")
    return replace(check, id="other_pushes", title=_TITLE, clause=_CLAUSE, extra={"push": name}), list(runs.values())


def most_sensitive(runs: Sequence[PushRun]) -> tuple[float, float]:
    """The largest storey drift and base shear in kN up to the target, of the run in which their ratio is highest."""
    pairs = [(float(run.response.drifts[: run.points].max()), float(run.curve.V[: run.points].max())) for run in runs]
    return max(pairs, key=lambda pair: pair[0] / pair[1])
