"""The arguments that several commands share."""

import argparse
from decimal import Decimal, InvalidOperation

from hslub import InputError
from hstui.wording import parse_duration

_MOST_DIGITS = 300


def duration(text: str) -> float:
    try:
        return parse_duration(text)
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None


def cost(text: str) -> Decimal:
    try:
        value = Decimal(text)
    except InvalidOperation:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number") from None
    if not value.is_finite() or abs(value.adjusted()) > _MOST_DIGITS:
        raise argparse.ArgumentTypeError(f"{text!r} is out of range")
    return value


def percentage(text: str) -> float:
    return float(cost(text.removesuffix("%")))


def add_run(parser: argparse.ArgumentParser, nargs: str | None = None) -> None:
    explained = "a run's id, a unique start or end of it, or its folder"
    if nargs is None:
        parser.add_argument("run", metavar="RUN", help=explained)
    else:
        parser.add_argument("run", metavar="RUN", nargs=nargs, help=explained)


def add_display(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("instead of the dashboard")
    group.add_argument(
        "--headless", action="store_true", help="progress on stderr, the result on stdout"
    )
    group.add_argument("--json", action="store_true", help="as --headless, with a JSON result")
    group.add_argument(
        "--detach", action="store_true", help="solve in the background; print the run's id"
    )
