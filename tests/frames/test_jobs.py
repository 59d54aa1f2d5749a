"""Frames as long jobs: on workers, stopped in time, and at no cost to the other services."""

import subprocess
import sys
from itertools import pairwise

import pytest

from stanchion import registry, running
from tests.frames import samples
from tests.frames.support import oscillator
from tests.support.server import until

LONG = {"model": samples.building(8, (6, 6), "chevron"), "record": samples.shaking(1, 0.3), "duration_s": 900}


def test_only_a_solve_imports_numba():
    script = """
import sys
import stanchion.web.app
from stanchion import calculate, registry, running

for calculation in registry.calculations():
    if calculation.service == "frames":
        prepared = running.prepare(calculation, calculation.example)
        assert calculation.name == "frames/spectrum" or not prepared.is_quick and calculation.sketch(prepared.input)
for name in ("columns/check", "frames/spectrum"):
    calculate(name, registry.find(name).example)
print({"numba", "llvmlite"} & sys.modules.keys())
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stdout == "set()\n", done.stderr


@pytest.mark.parametrize("name", ["static", "modal", "pushover", "time-history", "spectrum"])
def test_progress_only_rises(name):
    calculation, shares = registry.find(f"frames/{name}"), []
    running.execute(running.prepare(calculation, calculation.example), shares.append)
    assert len(shares) > 3
    assert all(earlier <= later for earlier, later in pairwise([0, *shares, 1]))


def test_a_frame_that_cannot_stand_is_a_failed_job(api):
    model = oscillator(loads=[{"node": "b", "F_z_kN": -1e4}])
    job = api.post("/v1/frames/pushover", {"model": model}, Prefer="wait=60").json()
    assert (job["status"], job["result"]) == ("failed", None)
    assert "member 'm'" in job["error"]["detail"]


def test_a_history_can_be_stopped_at_every_step():
    """A cancelled job stops when it next reports its progress."""
    request = {"model": oscillator(), "record": samples.shaking(1, 0.1, 1)}
    shares = []
    running.execute(running.prepare(registry.find("frames/time-history"), request), shares.append)
    assert len(set(shares)) >= 100


def test_a_surface_is_spread_over_the_workers(api):
    request = {"model": samples.building(2, depth=4), "angles": 72}
    job_id = api.post("/v1/frames/pushover-surface", request).json()["id"]
    until(lambda: api.metrics().get("stanchion_running_jobs frames") == 2, 120)
    assert api.post(f"/v1/jobs/{job_id}/cancel").json()["status"] == "cancelled"


def test_a_cancel_frees_the_workers(api):
    """Two jobs of 90,000 steps occupy both workers, so the third job can run only if they stop."""
    job_ids = [api.post("/v1/frames/time-history", LONG).json()["id"] for _ in range(2)]
    until(lambda: all(api.job(job_id)["progress"] for job_id in job_ids), 120)
    assert [api.post(f"/v1/jobs/{job_id}/cancel").json()["status"] for job_id in job_ids] == ["cancelled"] * 2
    assert api.post("/v1/frames/modal", {"model": oscillator()}, Prefer="wait=60").json()["status"] == "succeeded"
