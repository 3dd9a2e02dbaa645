"""`hstui register`."""

import argparse
import json
import os
import shlex
import sys
from pathlib import Path

from hslub import InputError
from hslub.appkit import save
from hslub.appkit.models import configuration, minizinc
from hstui import console
from hstui.wording import cause


def main(argv: list[str]) -> int:
    parser = argparse.ArgumentParser(
        prog="hstui register",
        description="Write the solver configuration by which minizinc, its IDE and minizinc-python "
        "find this installation. Do so again if the installation moves.",
    )
    add = parser.add_argument
    add("--folder", type=Path, metavar="PATH", help="default: MiniZinc's own, for this user")
    folder = parser.parse_args(argv).folder
    if folder is None:
        folder = Path(json.loads(minizinc(["--config-dirs"], "register"))["userSolverConfigDir"])
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make this folder: {cause(error)}", str(folder)) from None
    # MiniZinc follows links to the program, which would lead Python out of its environment.
    command = shlex.join([sys.executable, "-P", "-m", "hstui", "flatzinc"])
    save(
        program := folder.absolute() / "fzn-hstui", os.fsencode(f'#!/bin/sh\nexec {command} "$@"\n')
    )
    program.chmod(0o755)
    text = json.dumps(configuration(str(program)), indent=2, ensure_ascii=False)
    save(path := folder / "hstui.msc", os.fsencode(text + "\n"))
    console.say(f"Wrote {path}. Try: minizinc --solver hstui model.mzn")
    return 0
