"""How the benchmark measures time and memory."""

import os
import subprocess
import sys
import tempfile
import time
from contextlib import redirect_stdout
from functools import cache
from io import StringIO
from pathlib import Path

from reliab.cli import app


def seconds(work, scale):
    """Return the least time of three runs, or under full scale that of one, and the last result."""
    times = []
    for _ in range(3 if scale == 1 else 1):
        start = time.perf_counter()
        result = work()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_memory(study):
    """Return the peak memory, in words, of a fresh process that runs `study` and writes its results."""
    if not Path("/proc/self/status").exists():
        return "not measured on this system"
    # Unlike getrusage, VmHWM does not inherit the peak of the parent process.
    report = "print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    with tempfile.TemporaryDirectory() as folder:
        code = f"import reliab; reliab.run({study!r}, {folder!r}); {report}"
        return f"{int(subprocess.check_output([sys.executable, '-c', code])) * 1024 / 1e9:.2f} GB"


def command(scale, *words):
    """Return the time of a fresh Python. A quick run only shows that the script works, and stays in this one."""
    if scale < 1 and words[0] == "-m":
        with redirect_stdout(StringIO()):
            return seconds(lambda: app([str(word) for word in words[2:]], standalone_mode=False), scale)[0]
    return seconds(lambda: subprocess.run([sys.executable, *words], check=True, capture_output=True), scale)[0]


def compiling():
    """Return how much longer the README's study takes when it finds no compiled code."""
    times = []
    with tempfile.TemporaryDirectory() as folder:
        words = [sys.executable, "-m", "reliab", "run", Path(__file__).with_name("beam_spacing.toml"), "--out", folder]
        for attempt in range(3):
            own = {
                "env": os.environ | {"NUMBA_CACHE_DIR": f"{folder}/{attempt}"},
                "check": True,
                "capture_output": True,
            }
            times.append([seconds(lambda own=own: subprocess.run(words, **own), 0)[0] for _ in range(2)])
    first, second = map(min, zip(*times))
    return first - second


@cache
def importing(scale):
    return command(scale, "-c", "import openturns, numba, pandas, scipy.stats, matplotlib.figure")
