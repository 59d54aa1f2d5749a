"""Has gunicorn write its own messages to the server's log."""

from typing import Any

from gunicorn import glogging

from stanchion import logs
from stanchion.settings import Settings


class Logger(glogging.Logger):  # type: ignore[misc]
    def setup(self, cfg: Any) -> None:
        super().setup(cfg)
        logs.set_up(Settings.from_environment().log_level)
        self.error_log.handlers.clear()
        self.error_log.propagate = True
