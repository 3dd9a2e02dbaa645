"""The application: it passes the run's news to the screens, and the user's keys to the run."""

import asyncio
import os
import signal
import threading
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from textual import work
from textual.app import App, SystemCommand
from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.filter import LineFilter
from textual.message import Message
from textual.notifications import SeverityLevel
from textual.screen import Screen

import hslub
from hslub import InputError, Problem, Result
from hstui.dashboard import answers, themes
from hstui.dashboard.dialogs import Choice, Help, Prompt
from hstui.dashboard.keys import KEYS
from hstui.dashboard.link import Link
from hstui.dashboard.overview import Overview
from hstui.dashboard.solution import SolutionScreen
from hstui.dashboard.terminal import AsciiFilter, Terminal, as_ascii
from hstui.runs.catalog import stem
from hstui.runs.folder import Run
from hstui.runs.follower import Update
from hstui.runs.lease import Lease, remaining_limit
from hstui.wording import cause, clock, number, percent_gap, printable

_WIDTHS = [(0, "tiny"), (56, "narrow"), (76, "normal"), (130, "wide")]
_HEIGHTS = [(0, "flat"), (13, "short"), (22, "medium"), (40, "tall")]
_OUTCOMES = {"pausing": ("paused",), "resuming": ("loading", "presolving", "solving")}


class Dashboard(App[None]):
    CSS_PATH = "dashboard.tcss"
    BINDINGS: ClassVar[list[BindingType]] = [Binding("ctrl+z", "suspend_process", priority=True)]
    HORIZONTAL_BREAKPOINTS = _WIDTHS
    VERTICAL_BREAKPOINTS = _HEIGHTS

    @dataclass
    class News(Message):
        update: Update

    def __init__(
        self,
        run: Run,
        lease: Lease | None = None,
        problem: Problem | None = None,
        *,
        terminal: Terminal,
        driver: type[Driver] | None = None,
    ) -> None:
        self._terminal = terminal
        super().__init__(driver, ansi_color=None if terminal.rich_colour else True)
        self.failure: Exception | None = None
        self.link = Link(run, lease, problem)
        self.state = self.link.state
        self._overview = Overview(self.state, run.id)
        self._caught_up = False
        self._leaving = False
        self._window_title = ""
        self.register_theme(themes.HSTUI)
        saved = themes.saved_theme()
        usual = saved if saved in self.available_themes else themes.HSTUI.name
        self.theme = usual if terminal.rich_colour else themes.PLAIN

    def get_default_screen(self) -> Overview:
        return self._overview

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *([] if self._terminal.unicode else [AsciiFilter()])]

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if screen is self._overview:
            for key in KEYS:
                action = getattr(self, f"action_{key.action}")
                yield SystemCommand(key.title, f"{key.help} ({key.key})", action)
        yield SystemCommand("Theme", "change the colours", self.action_change_theme)

    def on_mount(self) -> None:
        self.run_worker(partial(self.link.follow, self._deliver), thread=True, group="run")
        if self._terminal.rich_colour:
            self.watch(self, "theme", themes.save_theme, init=False)
        if not self.is_headless and threading.current_thread() is threading.main_thread():
            for each in (signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(each, self.exit)

    def on_unmount(self) -> None:
        self.link.close()

    def _deliver(self, update: Update) -> None:
        """Waits its turn, so that news cannot pile up behind a stalled terminal."""
        taken = threading.Event()
        if self.post_message(self.News(update)):
            self.call_later(taken.set)
            while not taken.wait(0.5) and not self.link.closed:
                pass

    def on_dashboard_news(self, news: News) -> None:
        state, update, header = self.state, news.update, self._overview.header
        was_running = state.running
        update.apply_to(state)
        warnings = list(update.damage)
        if self._caught_up:
            warnings += [
                r.text for r in update.records if isinstance(r, hslub.Message) and r.warning
            ]
        for text in warnings[-2:]:
            self._say(text, "warning")
        self._caught_up = True
        if was_running and not state.running:
            header.awaited = None
            self.bell()
            if self._leaving:
                self.exit()
        if state.phase in _OUTCOMES.get(header.awaited or "", ()):
            header.awaited = None
        self._redraw()

    def _redraw(self) -> None:
        for screen in self.screen_stack[::-1]:
            if isinstance(screen, Overview | SolutionScreen):
                screen.redraw()
                break
        state = self.state
        gap = percent_gap(state.lower, state.upper)
        words = [] if state.phase == "solving" and gap != "-" else [state.phase]
        words += [] if gap == "-" or state.proved else [f"gap {gap}"]
        title = f"{', '.join(words)} - {printable(state.manifest.name)} - hstui"
        self.title = title if self._terminal.unicode else as_ascii(title)
        if self._driver and self.title != self._window_title:
            self._window_title = self.title
            self._driver.write(f"\x1b]2;{self.title}\x1b\\")

    def _say(self, text: str, severity: SeverityLevel = "information") -> None:
        timeout = 4 if severity == "information" else 10
        self.notify(printable(text[:300]), severity=severity, timeout=timeout, markup=False)

    def _command(self, send: Callable[[], None], awaited: str | None = None) -> None:
        try:
            send()
        except OSError as error:
            self._say(f"Cannot reach the run: {cause(error)}", "error")
            return
        self._overview.header.awaited = awaited
        self._overview.header.redraw()
        self.link.expect_news()

    def action_pause(self) -> None:
        state, awaited = self.state, self._overview.header.awaited
        if state.proved:
            self._say(f"The run is over: {state.phase}.")
        elif state.phase == "time limit":
            self.action_time_limit()
        elif not state.running:
            self._resume(remaining_limit(state))
        elif not self._leaving:
            pause = awaited == "resuming" or (awaited != "pausing" and state.phase != "paused")
            settled = pause == (state.phase == "paused")
            awaited = None if settled else "pausing" if pause else "resuming"
            self._command(partial(self.link.mailbox.pause, pause), awaited)

    def action_time_limit(self) -> None:
        state = self.state
        if state.proved:
            self._say(f"The run is over: {state.phase}.")
            return
        hint = f"Used: {clock(state.elapsed)}. Give a total (90, 10m, 2h), +10m, or none."
        read = partial(answers.read_limit, state=state)
        prompt = Prompt("Time limit", hint, answers.offered_limit(state), read)
        self.push_screen(prompt, self._set_limit)

    def _set_limit(self, limit: answers.Limit | None) -> None:
        if limit and self.state.running:
            self._command(partial(self.link.mailbox.set_time_limit, limit.seconds))
        elif limit:
            self._resume(limit.seconds)

    @work(thread=True, group="resume")
    def _resume(self, time_limit: float | None) -> None:
        try:
            self.link.resume(time_limit)
        except (InputError, OSError) as error:
            self._say(f"Cannot resume: {cause(error)}", "error")

    def action_export(self) -> None:
        if self._has_solution():
            hint = "The suffix picks the form: .sol, .json or .csv."
            offered = f"{stem(self.state.manifest.name)}.sol"
            read = partial(answers.read_destination, state=self.state)
            self.push_screen(Prompt("Export the best solution", hint, offered, read), self._export)

    def _export(self, path: Path | None) -> None:
        if path is None:
            return

        def write(answer: str | None = "y") -> None:
            if answer == "y":
                self._write(path, self.state.result())

        if os.path.lexists(path):
            options = {"n": "No, keep that file", "y": "Yes, overwrite it"}
            self.push_screen(Choice("Overwrite?", f"{path} exists.", options), write)
        else:
            write()

    @work(thread=True, group="export")
    def _write(self, path: Path, result: Result) -> None:
        try:
            self.link.export(path, result)
        except (InputError, OSError) as error:
            self._say(f"Not exported: {cause(error)}", "error")
        else:
            self._say(f"Exported cost {number(result.cost)} to {path}")

    def action_solution(self) -> None:
        if self._has_solution():
            self.push_screen(SolutionScreen(self.link))

    def _has_solution(self) -> bool:
        if self.state.best is None:
            self._say("No solution yet." if self.state.running else "This run has no solution.")
        return self.state.best is not None

    def action_log_time(self) -> None:
        self._overview.plot.logarithmic = not self._overview.plot.logarithmic
        self._redraw()

    def action_help(self) -> None:
        self.push_screen(Help(self.link.run.id))

    def action_detach(self) -> None:
        self.exit()

    async def action_quit(self) -> None:
        if not isinstance(self.screen, Choice):
            self.action_leave()

    def action_leave(self) -> None:
        if not self.state.running or self._leaving:
            self.exit()
            return
        question = "The run is live. Its best solution is kept either way."
        options = {"s": "Stop it; it can be resumed", "d": "Detach and leave it running"}
        self.push_screen(Choice("Quit", question, options), self._leave)

    def _leave(self, answer: str | None) -> None:
        if answer == "s" and self.state.running:
            self._leaving = True
            self._command(self.link.mailbox.stop, "stopping")
        elif answer:
            self.exit()

    def _handle_exception(self, error: Exception) -> None:
        """Leave the terminal in order, and let the command report the fault in one line."""
        self.link.close()
        if self.is_headless:
            super()._handle_exception(error)
        else:
            self.failure = self.failure or getattr(error, "error", error)
            self.exit(return_code=1)
