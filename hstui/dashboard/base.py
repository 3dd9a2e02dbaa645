"""An app that suits its terminal, however plain, slow or far away."""

import asyncio
import signal
from collections.abc import Sequence
from functools import partial
from typing import Any, ClassVar

from rich.console import RenderableType
from textual._compositor import ChopsUpdate, LayoutUpdate
from textual.app import App
from textual.binding import Binding, BindingType
from textual.driver import Driver
from textual.filter import LineFilter
from textual.screen import Screen

from hstui.dashboard import themes
from hstui.dashboard.painter import Painter
from hstui.dashboard.terminal import AsciiFilter, Terminal, as_ascii


class TerminalApp(App[None]):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("ctrl+z", "suspend_process", priority=True),
        Binding("ctrl+l", "repaint", priority=True),
    ]

    def __init__(self, terminal: Terminal, driver: type[Driver] | None) -> None:
        self._terminal = terminal
        super().__init__(driver, ansi_color=None if terminal.rich_colour else True)
        self.failure: Exception | None = None
        self.window_title = ""
        self._painter = Painter()
        self._ascii = [] if terminal.unicode else [AsciiFilter()]
        self.register_theme(themes.HSTUI)
        saved = themes.saved_theme()
        usual = saved if saved in self.available_themes else themes.HSTUI.name
        self.theme = usual if terminal.rich_colour else themes.PLAIN

    def get_line_filters(self) -> Sequence[LineFilter]:
        return [*super().get_line_filters(), *self._ascii]

    def on_mount(self) -> None:
        if self._terminal.rich_colour:
            self.watch(self, "theme", themes.save_theme, init=False)
        if not self.is_headless:
            for number in (signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(number, self.exit)

    def keep(self, *screens: Screen[Any]) -> None:
        """Keep screens between uses, and build them one by one once the first is drawn."""
        for place, screen in enumerate(screens):
            self.install_screen(screen, f"kept-{place}")
            self.set_timer(1 + 0.1 * place, partial(self._build, screen))

    def _build(self, screen: Screen[Any]) -> None:
        if self.is_running and not self._exit:
            self._get_screen(screen)

    def on_resize(self) -> None:
        """Also sent on coming back from Ctrl-Z."""
        self.action_repaint()

    def action_repaint(self) -> None:
        self._painter.forget()
        self.refresh()

    def set_window_title(self, title: str) -> None:
        title = title if self._terminal.unicode else as_ascii(title)
        if self._driver and title != self.window_title:
            self.window_title = title
            self._driver.write(f"\x1b]2;{title}\x1b\\")

    def _display(self, screen: Screen[Any], renderable: RenderableType | None) -> None:
        update: Any = renderable
        if isinstance(renderable, LayoutUpdate | ChopsUpdate):
            update = self._painter.trimmed(renderable)
        super()._display(screen, update)

    def _handle_exception(self, error: Exception) -> None:
        """Leave the terminal in order, and let the command report the fault in one line."""
        if self.is_headless:
            super()._handle_exception(error)
        else:
            self.failure = self.failure or getattr(error, "error", error)
            self.exit(return_code=1)
