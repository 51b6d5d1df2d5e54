"""Clocks, and the peak memory of a process."""

import gc
import subprocess
import sys
import time

# A child starts with its parent's peak memory, so a small process stands between them.
_MEASURED = """import os, subprocess, sys
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024))
sys.exit(status != 0)"""


def timed(work):
    """The collector is off, or it would spend its time on the workload's own objects."""
    gc.disable()
    try:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start
    finally:
        gc.enable()


def _run(line):
    done = subprocess.run([*map(str, line)], capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"{line} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def command(*arguments):
    """The seconds that a whole `strikelog` process takes, start-up included."""
    start = time.perf_counter()
    _run([sys.executable, "-m", "strikelog", *arguments])
    return time.perf_counter() - start


def peak_bytes(*arguments):
    return int(
        _run([sys.executable, "-c", _MEASURED, sys.executable, "-m", "strikelog", *arguments])
    )
