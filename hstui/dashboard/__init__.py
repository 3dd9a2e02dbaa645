"""The Textual dashboard. It only reads a run's folder and posts commands to it."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hslub import Problem
    from hstui.runs.folder import Run
    from hstui.runs.ownership import Ownership
    from hstui.runs.state import RunState


def show_dashboard(
    run: "Run", ownership: "Ownership | None", problem: "Problem | None"
) -> "RunState":
    """Take over the terminal until the user leaves. `ownership`, if given, is launched."""
    # Textual reads these as it is imported. Animation would cost bandwidth over SSH.
    os.environ.setdefault("TEXTUAL_ANIMATIONS", "none")
    import gc

    from hstui.dashboard.app import Dashboard
    from hstui.dashboard.event_loop import own_event_loop
    from hstui.dashboard.terminal import Terminal, TerminalDriver

    with own_event_loop() as loop:
        app = Dashboard(run, ownership, problem, terminal=Terminal.detect(), driver=TerminalDriver)
        # So that no long collection comes between a key and its answer.
        gc.freeze()
        gc.set_threshold(20_000, 5, 10)
        try:
            app.run(loop=loop)
        finally:
            app.link.close()
    if app.failure is not None:
        raise app.failure
    return app.state
