"""What a scheduler needs to know of a technique."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from hslub.network.network import Network
from hslub.network.sizes import extent

if TYPE_CHECKING:  # a problem that presolve settles never loads a solver thread
    from hslub.parallel.turn import Turn


def always(network: Network) -> bool:
    return True


def never(network: Network, listed: int) -> bool:
    return False


class Published(NamedTuple):
    """A technique as the paper has it."""

    role: str
    loop: Callable[["Turn"], None]
    library: float  # as a technique's


class Technique(NamedTuple):
    """Its functions are defined at a module's top level, since it is sent to other machines."""

    name: str
    summary: str  # one line, for people
    loop: Callable[["Turn"], None]
    suits: Callable[[Network], float] = always  # from 0 to 1, which scales its claims
    lb: float = 0.0  # its claim on the time of a thread with that role, before anything is known
    ub: float = 0.0
    patience: float = 1.0  # fruitless seconds that halve its share
    least: float = 0.01  # the share that it keeps, however it does
    pressing: float = 0.0  # the share that it comes to keep while no solution is known
    library: float = 0.0  # seconds that it takes to load; one with none may run in the probe
    set_up: float = 0.02  # seconds for each million costs and literals, before it has any result
    paper: Published | None = None  # what runs under its name in the paper's preset
    once: bool = False  # one long run, so other threads only stand by in case its leader is lost
    early: bool = False  # it has a result in linear time, so on a large network the others wait
    only_seeks: bool = False  # solutions, so its share falls the longer the best one has stood
    integers: bool = False  # it also runs on a network that is not `all_listed`
    lists: Callable[[Network, int], float] = never
    """As `suits`, where it must offer all solutions that differ in so many first variables."""

    def outlay(self, network: Network) -> float:
        """Roughly the seconds that it needs before it can show anything."""
        return self.library + self.set_up * extent(network) / 1e6


class Assignment(NamedTuple):
    """A technique on one thread."""

    technique: Technique
    weight: float = 1.0  # its claim on the thread's time
    leads: bool = True  # a search begins here, and other threads join once it has branched
