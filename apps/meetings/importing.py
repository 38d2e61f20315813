"""Attendees, topics and action items from a spreadsheet. A line that is there already is updated, never doubled."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django_stubs_ext import StrOrPromise

from apps.csp.errors.importing import field, lines_of, refuse
from apps.exchange import plain
from apps.exchange.kinds import Destination, Figure, Heading, ImportKind, Outcome, ReadSheet, SheetChoices
from apps.jobs.running import Progress
from apps.projects.ledger import Writer
from apps.tables import Workbook
from apps.tables.labels import Vocabulary

from .exporting import LABELS
from .models import ActionItem, Attendee, Meeting, Topic
from .record import read_agenda, title_of
from .services import action_items, agenda, attendees
from .services.shared import changing, clean, require_open

Key = tuple[str, ...]

#: The spellings of each value, folded as by `_fold`.
_WORDS: dict[str, dict[Any, str]] = {
    "present": {
        True: "yes,y,o,○,◯,●,✓,v,1,true,present,attended,예,참석,참,출석",
        False: "no,n,x,×,✕,0,false,absent,apologies,아니요,아니오,불참,불참석,미참석,결석",
    },
    "status": {
        "open": "open,inprogress,ongoing,pending,미결,진행,진행중,미완료,조치중,예정",
        "done": "done,closed,complete,completed,완료,종결,조치완료",
        "dropped": "dropped,cancelled,canceled,취소,철회,중단",
    },
}


def _fold(text: str) -> str:
    return "".join(text.casefold().split())


def _meeting(to: Destination) -> Meeting:
    for meeting in Meeting.objects.filter(project=to.project, pk__in=[to.target]):
        return meeting
    raise ValidationError({"target": _("Choose a meeting of this project.")})


def _check_target(to: Destination) -> None:
    require_open(_meeting(to))


def _cells(filled: Mapping[str, str]) -> dict[str, Any]:
    values: dict[str, Any] = dict(filled)
    for name in _WORDS.keys() & filled.keys():
        found = [value for value, words in _WORDS[name].items() if _fold(filled[name]) in words.split(",")]
        if not found:
            offered = ", ".join(words.partition(",")[0] for words in _WORDS[name].values())
            raise ValidationError({name: _("Choose one of: %(fields)s.") % {"fields": offered}})
        values[name] = found[0]
    return values


@dataclass(frozen=True)
class Part:
    #: A key of `LABELS`, and the route of its page.
    name: str
    page: str
    model: Any
    most: int
    words: Vocabulary
    #: The fields by which a line is known again. The first is needed; an empty second matches any.
    identity: tuple[str, ...]
    #: What is there already, with the values of its `identity`.
    stored: Callable[[Meeting], Iterable[tuple[Key, Any]]]
    add: Callable[[Writer, Any, Mapping[str, Any]], Any]
    update: Callable[[Writer, Any, Mapping[str, Any]], Any]

    def key_of(self, values: Mapping[str, Any]) -> Key:
        return tuple(_fold(values.get(name, "")) for name in self.identity)

    def known(self, meeting: Meeting) -> dict[Key, Any]:
        return {tuple(map(_fold, key)): record for key, record in self.stored(meeting)}

    def match(self, known: Mapping[Key, Any], key: Key) -> Any:
        loose = (each for other, each in known.items() if other[0] == key[0] and not (all(other) and all(key)))
        return known.get(key) or next(loose, None)

    def read(self, workbook: Workbook, choices: SheetChoices, to: Destination) -> Outcome:
        labels, known, seen = LABELS[self.name], self.known(_meeting(to)), set[Key]()
        tables, outcome = plain.tables(workbook, choices, self.words, str(labels[self.identity[0]]))
        readable = not outcome.problem
        for table in tables:
            rows, payload = {}, []
            for row, filled in lines_of(table) if readable else ():
                if len(seen) >= self.most:
                    refuse(
                        outcome, table, row, "", _("A meeting holds at most %(most)d of these.") % {"most": self.most}
                    )
                    break
                try:
                    if self.identity[0] not in filled:
                        raise ValidationError({self.identity[0]: _("This field may not be blank.")})
                    values = clean(self.model(), _cells(filled), labels)
                    if self.key_of(values) in seen:
                        raise ValidationError({self.identity[0]: _("An earlier line says this already.")})
                except ValidationError as error:
                    for name, messages in error.message_dict.items():
                        refuse(outcome, table, row, name, messages[0])
                else:
                    seen.add(self.key_of(values))
                    rows[row + 1] = [filled.get(name, "") for name in labels]
                    payload.append(values)
            new = sum(self.match(known, self.key_of(each)) is None for each in payload)
            figures = [Figure("new", _("New lines"), new), Figure("known", _("Here already"), len(payload) - new)]
            headings = [Heading(str(label)) for label in labels.values()]
            shown = {"rows": list(rows.values()), "source_rows": list(rows), "payload": payload}
            outcome.sheets.append(table.described(figures=figures, headings=headings, **shown))
        return outcome

    def load(
        self, sheets: list[ReadSheet], to: Destination, source: dict[str, Any], progress: Progress
    ) -> dict[str, Any]:
        lines, added = [values for sheet in sheets for values in sheet.payload], 0
        with changing(to.user, _meeting(to), "import") as (writer, meeting):
            known = self.known(meeting)
            for values in lines:
                if (record := self.match(known, self.key_of(values))) is None:
                    self.add(writer, self.model(meeting=meeting), values)
                    added += 1
                else:
                    known = {key: each for key, each in known.items() if each is not record}
                    self.update(writer, record, {k: v for k, v in values.items() if k != self.identity[0]})
            if writer.operations():
                writer.detail["file"] = source
        change = writer.change.number if writer.change else None
        return {"meeting": str(meeting.pk), "lines": len(lines), "added": added, "change": change}

    def result_url(self, result: dict[str, Any]) -> str:
        """The page offers to undo the change that its address names."""
        page = reverse(self.page, args=[result["meeting"]])
        return f"{page}?imported={result['change']}" if result.get("change") else page

    def kind(self, label: StrOrPromise) -> ImportKind:
        return ImportKind(
            label=label,
            fields={**LABELS[self.name], **plain.LEAVE_OUT},
            open=plain.open_file,
            read=self.read,
            load=self.load,
            result_url=self.result_url,
            section="meetings",
            layouts=partial(plain.layouts, vocabulary=self.words),
            finding_titles={"refused": gettext_lazy("Cells that could not be read")},
            check_target=_check_target,
        )


def _stored_attendees(meeting: Meeting) -> Iterable[tuple[Key, Attendee]]:
    """Two guests may share a name. A member is the same person whatever organisation a file gives."""
    for each in meeting.attendees.select_related("user"):
        yield (each.name, each.organisation), each
        if each.user:
            yield from (((name, ""), each) for name in (str(each.user), each.user.username))


def _stored_topics(meeting: Meeting) -> Iterable[tuple[Key, Topic]]:
    """A drafted topic goes by its title in any language."""
    topics, shown = {str(each.pk): each for each in meeting.topics.all()}, read_agenda(meeting)
    found = []
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found += [((title_of(each),), topics[each["id"]]) for each in shown if each["id"] in topics]
    return found


def _add_topic(writer: Writer, topic: Topic, values: Mapping[str, Any]) -> None:
    writer.flush()
    vars(topic).update(values)
    agenda.append(writer, topic.meeting, [topic])


ATTENDEES = Part(
    "attendees",
    "meeting-attendees",
    Attendee,
    attendees.MOST_ATTENDEES,
    Vocabulary(
        [
            field("name", "name, attendee, participant, 성명, 이름", weak="참석자", unless="company, organisation"),
            field(
                "organisation", "organisation, organization, company, affiliation, 소속, 기관, 회사, 업체", weak="부서"
            ),
            field("title", "title, position, rank, role, 직책, 직위, 직급, 계급"),
            field("present", "present, attendance, attended, 참석 여부, 출석", weak="참석"),
        ],
        subject="name",
    ),
    ("name", "organisation"),
    _stored_attendees,
    attendees.add_within,
    attendees.update_within,
).kind(gettext_lazy("Attendees"))

AGENDA = Part(
    "agenda",
    "meeting",
    Topic,
    agenda.MOST_TOPICS,
    Vocabulary(
        [
            field(
                "title",
                "topic, agenda item, 안건, 안건명, 의제",
                weak="title, subject, agenda, 제목",
                unless="no, 번호",
            ),
            field("presenter", "presented by, presenter, speaker, 발표자, 발표", weak="담당, 담당자", rank=1),
            field("notes", "notes, discussion, 논의 내용, 주요 내용", weak="remarks, 내용, 비고", rank=1),
        ],
        subject="title",
    ),
    ("title",),
    _stored_topics,
    _add_topic,
    lambda writer, topic, values: writer.update(topic, **values),
).kind(gettext_lazy("Agenda"))

ACTION_ITEMS = Part(
    "action-items",
    "meeting-items",
    ActionItem,
    action_items.MOST_ITEMS,
    Vocabulary(
        [
            field("text", "action item, 조치 사항, 조치 항목, 후속 조치", weak="action, task, 내용", unless="no, 번호"),
            field("owner", "owner, responsible, assignee, 담당, 담당자, 조치 기관, 주관", rank=1),
            field("due_date", "due date, due, deadline, target date, 기한, 완료 예정일, 목표일, 완료 목표일", rank=1),
            field("status", "status, state, 상태, 진행 현황", rank=1),
            field("result", "result, outcome, 조치 결과, 결과", weak="remarks, 비고", rank=1),
        ],
        subject="text",
    ),
    ("text", "owner"),
    lambda meeting: [((each.text, each.owner), each) for each in meeting.action_items.all()],
    action_items.add_within,
    action_items.update_within,
).kind(gettext_lazy("Action items"))
