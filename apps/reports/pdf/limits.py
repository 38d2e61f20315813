"""What a request for a PDF or a Word file may ask. Light enough to be imported at start-up."""

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from ..wording import show

#: Width and height in points; both are landscape.
PAPERS = {"a3": (1190.55, 841.89), "a4": (841.89, 595.28)}
PAPER_NAMES = tuple(PAPERS)
MAX_ROWS, MAX_PAGES = 20_000, 5_000


def check_rows(count: int, file_format: str = "pdf") -> None:
    """Only formats with pages have a limit."""
    if count > MAX_ROWS and file_format in ("pdf", "docx"):
        text = _("A PDF holds at most %(limit)s rows, and this has %(count)s. Export it to Excel instead.")
        if file_format == "docx":
            text = _("A Word file holds at most %(limit)s rows, and this has %(count)s. Export it to Excel instead.")
        raise ValidationError({"format": text % {"limit": show(MAX_ROWS), "count": show(count)}})


def check_pages(count: int) -> None:
    if count > MAX_PAGES:
        text = _("A PDF holds at most %(limit)s pages, and this needs more. Export it to Excel instead.")
        raise ValidationError({"format": text % {"limit": show(MAX_PAGES)}})
