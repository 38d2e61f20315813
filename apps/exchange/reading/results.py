"""What the reader takes besides the file, and what it gives back."""

from dataclasses import asdict, dataclass, field
from typing import Any

from apps.failures.drafts import WorksheetDraft

#: What a column can be read as, besides the keys of FIELDS.
CUSTOM = "custom"
IGNORED = "ignored"

#: A finding's level. An error is a value that could not be used, a warning needs a look, and info says what was done.
ERROR = "error"
WARNING = "warning"
INFO = "info"


@dataclass
class SheetChoice:
    """The user's corrections for one sheet. What is left unset is worked out from the file."""

    #: True also forces a sheet that was passed over, even one in which no header was found.
    include: bool | None = None
    #: Row numbers as the spreadsheet shows them, from 1. An empty list means that there is no header.
    header_rows: list[int] | None = None
    #: A key of FIELDS, CUSTOM or IGNORED, by column index (A is 0).
    columns: dict[int, str] = field(default_factory=dict)
    scale: int | None = None
    #: An option's value by question key.
    answers: dict[str, str] = field(default_factory=dict)
    #: A value of `choices.Kind`.
    kind: str = ""

    def to_json(self) -> dict[str, Any]:
        return asdict(self) | {"columns": {str(index): key for index, key in self.columns.items()}}

    @classmethod
    def from_json(cls, data: dict[str, Any]) -> "SheetChoice":
        return cls(
            include=data.get("include"),
            header_rows=data.get("header_rows"),
            columns={int(index): key for index, key in (data.get("columns") or {}).items()},
            scale=data.get("scale"),
            answers=dict(data.get("answers") or {}),
            kind=data.get("kind") or "",
        )


@dataclass
class Column:
    index: int
    letter: str
    header: str
    #: A key of FIELDS, CUSTOM or IGNORED.
    field: str
    reason: str


@dataclass(slots=True)
class Finding:
    code: str
    level: str
    #: Such as "E7"; empty where it is about the whole sheet.
    cell: str
    message: str


@dataclass
class FindingGroup:
    """The findings of one kind, in the order of the sheet."""

    code: str
    level: str
    findings: list[Finding]


@dataclass
class Option:
    value: str
    label: str


@dataclass
class Question:
    key: str
    text: str
    options: list[Option]
    #: The value of the option that is taken unless the user picks another.
    default: str
    #: The user's answer; empty while there is none.
    answer: str = ""


@dataclass
class SheetReading:
    sheet: str
    draft: WorksheetDraft
    #: For each row of the draft, its row number in the sheet, from 1.
    source_rows: list[int]
    #: For each row of the draft, its "Faultsheet ID", or "".
    row_ids: list[str]
    #: Row numbers, from 1.
    header_rows: list[int]
    columns: list[Column]
    findings: list[Finding]
    questions: list[Question]
    #: A fingerprint of the header, the same for every file on that form.
    layout: str

    def grouped_findings(self) -> list[FindingGroup]:
        """One group for each kind of finding, the gravest first."""
        groups: dict[tuple[str, str], FindingGroup] = {}
        for finding in self.findings:
            key = (finding.code, finding.level)
            if key not in groups:
                groups[key] = FindingGroup(*key, [])
            groups[key].findings.append(finding)
        return sorted(groups.values(), key=lambda group: (ERROR, WARNING, INFO).index(group.level))


@dataclass
class SkippedSheet:
    sheet: str
    reason: str


@dataclass
class Reading:
    #: The main sheet first. Empty only where the user's choices leave every sheet out.
    sheets: list[SheetReading]
    skipped: list[SkippedSheet]
    warnings: list[str]
