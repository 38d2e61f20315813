"""The cells of a row: what each is called, which record holds it, and what it accepts."""

import re
import unicodedata
from dataclasses import dataclass, replace
from datetime import date
from functools import cache
from typing import Any, Literal

from django.core.exceptions import ValidationError
from django.db.models import TextChoices
from django.utils.translation import gettext, override
from django.utils.translation import gettext_lazy as _
from django_stubs_ext import StrOrPromise

from .choices import Category, ControlType, ElementType, Kind, SeverityClass, Status
from .drafts import MAX_FIGURE, MAX_TEXT
from .methods.criticality import rounded

CUSTOM_PREFIX = "custom:"

Holder = Literal["item", "function", "mode", "effect", "cause", "action", "row", "derived"]


@dataclass(frozen=True)
class Field:
    key: str
    label: StrOrPromise
    holder: Holder
    attribute: str = ""
    kind: Literal["text", "rating", "choice", "date", "number", "decimal", "priority", "flag"] = "text"
    choices: type[TextChoices] | None = None
    #: The kinds of worksheet that show it; empty for all.
    kinds: tuple[str, ...] = ()
    #: The largest value of a decimal.
    most: int = MAX_FIGURE

    @property
    def by_label(self) -> bool:
        """Whether a choice is shown by its label, its code being no word that users know."""
        return self.choices in (Status, ElementType)

    @property
    def blank(self) -> str | None:
        return "" if self.kind in ("text", "choice") else None


def _fmeca(key: str, label: StrOrPromise, holder: Holder = "mode", **more: Any) -> Field:
    return Field(key, label, holder, key, **{"kind": "decimal", **more}, kinds=(Kind.FMECA.value,))


def _process(key: str, label: StrOrPromise, **more: Any) -> Field:
    return Field(key, label, "cause", key, kinds=(Kind.PROCESS.value,), **more)


#: In the order in which a worksheet shows them.
FIELDS = {
    field.key: field
    for field in (
        Field("item", _("Item"), "item", "name"),
        Field("function", _("Function"), "function", "name"),
        Field("failure_mode", _("Failure mode"), "mode", "text"),
        Field("effect", _("Effect"), "effect", "text"),
        Field("severity", _("Severity"), "effect", "severity", "rating"),
        Field("category", _("Failure category"), "mode", "category", "choice", Category),
        _process("work_element", _("Work element")),
        _process("element_type", "4M", kind="choice", choices=ElementType),
        Field("cause", _("Cause"), "cause", "text"),
        Field("occurrence", _("Occurrence"), "cause", "occurrence", "rating"),
        _fmeca("severity_class", _("Severity class"), kind="choice", choices=SeverityClass),
        _fmeca("beta", _("Effect probability β"), most=1),
        _fmeca("alpha", _("Mode ratio α"), most=1),
        _fmeca("rate_used", _("Failure rate used λp (per million hours)"), "derived"),
        _fmeca("time_used", _("Time used t (hours)"), "derived"),
        _fmeca("cm", _("Cm (per million missions)"), "derived"),
        _fmeca("failure_rate", _("Own failure rate (per million hours)")),
        _fmeca("operating_time", _("Own time (hours)")),
        Field("control_type", _("Control type"), "cause", "control_type", "choice", ControlType),
        Field("prevention_control", _("Prevention control"), "cause", "prevention_control"),
        Field("detection_control", _("Detection control"), "cause", "detection_control"),
        Field("detection", _("Detection"), "cause", "detection", "rating"),
        Field("rpn", "RPN", "derived", kind="number"),
        Field("ap", "AP", "derived", kind="priority"),
        Field("action_required", _("Action required"), "derived", kind="flag"),
        _process("special_characteristic", _("Special characteristic")),
        Field("action", _("Recommended action"), "action", "text"),
        Field("owner", _("Action owner"), "action", "owner"),
        Field("due_date", _("Due date"), "action", "due_date", "date"),
        Field("status", _("Status"), "action", "status", "choice", Status),
        Field("evidence", _("Evidence"), "action", "evidence"),
        Field("severity_after", _("Severity after"), "action", "severity", "rating"),
        Field("occurrence_after", _("Occurrence after"), "action", "occurrence", "rating"),
        Field("detection_after", _("Detection after"), "action", "detection", "rating"),
        Field("rpn_after", _("RPN after"), "derived", kind="number"),
        Field("ap_after", _("AP after"), "derived", kind="priority"),
        _process("characteristic", _("Process characteristic")),
        _process("specification", _("Specification")),
        _process("measurement", _("Measurement technique")),
        _process("sample_size", _("Sample size")),
        _process("sample_frequency", _("Sample frequency")),
        _process("reaction_plan", _("Reaction plan")),
    )
}
#: The fields that only some kinds show. A row has their keys only in a worksheet of such a kind.
EXTRAS = {key: field for key, field in FIELDS.items() if field.kinds}
#: By key and kind, what a field is called where that differs.
CALLED = {"item": {Kind.PROCESS.value: _("Process step")}}
#: Further ways to write a choice, besides its code and its label.
SPELLINGS = {
    each.value: (str(number), "ⅠⅡⅢⅣ"[number - 1]) for number, each in enumerate(SeverityClass.__members__.values(), 1)
}

_UNSTORABLE = re.compile(r"[\x00\ud800-\udfff]")
_DATE = re.compile(r"([0-9]{4})\s*[-./년]\s*([0-9]{1,2})\s*[-./월]\s*([0-9]{1,2})\s*[.일]?")
_DECIMAL = re.compile(r"([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]{1,2})?")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]+)?")


@cache
def fields_for(kind: str) -> dict[str, Field]:
    """The columns of a kind of worksheet, in order."""
    return {
        key: replace(field, label=CALLED.get(key, {}).get(kind, field.label))
        for key, field in FIELDS.items()
        if not field.kinds or kind in field.kinds
    }


def custom_field(column_id: object, name: str) -> Field:
    return Field(f"{CUSTOM_PREFIX}{column_id}", name, "row", str(column_id))


def cell_of(row: dict[str, Any], field: Field) -> Any:
    """The value that a row, as `rows.read_rows` gives it, shows for a field."""
    return row["custom"].get(field.attribute, "") if field.holder == "row" else row.get(field.key, field.blank)


def clean(field: Field, value: Any, scale: int) -> Any:
    """`value` as it is stored. None and "" both empty the cell."""
    if field.holder == "derived":
        raise ValidationError(gettext("%(field)s is calculated, and cannot be typed.") % {"field": field.label})
    if field.kind == "rating":
        return _rating(field, value, scale)
    if field.kind == "decimal":
        return _decimal(field, value)
    text = _text(field, value)
    if field.choices:
        return _choice(field, field.choices, text)
    return _date(field, text) if field.kind == "date" else text


def _rating(field: Field, value: Any, scale: int) -> int | None:
    text = "" if value is None else unicodedata.normalize("NFKC", str(value)).strip()
    if not text:
        return None
    whole = re.fullmatch(r"([0-9]{1,2})(\.0+)?", text)
    if whole and 1 <= int(whole[1]) <= scale:
        return int(whole[1])
    raise _refusal(
        gettext("%(field)s must be a whole number from 1 to %(top)d, not “%(value)s”."), field, text, top=scale
    )


def _decimal(field: Field, value: Any) -> float | None:
    """Takes a decimal point or comma, commas between thousands, and a share as a percentage."""
    text = "" if value is None else unicodedata.normalize("NFKC", str(value)).strip()
    if not text:
        return None
    percent = field.most == 1 and text.endswith("%")
    digits = text[:-1].rstrip() if percent else text
    digits = digits.replace(",", "" if _THOUSANDS.fullmatch(digits) else ".")
    if len(digits) <= 40 and _DECIMAL.fullmatch(digits):
        number = rounded(float(digits) / (100 if percent else 1))
        if number <= field.most:
            return number
    message = gettext("%(field)s must be a number from 0 to %(most)s, not “%(value)s”.")
    raise _refusal(message, field, text, most=f"{field.most:,}")


def figure_text(value: Any) -> str:
    """A cell's value as text, a decimal without a trailing “.0”."""
    return f"{value:.12g}" if isinstance(value, float) else str(value)


def _text(field: Field, value: Any) -> str:
    if isinstance(value, bool | list | dict):
        raise _refusal(gettext("%(field)s must be text, not “%(value)s”."), field, str(value))
    text = unicodedata.normalize("NFC", "" if value is None else str(value)).replace("\r\n", "\n").strip()
    if len(text) > MAX_TEXT:
        raise _refusal(gettext("%(field)s is longer than %(most)d characters."), field, "", most=MAX_TEXT)
    if _UNSTORABLE.search(text):
        raise _refusal(gettext("%(field)s holds a character that cannot be stored."), field, "")
    return text


def _choice(field: Field, choices: type[TextChoices], text: str) -> str:
    """Takes the code or its label in either language, since that is what a paste from a spreadsheet holds."""
    typed = re.sub(r"[\s_/,&+]", "", text).casefold()
    for choice in choices:
        if typed == choice.value.replace("_", "").casefold() or text in SPELLINGS.get(choice.value, ()):
            return choice.value
    if not typed:
        return Status.OPEN.value if choices is Status else ""
    for language in ("en", "ko"):
        with override(language):
            for choice in choices:
                if typed == str(choice.label).replace(" ", "").casefold():
                    return choice.value
    options = ", ".join(map(str, choices.labels if field.by_label else choices.values))
    raise _refusal(gettext("%(field)s must be one of %(options)s, not “%(value)s”."), field, text, options=options)


def _date(field: Field, text: str) -> date | None:
    if not text:
        return None
    parts = _DATE.fullmatch(text)
    try:
        return date(*map(int, parts.groups())) if parts else date.fromisoformat(text)
    except ValueError:
        raise _refusal(gettext("%(field)s must be a date such as 2026-03-05, not “%(value)s”."), field, text) from None


def _refusal(message: str, field: Field, text: str, **more: object) -> ValidationError:
    return ValidationError(message % {"field": field.label, "value": text[:40], **more})
