"""The briefing pack: the agenda, the dashboard, and all that each topic shows. It tells no decision."""

from collections.abc import Iterator

from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.reports.blocks import Block, Column, Heading, Report, Text

from ..models import Kind
from ..record import Json, title_of
from ..topics import topic_blocks
from . import parts


def briefing(record: Json) -> Report:
    return Report(
        title=record["name"],
        subtitle=pgettext("minutes", "Briefing pack"),
        title_block=parts.facts(record),
        marking=record["project"]["marking"],
        blocks=list(_blocks(record)),
    )


def _blocks(record: Json) -> Iterator[Block]:
    if not record["closed"]:
        text = _("The figures are those of change %(number)d. The meeting will see them as they stand on the day.")
        yield Text(key="live", text=text % {"number": record["up_to_change"]}, tone="accent")
    yield from parts.purpose(record)
    yield Heading(key="agenda-section", title=pgettext("minutes", "Agenda"))
    yield _agenda(record["agenda"])
    yield from parts.attendees(record, held=False)
    yield from parts.dashboard(record)
    for topic in record["agenda"]:
        if (blocks := topic_blocks(topic)) or topic["notes"]:
            yield from parts.topic_opening(topic)
            yield from blocks
        # So that a paper copy can be told from the version that is decided on.
        if topic["binding"] and topic["subject"]:
            yield Text(key=f"topic-{topic['number']}-version", text=_("Version shown: %(version)s") % topic)
    yield from parts.seal(record)


def _agenda(agenda: list[Json]) -> Block:
    if not agenda:
        return Text(key="agenda", text=_("The agenda has no topics."))
    deciding = pgettext("minutes", "For decision")

    def aim(topic: Json) -> str:
        if topic["kind"] == Kind.OTHER:
            return pgettext("minutes", "For discussion")
        return deciding if topic["binding"] else pgettext("minutes", "For information")

    columns = [
        *parts.topic_columns(),
        Column("aim", pgettext("minutes", "Aim"), "badge", tones={deciding: "accent"}),
        Column("presenter", pgettext("minutes", "Presented by")),
    ]
    rows = [[topic["number"], title_of(topic), aim(topic), topic["presenter"]] for topic in agenda]
    return parts.table("agenda", columns, rows)
