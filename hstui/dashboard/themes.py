"""Colours: our own theme, the inks that panels write with, and the user's last choice."""

import contextlib

from rich.style import Style
from textual.color import Color
from textual.theme import Theme
from textual.widget import Widget

from hstui.runs.catalog import home

PLAIN = "ansi-dark"  # the terminal's own 16 colours
HSTUI = Theme(
    name="hstui",
    primary="#5fafff",
    secondary="#af87ff",
    accent="#af87ff",
    warning="#ffaf5f",
    error="#ff5f5f",
    success="#87d787",
    foreground="#dadada",
    background="#121212",
    surface="#1c1c1c",
    panel="#262626",
)

# By name: the theme's colour, its strength, the colour in a plain terminal, and the text's style.
_INKS = {
    "plain": ("foreground", 1.0, "default", ""),
    "strong": ("foreground", 1.0, "default", "bold"),
    "muted": ("foreground", 0.6, "default", ""),
    "faint": ("foreground", 0.28, "default dim", ""),
    "cursor": ("foreground", 1.0, "default", "bold reverse"),
    "key": ("accent", 1.0, "magenta", "bold"),
    "lower": ("primary", 1.0, "cyan", ""),
    "upper": ("warning", 1.0, "yellow", ""),
    "gap": ("success", 1.0, "green", ""),
    "good": ("success", 1.0, "green", ""),
    "warning": ("error", 1.0, "red", "bold"),
    "sat": ("primary", 1.0, "cyan", ""),
    "hitting": ("secondary", 1.0, "magenta", ""),
    "search": ("warning", 1.0, "yellow", ""),
    "badge-live": ("primary", 1.0, "cyan", "bold reverse"),
    "badge-held": ("warning", 1.0, "yellow", "bold reverse"),
    "badge-good": ("success", 1.0, "green", "bold reverse"),
    "badge-bad": ("error", 1.0, "red", "bold reverse"),
}


def ink_style(name: str, widget: Widget) -> Style:
    """Not in the stylesheet, where this many classes would slow the opening of every screen."""
    variable, strength, plain, emphasis = _INKS[name]
    if widget.app.native_ansi_color:
        return Style.parse(f"{plain} {emphasis} on default")
    paper = widget.background_colors[1]
    colour = paper + Color.parse(widget.app.theme_variables[variable]).multiply_alpha(strength)
    return Style.from_color(colour.rich_color, paper.rich_color) + Style.parse(emphasis or "none")


def saved_theme() -> str | None:
    with contextlib.suppress(OSError, ValueError):
        return (home() / "theme").read_text().strip()
    return None


def save_theme(name: str) -> None:
    with contextlib.suppress(OSError):
        (home() / "theme").write_text(name + "\n")
