"""How a stage of a list reports that the floating-point bound it began from is false."""

from collections.abc import Sequence


class Refuted(Exception):
    """This solution costs less than an earlier stage had proved in floating point."""

    def __init__(self, cause: str, values: Sequence[int], thread: str, technique: str) -> None:
        super().__init__(cause)
        self.values, self.thread, self.technique = values, thread, technique
