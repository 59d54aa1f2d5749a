"""The isolated processes: their reuse, their limits and their end."""

import os
import subprocess
import sys
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from tempfile import TemporaryFile

import psutil
import pytest

from stanchion.isolation.errors import LimitBroken, ProcessLost
from stanchion.isolation.pool import Pool
from stanchion.isolation.process import Limits
from tests.isolation import tasks
from tests.support.server import ROOT, is_alive, until

MEMORY = 128 * 2**20


@pytest.fixture(scope="module")
def pool():
    made = Pool(tasks.Program(), 2, Limits(30, MEMORY))
    yield made
    made.close()


def test_a_warm_process_of_low_priority_is_used_again(pool):
    assert pool.run(1, tasks.pid) == pool.run(2, tasks.pid) != os.getpid()
    assert pool.run(1, tasks.niceness) > os.nice(0) or os.nice(0) == 19


def test_files_go_both_ways(pool):
    with TemporaryFile() as source, TemporaryFile() as target:
        source.write(b"steel")
        source.seek(0)
        pool.run(1, tasks.copy, [source, target])
        target.seek(0)
        assert target.read() == b"steel"


@pytest.mark.parametrize("task", [tasks.grow, tasks.allocate_at_once, tasks.abort])
def test_too_much_memory_ends_only_that_process(pool, task):
    process = psutil.Process(pool.run(1, tasks.pid))
    with pytest.raises(LimitBroken, match=r"128 MiB of memory.*STANCHION_ISOLATED_MEMORY_MB"):
        pool.run(1, task)
    until(lambda: not is_alive(process))
    assert pool.run(1, tasks.pid) != process.pid


def test_a_process_that_stays_large_is_replaced(pool):
    assert pool.run(1, partial(tasks.keep, 2**20)) == pool.run(1, tasks.pid)
    assert pool.run(1, partial(tasks.keep, int(0.76 * MEMORY))) != pool.run(1, tasks.pid)


@pytest.mark.parametrize("dies", [False, True])
def test_a_task_leaves_no_files(pool, dies):
    with TemporaryFile() as report:
        with pytest.raises(ProcessLost) if dies else nullcontext():
            pool.run(1, partial(tasks.leave_a_file, then_die=dies), [report])
        report.seek(0)
        folder = Path(report.read().decode()).parent
    assert folder.name.startswith("stanchion-isolated-")
    until(lambda: not folder.exists())


def test_an_idle_process_or_template_that_was_killed_costs_no_request(pool):
    for task in (tasks.pid, tasks.parent_pid):
        child = psutil.Process(pool.run(1, tasks.pid))
        killed = psutil.Process(pool.run(1, task))
        killed.kill()
        until(lambda pair=(child, killed): not any(map(is_alive, pair)))
        assert pool.run(1, task) != killed.pid


def test_the_time_limit_and_the_end_of_an_idle_process():
    pool = Pool(tasks.Program(), 2, Limits(0.3, MEMORY), idle_seconds=0)
    try:
        with pytest.raises(LimitBroken, match=r"0\.3 s of processor time.*STANCHION_ISOLATED_SECONDS"):
            pool.run(1, tasks.spin)
        pid = pool.run(1, tasks.pid)
        until(lambda: not psutil.pid_exists(pid))
    finally:
        pool.close()


def test_busy_processes_end_with_their_parent():
    program = (
        "from stanchion.isolation.pool import Pool, Limits; from tests.isolation import tasks;"
        "pool = Pool(tasks.Program(), 2, Limits(30, 2**30));"
        "print(pool.run(1, tasks.pid), flush=True); pool.run(1, tasks.spin)"
    )
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, stdout=subprocess.PIPE) as parent:
        child = psutil.Process(int(parent.stdout.readline()))
        family = [child, child.parent()]
        until(lambda: child.status() == psutil.STATUS_RUNNING)
        parent.kill()
    until(lambda: not any(map(is_alive, family)))
