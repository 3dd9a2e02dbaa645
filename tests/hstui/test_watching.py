"""`hstui.watch`, called from a coroutine and with NumPy's numbers."""

import sys
from pathlib import Path

import numpy as np

import hslub
import hstui
from tests.support import app
from tests.support.app import Terminal

SCRIPT = """
import asyncio, signal
import hslub, hstui

model = hslub.ProblemBuilder("shifts")
for name in "ab":
    model.add_table([model.add_variable(name, range(2))], [5, 2], name="wages")

async def main():
    loop, task, signalled = asyncio.get_running_loop(), asyncio.current_task(), asyncio.Event()
    loop.add_signal_handler(signal.SIGWINCH, signalled.set)
    handlers = [*map(signal.getsignal, signal.valid_signals())]
    result = hstui.watch(model.build())
    assert (asyncio.get_running_loop(), asyncio.current_task()) == (loop, task)
    assert [*map(signal.getsignal, signal.valid_signals())] == handlers
    signal.raise_signal(signal.SIGWINCH)
    await signalled.wait()
    print("got", result.status, result.assignment)

asyncio.run(main())
"""


def test_watch_runs_inside_a_coroutine_whose_loop_then_goes_on(monkeypatch):
    monkeypatch.setattr(app, "COMMAND", [sys.executable, "-c", SCRIPT])
    with Terminal() as terminal:
        terminal.expect("\x1b]2;optimal - shifts")
        terminal.type("s")
        terminal.expect("wages: 2 functions")
        terminal.type("e")
        terminal.expect("shifts.sol")
        terminal.type("best.csv\r")
        terminal.expect("Exported cost 4")
        terminal.type("\x11")
        terminal.expect("got optimal {'a': 1, 'b': 1}")
        assert terminal.exit_status() == 0
    assert Path("best.csv").read_text().split() == ["variable,value,index", "a,1,1", "b,1,1"]


def test_options_may_be_numpy_numbers(samples):
    numbers = {"seed": np.int64(3), "threads": np.uint8(2), "time_limit": np.float64(60)}
    options = hslub.Options(**numbers, gap=np.float32(0), in_process=np.True_)
    assert hstui.watch(hslub.read(samples / "figure1.wcsp"), options).cost == 20
