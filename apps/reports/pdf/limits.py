"""What a request for a PDF may ask. Light enough to be imported at start-up."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from ..wording import show

#: Width and height in points; both are landscape.
PAPERS = {"a3": (1190.55, 841.89), "a4": (841.89, 595.28)}
PAPER_NAMES = tuple(PAPERS)
MAX_ROWS, MAX_PAGES = 20_000, 5_000


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        text = _("A PDF holds at most %(limit)s rows, and this has %(count)s. Export it to Excel instead.")
        raise ValidationError({"format": text % {"limit": show(MAX_ROWS), "count": show(count)}})


def check_pages(count: int) -> None:
    if count > MAX_PAGES:
        text = _("A PDF holds at most %(limit)s pages, and this needs more. Export it to Excel instead.")
        raise ValidationError({"format": text % {"limit": show(MAX_PAGES)}})
