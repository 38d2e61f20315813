"""A meeting as slides in the active language, from `read_meeting`'s dictionary alone. Each screen pages them itself."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from apps.dashboard.blocks import sections
from apps.reports.blocks import Block, Column, Table, Text
from apps.reports.html import render_blocks
from apps.reports.palette import Tone

from ..models import Choice, Kind, Outcome
from ..record import title_of
from ..topics import action_item_table, topic_blocks

Json = dict[str, Any]

COVER, OUTCOME = "cover", "outcome"
_OUTCOME_TONES: dict[Outcome, Tone] = {
    Outcome.APPROVE: "good",
    Outcome.AMEND: "warning",
    Outcome.DEFER: "neutral",
    Outcome.REJECT: "bad",
}
#: Sections and blocks of the dashboard, and the kinds of topic that show the same. The room need not see it twice.
_ALSO_A_TOPIC = {"actions": Kind.OVERDUE, "stale": Kind.STALE, "risk-rows": Kind.RISKS}


@dataclass(frozen=True)
class Slide:
    #: The same in every language, and for as long as what it shows exists.
    key: str
    title: str
    blocks: Sequence[Block] = ()
    #: The small line above the title.
    section: str = ""
    topic: Json | None = None


def slides_of(record: Json) -> Iterator[Slide]:
    purpose = [Text(key="purpose", text=record["purpose"])] if record["purpose"] else []
    yield Slide(COVER, record["name"], purpose, record["project"]["name"])
    if record["attendees"]:
        yield Slide("attendees", pgettext("slide", "Attendees"), [_attendees(record["attendees"])])
    if agenda := record["agenda"]:
        yield Slide("agenda", pgettext("slide", "Agenda"), [_agenda(agenda)])
    kinds = {each["kind"] for each in agenda}
    for key, title, blocks in sections(record["figures"]):
        shown = [each for each in blocks if kinds.isdisjoint(map(_ALSO_A_TOPIC.get, (key, each.key)))]
        # A section of words alone says only that it has nothing to show.
        if not all(isinstance(each, Text) for each in shown):
            yield Slide(f"figures-{key}", title, shown, pgettext("slide", "Where the project stands"))
    for topic in agenda:
        yield _topic(topic, len(agenda))
    yield Slide(OUTCOME, pgettext("slide", "Decisions and action items"), list(_outcome(record)))


def render_slide(slide: Slide, record: Json) -> str:
    facts = [record["date"], record["place"]] if slide.key == COVER else []
    context = {"slide": slide, "blocks": render_blocks(slide.blocks), "facts": " · ".join(filter(None, facts))}
    return render_to_string("meetings/presenting/slide.html", context)


def _topic(topic: Json, count: int) -> Slide:
    place = _("Topic %(number)d of %(count)d") % {"number": topic["number"], "count": count}
    notes = [Text(key="notes", text=topic["notes"])] if topic["notes"] else []
    section = " · ".join(filter(None, (place, topic["presenter"])))
    return Slide(f"topic-{topic['id']}", title_of(topic), [*notes, *topic_blocks(topic)], section, topic)


def _table(key: str, columns: Sequence[Column], lines: Sequence[Json], title: str = "") -> Table:
    """Without the columns that no line fills."""
    columns = [column for column in columns if any(line[column.key] for line in lines)]
    return Table(key=key, title=title, columns=columns, rows=[[line[each.key] for each in columns] for line in lines])


def _attendees(attendees: list[Json]) -> Table:
    absent = pgettext("slide", "Absent")
    columns = [
        Column("organisation", pgettext("slide", "Organisation")),
        Column("name", pgettext("slide", "Name")),
        Column("title", pgettext("slide", "Position")),
        Column("absent", pgettext("slide", "Attendance"), "badge", tones={absent: "neutral"}),
    ]
    return _table("attendees", columns, [each | {"absent": "" if each["present"] else absent} for each in attendees])


def _topic_columns() -> list[Column]:
    return [Column("number", "#", "number"), Column("title", pgettext("slide", "Topic"))]


def _decision_column() -> Column:
    tones = {str(outcome.label): tone for outcome, tone in _OUTCOME_TONES.items()}
    return Column("outcome", pgettext("slide", "Decision"), "badge", tones=tones | {_("To be decided"): "accent"})


def _line(topic: Json) -> Json:
    decision, tally = topic["decision"], topic["tally"]
    waiting = _("To be decided") if topic["binding"] else ""
    return topic | {
        "title": title_of(topic),
        "outcome": str(Outcome(decision["outcome"]).label) if decision else waiting,
        "note": decision["note"] if decision else "",
        "tally": " / ".join(str(tally[each]) for each in Choice.values) if any(tally.values()) else "",
    }


def _agenda(agenda: list[Json]) -> Table:
    columns = [*_topic_columns(), Column("presenter", pgettext("slide", "Presented by")), _decision_column()]
    return _table("agenda", columns, list(map(_line, agenda)))


def _outcome(record: Json) -> Iterator[Block]:
    if record["closed"]:
        yield Text(key="closed", text=_("The meeting is closed. Its minutes are under Documents, on its page."))
    if lines := [_line(each) for each in record["agenda"] if each["decision"] or each["binding"]]:
        # The column is as narrow as its counts, so ordinary spaces would break its heading over four lines.
        votes = Column("tally", "\N{NO-BREAK SPACE}/\N{NO-BREAK SPACE}".join(map(str, Choice.labels)), "badge")
        yield _table("decisions", [*_topic_columns(), _decision_column(), votes, Column("note", _("Note"))], lines)
    else:
        yield Text(key="no-decisions", text=_("No decision has been recorded."))
    if items := record["action_items"]:
        yield action_item_table(items, key="action-items")
    else:
        yield Text(key="no-action-items", text=_("No action item has been raised."))
