"""A report as a file, in any format."""

from collections.abc import Callable
from typing import NamedTuple

from .blocks import Report

FORMATS = ("xlsx", "pdf", "docx")


class Rendered(NamedTuple):
    content: bytes
    #: What the user should know before passing it on.
    warnings: list[str]


def render_file(
    report: Report, file_format: str, progress: Callable[[float], None], *, upright: bool = False
) -> Rendered:
    """Pages are landscape, for the sake of wide tables, unless they are asked to be `upright`."""
    # The writers' libraries stay out of start-up.
    if file_format == "pdf":
        from .pdf.report import render_pdf

        return render_pdf(report, progress, upright=upright)
    if file_format == "docx":
        from .docx.report import render_docx

        return Rendered(render_docx(report, progress, upright=upright), [])
    from .xlsx import render_xlsx

    return Rendered(render_xlsx(report, progress), [])
