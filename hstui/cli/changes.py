"""The options that change a problem's named rules before it is solved."""

import argparse
from decimal import Decimal
from functools import partial

from hslub import InputError, ProblemBuilder
from hslub.appkit.functions import value_typed
from hstui.cli import arguments
from hstui.runs.instance import Instance


def add_to(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("change the question, in the order given")
    for flag, metavar, explained in (
        ("remove", "NAME", "leave out the rules of this name"),
        ("soften", "NAME=PENALTY", "let them be broken at this penalty"),
        ("harden", "NAME", "forbid breaking them"),
        ("reweight", "NAME=FACTOR", "multiply their costs"),
        ("cap", "NAME=TOTAL", "limit what they cost together"),
        ("fix", "VARIABLE=VALUE", "give a variable this value"),
    ):
        group.add_argument(
            f"--{flag}",
            type=partial(_tagged, flag),
            action="append",
            dest="changes",
            metavar=metavar,
            help=explained,
        )
    add = group.add_argument
    add("--repair", action="store_true", help="without a solution, find the fewest rules to drop")
    add = parser.add_argument_group("several goals").add_argument
    add(
        "--goals",
        type=arguments.names,
        metavar="NAMES",
        help="costs by name, the most important first",
    )
    add(
        "--front", type=arguments.names, metavar="A,B", help="list the best trade-offs of two goals"
    )
    add(
        "--near",
        metavar="SOLUTION",
        help="of the best solutions, one with the fewest moves from this",
    )


def _tagged(flag: str, text: str) -> tuple[str, str]:
    return flag, text


def applied(instance: Instance, changes: list[tuple[str, str]] | None) -> Instance:
    if not changes:
        return instance
    model = ProblemBuilder.from_problem(instance.problem)
    for flag, text in changes:
        try:
            _apply(model, flag, text)
        except InputError as error:
            raise InputError(f"--{flag} {text}: {error.cause}", instance.source) from None
    return instance.changed(model.build())


def _apply(model: ProblemBuilder, flag: str, text: str) -> None:
    name, equals, given = (part.strip() for part in text.rpartition("="))
    if flag in ("remove", "harden"):
        getattr(model, flag)(text)
    elif not equals:
        raise InputError("it takes a name, then =, then a value")
    elif flag == "fix":
        model.fix(name, value_typed(model.variable(name).domain, given), name=f"fixed {name}")
    else:
        getattr(model, flag)(name, _number(given))


def _number(text: str) -> Decimal:
    try:
        return arguments.cost(text)
    except argparse.ArgumentTypeError as error:
        raise InputError(str(error)) from None
