"""The application: it passes the run's news to the screens, and the user's keys to the run."""

import os
import threading
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from textual import work
from textual.app import SystemCommand
from textual.driver import Driver
from textual.message import Message
from textual.notifications import SeverityLevel
from textual.screen import Screen

from hslub import InputError, Problem, Rule
from hstui.dashboard import list_prompt, prompt_input, questions
from hstui.dashboard.base import TerminalApp
from hstui.dashboard.compare import CompareScreen
from hstui.dashboard.dialogs import Choice, Help, Prompt, TechniquesView
from hstui.dashboard.keys import KEYS
from hstui.dashboard.link import Link
from hstui.dashboard.overview import Overview
from hstui.dashboard.solution import SolutionScreen
from hstui.dashboard.terminal import Terminal
from hstui.runs.background import launch
from hstui.runs.catalog import find_run, likeliest_other
from hstui.runs.export import forms, suggested_name
from hstui.runs.folder import Run
from hstui.runs.follower import Update
from hstui.runs.ownership import Ownership
from hstui.runs.what_if import Change, what_if
from hstui.wording import cause, count, number, percent_gap, printable

_LONGEST_WAIT = 1.2  # seconds before news is drawn, should the run's clock not tick
_WARNING_SECONDS = 10
_OVERWRITE = {"n": "No, keep that file", "y": "Yes, overwrite it"}
_QUIT = {"s": "Stop it; it can be resumed", "d": "Detach and leave it running"}
_WHAT_IF = {"y": "Yes, start that run", "n": "No"}
_UNTOUCHED = "That starts a new run, and leaves this one as it is."
_OUTCOMES = {"pausing": ("paused",), "resuming": ("loading", "presolving", "solving")}

_ZOOMS = (60, 600, 3600)  # seconds of recent time that the plot can show


class Visit(NamedTuple):
    run: Run
    problem: Problem | None


class Dashboard(TerminalApp):
    CSS_PATH = "dashboard.tcss"

    @dataclass
    class News(Message):
        update: Update

    def __init__(
        self,
        run: Run,
        ownership: Ownership | None = None,
        problem: Problem | None = None,
        *,
        terminal: Terminal,
        driver: type[Driver] | None = None,
        compared: Run | None = None,
        on_solution: bool = False,
    ) -> None:
        """It opens on a run that is `compared` with this one, or once it can `on_solution`."""
        super().__init__(terminal, driver)
        self.onward: Visit | None = None  # a what-if, to be shown next
        self.left = False  # whether the user left it, rather than a signal
        self._compared, self._on_solution = compared, on_solution
        self.link = Link(run, ownership, problem)
        self.state = self.link.state
        self._overview = Overview(self.state, run.id, dots=terminal.dots)
        self._leaving = False
        self._drawn: tuple[object, ...] = ()
        self._drawn_at = 0.0
        self._stale = False
        self._burst = (0, 0.0)  # warnings in a row, and when the last came

    def get_default_screen(self) -> Overview:
        return self._overview

    def get_system_commands(self, screen: Screen[Any]) -> Iterable[SystemCommand]:
        if screen is self._overview:
            for key in KEYS:
                action = getattr(self, f"action_{key.action}")
                yield SystemCommand(key.title, f"{key.help} ({key.key})", action)
        yield SystemCommand("Theme", "change the colours", self.action_change_theme)

    def on_mount(self) -> None:
        self.run_worker(partial(self.link.follow, self._deliver), thread=True, group="run")
        self._solution = SolutionScreen(self.link)
        self._help = Help(self.link.run.id)
        self._limit = Prompt(
            "Time limit",
            partial(prompt_input.read_limit, state=self.state),
            partial(prompt_input.explain_limit, state=self.state),
        )
        self._techniques = TechniquesView(self.state)
        read_path = partial(prompt_input.read_destination, state=self.state)
        self._path = Prompt("Export the best solution", read_path)
        read_request = partial(list_prompt.read_request, state=self.state)
        self._list_request = Prompt("List solutions", read_request, list_prompt.explain_request)
        self._pin: questions.Pin | None = None
        self._pinned = Prompt("What if", self._read_pin)
        self._change = Choice("What if", _WHAT_IF)
        self._other = Prompt("Compare", find_run)
        self._overwrite = Choice("Overwrite?", _OVERWRITE)
        self._quit = Choice("Quit", _QUIT)
        self.keep(
            self._help,
            self._limit,
            self._path,
            self._overwrite,
            self._quit,
            self._solution,
            self._techniques,
            self._list_request,
            self._pinned,
            self._change,
            self._other,
        )
        self.set_interval(0.5, self._catch_up)
        self._warn([*(self.state.manifest.warnings or ()), *self.link.damage])
        self._redraw()
        if self._compared:
            self._compare(self._compared, lambda _: self.exit())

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
        was_running, logged = state.running, state.logged
        update.apply_to(state)
        warnings = list(update.damage)
        if state.running and not (state.pulse and state.pulse.trouble):
            warnings = [line.text for line in state.logged_since(logged) if line.topic == "warning"]
        self._warn(warnings)
        if was_running and not state.running:
            header.awaited = None
            self.bell()
            if self._leaving:
                self.action_detach()
        if state.phase in _OUTCOMES.get(header.awaited or "", ()):
            header.awaited = None
        # Drawn when the clock ticks or the phase changes; other news waits for the next tick.
        drawn, self._drawn = self._drawn, (state.phase, int(state.elapsed), state.time_limit)
        self._stale = True
        if drawn != self._drawn or state.phase != "solving" or state.stalled:
            self._redraw()

    def _catch_up(self) -> None:
        if self._stale and time.monotonic() - self._drawn_at >= _LONGEST_WAIT:
            self._redraw()

    def _redraw(self) -> None:
        self._stale, self._drawn_at = False, time.monotonic()
        if self._on_solution and self.state.best and self.screen is self._overview:
            self._on_solution = False
            self.push_screen(self._solution)
        for screen in self.screen_stack[::-1]:
            if isinstance(screen, TechniquesView):
                screen.panel.redraw()
            if isinstance(screen, Overview | SolutionScreen | CompareScreen):
                screen.redraw()
                break
        state = self.state
        gap = percent_gap(state.lower, state.upper)
        words = [] if state.phase == "solving" and gap != "-" else [state.phase]
        words = ["no news"] if state.stalled else words
        words += [] if gap == "-" or state.proved else [f"gap {gap}"]
        self.set_window_title(f"{', '.join(words)} - {printable(state.manifest.name)} - hstui")

    def _say(self, text: str, severity: SeverityLevel = "information") -> None:
        timeout = 4 if severity == "information" else _WARNING_SECONDS
        self.notify(printable(text[:300]), severity=severity, timeout=timeout, markup=False)

    def _warn(self, texts: Sequence[str]) -> None:
        """One at a time: the latest, and a count of those that it replaces."""
        if texts:
            burst, then = self._burst
            burst = len(texts) + (burst if time.monotonic() < then + _WARNING_SECONDS else 0)
            self._burst = burst, time.monotonic()
            self.clear_notifications()
            more = f" (and {burst - 1} before it, in the log)" if burst > 1 else ""
            self._say(texts[-1][:200] + more, "warning")

    def _command(self, send: Callable[[], None], effect: str, awaited: str | None = None) -> None:
        try:
            send()
        except OSError as error:
            self._say(f"Cannot reach the run: {cause(error)}", "error")
            return
        self._overview.header.awaited = awaited
        self._overview.header.redraw()
        self.link.expect_news()
        self._say_if_stalled(effect)

    def _say_if_stalled(self, effect: str) -> None:
        """A silent run cannot answer a command, so the dashboard says what will come of it."""
        if self.state.stalled:
            text = f"The run is not answering. It will {effect} when it wakes."
            self.clear_notifications()
            self._say(text + " q leaves without waiting." * self._leaving, "warning")

    def action_pause(self) -> None:
        state, awaited = self.state, self._overview.header.awaited
        if state.proved:
            self._say(f"The run is over: {state.phase}.")
        elif not state.running:
            self._go_on()
        elif self._leaving:
            self._say("The run is stopping. q leaves without waiting for it.")
        else:
            pause = awaited == "resuming" or (awaited != "pausing" and state.phase != "paused")
            settled = pause == (state.phase == "paused")
            awaited = None if settled else "pausing" if pause else "resuming"
            effect = "pause" if pause else "go on"
            self._command(partial(self.link.mailbox.pause, pause), effect, awaited)

    def action_time_limit(self) -> None:
        state = self.state
        if state.proved:
            self._say(f"The run is over: {state.phase}.")
            return
        self._limit.ask(
            prompt_input.limit_hint(state), prompt_input.offered_limit(state), self._set_limit
        )

    def _set_limit(self, limit: prompt_input.Limit | None) -> None:
        if limit and self.state.running:
            self._command(
                partial(self.link.mailbox.set_time_limit, limit.seconds), "take the new limit"
            )
        elif limit:
            self._resume(limit.seconds)

    def _go_on(self, changes: list_prompt.Changes | None = None) -> None:
        """Resume under the run's limit. If that is used up, ask for a new one first."""
        state = self.state

        def resume(limit: prompt_input.Limit | None) -> None:
            if limit:
                self._say_if_stalled("start the list")
                self._resume(limit.seconds, changes)

        if prompt_input.out_of_time(state):
            self._limit.ask(
                prompt_input.limit_hint(state), prompt_input.offered_limit(state), resume
            )
        else:
            resume(prompt_input.Limit(state.time_limit))

    @work(thread=True, group="resume")
    def _resume(self, time_limit: float | None, changes: list_prompt.Changes | None = None) -> None:
        try:
            self.link.resume(time_limit, changes)
        except (InputError, OSError) as error:
            self._say(f"Cannot resume: {cause(error)}", "error")

    def action_export(self) -> None:
        if self._has_solution():
            hint = f"The suffix picks the form: {forms(self.state.manifest.format)}."
            self._path.ask(hint, suggested_name(self.state.manifest), self._export)

    def _export(self, path: Path | None) -> None:
        if path is None:
            return

        def write(answer: str | None = "y") -> None:
            if answer == "y":
                self._write(path)

        if os.path.lexists(path):
            self._overwrite.ask(f"{path} exists.", write)
        else:
            write()

    @work(thread=True, group="export")
    def _write(self, path: Path) -> None:
        try:
            result = self.link.export(path)
        except (InputError, OSError) as error:
            self._say(f"Not exported: {cause(error)}", "error")
        else:
            what = f"cost {number(result.cost)}"
            what = count(len(result.solutions), "solution") if self.state.lists else what
            self._say(f"Exported {what} to {path}")

    def action_solution(self) -> None:
        if self._has_solution():
            self.push_screen(self._solution)

    def action_more(self) -> None:
        def ask_for(changes: list_prompt.Changes | None) -> None:
            if changes:
                self._go_on(changes)

        if self.state.has_goals:
            self._say("A run with goals has no list.")
            return
        self._list_request.ask(list_prompt.HINT, list_prompt.offered_request(self.state), ask_for)

    def on_solution_screen_what_if(self, message: SolutionScreen.WhatIf) -> None:
        if isinstance(asked := message.asked, Change):
            self._confirm(asked, message.solution)
            return
        self._pin = asked
        self._pinned.ask(
            f"{asked.hint} {_UNTOUCHED}", asked.offered, partial(self._ask_if, message.solution)
        )

    def action_drop(self) -> None:
        if chosen := self._overview.conflict.chosen:
            self._confirm(
                questions.drop([chosen] if isinstance(chosen, Rule) else chosen.rules), None
            )

    def _read_pin(self, text: str) -> Change:
        assert self._pin
        return self._pin.read(text)

    def _confirm(self, change: Change, solution: tuple[int, ...] | None) -> None:
        def answered(answer: str | None) -> None:
            self._ask_if(solution, change if answer == "y" else None)

        self._change.ask(f"What if {change.words}? {_UNTOUCHED}", answered)

    def _ask_if(self, solution: tuple[int, ...] | None, change: Change | None) -> None:
        if change:
            self._branch(change, solution)

    @work(thread=True, group="what if", exclusive=True)
    def _branch(self, change: Change, solution: tuple[int, ...] | None) -> None:
        try:
            ownership, problem = what_if(
                self.link.run, self.state, self.link.problem(), change, solution
            )
            launch(ownership)
        except (InputError, OSError) as error:
            self._say(f"Cannot ask that: {cause(error)}", "error")
        else:
            self.onward = Visit(ownership.run, problem)
            self.call_from_thread(self.exit)

    def action_compare(self) -> None:
        hint = "With which run? Give its id, or a start or an end of that."
        self._other.ask(hint, likeliest_other(self.link.run), self._compare)

    def _compare(self, run: Run | None, then: Callable[[None], None] | None = None) -> None:
        try:
            other = run and Link(run, None, None)
        except InputError as error:
            self._say(cause(error), "error")
            return
        if other:
            own, origin = self.link, self.state.manifest.origin
            links = (other, own) if origin and origin.run == other.run.id else (own, other)
            self.push_screen(CompareScreen(links, other, dots=self._terminal.dots), then)

    def _has_solution(self) -> bool:
        if self.state.best is None:
            self._say("No solution yet." if self.state.running else "This run has no solution.")
        return self.state.best is not None

    def action_time_axis(self) -> None:
        plot = self._overview.plot
        plot.logarithmic, plot.window = not plot.logarithmic, None
        self._redraw()

    def action_zoom(self) -> None:
        plot = self._overview.plot
        longest = plot.window or self.state.curve_time
        plot.window = max((seconds for seconds in _ZOOMS if seconds < longest), default=None)
        plot.logarithmic = False
        if self.state.curve_time <= min(_ZOOMS):
            self._say("The plot zooms once the run is a minute old.")
        self._redraw()

    def action_techniques(self) -> None:
        self._techniques.show()

    def action_help(self) -> None:
        self._help.show()

    def action_detach(self) -> None:
        self.left = True
        self.exit()

    async def action_quit(self) -> None:
        if self._quit not in self.screen_stack:
            self.action_leave()

    def action_leave(self) -> None:
        if not self.state.running or self._leaving:
            self.action_detach()
            return
        self._quit.ask("The run is live. Its best solution is kept either way.", self._leave)

    def _leave(self, answer: str | None) -> None:
        if answer == "s" and self.state.running:
            self._leaving = True
            self._command(self.link.mailbox.stop, "stop", "stopping")
        elif answer:
            self.action_detach()
