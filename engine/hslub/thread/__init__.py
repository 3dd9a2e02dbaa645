"""One solver thread: its view of the pool, and the techniques that take turns on it."""
