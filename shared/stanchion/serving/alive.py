"""A worker container's health check: `python -m stanchion.serving.alive` fails unless a worker here has reported."""

import socket
import sys

from stanchion.jobs.database import Database
from stanchion.jobs.queue import live_workers
from stanchion.settings import Settings

sys.exit(not live_workers.processes(Database(Settings.from_environment()), socket.gethostname()))
