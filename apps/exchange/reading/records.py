"""Builds the rows of a draft from the cells of a sheet."""

import re
from collections.abc import Callable
from datetime import date

from django.utils.translation import gettext as _

from apps.failures.drafts import MAX_COLUMNS, MAX_TEXT, ActionDraft, RowDraft
from apps.failures.fields import EXTRAS
from apps.failures.methods.priority import PriorityTable
from apps.failures.methods.ratings import RATINGS, Rating, rerate
from apps.tables import TableError
from apps.tables.cells import column_letter, number

from . import values
from .body import Body
from .clues import CONTROL
from .dates import read_dates, split_owner
from .derived import Derived
from .extras import read_cells, settle_derived, share_modes
from .fields import DERIVED, FIELDS, RATINGS_AFTER
from .folding import UNRATED, fold, joined, only_heads
from .mapping import Mapping
from .notes import Notes, quote
from .results import CUSTOM, ERROR, INFO, WARNING
from .scales import Ratings

_MARKED = re.compile(r"\(?(P|D|예방|검출|Prevention|Detection)\s*[):：]\s*(.*)")


class Records:
    """Reads each field as a whole column, which is far quicker than cell by cell, and then assembles the rows."""

    def __init__(self, body: Body, mapping: Mapping, notes: Notes, continued: set[int]) -> None:
        self.body, self.mapping, self.notes, self.continued = body, mapping, notes, continued
        self.count = len(body.rows)
        #: What goes into custom columns: by sheet column, the text of each record that has some.
        self.kept: dict[int, dict[int, str]] = {}
        self.further_actions = self._further_actions()
        self.names: list[str] = []
        self.rows: list[RowDraft] = []
        #: For each row, its record.
        self.origins: list[int] = []
        self.mission_time: float | None = None

    def build(self, ratings: Ratings, scale: int, table: PriorityTable | None) -> None:
        self._check_cells()
        read = {}
        for key in (*RATINGS, *RATINGS_AFTER):
            read[key], bad = ratings.read(key, scale)
            self._keep(key, bad)
        self._ask_worst_severity(read)
        initial = _ratings([read[key] for key in RATINGS])
        again = _ratings([read[key] for key in RATINGS_AFTER])
        states = self._coded("status", values.status)
        planned = self._planned(initial, again, states)
        derived = Derived(self.body, self.mapping, self.notes, table, scale)
        for key in DERIVED:
            self._keep(
                key,
                derived.compare(
                    key, planned if key.endswith("_after") else initial, self.continued | self.further_actions
                ),
            )
        kinds = self._coded("control_type", values.control_type)
        prevention, detection = self._controls(kinds)
        items = self.texts("item") if self.mapping.has("item") else self.body.sections or self.texts("item")
        self.rows = list(
            map(
                RowDraft,
                items,
                items if self.mapping.shared_function else self.texts("function"),
                self.texts("failure_mode"),
                self._coded("category", values.category),
                self.texts("effect"),
                read["severity"],
                self.texts("cause"),
                read["occurrence"],
                kinds,
                prevention,
                detection,
                read["detection"],
            )
        )
        self._add_actions(initial, again, states)
        self._add_extras()
        self._add_custom()
        self._join()

    def texts(self, key: str) -> list[str]:
        columns = [self.body.texts[index] for index in self.mapping.all(key)]
        if len(columns) < 2:
            return columns[0] if columns else [""] * self.count
        return ["\n".join(filter(None, cells))[:MAX_TEXT] for cells in zip(*columns, strict=True)]

    def _further_actions(self) -> set[int]:
        """Our export gives a row one line for each action, all under one ID. A copied line that was changed is new."""
        if not self.mapping.has("row_id"):
            return set()
        keys = ("row_id", "item", "function", "failure_mode", "effect", "cause", *RATINGS)
        lines = list(zip(*map(self.texts, keys), strict=True))
        return {row for row in range(1, self.count) if lines[row][0] and lines[row] == lines[row - 1]}

    def _planned(self, initial: list[Rating], again: list[Rating], states: list[str]) -> list[Rating]:
        """The ratings after all of a row's actions, on the row's first record."""
        planned, first = list(initial), 0
        for record, new in enumerate(again):
            if record not in self.further_actions and record not in self.continued:
                first = record
            if new is not UNRATED and states[record] != "not_implemented":
                planned[first] = rerate(planned[first], [new])
        return planned

    def _keep(self, key: str, cells: dict[int, str]) -> None:
        if cells:
            self.kept[self.mapping.all(key)[0]] = cells

    def _check_cells(self) -> None:
        message = _(
            "“%(value)s” has no value. Open the file in Excel, let it calculate or mend the formula, and save it."
        )
        for index, row in sorted(self.body.no_value):
            key = self.mapping.fields.get(index, CUSTOM)
            if written := self.body.texts[index][row]:
                level = INFO if key in (*DERIVED, CUSTOM) else ERROR
                self.notes.add("no_value", level, message % {"value": quote(written)}, self.body.rows[row], index)
        for index, column in enumerate(self.body.texts):
            if max(map(len, column), default=0) > MAX_TEXT:
                message = _("The text is longer than %(limit)s characters, and was cut there.") % {
                    "limit": f"{MAX_TEXT:,}"
                }
                for row in (row for row, written in enumerate(column) if len(written) > MAX_TEXT):
                    column[row] = column[row][:MAX_TEXT]
                    self.notes.add("text_cut", ERROR, message, self.body.rows[row], index)

    def _ask_worst_severity(self, read: dict[str, list[int | None]]) -> None:
        """Some tools list a mode's effects beside its causes, and work out every RPN with the worst effect."""
        modes = list(
            zip(
                self.texts("item"),
                self.body.sections or self.texts("item"),
                self.texts("function"),
                self.texts("failure_mode"),
                strict=True,
            )
        )
        stated = self.texts("rpn")
        rpns = {written: number(written) for written in set(stated)}
        rows = zip(modes, map(rpns.get, stated), *(read[key] for key in RATINGS), strict=True)
        odd = [(mode, rpn / (o * d)) for mode, rpn, s, o, d in rows if rpn and s and o and d and rpn != s * o * d]
        if not odd:
            return
        worst: dict[tuple[str, ...], int] = {}
        for mode, severity in zip(modes, read["severity"], strict=True):
            worst[mode] = max(worst.get(mode, 0), severity or 0)
        if all(worst[mode] == severity for mode, severity in odd):
            question = _(
                "The file's RPN uses the worst severity of each failure mode. Which severity should a row have?"
            )
            options = {"own": _("The severity of its own effect"), "worst": _("The worst severity of its failure mode")}
            if self.notes.ask("severity", question, options, "own") == "worst":
                read["severity"] = [s and worst[mode] for mode, s in zip(modes, read["severity"], strict=True)]

    def _coded(self, key: str, meaning: Callable[[str], str | None]) -> list[str]:
        texts = self.texts(key)
        known = {written: meaning(written) or "" for written in set(texts)}
        self._not_understood(key, texts, {written for written, code in known.items() if not code})
        return list(map(known.__getitem__, texts))

    def _not_understood(self, key: str, texts: list[str], unknown: set[str]) -> None:
        unknown = {written for written in unknown if not values.is_nothing(written)}
        if not unknown:
            return
        index = (self.mapping.all(key) or self.mapping.all("owner"))[0]
        cells = self.kept[index] = {row: written for row, written in enumerate(texts) if written in unknown}
        message = _("“%(value)s” is not understood as “%(field)s”. The text is kept in a custom column.")
        field = str(FIELDS[key])
        for row, written in cells.items():
            self.notes.add(
                f"unknown_{key}",
                WARNING,
                message % {"value": quote(written), "field": field},
                self.body.rows[row],
                index,
            )

    def _controls(self, kinds: list[str]) -> tuple[list[str], list[str]]:
        """Shares out a column of undivided controls: by the row's P or D, by marks in the text, else all one way."""
        found = {"P": self.texts("prevention_control"), "D": self.texts("detection_control")}
        index = self.mapping.first(CONTROL)
        if index is None:
            return found["P"], found["D"]
        has = self.mapping.has
        default = "D" if has("prevention_control") or (has("detection") and not has("detection_control")) else "P"
        texts = self.body.texts[index]
        shared = {
            pair: _share_out(pair[0], pair[1] if pair[1] in found else default)
            for pair in set(zip(texts, kinds, strict=True))
        }
        for side, (kind, column) in enumerate(found.items()):
            added = [shared[pair][side] for pair in zip(texts, kinds, strict=True)]
            found[kind] = list(map(joined, column, added)) if any(column) else added
        self.mapping.fields[index] = "prevention_control" if default == "P" else "detection_control"
        self.mapping.reasons[index] = _(
            "The header does not say prevention or detection. Cells marked P or D go by their mark."
        )
        return found["P"], found["D"]

    def _owners_and_dates(self) -> tuple[list[str], list[date | None]]:
        owners, written = self.texts("owner"), self.texts("due_date")
        if not self.mapping.has("due_date") and any(owners):
            split = {cell: split_owner(cell) for cell in set(owners)}
            owners, written = [split[cell][0] for cell in owners], [split[cell][1] for cell in owners]
        korean = any(re.search("[가-힣一-龥]", column.heading.label) for column in self.mapping.columns)
        dates = read_dates(set(written), korean, self.notes)
        self._not_understood("due_date", written, {cell for cell, day in dates.items() if day is None})
        return owners, list(map(dates.__getitem__, written))

    def _add_actions(self, initial: list[Rating], again: list[Rating], states: list[str]) -> None:
        texts = self.texts("action")
        empty = {written for written in set(texts) if values.is_no_action(written) and not self.mapping.has("row_id")}
        owners, dates = self._owners_and_dates()
        columns = (self.rows, texts, owners, dates, states, self.texts("evidence"), initial, again)
        for row, text, owner, due, state, evidence, old, new in zip(*columns, strict=True):
            if text in empty:
                text = ""
            # Forms copy the initial ratings into the columns after action until someone types over them.
            rerated = new is not UNRATED and rerate(old, [new]) != old
            if text or due or rerated or state not in ("", "open") or ((owner or evidence) and _says(owner, evidence)):
                row.actions.append(ActionDraft(text, owner, due, state or "open", evidence, new))

    def _add_extras(self) -> None:
        keys = [key for key in EXTRAS if self.mapping.has(key)]
        for key in keys:
            texts, header = self.texts(key), self.mapping.columns[self.mapping.all(key)[0]].heading.label
            known = read_cells(EXTRAS[key], texts, header, self.notes)
            self._not_understood(key, texts, set(texts) - known.keys())
            for row, written in zip(self.rows, texts, strict=True):
                if written in known:
                    row.extras[key] = known[written]
        if keys:
            unread = {(record, key) for key in keys for record in self.kept.get(self.mapping.all(key)[0], ())}
            filled = _("Blank, so read as the same as above.")
            for record, key in share_modes(self.rows, self.texts("row_id"), unread):
                self.notes.add("filled_from_above", INFO, filled, self.body.rows[record], self.mapping.all(key)[0])
            self.mission_time = settle_derived(self.rows, self._cm_differs)

    def _cm_differs(self, record: int, message: str) -> None:
        index = self.mapping.all("cm")[0]
        self.kept.setdefault(index, {})[record] = self.body.texts[index][record]
        self.notes.add("cm_differs", WARNING, message, self.body.rows[record], index)

    def _add_custom(self) -> None:
        columns: list[tuple[str, dict[int, str]]] = []
        if self.body.sections and self.mapping.has("item"):
            columns.append((_("Section"), {row: name for row, name in enumerate(self.body.sections) if name}))
        for index, texts in enumerate(self.body.texts):
            label = self.mapping.columns[index].heading.label
            if index in self.kept:
                columns.append(
                    (_("%(column)s (as in the file)") % {"column": label or column_letter(index)}, self.kept[index])
                )
            elif self.mapping.fields.get(index, CUSTOM) == CUSTOM and (
                any(texts) or self.mapping.columns[index].heading.own
            ):
                name = label or _("Column %(letter)s") % {"letter": column_letter(index)}
                columns.append((name, {row: written for row, written in enumerate(texts) if written}))
        if len(columns) > MAX_COLUMNS:
            message = _("The sheet has more than %(limit)d columns of its own, which is the limit.")
            raise TableError(message % {"limit": MAX_COLUMNS}, "too_large")
        for place, (name, cells) in enumerate(columns):
            self.names.append(_unique(name[:190], self.names))
            for row, written in cells.items():
                self.rows[row].custom[place] = written

    def _join(self) -> None:
        """Folds each continuation into its record, and each heading row into the rows below it."""
        ids = self.texts("row_id")
        rows: list[RowDraft] = []
        note = _("Read as more of the row above.")
        for record, row in enumerate(self.rows):
            if record in self.further_actions:
                rows[-1].actions += row.actions
            elif record in self.continued and not _other_figures(rows[-1], row):
                fold(rows[-1], row)
                self.notes.add("row_joined", INFO, note, self.body.rows[record])
            elif rows and rows[-1].occurrence is None and not ids[record - 1] and only_heads(rows[-1], row):
                rows[-1], self.origins[-1] = row, record
            else:
                rows.append(row)
                self.origins.append(record)
        self.rows = rows
        message, mode = _("The row has no failure mode."), self.mapping.first("failure_mode")
        if mode is not None:
            for row, record in zip(rows, self.origins, strict=True):
                if not row.failure_mode:
                    self.notes.add("no_failure_mode", WARNING, message, self.body.rows[record], mode)


def _ratings(columns: list[list[int | None]]) -> list[Rating]:
    triples = list(zip(*columns, strict=True))
    shared = {triple: Rating(*triple) if any(triple) else UNRATED for triple in set(triples)}
    return list(map(shared.__getitem__, triples))


def _other_figures(row: RowDraft, more: RowDraft) -> bool:
    """Whether a further line gives the mode another class, beta or the like, which one row cannot hold."""
    return any(EXTRAS[key].kind != "text" and row.extras.get(key, value) != value for key, value in more.extras.items())


def _says(*texts: str) -> bool:
    return not all(map(values.is_no_action, texts))


def _share_out(written: str, kind: str) -> tuple[str, str]:
    """The prevention and the detection in a text such as "P: design rule", "D: bench test" on two lines."""
    lines: dict[str, list[str]] = {"P": [], "D": []}
    for line in written.split("\n"):
        if marked := _MARKED.fullmatch(line):
            kind, line = values.control_type(marked[1]) or kind, marked[2]
        lines[kind].append(line)
    return "\n".join(lines["P"]), "\n".join(lines["D"])


def _unique(name: str, names: list[str]) -> str:
    candidates = (name if count == 1 else f"{name} ({count})" for count in range(1, len(names) + 2))
    return next(candidate for candidate in candidates if candidate not in names)
