"""What only a fresh process shows: peak memory, and the wait for the first picture. Linux only."""

import os
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.measuring import Line

MEMORY = """
import re, colorperc_core as cp
def status(name):
    return 1024 * int(re.search(name + r":\\s*(\\d+)", open("/proc/self/status").read())[1])
cp.{function}(cp.Model(n=3), 512, 1)
before = status("VmRSS")
cp.{function}(cp.Model(n=3), 4096, {runs}, workers=1, progress=False)
print((status("VmHWM") - before) / 4096**2)
"""
FIRST_PICTURE = """
import os, time
os.sched_setaffinity(0, [min(os.sched_getaffinity(0))])
start = time.perf_counter()
import colorperc_core as cp
from colorperc_core import viz
assert "image/png" in viz.explorer(cp.Model(n=3, p=0.75), L=24)._repr_mimebundle_()[0]
print(time.perf_counter() - start)
"""


def _printed_by(code: str, **variables: str) -> float:
    return float(subprocess.check_output([sys.executable, "-c", code], env=os.environ | variables))


def memory() -> Iterator[Line]:
    for function in ("jump_threshold", "bisect_threshold", "order_parameter"):
        few, many = (_printed_by(MEMORY.format(function=function, runs=runs)) for runs in (2, 16))
        job = f"memory of `{function}`, 16 runs, L = 4096"
        yield Line(job, f"2 runs take {few:.1f}", many, " bytes per site", at_most=24)


def start() -> Iterator[Line]:
    times = []
    for _ in range(5):
        with tempfile.TemporaryDirectory() as cache:
            times.append([_printed_by(FIRST_PICTURE, NUMBA_CACHE_DIR=cache) for _ in range(2)])
    cold, warm = map(statistics.median, zip(*times, strict=True))
    yield Line("import to first picture, one core", "empty cache", cold, " s", at_most=10)
    yield Line("import to first picture, one core", "warm cache", warm, " s", at_most=3)
