"""The pool and its facts, solver threads and their scheduler, and the hosts that run them."""
