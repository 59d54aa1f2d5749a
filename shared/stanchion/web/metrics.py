"""Prometheus metrics: the whole installation's for the operator's token, and a team's own for its key."""

import hmac
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import accumulate

from flask import Blueprint, Response, request
from prometheus_client import Metric, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily

from stanchion import registry
from stanchion.errors import InvalidInput, fault_at
from stanchion.jobs.queue import live_workers
from stanchion.jobs.store import counts
from stanchion.web.state import bearer, identify, stores
from stanchion.web.traffic import BOUNDS_SECONDS, TRAFFIC, Count

blueprint = Blueprint("metrics", __name__)

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@dataclass(frozen=True)
class _Collected:
    metrics: list[Metric]

    def collect(self) -> list[Metric]:
        return self.metrics


@blueprint.get("/metrics")
def metrics() -> Response:
    """Answers a scrape. With `only=http` it leaves out the figures from the database, which all servers share."""
    token = stores().settings.metrics_token
    is_operator = token is not None and hmac.compare_digest(token.encode(), bearer().encode(errors="replace"))
    team_id = None if is_operator else identify().id
    only = request.args.get("only")
    if only not in (None, "http"):
        raise InvalidInput([fault_at(["only"], 'Expected "http".')])
    found = [] if only else list(_of_database(team_id))
    found += _of_requests(list(TRAFFIC.counts(team_id)))
    if is_operator:
        found += _of_threads()
    return Response(generate_latest(_Collected(found)), content_type=MEDIA_TYPE)


def _of_database(team_id: int | None) -> Iterator[Metric]:
    figures = counts.figures(stores().database, team_id)
    yield from _of_queues(figures)
    yield from _of_ends(figures)
    yield GaugeMetricFamily("stanchion_stored_bytes", "The size of the stored jobs and files.", figures.stored_bytes)
    if team_id is None:
        yield from _of_installation()


def _of_requests(found: list[Count]) -> Iterator[Metric]:
    by_status = Counter[tuple[str, str, str]]()
    by_route = defaultdict[tuple[str, str], list[Count]](list)
    for count in found:
        _, method, route, status = count.labels
        by_status[method, route, str(status)] += sum(count.buckets)
        by_route[method, route].append(count)

    answered = CounterMetricFamily(
        "stanchion_http_requests", "Requests that this server has answered.", labels=["method", "route", "status"]
    )
    for labels, number in sorted(by_status.items()):
        answered.add_metric(labels, number)
    yield answered

    times = HistogramMetricFamily(
        "stanchion_http_request_duration_seconds", "From the headers to the answer's start.", labels=["method", "route"]
    )
    bounds = [f"{bound:g}" for bound in BOUNDS_SECONDS] + ["+Inf"]
    for route_labels, own in sorted(by_route.items()):
        in_buckets = map(sum, zip(*(count.buckets for count in own), strict=True))
        buckets = list(zip(bounds, accumulate(in_buckets), strict=True))
        times.add_metric(route_labels, buckets, sum(count.seconds for count in own))
    yield times


def _of_threads() -> Iterator[Metric]:
    yield GaugeMetricFamily("stanchion_http_busy_threads", "Threads that hold a request.", TRAFFIC.busy_threads())
    yield GaugeMetricFamily("stanchion_http_threads", "Threads that this server may start.", TRAFFIC.threads())


def _of_queues(figures: counts.Figures) -> Iterator[Metric]:
    depth = GaugeMetricFamily("stanchion_queue_depth", "Jobs and parts that wait for a worker.", labels=["service"])
    age = GaugeMetricFamily("stanchion_queue_age_seconds", "The age of the oldest waiting job.", labels=["service"])
    running = GaugeMetricFamily("stanchion_running_jobs", "Jobs and parts that a worker holds.", labels=["service"])
    for service in registry.services():
        queued_jobs, oldest_seconds = figures.open.get((service, "queued"), (0, 0))
        running_jobs, _ = figures.open.get((service, "running"), (0, 0))
        depth.add_metric([service], queued_jobs)
        age.add_metric([service], oldest_seconds)
        running.add_metric([service], running_jobs)
    yield from (depth, age, running)


def _of_ends(figures: counts.Figures) -> Iterator[Metric]:
    outcomes = Counter[tuple[str, str, str]]()
    for row in figures.ended:
        outcomes[row.calculation, row.status, row.verdict or "none"] += row.jobs
    ended = CounterMetricFamily("stanchion_jobs", "Jobs that have ended.", labels=["calculation", "status", "verdict"])
    for labels, count in sorted(outcomes.items()):
        ended.add_metric(labels, count)
    yield ended
    times = HistogramMetricFamily("stanchion_job_duration_seconds", "The time that a job ran.", labels=["calculation"])
    bounds = {f"{bound / 1e3:g}": bound for bound in counts.BOUNDS_MS} | {"+Inf": counts.UNBOUNDED_MS}
    for name in sorted({row.calculation for row in figures.ended}):
        rows = [row for row in figures.ended if row.calculation == name]
        buckets = [(label, sum(row.jobs for row in rows if row.up_to_ms <= bound)) for label, bound in bounds.items()]
        times.add_metric([name], buckets, sum(row.seconds for row in rows))
    yield times


def _of_installation() -> Iterator[Metric]:
    yield GaugeMetricFamily("stanchion_broker_up", "Whether the broker answers.", stores().broker.is_up())
    alive = live_workers.processes(stores().database)
    gauge = GaugeMetricFamily("stanchion_worker_processes", "Processes that take jobs.", labels=["service"])
    for service in registry.services():
        gauge.add_metric([service], alive.get(service, 0))
    yield gauge
