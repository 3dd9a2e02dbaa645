"""Clauses over bound literals, each watched by two of them.

A watch waits for a view to reach its threshold. An integer with many watches keeps them in buckets
by threshold, so that a small step of its bound visits only the few that it concerns.

A function that propagates returns 1 if all is well. Otherwise it returns 0 and fills `conflict`.
"""

from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memmove

from hslub.kernels.learning.trail cimport (BY_CLAUSE, Buckets, View, add_literal, add_small,
                                           opposite, reserve)

cdef enum:
    FEW_WATCHES = 12  # which need no buckets
    MOST_BUCKETS = 1024


cdef inline Small bucket_of(const Buckets* buckets, Int threshold) noexcept nogil:
    return min(max(threshold - buckets.origin, 0) >> buckets.shift, buckets.last)


cdef inline Small list_count(const View* view) noexcept nogil:
    return view.buckets.last + 1 if view.buckets else 1


cdef inline Watches* first_list(View* view) noexcept nogil:
    return view.buckets.lists if view.buckets else &view.watches


cdef inline int add_watch(View* view, Watch watch) except -1 nogil:
    cdef Watches* watches = &view.watches
    if view.buckets:
        watches = &view.buckets.lists[bucket_of(view.buckets, watch.threshold)]
    reserve(watches, 1)
    watches.items[watches.size] = watch
    watches.size += 1
    return 0


cdef void free_watches(View* view) noexcept nogil:
    cdef Small bucket
    for bucket in range(list_count(view)):
        free(first_list(view)[bucket].items)
    free(view.buckets)


cdef class Watching(Trail):
    def __dealloc__(self):
        cdef Small view
        for view in range(self.views.size):
            free_watches(&self.views.items[view])
        free(self.arena.items)
        free(self.touched.items)

    cdef Small attach(self, const Literal* literals, Small size, Small glue) except -1 nogil:
        """Store a clause in which no view repeats, and return its place."""
        cdef Small place = self.arena.size, at
        reserve(&self.arena, HEADER + size)
        self.arena.size += HEADER + size
        self.clause(place)[0] = Clause(size, glue, 1, 2)
        for at in range(size):
            self.arena.items[place + HEADER + at] = literals[at]
        self.watch(place)
        return place

    cdef int watch(self, Small place) except -1 nogil:
        cdef Literal* literals = &self.arena.items[place + HEADER]
        cdef Small name = ~place if self.clause(place).size == 2 else place, at
        for at in range(2):
            add_watch(&self.views.items[literals[at].view ^ 1],
                      Watch(1 - literals[at].bound, name, literals[1 - at]))
        return 0

    cdef int visit_clauses(self, Small event) except -1 nogil:
        """Those that watch a literal which this event made false."""
        cdef View* view = &self.views.items[self.events.items[event].view]
        cdef Small broken = -1, at, last
        if view.buckets:
            at = bucket_of(view.buckets, <Int>self.events.items[event].before + 1)
            last = bucket_of(view.buckets, self.events.items[event].after)
            self.work += (last - at) >> 1
            while at <= last and broken < 0:
                if view.buckets.lists[at].size:
                    broken = self.visit_watches(&view.buckets.lists[at], event)
                at += 1
        elif view.watches.size:
            broken = self.visit_watches(&view.watches, event)
        if broken < 0:
            return 1
        self.conflict.size, self.clause(broken).used = 0, 2
        for at in range(self.clause(broken).size):
            add_literal(&self.conflict, opposite(self.arena.items[broken + HEADER + at]))
        return 0

    cdef Small visit_watches(self, Watches* own, Small event) except -2 nogil:
        """Returns the place of a clause that is broken, or -1."""
        cdef Small view = self.events.items[event].view, before = self.events.items[event].before
        cdef Small after = self.events.items[event].after, at, place, size, broken = -1
        cdef const Small* lower = self.lower.items
        cdef Literal* arena = self.arena.items
        cdef Watch* read = own.items
        cdef Watch* kept = own.items
        cdef Watch* end = own.items + own.size
        cdef Watch watch
        cdef Literal* literals
        cdef Literal first
        cdef Clause* clause
        cdef Int work = own.size
        while read < end:
            watch = kept[0] = read[0]
            read, kept, first = read + 1, kept + 1, watch.blocker
            if lower[first.view] >= first.bound or not before < watch.threshold <= after:
                continue
            place = ~watch.clause
            if watch.clause >= 0:
                place, work = watch.clause, work + 6
                clause, literals = <Clause*>&arena[place], &arena[place + HEADER]
                if literals[0].view == view ^ 1:
                    literals[0], literals[1] = literals[1], literals[0]
                first = (kept - 1).blocker = literals[0]
                if lower[first.view] >= first.bound:
                    continue
                at, size = clause.resume, clause.size
                while at < size and lower[literals[at].view ^ 1] > -literals[at].bound:
                    at += 1
                if at == size:
                    at = 2
                    while at < clause.resume and lower[literals[at].view ^ 1] > -literals[at].bound:
                        at += 1
                    at = size if at == clause.resume else at
                if at < size:
                    clause.resume = at
                    if lower[literals[at].view] >= literals[at].bound:
                        (kept - 1).blocker = literals[at]
                        continue
                    literals[1], literals[at], kept = literals[at], literals[1], kept - 1
                    add_watch(&self.views.items[literals[1].view ^ 1],
                              Watch(1 - literals[1].bound, place, first))
                    continue
            if lower[first.view ^ 1] > -first.bound:
                broken = place
                break
            self.push(first, place << 2 | BY_CLAUSE)
        if kept < read < end:
            memmove(kept, read, (end - read) * sizeof(Watch))
        own.size, self.work = own.size - (read - kept), self.work + work
        return broken

    cdef int sort_watches(self) except -1 nogil:
        """Give the integers buckets that suit their watches as those are now."""
        cdef Small at
        for at in range(2 * self.integers.size):
            self.sort_into_buckets(2 * self.integers.items[at >> 1] + (at & 1))
        return 0

    cdef int sort_into_buckets(self, Small index) except -1 nogil:
        cdef View* view = &self.views.items[index]
        cdef View old = view[0]
        cdef Watches* lists = first_list(&old)
        cdef Int total = 0, low = -<Int>self.views.items[index ^ 1].root, high = view.root
        cdef Small bucket, at, shift = 0
        for bucket in range(list_count(&old)):
            total += lists[bucket].size
            for at in range(lists[bucket].size):
                low = min(low, lists[bucket].items[at].threshold)
                high = max(high, lists[bucket].items[at].threshold)
        self.work += 1 + total
        if total <= FEW_WATCHES or low >= high:
            return 0
        while (high - low) >> shift >= min(total, MOST_BUCKETS):
            shift += 1
        cdef Buckets* new = <Buckets*>calloc(
            1, sizeof(Buckets) + (1 + ((high - low) >> shift)) * sizeof(Watches)
        )
        if not new:
            return 0
        new.origin, new.shift, new.last = low, shift, (high - low) >> shift
        new.lists, view.watches, view.buckets = <Watches*>(new + 1), Watches(NULL, 0, 0), new
        for bucket in range(list_count(&old)):
            for at in range(lists[bucket].size):
                add_watch(view, lists[bucket].items[at])
        free_watches(&old)
        return 0

    cdef int collect(self, Small first) except -1 nogil:
        """Remove the clauses that were dropped, all of which are from `first` on. At the root."""
        cdef Small place = first, kept = first, size, at, bucket, clause, count
        cdef View* view
        cdef Watches* watches
        while place < self.arena.size:
            for at in range(place + HEADER, place + HEADER + 2):
                view = &self.views.items[self.arena.items[at].view ^ 1]
                if view.marked < 0:
                    view.marked = 0
                    add_small(&self.touched, self.arena.items[at].view ^ 1)
            place += HEADER + self.clause(place).size
        while self.touched.size:
            self.touched.size -= 1
            view = &self.views.items[self.touched.items[self.touched.size]]
            view.marked = -1
            for bucket in range(list_count(view)):
                watches, count = &first_list(view)[bucket], 0
                for at in range(watches.size):
                    clause = watches.items[at].clause
                    watches.items[count] = watches.items[at]
                    count += max(clause, ~clause) < first
                self.work += 1 + watches.size
                watches.size = count
        place = first
        while place < self.arena.size:
            size = HEADER + self.clause(place).size
            if self.clause(place).glue >= 0:
                memmove(&self.arena.items[kept], &self.arena.items[place], size * sizeof(Literal))
                self.watch(kept)
                kept += size
            place += size
        self.work += self.arena.size - first
        self.arena.size = kept
        return 0

    cdef int trim_watches(self) except -1 nogil:
        """Watches wander, so each list would otherwise keep room for the most that it ever had."""
        cdef Small view, bucket
        cdef Watches* own
        cdef void* smaller
        for view in range(self.views.size):
            for bucket in range(list_count(&self.views.items[view])):
                own = &first_list(&self.views.items[view])[bucket]
                if own.room > 2 * own.size + FEW_WATCHES:
                    if smaller := realloc(own.items, (own.size + FEW_WATCHES) * sizeof(Watch)):
                        own.items, own.room = <Watch*>smaller, own.size + FEW_WATCHES
        return 0
