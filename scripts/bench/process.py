"""Runs one command under a CPU-time limit and reports what it used."""

import contextlib
import itertools
import os
import signal
import subprocess
import time
from dataclasses import dataclass
from pathlib import Path

import psutil

POLL_SECONDS = 0.02
# Finding a process's descendants reads all of /proc, which at every poll would take a third of a core.
POLLS_PER_READING = 10
GRACE_SECONDS = 2.0
MEMORY_CAP_BYTES = 8 << 30


@dataclass(frozen=True)
class Usage:
    cpu: float
    wall: float
    mib: float
    succeeded: bool


def tree_usage(root: psutil.Process) -> tuple[float, int]:
    """CPU seconds and resident bytes of a process and its descendants."""
    cpu, resident = 0.0, 0
    with contextlib.suppress(psutil.Error):
        for process in [root, *root.children(recursive=True)]:
            cpu += sum(process.cpu_times()[:4])
            resident += process.memory_info().rss
    return cpu, resident


def run_limited(command: list[str], output: Path, cpu_limit: float) -> Usage:
    """Sends SIGTERM at the limit, as the competition does, and SIGKILL after a grace period."""
    # The child has its own session, so it would outlive a script that ended without running `finally`.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    started = time.monotonic()
    with output.open("wb") as sink:
        child = subprocess.Popen(command, stdout=sink, stderr=subprocess.DEVNULL, start_new_session=True)
    watched = psutil.Process(child.pid)
    warned = False
    try:
        polls = itertools.count(1)
        while True:
            pid, status, usage = os.wait4(child.pid, os.WNOHANG)
            if pid:
                child.returncode = status
                cpu, wall = usage.ru_utime + usage.ru_stime, time.monotonic() - started
                return Usage(cpu, wall, usage.ru_maxrss / 1024, status == 0)
            cpu, resident = tree_usage(watched) if next(polls) % POLLS_PER_READING == 0 else (0.0, 0)
            if cpu > cpu_limit + GRACE_SECONDS or resident > MEMORY_CAP_BYTES:
                os.killpg(child.pid, signal.SIGKILL)
            elif cpu > cpu_limit and not warned:
                warned = True
                os.killpg(child.pid, signal.SIGTERM)
            time.sleep(POLL_SECONDS)
    finally:
        with contextlib.suppress(ProcessLookupError):
            os.killpg(child.pid, signal.SIGKILL)
