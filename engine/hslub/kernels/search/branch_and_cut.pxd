from hslub.kernels.common cimport Int, Word
from hslub.kernels.cuts.separator cimport Separator
from hslub.kernels.heap cimport Heap
from hslub.kernels.search.depth_first cimport DepthFirst
from hslub.kernels.search.dual_simplex cimport DualSimplex
from hslub.kernels.search.row_propagation cimport RowPropagation


cdef class BranchAndCut(DepthFirst):
    cdef DualSimplex lp
    cdef RowPropagation propagation
    cdef Int offset  # of the objective
    cdef const Int[::1] first, literals, owners
    cdef const Int[::1] cells  # by column: the cell that is taken when it is 1, or -1
    # Restored on backtracking: the literals that hold, and whether the node is below the root.
    cdef Int assigned, decided, contradicted
    # The present node.
    cdef bint unfinished  # its relaxation must be solved again
    cdef bint choosing  # it is solved, and strong branching has more to try
    cdef bint offered
    # Pseudo-costs, by column and end: the gains for each unit moved, and their number.
    cdef double[:, ::1] gains, trials
    cdef double mean_gain, observations
    cdef double[::1] parents, fractions  # by depth: the objective and the column, before branching
    cdef Int branched  # the column of the last decision, until its gain is known
    # Strong branching.
    cdef Heap candidates
    cdef Int best_column, misses, trial_work
    cdef double best_score
    cdef double trying  # the most that it gets, as a share of all work
    # Cuts.
    cdef Separator separator
    cdef Int kinds  # that the separator is asked for at the root
    cdef Word[::1] known  # hashes of the rows that a subclass has added in this round
    cdef Int rounds_left, flat_rounds, root_stalls
    cdef Int own_stalls  # that end a subclass's rounds at the root
    cdef Int first_work, first_rows, root_rows  # before any cut; and the rows after the root's
    cdef double first_objective, root_gain
    cdef Int stalls  # rounds at this node that gained little
    cdef Int barren, resting  # rounds in a row that found nothing, and nodes until the next
    cdef double last_round  # the objective before it

    cdef Int separate(self) noexcept nogil
    cdef bint add_cuts(self) noexcept nogil
    cdef Int kinds_at_root(self, double gain) noexcept nogil
    cdef bint cuts_pay(self) noexcept nogil
    cdef bint worth_separating(self, double gain) noexcept nogil
    cdef bint add_new_row(self, Int count, Int* members, Int* signs, Int bound) noexcept nogil
    cdef bint propagate(self) noexcept nogil
    cdef Int solve(self, Int work, Int* bound) noexcept nogil
    cdef Int certified(self, double ray) noexcept nogil
    cdef void fix_by_reduced_costs(self) noexcept nogil
    cdef void learn(self, Int column, Int end, double before, double x) noexcept nogil
    cdef double estimate(self, Int column, Int end) noexcept nogil
    cdef Int select(self) noexcept nogil
    cdef double try_branch(self, Int column, Int end) noexcept nogil
    cdef Int first_end(self, Int column) noexcept nogil
    cdef void read_solution(self) noexcept nogil

    cdef inline double enough(self) noexcept nogil:
        """An objective above this should certify the cutoff, despite the simplex's nudges."""
        return self.cutoff - self.offset - 0.85 + 1e-12 * self.cutoff

    cdef inline bint is_fractional(self, Int column) noexcept nogil:
        return 1e-6 < self.lp.x[column] < 1 - 1e-6 and not self.lp.is_fixed(column)
