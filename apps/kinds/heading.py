"""What heads the reports of a worksheet's views."""

from collections.abc import Sequence

from django.utils import timezone
from django.utils.translation import gettext as _

from apps.failures.models import Worksheet
from apps.reports.blocks import Block, Fact, Report


def headed(worksheet: Worksheet, name: str, blocks: Sequence[Block], *facts: Fact) -> Report:
    project = worksheet.project
    own = (Fact(each["label"], each["value"]) for each in worksheet.title_block)
    dated = (Fact(_("Up to change"), f"#{project.revision}"), Fact(_("As of"), timezone.localdate()))
    return Report(
        title=worksheet.name,
        subtitle=f"{name} · {project.name}",
        title_block=[*own, *facts, *dated],
        marking=project.marking,
        blocks=blocks,
    )


def cell_link(worksheet: Worksheet, row_id: str, key: str) -> str:
    return f"{worksheet.get_absolute_url()}?row={row_id}&field={key}"
