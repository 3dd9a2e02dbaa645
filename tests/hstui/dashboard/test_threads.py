"""The threads panel."""

from hslub import Progress, ThreadStats
from hstui.dashboard.threads import Threads
from hstui.runs.state import RunState
from tests.support.scripted import Script


def test_a_silent_thread_stands_out_even_when_not_all_threads_fit():
    state = RunState(Script().run.manifest)
    state.live = True
    working = [ThreadStats(f"lb{number}", "tree") for number in range(30)]
    state.apply(Progress(1.0, (*working, ThreadStats("ub", "silent"))))
    assert ("silent", "warning") in Threads(state).draw(40, 8)[1]
