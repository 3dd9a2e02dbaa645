"""What the commands that read an instance share."""

import argparse

from hslub import Problem
from hslub.appkit import FORMATS, Source, load, parse
from hstui import console


def add_file(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the instance, plain or compressed; - is standard input")
    add("--format", metavar="NAME", help=f"one of {', '.join(FORMATS)} (default: by FILE's suffix)")
    add("--evidence", metavar="PATH", help="for .uai and .LG (default: FILE.evid, if there is one)")


def read(args: argparse.Namespace) -> tuple[Source, Problem]:
    source = load(args.file, args.format, args.evidence)
    with console.loading_bar(args.file) as on_progress:
        problem = parse(source, on_progress)
    warn(source, problem)
    return source, problem


def warn(source: Source, problem: Problem) -> None:
    for text in problem.warnings:
        console.say(f"warning: {source.label}: {text}")
