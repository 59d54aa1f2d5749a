"""A worker container's health check: `python -m stanchion.serving.alive` fails unless a worker here has reported."""

import socket
import sys

from stanchion.jobs import roster
from stanchion.jobs.database import Database
from stanchion.settings import Settings

sys.exit(not roster.processes(Database(Settings.from_environment()), socket.gethostname()))
