"""Spreadsheet formulas for a row's derived cells, so that they follow a rating that is changed in the file."""

from itertools import product

from apps.failures.methods.priority import PriorityTable
from apps.failures.methods.ratings import RATINGS
from apps.tables.cells import column_letter

_TABLE = "AP_LEVELS"
#: The figures after action of a row with more actions are plain values: a formula holds 8,192 characters.
_MOST_ACTIONS = 12


def priority_names(table: PriorityTable | None) -> dict[str, str]:
    """The AP table as one text of 1,000 letters, in pieces because a literal holds 255."""
    if table is None:
        return {}
    ratings = product(range(1, 11), repeat=3)
    levels = "".join(table.priority(*each) if max(each) <= table.scale else "?" for each in ratings)
    return {_TABLE: "&".join(f'"{levels[start : start + 250]}"' for start in range(0, 1000, 250))}


class Formulas:
    def __init__(self, keys: list[str], table: PriorityTable | None, dropped: str, yes: str, no: str) -> None:
        """`keys` are the fields in the order of the columns; the rest are words as the file spells them."""
        self.places = {key: index for index, key in enumerate(keys)}
        self.table, self.dropped, self.yes, self.no = table, dropped, yes, no
        self._made: dict[int, dict[str, str]] = {}

    def of(self, lines: int) -> dict[str, str]:
        """By field, for a row that takes this many lines."""
        if lines not in self._made:
            initial = [self._cell(key) for key in RATINGS]
            rated = f"COUNT({','.join(initial)})=3"
            made = self._figures("", initial, rated)
            if self.table:
                required = f'{self._cell("ap")}="H"'
                if self.table.action_severity:
                    required = f"OR(N({initial[0]})>={self.table.action_severity},{required})"
                made["action_required"] = f'IF({required},"{self.yes}",IF({rated},"{self.no}",""))'
            if lines <= _MOST_ACTIONS:
                planned = [self._planned(key, lines) for key in RATINGS]
                made |= self._figures("_after", planned, f"{'*'.join(planned)}>0")
            self._made[lines] = made
        return self._made[lines]

    def _cell(self, key: str, line: int = 0) -> str:
        """An initial rating may be merged with the rows above, and only a merged cell's top has the value."""
        index = self.places[key]
        return column_letter(index) + (f"{{top[{index}]}}" if key in RATINGS else f"{{{line}}}")

    def _planned(self, key: str, lines: int) -> str:
        """The latest rating by an action that is not dropped, else the initial one, else 0."""
        formula = f"N({self._cell(key)})"
        for line in range(lines):
            again = self._cell(f"{key}_after", line)
            formula = f'IF(AND(ISNUMBER({again}),{self._cell("status", line)}<>"{self.dropped}"),{again},{formula})'
        return formula

    def _figures(self, suffix: str, ratings: list[str], rated: str) -> dict[str, str]:
        s, o, d = ratings
        figures = {f"rpn{suffix}": f'IF({rated},{s}*{o}*{d},"")'}
        if self.table:
            level = f"MID({_TABLE},{s}*100+{o}*10+{d}-110,1)"
            known = f"ISNUMBER({self._cell('rpn_after')})" if suffix else rated
            figures[f"ap{suffix}"] = f'IF({known},{level},"")'
        return figures
