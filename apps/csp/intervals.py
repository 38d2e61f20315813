"""Finds a replacement interval in the words of an action, in English or Korean."""

import re
import unicodedata
from dataclasses import dataclass

#: Plain enough for PostgreSQL too, which sifts a project's actions with it.
REPLACING = "replac|change|changing|renew|swap|discard|교체|교환|폐기"
_REPLACING = re.compile(REPLACING)
_OTHER_WORK = re.compile(
    r"inspect|check|\btest|clean|lubricat|greas|calibrat|review|점검|검사|시험|청소|세척|주유|교정|확인"
)
_DENIED = re.compile(r"\b(not|no|never|without)\b|n't|불필요|하지 ?않|금지|없이")
#: A change of the design, not of the part.
_REDESIGN = re.compile(r"design|material|supplier|설계|재질")
_CLAUSES = re.compile(r"[;\n]|[.,](?:\s|$)|\b(?:and|then)\b|하고|하며| 및 | 후(?=\s*\d)")
_UNITS = {
    "hours": r"(?:(?:operating|flight|running) )?(?:hours?|hrs?|h)(?![a-z])|(?:운용|비행|가동)? ?시간",
    "days": r"days?\b|일",
    "weeks": r"weeks?\b|주(?!기)",
    "months": r"months?\b|개월|달",
    "years": r"years?\b|yrs?\b|년",
}
_MONTHS = {"days": 12 / 365, "weeks": 7 * 12 / 365, "months": 1, "years": 12}
_SPAN = re.compile(
    r"(?<![\d.,])(\d{1,3}(?:,\d{3}){1,2}|\d{1,7}(?:\.\d{1,3})?)[ -]?(?:"
    + "|".join(f"(?P<{unit}>{words})" for unit, words in _UNITS.items())
    + ")"
)
_RECURRING = re.compile(r"every|each|interval|after|periodic|마다|주기|간격|매 ?\d|경과|도달|운용 ?후|사용 ?후|정기")
_IN_WORDS = {
    r"semi-?annually|twice a year|반기": 6,
    r"annually|yearly|(every|each|once a) year|매년|해마다|연 ?1회": 12,
    r"quarterly|분기": 3,
    r"monthly|(every|each|once a) month|매월|매달|월 ?1회": 1,
}


@dataclass(frozen=True)
class Interval:
    hours: float | None = None
    months: float | None = None


def read_interval(text: str) -> Interval | None:
    """None unless a clause says to replace something at an interval. An inspection's interval uses up no spare."""
    text = unicodedata.normalize("NFKC", text[:2000]).lower()
    if not _REPLACING.search(text):
        return None
    earlier = ""
    for clause in _CLAUSES.split(text):
        if _REPLACING.search(clause) and not _DENIED.search(clause) and not _REDESIGN.search(clause):
            # "Every 500 h, replace the seal" has its interval in the clause before.
            for words in (clause, earlier):
                if not _OTHER_WORK.search(words) and (found := _interval(words)):
                    return found
        earlier = clause
    return None


def _interval(clause: str) -> Interval | None:
    hours, months = [], []
    for span in _SPAN.finditer(clause) if _RECURRING.search(clause) else ():
        count, unit = float(span[1].replace(",", "")), span.lastgroup or ""
        if unit == "hours":
            hours.append(count)
        elif count * _MONTHS[unit] <= 1200:  # more is a date, such as 2027년
            months.append(round(count * _MONTHS[unit], 6))
    months = months or [float(count) for words, count in _IN_WORDS.items() if re.search(words, clause)][:1]
    found = Interval(
        min((each for each in hours if each >= 1), default=None),
        min((each for each in months if each >= 0.03), default=None),
    )
    return found if found.hours or found.months else None
