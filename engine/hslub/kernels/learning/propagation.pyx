"""Propagation of clauses, linear rows and global constraints, and the reason for each step.

This is lazy clause generation (Ohrimenko, Stuckey and Codish 2009). A global constraint has a
`Propagator`, which may store its reasons as it goes, or wait to be asked as a row does.
"""

from libc.stdlib cimport free

from hslub.kernels.learning.linear cimport CREEPING
from hslub.kernels.learning.trail cimport (BY_CLAUSE, BY_ROW, PRIORITIES, PROMPT, STORED,
                                           add_literal, add_small, at_least, negated, opposite,
                                           reserve, view_bound)
from hslub.kernels.learning.watching cimport HEADER


cdef class Propagator:
    """A global constraint. Its constructor calls the engine's `add_propagator` and `listen`.

    What it keeps from one run to the next it changes with the engine's `assign`, so that
    backtracking undoes that.
    """

    cdef bint notice(self, Propagation engine, Small tag) noexcept nogil:
        """A view that it listens to under this tag has risen. Returns whether it needs to run.
        With the tag ALWAYS its guard has become true, and it has to look at everything."""
        return True

    cdef int run(self, Propagation engine) except -1 nogil:
        """It must fail once its variables are fixed to values that break it."""
        return 1

    cdef int explain(self, Propagation engine, Small tag, Small event, Int bound) except -1 nogil:
        """For `infer_lazily`: why the view reached a bound, from the bounds before an event."""
        return 0

    cdef bint refutes(self, Propagation engine) noexcept nogil:
        """Its checker: whether it plainly cannot hold between the engine's `granted_low` and
        `granted_high`. This works from scratch, and shares no reasoning with `run`."""
        return False

    cdef bint suggest(self, Propagation engine, Literal* decision) noexcept nogil:
        """It may choose the next decision, which must neither hold nor fail."""
        return False


cdef class Propagation(Checking):
    def __cinit__(self):
        self.owned, self.running, self.explanation = [], -1, &self.reasons

    def __dealloc__(self):
        free(self.propagators.items)
        free(self.listeners.items)
        free(self.first_listeners.items)

    cdef int add_propagator(self, Propagator propagator, Small priority) except -1:
        """It runs before the next decision. At the root, and not in a subproblem."""
        self.owned.append(propagator)
        propagator.number, propagator.priority = self.propagators.size, priority
        propagator.guard = self.guard
        reserve(&self.propagators, 1)
        self.propagators.items[self.propagators.size] = <PyObject*>propagator
        self.propagators.size += 1
        add_small(&self.awake, False)
        if self.guard:
            self.listen(propagator, 2 * self.guard, ALWAYS)
        return self.wake(propagator.number)

    cdef int listen(self, Propagator propagator, Int view, Small tag) except -1:
        """It is to `notice` each rise of the view."""
        while self.first_listeners.size <= view:
            add_small(&self.first_listeners, -1)
        reserve(&self.listeners, 1)
        self.listeners.items[self.listeners.size] = Listener(
            propagator.number, tag, self.first_listeners.items[view]
        )
        self.first_listeners.items[view] = self.listeners.size
        self.listeners.size += 1
        return 0

    cdef int notify(self, Small view) except -1 nogil:
        cdef Small at = self.first_listeners.items[view] if view < self.first_listeners.size else -1
        cdef Listener* listener
        cdef bint wanted
        while at >= 0:
            listener = &self.listeners.items[at]
            wanted = (<Propagator>self.propagators.items[listener.propagator]).notice(
                self, listener.tag
            )
            if wanted or listener.tag == ALWAYS:
                self.wake(listener.propagator)
            at, self.work = listener.next, self.work + 2
        return 0

    cdef int wake(self, Small propagator) except -1 nogil:
        cdef Small guard = (<Propagator>self.propagators.items[propagator]).guard
        if self.awake.items[propagator] or guard and not self.low(2 * guard):
            return 0
        self.awake.items[propagator] = True
        return add_small(&self.queues[(<Propagator>self.propagators.items[propagator]).priority],
                         ~propagator)

    cdef int propagate(self) except -1 nogil:
        """Clauses first, and then the rows and the propagators by their priorities."""
        cdef Small priority, waiting, consistent
        while True:
            while self.propagated < self.events.size:
                self.propagated += 1
                if not self.visit_clauses(self.propagated - 1):
                    return 0
                if self.listeners.size:
                    self.notify(self.events.items[self.propagated - 1].view)
            priority = PROMPT
            while self.heads[priority] == self.queues[priority].size:
                self.heads[priority] = self.queues[priority].size = 0
                priority += 1
                if priority == PRIORITIES:
                    return 1
            waiting = self.queues[priority].items[self.heads[priority]]
            self.heads[priority] += 1
            if waiting >= 0:
                self.rows.items[waiting].queued = False
                consistent = self.visit_row(waiting, True)
            else:
                self.awake.items[~waiting], self.running = False, ~waiting
                consistent = (<Propagator>self.propagators.items[~waiting]).run(self)
                self.running = -1
            if not consistent:
                return 0

    cdef int explain(self, Small event, Small bound, Literals* into) except -1 nogil:
        """Add literals that held before an event, and imply that its view reaches a bound."""
        cdef Small reason = self.events.items[event].reason, view = self.events.items[event].view
        cdef Small place = reason >> 2, at
        if reason & 3 == BY_ROW:
            return self.explain_row(place, event, view ^ 1, 1 - <Int>bound, into)
        if reason & 3 == BY_CLAUSE:
            for at in range(place + HEADER, place + HEADER + self.clause(place).size):
                if self.arena.items[at].view != view:
                    add_literal(into, opposite(self.arena.items[at]))
        elif self.reasons.items[place].view:
            self.explain_lazily(self.reasons.items[place].view - 1, self.reasons.items[place].bound,
                                event, view, bound, into)
        else:
            for at in range(place + 1, place + 1 + self.reasons.items[place].bound):
                add_literal(into, self.reasons.items[at])
        return 0

    cdef Small begin_reason(self) except -1 nogil:
        """Start a stored reason. `because` fills it, and then `infer` or `refute` uses it."""
        cdef Small reason = self.reasons.size
        add_literal(&self.reasons, at_least(0, -1))
        if self.running >= 0:
            self.because_guarded(self.running)
        return reason

    cdef int because_guarded(self, Small propagator) except -1 nogil:
        cdef Small guard = (<Propagator>self.propagators.items[propagator]).guard
        return guard and self.because(2 * guard, 1)

    cdef int because(self, Int view, Int bound) except -1 nogil:
        """The view must have reached the bound."""
        if bound > self.views.items[view].root:
            add_literal(self.explanation, at_least(view, bound))
        return 0

    cdef int infer(self, Int view, Int bound, Small reason) except -1 nogil:
        cdef Small at
        if self.reasons.items[reason].bound < 0:
            self.reasons.items[reason].bound = self.reasons.size - reason - 1
        if self.checking and self.running >= 0:
            self.check(self.running, &self.reasons.items[reason + 1],
                       self.reasons.items[reason].bound, self.events.size, view, bound)
        if bound > self.high(view):
            self.conflict.size = 0
            for at in range(reason + 1, reason + 1 + self.reasons.items[reason].bound):
                add_literal(&self.conflict, self.reasons.items[at])
            if 1 - bound > self.views.items[view ^ 1].root:
                add_literal(&self.conflict, at_least(view ^ 1, 1 - bound))
            return 0
        if bound > self.low(view):
            self.push(at_least(view, bound), reason << 2 | STORED)
        return 1

    cdef int refute(self, Small reason) except -1 nogil:
        """The last stored reason is a conflict."""
        return self.infer(0, 1, reason)

    cdef int infer_lazily(self, Int view, Int bound, Small tag) except -1 nogil:
        """As `infer`, but the running propagator is asked to `explain` it only if need be."""
        cdef Small reason = self.reasons.size
        if bound <= self.low(view) or self.creeps(view, bound):
            return 1
        if bound > self.high(view) or self.checking:
            bound = min(bound, self.high(view) + 1)
            self.begin_reason()
            self.explain_lazily(self.running, tag, self.events.size, view, bound, &self.reasons)
            if bound > self.high(view):
                return self.infer(view, bound, reason)
            self.reasons.size = reason
        add_literal(&self.reasons, at_least(self.running + 1, tag))
        self.push(at_least(view, bound), reason << 2 | STORED)
        return 1

    cdef int explain_lazily(self, Small propagator, Small tag, Small event, Int view, Int bound,
                            Literals* into) except -1 nogil:
        cdef Small first = into.size
        self.explanation = into
        self.because_guarded(propagator)
        (<Propagator>self.propagators.items[propagator]).explain(self, tag, event, bound)
        self.explanation = &self.reasons
        if self.checking:
            self.check(propagator, &into.items[first], into.size - first, event, view, bound)
        return 0

    cdef bint creeps(self, Int view, Int bound) noexcept nogil:
        """Whether a rise had better be left out. In a cycle of constraints a bound may rise by one
        unit at a time, over a range of 2^31. A conflict is never left out."""
        cdef Small latest = self.views.items[view].latest
        return (latest >= 0 and self.events.items[latest].repeats >= CREEPING
                and self.events.items[latest].level == self.levels.size
                and bound <= self.high(view))

    cdef int because_least(self, Operand operand, Int least) except -1 nogil:
        return self.because(operand.view, view_bound(operand, least))

    cdef int because_most(self, Operand operand, Int most) except -1 nogil:
        return self.because_least(negated(operand), -most)

    cdef int infer_least(self, Operand operand, Int least, Small reason) except -1 nogil:
        cdef Int bound = view_bound(operand, least)
        return self.creeps(operand.view, bound) or self.infer(operand.view, bound, reason)

    cdef int infer_most(self, Operand operand, Int most, Small reason) except -1 nogil:
        return self.infer_least(negated(operand), -most, reason)

    cdef int check(self, Small propagator, const Literal* reason, Small size, Small event, Int view,
                   Int bound) except -1 nogil:
        """Raises unless the reason held before the event, and with the view below its bound
        makes the propagator's checker fail."""
        cdef bint held = self.held(reason, size, event)
        cdef bint refuted = self.grant(reason, size, view, bound)
        refuted = refuted or (<Propagator>self.propagators.items[propagator]).refutes(self)
        self.revoke()
        if not (held and refuted):
            with gil:
                fault = "does not imply its inference" if held else "did not hold"
                raise AssertionError(f"a reason of {type(self.owned[propagator])} {fault}")
        return 0
