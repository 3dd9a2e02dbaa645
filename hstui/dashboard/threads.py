"""The solver threads: what each is doing, the cores that they trade, their time and memory."""

from hslub import ThreadStats
from hstui.dashboard.panel import Panel, Row, Span, fit, length, pad, spread
from hstui.runs.state import RunState
from hstui.wording import count, printable, short, size

_WORK = ("SAT", "LP", "search")
_STARVED = 0.7  # of a processor


class Threads(Panel):
    """Gives each thread up to four rows, and as few as one when they are many."""

    BORDER_TITLE = "threads"

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state = state

    def draw(self, width: int, height: int) -> list[Row]:
        threads = self._state.threads
        if not threads:
            text = "not started yet" if self._state.running else "none ran"
            return [*([[]] * ((height - 1) // 2)), [(text.center(width), "muted")]]
        each = (height + 1) // len(threads)
        if each < 5:  # then there is no blank row between them
            each = height // len(threads)
        if each < 2:
            return self._table(width, height)
        rows = []
        for thread in threads:
            title, shares = self._title(thread, width), _shares(thread, width)
            if each < 4:
                rows += [title, self._both_counts(thread, width), shares][:each]
                continue
            rows += [title, self._found(thread, width), self._used(thread), shares]
            rows += [[]] * (each > 4)
        return rows[:height]

    def _doing(self, thread: ThreadStats) -> str:
        state = self._state
        if not state.running:
            return "ended"
        return "paused" if state.activity == "paused" else printable(thread.doing)

    def _doing_ink(self, thread: ThreadStats) -> str:
        return "warning" if self._doing(thread) in ("silent", "dead") else "plain"

    def _title(self, thread: ThreadStats, width: int) -> Row:
        name, share = fit(printable(thread.name), 8), self._share(thread)
        right: Row = [("cpu " * bool(share[0]), "muted"), share]
        if thread.memory and width - len(name) - length(right) >= 20:
            right.append((f" {size(thread.memory)}", "muted"))
        doing = fit(self._doing(thread), width - len(name) - length(right) - 3)
        return spread([(name, "strong"), ("  " + doing, self._doing_ink(thread))], right, width)

    def _share(self, *threads: ThreadStats) -> Span:
        """The least that any of them gets of a processor, in steps that do not flicker."""
        state = self._state
        shares = [share for each in threads if (share := state.processor_share(each)) is not None]
        if not shares:
            return "", "muted"
        starved = state.running and min(shares) < _STARVED
        return f"{5 * round(20 * min(shares))}%", "warning" if starved else "muted"

    def _found(self, thread: ThreadStats, width: int) -> Row:
        rate = self._state.core_rate(thread)
        pace = f"{rate:.1f}/s" if 0 < rate < 9.95 else f"{short(round(rate))}/s"
        found: Row = [("found ", "muted"), (count(thread.cores, "core"), "plain")]
        return spread(found, [(pace, "muted")], width)

    def _used(self, thread: ThreadStats) -> Row:
        source = f" from {self._others(thread)}"
        return [("used  ", "muted"), (f"{thread.taken:,}", "plain"), (source, "muted")]

    def _both_counts(self, thread: ThreadStats, width: int) -> Row:
        for found, used in (
            (count(thread.cores, "core"), f"{thread.taken:,}"),
            (f"{short(thread.cores)} cores", short(thread.taken)),
        ):
            left: Row = [(found, "plain")]
            right: Row = [(used, "plain"), (f" from {self._others(thread)}", "muted")]
            if length(left) + length(right) < width:
                break
        return spread(left, right, width)

    def _others(self, thread: ThreadStats) -> str:
        names = [other.name for other in self._state.threads if other.name != thread.name]
        return fit(printable(names[0]), 8) if len(names) == 1 else "others"

    def _table(self, width: int, height: int) -> list[Row]:
        threads = self._state.threads
        shown = threads
        if len(threads) >= height:  # not all fit, so those in trouble come first
            threads = tuple(sorted(threads, key=lambda thread: self._doing_ink(thread) == "plain"))
            shown = threads[: max(height - 2, 0)]
        names = max((len(thread.name) for thread in shown), default=0) + 1
        roomy = width >= 40

        def line(left: Row, group: tuple[ThreadStats, ...]) -> Row:
            cores, taken = sum(t.cores for t in group), sum(t.taken for t in group)
            memory = f"{size(sum(t.memory for t in group)):>8}" if roomy else ""
            share, ink = self._share(*group)
            figures = f"{short(cores):>6}" + f"{short(taken):>6}{memory}" * roomy
            return spread(left, [(f"{share:>5}", ink), (figures, "plain")], width)

        heading = "  cpu cores" + "  used  memory" * roomy
        rows = [spread([], [(heading, "muted")], width)]
        for thread in shown:
            doing = fit(self._doing(thread), width - names - len(heading))
            name = pad(printable(thread.name), names)
            rows.append(line([(name, "strong"), (doing, self._doing_ink(thread))], (thread,)))
        if rest := threads[len(shown) :]:
            rows.append(line([(count(len(rest), "other"), "muted")], rest))
        return rows[-height:]


def _split(thread: ThreadStats, whole: int) -> list[int]:
    """`whole` divided among SAT, linear programs and search, by the time that each took."""
    sat, hitting = thread.sat_seconds, thread.hitting_seconds
    total = sat + hitting + thread.search_seconds
    if not total:
        return [0, 0, 0]
    first, second = round(whole * sat / total), round(whole * (sat + hitting) / total)
    return [first, second - first, whole - second]


def _shares(thread: ThreadStats, width: int) -> Row:
    shares = list(zip(_WORK, _split(thread, 100), strict=True))
    row = [(f"{name} {share}% ", "plain") for name, share in shares]
    return [("time  ", "muted"), *row] if length(row) + 5 <= width else row
