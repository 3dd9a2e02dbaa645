"""Why a run has no solution: the rules that contradict each other, by their names."""

from textwrap import wrap
from typing import ClassVar, NamedTuple

from textual.binding import Binding, BindingType

from hslub import Rule
from hslub.appkit import by_groups, text_of
from hstui.dashboard.panel import Row, Scroller, fit, pad
from hstui.runs.state import RunState
from hstui.wording import count, printable

_DETAIL = 4  # rows
_ALL_OPEN = 12  # rules


class Group(NamedTuple):
    name: str
    rules: list[Rule]


class ConflictList(Scroller):
    BINDINGS: ClassVar[list[BindingType]] = [
        Binding("enter,space", "open"),
        Binding("w", "app.drop"),
    ]

    def __init__(self, state: RunState) -> None:
        super().__init__()
        self._state, self._toggled = state, set[str]()
        self._top = self._cursor = 0

    @property
    def chosen(self) -> Rule | Group | None:
        items = self._items()
        return items[min(self._cursor, len(items) - 1)] if items else None

    def action_move(self, rows: int) -> None:
        self._cursor = max(min(self._cursor + rows, len(self._items()) - 1), 0)
        self.redraw()

    def action_open(self) -> None:
        if isinstance(group := self.chosen, Group):
            self._toggled ^= {group.name}
            self.redraw()

    def draw(self, width: int, height: int) -> list[Row]:
        ended, items = self._state.ended, self._items()
        lines = ((ended and ended.explanation) or "The cause was not recorded.").splitlines()
        self.border_title = "why"
        if not items:
            return [[(part, "plain")] for line in lines for part in wrap(printable(line), width)]
        head: list[Row] = [
            [(part, "strong")] for part in wrap(lines[0][0].upper() + lines[0][1:], width)
        ]
        detail = self._detail(width) if height >= 3 * _DETAIL else []
        room = max(height - len(head) - len(detail), 1)
        self._top = top = max(min(self._top, self._cursor), self._cursor - room + 1)
        shown = items[top : top + room]
        self.caption(f"{top + 1:,}-{top + len(shown):,} of {len(items):,}")
        rows = [self._row(item, width, at == self._cursor) for at, item in enumerate(shown, top)]
        return [*head, *rows, *[[]] * (room - len(rows)), *detail][:height]

    def _is_open(self, group: Group) -> bool:
        few = len(self._state.ended.conflict) <= _ALL_OPEN if self._state.ended else False
        return few != (group.name in self._toggled)

    def _items(self) -> list[Rule | Group]:
        ended, items = self._state.ended, list[Rule | Group]()
        groups = [Group(*pair) for pair in by_groups(ended.conflict if ended else ()).items()]
        repair = [Group("the cheapest to drop", [*ended.repair])] if ended and ended.repair else []
        for group in groups + repair:
            if len(group.rules) > 1 or group in repair:
                items += [group, *group.rules] if self._is_open(group) else [group]
            else:
                items += group.rules
        return items

    def _row(self, item: Rule | Group, width: int, chosen: bool) -> Row:
        if isinstance(item, Group):
            opened, rules = self._is_open(item), item.rules
            name = f"{'-' if opened else '+'} {item.name or 'no name'}: {count(len(rules), 'rule')}"
            text = "" if opened else f", such as {rules[0].text}"
        else:
            name, text = f"  {item.name}", ": " * bool(item.name) + item.text
        name = fit(printable(name), width)
        if chosen:
            return [(pad(name + printable(text), width), "cursor")]
        return [(name, "strong"), (fit(printable(text), width - len(name)), "plain")]

    def _detail(self, width: int) -> list[Row]:
        chosen = self.chosen
        rules = chosen.rules if isinstance(chosen, Group) else [*filter(None, [chosen])]
        variables = [*{text_of(name): None for rule in rules for name in rule.variables}]
        on = f"On {count(len(variables), 'variable')}: {' '.join(variables[:width])}"
        parts = wrap(printable(str(chosen)), width, max_lines=2) if isinstance(chosen, Rule) else []
        rows: list[Row] = [[("─" * width, "faint")], *([(part, "plain")] for part in parts)]
        rest = wrap(printable(on), width, max_lines=_DETAIL - len(parts), placeholder=" …")
        rows += [[(part, "muted")] for part in rest]
        return rows + [[]] * (_DETAIL + 1 - len(rows))
