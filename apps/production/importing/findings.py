from django.utils.translation import gettext as _

from apps.exchange.kinds import Outcome
from apps.exchange.plain import Plain
from apps.exchange.reading.results import ERROR
from apps.tables.cells import address


class Findings:
    """An error stops the whole import: evidence with a line left out would understate the risk."""

    def __init__(self, outcome: Outcome) -> None:
        self.outcome = outcome

    def note(self, table: Plain, row: int, name: str, message: str, code: str = "refused", level: str = ERROR) -> None:
        name = name if name in table.places else min(table.places, key=table.places.__getitem__)
        table.note(code, level, row, name, message)
        if level == ERROR and not self.outcome.problem:
            place = f"{table.sheet.name}!{address(row, table.places[name])}"
            problem = _("%(place)s: %(message)s Nothing is imported until the file is mended.")
            self.outcome.problem = problem % {"place": place, "message": message}
