"""The creep service beside a plain solution in one-day steps."""

import random
from functools import partial
from typing import Any

import numpy as np

from benchmarks.measure import Report, Row, alone, median_seconds, seconds
from stanchion import calculate
from stanchion_creep.method.solver import sampling, volterra
from tests.creep import samples, stepping

BEAMS = 60

METHOD = f"""
The girder is that of Partov and Kantchev, loaded at 60 days and followed for 12,000 more. The plain solution is their
trapezoid rule in one-day steps, with each step's history summed by NumPy. Ten times the loads or samples may take 12
times as long and still count as linear.

The error is the largest of any column, over that column's peak, on {BEAMS} random beams by all six models, beside a
grid four times finer. Memory is the peak of a process that runs one request as large as the limits allow, with all six
models, and the cancel delay is the longest time between two of its progress reports.
"""


def staged(count: int) -> list[dict[str, float]]:
    return [{"age_days": 60 + 300 * i / count, "M_kNm": 1237 / count} for i in range(count)]


def worst_error() -> float:
    rng, usual = random.Random(1), volterra.STEPS_A_DECADE
    requests = [samples.usual_beam(rng) for _ in range(BEAMS)]
    found = [calculate("creep/beam", request)["tables"] for request in requests]
    volterra.STEPS_A_DECADE = 4 * usual
    finer = [calculate("creep/beam", request)["tables"] for request in requests]
    volterra.STEPS_A_DECADE = usual
    return max(
        float(np.abs(np.subtract(ours[model][name], column)).max() / (np.abs(column).max() or 1))
        for ours, exact in zip(found, finer, strict=True)
        for model, table in exact.items()
        for name, column in table.items()
    )


def at_the_limits() -> list[tuple[float, float]]:
    girder = samples.PAPER_GIRDER
    girder = girder | {"models": samples.MODELS, "concrete": girder["concrete"] | samples.MIX, "shrinkage": True}

    def ages(count: int) -> dict[str, Any]:
        return {"ages_days": list(range(60, 60 + count))}

    return [
        alone("creep/beam", girder | ages(20_000) | {"loads": staged(200)}),
        alone("creep/uncertainty", girder | ages(20_000) | {"samples": sampling.MAX_CELLS // 20_000}),
        alone("creep/uncertainty", girder | ages(sampling.MAX_CELLS // 20_000) | {"samples": 20_000}),
    ]


def run() -> Report:
    beam, bands, girder = (
        partial(calculate, "creep/beam"),
        partial(calculate, "creep/uncertainty"),
        samples.PAPER_GIRDER,
    )
    daily = girder | {"ages_days": list(range(60, 12_061))}
    beam(girder)
    plain = min(seconds(stepping.paper_girder, np.arange(60.0, 12_061)) for _ in range(3))
    by_loads = [median_seconds(beam, [girder | {"loads": staged(count)}] * 5) for count in (200, 20)]
    by_samples = [median_seconds(bands, [girder | {"samples": count}] * 5) for count in (20_000, 2000)]
    limits = at_the_limits()
    rows = [
        Row.faster("The girder, 12,001 daily rows", median_seconds(beam, [daily] * 31), plain, 100),
        Row.no_slower("1000 samples of it, default ages", median_seconds(bands, [girder] * 5), plain, 1),
        Row.no_slower("1000 samples of it, daily rows", median_seconds(bands, [daily] * 3), plain, 1),
        Row.no_slower("200 loads, beside 20", by_loads[0], by_loads[1], 12),
        Row.no_slower("20,000 samples, beside 2000", by_samples[0], by_samples[1], 12),
        Row.at_most("Error", worst_error(), 1e-4),
        Row.at_most("Memory at the limits", max(megabytes for megabytes, _ in limits), 500, "MB"),
        Row.at_most("Cancel delay at the limits", max(silence for _, silence in limits), 0.8, "s"),
    ]
    return Report("Creep", METHOD, rows)
