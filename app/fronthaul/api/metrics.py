"""Prometheus metrics."""

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

from fronthaul.api.pool import Pool

_SECONDS = (0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 15, 60)


class Metrics:
    def __init__(self, pool: Pool) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        self.requests = Counter(
            "fronthaul_requests", "Requests, by route and outcome.", ["route", "outcome"], registry=registry
        )
        self.request_seconds = Histogram(
            "fronthaul_request_seconds", "Time to answer, by route.", ["route"], buckets=_SECONDS, registry=registry
        )
        self.solve_seconds = Histogram(
            "fronthaul_solve_seconds",
            "Time in the algorithm, by the algorithm asked for.",
            ["algorithm"],
            buckets=_SECONDS,
            registry=registry,
        )
        Gauge("fronthaul_queue_depth", "Requests waiting for a worker.", registry=registry).set_function(
            lambda: pool.queued
        )
        Gauge("fronthaul_workers_busy", "Workers with a request.", registry=registry).set_function(lambda: pool.running)
