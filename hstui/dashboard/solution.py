"""The best solution, or any of a list: searchable, and kept up to date as the run goes on."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, NamedTuple

from textual import work
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Horizontal
from textual.message import Message
from textual.screen import Screen
from textual.widgets import Input, Static
from textual.worker import get_current_worker

from hslub import InputError, Result
from hstui.dashboard.breakdown import Breakdown, Group, Item
from hstui.dashboard.columns import Columns
from hstui.dashboard.header import Header
from hstui.dashboard.keys import KeyBar
from hstui.dashboard.link import Link
from hstui.runs.records import Best
from hstui.wording import clock, count, number, printable


class _Filter(NamedTuple):
    query: str
    changed_only: bool
    opened: frozenset[str]


class SolutionScreen(Screen[None]):
    AUTO_FOCUS = "#variable"
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back"),
        Binding("s,q,ctrl+c", "close"),
        Binding("slash", "search"),
        Binding("enter,space", "open_group"),
        Binding("c", "changed_only"),
        Binding("n", "step(1)"),
        Binding("b", "step(-1)"),
        Binding("N", "step(100)"),
        Binding("B", "step(-100)"),
        Binding("m", "app.more"),
        Binding("left,right", "app.focus_next"),
        Binding("e", "app.export"),
        Binding("p", "app.pause"),
        Binding("?", "app.help"),
    ]

    @dataclass
    class Sifted(Message):
        breakdown: Breakdown
        variables: Sequence[int]
        functions: Sequence[Item]
        heading: str

    @dataclass
    class Status(Message):
        text: str

    def __init__(self, link: Link) -> None:
        super().__init__()
        self._link = link
        self._breakdown: Breakdown | None = None
        self._asked: tuple[object, ...] | None = None
        self._rank = 0
        self._list: tuple[object, Result] | None = None  # and the news that it was read after
        self._busy = False
        self._changed_only = False
        self._opened = frozenset[str]()  # the names of the groups whose members are shown
        self._header = Header(link.state)
        self._summary = Static(id="summary", markup=False)
        self._search = Input(placeholder="name, or name=value", compact=True, id="search")
        self._search.cursor_blink = self._search.display = False
        self._variables = Columns[int]("variables", ("variable", "value", "was"), numeric=False)
        self._functions = Columns[Item](
            "what it costs", ("function", "cost", "share"), numeric=True
        )
        self._keys = KeyBar(self._offered)

    def compose(self) -> ComposeResult:
        yield self._header
        yield self._summary
        with Horizontal():
            yield self._variables
            yield self._functions
        yield self._search
        yield self._keys

    def on_screen_resume(self) -> None:
        self.redraw()

    def redraw(self) -> None:
        self._header.redraw()
        self._keys.redraw()
        state = self._link.state
        if state.best and not self._busy:
            self._rank = max(min(self._rank, state.listed.found - 1 if state.listed else 0), 0)
            news = state.listed and (state.listed, state.proved)
            view = _Filter(self._search.value, self._changed_only, self._opened)
            wanted = (state.best, news, self._rank, view)
            if wanted != self._asked:
                self._asked, self._busy = wanted, True
                self._sift(*wanted)

    def _ranked(self, best: Best, news: object, rank: int) -> tuple[Best, str]:
        """A solution of the list, as a change from the first; and a line about it."""
        if self._list is None or self._list[0] != news:
            self._list = news, self._link.full_result()
        result = self._list[1]
        first, own = result.solutions[0], result.solutions[min(rank, len(result.solutions) - 1)]
        pairs = enumerate(zip(first.solution, own.solution, strict=True))
        changed = tuple((variable, old) for variable, (old, new) in pairs if old != new)
        text = f"Solution {rank + 1:,} of {len(result.solutions):,}: cost {number(own.cost)}"
        text += ", rank proved" if rank < result.proved_ranks else ", rank not proved"
        text += f"; {count(len(changed), 'variable')} changed." if changed else "."
        return replace(best, cost=own.cost, solution=own.solution, changed=changed), text

    @work(thread=True)
    def _sift(self, best: Best, news: object, rank: int, view: _Filter) -> None:
        worker, breakdown, shown = get_current_worker(), self._breakdown, -1

        def on_progress(share: float) -> None:
            nonlocal shown
            if worker.is_cancelled:
                raise InputError("the screen was closed")
            if int(100 * share) != shown:
                shown = int(100 * share)
                self.post_message(self.Status(f"Reading the instance: {shown}%"))

        try:
            best, heading = self._ranked(best, news, rank) if news else (best, _heading(best))
            if breakdown is None or breakdown.best != best:
                breakdown = Breakdown.of(self._link.problem(on_progress), best)
        except InputError as error:
            self.post_message(self.Status(str(error)))
            return
        variables = breakdown.variables(view.query, changed_only=view.changed_only)
        functions = breakdown.functions(view.query, view.opened, changed_only=view.changed_only)
        self.post_message(self.Sifted(breakdown, variables, functions, heading))

    def on_solution_screen_status(self, message: Status) -> None:
        self._summary.update(printable(message.text))

    def on_solution_screen_sifted(self, message: Sifted) -> None:
        breakdown = self._breakdown = message.breakdown
        self._summary.update(printable(message.heading))
        self._variables.show(message.variables, breakdown.variable_row)
        self._functions.has_cursor = any(isinstance(item, Group) for item in message.functions)
        self._functions.show(message.functions, breakdown.function_row)
        self._busy = False
        self.redraw()

    def on_input_changed(self) -> None:
        self._rewind()

    def on_input_submitted(self) -> None:
        self._variables.focus()

    def on_descendant_focus(self) -> None:
        self._keys.redraw()

    def action_search(self) -> None:
        self._search.display = True
        self.set_focus(self._search)

    def action_open_group(self) -> None:
        """Or close it. From the other pane, this first moves to the groups."""
        if not self._functions.has_focus:
            self.set_focus(self._functions if self._functions.has_cursor else self.focused)
        elif isinstance(group := self._functions.chosen, Group):
            self._opened ^= {group.name}
            self.redraw()

    def action_changed_only(self) -> None:
        self._changed_only = not self._changed_only
        self._rewind()

    def action_step(self, ranks: int) -> None:
        self._rank += ranks
        self.redraw()

    def action_back(self) -> None:
        if self._search.display:
            self._search.value, self._search.display = "", False
            self._variables.focus()
        else:
            self.action_close()

    def action_close(self) -> None:
        if self.is_active:
            self.dismiss()

    def _rewind(self) -> None:
        for pane in (self._variables, self._functions):
            pane.action_move(-(10**12))
        self.redraw()

    def _offered(self) -> list[tuple[str, str]]:
        if self.focused is self._search:
            return [("Enter", "keep"), ("Esc", "clear")]
        changed = "show all" if self._changed_only else "only changed"
        back = "clear" if self._search.display else "back"
        return [
            ("/", "search"),
            ("c", changed),
            ("n/b", "next/back") if self._link.state.lists else ("Tab", "other pane"),
            *[("Enter", "open")] * self._functions.has_cursor,
            ("m", "more"),
            ("e", "export"),
            ("Esc", back),
        ]


def _heading(best: Best) -> str:
    text = f"Cost {number(best.cost)}, found at {clock(best.elapsed)}"
    text += f" by {best.thread}" if best.thread else ""
    text += f" ({best.technique})" if best.technique else ""
    return text + (f"; {count(len(best.changed), 'variable')} changed." if best.changed else ".")
