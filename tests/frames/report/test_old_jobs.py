"""Jobs that version 0.2.0 stored. Their results were made by that version, and are rounded to five digits."""

import json
from pathlib import Path

import pytest

from stanchion import calculate, registry
from stanchion.calculation import Context
from stanchion.errors import CalculationFailed
from stanchion.reports.printed import Printed
from stanchion.working import Working
from stanchion_frames import surface
from stanchion_frames.request.pushover import SurfaceRequest, surface_from
from tests.frames.samples import building
from tests.support.sheets import document

JOBS = json.loads(Path(__file__).with_name("jobs-0.2.0.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("name", JOBS)
def test_an_old_job_prints_its_sheet_with_its_figures(name):
    job = JOBS[name]
    assert "frame" in registry.find(name).figures(job["input"], job["result"])
    assert b"The frame" in document(Printed.local(name, job["request"], job["input"], job["result"]), "html")


@pytest.mark.parametrize("name", JOBS)
def test_an_old_input_states_its_imperfections_and_gives_the_old_values(name):
    job = JOBS[name]
    numbers = {key: value for key, value in job["result"]["values"].items() if isinstance(value, float)}
    values = calculate(name, job["input"])["values"]
    assert {key: values[key] for key in numbers} == pytest.approx(numbers, rel=1e-4)


def test_a_surface_with_parts_from_version_0_2_0_fails_and_says_why():
    """Such a part has a curve and warnings, but no findings in the members."""
    request = surface_from(SurfaceRequest().load({"model": building(1, depth=4)}))
    part = [[[0, 10, 50], [0, 100, 110], [48], [1]], {}]
    with pytest.raises(CalculationFailed, match="Run the job again"):
        surface.conclude(request, [part] * request.count, Context(Working(), lambda share: None))
