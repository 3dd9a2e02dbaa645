"""The numbers that steer the search. They change its speed, and never its answers.

Work is counted by the kernels, in steps of a few nanoseconds.
"""

from typing import NamedTuple, TypedDict


class Claims(TypedDict, total=False):
    """A technique's claims on time. `Technique` says what each means."""

    lb: float
    ub: float
    patience: float
    least: float
    pressing: float
    set_up: float


class Pace(NamedTuple):
    """Of a neighbourhood search."""

    growth: float  # of a neighbourhood that was finished
    worth: float = 1  # of a gain, as a share of its kind's first claim on the effort
    memory: float = 1  # what is left of the past after each step


CLAIMS: dict[str, Claims] = {
    "HS-lb": {"lb": 4, "patience": 0.5, "least": 0.03, "set_up": 0.6},
    "HS-ub": {"ub": 2, "patience": 0.3, "least": 0.02, "set_up": 0.6},
    "annealing": {"lb": 0.05, "ub": 2.5, "patience": 0.2, "least": 0.08},
    "ascent": {"lb": 4, "patience": 0.3},
    "cycles": {"lb": 3, "ub": 2, "patience": 1, "set_up": 0.1},
    "diving": {"ub": 2, "patience": 1, "least": 0.04, "set_up": 0.3},
    "learning": {"lb": 6, "ub": 6, "patience": 1, "least": 0.06, "pressing": 3, "set_up": 0.2},
    "lp-learning": {"lb": 4, "ub": 1, "patience": 0.5, "least": 0.03, "set_up": 0.5},
    "lns-learning": {"ub": 2, "patience": 0.4, "least": 0.1, "set_up": 0.3},
    "lookahead": {"lb": 1.5, "ub": 2, "patience": 0.3, "set_up": 0.1},
    "merging": {"lb": 5, "ub": 1.5, "patience": 1.5, "least": 0.02, "set_up": 0.3},
    "pairs": {"lb": 2, "ub": 3, "patience": 0.3},
    "parts": {"lb": 1.5, "ub": 2, "patience": 1},
    "seeded": {"lb": 3, "patience": 1, "set_up": 1},
    "shortage": {"lb": 12, "patience": 0.5, "set_up": 0.3},
    "simplex": {"lb": 3, "ub": 2, "patience": 1, "set_up": 0.3},
    "tree": {"lb": 1.5, "ub": 2, "patience": 0.3},
    "weighting": {"lb": 0.05, "ub": 2.5, "patience": 0.2, "least": 0.08},
}


DIVING_WEIGHTS: dict[str, tuple[float, float]] = {  # once there is a solution, and before
    "first dive": (0.3, 1),
    "dive without costs": (0, 3),
    "RENS": (1, 0.5),
    "second dive": (0.3, 0.3),
    "RINS, taken first": (1, 0),
    "cuts": (2, 0.5),
    "RINS, at random": (1, 0),
    "RINS, by reduced cost": (0.5, 0),
    "RINS, in a region": (1, 0),
    "third dive": (0.2, 0.2),
    "fourth dive": (0.2, 0.2),
    "guided dive": (0.2, 0),
}


class Diagrams:  # problem/diagrams.py
    MOST_ARCS_AS_CLAUSES = 20_000


class Portfolio:  # solving/portfolio.py
    SPECIALITY = 8.0
    PROBE_SECONDS, LONGEST_PROBE = 0.015, 0.08
    LATER_PROBE = 0.3  # by then the caller may have threads, and starting a process takes this long
    PROBING_THREADS = 2
    DEAR_SET_UP, SMALL_CLAIM = 0.1, 0.1
    SECONDS_PER_TUPLE = 2e-6  # to rewrite a table as clauses or rows


class Scheduler:  # parallel/scheduler.py
    SHORTEST_TURN, LONGEST_TURN = 0.002, 0.04
    MEMORY = 0.4  # of the time so far, over which the techniques' shares are evened out
    HEAD_START = 0.15  # of the early techniques, in seconds for each million costs and literals
    WITHOUT_SOLUTION = 4  # times as long
    OVERSTAY_SECONDS = 0.2
    NICENESS_PER_SECOND, NICEST = 8, 8  # of overstaying; at 8 it has a seventh of a shared core
    REPORT_SECONDS = 0.25
    SIGN_OF_LIFE_SECONDS = 1.0


class TimeShare:  # parallel/time_share.py
    STALL_SECONDS = 15.0
    SETTLING_SECONDS = 0.2  # at the start, when no bound is expected yet
    LEADING_SHARE = 0.6  # for the technique that has the best bound, while that rises
    HELPING = 0.3  # of that, on a thread that does not lead it, except `lb` in a shared search
    FIRST_PROMISE = 0.02  # seconds; before that it has shown too little to be held to a promise
    HOPELESS = 10  # doublings
    STALE = 0.25  # of its share, for one that seeks solutions when none has come for long
    URGENT = 4  # times its patience, for such a one while there is no solution at all
    NEEDED = 2.5  # times its share, at most, for the same reason
    PRESSING_SECONDS = 1.5  # without a solution, over which a `pressing` claim rises
    YIELDING = 0.1  # of its share, for a hopeless bound on a thread that leans to solutions
    NARROW_GAP = 4  # may close at any moment
    FINISHING = 20.0  # the share of one that is about to finish, against 1 for a fruitful one
    NOTABLE, DECISIVE = 50, 20  # gains of one part in so many of the gap
    HORIZON = 3  # times the time so far, within which an end counts as near
    OVERDUE = 4  # times the time that it promised, from which it is believed less
    HALVING, KEPT = 20, 0.125  # doublings that halve a leader's share; what it keeps of a promise
    WIDE_GAP = 0.1  # of the bound


class HittingSets:  # hs/threads.py
    MOST_CANDIDATES = 60_000
    BESIDE_A_SPECIALIST = 0.05
    NEARLY_ALL = 0.95


class Fractional:  # hs/fractional.py
    RESTART_UNIT = 50
    FIRST_LB_ROUND, UB_ROUND = 100_000_000, 30_000_000  # work
    GROWTH = 1.2


class Cores:  # hs/cores.py
    MOST_CONFLICTS, FEWEST_CONFLICTS = 3000, 100  # for one try at raising a level
    FURTHER_CONFLICTS = 10_000  # for each core of a vector after its first


class Annealing:  # techniques/annealing.py
    WORK = 1_000_000  # between two ticks
    BRIEF, LONG = 250, 2000  # sweeps
    SMALLEST_REGION = 100  # variables
    FORBIDDEN_FACTOR = 1.1  # times the way out, which is what breaking a constraint costs
    SAMPLE = 10_000  # costs, from which temperatures are chosen
    LISTED_PER_INTEGER = 10  # at least; many integers mostly depend on each other
    FIRST = 20  # sweeps
    REGIONS, CASCADES, BY_MARGINS = 0.25, 0.4, 0.4  # shares of the runs
    CASCADE_SWEEPS = 30  # plain ones take as long as one with cascades
    COLDEST, HEATS = 1 / 12, (0.15, 0.45)  # temperatures, as shares of a cost


class Ascent:  # techniques/ascent.py
    WORK = 1_000_000  # between two ticks
    SMALLEST = 200_000  # costs and literals; below that a simplex is quick enough, and exact
    FEWEST_PASSES, MOST_PASSES = 100, 5000
    ROUNDING = 0.2  # of its time
    MOST_FAILURES = 20  # roundings in a row that break a hard constraint
    SWEEPS = 4
    SMALL_TABLE = 16  # entries
    TEMPERATURE = 0.02  # of the least cost
    SETTLED = 500  # times its latest gain fit into the gap


class Descent:  # techniques/common/descent.py
    WORK = 300_000  # between two looks at the pool's best solution
    SOLUTIONS = 10  # in one call, after which the steps are taken to be too small
    SHARING_WORK = 2_000_000  # between two batches of clauses, for each thread that gets them
    SHARING_THREADS = 8  # more would swamp the pool
    PACE = Pace(1.3)  # near the relaxation
    WIDEST_PROBE, WIDENING = 0.5, 1.2  # of the gap; after a refutation
    ODDS = 0.1  # that a column on which the relaxation agrees is freed, at first


class Exhaustive:  # techniques/common/exhaustive.py
    FEWEST_IN_HAND, MOST_IN_HAND = 2, 48  # nodes
    SHORTEST_DIVE, LONGEST_DIVE = 0.003, 0.25  # seconds
    DIVES = 30  # in the time that the search has had so far
    ENTRY = 10  # a dive lasts at least this many times as long as it took to get to its node


class Neighbourhoods:  # techniques/common/neighbourhoods.py
    STYLES = ((0.01, 0.0), (3.0, 0.0), (1.0, 1.0), (4.0, 1.0))  # weights of luck and of a link
    ANYWHERE = 0.3  # of the regions begin at any variable


class Oracles:  # techniques/common/oracles.py
    MOST_ROW_BITS = 400_000  # over all coefficients; each takes about fourteen clauses
    MOST_ROW_SHARE = 0.05  # of all costs and literals
    MOST_LITERALS = 600_000


class Root:  # techniques/common/root.py
    FIXED = 0.2  # the share of the columns from which a restart pays
    FEWEST_FIXED = 30


class VirtualConsistency:  # techniques/common/virtual_consistency.py
    MOST_ENTRIES = 6_000_000  # in the tables made of clauses


class Cycles:  # techniques/cycles.py
    MOST_EDGES = 20_000


class Diving:  # techniques/diving.py
    BACKTRACKS = 20  # in a dive; more, while there is no solution
    PART_WORK = 30_000_000  # for a neighbourhood; more, once they stop gaining
    PART_ROUNDS = 2  # of cuts, likewise
    ROUNDS = 5  # of cuts at a time
    PACE = Pace(1.45)
    REGION = 0.1, 0.5  # of the variables
    ONCE_SOLVED = 0.2  # of those backtracks


class Learning:  # techniques/learning.py
    FIRST_ROUND = 1_000_000  # work
    DESCENT = 60  # work for each variable, so that a round can decide them all
    GROWTH = 1.15
    PROBING = 0.03  # of the work
    WIDE_GAP = 30  # units; in a narrower gap the probes mostly repeat the main search
    MOSTLY_HARD = 0.2  # of the variables are in soft functions, at most
    MOST_SOFT_TUPLES = 100_000
    CLIMB, CLIMBS_APART = 1000, 4  # work for each variable; the growth of the rounds between two
    NEIGHBOURHOODS = 4  # times a round's work, on a huge network
    FIRST_CLIMB = 100_000_000  # work, at most
    WITH_SOFT, WITHOUT_ROWS = 0.3, 0.15  # how well such networks suit it
    RESTART_UNIT = 100  # conflicts, in every other round


class LinearLearning:  # techniques/linear_learning.py
    WORK = 40_000_000
    RESTART_UNIT = 50
    ALL_LISTED = 0.4  # how well a network with rows and no integers suits it


class LnsLearning:  # techniques/lns_learning.py
    CONFLICTS = 150  # for one neighbourhood, at first
    WORK = 30_000_000  # likewise, since a descent in small steps may meet no conflict
    SIDEWAYS = 0.8  # of the neighbourhoods, those in which an equal cost is accepted
    PATIENCE = 300  # fruitless neighbourhoods that double those
    PACE = Pace(1.16, worth=2, memory=0.94)
    ODDS = 0.3  # that a variable is freed, at first
    FEW_LEADING = 0.7  # of the variables; if the others follow from fewer, only those are fixed
    OF_NATIVES = 3, 0.05  # the weight and the odds of their own neighbourhoods


class Lookahead:  # techniques/lookahead.py
    MOST_VARIABLES = 600
    MOST_CLAUSES = 30_000  # each node looks at all that are still open


class Merging:  # techniques/merging.py
    FIRST_ATTEMPT_SECONDS = 2.0
    MOST_RIVALS = 20_000  # levels in the graph searched for at-most-ones, which is held as bit sets
    GROWTH = 1.3  # of each further attempt
    FIRST_CONFLICTS = 1000  # for a first solution


class Pairs:  # techniques/pairs.py
    MOST_VARIABLES = 4000


class Parts:  # techniques/parts.py
    HEAD_START = 8  # turns of the first search, before each further one joins it
    COMPLETING_WORK = 200_000_000
    MOST_SHARED = 16  # variables
    LARGEST_REGION = 0.6
    MOSTLY = 0.8  # of the network; a block as large as this is left to the shared searches
    NARROWED = 0.7  # of the gap at its start


class Seeded:  # techniques/seeded.py
    WIDEST_RANGE = 2000


class Tree:  # techniques/tree.py
    FEW_VARIABLES, FEWEST_SOFT = 500, 0.05


class Weighting:  # techniques/weighting.py
    WORK = 400_000  # between two ticks
    ROUND = 100  # a first round's work, for each cost and literal of the network
    OFFER = 20  # the work between two offers, likewise, since checking one reads the whole network
    LONGEST_ROUND = 200  # times the first
    STEPS_TO_A_SOLUTION = 100
    PATIENCE = 12  # rounds without gain, before the weights are forgotten
    PERSISTENCE = 6  # times the rounds that a record took
    LEAD = 5  # times the other search's work
    WORTH, MEMORY = 2.5, 0.75  # as a `Pace` has them
    FICKLE, AFRESH = 0.3, 0.4  # the odds of leaving a kind that gains, and of starting from scratch
    GROWTH = 1.1  # of a fruitless round
    STEADY_SAMPLES = 10, 30
    DESCENTS = (3, 0, 3, 2, 8), (10, 3, 30, 60)  # tenures, and samples
    TRADES = (1, 3, 3, 6), (20, 60)
    CHAINS, FOCUS, ACCEPTANCE = (12, 100), (0, 0.5, 0.9), (0.01, 0.1, 0.3)
    COOLING = 0.03  # of the acceptance, over a round


class Series:
    """Solves of a problem that changes."""

    SOLUTIONS = 4  # of earlier solves, that are tried first
    BOUNDS = 8  # of earlier solves, that are kept
    LEAST_SECONDS = 0.3  # that the threads are taken to need
    LEAST_SHARE = 0.05  # of their time, that the kept oracle gets after failing often
    MARGIN = 4  # times the seconds of its last success, that it gets at least
    FAVOUR = 20.0  # the claim of the technique that ended the last proof
