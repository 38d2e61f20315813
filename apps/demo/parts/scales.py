"""An AP table of the project's own, to compare the built-in ones with. No worksheet uses it."""

from django.utils.translation import gettext as _

from apps.failures.methods.priority import Band
from apps.scales.tables import create_table

from . import Demo

#: Illustrative: it gives a safety effect M at best, and weighs a lost main function more heavily.
_BANDS = (
    Band((9, 10), (3, 10), (1, 10), "H"),
    Band((9, 10), (1, 2), (5, 10), "H"),
    Band((9, 10), (1, 2), (1, 4), "M"),
    Band((7, 8), (4, 10), (1, 10), "H"),
    Band((7, 8), (1, 3), (4, 10), "M"),
    Band((7, 8), (1, 3), (1, 3), "L"),
    Band((2, 6), (7, 10), (1, 10), "H"),
    Band((2, 6), (4, 6), (1, 10), "M"),
    Band((2, 6), (1, 3), (1, 10), "L"),
    Band((1, 1), (1, 10), (1, 10), "L"),
)


def add(demo: Demo) -> None:
    create_table(demo.user, demo.project, _("Customer's table (example)"), 10, _BANDS, action_severity=9)
