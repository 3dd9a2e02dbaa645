"""What a scheduler needs to know of a technique."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from hslub.network.network import Network

if TYPE_CHECKING:
    from hslub.parallel.scheduler import Turn


@dataclass(frozen=True, slots=True)
class Claim:
    """On a solver thread's time."""

    weight: float = 1.0  # before anything is known
    delay: float = 0.0  # seconds that the others get first, for one that is costly to start


def always(network: Network) -> bool:
    return True


@dataclass(frozen=True, slots=True)
class Technique:
    """Its functions are defined at a module's top level, since it is sent to other machines."""

    name: str
    summary: str  # one line, for people
    loop: Callable[["Turn"], None]
    suits: Callable[[Network], bool] = always
    lb: Claim | None = None  # on the threads of that role
    ub: Claim | None = None
    alone: Claim | None = None  # on a thread that has both roles, if not as on `ub`
    paper: str | None = None  # the role that it has in the paper's preset
    once: bool = False  # one long search, which a further thread would only repeat
    patience: float = 1.0  # fruitless seconds that halve its share


Assignment = tuple[Technique, Claim]
