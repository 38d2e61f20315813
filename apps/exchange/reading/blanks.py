"""Fills in the cells that mean "as above", and only those."""

from itertools import pairwise
from math import prod

from django.utils.translation import gettext as _

from apps.failures.methods.ratings import RATINGS
from apps.tables.cells import number

from .body import Body
from .mapping import Mapping
from .notes import Notes
from .results import INFO, WARNING
from .values import DITTO, rating_number

_PARENTS = ("item", "function", "failure_mode")
#: A row that has none of these of its own only continues the record above it.
_OWN = (*_PARENTS, "effect", "cause", *RATINGS, "row_id")


def fill_blanks(body: Body, mapping: Mapping, notes: Notes) -> set[int]:
    """Changes `body.texts`. Gives the records that only continue the one above, with more controls or actions."""
    filler = _Filler(body, mapping, notes)
    continued = filler.continuations() | filler.rated_together()
    # Our own export writes or merges every value, so on its lines a blank is a blank.
    exported = {row for row, written in enumerate(filler.column["row_id"]) if written}
    if not exported or any(body.merged):
        _fill_dittos(body, exported)
        filler.fill(continued)
    return continued


def _fill_dittos(body: Body, exported: set[int]) -> None:
    for index, column in enumerate(body.texts):
        if not DITTO.isdisjoint(column):
            for row in range(1, len(column)):
                if column[row] in DITTO and column[row - 1] and row not in exported:
                    column[row] = column[row - 1]
                    body.merged[index].add(row)


class _Filler:
    def __init__(self, body: Body, mapping: Mapping, notes: Notes) -> None:
        self.body, self.mapping, self.notes = body, mapping, notes
        self.count = len(body.rows)
        self.index = {key: index for key in (*_OWN, "rpn") if (index := mapping.first(key)) is not None}
        self.column = {
            key: body.texts[self.index[key]] if key in self.index else [""] * self.count for key in (*_OWN, "rpn")
        }
        self.parents = sorted(
            (key for key in _PARENTS if key in self.index), key=lambda key: (key == "failure_mode", self.index[key])
        )
        self.changes: list[tuple[str, int]] = []
        #: The rows whose own RPN shows that they were filled in rightly.
        self.proven: set[int] = set()
        self.mode_carries = self._mode_carries()

    def own(self, key: str, row: int) -> bool:
        return bool(self.column[key][row]) and row not in self.body.merged[self.index[key]]

    def continuations(self) -> set[int]:
        rows: set[int] | range = range(1, self.count)
        for key in self.index:
            if key != "rpn":
                column, merged = self.column[key], self.body.merged[self.index[key]]
                rows = {row for row in rows if not column[row] or row in merged}
        return {row for row in rows if self._same_section(row)} if self.index else set()

    def rated_together(self) -> set[int]:
        """Rows with a cause or an effect of their own, under one merged set of ratings."""
        if not all(key in self.index for key in RATINGS):
            return set()
        shared = set.intersection(
            *(self.body.merged[self.index[key]] for key in (*RATINGS, "rpn") if key in self.index)
        )
        rows = {
            row
            for row in shared
            if row
            and self.column["occurrence"][row]
            and (self.own("cause", row) or self.own("effect", row))
            and not any(self.own(key, row) for key in (*_PARENTS, "row_id"))
        }
        if not rows:
            return rows
        question = _("Several causes or effects share one merged set of ratings, as in row %(row)d. How do they count?")
        options = {"once": _("Once, as one row"), "each": _("As a row each, with the same ratings")}
        answer = self.notes.ask("merged_ratings", question % {"row": self.body.rows[min(rows)] + 1}, options, "once")
        return rows if answer == "once" else set()

    def _same_section(self, row: int) -> bool:
        return not self.body.sections or self.body.sections[row] == self.body.sections[row - 1]

    def fill(self, continued: set[int]) -> None:
        keys = [key for key in (*self.parents, "effect", "cause", *RATINGS) if key in self.index]
        gaps = sorted(
            {
                row
                for key in keys
                if "" in self.column[key]
                for row, cell in enumerate(self.column[key])
                if not cell and row and not self.column["row_id"][row]
            }
        )
        if not gaps:
            return
        repeats = self._repeats()
        mode = self.column["failure_mode"]
        for row in gaps:
            if row in continued:
                for key in keys:
                    self.column[key][row] = self.column[key][row] or self.column[key][row - 1]
            elif self._same_section(row):
                same_mode = "failure_mode" in self.index and not self.own("failure_mode", row)
                self._fill_parents(row)
                self._fill_chain(row, same_mode and bool(mode[row]) and mode[row] == mode[row - 1])
        self._settle(repeats)

    def _repeats(self) -> int:
        """How often the sheet writes a parent out again where it could have left a blank."""
        return max(
            (
                sum(bool(below) and above == below for above, below in pairwise(self.column[key]))
                - len(self.body.merged[self.index[key]])
                for key in self.parents
            ),
            default=0,
        )

    def _mode_carries(self) -> bool:
        """Whether blank modes are so common that one carries on even beside a new item."""
        blank = sum(
            not mode and bool(cause)
            for mode, cause in zip(self.column["failure_mode"], self.column["cause"], strict=True)
        )
        return blank > max(3, self.count / 5)

    def _copy(self, key: str, row: int, value: str = "") -> None:
        column = self.column[key]
        if not column[row] and (value := value or column[row - 1]) and row not in self.body.merged[self.index[key]]:
            column[row] = value
            self.changes.append((key, row))

    def _fill_parents(self, row: int) -> None:
        """A blank is as above until a column to its left starts something new."""
        new = False
        for key in self.parents:
            column = self.column[key]
            if column[row]:
                new = new or column[row] != column[row - 1]
            elif key != "failure_mode":
                if not new:
                    self._copy(key, row)
            elif self._lacks_mode(row) and (not new or self.mode_carries):
                self._copy(key, row)

    def _lacks_mode(self, row: int) -> bool:
        """Where merges say "as above", a row with an effect of its own and no merge has no mode."""
        if self.body.merged[self.index["failure_mode"]] and self.own("effect", row):
            return False
        return any(self.column[key][row] for key in ("effect", "cause", *RATINGS))

    def _fill_chain(self, row: int, same_mode: bool) -> None:
        """A further cause of the mode above shares its effect and severity. Other ratings need the RPN as proof."""
        same_effect = not self.own("effect", row)
        self._fill_by_rpn(row, same_mode)
        if same_mode and same_effect and any(self.column[key][row] for key in ("cause", "occurrence", "detection")):
            self._copy("effect", row)
            self._copy("severity", row)

    def _fill_by_rpn(self, row: int, same_mode: bool) -> None:
        column = self.column
        blank = [key for key in RATINGS if not column[key][row]]
        if not blank or not (rpn := number(column["rpn"][row])) or not all(key in self.index for key in RATINGS):
            return
        # The severity may be that of an earlier effect of this mode, usually the worst.
        earlier = [row - 1]
        while (
            same_mode
            and earlier[-1] > max(row - 50, 0)
            and column["failure_mode"][earlier[-1] - 1] == column["failure_mode"][row]
        ):
            earlier.append(earlier[-1] - 1)
        for source in earlier:
            values = {key: column[key][row] or column[key][source if key == "severity" else row - 1] for key in RATINGS}
            if prod(rating_number(value) or 0 for value in values.values()) == rpn:
                if same_mode and "severity" in blank:
                    self._copy("effect", row, column["effect"][source])
                if same_mode and "occurrence" in blank:
                    self._copy("cause", row)
                self.proven.add(row)
                for key in blank:
                    self._copy(key, row, values[key])
                return

    def _settle(self, repeats: int) -> None:
        """Keeps or undoes the filling, as the sheet's habit and the user say."""
        if not self.changes:
            return
        rows = len({row for _key, row in self.changes})
        headless = any(key == "failure_mode" for key, _row in self.changes)
        default = "above" if rows > repeats or (headless and not self._writes_modes_again()) else "empty"
        answer = self.notes.choice.answers.get("blanks", default)
        if rows <= 2 * repeats or rows < 3 or "blanks" in self.notes.choice.answers:
            options = {"above": _("The same as the row above"), "empty": _("Nothing: leave them empty")}
            answer = self.notes.ask(
                "blanks", _("Some cells are blank below a filled one. What do they mean?"), options, default
            )
        filled, rated = _("Blank, so read as the same as above."), _("Blank, so the rating above was taken: %(value)s.")
        for key, row in self.changes:
            place = (self.body.rows[row], self.index[key])
            if answer == "empty" and (row not in self.proven or "blanks" in self.notes.choice.answers):
                self.column[key][row] = ""
            elif key in RATINGS:
                level = INFO if row in self.proven else WARNING
                self.notes.add("rating_from_above", level, rated % {"value": self.column[key][row]}, *place)
            else:
                self.notes.add("filled_from_above", INFO, filled, *place)

    def _writes_modes_again(self) -> bool:
        filled = {row for key, row in self.changes if key == "failure_mode"}
        mode = self.column["failure_mode"]
        again = sum(
            mode[row] == mode[row - 1] and row not in filled and self.own("failure_mode", row)
            for row in range(1, self.count)
        )
        return again >= len(filled)
