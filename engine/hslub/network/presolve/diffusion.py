"""Soft arc consistency by sequential message passing (Kolmogorov's SRMP).

Costs move between tables and values in exact integers, so every total stays as it was. At a
fixed point the network is virtually arc consistent, up to rounding.
"""

from collections.abc import Callable
from concurrent.futures import Future
from threading import Thread

import numpy as np

from hslub.kernels.compiled import compiled
from hslub.network.flat import Flat, by_variable
from hslub.network.network import Block, Ints, Network, assemble, runs, starts


class Diffusion:
    def __init__(self, network: Network, tick: Callable[[], None]) -> None:
        self.network, self.flat = network, Flat(network)
        flat, self._tick = self.flat, tick
        self._entries = flat.entries.copy()
        tables = slice(network.size, None)
        functions = np.repeat(np.arange(len(flat.offsets)), np.diff(flat.slot_starts))[tables]
        self._arrays = (
            self._entries,
            np.append(flat.offsets, len(flat.entries)),
            *by_variable(
                flat.slot_variables[tables], network.size, functions, flat.slot_strides[tables]
            ),
            starts(network.domains),
        )
        # Compiling takes seconds the first time, during which commands must still be obeyed.
        ready: Future[None] = Future()
        loader = Thread(target=self._load, args=(ready,), daemon=True)
        loader.start()
        while loader.is_alive():
            loader.join(0.05)
            tick()
        ready.result()

    def _load(self, ready: Future[None]) -> None:
        try:
            self.assignment()
            _sweep(*self._arrays, self.network.top, -1)
            ready.set_result(None)
        except BaseException as error:
            ready.set_exception(error)

    def sweep(self) -> int:
        """Go over the variables and back. Returns the lower bound reached."""
        for way in (1, -1):
            self._tick()
            floors = _sweep(*self._arrays, self.network.top, way)
        return self.network.constant + floors

    def assignment(self) -> Ints:
        """Variable by variable, the value that looks cheapest given those already chosen."""
        values = np.zeros(self.network.size, np.int64)
        _decode(*self._arrays, self.flat.offsets.copy(), values)
        return values

    def result(self, top: int) -> Network:
        """The network as it now stands, for totals below `top`."""
        old = self.network
        unary, *tables = runs(self._entries, [len(old.unary), *(b.costs.size for b in old.blocks)])
        blocks = [
            Block(block.scopes, costs.reshape(block.costs.shape))
            for block, costs in zip(old.blocks, tables, strict=True)
        ]
        return assemble(old.domains, unary, blocks, old.clauses, old.constant, top)


@compiled
def _sweep(
    entries: Ints, offsets: Ints, slot_starts: Ints, slots: Ints, first: Ints, top: int, way: int
) -> int:
    """Gather on each variable from the tables behind it, and share out to the tables ahead.

    Scopes are sorted, so a variable's stride tells whether it is a table's first or last.
    """
    count, floors = len(first) - 1, 0
    moved = np.empty(first[count], np.int64)
    for step in range(count):
        variable = step if way > 0 else count - 1 - step
        cell, size = first[variable], first[variable + 1] - first[variable]
        behind, ahead, floor = 0, 0, top
        for sharing in range(2):
            for slot in range(slot_starts[variable], slot_starts[variable + 1]):
                begin, end = offsets[slots[slot, 0]], offsets[slots[slot, 0] + 1]
                stride = slots[slot, 1]
                earlier, later = stride * size < end - begin, stride > 1
                gathers, takes = (earlier, later) if way > 0 else (later, earlier)
                if not sharing:
                    behind, ahead = behind + gathers, ahead + takes
                if not (takes if sharing else gathers):
                    continue
                if not sharing:
                    for value in range(size):
                        least = top
                        for row in range(begin + value * stride, end, size * stride):
                            for at in range(row, row + stride):
                                least = min(least, entries[np.uint64(at)])
                        moved[value] = -least
                for value in range(size):
                    shift = moved[value]
                    entries[cell + value] = min(entries[cell + value] - shift, top)
                    if shift:
                        for row in range(begin + value * stride, end, size * stride):
                            for at in range(row, row + stride):
                                cost = entries[np.uint64(at)]
                                entries[np.uint64(at)] = (
                                    min(cost + shift, top) if cost < top else top
                                )
            if not sharing:
                for value in range(size):
                    floor = min(floor, entries[cell + value])
                for value in range(size):
                    moved[value] = (entries[cell + value] - floor) // max(behind, ahead, 1)
        floors += floor
    return floors


@compiled
def _decode(
    entries: Ints,
    offsets: Ints,
    slot_starts: Ints,
    slots: Ints,
    first: Ints,
    positions: Ints,
    values: Ints,
) -> None:
    for variable in range(len(values)):
        own, cheapest = range(slot_starts[variable], slot_starts[variable + 1]), 1 << 62
        for value in range(first[variable + 1] - first[variable]):
            cost = entries[first[variable] + value]
            for slot in own:
                row, least = positions[slots[slot, 0]] + value * slots[slot, 1], 1 << 62
                for at in range(row, row + slots[slot, 1]):
                    least = min(least, entries[at])
                cost += least
            if cost < cheapest:
                values[variable], cheapest = value, cost
        for slot in own:
            positions[slots[slot, 0]] += values[variable] * slots[slot, 1]
