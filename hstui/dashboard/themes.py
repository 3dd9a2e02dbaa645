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
# Each colour has one meaning: a key, a lower bound, an upper bound, a proof, or trouble.
_INKS = {
    "plain": ("foreground", 1.0, "default", ""),
    "strong": ("foreground", 1.0, "default", "bold"),
    "muted": ("foreground", 0.6, "default", ""),
    "faint": ("foreground", 0.28, "default dim", ""),
    "cursor": ("foreground", 1.0, "default", "bold reverse"),
    "changed": ("foreground", 1.0, "default", "bold underline"),
    "key": ("accent", 1.0, "magenta", "bold"),
    "lower": ("primary", 1.0, "cyan", ""),
    "upper": ("warning", 1.0, "yellow", ""),
    "good": ("success", 1.0, "green", ""),
    "warning": ("error", 1.0, "red", "bold"),
    "badge-live": ("foreground", 1.0, "default", "bold reverse"),
    "badge-held": ("foreground", 0.6, "default", "reverse"),
    "badge-good": ("success", 1.0, "green", "bold reverse"),
    "badge-bad": ("error", 1.0, "red", "bold reverse"),
}
# A solution's values are tints behind the text, so that they are not taken for those.
_TINTS = ("#005f5f", "#875f00", "#5f5faf", "#87005f", "#005f00", "#875f87", "#005f87", "#5f8700")
_SHADES = ("#303030", "#444444", "#585858", "#6c6c6c")
_PLAIN_TINTS = ("cyan", "yellow", "magenta", "green", "bright_blue", "bright_red")


def tint(number: int, *, changed: bool = False, shaded: bool = False) -> str:
    """The ink of a value. The first has no tint, since it mostly means "off" or 0."""
    if not number:
        return "changed" if changed else "muted"
    return f"{'shade' if shaded else 'tint'} {number - 1}" + " bold underline" * changed


def ink_style(name: str, widget: Widget) -> Style:
    """Not in the stylesheet, where this many classes would slow the opening of every screen."""
    ansi = widget.app.native_ansi_color
    if name.startswith(("tint ", "shade ")):
        kind, number, *styles = name.split()
        tints = {"tint": (_TINTS, _PLAIN_TINTS), "shade": (_SHADES, ("default",))}[kind][ansi]
        text = "#eeeeee" if not ansi else "black" if kind == "tint" else "default"
        return Style.parse(" ".join([*styles, text, "on", tints[int(number) % len(tints)]]))
    variable, strength, plain, emphasis = _INKS[name]
    if ansi:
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
