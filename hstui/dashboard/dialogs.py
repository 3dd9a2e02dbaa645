"""Questions to the user, and the help. The run goes on behind them.

Each is built once and shown many times, since building a screen takes longer than a key may.
"""

from collections.abc import Callable
from typing import ClassVar, Generic, TypeVar

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding, BindingType
from textual.containers import Vertical, VerticalScroll
from textual.content import Content
from textual.geometry import Region
from textual.screen import ModalScreen
from textual.strip import Strip
from textual.widgets import Input, OptionList, Static

from hslub import InputError
from hstui.dashboard.keys import KEYS
from hstui.dashboard.techniques import Techniques
from hstui.runs.state import RunState
from hstui.wording import printable

T = TypeVar("T")


class Dialog(ModalScreen[T | None], Generic[T]):
    """Dismissed with None if the user backs out."""

    BINDINGS: ClassVar[list[BindingType]] = [Binding("escape,ctrl+c", "cancel", priority=True)]

    def show(self, then: Callable[[T | None], None] | None = None) -> None:
        self.set_class(self.app.size.width < 70 or self.app.size.height < 22, "cramped")
        self.app.push_screen(self, then)

    def render_lines(self, crop: Region) -> list[Strip]:
        """The screen behind, as it is. Textual's own way tints every cell, which delays a key."""
        stack = self.app.screen_stack
        behind = stack[stack.index(self) - 1]._compositor.render_strips() if self in stack else []
        behind += [Strip.blank(0)] * (crop.bottom - len(behind))
        return [row.crop_extend(crop.x, crop.right, None) for row in behind[crop.y : crop.bottom]]

    def action_cancel(self) -> None:
        self.answer(None)

    def answer(self, value: T | None) -> None:
        if self.is_active:  # a key may be repeated before the dialog has gone
            self.dismiss(value)


class Prompt(Dialog[T]):
    """Asks for a line. `read` turns it into the answer, or raises InputError to ask again.

    `explain` says what an answer would do, and whether it is grave enough for a second Enter.
    """

    def __init__(
        self,
        title: str,
        read: Callable[[str], T],
        explain: Callable[[T], tuple[str, bool]] = lambda _: ("", False),
    ) -> None:
        super().__init__()
        self._heading, self._read, self._explain = title, read, explain
        self._meaning = Static(id="meaning", markup=False)
        self._warned: str | None = None  # the entry that another Enter confirms
        self._hint, self._error = Static(markup=False), Static(id="error", markup=False)
        self._field = Input(compact=True)
        self._field.cursor_blink = False

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as box:
            box.border_title = self._heading
            box.border_subtitle = "Enter accepts · Esc cancels"
            yield from (self._hint, self._field, self._meaning, self._error)

    def ask(self, hint: str, offered: str, then: Callable[[T | None], None]) -> None:
        """Typing replaces what is offered."""
        self._hint.update(hint)
        self._error.update()
        self._field.value = printable(offered)
        self._field.select_all()
        self._preview()
        self.show(then)

    def on_input_changed(self) -> None:
        self._error.update()
        self._preview()

    def _preview(self) -> None:
        try:
            meaning = self._explain(self._read(self._field.value.strip()))[0]
        except InputError:
            meaning = ""
        self._meaning.update(meaning)
        self._meaning.display, self._warned = bool(meaning), None

    def on_input_submitted(self, event: Input.Submitted) -> None:
        try:
            answer = self._read(event.value.strip())
        except InputError as error:
            self._error.update(printable(str(error)))
            self._field.select_all()
            return
        if self._explain(answer)[1] and self._warned != event.value:
            self._warned = event.value
            self._error.update("Press Enter again to confirm.")
        else:
            self.answer(answer)


class Choice(Dialog[str]):
    """Answers with the key of the option picked. The first is the one that Enter takes."""

    def __init__(self, title: str, options: dict[str, str]) -> None:
        super().__init__()
        self._heading, self._options = title, options
        self._question = Static(markup=False)
        rows = [Content.assemble((f" {key}  ", "bold"), text) for key, text in options.items()]
        self._list = OptionList(*rows, compact=True)

    def compose(self) -> ComposeResult:
        with Vertical(classes="dialog") as box:
            box.border_title = self._heading
            box.border_subtitle = "press a letter or Enter · Esc cancels"
            yield from (self._question, self._list)

    def ask(self, question: str, then: Callable[[str | None], None]) -> None:
        self._question.update(printable(question))
        self._list.highlighted = 0
        self.show(then)

    def on_key(self, event: events.Key) -> None:
        if event.key.lower() in self._options:
            event.stop()
            self.answer(event.key.lower())

    def on_option_list_option_selected(self, event: OptionList.OptionSelected) -> None:
        self.answer(list(self._options)[event.option_index])


class TechniquesView(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("v,q,enter", "cancel")]

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self.panel = Techniques(state, explain=True)

    def compose(self) -> ComposeResult:
        yield self.panel

    def on_screen_resume(self) -> None:
        self.panel.redraw()


class Help(Dialog[None]):
    BINDINGS: ClassVar[list[BindingType]] = [Binding("?,q,enter", "cancel")]
    _MORE_KEYS = (
        ("↑ ↓", "scroll the log; also PgUp, PgDn, Home, End"),
        ("Ctrl+P", "command palette, with the themes"),
        ("Ctrl+Z", "suspend this viewer; Ctrl+L repaints it"),
    )
    _TERMS = (
        ("bounds", "the optimum lies between them"),
        ("gap", "(upper - lower) / max(|lower|, |upper|)"),
        ("lb, ub", "the solver threads; either may move either bound"),
        ("core", "a proof that some costs cannot all be low at once"),
        ("cpu", "a thread's share of a processor; low if starved"),
        ("time", "in the SAT oracle, linear programs (LP) and search"),
    )

    def __init__(self, run: str) -> None:
        super().__init__()
        self._run = run

    def compose(self) -> ComposeResult:
        keys = [(key.key, key.help) for key in KEYS if key.action != "help"]
        with VerticalScroll(classes="dialog") as box:
            box.border_title = "Help"
            box.border_subtitle = "Esc closes"
            for group in ([*keys, *self._MORE_KEYS], self._TERMS):
                lines = [Content.assemble((f"{name:8}", "bold"), text) for name, text in group]
                yield Static(Content("\n").join(lines), classes="group")
            yield Static(f"To come back: hstui attach {printable(self._run)}", markup=False)
