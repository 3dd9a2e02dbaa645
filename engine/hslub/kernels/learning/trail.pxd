from libc.stdint cimport int32_t

from hslub.kernels.common cimport Flag, Int

ctypedef int32_t Small

cdef extern from *:
    """
    static int hs_grow(void **items, int32_t *room, int64_t needed, size_t width) {
        int64_t more = needed + needed / 2 + 2;
        void *larger = more < (1 << 29) ? realloc(*items, more * width) : NULL;
        if (larger) {
            *items = larger;
            *room = more;
            return 0;
        }
        PyGILState_STATE state = PyGILState_Ensure();
        PyErr_NoMemory();
        PyGILState_Release(state);
        return -1;
    }
    #define HS_RESERVE(list, more) ((list)->size + (int64_t)(more) <= (list)->room ? 0 : hs_grow( \\
        (void **)&(list)->items, &(list)->room, (list)->size + (int64_t)(more), \\
        sizeof *(list)->items))
    """
    # Takes the address of any struct with `items`, `size` and `room`, and how many more must fit.
    int reserve "HS_RESERVE" (...) except -1 nogil

cdef enum:
    # The last two bits of a reason. The others say which clause, row or stored list it is.
    DECISION = 0
    BY_CLAUSE = 1
    BY_ROW = 2
    STORED = 3

cdef enum:
    # Priorities. A queue waits until those before it are empty.
    PROMPT = 0  # rows, and propagators that take constant time
    LATE = 1  # the objective, and propagators that take linear time
    DEAR = 2
    PRIORITIES = 3

ctypedef struct Literal:  # view >= bound
    Small view
    Small bound

ctypedef struct Operand:  # the number scale * view + offset; a constant is one on view 0
    Int view
    Int scale  # positive
    Int offset

ctypedef struct Event:  # a view's lower bound rose
    Small view
    Small before
    Small after
    Small previous  # the view's event before this one, or -1
    Small skip  # an earlier one still, so that a long chain is quick to search; or -1
    Small level
    Small repeats  # earlier events of the view at this level
    Small reason
    Small needed  # during conflict analysis: the bound that the conflict rests on
    Flag mark  # during conflict analysis
    Flag depth  # in the view's chain, modulo 256

ctypedef struct Term:
    Int coefficient  # positive
    Int span  # the coefficient times the view's range, as the row was added
    Small view
    Small floor  # the view's lower bound at the root, as the row was added

ctypedef struct Row:  # its terms add up to `bound` at most
    Int slack  # the bound, less the terms at their lower bounds
    Int widest  # the largest span: with that much slack the row implies nothing
    Int bound
    Small start
    Small size
    Small resume  # the terms before this one are fixed
    Flag queued
    Flag priority
    Flag counts  # its terms are Booleans with coefficient 1

ctypedef struct Use:
    Int coefficient
    Small row

ctypedef struct Watch:
    Small threshold  # the watched literal is false once the view reaches this
    Small clause  # its place; the complement of that if it has only two literals
    Literal blocker

ctypedef struct Level:  # the sizes of the stacks as a decision level began
    Small events
    Small reasons
    Small rows
    Small terms
    Small cells

ctypedef struct Cell:  # a propagator's number, and what backtracking puts back there
    Int* place
    Int value

ctypedef struct Variable:
    double activity
    Small place  # in the heap, or -1
    Small phase  # the value that it last had
    Small target  # the value that it has in the best solution, or -1
    Small split  # an integer's bound that last took part in a conflict
    Flag boolean
    Flag priced  # it is in the objective
    Flag prefers_high

ctypedef struct Smalls:
    Small* items
    Small size, room

ctypedef struct Literals:
    Literal* items
    Small size, room

ctypedef struct Events:
    Event* items
    Small size, room

ctypedef struct Terms:
    Term* items
    Small size, room

ctypedef struct Rows:
    Row* items
    Small size, room

ctypedef struct Uses:
    Use* items
    Small size, room

ctypedef struct Watches:
    Watch* items
    Small size, room

ctypedef struct Levels:
    Level* items
    Small size, room

ctypedef struct Cells:
    Cell* items
    Small size, room

ctypedef struct Variables:
    Variable* items
    Small size, room

ctypedef struct Buckets:  # an integer view's watches, sorted by their thresholds
    Small origin  # bucket b has those from `origin + (b << shift)` on; the outer ones have no end
    Small shift
    Small last
    Watches* lists

ctypedef struct View:
    Watches watches  # empty if it has buckets
    Buckets* buckets
    Uses uses
    Small root  # its lower bound before any decision
    Small latest  # its last event, or -1
    Small marked  # during conflict analysis: its event in the clause being learned, or -1

ctypedef struct Views:
    View* items
    Small size, room


cdef inline Literal at_least(Int view, Int bound) noexcept nogil:
    cdef Literal literal
    literal.view, literal.bound = view, bound
    return literal


cdef inline Literal opposite(Literal literal) noexcept nogil:
    return at_least(literal.view ^ 1, 1 - <Int>literal.bound)


cdef inline Operand negated(Operand operand) noexcept nogil:
    return Operand(operand.view ^ 1, operand.scale, -operand.offset)


cdef inline Int floor_of(Int number, Int divisor) noexcept nogil:
    """The divisor is positive."""
    return number // divisor - (number % divisor < 0)


cdef inline Int view_bound(Operand operand, Int least) noexcept nogil:
    """The operand is at least so much just when its view reaches this."""
    if operand.scale == 1:
        return least - operand.offset
    return -floor_of(operand.offset - least, operand.scale)


cdef inline Literal from_signed(Int signed, Int bound) noexcept nogil:
    """+x says that x reaches the bound, and -x that it does not."""
    return at_least(2 * signed, bound) if signed > 0 else at_least(1 - 2 * signed, 1 - bound)


cdef inline int add_small(Smalls* smalls, Small item) except -1 nogil:
    reserve(smalls, 1)
    smalls.items[smalls.size] = item
    smalls.size += 1
    return 0


cdef inline int add_literal(Literals* literals, Literal item) except -1 nogil:
    reserve(literals, 1)
    literals.items[literals.size] = item
    literals.size += 1
    return 0


cdef class Trail:
    cdef Smalls lower  # by view
    cdef Views views
    cdef Variables variables
    cdef Smalls integers  # the variables that are not Boolean
    cdef Smalls heap  # of variables, the most active first
    cdef Events events
    cdef Small propagated  # the events before this one have been shown to the clauses
    cdef Levels levels
    cdef Literals reasons  # stored lists of true literals, each after its length
    cdef Rows rows
    cdef Terms terms
    cdef Cells cells
    cdef Smalls queues[PRIORITIES]  # of rows, and of the complements of propagators' numbers
    cdef Small heads[PRIORITIES]
    cdef Smalls awake  # by propagator: whether it is in a queue
    cdef Literals conflict  # true literals that cannot hold together
    cdef Small cursor  # the integers before this one are fixed
    cdef readonly Int work

    cdef int add_variables(self, Int count) except -1 nogil
    cdef int push(self, Literal literal, Small reason) except -1 nogil
    cdef int enqueue(self, Small row) except -1 nogil
    cdef int open_level(self) except -1 nogil
    cdef void backtrack(self, Small level) noexcept nogil
    cdef void raise_in_heap(self, Small variable) noexcept nogil
    cdef void pop_heap(self) noexcept nogil

    cdef inline bint holds(self, Literal literal) noexcept nogil:
        return self.lower.items[literal.view] >= literal.bound

    cdef inline bint fails(self, Literal literal) noexcept nogil:
        return self.lower.items[literal.view ^ 1] > -literal.bound

    cdef inline Int low(self, Int view) noexcept nogil:
        return self.lower.items[view]

    cdef inline Int high(self, Int view) noexcept nogil:
        return -self.lower.items[view ^ 1]

    cdef inline Int low_of(self, Operand operand) noexcept nogil:
        return operand.offset + operand.scale * self.lower.items[operand.view]

    cdef inline Int high_of(self, Operand operand) noexcept nogil:
        return operand.offset - operand.scale * self.lower.items[operand.view ^ 1]

    cdef inline int assign(self, Int* place, Int value) except -1 nogil:
        """Change a number until this decision level is left."""
        if self.levels.size:
            reserve(&self.cells, 1)
            self.cells.items[self.cells.size] = Cell(place, place[0])
            self.cells.size += 1
        place[0] = value
        return 0

    cdef inline Small event_of(self, Literal literal) noexcept nogil:
        """The event that made a literal true, which must not hold at the root."""
        cdef Small event = self.views.items[literal.view].latest
        cdef Small skip
        while self.events.items[event].before >= literal.bound:
            skip = self.events.items[event].skip
            if skip < 0 or self.events.items[skip].after < literal.bound:
                skip = self.events.items[event].previous
            event = skip
        return event

    cdef inline Int low_before(self, Small view, Small event) noexcept nogil:
        cdef Small own = self.views.items[view].latest, bound = self.lower.items[view]
        while own >= event:
            while self.events.items[own].skip >= event:
                own = self.events.items[own].skip
            bound, own = self.events.items[own].before, self.events.items[own].previous
        return bound
