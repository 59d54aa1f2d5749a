"""A program for a pool of isolated processes that does as it is told."""

import os
import signal
import sys
import tempfile
import time


class Program:
    def load(self):
        pass

    def start(self):
        return lambda task, files: task(*files)


def pid():
    return os.getpid()


def parent_pid():
    return os.getppid()


def niceness():
    return os.nice(0)


def copy(source, target):
    target.write(source.read())


def spin():
    while True:
        pass


def grow():
    held = []
    while True:
        held.append(b"x" * 2**22)
        time.sleep(0.002)


def allocate_at_once():
    return len(b"x" * 8 * 2**30)


def keep(size):
    sys.kept = b"x" * size
    return os.getpid()


def abort():
    os.abort()


def die():
    os.kill(os.getpid(), signal.SIGKILL)


def leave_a_file(report, *, then_die):
    report.write(tempfile.mkstemp()[1].encode())
    report.flush()
    if then_die:
        die()
