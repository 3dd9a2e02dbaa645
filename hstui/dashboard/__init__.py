"""The Textual dashboard. It only reads a run's folder and posts commands to it."""

import os
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hslub import Problem
    from hstui.runs.folder import Run
    from hstui.runs.ownership import Ownership
    from hstui.runs.state import RunState


def show_dashboard(
    run: "Run",
    ownership: "Ownership | None",
    problem: "Problem | None",
    compared: "Run | None" = None,
) -> "RunState":
    """Take over the terminal until the user leaves. `ownership`, if given, is launched.

    A what-if is shown in place of its origin, and leaving it leads back there.
    """
    # Textual reads these as it is imported. Animation would cost bandwidth over SSH.
    os.environ.setdefault("TEXTUAL_ANIMATIONS", "none")
    import gc

    from hstui import console
    from hstui.dashboard.app import Dashboard, Visit
    from hstui.dashboard.event_loop import own_event_loop
    from hstui.dashboard.terminal import Terminal, TerminalDriver
    from hstui.runs.lock import is_live

    path, branches, states = [Visit(run, problem)], list[Visit](), list["RunState"]()
    while path:
        with own_event_loop() as loop:
            app = Dashboard(
                path[-1].run,
                None if branches else ownership,
                path[-1].problem,
                terminal=Terminal.detect(),
                driver=TerminalDriver,
                compared=compared,
                on_solution=bool(branches),
            )
            # So that no long collection comes between a key and its answer.
            gc.freeze()
            gc.set_threshold(20_000, 5, 10)
            try:
                app.run(loop=loop)
            finally:
                app.link.close()
        if app.failure is not None:
            raise app.failure
        states += [app.state] * (len(path) == 1)
        branches += filter(None, [app.onward])
        path = [*path, app.onward] if app.onward else path[:-1] if app.left else []
    for branch in branches:
        if is_live(branch.run):
            console.say(f"A what-if goes on. To watch it: hstui attach {branch.run.id}")
    return states[-1]
