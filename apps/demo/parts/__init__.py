"""The parts of the demo project. Each is a module with `add(demo)`, listed in `services.PARTS`."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from apps.accounts.models import User
from apps.failures.models import Worksheet
from apps.projects.models import Project


@dataclass
class Demo:
    """The project as far as it is built."""

    user: User
    project: Project
    today: date
    #: By the name of the part that made each, for later parts to build on.
    worksheets: dict[str, Worksheet] = field(default_factory=dict)

    def day(self, offset: int) -> date:
        """Dates follow the calendar, so that the demo never looks abandoned."""
        return self.today + timedelta(days=offset)
