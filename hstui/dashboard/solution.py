"""The best solution, or any of a list: drawn or listed, and kept up to date as the run goes on."""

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

from hslub import InputError, Problem, Result
from hstui.dashboard import questions
from hstui.dashboard.columns import Columns
from hstui.dashboard.header import Header
from hstui.dashboard.keys import KeyBar
from hstui.dashboard.link import Link
from hstui.dashboard.views import PictureView, view_of
from hstui.dashboard.views.grid import GridView
from hstui.dashboard.views.output import output_views
from hstui.dashboard.views.view import View
from hstui.pictures import Pictures
from hstui.pictures.breakdown import Breakdown, Group, Item
from hstui.runs.records import Best
from hstui.runs.state import RunState
from hstui.runs.what_if import Change
from hstui.wording import clock, count, describe_goals, number, printable, signed

_HEIGHTS = [(0, "low"), (36, "high")]


class _Filter(NamedTuple):
    query: str
    changed_only: bool
    opened: frozenset[str]


class SolutionScreen(Screen[None]):
    AUTO_FOCUS = "#variable"
    VERTICAL_BREAKPOINTS = _HEIGHTS
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("escape", "back"),
        Binding("s,q,ctrl+c", "close"),
        Binding("slash", "search"),
        Binding("enter,space", "open_group"),
        Binding("c", "changed_only"),
        Binding("v", "next_view"),
        Binding("w", "what_if"),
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
        views: list[View]

    @dataclass
    class WhatIf(Message):
        asked: questions.Pin | Change
        solution: tuple[int, ...]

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
        self._keys = KeyBar(self._offered, ("Tab",), "m", "/", "ce")
        self._picture = PictureView()
        self._pictures: Pictures | None = None
        self._drawn: tuple[object, list[View]] = None, []  # and what they were made from
        self._views: list[View] = []
        self._shown = 0  # the place of the view; after the last comes the list

    def compose(self) -> ComposeResult:
        yield self._header
        yield self._summary
        yield self._picture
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
            news = state.listed and (state.listed, state.proved, state.seeking, state.upper)
            view = _Filter(self._search.value, self._changed_only, self._opened)
            wanted = (
                state.best,
                news,
                self._rank,
                view,
                describe_goals(state.goals),
                state.running,
            )
            if wanted != self._asked:
                self._asked, self._busy = wanted, True
                self._sift(*wanted[:-1])

    def _ranked(self, best: Best, news: object, rank: int, hidden: range) -> tuple[Best, str]:
        """A solution of the list, as a change from the first; and a line about it."""
        if self._list is None or self._list[0] != news:
            self._list = news, self._link.full_result()
        result = self._list[1]
        first, own = result.solutions[0], result.solutions[min(rank, len(result.solutions) - 1)]
        pairs = enumerate(zip(first.solution, own.solution, strict=True))
        changed = tuple((x, old) for x, (old, new) in pairs if old != new and x not in hidden)
        text = f"Solution {rank + 1:,} of {len(result.solutions):,}: cost {number(own.cost)}"
        if own.goals:
            text += f" ({describe_goals(own.goals)})"
        else:
            text += ", rank proved" if rank < result.proved_ranks else ", rank not proved"
        text += (
            f"; {count(len(changed), 'variable')} changed." if changed and not own.goals else "."
        )
        return replace(best, cost=own.cost, solution=own.solution, changed=changed), text

    @work(thread=True)
    def _sift(self, best: Best, news: object, rank: int, view: _Filter, goals: str) -> None:
        worker, breakdown, shown = get_current_worker(), self._breakdown, -1

        def on_progress(share: float) -> None:
            nonlocal shown
            if worker.is_cancelled:
                raise InputError("the screen was closed")
            if int(100 * share) != shown:
                shown = int(100 * share)
                self.post_message(self.Status(f"Reading the instance: {shown}%"))

        try:
            problem, state = self._link.problem(on_progress), self._link.state
            if news:
                best, heading = self._ranked(best, news, rank, problem.names.hidden)
            else:
                best = _shown(_from_near(best, problem, state), problem)
                heading = _heading(best, state, goals)
            if breakdown is None or breakdown.best != best:
                breakdown = Breakdown.of(problem, best)
        except InputError as error:
            self.post_message(self.Status(str(error)))
            return
        marked = view.changed_only or state.running or state.options.get("near") is not None
        if (made_from := (best, news, view.changed_only, marked)) != self._drawn[0]:
            self._pictures = self._pictures or Pictures(problem)
            own = breakdown if marked else replace(breakdown, best=replace(best, changed=()))
            pictures = self._pictures.of(
                own, self._list[1].solutions if news and self._list else ()
            )
            views = [view_of(picture, changed_only=view.changed_only) for picture in pictures]
            self._drawn = made_from, views + output_views(problem, best.solution)
        variables = breakdown.variables(view.query, changed_only=view.changed_only)
        functions = breakdown.functions(view.query, view.opened, changed_only=view.changed_only)
        self.post_message(self.Sifted(breakdown, variables, functions, heading, self._drawn[1]))

    def on_solution_screen_status(self, message: Status) -> None:
        self._summary.update(printable(message.text))

    def on_solution_screen_sifted(self, message: Sifted) -> None:
        breakdown = self._breakdown = message.breakdown
        self._summary.update(printable(message.heading))
        self._variables.show(message.variables, breakdown.variable_row)
        self._functions.show(message.functions, breakdown.function_row)
        was_listing = self._shown == len(self._views) > 0
        self._views, self._busy = message.views, False
        self._show(len(self._views) if was_listing else self._shown)

    def _show(self, place: int) -> None:
        self._shown = min(place, len(self._views))
        if drawn := self._shown < len(self._views):
            self._picture.show(self._views[self._shown], self._shown)
        if drawn != self.has_class("drawn"):
            self.set_class(drawn, "drawn")
            self.set_focus(self._picture if drawn else self._variables)
        self.redraw()

    def action_next_view(self) -> None:
        self._show((self._shown + 1) % (len(self._views) + 1))

    def action_what_if(self) -> None:
        breakdown, view = self._breakdown, self._picture.view
        asked: questions.Pin | Change | None = None
        if breakdown is None:
            return
        if self._functions.has_focus and (item := self._functions.chosen) is not None:
            asked = questions.harden(breakdown.problem, item)
        elif self._variables.has_focus and (variable := self._variables.chosen) is not None:
            if variable < len(breakdown.problem.domains):
                asked = questions.pin(breakdown, [variable], {})
            else:
                self.notify("This one follows from others: pin those.")
        elif self._picture.has_focus and view and view.chosen:
            choices = view.sheet.grid.choices if isinstance(view, GridView) else {}
            asked = questions.pin(breakdown, view.chosen, choices)
        if asked:
            self.post_message(self.WhatIf(asked, breakdown.best.solution))

    def on_input_changed(self) -> None:
        self._rewind()

    def on_input_submitted(self) -> None:
        self._variables.focus()

    def on_descendant_focus(self) -> None:
        self._keys.redraw()

    def action_search(self) -> None:
        self._show(len(self._views))
        self._search.display = True
        self.set_focus(self._search)

    def action_open_group(self) -> None:
        """Or close it. From the other pane, this first moves to the groups."""
        if not self._functions.has_focus:
            self._show(len(self._views) if self.has_class("low") else self._shown)
            self.set_focus(self._functions)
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
        following = [*(view.title.partition(" ")[0] for view in self._views), "list"][
            (self._shown + 1) % (len(self._views) + 1)
        ]
        return [
            *[("v", following)] * bool(self._views),
            ("w", "make hard" if self._functions.has_focus else "what if"),
            ("Enter", "open" if self._functions.has_focus else "costs"),
            *[("n/b", "next/back")] * self._link.state.lists,
            ("c", changed),
            *[("/", "search")] * (not self.has_class("drawn")),
            ("Tab", "other pane"),
            *[("m", "more")] * (not self._link.state.has_goals),
            ("e", "export"),
            ("Esc", back),
        ]


def _from_near(best: Best, problem: Problem, state: RunState) -> Best:
    """As a change from the solution that the run is to stay near, if there is one."""
    if (near := state.options.get("near")) is None:
        return best
    pairs = enumerate(zip(problem.indices(near, missing=-1), best.solution, strict=True))
    return replace(best, changed=tuple((x, old) for x, (old, new) in pairs if old not in (new, -1)))


def _shown(best: Best, problem: Problem) -> Best:
    return replace(best, changed=tuple(p for p in best.changed if p[0] not in problem.names.hidden))


def _heading(best: Best, state: RunState, goals: str) -> str:
    text, origin = f"Cost {number(best.cost)}", state.manifest.origin
    if origin and origin.cost is not None:
        text = f"If {origin.change}: cost {number(best.cost)} ({signed(best.cost - origin.cost)})"
        text += "" if state.goals and state.goals[0].cost == state.goals[0].bound else " so far"
    elif goals:
        text += f" ({goals})"
    else:
        text += f", found at {clock(best.elapsed)}" + f" by {best.thread}" * bool(best.thread)
        text += f" ({best.technique})" if best.technique else ""
    return text + (f"; {count(len(best.changed), 'variable')} changed." if best.changed else ".")
