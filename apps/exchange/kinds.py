"""The kinds of table that can be imported. The routes, the preview and its page know only what stands here."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any
from uuid import UUID

from django.utils.module_loading import import_string
from django_stubs_ext import StrOrPromise

if TYPE_CHECKING:
    from apps.accounts.models import User
    from apps.jobs.running import Progress
    from apps.projects.models import Project
    from apps.tables import Workbook

    from .reading import Column, FindingGroup, Question

#: The dotted path of each `ImportKind` by its key, which is stored. Apps add theirs in `ready()`.
import_kinds: dict[str, str] = {}

#: The user's corrections by sheet name, each as `SheetChoiceSerializer` describes it.
SheetChoices = dict[str, dict[str, Any]]


@dataclass(frozen=True)
class Destination:
    user: User
    project: Project
    target: UUID | None = None


@dataclass(frozen=True)
class Figure:
    key: str
    label: str
    value: int | str


@dataclass(frozen=True)
class Heading:
    label: str
    #: "text", "number" or "priority".
    style: str = "text"


@dataclass(frozen=True)
class Layout:
    """A fingerprint of the header that is found unaided, and that header's first row number."""

    key: str
    row: int


@dataclass
class ReadSheet:
    sheet: str
    #: What the result will be called; None for a kind that makes nothing with a name.
    name: str | None
    header_rows: list[int]
    columns: list[Column]
    figures: list[Figure]
    findings: list[FindingGroup]
    questions: list[Question]
    headings: list[Heading]
    #: The records as they will be stored, a value under each heading, and the sheet's row number of each.
    rows: Sequence[Sequence[Any]]
    source_rows: Sequence[int]
    #: The present value of each of the kind's settings.
    settings: dict[str, str] = field(default_factory=dict)
    #: Whatever the kind's `load` needs.
    payload: Any = None


@dataclass
class Outcome:
    #: The main sheet first.
    sheets: list[ReadSheet] = field(default_factory=list)
    #: Why each other sheet was passed over, by its name.
    skipped: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)
    #: Why nothing can be imported as things stand, where mending might help.
    problem: str = ""


@dataclass(frozen=True)
class Setting:
    """A choice that every sheet has, such as its scale."""

    label: StrOrPromise
    options: Mapping[str, StrOrPromise]


@dataclass(frozen=True)
class ImportKind:
    label: StrOrPromise
    #: The label of everything that a column can be read as, by key.
    fields: Mapping[str, StrOrPromise]
    #: (content, file name, encoding or ""). It refuses with TableError, as `read` may.
    open: Callable[[bytes, str, str], Workbook]
    read: Callable[[Workbook, SheetChoices, Destination], Outcome]
    #: (sheets, destination, the file's name and digest for the log, progress) -> the ids of what it made, by type.
    load: Callable[[list[ReadSheet], Destination, dict[str, Any], Progress], dict[str, Any]]
    #: The page to go to, from what `load` gave.
    result_url: Callable[[dict[str, Any]], str]
    #: The route of the project's page on which such an import starts.
    section: str
    #: By sheet name. A sheet that has none has no mapping remembered.
    layouts: Callable[[Workbook], dict[str, Layout]] = lambda workbook: {}
    settings: Mapping[str, Setting] = field(default_factory=dict)
    #: What each code of finding is called.
    finding_titles: Mapping[str, StrOrPromise] = field(default_factory=dict)
    #: Refuses a missing or foreign target with ValidationError. None for a kind that takes no target.
    check_target: Callable[[Destination], None] | None = None


def kind_of(key: str) -> ImportKind:
    return import_string(import_kinds[key])
