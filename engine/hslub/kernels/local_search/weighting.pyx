"""Local search that raises the weights of the hard functions that stay broken.

A move's rank is the violation that it adds, plus `price` times the cost that it adds. A variable
that has moved is frozen for a few steps. Three kinds of step share the weights and the price:

- `descend` takes the best of a sample of moves if its rank is negative. Otherwise it raises the
  weights of what is broken, raises the price if the total is no better than the record, and repairs
  a function at random. This is Feasibility Jump (Luteberget and Sartor 2023), with the objective
  weighted as in SPB-MaxSAT (Zheng et al. 2024).
- `trade` sheds cost where that adds least violation, until the total is below the record, and then
  repairs a function at random. This is row weighting for set covering (Gao et al. 2015).
- `eject` goes from one solution to another by an ejection chain (Glover 1996): it makes a move,
  repairs what that breaks, takes any saving that has become free, and keeps or undoes all of it by
  the Metropolis rule. A swap within an exactly-one or an equality is a chain of two moves.

No step takes time in proportion to the size of the network.
"""

cimport cython

import numpy as np

from libc.math cimport INFINITY, fabs, log

from hslub.kernels.common cimport Int, Word, below, uniform
from hslub.kernels.index_set cimport IndexSet, add, clear, discard, empty_set
from hslub.kernels.local_search.moves cimport Move, Moves

cdef enum:
    GOOD_MOVES = 8  # that a descent compares
    WEIGHED = 64  # the most functions whose weights rise in one step
    LONGEST_CHAIN = 256

cdef Int NO_RECORD = (<Int>1) << 62
cdef double PRICE_STEP = 0.1  # in units of violation for a typical cost


@cython.final
cdef class Weighting:
    cdef Moves scores
    cdef Word random
    cdef double typical  # a typical cost
    cdef double price  # the violation that a unit of cost is worth
    cdef double temperature
    cdef Int[::1] moved  # by variable: the clock at its last move. Ties go to the oldest.

    cdef readonly Int record  # the total of `kept`
    cdef Int[::1] kept  # the latest of the best solutions
    cdef IndexSet changed  # it has every variable whose value is not the one in `kept`
    cdef object room

    cdef Move chosen  # the best move considered in this step; its variable is -1 if there is none
    cdef double chosen_rank
    cdef Int[::1] chain, olds  # the variables moved in this chain, and the values that they had
    cdef Int length

    def __init__(self, Moves scores, double typical, seed):
        self.scores, self.typical, self.random = scores, typical, seed
        self.kept, self.moved = np.zeros((2, scores.variables), np.int64)
        self.chain, self.olds = np.zeros((2, LONGEST_CHAIN), np.int64)
        self.room = np.full((2, scores.variables + 1), -1, np.int32)
        self.changed = empty_set(self.room)

    def start(self, const Int[::1] values):
        self.scores.set_weights(1, 1, 1)
        self.scores.start(values)
        self.kept[:] = values
        clear(&self.changed)
        self.record, self.price = NO_RECORD, PRICE_STEP / 10 / self.typical
        self.temperature = self.typical / 4
        self.keep()

    @property
    def best(self):
        return np.array(self.kept) if self.record < NO_RECORD else None

    @property
    def solved(self):
        return self.record < NO_RECORD

    def go_to(self, const Int[::1] values):
        cdef Int variable
        with nogil:
            for variable in range(values.shape[0]):
                if self.scores.values[variable] != values[variable]:
                    self.scores.move(variable, values[variable])
                    add(&self.changed, variable)
            self.keep()

    def descend(self, Int work, Int tenure, Int sample):
        work += self.scores.work
        with nogil:
            while self.scores.work < work and self.record:
                self.descent_step(tenure, sample)

    def trade(self, Int work, Int tenure, Int sample):
        work += self.scores.work
        with nogil:
            while self.scores.work < work and self.record:
                self.trade_step(tenure, sample)

    def eject(self, Int work, Int longest, double focus, double acceptance):
        work += self.scores.work
        with nogil:
            while self.scores.work < work and self.record:
                self.chain_step(min(longest, LONGEST_CHAIN), focus, acceptance)

    cdef inline void keep(self) noexcept nogil:
        cdef Int at
        if not self.scores.broken.size and self.scores.total <= self.record:
            self.record = self.scores.total
            for at in range(self.changed.size):
                self.kept[self.changed.members[at]] = self.scores.values[self.changed.members[at]]
            clear(&self.changed)

    # Choosing a move

    cdef inline Int any_of(self, IndexSet* among) noexcept nogil:
        return among.members[below(&self.random, among.size)]

    cdef inline void begin_choice(self) noexcept nogil:
        self.chosen.variable, self.chosen_rank, self.scores.count = -1, INFINITY, 0
        self.scores.work += 10

    cdef inline void consider(self, Move* move, double rank) noexcept nogil:
        if self.chosen.variable < 0 or rank < self.chosen_rank or (
            rank == self.chosen_rank
            and self.moved[move.variable] < self.moved[self.chosen.variable]
        ):
            self.chosen, self.chosen_rank = move[0], rank

    cdef inline double consider_listed(self) noexcept nogil:
        """Empties the list of moves, and returns their least rank."""
        cdef Int at
        cdef Move* move
        cdef double least = INFINITY, rank
        for at in range(self.scores.count):
            move = &self.scores.moves[at]
            rank = self.price * move.cost + (move.violation if fabs(move.violation) > 1e-9 else 0)
            least = min(least, rank)
            self.consider(move, rank)
        self.scores.count = 0
        return least

    cdef inline void take(self, Int tenure) noexcept nogil:
        cdef Int variable = self.chosen.variable
        self.scores.clock += 1
        if variable >= 0:
            self.scores.move(variable, self.chosen.value)
            add(&self.changed, variable)
            self.moved[variable] = self.scores.clock
            self.scores.frozen[variable] = (
                self.scores.clock + (tenure + 2) // 3 + below(&self.random, tenure)
            )
            self.keep()

    cdef inline void repair(self, IndexSet* among, Int tenure) noexcept nogil:
        self.begin_choice()
        if among.size:
            self.scores.list_repairs(self.any_of(among))
            self.consider_listed()
        self.take(tenure)

    cdef inline void raise_weights(self) noexcept nogil:
        cdef IndexSet* broken = &self.scores.broken
        cdef Int at
        for at in range(min(broken.size, WEIGHED)):
            self.scores.weigh(broken.members[at] if broken.size <= WEIGHED else self.any_of(broken))

    # The three kinds of step

    cdef void descent_step(self, Int tenure, Int sample) noexcept nogil:
        cdef Int wanted = min(GOOD_MOVES, self.scores.touched.size), variable, _
        cdef bint dear = self.scores.total >= self.record
        self.begin_choice()
        while wanted and self.scores.touched.size:
            variable = self.any_of(&self.scores.touched)
            self.scores.list_changes(variable)
            if self.consider_listed() < 0:
                wanted -= 1
            else:
                discard(&self.scores.touched, variable)
        if self.chosen_rank >= 0 and dear:  # a rise of the price touches no variable
            for _ in range(min(sample, 2 * self.scores.paying.size)):
                self.scores.list_repairs(self.any_of(&self.scores.paying))
                self.consider_listed()
        if self.chosen_rank < 0:
            self.take(tenure)
            return
        self.raise_weights()
        self.price += dear * PRICE_STEP / self.typical
        self.repair(&self.scores.broken if self.scores.broken.size else &self.scores.paying, tenure)

    cdef void trade_step(self, Int tenure, Int sample) noexcept nogil:
        """The price follows the rate at which cost is being shed."""
        cdef Int at, _
        cdef Move* move
        if self.scores.total >= self.record:
            self.begin_choice()
            for _ in range(min(sample, 2 * self.scores.paying.size)):
                self.scores.list_repairs(self.any_of(&self.scores.paying))
                for at in range(self.scores.count):
                    move = &self.scores.moves[at]
                    if move.cost < 0:
                        self.consider(move, move.violation / -move.cost)
                self.scores.count = 0
            if self.chosen.variable >= 0:
                self.price += (max(self.chosen_rank, 0) - self.price) / 20
                self.take(tenure)
                return
        self.repair(&self.scores.broken if self.scores.broken.size else &self.scores.paying, tenure)
        self.raise_weights()

    cdef void chain_step(self, Int longest, double focus, double acceptance) noexcept nogil:
        """The temperature adapts until that share of the chains that go uphill is kept."""
        cdef Int before = self.scores.total, at
        cdef bint accepted = False
        self.scores.clock += LONGEST_CHAIN  # past every tenure
        clear(&self.scores.touched)
        self.begin_choice()
        if uniform(&self.random) < focus and self.scores.paying.size:
            self.scores.list_repairs(self.any_of(&self.scores.paying))
        else:
            self.scores.list_leaps(below(&self.random, self.scores.variables))
        if not self.scores.count:
            return
        self.chosen, self.length = self.scores.moves[below(&self.random, self.scores.count)], 0
        self.extend_chain()
        self.repair_chain(longest)
        if self.scores.broken.size:
            self.raise_weights()
        else:
            self.take_savings()
            accepted = (
                self.scores.total - before <= -self.temperature * log(1 - uniform(&self.random))
            )
            if self.scores.total > before:
                self.temperature *= 1 + 0.002 * (acceptance - accepted) / max(acceptance, 0.02)
        if accepted:
            for at in range(self.length):
                add(&self.changed, self.chain[at])
            self.keep()
        else:
            for at in range(self.length - 1, -1, -1):
                self.scores.move(self.chain[at], self.olds[at])

    cdef inline void extend_chain(self) noexcept nogil:
        """With the chosen move. Its variable is frozen until the chain ends."""
        cdef Int variable = self.chosen.variable
        self.chain[self.length], self.olds[self.length] = variable, self.scores.values[variable]
        self.length += 1
        self.scores.move(variable, self.chosen.value)
        self.scores.frozen[variable] = self.scores.clock + 1

    cdef inline void repair_chain(self, Int longest) noexcept nogil:
        """Ranks are blurred, so that the same first move does not always give the same chain."""
        cdef Int at
        cdef Move* move
        cdef double violation, cost
        while self.length < longest and 0 < self.scores.broken.size <= 4 + longest // 4:
            self.begin_choice()
            self.scores.list_repairs(self.any_of(&self.scores.broken))
            for at in range(self.scores.count):
                move = &self.scores.moves[at]
                violation = move.violation * (1 + uniform(&self.random) / 2)
                cost = move.cost + self.temperature * uniform(&self.random)
                self.consider(move, violation + self.price * cost)
            if self.chosen.variable < 0:
                return
            self.extend_chain()

    cdef inline void take_savings(self) noexcept nogil:
        """Make the moves near the chain that cost less and break nothing."""
        cdef IndexSet* touched = &self.scores.touched
        cdef Int variable, at
        cdef Move* move
        while touched.size and self.length < LONGEST_CHAIN:
            variable = touched.members[touched.size - 1]
            discard(touched, variable)
            self.begin_choice()
            self.scores.list_changes(variable)
            for at in range(self.scores.count):
                move = &self.scores.moves[at]
                if move.violation <= 0 and move.cost < 0:
                    self.consider(move, move.cost)
            if self.chosen.variable >= 0:
                self.extend_chain()
