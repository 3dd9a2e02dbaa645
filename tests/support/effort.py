"""How many random cases a test tries. `make test-checked` tries them all, and `make test` a fifth."""

import os

STRIDE = 1 if os.environ.get("HSLUB_CHECKED") else 5


def cases(count):
    return -(-count // STRIDE)
