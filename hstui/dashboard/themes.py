"""The dashboard's own theme, and the one that the user last picked."""

import contextlib

from textual.theme import Theme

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


def saved_theme() -> str | None:
    with contextlib.suppress(OSError, ValueError):
        return (home() / "theme").read_text().strip()
    return None


def save_theme(name: str) -> None:
    with contextlib.suppress(OSError):
        (home() / "theme").write_text(name + "\n")
