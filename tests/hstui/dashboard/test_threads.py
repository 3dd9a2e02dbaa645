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


def test_one_core_is_singular_and_its_source_is_named():
    state = RunState(Script().run.manifest)
    state.apply(Progress(1.0, (ThreadStats("lb", "tree", 1, 7), ThreadStats("ub", "tree", 7, 1))))
    for height in 4, 9, 11:
        text = "\n".join("".join(t for t, _ in row) for row in Threads(state).draw(31, height))
        assert "1 core " in text and "7 cores" in text and "7 from ub" in text
