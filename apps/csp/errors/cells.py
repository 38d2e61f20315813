"""Reads the cells of incidents, task figures and the matrix as people type them, from a page, a file or a program."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.projects.edits import clean_date, clean_text
from apps.tables.cells import number

from ..methods.human_error import EFFECTS
from ..models import Incident, IncidentCause, IncidentRemedy
from .naming import Catalogue, key_of

MOST_INCIDENTS = 10_000
MOST_COUNT = 1_000_000
#: The least and the most of each figure.
BOUNDS = {
    "tasks_per_day": (0.0001, 100_000),
    "days_per_year": (1, 366),
    "minutes_per_task": (0.001, 100_000),
    "observed_systems": (1, MOST_COUNT),
    "observed_months": (0.1, 600),
    "years": (0.1, 100),
    "count": (1, MOST_COUNT),
}

_WHOLE = ("observed_systems", "count")
_UNITS = {
    "tasks_per_day": "회/일|회|번|/day|times",
    "days_per_year": "일/년|일|days?|d",
    "minutes_per_task": "분|minutes?|mins?",
    "observed_systems": "대|식|systems?",
    "observed_months": "개월|months?",
    "years": "년|years?",
    "count": "건|회|번|ea",
}
_THOUSANDS = re.compile(r"[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_SUFFIX = re.compile(
    r"(error|cause|failure|fault|defect|오류|원인|고장|결함|문제|불량|미숙|미흡|실수|부주의|과실|작업|중|시)+$"
)
_NONE = ("", "none", "no", "na", "없음", "해당없음", "미분류")
_CAUSES = {
    "removal": "removal remove 제거 탈거 분리 분해",
    "installation": "installation install removalinstallation "
    "오조립 오장착 오결선 설치 장착 조립 체결 제거설치 제거및설치 탈부착 탈장착",
    "operation": "operation 오조작 operator operating 운용 운영 조작 운용자",
    "maintenance": "maintenance maintainer 정비 정비자",
    "technical": "technical design 기술 기술적 설계",
    "quality": "quality manufacturing 품질 품질적 제조",
    "facility": "facility facilities 시설",
}
_REMEDIES = {
    "design_change": "designchange redesign ecp 설계변경 설변 기술변경 설계개선",
    "support_equipment": "supportequipment 지원장비 지원장비추가",
    "facility_work": "facilitywork facilityimprovement 시설개선 시설공사 시설보완",
}
#: What a log says of most failures. It excludes nothing, and is no cause for a warning.
_ROUTINE = re.compile(r"(부품|신품)?(교환|교체|수리|재조립|재장착|조정)(완료)?|(part)?(replace(d|ment)?|repair(ed)?)")
_EFFECT_WORDS = {"임무수행불가": "A", "치명적": "B", "치명적영향": "B", "경미": "C", "영향없음": "X", "×": "X"}

Readers = Mapping[str, Callable[[Any], Any]]


def _number(written: str, whole: bool) -> float | None:
    return number(written.replace(",", "") if _THOUSANDS.fullmatch(written) else written, grouped=whole)


def figure(name: str, value: Any) -> float | None:
    if value in (None, ""):
        return None
    found = _number(re.sub(rf"\s*({_UNITS[name]})$", "", str(value)[:50].strip().lower()), name in _WHOLE)
    least, most = BOUNDS[name]
    bounds = {"least": f"{least:g}", "most": f"{most:,}"}
    if name in _WHOLE:
        if found is None or not least <= found <= most or found != int(found):
            raise ValidationError(_("Enter a whole number from %(least)s to %(most)s.") % bounds)
        return int(found)
    if found is None or not least <= found <= most:
        raise ValidationError(_("Enter a number from %(least)s to %(most)s.") % bounds)
    return found


def weight(value: Any) -> float | None:
    if value in (None, ""):
        return None
    written = str(value)[:50].strip()
    found = number(written.removesuffix("%"))
    if found is not None and written.endswith("%"):
        found = round(found / 100, 14)
    if found is None or not 0 <= found <= 1:
        raise ValidationError(_("Enter a weight from 0 to 1, such as 0.25."))
    return found


def effect(value: Any) -> str | None:
    """A letter, alone or before its meaning, or the factor that it stands for."""
    word = key_of(clean_text(value, 100))
    if not word:
        return None
    if letter := re.fullmatch(r"([abcx])([(:=].*)?", word):
        return letter[1].upper()
    if found := _EFFECT_WORDS.get(word) or next((key for key, each in EFFECTS.items() if each == number(word)), None):
        return found
    raise ValidationError(_("Choose one of: %(fields)s.") % {"fields": ", ".join(EFFECTS)})


def _choice(words: Mapping[str, str], choices: Any, value: Any) -> str:
    whole = "".join(filter(str.isalnum, key_of(clean_text(value))))
    if whole in _NONE:
        return ""
    for key, spellings in words.items():
        if len(whole) < 50 and {whole, _SUFFIX.sub("", whole)} & set(spellings.split()):
            return key
    raise ValidationError(_("Choose one of: %(fields)s.") % {"fields": ", ".join(map(str, choices.labels))})


def is_routine(remedy: str) -> bool:
    return bool(_ROUTINE.fullmatch(key_of(remedy)))


def _subsystem(value: Any) -> UUID | None:
    try:
        return None if value in (None, "") else UUID(str(value))
    except ValueError:
        raise ValidationError(_("Choose its subsystem, from those of the mission-effect matrix.")) from None


INCIDENT: Readers = {
    "reference": lambda value: clean_text(value, 100),
    "date": clean_date,
    "item": clean_text,
    "description": clean_text,
    "count": lambda value: figure("count", value) or 1,
    "cause": partial(_choice, _CAUSES, IncidentCause),
    "remedy": partial(_choice, _REMEDIES, IncidentRemedy),
    "note": clean_text,
}
TASK: Readers = {
    "subsystem": _subsystem,
    "tasks_per_day": partial(figure, "tasks_per_day"),
    "days_per_year": partial(figure, "days_per_year"),
    "minutes_per_task": partial(figure, "minutes_per_task"),
    "observed_systems": partial(figure, "observed_systems"),
    "observed_months": lambda value: figure("observed_months", value) or 12,
}
LABELS = {name: Incident.logged_fields()[name].verbose_name for name in INCIDENT}


def read(readers: Readers, values: Mapping[str, Any]) -> dict[str, Any]:
    """Raises a ValidationError keyed by field."""
    cleaned, errors = {}, {}
    for name, value in values.items():
        try:
            cleaned[name] = readers[name](value)
        except ValidationError as error:
            errors[name] = error.messages
    if errors:
        raise ValidationError(errors)
    return cleaned


def clean_incident(catalogue: Catalogue, incident: Incident, values: Mapping[str, Any]) -> dict[str, Any]:
    """What to store. A new item text brings its candidate; the same text keeps one that has been renamed."""
    cleaned = read(INCIDENT, values)
    if cleaned.get("item", incident.item) != incident.item:
        cleaned["candidate"] = found = catalogue.named(cleaned["item"])
        if found and key_of(cleaned["item"]) == str(found):
            cleaned["item"] = catalogue.by_id[found].label
    return cleaned
