"""Runs whose records a test writes itself, and a dashboard on them: no solver, no clock."""

import asyncio
import contextlib
import time
from dataclasses import replace
from pathlib import Path

from hslub import BoundsImproved, Message, Options, StateChanged, ThreadStats
from hstui.dashboard.app import Dashboard
from hstui.dashboard.terminal import Terminal
from hstui.runs.folder import Run
from hstui.runs.instance import read_instance
from hstui.runs.journal import JournalReader
from hstui.runs.mailbox import Mailbox
from hstui.runs.ownership import create
from hstui.runs.recorder import Recorder
from hstui.runs.records import Best, Pulse

# Four variables of three values. Value v of variable i costs 100 * (i + 1) * v, plus 1000 overall.
TINY = "tiny 4 3 5 100000\n3 3 3 3\n0 1000 0\n" + "".join(
    f"1 {i} 0 2\n1 {100 * (i + 1)}\n2 {200 * (i + 1)}\n" for i in range(4)
)
THREADS = (
    ThreadStats("lb", "hitting", 1204, 873, 12.0, 26.0, 2.0, 112_000_000),
    ThreadStats("ub", "SAT", 873, 1204, 20.0, 8.0, 12.0, 96_000_000),
)


class Script:
    """Holds a live run, as the process that solves it would."""

    def __init__(self, text=TINY, name="tiny.wcsp", time_limit=600.0, **options):
        Path(name).write_text(text, encoding="utf-8")
        instance = read_instance(name)
        self.problem = instance.problem
        manifest = replace(instance.manifest(Options(**options)), created=1_700_000_000.0)
        self.ownership = create(instance, manifest, time_limit)
        self.run = self.ownership.run
        self.mailbox = Mailbox(self.run)
        self.recorder = Recorder(self.run)

    def rename(self, name):
        self.run = Run(self.run.folder.rename(self.run.folder.with_name(name)))
        self.mailbox, self.recorder = Mailbox(self.run), Recorder(self.run)
        return self

    def write(self, *records):
        for record in records:
            self.recorder.add(record)
        self.recorder.flush()
        return self

    def beat(self, elapsed, threads=THREADS, **more):
        self.recorder.beat(Pulse(elapsed, "node", 4242, threads, **more))
        return self

    def under_way(self):
        self.write(
            StateChanged(0.1, "solving", 600.0),
            Message(0.1, "presolve", "presolve left 4 variables"),
            BoundsImproved(0.2, "lb", "merging", 0, None),
            BoundsImproved(2.0, "ub", "local search", 0, 3000),
            BoundsImproved(5.0, "lb", "merging", 700, 3000),
            BoundsImproved(9.0, "ub", "local search", 700, 1800),
            BoundsImproved(16.0, "lb", "hitting", 940, 1800),
            Best(25.0, "ub", "local search", 1400, (2, 1, 0, 0), ((3, 1),)),
            BoundsImproved(25.0, "ub", "local search", 940, 1400),
            BoundsImproved(31.0, "lb", "hitting", 990, 1400),
        )
        return self.beat(42.0)

    def end(self, record):
        self.recorder.add(record)
        self.recorder.close(Pulse(record.elapsed, "node", 4242), spent=False)
        self.ownership.release()
        return self

    def die(self):
        self.run.live_file.unlink()
        self.ownership.release()
        return self


class Viewer:
    def __init__(self, app, pilot):
        self.app, self.pilot = app, pilot

    def text(self):
        """The screen as the terminal would show it."""
        with self.app._context():
            strips = self.app.screen._compositor.render_strips()
        return "".join(strip.text.rstrip() + "\n" for strip in strips)

    async def until(self, condition):
        deadline = time.monotonic() + 60
        while not (value := condition()):
            assert time.monotonic() < deadline, self.text()
            await asyncio.sleep(0.02)
        return value

    async def sees(self, text):
        await self.until(lambda: text in self.text())

    async def press(self, *keys):
        await self.pilot.press(*keys)

    async def enter(self, text):
        """Replace what a prompt offers: the first character by key, as typing does."""
        await self.press(text[0])
        self.app.focused.insert_text_at_cursor(text[1:])
        await self.press("enter")


@contextlib.asynccontextmanager
async def viewing(run, size=(80, 24), ownership=None, **terminal):
    app = Dashboard(run, ownership, terminal=Terminal(**terminal))
    async with app.run_test(size=size, notifications=True) as pilot:
        viewer = Viewer(app, pilot)
        await pilot.pause()
        yield viewer


def replay(run):
    """Every sound record of the journal, in order and none left out."""
    return JournalReader(run.journal).read()
