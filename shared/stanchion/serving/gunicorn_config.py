"""gunicorn's configuration module. It sets the log up, and gives each web process a page for its HTTP metrics."""

from typing import Any

from gunicorn import glogging

from stanchion import logs
from stanchion.settings import Settings
from stanchion.web.in_flight import THREADS
from stanchion.web.traffic import TRAFFIC

threads = THREADS


def on_starting(server: Any) -> None:
    """Makes twice as many pages as processes, since a reload starts the new ones before the old have ended."""
    TRAFFIC.make_pages(2 * server.cfg.workers)


def pre_fork(server: Any, worker: Any) -> None:
    """Reserves a page, in the master."""
    worker.traffic_page = TRAFFIC.reserve_page(server.cfg.threads)


def post_fork(server: Any, worker: Any) -> None:
    """Takes the page, in the new process."""
    if worker.traffic_page is not None:
        TRAFFIC.use_page(worker.traffic_page)


def child_exit(server: Any, worker: Any) -> None:
    """Frees the page, in the master."""
    if worker.traffic_page is not None:
        TRAFFIC.release_page(worker.traffic_page)


class Logger(glogging.Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        logs.set_up(Settings.from_environment().log_level)
        self.error_log.handlers.clear()
        self.error_log.propagate = True
