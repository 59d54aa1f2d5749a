"""The process behind `measure.alone`."""

import json
import resource
import sys
import time
from itertools import pairwise

from stanchion import registry, running
from stanchion.jobs.outcome import to_json

prepared = running.prepare(registry.find(sys.argv[1]), json.load(sys.stdin))
reports = [time.perf_counter()]
result = running.execute(prepared, lambda _: reports.append(time.perf_counter()))
reports.append(time.perf_counter())
to_json(result)
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
print(peak / 1e6, max(later - earlier for earlier, later in pairwise(reports)))
