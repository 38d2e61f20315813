"""Reads the cells of a test result as people type them, from a page, a file or a program alike."""

import re
from collections.abc import Callable, Mapping
from typing import Any
from uuid import UUID

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, pgettext_lazy

from apps.projects.edits import clean_date, clean_text
from apps.tables.cells import number

from .. import numerals
from ..methods.pm2 import MOST_HOURS
from ..models import Plan, Result
from .modes import Catalogue, key_of

MOST_RESULTS = 10_000
MOST_COUNT = 1_000_000
LEAST_TIME = 1e-6

LABELS = {
    "number": pgettext_lazy("growth result", "No."),
    "configuration": pgettext_lazy("growth result", "Configuration"),
    "trials": pgettext_lazy("growth result", "Trials"),
    "time": pgettext_lazy("growth result", "Cumulative hours"),
    "failures": pgettext_lazy("growth result", "Failures"),
    "failure_mode": gettext_lazy("Failure mode"),
    "mode_class": pgettext_lazy("growth result", "A or B"),
    "counted": pgettext_lazy("growth result", "Counted"),
    "date": pgettext_lazy("growth result", "Date"),
    "note": pgettext_lazy("growth result", "Note"),
}
_TRIALS_ONLY = ("number", "configuration", "trials")

#: Failures, by the word for an outcome. A Korean test log marks a success O and a failure X.
OUTCOMES = {
    word: failures
    for failures, words in enumerate(
        (
            "success successful s pass passed p ok go hit o ○ nofailure survived end suspended censored "
            "성공 정상 합격 양호 명중 무고장 고장없음 종료 시험종료",
            "failure fail failed f ng nogo no-go miss x × 실패 고장 불합격 불량 불발 불명중",
        )
    )
    for word in words.split()
}
_YES = dict.fromkeys(("", "true", "yes", "y", "1", "o", "예", "반영", "포함"), True)
_NO = dict.fromkeys(("false", "no", "n", "0", "x", "아니요", "아니오", "미반영", "제외"), False)
_CLASS = re.compile(r"(?:type)?(a|b[cd]?)(?:-?(?:mode|모드)|형|:.*)?")


def columns_of(plan: Plan) -> list[str]:
    return [name for name in LABELS if name not in (("time",) if plan.discrete else _TRIALS_ONLY)]


def fields_of(plan: Plan) -> list[str]:
    return [*columns_of(plan), "mode"]


def count(value: Any, least: int = 0) -> int | None:
    if value in (None, ""):
        return None
    found = number(str(value)[:50].rstrip("차회발건"), grouped=True)
    if found is None or not least <= found <= MOST_COUNT or found != int(found):
        raise ValidationError(_("Enter a whole number from %(least)s to 1,000,000.") % {"least": least})
    return int(found)


def hours(value: Any, least: float = LEAST_TIME) -> float | None:
    if value in (None, ""):
        return None
    found = numerals.number(value)
    if found is None or not least <= found <= MOST_HOURS:
        raise ValidationError(_("Enter hours above 0, up to 1,000,000,000."))
    return found


def _failures(value: Any) -> int | None:
    word = key_of(value) if isinstance(value, str) else None
    return OUTCOMES[word] if word in OUTCOMES else count(value)


def _mode_class(value: Any) -> str:
    word = key_of(clean_text(value))
    if found := _CLASS.fullmatch(word):
        return found[1][0].upper()
    if word:
        raise ValidationError(_("Enter A for a mode that stays, or B for one that is to be fixed."))
    return ""


def is_mode_class(cell: object) -> bool:
    return bool(_CLASS.fullmatch(key_of(str(cell))))


def _counted(value: Any) -> bool:
    word = "" if value is None else key_of(str(value))
    if word not in _YES and word not in _NO:
        raise ValidationError(_("Enter yes or no."))
    return word in _YES


def _mode(value: Any) -> UUID | None:
    try:
        return None if value in (None, "") else UUID(str(value))
    except ValueError:
        raise ValidationError(_("Choose a failure mode of this project's DFMEA or FMECA.")) from None


_READERS: dict[str, Callable[[Any], Any]] = {
    "number": lambda value: count(value, 1),
    "configuration": lambda value: clean_text(value, 100),
    "trials": lambda value: count(value, 1) or 1,
    "time": hours,
    "failures": _failures,
    "failure_mode": clean_text,
    "mode": _mode,
    "mode_class": _mode_class,
    "counted": _counted,
    "date": clean_date,
    "note": clean_text,
}


def read(plan: Plan, values: Mapping[str, Any]) -> dict[str, Any]:
    """Each cell by itself. Raises a ValidationError keyed by field."""
    cleaned, errors, allowed = {}, {}, fields_of(plan)
    for name, value in values.items():
        try:
            if name in allowed:
                cleaned[name] = _READERS[name](value)
            elif value not in (None, ""):
                raise ValidationError(_("Choose one of: %(fields)s.") % {"fields": ", ".join(allowed)})
        except ValidationError as error:
            errors[name] = error.messages
    if errors:
        raise ValidationError(errors)
    return cleaned


def blank(plan: Plan) -> Result:
    """A new line is one trial whose outcome is not known yet, or one failure whose time is not."""
    return Result(plan_id=plan.pk, trials=1) if plan.discrete else Result(plan_id=plan.pk, failures=1)


def clean(plan: Plan, catalogue: Catalogue, result: Result, values: Mapping[str, Any]) -> dict[str, Any]:
    """What to store in `result`. A name brings its link, and a link its name."""
    cleaned = read(plan, values)
    if "number" in cleaned and cleaned["number"] is None:
        if result.number is not None:
            raise ValidationError({"number": _("Each line needs a number, which gives its place in the test.")})
        del cleaned["number"]
    if not plan.discrete and cleaned.get("failures", 0) is None:
        cleaned["failures"] = 1
    if (cleaned.get("failures", result.failures) or 0) > (cleaned.get("trials", result.trials) or 1):
        if not plan.discrete:
            raise ValidationError({"failures": _("Enter 1 or 0, and give each failure a line of its own.")})
        at = "failures" if "failures" in cleaned else "trials"
        raise ValidationError({at: _("There cannot be more failures than trials.")})
    if cleaned.get("mode") not in (None, result.mode):
        if cleaned["mode"] not in catalogue.names:
            raise ValidationError({"mode": _("Choose a failure mode of this project's DFMEA or FMECA.")})
        cleaned["failure_mode"] = catalogue.names[cleaned["mode"]]
    elif "mode" not in cleaned and "failure_mode" in cleaned:
        name = cleaned["failure_mode"]
        if result.mode is None or name not in (result.failure_mode, catalogue.names.get(result.mode)):
            cleaned["mode"] = catalogue.named(name)
    return cleaned
