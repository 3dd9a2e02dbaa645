"""Text from a user, made safe to show."""

_LONGEST_QUOTE = 40


def printable(text: str) -> str:
    """With control characters spelled out, so that a name cannot steer a terminal."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def quoted(token: str) -> str:
    """A piece of input, as a message shows it."""
    more = "..." if len(token) > _LONGEST_QUOTE else ""
    return f"'{printable(token[:_LONGEST_QUOTE])}{more}'"
