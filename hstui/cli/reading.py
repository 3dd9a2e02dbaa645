"""What the commands that read an instance share."""

import argparse

from hslub import Problem
from hslub.appkit import FORMATS, Source, label, load, parse
from hstui import console


def add_file(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the instance, plain or compressed; - is standard input")
    add("data", nargs="*", metavar="DATA", help="for a .mzn: .dzn or .json files, or such as n=8")
    add("--format", metavar="NAME", help=f"one of {', '.join(FORMATS)} (default: by FILE's suffix)")
    add("--evidence", metavar="PATH", help="for .uai and .LG, or none (default: FILE.evid, if any)")


def read(args: argparse.Namespace) -> tuple[Source, Problem]:
    source = load(args.file, args.format, args.evidence, args.data)
    with console.loading_bar(args.file) as on_progress:
        problem = parse(source, on_progress)
    warn(args.file, problem)
    return source, problem


def warn(file: str, problem: Problem) -> None:
    for text in problem.warnings:
        console.say(f"warning: {label(file)}: {text}")
