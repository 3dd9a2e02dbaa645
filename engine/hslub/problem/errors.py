"""The error that bad input raises."""


class InputError(ValueError):
    """A file or value that cannot be used. The message names the file, the place and the cause."""

    def __init__(self, cause: str, source: str | None = None, line: int | None = None) -> None:
        super().__init__(cause, source, line)
        self.cause = cause
        self.source = source
        self.line = line

    def __str__(self) -> str:
        line = None if self.line is None else f"line {self.line}"
        return ": ".join(part for part in (self.source, line, self.cause) if part)
