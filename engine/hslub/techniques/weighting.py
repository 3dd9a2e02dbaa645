"""Local search that weights broken constraints, in rounds that each have one kind of step.

No kind is best on all networks, so two searches take turns, each with weights of its own. One
varies its kind of step, and the other keeps to one.
"""

from collections.abc import Callable, Iterator
from itertools import count
from random import Random
from typing import NamedTuple

from hslub import tuning
from hslub.kernels.local_search.weighting import Weighting
from hslub.network.network import Network
from hslub.network.sizes import extent
from hslub.parallel.technique import Technique
from hslub.parallel.turn import Turn
from hslub.techniques.common.bandit import Arm, Bandit
from hslub.techniques.common.scoring import is_scored, weighting_for

Step = Callable[[float], None]
"""Does `tuning.Weighting.WORK`, given how much of its round has passed."""


class _Round(NamedTuple):
    steps: int
    gained: bool  # on the search's own record
    improved: bool  # on the best solution


def suits(network: Network) -> bool:
    """Whether it forbids anything, and has no constraint that the search cannot score."""
    if not network.all_listed:
        return is_scored(network)
    parts = network.tables.costs, network.clauses.weights, network.rows.costs
    return any((costs >= network.top).any() for costs in parts)


def weigh_constraints(turn: Turn) -> None:
    """The search that last improved the best solution gets most of the rounds' work."""
    searches = [_varied_search(turn), _steady_search(turn)]
    spent, leader = [0.0, 0.0], 0
    while True:
        index = spent.index(min(spent))
        if (outcome := next(searches[index], None)) is None:
            return
        leader = index if outcome.improved else leader
        spent[index] += outcome.steps * (1 if index == leader else tuning.Weighting.LEAD)


def _varied_search(turn: Turn) -> Iterator[_Round]:
    """A kind of step and its settings are kept while they gain. Otherwise they are chosen anew,
    and more often the kinds that have gained lately."""
    replica, network, random = turn.replica, turn.replica.network, turn.replica.random
    search, cheapest = weighting_for(network, replica.seed()), network.cheapest_assignment()
    turn.tick("search")
    search.start(cheapest)
    if search.solved:
        turn.offer(cheapest)
    first = _first_length(network)
    bandit = Bandit(
        [plain := Arm(_descents, 2), Arm(_trades), Arm(_chains)],
        tuning.Weighting.WORTH,
        tuning.Weighting.MEMORY,
    )
    kind, seed, length, fruitless = plain, 0, float(first), 0
    while search.record:
        yield (outcome := _run_round(turn, search, kind.way(search, Random(seed)), int(length)))
        gained = outcome.gained
        bandit.note(kind, 1, gained)
        fruitless = 0 if gained else fruitless + 1
        if not gained or random.random() < tuning.Weighting.FICKLE:
            length = min(
                length * (1 if gained else tuning.Weighting.GROWTH),
                tuning.Weighting.LONGEST_ROUND * first,
            )
            kind = bandit.next()
            seed = replica.seed()
        if fruitless >= tuning.Weighting.PATIENCE:
            afresh = replica.incumbent is None or random.random() < tuning.Weighting.AFRESH
            search.start(cheapest if afresh or replica.incumbent is None else replica.incumbent)
            kind, fruitless = plain, 0
        elif replica.incumbent is not None and fruitless == tuning.Weighting.PATIENCE // 2:
            search.go_to(replica.incumbent)
        if not search.solved:
            kind = plain


def _steady_search(turn: Turn) -> Iterator[_Round]:
    """Descents with the least tenure, which stay close to the record. They do best on covering and
    packing, but only if their weights are left to build up. So it starts afresh only once it has
    gone without gain for several times as long as its record took."""
    replica, network = turn.replica, turn.replica.network
    search, length = weighting_for(network, replica.seed()), _first_length(network)
    for attempt in count(1):
        search.start(network.cheapest_assignment())
        sample, rounds, last_gain = replica.random.choice(tuning.Weighting.STEADY_SAMPLES), 0, 0
        while (
            search.record
            and rounds
            < tuning.Weighting.PERSISTENCE * last_gain + tuning.Weighting.PATIENCE * attempt
        ):
            outcome = _run_round(turn, search, _close_descents(search, sample), length)
            rounds += 1
            last_gain = rounds if outcome.gained else last_gain
            yield outcome
        if not search.record:
            return


def seek_any_solution(turn: Turn) -> None:
    """A short search, which ends at its first solution."""
    replica = turn.replica
    if not suits(replica.network):
        return
    search = weighting_for(replica.network, replica.seed())
    search.start(replica.network.cheapest_assignment())
    step = _descents(search, Random(0))
    for _ in range(tuning.Weighting.STEPS_TO_A_SOLUTION):
        turn.tick("search")
        step(0)
        if (best := search.best) is not None:
            turn.offer(best)
        if replica.incumbent is not None:
            return


def _first_length(network: Network) -> int:
    return 1 + tuning.Weighting.ROUND * extent(network) // tuning.Weighting.WORK


def _run_round(turn: Turn, search: Weighting, step: Step, length: int) -> _Round:
    before = offered = search.record
    pause, due, improved = (
        tuning.Weighting.OFFER * extent(turn.replica.network) // tuning.Weighting.WORK,
        0,
        False,
    )
    for done in range(length):
        turn.tick("search")
        solved = search.solved
        step(done / length)
        wanted = done >= due + pause or done == length - 1 or not solved or not search.record
        if search.record < offered and wanted and (best := search.best) is not None:
            improved |= turn.offer(best)
            offered, due = search.record, done
    return _Round(length, search.record < before, improved)


def _descents(search: Weighting, random: Random) -> Step:
    tenure, sample = map(random.choice, tuning.Weighting.DESCENTS)
    return lambda _: search.descend(tuning.Weighting.WORK, tenure, sample)


def _close_descents(search: Weighting, sample: int) -> Step:
    return lambda _: search.descend(tuning.Weighting.WORK, 0, sample)


def _trades(search: Weighting, random: Random) -> Step:
    tenure, sample = map(random.choice, tuning.Weighting.TRADES)
    return lambda _: search.trade(tuning.Weighting.WORK, tenure, sample)


def _chains(search: Weighting, random: Random) -> Step:
    """From the best solution, with ever fewer chains kept that go uphill."""
    longest, focus = random.choice(tuning.Weighting.CHAINS), random.choice(tuning.Weighting.FOCUS)
    acceptance = random.choice(tuning.Weighting.ACCEPTANCE)
    if (best := search.best) is not None:
        search.go_to(best)
    return lambda passed: search.eject(
        tuning.Weighting.WORK, longest, focus, acceptance * tuning.Weighting.COOLING**passed
    )


TECHNIQUE = Technique(
    "weighting",
    "local search that raises the weights of broken constraints",
    weigh_constraints,
    suits,
    integers=True,
    early=True,
    only_seeks=True,
    **tuning.CLAIMS["weighting"],
)
