"""How many random cases a test tries: all in `make test-checked`, and a fifth in `make test`."""

import os

STRIDE = 1 if os.environ.get("HSLUB_CHECKED") else 5


def cases(count):
    return -(-count // STRIDE)
