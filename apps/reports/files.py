"""A report as a file, in any format."""

from collections.abc import Callable
from typing import NamedTuple

from .blocks import Report

FORMATS = ("xlsx", "pdf")


class Rendered(NamedTuple):
    content: bytes
    #: What the user should know before passing it on.
    warnings: list[str]


def render_file(report: Report, file_format: str, progress: Callable[[float], None]) -> Rendered:
    # The writers' libraries stay out of start-up.
    if file_format == "pdf":
        from .pdf.report import render_pdf

        return render_pdf(report, progress)
    from .xlsx import render_xlsx

    return Rendered(render_xlsx(report, progress), [])
