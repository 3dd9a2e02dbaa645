"""Ctrl-C under asyncio, in a script of its own so that no signal reaches the test runner."""

import subprocess
import sys

SCRIPT = """
import asyncio, signal, sys
import hslub

problem = hslub.read(sys.argv[1])

async def interrupted(control=None):
    handler, sent = signal.getsignal(signal.SIGINT), []
    def press(event):
        if isinstance(event, hslub.SolutionFound) and not sent:
            sent.append(event)
            signal.raise_signal(signal.SIGINT)
    result = hslub.solve(problem, hslub.Options(time_limit=20), press, control=control)
    await asyncio.sleep(0)
    print(result.status, result.reason, signal.getsignal(signal.SIGINT) is handler)

async def main():
    await asyncio.create_task(interrupted())
    heard = asyncio.Event()
    asyncio.get_running_loop().add_signal_handler(signal.SIGINT, heard.set)
    await interrupted()
    await heard.wait()
    control = hslub.Control()
    signal.signal(signal.SIGINT, lambda *_: control.set_time_limit(0))
    await interrupted(control)

asyncio.run(main())
"""


def test_ctrl_c_stops_a_solve_in_a_coroutine_unless_the_program_handles_it(samples):
    command = [sys.executable, "-c", SCRIPT, samples / "long_run.wcsp"]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    wanted = ["feasible stopped True"] * 2 + ["feasible time limit True"]
    assert (done.stdout.splitlines(), done.stderr) == (wanted, "")
