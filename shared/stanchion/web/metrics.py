"""Prometheus metrics: the whole installation's for the operator's token, and a team's own for its key."""

import hmac
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass

from flask import Blueprint, Response
from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from stanchion import registry
from stanchion.jobs import counts, roster
from stanchion.web.state import bearer, identify, stores

blueprint = Blueprint("metrics", __name__)

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@dataclass(frozen=True)
class _Collected:
    metrics: list[Metric]

    def collect(self) -> list[Metric]:
        return self.metrics


@blueprint.get("/metrics")
def metrics() -> Response:
    token, database = stores().settings.metrics_token, stores().database
    is_operator = token is not None and hmac.compare_digest(token.encode(), bearer().encode(errors="replace"))
    figures = counts.figures(database, None if is_operator else identify().id)
    found = [*_of_queues(figures), *_of_ends(figures)]
    found.append(GaugeMetricFamily("stanchion_stored_bytes", "Of jobs and files.", figures.stored_bytes))
    if is_operator:
        found += _of_installation()
    return Response(generate_latest(_Collected(found)), content_type=MEDIA_TYPE)


def _of_queues(figures: counts.Figures) -> Iterator[Metric]:
    for name, text, status, place in (
        ("queue_depth", "Jobs and parts that wait for a worker.", "queued", 0),
        ("queue_age_seconds", "How long ago the oldest of those was made.", "queued", 1),
        ("running_jobs", "Jobs and parts that a worker holds.", "running", 0),
    ):
        gauge = GaugeMetricFamily(f"stanchion_{name}", text, labels=["service"])
        for service in registry.services():
            gauge.add_metric([service], figures.open.get((service, status), (0, 0))[place])
        yield gauge


def _of_ends(figures: counts.Figures) -> Iterator[Metric]:
    outcomes = Counter[tuple[str, str, str]]()
    for row in figures.ended:
        outcomes[row.calculation, row.status, row.verdict or "none"] += row.jobs
    ended = CounterMetricFamily("stanchion_jobs", "Jobs that have ended.", labels=["calculation", "status", "verdict"])
    for labels, count in sorted(outcomes.items()):
        ended.add_metric(labels, count)
    yield ended
    times = HistogramMetricFamily("stanchion_job_duration_seconds", "From start to end.", labels=["calculation"])
    bounds = {f"{bound / 1e3:g}": bound for bound in counts.BOUNDS_MS} | {"+Inf": counts.UNBOUNDED_MS}
    for name in sorted({row.calculation for row in figures.ended}):
        rows = [row for row in figures.ended if row.calculation == name]
        buckets = [(label, sum(row.jobs for row in rows if row.up_to_ms <= bound)) for label, bound in bounds.items()]
        times.add_metric([name], buckets, sum(row.seconds for row in rows))
    yield times


def _of_installation() -> Iterator[Metric]:
    yield GaugeMetricFamily("stanchion_broker_up", "Whether the broker answers.", stores().broker.is_up())
    alive = roster.processes(stores().database)
    gauge = GaugeMetricFamily("stanchion_worker_processes", "That take this service's jobs.", labels=["service"])
    for service in registry.services():
        gauge.add_metric([service], alive.get(service, 0))
    yield gauge
