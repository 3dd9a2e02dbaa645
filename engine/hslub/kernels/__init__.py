"""Compiled hot loops: arrays in, arrays out. Each `.pyx` has its typed face in a `.pyi`.

Kernels release the GIL. One whose work is not linear in its input takes a budget of `work`,
counted roughly in array look-ups, and returns once that is spent.
"""
