"""What may be typed into a stage's line."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from apps.projects.edits import clean_text

from ..models import Entry

FIELDS = ("quantity", "override", "reason")
MOST_QUANTITY = 1_000_000_000
MOST_REASON = 2000
_COUNT = re.compile(
    r"(\d{1,10}|\d{1,3}(?:[, ]\d{3}){1,3})(?:\.0{1,2})?\s*(?:ea|pcs?|pieces?|sets?|개|조|세트)?\.?", re.ASCII
)


def whole_number() -> str:
    return _("Enter a whole number from 0 to %(most)s.") % {"most": f"{MOST_QUANTITY:,}"}


def read_quantity(value: Any) -> int | None:
    """As people write one: 12, 1,200, 3 EA or 5개. "1.000" could mean one or a thousand, and is refused."""
    if value is None or value == "":
        return None
    text = unicodedata.normalize("NFKC", str(value)[:100]).strip().lower()
    if (found := _COUNT.fullmatch(text)) and (count := int(re.sub("[, ]", "", found[1]))) <= MOST_QUANTITY:
        return count
    raise ValidationError(whole_number())


def clean(entry: Entry, typed: Mapping[str, Any]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    errors = {}
    for name, value in typed.items():
        try:
            values[name] = clean_text(value, MOST_REASON) if name == "reason" else read_quantity(value)
        except ValidationError as error:
            errors[name] = error.messages
    if errors:
        raise ValidationError(errors)
    override = values.get("override", entry.override)
    if override is None and entry.override is not None:
        values.setdefault("reason", "")
    if override is not None and not values.get("reason", entry.reason):
        raise ValidationError({"reason": _("An override needs a reason. Type it in the Reason column.")})
    return values
