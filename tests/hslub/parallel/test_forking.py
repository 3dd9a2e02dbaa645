"""Each case is a script of its own, since a test runner has threads and a history."""

import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="only Linux forks")

PRELUDE = """
import ctypes, os, sys
import hslub, numpy as np
problem, STARTS = hslub.read(sys.argv[1]), ("os.fork", "os.posix_spawn")
def started_by(call):
    # The paper's preset needs solver processes, however easy the problem.
    starts = []
    sys.addaudithook(lambda event, _: event in STARTS and starts.append(event))
    assert hslub.solve(problem, hslub.Options(preset="paper")).cost == 20
    return starts == [call] * 2
def threads():
    return len(os.listdir("/proc/self/task"))
"""
FORKS = """
before, square = threads(), np.ones((400, 400))
for _ in range(2):
    assert started_by("os.fork")
    assert (square @ square == 400).all() and threads() == before
"""
SPAWNS = """
assert started_by("os.posix_spawn")
"""
NATIVE_THREAD = """
libc = ctypes.CDLL(None)
assert libc.pthread_create(ctypes.byref(ctypes.c_ulong()), None, libc.pause, None) == 0
"""


@pytest.mark.parametrize(
    "script", [FORKS, NATIVE_THREAD + SPAWNS], ids=["NumPy's threads", "another library's thread"]
)
def test_a_script_forks_unless_it_has_a_thread_that_is_not_safe(script, samples):
    command = [sys.executable, "-W", "error", "-c", PRELUDE + script, samples / "figure1.wcsp"]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "2"}
    done = subprocess.run(command, capture_output=True, text=True, env=environment, timeout=120)
    assert (done.returncode, done.stderr) == (0, "")
