"""What a reader of a plain table found wrong, and where."""

from django.utils.translation import gettext as _

from apps.tables.cells import address

from .kinds import Outcome
from .plain import Plain
from .reading.results import ERROR


class Findings:
    """An error stops the whole import: a table with a line left out would give wrong figures."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome

    def note(self, table: Plain, row: int, name: str, message: str, code: str = "refused", level: str = ERROR) -> None:
        name = name if name in table.places else min(table.places, key=table.places.__getitem__)
        table.note(code, level, row, name, message)
        if level == ERROR and not self.outcome.problem:
            place = f"{table.sheet.name}!{address(row, table.places[name])}"
            problem = _("%(place)s: %(message)s Nothing is imported until the file is mended.")
            self.outcome.problem = problem % {"place": place, "message": message}
